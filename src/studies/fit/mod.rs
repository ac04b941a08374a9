//! Searches bounded keys for values that meet a scenario's targets.

mod evolution;
pub mod objective;

use crate::{
    engine::{
        model::Side,
        random::Streams,
        table::{Cell, Column, TableSpec},
    },
    ensemble::Progress,
    error::{Error, Result},
    output::{
        folder::{Access, BEST, Folder},
        manifest::Manifest,
        part::PartFile,
        read::Cursor,
        receipt::Receipt,
        rows::Rows,
        staged::Staged,
    },
    scenario::{Override, Scenario, fit::Fit, span::Span},
};
use evolution::Evolution;
use objective::{Objective, Score};
use rayon::prelude::*;
use std::path::Path;
use toml::Value;

const TRACE: &str = "trace";

pub struct Search<'a> {
    scenario: &'a Scenario,
    pub fit: &'a Fit,
    pub objective: Objective<'a>,
    spans: Vec<Span>,
    shortcuts: Vec<Override>,
}

pub struct Winner {
    pub values: Vec<Override>,
    /// As the search saw it, and on fresh runs without its shortcuts.
    pub searched: Score,
    pub checked: Score,
    /// Generations that an earlier command had finished.
    pub reused: u64,
    pub notices: Vec<String>,
}

