//! The distances between neighbouring points, and the ring that each falls in.
//!
//! An envelope of a large census has a billion pairs, so distances stay squared.

use crate::habitat::plant_map::{PlantMap, Point, bounds, distance};

/// Points that share one query of the kd-tree, which costs far more than a distance does.
const BLOCK: usize = 40;
const SLOTS: usize = 4096;

/// A few points that are close together, and all that may be within reach of them.
pub struct Block<'a> {
    map: &'a PlantMap,
    /// Its own, then those that no block has held yet, then the rest.
    points: &'a [Point],
    own: usize,
    fresh: usize,
}

impl Block<'_> {
    pub fn own(&self) -> &[Point] {
        &self.points[..self.own]
    }

    /// The squared distances from one of its own to every point in reach, and to some beyond.
    pub fn squares_to_all(&self, point: Point, squares: &mut Vec<f64>) {
        self.map.square_distances(point, self.points, squares);
    }

    /// The same for the one at `place`, but such that all the blocks give each pair once.
    pub fn squares_once(&self, place: usize, squares: &mut Vec<f64>) {
        self.map.square_distances(self.points[place], &self.points[place + 1..self.fresh], squares);
    }
}

/// Visits blocks that hold every point once.
pub fn visit_blocks(map: &PlantMap, reach: f64, mut visit: impl FnMut(&Block<'_>)) {
    let (all, margin) = (map.points(), reach + map.rounding());
    let (mut points, mut rest, mut held) = (Vec::new(), Vec::new(), vec![0_usize; all.len()]);
    let mut number = 0;
    split(&mut (0..).zip(all.iter().copied()).collect::<Vec<(u32, Point)>>(), &mut |own| {
        number += 1;
        points.clear();
        for &(index, point) in own {
            held[index as usize] = number;
            points.push(point);
        }
        let [low, high] = bounds(&points);
        let middle = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
        for index in map.around(middle, margin + distance(low, high) / 2.0) {
            match held[index as usize] {
                0 => points.push(all[index as usize]),
                block if block < number => rest.push(all[index as usize]),
                _ => {}
            }
        }
        let fresh = points.len();
        points.append(&mut rest);
        visit(&Block { map, points: &points, own: own.len(), fresh });
    });
}

/// Halves the points across their longer side until they are few.
fn split(points: &mut [(u32, Point)], visit: &mut impl FnMut(&[(u32, Point)])) {
    if points.len() <= BLOCK {
        return visit(points);
    }
    let [low, high] = bounds(points.iter().map(|(_, point)| point));
    let (axis, half) = (usize::from(high[1] - low[1] > high[0] - low[0]), points.len() / 2);
    points.select_nth_unstable_by(half, |a, b| a.1[axis].total_cmp(&b.1[axis]));
    let (first, second) = points.split_at_mut(half);
    split(first, visit);
    split(second, visit);
}

/// Keeps the values above `low` and up to `high`, with no branch to mispredict.
pub fn keep_between(values: &mut Vec<f64>, low: f64, high: f64) {
    // A write to a place that depends on a value holds up later reads, so reads come in batches.
    const BATCH: usize = 8;
    values.resize(values.len().next_multiple_of(BATCH), low);
    let mut kept = 0;
    for batch in 0..values.len() / BATCH {
        for value in values.as_chunks::<BATCH>().0[batch] {
            values[kept] = value;
            kept += usize::from((value > low) & (value <= high));
        }
    }
    values.truncate(kept);
}

/// Sums over the rings between rising radii. Each ring holds its outer edge.
///
/// Squared distances are sorted into even slots, which takes no search. Only those in a slot that a
/// radius divides are set against the radii.
pub struct Rings {
    pub reach: f64,
    /// Each outer radius, squared.
    limits: Vec<f64>,
    /// From the divided slots; the last is for what is out of reach.
    by_ring: Vec<f64>,
    by_slot: Vec<f64>,
    is_divided: Vec<bool>,
    slots_per_square: f64,
    /// Kept between calls, to save allocating it.
    slots: Vec<u16>,
}

#[inline]
fn slot(square: f64, slots_per_square: f64) -> u16 {
    let (place, last) = (square * slots_per_square, (SLOTS - 1) as f64);
    // Adding 2^52 rounds to a whole number in the low bits. Unlike `as`, it vectorises.
    (if place < last { place } else { last } + 4_503_599_627_370_496.0).to_bits() as u16
}

impl Rings {
    /// A distance that passes a radius by no more than `rounding` is taken to equal it.
    pub fn new(radii: &[f64], rounding: f64) -> Self {
        let reach = radii.last().map_or(0.0, |radius| radius + rounding);
        let limits: Vec<f64> = radii.iter().map(|radius| (radius + rounding).powi(2)).collect();
        // Half of the slots are out of reach, as additions to one slot would wait for each other.
        let slots_per_square = SLOTS as f64 / (2.0 * reach * reach).max(1e-300);
        let mut is_divided = vec![false; SLOTS];
        for &limit in &limits {
            is_divided[usize::from(slot(limit, slots_per_square))] = true;
        }
        let (by_ring, by_slot) = (vec![0.0; limits.len() + 1], vec![0.0; SLOTS]);
        Self { reach, limits, by_ring, by_slot, is_divided, slots_per_square, slots: Vec::new() }
    }

    /// Adds to the ring of each squared distance the `weight` of its place among them.
    #[inline]
    pub fn add(&mut self, squares: &[f64], weight: impl Fn(usize) -> f64) {
        self.slots.clear();
        self.slots.extend(squares.iter().map(|&square| slot(square, self.slots_per_square)));

        for (place, &slot) in self.slots.iter().enumerate() {
            let slot = usize::from(slot);
            if self.is_divided[slot] {
                self.by_ring[self.limits.partition_point(|&limit| limit < squares[place])] +=
                    weight(place);
            } else {
                self.by_slot[slot] += weight(place);
            }
        }
    }

    /// The sum within each radius.
    pub fn cumulative(&self) -> impl Iterator<Item = f64> {
        let (mut first, mut within) = (0, 0.0);
        self.limits.iter().zip(&self.by_ring).map(move |(&limit, divided)| {
            let end = usize::from(slot(limit, self.slots_per_square));
            within += divided + self.by_slot[first..end].iter().sum::<f64>();
            first = end;
            within
        })
    }
}
