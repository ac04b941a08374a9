//! Step 1: each adult leaves a Poisson number of larvae, b cA f, and dies. Each larva becomes an
//! adult with chance min(1, e cL f), or dies.

use super::agents::{Phase, Step};
use crate::{engine::random::Draw, error::Result};

pub fn breed_and_eclose(mut step: Step) -> Result<()> {
    let mut scene = step.open();
    let coffee = scene.coffee;
    let prey = |count: u32| -> f64 { f64::from(count) / coffee.scale };
    for tree in scene.trees.iter_mut() {
        let mean =
            f64::from(tree.adults) * coffee.keys.brood(prey(tree.scale_insects), tree.tended);
        tree.larvae =
            coffee.limits.check_count("larvae", scene.dice.births.poisson(mean), scene.now)?;
        scene.journal.events += u64::from(tree.larvae);
    }
    for row in 0..scene.ids.len() {
        let chance = coffee.keys.eclosion(prey(scene.tree_of(row).scale_insects));
        if scene.phases[row] == Phase::Larva && scene.dice.births.chance(chance) {
            scene.phases[row] = Phase::Adult;
            scene.note("eclosion", row, None);
        } else {
            scene.kill(row);
        }
    }
    Ok(())
}
