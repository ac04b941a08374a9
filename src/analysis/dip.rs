//! The dip test of unimodality (Hartigan & Hartigan 1985).

use crate::engine::random::{Draw, Streams};

const NULL_SAMPLES: usize = 999;
/// Beyond this size the dip of uniform samples simply falls as 1 / √n.
const LARGEST_NULL: usize = 500;

/// The greatest distance between a sample's distribution and the nearest with one mode. The values
/// must rise strictly.
pub fn dip(values: &[f64]) -> f64 {
    let (mut low, mut high, mut worst) = (0, values.len() - 1, 1.0f64);
    let (mut floor, mut ceiling) = (Hull::default(), Hull::default());
    // The modal interval narrows to where the two hulls are farthest apart. What it leaves behind
    // must fit the convex hull on the left, and the concave one on the right.
    while low < high {
        floor.fit(values, low, high, 1.0);
        ceiling.fit(values, low, high, -1.0);
        let width = |&index: &usize| -> f64 {
            1.0 + ceiling.heights[index - low] - floor.heights[index - low]
        };
        let corners = floor.corners.iter().chain(&ceiling.corners);
        let widest = corners.copied().max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(low);
        if width(&widest) <= worst {
            break;
        }
        let left = floor.corners[floor.corners.partition_point(|&corner| corner <= widest) - 1];
        let right = ceiling.corners[ceiling.corners.partition_point(|&corner| corner < widest)];
        let under = (low..=left).map(|index| 1.0 + index as f64 - floor.heights[index - low]);
        let over = (right..=high).map(|index| 1.0 + ceiling.heights[index - low] - index as f64);
        worst = under.chain(over).fold(worst, f64::max);
        if (left, right) == (low, high) {
            break;
        }
        (low, high) = (left, right);
    }
    worst / (2.0 * values.len() as f64)
}

/// A hull of the points (value, index).
#[derive(Default)]
struct Hull {
    corners: Vec<usize>,
    heights: Vec<f64>,
}

impl Hull {
    /// `side` is 1 for the lower hull and −1 for the upper.
    fn fit(&mut self, values: &[f64], low: usize, high: usize, side: f64) {
        self.corners.clear();
        for next in low..=high {
            while let [.., a, b] = self.corners[..]
                && side
                    * ((b - a) as f64 * (values[next] - values[a])
                        - (next - a) as f64 * (values[b] - values[a]))
                    >= 0.0
            {
                self.corners.pop();
            }
            self.corners.push(next);
        }
        self.heights.clear();
        for pair in self.corners.windows(2) {
            let (a, slope) =
                (pair[0], (pair[1] - pair[0]) as f64 / (values[pair[1]] - values[pair[0]]));
            self.heights
                .extend((a..pair[1]).map(|index| a as f64 + slope * (values[index] - values[a])));
        }
        self.heights.push(high as f64);
    }
}

/// The dips of uniform samples, the unimodal distribution that has the largest.
pub struct NullDips(Vec<f64>);

impl NullDips {
    pub fn new(size: usize) -> Self {
        let (mut stream, drawn) = (Streams::shared(0).named("dip"), size.min(LARGEST_NULL));
        let mut one = || -> f64 {
            let mut sum = 0.0;
            let rising = (0..drawn).map(|_| {
                sum += stream.exponential();
                sum
            });
            dip(&rising.collect::<Vec<f64>>()) * (drawn as f64 / size as f64).sqrt()
        };
        let mut dips: Vec<f64> = (0..NULL_SAMPLES).map(|_| one()).collect();
        dips.sort_by(f64::total_cmp);
        Self(dips)
    }

    pub fn p_value(&self, dip: f64) -> f64 {
        let as_large = self.0.len() - self.0.partition_point(|&null| null < dip * (1.0 - 1e-12));
        (1 + as_large) as f64 / (1 + self.0.len()) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn dips_match_the_diptest_package() {
        let mut waves: Vec<f64> = (0..50).map(|i| f64::from(i * i).sin()).collect();
        waves.sort_by(f64::total_cmp);
        assert_close(dip(&waves), 0.08226887812977374, 1e-9);
        assert_close(dip(&[1.0, 1.5, 1.7, 2.0, 6.0, 9.0, 9.1, 9.3, 9.8, 15.0]), 0.16875, 1e-9);
    }

    #[test]
    fn two_tight_groups_reach_the_largest_dip_and_a_small_p() {
        let values: Vec<f64> = (0..40).map(|i| f64::from(i / 20) + f64::from(i) * 1e-9).collect();
        assert_close(dip(&values), 0.25, 1e-6);
        let null = NullDips::new(40);
        assert_eq!((null.p_value(0.25), null.p_value(1.0 / 80.0)), (0.001, 1.0));
    }
}
