//! The posterior of some keys, given counts: by Markov chains where the twin gives a likelihood, and
//! otherwise by simulating counts (approximate Bayesian computation, or ABC).

mod abc;
pub mod calibration;
mod conclusion;
mod figures;
mod mcmc;
mod posterior;
mod predictive;
mod summaries;
#[cfg(test)]
mod tests;

use super::estimation::{Problem, estimate::ESTIMATES, ranges::Unknown};
use crate::{
    ensemble::Progress,
    error::{Error, Result},
    output::{
        folder::{Access, Folder},
        manifest::Manifest,
        stages::{self, Stages},
    },
    text::{counted, grouped},
};
use abc::Abc;
use mcmc::Mcmc;
use posterior::Posterior;
use std::path::Path;

/// Raise it with any change to a sampler, so that no folder mixes two.
const VERSION: u32 = 1;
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

#[derive(Clone)]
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
        let (idle, method) = match self.problem.is_random() {
            true => (["infer.chains", "infer.draws"], "simulates counts"),
            false => (["infer.simulations", "infer.generations"], "runs Markov chains"),
        };
        let given = idle.into_iter().filter(|key| scenario.value(key).is_some());
        notices.extend(given.map(|key| format!("`{key}` has no effect, as here `infer` {method}")));
        notices
    }

    /// The work that it would do, to follow "would".
    pub fn describe(&self) -> String {
        if self.problem.is_random() {
            let Abc { simulations, generations, .. } = Abc::new(self);
            let groups = counted(self.problem.counts.groups.len() as u64, "run");
            let sets = grouped(simulations as u64);
            format!(
                "simulate {} of {sets} sets of counts, each of {groups}",
                counted(generations, "generation")
            )
        } else {
            let Mcmc { chains, draws, warm_up, .. } = Mcmc::new(self);
            let [draws, warm_up] = [draws, warm_up].map(|steps| grouped(steps as u64));
            format!(
                "run {chains} Markov chains, and keep {draws} draws of each after {warm_up} of warm-up"
            )
        }
    }

    /// What its progress will add up to.
    pub fn size(&self) -> u64 {
        if self.problem.is_random() { Abc::new(self).size() } else { Mcmc::new(self).size() }
    }

    pub fn claim(&self, path: &Path, force: bool) -> Result<Folder> {
        let scenario = self.problem.scenario;
        self.prior()?;
        let (mut tables, stages) = match self.problem.is_random() {
            true => (vec![abc::SIMULATIONS, abc::GENERATIONS], Abc::new(self).generations),
            false => (vec![mcmc::CHAINS], Mcmc::new(self).stages()),
        };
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
        let (mut files, mut stages) = (Vec::new(), self.stages(Some(folder)));
        let posterior = if self.problem.is_random() {
            let abc = Abc::new(self);
            let (posterior, generations) = abc.sample(&mut stages, progress)?;
            files.push(stages::write(&folder.path, &abc.table_of_generations(), 0, &generations)?);
            posterior
        } else {
            Mcmc::new(self).sample(&mut stages, progress)?
        };
        let reused = stages.reused;
        files.push(posterior.table(self, &folder.path)?);
        stages::mark_finished(folder);
        folder.commit(files).map(|()| reused)
    }

    /// The same, with no folder.
    fn sample(&self) -> Result<Posterior> {
        match self.problem.is_random() {
            true => Ok(Abc::new(self).sample(&mut self.stages(None), &())?.0),
            false => Mcmc::new(self).sample(&mut self.stages(None), &()),
        }
    }

    fn stages<'f>(&self, folder: Option<&'f Folder>) -> Stages<'f> {
        let spec =
            if self.problem.is_random() { Abc::new(self).table() } else { Mcmc::new(self).table() };
        Stages::new(folder, spec)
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

/// With one of the failures.
fn all_failed(cause: &Error) -> Error {
    Error::failure(format!(
        "the model failed at all or nearly all of the values tried: {}",
        cause.message()
    ))
    .mend("narrow the ranges in `fit.keys`, or try the scenario with `coccinella run`")
}
