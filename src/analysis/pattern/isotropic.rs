//! The isotropic edge correction: the share of a circle that is in the window (Ripley 1977).
//!
//! Seen from the centre, each edge fills an angle. The circle is outside over the part of that angle
//! where the edge is the nearer of the two, with edges that face away counting against.

use super::window::{Window, cross, dot, minus};
use crate::habitat::plant_map::Point;
use std::f64::consts::TAU;
use wide::f64x4;

/// An edge of the window, seen from a point.
struct Edge {
    /// The distance of its line.
    height: f64,
    /// The bearings of its ends, from the nearest point of that line.
    ends: [f64; 2],
    /// 1 if it faces the point, and −1 if it faces away.
    facing: f64,
}

impl Edge {
    /// From its corners, relative to the point. An edge that is seen end on fills no angle.
    fn new([a, b]: [Point; 2]) -> Option<Self> {
        let (along, turn) = (minus(b, a), cross(a, b));
        (turn.abs() > 1e-12 * dot(along, along)).then(|| Self {
            height: turn.abs() / dot(along, along).sqrt(),
            ends: [a, b].map(|corner| dot(corner, along).atan2(turn.abs())),
            facing: turn.signum(),
        })
    }

    fn angle(&self) -> f64 {
        self.facing * (self.ends[1] - self.ends[0])
    }

    /// The part of that angle over which it is nearer than a circle, for four of them at once.
    #[inline]
    fn cuts_off(&self, radius: f64x4) -> f64x4 {
        let half = (self.height / radius).fast_min(f64x4::ONE).acos();
        let [from, to] = self.ends.map(f64x4::splat);
        self.facing * (to.fast_min(half) - from.fast_max(-half)).fast_max(f64x4::ZERO)
    }
}

/// What circles around one point can meet of the window.
pub struct Horizon {
    /// The squared radius of the largest circle that is wholly inside.
    pub clear: f64,
    /// The angle that the window fills: a full turn, unless the point is on its edge.
    whole: f64,
    edges: Vec<Edge>,
}

impl Horizon {
    /// For circles up to a radius of `reach`; `None` if they are all wholly inside.
    pub fn new(window: &Window, centre: Point, reach: f64) -> Option<Self> {
        let clear = window.square_to_edge(centre);
        (clear < reach * reach).then(|| Self {
            clear,
            whole: match window.is_on_edge(clear) {
                true => window.edges_about(centre).filter_map(Edge::new).map(|e| e.angle()).sum(),
                false => TAU,
            },
            edges: window.edges_near(centre, reach).filter_map(Edge::new).collect(),
        })
    }

    /// The share of the circumference that is inside, for circles of these squared radii.
    pub fn shares(&self, squares: &[f64], shares: &mut Vec<f64>) {
        shares.clear();
        shares.extend_from_slice(squares);
        shares.resize(squares.len().next_multiple_of(4), 1.0);
        for four in shares.as_chunks_mut().0 {
            let radius = f64x4::from_array(*four).sqrt();
            let outside: f64x4 = self.edges.iter().map(|edge| edge.cuts_off(radius)).sum();
            *four = ((self.whole - outside) * TAU.recip()).to_array();
        }
        shares.truncate(squares.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{analysis::pattern::window::tests::notched, testing::properties};
    use proptest::prelude::*;

    fn share(window: &Window, centre: Point, radius: f64) -> f64 {
        let mut shares = vec![1.0];
        Horizon::new(window, centre, radius).inspect(|h| h.shares(&[radius * radius], &mut shares));
        shares[0]
    }

    #[test]
    fn circles_on_a_side_and_in_a_corner_are_a_half_and_a_quarter_inside() {
        let square = Window::rectangle([10.0, 10.0], [12.0, 12.0]).unwrap();
        assert!((share(&square, [11.0, 10.0], 0.5) - 0.5).abs() < 1e-12);
        assert!((share(&square, [12.0, 12.0], 0.5) - 0.25).abs() < 1e-12);
        // Rounding can put a point of the edge a little to either side of it.
        for y in [10.0 - 1e-10, 10.0 + 1e-10] {
            assert!((share(&square, [11.0, y], 0.5) - 0.5).abs() < 1e-9);
        }
    }

    proptest! {
        #![proptest_config(properties(48))]
        #[test]
        fn shares_match_counting_on_a_notched_polygon(x in -3.0..5.0, y in 0.0..6.0, radius in 0.1..8.0) {
            let window = notched();
            let centre = if window.contains([x, y]) { [x, y] } else { [1.0, 3.0] };
            let angles = (0..20_000).map(|step| f64::from(step) * TAU / 20_000.0);
            let circle = angles.map(|a| [centre[0] + radius * a.cos(), centre[1] + radius * a.sin()]);
            let inside = circle.filter(|&place| window.contains(place)).count();
            prop_assert!((share(&window, centre, radius) - inside as f64 / 20_000.0).abs() < 5e-4);
        }
    }
}
