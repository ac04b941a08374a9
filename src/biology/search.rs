//! Area-restricted search: a fuller ladybug turns more often (Kareiva & Odell 1987).

/// β0 to β3 in R(S) = β0 + β1 S + β2 S² + β3 S³, the reversals per day (equation 58).
#[derive(Clone, Copy, Debug)]
pub struct Reversal(pub [f64; 4]);

impl Reversal {
    #[inline]
    pub fn rate(&self, satiety: f64) -> f64 {
        let [b0, b1, b2, b3] = self.0;
        b0 + satiety * (b1 + satiety * (b2 + satiety * b3))
    }

    /// dR/dS
    pub fn slope(&self, satiety: f64) -> f64 {
        let [_, b1, b2, b3] = self.0;
        b1 + satiety * (2.0 * b2 + satiety * 3.0 * b3)
    }

    /// The lowest and highest rate for satiety from 0 to 1.
    pub fn range(&self) -> (f64, f64) {
        let [_, b1, b2, b3] = self.0;
        // The roots of the slope, in a form that also holds when β3 is 0.
        let q = -(b2 + (b2 * b2 - 3.0 * b3 * b1).sqrt().copysign(b2));
        let places =
            [0.0, 1.0, q / (3.0 * b3), b1 / q].into_iter().filter(|s| (0.0..=1.0).contains(s));
        places.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), satiety| {
            (low.min(self.rate(satiety)), high.max(self.rate(satiety)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(256))]
        #[test]
        fn the_range_matches_a_fine_search(
            betas in prop::array::uniform4(prop_oneof![Just(0.0), -50.0..50.0])
        ) {
            let reversal = Reversal(betas);
            let rates = (0..=1000).map(|step| reversal.rate(f64::from(step) / 1000.0));
            let (low, high) = reversal.range();
            prop_assert!((rates.clone().fold(f64::MAX, f64::min) - low).abs() < 1e-3);
            prop_assert!((rates.fold(f64::MIN, f64::max) - high).abs() < 1e-3);
        }
    }
}
