//! Flight: when a ladybug takes off, and where it lands.
//!
//! A ladybug on plant j takes off at rate μ / (1 + σ A_j). It lands at once on plant i, which may
//! be j itself, with weight
//!
//! ```text
//! w_ji = Φ s(L_i) exp(−(δ + ε) d_ji),    s(L) = L / (1 + cL)
//! ```
//!
//! or leaves the field with weight g. If every weight is 0, it lands where it took off.

use super::{Field, colony::Colony, keys, scene::Scene};
use crate::{
    biology::attraction::pull,
    engine::{
        random::{Draw, Stream, pick},
        world::Pause,
    },
    error::Result,
    habitat::{
        kernel::Kernel,
        plant_map::{PlantMap, distance},
    },
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// The share of g that plants out of range may add up to. The twin's instability magnifies it.
const NEGLIGIBLE: f64 = 1e-7;
/// The range allows for this many ladybugs on every plant, in the twin's units.
const CROWD: f64 = 5e6;
/// Where plants out of range might take more than this share of landings, every plant is weighed.
const DOUBT: f64 = 1e-6;
/// Proposals tried before summing the weights outright, which a near-empty field needs.
const TRIES: usize = 24;

impl keys::Flight {
    /// δ + ε
    fn decay(&self) -> f64 {
        self.distance_decay + self.attraction_decay
    }
}

/// The distance part of w_ji, for the plants in range of each.
pub fn paths(flight: &keys::Flight, map: &PlantMap) -> Result<Kernel> {
    let heaviest = flight.attraction * pull(flight.attraction_saturation, CROWD);
    let negligible = if heaviest > 0.0 { NEGLIGIBLE * flight.leave_weight / heaviest } else { 1.0 };
    Kernel::new(map, flight.decay(), negligible, "ladybugs.flight.distance_decay")
}

impl Field {
    /// Whether plants out of range matter little beside `weight`, if none has over `heaviest`.
    #[inline(always)]
    pub fn is_range_enough(&self, weight: f64, heaviest: f64) -> bool {
        heaviest * self.flight_paths.left_out < DOUBT * weight
    }

    /// The chance of landing on each plant, however far, given each one's Φ s(L). The rest is the
    /// chance of leaving. It works in logarithms, as the only plant with any pull may be far off.
    #[cold]
    pub fn landing_chances(&self, from: usize, weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let (flight, points) = (&self.keys.ladybugs.flight, self.planting.map.points());
        let logs: Vec<f64> = (0..points.len())
            .map(|to| weight(to).ln() - flight.decay() * distance(points[from], points[to]))
            .collect();
        let leaving = flight.leave_weight.ln();
        let largest = logs.iter().copied().fold(leaving, f64::max);
        if largest == f64::NEG_INFINITY {
            return (0..points.len()).map(|to| f64::from(to == from)).collect();
        }
        let weights: Vec<f64> = logs.iter().map(|log| (log - largest).exp()).collect();
        let total = (leaving - largest).exp() + weights.iter().sum::<f64>();
        weights.iter().map(|weight| weight / total).collect()
    }
}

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
    let others =
        paths.others(from).map(|(to, near)| (Some(to), near * weight(plants[to].ladybugs)));
    let choices = [(Some(from), home), (None, flight.leave_weight)].into_iter().chain(others);
    let total: f64 = choices.clone().map(|(_, weight)| weight).sum();
    if field.is_range_enough(total, heaviest) {
        return pick(choices, stream.uniform() * total).flatten();
    }
    let on_plant =
        |to: usize| -> f64 { if to == from { home } else { weight(plants[to].ladybugs) } };
    let (chances, mark) = (field.landing_chances(from, on_plant), stream.uniform());
    let leaves = flight.leave_weight > 0.0 && mark >= chances.iter().sum();
    if leaves { None } else { pick(chances.into_iter().enumerate(), mark) }
}
