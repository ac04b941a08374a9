//! Arrival and departure. Ladybugs arrive evenly along the row, and each leaves at rate
//! max(0, A1 (A2 − V)).

use super::{Row, prey::Prey, walking::Leg};
use crate::{
    biology::components::{Heading, Ladybug, Position, Satiety, Site},
    engine::{
        journal::{Agent, Id},
        random::Stream,
    },
};
use bevy_ecs::prelude::*;

#[derive(Bundle)]
pub struct Newcomer {
    ladybug: Ladybug,
    id: Id,
    site: Site,
    position: Position,
    heading: Heading,
    satiety: Satiety,
    pub leg: Leg,
}

impl Newcomer {
    /// It has a random heading, and the satiety S0(V) that suits where it is.
    pub fn new<'p>(
        id: Id,
        position: f64,
        (row, prey): (&Row, impl Fn(usize) -> &'p Prey),
        now: f64,
        stream: &mut Stream,
    ) -> Self {
        let heading = Heading::random(stream);
        // On the edge between two cells, it is in the one ahead.
        let cell =
            row.cells.containing(position + 1e-12 * f64::from(heading.0) * row.cells.width());
        let (site, position) = (Site(cell as u32), Position(position));
        let satiety = Satiety(row.gut.balance(prey(cell).intake));
        let leg = Leg::new(row, (site, position, heading), prey(cell), now);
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

impl Row {
    /// Of all the arrivals on the row.
    pub fn arrival_rate(&self) -> f64 {
        self.keys.ladybugs.immigration * self.cells.length * self.scale
    }
}
