//! The derivatives of all that happens at one place, by central differences.
//!
//! A **strip** is one variable at every place of one sort. What happens at one place reads nothing
//! of another, so a whole strip is moved at once, and the cost grows only as the places do. What
//! joins places is kept out of this: `Ties` are inputs, and parcels end where their routes start.

use super::super::{Ties, Twin, changes::add, routes::Route};
use crate::{
    engine::noise::either_side, habitat::footpaths::Footpaths, models::field::kind::Group,
};
use std::{iter::repeat, ops::Range};

#[derive(Clone, Copy)]
enum Places<'a> {
    Plants,
    Nests,
    Paths(&'a Footpaths),
}

#[derive(Clone)]
struct Strip<'a> {
    places: Places<'a>,
    values: Range<usize>,
}

/// How one strip of outputs changes with one strip of inputs, place by place.
struct Term<'a> {
    output: usize,
    input: usize,
    derivatives: Vec<f64>,
    /// If the outputs are on footpaths, and the inputs on their plants.
    paths: Option<&'a Footpaths>,
}

/// The **inputs** are the state, and then the parts of its `Ties`. The **outputs** are the twin's
/// sums of the parcels that stay in place; and then the cargo of every other parcel, which for a
/// flight is followed by the weights of landing.
pub struct Derivatives<'a> {
    twin: &'a Twin,
    terms: Vec<Term<'a>>,
    /// Where tending, ladybugs, larvae, tended aphids and others lie among the inputs. Here each of
    /// the others is a strip.
    ties: [Range<usize>; 5],
    /// For each plant, the nests that tend it, and how its tending changes with their workers.
    tending: Vec<Vec<(usize, f64)>>,
}

impl Twin {
    fn places(&self, group: Option<Group>) -> Places<'_> {
        match group.and_then(|group| self.field.footpaths(group)) {
            Some(paths) => Places::Paths(paths),
            None if group == Some(Group::Workers) => Places::Nests,
            None => Places::Plants,
        }
    }

    /// Of the state.
    fn strips(&self) -> Vec<Strip<'_>> {
        let mut strips = Vec::new();
        for &group in &self.groups {
            let both = [self.blocks.of(group), self.blocks.satiety_of(group)];
            strips.extend(both.map(|values| Strip { places: self.places(Some(group)), values }));
        }
        strips
    }
}

/// A table of so many rows, column by column.
fn transposed(table: &[f64], rows: usize) -> Vec<f64> {
    let width = table.len().checked_div(rows).unwrap_or(0);
    (0..width).flat_map(|column| table.iter().skip(column).step_by(width).copied()).collect()
}

impl<'a> Derivatives<'a> {
    pub fn new(twin: &'a Twin, state: &[f64]) -> Self {
        let (field, ties, mut inputs) = (&*twin.field, twin.ties(state), state.to_vec());
        let (plants, others) = (field.shape.sites, transposed(&ties.others, field.shape.sites));
        let ties =
            [&ties.tending[..], &ties.ladybugs, &ties.larvae, &ties.tended, &others].map(|part| {
                inputs.extend(part);
                inputs.len() - part.len()..inputs.len()
            });
        let mut strips = twin.strips();
        let places = [Places::Plants, Places::Plants, Places::Plants, Places::Nests];
        strips.extend(
            places.into_iter().zip(ties.clone()).map(|(places, values)| Strip { places, values }),
        );
        let others = ties[4].clone().step_by(plants);
        strips.extend(
            others.map(|start| Strip { places: Places::Plants, values: start..start + plants }),
        );
        let mut all = Self { twin, terms: Vec::new(), ties, tending: Vec::new() };
        strips
            .iter()
            .filter(|strip| !strip.values.is_empty())
            .for_each(|strip| all.vary(&inputs, strip));
        let workers = &state[twin.blocks.workers.clone()];
        let by_workers = |plant: usize, nest: usize| -> (usize, f64) {
            let sides = either_side(workers[nest]);
            let [below, above] = sides.map(|moved| {
                field.tending(plant, |other| if other == nest { moved } else { workers[other] })
            });
            (nest, (above - below) / (sides[1] - sides[0]))
        };
        for plant in 0..all.ties[0].len() {
            let nests = field.territories.tending_nests(plant).iter();
            all.tending.push(nests.map(|&nest| by_workers(plant, nest as usize)).collect());
        }
        all
    }

