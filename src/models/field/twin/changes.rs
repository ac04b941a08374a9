//! What each change in the list of events adds to the twin: hazard × change, at every place.

use super::{
    super::kind::{Change, Group, Kind},
    Twin,
    routes::{Hop, Route},
};
use std::{borrow::Cow, iter::repeat, ops::Range};

/// What changes read of the ladybugs and the larvae.
pub struct Predators<'a> {
    /// The adults on each plant.
    pub ladybugs: Cow<'a, [f64]>,
    /// The mean satiety, wherever the twin has a sum of it.
    satiety: Vec<f64>,
    /// That of a new adult on each plant, and of a new larva; or empty.
    pub settled: [Vec<f64>; 2],
    /// The value of `laws.pull` on each plant; or empty.
    pub own_pulls: Vec<f64>,
}

/// What one event adds to one group, or takes from it.
pub struct Parcel<'a> {
    pub route: Route<'a>,
    /// Where the group's numbers lie, and by how many they change.
    pub heads: (Range<usize>, f64),
    /// The same for its satiety, which differs from place to place. Empty with no gut.
    pub satiety: (Range<usize>, Vec<f64>),
}

impl Parcel<'_> {
    /// Each block that it changes, and by how much in all of the `events` at each place.
    pub fn cargo(&self, events: &[f64]) -> impl Iterator<Item = (Range<usize>, Vec<f64>)> {
        let ((numbers, by), (guts, each)) = (&self.heads, &self.satiety);
        let heads =
            (*by != 0.0).then(|| (numbers.clone(), events.iter().map(|n| n * by).collect()));
        heads.into_iter().chain((!each.is_empty()).then(|| (guts.clone(), product(events, each))))
    }

    fn times(mut self, count: i32) -> Self {
        self.heads.1 *= f64::from(count);
        self.satiety.1.iter_mut().for_each(|satiety| *satiety *= f64::from(count));
        self
    }

    /// For one whose route is direct.
    #[inline]
    pub fn add_in_place(&self, events: &[f64], sums: &mut [f64]) {
        add(&mut sums[self.heads.0.clone()], events, repeat(self.heads.1));
        add(&mut sums[self.satiety.0.clone()], events, self.satiety.1.iter().copied());
    }
}

/// Adds hazard × change at each place.
#[inline]
pub fn add(sums: &mut [f64], hazards: &[f64], changes: impl IntoIterator<Item = f64>) {
    for ((sum, hazard), change) in sums.iter_mut().zip(hazards).zip(changes) {
        *sum += hazard * change;
    }
}

pub fn product(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a * b).collect()
}

impl Twin {
    /// With no satiety for newcomers, and no pulls.
    pub fn predators<'a>(&self, state: &[f64], ladybugs: Cow<'a, [f64]>) -> Predators<'a> {
        let mean = |(sum, &heads): (&f64, &f64)| -> f64 {
            if heads > 0.0 { (sum / heads).min(1.0) } else { 0.0 }
        };
        let mut satiety = Vec::with_capacity(self.blocks.satiety.len());
        for &group in &self.with_guts {
            let sums = state[self.blocks.satiety_of(group)].iter();
            satiety.extend(sums.zip(&state[self.blocks.of(group)]).map(mean));
        }
        Predators { ladybugs, satiety, settled: Default::default(), own_pulls: Vec::new() }
    }

    /// At each of a group's places. Empty if it has no gut.
    pub fn mean_satiety<'a>(&self, group: Group, predators: &'a Predators<'_>) -> &'a [f64] {
        let block = self.blocks.satiety_of(group);
        &predators.satiety[block.start - self.blocks.satiety.start..][..block.len()]
    }

    pub fn sum_changes(
        &self,
        kind: &Kind,
        hazards: &[f64],
        predators: &Predators<'_>,
        sums: &mut [f64],
    ) {
        if hazards.iter().all(|&hazard| hazard == 0.0) {
            return;
        }
        let landings = self.landings(kind, predators);
        self.parcels(kind, predators, |parcel| {
            if parcel.route.is_direct() {
                return parcel.add_in_place(hazards, sums);
            }
            for (block, sent) in parcel.cargo(hazards) {
                parcel.route.deliver_to(&mut sums[block], &sent, landings.as_ref());
            }
        });
    }

    /// Visits all that one event of a kind adds and takes.
    pub fn parcels<'a>(
        &'a self,
        kind: &Kind,
        predators: &Predators<'_>,
        mut visit: impl FnMut(Parcel<'a>),
    ) {
        let (field, actor) = (&*self.field, kind.group());
        let paths = actor.and_then(|actor| field.footpaths(actor));
        let parcel =
            |route: Route<'a>, group: Group, heads: f64, satiety: Vec<f64>| -> Parcel<'a> {
                Parcel {
                    route,
                    heads: (self.blocks.of(group), heads),
                    satiety: (self.blocks.satiety_of(group), satiety),
                }
            };
        let on_the_plant = |group: Group| -> Route<'a> {
            Route { gather: paths, hop: None, spread: field.footpaths(group) }
        };
        // A newcomer brings the satiety that suits its plant.
        let newcomer = |group: Group| -> Parcel<'a> {
            let settled = &predators.settled[usize::from(group != Group::Ladybugs)];
            let satiety = match paths {
                _ if settled.is_empty() || field.keys.gut_of(group).is_none() => Vec::new(),
                Some(paths) => paths.copy_to_paths(settled),
                None => settled.clone(),
            };
            parcel(on_the_plant(group), group, 1.0, satiety)
        };
        let satiety = actor.map_or(&[][..], |actor| self.mean_satiety(actor, predators));
        // The actor takes the mean satiety from its place, and brings that to wherever it goes.
        let arrives = |route: Route<'a>, group: Group| -> Parcel<'a> {
            parcel(route, group, 1.0, satiety.to_vec())
        };
        for &change in &kind.changes {
            if let Some(actor) = actor.filter(|&actor| change.moves(actor)) {
                visit(parcel(
                    Route::default(),
                    actor,
                    -1.0,
                    satiety.iter().map(|mean| -mean).collect(),
                ));
            }
            let flight = Some(Hop::Flight);
            visit(match (change, actor) {
                (Change::Become(group), Some(actor)) if field.keys.is_one_stage(actor, group) => {
                    arrives(Route::default(), group)
                }
                (Change::Add(group) | Change::Become(group), _) => newcomer(group),
                (Change::By(group, by), _) if actor == Some(group) => {
                    arrives(Route::default(), group).times(by)
                }
                (Change::By(group, by), _) => newcomer(group).times(by),
                (Change::Remove(group), _) if actor != Some(group) => {
                    parcel(on_the_plant(group), group, -1.0, Vec::new())
                }
                (Change::Meal, Some(actor)) => {
                    let gut = field.keys.gut_of(actor).into_iter();
                    let meals =
                        gut.flat_map(|keys| satiety.iter().map(|&mean| keys.gut.meal(mean)));
                    parcel(Route::default(), actor, 0.0, meals.collect())
                }
                (Change::Step, Some(actor)) => {
                    arrives(Route { hop: paths.map(Hop::Step), ..Route::default() }, actor)
                }
                (Change::Turn, Some(actor)) => arrives(on_the_plant(actor), actor),
                (Change::Flight | Change::Move(_), Some(actor)) => {
                    arrives(Route { hop: flight, ..on_the_plant(actor) }, actor)
                }
                (Change::BlindFlight, _) => {
                    arrives(Route { hop: flight, ..Route::default() }, Group::Aphids)
                }
                (Change::Remove(_), _) | (_, None) => continue,
            });
        }
    }
}
