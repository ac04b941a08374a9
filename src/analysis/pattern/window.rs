//! The polygon within which points were searched for.

use super::translation::Strips;
use crate::{
    engine::random::Stream,
    error::{Error, Result},
    habitat::plant_map::{Point, anywhere, bounds},
    text::counted,
};

const MOST_CORNERS: usize = 200;

pub struct Window {
    /// Anticlockwise, from `origin`: projected coordinates are too large to multiply precisely.
    edges: Vec<[Point; 2]>,
    strips: Strips,
    origin: Point,
    pub size: [f64; 2],
    pub area: f64,
}

pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The squared distance of an edge from the origin.
fn square_to_edge([a, b]: [Point; 2]) -> f64 {
    let along = minus(b, a);
    let share = (-dot(a, along) / dot(along, along)).clamp(0.0, 1.0);
    let nearest = [a[0] + share * along[0], a[1] + share * along[1]];
    dot(nearest, nearest)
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
        if !(3..=MOST_CORNERS).contains(&corners.len()) {
            return Err(refuse(&format!("has {}", counted(corners.len() as u64, "corner"))));
        }
        if !corners.as_flattened().iter().all(|value| value.abs() < 1e10) {
            return Err(refuse("is too large"));
        }
        let [origin, far] = bounds(&corners);
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let mut edges: Vec<[Point; 2]> =
            sides.map(|(&a, &b)| [minus(a, origin), minus(b, origin)]).collect();
        let (size, strips) = (minus(far, origin), Strips::new(edges.iter().copied()));
        let area = edges.iter().map(|&[a, b]| cross(a, b) / 2.0).sum::<f64>();
        // An outline that goes round some part twice, or backwards, overlaps itself by more than
        // its area. That holds too where it crosses at a corner.
        if strips.overlap([0.0; 2]) - area.abs() > 1e-9 * size[0] * size[1] {
            return Err(refuse("crosses itself"));
        }
        if area.abs() <= 1e-4 * size[0] * size[1] {
            return Err(refuse("has next to no area"));
        }
        if area < 0.0 {
            edges.iter_mut().for_each(|edge| edge.reverse());
        }
        Ok(Self { edges, strips, origin, size, area: area.abs() })
    }

    pub fn corners(&self) -> usize {
        self.edges.len()
    }

    /// The edges, with the origin moved to `point`.
    pub fn edges_about(&self, point: Point) -> impl Iterator<Item = [Point; 2]> {
        let point = minus(point, self.origin);
        self.edges.iter().map(move |edge| edge.map(|corner| minus(corner, point)))
    }

    /// Those of them that come nearer than `reach`.
    pub fn edges_near(&self, point: Point, reach: f64) -> impl Iterator<Item = [Point; 2]> {
        self.edges_about(point).filter(move |&edge| square_to_edge(edge) < reach * reach)
    }

    pub fn square_to_edge(&self, point: Point) -> f64 {
        self.edges_about(point).map(square_to_edge).fold(f64::INFINITY, f64::min)
    }

    /// Whether a point at this squared distance from the edge is on it.
    pub fn is_on_edge(&self, square: f64) -> bool {
        // The second term is the rounding of projected coordinates, which counts in a small plot.
        let longer = |[x, y]: Point| -> f64 { x.abs().max(y.abs()) };
        square <= (1e-9 * longer(self.size) + 4.0 * f64::EPSILON * longer(self.origin)).powi(2)
    }

    /// A point on the edge is inside.
    pub fn contains(&self, point: Point) -> bool {
        let crossed = |[a, b]: &[Point; 2]| -> bool {
            (a[1] > 0.0) != (b[1] > 0.0) && cross(*a, *b) * (b[1] - a[1]) > 0.0
        };
        self.edges_about(point).filter(crossed).count() % 2 == 1
            || self.is_on_edge(self.square_to_edge(point))
    }

    pub fn scatter(&self, count: usize, stream: &mut Stream) -> Vec<Point> {
        let places = std::iter::repeat_with(|| anywhere(self.size, stream));
        let placed = places.map(|[x, y]| [x + self.origin[0], y + self.origin[1]]);
        placed.filter(|&point| self.contains(point)).take(count).collect()
    }

    /// The share of the window that it still covers when shifted.
    pub fn overlap_share(&self, shift: Point) -> f64 {
        self.strips.overlap(shift) / self.area
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn notched() -> Window {
        let corners = [-3.0, 1.0, -2.0, 6.0, 5.0, 6.0, 5.0, 0.0, 0.0, 0.0, 1.0, 3.0];
        Window::polygon(corners.as_chunks().0.to_vec()).unwrap()
    }

    #[test]
    fn the_edge_is_inside() {
        let square = Window::rectangle([10.0, 10.0], [12.0, 12.0]).unwrap();
        assert!(square.contains([12.0, 12.0]) && !square.contains([12.001, 11.0]));
        let [x, y] = [[571_000.3, 571_001.3], [9_317_000.7, 9_317_001.01]];
        let corners = vec![[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], 9_317_001.7]];
        let projected = Window::polygon(corners).unwrap();
        assert!(projected.contains([571_000.6, 9_317_001.493]));
        assert!(!projected.contains([571_000.6, 9_317_001.494]));
    }

    #[test]
    fn outlines_that_enclose_no_one_plot_are_refused() {
        let refusal = |corners: &[f64]| {
            Window::polygon(corners.as_chunks().0.to_vec()).err().unwrap().to_string()
        };
        let bow_tie = [0.0, 0.0, 2.0, 2.0, 2.0, 0.0, 0.0, 1.0];
        let crossed_at_a_corner = [0.0, 0.0, 1.0, 1.0, 4.0, 4.0, 4.0, -2.0, 1.0, 1.0, 0.0, 2.0];
        let twice_round = [0.0, 0.0, 1.0, 0.0, 0.0, 1.0].repeat(2);
        for corners in [&bow_tie[..], &crossed_at_a_corner, &twice_round] {
            assert!(refusal(corners).contains("crosses itself"), "{corners:?}");
        }
        assert!(refusal(&[0.0, 0.0, 1.0, 1.0, 2.0, 2.0]).contains("no area"));
        assert!(refusal(&[0.0, 0.0, 0.0, 1.0]).contains("has 2 corners"));
    }
}
