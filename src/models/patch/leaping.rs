//! Leaps of the aphid colony, while the ants and ladybugs change its rates slowly.

use super::{ANTS, APHIDS, LADYBUGS, Patch, band::Change, reproduction::Colony};
use crate::{
    engine::leap::{Flows, Leaps},
    error::Result,
};

/// In a leap, other animals may be expected to move the colony's rates by this share of the
/// tolerance. The leap takes no account of that, so it is biased by half as much.
const UPSET: f64 = 0.1;

impl Patch {
    /// Whether the colony's rates change slowly beside its own turnover, which sets a leap's length.
    fn is_steady(&self, counts: [u32; 3], h: f64) -> bool {
        let flows = |counts: [u32; 3]| -> [f64; 2] {
            [Change::Birth(APHIDS), Change::Death(APHIDS)]
                .map(|change| self.hazard(change, counts, h))
        };
        let ([births, deaths], aphids) = (flows(counts), f64::from(counts[APHIDS]));
        let mut upsets_per_day = 0.0;
        for (change, population, step) in [
            (Change::Birth(ANTS), ANTS, 1),
            (Change::Death(ANTS), ANTS, -1),
            (Change::Death(LADYBUGS), LADYBUGS, -1),
        ] {
            let mut after = counts;
            after[population] = counts[population].saturating_add_signed(step);
            let [new_births, new_deaths] = flows(after);
            let upset = (new_births - births).abs() + (new_deaths - deaths).abs();
            upsets_per_day += self.hazard(change, counts, h) * upset;
        }
        let turnover = (births + deaths) / aphids;
        // The leap allows for the rise of h, so that may be as fast as the turnover itself.
        let rise_of_h = self.keys.aphids.crowding * aphids / self.scale;
        upsets_per_day <= UPSET * (births + deaths) * turnover && rise_of_h <= turnover * turnover
    }

    /// Starts the next leap from `counts`, and gives its births and deaths.
    pub fn leap(&self, colony: &mut Colony, counts: [u32; 3], leaps: &mut Leaps) -> Result<u64> {
        let (now, mut held) = (leaps.end, [counts[APHIDS]]);
        let state = self.state_at(counts, self.cumulative_density(colony, now));
        let (h, before) = (state.cumulative_density, state.sizes[APHIDS]);
        let events = leaps.take_off(
            &mut held,
            (f64::INFINITY, &self.limits),
            self.is_steady(counts, h),
            move |_, size, elapsed| {
                let mut state = state;
                state.sizes[APHIDS] = size / self.scale;
                state.cumulative_density =
                    h + self.keys.aphids.crowding * elapsed * (before + size / self.scale) / 2.0;
                let terms = self.keys.terms(&state);
                Flows {
                    births: terms.gains[APHIDS] * self.scale,
                    deaths: terms.losses[APHIDS] * size,
                }
            },
        )?;
        colony.resize(self.limits.check_count("aphids", held[0].into(), now)?, now);
        Ok(events)
    }
}
