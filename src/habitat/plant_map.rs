//! Points in the plane, with a kd-tree to find those near a place.

use crate::{
    engine::random::{Draw, Stream},
    error::{Error, Result},
};
use kiddo::{ImmutableKdTree, SquaredEuclidean};

pub type Point = [f64; 2];

pub struct PlantMap {
    points: Vec<Point>,
    tree: ImmutableKdTree<f64, 2>,
}

impl PlantMap {
    pub fn new(points: Vec<Point>) -> Result<Self> {
        let tree = ImmutableKdTree::new_from_slice(&points)
            .map_err(|cause| Error::failure(format!("cannot index the points: {cause:?}")))?;
        Ok(Self { points, tree })
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Every point no farther than `radius` from `centre`, with its distance, in no set order.
    pub fn within(&self, centre: Point, radius: f64) -> impl Iterator<Item = (u32, f64)> {
        // The tree is asked for a little more, so that one formula alone decides the boundary.
        let reach = (radius * radius * (1.0 + 1e-9)).clamp(f64::MIN_POSITIVE, 1e300);
        let found = self.tree.query(&centre).within::<SquaredEuclidean<f64>>(reach).unsorted();
        (found.execute().into_iter())
            .map(move |found| (found.item, distance(centre, self.points[found.item as usize])))
            .filter(move |&(_, distance)| distance <= radius)
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    let (across, along) = (a[0] - b[0], a[1] - b[1]);
    (across * across + along * along).sqrt()
}

/// Points placed independently and uniformly in a rectangle with a corner at the origin.
pub fn scatter(count: usize, size: [f64; 2], stream: &mut Stream) -> Vec<Point> {
    (0..count).map(|_| size.map(|side| side * stream.uniform())).collect()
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
    fn neighbours_at_random() {
        assert_matches_brute_force(scatter(1000, [30.0, 20.0], &mut stream()));
    }
}
