//! The field with some groups continuous, as the hybrid engine plays it from the list of events.
//! Individuals change as in the plain engine, and amounts as in the twin. The amounts are laid out
//! as the twin's, with 0 for a group of individuals.

#[cfg(test)]
mod tests;

use super::{
    Field,
    kind::{Group, Kind, Place},
    laws::Plant,
    plain::{
        Plain,
        changes::{Happening, Member},
    },
    twin::{Twin, changes::add},
};
use crate::{
    engine::{
        direct::Individuals,
        hybrid::{Jump, Mixture, Role, Start},
        journal::{Agent, Journal},
        model::Census,
        ode::Equations,
        random::{Draw, Stream, Streams, pick},
    },
    error::Result,
};
use std::sync::Arc;

pub struct Mixed {
    field: Arc<Field>,
    individuals: Plain,
    twin: Twin,
    /// Of each kind; and then, if continuous ladybugs have a gut, of all else that changes satiety.
    roles: Vec<Role>,
    /// For each of those, where the block of each amount that it changes starts.
    stakes: Vec<Vec<usize>>,
    /// The kinds on plants, and those at nests.
    readings: [Vec<Reading>; 2],
    /// The kinds that bring a ladybug.
    bringing: Vec<usize>,
    whole_groups: Vec<Group>,
    /// For each amount: whether it stands for individuals, and their number when last recounted.
    counts: Vec<Option<u32>>,
    /// For each plant, if whole ladybugs have a gut.
    guts: Vec<Guts>,
    are_guts_stale: bool,
}

/// What a kind's rate is made of, looked up once.
struct Reading {
    kind: usize,
    /// Where the block of its group starts, unless it is of a plant.
    heads: Option<usize>,
    /// One of that group, or 0 if it is continuous.
    individual: f64,
}

/// The satiety of each ladybug on a plant, when the field had an `age`.
#[derive(Clone, Default)]
struct Guts {
    age: f64,
    satieties: Vec<f64>,
}

pub fn start(field: &Arc<Field>, streams: &Streams, journal: Journal) -> Result<Start<Mixed>> {
    let (twin, mut roles, mut stakes) = (Twin::new(field), Vec::new(), Vec::<Vec<usize>>::new());
    let (mut readings, mut bringing) = ([Vec::new(), Vec::new()], Vec::new());
    for (index, kind) in field.kinds.iter().enumerate() {
        let group = kind.group();
        readings[usize::from(kind.is_at_nests())].push(Reading {
            kind: index,
            heads: group.map(|group| twin.blocks.of(group).start),
            individual: if group.is_none_or(|group| field.is_whole(group)) {
                field.unit
            } else {
                0.0
            },
        });
        bringing.extend(kind.brings(Group::Ladybugs).then_some(index));
        let flowing = kind.changed().filter(|&group| !field.is_whole(group));
        stakes.push(flowing.map(|group| twin.blocks.of(group).start).collect());
        let jumps = kind.changed().any(|group| field.is_whole(group));
        roles.push(Role { jumps, flows: kind.changed().any(|group| !field.is_whole(group)) });
    }
    let has_gut = field.keys.ladybugs.gut.is_some();
    let has_whole_guts = has_gut && field.is_whole(Group::Ladybugs);
    if has_gut && !has_whole_guts {
        roles.push(Role { jumps: false, flows: true });
        stakes.push(vec![twin.blocks.ladybugs.start]);
    }
    let (mut amounts, mut whole_groups) = (twin.first_state(), field.keys.groups());
    whole_groups.retain(|&group| field.is_whole(group));
    let mut counts = vec![None; amounts.len()];
    let blocks = whole_groups.iter().map(|&group| twin.blocks.of(group));
    for block in blocks.chain(has_whole_guts.then(|| twin.blocks.satiety.clone())) {
        amounts[block.clone()].fill(0.0);
        counts[block].fill(Some(0));
    }
    let troughs = twin.blocks.troughs(&field.keys).only(|index| counts[index].is_none());
    let mut mixture = Mixed {
        field: Arc::clone(field),
        individuals: Plain::new(field, streams, journal)?,
        twin,
        roles,
        stakes,
        readings,
        bringing,
        whole_groups,
        counts,
        guts: vec![Guts::default(); if has_whole_guts { field.shape.sites } else { 0 }],
        are_guts_stale: true,
    };
    (0..mixture.places()).for_each(|place| mixture.recount(place, 0.0));
    Ok(Start { mixture, amounts, troughs })
}

impl Mixed {
    /// One of the twin's variables, whether it is whole or continuous.
    #[inline(always)]
    fn size(&self, index: usize, amount: &impl Fn(usize) -> f64) -> f64 {
        match self.counts[index] {
            Some(count) => f64::from(count) * self.field.unit,
            None => amount(index),
        }
    }

