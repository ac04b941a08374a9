//! Weights between plants that fall with distance, k_ji = exp(−decay × d_ji), for drawing one plant
//! from another. Only each plant's nearest are stored; the kd-tree finds the rest when they are needed.

use super::{
    plant_map::{PlantMap, bounds, distance},
    shared::Shared,
    tiles::Tiles,
};
use crate::{
    engine::{
        alias::{AliasTable, SLOTS},
        random::{Draw, Stream},
    },
    error::{Error, Result},
    text::grouped,
};
use std::sync::{Arc, OnceLock};

/// Even to weigh each of these once takes minutes.
const MOST_PAIRS: f64 = 1e10;
/// Single precision loses digits below 1e-38, so no plant with a lower weight than this is in range.
const FAINTEST: f64 = 1e-30;
/// A field of no more plants than this keeps its distant pairs too, in 64 MB at most.
const MOST_LISTED: usize = 2000;
/// The alias table's outcome for "a plant beyond the nearest ones".
const FARTHER: u32 = u32::MAX;

/// A plant's weight to itself is 1.
pub struct Kernel {
    pub map: Arc<PlantMap>,
    pub decay: f64,
    /// In metres.
    pub range: f64,
    /// For any plant, the weights of those out of range add up to a tenth of this at most. It is 0
    /// if every pair is in range.
    pub left_out: f64,
    /// Each is worked out when something first leaves its plant.
    around: Vec<OnceLock<Around>>,
    tiles: Shared<Tiles>,
}

/// With its map and its decay, this is all that decides a kernel.
#[derive(Clone, Copy, PartialEq)]
pub struct Reach {
    range: f64,
    left_out: f64,
}

impl Reach {
    pub fn new(map: &PlantMap, decay: f64, negligible: f64) -> Self {
        let count = map.points().len() as f64;
        let negligible = negligible.max(10.0 * count * FAINTEST);
        // Were every plant just beyond this range, they would weigh a tenth of what may be lost.
        let range = ((10.0 * count / negligible).ln().max(1.0) / decay).abs();
        let [low, high] = bounds(map.points());
        if distance(low, high) > range {
            return Self { range, left_out: negligible };
        }
        // All ranges that take in every pair are alike.
        Self { range: 2.0 * distance(low, high) + 1.0, left_out: 0.0 }
    }
}

/// The other plants in range of one.
pub struct Around {
    /// The sum of their weights.
    pub total: f64,
    nearest: AliasTable,
    /// Those at this distance or more are not among the nearest, and weigh this much together.
    edge: f64,
    beyond: f64,
    /// In a small field: each of those, with the sum of the weights so far.
    listed: Box<[(u32, f64)]>,
}

impl Kernel {
    /// Distant plants may be left out if their weights add up to less than `negligible`, or are too
    /// faint to hold. If too many are left in, it blames `decay_key`.
    pub fn new(map: &Arc<PlantMap>, decay: f64, negligible: f64, decay_key: &str) -> Result<Self> {
        let (points, count) = (map.points(), map.points().len() as f64);
        let Reach { range, left_out } = Reach::new(map, decay, negligible);
        if count * count > MOST_PAIRS {
            let some = points.iter().step_by(points.len() / 8);
            let in_range: usize = some.clone().map(|&plant| map.around(plant, range).len()).sum();
            if count * in_range as f64 / some.len() as f64 > MOST_PAIRS {
                let problem =
                    format!("puts over {} pairs of plants in range", grouped(MOST_PAIRS as u64));
                return Err(Error::key(decay_key, problem)
                    .mend("raise it, or use fewer or sparser plants; lengths are in metres"));
            }
        }
        Ok(Self {
            map: Arc::clone(map),
            decay,
            range,
            left_out,
            around: points.iter().map(|_| OnceLock::new()).collect(),
            tiles: Shared::default(),
        })
    }

    pub fn reach(&self) -> Reach {
        Reach { range: self.range, left_out: self.left_out }
    }

    /// They are kept only while some twin holds them.
    pub fn tiles(&self) -> Arc<Tiles> {
        self.tiles.find(|_| true).unwrap_or_else(|| self.tiles.add(Tiles::new(self)))
    }

    #[inline]
    pub fn weight(&self, distance: f64) -> f64 {
        (-self.decay * distance).exp()
    }

