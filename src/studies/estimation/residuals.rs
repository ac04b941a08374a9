//! How the counts lie about one fitted curve, and whether that is as the observation model says.

use super::{
    Problem,
    scatter::{FEWEST, variance},
};
use crate::{
    report::answer::Answer,
    scenario::fit::Scatter,
    text::{counted, rounded},
};
use statrs::distribution::{ChiSquared, ContinuousCDF, Gamma};

/// A sound model draws either caution once in a thousand data sets, or less.
const FALSE_ALARM: f64 = 1e-3;
const STANDARD_ERRORS: f64 = 3.1;
/// A total that is off by less than this ratio is no reason to doubt a model, however sure the gap.
const FAR_OFF: f64 = 2.0;
pub const UNSUITED: &str =
    "the model may not suit these counts, and then its values and limits mean little.";

pub struct Residuals {
    /// For each count, the model's mean and the variance about it.
    pub means: Vec<f64>,
    pub variances: Vec<f64>,
    /// Pearson's: the count less the mean, in standard deviations.
    pub values: Vec<f64>,
}

pub fn sum_at(values: &[f64], indices: &[usize]) -> f64 {
    indices.iter().map(|&index| values[index]).sum()
}

/// By which the larger passes the smaller. Counts may be 0, so each has 1 added.
pub fn ratio(one: f64, other: f64) -> f64 {
    (1.0 + one.max(other)) / (1.0 + one.min(other))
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

    /// The ratio by which some counts' total misses the model's, if it is far off and no luck of the
    /// counting, where luck would do that with less than some `chance`.
    fn miss(&self, problem: &Problem<'_>, indices: &[usize], chance: f64) -> Option<f64> {
        let [mean, variance] = [&self.means, &self.variances].map(|of| sum_at(of, indices));
        let seen = problem.counts.total(indices);
        // A gamma distribution is skewed as a sum of counts is.
        let law = Gamma::new(mean * mean / variance, mean / variance).ok()?;
        let tail = if seen < mean { law.cdf(seen + 1.0) } else { law.sf(seen - 1.0) };
        let ratio = ratio(seen, mean);
        (tail < chance && ratio > FAR_OFF).then_some(ratio)
    }

    /// For each population, its total beside the model's: as a doubt if it is far off, at one visit or
    /// over all, and otherwise as a finding.
    pub fn compare_totals(&self, problem: &Problem<'_>, answer: &mut Answer) {
        let counts = &problem.counts;
        let beside = |indices: &[usize]| -> String {
            let [seen, mean] = [counts.total(indices), sum_at(&self.means, indices)].map(rounded);
            format!("{seen}, and the model has {mean}")
        };
        for indices in counts.split_by(|count| count.population) {
            let fact =
                format!("The total of the {} is {}.", counts.describe(&indices), beside(&indices));
            // One plot of agents may be far from their mean at a visit, by its own luck.
            let visits = if problem.is_random() { Vec::new() } else { counts.visits(&indices) };
            let chance = FALSE_ALARM / (2 * (1 + visits.len())) as f64;
            let misses = visits.iter().filter_map(|at| Some((at, self.miss(problem, at, chance)?)));
            let worst = misses.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| visits.len() > 1);
            if let Some((visit, _)) = worst {
                let time = rounded(counts.all[visit[0]].time);
                answer.doubts.push(format!(
                    "{fact} At time {time} it is {}. That is far off: {UNSUITED}",
                    beside(visit)
                ));
            } else if self.miss(problem, &indices, chance).is_some() {
                answer.doubts.push(format!("{fact} That is far off: {UNSUITED}"));
            } else {
                answer.sentences.push(fact);
            }
        }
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
