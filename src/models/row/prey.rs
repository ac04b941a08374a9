//! The aphids of one cell, and their reproduction and dispersal.
//!
//! Each aphid breeds at growth × (1 − V/Vmax), or dies at that rate where it is negative, and hops
//! to each next cell at D_V / cell².

use super::{Row, keys::Mode, scene::Scene};
use crate::{biology::growth::logistic, error::Result};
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
    pub fn new(row: &Row, count: f64) -> Self {
        let density = count / (row.scale * row.cells.width());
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

    pub fn changed_to(&self, row: &Row, count: f64, now: f64) -> Self {
        Self { gauge: self.gauge(row, now), since: now, ..Self::new(row, count) }
    }

    fn growth(&self, row: &Row) -> f64 {
        logistic(row.keys.aphids.growth, row.keys.aphids.capacity, self.density)
    }

    /// The hazard of any event, counting hops off the row's ends, which do not happen.
    pub fn hazard(&self, row: &Row) -> f64 {
        if row.keys.aphids.frozen {
            0.0
        } else {
            self.count * (2.0 * row.hopping() + self.growth(row).abs())
        }
    }
}

/// Plays a candidate that fell on a cell's aphids.
pub fn breed_or_hop(scene: &mut Scene<'_>, cell: usize, mark: f64, now: f64) -> Result<()> {
    let (row, prey) = (scene.row, scene.prey[cell]);
    if mark >= prey.hazard(row) {
        return Ok(());
    }
    let hops = prey.count * row.hopping();
    if mark < 2.0 * hops {
        let next = if mark < hops { cell.wrapping_sub(1) } else { cell + 1 };
        if next >= row.cells.count {
            return Ok(());
        }
        scene.add_prey(cell, -1.0, now)?;
        scene.add_prey(next, 1.0, now)?;
    } else {
        scene.add_prey(cell, prey.growth(row).signum(), now)?;
    }
    scene.journal.events += 1;
    Ok(())
}
