//! When each quip ends, in calendar time.

use super::Keys;
use crate::{
    biology::degree_days::{HalfDay, Warmth},
    error::{Error, Result},
    scenario::climate::Climate,
    text::grouped,
};

const MOST_QUIPS: u64 = 100_000;

/// For each quip: the day on which it ends and takes effect, and its mean temperature, weighted by degree-days.
pub struct Timetable(Vec<[f64; 2]>);

impl Timetable {
    pub fn new(keys: &Keys, climate: &Climate, duration: f64) -> Result<Self> {
        let (base, quip) = (keys.development.base, keys.development.quip);
        let all: f64 =
            HalfDay::between(&climate.extremes).map(|half| half.degree_days(base, None)).sum();
        if all / quip > MOST_QUIPS as f64 {
            return Err(Error::key(
                "development.quip",
                format!("gives over {} quips", grouped(MOST_QUIPS)),
            )
            .mend("lengthen it, or shorten `run.duration`"));
        }
        let (mut steps, mut so_far) = (Vec::new(), Warmth::default());
        for (index, half) in HalfDay::between(&climate.extremes).enumerate() {
            let mut start = 0.0;
            // The allowance lets a quip that fills a day exactly end on it, despite rounding.
            while so_far.degree_days + half.warmth(base, start, 1.0).degree_days
                >= quip * (1.0 - 1e-9)
            {
                let (mut short, mut end) = (start, 1.0);
                for _ in 0..50 {
                    let middle = (short + end) / 2.0;
                    let reached =
                        so_far.degree_days + half.warmth(base, start, middle).degree_days >= quip;
                    *(if reached { &mut end } else { &mut short }) = middle;
                }
                so_far += half.warmth(base, start, end);
                steps.push([(index as f64 + end) / 2.0, base + so_far.mean_excess()]);
                (start, so_far) = (end, Warmth::default());
            }
            so_far += half.warmth(base, start, 1.0);
        }
        steps.retain(|&[day, _]| day <= duration);
        Ok(Self(steps))
    }

    pub fn quips(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0.iter().copied()
    }
}

/// How far a run has come through the timetable.
#[derive(Default)]
pub struct Progress {
    pub time: f64,
    pub quips: u64,
    /// Of the latest quip.
    pub temperature: Option<f64>,
}

impl Progress {
    /// Moves to the end of the next quip, and gives its temperature; or else to `until`.
    pub fn next(&mut self, timetable: &Timetable, until: f64) -> Option<f64> {
        self.time = until;
        let &[day, temperature] =
            timetable.0.get(self.quips as usize).filter(|[day, _]| *day <= until)?;
        *self = Self { time: day, quips: self.quips + 1, temperature: Some(temperature) };
        Some(temperature)
    }
}
