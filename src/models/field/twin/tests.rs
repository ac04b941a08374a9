use super::{
    super::{Field, kind::Group},
    Twin,
};
use crate::{engine::random::Draw, habitat::plant_map::distance, testing::*};
use std::sync::Arc;

/// Each pair of plants is an event of its own here, and no plant is out of range.
#[test]
fn the_flights_own_sums_are_the_sums_over_every_pair() {
    for (side, leave_weight) in [(6, 8.16), (40, 8.16), (400, 0.0)] {
        let keys = [
            &format!("plants={{count=60,width={side},height={side}}}"),
            &format!("ladybugs.flight.leave_weight={leave_weight}"),
            "winged_aphids={}",
            "ladybugs.gut={}",
        ];
        let field = Arc::new(built("yucca", &keys, Field::new));
        let (twin, points, mut stream) = (Twin::new(&field), field.planting.map.points(), stream());
        let blocks = &twin.blocks;
        let mut state: Vec<f64> = (0..blocks.workers.end).map(|_| 1.0 + stream.uniform()).collect();
        state[blocks.satiety.clone()].iter_mut().for_each(|sum| *sum /= 2.0);
        let take_offs: Vec<f64> = (0..60).map(|_| stream.uniform()).collect();
        let (mut own, mut plain) = (vec![0.0; state.len()], vec![0.0; state.len()]);
        for kind in field.kinds.iter().filter(|kind| kind.flight().is_some()) {
            let predators = twin.predators(&state, twin.by_plant(Group::Ladybugs, &state));
            twin.sum_changes(kind, &take_offs, &predators, &mut own);
            twin.parcels(kind, &predators, |parcel| {
                if parcel.route.is_direct() {
                    parcel.add_in_place(&take_offs, &mut plain);
                }
            });
        }
        for (from, out) in take_offs.iter().enumerate() {
            let ladybugs = |plant: usize| state[blocks.ladybugs.start + plant];
            let near = |to: usize, decay: f64| (-decay * distance(points[from], points[to])).exp();
            let weight =
                |to: usize| 30.53 * ladybugs(to) / (1.0 + 0.5 * ladybugs(to)) * near(to, 1.95);
            let choices = leave_weight + (0..60).map(weight).sum::<f64>();
            let blind_choices = 5.0 + (0..60).map(|to| near(to, 1.0)).sum::<f64>();
            for to in 0..60 {
                let flights = out * weight(to) / choices;
                plain[blocks.ladybugs.start + to] += flights;
                plain[blocks.satiety.start + to] +=
                    flights * state[blocks.satiety.start + from] / ladybugs(from);
                plain[to] += out * near(to, 1.0) / blind_choices;
            }
        }
        for (own, plain) in own.iter().zip(plain) {
            assert!(
                (own - plain).abs() < 2e-7 * (2.0 + plain.abs()),
                "{side} m: {own} is not {plain}"
            );
        }
    }
}
