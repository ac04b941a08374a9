//! How fast predators eat.

/// x / (h + x), with 0/0 taken as 0.
#[inline]
pub fn saturating(amount: f64, half_saturation: f64) -> f64 {
    if amount > 0.0 { amount / (half_saturation + amount) } else { 0.0 }
}

/// Prey eaten per predator by a type II response: λ A / (h + A).
#[inline]
pub fn type_two(max_rate: f64, half_saturation: f64, prey: f64) -> f64 {
    max_rate * saturating(prey, half_saturation)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn feeding_is_half_its_maximum_at_half_saturation_and_nil_without_prey() {
        assert_eq!(type_two(65.0, 238.0, 238.0), 32.5);
        assert_eq!(type_two(65.0, 0.0, 0.0), 0.0);
    }
}
