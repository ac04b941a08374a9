//! Step 5: each adult survives with chance sA, and each larva with chance sL.
//!
//! Nine larvae in ten die in the step of their birth, having done nothing but eat. So they are a
//! count on their tree until now, and only the survivors become entities. They take over the
//! entities of this step's dead, which saves a despawn and a spawn for each.

use super::agents::{Phase, Step, VACANT};
use crate::{
    biology::components::{Ladybug, Site},
    engine::{journal::Agent, random::Draw},
    error::Result,
};
use bevy_ecs::prelude::*;

pub fn survive(mut step: Step, mut commands: Commands) -> Result<()> {
    let mut scene = step.open();
    let (coffee, mut vacant) = (scene.coffee, Vec::new());
    scene.amounts.survive(coffee, |site| scene.trees[site].tended);
    for row in 0..scene.ids.len() {
        let chance = coffee.keys.adult_survival(scene.tree_of(row).tended);
        if scene.ids[row] != VACANT && !scene.dice.survival.chance(chance) {
            scene.trees[scene.sites[row].0 as usize].adults -= 1;
            scene.kill(row);
        }
        if scene.ids[row] == VACANT {
            vacant.push(row);
        }
    }
    let (mut vacant, mut newborn, mut larvae) = (vacant.into_iter(), Vec::new(), 0);
    for (site, tree) in (0..).zip(scene.trees.iter_mut()) {
        let hatched = u64::from(tree.larvae);
        tree.larvae = scene.dice.surviving[usize::from(tree.tended)]
            .draw(hatched, &mut scene.dice.survival) as u32;
        // The survivors' births were counted in step 1, and are about to be noted again.
        scene.journal.events = scene.journal.events + hatched - 2 * u64::from(tree.larvae);
        larvae += tree.larvae as usize;
        coffee.limits.check_entities("larvae", larvae, scene.now)?;
        for _ in 0..tree.larvae {
            let id = scene.journal.new_id();
            scene.journal.note_at(scene.now, "birth", || Agent::at(id, Phase::Larva.kind(), site));
            match vacant.next() {
                Some(row) => {
                    (scene.ids[row], scene.sites[row], scene.phases[row]) =
                        (id, Site(site), Phase::Larva)
                }
                None => newborn.push((Ladybug, id, Site(site), Phase::Larva)),
            }
        }
    }
    vacant.for_each(|row| commands.entity(scene.entities[row]).despawn());
    commands.spawn_batch(newborn);
    Ok(())
}
