//! Moves from one plant to another, which is drawn with weight exp(−decay × distance).

use super::kernel::Kernel;
use crate::engine::random::{Draw, Stream, pick};
use std::sync::{Arc, OnceLock};

/// The share of a plant's moves that those out of range may add up to.
const NEGLIGIBLE: f64 = 1e-7;
/// A plant is **lonely** if even its nearest neighbour weighs less than this. The kernel's range
/// would not do for it, so it has a list of its own.
const LONELY: f64 = 1e-3;
/// The weight that their kernel may leave out.
pub(super) const LEFT_OUT: f64 = NEGLIGIBLE * LONELY;

pub struct Moves {
    pub kernel: Arc<Kernel>,
    /// Each is worked out when first needed.
    lists: Vec<OnceLock<Vec<(usize, f64)>>>,
}

impl Moves {
    pub(super) fn new(kernel: Arc<Kernel>) -> Self {
        Self { lists: kernel.map.points().iter().map(|_| OnceLock::new()).collect(), kernel }
    }

    /// For a lonely plant: where a move from it may end, and the chance of each.
    pub fn if_lonely(&self, from: usize) -> Option<&[(usize, f64)]> {
        Some(&self.lists[from].get_or_init(|| self.list(from))[..]).filter(|list| !list.is_empty())
    }

    /// Weights are taken against the nearest plant's, as they may all be too small for a number.
    fn list(&self, from: usize) -> Vec<(usize, f64)> {
        let (kernel, gap) = (&self.kernel, self.kernel.map.gap(from));
        if kernel.weight(gap) >= LONELY {
            return Vec::new();
        }
        let near = kernel.map.within(kernel.map.points()[from], gap * (1.0 + 1e-12) + kernel.range);
        let mut list: Vec<(usize, f64)> = near
            .filter(|&(to, _)| to as usize != from)
            .map(|(to, distance)| (to as usize, kernel.weight((distance - gap).max(0.0))))
            .collect();
        let total: f64 = list.iter().map(|(_, weight)| weight).sum();
        list.iter_mut().for_each(|(_, weight)| *weight /= total);
        list
    }

    pub fn draw(&self, from: usize, stream: &mut Stream) -> usize {
        match self.if_lonely(from) {
            Some(list) => pick(list.iter().copied(), stream.uniform()).unwrap_or(from),
            None => self.kernel.draw_other(from, self.kernel.around(from), stream),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{
        habitat::{
            distances::Maps,
            plant_map::{distance, scatter},
        },
        testing::{assert_frequencies, stream},
    };

    #[test]
    fn moves_follow_the_weights_from_among_other_plants_and_from_far_off() {
        let mut stream = stream();
        let mut points = scatter(60, [8.0, 8.0], &mut stream);
        points.extend([[14.0, 4.0], [5000.0, 4.0], points[0]]);
        let moves = Maps::default().of(points.clone()).unwrap().moves(1.5, "").unwrap();
        for (from, about) in [(0, 0.0), (7, 0.0), (60, 0.0), (61, 4990.0)] {
            let mut weights: Vec<f64> = points
                .iter()
                .map(|&to| (-1.5 * (distance(points[from], to) - about)).exp())
                .collect();
            weights[from] = 0.0;
            let mut counts = vec![0; points.len()];
            (0..200_000).for_each(|_| counts[moves.draw(from, &mut stream)] += 1);
            assert_frequencies(&counts, &weights);
        }
    }
}
