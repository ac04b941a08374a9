//! Holds the fast engine to the plain one. Both are exact, so at any scale their runs have one
//! distribution.

use super::Verification;
use crate::{
    analysis::moments::Moments,
    engine::model::{Census, Side},
    ensemble::sampler::{Sampler, histories},
    error::Result,
    scenario::{Override, Scenario, source::Source},
};

/// Standard errors allowed. Two equal engines fail one comparison in 500,000, and `verify` makes
/// some hundreds.
const Z: f64 = 4.75;
/// Comparisons are made at this many times, of which the last is the end.
const TIMES: f64 = 3.0;
/// What the plain engine may play for a user's scenario: about a minute.
const EVENT_BUDGET: f64 = 2e8;
const RUNS: [u64; 2] = [50, 2000];

/// A built-in scenario, with changes as for `--set`, in which some mechanisms are strong.
pub struct Setting {
    pub name: &'static str,
    pub scenario: &'static str,
    pub changes: &'static [&'static str],
    pub runs: u64,
}

/// A difference in the means of two samples.
struct Difference {
    plain: f64,
    fast: f64,
    allowed: f64,
}

impl Difference {
    /// The error is that of all the runs pooled, as they may be if the engines are equal. So a rare
    /// large value on one side cannot raise an alarm.
    fn new([plain, fast]: &[Vec<f64>; 2]) -> Self {
        let mean = |values: &[f64]| -> f64 { values.iter().sum::<f64>() / values.len() as f64 };
        let pooled: Moments = plain.iter().chain(fast).copied().collect();
        let (plain, fast) = (mean(plain), mean(fast));
        Self { plain, fast, allowed: Z * 2.0 * pooled.error().unwrap_or(0.0) + 1e-12 * plain.abs() }
    }

    fn excess(&self) -> f64 {
        if self.plain == self.fast { 0.0 } else { (self.fast - self.plain).abs() / self.allowed }
    }
}

fn squared_deviations(values: &[f64]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).collect()
}

/// For each population: its total, and a sum that shows how it is spread over the sites.
fn measure(census: &Census) -> Vec<[f64; 2]> {
    let spread = |sizes: &Vec<f64>| -> f64 { sizes.iter().map(|size| size * size).sum() };
    census.totals.iter().zip(&census.sites).map(|(&total, sizes)| [total, spread(sizes)]).collect()
}

impl Verification {
    pub fn engines(&mut self, setting: &Setting) -> Result<()> {
        let source = Source::built_in(self.families, setting.scenario)?;
        self.compare_engines(setting.name, &source, &Override::all(setting.changes)?, setting.runs)
    }

    /// For a user's scenario, with as many runs as are quick. Gives the reason if that is too few.
    pub fn engines_of(&mut self, source: &Source, changes: &[Override]) -> Result<Option<String>> {
        let fast =
            Scenario::new(source, &[changes, &[Override::new("run.method", "exact")]].concat())?;
        if fast.is_direct || !fast.first.populations_that_are(true).is_empty() {
            return Ok(None);
        }
        let mut trial = Sampler::start(&fast.first, Side::Agents, 0)?;
        trial.sample(fast.first.settings.run.duration)?;
        let runs = ((EVENT_BUDGET / trial.events() as f64) as u64).min(RUNS[1]);
        if runs < RUNS[0] {
            return Ok(Some(format!(
                "the two engines are not compared, as {} runs of the plain one would take long; a shorter `run.duration` would allow it",
                RUNS[0]
            )));
        }
        self.compare_engines(&source.name, source, changes, runs).map(|()| None)
    }

    fn compare_engines(
        &mut self,
        name: &str,
        source: &Source,
        changes: &[Override],
        runs: u64,
    ) -> Result<()> {
        let usual = Scenario::new(source, changes)?;
        let (run, shape) = (&usual.first.settings.run, usual.first.model.shape());
        let perturbations = self.perturbations_of(&usual);
        let play = |method: &str, more: &[Override]| -> Result<Vec<Vec<Vec<[f64; 2]>>>> {
            let every = (run.duration / TIMES).max(1e-9);
            let keys = format!("{{method='{method}',replicates={runs},sample_every={every:e}}}");
            let scenario =
                Scenario::new(source, &[changes, &[Override::new("run", &keys)], more].concat())?;
            histories(&scenario.first, Side::Agents, measure)
        };
        let engines = [play("direct", &[])?, play("exact", &perturbations)?];
        for (index, population) in shape.populations.iter().enumerate() {
            let statistics = [("mean", 0), ("variance", 0), ("mean sum of squares over sites", 1)];
            for (statistic, part) in
                statistics.into_iter().filter(|&(_, part)| part == 0 || shape.sites > 1)
            {
                let at = |sample: usize| -> (usize, Difference) {
                    let values = engines.each_ref().map(|runs| {
                        let values: Vec<f64> =
                            runs.iter().map(|run| run[sample][index][part]).collect();
                        if statistic == "variance" { squared_deviations(&values) } else { values }
                    });
                    (sample, Difference::new(&values))
                };
                let samples = (1..engines[0][0].len().min(engines[1][0].len())).map(at);
                let worst = samples.max_by(|a, b| a.1.excess().total_cmp(&b.1.excess()));
                // What never varies in either engine is no test.
                if let Some((sample, worst)) = worst.filter(|(_, worst)| worst.excess() > 0.0) {
                    let what = format!(
                        "{name}, {runs} runs: {statistic} of {}, {sample}/{TIMES} through",
                        population.name
                    );
                    self.value("plain engine", &what, worst.plain, worst.fast, worst.allowed);
                }
            }
        }
        Ok(())
    }
}
