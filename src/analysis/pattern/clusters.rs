//! Clusters of points that are linked by short distances.

use crate::{analysis::regression::Regression, habitat::plant_map::PlantMap};

pub struct Clusters {
    /// Largest first.
    pub sizes: Vec<usize>,
}

impl Clusters {
    /// Points less than `link` apart share a cluster.
    pub fn new(map: &PlantMap, link: f64) -> Self {
        let (points, link) = (map.points(), link - map.rounding());
        let (mut reached, mut sizes) = (vec![false; points.len()], Vec::new());
        for first in 0..points.len() {
            if std::mem::replace(&mut reached[first], true) {
                continue;
            }
            let (mut frontier, mut size) = (vec![first], 0);
            while let Some(point) = frontier.pop() {
                size += 1;
                let linked =
                    map.within(points[point], link).filter(|&(_, distance)| distance < link);
                let others = linked.map(|(other, _)| other as usize);
                frontier
                    .extend(others.filter(|&other| !std::mem::replace(&mut reached[other], true)));
            }
            sizes.push(size);
        }
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        Self { sizes }
    }

    /// Each size, largest first, with the number of clusters of that size, and of at least that.
    pub fn distribution(&self) -> Vec<[usize; 3]> {
        let mut at_least = 0;
        let groups = self.sizes.chunk_by(|a, b| a == b).map(|equal| {
            at_least += equal.len();
            [equal[0], equal.len(), at_least]
        });
        groups.collect()
    }

    /// The slope of log cumulative frequency on log size, if there are two sizes or more.
    pub fn slope(&self) -> Option<f64> {
        let points = self
            .distribution()
            .into_iter()
            .map(|[size, _, at_least]| [size, at_least].map(|n| (n as f64).ln()));
        points.collect::<Regression>().slope()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn chains_link_but_points_exactly_a_link_apart_do_not() {
        let points = [0.0, 15.0, 30.0, 50.0, 95.0].map(|x| [x, 0.0]).to_vec();
        assert_eq!(Clusters::new(&PlantMap::new(points.clone()).unwrap(), 20.0).sizes, [3, 1, 1]);
        assert_eq!(
            Clusters::new(&PlantMap::on_torus(points, [100.0; 2]).unwrap(), 20.0).sizes,
            [4, 1]
        );
    }

    #[test]
    fn rounding_does_not_link_points_that_are_a_link_apart() {
        for origin in [0.0, 4_317_000.7] {
            let row = (0..200).map(|step| [origin + f64::from(step) * 0.1, origin]).collect();
            let map = PlantMap::new(row).unwrap();
            assert_eq!(Clusters::new(&map, 0.1).sizes, [1; 200]);
            assert_eq!(Clusters::new(&map, 0.100_001).sizes, [200]);
        }
    }

    #[test]
    fn a_power_law_gives_its_exponent() {
        assert_close(
            Clusters { sizes: vec![8, 4, 2, 2, 1, 1, 1, 1] }.slope().unwrap(),
            -1.0,
            1e-12,
        );
        assert_eq!(Clusters { sizes: vec![3, 3] }.slope(), None);
    }
}
