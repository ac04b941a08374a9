//! All that the ensembles and the noise approximation show of one point.

use super::{
    Case,
    noise::{self, Approximated},
    tally::{Sample, Tally},
};
use crate::{
    analysis::{digest::Digest, side_by_side::PointDigest},
    engine::model::{Caveat, Shape},
    ensemble::caveat,
    error::Result,
    output::{folder::Folder, read::Cursor},
    scenario::{Point, Scenario},
};
use std::{collections::BTreeMap, sync::Arc};

/// A case that has been played.
pub struct Ensemble {
    pub case: Case,
    pub folder: Folder,
    pub scenario: Scenario,
    /// Its comparison with the twin, by point.
    pub digests: BTreeMap<u64, PointDigest>,
}

impl Ensemble {
    /// As [`Tally::read`] takes them.
    pub(super) fn cursors(&self) -> [Cursor; 2] {
        let names = self.scenario.first.model.shape().names();
        let columns: Vec<&str> = ["point"].into_iter().chain(names).collect();
        ["totals", "twin_totals"].map(|table| self.folder.cursor(table, &columns))
    }
}

/// One case at one point. Both lists are by population.
pub struct Measured<'a> {
    pub case: Case,
    pub digests: &'a [Digest],
    pub tallies: Vec<Tally>,
}

/// The gap that the findings are about.
#[derive(Clone, Copy)]
pub struct Focus {
    pub population: usize,
    /// None for the mean over the second half of the run.
    pub sample: Option<usize>,
}

impl Measured<'_> {
    pub fn at(&self, focus: Focus) -> &Sample {
        let tally = &self.tallies[focus.population];
        focus.sample.map_or(&tally.second_half, |sample| &tally.samples[sample])
    }

    pub fn runs(&self) -> u64 {
        self.tallies[0].runs()
    }
}

pub struct Evidence<'a> {
    pub scenario: &'a Scenario,
    pub number: u64,
    pub point: Arc<Point>,
    /// None if the twin is known to be the limit of the agents.
    pub caveat: Option<Caveat>,
    pub times: Vec<f64>,
    /// The agents first, and the scales last.
    pub measured: Vec<Measured<'a>>,
    /// The cases in which a run or the twin failed.
    pub failed: Vec<Case>,
    /// None if the model has none.
    pub noise: Option<Result<Approximated>>,
}

impl<'a> Evidence<'a> {
    /// None if one of the scenario's own runs failed, or its twin.
    pub fn gather(
        scenario: &'a Scenario,
        number: u64,
        ensembles: &'a [Ensemble],
        cursors: &mut [[Cursor; 2]],
    ) -> Result<Option<Self>> {
        let times: Vec<f64> = scenario.clock_and_scale(number).0.times().collect();
        let (mut measured, mut failed) = (Vec::new(), Vec::new());
        for (Ensemble { case, digests, .. }, cursors) in ensembles.iter().zip(cursors) {
            match digests.get(&number).filter(|digest| digest.failed + digest.twin_failed == 0) {
                Some(PointDigest { populations: digests, .. }) => {
                    let tallies = Tally::read(cursors, number, &times, digests.len())?;
                    measured.push(Measured { case: *case, digests, tallies });
                }
                None if *case == Case::Agents => return Ok(None),
                None => failed.push(*case),
            }
        }
        let point = scenario.point(number)?;
        let noise = (scenario.family.lists_events)
            .then(|| noise::approximate(&point, &times, &measured[0].tallies))
            .flatten();
        let caveat = caveat::of_the_twin(&point);
        Ok(Some(Self { scenario, number, point, caveat, times, measured, failed, noise }))
    }

    pub fn shape(&self) -> &Shape {
        self.point.model.shape()
    }

    pub fn agents(&self) -> &Measured<'a> {
        &self.measured[0]
    }

    /// The case in which just these populations are individuals, at the scenario's scale.
    pub fn with_whole(&self, names: &[&str]) -> Option<&Measured<'a>> {
        let mut at_own_scale = self.measured.iter().filter(|m| !matches!(m.case, Case::Scale(_)));
        at_own_scale.find(|measured| measured.case.individuals(self.scenario) == names)
    }

    /// The agents at each scale, from the scenario's own upwards.
    pub fn ladder(&self) -> Vec<&Measured<'a>> {
        self.measured.iter().filter(|m| matches!(m.case, Case::Agents | Case::Scale(_))).collect()
    }

    /// The populations that are ever there.
    pub fn present(&self) -> impl Iterator<Item = usize> + Clone {
        let digests = self.agents().digests;
        (0..digests.len()).filter(|&population| digests[population].is_present)
    }

    /// Among the populations with a gap beyond sampling error, that whose gap is widest beside its
    /// twin's peak. A twin that wanders is better compared over a long time than at one.
    pub fn focus(&self) -> Option<Focus> {
        let digests = self.agents().digests;
        let width =
            |&index: &usize| -> f64 { digests[index].share(digests[index].gaps).unwrap_or(0.0) };
        let parting = self.present().filter(|&population| digests[population].parts());
        let population = parting.max_by(|a, b| width(a).total_cmp(&width(b)))?;
        let digest = &digests[population];
        let sample = digest.lasting.is_none().then(|| self.sample_at(digest.gaps.widest.time));
        Some(Focus { population, sample })
    }

    pub fn sample_at(&self, time: f64) -> usize {
        self.times.partition_point(|&sample| sample < time)
    }

    /// A population's, as a sentence has it.
    pub fn name(&self, population: usize) -> String {
        self.shape().populations[population].name.replace('_', " ")
    }

    /// Such as `day 12`.
    pub fn day(&self, sample: usize) -> String {
        format!("{} {}", self.shape().one_time_unit(), self.times[sample])
    }
}
