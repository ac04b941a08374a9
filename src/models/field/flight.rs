//! Flight: when a ladybug takes off, and where it lands.
//!
//! A ladybug on plant j takes off at rate μ / (1 + σ A_j). It lands at once on plant i, which may
//! be j itself, with weight
//!
//! ```text
//! w_ji = Φ s(L_i) exp(−(δ + ε) d_ji),    s(L) = L / (1 + cL)
//! ```
//!
//! or leaves the field with weight g.

use super::{
    Field, keys,
    scene::{Scene, Visitors},
};
use crate::{
    biology::attraction::pull,
    engine::{
        limits::Limits,
        random::{Draw, Stream, pick},
        world::Pause,
    },
    error::Result,
    habitat::{kernel::Kernel, plant_map::PlantMap},
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// The share of g that plants out of range may add up to. The twin's instability magnifies it.
const NEGLIGIBLE: f64 = 1e-7;
/// Proposals tried before summing the weights outright, which a near-empty field needs.
const TRIES: usize = 24;

/// The distance part of w_ji, for the plants in range of each.
pub fn paths(flight: &keys::Flight, map: &PlantMap, limits: &Limits, scale: f64) -> Result<Kernel> {
    let most = limits.population.max(limits.entities as f64 / scale);
    let heaviest = flight.attraction * pull(flight.attraction_saturation, most);
    let negligible = if heaviest > 0.0 { NEGLIGIBLE * flight.leave_weight / heaviest } else { 1.0 };
    Kernel::new(
        map,
        flight.distance_decay + flight.attraction_decay,
        negligible,
        "ladybugs.flight.distance_decay",
    )
}

#[derive(Resource)]
pub struct FlightStream(pub Stream);

#[derive(SystemParam)]
pub struct Flight<'w, 's> {
    stream: ResMut<'w, FlightStream>,
    commands: Commands<'w, 's>,
}

impl Flight<'_, '_> {
    /// Candidates come at the highest rate that a ladybug can have: μ, on a bare plant.
    pub fn bound(scene: &Scene<'_>) -> f64 {
        scene.field.keys.most_take_offs(scene.period) * scene.ladybugs.seats()
    }

    #[inline(always)]
    pub fn take_off(&mut self, scene: &mut Scene<'_>) -> Result<Option<Pause>> {
        let stream = &mut self.stream.bypass_change_detection().0;
        let Some((ladybug, from)) = scene.ladybugs.pick(stream) else { return Ok(None) };
        if !stream.one_in(scene.plant(from).reluctance()) {
            return Ok(None);
        }
        let Some(to) = choose_landing(scene.field, scene.visitors, *scene.busiest, from, stream)
        else {
            scene.remove_visitor(from)?;
            scene.note_ladybug("departure", ladybug, None);
            return Ok(scene.ladybugs.vacate(ladybug, &mut self.commands));
        };
        if to != from {
            scene.remove_visitor(from)?;
            scene.add_visitor(to)?;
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
    visitors: &[Visitors],
    busiest: u32,
    from: usize,
    stream: &mut Stream,
) -> Option<usize> {
    let (flight, paths) = (&field.keys.ladybugs.flight, &field.flight_paths);
    let weight = |ladybugs: u32| -> f64 {
        flight.attraction * pull(flight.attraction_saturation, f64::from(ladybugs) * field.unit)
    };
    let home = weight(visitors[from].0 - u32::from(!flight.counts_itself));
    let (stay_or_leave, heaviest) = (home + flight.leave_weight, weight(busiest));
    let proposals = stay_or_leave + heaviest * paths.total(from);
    for _ in 0..TRIES {
        let mark = stream.uniform() * proposals;
        if mark < stay_or_leave {
            return (mark < home).then_some(from);
        }
        if proposals == 0.0 {
            return None;
        }
        let to = paths.draw_other(from, stream);
        if stream.uniform() * heaviest < weight(visitors[to].0) {
            return Some(to);
        }
    }
    let others = paths.others(from).map(|(to, near)| (Some(to), near * weight(visitors[to].0)));
    let choices = [(Some(from), home), (None, flight.leave_weight)].into_iter().chain(others);
    let total: f64 = choices.clone().map(|(_, weight)| weight).sum();
    pick(choices, stream.uniform() * total).flatten()
}
