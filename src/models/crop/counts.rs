//! Ladybugs arrive and leave one at a time, whenever the line through the field counts passes a
//! whole number of them.

use super::{Crop, agents::Dice};
use crate::{
    biology::components::{Heading, Satiety, Sex, Site},
    engine::{
        journal::{Id, Journal},
        random::Draw,
    },
    error::Result,
};
use bevy_ecs::prelude::*;

pub struct Traffic {
    /// Days, and the ladybugs in the field then, to be rounded down.
    counts: Vec<[f64; 2]>,
    /// The count that the line is making for.
    next: usize,
    present: Vec<Entity>,
}

impl Traffic {
    /// `counts` are per plant. `rounding`, from 0 to 1, is added to every number in the field.
    pub fn new(crop: &Crop, counts: &[[f64; 2]], rounding: f64, present: Vec<Entity>) -> Self {
        let plants = crop.plot.plants() as f64;
        Self {
            counts: counts.iter().map(|&[day, count]| [day, count * plants + rounding]).collect(),
            next: counts.partition_point(|count| count[0] <= 0.0).max(1),
            present,
        }
    }

    /// The day of the next change, and whether it is an arrival.
    fn next_change(&mut self) -> Option<(f64, bool)> {
        let present = self.present.len() as f64;
        loop {
            let ([start, from], [end, to]) =
                (self.counts[self.next - 1], *self.counts.get(self.next)?);
            if to.floor() != present {
                let passed = if to > present { present + 1.0 } else { present };
                let share = ((passed - from) / (to - from)).clamp(0.0, 1.0);
                return Some(((start + share * (end - start)).max(0.0).min(end), to > present));
            }
            self.next += 1;
        }
    }

    pub fn follow(&mut self, crop: &Crop, until: f64, world: &mut World) -> Result<()> {
        while let Some((day, arrives)) = self.next_change().filter(|&(day, _)| day <= until) {
            if arrives {
                crop.limits.check_entities("ladybugs", self.present.len() + 1, day)?;
                let id = world.resource_mut::<Journal>().new_id();
                let (ladybug, agent) = crop.newcomer(id, &mut world.resource_mut::<Dice>().numbers);
                world.resource_mut::<Journal>().note_at(day, "arrival", || agent);
                self.present.push(world.spawn(ladybug).id());
            } else {
                let place = world.resource_mut::<Dice>().numbers.index(self.present.len());
                let leaver = world.entity_mut(self.present.swap_remove(place));
                let (&id, &site, &heading, &sex, &satiety) =
                    leaver.components::<(&Id, &Site, &Heading, &Sex, &Satiety)>();
                leaver.despawn();
                let agent = crop.agent(id, (site, heading), sex, satiety);
                world.resource_mut::<Journal>().note_at(day, "departure", || agent);
            }
        }
        Ok(())
    }
}
