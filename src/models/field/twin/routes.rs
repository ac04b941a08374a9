//! How what an event adds or takes gets from where the event happens to the twin's variables.

use super::{changes::add, flights::Landings};
use crate::habitat::footpaths::Footpaths;
use std::{borrow::Cow, iter::repeat};

/// Its three parts come in order, and any may be missing.
#[derive(Clone, Copy, Default)]
pub struct Route<'a> {
    /// From each footpath to the plant where it starts.
    pub gather: Option<&'a Footpaths>,
    pub hop: Option<Hop<'a>>,
    /// From each plant to any of its footpaths, evenly.
    pub spread: Option<&'a Footpaths>,
}

#[derive(Clone, Copy)]
pub enum Hop<'a> {
    /// From each footpath to those that a walker goes on by.
    Step(&'a Footpaths),
    /// From each plant to where a flier lands, if it does.
    Flight,
}

/// Each method takes the `landings` of the kind of event, if anyone flies in it.
impl Route<'_> {
    /// Whether it ends where it starts.
    pub fn is_direct(self) -> bool {
        self.gather.is_none() && !self.has_chance()
    }

    pub fn has_chance(self) -> bool {
        self.hop.is_some() || self.spread.is_some()
    }

    pub fn flies(self) -> bool {
        matches!(self.hop, Some(Hop::Flight))
    }

    /// What reaches each end, of what is sent from each start.
    pub fn deliver<'v>(self, sent: &'v [f64], landings: Option<&Landings<'_>>) -> Cow<'v, [f64]> {
        let mut amounts =
            self.gather.map_or(Cow::from(sent), |paths| paths.sum_by_plant(sent).into());
        match (self.hop, landings) {
            (Some(Hop::Step(paths)), _) => {
                let mut arrivals = vec![0.0; amounts.len()];
                for (path, amount) in paths.all.iter().zip(amounts.iter()) {
                    let each = amount / path.ways_on() as f64;
                    path.onward().for_each(|next| arrivals[next] += each);
                }
                amounts = arrivals.into();
            }
            (Some(Hop::Flight), Some(landings)) => amounts = landings.arrivals(&amounts).into(),
            _ => {}
        }
        match self.spread {
            Some(paths) => paths.copy_to_paths(&paths.per_path(&amounts)).into(),
            None => amounts,
        }
    }

    pub fn deliver_to(self, sums: &mut [f64], sent: &[f64], landings: Option<&Landings<'_>>) {
        add(sums, &self.deliver(sent, landings), repeat(1.0));
    }

    /// For each start, the mean of a value over the ends that it leads to.
    pub fn expected<'v>(
        self,
        values: &'v [f64],
        landings: Option<&Landings<'_>>,
    ) -> Cow<'v, [f64]> {
        let mut means = self
            .spread
            .map_or(Cow::from(values), |paths| paths.per_path(&paths.sum_by_plant(values)).into());
        match (self.hop, landings) {
            (Some(Hop::Step(paths)), _) => {
                let onward = paths.all.iter().map(|path| {
                    path.onward().map(|next| means[next]).sum::<f64>() / path.ways_on() as f64
                });
                means = onward.collect();
            }
            (Some(Hop::Flight), Some(landings)) => means = landings.expected(&means).into(),
            _ => {}
        }
        match self.gather {
            Some(paths) => paths.copy_to_paths(&means).into(),
            None => means,
        }
    }
}
