//! The numerical response. At the end of a quip each ladybug leaves with chance emigration × H, and
//! then a Poisson number arrive, `immigration` for each plant.

use super::{
    Crop,
    agents::{Dice, Now},
};
use crate::{
    biology::components::{Heading, Satiety, Sex, Site},
    engine::{
        journal::{Id, Journal},
        random::Draw,
        world::Shared,
    },
    error::Result,
};
use bevy_ecs::prelude::*;

impl Crop {
    pub fn chance_of_leaving(&self, satiety: f64) -> f64 {
        self.keys.ladybugs.emigration * (1.0 - satiety).max(0.0)
    }
}

pub fn leave_and_arrive(
    (crop, now): (Res<Shared<Crop>>, Res<Now>),
    (mut dice, mut journal): (ResMut<Dice>, ResMut<Journal>),
    ladybugs: Query<(Entity, &Id, &Site, &Heading, &Sex, &Satiety)>,
    mut commands: Commands,
) -> Result<()> {
    if crop.numbers.are_counted() {
        return Ok(());
    }
    let (stream, mut staying) = (&mut dice.migration, 0usize);
    for (entity, &id, &site, &heading, &sex, &satiety) in &ladybugs {
        if stream.chance(crop.chance_of_leaving(satiety.0)) {
            journal.note_at(now.day, "departure", || crop.agent(id, (site, heading), sex, satiety));
            commands.entity(entity).despawn();
        } else {
            staying += 1;
        }
    }
    let arriving = stream.poisson(crop.keys.ladybugs.immigration * crop.plot.plants() as f64);
    crop.limits.check_entities("ladybugs", staying.saturating_add(arriving as usize), now.day)?;
    for _ in 0..arriving {
        let (ladybug, agent) = crop.newcomer(journal.new_id(), stream);
        journal.note_at(now.day, "arrival", || agent);
        commands.spawn(ladybug);
    }
    Ok(())
}
