//! The derivatives of all that happens within one plant or one nest, by central differences.
//!
//! A **strip** is one variable on every plant, or at every nest. What happens at one place reads
//! nothing of another, so a whole strip is moved at once, and the cost grows only as the plants do.
//! What joins places is kept out of this: `Ties` are inputs, and flights end at take-off.

use super::super::{Ties, Twin, changes::add};
use crate::engine::noise::either_side;
use std::ops::Range;

/// How one strip of outputs changes with one strip of inputs, place by place.
struct Term {
    output: usize,
    input: usize,
    derivatives: Vec<f64>,
}

/// The **inputs** are the state, each plant's tending, and each nest's tended aphids. The
/// **outputs** are the twin's sums without any landing; and then for each kind of flight, each
/// part of its cargo and the weights of landing.
pub struct Derivatives<'a> {
    twin: &'a Twin,
    terms: Vec<Term>,
    /// For each plant, the nests that tend it, and how its tending changes with their workers.
    tending: Vec<Vec<(usize, f64)>>,
}

impl Twin {
    fn outputs(&self, inputs: &[f64]) -> Vec<f64> {
        let (state, ties) = inputs.split_at(self.blocks.workers.end);
        let (tending, tended) = ties.split_at(self.field.shape.sites);
        let survey = self.survey(state, &Ties { tending: tending.into(), tended: tended.into() });
        let (mut outputs, mut hazards) = (vec![0.0; state.len()], Vec::new());
        for kind in &self.field.kinds {
            self.hazards(kind, (state, &survey), &mut hazards);
            self.sum_changes_in_place(kind, &hazards, &survey.ladybugs, &mut outputs);
            if kind.flight().is_some() {
                let cargo = self.cargo(kind, &hazards, &survey.ladybugs);
                outputs.extend(cargo.into_iter().flat_map(|(_, carried)| carried));
                outputs.extend(self.landing_weights(kind, &survey.ladybugs));
            }
        }
        self.digest(&survey.ladybugs, &mut outputs);
        outputs
    }

    /// Cuts part of a list into strips of plants.
    pub(super) fn strips(&self, part: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        let plants = self.field.shape.sites;
        part.step_by(plants).map(move |start| start..start + plants)
    }
}

impl<'a> Derivatives<'a> {
    pub fn new(twin: &'a Twin, state: &[f64]) -> Self {
        let (field, workers, ties) = (&*twin.field, &twin.blocks.workers, twin.ties(state));
        let inputs = [state, &ties.tending, &ties.tended].concat();
        let mut all = Self { twin, terms: Vec::new(), tending: Vec::new() };
        twin.strips(0..workers.start).for_each(|strip| all.vary(&inputs, strip, false));
        if workers.is_empty() {
            return all;
        }
        let tended = state.len() + field.shape.sites;
        all.vary(&inputs, state.len()..tended, false);
        all.vary(&inputs, workers.clone(), true);
        all.vary(&inputs, tended..inputs.len(), true);
        let workers = &state[workers.clone()];
        let by_workers = |plant: usize, nest: usize| -> (usize, f64) {
            let sides = either_side(workers[nest]);
            let [below, above] = sides.map(|moved| {
                field.tending(plant, |other| if other == nest { moved } else { workers[other] })
            });
            (nest, (above - below) / (sides[1] - sides[0]))
        };
        for plant in 0..field.shape.sites {
            let nests = field.territories.tending_nests(plant).iter();
            all.tending.push(nests.map(|&nest| by_workers(plant, nest as usize)).collect());
        }
        all
    }

    /// Adds a term for each strip of outputs that changes with one strip of inputs.
    fn vary(&mut self, inputs: &[f64], strip: Range<usize>, is_at_nests: bool) {
        let sides: Vec<[f64; 2]> = inputs[strip.clone()].iter().map(|&v| either_side(v)).collect();
        let [below, above] = [0, 1].map(|side| {
            let mut moved = inputs.to_vec();
            moved[strip.clone()].iter_mut().zip(&sides).for_each(|(value, to)| *value = to[side]);
            self.twin.outputs(&moved)
        });
        let workers = self.twin.blocks.workers.clone();
        let on_plants =
            self.twin.strips(0..workers.start).chain(self.twin.strips(workers.end..above.len()));
        for output in if is_at_nests { vec![workers] } else { on_plants.collect() } {
            if above[output.clone()] != below[output.clone()] {
                let slope = |(index, [low, high]): (usize, &[f64; 2])| -> f64 {
                    (above[index] - below[index]) / (high - low)
                };
                let derivatives = output.clone().zip(&sides).map(slope).collect();
                self.terms.push(Term { output: output.start, input: strip.start, derivatives });
            }
        }
    }

    /// From a total's sensitivity to each output, that to each variable of the state.
    pub fn carry_back(&self, to_outputs: &[f64]) -> Vec<f64> {
        let (field, workers) = (&*self.twin.field, &self.twin.blocks.workers);
        let mut to_inputs = vec![0.0; workers.end + field.shape.sites + workers.len()];
        for term in &self.terms {
            let weights = to_outputs[term.output..].iter().copied();
            add(&mut to_inputs[term.input..], &term.derivatives, weights);
        }
        let to_ties = to_inputs.split_off(workers.end);
        let (to_tending, to_tended) = to_ties.split_at(field.shape.sites);
        for (nests, weight) in self.tending.iter().zip(to_tending) {
            nests
                .iter()
                .for_each(|(nest, slope)| to_inputs[workers.start + nest] += weight * slope);
        }
        for (nest, weight) in field.territories.nests.iter().zip(to_tended) {
            nest.plants.iter().for_each(|&plant| to_inputs[plant as usize] += weight);
        }
        to_inputs
    }
}
