//! One run of individuals: the system that drains its calendar, and what it shows.

use super::{
    APHIDS, Field, LADYBUGS, colony,
    community::{self, ants::recruit_or_die, gut::Feeding, larvae::Juveniles, winged::Wings},
    flight::Flight,
    immigration::Immigration,
    scene::{Scene, SceneParam},
    start,
};
use crate::{
    biology::components::{EGG, LARVA, Nest, WingedAphid},
    engine::{
        calendar::kind_at,
        journal::{Agent, Id, Journal},
        lottery::Winner,
        model::{Census, Process},
        random::Streams,
        world::{Pause, Stage},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemState};
use std::sync::Arc;

/// The kinds in the list of events that it plays. A field with any other is left to the plain engine.
pub const KINDS: [&str; 17] = [
    "aphid birth",
    "aphid death",
    "aphid arrival",
    "kill",
    "kill with an egg",
    "ladybug arrival",
    "flight",
    "winged birth",
    "winged flight",
    "development",
    "hatching",
    "eclosion",
    "larval kill",
    "cannibalism",
    "larval death",
    "ant birth",
    "ant death",
];

/// What does not depend on any one plant's state.
#[derive(Clone, Copy)]
enum Happening {
    ChanceArrival,
    Kill,
    Juvenile,
    WingedTakeOff,
    WingedArrival,
}

fn live(
    In(until): In<f64>,
    mut scene: SceneParam,
    (mut flight, mut immigration): (Flight, Immigration),
    (mut feeding, mut juveniles, mut wings): (Feeding, Juveniles, Wings),
) -> Result<Pause> {
    let scene = &mut scene.open();
    let (plants, plain) =
        (scene.colonies.len(), !scene.rates.is_empty() && scene.field.leaping.is_none());
    scene.index_visitors();
    loop {
        let new_page = scene.calendar.is_spent();
        if new_page {
            scene.renew()?;
        }
        let bounds = [
            (Happening::ChanceArrival, Immigration::chance_rate(scene)),
            (Happening::Kill, Feeding::bound(scene)),
            (Happening::Juvenile, Juveniles::bound(scene)),
            (Happening::WingedTakeOff, Wings::take_off_rate(scene)),
            (Happening::WingedArrival, Wings::arrival_rate(scene)),
        ];
        if new_page {
            turn_page(scene, bounds.iter().map(|(_, bound)| bound).sum())?;
        }
        scene.calendar.open_until(until);
        while let Some(winner) = if plain {
            colony::breed_and_die(scene)
        } else {
            scene.calendar.next().map(|bits| scene.lottery.draw(bits))
        } {
            let pause = match winner {
                Winner::Site(nest, mark) if nest >= plants => {
                    recruit_or_die(scene, nest - plants, mark).map(|()| None)?
                }
                Winner::Site(plant, mark) => match &scene.colonies[plant] {
                    colony if mark < colony.deaths => community::colony::breed_or_die(
                        scene,
                        (plant, mark),
                        &mut wings,
                        &mut juveniles,
                    )?,
                    colony if mark < colony.deaths + colony.attraction => {
                        immigration.arrive(scene, plant)?
                    }
                    _ if mark < scene.hazards[plant].0 => flight.take_off(scene, plant)?,
                    _ => None,
                },
                Winner::Other(mark) => match kind_at(&bounds, mark).map(|(happening, _)| happening)
                {
                    Some(Happening::Kill) => feeding.feed(scene, &mut juveniles)?,
                    Some(Happening::Juvenile) => juveniles.develop_or_die(scene)?,
                    Some(Happening::WingedTakeOff) => wings.take_off(scene)?,
                    Some(Happening::WingedArrival) => wings.arrive(scene)?,
                    Some(Happening::ChanceArrival) => immigration.arrive_by_chance(scene)?,
                    None => None,
                },
            };
            if let Some(pause) = pause {
                return Ok(pause);
            }
        }
        if !scene.calendar.is_spent() {
            return Ok(Pause::Reached);
        }
    }
}

/// More than this do not fit in the processor's cache.
const CACHED_PLANTS: usize = 8000;

/// Weather speeds every hazard alike, so it only stretches the page.
#[inline(never)]
fn turn_page(scene: &mut Scene<'_>, others: f64) -> Result<()> {
    let mut lottery = std::mem::take(scene.lottery);
    let hazard = |site: usize| -> f64 {
        scene
            .hazards
            .get(site)
            .map_or_else(|| scene.nest_bound(site - scene.colonies.len()), |hazard| hazard.0)
    };
    let rate = lottery.renew((0..scene.colonies.len() + scene.workers.len()).map(hazard), others);
    *scene.lottery = lottery;
    scene.calendar.turn_page(rate * scene.period.pace)?;
    scene.calendar.hold_until(scene.period.end.min(scene.leaps.end));
    if scene.colonies.len() > CACHED_PLANTS {
        scene.lottery.reader().warm(scene.calendar.preview(), |site| {
            let plant = scene.colonies.get(site).zip(scene.hazards.get(site));
            plant.map_or(0.0, |(colony, hazard)| colony.deaths + hazard.0)
        });
    }
    Ok(())
}

pub struct Agents {
    stage: Stage,
    view: SystemState<SceneParam<'static, 'static>>,
}

impl Agents {
    pub fn new(field: &Arc<Field>, streams: &Streams, journal: Journal) -> Result<Self> {
        let mut world = start::world(field, streams, journal)?;
        Ok(Self { view: SystemState::new(&mut world), stage: Stage::new(world, live) })
    }
}

impl Scene<'_> {
    /// Every individual but the adults.
    fn others(&self) -> Vec<Agent> {
        let winged = self.winged.rows().map(|row| {
            Agent::at(self.winged.ids[row], WingedAphid::KIND, self.winged.sites[row].0)
        });
        let young = self.juveniles.rows().filter_map(|row| {
            let kind = self.field.keys.larvae.as_ref()?.kind(self.development[row]);
            Some(Agent::at(self.juveniles.ids[row], kind, self.juveniles.sites[row].0))
        });
        let nests = self
            .nest_ids
            .iter()
            .zip(&self.field.territories.nests)
            .filter(|(id, _)| **id != Id::VACANT);
        winged
            .chain(young)
            .chain(nests.map(|(&id, nest)| Agent::at(id, Nest::KIND, nest.site)))
            .collect()
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.stage.advance(until)
    }

    fn census(&mut self, census: &mut Census) {
        let now = self.stage.time;
        let Ok(mut scene) = self.view.get_mut(&mut self.stage.world) else { return };
        let scene = scene.open();
        census.fill(
            APHIDS,
            scene
                .colonies
                .iter()
                .enumerate()
                .map(|(plant, colony)| scene.leaps.size_at(plant, colony.aphids, now)),
        );
        census.fill(LADYBUGS, scene.colonies.iter().map(|colony| colony.ladybugs));
        let others = scene.others();
        for (name, kind) in [("winged_aphids", WingedAphid::KIND), ("eggs", EGG), ("larvae", LARVA)]
        {
            if let Some(population) = scene.field.shape.position(name) {
                census.tally(
                    population,
                    others.iter().filter(|agent| agent.kind == kind).filter_map(|agent| agent.site),
                );
            }
        }
        scene.field.count_ants(scene.workers.iter().map(|workers| workers.0.into()), census);
    }

    fn individuals(&mut self) -> Vec<Agent> {
        let now = self.stage.time;
        let Ok(mut scene) = self.view.get_mut(&mut self.stage.world) else { return Vec::new() };
        let scene = scene.open();
        scene.ladybugs.rows().map(|row| scene.ladybug(row, now)).chain(scene.others()).collect()
    }

    fn events(&self) -> u64 {
        self.stage.events()
    }
}
