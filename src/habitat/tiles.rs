//! A kernel's weighted sums for every plant at once, which is nearly all of a large twin's work.
//!
//! Plants that stand together have much the same neighbours. So they are taken eight at a time, and
//! each neighbour has a weight for all eight, which the processor multiplies side by side. Each sum
//! is made in one order by one thread, so it has the same bits on any number of threads.

use super::{
    kernel::Kernel,
    plant_map::{Point, bounds, distance},
};
use rayon::prelude::*;

const TILE: usize = 8;
/// About 750 MB. Beyond that, weights are worked out again for every sum.
const MOST_STORED: usize = 21_000_000;
/// Fewer tiles than this are not worth another thread.
const TILES_PER_TASK: usize = 64;

/// Single precision halves the memory; its error, 6e-8, is below the weight left out.
struct Neighbour {
    plant: u32,
    weights: [f32; TILE],
}

pub struct Tiles {
    /// The plants, such that each eight stand together.
    order: Vec<u32>,
    /// Of the first tiles.
    stored: Vec<Vec<Neighbour>>,
}

impl Tiles {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self::storing(kernel, MOST_STORED)
    }

    fn storing(kernel: &Kernel, most: usize) -> Self {
        let mut order: Vec<u32> = (0..kernel.map.points().len() as u32).collect();
        arrange(&mut order, kernel.map.points());
        let (mut stored, mut count) = (Vec::<Vec<Neighbour>>::new(), 0);
        for some in order.chunks(TILE * TILES_PER_TASK) {
            if count >= most {
                break;
            }
            let before = stored.len();
            stored.par_extend(
                some.par_chunks(TILE).with_min_len(TILE).map(|tile| neighbours(kernel, tile)),
            );
            count += stored[before..].iter().map(Vec::len).sum::<usize>();
        }
        Self { order, stored }
    }

    /// For each plant, the sum of weight × value over the plants in range, itself included.
    pub fn sum(&self, kernel: &Kernel, values: &[f64]) -> Vec<f64> {
        let of_tile = |(number, tile): (usize, &[u32])| -> [f64; TILE] {
            match self.stored.get(number) {
                Some(neighbours) => weigh(neighbours, values),
                None => weigh(&neighbours(kernel, tile), values),
            }
        };
        let by_tile: Vec<[f64; TILE]> = if self.order.len() < 2 * TILE * TILES_PER_TASK {
            self.order.chunks(TILE).enumerate().map(of_tile).collect()
        } else {
            self.order
                .par_chunks(TILE)
                .with_min_len(TILES_PER_TASK)
                .enumerate()
                .map(of_tile)
                .collect()
        };
        let mut sums = vec![0.0; values.len()];
        self.order
            .iter()
            .zip(by_tile.as_flattened())
            .for_each(|(&plant, &sum)| sums[plant as usize] = sum);
        sums
    }
}

/// Splits plants across their longer side, again and again, into whole tiles.
fn arrange(plants: &mut [u32], points: &[Point]) {
    if plants.len() <= TILE {
        return;
    }
    let [low, high] = bounds(plants.iter().map(|&plant| &points[plant as usize]));
    let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
    let half = (plants.len() / 2).next_multiple_of(TILE);
    plants.select_nth_unstable_by(half, |&a, &b| {
        points[a as usize][axis].total_cmp(&points[b as usize][axis])
    });
    let (first, second) = plants.split_at_mut(half);
    arrange(first, points);
    arrange(second, points);
}

/// Those of a tile's plants, less the faintest while none of them loses more than is negligible.
fn neighbours(kernel: &Kernel, tile: &[u32]) -> Vec<Neighbour> {
    let points = kernel.map.points();
    let mut plants: Vec<u32> = tile
        .iter()
        .flat_map(|&plant| kernel.map.around(points[plant as usize], kernel.range))
        .collect();
    plants.sort_unstable();
    plants.dedup();
    let weighed = |plant: u32| -> Neighbour {
        let mut weights = [0.0; TILE];
        for (weight, &own) in weights.iter_mut().zip(tile) {
            let apart = distance(points[own as usize], points[plant as usize]);
            *weight = if apart <= kernel.range { kernel.weight(apart) as f32 } else { 0.0 };
        }
        Neighbour { plant, weights }
    };
    let mut all: Vec<Neighbour> = plants.into_iter().map(weighed).collect();
    if kernel.left_out > 0.0 {
        all.sort_by_cached_key(|near| !near.weights.iter().copied().fold(0.0, f32::max).to_bits());
        let mut lost = [0.0; TILE];
        while let Some(faintest) = all.last() {
            lost.iter_mut()
                .zip(faintest.weights)
                .for_each(|(lost, weight)| *lost += f64::from(weight));
            if lost.iter().any(|&lost| lost > 0.9 * kernel.left_out) {
                break;
            }
            all.pop();
        }
    }
    all.shrink_to_fit();
    all
}

#[inline]
fn weigh(neighbours: &[Neighbour], values: &[f64]) -> [f64; TILE] {
    let mut sums = [0.0; TILE];
    for near in neighbours {
        let value = values[near.plant as usize];
        sums.iter_mut()
            .zip(near.weights)
            .for_each(|(sum, weight)| *sum += f64::from(weight) * value);
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::Draw,
        habitat::plant_map::{PlantMap, scatter},
        testing::stream,
    };
    use std::sync::Arc;

    #[test]
    fn sums_are_those_over_every_pair_whether_stored_or_not_and_on_any_threads() {
        let mut stream = stream();
        for (count, side) in [(1, 1.0), (13, 0.0), (1301, 36.0)] {
            let map = Arc::new(PlantMap::new(scatter(count, [side; 2], &mut stream)).unwrap());
            let kernel = Kernel::new(&map, 2.0, 1e-7, "").unwrap();
            let values: Vec<f64> = (0..count).map(|_| stream.uniform()).collect();
            let sums = Tiles::new(&kernel).sum(&kernel, &values);
            for (&from, sum) in map.points().iter().zip(&sums) {
                let pairs = map.points().iter().zip(&values);
                let exact: f64 =
                    pairs.map(|(&to, value)| value * (-2.0 * distance(from, to)).exp()).sum();
                assert!((sum - exact).abs() < 1e-7 * (1.0 + exact));
            }
            let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
            assert_eq!(pool.install(|| Tiles::storing(&kernel, 1).sum(&kernel, &values)), sums);
        }
    }
}
