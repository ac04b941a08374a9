//! Step 4: scale insects breed and are eaten. Their new number is Poisson, around
//! max(0, r N (1 − N) − (cA A + cL L) f).

use super::agents::Step;
use crate::{engine::random::Draw, error::Result};

pub fn grow_and_feed(mut step: Step) -> Result<()> {
    let scene = step.open();
    let coffee = scene.coffee;
    for tree in scene.trees.iter_mut() {
        let amounts = [tree.scale_insects, tree.adults, tree.larvae]
            .map(|count| f64::from(count) / coffee.scale);
        let count =
            scene.dice.feeding.poisson(coffee.scale * coffee.keys.next_prey(amounts, tree.tended));
        tree.scale_insects = coffee.limits.check_count("scale_insects", count, scene.now)?;
        scene.journal.events += count;
    }
    Ok(())
}
