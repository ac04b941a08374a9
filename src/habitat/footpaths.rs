//! The ways that a walker can take: a **footpath** from each plant to each of its neighbours, the
//! plants within reach.

use super::plant_map::PlantMap;
use crate::{
    engine::random::{Draw, Stream},
    error::{Error, Result},
    text::grouped,
};
use std::ops::Range;

/// No step is shorter, in metres, so none is quicker.
const SHORTEST: f64 = 0.01;
const MOST_NEIGHBOURS: usize = 1000;
const MOST_PATHS: usize = 20_000_000;

pub struct Footpath {
    pub from: u32,
    pub to: u32,
    /// One over its length. A plant with no neighbour has one path, to itself, for which this is 0.
    pub per_metre: f64,
    /// In degrees clockwise from north, which is up the y axis. None between plants at one point.
    pub bearing: Option<f64>,
    /// The paths from `to` that are nearest to its bearing. Ties may lie to its left and its right.
    onward: [Range<u32>; 2],
}

impl Footpath {
    pub fn leads_anywhere(&self) -> bool {
        self.per_metre > 0.0
    }

    /// The paths that a walker goes on by, each as likely as another.
    pub fn onward(&self) -> impl Iterator<Item = usize> + use<> {
        self.onward.clone().into_iter().flatten().map(|path| path as usize)
    }

    pub fn ways_on(&self) -> usize {
        self.onward[0].len() + self.onward[1].len()
    }

    pub fn draw_onward(&self, stream: &mut Stream) -> u32 {
        self.onward().nth(stream.index(self.ways_on())).unwrap_or_default() as u32
    }
}

pub struct Footpaths {
    pub(super) reach: f64,
    /// By plant, and then by bearing.
    pub all: Vec<Footpath>,
    /// Where each plant's begin, and where the last one's end.
    starts: Vec<u32>,
}

impl Footpaths {
    /// `key` is the one that gives the `reach`.
    pub fn new(map: &PlantMap, reach: f64, key: &str) -> Result<Self> {
        let (points, rounding) = (map.points(), map.rounding());
        // Bearings that differ by no more than rounding can move them are the same.
        let blur = 1e-7 + (4.0 * rounding / SHORTEST).to_degrees();
        let mut paths = Self { reach, all: Vec::new(), starts: vec![0] };
        for (from, &here) in (0..).zip(points) {
            let neighbours = map.within(here, reach + rounding).filter(|&(to, _)| to != from);
            let mut own: Vec<Footpath> = Vec::new();
            for (to, metres) in neighbours {
                let [east, north] = [0, 1].map(|axis| points[to as usize][axis] - here[axis]);
                let bearing = east.atan2(north).to_degrees().rem_euclid(360.0);
                let bearing = if bearing > 360.0 - blur { 0.0 } else { bearing + 0.0 };
                let (per_metre, bearing) =
                    (1.0 / metres.max(SHORTEST), (metres > rounding).then_some(bearing));
                own.push(Footpath { from, to, per_metre, bearing, onward: [0..0, 0..0] });
            }
            refuse_too_many(own.len(), paths.all.len(), key)?;
            if own.is_empty() {
                own.push(Footpath {
                    from,
                    to: from,
                    per_metre: 0.0,
                    bearing: None,
                    onward: [0..0, 0..0],
                });
            }
            let order = |path: &Footpath| -> f64 { path.bearing.unwrap_or(-1.0) };
            own.sort_by(|a, b| order(a).total_cmp(&order(b)).then(a.to.cmp(&b.to)));
            paths.all.append(&mut own);
            paths.starts.push(paths.all.len() as u32);
        }
        for index in 0..paths.all.len() {
            let Footpath { to, bearing, .. } = paths.all[index];
            paths.all[index].onward = paths.nearest(to as usize, bearing, blur);
        }
        Ok(paths)
    }

    /// Those from a plant that are nearest to a bearing. With no bearing, all of them.
    fn nearest(&self, plant: usize, bearing: Option<f64>, blur: f64) -> [Range<u32>; 2] {
        let (paths, first) = (&self.all[self.from(plant)], self.starts[plant]);
        let count_below =
            |bearing: f64| -> usize { paths.partition_point(|path| path.bearing < Some(bearing)) };
        let aimed = &paths[count_below(0.0)..];
        let Some(bearing) = bearing.filter(|_| !aimed.is_empty()) else {
            return [first..self.starts[plant + 1], 0..0];
        };
        let next = count_below(bearing) - count_below(0.0);
        let [left, right] = [next + aimed.len() - 1, next]
            .map(|index| aimed[index % aimed.len()].bearing.unwrap_or(0.0));
        let turn = |other: f64| -> f64 { 180.0 - ((other - bearing).abs() - 180.0).abs() };
        let [left, right] =
            [left, right].map(|side| match turn(side) <= turn(left).min(turn(right)) + blur {
                true => {
                    first + count_below(side - blur) as u32..first + count_below(side + blur) as u32
                }
                false => 0..0,
            });
        let overlap = left.start < right.end && right.start < left.end;
        if overlap {
            [left.start.min(right.start)..left.end.max(right.end), 0..0]
        } else {
            [left, right]
        }
    }

