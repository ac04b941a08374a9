//! Weights that keep changing, from which one can be picked in a few steps however many there are.

/// A binary tree whose leaves are the weights, and whose other nodes are each the sum of the two
/// below. Node 1 is the root, and node n has nodes 2n and 2n + 1 below it.
pub struct SumTree(Vec<f64>);

impl SumTree {
    /// All weights start at 0.
    pub fn new(weights: usize) -> Self {
        Self(vec![0.0; 2 * weights.next_power_of_two()])
    }

    pub fn total(&self) -> f64 {
        self.0[1]
    }

    /// Sums are made afresh, so no rounding error builds up.
    pub fn set(&mut self, index: usize, weight: f64) {
        let mut node = self.0.len() / 2 + index;
        self.0[node] = weight;
        while node > 1 {
            node /= 2;
            self.0[node] = self.0[2 * node] + self.0[2 * node + 1];
        }
    }

    /// The weight that `mark` falls on when they are laid end to end. It is never one of 0.
    pub fn pick(&self, mut mark: f64) -> usize {
        let (mut node, leaves) = (1, self.0.len() / 2);
        while node < leaves {
            node *= 2;
            if mark >= self.0[node] && self.0[node + 1] > 0.0 {
                mark -= self.0[node];
                node += 1;
            }
        }
        node - leaves
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{engine::random::pick, testing::properties};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(128))]
        #[test]
        fn it_picks_what_a_walk_along_the_weights_does(
            count in 1..20usize,
            changes in prop::collection::vec((0..20usize, 0..4u8), 1..40),
        ) {
            let (mut tree, mut weights) = (SumTree::new(count), vec![0.0; count]);
            for (index, weight) in changes.into_iter().chain([(0, 1)]) {
                weights[index % count] = weight.into();
                tree.set(index % count, weight.into());
            }
            prop_assert_eq!(tree.total(), weights.iter().sum::<f64>());
            for mark in (0..=2 * tree.total() as u32).map(|half| f64::from(half) / 2.0) {
                prop_assert_eq!(Some(tree.pick(mark)), pick(weights.iter().copied().enumerate(), mark));
            }
        }
    }
}
