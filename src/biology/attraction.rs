//! What keeps a ladybug on a plant, and what draws it to another.

/// How many times longer a ladybug stays among aphids than on a bare plant: 1 + σA.
#[inline(always)]
pub fn stay(retention: f64, aphids: f64) -> f64 {
    1.0 + retention * aphids
}

/// The pull of a plant's ladybugs on others: s(L) = L / (1 + cL).
#[inline(always)]
pub fn pull(saturation: f64, ladybugs: f64) -> f64 {
    ladybugs / (1.0 + saturation * ladybugs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stays_on_yucca_last_as_long_as_the_thesis_reports() {
        for (aphids, minutes) in [(0.0, 17.0), (2500.0, 34.0), (16_000.0, 133.0)] {
            let stay = 12.0 * 60.0 / 40.61 * stay(4.07e-4, aphids);
            assert!((stay / minutes - 1.0).abs() < 0.06, "{stay}");
        }
    }
}
