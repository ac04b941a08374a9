//! The counts that the model would give, with values drawn from the posterior.

use super::{Inference, all_failed, posterior::Posterior};
use crate::{
    analysis::{comparison::LEVELS, moments::quantiles},
    engine::table::{Cell, Column, TableSpec},
    error::Result,
    output::{rows::Rows, staged::Staged},
    studies::estimation::{Purpose, counts::Counts, residuals::sum_at},
};
use rayon::prelude::*;
use std::{ops::RangeInclusive, path::Path};

pub const PREDICTIVE: &str = "predictive";
/// The runs, each at values of its own.
const DRAWS: usize = 400;
/// Counting is cheap, so a run is counted up to ten times, while that makes no more numbers than this.
const MOST_PER_RUN: usize = 10_000;

pub struct Predictive {
    /// For each count, its cell. Counts of one thing in different groups share one.
    cells: Vec<usize>,
    /// For each cell, its simulated counts, and their quantiles at [`LEVELS`].
    simulated: Vec<Vec<f64>>,
    bands: Vec<[f64; 5]>,
    /// For each draw, one whole set of counts.
    sets: Vec<Vec<f64>>,
}

/// What one draw gives.
struct Prediction {
    /// For each cell, some counts.
    by_cell: Vec<Vec<f64>>,
    set: Vec<f64>,
}

impl Predictive {
    pub fn new(inference: &Inference<'_>, posterior: &Posterior) -> Result<Self> {
        let (problem, mut cells, mut firsts) = (&inference.problem, Vec::new(), Vec::new());
        for alike in problem.counts.all.chunk_by(|a, b| a.is_like(b)) {
            firsts.push(cells.len());
            cells.extend(alike.iter().map(|_| firsts.len() - 1));
        }
        let repeats = (MOST_PER_RUN / firsts.len()).clamp(1, 10);
        let groups = problem.counts.split_by(|count| count.group);
        let predict = |(number, values): (usize, &Vec<f64>)| -> Result<Prediction> {
            let streams = problem.streams(Purpose::Prediction, number as u64, 0);
            let sizes = inference.play(values, &groups, streams)?;
            let mut stream = streams.named("counting");
            let mut count = |index: usize| inference.count(index, &sizes, values, &mut stream);
            let by_cell = firsts.iter().map(|&first| (0..repeats).map(|_| count(first)).collect());
            Ok(Prediction {
                by_cell: by_cell.collect(),
                set: (0..sizes.len()).map(count).collect(),
            })
        };
        let all: Vec<_> = posterior.resampled(DRAWS).par_iter().enumerate().map(predict).collect();
        if let (None, Err(error)) = (all.iter().flatten().next(), &all[0]) {
            return Err(all_failed(error));
        }
        let of_cell = |cell: usize| -> Vec<f64> {
            all.iter().flatten().flat_map(|one| one.by_cell[cell].clone()).collect()
        };
        let mut simulated: Vec<Vec<f64>> = (0..firsts.len()).map(of_cell).collect();
        let bands = simulated.iter_mut().map(|sizes| quantiles(sizes, LEVELS)).collect();
        let sets = all.into_iter().flatten().map(|one| one.set).collect();
        Ok(Self { cells, simulated, bands, sets })
    }

    /// The quantiles for any one of the counts at some rising `indices`.
    pub fn pooled(&self, indices: &[usize]) -> [f64; 5] {
        let mut cells: Vec<usize> = indices.iter().map(|&index| self.cells[index]).collect();
        cells.dedup();
        let mut sizes: Vec<f64> =
            cells.iter().flat_map(|&cell| self.simulated[cell].clone()).collect();
        quantiles(&mut sizes, LEVELS)
    }

    /// The 90% band of the count at an `index`.
    pub fn band(&self, index: usize) -> RangeInclusive<f64> {
        let [low, .., high] = self.bands[self.cells[index]];
        low..=high
    }

    /// For each draw, the total of the counts at some `indices`.
    pub fn totals(&self, indices: &[usize]) -> Vec<f64> {
        self.sets.iter().map(|set| sum_at(set, indices)).collect()
    }

    /// Ready to publish.
    pub fn table(&self, inference: &Inference<'_>, folder: &Path) -> Result<Staged> {
        let problem = &inference.problem;
        let mut columns = Counts::columns(problem.scenario.first.model.shape().time_unit);
        let names = ["mean", "q05", "q25", "q50", "q75", "q95"];
        columns.extend(names.map(|name| Column::float(name, "as the population")));
        let spec = TableSpec { name: PREDICTIVE, columns };
        let mut rows = Rows::create(folder, &spec)?;
        for (count, &cell) in problem.counts.all.iter().zip(&self.cells) {
            let mean = self.simulated[cell].iter().sum::<f64>() / self.simulated[cell].len() as f64;
            let numbers = [mean].into_iter().chain(self.bands[cell]).map(Cell::from);
            rows.push(problem.counts.cells(count).into_iter().chain(numbers));
        }
        rows.stage()
    }
}
