//! The `comparison` table: the ensemble beside its twin, at each sample.

use super::{
    gap::Gap,
    moments::{Moments, quantiles},
    paired::{self, Lasting},
};
use crate::{
    engine::{
        model::Population,
        table::{Cell, Column, Kind, TableSpec},
    },
    error::Result,
    output::{part::write_whole, read::Cursor, tables::DERIVED},
    scenario::Scenario,
};
use std::{collections::BTreeMap, path::Path};

/// The chance of any false alarm among all the comparisons of one point (Bonferroni).
const FALSE_ALARM: f64 = 0.05;
pub const LEVELS: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// Exact quantiles need every run's value. Those held at once stay between these numbers, and the
/// table is read again for the rest.
const HELD: (u64, u64) = (1 << 17, 1 << 22);

/// One population at one time.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub time: f64,
    pub twin: Moments,
    pub agents: Moments,
    /// At [`LEVELS`].
    pub quantiles: [f64; 5],
    /// The share of runs that have none.
    pub extinct: f64,
    /// The gap in standard errors.
    pub z: Option<f64>,
    pub significant: Option<bool>,
}

impl Comparison {
    /// `grain` is one individual, and `tests` the number of comparisons that the point has.
    fn new(time: f64, values: &mut [f64], twin: Moments, grain: f64, tests: usize) -> Self {
        let agents: Moments = values.iter().copied().collect();
        let extinct =
            values.iter().filter(|&&value| value == 0.0).count() as f64 / values.len() as f64;
        let mut this = Self {
            time,
            twin,
            agents,
            quantiles: quantiles(values, LEVELS),
            extinct,
            z: None,
            significant: None,
        };
        if let (Some(size), Some(error), Some(expected)) = (this.gap(), agents.error(), twin.mean())
        {
            let standard_error = error.hypot(twin.error().unwrap_or(0.0));
            let gap = Gap { size, standard_error, runs: agents.count, twin: expected, grain };
            (this.z, this.significant) =
                (Some(gap.z()), Some(gap.chance() * (tests as f64) < FALSE_ALARM));
        }
        this
    }

    pub fn gap(&self) -> Option<f64> {
        Some(self.agents.mean()? - self.twin.mean()?)
    }

    fn cells(&self) -> impl Iterator<Item = Cell<'static>> {
        let (twin, agents) = (self.twin, self.agents);
        let relative =
            self.gap().zip(twin.mean()).map(|(gap, twin)| gap / twin).filter(|r| r.is_finite());
        let spread = [twin.mean(), twin.error(), agents.mean(), agents.sd(), agents.error()];
        let rest = [Some(self.extinct), self.gap(), relative, self.z];
        let numbers =
            spread.into_iter().chain(self.quantiles.map(Some)).chain(rest).map(Cell::from);
        [agents.count.into()].into_iter().chain(numbers).chain([self.significant.into()])
    }
}

/// Whether a population is never there, in the twin or in any run.
pub fn is_absent(series: &[Comparison]) -> bool {
    series.iter().all(|c| c.extinct == 1.0 && c.twin.mean().unwrap_or(0.0) == 0.0)
}

fn spec(time_unit: &'static str) -> TableSpec {
    let mut columns = vec![
        Column::int("point"),
        Column::float("time", time_unit),
        Column::text("population"),
        Column::int("runs"),
    ];
    let sizes = ["twin", "twin_se", "mean", "sd", "se", "q05", "q25", "median", "q75", "q95"];
    columns.extend(sizes.map(|name| Column::float(name, "as the population")));
    columns.extend([
        Column::float("extinct", "share of runs"),
        Column::float("gap", "as the population"),
        Column::float("relative_gap", "share of the twin"),
        Column::float("z", "standard errors"),
        Column::new("significant", Kind::Bool),
    ]);
    TableSpec { name: DERIVED[0], columns }
}

/// What the report and the closing lines draw on.
#[derive(Default)]
pub struct Compared {
    /// The first point that has runs.
    pub point: Option<u64>,
    /// That point's comparisons, by population and then by sample.
    pub series: Vec<Vec<Comparison>>,
    /// For the points that [`is_shown`], by population.
    pub ends: BTreeMap<u64, Vec<End>>,
}

#[derive(Clone, Copy, Default)]
pub struct End {
    pub time: f64,
    /// One individual.
    pub grain: f64,
    pub mean: Option<f64>,
    pub twin: Option<f64>,
    pub twin_peak: Option<f64>,
    /// Whether any sample is beyond sampling error.
    a_sample_parts: bool,
    /// The gap over the second half of the run, if that is beyond it.
    pub lasting: Option<Lasting>,
}

/// Picks about two thousand of a sweep's points for the report. Even steps could fall in with a
/// full cross, and show one value of its last key.
pub fn is_shown(point: u64, points: u64) -> bool {
    (point.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).is_multiple_of(points.div_ceil(2000))
}

impl End {
    /// Whether either test finds a gap.
    pub fn parts(&self) -> bool {
        self.a_sample_parts || self.lasting.is_some()
    }

    fn see(&mut self, comparison: &Comparison, grain: f64) {
        (self.time, self.grain) = (comparison.time, grain);
        (self.mean, self.twin) = (comparison.agents.mean(), comparison.twin.mean());
        self.twin_peak = self.twin.into_iter().chain(self.twin_peak).reduce(f64::max);
        self.a_sample_parts |= comparison.significant == Some(true);
    }
}

