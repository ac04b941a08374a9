//! Bounds on every hazard, while the counts stay in a band and h stays below a ceiling.
//!
//! Each hazard rises or falls steadily with each count and with h, so its bounds lie at corners of
//! the band. That makes the rising hazard h x exact by thinning. It also settles most candidates
//! without working out a hazard at all: a mark below the lower bound is surely accepted.

use super::{ANTS, APHIDS, LADYBUGS, Patch, events::State};
use crate::engine::calendar::PAGE;
use bevy_ecs::prelude::*;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Birth(usize),
    Death(usize),
}

#[derive(Resource, Clone)]
pub struct Band {
    pub counts: [RangeInclusive<u32>; 3],
    /// Aphid births come first, and then aphid deaths.
    pub bounds: [(Change, f64); 5],
    /// Lower bounds for those two.
    pub sure: [f64; 2],
    /// For how long h surely stays below its ceiling.
    pub span: f64,
}

impl Patch {
    pub fn state_at(&self, counts: [u32; 3], cumulative_density: f64) -> State {
        State { sizes: counts.map(|count| f64::from(count) / self.scale), cumulative_density }
    }

    /// Events per day.
    pub fn hazard(&self, change: Change, counts: [u32; 3], cumulative_density: f64) -> f64 {
        let terms = self.keys.terms(&self.state_at(counts, cumulative_density));
        match change {
            Change::Birth(population) => terms.gains[population] * self.scale,
            Change::Death(population) => terms.losses[population] * f64::from(counts[population]),
        }
    }
}

impl Band {
    pub fn around(patch: &Patch, counts: [u32; 3], h: f64) -> Self {
        use Change::{Birth, Death};
        let terms = patch.keys.terms(&patch.state_at(counts, h));
        let flows = [APHIDS, ANTS, LADYBUGS].map(|population| {
            [
                terms.gains[population] * patch.scale,
                terms.losses[population] * f64::from(counts[population]),
            ]
        });
        let page = PAGE as f64 / flows.as_flattened().iter().sum::<f64>();
        // Any band is exact. A good one holds a page's drift and three s.d. of its noise, and no more.
        let reach = [APHIDS, ANTS, LADYBUGS].map(|population| {
            let ([births, deaths], count) =
                (flows[population].map(|flow| flow * page), counts[population]);
            let moves = (births - deaths).abs() + 3.0 * (births + deaths).sqrt();
            if count == 0 { 0 } else { 4 + (count / 3).min(moves as u32) }
        });
        let low = [APHIDS, ANTS, LADYBUGS].map(|i| counts[i].saturating_sub(reach[i]));
        let mut high = [APHIDS, ANTS, LADYBUGS].map(|i| counts[i].saturating_add(reach[i]));
        high[LADYBUGS] = counts[LADYBUGS];
        let fewest_aphids = [low[APHIDS], high[ANTS], high[LADYBUGS]];
        let mut bounds = [
            (Birth(APHIDS), high),
            (Death(APHIDS), high),
            (Birth(ANTS), high),
            (Death(ANTS), high),
            (Death(LADYBUGS), fewest_aphids),
        ]
        .map(|(change, corner)| (change, patch.hazard(change, corner, h)));
        // How fast the hazard h x can rise, and a span in which that wastes few candidates.
        let most = f64::from(high[APHIDS]);
        let rise = patch.keys.aphids.crowding * most / patch.scale * most;
        let mut span = f64::INFINITY;
        if rise > 0.0 {
            let page = PAGE as f64 / bounds.iter().map(|(_, bound)| bound).sum::<f64>();
            span = (1.5 * page).min((64.0 / rise).sqrt()).max(f64::MIN_POSITIVE);
            bounds[1].1 += rise * span;
        }
        Self {
            counts: [0, 1, 2].map(|population| low[population]..=high[population]),
            bounds,
            sure: [Birth(APHIDS), Death(APHIDS)].map(|change| patch.hazard(change, low, h)),
            span,
        }
    }

    /// While the colony leaps, its count stands still and none of its events are on the calendar.
    pub fn without_aphids(mut self) -> Self {
        (self.bounds[0].1, self.bounds[1].1, self.sure, self.span) =
            (0.0, 0.0, [0.0; 2], f64::INFINITY);
        self
    }

    pub fn rate(&self) -> f64 {
        self.bounds.iter().map(|(_, bound)| bound).sum()
    }
}
