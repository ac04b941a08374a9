//! Which treatments the runs tell apart, and whether the twin would have put them in that order.

use crate::{
    analysis::{
        interval::Intervals,
        study::{
            Measure, Part,
            arms::{Arm, difference},
            estimate::{Mean, TAIL},
        },
    },
    scenario::Scenario,
    text::listed,
};
use std::cmp::Ordering;

/// Twins that differ by less than this share are taken as equal, as the solver has its own error.
const SOLVED_TO: f64 = 1e-6;

/// For one measure.
pub struct Ranking {
    /// Each pair of treatments that differ beyond sampling error, the higher first. That allows for
    /// the number of pairs (Bonferroni).
    pairs: Vec<[usize; 2]>,
}

impl Ranking {
    pub fn new(measure: &Measure, arms: &[Arm], intervals: &mut Intervals) -> Self {
        let tail = 2.0 * TAIL / (arms.len() * (arms.len() - 1)).max(1) as f64;
        let mut pairs = Vec::new();
        for later in 0..arms.len() {
            for earlier in 0..later {
                let change = difference(measure, arms, later, earlier, tail, intervals);
                pairs.extend(change.filter(Mean::is_clear).map(|change| {
                    if change.estimate.value > 0.0 { [later, earlier] } else { [earlier, later] }
                }));
            }
        }
        Self { pairs }
    }

    /// The pair whose order the twin has most wrong, and how the twin has the higher against the lower.
    fn least_like_the_twin(&self, arms: &[Arm]) -> Option<(Ordering, [usize; 2])> {
        let judged = self.pairs.iter().filter_map(|&[higher, lower]| {
            let (ours, theirs) = (arms[higher].twin()?, arms[lower].twin()?);
            let is_level = (ours - theirs).abs() <= SOLVED_TO * ours.abs().max(theirs.abs());
            let gap = arms[higher].values.moments.mean()? - arms[lower].values.moments.mean()?;
            Some((
                if is_level { Ordering::Equal } else { ours.total_cmp(&theirs) },
                gap,
                [higher, lower],
            ))
        });
        let are_all_judged = judged.clone().count() == self.pairs.len();
        judged
            .min_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)))
            .map(|(order, _, pair)| (order, pair))
            // Where some twin has no value, the rest cannot show that it ranks them all rightly.
            .filter(|(order, _)| are_all_judged || *order != Ordering::Greater)
    }

    pub fn tells_apart(&self, one: usize, other: usize) -> bool {
        self.pairs.contains(&[one, other]) || self.pairs.contains(&[other, one])
    }
}

/// The twin's order against the runs', for all the measures. Those with the same finding share a sentence.
pub fn of_twin(scenario: &Scenario, all: &[(&Measure, &[Arm], Ranking)]) -> Vec<String> {
    let mut findings: Vec<(Option<String>, Vec<String>)> = Vec::new();
    for (measure, arms, ranking) in all {
        let Some((order, [higher, lower])) = ranking.least_like_the_twin(arms) else { continue };
        let [higher, lower] = [higher, lower].map(|index| scenario.treatments[index].name);
        let finding = match order {
            Ordering::Less => {
                Some(format!("the runs put `{higher}` above `{lower}`, and the twin puts it below"))
            }
            Ordering::Equal => Some(format!(
                "the runs put `{higher}` above `{lower}`, and the twin has them level"
            )),
            Ordering::Greater => None,
        };
        let name = match measure.part {
            Part::Value => format!("`{}`", measure.name),
            Part::Came | Part::IsANumber => measure.topic(),
        };
        match findings.iter_mut().find(|(same, _)| *same == finding) {
            Some((_, names)) => names.push(name),
            None => findings.push((finding, vec![name])),
        }
    }
    let sentence = |(finding, names): (Option<String>, Vec<String>)| -> String {
        let mut measures = listed(&names);
        // Single combinations may rank them otherwise.
        measures.extend((!scenario.sweep.axes.is_empty()).then_some(" averaged over the sweep"));
        match finding {
            Some(finding) => {
                format!("The twin would have ranked them otherwise on {measures}: {finding}.")
            }
            None => format!(
                "On {measures}, the twin ranks the treatments as the runs do, wherever the runs tell two apart."
            ),
        }
    };
    findings.into_iter().map(sentence).collect()
}