    pub fn plants(&self) -> usize {
        self.starts.len() - 1
    }

    /// The numbers of the paths that start at a plant. There is always one.
    #[inline]
    pub fn from(&self, plant: usize) -> Range<usize> {
        self.starts[plant] as usize..self.starts[plant + 1] as usize
    }

    /// Any of them, evenly.
    #[inline]
    pub fn draw(&self, plant: usize, stream: &mut Stream) -> u32 {
        self.starts[plant] + stream.index(self.from(plant).len()) as u32
    }

    /// The highest value among a plant's paths.
    pub fn most(&self, plant: usize, value: impl Fn(&Footpath) -> f64) -> f64 {
        self.all[self.from(plant)].iter().map(value).fold(0.0, f64::max)
    }

    /// For each plant, the sum of a value over its paths.
    pub fn sum_by_plant(&self, by_path: &[f64]) -> Vec<f64> {
        (0..self.plants()).map(|plant| by_path[self.from(plant)].iter().sum()).collect()
    }

    /// For each path, the value of the plant where it starts.
    pub fn copy_to_paths(&self, by_plant: &[f64]) -> Vec<f64> {
        self.all.iter().map(|path| by_plant[path.from as usize]).collect()
    }

    /// Each plant's value over its number of paths.
    pub fn per_path(&self, by_plant: &[f64]) -> Vec<f64> {
        by_plant
            .iter()
            .enumerate()
            .map(|(plant, value)| value / self.from(plant).len() as f64)
            .collect()
    }

    pub fn lone_plants(&self) -> usize {
        self.all.iter().filter(|path| !path.leads_anywhere()).count()
    }
}

fn refuse_too_many(neighbours: usize, so_far: usize, key: &str) -> Result<()> {
    let problem = if neighbours > MOST_NEIGHBOURS {
        format!("gives a plant over the limit of {} neighbours", grouped(MOST_NEIGHBOURS as u64))
    } else if so_far + neighbours > MOST_PATHS {
        format!("gives over the limit of {} paths between neighbours", grouped(MOST_PATHS as u64))
    } else {
        return Ok(());
    };
    Err(Error::key(key, problem).mend("lower it, or use fewer plants"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(256))]
        /// Places on a grid have many ties, and whole numbers decide them exactly.
        #[test]
        fn neighbours_and_ways_on_are_those_of_a_search_in_whole_numbers(
            cells in prop::collection::vec([0..6i64, 0..6i64], 1..25),
            reach in 0..5i64,
            spacing in prop_oneof![Just(0.1), Just(1.0), Just(0.07)],
            origin in prop_oneof![Just(0.0), Just(4_649_776.3)],
        ) {
            let points = cells.iter().map(|cell| cell.map(|c| origin + c as f64 * spacing)).collect();
            let paths = Footpaths::new(&PlantMap::new(points).unwrap(), reach as f64 * spacing, "").unwrap();
            let way = |from: usize, to: usize| [0, 1].map(|axis| cells[to][axis] - cells[from][axis]);
            let dot = |a: [i64; 2], b: [i64; 2]| a[0] * b[0] + a[1] * b[1];
            let neighbours = |from: usize| -> Vec<usize> {
                (0..cells.len()).filter(|&to| to != from && dot(way(from, to), way(from, to)) <= reach * reach).collect()
            };
            let ends = |some: &mut dyn Iterator<Item = usize>| {
                let mut ends: Vec<usize> = some.map(|path| paths.all[path].to as usize).collect();
                ends.sort_unstable();
                ends
            };
            for from in 0..cells.len() {
                let expected = Some(neighbours(from)).filter(|all| !all.is_empty());
                prop_assert_eq!(ends(&mut paths.from(from)), expected.unwrap_or(vec![from]));
            }
            for path in paths.all.iter().filter(|path| path.leads_anywhere()) {
                let (to, came) = (path.to as usize, way(path.from as usize, path.to as usize));
                // The square of the cosine, with its sign, as a fraction.
                let straightness = |next: usize| {
                    let goes = way(to, next);
                    [dot(came, goes) * dot(came, goes).abs(), dot(goes, goes)]
                };
                let mut best = neighbours(to);
                if came != [0, 0] {
                    best.retain(|&next| way(to, next) != [0, 0]);
                    let all: Vec<[i64; 2]> = best.iter().map(|&next| straightness(next)).collect();
                    best.retain(|&next| all.iter().all(|b| straightness(next)[0] * b[1] >= b[0] * straightness(next)[1]));
                }
                prop_assert_eq!(ends(&mut path.onward()), best);
                prop_assert!(path.per_metre <= 100.0 && path.bearing.is_some() == (came != [0, 0]));
            }
        }
    }

    #[test]
    fn bearings_are_a_compasss() {
        let points = vec![[0.0, 0.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0]];
        let paths = Footpaths::new(&PlantMap::new(points).unwrap(), 1.0, "").unwrap();
        let seen: Vec<_> =
            paths.all[paths.from(0)].iter().map(|path| (path.to, path.bearing.unwrap())).collect();
        assert_eq!(seen, [(4, 0.0), (3, 90.0), (2, 180.0), (1, 270.0)]);
    }
}
