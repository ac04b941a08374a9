//! Sorts a field's kinds of event and its groups for the hybrid engine: at the start of a run, and
//! again when an action brings new rates.

use super::{
    super::{Field, kind::Group, plain::Plain, twin::Twin},
    Mixed, Reading, Upkeep,
    actors::Occupants,
};
use crate::{
    engine::{
        direct::Individuals,
        hybrid::{Mixture, Role, Start},
        journal::Journal,
        random::Streams,
        trough::Troughs,
    },
    error::Result,
};
use std::sync::Arc;

pub fn start(field: &Arc<Field>, streams: &Streams, journal: Journal) -> Result<Start<Mixed>> {
    let (twin, mut whole_groups) = (Twin::new(field), field.keys.groups());
    whole_groups.retain(|&group| field.is_whole(group));
    let mut amounts = twin.first_state();
    let mut counts = vec![None; amounts.len()];
    for block in whole_groups.iter().flat_map(|&g| [twin.blocks.of(g), twin.blocks.satiety_of(g)]) {
        amounts[block.clone()].fill(0.0);
        counts[block].fill(Some(0));
    }
    let mut occupants = Vec::new();
    for &group in twin.with_guts.iter().filter(|&&group| field.is_whole(group)) {
        occupants.push((group, vec![Occupants::default(); field.shape.sites]));
    }
    let mut mixture = Mixed {
        field: Arc::clone(field),
        individuals: Plain::new(field, streams, journal)?,
        twin,
        roles: Vec::new(),
        upkeep: Vec::new(),
        stakes: Vec::new(),
        readings: Default::default(),
        whole_groups,
        formulas_read_amounts: false,
        counts,
        occupants,
        latest: None,
    };
    mixture.sort_the_kinds();
    mixture.recount_all(0.0);
    Ok(Start { troughs: mixture.troughs(), mixture, amounts })
}

impl Mixed {
    pub(super) fn sort_the_kinds(&mut self) {
        let field = &*self.field;
        (self.roles, self.upkeep, self.stakes, self.readings) = Default::default();
        self.formulas_read_amounts = field.own.as_ref().is_some_and(|own| {
            own.rates().any(|rate| field.continuous.iter().any(|&group| own.reads(rate, group)))
        });
        for (index, kind) in field.kinds.iter().enumerate() {
            let is_whole = kind.group().is_none_or(|group| field.is_whole(group));
            let individual = if is_whole { field.size(1) } else { 0.0 };
            self.readings[usize::from(kind.is_at_nests())]
                .push(Reading { kind: index, individual });
            let stakes: Vec<Group> =
                kind.changed().filter(|&group| !field.is_whole(group)).collect();
            let jumps = kind.changed().any(|group| field.is_whole(group));
            self.roles.push(Role { jumps, flows: !stakes.is_empty() });
            self.stakes.push(stakes);
        }
        for &group in self.twin.with_guts.iter().filter(|&&group| !field.is_whole(group)) {
            let brings = |&kind: &usize| -> bool {
                field.newcomer_with_a_gut(&field.kinds[kind]) == Some(group)
            };
            self.upkeep
                .push(Upkeep::Newcomers(group, (0..field.kinds.len()).filter(brings).collect()));
            self.upkeep.push(Upkeep::Digestion(group));
            self.roles.extend([Role { jumps: false, flows: true }; 2]);
            self.stakes.extend([vec![group], vec![group]]);
        }
    }

    pub(super) fn recount_all(&mut self, now: f64) {
        self.latest = None;
        (0..self.individuals.places()).for_each(|place| self.recount(place, now));
    }

    pub(super) fn troughs(&self) -> Troughs {
        self.twin.blocks.troughs(&self.field).only(|index| self.counts[index].is_none())
    }
}
