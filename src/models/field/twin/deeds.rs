//! The mean effect of an action, on the twin's variables.

use super::{super::kind::Group, Twin};
use crate::engine::{deed::Change, trough::Troughs};

impl Twin {
    /// On one group. `settled` gives a newcomer's satiety on a plant, if it has a gut.
    pub fn treat(
        &self,
        (group, sites, change): (Group, &[usize], Change),
        settled: impl Fn(usize) -> Option<f64>,
        (held, troughs): (&mut [f64], &mut Troughs),
    ) {
        let (homes, mut additions) = (self.field.homes(group, sites), vec![0.0; held.len()]);
        let [survival, newcomers] = change.mean(homes.len());
        let (first, guts) = (self.blocks.of(group).start, self.blocks.satiety_of(group));
        for home in homes {
            let (variables, satiety) = (self.variables(group, home), settled(home));
            let each = newcomers / variables.len() as f64;
            for variable in variables {
                (held[variable], additions[variable]) = (held[variable] * survival, each);
                if let Some(satiety) = satiety {
                    let gut = guts.start + variable - first;
                    (held[gut], additions[gut]) = (held[gut] * survival, each * satiety);
                }
            }
        }
        troughs.add(held, &additions);
    }

    /// Of a newcomer to each plant; empty for a group with no gut.
    pub(super) fn settled(&self, group: Group, state: &[f64]) -> Vec<f64> {
        let ties = self.ties(state);
        self.survey(state, &ties)
            .plants
            .iter()
            .map_while(|at| at.plant.settled_satiety(group))
            .collect()
    }
}
