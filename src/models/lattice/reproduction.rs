//! Step 1: each adult leaves a Poisson number of larvae, b cA f, and dies. Each larva becomes an
//! adult with chance min(1, e cL f), or dies. Continuous larvae give a Poisson number of whole adults.

use super::agents::{Phase, Step, VACANT};
use crate::{
    biology::components::{Ladybug, Site},
    engine::{journal::Agent, random::Draw},
    error::Result,
};
use bevy_ecs::prelude::*;

pub fn breed_and_eclose(mut step: Step, mut commands: Commands) -> Result<()> {
    let mut scene = step.open();
    let (coffee, mut emerged) = (scene.coffee, Vec::new());
    let [_, are_adults_continuous, are_larvae_continuous] = coffee.is_continuous;
    for site in 0..scene.trees.len() {
        let ([prey, adults, larvae], tree) = (scene.sizes(site), scene.trees[site]);
        let brood = coffee.keys.brood(prey, tree.tended);
        if are_larvae_continuous {
            scene.amounts.larvae[site] = adults * brood;
        } else {
            let parents =
                if are_adults_continuous { adults * coffee.scale } else { tree.adults.into() };
            let count = scene.dice.births.poisson(parents * brood);
            scene.trees[site].larvae = coffee.limits.check_count("larvae", count, scene.now)?;
            scene.journal.events += count;
        }
        if are_adults_continuous {
            scene.amounts.adults[site] = larvae * coffee.keys.eclosion(prey);
        } else if are_larvae_continuous {
            let count =
                scene.dice.births.poisson(coffee.scale * larvae * coffee.keys.eclosion(prey));
            coffee.limits.check_entities(
                "ladybugs",
                emerged.len().saturating_add(count as usize),
                scene.now,
            )?;
            for _ in 0..count {
                let (id, site) = (scene.journal.new_id(), site as u32);
                scene.journal.note_at(scene.now, "eclosion", || Agent::at(id, Ladybug::KIND, site));
                emerged.push((Ladybug, id, Site(site), Phase::Adult));
            }
        }
    }
    for row in 0..scene.ids.len() {
        let chance = coffee.keys.eclosion(scene.sizes(scene.sites[row].0 as usize)[0]);
        let is_larva = scene.phases[row] == Phase::Larva;
        if is_larva && are_adults_continuous {
            scene.note("transfer", row, None);
            scene.ids[row] = VACANT;
        } else if is_larva && scene.dice.births.chance(chance) {
            scene.phases[row] = Phase::Adult;
            scene.note("eclosion", row, None);
        } else {
            scene.kill(row);
        }
    }
    commands.spawn_batch(emerged);
    Ok(())
}
