//! Whether the counts are like those that the posterior predicts.
//!
//! Each population is judged alone, as one that the model gets right would hide another. Bands alone
//! are not enough: a model that is far too high can widen them until they reach down to any count.

use super::predictive::Predictive;
use crate::{
    analysis::moments::quantiles,
    report::answer::Answer,
    studies::estimation::{
        counts::Counts,
        residuals::{UNSUITED, ratio},
    },
    text::{counted, percent, rounded},
};

/// The model is doubted if its bands hold less than this share of the counts, and miss this many.
const LEAST_COVERAGE: f64 = 0.7;
const FEWEST_MISSES: usize = 3;
/// A population's total is far off if it is outside these quantiles, and this ratio from the median.
const LIKELY: [f64; 2] = [0.005, 0.995];
const FAR_OFF: f64 = 1.25;
/// Visits are many, so the total of one must be this ratio beyond that of every draw.
const BEYOND_ALL: f64 = 3.0;
/// Or it is this ratio from the median, and under this share of the draws stray so far at any visit.
const ASTRAY: f64 = 10.0;
const RARELY: f64 = 0.05;

struct Coverage {
    /// Of the counts, within their 90% bands.
    share: f64,
    is_few: bool,
}

/// The total of one visit's counts.
struct Visit {
    seen: f64,
    /// For each draw.
    predicted: Vec<f64>,
}

/// The index of the largest, and the largest.
fn largest(values: impl Iterator<Item = f64>) -> Option<(usize, f64)> {
    values.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
}

fn beyond_every_draw(visits: &[Visit]) -> Option<usize> {
    let miss = |visit: &Visit| -> f64 {
        let [least, most] = quantiles(&mut visit.predicted.clone(), [0.0, 1.0]);
        ratio(visit.seen, visit.seen.clamp(least, most))
    };
    largest(visits.iter().map(miss)).filter(|&(_, miss)| miss > BEYOND_ALL).map(|(index, _)| index)
}

/// A posterior may be so wide that a few draws reach any count.
fn astray(visits: &[Visit]) -> Option<usize> {
    let medians: Vec<f64> =
        visits.iter().map(|visit| quantiles(&mut visit.predicted.clone(), [0.5])[0]).collect();
    let pairs = || visits.iter().zip(&medians);
    let (worst, miss) = largest(pairs().map(|(visit, &median)| ratio(visit.seen, median)))?;
    let strays_as_far = |&draw: &usize| -> bool {
        pairs().any(|(visit, &median)| ratio(visit.predicted[draw], median) >= miss)
    };
    let draws = visits[worst].predicted.len();
    let share = (0..draws).filter(strays_as_far).count() as f64 / draws as f64;
    (miss > ASTRAY && share < RARELY).then_some(worst)
}

impl Predictive {
    /// Adds a finding for each population, or a doubt.
    pub fn judge(&self, counts: &Counts, answer: &mut Answer) {
        for indices in counts.split_by(|count| count.population) {
            let Coverage { share, is_few } = self.coverage(counts, &indices);
            let facts = format!(
                "Of the {}, {} lie within the model's 90% bands. Their total is {}.",
                counts.describe(&indices),
                percent(share),
                self.beside(counts, &indices),
            );
            let of_bands = match is_few {
                true => Some("That is few counts within the bands".to_owned()),
                false => self.hidden_by_zeros(counts, &indices),
            };
            let of_total =
                self.is_far_off(counts, &indices).then(|| "That total is far off".to_owned());
            let faults = [of_total, of_bands, self.worst_visit(counts, &indices)];
            let faults: Vec<String> = faults.into_iter().flatten().collect();
            match faults.is_empty() {
                true => answer.sentences.push(facts),
                false => {
                    answer.doubts.push(format!("{facts} {}. So {UNSUITED}", faults.join(". ")))
                }
            }
        }
    }

    fn coverage(&self, counts: &Counts, indices: &[usize]) -> Coverage {
        let is_within = |&&index: &&usize| self.band(index).contains(&counts.all[index].size);
        let within = indices.iter().filter(is_within).count();
        let share = within as f64 / indices.len() as f64;
        Coverage {
            share,
            is_few: share < LEAST_COVERAGE && indices.len() - within >= FEWEST_MISSES,
        }
    }

    /// Empty plants, and days before the first arrival, are easy to predict.
    fn hidden_by_zeros(&self, counts: &Counts, indices: &[usize]) -> Option<String> {
        let expected: Vec<usize> =
            indices.iter().copied().filter(|&index| *self.band(index).end() > 0.0).collect();
        let Coverage { share, is_few } = self.coverage(counts, &expected);
        let how_many = counted(expected.len() as u64, "count");
        is_few.then(|| {
            format!(
                "Of the {how_many} whose bands reach above 0, only {} lie within them",
                percent(share)
            )
        })
    }

    fn beside(&self, counts: &Counts, indices: &[usize]) -> String {
        let [low, median, high] =
            quantiles(&mut self.totals(indices), [0.05, 0.5, 0.95]).map(rounded);
        let seen = rounded(counts.total(indices));
        format!("{seen}, and the model predicts {median} (90% limits {low} to {high})")
    }

    fn is_far_off(&self, counts: &Counts, indices: &[usize]) -> bool {
        let [low, median, high] = quantiles(&mut self.totals(indices), [LIKELY[0], 0.5, LIKELY[1]]);
        let seen = counts.total(indices);
        !(low..=high).contains(&seen) && ratio(seen, median) > FAR_OFF
    }

    /// A curve of the wrong shape can have the right total.
    fn worst_visit(&self, counts: &Counts, indices: &[usize]) -> Option<String> {
        let at_times = counts.visits(indices);
        let visit = |at: &&[usize]| Visit { seen: counts.total(at), predicted: self.totals(at) };
        let visits: Vec<Visit> = at_times.iter().map(visit).collect();
        let worst = at_times[astray(&visits).or_else(|| beyond_every_draw(&visits))?];
        let time = rounded(counts.all[worst[0]].time);
        (visits.len() > 1)
            .then(|| format!("At time {time} the total is {}", self.beside(counts, worst)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{engine::random::Draw, testing::stream};

    #[test]
    fn a_visit_that_a_few_draws_reach_is_still_astray() {
        let predicted = (0..400).map(|draw| if draw < 8 { 500.0 } else { 75_000.0 }).collect();
        let visits = [
            Visit { seen: 2300.0, predicted: vec![2300.0; 400] },
            Visit { seen: 660.0, predicted },
        ];
        assert_eq!(astray(&visits), Some(1));
        assert_eq!(beyond_every_draw(&visits), None);
    }

    #[test]
    fn counts_from_the_model_are_seldom_astray_however_widely_they_scatter() {
        const SETS: usize = 400;
        let mut stream = stream();
        let mut total = || 1e4 * (3.0 * stream.normal()).exp();
        let mut visit = || Visit { seen: total(), predicted: (0..200).map(|_| total()).collect() };
        let is_doubted = |_: &usize| astray(&[(); 20].map(|()| visit())).is_some();
        let share = (0..SETS).filter(is_doubted).count() as f64 / SETS as f64;
        assert!((share - RARELY).abs() < 4.0 * (RARELY * (1.0 - RARELY) / SETS as f64).sqrt());
    }
}