    /// The other plants up to `radius` away, and their distances.
    fn within(&self, plant: usize, radius: f64) -> impl Iterator<Item = (u32, f64)> {
        self.map
            .within(self.map.points()[plant], radius)
            .filter(move |&(other, _)| other as usize != plant)
    }

    /// The other plants in range of `plant`, and their weights.
    pub fn others(&self, plant: usize) -> impl Iterator<Item = (usize, f64)> {
        self.within(plant, self.range)
            .map(|(other, distance)| (other as usize, self.weight(distance)))
    }

    #[inline(always)]
    pub fn around(&self, plant: usize) -> &Around {
        self.around[plant].get_or_init(|| self.survey(plant))
    }

    #[cold]
    fn survey(&self, plant: usize) -> Around {
        let mut others: Vec<(u32, f64)> = self.within(plant, self.range).collect();
        let edge = match others.len() {
            ..SLOTS => f64::INFINITY,
            _ => others.select_nth_unstable_by(SLOTS - 1, |a, b| a.1.total_cmp(&b.1)).1.1,
        };
        let (mut nearest, mut listed, mut beyond) = (Vec::new(), Vec::new(), 0.0);
        for (other, distance) in others {
            if distance < edge {
                nearest.push((other, self.weight(distance)));
            } else {
                beyond += self.weight(distance);
                listed.extend((self.around.len() <= MOST_LISTED).then_some((other, beyond)));
            }
        }
        nearest.push((FARTHER, beyond));
        let total = nearest.iter().map(|&(_, weight)| weight).sum();
        Around { total, nearest: AliasTable::new(&nearest), edge, beyond, listed: listed.into() }
    }

    /// Draws another plant by its weight, from what is `around` one. Their total must be positive.
    #[inline(always)]
    pub fn draw_other(&self, plant: usize, around: &Around, stream: &mut Stream) -> usize {
        match around.nearest.draw(stream) {
            FARTHER => self.farther(plant, around, stream.uniform() * around.beyond),
            near => near as usize,
        }
    }

    /// The distant plant at a mark. It goes outward ring by ring, as most of the weight is in the first.
    #[inline(never)]
    fn farther(&self, plant: usize, around: &Around, mut mark: f64) -> usize {
        if let Some(last) = around.listed.len().checked_sub(1) {
            return around.listed[around.listed.partition_point(|&(_, sum)| sum <= mark).min(last)].0
                as usize;
        }
        let (mut inner, mut width, mut latest) = (around.edge, 1.5 / self.decay, plant);
        while inner <= self.range && inner.is_finite() {
            let outer = (inner + width).min(self.range);
            for (other, distance) in
                self.within(plant, outer).filter(|&(_, distance)| distance >= inner)
            {
                (mark, latest) = (mark - self.weight(distance), other as usize);
                if mark < 0.0 {
                    return latest;
                }
            }
            (inner, width) = (outer.next_up(), 2.0 * width);
        }
        latest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        habitat::plant_map::scatter,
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
        let map = Arc::new(PlantMap::new(scatter(2500, [50.0, 50.0], &mut stream())).unwrap());
        let kernel = Kernel::new(&map, 2.0, 1e-7, "").unwrap();
        for plant in (0..2500).step_by(10) {
            let left_out =
                exact_weights(&map, plant, 2.0).iter().sum::<f64>() - kernel.around(plant).total;
            assert!(left_out.abs() < 1e-8 && kernel.others(plant).count() < 700);
        }
    }

    #[test]
    fn draws_near_and_far_follow_the_weights_in_small_and_large_fields() {
        let mut stream = stream();
        let grid = (0..2500).map(|i| [i % 50, i / 50].map(f64::from)).collect();
        for (points, decay, draws) in [
            (scatter(100, [10.0, 10.0], &mut stream), 0.5, 500_000),
            (scatter(2100, [45.0, 45.0], &mut stream), 0.6, 200_000),
            (grid, 0.7, 200_000),
            (vec![[1.0, 1.0]; 2001], 0.0, 30_000),
        ] {
            let (mut counts, map) =
                (vec![0; points.len()], Arc::new(PlantMap::new(points).unwrap()));
            let kernel = Kernel::new(&map, decay, 1e-9, "").unwrap();
            (0..draws)
                .for_each(|_| counts[kernel.draw_other(77, kernel.around(77), &mut stream)] += 1);
            assert_frequencies(&counts, &exact_weights(&map, 77, decay));
        }
    }
}
