//! How aphid colonies grow.

/// Growth per aphid that falls with the logarithm of colony size: r0 + κ log10(A + 1), where
/// `crowding` is −κ.
#[inline]
pub fn log_linear(growth: f64, crowding: f64, aphids: f64) -> f64 {
    growth - crowding * (aphids + 1.0).log10()
}

/// Growth per aphid that falls in proportion to density: r (1 − V / Vmax).
#[inline]
pub fn logistic(growth: f64, capacity: f64, density: f64) -> f64 {
    growth * (1.0 - density / capacity)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_yucca_colony_stops_growing_at_ten_to_the_ratio_of_its_rates() {
        assert_eq!(log_linear(0.8521, 0.2113, 0.0), 0.8521);
        assert!(log_linear(0.8521, 0.2113, 10_770.0) > 0.0);
        assert!(log_linear(0.8521, 0.2113, 10_790.0) < 0.0);
    }
}
