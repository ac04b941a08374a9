//! One step of the fast engine: a band for the colony and for the nest, and what is sure and what is
//! doubtful within them. `engine::stretch` explains the method.
//!
//! Each hazard rises or falls steadily with each count and with h, so its bounds lie at corners of
//! the bands. A step ends with its first doubtful candidate, and that is drawn first. So no sure
//! event is drawn in vain.

use super::super::{ANTS, APHIDS, LADYBUGS, Patch, events::Change};
use crate::{
    engine::{
        random::{Draw, Stream, kind_at},
        stretch::{Bounds, Stretch, Tally},
    },
    error::Result,
};
use bevy_ecs::prelude::*;

/// Any band is exact. A wide one lasts long, but leaves much in doubt; it is best when a step is
/// expected to hold this many times the root of the population's size, in births and deaths.
const WIDTH: f64 = 1.0;
const LONGEST: f64 = 1.0;

pub const CHANGES: [Change; 5] = [
    Change::Birth(APHIDS),
    Change::Death(APHIDS),
    Change::Birth(ANTS),
    Change::Death(ANTS),
    Change::Death(LADYBUGS),
];

#[derive(Resource, Clone, Copy, Default)]
pub struct Step {
    pub end: f64,
    /// Of the colony and of the nest.
    pub stretches: [Stretch; 2],
    /// For each of the [`CHANGES`].
    pub bounds: [Bounds; 5],
    /// Whether it ends with a doubtful candidate.
    pub has_candidate: bool,
}

impl Patch {
    /// Of each of the [`CHANGES`], per day, from the list of events.
    #[inline(always)]
    pub fn hazards(&self, counts: [u32; 3], lived: f64) -> [f64; 5] {
        let terms = self.keys.terms(&self.state(counts, lived));
        let deaths =
            |population: usize| -> f64 { terms.losses[population] * f64::from(counts[population]) };
        [
            terms.gains[APHIDS] * self.scale,
            deaths(APHIDS),
            terms.gains[ANTS] * self.scale,
            deaths(ANTS),
            deaths(LADYBUGS),
        ]
    }

    /// For the next `span` of days, while births and deaths stay within their `rooms`.
    #[inline(always)]
    pub fn bounds(&self, counts: [u32; 3], lived: f64, rooms: [u32; 4], span: f64) -> [Bounds; 5] {
        let [aphids, ants, ladybugs] = counts;
        let (low, high) = (
            [aphids - rooms[1], ants - rooms[3], ladybugs],
            [aphids + rooms[0], ants + rooms[2], ladybugs],
        );
        let least = self.hazards(low, lived);
        let most = self.hazards(high, lived + f64::from(high[APHIDS]) * span);
        // Ladybugs die fastest among few aphids and many ants. They are entities, so none is only counted.
        let ladybug_deaths = self.hazards([low[APHIDS], high[ANTS], ladybugs], lived)[4];
        std::array::from_fn(|change| match rooms.get(change) {
            Some(0) => Bounds { least: 0.0, most: most[change] },
            Some(_) => Bounds { least: least[change], most: most[change].max(least[change]) },
            None => Bounds { least: 0.0, most: ladybug_deaths },
        })
    }
}

impl Step {
    #[inline(always)]
    pub fn begin(
        patch: &Patch,
        counts: [u32; 3],
        lived: f64,
        now: f64,
        stream: &mut Stream,
    ) -> Result<Self> {
        let (hazards, aphids) = (patch.hazards(counts, lived), f64::from(counts[APHIDS]));
        // In a step, the rise of h should bring under one more death.
        let mut pace =
            (aphids * (patch.keys.aphids.crowding * patch.unit).sqrt()).max(1.0 / LONGEST);
        for population in [APHIDS, ANTS] {
            let turnover = hazards[2 * population] + hazards[2 * population + 1];
            pace = pace.max(turnover / (WIDTH * (f64::from(counts[population]) + 1.0).sqrt()));
        }
        let span = 1.0 / pace;
        let rooms: [u32; 4] = std::array::from_fn(|change| {
            let expected = hazards[change] * span;
            // A population's last death is always played, so its time is known.
            ((expected + 1.5 * expected.sqrt() + 1.0) as u32).min(counts[change / 2] / 2)
        });
        let bounds = patch.bounds(counts, lived, rooms, span);
        patch.limits.check_rate(bounds.iter().map(|bounds| bounds.most).sum(), now)?;
        let wait =
            stream.exponential() / bounds.iter().map(|bounds| bounds.doubt()).sum::<f64>().abs();
        let length = wait.min(span);
        let mut tally = |change: usize| -> Tally {
            Tally::within(length, rooms[change], bounds[change].least, now, stream)
        };
        let stretches = [
            Stretch { births: tally(0), deaths: tally(1) },
            Stretch { births: tally(2), deaths: tally(3) },
        ];
        let filled = stretches[APHIDS].end().min(stretches[ANTS].end());
        Ok(Self {
            end: filled.min(now + length),
            stretches,
            bounds,
            has_candidate: wait < span && filled == f64::INFINITY,
        })
    }

    /// What its doubtful candidate turns out to be, given the true hazards.
    #[inline(always)]
    pub fn resolve(&self, hazards: [f64; 5], stream: &mut Stream) -> Option<Change> {
        let doubts: [(usize, f64); 5] =
            std::array::from_fn(|change| (change, self.bounds[change].doubt()));
        let (change, mark) =
            kind_at(&doubts, stream.uniform() * doubts.iter().map(|doubt| doubt.1).sum::<f64>())?;
        (self.bounds[change].least + mark < hazards[change]).then_some(CHANGES[change])
    }
}
