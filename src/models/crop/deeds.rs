//! What an action does to the crop's individuals. It falls on every copy of a chosen site.

use super::{Crop, LADYBUGS, MUMMIES, colony::Colony, life_table::Stage};
use crate::{
    biology::components::{Heading, Satiety, Sex, Site},
    engine::{
        deed::Change,
        journal::{Id, Journal},
        random::{Draw, Stream},
        trials::Trials,
    },
    error::Result,
};
use bevy_ecs::prelude::*;

impl Crop {
    /// The stages of those that an action adds, and the share of each. Aphids have the ages that they start with.
    pub fn stages_added(&self, population: usize) -> Vec<(Stage, f64)> {
        if population == MUMMIES {
            return vec![(Stage::NEW_MUMMY, 1.0)];
        }
        let mut stages = self.life_table.mixture_at_start().stages;
        stages.retain(|(stage, _)| !stage.is_mummy());
        stages
    }

    pub fn treat(
        &self,
        world: &mut World,
        (population, sites, change): (usize, &[usize], Change),
        day: f64,
        stream: &mut Stream,
    ) -> Result<()> {
        let copies = (0..self.plot.copies).map(|copy| copy * self.plot.sites());
        let plants: Vec<usize> =
            copies.flat_map(|first| sites.iter().map(move |site| first + site)).collect();
        let newcomers = |stream: &mut Stream| -> Vec<i64> {
            change.draw(&vec![0; plants.len()], self.plot.copies as f64, stream)
        };
        match (population, change) {
            (LADYBUGS, Change::Kill { survival }) => {
                self.kill_ladybugs(world, (&plants, survival), day, stream)
            }
            (LADYBUGS, Change::Add(_)) => {
                self.add_ladybugs(world, (&plants, &newcomers(stream)), day, stream)?
            }
            (_, Change::Kill { survival }) => {
                kill(world, (&plants, survival), population == MUMMIES, stream)
            }
            (_, Change::Add(_)) => {
                self.add(world, (&plants, &newcomers(stream)), (population, day), stream)?
            }
        }
        Ok(())
    }

    fn kill_ladybugs(
        &self,
        world: &mut World,
        (plants, survival): (&[usize], f64),
        day: f64,
        stream: &mut Stream,
    ) {
        let mut dead = Vec::new();
        for (entity, &id, &site, &heading, &sex, &satiety) in
            world.query::<(Entity, &Id, &Site, &Heading, &Sex, &Satiety)>().iter(world)
        {
            if plants.binary_search(&(site.0 as usize)).is_ok() && !stream.chance(survival) {
                dead.push((entity, self.agent(id, (site, heading), sex, satiety)));
            }
        }
        for (entity, agent) in dead {
            world.resource_mut::<Journal>().note_at(day, "death", || agent);
            world.despawn(entity);
        }
    }

    fn add_ladybugs(
        &self,
        world: &mut World,
        (plants, counts): (&[usize], &[i64]),
        day: f64,
        stream: &mut Stream,
    ) -> Result<()> {
        let present = world.query::<&Site>().iter(world).len();
        self.limits.check_entities(
            "ladybugs",
            present + counts.iter().sum::<i64>() as usize,
            day,
        )?;
        for (&plant, &count) in plants.iter().zip(counts) {
            for _ in 0..count {
                let id = world.resource_mut::<Journal>().new_id();
                let (ladybug, agent) = self.newcomer_on(Site(plant as u32), id, stream);
                world.resource_mut::<Journal>().note_at(day, "arrival", || agent);
                world.spawn(ladybug);
            }
        }
        Ok(())
    }

    fn add(
        &self,
        world: &mut World,
        (plants, counts): (&[usize], &[i64]),
        (population, day): (usize, f64),
        stream: &mut Stream,
    ) -> Result<()> {
        let (stages, mut query) = (self.stages_added(population), world.query::<&mut Colony>());
        let mut colonies: Vec<Mut<'_, Colony>> = query.iter_mut(world).collect();
        for (&plant, &count) in plants.iter().zip(counts).filter(|(_, count)| **count > 0) {
            self.check_plant(colonies[plant].size() + count as u64, day)?;
            let (mut left, mut rest) = (count as u64, 1.0);
            for (index, &(stage, share)) in stages.iter().enumerate() {
                let some = if index + 1 == stages.len() {
                    left
                } else {
                    stream.binomial(left, share / rest)
                };
                colonies[plant].add(stage, some as u32);
                (left, rest) = (left - some, rest - share);
            }
        }
        world.resource_mut::<Journal>().events += counts.iter().sum::<i64>() as u64;
        Ok(())
    }
}

/// Of the `mummies`, or else of the living aphids.
fn kill(
    world: &mut World,
    (plants, survival): (&[usize], f64),
    mummies: bool,
    stream: &mut Stream,
) {
    let (mut survivors, mut dead) = (Trials::new(survival, stream), 0);
    for (plant, mut colony) in world.query::<&mut Colony>().iter_mut(world).enumerate() {
        if plants.binary_search(&plant).is_ok() {
            for cohort in colony.0.iter_mut().filter(|cohort| cohort.stage.is_mummy() == mummies) {
                let left = survivors.successes(cohort.count, stream);
                (dead, cohort.count) = (dead + u64::from(cohort.count - left), left);
            }
        }
    }
    world.resource_mut::<Journal>().events += dead;
}
