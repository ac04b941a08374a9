//! The event calendar: exact continuous time, by thinning (Lewis & Shedler 1979).
//!
//! Candidate events come as a Poisson process whose rate bounds the sum of all hazards. Each has a
//! mark, uniform below that rate, which says whose it is; a behaviour then accepts it with chance
//! hazard / bound. No individual needs an entry in a queue.
//!
//! The rate is held for a page of candidates. Their order is all that most behaviours need, so
//! only the page's length in time is drawn, from a gamma distribution. Times within the page are
//! worked out when something asks, from a stream of the page's own, so asking changes nothing.
//!
//! Events happen one at a time, so they cannot tie. An event at the very time of a sample comes
//! before the sample.

use super::{
    limits::Limits,
    random::{Draw, Stream, Streams},
};
use crate::error::Result;
use bevy_ecs::prelude::*;
use rand::{Rng, RngExt};
use rand_distr::Gamma;

pub const PAGE: usize = 512;

#[derive(Resource)]
pub struct Calendar {
    marks: Stream,
    pages: Stream,
    limits: Limits,
    start: f64,
    end: f64,
    /// Candidates handed out; those due before the time asked for; and those on the page.
    taken: usize,
    due: usize,
    length: usize,
    /// Whether the page ends by the time asked for.
    passed: bool,
    time_seed: u128,
    /// Empty until something asks.
    times: Vec<f64>,
}

impl Calendar {
    pub fn new(streams: &Streams, limits: Limits) -> Self {
        Self {
            marks: streams.named("marks"),
            pages: streams.named("pages"),
            limits,
            start: 0.0,
            end: 0.0,
            taken: 0,
            due: 0,
            length: 0,
            passed: true,
            time_seed: 0,
            times: Vec::new(),
        }
    }

    /// Whether the model must set its bounds afresh and call [`Self::turn_page`].
    pub fn is_spent(&self) -> bool {
        self.taken == self.length && self.passed
    }

    pub fn turn_page(&mut self, rate: f64) -> Result<()> {
        self.limits.check_rate(rate, self.end)?;
        let span = Gamma::new(PAGE as f64, 1.0).map_or(f64::NAN, |gamma| self.pages.sample(gamma));
        // `abs` turns a rate of −0 into an endless page, not a negative one.
        (self.start, self.end) = (self.end, self.end + span / rate.abs());
        (self.taken, self.due, self.length) = (0, 0, PAGE);
        self.time_seed = self.pages.random();
        self.times.clear();
        Ok(())
    }

    /// When the page began, or once it is spent, when the next will. This costs nothing.
    pub fn page_time(&self) -> f64 {
        if self.is_spent() { self.end } else { self.start }
    }

    /// Ends a new page by `horizon`, for bounds that hold no longer than that.
    pub fn hold_until(&mut self, horizon: f64) {
        if horizon < self.end {
            self.length = self.times().partition_point(|&time| time <= horizon);
            self.end = horizon;
        }
    }

    /// Lets [`Self::next`] hand out the page's candidates up to `until`.
    pub fn open_until(&mut self, until: f64) {
        self.passed = self.end <= until;
        self.due =
            if self.passed { self.length } else { self.times().partition_point(|&t| t <= until) };
    }

    /// The next candidate's random bits, which say whose it is.
    #[inline(always)]
    pub fn next(&mut self) -> Option<u64> {
        (self.taken < self.due).then(|| {
            self.taken += 1;
            self.marks.next_u64()
        })
    }

    /// Hands each candidate's time and bits to `settle`, until it gives `false`; then returns
    /// that candidate's bits. This is [`Self::next`] and [`Self::now`] in a tighter loop.
    #[inline(always)]
    pub fn play_while(&mut self, mut settle: impl FnMut(f64, u64) -> bool) -> Option<u64> {
        self.times();
        let (mut marks, mut unsettled) = (self.marks.clone(), None);
        let mut times = self.times[self.taken..self.due].iter();
        for &time in times.by_ref() {
            let bits = marks.next_u64();
            if !settle(time, bits) {
                unsettled = Some(bits);
                break;
            }
        }
        (self.marks, self.taken) = (marks, self.due - times.len());
        unsettled
    }

