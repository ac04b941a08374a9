//! Checks twins against their papers, and agents against their twins.

pub mod bias;
pub mod ladder;
pub mod measure;

use crate::{
    analysis::moments::Moments,
    error::{Error, Result},
    scenario::{Override, Scenario, source::Source},
};
use ladder::{Climb, Expectation, Ladder, Slack};
use serde::Serialize;
use std::collections::BTreeSet;

/// Standard errors allowed. A correct model fails one such check in 16,000.
pub const Z: f64 = 4.0;
const RUNS_OF_A_CASE: u64 = 48;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    /// Ours matches the corrected value, and the source prints another.
    Misprint,
    /// A gap that belongs to the model, and is within its stated bound.
    Finding,
    /// A ladder too noisy to show that its error falls. It does not pass.
    Unclear,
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
    /// Where the source gives a rough figure or a bound, the values that are taken to match it.
    pub range: Option<[f64; 2]>,
    pub ours: f64,
    pub tolerance: f64,
    pub verdict: Verdict,
}

/// A built-in scenario, with changes as for `--set`, whose agents' means should be its twin's.
pub struct Case<'a> {
    pub scenario: &'static str,
    pub changes: &'a [&'a str],
    /// High enough that the bias of whole individuals is lost in the sampling error.
    pub scale: f64,
    pub slack: Slack,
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
    /// The keys among those that some ladder had.
    #[serde(skip)]
    pub perturbed: BTreeSet<String>,
}

impl Verification {
    pub fn failures(&self) -> usize {
        let verdicts = self
            .checks
            .iter()
            .map(|check| check.verdict)
            .chain(self.ladders.iter().map(|climb| climb.verdict));
        verdicts.filter(|verdict| matches!(verdict, Verdict::Fail | Verdict::Unclear)).count()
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
            range: None,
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

    /// For a source that gives a rough figure or a bound.
    pub fn roughly(
        &mut self,
        source: &'static str,
        quantity: &str,
        published: f64,
        ours: f64,
        [low, high]: [f64; 2],
    ) {
        self.checks.push(Check {
            model: self.model,
            source,
            quantity: quantity.to_owned(),
            published,
            corrected: None,
            range: Some([low, high]),
            ours,
            tolerance: (high - published).max(published - low),
            verdict: if (low..=high).contains(&ours) { Verdict::Pass } else { Verdict::Fail },
        });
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
        // A key of a table that the scenario lacks would bring in the whole table, and not a slip.
        let scenario = Scenario::new(source, changes)?;
        let mut perturbations = self.perturbations.clone();
        perturbations.retain(|change| scenario.value(&change.key).is_some());
        self.perturbed.extend(perturbations.iter().map(|change| change.key.clone()));
        self.ladders.push(ladder.climb(source, changes, &perturbations)?);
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

    /// Tests a case's signed means, as a ladder of one rung.
    pub fn means(&mut self, case: &Case<'_>) -> Result<()> {
        let ladder = Ladder::of_scales(&[(case.scale, RUNS_OF_A_CASE)], Expectation::Unbiased);
        self.climb_built_in(case.scenario, case.changes, &Ladder { slack: case.slack, ..ladder })
            .map(drop)
    }

    /// Fails if some perturbation changed nothing, as its checks would then pass for no reason.
    pub fn require_perturbed(&self) -> Result<()> {
        let unused = self.perturbations.iter().find(|change| !self.perturbed.contains(&change.key));
        unused.map_or(Ok(()), |change| {
            Err(Error::input(format!(
                "--perturb names `{}`, which no ladder's scenario has",
                change.key
            ))
            .mend("check its spelling; `coccinella new` writes out a scenario's keys"))
        })
    }

    /// Climbs the ladder that suits a user's scenario.
    pub fn scenario(&mut self, source: &Source, changes: &[Override]) -> Result<()> {
        let scenario = Scenario::new(source, changes)?;
        self.model = scenario.family.name;
        self.climb(source, changes, &(scenario.family.ladder)(&scenario)?).map(drop)
    }
}
