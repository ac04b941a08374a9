//! What one population's comparisons come to, gathered a sample at a time.

use super::comparison::Comparison;

/// A gap is small if it never passes this share of the twin's peak, and after the start averages no
/// more than this share of the twin. A brief early peak would make any lasting gap pass the first.
pub const MARGIN: f64 = 0.1;

/// The highest value of a series, and when it was first reached.
#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub size: f64,
    pub time: f64,
}

/// Sizes of gaps, without their signs.
#[derive(Clone, Copy, Default)]
pub struct Gaps {
    pub widest: Peak,
    sum: f64,
}

/// Means over the second half of the run.
#[derive(Clone, Copy)]
pub struct Lasting {
    pub agents: f64,
    pub twin: f64,
}

#[derive(Clone, Default)]
pub struct Digest {
    /// One individual, in the units of the tables.
    pub grain: f64,
    /// The latest sample.
    pub end: Option<Comparison>,
    /// The twin at the start.
    pub start: f64,
    pub twin_peak: Option<Peak>,
    /// The highest mean of the runs.
    pub mean_peak: Peak,
    twin_sum: f64,
    mean_sum: f64,
    /// As measured, and at the farther of their limits.
    pub gaps: Gaps,
    pub limits: Gaps,
    /// Whether there is ever any, in the twin or in a run.
    pub is_present: bool,
    /// When a gap is first beyond sampling error.
    pub parting: Option<f64>,
    /// The sample with the widest of the gaps that are beyond it.
    pub widest_real: Option<Comparison>,
    /// The sample with the widest gap, among those at which the runs are all alike.
    widest_alike: Option<Comparison>,
    /// The paired gap over the second half, if that is beyond sampling error.
    pub lasting: Option<Lasting>,
}

impl Peak {
    fn see(&mut self, time: f64, size: f64) {
        if size > self.size {
            *self = Self { size, time };
        }
    }
}

impl Gaps {
    fn see(&mut self, time: f64, gap: f64) {
        self.widest.see(time, gap.abs());
        self.sum += gap.abs();
    }
}

impl Digest {
    pub fn new(grain: f64) -> Self {
        Self { grain, ..Self::default() }
    }

    pub fn see(&mut self, comparison: &Comparison) {
        let (time, twin) = (comparison.time, comparison.twin.mean());
        self.is_present |= twin > Some(0.0) || comparison.agents.mean() > Some(0.0);
        if let Some(twin) = twin {
            self.twin_peak.get_or_insert_default().see(time, twin);
        }
        let mean = comparison.agents.mean().unwrap_or(0.0);
        self.mean_peak.see(time, mean);
        // Both sides start alike, which would weigh much among few samples.
        if time > 0.0 {
            self.twin_sum += twin.unwrap_or(0.0);
            self.mean_sum += mean;
            self.gaps.see(time, comparison.gap().unwrap_or(0.0));
            self.limits.see(time, comparison.limits.map_or(0.0, |[low, high]| high.max(-low)));
        } else {
            self.start = twin.unwrap_or(0.0);
            self.gaps.widest.see(time, comparison.gap().unwrap_or(0.0).abs());
        }
        if comparison.is_significant() == Some(true) {
            self.parting.get_or_insert(time);
            if self.widest_real.as_ref().is_none_or(|widest| comparison.width() > widest.width()) {
                self.widest_real = Some(comparison.clone());
            }
        }
        if comparison.is_alike()
            && self.widest_alike.as_ref().is_none_or(|widest| comparison.width() > widest.width())
        {
            self.widest_alike = Some(comparison.clone());
        }
        self.end = Some(comparison.clone());
    }

    pub fn is_tested(&self) -> bool {
        self.end.as_ref().is_some_and(|end| end.limits.is_some())
    }

    /// Whether either test finds a gap.
    pub fn parts(&self) -> bool {
        self.parting.is_some() || self.lasting.is_some()
    }

    /// A sample at which most runs, or all, are at one size that is far from the twin. The runs then
    /// differ from the twin, even if a rare run unlike them could still bring their mean up to it.
    pub fn apart(&self) -> Option<&Comparison> {
        let least = (MARGIN * self.twin_peak?.size).max(self.grain);
        // A twin with chance in it is that far from its own mean in at most a quarter of its replicates (Chebyshev's inequality).
        let is_far = |sample: &&Comparison| -> bool {
            sample.limits.is_some()
                && sample.width() >= least.max(2.0 * sample.twin.sd().unwrap_or(0.0))
                && (sample.is_alike() || sample.gap() < Some(0.0))
        };
        let end = self.end.iter().filter(|end| end.is_alike() || end.is_mostly_extinct());
        end.chain(&self.widest_alike).find(is_far)
    }

    /// Whether a gap is beyond sampling error, and as measured the gaps pass the margin.
    pub fn is_far(&self) -> bool {
        self.parts() && !self.is_within(MARGIN, self.gaps)
    }

    /// The widest of the `gaps` as a share of the twin's peak, if it has one.
    pub fn share(&self, gaps: Gaps) -> Option<f64> {
        self.twin_peak.filter(|peak| peak.size > 0.0).map(|peak| gaps.widest.size / peak.size)
    }

    /// The least margin that the measured gaps come up to, if the twin is ever above 0.
    pub fn margin_needed(&self) -> Option<f64> {
        self.share(self.gaps).map(|widest| widest.max(self.average_share()))
    }

    /// The measured gaps after the start, over the twin: both as means through time.
    pub fn average_share(&self) -> f64 {
        if self.gaps.sum == 0.0 { 0.0 } else { self.gaps.sum / self.twin_sum }
    }

    /// Whether, as measured, the gaps are within the margin on average, and within twice that at the widest.
    pub fn nearly_coincides(&self) -> bool {
        self.average_share() <= MARGIN
            && self.share(self.gaps).is_some_and(|widest| widest < 2.0 * MARGIN)
    }

    /// How far the runs are from the twin, from 0 to 1: at the widest or on average, whichever is more.
    /// It is a share of the larger side, so that ten times too many weighs as much as ten times too few.
    pub fn distance(&self) -> f64 {
        let peak = self.mean_peak.size.max(self.twin_peak.unwrap_or_default().size);
        let average = self.gaps.sum / self.twin_sum.max(self.mean_sum);
        (self.gaps.widest.size / peak).max(average).clamp(0.0, 1.0)
    }

    pub fn is_within(&self, margin: f64, gaps: Gaps) -> bool {
        self.share(gaps).is_some_and(|share| share < margin) && gaps.sum <= margin * self.twin_sum
    }
}
