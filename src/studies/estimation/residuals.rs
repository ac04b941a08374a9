//! How the counts lie about one fitted curve, and whether that is as the observation model says.

use super::{
    Problem,
    scatter::{FEWEST, variance},
};
use crate::{
    scenario::fit::Scatter,
    text::{counted, rounded},
};
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// A sound model draws either caution once in a thousand data sets, or less.
const FALSE_ALARM: f64 = 1e-3;
const STANDARD_ERRORS: f64 = 3.1;

pub struct Residuals {
    /// For each count, the model's mean and the variance about it.
    pub means: Vec<f64>,
    pub variances: Vec<f64>,
    /// Pearson's: the count less the mean, in standard deviations.
    pub values: Vec<f64>,
}

impl Residuals {
    pub fn new(problem: &Problem<'_>, means: Vec<f64>, dispersions: &[f64]) -> Self {
        let (mut variances, mut values) = (Vec::new(), Vec::new());
        for (index, (count, &mean)) in problem.counts.all.iter().zip(&means).enumerate() {
            variances.push(variance(mean.max(FEWEST), problem.dispersion_of(index, dispersions)));
            values.push((count.size - mean) / variances[index].sqrt());
        }
        Self { means, variances, values }
    }

    /// The correlation between a residual and the next of the same insects, if it is clearly above 0.
    pub fn persistence(&self, problem: &Problem<'_>) -> Option<f64> {
        let (mut sum, mut squares, mut before, mut after) = (0.0, 0.0, 0.0, 0.0);
        for [first, second] in problem.counts.successions() {
            let (first, second) = (self.values[first], self.values[second]);
            sum += first * second;
            squares += (first * second).powi(2);
            before += first * first;
            after += second * second;
        }
        // Scaled by its own terms, the sum needs no assumption about their tails.
        let correlation = sum / f64::sqrt(before * after);
        (sum > STANDARD_ERRORS * f64::sqrt(squares) && correlation > 0.1).then_some(correlation)
    }

    /// Why limits that take the counts as independent, with the stated scatter, would be wrong.
    pub fn doubts(&self, problem: &Problem<'_>) -> Vec<String> {
        let mut doubts = Vec::new();
        if let Some(correlation) = self.persistence(problem) {
            doubts.push(format!(
                "A count above the curve tends to be followed by another (correlation {correlation:.2}), so the counts are not independent, and the limits are too narrow. If each plot keeps its own luck, `infer` with `fit.using = \"agents\"` allows for that."
            ));
        }
        let possible = self.values.iter().zip(&self.means).filter(|(_, mean)| **mean > FEWEST);
        let squares: Vec<f64> = possible.map(|(value, _)| value * value).collect();
        let (sum, count) = (squares.iter().sum::<f64>(), squares.len() as f64);
        let is_wide = ChiSquared::new(count).is_ok_and(|law| law.sf(sum) < FALSE_ALARM);
        if problem.scatter == Scatter::Poisson && is_wide && sum > 2.0 * count {
            doubts.push(format!(
                "The counts have {} times the variance of Poisson counts, so the limits are too narrow. Try `fit.observation = \"negative-binomial\"`.",
                rounded(sum / count)
            ));
        }
        doubts
    }

    /// Of counts that the model cannot have given.
    pub fn impossible(&self, problem: &Problem<'_>) -> Option<String> {
        let pairs = problem.counts.all.iter().zip(&self.means);
        let odd: Vec<_> =
            pairs.filter(|(count, mean)| count.size >= 1.0 && **mean <= FEWEST).collect();
        let (first, _) = odd.first()?;
        Some(format!(
            "The model has none where you counted some, in {}, the first of {} at time {}. That distorts the result: check the model's starting numbers and arrivals, or leave those counts out.",
            counted(odd.len() as u64, "count"),
            problem.counts.names[first.population],
            rounded(first.time),
        ))
    }
}
