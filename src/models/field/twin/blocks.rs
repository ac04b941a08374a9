//! Where each of the twin's variables lies in the list that the solver sees.

use super::super::{Field, Keys, kind::Group};
use crate::engine::trough::Troughs;
use std::ops::Range;

/// Those of a table that is left out are empty.
pub struct Blocks {
    pub aphids: Range<usize>,
    pub ladybugs: Range<usize>,
    /// The sum over each plant's ladybugs.
    pub satiety: Range<usize>,
    pub winged: Range<usize>,
    /// Every plant's eggs in their first step, then their second, and on through the larvae's.
    pub eggs: Range<usize>,
    pub larvae: Range<usize>,
    pub workers: Range<usize>,
}

impl Blocks {
    pub fn new(field: &Field) -> Self {
        let (keys, plants, mut end) = (&field.keys, field.shape.sites, 0);
        let mut block = |length: usize| -> Range<usize> {
            end += length;
            end - length..end
        };
        Self {
            aphids: block(plants),
            ladybugs: block(plants),
            satiety: block(plants * usize::from(keys.ladybugs.gut.is_some())),
            winged: block(plants * usize::from(keys.winged_aphids.is_some())),
            eggs: block(plants * field.egg_steps()),
            larvae: block(plants * (usize::from(field.young_steps()) - field.egg_steps())),
            workers: block(field.territories.nests.len()),
        }
    }

    #[inline]
    pub fn of(&self, group: Group) -> Range<usize> {
        match group {
            Group::Aphids => self.aphids.clone(),
            Group::Ladybugs => self.ladybugs.clone(),
            Group::Winged => self.winged.clone(),
            Group::Young(step) => {
                let start = self.eggs.start + usize::from(step) * self.aphids.len();
                start..start + self.aphids.len()
            }
            Group::Workers => self.workers.clone(),
        }
    }

    /// The populations that nothing feeds from outside. Landings on a plant are in proportion to
    /// the ladybugs that it has, so they count as no inflow.
    pub fn troughs(&self, keys: &Keys) -> Troughs {
        let (mut troughs, plants) = (Troughs::default(), self.aphids.len());
        if keys.aphids.immigration == 0.0 && keys.winged_aphids.is_some() {
            troughs.watch(self.aphids.clone().chain(self.winged.clone()));
        } else if keys.aphids.immigration == 0.0 {
            self.aphids.clone().for_each(|plant| troughs.watch([plant]));
        }
        if keys.ladybugs.immigration == 0.0 {
            for plant in 0..plants {
                let stages = [&self.ladybugs, &self.satiety, &self.eggs, &self.larvae];
                troughs.watch(
                    stages.into_iter().flat_map(|block| block.clone().skip(plant).step_by(plants)),
                );
            }
        }
        troughs
    }
}
