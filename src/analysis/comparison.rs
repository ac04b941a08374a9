//! A row of the `comparison` table: one population's runs beside its twin, at one time.

use super::{
    interval::{Intervals, Lumps, wilson},
    moments::{Moments, quantiles},
    study::estimate::SURELY_ALIKE,
};
use crate::{
    engine::table::{Cell, Column, Kind, TableSpec},
    output::tables::COMPARISON,
};

pub const LEVELS: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// A twin may be off by this share of itself, from the solver alone.
const SOLVER: f64 = 1e-6;

#[derive(Clone, Debug)]
pub struct Comparison {
    pub time: f64,
    pub twin: Moments,
    pub agents: Moments,
    /// At [`LEVELS`], if any run finished.
    pub quantiles: Option<[f64; 5]>,
    /// The share of runs that have none.
    pub extinct: Option<f64>,
    /// The gap in standard errors.
    z: Option<f64>,
    /// Of the true gap, if it has been tested.
    pub limits: Option<[f64; 2]>,
}

impl Comparison {
    /// It sorts the `sizes` of the runs.
    pub fn new(time: f64, sizes: &mut [f64], twin: Moments) -> Self {
        let (agents, any) = (sizes.iter().copied().collect(), !sizes.is_empty());
        let zeros = sizes.iter().filter(|&&size| size == 0.0).count();
        Self {
            time,
            twin,
            agents,
            extinct: any.then(|| zeros as f64 / sizes.len() as f64),
            quantiles: any.then(|| quantiles(sizes, LEVELS)),
            z: None,
            limits: None,
        }
    }

    /// Sets limits on the gap, each wrong with this `chance`, if there are a twin and two runs.
    pub fn test(&mut self, sizes: &[f64], lumps: Lumps, chance: f64, intervals: &mut Intervals) {
        let (Some(mean), Some(error), Some(twin)) =
            (self.agents.mean(), self.agents.error(), self.twin.mean())
        else {
            return;
        };
        let (gap, grain, twin_error) = (mean - twin, lumps.grain, self.twin.error().unwrap_or(0.0));
        // Runs can all be 0 by chance where the twin is below one individual. Their spread is
        // then no guide, so it is taken as at least that of a Poisson count.
        let least = (twin.min(grain) * grain / sizes.len() as f64).sqrt();
        self.z = Some(gap / error.hypot(twin_error).max(least).max(1e-9 * grain));
        // The errors of the two sides add as squares, each side for itself (Zou & Donner 2008).
        let twin_reach =
            intervals.student(self.twin.count - 1, chance) * twin_error + SOLVER * twin;
        let [low, high] = intervals.of_mean(sizes, lumps, chance);
        self.limits =
            Some([gap - (mean - low).hypot(twin_reach), gap + (high - mean).hypot(twin_reach)]);
    }

    pub fn gap(&self) -> Option<f64> {
        Some(self.agents.mean()? - self.twin.mean()?)
    }

    /// The gap without its sign.
    pub fn width(&self) -> f64 {
        self.gap().unwrap_or(0.0).abs()
    }

    /// Whether every run has the same size, and there are too many for that to be a tie by chance.
    pub fn is_alike(&self) -> bool {
        self.agents.count >= SURELY_ALIKE && self.agents.sd() == Some(0.0)
    }

    /// Whether surely over half of all runs have none.
    pub fn is_mostly_extinct(&self) -> bool {
        self.extinct.is_some_and(|share| wilson(share, self.agents.count)[0] > 0.5)
    }

    pub fn is_significant(&self) -> Option<bool> {
        self.limits.map(|[low, high]| low > 0.0 || high < 0.0)
    }

    /// From `runs` to `gap_high`.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'static>> + use<> {
        let (twin, agents) = (self.twin, self.agents);
        let relative =
            self.gap().zip(twin.mean()).map(|(gap, twin)| gap / twin).filter(|r| r.is_finite());
        let spread = [twin.mean(), twin.error(), agents.mean(), agents.sd(), agents.error()];
        let quantiles = [0, 1, 2, 3, 4].map(|level| self.quantiles.map(|all| all[level]));
        let rest = [self.extinct, self.gap(), relative, self.z];
        let numbers = spread.into_iter().chain(quantiles).chain(rest).map(Cell::from);
        let limits = [0, 1].map(|side| self.limits.map(|limits| limits[side]).into());
        [agents.count.into()]
            .into_iter()
            .chain(numbers)
            .chain([self.is_significant().into()])
            .chain(limits)
    }
}

pub fn spec(time_unit: &'static str) -> TableSpec {
    let size = |name: &str| -> Column { Column::float(name, "as the population") };
    let mut columns = vec![
        Column::int("point"),
        Column::float("time", time_unit),
        Column::text("population"),
        Column::int("runs"),
    ];
    columns.extend(
        ["twin", "twin_se", "mean", "sd", "se", "q05", "q25", "median", "q75", "q95"].map(size),
    );
    columns.extend([
        Column::float("extinct", "share of runs"),
        size("gap"),
        Column::float("relative_gap", "share of the twin"),
        Column::float("z", "standard errors"),
        Column::new("significant", Kind::Bool),
        size("gap_low"),
        size("gap_high"),
        Column::int("failed"),
        Column::int("twin_failed"),
    ]);
    TableSpec { name: COMPARISON, columns }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_gap_is_measured_in_standard_errors() {
        let mut sizes = [18.0, 22.0, 18.0, 22.0];
        let mut comparison = Comparison::new(0.0, &mut sizes, [10.0].into_iter().collect());
        comparison.test(
            &sizes,
            Lumps { grain: 1.0, family: 1.0 },
            0.025,
            &mut Intervals::default(),
        );
        assert!((comparison.z.unwrap() - 75f64.sqrt()).abs() < 1e-9);
        assert_eq!(comparison.is_significant(), Some(true));
    }
}
