//! The polygon within which points were searched for, and its edge corrections.

use crate::{
    engine::random::Stream,
    error::{Error, Result},
    habitat::plant_map::{Point, bounds, scatter},
};
use std::f64::consts::TAU;

const MOST_CORNERS: usize = 200;

pub struct Window {
    /// Anticlockwise, from `origin`: projected coordinates are too large to multiply precisely.
    corners: Vec<Point>,
    origin: Point,
    pub size: [f64; 2],
    pub area: f64,
}

fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

impl Window {
    pub fn rectangle([x0, y0]: Point, [x1, y1]: Point) -> Result<Self> {
        Self::polygon(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
    }

    pub fn polygon(mut corners: Vec<Point>) -> Result<Self> {
        let refuse = |problem: &str| -> Error {
            Error::input(format!("the window {problem}")).mend(format!(
                "give 3 to {MOST_CORNERS} corners in metres, in order round the plot"
            ))
        };
        corners.dedup();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        if corners.len() > MOST_CORNERS
            || !corners.as_flattened().iter().all(|value| value.abs() < 1e10)
        {
            return Err(refuse("is too large"));
        }
        let [origin, far] = bounds(&corners);
        let corners = corners.iter().map(|&corner| minus(corner, origin)).collect();
        let mut window = Self { corners, origin, size: minus(far, origin), area: 0.0 };
        let straddles = |[a, b]: [Point; 2], [c, d]: [Point; 2]| -> bool {
            cross(minus(b, a), minus(c, a)) * cross(minus(b, a), minus(d, a)) < 0.0
        };
        if window
            .edges()
            .any(|one| window.edges().any(|other| straddles(one, other) && straddles(other, one)))
        {
            return Err(refuse("crosses itself"));
        }
        let area = window.edges().map(|[a, b]| cross(a, b) / 2.0).sum::<f64>();
        if area.abs() <= 1e-4 * window.size[0] * window.size[1] || window.corners.len() < 3 {
            return Err(refuse("has next to no area"));
        }
        if area < 0.0 {
            window.corners.reverse();
        }
        Ok(Self { area: area.abs(), ..window })
    }

    fn edges(&self) -> impl Iterator<Item = [Point; 2]> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
    }

    fn edges_about(&self, point: Point) -> impl Iterator<Item = [Point; 2]> {
        let point = minus(point, self.origin);
        self.edges().map(move |edge| edge.map(|corner| minus(corner, point)))
    }

    pub fn distance_to_edge(&self, point: Point) -> f64 {
        let to_edge = |[a, b]: [Point; 2]| -> f64 {
            let along = minus(b, a);
            let share = (-dot(a, along) / dot(along, along)).clamp(0.0, 1.0);
            let nearest = [a[0] + share * along[0], a[1] + share * along[1]];
            dot(nearest, nearest)
        };
        self.edges_about(point).map(to_edge).fold(f64::INFINITY, f64::min).sqrt()
    }

    /// A point on the edge is inside.
    pub fn contains(&self, point: Point) -> bool {
        let crossed = |[a, b]: &[Point; 2]| -> bool {
            (a[1] > 0.0) != (b[1] > 0.0) && cross(*a, *b) * (b[1] - a[1]) > 0.0
        };
        self.edges_about(point).filter(crossed).count() % 2 == 1
            || self.distance_to_edge(point) <= 1e-9 * self.size[0].max(self.size[1])
    }

    pub fn scatter(&self, count: usize, stream: &mut Stream) -> Vec<Point> {
        let anywhere = std::iter::repeat_with(|| scatter(1, self.size, stream)[0]);
        let placed = anywhere.map(|[x, y]| [x + self.origin[0], y + self.origin[1]]);
        placed.filter(|&point| self.contains(point)).take(count).collect()
    }