    fn outputs(&self, inputs: &[f64]) -> (Vec<f64>, Vec<Strip<'a>>) {
        let (twin, state) = (self.twin, &inputs[..self.twin.blocks.workers.end]);
        let [tending, ladybugs, larvae, tended, others] =
            self.ties.clone().map(|part| inputs[part].to_vec());
        let others = transposed(&others, others.len() / twin.field.shape.sites);
        let ties = Ties { tending, ladybugs: ladybugs.into(), larvae, tended, others };
        let survey = twin.survey(state, &ties);
        let (mut outputs, mut strips, mut hazards) =
            (vec![0.0; state.len()], twin.strips(), Vec::new());
        let mut append = |outputs: &mut Vec<f64>, places: Places<'a>, values: Vec<f64>| {
            strips.push(Strip { places, values: outputs.len()..outputs.len() + values.len() });
            outputs.extend(values);
        };
        for kind in &twin.field.kinds {
            twin.hazards(kind, (state, &survey), &mut hazards);
            twin.parcels(kind, &survey.predators, |parcel| {
                if parcel.route.is_direct() {
                    return parcel.add_in_place(&hazards, &mut outputs);
                }
                for (_, sent) in parcel.cargo(&hazards) {
                    append(&mut outputs, twin.places(kind.group()), sent);
                }
                if parcel.route.flies() {
                    append(
                        &mut outputs,
                        Places::Plants,
                        twin.landing_weights(kind, &survey.predators),
                    );
                }
            });
        }
        for &group in &twin.with_guts {
            twin.digest(group, 1.0, (state, &survey.predators), &mut outputs);
        }
        (outputs, strips)
    }

    /// Adds a term for each strip of outputs that changes with one strip of inputs.
    fn vary(&mut self, inputs: &[f64], input: &Strip<'a>) {
        let sides: Vec<[f64; 2]> =
            inputs[input.values.clone()].iter().map(|&v| either_side(v)).collect();
        let [(below, strips), (above, _)] = [0, 1].map(|side| {
            let mut moved = inputs.to_vec();
            moved[input.values.clone()]
                .iter_mut()
                .zip(&sides)
                .for_each(|(value, to)| *value = to[side]);
            self.outputs(&moved)
        });
        let widths: Vec<f64> = sides.iter().map(|[low, high]| high - low).collect();
        for Strip { places, values } in strips {
            if above[values.clone()] == below[values.clone()] {
                continue;
            }
            let paths = match (input.places, places) {
                (Places::Plants, Places::Paths(paths)) => Some(paths),
                _ => None,
            };
            let widths = paths.map_or_else(|| widths.clone(), |paths| paths.copy_to_paths(&widths));
            let slopes = values
                .clone()
                .zip(widths)
                .map(|(index, width)| (above[index] - below[index]) / width);
            self.terms.push(Term {
                output: values.start,
                input: input.values.start,
                derivatives: slopes.collect(),
                paths,
            });
        }
    }

    /// From a total's sensitivity to each output, that to each variable of the state.
    pub fn carry_back(&self, to_outputs: &[f64]) -> Vec<f64> {
        let (twin, mut to_inputs) = (self.twin, vec![0.0; self.ties[4].end]);
        for term in &self.terms {
            let (weights, sums) = (&to_outputs[term.output..], &mut to_inputs[term.input..]);
            match term.paths {
                None => add(sums, &term.derivatives, weights.iter().copied()),
                Some(paths) => {
                    for ((path, derivative), weight) in
                        paths.all.iter().zip(&term.derivatives).zip(weights)
                    {
                        sums[path.from as usize] += derivative * weight;
                    }
                }
            }
        }
        let [tending, ladybugs, larvae, tended, others] =
            self.ties.clone().map(|part| to_inputs[part].to_vec());
        to_inputs.truncate(twin.blocks.workers.end);
        for (nests, weight) in self.tending.iter().zip(tending) {
            for (nest, slope) in nests {
                to_inputs[twin.blocks.workers.start + nest] += weight * slope;
            }
        }
        for (nest, weight) in twin.field.territories.nests.iter().zip(tended) {
            nest.plants.iter().for_each(|&plant| to_inputs[plant as usize] += weight);
        }
        let mut counted: Vec<(Group, &[f64])> =
            twin.larval_steps().map(|step| (step, &larvae[..])).collect();
        counted.push((Group::Ladybugs, &ladybugs));
        let populations = twin.field.own.iter().flat_map(|own| &own.others);
        for (groups, by_plant) in populations.zip(others.chunks(twin.field.shape.sites)) {
            counted.extend(groups.iter().map(|&group| (group, by_plant)));
        }
        for (group, by_plant) in counted {
            let gather = Route { gather: twin.field.footpaths(group), ..Route::default() };
            add(
                &mut to_inputs[twin.blocks.of(group)],
                &gather.expected(by_plant, None),
                repeat(1.0),
            );
        }
        to_inputs
    }
}
