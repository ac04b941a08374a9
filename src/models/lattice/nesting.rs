//! Step 2: nests die and are founded. Agents and twin use the same rules and the same stream.
//!
//! `starvation`: together, a nest dies with chance d0 − d1 N, and an empty site with n neighbouring
//! nests gains one with chance s0 + s1 n.
//!
//! `phorid` (Vandermeer et al. 2008): an empty site with n > 0 gains a nest with a chance that rises
//! with n. Then every nest dies with a chance that rises with n, counted afresh.

use super::{
    Coffee,
    agents::{Dice, Now, Tree},
    amounts::Amounts,
    keys::Rule,
};
use crate::{
    biology::components::{Nest, Site},
    engine::{
        journal::{Agent, Id, Journal},
        random::{Draw, Stream},
        world::Shared,
    },
};
use bevy_ecs::prelude::*;

impl Coffee {
    fn nests_around(&self, nests: &[bool]) -> Vec<u8> {
        let mut around = vec![0; nests.len()];
        for site in (0..nests.len()).filter(|&site| nests[site]) {
            self.torus.neighbours(site).iter().for_each(|&next| around[next as usize] += 1);
        }
        around
    }

    /// `chance_of_nest` takes a site, whether it has a nest, and the nests around it.
    fn redraw(
        &self,
        nests: &[bool],
        stream: &mut Stream,
        chance_of_nest: impl Fn(usize, bool, f64) -> f64,
    ) -> Vec<bool> {
        let sites = nests.iter().zip(self.nests_around(nests)).enumerate();
        sites
            .map(|(site, (&nest, around))| stream.chance(chance_of_nest(site, nest, around.into())))
            .collect()
    }

    /// Which sites have a nest after the step.
    pub fn next_nests(
        &self,
        rule: Rule,
        nests: &[bool],
        prey: impl Fn(usize) -> f64,
        stream: &mut Stream,
    ) -> Vec<bool> {
        let keys = &self.keys.nests;
        match rule {
            Rule::Starvation => self.redraw(nests, stream, |site, nest, around| match nest {
                true => 1.0 - (keys.mortality - keys.food_relief * prey(site)),
                false => keys.founding + keys.budding * around,
            }),
            Rule::Phorid => {
                let keys = &keys.phorid;
                let spread =
                    self.redraw(nests, stream, |_, nest, around| match (nest, around > 0.0) {
                        (false, true) => keys.founding + keys.budding * around,
                        _ => nest.into(),
                    });
                self.redraw(&spread, stream, |_, nest, around| {
                    f64::from(nest) * (1.0 - keys.mortality - keys.crowding * around)
                })
            }
        }
    }

    /// A nest's neighbouring nests, over the number that it would have at random.
    pub fn clumping(&self, nests: &[bool]) -> Option<f64> {
        let count = nests.iter().filter(|&&nest| nest).count() as f64;
        let around = self.nests_around(nests).into_iter().zip(nests).filter(|(_, nest)| **nest);
        let at_random = 8.0 * count * (count - 1.0) / (nests.len() - 1) as f64;
        (count >= 2.0).then(|| around.map(|(around, _)| f64::from(around)).sum::<f64>() / at_random)
    }
}

pub fn found_and_abandon(
    (coffee, now, amounts): (Res<Shared<Coffee>>, Res<Now>, Res<Amounts>),
    (mut dice, mut journal): (ResMut<Dice>, ResMut<Journal>),
    mut trees: Query<&mut Tree>,
    nests: Query<(Entity, &Id, &Site), With<Nest>>,
    mut commands: Commands,
) {
    let (before, prey): (Vec<bool>, Vec<u32>) =
        trees.iter().map(|tree| (tree.tended, tree.scale_insects)).unzip();
    let prey = |site: usize| -> f64 {
        amounts.prey.get(site).copied().unwrap_or(f64::from(prey[site]) / coffee.scale)
    };
    let after = coffee.next_nests(coffee.keys.nests.rule, &before, prey, &mut dice.nests);
    for (entity, &id, site) in nests.iter().filter(|(_, _, site)| !after[site.0 as usize]) {
        journal.note_at(now.0, "death", || Agent::at(id, Nest::KIND, site.0));
        commands.entity(entity).despawn();
    }
    for ((site, mut tree), nest) in (0..).zip(&mut trees).zip(after) {
        if nest && !tree.tended {
            let id = journal.new_id();
            journal.note_at(now.0, "birth", || Agent::at(id, Nest::KIND, site));
            commands.spawn((Nest, id, Site(site)));
        }
        tree.tended = nest;
    }
}