    /// The share of a circle's circumference that is inside (Ripley 1977).
    ///
    /// Seen from the centre, each edge hides an angle; the circle is inside wherever it is nearer
    /// than the edge, with edges that face away counting against.
    pub fn circle_share(&self, centre: Point, radius: f64) -> f64 {
        let angle = |[a, b]: [Point; 2]| -> f64 {
            let (along, turn) = (minus(b, a), cross(a, b));
            let length = dot(along, along).sqrt();
            let (height, from, to) =
                (turn.abs() / length, dot(a, along) / length, dot(b, along) / length);
            if height <= 1e-12 * length {
                return 0.0;
            }
            let between = |from: f64, to: f64| -> f64 {
                if to > from {
                    (height * (to - from)).atan2(height * height + from * to)
                } else {
                    0.0
                }
            };
            let chord = (radius * radius - height * height).max(0.0).sqrt();
            (between(from, to) - between(from.max(-chord), to.min(chord))).copysign(turn)
        };
        self.edges_about(centre).map(angle).sum::<f64>() / TAU
    }

    /// The share of the window that it still covers when shifted (Ohser 1983).
    ///
    /// A polygon is the signed sum of the strips under its edges, so an overlap is the signed sum
    /// of the strips' overlaps.
    pub fn overlap_share(&self, [dx, dy]: Point) -> f64 {
        let height = |[a, b]: [Point; 2], x: f64| -> f64 {
            a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0])
        };
        let mut overlap = 0.0;
        for one in self.edges().filter(|[a, b]| a[0] != b[0]) {
            for other in self.edges().map(|edge| edge.map(|[x, y]| [x + dx, y + dy])) {
                let left = one[0][0].min(one[1][0]).max(other[0][0].min(other[1][0]));
                let right = one[0][0].max(one[1][0]).min(other[0][0].max(other[1][0]));
                if right <= left {
                    continue;
                }
                // The mean of the lower of two lines is their mean less half their mean distance.
                let [ours, theirs] =
                    [one, other].map(|edge| [height(edge, left), height(edge, right)]);
                let (p, q) = (ours[0] - theirs[0], ours[1] - theirs[1]);
                let distance =
                    if p * q >= 0.0 { (p + q).abs() } else { (p * p + q * q) / (p - q).abs() }
                        / 2.0;
                let lower = (ours[0] + ours[1] + theirs[0] + theirs[1]) / 4.0 - distance / 2.0;
                let sign = ((one[1][0] - one[0][0]) * (other[1][0] - other[0][0])).signum();
                overlap += sign * lower * (right - left);
            }
        }
        overlap / self.area
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    fn notched() -> Window {
        Window::polygon(vec![
            [-3.0, 1.0],
            [-2.0, 6.0],
            [5.0, 6.0],
            [5.0, 0.0],
            [0.0, 0.0],
            [1.0, 3.0],
        ])
        .unwrap()
    }

    #[test]
    fn circles_on_a_side_and_in_a_corner_are_a_half_and_a_quarter_inside() {
        let square = Window::rectangle([10.0, 10.0], [12.0, 12.0]).unwrap();
        assert!((square.circle_share([11.0, 10.0], 0.5) - 0.5).abs() < 1e-12);
        assert!((square.circle_share([12.0, 12.0], 0.5) - 0.25).abs() < 1e-12);
        assert!((square.overlap_share([0.5, -1.0]) - 0.375).abs() < 1e-12);
        assert!(square.contains([12.0, 12.0]) && !square.contains([12.001, 11.0]));
    }

    #[test]
    fn a_bow_tie_and_a_line_are_refused() {
        assert!(Window::polygon(vec![[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 1.0]]).is_err());
        assert!(Window::rectangle([0.0, 0.0], [0.0, 1.0]).is_err());
    }

    proptest! {
        #![proptest_config(properties(48))]
        #[test]
        fn corrections_match_counting_on_a_notched_polygon(x in -3.0..5.0, y in 0.0..6.0, radius in 0.1..8.0) {
            let window = notched();
            let angles = (0..20_000).map(|step| f64::from(step) * TAU / 20_000.0);
            let inside = angles.filter(|a| window.contains([x + radius * a.cos(), y + radius * a.sin()])).count();
            prop_assert!((window.circle_share([x, y], radius) - inside as f64 / 20_000.0).abs() < 5e-4);
            let grid = (0..120_000).map(|i| [f64::from(i % 400) * 0.02 - 2.99, f64::from(i / 400) * 0.02 + 0.0107]);
            let both = grid.filter(|&p| window.contains(p) && window.contains([p[0] - x, p[1] - (y - 3.0)])).count();
            prop_assert!((window.overlap_share([x, y - 3.0]) - both as f64 * 4e-4 / window.area).abs() < 6e-3);
        }
    }
}