pub fn write(folder: &Path, scenario: &Scenario) -> Result<Compared> {
    let (settings, shape) = (&scenario.first.settings, scenario.first.model.shape());
    let names = shape.populations.iter().map(|population| population.name);
    let columns: Vec<&str> = ["point", "time"].into_iter().chain(names).collect();
    let (samples, per_sample) =
        (settings.clock().samples(), settings.run.replicates * shape.populations.len() as u64);
    let stride = ((samples * per_sample / 8).clamp(HELD.0, HELD.1) / per_sample).max(1) as usize;
    let mut compared = Compared {
        point: None,
        series: vec![Vec::new(); shape.populations.len()],
        ..Compared::default()
    };
    write_whole(folder, &spec(shape.time_unit), |rows| {
        let (mut first, mut most_samples) = (0, 1);
        while first < most_samples {
            let [mut agents, mut twins] =
                ["totals", "twin_totals"].map(|table| Cursor::new(folder, table, &columns));
            while let Some(point) = agents.peek()?.map(|row| row[0]) {
                let (ours, samples) = gather(&mut agents, point, first..first + stride)?;
                let (theirs, _) = gather(&mut twins, point, first..first + stride)?;
                let is_first = *compared.point.get_or_insert(point as u64) == point as u64;
                let swept = scenario.sweep.overrides(point as u64);
                let scale = swept
                    .iter()
                    .find(|value| value.key == "run.scale")
                    .and_then(|value| value.value.as_float());
                most_samples = most_samples.max(samples);
                for (sample, (time, values)) in ours.into_iter().enumerate() {
                    for (index, (population, mut values)) in
                        shape.populations.iter().zip(values).enumerate()
                    {
                        let twin = theirs
                            .get(sample)
                            .map(|(_, twin)| twin[index].iter().copied().collect());
                        let (grain, tests) = (
                            grain(population, scale.unwrap_or(settings.run.scale)),
                            samples * shape.populations.len(),
                        );
                        let comparison = Comparison::new(
                            time,
                            &mut values,
                            twin.unwrap_or_default(),
                            grain,
                            tests,
                        );
                        let start = [(point as u64).into(), time.into(), population.name.into()];
                        rows.push(start.into_iter().chain(comparison.cells()));
                        if is_first || is_shown(point as u64, scenario.points()) {
                            let ends = compared
                                .ends
                                .entry(point as u64)
                                .or_insert_with(|| vec![End::default(); shape.populations.len()]);
                            ends[index].see(&comparison, grain);
                        }
                        compared.series[index].extend(is_first.then_some(comparison));
                    }
                }
            }
            first += stride;
        }
        Ok(())
    })?;
    if shape.random_twin {
        paired::find_lasting_gaps(folder, &shape.populations, &mut compared.ends)?;
    }
    Ok(compared)
}

fn grain(population: &Population, scale: f64) -> f64 {
    if population.scaled { 1.0 / scale } else { 1.0 }
}

/// A time, and for each population its size in every run.
type Sample = (f64, Vec<Vec<f64>>);

/// Some of a point's samples, and the number that it has in all.
fn gather(
    cursor: &mut Cursor,
    point: f64,
    wanted: std::ops::Range<usize>,
) -> Result<(Vec<Sample>, usize)> {
    let (mut samples, mut seen, mut most): (Vec<Sample>, usize, usize) = (Vec::new(), 0, 0);
    while let Some(row) = cursor.next_of(point)? {
        // Every run starts at time 0.
        let sample = if row[1] == 0.0 { 0 } else { seen };
        (seen, most) = (sample + 1, most.max(sample + 1));
        if wanted.contains(&sample) {
            if samples.len() == sample - wanted.start {
                samples.push((row[1], vec![Vec::new(); row.len() - 2]));
            }
            samples[sample - wanted.start]
                .1
                .iter_mut()
                .zip(&row[2..])
                .for_each(|(sizes, &size)| sizes.push(size));
        }
    }
    Ok((samples, most))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::Draw,
        testing::{Z, stream},
    };

    #[test]
    fn noise_seldom_raises_an_alarm_however_many_times_are_compared() {
        let mut stream = stream();
        for mean in [0.01, 1.0, 400.0] {
            let mut alarm = || {
                let mut values: Vec<f64> = (0..50).map(|_| stream.poisson(mean) as f64).collect();
                Comparison::new(0.0, &mut values, [mean].into_iter().collect(), 1.0, 30)
                    .significant
                    .unwrap()
            };
            let alarms =
                (0..1000).filter(|_| (0..30).filter(|_| alarm()).count() > 0).count() as f64;
            assert!(alarms <= 50.0 + Z * 47.5f64.sqrt(), "{mean}: {alarms}");
        }
    }

    #[test]
    fn a_real_gap_is_measured_in_standard_errors() {
        let comparison = Comparison::new(
            0.0,
            &mut [18.0, 22.0, 18.0, 22.0],
            [10.0].into_iter().collect(),
            1.0,
            1,
        );
        assert!(
            (comparison.z.unwrap() - 75f64.sqrt()).abs() < 1e-9
                && comparison.significant == Some(true)
        );
    }
}
