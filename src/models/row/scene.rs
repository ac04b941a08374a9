//! The cells and ladybugs as the behaviours see them.

use super::{
    Row,
    prey::Prey,
    walking::{Crossings, Leg},
};
use crate::{
    biology::components::{Heading, Ladybug, Position, Satiety, Site},
    engine::{
        calendar::Calendar,
        journal::{Agent, Id, Journal},
        lottery::Lottery,
        random::Stream,
        vacancies::Vacancies,
        world::{Shared, column, table},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// What the calendar's bounds rest on, and the crossings that it does not hold.
#[derive(Resource, Default)]
pub struct Bounds {
    pub lottery: Lottery,
    pub vacancies: Vacancies,
    pub crossings: Crossings,
    /// No cell's intake is above this.
    pub intake: f64,
}

/// Position and satiety are as of the start of the ladybug's [`Leg`].
type Parts = (
    Entity,
    &'static mut Id,
    &'static mut Site,
    &'static mut Position,
    &'static mut Heading,
    &'static mut Satiety,
    &'static mut Leg,
);

#[derive(SystemParam)]
pub struct SceneParam<'w, 's> {
    row: Res<'w, Shared<Row>>,
    calendar: ResMut<'w, Calendar>,
    journal: ResMut<'w, Journal>,
    bounds: ResMut<'w, Bounds>,
    cells: Query<'w, 's, &'static mut Prey>,
    ladybugs: Query<'w, 's, Parts, With<Ladybug>>,
}

pub struct Scene<'a> {
    pub row: &'a Row,
    pub calendar: &'a mut Calendar,
    pub journal: &'a mut Journal,
    pub bounds: &'a mut Bounds,
    /// By cell.
    pub prey: &'a mut [Prey],
    pub ladybugs: Ladybugs<'a>,
}

#[derive(Default)]
pub struct Ladybugs<'a> {
    pub entities: &'a [Entity],
    pub ids: &'a mut [Id],
    pub sites: &'a mut [Site],
    pub positions: &'a mut [Position],
    pub headings: &'a mut [Heading],
    pub satieties: &'a mut [Satiety],
    pub legs: &'a mut [Leg],
}

impl SceneParam<'_, '_> {
    pub fn open(&mut self) -> Scene<'_> {
        let ladybugs = table(self.ladybugs.reborrow()).map(|parts| Ladybugs {
            entities: parts.0,
            ids: column(parts.1),
            sites: column(parts.2),
            positions: column(parts.3),
            headings: column(parts.4),
            satieties: column(parts.5),
            legs: column(parts.6),
        });
        Scene {
            row: &self.row,
            calendar: &mut self.calendar,
            journal: &mut self.journal,
            bounds: &mut self.bounds,
            prey: table(self.cells.reborrow()).map(column).unwrap_or_default(),
            ladybugs: ladybugs.unwrap_or_default(),
        }
    }
}

impl Scene<'_> {
    /// Candidates for an event of which no ladybug has more than `each` a day.
    pub fn for_all_ladybugs(&self, each: f64) -> f64 {
        each * self.bounds.vacancies.seats() as f64
    }

    #[inline]
    pub fn pick(&self, stream: &mut Stream) -> Option<usize> {
        self.bounds.vacancies.pick(self.ladybugs.ids, stream)
    }

    #[inline]
    pub fn prey_around(&self, ladybug: usize) -> &Prey {
        &self.prey[self.ladybugs.sites[ladybug].0 as usize]
    }

    #[inline]
    pub fn satiety(&self, ladybug: usize, now: f64) -> f64 {
        let gauge = self.prey_around(ladybug).gauge(self.row, now);
        gauge.carry(&self.ladybugs.legs[ladybug].gauge, self.ladybugs.satieties[ladybug].0)
    }

    pub fn agent(&self, ladybug: usize, now: f64) -> Agent {
        Agent {
            position: Some(self.position(ladybug, now)),
            heading: Some(self.ladybugs.headings[ladybug].0),
            satiety: Some(self.satiety(ladybug, now)),
            ..Agent::at(self.ladybugs.ids[ladybug], Ladybug::KIND, self.ladybugs.sites[ladybug].0)
        }
    }

    pub fn note(&mut self, name: &'static str, ladybug: usize, now: f64) {
        let agent = self.journal.is_recording().then(|| self.agent(ladybug, now));
        self.journal.note_at(now, name, || agent.unwrap_or_default());
    }

    pub fn add_prey(&mut self, cell: usize, change: f64, now: f64) -> Result<()> {
        let count =
            self.row.limits.check_count("aphids", (self.prey[cell].count + change) as u64, now)?;
        let prey = self.prey[cell].changed_to(self.row, count.into(), now);
        self.prey[cell] = prey;
        self.bounds.lottery.cover(cell, prey.hazard(self.row), self.calendar);
        if prey.intake > self.bounds.intake {
            self.bounds.intake = self.row.gut.intake(1.25 * prey.density);
            self.calendar.cut();
        }
        Ok(())
    }
}
