//! The field with some groups continuous, as the hybrid engine plays it from the list of events.
//! Individuals change as in the plain engine, and amounts as in the twin. The amounts are laid out
//! as the twin's, with 0 for a group of individuals.

mod actors;
mod rates;
mod start;
#[cfg(test)]
mod tests;

use super::{
    Field,
    kind::{Group, Kind},
    plain::{Plain, changes::Happening},
    twin::{Twin, changes::Predators},
};
use crate::{
    engine::{
        deed::Deed,
        direct::Individuals,
        hybrid::{Jump, Mixture, Role},
        journal::Agent,
        model::{Census, Side},
        ode::Equations,
        random::Stream,
        stretch::Bounds,
        trough::Troughs,
    },
    error::Result,
};
use actors::Occupants;
pub use start::start;
use std::sync::Arc;

pub struct Mixed {
    field: Arc<Field>,
    individuals: Plain,
    twin: Twin,
    /// Of each kind, and then of each of the `upkeep`.
    roles: Vec<Role>,
    upkeep: Vec<Upkeep>,
    /// For each role, the continuous groups that it changes.
    stakes: Vec<Vec<Group>>,
    /// The kinds on plants, and those at nests.
    readings: [Vec<Reading>; 2],
    whole_groups: Vec<Group>,
    /// Whether a formula reads a continuous group, and so changes between events.
    formulas_read_amounts: bool,
    /// For each amount: whether it stands for individuals, and their number when last recounted.
    /// A plant's walkers are all counted on its first path.
    counts: Vec<Option<u32>>,
    /// For each whole group with a gut: its members on each plant.
    occupants: Vec<(Group, Vec<Occupants>)>,
    /// The kind of the latest event, whose groups' occupants are out of date.
    latest: Option<usize>,
}

/// What changes the satiety of a continuous group, besides the changes of the kinds of event.
enum Upkeep {
    /// What newcomers bring, by these kinds. It depends on aphids, which may be no amount.
    Newcomers(Group, Vec<usize>),
    /// Its rate is the pace of the weather.
    Digestion(Group),
}

/// What a kind's rate is made of, looked up once.
struct Reading {
    kind: usize,
    /// One of its actors, or 0 if they are continuous.
    individual: f64,
}

impl Mixed {
    /// Shares out a kind's rate on each plant among the paths of its walkers, as the twin has it.
    /// Whole walkers are on no path here, so there any will do.
    fn by_path(&self, kind: &Kind, rates: &mut Vec<f64>, now: (&[f64], &Predators<'_>)) {
        let Some(paths) = kind.group().and_then(|group| self.field.footpaths(group)) else {
            return;
        };
        let mut weights = vec![1.0; rates.len()];
        self.twin.multiply_by_actors(kind, now, &mut weights);
        for (plant, rate) in rates.iter().enumerate() {
            let weights = &mut weights[paths.from(plant)];
            let (all, even) = (weights.iter().sum::<f64>(), 1.0 / weights.len() as f64);
            weights
                .iter_mut()
                .for_each(|weight| *weight = rate * if all > 0.0 { *weight / all } else { even });
        }
        *rates = weights;
    }
}

impl Mixture for Mixed {
    fn places(&self) -> usize {
        self.individuals.places()
    }

    fn roles(&self) -> &[Role] {
        &self.roles
    }

    fn hold_from(&mut self, time: f64) -> f64 {
        self.individuals.hold_from(time);
        self.twin.hold_from(time)
    }

    #[inline]
    fn rates(&self, place: usize, time: f64, amount: impl Fn(usize) -> f64, rates: &mut [f64]) {
        self.rates_supposing(&[], place, time, &amount, rates);
    }

    /// Each kind reads one formula at most, and rises or falls with it.
    fn rate_bounds(
        &self,
        place: usize,
        time: f64,
        amount: impl Fn(usize) -> f64,
        ranges: &[Bounds],
    ) -> Vec<Bounds> {
        let rates_at = |end: fn(&Bounds) -> f64| -> Vec<f64> {
            let values: Vec<f64> = ranges.iter().map(end).collect();
            let mut rates = vec![0.0; self.roles.len()];
            self.rates_supposing(&values, place, time, &amount, &mut rates);
            rates
        };
        let both = rates_at(|range| range.least).into_iter().zip(rates_at(|range| range.most));
        both.map(|(one, other)| Bounds { least: one.min(other), most: one.max(other) }).collect()
    }

