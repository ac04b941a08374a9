//! Checks twins against their papers, and agents against their twins.

pub mod ladder;

use crate::{
    analysis::moments::Moments,
    error::Result,
    scenario::{Override, Scenario, source::Source},
};
use ladder::{Climb, Ladder};
use serde::Serialize;

/// Standard errors allowed. A correct model fails one such check in 16,000.
pub const Z: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    /// Ours matches the corrected value, and the source prints another.
    Misprint,
    /// A gap that belongs to the model, and is within its stated bound.
    Finding,
    Fail,
}

#[derive(Debug, Serialize)]
pub struct Check {
    pub model: &'static str,
    pub source: &'static str,
    pub quantity: String,
    /// As the source gives it; for a finding, the value with no gap.
    pub published: f64,
    /// What a misprint should read.
    pub corrected: Option<f64>,
    pub ours: f64,
    pub tolerance: f64,
    pub verdict: Verdict,
}

#[derive(Default, Serialize)]
pub struct Verification {
    pub checks: Vec<Check>,
    pub ladders: Vec<Climb>,
    #[serde(skip)]
    pub model: &'static str,
    /// Changes for the agents on each ladder, and not for their twin.
    #[serde(skip)]
    pub perturbations: Vec<Override>,
}

impl Verification {
    pub fn failures(&self) -> usize {
        let verdicts = self
            .checks
            .iter()
            .map(|check| check.verdict)
            .chain(self.ladders.iter().map(|climb| climb.verdict));
        verdicts.filter(|&verdict| verdict == Verdict::Fail).count()
    }

    fn add(
        &mut self,
        (source, quantity): (&'static str, &str),
        [published, expected]: [f64; 2],
        [ours, tolerance]: [f64; 2],
        good: Verdict,
    ) {
        let verdict = if (ours - expected).abs() <= tolerance { good } else { Verdict::Fail };
        let corrected = (good == Verdict::Misprint).then_some(expected);
        self.checks.push(Check {
            model: self.model,
            source,
            quantity: quantity.to_owned(),
            published,
            corrected,
            ours,
            tolerance,
            verdict,
        });
    }

    pub fn value(
        &mut self,
        source: &'static str,
        quantity: &str,
        published: f64,
        ours: f64,
        tolerance: f64,
    ) {
        self.add((source, quantity), [published; 2], [ours, tolerance], Verdict::Pass);
    }

    /// A mean of our runs, against another's mean of about as many, given to the nearest `step`.
    pub fn mean(
        &mut self,
        source: &'static str,
        quantity: &str,
        published: f64,
        ours: Moments,
        step: f64,
    ) {
        let error = ours.error().unwrap_or(0.0) * std::f64::consts::SQRT_2;
        self.value(
            source,
            quantity,
            published,
            ours.mean().unwrap_or(f64::NAN),
            Z * error + step / 2.0,
        );
    }

    /// `printed` is followed by what it should read.
    pub fn misprint(
        &mut self,
        source: &'static str,
        quantity: &str,
        printed: [f64; 2],
        ours: f64,
        tolerance: f64,
    ) {
        self.add((source, quantity), printed, [ours, tolerance], Verdict::Misprint);
    }

    /// A gap between agents and an approximate twin, which should stay within `bound`.
    pub fn finding(&mut self, quantity: &str, gap: f64, bound: f64) {
        self.add(("agents against twin", quantity), [0.0; 2], [gap, bound], Verdict::Finding);
    }

    pub fn climb(
        &mut self,
        source: &Source,
        changes: &[Override],
        ladder: &Ladder,
    ) -> Result<&Climb> {
        self.ladders.push(ladder.climb(source, changes, &self.perturbations)?);
        Ok(&self.ladders[self.ladders.len() - 1])
    }

    /// Climbs a built-in scenario, with changes written as for `--set`.
    pub fn climb_built_in(
        &mut self,
        name: &str,
        changes: &[&str],
        ladder: &Ladder,
    ) -> Result<&Climb> {
        self.climb(
            &crate::scenario::source::built_in(name)?.into(),
            &Override::all(changes)?,
            ladder,
        )
    }

    /// Climbs the ladder that suits a user's scenario.
    pub fn scenario(&mut self, source: &Source, changes: &[Override]) -> Result<()> {
        let scenario = Scenario::new(source, changes)?;
        self.model = scenario.family.name;
        self.climb(source, changes, &(scenario.family.ladder)(&scenario)?).map(drop)
    }
}
