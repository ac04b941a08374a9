//! Ants that tend aphids (Gabbriellini 2019).

use super::predation::saturating;

/// What one partner of a mutualism adds to the other's growth per head: α n / (ε + n).
#[inline]
pub fn benefit(strength: f64, half_saturation: f64, partners: f64) -> f64 {
    strength * saturating(partners, half_saturation)
}

/// The two sides of dy/dt = r2 y + α21 x y / (ε2 + x) − d2 y².
#[derive(Clone, Copy, Debug)]
pub struct Workforce {
    pub growth: f64,
    pub crowding: f64,
    pub aphid_benefit: f64,
    pub aphid_half_saturation: f64,
}

impl Workforce {
    /// Per ant.
    #[inline]
    pub fn births(&self, aphids: f64) -> f64 {
        self.growth + benefit(self.aphid_benefit, self.aphid_half_saturation, aphids)
    }

    /// Per ant.
    #[inline]
    pub fn deaths(&self, ants: f64) -> f64 {
        self.crowding * ants
    }
}
