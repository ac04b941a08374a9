//! The posterior of some keys, given counts: by Markov chains where the twin gives a likelihood, and
//! otherwise by simulating counts (approximate Bayesian computation, or ABC).

mod abc;
pub mod calibration;
mod conclusion;
mod convergence;
mod figures;
mod mcmc;
mod modes;
mod posterior;
mod predictive;
mod sampler;
mod simulation;
mod steps;
mod suitability;
mod summaries;

use super::estimation::{Problem, estimate::ESTIMATES, ranges::Unknown};
use crate::{
    ensemble::Progress,
    error::{Error, Result},
    output::{
        folder::{Access, Folder},
        manifest::Manifest,
        stages,
    },
    scenario::earlier::FIRST_WITH_THESE_RULES,
    text::grouped,
};
use posterior::Posterior;
use sampler::{Sampled, Sampler};
use std::path::Path;

/// Raise it with any change to a sampler, so that no folder mixes two.
const VERSION: u32 = 2;
/// Keys that change no stage of the work.
const BESIDE: [&str; 6] = [
    "infer.draws",
    "infer.generations",
    "fit.generations",
    "fit.population",
    "fit.replicates",
    "fit.check_replicates",
];
const MOST_COUNTS: usize = 20_000;
const MOST_KEYS: usize = 30;

pub struct Inference<'a> {
    problem: Problem<'a>,
    /// The keys, and then any dispersions.
    unknowns: Vec<Unknown>,
}

impl<'a> Inference<'a> {
    pub fn new(problem: Problem<'a>) -> Result<Self> {
        check(&problem).map_err(|error| problem.scenario.locate(error))?;
        let unknowns = [problem.ranges.keys.clone(), problem.dispersions()].concat();
        Ok(Self { problem, unknowns })
    }

    /// Of keys that it will not read.
    pub fn notices(&self) -> Vec<String> {
        let Problem { scenario, fit, .. } = &self.problem;
        let for_fit = [
            ("fit.targets", !fit.targets.is_empty()),
            ("fit.variants", !fit.variants.is_empty()),
            ("fit.shortcuts", !fit.shortcuts.is_empty()),
        ];
        let mut notices: Vec<String> = (for_fit.iter().filter(|(_, is_given)| *is_given))
            .map(|(key, _)| {
                format!("`{key}` has no effect on `infer`, which reads the counts alone")
            })
            .collect();
        let (idle, method) = Sampler::new(self).idle_keys();
        let given = idle.into_iter().filter(|key| scenario.value(key).is_some());
        notices.extend(given.map(|key| format!("`{key}` has no effect, as here `infer` {method}")));
        notices
    }

    /// The work that it would do, to follow "would".
    pub fn describe(&self) -> String {
        Sampler::new(self).describe(self.problem.counts.groups.len())
    }

    /// What its progress will add up to.
    pub fn size(&self) -> u64 {
        Sampler::new(self).size()
    }

    pub fn claim(&self, path: &Path, force: bool) -> Result<Folder> {
        let scenario = self.problem.scenario;
        self.prior()?;
        let (mut tables, stages) = Sampler::new(self).tables_and_stages();
        tables.extend([posterior::POSTERIOR, predictive::PREDICTIVE, ESTIMATES]);
        let subject = format!("infer {VERSION}\n{}", scenario.to_toml_without(&BESIDE));
        let manifest = Manifest {
            is_inference: true,
            ..Manifest::of_stages(scenario, &subject, &tables, stages)
        };
        Folder::claim(path, scenario, manifest, Access { force, ..Access::default() })
    }

    /// Publishes the posterior. Gives how many stages had been done before.
    pub fn run(&self, folder: &mut Folder, progress: &dyn Progress) -> Result<u64> {
        let Sampled { posterior, reused, table } =
            Sampler::new(self).sample(Some(folder), progress)?;
        let files = table.into_iter().chain([posterior.table(self, &folder.path)?]).collect();
        stages::mark_finished(folder);
        folder.commit(files).map(|()| reused)
    }

    /// The same, with no folder.
    fn sample(&self) -> Result<Posterior> {
        Ok(Sampler::new(self).sample(None, &())?.posterior)
    }

    fn keys(&self) -> usize {
        self.problem.ranges.keys.len()
    }

    /// The unknowns' values at some places.
    fn numbers(&self, places: &[f64]) -> Vec<f64> {
        self.unknowns.iter().zip(places).map(|(unknown, &place)| unknown.number(place)).collect()
    }
}

fn check(problem: &Problem<'_>) -> Result<()> {
    let (counts, keys) = (problem.counts.all.len(), &problem.ranges.keys);
    if counts == 0 {
        return Err(Error::key("fit.observed", "is missing, and `infer` needs counts")
            .mend("name a table of counts; for targets alone, use `coccinella fit`"));
    } else if counts > MOST_COUNTS {
        let limit = grouped(MOST_COUNTS as u64);
        return Err(Error::key("fit.observed", format!("has over the limit of {limit} counts"))
            .mend("add them up by plot, or choose some with `fit.select`"));
    } else if keys.len() > MOST_KEYS {
        return Err(Error::key(
            "fit.keys",
            format!("has over the limit of {MOST_KEYS} keys for `infer`"),
        )
        .mend("fix some of them from other evidence"));
    }
    match keys.iter().position(|key| key.ends()[0] == key.ends()[1]) {
        Some(index) => {
            Err(Error::key(&format!("fit.keys.{index}"), "has the same `from` and `to`")
                .mend("give it a range, or set the key in its own table"))
        }
        None => Ok(()),
    }
}

/// Whether an earlier release's sampler did the work, which this one cannot take further.
fn is_earlier(folder: &Folder) -> bool {
    folder.manifest.stream_version < FIRST_WITH_THESE_RULES
}

/// With one of the failures.
fn all_failed(cause: &Error) -> Error {
    Error::failure(format!(
        "the model failed at all or nearly all of the values tried: {}",
        cause.message()
    ))
    .mend("narrow the ranges in `fit.keys`, or try the scenario with `coccinella run`")
}
