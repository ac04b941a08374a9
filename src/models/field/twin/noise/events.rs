//! One kind of event's part in the noise.
//!
//! λ · change is a sum over the event's parcels. Where a parcel ends up may be a matter of chance,
//! so the mean square of that sum is the square of its mean, plus each parcel's variance. As in the
//! twin, no sum is over pairs of plants; a test holds these to such sums.

use super::super::{
    Survey, Twin,
    changes::{add, product},
    flights::Landings,
    routes::Route,
};
use crate::models::field::kind::Kind;
use std::{iter::repeat, ops::Range};

/// One thing that a parcel carries: an individual, or its satiety.
struct Cargo {
    /// The variables that it is added to.
    block: Range<usize>,
    /// What one event at each place sends.
    each: Vec<f64>,
    /// For a flight, what lands on each plant in a day.
    arrivals: Vec<f64>,
}

struct Parcel<'a> {
    route: Route<'a>,
    cargo: Vec<Cargo>,
}

pub struct Events<'a> {
    hazards: Vec<f64>,
    parcels: Vec<Parcel<'a>>,
    landings: Option<Landings<'a>>,
    /// For a flight: the events at each place whose flier leaves the field.
    departures: Vec<f64>,
}

impl<'a> Events<'a> {
    pub fn new(twin: &'a Twin, kind: &Kind, (state, survey): (&[f64], &Survey<'_>)) -> Self {
        let (mut hazards, mut parcels, mut departures) = (Vec::new(), Vec::new(), Vec::new());
        twin.hazards(kind, (state, survey), &mut hazards);
        let (landings, once) = (twin.landings(kind, &survey.predators), vec![1.0; hazards.len()]);
        twin.parcels(kind, &survey.predators, |parcel| {
            let (route, landings) = (parcel.route, landings.as_ref());
            let to_plants = Route { spread: None, ..route };
            let cargo = parcel.cargo(&once).map(|(block, each)| {
                let sent = route.flies().then(|| product(&hazards, &each));
                let arrivals = sent.map(|sent| to_plants.deliver(&sent, landings).into_owned());
                Cargo { block, each, arrivals: arrivals.unwrap_or_default() }
            });
            parcels.push(Parcel { route, cargo: cargo.collect() });
            if route.flies() {
                let everywhere = vec![1.0; twin.field.shape.sites];
                let staying = to_plants.expected(&everywhere, landings);
                departures =
                    hazards.iter().zip(staying.iter()).map(|(all, p)| all * (1.0 - p)).collect();
            }
        });
        Self { hazards, parcels, landings, departures }
    }

    /// Gives the variance from all but departures, and that from departures. Extends `to_outputs`
    /// with the sensitivity to the outputs that `derivatives` has for this kind.
    pub fn weigh(&self, sensitivity: &[f64], to_outputs: &mut Vec<f64>) -> [f64; 2] {
        let weighed = |events: &[f64], effects: &[f64]| -> f64 {
            events.iter().zip(effects).map(|(events, effect)| events * effect * effect).sum()
        };
        // The mean of λ · change at each place; and the same for one whose flier leaves the field.
        let (mut effects, mut of_leaving) =
            (vec![0.0; self.hazards.len()], vec![0.0; self.departures.len()]);
        let mut by_chance = 0.0;
        for parcel in &self.parcels {
            let mut mean = vec![0.0; effects.len()];
            for cargo in &parcel.cargo {
                let worth = parcel
                    .route
                    .expected(&sensitivity[cargo.block.clone()], self.landings.as_ref());
                add(&mut mean, &cargo.each, worth.iter().copied());
                to_outputs.extend(if parcel.route.is_direct() { &[] } else { &worth[..] });
            }
            if parcel.route.has_chance() {
                by_chance += self.mean_square(parcel, sensitivity) - weighed(&self.hazards, &mean);
            }
            add(&mut effects, &mean, repeat(1.0));
            match self.landings.as_ref().filter(|_| parcel.route.flies()) {
                Some(landings) => {
                    to_outputs.extend(self.to_weights(parcel, landings, sensitivity, &mean))
                }
                None => add(&mut of_leaving, &mean, repeat(1.0)),
            }
        }
        let leaving = weighed(&self.departures, &of_leaving);
        [weighed(&self.hazards, &effects) + by_chance - leaving, leaving]
    }

    /// Of one parcel's part in λ · change, summed over the events.
    fn mean_square(&self, parcel: &Parcel<'_>, sensitivity: &[f64]) -> f64 {
        let mut squares = vec![0.0; self.hazards.len()];
        for (index, cargo) in parcel.cargo.iter().enumerate() {
            for (other_index, other) in parcel.cargo[..=index].iter().enumerate() {
                let times = if other_index == index { 1.0 } else { 2.0 };
                let both =
                    product(&sensitivity[cargo.block.clone()], &sensitivity[other.block.clone()]);
                let both = parcel.route.expected(&both, self.landings.as_ref());
                add(
                    &mut squares,
                    &product(&cargo.each, &other.each),
                    both.iter().map(|mean| times * mean),
                );
            }
        }
        product(&self.hazards, &squares).iter().sum()
    }

    /// A plant with more weight gains fliers, each of which would else have been worth the `mean`.
    fn to_weights(
        &self,
        parcel: &Parcel<'_>,
        landings: &Landings<'_>,
        sensitivity: &[f64],
        mean: &[f64],
    ) -> Vec<f64> {
        let (to_plants, after_landing) = (
            Route { spread: None, ..parcel.route },
            Route { spread: parcel.route.spread, ..Route::default() },
        );
        let forgone = product(&self.hazards, mean);
        let mut net: Vec<f64> =
            to_plants.deliver(&forgone, Some(landings)).iter().map(|worth| -worth).collect();
        for cargo in &parcel.cargo {
            let worth = after_landing.expected(&sensitivity[cargo.block.clone()], None);
            add(&mut net, &cargo.arrivals, worth.iter().copied());
        }
        net.iter()
            .zip(&landings.weights)
            .map(|(net, &weight)| if weight > 0.0 { net / weight } else { 0.0 })
            .collect()
    }
}
