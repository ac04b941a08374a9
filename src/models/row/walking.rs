//! Walking: a ladybug moves at speed u, and turns back at the row's ends.

use super::{
    Row,
    prey::{Gauge, Prey},
};
use crate::{
    biology::components::{Heading, Ladybug, Position, Satiety, Site},
    engine::journal::{Agent, Id},
};
use bevy_ecs::{prelude::*, query::QueryData};

/// A stretch of straight walking within one cell.
#[derive(Component, Clone, Copy)]
pub struct Leg {
    start: f64,
    /// When the ladybug reaches the cell's edge.
    pub end: f64,
    /// The cell's, at the start.
    gauge: Gauge,
}

impl Leg {
    pub fn new(
        row: &Row,
        (site, position, heading): (Site, Position, Heading),
        prey: &Prey,
        now: f64,
    ) -> Self {
        let distance = (edge_ahead(row, site, heading) - position.0) * f64::from(heading.0);
        let end = now + distance.max(0.0) / row.keys.ladybugs.speed;
        Self { start: now, end, gauge: prey.gauge(row, now) }
    }
}

fn edge_ahead(row: &Row, site: Site, heading: Heading) -> f64 {
    row.cells.edge(site.0 as usize + usize::from(heading.0 > 0))
}

/// A ladybug. Its position and satiety are as of the start of its leg.
#[derive(QueryData)]
#[query_data(mutable)]
pub struct Walker {
    id: &'static Id,
    pub site: &'static mut Site,
    position: &'static mut Position,
    pub heading: &'static mut Heading,
    satiety: &'static mut Satiety,
    pub leg: &'static mut Leg,
}

/// Each method takes the `prey` of the ladybug's cell.
impl WalkerItem<'_, '_> {
    pub fn cell(&self) -> usize {
        self.site.0 as usize
    }

    #[inline]
    pub fn satiety(&self, (row, now): (&Row, f64), prey: &Prey) -> f64 {
        prey.gauge(row, now).carry(&self.leg.gauge, self.satiety.0)
    }

    fn position(&self, (row, now): (&Row, f64)) -> f64 {
        let walked = row.keys.ladybugs.speed * (now - self.leg.start) * f64::from(self.heading.0);
        (self.position.0 + walked)
            .clamp(row.cells.edge(self.cell()), row.cells.edge(self.cell() + 1))
    }

    pub fn agent(&self, at: (&Row, f64), prey: &Prey) -> Agent {
        Agent {
            position: Some(self.position(at)),
            heading: Some(self.heading.0),
            satiety: Some(self.satiety(at, prey)),
            ..Agent::at(*self.id, Ladybug::KIND, self.site.0)
        }
    }

    /// Starts a new leg from where it is, with this satiety and heading.
    pub fn set_off(&mut self, at: (&Row, f64), prey: &Prey, satiety: f64, heading: Heading) {
        (self.position.0, self.satiety.0, *self.heading) = (self.position(at), satiety, heading);
        self.start_a_leg(at, prey);
    }

    /// From its position and with its satiety, which must be as of now.
    #[inline]
    pub fn start_a_leg(&mut self, (row, now): (&Row, f64), prey: &Prey) {
        *self.leg = Leg::new(row, (*self.site, *self.position, *self.heading), prey, now);
    }

    /// At the end of its leg it enters the next cell, or else turns back. Says whether it turned.
    pub fn cross<'p>(&mut self, at: (&Row, f64), prey: impl Fn(usize) -> &'p Prey) -> bool {
        let row = at.0;
        self.satiety.0 = self.satiety(at, prey(self.cell()));
        self.position.0 = edge_ahead(row, *self.site, *self.heading);
        let next = self.site.0.wrapping_add_signed(self.heading.0);
        let bounces = next as usize >= row.cells.count;
        if bounces {
            self.heading.0 *= -1;
        } else {
            self.site.0 = next;
        }
        self.start_a_leg(at, prey(self.cell()));
        bounces
    }
}
