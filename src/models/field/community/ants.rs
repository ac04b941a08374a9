//! Ant nests. A nest's y workers spread evenly over the plants within its radius, and follow the
//! patch model's equation, with x the aphids on those plants:
//!
//! ```text
//! dy/dt = r2 y + α21 x y / (ε2 + x) − d2 y²
//! ```
//!
//! A plant with T workers on it, from all nests, is tended to τ = T / (ε1 + T).

use super::keys::Ants;
use crate::{
    biology::predation::saturating,
    engine::random::Streams,
    error::Result,
    habitat::{
        circles::Circles,
        plant_map::{Point, bounds, scatter},
    },
    input::{coordinates::Frame, points::Start},
    models::field::planting::Planting,
    scenario::family::Context,
    text::counted,
};
use std::sync::Arc;

pub struct Territory {
    pub place: Point,
    /// The nearest plant, where the tables count the nest and its workers.
    pub site: u32,
    pub plants: Arc<[u32]>,
    pub initial: f64,
}

#[derive(Default)]
pub struct Territories {
    pub nests: Vec<Territory>,
    circles: Arc<Circles>,
}

impl Territories {
    pub fn new(keys: &Ants, planting: &Planting, context: &mut Context<'_>) -> Result<Self> {
        let (map, start) =
            (&planting.map, Start { animals: "workers", key: "ants.initial", usual: keys.initial });
        let file = ("ants", keys.file.as_ref(), &keys.map);
        let (places, workers) = match context.read_map(
            file,
            Frame::Shared(planting.projection),
            &[start],
            Default::default(),
        )? {
            Some(mut places) => (places.points, places.starts.swap_remove(0)),
            None => {
                let ([low, high], count) = (bounds(map.points()), keys.count.unwrap_or(0));
                let mut stream = Streams::shared(context.settings.run.seed).named("nests");
                let offsets = scatter(count, [high[0] - low[0], high[1] - low[1]], &mut stream);
                (
                    offsets.iter().map(|[x, y]| [low[0] + x, low[1] + y]).collect(),
                    vec![keys.initial; count],
                )
            }
        };
        let circles = planting.distances.circles(places, keys.radius, "ants.radius")?;
        let territory = |(nest, initial): (usize, f64)| -> Territory {
            let place = circles.centres[nest];
            let plants = Arc::clone(&circles.plants[nest]);
            Territory { place, site: map.nearest(place), plants, initial }
        };
        let nests: Vec<Territory> = workers.into_iter().enumerate().map(territory).collect();
        let idle = nests.iter().filter(|nest| nest.plants.is_empty()).count();
        if idle > 0 {
            context.notices.push(format!(
                "no plant is within `ants.radius` of {}",
                counted(idle as u64, "nest")
            ));
        }
        Ok(Self { nests, circles })
    }

    /// The nests that tend a plant.
    pub fn tending_nests(&self, plant: usize) -> &[u32] {
        self.circles.by_plant.get(plant).map_or(&[], Vec::as_slice)
    }

    /// τ, given each nest's workers.
    #[inline]
    pub fn tending(&self, keys: &Ants, plant: usize, workers: impl Fn(usize) -> f64) -> f64 {
        let from = |&nest: &u32| -> f64 {
            workers(nest as usize) / self.nests[nest as usize].plants.len() as f64
        };
        saturating(
            self.circles.by_plant[plant].iter().map(from).sum(),
            keys.tending.half_saturation,
        )
    }
}