    fn sum_changes(&self, rates: &[f64], amounts: &[f64]) -> Vec<f64> {
        let (twin, kinds, width) = (&self.twin, &self.field.kinds, self.roles.len());
        let mut predators = twin.predators(amounts, twin.by_plant(Group::Ladybugs, amounts));
        if let Some(law) = self.field.own_pull().filter(|_| !self.field.is_whole(Group::Ladybugs)) {
            let pull = |site: usize| -> f64 {
                self.look(site, &|index| amounts[index], |plant| law.at(plant))
            };
            predators.own_pulls = (0..self.field.shape.sites).map(pull).collect();
        }
        let (on_plants, at_nests) = rates.split_at(self.field.shape.sites * width);
        let (mut sums, mut column) = (vec![0.0; amounts.len()], Vec::new());
        for index in (0..width).filter(|&index| self.roles[index].flows) {
            let rows =
                if kinds.get(index).is_some_and(Kind::is_at_nests) { at_nests } else { on_plants };
            column.clear();
            column.extend(rows.chunks(width).map(|row| row[index]));
            match index.checked_sub(kinds.len()).map(|index| &self.upkeep[index]) {
                None => {
                    self.by_path(&kinds[index], &mut column, (amounts, &predators));
                    twin.sum_changes(&kinds[index], &column, &predators, &mut sums);
                }
                Some(&Upkeep::Newcomers(group, _)) => twin.onto(group).deliver_to(
                    &mut sums[twin.blocks.satiety_of(group)],
                    &column,
                    None,
                ),
                Some(&Upkeep::Digestion(group)) => {
                    twin.digest(group, column[0], (amounts, &predators), &mut sums)
                }
            }
        }
        sums.iter_mut()
            .zip(&self.counts)
            .filter(|(_, count)| count.is_some())
            .for_each(|(sum, _)| *sum = 0.0);
        sums
    }

    #[inline]
    fn least_changed(&self, place: usize, kind: usize, amounts: &[f64]) -> f64 {
        let number = self.individuals.nest(place).unwrap_or(place);
        let sizes = self.stakes[kind]
            .iter()
            .map(|&group| self.size(group, number, &|index| amounts[index]));
        sizes.fold(f64::MAX, f64::min)
    }

    fn happen(
        &mut self,
        jump: Jump,
        amount: impl Fn(usize) -> f64,
        stream: &mut Stream,
    ) -> Result<Vec<usize>> {
        let (Jump { place, now, .. }, kind) = (jump, &self.field.kinds[jump.kind]);
        let (actor, newcomer) =
            (self.actor(kind, jump, stream), self.field.newcomer_with_a_gut(kind));
        let settled = newcomer
            .and_then(|group| self.look(place, &amount, |plant| plant.settled_satiety(group)));
        let pulls = &self.field.own_pulls(kind, place, |site, pull| self.look(site, &amount, pull));
        self.latest = Some(jump.kind);
        self.individuals
            .make_changes(&Happening { kind, place, actor, settled, pulls, now }, stream)
    }

    fn recount(&mut self, place: usize, now: f64) {
        let nest = self.individuals.nest(place);
        for &group in &self.whole_groups {
            if (group == Group::Workers) == nest.is_some() {
                let index = self.twin.variables(group, nest.unwrap_or(place)).start;
                self.counts[index] = Some(self.individuals.count(place, group));
            }
        }
        if nest.is_none() {
            self.review_occupants(place, now);
        }
    }

    fn check_place(&self, place: usize, time: f64, amount: impl Fn(usize) -> f64) -> Result<()> {
        if self.field.own.is_none() {
            return Ok(());
        }
        self.look(place, &amount, |plant| self.field.check_formulas(plant, Side::Agents, time))
    }

    /// Where continuous ladybugs land by a pull that reads individuals, an event among those moves them.
    fn ends_the_step(&self, kind: usize) -> bool {
        let field = &*self.field;
        let (Some(own), Some(law)) = (&field.own, field.own_pull()) else { return false };
        !field.is_whole(Group::Ladybugs)
            && field.kinds[kind]
                .changed()
                .any(|group| field.is_whole(group) && own.reads(law, group))
    }

    fn check(&self, time: f64, amounts: &[f64]) -> Result<()> {
        self.twin.check_sizes(time, amounts)
    }

    fn act(
        &mut self,
        deed: Deed<'_>,
        (amounts, troughs): (&mut [f64], &mut Troughs),
        stream: &mut Stream,
    ) -> Result<()> {
        let field = Arc::clone(&self.field);
        if let Deed::Change { population, sites, change, .. } = deed {
            let groups = field.groups_changed(population, change);
            let on_plant = |site: usize| -> Option<f64> {
                self.look(site, &|index| amounts[index], |plant| plant.settled_satiety(groups[0]))
            };
            let settled: Vec<f64> = (0..field.shape.sites).map_while(on_plant).collect();
            self.individuals.treat(deed, |_, site, _| settled.get(site).copied(), stream)?;
            for group in groups.into_iter().filter(|&group| !field.is_whole(group)) {
                self.twin.treat(
                    (group, sites, change),
                    |site| settled.get(site).copied(),
                    (amounts, troughs),
                );
            }
        } else {
            self.individuals.act(deed, stream)?;
            self.field = Arc::clone(&self.individuals.field);
            self.twin = Twin::new(&self.field);
            self.sort_the_kinds();
            troughs.give_way_to(self.troughs(), amounts);
        }
        self.hold_from(deed.time());
        self.recount_all(deed.time());
        Ok(())
    }

    fn census(&mut self, amounts: &[f64], census: &mut Census) {
        let counts = self.counts.iter().zip(amounts);
        let counts =
            counts.map(|(count, amount)| count.map_or(amount * self.field.scale, f64::from));
        self.twin.census(&counts.collect::<Vec<f64>>(), census);
    }

    fn individuals(&mut self, now: f64) -> Vec<Agent> {
        self.individuals.individuals(now)
    }

    fn events(&self) -> u64 {
        self.individuals.events()
    }
}
