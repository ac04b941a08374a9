//! Flight: when a ladybug takes off, and where it lands.
//!
//! A ladybug on plant j takes off at rate μ / (1 + σ A_j), and lands as `landing` says.

use super::{Field, colony::Colony, scene::Scene};
use crate::{
    biology::attraction::pull,
    engine::{
        random::{Draw, Stream},
        world::Pause,
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// Proposals tried before summing the weights outright, which a near-empty field needs.
const TRIES: usize = 24;

#[derive(Resource)]
pub struct FlightStream(pub Stream);

#[derive(SystemParam)]
pub struct Flight<'w, 's> {
    stream: ResMut<'w, FlightStream>,
    commands: Commands<'w, 's>,
}

impl Flight<'_, '_> {
    /// One of the plant's ladybugs, which are all as likely to, takes off.
    #[inline(always)]
    pub fn take_off(&mut self, scene: &mut Scene<'_>, from: usize) -> Result<Option<Pause>> {
        let stream = &mut self.stream.bypass_change_detection().0;
        let place = stream.index(scene.colonies[from].ladybugs as usize);
        let Some(to) = choose_landing(scene.field, scene.colonies, *scene.busiest, from, stream)
        else {
            let ladybug = scene.remove_visitor(from, place)?;
            return Ok(scene.dismiss_ladybug(ladybug, &mut self.commands));
        };
        // Half of all flights end where they began, and need not even look the ladybug up.
        if to == from && !scene.journal.is_recording() {
            scene.journal.events += 1;
            return Ok(None);
        }
        let ladybug = scene.visitors[from].0[place] as usize;
        if to != from {
            scene.remove_visitor(from, place)?;
            scene.add_visitor(to, ladybug)?;
            scene.ladybugs.sites[ladybug].0 = to as u32;
        }
        scene.note_ladybug("flight", ladybug, Some(from as u32));
        Ok(None)
    }
}

/// The plant to land on, or `None` to leave the field.
///
/// It proposes a plant as if each held `busiest` ladybugs, and accepts by the true pull, so it
/// seldom needs to sum over the neighbours.
#[inline(always)]
pub fn choose_landing(
    field: &Field,
    plants: &[Colony],
    busiest: u32,
    from: usize,
    stream: &mut Stream,
) -> Option<usize> {
    let (flight, paths) = (&field.keys.ladybugs.flight, &field.flight_paths);
    let weight = |ladybugs: u32| -> f64 {
        flight.attraction * pull(flight.attraction_saturation, f64::from(ladybugs) * field.unit)
    };
    let home = weight(plants[from].ladybugs - u32::from(!flight.counts_itself));
    let (stay_or_leave, heaviest) = (home + flight.leave_weight, weight(busiest));
    let proposals = stay_or_leave + heaviest * paths.total(from);
    let in_range = field.is_range_enough(stay_or_leave, heaviest)
        || field.is_range_enough(proposals / TRIES as f64, heaviest);
    for _ in 0..if in_range { TRIES } else { 0 } {
        let mark = stream.uniform() * proposals;
        if mark < stay_or_leave {
            return (mark < home).then_some(from);
        }
        let to = paths.draw_other(from, stream);
        if stream.uniform() * heaviest < weight(plants[to].ladybugs) {
            return Some(to);
        }
    }
    field.weigh_and_land(from, |plant| plants[plant].ladybugs, busiest, stream)
}