    #[inline(always)]
    fn view(&self, place: usize, amount: &impl Fn(usize) -> f64) -> Place<'_> {
        let (field, blocks) = (&*self.field, &self.twin.blocks);
        let size = |index: usize| -> f64 { self.size(index, amount) };
        let workers = |nest: usize| -> f64 { size(blocks.workers.start + nest) };
        let bare = |aphids: f64, tending: f64| -> Place<'_> {
            Place::new(Plant { keys: &field.keys, period: &self.twin.period, aphids, tending }, 0.0)
        };
        if let Some(nest) = self.individuals.nest(place) {
            let tended = field.territories.nests[nest].plants.iter();
            let aphids = tended.map(|&plant| size(plant as usize)).sum();
            return Place { workers: workers(nest), ..bare(aphids, 0.0) };
        }
        let steps = (blocks.larvae.start + place..blocks.larvae.end).step_by(field.shape.sites);
        Place {
            ladybugs: size(blocks.ladybugs.start + place),
            larvae: if blocks.larvae.is_empty() { 0.0 } else { steps.map(size).sum() },
            ..bare(size(place), field.tending(place, workers))
        }
    }

    /// The mean of a `share` that depends on satiety, over the ladybugs on a plant.
    fn mean_share(
        &self,
        (plant, time): (usize, f64),
        share: impl Fn(f64) -> f64,
        amount: &impl Fn(usize) -> f64,
    ) -> f64 {
        let (Some(guts), Some(keys)) = (self.guts.get(plant), &self.field.keys.ladybugs.gut) else {
            let blocks = &self.twin.blocks;
            let mean = amount(blocks.satiety.start + plant) / amount(blocks.ladybugs.start + plant);
            return share(mean.min(1.0));
        };
        let left = keys.gut.digested(1.0, self.twin.period.age_at(time) - guts.age);
        let shares = guts.satieties.iter().map(|satiety| share(satiety * left));
        shares.sum::<f64>() / guts.satieties.len() as f64
    }

    /// One of a kind's group, each by its share of the hazard, unless the group has no entities.
    fn actor(&self, kind: &Kind, jump: Jump, stream: &mut Stream) -> Option<Member> {
        let group = kind.group().filter(|&group| self.field.is_whole(group))?;
        let Some(share) = &kind.by_satiety else {
            return self.individuals.any(jump.place, group, stream);
        };
        let weighed = |member: Member| -> (Member, f64) {
            (member, share(self.individuals.agent(member, jump.now).satiety.unwrap_or(0.0)))
        };
        let members: Vec<(Member, f64)> =
            self.individuals.all(jump.place, group).map(weighed).collect();
        let total: f64 = members.iter().map(|(_, weight)| weight).sum();
        pick(members.into_iter(), stream.uniform() * total)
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
        let (field, blocks, pace) = (&*self.field, &self.twin.blocks, self.twin.period.pace);
        let (mut view, nest) = (self.view(place, &amount), self.individuals.nest(place));
        rates.fill(0.0);
        for reading in &self.readings[usize::from(nest.is_some())] {
            let (kind, rate) = (&field.kinds[reading.kind], &mut rates[reading.kind]);
            let heads = reading
                .heads
                .map_or(1.0, |start| self.size(start + nest.unwrap_or(place), &amount));
            view.individual = reading.individual;
            *rate = if heads > 0.0 { heads * kind.hazard.at(&view) * pace } else { 0.0 };
            if let Some(share) = kind.by_satiety.as_ref().filter(|_| *rate > 0.0) {
                *rate *= self.mean_share((place, time), share, &amount);
            }
        }
        // What newcomers bring, less what is digested.
        if let (rates, [satiety]) = rates.split_at_mut(field.kinds.len()) {
            let gut = field.keys.ladybugs.gut.as_ref().filter(|_| nest.is_none());
            *satiety = gut.map_or(0.0, |keys| {
                let newcomers: f64 = self.bringing.iter().map(|&kind| rates[kind]).sum();
                newcomers * view.plant.settled_satiety()
                    - pace * keys.gut.digestion * amount(blocks.satiety.start + place)
            });
        }
    }

    fn sum_changes(&self, rates: &[f64], amounts: &[f64]) -> Vec<f64> {
        let (plants, kinds) = (self.field.shape.sites, self.roles.len());
        let (ladybugs, mut sums) = (self.twin.ladybugs(amounts), vec![0.0; amounts.len()]);
        let mut hazards = Vec::new();
        for index in (0..kinds).filter(|&index| self.roles[index].flows) {
            let kind = self.field.kinds.get(index);
            let (on_plants, at_nests) = rates.split_at(plants * kinds);
            let rows = if kind.is_some_and(Kind::is_at_nests) { at_nests } else { on_plants };
            hazards.clear();
            hazards.extend(rows.chunks(kinds).map(|row| row[index]));
            match kind {
                Some(kind) => self.twin.sum_changes(kind, &hazards, &ladybugs, &mut sums),
                None => add(
                    &mut sums[self.twin.blocks.satiety.clone()],
                    &hazards,
                    std::iter::repeat(1.0),
                ),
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
        self.stakes[kind].iter().map(|start| amounts[start + number]).fold(f64::MAX, f64::min)
    }

    fn happen(
        &mut self,
        jump: Jump,
        amount: impl Fn(usize) -> f64,
        stream: &mut Stream,
    ) -> Result<Vec<usize>> {
        let (Jump { place, now, .. }, kind) = (jump, &self.field.kinds[jump.kind]);
        let actor = self.actor(kind, jump, stream);
        let settled =
            kind.brings(Group::Ladybugs).then(|| self.view(place, &amount).plant.settled_satiety());
        self.are_guts_stale =
            !self.guts.is_empty() && kind.changed().any(|group| group == Group::Ladybugs);
        self.individuals.make_changes(&Happening { kind, place, actor, settled, now }, stream)
    }

    fn recount(&mut self, place: usize, now: f64) {
        let nest = self.individuals.nest(place);
        for &group in &self.whole_groups {
            if (group == Group::Workers) == nest.is_some() {
                let index = self.twin.blocks.of(group).start + nest.unwrap_or(place);
                self.counts[index] = Some(self.individuals.count(place, group));
            }
        }
        if let Some(guts) = self.guts.get_mut(place).filter(|_| self.are_guts_stale) {
            let ladybugs = self.individuals.all(place, Group::Ladybugs);
            guts.age = self.twin.period.age_at(now);
            guts.satieties.clear();
            guts.satieties
                .extend(ladybugs.filter_map(|one| self.individuals.agent(one, now).satiety));
        }
    }

    fn check(&self, time: f64, amounts: &[f64]) -> Result<()> {
        self.twin.check(time, amounts)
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
