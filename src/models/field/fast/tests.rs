use super::{
    super::{APHIDS, Field},
    flight::choose_landing,
    outlook::Outlook,
    plan::Pulls,
};
use crate::{
    engine::model::Side,
    ensemble::sampler::{Sampler, histories},
    testing::*,
};
use proptest::prelude::*;
use statrs::distribution::{Discrete, Poisson};

fn assert_landings_follow_the_weights(ladybugs: impl Fn(u32) -> u32, overrides: &[&str]) {
    let field = built("yucca", overrides, Field::new);
    let ladybugs: Vec<u32> = (0..40).map(ladybugs).collect();
    let (from, points) = (12, field.planting.map.points());
    let mut weights: Vec<f64> = (0..40)
        .map(|to| {
            let flying = to == from && !field.keys.ladybugs.flight.counts_itself;
            let l = f64::from(ladybugs[to] - u32::from(flying)) / field.scale;
            let d = (points[to][0] - points[from][0]).hypot(points[to][1] - points[from][1]);
            30.53 * l / (1.0 + field.keys.ladybugs.flight.attraction_saturation * l)
                * (-1.95 * d).exp()
        })
        .collect();
    weights.push(field.keys.ladybugs.flight.leave_weight);
    let by_plant: Vec<f64> =
        ladybugs.iter().map(|&count| field.landing_weight(count) / 30.53).collect();
    let pulls = Pulls { strongest: by_plant.iter().copied().fold(0.0, f64::max), by_plant };
    let (mut counts, mut stream) = ([0; 41], stream());
    for _ in 0..1_000_000 {
        counts[choose_landing(&field, &pulls, from, ladybugs[from], &mut stream).unwrap_or(40)] +=
            1;
    }
    assert_frequencies(&counts, &weights);
}

#[test]
fn landings_follow_the_exact_weights() {
    assert_landings_follow_the_weights(|plant| plant % 7, &[]);
    assert_landings_follow_the_weights(|plant| plant % 7, &["ladybugs.flight.counts_itself=true"]);
    assert_landings_follow_the_weights(|plant| plant * 5, &["run.scale=100"]);
}

#[test]
fn landings_follow_the_weights_when_most_proposals_fail() {
    let crowded_corner = |plant| if plant == 1 { 500 } else { u32::from(plant % 4 == 0) };
    let unsaturated = ["ladybugs.flight.attraction_saturation=0", "ladybugs.flight.leave_weight=0"];
    assert_landings_follow_the_weights(crowded_corner, &unsaturated);
}

proptest! {
    #![proptest_config(properties(256))]
    #[test]
    fn an_outlook_bounds_every_hazard_within_its_band(
        fewest in prop_oneof![0..20u32, 0..30_000u32],
        width in prop_oneof![0..4u32, 0..3000u32],
        tending in prop_oneof![Just(0.0), 0.0..1.0],
        [across, tended] in prop::array::uniform2(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]),
        gut in prop_oneof![Just("ladybugs.gut={}"), Just("run.scale=3")],
    ) {
        let field = built("yucca", &["winged_aphids={}", "ants={}", "larvae={}", gut], Field::new);
        let mut outlook = Outlook { tending, ..Outlook::default() };
        outlook.set_bounds((&field, &field.periods[0]), fewest, fewest + width);
        let tending = outlook.tending_band.least + tended * outlook.tending_band.doubt();
        let plant = field.plant(&field.periods[0], fewest + (across * f64::from(width)) as u32, tending);
        let (growth, [counted, played]) = (field.growth(&plant), field.kills(&plant));
        for (hazard, bounds) in [
            (growth.max(0.0) * (1.0 - plant.winged_share()), outlook.births),
            (growth.max(0.0) * plant.winged_share(), outlook.winged_births),
            ((-growth).max(0.0), outlook.deaths),
            (counted, outlook.counted_kills),
            (played, outlook.played_kills),
            (plant.larval_kills(), outlook.larval_kills),
            (plant.take_offs(), outlook.take_offs),
        ] {
            let rounding = 1e-9 * (1.0 + hazard);
            prop_assert!(bounds.least <= hazard + rounding && hazard <= bounds.most + rounding, "{hazard} {bounds:?}");
        }
    }
}

/// The aphids at the end of 100,000 runs on one plant, whose adults neither come nor go.
fn ends(aphids: &str, ladybugs: &str, days: f64) -> impl Iterator<Item = f64> + use<> {
    let keys = [
        "plants={count=1,width=0,height=0}",
        "ladybugs={immigration=0,attracted_immigration=0,flight={take_off=0}}",
        &format!("aphids={{crowding=0,{aphids}}}"),
        &format!("ladybugs={{{ladybugs}}}"),
        &format!("run={{replicates=100000,duration={days},sample_every={days}}}"),
    ];
    let runs =
        histories(&scenario("yucca", &keys).first, Side::Agents, |census| census.totals[APHIDS]);
    runs.unwrap().into_iter().map(|run| run[1])
}

#[test]
fn a_colony_that_crosses_many_bands_has_the_closed_form_of_birth_and_death() {
    // Far below half saturation, each aphid runs the same risk of being eaten.
    for (start, birth, death) in [(3, 1.0, 0.5), (150, 0.5, 1.0)] {
        let aphids = format!("initial={start},growth={birth},immigration=0");
        let ladybugs =
            format!("initial=2,feeding={{max_rate={},half_saturation=1e10}}", death * 5e9);
        assert_sizes(
            ends(&aphids, &ladybugs, 9.0),
            &birth_and_death(start, [birth, death], 9.0, 6000),
        );
    }
}

#[test]
fn immigrants_that_are_each_eaten_alike_make_a_poisson_colony() {
    let ladybugs = "initial=1,feeding={max_rate=1e10,half_saturation=1e10}";
    let poisson = Poisson::new(400.0 * (1.0 - (-2.0f64).exp())).unwrap();
    let chances: Vec<f64> = (0..600).map(|size| poisson.pmf(size)).collect();
    assert_sizes(ends("initial=0,growth=0,immigration=400", ladybugs, 2.0), &chances);
}

#[test]
fn a_run_stops_at_the_very_birth_that_passes_the_limit() {
    let mut stopped = 0;
    for seed in 0..20 {
        let sizes = |limit: f64| -> Vec<f64> {
            let run = format!("run={{seed={seed},max_population={limit}}}");
            let changes = [
                "plants={count=1,width=0,height=0}",
                "aphids={initial=400,growth=1.5,crowding=0}",
                "ladybugs={initial=4,immigration=2,flight.take_off=5}",
                &run,
            ];
            let scenario = scenario("yucca", &changes);
            let mut sampler = Sampler::start(&scenario.first, Side::Agents, 0).unwrap();
            let size =
                |step: i32| Some(sampler.sample(f64::from(step) * 2e-5).ok()?.totals[APHIDS]);
            (0..50_000).map_while(size).collect()
        };
        let (free, limited) = (sizes(1e6), sizes(430.0));
        assert_eq!(limited, free[..limited.len()]);
        assert!(limited.iter().all(|&size| size <= 430.0));
        // It may pass the limit and fall back between two samples.
        assert!(free.get(limited.len()).is_none_or(|&size| size >= 430.0));
        stopped += usize::from(limited.len() < free.len());
    }
    assert!(stopped >= 10);
}
