//! Tries some of a scenario's other points as it is loaded.

use super::{Override, Scenario, named, notices::Notices, unused::Unused};
use crate::error::Result;
use std::{collections::BTreeSet, sync::Arc};
use toml::Table;

impl Scenario {
    /// Builds a point at each end of each axis, and one for each treatment, so that most faults and
    /// notices show before anything is run. A key is unused only if it is so at all of them.
    pub(super) fn try_other_points(&mut self, written: &Table) -> Result<()> {
        let (mut unused, mut idle, mut others) =
            (self.first.unused.clone(), self.first.idle.clone(), Vec::new());
        let ends = self.ends_of_the_sweep();
        for end in &ends {
            others.push((format!("sweep.{}", end.key), vec![end.clone()], 0));
        }
        for (index, treatment) in self.treatments.iter().enumerate().skip(1) {
            others.push((format!("treatments.{}.set", treatment.name), Vec::new(), index));
        }
        // An action is judged only where it is taken.
        for taker in self.first_takers().into_iter().filter(|&taker| taker > 0) {
            others.extend(
                ends.iter().map(|end| (format!("sweep.{}", end.key), vec![end.clone()], taker)),
            );
        }
        let before = self.notices.len();
        let mut notices = Notices::default();
        notices.add(&self.first, 0);
        for (place, changes, treatment) in others {
            let point = self.sibling(&changes, treatment).map_err(|error| error.at_key(&place))?;
            self.layout_varies |= point.model.layout() != self.first.model.layout();
            self.has_actions |= !point.actions.is_empty();
            self.is_direct &= point.model.is_direct();
            self.birth_rate = self.birth_rate.max(point.model.highest_birth_rate());
            self.batch = self.batch.max(point.model.largest_batch());
            self.accounts.iter_mut().for_each(|account| account.add_uses(&point.accounts));
            idle.retain(|key| point.idle.contains(key));
            unused.retain(|keys| point.unused.contains(keys));
            notices.add(&point, treatment);
            self.point_out_idle_changes(treatment, &point)?;
        }
        self.point_out_idle_changes(0, &Arc::clone(&self.first))?;
        self.notices.splice(before..before, notices.in_words(&self.treatments));
        for (key, because) in idle {
            named::refuse_a_slip(&key, written).map_err(|error| {
                match self.sweep.axes.iter().any(|axis| axis.key == key) {
                    true => error.at_key(&format!("sweep.{key}")),
                    false => error,
                }
            })?;
            self.notices.push(format!("`{key}` has no effect, {because}"));
        }
        self.notices.extend(self.sweep.notices());
        self.unread = unused
            .iter()
            .filter(|one| !one.moves_agents)
            .flat_map(|one| one.keys)
            .copied()
            .collect();
        let (by_twin, by_all): (Vec<Unused>, Vec<Unused>) =
            unused.into_iter().partition(|keys| keys.by_twin_alone);
        self.notices.extend(self.notices_of(&by_all)?);
        self.twin_notices = self.notices_of(&by_twin)?;
        Ok(())
    }

    /// Values of each swept key that show what it changes, besides its first.
    pub fn ends_of_the_sweep(&self) -> Vec<Override> {
        let mut ends = Vec::new();
        for (axis, first) in self.sweep.axes.iter().zip(self.sweep.overrides(0)) {
            let others = axis.examples().into_iter().filter(|end| *end != first.value);
            ends.extend(others.map(|end| Override::of(&axis.key, end)));
        }
        ends
    }

    /// The first treatment to take each action.
    fn first_takers(&self) -> BTreeSet<usize> {
        let settings = &self.first.settings;
        let first_taker = |action: &str| -> Option<usize> {
            settings.treatments.iter().position(|(_, treatment)| treatment.takes(action))
        };
        settings.actions.names().filter_map(first_taker).collect()
    }
}
