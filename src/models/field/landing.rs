//! Where a ladybug lands. From plant j it lands at once on plant i, which may be j itself, with weight
//!
//! ```text
//! w_ji = Φ s(L_i) exp(−(δ + ε) d_ji),    s(L) = L / (1 + cL)
//! ```
//!
//! or leaves the field with weight g. If every weight is 0, it lands where it took off.

use super::{
    Field, keys,
    kind::{Change, Group, Kind},
    laws::Plant,
    own::{Own, rate::Rate},
};
use crate::{
    biology::attraction::pull,
    engine::random::{Draw, Stream, pick},
    error::Result,
    habitat::{distances::Distances, kernel::Kernel, plant_map::distance},
};
use std::sync::Arc;

/// The share of g that plants out of range may add up to. The twin's instability magnifies it.
const NEGLIGIBLE: f64 = 1e-7;
/// The range allows for this many ladybugs on every plant, in the twin's units.
const CROWD: f64 = 5e6;
/// Where plants out of range might take more than this share of landings, every plant is weighed.
const DOUBT: f64 = 1e-6;

/// Proposals tried before summing the weights outright, which a near-empty field needs.
const TRIES: usize = 64;

impl keys::Flight {
    /// δ + ε
    fn decay(&self) -> f64 {
        self.distance_decay + self.attraction_decay
    }
}

/// The distance part of w_ji, for the plants in range of each.
pub fn paths(
    flight: &keys::Flight,
    own: Option<&Own>,
    distances: &Distances,
) -> Result<Arc<Kernel>> {
    let by_formula = own.and_then(|own| own.likely_strongest_pull(CROWD));
    let strongest = by_formula.unwrap_or(pull(flight.attraction_saturation, CROWD));
    let heaviest = flight.attraction * strongest;
    let negligible = if heaviest > 0.0 { NEGLIGIBLE * flight.leave_weight / heaviest } else { 1.0 };
    distances.kernel(flight.decay(), negligible, "ladybugs.flight.distance_decay")
}

impl Field {
    /// s(L), for a plant with this many whole ladybugs.
    #[inline(always)]
    pub fn pull_of(&self, ladybugs: u32) -> f64 {
        pull(self.keys.ladybugs.flight.attraction_saturation, self.size(ladybugs))
    }

    /// Φ s(L)
    #[inline(always)]
    pub fn landing_weight(&self, ladybugs: u32) -> f64 {
        self.keys.ladybugs.flight.attraction * self.pull_of(ladybugs)
    }

    /// The weight of its own plant to a ladybug in flight, if it was one of so many there.
    #[inline(always)]
    pub fn home_weight(&self, ladybugs: u32) -> f64 {
        self.landing_weight(ladybugs - u32::from(!self.keys.ladybugs.flight.counts_itself))
    }

    #[inline(always)]
    pub fn own_pull(&self) -> Option<&Rate> {
        self.own.as_ref()?.pull.as_ref()
    }

    /// The value of `laws.pull` on a plant, to a ladybug in flight that was among those there.
    pub fn own_pull_at_home(&self, home: &Plant<'_>) -> f64 {
        let flying = if self.keys.ladybugs.flight.counts_itself { 0.0 } else { 1.0 };
        let ladybugs = ((home.size(Group::Ladybugs) * self.scale).round() - flying) / self.scale;
        self.own_pull().map_or(0.0, |law| law.with_ladybugs(home, ladybugs))
    }

    /// That of every plant, to one that flies `from` a plant in a kind of event. Empty unless it is
    /// a ladybug's flight under `laws.pull`. `look` hands a plant, by its number, to a function.
    pub fn own_pulls(
        &self,
        kind: &Kind,
        from: usize,
        look: impl Fn(usize, &dyn Fn(&Plant<'_>) -> f64) -> f64,
    ) -> Vec<f64> {
        let Some(law) = self.own_pull().filter(|_| kind.flight() == Some(Change::Flight)) else {
            return Vec::new();
        };
        let pull = |site: usize| -> f64 {
            look(site, &|plant| {
                if site == from { self.own_pull_at_home(plant) } else { law.at(plant) }
            })
        };
        (0..self.shape.sites).map(pull).collect()
    }

    /// The plant to land on, or `None` to leave the field, given the pull of every plant.
    pub fn land_by(&self, from: usize, pulls: &[f64], stream: &mut Stream) -> Option<usize> {
        let weight = |to: usize| -> f64 { self.keys.ladybugs.flight.attraction * pulls[to] };
        let heaviest = (0..pulls.len()).map(weight).fold(0.0, f64::max);
        self.weigh_and_land(from, weight(from), weight, heaviest, stream)
    }

    /// The plant to land on, or `None` to leave the field. This weighs every plant in range, given
    /// the weight of `home`, Φ s(L) of any `other`, and a weight that no plant has more than.
    #[inline(never)]
    pub fn weigh_and_land(
        &self,
        from: usize,
        home: f64,
        other: impl Fn(usize) -> f64,
        heaviest: f64,
        stream: &mut Stream,
    ) -> Option<usize> {
        let flight = &self.keys.ladybugs.flight;
        let weight = |to: usize| -> f64 { if to == from { home } else { other(to) } };
        let mut choices = vec![(None, flight.leave_weight), (Some(from), weight(from))];
        choices
            .extend(self.flight_paths.others(from).map(|(to, near)| (Some(to), near * weight(to))));
        let total: f64 = choices.iter().map(|(_, weight)| weight).sum();
        if self.is_range_enough(total, heaviest) {
            return pick(choices.into_iter(), stream.uniform() * total).flatten();
        }
        let (chances, mark) = (self.landing_chances(from, weight), stream.uniform());
        let leaves = flight.leave_weight > 0.0 && mark >= chances.iter().sum();
        if leaves { None } else { pick(chances.into_iter().enumerate(), mark) }
    }

    /// The same draw, given the weight of `home`, s(L) of any other plant, and a value that
    /// none passes. It proposes a plant as if each had that strongest pull, and accepts by the true
    /// pull, so it seldom needs to sum over the neighbours.
    #[inline(always)]
    pub fn propose_and_land(
        &self,
        (from, home): (usize, f64),
        pull_of: impl Fn(usize) -> f64,
        strongest: f64,
        stream: &mut Stream,
    ) -> Option<usize> {
        let (flight, paths) = (&self.keys.ladybugs.flight, &self.flight_paths);
        let around = paths.around(from);
        let (stay_or_leave, heaviest) = (home + flight.leave_weight, flight.attraction * strongest);
        let proposals = stay_or_leave + heaviest * around.total;
        let in_range = self.is_range_enough(stay_or_leave.max(proposals / TRIES as f64), heaviest);
        for _ in 0..if in_range { TRIES } else { 0 } {
            let mark = stream.uniform() * proposals;
            if mark < stay_or_leave {
                return (mark < home).then_some(from);
            }
            let to = paths.draw_other(from, around, stream);
            if stream.uniform() * strongest < pull_of(to) {
                return Some(to);
            }
        }
        self.weigh_and_land(from, home, |to| flight.attraction * pull_of(to), heaviest, stream)
    }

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
