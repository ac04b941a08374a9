//! The two ways to draw from a posterior, behind one face.

use super::{
    Inference,
    abc::{self, Abc},
    is_earlier,
    mcmc::{self, Mcmc},
    posterior::Posterior,
};
use crate::{
    ensemble::Progress,
    error::Result,
    output::{
        folder::Folder,
        staged::Staged,
        stages::{self, Stages},
    },
    text::{counted, grouped},
};

pub enum Sampler<'a> {
    /// Where the twin gives a likelihood.
    Chains(Mcmc<'a>),
    Simulations(Abc<'a>),
}

pub struct Sampled {
    pub posterior: Posterior,
    /// The stages that an earlier command had done.
    pub reused: u64,
    /// Any further table, ready to publish.
    pub table: Option<Staged>,
}

impl<'a> Sampler<'a> {
    pub fn new(inference: &'a Inference<'a>) -> Self {
        match inference.problem.is_random() {
            true => Self::Simulations(Abc::new(inference)),
            false => Self::Chains(Mcmc::new(inference)),
        }
    }

    /// The other sampler's keys, and what this one does.
    pub fn idle_keys(&self) -> ([&'static str; 2], &'static str) {
        match self {
            Self::Chains(_) => (["infer.simulations", "infer.generations"], "runs Markov chains"),
            Self::Simulations(_) => (["infer.chains", "infer.draws"], "simulates counts"),
        }
    }

    /// Its work, for counts from so many `groups`, to follow "would".
    pub fn describe(&self, groups: usize) -> String {
        match self {
            Self::Chains(mcmc) => {
                let [draws, warm_up] =
                    [mcmc.draws, mcmc.warm_up].map(|steps| grouped(steps as u64));
                format!(
                    "run {} Markov chains, and keep {draws} draws of each after {warm_up} of warm-up",
                    mcmc.chains
                )
            }
            Self::Simulations(abc) => format!(
                "simulate {} of {} sets of counts, each of {}",
                counted(abc.generations, "generation"),
                grouped(abc.simulations as u64),
                counted(groups as u64, "run")
            ),
        }
    }

    /// For the report's Methods, of the work in a `folder`.
    pub fn methods(&self, folder: &Folder) -> String {
        let leaps = if is_earlier(folder) { "" } else { " with some independent proposals" };
        let how = match self {
            Self::Chains(mcmc) => format!(
                "{} adaptive Metropolis chains (Haario et al. 2001){leaps}, each of {} draws after {} of warm-up, and judged their mixing by rank-normalised R-hat and effective sizes in the bulk and tails (Vehtari et al. 2021)",
                mcmc.chains,
                grouped(mcmc.draws as u64),
                grouped(mcmc.warm_up as u64)
            ),
            Self::Simulations(abc) => format!(
                "sequential approximate Bayesian computation (Toni et al. 2009), in {} of {} simulations, with summaries learnt by regression \
                 (Fearnhead & Prangle 2012), adaptive distances (Prangle 2017) and a regression adjustment (Beaumont et al. 2002)",
                counted(abc.generations, "generation"),
                grouped(abc.simulations as u64)
            ),
        };
        format!(
            "Priors were uniform over those ranges, or log-uniform where a range is on a log scale, as for any dispersion (0.01 to 1,000,000). We sampled the posterior by {how}. We give its medians and 90% intervals."
        )
    }

    /// What its progress will add up to.
    pub fn size(&self) -> u64 {
        match self {
            Self::Chains(mcmc) => mcmc.size(),
            Self::Simulations(abc) => abc.size(),
        }
    }

    /// Its tables, that of its stages first; and the number of those.
    pub fn tables_and_stages(&self) -> (Vec<&'static str>, u64) {
        match self {
            Self::Chains(mcmc) => (vec![mcmc::CHAINS], mcmc.stages()),
            Self::Simulations(abc) => (vec![abc::SIMULATIONS, abc::GENERATIONS], abc.generations),
        }
    }

    /// With no folder, nothing is kept.
    pub fn sample(&self, folder: Option<&Folder>, progress: &dyn Progress) -> Result<Sampled> {
        match self {
            Self::Chains(mcmc) => {
                let mut stages = Stages::new(folder, mcmc.table());
                Ok(Sampled {
                    posterior: mcmc.sample(&mut stages, progress)?,
                    reused: stages.reused,
                    table: None,
                })
            }
            Self::Simulations(abc) => {
                let mut stages = Stages::new(folder, abc.table());
                let (posterior, generations) = abc.sample(&mut stages, progress)?;
                let table = folder.map(|folder| {
                    stages::write(&folder.path, &abc.table_of_generations(), 0, &generations)
                });
                Ok(Sampled { posterior, reused: stages.reused, table: table.transpose()? })
            }
        }
    }
}
