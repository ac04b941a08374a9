//! The translation edge correction: the area that a polygon still covers when shifted (Ohser 1983).
//!
//! A polygon is the signed sum of the strips under its edges, so an overlap is the signed sum of
//! the strips' overlaps.

use crate::habitat::plant_map::Point;

/// The region under one edge.
#[derive(Clone, Copy)]
struct Strip {
    left: Point,
    right: f64,
    slope: f64,
    /// 1 or −1, by the way that the edge runs.
    sign: f64,
}

impl Strip {
    #[inline]
    fn shifted(self, [dx, dy]: Point) -> Self {
        Self { left: [self.left[0] + dx, self.left[1] + dy], right: self.right + dx, ..self }
    }

    /// With a strip that starts within this one.
    #[inline]
    fn overlap(&self, later: &Self) -> f64 {
        let ends = [later.left[0], self.right.min(later.right)];
        let [ours, theirs] = [self, later]
            .map(|strip| ends.map(|x| strip.left[1] + strip.slope * (x - strip.left[0])));
        // The mean of the lower of two lines is their mean less half their mean distance.
        let (p, q) = (ours[0] - theirs[0], ours[1] - theirs[1]);
        let distance =
            if p * q >= 0.0 { (p + q).abs() } else { (p * p + q * q) / (p - q).abs() } / 2.0;
        let lower = (ours[0] + ours[1] + theirs[0] + theirs[1]) / 4.0 - distance / 2.0;
        self.sign * later.sign * lower * (ends[1] - ends[0])
    }
}

/// A polygon's strips, in the order of their left ends.
pub struct Strips(Vec<Strip>);

impl Strips {
    pub fn new(edges: impl Iterator<Item = [Point; 2]>) -> Self {
        let strip = |[a, b]: [Point; 2]| -> Strip {
            let (left, right, sign) = if a[0] < b[0] { (a, b, 1.0) } else { (b, a, -1.0) };
            Strip { left, right: right[0], slope: (b[1] - a[1]) / (b[0] - a[0]), sign }
        };
        let mut strips: Vec<Strip> = edges.map(strip).filter(|s| s.slope.is_finite()).collect();
        strips.sort_by(|a, b| a.left[0].total_cmp(&b.left[0]));
        Self(strips)
    }

    /// Sweeps both polygons from left to right, so that only strips that overlap are compared.
    pub fn overlap(&self, shift: Point) -> f64 {
        let (shifts, mut waiting, mut area) = ([[0.0; 2], shift], [&self.0[..]; 2], 0.0);
        while let [[still, ..], [moved, ..]] = waiting {
            let side = usize::from(moved.left[0] + shift[0] < still.left[0]);
            let first = waiting[side][0].shifted(shifts[side]);
            let others = waiting[1 - side].iter().map(|other| other.shifted(shifts[1 - side]));
            let met = others.take_while(|other| other.left[0] < first.right);
            area += met.map(|other| first.overlap(&other)).sum::<f64>();
            waiting[side] = &waiting[side][1..];
        }
        area
    }
}

#[cfg(test)]
mod tests {
    use crate::{
        analysis::pattern::window::{Window, tests::notched},
        testing::{assert_close, properties},
    };
    use proptest::prelude::*;
    use std::f64::consts::{PI, TAU};

    #[test]
    fn a_rectangle_and_a_disc_overlap_themselves_as_their_formulas_say() {
        let square = Window::rectangle([10.0, 10.0], [12.0, 12.0]).unwrap();
        assert_close(square.overlap_share([0.5, -1.0]), 0.375, 1e-12);
        let angles = (0..200).map(|corner| f64::from(corner) * TAU / 200.0);
        let disc = Window::polygon(angles.map(|a| [a.cos(), a.sin()]).collect()).unwrap();
        // Unit circles with centres 1 apart share a lens of this area.
        let lens = TAU / 3.0 - 0.75f64.sqrt();
        assert_close(disc.overlap_share([-0.6, 0.8]), lens / PI, 3e-4);
    }

    proptest! {
        #![proptest_config(properties(48))]
        #[test]
        fn overlaps_match_counting_on_a_notched_polygon(x in -3.0..5.0, y in -3.0..3.0) {
            let window = notched();
            let grid = (0..120_000).map(|i| [f64::from(i % 400) * 0.02 - 2.99, f64::from(i / 400) * 0.02 + 0.0107]);
            let both = grid.filter(|&p| window.contains(p) && window.contains([p[0] - x, p[1] - y])).count();
            prop_assert!((window.overlap_share([x, y]) - both as f64 * 4e-4 / window.area).abs() < 6e-3);
        }
    }
}
