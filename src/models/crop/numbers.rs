//! How many ladybugs there are: what becomes of a starting number, or as counted in the field.

use super::{
    Crop, Keys,
    agents::{Dice, Now},
    life_table::interpolate,
};
use crate::{
    biology::components::{Heading, Ladybug, Satiety, Sex, Site},
    engine::{
        journal::{Agent, Id, Journal},
        random::{Draw, Stream},
        world::Shared,
    },
    error::{Error, Result},
    input::{counts, day::Day, guide::Guide},
    scenario::family::Context,
};
use bevy_ecs::prelude::*;

/// In ladybugs per plant.
pub enum Numbers {
    Survivors(f64),
    /// By day, corrected for the undercount.
    Counted(Vec<[f64; 2]>),
}

impl Numbers {
    pub fn new(keys: &Keys, start: Option<Day>, context: &mut Context<'_>) -> Result<Self> {
        let (ladybugs, duration) = (&keys.ladybugs, context.settings.run.duration);
        // The weather's order of dates holds for the counts too, unless they have their own.
        let order = ladybugs.guide.date_order.or(keys
            .weather
            .guide
            .date_order
            .filter(|_| ladybugs.file.is_some()));
        let file = (
            "ladybugs",
            ladybugs.file.as_ref(),
            &Guide { date_order: order, ..ladybugs.guide.clone() },
        );
        let counted = context.read(file, |input, log| {
            Ok((counts::read(input, start, log)?, input.file.name.clone()))
        })?;
        let Some((mut counts, name)) = counted else {
            let alone = || -> Error {
                Error::key("ladybugs.undercount", "needs counts").mend("give `ladybugs.file`")
            };
            return ladybugs.initial.map(Self::Survivors).ok_or_else(alone);
        };
        let keys = &["ladybugs.mortality", "ladybugs.emigration", "ladybugs.immigration"];
        context.leave_unused(keys, "while `ladybugs.file` gives their number");
        let (first, last) = (counts[0][0], counts[counts.len() - 1][0]);
        let covers = format!("{name} covers days {first} to {last} of a run of {duration}");
        if first > duration || last < 0.0 {
            return Err(Error::input(covers)
                .at_key("ladybugs.file")
                .mend("check its days or dates against the run's start"));
        }
        if first > 0.0 || last < duration {
            context.notices.push(format!("{covers}; before and after, the nearest count holds"));
        }
        counts.iter_mut().for_each(|count| count[1] *= ladybugs.undercount.unwrap_or(1.0));
        Ok(Self::Counted(counts))
    }

    pub fn at_start(&self) -> f64 {
        match self {
            Self::Survivors(initial) => *initial,
            Self::Counted(counts) => interpolate(counts, 0.0),
        }
    }

    pub fn are_counted(&self) -> bool {
        matches!(self, Self::Counted(_))
    }

    pub fn counted(&self, day: f64) -> Option<f64> {
        let Self::Counted(counts) = self else { return None };
        Some(interpolate(counts, day))
    }
}

/// Seconds by which a ladybug's last visit overran the quip.
#[derive(Component, Clone, Copy, Default)]
pub struct Overrun(pub f64);

impl Crop {
    pub fn agent(
        &self,
        id: Id,
        (site, heading): (Site, Heading),
        sex: Sex,
        satiety: Satiety,
    ) -> Agent {
        let at = Agent::at(id, Ladybug::KIND, self.plot.site(site.0));
        Agent { heading: Some(heading.0), satiety: Some(satiety.0), sex: Some(sex.name()), ..at }
    }

    /// A ladybug of either sex, on any plant.
    pub fn newcomer(&self, id: Id, stream: &mut Stream) -> (impl Bundle + use<>, Agent) {
        self.newcomer_on(Site(stream.index(self.plot.plants()) as u32), id, stream)
    }

    pub fn newcomer_on(
        &self,
        site: Site,
        id: Id,
        stream: &mut Stream,
    ) -> (impl Bundle + use<>, Agent) {
        let sex = if stream.chance(0.5) { Sex::Female } else { Sex::Male };
        let heading = Heading::random(stream);
        let satiety = Satiety(1.0 - self.keys.ladybugs.hunting.initial_hunger);
        (
            (Ladybug, id, site, heading, sex, satiety, Overrun::default()),
            self.agent(id, (site, heading), sex, satiety),
        )
    }
}

/// Where they are not counted, each ladybug may die at the end of a quip.
pub fn die(
    (crop, now): (Res<Shared<Crop>>, Res<Now>),
    (mut dice, mut journal): (ResMut<Dice>, ResMut<Journal>),
    ladybugs: Query<(Entity, &Id, &Site, &Heading, &Sex, &Satiety)>,
    mut commands: Commands,
) {
    if crop.numbers.are_counted() {
        return;
    }
    for (entity, &id, &site, &heading, &sex, &satiety) in &ladybugs {
        if dice.numbers.chance(crop.keys.ladybugs.mortality) {
            journal.note_at(now.day, "death", || crop.agent(id, (site, heading), sex, satiety));
            commands.entity(entity).despawn();
        }
    }
}
