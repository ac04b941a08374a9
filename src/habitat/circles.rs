//! Which plants lie within one radius of each of some places, as those that ants tend do of their nests.

use super::plant_map::{PlantMap, Point};
use crate::{
    error::{Error, Result},
    text::grouped,
};
use std::sync::Arc;

const MOST_PAIRS: usize = 10_000_000;

#[derive(Default)]
pub struct Circles {
    pub centres: Vec<Point>,
    pub(super) radius: f64,
    /// Those in each circle, in order.
    pub plants: Vec<Arc<[u32]>>,
    /// The circles that each plant is in.
    pub by_plant: Vec<Vec<u32>>,
}

impl Circles {
    /// `key` is the one that gives the `radius`. A plant at exactly that distance is within it.
    pub(super) fn new(map: &PlantMap, centres: Vec<Point>, radius: f64, key: &str) -> Result<Self> {
        let reach = radius + map.rounding() + 8.0 * f64::EPSILON * radius;
        let mut plants = Vec::new();
        let mut by_plant = vec![Vec::new(); map.points().len()];
        let mut pairs = 0;
        for (circle, &centre) in (0..).zip(&centres) {
            let mut inside: Vec<u32> = map.within(centre, reach).map(|(plant, _)| plant).collect();
            inside.sort_unstable();
            pairs += inside.len();
            if pairs > MOST_PAIRS {
                let most = grouped(MOST_PAIRS as u64);
                let problem = format!("puts over {most} pairs of nest and plant in range");
                return Err(Error::key(key, problem).mend("lower it"));
            }
            inside.iter().for_each(|&plant| by_plant[plant as usize].push(circle));
            plants.push(inside.into());
        }
        Ok(Self { centres, radius, plants, by_plant })
    }
}
