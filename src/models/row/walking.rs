//! Walking: a ladybug moves at speed u, and turns back at the row's ends.
//!
//! Entering a cell is not random, so it waits in a queue and not on the calendar. Ladybugs that
//! cross at the same instant do so in the order of their rows, and before any other event.

use super::{
    Row,
    prey::{Gauge, Prey},
    scene::Scene,
};
use crate::{
    biology::components::{Heading, Position, Site},
    engine::journal::Id,
};
use bevy_ecs::prelude::*;
use std::{cmp::Reverse, collections::BinaryHeap};

/// A stretch of straight walking within one cell.
#[derive(Component, Clone, Copy)]
pub struct Leg {
    start: f64,
    /// When the ladybug reaches the cell's edge.
    end: f64,
    /// The cell's, at the start.
    pub gauge: Gauge,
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

/// Ends of legs by time, as bits, and row. An entry is stale if its ladybug has turned or left.
#[derive(Default)]
pub struct Crossings {
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// The ladybugs' rows that the queue knows of.
    rows: usize,
}

impl Crossings {
    pub fn expect(&mut self, ladybug: usize, leg: &Leg) {
        self.queue.push(Reverse((leg.end.to_bits(), ladybug as u32)));
    }

    /// Takes in spawned ladybugs. A despawn moves rows about, so after one it starts afresh.
    pub fn follow(&mut self, legs: &[Leg]) {
        if legs.len() < self.rows {
            *self = Self::default();
        }
        (self.rows..legs.len()).for_each(|ladybug| self.expect(ladybug, &legs[ladybug]));
        self.rows = legs.len();
    }
}

impl Scene<'_> {
    pub fn position(&self, ladybug: usize, now: f64) -> f64 {
        let (ladybugs, cells) = (&self.ladybugs, &self.row.cells);
        let walked = self.row.keys.ladybugs.speed * (now - ladybugs.legs[ladybug].start);
        let cell = ladybugs.sites[ladybug].0 as usize;
        let position =
            ladybugs.positions[ladybug].0 + walked * f64::from(ladybugs.headings[ladybug].0);
        position.clamp(cells.edge(cell), cells.edge(cell + 1))
    }

    /// Writes a ladybug's present position and satiety into its components, before a change.
    pub fn settle(&mut self, ladybug: usize, satiety: f64, now: f64) {
        self.ladybugs.positions[ladybug].0 = self.position(ladybug, now);
        self.ladybugs.satieties[ladybug].0 = satiety;
        let gauge = self.prey_around(ladybug).gauge(self.row, now);
        self.ladybugs.legs[ladybug] = Leg { start: now, gauge, ..self.ladybugs.legs[ladybug] };
    }

    /// Starts a leg for a settled ladybug whose cell or heading has changed.
    pub fn set_off(&mut self, ladybug: usize, now: f64) {
        let ladybugs = &self.ladybugs;
        let place =
            (ladybugs.sites[ladybug], ladybugs.positions[ladybug], ladybugs.headings[ladybug]);
        let leg = Leg::new(self.row, place, self.prey_around(ladybug), now);
        self.bounds.crossings.expect(ladybug, &leg);
        self.ladybugs.legs[ladybug] = leg;
    }

    /// Walks every ladybug into the cell that it is in at `now`.
    #[inline]
    pub fn walk_until(&mut self, now: f64) {
        while let Some(&Reverse((bits, ladybug))) = self.bounds.crossings.queue.peek() {
            let (time, ladybug) = (f64::from_bits(bits), ladybug as usize);
            if time > now {
                break;
            }
            self.bounds.crossings.queue.pop();
            if self.ladybugs.legs[ladybug].end == time && self.ladybugs.ids[ladybug] != Id::VACANT {
                self.cross(ladybug, time);
            }
        }
    }

    fn cross(&mut self, ladybug: usize, now: f64) {
        let (site, heading) = (self.ladybugs.sites[ladybug], self.ladybugs.headings[ladybug]);
        self.ladybugs.satieties[ladybug].0 = self.satiety(ladybug, now);
        self.ladybugs.positions[ladybug].0 = edge_ahead(self.row, site, heading);
        let next = site.0.wrapping_add_signed(heading.0);
        if (next as usize) < self.row.cells.count {
            self.ladybugs.sites[ladybug].0 = next;
            self.set_off(ladybug, now);
        } else {
            self.ladybugs.headings[ladybug].0 = -heading.0;
            self.set_off(ladybug, now);
            self.note("bounce", ladybug, now);
        }
    }
}
