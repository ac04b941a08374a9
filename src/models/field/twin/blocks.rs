//! Where each of the twin's variables lies in the list that the solver sees. A group has a variable
//! for each plant; or, if it walks, for each footpath, which is a plant and a heading.

use super::super::{Field, kind::Group};
use crate::engine::trough::Troughs;
use std::ops::Range;

/// Those of a table that is left out are empty.
pub struct Blocks {
    pub aphids: Range<usize>,
    pub ladybugs: Range<usize>,
    /// Sums of satiety, laid out as the adults and then the larvae are, for those with a gut.
    pub satiety: Range<usize>,
    pub winged: Range<usize>,
    /// Every plant's eggs in their first step, then their second, and on through the larvae's.
    pub eggs: Range<usize>,
    pub larvae: Range<usize>,
    /// The user's own populations, one after another.
    pub own: Range<usize>,
    pub workers: Range<usize>,
    /// Of each step of the young: its numbers, and its satiety.
    young: Vec<[Range<usize>; 2]>,
    adult_satiety: Range<usize>,
}

impl Blocks {
    pub fn new(field: &Field) -> Self {
        let (keys, plants, mut end) = (&field.keys, field.shape.sites, 0);
        let mut block = |length: usize| -> Range<usize> {
            end += length;
            end - length..end
        };
        let places = |group: Group| -> usize {
            field.footpaths(group).map_or(plants, |paths| paths.all.len())
        };
        let guts = |group: Group| -> usize { keys.gut_of(group).map_or(0, |_| places(group)) };
        let steps = (0..field.young_steps()).map(Group::Young);
        let (aphids, ladybugs) = (block(plants), block(places(Group::Ladybugs)));
        let adult_satiety = block(guts(Group::Ladybugs));
        let young_satiety: Vec<Range<usize>> =
            steps.clone().map(|step| block(guts(step))).collect();
        let winged = block(plants * usize::from(keys.winged_aphids.is_some()));
        let young: Vec<[Range<usize>; 2]> = steps
            .zip(young_satiety)
            .map(|(step, satiety)| [block(places(step)), satiety])
            .collect();
        let own = block(plants * keys.populations.len());
        let (workers, hatched) =
            (block(field.territories.nests.len()), winged.end + plants * field.egg_steps());
        Self {
            satiety: adult_satiety.start..winged.start,
            eggs: winged.end..hatched,
            larvae: hatched..own.start,
            own,
            aphids,
            ladybugs,
            winged,
            workers,
            young,
            adult_satiety,
        }
    }

    #[inline]
    pub fn of(&self, group: Group) -> Range<usize> {
        match group {
            Group::Aphids => self.aphids.clone(),
            Group::Ladybugs => self.ladybugs.clone(),
            Group::Winged => self.winged.clone(),
            Group::Young(step) => self.young[usize::from(step)][0].clone(),
            Group::Workers => self.workers.clone(),
            Group::Own(index) => {
                let start = self.own.start + usize::from(index) * self.aphids.len();
                start..start + self.aphids.len()
            }
        }
    }

    /// Empty for a group with no gut.
    #[inline]
    pub fn satiety_of(&self, group: Group) -> Range<usize> {
        match group {
            Group::Ladybugs => self.adult_satiety.clone(),
            Group::Young(step) => self.young[usize::from(step)][1].clone(),
            _ => self.adult_satiety.start..self.adult_satiety.start,
        }
    }

    /// The populations that nothing feeds from outside. Landings on a plant are in proportion to
    /// the ladybugs that it has, so they count as no inflow; but walkers join all plants as one.
    pub fn troughs(&self, field: &Field) -> Troughs {
        let (mut troughs, plants, keys) = (Troughs::default(), self.aphids.len(), &field.keys);
        // A formula need not be in proportion to a population that is tiny.
        let has_formulas = |group: Group, laws: [bool; 2]| -> bool {
            laws.contains(&true) || field.own.iter().any(|own| own.changing(group).next().is_some())
        };
        let laws = &keys.laws;
        let aphids_are_unfed = keys.aphids.immigration == 0.0
            && !has_formulas(Group::Aphids, [laws.growth.is_some(), laws.feeding.is_some()]);
        let ladybugs_are_unfed = keys.ladybugs.immigration == 0.0
            && !has_formulas(Group::Ladybugs, [laws.pull.is_some(), laws.take_off.is_some()]);
        if aphids_are_unfed && keys.winged_aphids.is_some() {
            troughs.watch(self.aphids.clone().chain(self.winged.clone()));
        } else if aphids_are_unfed {
            self.aphids.clone().for_each(|plant| troughs.watch([plant]));
        }
        let stages = [&self.ladybugs, &self.satiety, &self.eggs, &self.larvae];
        if ladybugs_are_unfed && field.walks.any() {
            troughs.watch(stages.into_iter().cloned().flatten());
        } else if ladybugs_are_unfed {
            for plant in 0..plants {
                troughs.watch(
                    stages.into_iter().flat_map(|block| block.clone().skip(plant).step_by(plants)),
                );
            }
        }
        troughs
    }
}
