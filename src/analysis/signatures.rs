//! The signatures of diffusive instability that the yucca thesis looks for, in one run of a field.

use super::{
    dip::{NullDips, dip},
    regression::Regression,
};
use std::collections::BTreeMap;

/// Of log10(A + 1).
pub const BIN: f64 = 0.25;

/// How far beyond the sizes seen the cubic's roots are looked for, in powers of ten.
const EXTRAPOLATION: f64 = 3.0;

/// A name, the lower edge of a histogram's bin, and a value if the run gives one.
pub type Signature = (&'static str, Option<f64>, Option<f64>);

pub struct Signatures {
    /// Fits are to the samples from this time on, once the field has sorted itself out.
    settled: f64,
    /// One aphid, in the units of the tables.
    grain: f64,
    /// The latest sample, and the one that growth is being measured from.
    latest: Vec<f64>,
    anchor: Option<(f64, Vec<f64>)>,
    /// log10 A, and growth per aphid per day.
    growth: Regression,
    range: [f64; 2],
    /// Sums of aphids and of ladybugs on each plant.
    sums: Vec<[f64; 2]>,
    samples: f64,
}

impl Signatures {
    pub fn new(duration: f64, grain: f64) -> Self {
        Self {
            settled: duration / 2.0,
            grain,
            latest: Vec::new(),
            anchor: None,
            growth: Regression::default(),
            range: [f64::INFINITY, f64::NEG_INFINITY],
            sums: Vec::new(),
            samples: 0.0,
        }
    }

    /// Takes in a sample, and gives its own signatures. `on_growth` sees each point that is fitted.
    pub fn see(
        &mut self,
        time: f64,
        [aphids, ladybugs]: [&[f64]; 2],
        mut on_growth: impl FnMut([f64; 2]),
    ) -> [Signature; 2] {
        aphids.clone_into(&mut self.latest);
        if time >= self.settled {
            self.sums.resize(aphids.len(), [0.0; 2]);
            for (sum, (aphids, ladybugs)) in self.sums.iter_mut().zip(aphids.iter().zip(ladybugs)) {
                *sum = [sum[0] + aphids, sum[1] + ladybugs];
            }
            self.samples += 1.0;
            if let Some((then, before)) =
                self.anchor.take_if(|(then, _)| time - *then >= 1.0 - 1e-9)
            {
                for (&before, after) in
                    before.iter().zip(aphids).filter(|(before, _)| **before > 0.0)
                {
                    let (size, growth) =
                        (before.log10(), (after - before) / (before * (time - then)));
                    self.growth.add(size, growth);
                    self.range = [self.range[0].min(size), self.range[1].max(size)];
                    on_growth([size, growth]);
                }
            }
            self.anchor.get_or_insert_with(|| (time, aphids.to_vec()));
        }
        [("aphid_skewness", None, skewness(aphids)), ("ladybug_skewness", None, skewness(ladybugs))]
    }

    /// log10 A and log10 L, from each plant's means.
    pub fn means(&self) -> impl Iterator<Item = [f64; 2]> {
        let occupied =
            self.sums.iter().filter(|[aphids, ladybugs]| *aphids > 0.0 && *ladybugs > 0.0);
        occupied.map(|sums| sums.map(|sum| (sum / self.samples).log10()))
    }

    /// log10 A and log10(L / A), likewise.
    pub fn pressures(&self) -> impl Iterator<Item = [f64; 2]> {
        self.means().map(|[aphids, ladybugs]| [aphids, ladybugs - aphids])
    }

    /// The dip of the latest sample's colony sizes, and its p-value.
    pub fn dip_test(&self, null: &NullDips) -> [Option<f64>; 2] {
        let dip = self.log_sizes().map(|sizes| dip(&sizes));
        [dip, dip.map(|dip| null.p_value(dip))]
    }

    /// The colony sizes at which the cubic crosses 0, smallest first.
    fn roots(&self) -> Vec<(&'static str, Option<f64>)> {
        let ([low, high], Some(cubic)) = (self.range, self.growth.fit(3)) else {
            return Vec::new();
        };
        let named = |size: f64| -> (&'static str, Option<f64>) {
            let name = match ((low..=high).contains(&size), cubic.derivative().at(size) < 0.0) {
                (true, true) => "attractor",
                (true, false) => "repellor",
                (false, true) => "extrapolated_attractor",
                (false, false) => "extrapolated_repellor",
            };
            (name, Some(10f64.powf(size)))
        };
        cubic.crossings(low - EXTRAPOLATION, high + EXTRAPOLATION).into_iter().map(named).collect()
    }

    /// The share of plants in each bin that has any, by its lower edge.
    pub fn histogram(&self) -> Vec<[f64; 2]> {
        let mut counts: BTreeMap<u32, f64> = BTreeMap::new();
        self.latest.iter().for_each(|aphids| {
            *counts.entry(((aphids + 1.0).log10() / BIN) as u32).or_default() += 1.0
        });
        counts
            .into_iter()
            .map(|(bin, count)| [f64::from(bin) * BIN, count / self.latest.len() as f64])
            .collect()
    }

    /// The cubic, at fine steps over the sizes that it was fitted to.
    pub fn cubic(&self) -> Vec<[f64; 2]> {
        let ([low, high], cubic) = (self.range, self.growth.fit(3));
        let sizes = (0..=200).map(|step| low + (high - low) * f64::from(step) / 200.0);
        sizes.filter_map(|size| Some([size, cubic.as_ref()?.at(size)])).collect()
    }

    /// The signatures of the whole run, and of its last sample.
    pub fn finish(&self, null: &NullDips) -> Vec<Signature> {
        let [dip, p_value] = self.dip_test(null);
        let mut all: Vec<(&str, Option<f64>)> = vec![("dip", dip), ("dip_p", p_value)];
        for (degree, names) in (1..).zip(FITS) {
            let fit = self.growth.fit(degree);
            all.push((names[0], fit.as_ref().and_then(|fit| fit.r_squared)));
            all.extend(
                names[1..]
                    .iter()
                    .enumerate()
                    .map(|(term, &name)| (name, fit.as_ref().map(|fit| fit.coefficients[term]))),
            );
        }
        all.extend(self.roots());
        for ([slope, r_squared], points) in [
            (["undermatching_slope", "undermatching_r2"], self.pressures().collect::<Regression>()),
            (["aggregation_slope", "aggregation_r2"], self.means().collect()),
        ] {
            all.push((slope, points.slope()));
            all.push((r_squared, points.fit(1).and_then(|line| line.r_squared)));
        }
        let bins = self
            .histogram()
            .into_iter()
            .map(|[edge, share]| ("histogram", Some(edge), Some(share)));
        all.into_iter()
            .map(|(name, value)| (name, None, value.filter(|value| value.is_finite())))
            .chain(bins)
            .collect()
    }

    /// Rising strictly. Equal counts are spread over their unit, or each would pass for a mode.
    fn log_sizes(&self) -> Option<Vec<f64>> {
        let mut sizes = self.latest.clone();
        sizes.sort_by(f64::total_cmp);
        let spread = sizes.chunk_by(|a, b| a == b).flat_map(|equal| {
            let share = move |rank: usize| -> f64 { rank as f64 / equal.len() as f64 };
            (0..equal.len()).map(move |rank| (equal[0] + 1.0 + self.grain * share(rank)).log10())
        });
        let mut last = f64::NEG_INFINITY;
        let rising = spread.map(|size| {
            last = size.max(last + 1e-12);
            last
        });
        (sizes.len() >= 4).then(|| rising.collect())
    }
}

const FITS: [&[&str]; 3] = [
    &["linear_r2", "linear_0", "linear_1"],
    &["quadratic_r2", "quadratic_0", "quadratic_1", "quadratic_2"],
    &["cubic_r2", "cubic_0", "cubic_1", "cubic_2", "cubic_3"],
];

/// The third moment over the cube of the s.d., unless the values are all but equal.
fn skewness(values: &[f64]) -> Option<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let [second, third] = [2, 3].map(|power| {
        values.iter().map(|v| (v - mean).powi(power)).sum::<f64>() / values.len() as f64
    });
    (second > 1e-20 * mean * mean)
        .then(|| third / second.powf(1.5))
        .filter(|skewness| skewness.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn planted_attractors_and_undermatching_are_found() {
        let sizes: Vec<f64> = (0..40).map(|plant| f64::from(plant) * 0.1).collect();
        let before: Vec<f64> = sizes.iter().map(|size| 10f64.powf(*size)).collect();
        let after: Vec<f64> = sizes
            .iter()
            .map(|x| 10f64.powf(*x) * (1.0 - 0.05 * (x - 0.5) * (x - 2.0) * (x - 3.5)))
            .collect();
        let ladybugs: Vec<f64> =
            before.iter().zip(&after).map(|(a, b)| (a + b).powf(0.25)).collect();
        let mut signatures = Signatures::new(2.0, 1.0);
        for (time, aphids) in [(0.0, &after), (1.0, &before), (2.0, &after)] {
            signatures.see(time, [aphids, &ladybugs], |_| {});
        }
        let found = signatures.finish(&NullDips::new(40));
        let values = |name| {
            found
                .iter()
                .filter(|found| found.0 == name)
                .map(|found| found.2.unwrap())
                .collect::<Vec<f64>>()
        };
        for (name, expected) in [
            ("attractor", &[10f64.powf(0.5), 10f64.powf(3.5)][..]),
            ("repellor", &[100.0]),
            ("cubic_r2", &[1.0]),
            ("undermatching_slope", &[-0.75]),
            ("aggregation_slope", &[0.25]),
            ("extrapolated_attractor", &[]),
        ] {
            assert_eq!(values(name).len(), expected.len());
            values(name)
                .iter()
                .zip(expected)
                .for_each(|(&ours, &known)| assert_close(ours, known, 1e-3));
        }
        assert_close(values("histogram").iter().sum(), 1.0, 1e-12);
    }

    #[test]
    fn roots_beyond_the_sizes_seen_have_names_of_their_own() {
        let sizes = (10..=18).map(|plant| f64::from(plant) * 0.1);
        let before: Vec<f64> = sizes.clone().map(|x| 10f64.powf(x)).collect();
        let growth = |x: f64| -0.05 * (x - 0.5) * (x - 2.0) * (x - 3.5);
        let after: Vec<f64> = sizes.map(|x| 10f64.powf(x) * (1.0 + growth(x))).collect();
        let mut signatures = Signatures::new(2.0, 1.0);
        for (time, aphids) in [(1.0, &before), (2.0, &after)] {
            signatures.see(time, [aphids, aphids], |_| {});
        }
        let (names, sizes): (Vec<&str>, Vec<_>) = signatures.roots().into_iter().unzip();
        let [attractor, repellor] = ["extrapolated_attractor", "extrapolated_repellor"];
        assert_eq!(names, [attractor, repellor, attractor]);
        for (size, root) in sizes.into_iter().zip([0.5, 2.0, 3.5]) {
            assert_close(size.unwrap().log10(), root, 1e-6);
        }
    }

    #[test]
    fn skewness_has_the_textbook_value_and_none_for_equal_values() {
        assert_close(skewness(&[0.0, 0.0, 0.0, 4.0]).unwrap(), 2.0 / 3f64.sqrt(), 1e-12);
        assert_eq!(skewness(&[0.1; 7]), None);
    }
}
