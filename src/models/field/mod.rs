//! Ladybugs that fly between plants, drawn to one another, and eat the aphids they find.

mod agents;
mod colony;
mod flight;
mod immigration;
mod keys;
mod planting;
mod scene;
#[cfg(test)]
mod tests;
mod twin;

use crate::{
    engine::{
        journal::Journal,
        limits::Limits,
        model::{Model, Population, Process, Shape},
        random::Streams,
    },
    error::Result,
    habitat::kernel::Kernel,
    scenario::family::Context,
    text::{counted, rounded},
};
use colony::ColonyRates;
pub use keys::Keys;
use planting::Planting;
use std::sync::Arc;

const APHIDS: usize = 0;
const LADYBUGS: usize = 1;

/// All that the runs of one scenario share.
struct Field {
    keys: Keys,
    scale: f64,
    /// 1 / Ω: one individual in the twin's units.
    unit: f64,
    limits: Limits,
    shape: Shape,
    planting: Planting,
    flight_paths: Kernel,
    colony_rates: ColonyRates,
}

impl Field {
    fn new(keys: Keys, context: &mut Context<'_>) -> Result<Self> {
        let (scale, limits) = (context.settings.run.scale, context.settings.limits());
        let planting = Planting::new(&keys, context)?;
        let shape = Shape {
            time_unit: "days",
            sites: planting.aphids.len(),
            populations: vec![Population::of("aphids"), Population::of("ladybugs")],
            extras: Vec::new(),
            random_twin: false,
        };
        let flight_paths = flight::paths(&keys.ladybugs.flight, &planting.map, &limits, scale)?;
        let colony_rates = ColonyRates::new(&keys, scale, limits);
        Ok(Self {
            keys,
            scale,
            unit: 1.0 / scale,
            limits,
            shape,
            planting,
            flight_paths,
            colony_rates,
        })
    }
}

impl Model for Arc<Field> {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn layout(&self) -> Vec<[f64; 2]> {
        self.planting.map.points().to_vec()
    }

    fn describe(&self) -> Vec<String> {
        let [width, height] = self.planting.extent().map(rounded);
        vec![format!(
            "{} over {width} by {height} m, starting with {} aphids and {} ladybugs",
            counted(self.shape.sites as u64, "plant"),
            rounded(self.planting.aphids.iter().sum()),
            rounded(self.planting.ladybugs.iter().sum()),
        )]
    }

    fn agents(&self, streams: &Streams, journal: Journal) -> Result<Box<dyn Process>> {
        Ok(Box::new(agents::Agents::new(self, streams, journal)?))
    }

    fn twin(&self, _: &Streams) -> Result<Box<dyn Process>> {
        Ok(Box::new(twin::start(self)))
    }
}