impl<'a> Search<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self> {
        Self::check(scenario).map_err(|error| scenario.locate(error))
    }

    fn check(scenario: &'a Scenario) -> Result<Self> {
        let fit = (scenario.first.settings.fit.as_ref()).ok_or_else(|| {
            Error::key("fit", "is missing")
                .mend("add a [fit] table; `coccinella new coffee-fit` writes an example")
        })?;
        if !scenario.treatments.is_empty() {
            return Err(Error::key("treatments", "cannot be fitted")
                .mend("remove them, and every action will apply"));
        } else if scenario.points() > 1 {
            return Err(Error::key("sweep", "cannot be fitted")
                .mend("remove it, or give its keys one value each with --set"));
        }
        let mut spans = Vec::new();
        for (index, bounded) in fit.keys.iter().enumerate() {
            let place = format!("fit.keys.{index}");
            if fit.keys[..index].iter().any(|earlier| earlier.key == bounded.key) {
                return Err(Error::key(&place, format!("repeats `{}`", bounded.key))
                    .mend("list each key once"));
            }
            spans.push(Span::new(
                &place,
                [&bounded.from.into(), &bounded.to.into()],
                bounded.log,
                scenario.variable(&bounded.key, &place)?,
            )?);
        }
        let shortcuts = objective::changes("fit.shortcuts", &fit.shortcuts)?;
        scenario.derive(&shortcuts).map_err(|error| error.at_key("fit.shortcuts"))?;
        let search =
            Self { scenario, fit, objective: Objective::new(scenario, fit)?, spans, shortcuts };
        let values = search.values(&vec![0.5; fit.keys.len()]);
        if let Some(key) =
            fit.order.as_flattened().iter().find(|key| search.number(key, &values).is_none())
        {
            return Err(Error::key(
                "fit.order",
                format!("names `{key}`, which is no number in the scenario"),
            )
            .mend("check its spelling"));
        }
        Ok(search)
    }

    fn values(&self, trial: &[f64]) -> Vec<Override> {
        let spans = self.fit.keys.iter().zip(&self.spans);
        spans
            .zip(trial)
            .map(|((bounded, span), &share)| Override::of(&bounded.key, span.at(share)))
            .collect()
    }

    fn number(&self, key: &str, values: &[Override]) -> Option<f64> {
        let value: &Value = values
            .iter()
            .find(|value| value.key == key)
            .map(|value| &value.value)
            .or(self.scenario.value(key))?;
        value.as_float().or(value.as_integer().map(|whole| whole as f64))
    }

    fn is_in_order(&self, trial: &[f64]) -> bool {
        let values = self.values(trial);
        self.fit
            .order
            .iter()
            .all(|[low, high]| self.number(low, &values) <= self.number(high, &values))
    }

    /// Every trial has the same random streams, so that noise does not pass for progress.
    fn score(&self, trial: &[f64]) -> Result<Score> {
        self.objective
            .score(&[&self.shortcuts[..], &self.values(trial)].concat(), 0..self.fit.replicates)
    }

    pub fn run(&self, path: &Path, force: bool, progress: &dyn Progress) -> Result<Winner> {
        let (fit, seed) = (self.fit, self.scenario.first.settings.run.seed);
        let mut evolution =
            Evolution::new(fit.keys.len(), fit.population, Streams::shared(seed).named("fit"));
        let out_of_order = || -> Error {
            self.scenario.locate(
                Error::key("fit.order", "leaves next to no room within the bounds")
                    .mend("widen the bounds"),
            )
        };
        let mut trials =
            evolution.propose(|trial| self.is_in_order(trial)).ok_or_else(out_of_order)?;
        let manifest = Manifest::of_fit(self.scenario, TRACE, fit.generations);
        let mut folder =
            Folder::claim(path, self.scenario, manifest, Access { force, ..Access::default() })?;
        let mut reused = 0;
        for generation in 0..fit.generations {
            let losses = match Receipt::verified(
                path,
                &folder.manifest.identity,
                Side::Agents,
                generation,
            ) {
                Some(_) => recall(path, generation).inspect(|_| reused += 1)?,
                None => self.try_all(&trials, &folder, generation)?,
            };
            evolution.select(trials.into_iter().zip(losses));
            trials = evolution.propose(|trial| self.is_in_order(trial)).ok_or_else(out_of_order)?;
            progress.advance(1.0);
        }
        let (best, _) = evolution.best().ok_or_else(out_of_order)?;
        // If every trial failed, this says why.
        let (searched, values) = (self.score(best)?, self.values(best));
        let best = Staged::holding(path, BEST, self.scenario.fitted_toml(&values)?.as_bytes())?;
        folder.manifest.complete = true;
        folder.commit(vec![best])?;
        let checked =
            self.objective.score(&values, fit.replicates..fit.replicates + fit.check_replicates)?;
        Ok(Winner { values, searched, checked, reused, notices: folder.notices })
    }

    /// Scores a generation and adds it to the trace. A trial that fails has no loss.
    fn try_all(&self, trials: &[Vec<f64>], folder: &Folder, generation: u64) -> Result<Vec<f64>> {
        let scores: Vec<Option<Score>> =
            trials.par_iter().with_max_len(1).map(|trial| self.score(trial).ok()).collect();
        let mut columns =
            vec![Column::int("generation"), Column::int("trial"), Column::float("loss", "no unit")];
        columns.extend(
            self.fit
                .keys
                .iter()
                .zip(&self.spans)
                .map(|(bounded, span)| Column::of_key(&bounded.key, &span.at(0.0))),
        );
        columns.extend(
            (0..self.fit.targets.len())
                .map(|target| Column::float(&format!("target_{target}"), "as the target")),
        );
        let spec = TableSpec { name: TRACE, columns };
        let mut rows = Rows::new(&spec, PartFile::create(&folder.path, &spec, generation)?);
        for (index, (trial, score)) in trials.iter().zip(&scores).enumerate() {
            let (values, score) = (self.values(trial), score.as_ref());
            let outcomes = (0..self.fit.targets.len())
                .map(|target| score.map(|s| s.outcomes[target]).filter(|o| o.is_finite()).into());
            let start = [generation.into(), index.into(), score.map(|score| score.loss).into()];
            rows.push(
                start
                    .into_iter()
                    .chain(values.iter().map(|value| Cell::from(&value.value)))
                    .chain(outcomes),
            );
        }
        Receipt::publish(
            &folder.path,
            &folder.manifest.identity,
            (Side::Agents, generation),
            vec![rows.finish()?.close()?],
            Vec::new(),
        )?;
        Ok(scores
            .iter()
            .map(|score| score.as_ref().map_or(f64::INFINITY, |score| score.loss))
            .collect())
    }
}

fn recall(path: &Path, generation: u64) -> Result<Vec<f64>> {
    let (mut trace, mut losses) = (Cursor::of_part(path, TRACE, generation, &["loss"]), Vec::new());
    while let Some(row) = trace.next_if(|_| true)? {
        losses.push(if row[0].is_nan() { f64::INFINITY } else { row[0] });
    }
    Ok(losses)
}
