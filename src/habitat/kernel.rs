//! Weights between plants that fall with distance: k_ji = exp(−decay × d_ji).

use super::plant_map::PlantMap;
use crate::{
    engine::{
        alias::{AliasTable, SLOTS},
        random::{Draw, Stream, pick},
    },
    error::{Error, Result},
    text::grouped,
};

/// About 480 MB.
const MOST_PAIRS: usize = 60_000_000;
/// Single precision loses digits below 1e-38, so no plant with a lower weight than this is kept.
const FAINTEST: f64 = 1e-30;
/// The alias table's outcome for "a plant beyond the nearest ones".
const FARTHER: u32 = u32::MAX;

/// For each plant, the other plants in range, nearest first. A plant's weight to itself is 1.
pub struct Kernel {
    starts: Vec<usize>,
    plants: Vec<u32>,
    /// Single precision halves the memory; its error, 6e-8, is below the weight left out.
    weights: Vec<f32>,
    totals: Vec<f64>,
    /// Most draws end among the nearest plants, so only those get an alias table.
    nearest: Vec<AliasTable>,
    /// For any plant, the weights of those out of range add up to no more than this.
    pub left_out: f64,
}

impl Kernel {
    /// Leaves out distant plants whose weights add up to less than `negligible`, or are too faint
    /// to hold. If too many are left in, it blames `decay_key`.
    pub fn new(map: &PlantMap, decay: f64, negligible: f64, decay_key: &str) -> Result<Self> {
        let count = map.points().len();
        let negligible = negligible.max(10.0 * count as f64 * FAINTEST);
        // Were every plant just beyond this range, they would weigh a tenth of what may be lost.
        let range = ((10.0 * count as f64 / negligible).ln().max(1.0) / decay).abs();
        let mut kernel = Self {
            starts: vec![0],
            plants: Vec::new(),
            weights: Vec::new(),
            totals: Vec::with_capacity(count),
            nearest: Vec::with_capacity(count),
            left_out: 0.0,
        };
        let mut row: Vec<(u32, f32)> = Vec::new();
        for (plant, &centre) in (0..).zip(map.points()) {
            row.clear();
            let others = map.within(centre, range).filter(|&(other, _)| other != plant);
            row.extend(others.map(|(other, distance)| (other, (-decay * distance).exp() as f32)));
            row.sort_unstable_by_key(|&(other, weight)| {
                u64::from(!weight.to_bits()) << 32 | u64::from(other)
            });
            let mut lost = 0.0;
            while let Some(&(_, weight)) = row.last() {
                lost += f64::from(weight);
                if lost > 0.9 * negligible {
                    break;
                }
                row.pop();
            }
            if kernel.plants.len() + row.len() > MOST_PAIRS {
                let problem =
                    format!("puts over {} pairs of plants in range", grouped(MOST_PAIRS as u64));
                return Err(Error::key(decay_key, problem)
                    .mend("raise it, or use fewer or sparser plants; lengths are in metres"));
            }
            if row.len() + 1 < count {
                kernel.left_out = negligible;
            }
            kernel.push(&row);
        }
        Ok(kernel)
    }

    fn push(&mut self, row: &[(u32, f32)]) {
        self.plants.extend(row.iter().map(|&(plant, _)| plant));
        self.weights.extend(row.iter().map(|&(_, weight)| weight));
        self.starts.push(self.plants.len());
        let (near, far) = row.split_at(row.len().min(SLOTS - 1));
        let mut weighted: Vec<(u32, f64)> = near.iter().map(|&(p, w)| (p, w.into())).collect();
        weighted.push((FARTHER, far.iter().map(|&(_, weight)| f64::from(weight)).sum()));
        self.totals.push(weighted.iter().map(|&(_, weight)| weight).sum());
        self.nearest.push(AliasTable::new(&weighted));
    }

    /// The other plants in range of `plant`, and their weights.
    #[inline]
    pub fn others(&self, plant: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let row = self.starts[plant]..self.starts[plant + 1];
        let pairs = self.plants[row.clone()].iter().zip(&self.weights[row]);
        pairs.map(|(&other, &weight)| (other as usize, f64::from(weight)))
    }

    /// For each plant, the sum of weight × value over the plants in its range, itself included.
    pub fn gather(&self, values: &[f64]) -> Vec<f64> {
        let sum = |plant: usize| -> f64 {
            values[plant]
                + self.others(plant).map(|(other, weight)| weight * values[other]).sum::<f64>()
        };
        (0..values.len()).map(sum).collect()
    }

    /// The same over the plants that have it in their range.
    pub fn scatter(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = values.to_vec();
        for (plant, value) in values.iter().enumerate() {
            self.others(plant).for_each(|(other, weight)| sums[other] += weight * value);
        }
        sums
    }

    /// The sum of the weights in [`Self::others`].
    #[inline(always)]
    pub fn total(&self, plant: usize) -> f64 {
        self.totals[plant]
    }

    /// Draws another plant by its weight. The total must be positive.
    #[inline(always)]
    pub fn draw_other(&self, plant: usize, stream: &mut Stream) -> usize {
        match self.nearest[plant].draw(stream) {
            FARTHER => self.draw_farther(plant, stream),
            near => near as usize,
        }
    }

    #[inline(never)]
    fn draw_farther(&self, plant: usize, stream: &mut Stream) -> usize {
        let near: f64 = self.others(plant).take(SLOTS - 1).map(|(_, weight)| weight).sum();
        let mark = stream.uniform() * (self.totals[plant] - near);
        pick(self.others(plant).skip(SLOTS - 1), mark).unwrap_or(plant)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        habitat::plant_map::{distance, scatter},
        testing::{assert_frequencies, stream},
    };

    fn exact_weights(map: &PlantMap, from: usize, decay: f64) -> Vec<f64> {
        let points = map.points();
        let mut weights: Vec<f64> =
            points.iter().map(|&p| (-decay * distance(p, points[from])).exp()).collect();
        weights[from] = 0.0;
        weights
    }

    #[test]
    fn only_negligible_weight_is_left_out() {
        let map = PlantMap::new(scatter(2500, [50.0, 50.0], &mut stream())).unwrap();
        let kernel = Kernel::new(&map, 2.0, 1e-7, "").unwrap();
        for plant in (0..2500).step_by(10) {
            let mut left_out = exact_weights(&map, plant, 2.0);
            kernel.others(plant).for_each(|(other, _)| left_out[other] = 0.0);
            assert!(left_out.iter().sum::<f64>() < 1e-7);
            assert!(kernel.others(plant).count() < 400);
        }
    }

    #[test]
    fn draws_near_and_far_follow_the_weights() {
        let mut stream = stream();
        let map = PlantMap::new(scatter(100, [10.0, 10.0], &mut stream)).unwrap();
        let kernel = Kernel::new(&map, 0.5, 1e-9, "").unwrap();
        let mut counts = [0; 100];
        (0..500_000).for_each(|_| counts[kernel.draw_other(3, &mut stream)] += 1);
        assert_frequencies(&counts, &exact_weights(&map, 3, 0.5));
    }
}