    /// The same for behaviours that need no times.
    #[inline(always)]
    pub fn play_in_order(&mut self, mut settle: impl FnMut(u64) -> bool) -> Option<u64> {
        let (mut marks, mut left) = (self.marks.clone(), self.taken..self.due);
        let unsettled = left.by_ref().map(|_| marks.next_u64()).find(|&bits| !settle(bits));
        (self.marks, self.taken) = (marks, self.due - left.len());
        unsettled
    }

    /// The bits of the page's remaining candidates, without taking them.
    pub fn preview(&self) -> impl Iterator<Item = u64> {
        let mut marks = self.marks.clone();
        (self.taken..self.length).map(move |_| marks.next_u64())
    }

    /// The time of the latest candidate.
    #[inline]
    pub fn now(&mut self) -> f64 {
        match self.taken {
            0 => self.start,
            taken => self.times()[taken - 1],
        }
    }

    /// Drops the rest of the page, because a bound no longer holds. A Poisson process has no
    /// memory, so nothing is lost.
    #[cold]
    pub fn cut(&mut self) {
        self.end = self.now();
        (self.due, self.length, self.passed) = (self.taken, self.taken, true);
    }

    #[inline]
    fn times(&mut self) -> &[f64] {
        if self.times.is_empty() {
            self.draw_times();
        }
        &self.times
    }

    /// Given their sum, exponential waits are proportional to fresh exponential draws.
    fn draw_times(&mut self) {
        let (mut stream, mut sum) = (Stream::new(self.time_seed), 0.0);
        self.times.extend((0..PAGE).map(|_| {
            sum += stream.exponential();
            sum
        }));
        let (start, end, stretch) = (self.start, self.end, (self.end - self.start) / sum);
        self.times.iter_mut().for_each(|time| *time = (start + *time * stretch).min(end));
        self.times[PAGE - 1] = end;
    }
}

/// The kind of event that `mark` falls on when the bounds are laid end to end, and how far into
/// it. List the commonest kinds first.
#[inline(always)]
pub fn kind_at<E: Copy, const N: usize>(bounds: &[(E, f64); N], mut mark: f64) -> Option<(E, f64)> {
    for &(kind, bound) in bounds {
        if mark < bound {
            return Some((kind, mark));
        }
        mark -= bound;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_frequencies, assert_moments, limits};

    /// Events of two kinds, at 3 and 1; with `cuts`, pages are ended early in both ways.
    fn history(stops: impl Iterator<Item = f64>, cuts: bool) -> Vec<(f64, usize)> {
        let mut calendar = Calendar::new(&Streams::shared(1), limits());
        let mut events = Vec::new();
        for until in stops {
            loop {
                if calendar.is_spent() {
                    let horizon = calendar.page_time() + if cuts { 0.7 } else { 1e9 };
                    calendar.turn_page(5.0).unwrap();
                    calendar.hold_until(horizon);
                }
                calendar.open_until(until);
                while let Some(bits) = calendar.next() {
                    let mark = bits as f64 / 2f64.powi(64) * 5.0;
                    if let Some((kind, _)) = kind_at(&[(0, 3.0), (1, 0.0), (2, 1.0)], mark) {
                        events.push((calendar.now(), kind));
                        assert!(calendar.now() <= until);
                        if cuts && kind == 2 {
                            calendar.cut();
                        }
                    }
                }
                if !calendar.is_spent() {
                    break;
                }
            }
        }
        events
    }

    #[test]
    fn waits_are_exponential_and_kinds_follow_their_hazards() {
        for cuts in [false, true] {
            let events = history([20_000.0].into_iter(), cuts);
            let waits: Vec<f64> = events.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
            assert_moments(&waits, 0.25, 0.0625);
            // Sums over more than a page show whether pages have the right spread of lengths.
            let sums: Vec<f64> = waits.chunks_exact(500).map(|chunk| chunk.iter().sum()).collect();
            assert_moments(&sums, 125.0, 31.25);
            let counts = [0, 1, 2].map(|kind| events.iter().filter(|e| e.1 == kind).count() as u64);
            assert_frequencies(&counts, &[3.0, 0.0, 1.0]);
        }
    }

    #[test]
    fn stopping_to_look_changes_nothing() {
        for cuts in [false, true] {
            let often = (1..=4000).map(|stop| f64::from(stop) / 8.0);
            assert_eq!(history([500.0].into_iter(), cuts), history(often, cuts));
        }
    }
}
