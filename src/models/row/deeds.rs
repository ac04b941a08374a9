//! What an action does to the row's individuals.

use super::{
    APHIDS, Row,
    agents::{Agents, Roll, wait},
    migration::Newcomer,
    prey::{Prey, Richest},
    walking::{Leg, Walker},
};
use crate::{
    engine::{
        agenda::Agenda,
        deed::{Change, Deed, same_kind},
        journal::Journal,
        random::{Draw, Stream},
        world::{SPAWNED_WITH, Shared, part},
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use std::sync::Arc;

impl Agents {
    pub(super) fn treat(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        let world = &mut self.stage.world;
        let mut prey: Vec<Prey> = world.query::<&Prey>().iter(world).copied().collect();
        let at = (&*self.row, deed.time());
        match deed {
            Deed::Change { population: APHIDS, sites, change, .. } => {
                change_aphids(at, world, &mut prey, (sites, change), stream)?
            }
            Deed::Change { sites, change: Change::Kill { survival }, .. } => {
                kill_ladybugs(at, world, &prey, (sites, survival), stream)
            }
            Deed::Change { sites, change, .. } => {
                add_ladybugs(at, world, &prey, (sites, change), stream)?
            }
            Deed::Adopt { model, .. } => {
                let row = same_kind::<Arc<Row>>(model)?;
                adopt(at, world, &mut prey, row);
                self.row = Arc::clone(row);
            }
        }
        world
            .query::<&mut Prey>()
            .iter_mut(world)
            .zip(&prey)
            .for_each(|(mut old, new)| *old = *new);
        world.insert_resource(Shared(Arc::clone(&self.row)));
        plan_afresh((&self.row, deed.time()), world, &prey, stream)
    }
}

/// Frozen prey is a density, and so takes the mean effect.
fn change_aphids(
    (row, now): (&Row, f64),
    world: &mut World,
    prey: &mut [Prey],
    (cells, change): (&[usize], Change),
    stream: &mut Stream,
) -> Result<()> {
    let (counts, [survival, newcomers]): (Vec<u32>, _) =
        (cells.iter().map(|&cell| prey[cell].count as u32).collect(), change.mean(cells.len()));
    for (&cell, by) in cells.iter().zip(change.draw(&counts, row.scale, stream)) {
        let count = match row.keys.aphids.frozen {
            true => prey[cell].count * survival + newcomers * row.scale,
            false => prey[cell].count + by as f64,
        };
        row.limits.check_count("aphids", count as u64, now)?;
        prey[cell] = prey[cell].changed_to(row, count, now);
        world.resource_mut::<Journal>().events += by.unsigned_abs();
    }
    Ok(())
}

fn kill_ladybugs(
    at: (&Row, f64),
    world: &mut World,
    prey: &[Prey],
    (cells, survival): (&[usize], f64),
    stream: &mut Stream,
) {
    let (mut walkers, mut survivors) = (world.query::<Walker>(), Vec::new());
    for entity in std::mem::take(&mut world.resource_mut::<Roll>().0) {
        let ladybug = walkers.get_mut(world, entity).expect(SPAWNED_WITH);
        if cells.binary_search(&ladybug.cell()).is_err() || stream.chance(survival) {
            survivors.push(entity);
            continue;
        }
        let agent = ladybug.agent(at, &prey[ladybug.cell()]);
        world.resource_mut::<Journal>().note_at(at.1, "death", || agent);
        world.despawn(entity);
    }
    world.insert_resource(Roll(survivors));
}

fn add_ladybugs(
    (row, now): (&Row, f64),
    world: &mut World,
    prey: &[Prey],
    (cells, change): (&[usize], Change),
    stream: &mut Stream,
) -> Result<()> {
    for (&cell, count) in cells.iter().zip(change.draw(&vec![0; cells.len()], row.scale, stream)) {
        row.limits.check_entities(
            "ladybugs",
            world.resource::<Roll>().0.len() + count as usize,
            now,
        )?;
        for _ in 0..count {
            let (id, position) = (
                world.resource_mut::<Journal>().new_id(),
                row.cells.edge(cell) + stream.uniform() * row.cells.width(),
            );
            let new = Newcomer::new(id, position, (row, |cell: usize| &prey[cell]), now, stream);
            world.resource_mut::<Journal>().note_at(now, "arrival", || new.agent());
            let entity = world.spawn(new).id();
            world.resource_mut::<Roll>().0.push(entity);
        }
    }
    Ok(())
}

/// Each ladybug has walked and digested at the old rates until now.
fn adopt(old: (&Row, f64), world: &mut World, prey: &mut [Prey], row: &Row) {
    let before = prey.to_vec();
    prey.iter_mut().for_each(|prey| *prey = Prey::new(row, prey.count));
    for mut ladybug in world.query::<Walker>().iter_mut(world) {
        let (cell, heading) = (ladybug.cell(), *ladybug.heading);
        let satiety = ladybug.satiety(old, &before[cell]);
        ladybug.set_off(old, &before[cell], satiety, heading);
        ladybug.start_a_leg((row, old.1), &prey[cell]);
    }
}

/// A wait has no memory, so all can be drawn again.
fn plan_afresh(
    (row, now): (&Row, f64),
    world: &mut World,
    prey: &[Prey],
    stream: &mut Stream,
) -> Result<()> {
    let (mut agenda, roll) = (Agenda::new(row.cells.count + 1), &world.resource::<Roll>().0);
    for (cell, prey) in prey.iter().enumerate() {
        row.limits.check_rate(prey.hazard(row), now)?;
        agenda.set(cell, now + stream.exponential() / prey.hazard(row).abs());
    }
    for (index, &ladybug) in roll.iter().enumerate() {
        agenda.set(row.cells.count + 1 + index, part::<Leg>(world, ladybug).end);
    }
    let richest = Richest(prey.iter().map(|prey| prey.intake).fold(0.0, f64::max));
    wait((row, now), roll.len(), &richest, &mut agenda, stream)?;
    world.insert_resource(agenda);
    world.insert_resource(richest);
    Ok(())
}
