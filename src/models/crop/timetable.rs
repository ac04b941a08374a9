//! When each quip ends and each disturbance falls, in calendar time.

use super::Keys;
use crate::{
    biology::degree_days::{HalfDay, Warmth},
    error::{Error, Result},
    scenario::climate::Climate,
    scenario::family::Context,
    text::grouped,
};

const MOST_QUIPS: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// With its mean temperature, weighted by degree-days.
    Quip {
        temperature: f64,
    },
    Disturbance {
        survival: f64,
    },
}

/// Steps by the day on which they take effect. A quip does so as it ends.
pub struct Timetable(Vec<(f64, Step)>);

impl Timetable {
    pub fn new(keys: &Keys, climate: &Climate, context: &mut Context<'_>) -> Result<Self> {
        let (base, quip, duration) =
            (keys.development.base, keys.development.quip, context.settings.run.duration);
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
                steps.push((
                    (index as f64 + end) / 2.0,
                    Step::Quip { temperature: base + so_far.mean_excess() },
                ));
                (start, so_far) = (end, Warmth::default());
            }
            so_far += half.warmth(base, start, 1.0);
        }
        for disturbance in &keys.disturbance {
            if disturbance.day > duration {
                context.notices.push(format!(
                    "the disturbance on day {} is after the run ends",
                    disturbance.day
                ));
            }
            steps.push((disturbance.day, Step::Disturbance { survival: disturbance.survival }));
        }
        steps.retain(|&(day, _)| day <= duration);
        // The sort is stable, so a quip comes before a disturbance at the same instant.
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self(steps))
    }

    /// The day on which each ends, and its temperature.
    pub fn quips(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0.iter().filter_map(|&(day, step)| match step {
            Step::Quip { temperature } => Some([day, temperature]),
            Step::Disturbance { .. } => None,
        })
    }
}

/// How far a run has come through the timetable.
#[derive(Default)]
pub struct Progress {
    steps: usize,
    pub time: f64,
    pub quips: u64,
    /// Of the latest quip.
    pub temperature: Option<f64>,
}

impl Progress {
    /// Moves to the next step, or else to `until`.
    pub fn next(&mut self, timetable: &Timetable, until: f64) -> Option<Step> {
        self.time = until;
        let &(day, step) = timetable.0.get(self.steps).filter(|(day, _)| *day <= until)?;
        (self.steps, self.time) = (self.steps + 1, day);
        if let Step::Quip { temperature } = step {
            (self.quips, self.temperature) = (self.quips + 1, Some(temperature));
        }
        Some(step)
    }
}
