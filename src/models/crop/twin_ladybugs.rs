//! The twin's ladybugs. The hungriest leave first, so it follows how many there are at each level
//! of satiety. The paper has no such equations; these are ours.

use super::{Crop, hunger::QUIP_SECONDS};

/// Steps of satiety from 0 to 1.
const STEPS: usize = 100;

/// Per plant, at each level.
pub struct Ladybugs([f64; STEPS + 1]);

impl Ladybugs {
    pub fn new(crop: &Crop) -> Self {
        let mut ladybugs = Self([0.0; STEPS + 1]);
        ladybugs.add(crop.numbers.at_start(), 1.0 - crop.keys.ladybugs.hunting.initial_hunger);
        ladybugs
    }

    pub fn per_plant(&self) -> f64 {
        self.0.iter().sum()
    }

    /// A share survive, and then so many come to each plant.
    pub fn treat(&mut self, crop: &Crop, survival: f64, newcomers: f64) {
        self.0.iter_mut().for_each(|amount| *amount *= survival);
        self.add(newcomers, 1.0 - crop.keys.ladybugs.hunting.initial_hunger);
    }

    /// Shares them between the two nearest levels, so that their mean satiety is kept.
    fn add(&mut self, amount: f64, satiety: f64) {
        let place = satiety.min(1.0) * STEPS as f64;
        let below = (place as usize).min(STEPS - 1);
        let above = amount * (place - below as f64);
        self.0[below] += amount - above;
        self.0[below + 1] += above;
    }

    /// The `active` share have each eaten a `meal` of so many mg, evenly through the quip, and all
    /// have digested. Then some die, some leave, and others arrive.
    pub fn end_quip(&mut self, crop: &Crop, active: f64, meal: f64) {
        let (keys, seconds) = (&crop.keys.ladybugs, QUIP_SECONDS * crop.papers_quips());
        let left = keys.gut.share_left_after(seconds);
        let undigested = (1.0 - left) / keys.gut.digested_in(seconds);
        let gain = meal / keys.gut.mean_size() * undigested;
        let before = std::mem::replace(&mut self.0, [0.0; STEPS + 1]);
        for (level, amount) in before.into_iter().enumerate().filter(|&(_, amount)| amount > 0.0) {
            let rested = left * level as f64 / STEPS as f64;
            for (share, satiety) in [(1.0 - active, rested), (active, rested + gain)] {
                let staying = (1.0 - keys.mortality) * (1.0 - crop.chance_of_leaving(satiety));
                self.add(amount * share * staying, satiety);
            }
        }
        self.add(keys.immigration, 1.0 - keys.hunting.initial_hunger);
    }
}
