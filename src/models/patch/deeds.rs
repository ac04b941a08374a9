//! What an action does to the patch: to its entities in any engine, and to its amounts.

use super::{
    ANTS, APHIDS, LADYBUGS, Patch,
    world::{Colony, Residents},
};
use crate::{
    biology::components::{Ladybug, Nest, Workers},
    engine::{
        deed::{Change, Deed, same_kind},
        journal::{Agent, Id, Journal},
        random::Stream,
        trough::Troughs,
        world::{part, part_mut},
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use std::sync::Arc;

pub fn counts(world: &World) -> [u32; 3] {
    let residents = world.resource::<Residents>();
    [
        part::<Colony>(world, residents.colony).aphids,
        part::<Workers>(world, residents.nest).0,
        residents.ladybugs.len() as u32,
    ]
}

/// Leaves any continuous population as it is.
pub fn treat(
    patch: &mut Arc<Patch>,
    world: &mut World,
    deed: Deed<'_>,
    stream: &mut Stream,
) -> Result<()> {
    let (now, before) = (deed.time(), counts(world));
    let colony = part_mut::<Colony>(world, world.resource::<Residents>().colony);
    colony.resize(colony.aphids, now);
    match deed {
        Deed::Adopt { model, .. } => {
            // h keeps its value, and from now on rises at the new rate.
            let earlier_density =
                patch.state(before, std::mem::take(&mut colony.lived)).cumulative_density;
            *patch = Arc::new(Patch {
                earlier_density,
                ..Patch::clone(same_kind::<Arc<Patch>>(model)?)
            });
            Ok(())
        }
        Deed::Change { population, sites, .. }
            if sites.is_empty() || patch.is_continuous[population] =>
        {
            Ok(())
        }
        Deed::Change { population, change, .. } => {
            let by = change.draw(&[before[population]], patch.scale, stream)[0];
            let events = world.resource::<Journal>().events;
            patch.change_by(world, (population, by), now, stream)?;
            world.resource_mut::<Journal>().events = events + by.unsigned_abs();
            Ok(())
        }
    }
}

fn note(world: &mut World, now: f64, name: &'static str, (entity, kind): (Entity, &'static str)) {
    let agent = Agent::at(*part::<Id>(world, entity), kind, 0);
    world.resource_mut::<Journal>().note_at(now, name, || agent);
}

impl Patch {
    /// Only ladybugs and the nest have rows in the table `events`.
    pub fn change_by(
        &self,
        world: &mut World,
        (population, by): (usize, i64),
        now: f64,
        stream: &mut Stream,
    ) -> Result<()> {
        let (name, before) = (self.shape.populations[population].name, counts(world)[population]);
        let count =
            self.limits.check_count(name, u64::from(before).saturating_add_signed(by), now)?;
        let &Residents { colony, nest, .. } = world.resource();
        match population {
            APHIDS => part_mut::<Colony>(world, colony).resize(count, now),
            ANTS => part_mut::<Workers>(world, nest).0 = count,
            _ => self.limits.check_entities(name, count as usize, now)?,
        }
        match population {
            ANTS if count == 0 && before > 0 => note(world, now, "death", (nest, Nest::KIND)),
            ANTS if before == 0 && count > 0 => {
                *part_mut(world, nest) = world.resource_mut::<Journal>().new_id();
                note(world, now, "arrival", (nest, Nest::KIND));
            }
            LADYBUGS => {
                for _ in by..0 {
                    let victim = world.resource_mut::<Residents>().take_a_ladybug(stream);
                    note(world, now, "death", (victim, Ladybug::KIND));
                    world.despawn(victim);
                }
                for _ in 0..by {
                    let id = world.resource_mut::<Journal>().new_id();
                    let ladybug = world.spawn((Ladybug, id)).id();
                    world.resource_mut::<Residents>().ladybugs.push(ladybug);
                    note(world, now, "arrival", (ladybug, Ladybug::KIND));
                }
            }
            _ => world.resource_mut::<Journal>().events += 1,
        }
        Ok(())
    }
}

/// A change's mean effect on one of the `held` amounts.
pub fn take_the_mean(
    (population, sites, change): (usize, &[usize], Change),
    held: &mut [f64],
    troughs: &mut Troughs,
) {
    if !sites.is_empty() {
        let ([survival, newcomers], mut additions) = (change.mean(1), vec![0.0; held.len()]);
        (held[population], additions[population]) = (held[population] * survival, newcomers);
        troughs.add(held, &additions);
    }
}

/// For a twin, in which every population is an amount.
pub fn treat_amounts(
    patch: &mut Arc<Patch>,
    deed: Deed<'_>,
    held: &mut [f64],
    troughs: &mut Troughs,
) -> Result<()> {
    match deed {
        Deed::Change { population, sites, change, .. } => {
            take_the_mean((population, sites, change), held, troughs)
        }
        Deed::Adopt { model, .. } => {
            *patch = Arc::clone(same_kind(model)?);
            troughs.give_way_to(patch.troughs(), held);
        }
    }
    Ok(())
}
