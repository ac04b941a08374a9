//! Arrival and departure. Ladybugs arrive evenly along the row, and each leaves at rate
//! max(0, A1 (A2 − V)).

use super::{Row, prey::Prey, scene::Scene, walking::Leg};
use crate::{
    biology::components::{Heading, Ladybug, Position, Satiety, Site},
    engine::{
        journal::{Agent, Id},
        random::{Draw, Stream},
        world::Pause,
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

#[derive(Bundle)]
pub struct Newcomer {
    ladybug: Ladybug,
    id: Id,
    site: Site,
    position: Position,
    heading: Heading,
    satiety: Satiety,
    leg: Leg,
}

impl Newcomer {
    /// It has a random heading, and the satiety S0(V) that suits where it is.
    pub fn new(
        id: Id,
        position: f64,
        (row, prey): (&Row, &[Prey]),
        now: f64,
        stream: &mut Stream,
    ) -> Self {
        let heading = Heading::random(stream);
        // On the edge between two cells, it is in the one ahead.
        let cell =
            row.cells.containing(position + 1e-12 * f64::from(heading.0) * row.cells.width());
        let (site, position) = (Site(cell as u32), Position(position));
        let satiety = Satiety(row.gut.balance(prey[cell].intake));
        let leg = Leg::new(row, (site, position, heading), &prey[cell], now);
        Self { ladybug: Ladybug, id, site, position, heading, satiety, leg }
    }

    /// With that satiety in place of its own, if one is given.
    pub fn fed_to(self, satiety: Option<f64>) -> Self {
        Self { satiety: satiety.map_or(self.satiety, Satiety), ..self }
    }

    pub fn agent(&self) -> Agent {
        Agent {
            position: Some(self.position.0),
            heading: Some(self.heading.0),
            satiety: Some(self.satiety.0),
            ..Agent::at(self.id, Ladybug::KIND, self.site.0)
        }
    }
}

#[derive(Resource)]
pub struct MigrationStream(pub Stream);

#[derive(SystemParam)]
pub struct Migration<'w, 's> {
    stream: ResMut<'w, MigrationStream>,
    commands: Commands<'w, 's>,
}

impl Migration<'_, '_> {
    pub fn arrival_rate(row: &Row) -> f64 {
        row.keys.ladybugs.immigration * row.cells.length * row.scale
    }

    pub fn departure_bound(scene: &Scene<'_>) -> f64 {
        scene.for_all_ladybugs(scene.row.emigration(0.0))
    }

    pub fn arrive(&mut self, scene: &mut Scene<'_>, now: f64) -> Result<Option<Pause>> {
        let (row, stream, ladybugs) = (scene.row, &mut self.stream.0, &mut scene.ladybugs);
        row.limits.check_entities(
            "ladybugs",
            scene.bounds.vacancies.present(ladybugs.ids) + 1,
            now,
        )?;
        let position = stream.uniform() * row.cells.length;
        let new = Newcomer::new(scene.journal.new_id(), position, (row, scene.prey), now, stream);
        scene.journal.note_at(now, "arrival", || new.agent());
        let Some(seat) = scene.bounds.vacancies.take(ladybugs.ids, scene.calendar) else {
            self.commands.spawn(new);
            return Ok(Some(Pause::Turnover));
        };
        (ladybugs.ids[seat], ladybugs.sites[seat]) = (new.id, new.site);
        (ladybugs.positions[seat], ladybugs.headings[seat]) = (new.position, new.heading);
        ladybugs.satieties[seat] = new.satiety;
        scene.set_off(seat, now);
        Ok(None)
    }

    pub fn depart(&mut self, scene: &mut Scene<'_>, now: f64) -> Option<Pause> {
        let (row, stream) = (scene.row, &mut self.stream.0);
        let ladybug = scene.pick(stream)?;
        if stream.uniform() * row.emigration(0.0)
            >= row.emigration(scene.prey_around(ladybug).density)
        {
            return None;
        }
        scene.note("departure", ladybug, now);
        let ladybugs = &mut scene.ladybugs;
        scene.bounds.vacancies.vacate(ladybug, ladybugs.ids, ladybugs.entities, &mut self.commands)
    }
}
