//! Weighted draws from a posterior, and the table that holds them.

use super::Inference;
use crate::{
    analysis::mixing::Mixing,
    engine::table::{Column, TableSpec},
    error::Result,
    output::{folder::Folder, staged::Staged, stages},
    studies::estimation::Purpose,
};
use std::path::Path;

pub const POSTERIOR: &str = "posterior";
const DRAWS_OF_THE_PRIOR: usize = 4000;

#[derive(Default)]
pub struct Posterior {
    /// Each has a value for each unknown.
    pub draws: Vec<Vec<f64>>,
    /// They add up to 1.
    pub weights: Vec<f64>,
    /// If it is from Markov chains: how many. Their draws lie one chain after another.
    pub chains: Option<usize>,
}

impl Posterior {
    pub fn evenly(draws: Vec<Vec<f64>>, chains: Option<usize>) -> Self {
        Self { weights: vec![1.0 / draws.len() as f64; draws.len()], draws, chains }
    }

    pub fn column(&self, unknown: usize) -> Vec<f64> {
        self.draws.iter().map(|draw| draw[unknown]).collect()
    }

    /// Of rising `levels`.
    pub fn quantiles<const N: usize>(&self, unknown: usize, levels: [f64; N]) -> [f64; N] {
        let mut pairs: Vec<(f64, f64)> =
            self.column(unknown).into_iter().zip(self.weights.clone()).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut index, mut below) = (0, 0.0);
        levels.map(|level| {
            while index + 1 < pairs.len() && below + pairs[index].1 < level {
                below += pairs[index].1;
                index += 1;
            }
            pairs[index].0
        })
    }

    /// The mean and the standard deviation.
    pub fn moments(&self, unknown: usize) -> [f64; 2] {
        let pairs = || self.draws.iter().map(|draw| draw[unknown]).zip(&self.weights);
        let mean: f64 = pairs().map(|(value, weight)| weight * value).sum();
        [mean, pairs().map(|(value, weight)| weight * (value - mean).powi(2)).sum::<f64>().sqrt()]
    }

    /// The number of equal draws that uneven weights are worth (Kish's).
    pub fn effective_size(&self) -> f64 {
        1.0 / self.weights.iter().map(|weight| weight * weight).sum::<f64>()
    }

    /// For one unknown, if the draws are from Markov chains.
    pub fn mixing(&self, unknown: usize) -> Option<Mixing> {
        let draws = self.column(unknown);
        let chains: Vec<&[f64]> = draws.chunks(draws.len() / self.chains?).collect();
        Some(Mixing::of(&chains))
    }

    /// What the draws are worth for the shape of one unknown's posterior where they lie. Chains that
    /// keep apart are worth few for the whole, but each may know its own part well.
    pub fn effective_size_apart(&self, unknown: usize) -> f64 {
        let Some(chains) = self.chains else { return self.effective_size() };
        let draws = self.column(unknown);
        draws.chunks(draws.len() / chains).map(|chain| Mixing::of(&[chain]).effective).sum()
    }

    /// So many draws of equal weight, taken at even steps along the weights.
    pub fn resampled(&self, count: usize) -> Vec<Vec<f64>> {
        let (mut index, mut below) = (0, 0.0);
        let pick = |step: usize| -> Vec<f64> {
            let mark = (step as f64 + 0.5) / count as f64;
            while index + 1 < self.draws.len() && below + self.weights[index] < mark {
                below += self.weights[index];
                index += 1;
            }
            self.draws[index].clone()
        };
        (0..count).map(pick).collect()
    }

    fn spec(inference: &Inference<'_>) -> TableSpec {
        let mut columns: Vec<Column> = inference.unknowns.iter().map(|one| one.column()).collect();
        columns.push(Column::float("weight", "share of the posterior"));
        if !inference.problem.is_random() {
            columns.extend(["chain", "draw"].map(Column::int));
        }
        TableSpec { name: POSTERIOR, columns }
    }

    /// Ready to publish.
    pub fn table(&self, inference: &Inference<'_>, folder: &Path) -> Result<Staged> {
        let length = self.draws.len() / self.chains.unwrap_or(1);
        let row = |(index, draw): (usize, &Vec<f64>)| -> Vec<f64> {
            let origin = [(index / length) as f64, (index % length) as f64];
            let origin = origin.into_iter().filter(|_| self.chains.is_some());
            draw.iter().copied().chain([self.weights[index]]).chain(origin).collect()
        };
        let rows: Vec<Vec<f64>> = self.draws.iter().enumerate().map(row).collect();
        stages::write(folder, &Self::spec(inference), 0, &rows)
    }

    pub fn read(inference: &Inference<'_>, folder: &Folder) -> Result<Self> {
        let (unknowns, mut posterior) = (inference.unknowns.len(), Self::default());
        for mut row in folder.cursor(POSTERIOR, &stages::names(&Self::spec(inference))).rest()? {
            posterior.weights.push(row[unknowns]);
            posterior.chains = row.get(unknowns + 1).map(|&chain| chain as usize + 1);
            row.truncate(unknowns);
            posterior.draws.push(row);
        }
        Ok(posterior)
    }
}

impl Inference<'_> {
    /// Draws from the prior, which `fit.order` can make other than flat.
    pub(super) fn prior(&self) -> Result<Posterior> {
        let mut stream = self.problem.streams(Purpose::Prediction, 0, 0).named("prior");
        let draw =
            |_| Ok(self.numbers(&self.problem.ranges.draw(self.unknowns.len(), &mut stream)?));
        Ok(Posterior::evenly((0..DRAWS_OF_THE_PRIOR).map(draw).collect::<Result<_>>()?, None))
    }
}
