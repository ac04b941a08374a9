//! One run of individuals: the world, and the order of a quip.

use super::{
    APHIDS, Crop, LADYBUGS, MUMMIES,
    colony::Colony,
    counts::Traffic,
    hunting::hunt,
    life_table::CLASSES,
    migration::leave_and_arrive,
    numbers::{Numbers, die},
    reproduction::breed_and_age,
    timetable::Progress,
};
use crate::{
    biology::components::{Heading, Satiety, Sex, Site},
    engine::{
        deed::{Deed, same_kind},
        journal::{Agent, Id, Journal},
        model::{Census, Process},
        random::{Draw, Stream, Streams},
        steps::{Steps, halt_on_error},
        world::Shared,
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use std::sync::Arc;

#[derive(Resource)]
pub struct Dice {
    pub hunting: Stream,
    pub aphids: Stream,
    pub numbers: Stream,
    pub migration: Stream,
}

/// The quip being played.
#[derive(Resource)]
pub struct Now {
    /// When it ends.
    pub day: f64,
    pub temperature: f64,
}

impl Crop {
    /// Scale adds plants and leaves each as it is, so the limit on a plant does not scale.
    pub fn check_plant(&self, aphids: u64, day: f64) -> Result<()> {
        self.limits.check_size("aphids", aphids as f64, day)?;
        self.limits.check_count("aphids", aphids, day).map(drop)
    }
}

pub struct Agents {
    crop: Arc<Crop>,
    steps: Steps,
    progress: Progress,
    traffic: Option<Traffic>,
}

impl Agents {
    pub fn new(crop: &Arc<Crop>, streams: &Streams, mut journal: Journal) -> Result<Self> {
        let (mut world, mut stream) = (World::new(), streams.named("start"));
        let all: f64 = crop.life_table.shares.iter().sum();
        crop.check_plant((crop.keys.aphids.initial * all) as u64, 0.0)?;
        let (stages, mean) = (crop.life_table.mixture_at_start(), crop.keys.aphids.initial);
        world.spawn_batch(
            (0..crop.plot.plants()).map(|_| Colony::random(mean, &stages, &mut stream)),
        );
        // One draw rounds every number of ladybugs, which keeps the mean and sets no one moving.
        let (rounding, mut ladybugs) = (stream.uniform(), Vec::new());
        let count = (crop.numbers.at_start() * crop.plot.plants() as f64 + rounding) as usize;
        crop.limits.check_entities("ladybugs", count, 0.0)?;
        for _ in 0..count {
            let (ladybug, agent) = crop.newcomer(journal.new_id(), &mut stream);
            journal.start(agent);
            ladybugs.push(world.spawn(ladybug).id());
        }
        let traffic = match &crop.numbers {
            Numbers::Counted(counts) => Some(Traffic::new(crop, counts, rounding, ladybugs)),
            Numbers::Survivors(_) => None,
        };
        let [hunting, aphids, numbers, migration] =
            ["hunting", "aphids", "numbers", "migration"].map(|name| streams.named(name));
        world.insert_resource(Dice { hunting, aphids, numbers, migration });
        world.insert_resource(Shared(Arc::clone(crop)));
        world.insert_resource(journal);
        let mut quip = Schedule::default();
        quip.add_systems(
            (hunt, breed_and_age.pipe(halt_on_error), die, leave_and_arrive.pipe(halt_on_error))
                .chain(),
        );
        Ok(Self {
            crop: Arc::clone(crop),
            steps: Steps::new(world, quip),
            progress: Progress::default(),
            traffic,
        })
    }

    fn follow_counts(&mut self) -> Result<()> {
        let Some(traffic) = &mut self.traffic else { return Ok(()) };
        traffic.follow(&self.crop, self.progress.time, &mut self.steps.world)
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        while let Some(temperature) = self.progress.next(&self.crop.timetable, until) {
            self.follow_counts()?;
            self.steps.world.insert_resource(Now { day: self.progress.time, temperature });
            self.steps.take_one()?;
        }
        self.follow_counts()
    }

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        let world = &mut self.steps.world;
        match deed {
            Deed::Change { time, population, sites, change } => {
                self.crop.treat(world, (population, sites, change), time, stream)?
            }
            Deed::Adopt { model, .. } => {
                self.crop = Arc::clone(same_kind(model)?);
                world.insert_resource(Shared(Arc::clone(&self.crop)));
            }
        }
        Ok(())
    }

    fn census(&mut self, census: &mut Census) {
        let (world, plot) = (&mut self.steps.world, self.crop.plot);
        let mut classes = [0.0; CLASSES.len()];
        census.sites.iter_mut().for_each(|sizes| sizes.fill(0.0));
        for (plant, colony) in (0..).zip(world.query::<&Colony>().iter(world)) {
            for cohort in &colony.0 {
                let population = if cohort.stage.is_mummy() { MUMMIES } else { APHIDS };
                census.sites[population][plot.site(plant) as usize] += f64::from(cohort.count);
                classes[cohort.stage.class()] += f64::from(cohort.count);
            }
        }
        census.tally(LADYBUGS, world.query::<&Site>().iter(world).map(|site| plot.site(site.0)));
        self.crop.report(
            &self.progress,
            classes.iter().map(|count| count / plot.copies as f64),
            census,
        );
    }

    fn individuals(&mut self) -> Vec<Agent> {
        let world = &mut self.steps.world;
        let mut ladybugs = world.query::<(&Id, &Site, &Heading, &Sex, &Satiety)>();
        ladybugs
            .iter(world)
            .map(|(&id, &site, &heading, &sex, &satiety)| {
                self.crop.agent(id, (site, heading), sex, satiety)
            })
            .collect()
    }

    fn events(&self) -> u64 {
        self.steps.events()
    }
}
