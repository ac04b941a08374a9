//! What an action does to the lattice's individuals, between two steps.

use super::{
    Coffee, LADYBUGS, NESTS, SCALE_INSECTS,
    agents::{Phase, Tree},
    amounts::Amounts,
};
use crate::{
    biology::components::{Ladybug, Nest, Site},
    engine::{
        deed::Change,
        journal::{Agent, Id, Journal},
        random::{Draw, Stream},
    },
    error::Result,
};
use bevy_ecs::prelude::*;

/// The chosen sites that gain or lose a nest. Nests are whole in the twin too, and a site holds but one.
pub fn nests_changed(
    has_nest: impl Fn(usize) -> bool,
    (sites, change): (&[usize], Change),
    stream: &mut Stream,
) -> Vec<usize> {
    match change {
        Change::Kill { survival } => sites
            .iter()
            .copied()
            .filter(|&site| has_nest(site) && !stream.chance(survival))
            .collect(),
        Change::Add(amount) => {
            let mut free: Vec<usize> =
                sites.iter().copied().filter(|&site| !has_nest(site)).collect();
            let count = stream.whole(amount).min(free.len() as u64);
            let mut taken: Vec<usize> =
                (0..count).map(|_| free.swap_remove(stream.index(free.len()))).collect();
            taken.sort_unstable();
            taken
        }
    }
}

impl Coffee {
    pub fn treat(
        &self,
        world: &mut World,
        (population, sites, change): (usize, &[usize], Change),
        now: f64,
        stream: &mut Stream,
    ) -> Result<()> {
        let mut trees: Vec<Tree> = world.query::<&Tree>().iter(world).copied().collect();
        match population {
            NESTS => change_nests(world, &mut trees, (sites, change), now, stream),
            _ if self.is_continuous[population - SCALE_INSECTS] => {
                world.resource_mut::<Amounts>().treat(population, sites, change)
            }
            SCALE_INSECTS => {
                let counts: Vec<u32> =
                    sites.iter().map(|&site| trees[site].scale_insects).collect();
                for (&site, by) in sites.iter().zip(change.draw(&counts, self.scale, stream)) {
                    let count = u64::from(trees[site].scale_insects).saturating_add_signed(by);
                    trees[site].scale_insects =
                        self.limits.check_count("scale_insects", count, now)?;
                    world.resource_mut::<Journal>().events += by.unsigned_abs();
                }
            }
            _ => {
                self.change_ladybugs(world, &mut trees, (population, sites, change), now, stream)?
            }
        }
        world.query::<&mut Tree>().iter_mut(world).zip(trees).for_each(|(mut old, new)| *old = new);
        Ok(())
    }

    /// Adults or larvae.
    fn change_ladybugs(
        &self,
        world: &mut World,
        trees: &mut [Tree],
        (population, sites, change): (usize, &[usize], Change),
        now: f64,
        stream: &mut Stream,
    ) -> Result<()> {
        let phase = if population == LADYBUGS { Phase::Adult } else { Phase::Larva };
        let mut recount = |site: u32, by: i32| {
            let tree = &mut trees[site as usize];
            let count = if phase == Phase::Adult { &mut tree.adults } else { &mut tree.larvae };
            *count = count.saturating_add_signed(by);
        };
        let mut query = world.query::<(Entity, &Id, &Site, &Phase)>();
        let members = query.iter(world).filter(|(.., its)| **its == phase);
        let members: Vec<(Entity, Id, u32)> =
            members.map(|(entity, &id, site, _)| (entity, id, site.0)).collect();
        if let Change::Kill { survival } = change {
            for (entity, id, site) in members {
                if sites.binary_search(&(site as usize)).is_ok() && !stream.chance(survival) {
                    world
                        .resource_mut::<Journal>()
                        .note_at(now, "death", || Agent::at(id, phase.kind(), site));
                    world.despawn(entity);
                    recount(site, -1);
                }
            }
            return Ok(());
        }
        let counts = change.draw(&vec![0; sites.len()], self.scale, stream);
        let all = members.len() + counts.iter().sum::<i64>() as usize;
        self.limits.check_entities(self.shape.populations[population].name, all, now)?;
        for (site, count) in sites.iter().map(|&site| site as u32).zip(counts) {
            for _ in 0..count {
                let id = world.resource_mut::<Journal>().new_id();
                world
                    .resource_mut::<Journal>()
                    .note_at(now, "arrival", || Agent::at(id, phase.kind(), site));
                world.spawn((Ladybug, id, Site(site), phase));
                recount(site, 1);
            }
        }
        Ok(())
    }
}

fn change_nests(
    world: &mut World,
    trees: &mut [Tree],
    change: (&[usize], Change),
    now: f64,
    stream: &mut Stream,
) {
    let changed = nests_changed(|site| trees[site].tended, change, stream);
    let mut query = world.query_filtered::<(Entity, &Id, &Site), With<Nest>>();
    let lost =
        query.iter(world).filter(|(.., site)| changed.binary_search(&(site.0 as usize)).is_ok());
    for (entity, id, site) in
        lost.map(|(entity, &id, site)| (entity, id, site.0)).collect::<Vec<_>>()
    {
        world.resource_mut::<Journal>().note_at(now, "death", || Agent::at(id, Nest::KIND, site));
        world.despawn(entity);
    }
    for site in changed {
        trees[site].tended ^= true;
        if trees[site].tended {
            let (id, site) = (world.resource_mut::<Journal>().new_id(), site as u32);
            world
                .resource_mut::<Journal>()
                .note_at(now, "arrival", || Agent::at(id, Nest::KIND, site));
            world.spawn((Nest, id, Site(site)));
        }
    }
}
