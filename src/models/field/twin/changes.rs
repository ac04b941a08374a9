//! What each change in the list of events adds to the twin: hazard × change, at every place.

use super::{
    super::kind::{Change, Group, Kind, Per},
    Twin,
};

/// What changes read of the ladybugs on each plant.
pub struct Ladybugs<'a> {
    pub numbers: &'a [f64],
    /// With a gut: their mean satiety, and that of a newcomer.
    pub satiety: Vec<f64>,
    pub settled: Vec<f64>,
}

/// Adds hazard × change at each place.
#[inline]
pub fn add(sums: &mut [f64], hazards: &[f64], changes: impl IntoIterator<Item = f64>) {
    for ((sum, hazard), change) in sums.iter_mut().zip(hazards).zip(changes) {
        *sum += hazard * change;
    }
}

impl Twin {
    /// With no satiety for newcomers.
    pub fn ladybugs<'a>(&self, state: &'a [f64]) -> Ladybugs<'a> {
        let numbers = &state[self.blocks.ladybugs.clone()];
        let mean = |(sum, &ladybugs): (&f64, &f64)| -> f64 {
            if ladybugs > 0.0 { (sum / ladybugs).min(1.0) } else { 0.0 }
        };
        let satiety = state[self.blocks.satiety.clone()].iter().zip(numbers).map(mean).collect();
        Ladybugs { numbers, satiety, settled: Vec::new() }
    }

    pub fn sum_changes(
        &self,
        kind: &Kind,
        hazards: &[f64],
        ladybugs: &Ladybugs<'_>,
        sums: &mut [f64],
    ) {
        self.sum_changes_in_place(kind, hazards, ladybugs, sums);
        if let Some(landings) = self.landings(kind, ladybugs) {
            for (block, carried) in self.cargo(kind, hazards, ladybugs) {
                add(&mut sums[block], &landings.arrivals(&carried), std::iter::repeat(1.0));
            }
        }
    }

    /// All but the landings of those that fly.
    pub(super) fn sum_changes_in_place(
        &self,
        kind: &Kind,
        hazards: &[f64],
        ladybugs: &Ladybugs<'_>,
        sums: &mut [f64],
    ) {
        for change in &kind.changes {
            if let (Change::Become(_) | Change::Flight | Change::BlindFlight, Per::Each(actor)) =
                (change, kind.per)
            {
                self.lose(actor, hazards, ladybugs, sums);
            }
            match (*change, &self.field.keys.ladybugs.gut) {
                (Change::Add(group) | Change::Become(group), _) => {
                    self.gain(group, hazards, ladybugs, sums)
                }
                (Change::Remove(group), _) => self.lose(group, hazards, ladybugs, sums),
                (Change::Meal, Some(keys)) => {
                    let meals = ladybugs.satiety.iter().map(|&mean| keys.gut.meal(mean));
                    add(&mut sums[self.blocks.satiety.clone()], hazards, meals);
                }
                (Change::Meal | Change::Flight | Change::BlindFlight, _) => {}
            }
        }
    }

    /// A newcomer brings the satiety that suits its plant.
    fn gain(&self, group: Group, hazards: &[f64], ladybugs: &Ladybugs<'_>, sums: &mut [f64]) {
        add(&mut sums[self.blocks.of(group)], hazards, hazards.iter().map(|_| 1.0));
        if group == Group::Ladybugs {
            add(&mut sums[self.blocks.satiety.clone()], hazards, ladybugs.settled.iter().copied());
        }
    }

    /// One that goes takes the mean satiety with it.
    fn lose(&self, group: Group, hazards: &[f64], ladybugs: &Ladybugs<'_>, sums: &mut [f64]) {
        add(&mut sums[self.blocks.of(group)], hazards, hazards.iter().map(|_| -1.0));
        if group == Group::Ladybugs {
            let taken = ladybugs.satiety.iter().map(|mean| -mean);
            add(&mut sums[self.blocks.satiety.clone()], hazards, taken);
        }
    }
}
