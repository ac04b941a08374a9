//! Picks the winner among the search's last members, on fresh runs and without the shortcuts.
//!
//! Where losses are noisy, the worse half drops out after each round, and the rest are scored twice
//! as often (successive halving; Jamieson & Talwalkar 2016).

use super::{FINALISTS, Search, evolution::Member, objective::Runs};
use crate::{
    engine::table::{Column, TableSpec},
    ensemble::Progress,
    error::Result,
    output::stages::Numbers,
    studies::estimation::Purpose,
};
use rayon::prelude::*;

const MOST_IF_NOISY: usize = 32;
const MOST_OTHERWISE: usize = 8;

struct Round {
    finalists: usize,
    scorings: u64,
}

impl Search<'_> {
    fn rounds(&self) -> Vec<Round> {
        let population = self.problem().fit.population;
        if !self.problem().is_random() {
            let finalists = if self.shortcuts.is_empty() { 1 } else { MOST_OTHERWISE };
            return vec![Round { finalists: finalists.min(population), scorings: 1 }];
        }
        let first = Round { finalists: population.min(MOST_IF_NOISY), scorings: 2 };
        let next = |round: &Round| -> Option<Round> {
            let finalists = round.finalists.div_ceil(2);
            (finalists > 1).then_some(Round { finalists, scorings: 2 * round.scorings })
        };
        std::iter::successors(Some(first), next).collect()
    }

    pub(super) fn size_of_finals(&self) -> u64 {
        self.rounds().iter().map(|round| round.finalists as u64 * round.scorings).sum()
    }

    fn loss_in_full(&self, member: &Member, number: u64) -> Result<f64> {
        let runs = Runs { purpose: Purpose::Final, number, count: self.problem().fit.replicates };
        Ok(self.objective.score(&self.problem().ranges.values(&member.places), runs)?.loss)
    }

    /// The winner first. If it has failed, as all then have, the error says why.
    pub(super) fn finals(
        &self,
        mut members: Vec<Member>,
        progress: &dyn Progress,
    ) -> Result<Vec<Member>> {
        let (rounds, mut played) = (self.rounds(), 0);
        members.truncate(rounds[0].finalists);
        members.iter_mut().for_each(|member| member.scorings = 0);
        for Round { finalists, scorings } in rounds {
            // All meet the same streams, so that they differ by their values alone.
            members[..finalists].par_iter_mut().with_max_len(1).for_each(|member| {
                for number in played..played + scorings {
                    member.add(self.loss_in_full(member, number).unwrap_or(f64::INFINITY));
                    progress.advance(1.0);
                }
            });
            members[..finalists].sort_by(|a, b| a.loss.total_cmp(&b.loss));
            played += scorings;
        }
        if members[0].loss.is_infinite() {
            (0..played).try_for_each(|number| self.loss_in_full(&members[0], number).map(drop))?;
        }
        Ok(members)
    }

    pub(super) fn table_of_finalists(&self, finalists: &[Member]) -> (TableSpec, Numbers) {
        let keys = &self.problem().ranges.keys;
        let mut columns = ["generation", "trial", "scorings"].map(Column::int).to_vec();
        columns.push(Column::float("loss", "no unit"));
        columns.extend(keys.iter().map(|key| key.column()));
        let row = |one: &Member| -> Vec<f64> {
            let values = keys.iter().zip(&one.places).map(|(key, &place)| key.number(place));
            let start = [one.generation as f64, one.trial as f64, one.scorings as f64, one.loss];
            start.into_iter().chain(values).collect()
        };
        (TableSpec { name: FINALISTS, columns }, finalists.iter().map(row).collect())
    }
}
