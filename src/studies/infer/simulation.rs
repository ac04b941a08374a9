//! The counts that the model gives, with the unknowns at some values.

use super::Inference;
use crate::{
    engine::random::{Stream, Streams},
    error::Result,
};

impl Inference<'_> {
    /// The model's own number for each count. Where runs are random, each group is a run of its own.
    pub(super) fn play(
        &self,
        numbers: &[f64],
        groups: &[Vec<usize>],
        streams: Streams,
    ) -> Result<Vec<f64>> {
        let problem = &self.problem;
        let point = problem.scenario.derive(&problem.ranges.set_to(numbers))?;
        let model = (&point, problem.side);
        if !problem.is_random() {
            return problem.counts.play_all(model, &streams);
        }
        let mut sizes = vec![0.0; problem.counts.all.len()];
        for (replicate, group) in (0..).zip(groups) {
            let played = problem.counts.play(model, &Streams { replicate, ..streams }, group)?;
            group.iter().zip(played).for_each(|(&index, size)| sizes[index] = size);
        }
        Ok(sizes)
    }

    /// What a counter would write down for the count at an `index`, where the model has those `sizes`.
    pub(super) fn count(
        &self,
        index: usize,
        sizes: &[f64],
        numbers: &[f64],
        stream: &mut Stream,
    ) -> f64 {
        let dispersion = self.problem.dispersion_of(index, &numbers[self.keys()..]);
        self.problem.observe(sizes[index], dispersion, stream)
    }

    /// A whole set of counts.
    pub(super) fn simulate(
        &self,
        numbers: &[f64],
        groups: &[Vec<usize>],
        streams: Streams,
    ) -> Result<Vec<f64>> {
        let sizes = self.play(numbers, groups, streams)?;
        let mut stream = streams.named("counting");
        Ok((0..sizes.len()).map(|index| self.count(index, &sizes, numbers, &mut stream)).collect())
    }
}
