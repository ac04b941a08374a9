//! The tables of an explanation.

use super::{Case, evidence::Evidence, noise::Approximated, share::Share, trust::Distance};
use crate::{
    analysis::{digest::MARGIN, interval::Intervals},
    engine::table::{Cell, Column, Kind, TableSpec},
    error::Result,
    output::{part::PartFile, rows::Rows, staged::Staged},
    scenario::Scenario,
};
use std::path::Path;

const ATTRIBUTION: usize = 0;
const SCALES: usize = 1;
const NOISE: usize = 2;
const BUDGET: usize = 3;
const BUDGET_BY_TIME: usize = 4;

/// In the order of the constants above. Those of the noise are only for a model that has it.
fn specs(scenario: &Scenario) -> Vec<TableSpec> {
    let size = |name: &str| -> Column { Column::float(name, "as the population") };
    let of_peak = |name: &str| -> Column { Column::float(name, "share of the twin's peak") };
    let of_gap = |name: &str| -> Column { Column::float(name, "share of the agents' gap") };
    let time = || -> Column { Column::float("time", scenario.first.model.shape().time_unit) };
    let scale = || -> Column { Column::float("scale", "individuals per unit of the twin") };
    let share = || -> Column { Column::float("share", "share of the variance") };
    let (text, flag) = (Column::text, |name: &str| -> Column { Column::new(name, Kind::Bool) });
    let table = |name: &'static str, columns: Vec<Column>| -> TableSpec {
        TableSpec { name, columns: [vec![Column::int("point")], columns].concat() }
    };
    let mut attribution = vec![
        text("case"),
        text("individuals"),
        scale(),
        time(),
        text("population"),
        Column::int("runs"),
    ];
    attribution.extend(["mean", "se", "twin", "gap"].map(size));
    attribution.extend(["share", "share_low", "share_high"].map(of_gap));
    let mut scales = vec![scale(), text("population"), Column::int("runs"), time()];
    scales.extend(["gap", "se", "single_run"].map(of_peak));
    scales.push(flag("within_margin"));
    let mut specs = vec![table("attribution", attribution), table("scales", scales)];
    if scenario.family.lists_events {
        specs.extend([
            table(
                "noise",
                vec![time(), text("population"), size("sd"), size("ensemble_sd"), flag("fails")],
            ),
            table("noise_budget", vec![text("population"), text("event"), share()]),
            table("noise_budget_by_time", vec![time(), text("population"), text("event"), share()]),
        ]);
    }
    specs
}

pub fn names(scenario: &Scenario) -> Vec<String> {
    specs(scenario).iter().map(|spec| spec.name.to_owned()).collect()
}

pub struct Tables {
    rows: Vec<Rows<PartFile>>,
    intervals: Intervals,
}

impl Tables {
    pub fn create(folder: &Path, scenario: &Scenario) -> Result<Self> {
        let open = |spec: &TableSpec| -> Result<Rows<PartFile>> { Rows::create(folder, spec) };
        let rows = specs(scenario).iter().map(open).collect::<Result<_>>()?;
        Ok(Self { rows, intervals: Intervals::default() })
    }

    pub fn add(&mut self, evidence: &Evidence<'_>) {
        self.attribute(evidence, None);
        // What is left at the largest scale is a twin's own error, if it has any.
        let is_approximate = evidence.caveat.is_some();
        for (index, measured) in evidence.measured.iter().enumerate() {
            let is_largest = index + 1 == evidence.measured.len();
            if !matches!(measured.case, Case::Scale(_)) || (is_approximate && is_largest) {
                self.attribute(evidence, Some(index));
            }
        }
        self.scales(evidence);
        if let Some(Ok(approximated)) = &evidence.noise {
            self.noise(evidence, approximated);
        }
    }

    /// The rows of one of the cases measured, or else of the twin.
    fn attribute(&mut self, evidence: &Evidence<'_>, case: Option<usize>) {
        let (scenario, measured) = (evidence.scenario, &evidence.measured[case.unwrap_or(0)]);
        let (name, individuals) = match case {
            Some(_) => (measured.case.name(), measured.case.individuals(scenario).join(",")),
            None => ("twin".to_owned(), "none".to_owned()),
        };
        let (scale, is_random) =
            (case.map(|_| measured.case.scale(scenario)), evidence.shape().random_twin);
        for (sample, &time) in evidence.times.iter().enumerate() {
            for (index, population) in evidence.shape().populations.iter().enumerate() {
                let [ours, agents] =
                    [measured, evidence.agents()].map(|m| m.tallies[index].samples[sample]);
                let share = Share::new(ours.gap, agents.gap, &mut self.intervals);
                let (sizes, share) = match case {
                    None => (ours.twin, share.and(Some(Share::exactly(0.0)))),
                    Some(0) => (ours.size.moments, share.and(Some(Share::exactly(1.0)))),
                    Some(_) => (ours.size.moments, share),
                };
                let runs = if case.is_none() && !is_random { 1 } else { sizes.count };
                let gap = sizes.mean().map(|mean| mean - ours.twin());
                let start: [Cell<'_>; 7] = [
                    evidence.number.into(),
                    name.as_str().into(),
                    individuals.as_str().into(),
                    scale.into(),
                    time.into(),
                    population.name.into(),
                    runs.into(),
                ];
                let numbers = [sizes.mean(), sizes.error(), ours.twin.mean(), gap];
                let shares = share.map_or([None; 3], |s| [s.value, s.low, s.high].map(Some));
                self.rows[ATTRIBUTION].push(
                    start.into_iter().chain(numbers.into_iter().chain(shares).map(Cell::from)),
                );
            }
        }
    }

    fn scales(&mut self, evidence: &Evidence<'_>) {
        for rung in evidence.ladder() {
            for (index, population) in evidence.shape().populations.iter().enumerate() {
                let Some(distance) = Distance::new(evidence, rung, index) else { continue };
                self.rows[SCALES].push([
                    evidence.number.into(),
                    rung.case.scale(evidence.scenario).into(),
                    population.name.into(),
                    rung.runs().into(),
                    distance.time.into(),
                    distance.widest.into(),
                    distance.error.into(),
                    distance.single_run.into(),
                    (distance.margin_needed < MARGIN).into(),
                ]);
            }
        }
    }

    fn noise(&mut self, evidence: &Evidence<'_>, Approximated { noise, fails }: &Approximated) {
        let point = Cell::from(evidence.number);
        for (sample, &time) in evidence.times.iter().enumerate() {
            for (index, population) in evidence.shape().populations.iter().enumerate() {
                let Some(budget) = noise.budgets[index].get(sample) else { continue };
                let (name, shares) = (Cell::from(population.name), budget.shares());
                let theirs = evidence.agents().tallies[index].samples[sample].size.moments.sd();
                self.rows[NOISE].push([
                    point,
                    time.into(),
                    name,
                    budget.sd().into(),
                    theirs.into(),
                    fails[index][sample].into(),
                ]);
                for (source, &event) in noise.sources.iter().enumerate() {
                    let share = Cell::from(shares.as_ref().map(|shares| shares[source]));
                    self.rows[BUDGET_BY_TIME].push([point, time.into(), name, event.into(), share]);
                    if sample + 1 == evidence.times.len() {
                        self.rows[BUDGET].push([point, name, event.into(), share]);
                    }
                }
            }
        }
    }

    /// Ready to publish.
    pub fn finish(self) -> Result<Vec<Staged>> {
        self.rows.into_iter().map(Rows::stage).collect()
    }
}
