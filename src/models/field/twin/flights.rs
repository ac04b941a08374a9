//! The landings on every plant. A flight is an event for each pair of plants, but each weight is a
//! part that depends on distance times a part that depends on one plant alone. So these kinds supply
//! their own sums, and a test holds those to the sums over pairs.

use super::{
    super::{
        Field,
        kind::{Change, Kind},
    },
    Twin,
    changes::Predators,
};
use crate::{
    biology::attraction::pull,
    habitat::{kernel::Kernel, moves::Moves, tiles::Tiles},
};
use std::{borrow::Cow, sync::Arc};

/// From plant j, a flier lands on plant i with chance p_ji = K_ji w_i / (g + Σ_k K_jk w_k).
pub struct Landings<'a> {
    field: &'a Field,
    /// K: by tiles, or else for every pair.
    tiles: (&'a Arc<Tiles>, &'a Arc<Kernel>),
    pairs: &'a [Vec<f64>],
    /// For the move of a process, which never ends where it began.
    moves: Option<&'a Moves>,
    /// w
    pub weights: Vec<f64>,
    /// Each denominator. It is infinite where plants out of range matter, and all are weighed afresh.
    choices: Vec<f64>,
}

impl Landings<'_> {
    /// Σ_i K_ji v_i, for each j.
    fn near(&self, values: &[f64]) -> Vec<f64> {
        if self.pairs.is_empty() {
            let mut sums = self.tiles.0.sum(self.tiles.1, values);
            if self.moves.is_some() {
                sums.iter_mut().zip(values).for_each(|(sum, own)| *sum -= own);
            }
            return sums;
        }
        self.pairs.iter().map(|row| row.iter().zip(values).map(|(k, v)| k * v).sum()).collect()
    }

    fn far_chances(&self, from: usize) -> Option<Cow<'_, [(usize, f64)]>> {
        match self.moves {
            _ if self.choices[from] < f64::INFINITY => None,
            Some(moves) => moves.if_lonely(from).map(Cow::from),
            None => Some(
                self.field
                    .landing_chances(from, |to| self.weights[to])
                    .into_iter()
                    .enumerate()
                    .collect(),
            ),
        }
    }

    /// Σ_j out_j p_ji, for each i.
    pub fn arrivals(&self, out: &[f64]) -> Vec<f64> {
        let shares: Vec<f64> = out.iter().zip(&self.choices).map(|(out, all)| out / all).collect();
        let mut arrivals = self.near(&shares);
        arrivals.iter_mut().zip(&self.weights).for_each(|(sum, weight)| *sum *= weight);
        for (from, &out) in out.iter().enumerate().filter(|(_, out)| **out != 0.0) {
            if let Some(chances) = self.far_chances(from) {
                chances.iter().for_each(|&(to, chance)| arrivals[to] += chance * out);
            }
        }
        arrivals
    }

    /// Σ_i p_ji v_i, for each j: the mean of a value where a flier lands, with 0 if it leaves.
    pub fn expected(&self, values: &[f64]) -> Vec<f64> {
        let weighed: Vec<f64> = values.iter().zip(&self.weights).map(|(v, w)| v * w).collect();
        let mut means = self.near(&weighed);
        for (from, mean) in means.iter_mut().enumerate() {
            *mean = match self.far_chances(from) {
                Some(chances) => chances.iter().map(|&(to, chance)| chance * values[to]).sum(),
                None => *mean / self.choices[from],
            };
        }
        means
    }
}

/// The weights between plants, laid out for sums.
pub struct Paths {
    flights: Arc<Tiles>,
    /// With winged aphids; and all the weight that one on each plant chooses among.
    wings: Option<(Arc<Tiles>, Vec<f64>)>,
    /// Empty unless plants out of range matter.
    every_wing_path: Vec<Vec<f64>>,
    /// For each process that is a move, as for wings.
    moves: Vec<Option<(Arc<Tiles>, Vec<f64>)>>,
}

impl Paths {
    pub fn new(field: &Field) -> Self {
        let wings = field.wing_paths.as_ref().zip(field.keys.winged_aphids.as_ref()).map(
            |(paths, keys)| {
                let tiles = paths.tiles();
                let plants = tiles.sum(paths, &vec![1.0; field.shape.sites]);
                (tiles, plants.iter().map(|weight| keys.loss_weight + weight).collect())
            },
        );
        let of_a_move = |moves: &Moves| -> (Arc<Tiles>, Vec<f64>) {
            let tiles = moves.kernel.tiles();
            let mut choices = tiles.sum(&moves.kernel, &vec![1.0; field.shape.sites]);
            for (from, all) in choices.iter_mut().enumerate() {
                *all = if moves.if_lonely(from).is_some() { f64::INFINITY } else { *all - 1.0 };
            }
            (tiles, choices)
        };
        let processes = field.own.iter().flat_map(|own| &own.processes);
        Self {
            moves: processes.map(|process| process.moves.as_deref().map(of_a_move)).collect(),
            flights: field.flight_paths.tiles(),
            wings,
            every_wing_path: field.every_wing_path(),
        }
    }
}

impl Twin {
    /// Each plant's w for those that fly in a kind of event: Φ s(L) for ladybugs, and else 1.
    pub(super) fn landing_weights(&self, kind: &Kind, predators: &Predators<'_>) -> Vec<f64> {
        let flight = &self.field.keys.ladybugs.flight;
        let weight = |&ladybugs: &f64| -> f64 {
            flight.attraction * pull(flight.attraction_saturation, ladybugs)
        };
        match kind.flight() {
            Some(Change::Flight) if !predators.own_pulls.is_empty() => {
                predators.own_pulls.iter().map(|pull| flight.attraction * pull).collect()
            }
            Some(Change::Flight) => predators.ladybugs.iter().map(weight).collect(),
            _ => vec![1.0; predators.ladybugs.len()],
        }
    }

    /// None unless someone flies in this kind of event.
    pub(super) fn landings(&self, kind: &Kind, predators: &Predators<'_>) -> Option<Landings<'_>> {
        let (field, flight) = (&*self.field, kind.flight()?);
        let (sums, weights) = (&self.paths, self.landing_weights(kind, predators));
        if let Change::Move(process) = flight {
            let ((tiles, choices), moves) =
                sums.moves[process].as_ref().zip(field.moves(process))?;
            let (tiles, choices) = ((tiles, &moves.kernel), choices.clone());
            return Some(Landings {
                field,
                tiles,
                pairs: &[],
                moves: Some(moves),
                weights,
                choices,
            });
        }
        if flight == Change::BlindFlight {
            let ((tiles, choices), paths) = sums.wings.as_ref().zip(field.wing_paths.as_ref())?;
            let (tiles, pairs) = ((tiles, paths), &sums.every_wing_path[..]);
            return Some(Landings {
                field,
                tiles,
                pairs,
                moves: None,
                weights,
                choices: choices.clone(),
            });
        }
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        let mut choices = sums.flights.sum(&field.flight_paths, &weights);
        for all in &mut choices {
            *all += field.keys.ladybugs.flight.leave_weight;
            if !field.is_range_enough(*all, heaviest) {
                *all = f64::INFINITY;
            }
        }
        let tiles = (&sums.flights, &field.flight_paths);
        Some(Landings { field, tiles, pairs: &[], moves: None, weights, choices })
    }
}
