//! A ladybug's gut, and how it sets the kill rate (Kareiva & Odell 1987).

/// Satiety S follows dS/dt = θ(V) (1 − S) − λS among V aphids per metre.
#[derive(Clone, Copy, Debug)]
pub struct Gut {
    /// α
    pub capacity: f64,
    /// γ
    pub fill_rate: f64,
    /// ν
    pub saturation: f64,
    /// λ
    pub digestion: f64,
    /// η
    pub waste: f64,
}

impl Gut {
    /// θ(V) = γV / (1 + V/ν)
    #[inline]
    pub fn intake(&self, prey: f64) -> f64 {
        self.fill_rate * prey / (1.0 + prey / self.saturation)
    }

    /// S0 = θ / (λ + θ), where satiety settles.
    #[inline]
    pub fn balance(&self, intake: f64) -> f64 {
        intake / (self.digestion + intake)
    }

    /// Satiety after some time at a constant intake (equation 62).
    #[inline]
    pub fn after(&self, satiety: f64, intake: f64, time: f64) -> f64 {
        let balance = self.balance(intake);
        balance + (satiety - balance) * (-(self.digestion + intake) * time).exp()
    }

    /// K = αθ (1 − S) / (1 − ηS), which is at most αθ.
    #[inline]
    pub fn kills(&self, intake: f64, satiety: f64) -> f64 {
        let room = 1.0 - satiety;
        if room > 0.0 { self.capacity * intake * room / (1.0 - self.waste * satiety) } else { 0.0 }
    }

    /// Satiety after one kill. A fuller ladybug eats less of each aphid.
    #[inline]
    pub fn after_meal(&self, satiety: f64) -> f64 {
        (satiety + (1.0 - self.waste * satiety) / self.capacity).min(1.0)
    }
}
