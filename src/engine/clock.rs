//! When a run is looked at.

/// The times 0, `every`, 2 × `every`, … and the run's end, whether or not `every` divides it.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    duration: f64,
    every: f64,
}

impl Clock {
    pub fn new(duration: f64, every: f64) -> Self {
        Self { duration, every }
    }

    pub fn samples(&self) -> u64 {
        let intervals = tidy(self.duration / self.every).ceil() as u64;
        intervals.max(u64::from(self.duration > 0.0)).saturating_add(1)
    }

    pub fn times(&self) -> Vec<f64> {
        let before_end = (0..self.samples() - 1).map(|sample| tidy(sample as f64 * self.every));
        before_end.chain([self.duration]).collect()
    }

    /// The times, marking the last, and the first at or after each multiple of `rarer`.
    pub fn times_with(&self, rarer: f64) -> Vec<(f64, bool)> {
        let mut periods = -1.0;
        let mark = |time: f64| -> (f64, bool) {
            let before = std::mem::replace(&mut periods, tidy(time / rarer).floor());
            (time, rarer <= self.every || periods > before || time == self.duration)
        };
        self.times().into_iter().map(mark).collect()
    }
}

/// Rounds away binary noise, so that 3 × 0.1 is the 0.3 that users filter on.
pub fn tidy(value: f64) -> f64 {
    format!("{value:.12e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rarer_times_are_among_the_samples() {
        let marked =
            |rarer| Clock::new(1.0, 0.1).times_with(rarer).into_iter().filter(|t| t.1).map(|t| t.0);
        assert_eq!(marked(0.3).collect::<Vec<f64>>(), [0.0, 0.3, 0.6, 0.9, 1.0]);
        assert_eq!(marked(0.45).collect::<Vec<f64>>(), [0.0, 0.5, 0.9, 1.0]);
        assert_eq!(marked(0.0).count(), 11);
    }

    #[test]
    fn samples_run_from_zero_to_the_end() {
        assert_eq!(Clock::new(0.4, 0.1).times(), [0.0, 0.1, 0.2, 0.3, 0.4]);
        assert_eq!(Clock::new(2.1, 0.7).times(), [0.0, 0.7, 1.4, 2.1]);
        assert_eq!(Clock::new(5.0, 2.0).times(), [0.0, 2.0, 4.0, 5.0]);
        assert_eq!(Clock::new(1.0, 7.0).times(), [0.0, 1.0]);
        assert_eq!(Clock::new(0.0, 1.0).times(), [0.0]);
    }
}
