//! Sequential approximate Bayesian computation (Toni et al. 2009).
//!
//! Each generation draws values near the posterior so far, and simulates the counts for each. The
//! next posterior is made of those simulations, from any generation, that come nearest to the real
//! counts. Both the distance and its threshold are learnt afresh each time (Prangle 2017).
//!
//! It works with normal scores of the places, whose prior is a standard normal one with no bounds.

mod nearest;
mod proposal;

use super::{Inference, all_failed, posterior::Posterior, summaries::Summaries};
use crate::{
    engine::table::{Column, TableSpec},
    ensemble::Progress,
    error::Result,
    output::stages::{Numbers, Stages},
    studies::estimation::{Purpose, ranges::TRIES},
};
use nearest::Simulation;
use proposal::Proposal;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

pub const SIMULATIONS: &str = "simulations";
pub const GENERATIONS: &str = "generations";
/// Columns of `simulations`. The summaries follow the scores.
const TRIED: usize = 1;
const SCORES: usize = 2;
/// The column of `generations` at which the keys' limits begin.
pub const LIMITS: usize = 4;

pub struct Abc<'a> {
    inference: &'a Inference<'a>,
    summaries: Summaries,
    /// In each generation.
    pub simulations: usize,
    pub generations: u64,
}

fn places(scores: &[f64]) -> Vec<f64> {
    scores.iter().map(|&score| Normal::standard().cdf(score)).collect()
}

impl<'a> Abc<'a> {
    pub fn new(inference: &'a Inference<'a>) -> Self {
        let asked = inference.problem.scenario.first.settings.infer.clone().unwrap_or_default();
        Self {
            inference,
            summaries: Summaries::new(&inference.problem.counts),
            simulations: asked.simulations.unwrap_or(4000),
            generations: asked.generations.unwrap_or(6),
        }
    }

    pub fn size(&self) -> u64 {
        self.generations * self.simulations as u64
    }

    pub fn table(&self) -> TableSpec {
        let number = |name: String| -> Column { Column::float(&name, "no unit") };
        let mut columns = vec![Column::int("generation"), Column::int("tried")];
        columns.extend(
            self.inference.unknowns.iter().map(|one| number(format!("{}_score", one.name))),
        );
        columns.extend((0..self.summaries.count()).map(|index| number(format!("summary_{index}"))));
        TableSpec { name: SIMULATIONS, columns }
    }

    pub fn table_of_generations(&self) -> TableSpec {
        let mut columns = ["generation", "simulations", "failed"].map(Column::int).to_vec();
        columns.push(Column::float("effective_size", "draws"));
        for key in &self.inference.problem.ranges.keys {
            columns.extend(
                ["low", "high"]
                    .map(|end| Column::float(&format!("{}_{end}", key.name), "as the key")),
            );
        }
        TableSpec { name: GENERATIONS, columns }
    }

    /// With the rows of the table `generations`.
    pub fn sample(
        &self,
        stages: &mut Stages<'_>,
        progress: &dyn Progress,
    ) -> Result<(Posterior, Numbers)> {
        let Inference { problem, unknowns } = self.inference;
        let observed = self.summaries.of(&problem
            .counts
            .all
            .iter()
            .map(|count| count.size)
            .collect::<Vec<f64>>());
        let (mut proposals, mut simulations) = (Vec::new(), Vec::new());
        let (mut proposal, mut posterior, mut history) =
            (Proposal::prior(unknowns.len()), Posterior::default(), Vec::new());
        for generation in 0..self.generations {
            let (rows, is_recalled) = stages
                .recall_or(generation, || self.generation(generation, &proposal, progress))?;
            if is_recalled {
                progress.skip(rows.len() as f64);
            }
            proposal.allowed = rows.len() as f64 / rows.iter().map(|row| row[TRIED]).sum::<f64>();
            proposals.push(proposal);
            let before = simulations.len();
            for row in rows.iter().filter(|row| row.iter().all(|number| number.is_finite())) {
                let (scores, summaries) = row[SCORES..].split_at(unknowns.len());
                simulations
                    .push(Simulation { scores: scores.to_vec(), summaries: summaries.to_vec() });
            }
            let is_allowed = |scores: &[f64]| -> bool { problem.ranges.allow(&places(scores)) };
            let of_scores = nearest::posterior(&simulations, &observed, &proposals, is_allowed);
            proposal = Proposal::around(&of_scores);
            let draws =
                of_scores.draws.iter().map(|scores| self.inference.numbers(&places(scores)));
            posterior = Posterior { draws: draws.collect(), ..of_scores };
            let failed = rows.len() - (simulations.len() - before);
            let mut row = vec![
                generation as f64,
                rows.len() as f64,
                failed as f64,
                posterior.effective_size(),
            ];
            row.extend(
                (0..self.inference.keys()).flat_map(|key| posterior.quantiles(key, [0.05, 0.95])),
            );
            history.push(row);
        }
        Ok((posterior, history))
    }

    /// A row for each simulation. One that fails has no summaries, and can match no counts.
    fn generation(
        &self,
        generation: u64,
        proposal: &Proposal,
        progress: &dyn Progress,
    ) -> Result<Numbers> {
        let problem = &self.inference.problem;
        let groups = problem.counts.split_by(|count| count.group);
        let simulate = |index: usize| -> Result<(Vec<f64>, Result<Vec<f64>>)> {
            let number = generation * self.simulations as u64 + index as u64;
            let streams = problem.streams(Purpose::Inference, number, 0);
            let mut stream = streams.named("proposal");
            let mut draws = (1..=100 * TRIES).map(|tried| (tried, proposal.draw(&mut stream)));
            let (tried, scores) = (draws.find(|(_, scores)| problem.ranges.allow(&places(scores))))
                .ok_or_else(|| problem.ranges.no_room())?;
            let sizes = self.inference.simulate(
                &self.inference.numbers(&places(&scores)),
                &groups,
                streams,
            );
            progress.advance(1.0);
            let start = [vec![generation as f64, tried as f64], scores].concat();
            Ok((start, sizes.map(|sizes| self.summaries.of(&sizes))))
        };
        let all: Vec<_> = (0..self.simulations)
            .into_par_iter()
            .with_max_len(8)
            .map(simulate)
            .collect::<Result<_>>()?;
        let mut failures = all.iter().filter_map(|(_, summaries)| summaries.as_ref().err());
        let sound = all.len() - failures.clone().count();
        if let Some(failure) =
            failures.next().filter(|_| generation == 0 && sound < nearest::FEWEST)
        {
            return Err(all_failed(failure));
        }
        let none = vec![f64::NAN; self.summaries.count()];
        Ok(all
            .into_iter()
            .map(|(start, summaries)| [start, summaries.unwrap_or(none.clone())].concat())
            .collect())
    }
}
