//! When a run is looked at.

/// The times 0, `every`, 2 × `every`, … and the run's end, whether or not `every` divides it.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    duration: f64,
    every: f64,
    samples: u64,
}

impl Clock {
    pub fn new(duration: f64, every: f64) -> Self {
        let intervals = tidy(duration / every).ceil() as u64;
        let samples = intervals.max(u64::from(duration > 0.0)).saturating_add(1);
        Self { duration, every, samples }
    }

    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// The time of a sample, counting from 0.
    pub fn time(&self, sample: u64) -> f64 {
        if sample + 1 < self.samples { tidy(sample as f64 * self.every) } else { self.duration }
    }

    /// The time of the sample that falls at a `time`, if one does.
    pub fn sample_at(&self, time: f64) -> Option<f64> {
        let nearest = self.time((time / self.every).round() as u64);
        [nearest, self.duration].into_iter().find(|&sample| tidy(sample) == time)
    }

    pub fn times(self) -> impl Iterator<Item = f64> {
        (0..self.samples).map(move |sample| self.time(sample))
    }

    /// The times, marking the last, and the first at or after each multiple of `rarer`.
    pub fn times_with(self, rarer: f64) -> impl Iterator<Item = (f64, bool)> {
        let mut periods = -1.0;
        self.times().map(move |time| {
            if rarer <= self.every {
                return (time, true);
            }
            let before = std::mem::replace(&mut periods, tidy(time / rarer).floor());
            (time, periods > before || time == self.duration)
        })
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
        let marked = |rarer| Clock::new(1.0, 0.1).times_with(rarer).filter(|t| t.1).map(|t| t.0);
        assert_eq!(marked(0.3).collect::<Vec<f64>>(), [0.0, 0.3, 0.6, 0.9, 1.0]);
        assert_eq!(marked(0.45).collect::<Vec<f64>>(), [0.0, 0.5, 0.9, 1.0]);
        assert_eq!(marked(0.0).count(), 11);
    }

    #[test]
    fn samples_run_from_zero_to_the_end() {
        assert_eq!(Clock::new(0.4, 0.1).times().collect::<Vec<_>>(), [0.0, 0.1, 0.2, 0.3, 0.4]);
        assert_eq!(Clock::new(2.1, 0.7).times().collect::<Vec<_>>(), [0.0, 0.7, 1.4, 2.1]);
        assert_eq!(Clock::new(5.0, 2.0).times().collect::<Vec<_>>(), [0.0, 2.0, 4.0, 5.0]);
        assert_eq!(Clock::new(1.0, 7.0).times().collect::<Vec<_>>(), [0.0, 1.0]);
        assert_eq!(Clock::new(0.0, 1.0).times().collect::<Vec<_>>(), [0.0]);
    }
}
