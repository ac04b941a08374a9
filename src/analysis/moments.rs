//! A running mean and spread (Welford 1962), and quantiles.

#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    pub count: u64,
    mean: f64,
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    pub fn sd(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }

    /// The standard error of the mean.
    pub fn error(&self) -> Option<f64> {
        self.sd().map(|sd| sd / (self.count as f64).sqrt())
    }
}

/// With the third and fourth moments too (Pébay 2008).
#[derive(Clone, Copy, Debug, Default)]
pub struct Spread {
    pub moments: Moments,
    cubes: f64,
    fourths: f64,
}

impl Spread {
    pub fn add(&mut self, value: f64) {
        let Moments { count, mean, squares } = self.moments;
        let n = (count + 1) as f64;
        let shift = (value - mean) / n;
        let added = shift * shift * n * (n - 1.0);
        self.fourths += shift * shift * (added * (n * n - 3.0 * n + 3.0) + 6.0 * squares)
            - 4.0 * shift * self.cubes;
        self.cubes += shift * (added * (n - 2.0) - 3.0 * squares);
        self.moments.add(value);
    }

    /// 0 for a symmetrical distribution, and far from 0 where a few values lie far to one side.
    pub fn skewness(&self) -> Option<f64> {
        let Moments { count, squares, .. } = self.moments;
        Some((count as f64).sqrt() * self.cubes / squares.powf(1.5)).filter(|s| s.is_finite())
    }

    /// 3 for a normal distribution, and more where rare values carry the variance.
    pub fn kurtosis(&self) -> Option<f64> {
        let Moments { count, squares, .. } = self.moments;
        Some(count as f64 * self.fourths / (squares * squares)).filter(|k| k.is_finite())
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.add(value));
        moments
    }
}

/// Of one value or more, interpolated as R, NumPy and pandas do by default.
pub fn quantiles<const N: usize>(values: &mut [f64], levels: [f64; N]) -> [f64; N] {
    values.sort_unstable_by(f64::total_cmp);
    levels.map(|level| {
        let place = level * (values.len() - 1) as f64;
        let (below, above) = (values[place as usize], values[place.ceil() as usize]);
        below + (above - below) * place.fract()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_running_kurtosis_is_that_of_a_rare_event() {
        let mut spread = Spread::default();
        (0..50).for_each(|run| spread.add(1e6 + f64::from(run % 10 == 3)));
        assert!((spread.kurtosis().unwrap() - (1.0 / (0.1 * 0.9) - 3.0)).abs() < 1e-6);
    }

    #[test]
    fn a_large_offset_costs_no_precision() {
        let mut moments = Moments::default();
        [1.0, 3.0, 5.0].into_iter().for_each(|value| moments.add(1e9 + value));
        assert_eq!((moments.mean(), moments.sd()), (Some(1e9 + 3.0), Some(2.0)));
    }
}
