//! `run.method = "leap"`: large colonies advance many births and deaths at a time.
//!
//! A leap draws Poisson numbers of both, at the rates of its expected midpoint (Gillespie 2001). It
//! is short enough that all changes add up to no more than `run.tolerance` of any leaping colony. The
//! draw is made as the leap starts, so a sample within it is interpolated and changes nothing.
//! Meanwhile the colony is held at its midpoint, for everything else, which stays exact. Where
//! other animals could upset the colony's rates within a leap, its model plays it exactly.

use super::{
    limits::Limits,
    random::{Draw, Stream, Streams},
};
use crate::error::Result;
use bevy_ecs::prelude::*;

/// Smaller colonies are always exact, and so are extinctions.
const SMALLEST: u32 = 500;
/// In days, for each unit of tolerance. It bounds how stale the other animals' numbers can be.
const LONGEST: f64 = 5.0;

/// A colony's changes, per day.
#[derive(Clone, Copy)]
pub struct Flows {
    pub births: f64,
    pub deaths: f64,
}

#[derive(Resource)]
pub struct Leaps {
    /// None for the exact method.
    tolerance: Option<f64>,
    stream: Stream,
    start: f64,
    pub end: f64,
    /// For each colony that is leaping, its whole change.
    changes: Vec<Option<i64>>,
}

impl Leaps {
    pub fn new(tolerance: Option<f64>, colonies: usize, streams: &Streams) -> Self {
        let (end, colonies) =
            if tolerance.is_some() { (0.0, colonies) } else { (f64::INFINITY, 0) };
        Self {
            tolerance,
            stream: streams.named("leaps"),
            start: 0.0,
            end,
            changes: vec![None; colonies],
        }
    }

    #[inline(always)]
    pub fn is_leaping(&self, colony: usize) -> bool {
        self.changes.get(colony).is_some_and(Option::is_some)
    }

    /// The size at `time` of a colony that is held at `held`.
    pub fn size_at(&self, colony: usize, held: u32, time: f64) -> u32 {
        let Some(&Some(change)) = self.changes.get(colony) else { return held };
        let share = ((time - self.start) / (self.end - self.start)).clamp(0.0, 1.0);
        (i64::from(held) - change / 2 + (change as f64 * share).round() as i64)
            .clamp(0, u32::MAX.into()) as u32
    }

    /// Starts the next leap, to end by `latest`. It turns each colony's size into the one to hold,
    /// and gives the number of births and deaths.
    ///
    /// `flows` takes a colony, a size and the time into the leap. Unless `is_steady`, other animals
    /// would change those flows too fast, and the colonies are played exactly for a while.
    pub fn take_off(
        &mut self,
        sizes: &mut [u32],
        (latest, limits): (f64, &Limits),
        is_steady: bool,
        flows: impl Fn(usize, f64, f64) -> Flows,
    ) -> Result<u64> {
        let at_start = |(colony, &size): (usize, &u32)| -> Option<Flows> {
            (is_steady && size >= SMALLEST).then(|| flows(colony, size.into(), 0.0))
        };
        let starts: Vec<Option<Flows>> = sizes.iter().enumerate().map(at_start).collect();
        let turnovers = starts.iter().zip(&*sizes).filter_map(|(flows, &size)| {
            flows.map(|flows| (flows.births + flows.deaths) / f64::from(size))
        });
        let span = self.tolerance.unwrap_or(0.0) / turnovers.fold(1.0 / LONGEST, f64::max);
        // A leap costs about as much as a thousand events do.
        limits.check_rate(1e3 / span, self.end)?;
        (self.start, self.end) = (self.end, (self.end + span).min(latest));
        let (span, mut events) = (self.end - self.start, 0);
        for (colony, (size, start)) in sizes.iter_mut().zip(starts).enumerate() {
            self.changes[colony] = start.map(|Flows { births, deaths }| {
                let middle = f64::from(*size) + (births - deaths) * span / 2.0;
                let Flows { births, deaths } = flows(colony, middle, span / 2.0);
                let [births, deaths] = [births, deaths]
                    .map(|rate| self.stream.poisson(rate * span).min((*size).into()));
                let change = births as i64 - deaths as i64;
                (*size, events) =
                    (size.saturating_add_signed((change / 2) as i32), events + births + deaths);
                change
            });
        }
        Ok(events)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{limits, properties};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(64))]
        #[test]
        fn a_leap_starts_where_the_colony_was_and_takes_a_small_share_of_it(
            size in 0..100_000u32, births in 0.0..50.0, deaths in 0.0..1e4, tolerance in 0.001..0.2,
        ) {
            let (mut leaps, mut held) = (Leaps::new(Some(tolerance), 1, &Streams::shared(1)), [size]);
            leaps.take_off(&mut held, (1.0, &limits()), true, |_, size, _| Flows { births: births * size, deaths: deaths * size }).unwrap();
            prop_assert_eq!(leaps.size_at(0, held[0], 0.0), size);
            prop_assert_eq!(leaps.is_leaping(0), size >= SMALLEST);
            let (change, most) = (leaps.size_at(0, held[0], leaps.end).abs_diff(size), tolerance * f64::from(size));
            prop_assert!(f64::from(change) <= most + 6.0 * most.sqrt());
        }
    }
}
