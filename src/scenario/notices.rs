//! Gathers the notices of several points, and says of each where it holds.

use super::{Point, treatments::Treatment};
use crate::text::listed;
use std::collections::{BTreeMap, BTreeSet};

const MOST_NAMED: usize = 5;

/// For each treatment, a number of its points.
type ByTreatment = BTreeMap<usize, usize>;

#[derive(Default)]
pub struct Notices {
    tried: ByTreatment,
    /// In the order in which they were first given.
    given: Vec<(String, ByTreatment)>,
}

impl Notices {
    /// It passes over what is said of an action that the point's `treatment` does not take.
    pub fn add(&mut self, point: &Point, treatment: usize) {
        *self.tried.entry(treatment).or_default() += 1;
        let untaken = point.actions.iter().filter(|action| !action.is_taken);
        let untaken: Vec<String> = untaken.map(|one| format!("`actions.{}.", one.name)).collect();
        let mut seen = BTreeSet::new();
        for notice in &point.notices {
            if untaken.iter().any(|key| notice.contains(key)) || !seen.insert(notice) {
                continue;
            }
            match self.given.iter_mut().find(|(given, _)| given == notice) {
                Some((_, points)) => *points.entry(treatment).or_default() += 1,
                None => self.given.push((notice.clone(), [(treatment, 1)].into())),
            }
        }
    }

    /// One that some points lack is no claim about the whole scenario, so it says which have it.
    pub fn in_words(self, treatments: &[Treatment]) -> Vec<String> {
        let qualified = |(notice, points): (String, ByTreatment)| -> String {
            let mut places = Vec::new();
            if points.len() < self.tried.len() {
                let mut names: Vec<String> =
                    points.keys().map(|&index| format!("`{}`", treatments[index].name)).collect();
                if names.len() > MOST_NAMED {
                    names.splice(MOST_NAMED.., ["others".to_owned()]);
                }
                places.push(format!("under {}", listed(&names)));
            }
            if points.iter().any(|(treatment, count)| *count < self.tried[treatment]) {
                places.push("at some values of the sweep".to_owned());
            }
            if places.is_empty() { notice } else { format!("{notice} ({})", places.join(", ")) }
        };
        self.given.into_iter().map(qualified).collect()
    }
}
