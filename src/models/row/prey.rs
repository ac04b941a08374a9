//! The aphids of one cell, and their reproduction and dispersal.
//!
//! Each aphid breeds at growth × (1 − V/Vmax), or dies at that rate where it is negative, and hops
//! to each next cell at D_V / cell².

use super::{Row, keys::Mode};
use crate::{
    biology::growth::logistic,
    engine::{
        agenda::Agenda,
        random::{Draw, Stream},
    },
    error::Result,
};
use bevy_ecs::prelude::*;

#[derive(Component, Clone, Copy)]
pub struct Prey {
    /// A whole number, unless the prey is frozen at its starting density.
    pub count: f64,
    /// V
    pub density: f64,
    /// θ(V)
    pub intake: f64,
    gauge: Gauge,
    since: f64,
}

/// The gut of an imaginary ladybug that never leaves the cell.
///
/// Satiety is linear, so any real gut in the cell differs from the gauge by an amount that only
/// decays. A change in the prey then updates the gauge alone, however many ladybugs are there.
#[derive(Clone, Copy, Default)]
pub struct Gauge {
    satiety: f64,
    /// ∫ (θ + λ) dt
    decay: f64,
}

impl Gauge {
    /// The satiety of a ladybug that had `satiety` when the gauge read `earlier`.
    #[inline]
    pub fn carry(&self, earlier: &Self, satiety: f64) -> f64 {
        let gap = (satiety - earlier.satiety) * (earlier.decay - self.decay).exp();
        (self.satiety + gap).clamp(0.0, 1.0)
    }
}

impl Prey {
    #[inline]
    pub fn new(row: &Row, count: f64) -> Self {
        let density = count * row.density_of_one;
        Self {
            count,
            density,
            intake: row.gut.intake(density),
            gauge: Gauge::default(),
            since: 0.0,
        }
    }

    #[inline]
    pub fn gauge(&self, row: &Row, now: f64) -> Gauge {
        match row.keys.ladybugs.gut.mode {
            // Between meals a gut only empties.
            Mode::Meals => Gauge { satiety: 0.0, decay: row.gut.digestion * now },
            Mode::Smooth => Gauge {
                satiety: row.gut.after(self.gauge.satiety, self.intake, now - self.since),
                decay: self.gauge.decay + (row.gut.digestion + self.intake) * (now - self.since),
            },
        }
    }

    #[inline]
    pub fn changed_to(&self, row: &Row, count: f64, now: f64) -> Self {
        Self { gauge: self.gauge(row, now), since: now, ..Self::new(row, count) }
    }

    #[inline]
    fn growth(&self, row: &Row) -> f64 {
        logistic(row.keys.aphids.growth, row.keys.aphids.capacity, self.density)
    }

    /// The hazard of any event, counting hops off the row's ends, which do not happen.
    #[inline]
    pub fn hazard(&self, row: &Row) -> f64 {
        if row.keys.aphids.frozen {
            0.0
        } else {
            self.count * (2.0 * row.hopping + self.growth(row).abs())
        }
    }
}

/// No cell's intake is above this, which bounds every ladybug's kills.
#[derive(Resource)]
pub struct Richest(pub f64);

/// The prey in every cell. Each cell has the agenda's slot of its own number.
pub struct Cells<'a> {
    pub prey: &'a mut [Prey],
    pub richest: &'a mut Richest,
}

impl Cells<'_> {
    #[inline]
    pub fn prey(&self, cell: usize) -> &Prey {
        &self.prey[cell]
    }

    /// Changes a cell's aphids, perhaps by none, and enters their next event in the agenda.
    #[inline(always)]
    pub fn add(
        &mut self,
        (row, now): (&Row, f64),
        cell: usize,
        change: f64,
        agenda: &mut Agenda,
        stream: &mut Stream,
    ) -> Result<()> {
        let prey = &mut self.prey[cell];
        let count = row.limits.check_count("aphids", ((prey.count + change) as i64) as u64, now)?;
        *prey = prey.changed_to(row, count.into(), now);
        if prey.intake > self.richest.0 {
            self.richest.0 = row.gut.intake(1.25 * prey.density);
        }
        let hazard = prey.hazard(row);
        agenda.set(cell, now + stream.exponential() / hazard.abs());
        row.limits.check_rate(hazard, now)
    }
}

/// Plays a cell's candidate, and says whether anything happened.
#[inline]
pub fn breed_or_hop(
    at: (&Row, f64),
    cell: usize,
    cells: &mut Cells,
    agenda: &mut Agenda,
    stream: &mut Stream,
) -> Result<bool> {
    let (row, prey) = (at.0, cells.prey(cell));
    let (mark, hops) = (stream.uniform() * prey.hazard(row), prey.count * row.hopping);
    if mark >= 2.0 * hops {
        let change = prey.growth(row).signum();
        return cells.add(at, cell, change, agenda, stream).map(|()| true);
    }
    let next = if mark < hops { cell.wrapping_sub(1) } else { cell + 1 };
    if next >= row.cells.count {
        return cells.add(at, cell, 0.0, agenda, stream).map(|()| false);
    }
    cells.add(at, cell, -1.0, agenda, stream)?;
    cells.add(at, next, 1.0, agenda, stream).map(|()| true)
}
