//! The prediction columns of Kareiva & Odell's tables, and what our rate laws give for them.

use super::Row;

/// Table 1: aphids per metre, days starved, and kills per day in the next half hour.
pub const STARVED: [[f64; 3]; 20] = [
    [40.0, 5.0, 5.6],
    [60.0, 0.25, 8.2],
    [115.0, 0.5, 14.7],
    [130.0, 1.0, 16.3],
    [460.0, 0.5, 41.3],
    [465.0, 1.0, 41.8],
    [650.0, 5.0, 50.5],
    [2600.0, 1.0, 82.7],
    [3350.0, 5.0, 87.0],
    [3350.0, 2.0, 87.0],
    [4350.0, 1.0, 90.5],
    [4530.0, 1.0, 91.0],
    [5600.0, 5.0, 93.5],
    [5650.0, 0.5, 93.0],
    [8630.0, 0.25, 95.9],
    [44200.0, 0.0, 97.0],
    [44200.0, 0.25, 102.1],
    [48400.0, 2.0, 103.8],
    [48400.0, 5.0, 103.8],
    [65600.0, 1.0, 104.0],
];

/// Table 2: aphids per metre, reversals per day, and satiety. The first rate is misprinted as 4.7;
/// the paper's text gives 3.19.
pub const REVERSALS: [[f64; 3]; 12] = [
    [5.0, 3.19, 0.04],
    [15.0, 4.8, 0.10],
    [25.0, 5.5, 0.16],
    [80.0, 7.5, 0.36],
    [100.0, 8.9, 0.41],
    [165.0, 14.7, 0.52],
    [420.0, 34.7, 0.68],
    [500.0, 38.9, 0.70],
    [1140.0, 56.3, 0.78],
    [5000.0, 72.0, 0.832],
    [25000.0, 76.5, 0.846],
    [32710.0, 76.9, 0.847],
];

/// Table 3: aphids per metre, and kills per day at a settled satiety.
pub const KILLS: [[f64; 2]; 5] =
    [[25.0, 3.6], [100.0, 12.9], [500.0, 42.4], [5000.0, 87.0], [25000.0, 96.0]];

impl Row {
    /// Equation 61, by the midpoint rule.
    pub fn kills_after_starving(&self, prey: f64, days: f64) -> f64 {
        let gut = &self.gut;
        let starved = gut.after(gut.balance(gut.fill_rate * gut.saturation), 0.0, days);
        let times = (0..100).map(|step| (f64::from(step) + 0.5) / 100.0 / 48.0);
        let intake = gut.intake(prey);
        times.map(|time| gut.kills(intake, gut.after(starved, intake, time))).sum::<f64>() / 100.0
    }

    pub fn settled_satiety(&self, prey: f64) -> f64 {
        self.gut.balance(self.gut.intake(prey))
    }
}
