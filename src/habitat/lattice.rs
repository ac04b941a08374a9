//! A square lattice on a torus. Sites are numbered along each row, from the origin.

use super::plant_map::{PlantMap, Point};
use crate::error::Result;

pub struct Torus {
    pub width: usize,
    pub height: usize,
    pub spacing: f64,
    neighbours: Vec<[u32; 8]>,
}

impl Torus {
    pub fn new(width: usize, height: usize, spacing: f64) -> Self {
        let (left, below) = (width - 1, height - 1);
        let steps =
            [(left, below), (0, below), (1, below), (left, 0), (1, 0), (left, 1), (0, 1), (1, 1)];
        let around = |site: usize| -> [u32; 8] {
            steps
                .map(|(dx, dy)| ((site / width + dy) % height * width + (site + dx) % width) as u32)
        };
        Self { width, height, spacing, neighbours: (0..width * height).map(around).collect() }
    }

    pub fn sites(&self) -> usize {
        self.neighbours.len()
    }

    #[inline]
    pub fn neighbours(&self, site: usize) -> &[u32; 8] {
        &self.neighbours[site]
    }

    /// In metres.
    pub fn size(&self) -> [f64; 2] {
        [self.width, self.height].map(|sites| sites as f64 * self.spacing)
    }

    pub fn centre(&self, site: usize) -> Point {
        [site % self.width, site / self.width].map(|index| (index as f64 + 0.5) * self.spacing)
    }

    /// The site that holds a point, if any does.
    pub fn site_at(&self, point: Point) -> Option<usize> {
        let inside =
            point.iter().zip(self.size()).all(|(along, side)| (0.0..=side).contains(along));
        let [x, y] = point.map(|along| (along / self.spacing) as usize);
        inside.then(|| y.min(self.height - 1) * self.width + x.min(self.width - 1))
    }

    pub fn map_of(&self, sites: impl IntoIterator<Item = usize>) -> Result<PlantMap> {
        PlantMap::on_torus(sites.into_iter().map(|site| self.centre(site)).collect(), self.size())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_has_neighbours_across_both_edges() {
        assert_eq!(*Torus::new(4, 3, 1.0).neighbours(0), [11, 8, 9, 3, 1, 7, 4, 5]);
    }
}
