//! Points in the plane, with a kd-tree to find those near a place.

use crate::{
    engine::random::{Draw, Stream},
    error::{Error, Result},
};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use std::num::NonZeroUsize;

pub type Point = [f64; 2];

pub struct PlantMap {
    points: Vec<Point>,
    tree: ImmutableKdTree<f64, 2>,
    /// The sides, if opposite edges are joined.
    torus: Option<[f64; 2]>,
}

impl PlantMap {
    pub fn new(points: Vec<Point>) -> Result<Self> {
        let tree = ImmutableKdTree::new_from_slice(&points)
            .map_err(|cause| Error::failure(format!("cannot index the points: {cause:?}")))?;
        Ok(Self { points, tree, torus: None })
    }

    /// For points from the origin to `size`. Distances are by the shortest way round.
    pub fn on_torus(points: Vec<Point>, size: [f64; 2]) -> Result<Self> {
        Ok(Self { torus: Some(size), ..Self::new(points)? })
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// How far rounding can move a distance. Places are given in decimals, so two that are exactly
    /// 20 m apart may come out a little nearer or farther.
    pub fn rounding(&self) -> f64 {
        let lengths = self.points.as_flattened().iter().chain(self.torus.iter().flatten());
        8.0 * f64::EPSILON * lengths.fold(0.0, |longest: f64, length| longest.max(length.abs()))
    }

    /// The index of the nearest point in the plane.
    pub fn nearest(&self, place: Point) -> u32 {
        self.tree.query(&place).nearest_one::<SquaredEuclidean<f64>>().execute().item
    }

    /// The distance in the plane from one of the points to the nearest other, if there is one.
    pub fn gap(&self, index: usize) -> f64 {
        let (place, two) = (self.points[index], NonZeroUsize::MIN.saturating_add(1));
        let nearest = self.tree.query(&place).nearest_n::<SquaredEuclidean<f64>>(two).execute();
        let others = nearest.iter().filter(|near| near.item as usize != index);
        others
            .map(|near| distance(place, self.points[near.item as usize]))
            .fold(f64::INFINITY, f64::min)
    }

    /// Every point no farther than `radius` from `centre`, once, with its distance, in no set order.
    pub fn within(&self, centre: Point, radius: f64) -> impl Iterator<Item = (u32, f64)> {
        let measured = self.around(centre, radius).into_iter().map(move |index| {
            (index, square_distance(centre, self.points[index as usize], self.sides()).sqrt())
        });
        measured.filter(move |&(_, distance)| distance <= radius)
    }

    /// Those points and any that are a hair farther, so that one formula alone can decide the boundary.
    pub fn around(&self, centre: Point, radius: f64) -> Vec<u32> {
        let margin =
            radius * (1.0 + 1e-9) + self.torus.map_or(0.0, |size| 1e-12 * (size[0] + size[1]));
        let mut found = Vec::with_capacity(256);
        let mut search = |place: Point| {
            let query = self
                .tree
                .query(&place)
                .within::<SquaredEuclidean<f64>>((margin * margin).clamp(1e-300, 1e300));
            query.unsorted().visit(|near| found.push(near.item));
        };
        match self.torus {
            None => search(centre),
            Some(size) => {
                let images = |axis: usize| -> std::vec::IntoIter<f64> {
                    let shifted = [0.0, -size[axis], size[axis]].map(|shift| centre[axis] + shift);
                    let near = shifted
                        .into_iter()
                        .filter(|along| (-margin..=size[axis] + margin).contains(along));
                    near.collect::<Vec<f64>>().into_iter()
                };
                let ys = images(1);
                images(0).for_each(|x| ys.clone().for_each(|y| search([x, y])));
                if 2.0 * margin >= size[0].min(size[1]) {
                    found.sort_unstable();
                    found.dedup();
                }
            }
        }
        found
    }

    /// Replaces `squares` with the squared distance from `centre` to each of the `places`.
    pub fn square_distances(&self, centre: Point, places: &[Point], squares: &mut Vec<f64>) {
        let sides = self.sides();
        squares.clear();
        squares.extend(places.iter().map(|&place| square_distance(centre, place, sides)));
    }

    /// A plane is a torus too large to go round.
    fn sides(&self) -> [f64; 2] {
        self.torus.unwrap_or([f64::INFINITY; 2])
    }
}

#[inline]
fn square_distance(a: Point, b: Point, sides: [f64; 2]) -> f64 {
    let [across, along] = [0, 1].map(|axis| {
        let direct = (a[axis] - b[axis]).abs();
        // Unlike `min`, this compiles to one vector instruction.
        if direct < sides[axis] - direct { direct } else { sides[axis] - direct }
    });
    across * across + along * along
}

/// The lower left and upper right corners of the smallest rectangle around some points.
pub fn bounds<'a>(points: impl IntoIterator<Item = &'a Point>) -> [Point; 2] {
    points.into_iter().fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], point| {
        [
            [0, 1].map(|axis| low[axis].min(point[axis])),
            [0, 1].map(|axis| high[axis].max(point[axis])),
        ]
    })
}

