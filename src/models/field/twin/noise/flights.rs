//! A flight's part in the noise. As in the twin, its sums over pairs of plants are made of sums
//! over single plants, and a test holds them to the sums over pairs.
//!
//! For a flight from plant j to plant i, λ · change has two parts: what is `lost` at j, and what is
//! gained at i. If the flier leaves the field, there is only the first.

use super::super::{
    Twin,
    changes::{Ladybugs, add},
    flights::Landings,
};
use crate::models::field::kind::Kind;
use std::ops::Range;

/// One thing that a flier carries: itself, or its satiety.
struct Cargo {
    /// The variables that it lands in.
    block: Range<usize>,
    /// What one flier from each plant has of it.
    each: Vec<f64>,
    /// What lands on each plant in a day.
    arrivals: Vec<f64>,
}

pub struct Flights<'a> {
    landings: Landings<'a>,
    take_offs: Vec<f64>,
    cargo: Vec<Cargo>,
    /// The chance that a flier from each plant lands.
    staying: Vec<f64>,
}

fn product(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a * b).collect()
}

impl<'a> Flights<'a> {
    /// None unless someone flies in this kind of event.
    pub fn new(
        twin: &'a Twin,
        kind: &Kind,
        take_offs: &[f64],
        ladybugs: &Ladybugs<'_>,
    ) -> Option<Self> {
        let (landings, ones) = (twin.landings(kind, ladybugs)?, vec![1.0; take_offs.len()]);
        let cargo = twin.cargo(kind, &ones, ladybugs).into_iter().map(|(block, each)| Cargo {
            arrivals: landings.arrivals(&product(take_offs, &each)),
            block,
            each,
        });
        let (cargo, staying) = (cargo.collect(), landings.expected(&ones));
        Some(Self { landings, take_offs: take_offs.to_vec(), cargo, staying })
    }

    /// Gives the variance from flights that land, and from those that leave. Extends `to_outputs`
    /// with the sensitivity to each part of the cargo, and to the weights of landing.
    pub fn weigh(&self, sensitivity: &[f64], lost: &[f64], to_outputs: &mut Vec<f64>) -> [f64; 2] {
        let plants = self.take_offs.len();
        // For a flier from each plant: the mean of what is gained, and of its square.
        let (mut gained, mut squared) = (vec![0.0; plants], vec![0.0; plants]);
        let mut gained_here = vec![0.0; plants];
        for (index, cargo) in self.cargo.iter().enumerate() {
            let worth = &sensitivity[cargo.block.clone()];
            let expected = self.landings.expected(worth);
            add(&mut gained, &cargo.each, expected.iter().copied());
            add(&mut gained_here, &cargo.arrivals, worth.iter().copied());
            to_outputs.extend(expected);
            for (other_index, other) in self.cargo[..=index].iter().enumerate() {
                let times = if other_index == index { 1.0 } else { 2.0 };
                let both = product(worth, &sensitivity[other.block.clone()]);
                let both = self.landings.expected(&both).into_iter().map(|mean| times * mean);
                add(&mut squared, &product(&cargo.each, &other.each), both);
            }
        }
        // A plant with more weight gains fliers, each of which would else have gained the mean.
        let forgone = self.landings.arrivals(&product(&self.take_offs, &gained));
        for (plant, &weight) in self.landings.weights.iter().enumerate() {
            let net = gained_here[plant] - forgone[plant];
            to_outputs.push(if weight > 0.0 { net / weight } else { 0.0 });
        }
        let (mut landing, mut leaving) = (0.0, 0.0);
        for (plant, (&out, &lost)) in self.take_offs.iter().zip(lost).enumerate() {
            let staying = self.staying[plant];
            landing += out * (staying * lost * lost + 2.0 * lost * gained[plant] + squared[plant]);
            leaving += out * (1.0 - staying) * lost * lost;
        }
        [landing, leaving]
    }
}
