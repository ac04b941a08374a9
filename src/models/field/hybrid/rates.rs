//! The rates at one place, from its individuals and its amounts.

use super::{
    super::{
        kind::{Group, Per, Place},
        laws::Plant,
        own::review::Passage,
    },
    Mixed, Upkeep,
};
use crate::engine::{
    lookout::{Formulas, Review},
    model::Side,
    track::{Amounts, Path},
};

impl Mixed {
    /// How many of a group are there, in the twin's units, whether it is whole or continuous.
    #[inline(always)]
    pub(super) fn size(&self, group: Group, number: usize, amount: &impl Fn(usize) -> f64) -> f64 {
        let variables = self.twin.variables(group, number);
        match self.counts[variables.start] {
            Some(count) => self.field.size(count),
            None if variables.len() == 1 => amount(variables.start),
            None => variables.map(amount).sum(),
        }
    }

    /// What formulas read of a place's populations.
    #[inline(always)]
    fn others(&self, place: usize, amount: &impl Fn(usize) -> f64) -> Vec<f64> {
        match self.individuals.nest(place) {
            Some(_) => Vec::new(),
            None => self.field.others(|group| self.size(group, place, amount)),
        }
    }

    #[inline(always)]
    fn view<'a>(
        &'a self,
        place: usize,
        others: &'a [f64],
        amount: &impl Fn(usize) -> f64,
    ) -> Place<'a> {
        let field = &*self.field;
        let size = |group: Group, number: usize| -> f64 { self.size(group, number, amount) };
        let bare = |aphids: f64| -> Plant<'_> {
            Plant { aphids, ..field.plant(&self.twin.period, 0, 0.0) }
        };
        if let Some(nest) = self.individuals.nest(place) {
            let tended = field.territories.nests[nest].plants.iter();
            let aphids = tended.map(|&plant| size(Group::Aphids, plant as usize)).sum();
            return Place { workers: size(Group::Workers, nest), ..Place::new(bare(aphids), 0.0) };
        }
        let plant = Plant {
            tending: field.tending(place, |nest| size(Group::Workers, nest)),
            around: field.surroundings(place, others),
            ..bare(size(Group::Aphids, place))
        };
        Place {
            ladybugs: size(Group::Ladybugs, place),
            larvae: self.twin.larval_steps().fold(0.0, |sum, step| sum + size(step, place)),
            ..Place::new(plant, 0.0)
        }
    }

    /// Hands a plant to a function.
    pub(super) fn look<T>(
        &self,
        place: usize,
        amount: &impl Fn(usize) -> f64,
        see: impl FnOnce(&Plant<'_>) -> T,
    ) -> T {
        see(&self.view(place, &self.others(place, amount), amount).plant)
    }

    /// With any `supposed` values in place of the formulas' own.
    #[inline]
    pub(super) fn rates_supposing(
        &self,
        supposed: &[f64],
        place: usize,
        time: f64,
        amount: &impl Fn(usize) -> f64,
        rates: &mut [f64],
    ) {
        let field = &*self.field;
        let pace = self.twin.period.pace;
        let others = self.others(place, amount);
        let mut view = self.view(place, &others, amount);
        let nest = self.individuals.nest(place);
        view.plant.around.iter_mut().for_each(|around| around.supposed = supposed);
        view.growth = if supposed.is_empty() { view.growth } else { view.plant.growth() };
        rates.fill(0.0);
        for reading in &self.readings[usize::from(nest.is_some())] {
            let kind = &field.kinds[reading.kind];
            let actors = match kind.per {
                _ if !field.has(&kind.needs, &view.plant, Side::Agents) => 0.0,
                Per::Each(group) if kind.depends_on_traits() => {
                    self.effort(kind, group, (place, time), amount)
                }
                Per::Each(group) => self.size(group, nest.unwrap_or(place), amount),
                Per::Plant | Per::PlantWith(_) => 1.0,
            };
            view.individual = reading.individual;
            rates[reading.kind] =
                if actors > 0.0 { actors * kind.hazard.at(&view) * pace } else { 0.0 };
        }
        let (of_kinds, of_upkeep) = rates.split_at_mut(field.kinds.len());
        for (rate, upkeep) in of_upkeep.iter_mut().zip(&self.upkeep).filter(|_| nest.is_none()) {
            *rate = match upkeep {
                Upkeep::Newcomers(group, kinds) => {
                    let settled = view.plant.settled_satiety(*group).unwrap_or(0.0);
                    kinds
                        .iter()
                        .map(|&kind| of_kinds[kind] * field.kinds[kind].batch(*group) * settled)
                        .sum()
                }
                Upkeep::Digestion(_) => pace,
            };
        }
    }
}

impl Formulas for Mixed {
    fn places_with_formulas(&self) -> usize {
        if self.formulas_read_amounts { self.field.shape.sites } else { 0 }
    }

    fn review(&self, site: usize, path: Path<'_>) -> Review {
        let sizes = &|groups: &[Group], number: usize, amounts: Amounts<'_>| -> f64 {
            self.field.sum_of(groups, |group| self.size(group, number, &amounts))
        };
        let period = &self.twin.period;
        Passage { field: &self.field, period, side: Side::Agents, site, path, sizes }.review()
    }

    fn title(&self, formula: usize) -> String {
        self.field.title_of(formula)
    }
}