pub fn distance(a: Point, b: Point) -> f64 {
    let (across, along) = (a[0] - b[0], a[1] - b[1]);
    (across * across + along * along).sqrt()
}

/// A point placed uniformly in a rectangle with a corner at the origin.
#[inline]
pub fn anywhere(size: [f64; 2], stream: &mut Stream) -> Point {
    size.map(|side| side * stream.uniform())
}

/// Several, placed independently.
pub fn scatter(count: usize, size: [f64; 2], stream: &mut Stream) -> Vec<Point> {
    (0..count).map(|_| anywhere(size, stream)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::stream;

    fn assert_matches_brute_force(points: Vec<Point>) {
        let map = PlantMap::new(points.clone()).unwrap();
        for &centre in points.iter().step_by(7) {
            for radius in [0.0, 1.0, 2.5, 5.0, f64::INFINITY] {
                let mut found: Vec<u32> = map.within(centre, radius).map(|near| near.0).collect();
                found.sort_unstable();
                let near = |p: &Point| (p[0] - centre[0]).hypot(p[1] - centre[1]) <= radius;
                let expected = (0..).zip(&points).filter(|(_, p)| near(p)).map(|(index, _)| index);
                assert_eq!(found, expected.collect::<Vec<u32>>(), "{centre:?} {radius}");
            }
        }
    }

    #[test]
    fn neighbours_on_a_line() {
        assert_matches_brute_force((0..500).map(|i| [3.0, f64::from(i) * 0.5]).collect());
        assert_matches_brute_force((0..500).map(|i| [f64::from(i) * 0.5, 3.0]).collect());
    }

    #[test]
    fn neighbours_on_a_grid() {
        assert_matches_brute_force((0..2400).map(|i| [i % 40, i / 40].map(f64::from)).collect());
    }

    #[test]
    fn neighbours_all_at_one_point() {
        assert_matches_brute_force(vec![[1.0, 2.0]; 700]);
        assert_matches_brute_force(vec![[1.0, 2.0]]);
    }

    #[test]
    fn torus_neighbours_match_brute_force_at_any_radius_and_on_the_edge() {
        let mut points = scatter(300, [12.0, 8.0], &mut stream());
        points.extend([[0.0, 0.0], [12.0, 8.0], [0.0, 4.0], [6.0, 4.0], [12.0, 3.0], [6.0, 8.0]]);
        let map = PlantMap::on_torus(points.clone(), [12.0, 8.0]).unwrap();
        let images = |p: Point| {
            [-12.0, 0.0, 12.0]
                .into_iter()
                .flat_map(move |x| [-8.0, 0.0, 8.0].map(|y| [p[0] + x, p[1] + y]))
        };
        for &centre in &points[280..] {
            for radius in [0.0, 1.0, 4.0, 5.0, 6.0, 7.0, 50.0] {
                let mut found: Vec<u32> = map.within(centre, radius).map(|near| near.0).collect();
                found.sort_unstable();
                let expected = (0..)
                    .zip(&points)
                    .filter(|(_, p)| images(**p).any(|image| distance(image, centre) <= radius));
                assert_eq!(
                    found,
                    expected.map(|(index, _)| index).collect::<Vec<u32>>(),
                    "{centre:?} {radius}"
                );
            }
        }
    }

    #[test]
    fn neighbours_at_random() {
        assert_matches_brute_force(scatter(1000, [30.0, 20.0], &mut stream()));
    }
}
