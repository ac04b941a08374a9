//! Reads the runs and their twin side by side, and writes the `comparison` table.

use super::{
    comparison::{self, Comparison},
    digest::Digest,
    interval::{Intervals, Lumps},
    paired,
    sketch::Sketch,
};
use crate::{
    engine::model::Side,
    ensemble::plan::Plan,
    error::Result,
    output::{folder::Folder, part::PartFile, read::Cursor, rows::Rows, staged::Staged},
    scenario::Scenario,
};
use std::{collections::BTreeMap, ops::Range};

/// The chance of any false alarm at one point. It is shared among the tests (Bonferroni).
const FALSE_ALARM: f64 = 0.05;
/// Exact quantiles need every run's value. Those held at once stay between these numbers, and the
/// table is read again for the rest.
const HELD: (u64, u64) = (1 << 17, 1 << 22);

/// What the report and the closing lines draw on.
#[derive(Default)]
pub struct Compared {
    /// The first point that has runs.
    pub point: Option<u64>,
    /// Enough of that point's comparisons to draw, by population and then by sample.
    pub series: Vec<Vec<Comparison>>,
    /// That point, and those that [`is_shown`].
    pub points: BTreeMap<u64, PointDigest>,
    /// Among all points, those at which a run or a twin failed.
    pub failed_points: u64,
}

#[derive(Clone, Default)]
pub struct PointDigest {
    pub populations: Vec<Digest>,
    /// Runs of the agents, and of the twin.
    pub failed: u64,
    pub twin_failed: u64,
}

impl PointDigest {
    /// The populations that are ever there.
    pub fn present(&self) -> impl Iterator<Item = &Digest> {
        self.populations.iter().filter(|digest| digest.is_present)
    }

    /// Whether no run or twin failed, so that the runs are a fair sample.
    pub fn is_whole(&self) -> bool {
        self.failed + self.twin_failed == 0
    }
}

/// Picks about two thousand of a sweep's points for the report. Even steps could fall in with a
/// full cross, and show one value of its last key.
pub fn is_shown(point: u64, points: u64) -> bool {
    (point.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).is_multiple_of(points.div_ceil(2000))
}

/// The sizes of one point's runs at some of its samples.
struct Block {
    samples: Range<u64>,
    populations: usize,
    replicates: usize,
    /// By sample, then population, then run.
    sizes: Vec<f64>,
    /// For each sample, the runs that reached it.
    runs: Vec<usize>,
    /// The mean over runs of each population's start.
    starts: Vec<f64>,
    /// The runs that reached the point's last sample.
    finished: u64,
}

impl Block {
    /// `totals` has the point, the time, and the populations.
    fn read(
        totals: &mut Cursor,
        (point, all_samples): (u64, u64),
        samples: Range<u64>,
        [populations, replicates]: [usize; 2],
    ) -> Result<Self> {
        let count = samples.clone().count();
        let mut block = Self {
            samples,
            populations,
            replicates,
            sizes: vec![0.0; count * populations * replicates],
            runs: vec![0; count],
            starts: vec![0.0; populations],
            finished: 0,
        };
        let mut sample = 0;
        while let Some(row) = totals.next_of(point as f64)? {
            // Every run starts at time 0.
            sample = if row[1] == 0.0 { 0 } else { sample + 1 };
            block.finished += u64::from(sample + 1 == all_samples);
            block.add(sample, &row[2..]);
        }
        Ok(block)
    }

    fn add(&mut self, sample: u64, sizes: &[f64]) {
        if sample == 0 {
            (self.starts.iter_mut().zip(sizes))
                .for_each(|(mean, size)| *mean += size / self.replicates as f64);
        }
        let Some(place) = sample.checked_sub(self.samples.start) else { return };
        let Some(runs) = self.runs.get_mut(place as usize).filter(|runs| **runs < self.replicates)
        else {
            return;
        };
        for (population, &size) in sizes.iter().enumerate() {
            self.sizes
                [(place as usize * self.populations + population) * self.replicates + *runs] = size;
        }
        *runs += 1;
    }

    fn at(&mut self, sample: u64, population: usize) -> &mut [f64] {
        let place = (sample - self.samples.start) as usize;
        &mut self.sizes[(place * self.populations + population) * self.replicates..]
            [..self.runs[place]]
    }
}

struct Comparer<'a> {
    scenario: &'a Scenario,
    plan: Plan,
    has_twin: bool,
    intervals: Intervals,
    rows: Rows<PartFile>,
    compared: Compared,
    sketches: Vec<Sketch<Comparison>>,
}

impl Comparer<'_> {
    /// Compares some of a point's samples, and gives the number that it has in all.
    fn compare(
        &mut self,
        point: u64,
        samples: Range<u64>,
        [agents, twins]: &mut [Cursor; 2],
    ) -> Result<u64> {
        let (scenario, shape) = (self.scenario, self.scenario.first.model.shape());
        let ((clock, scale), populations) =
            (scenario.clock_and_scale(point), shape.populations.len());
        let samples = samples.start..samples.end.min(clock.samples());
        let [runs, twin_runs] =
            [Side::Agents, Side::Twin].map(|side| self.plan.runs_of_a_point(side));
        let whole = (point, clock.samples());
        let mut agents = Block::read(agents, whole, samples.clone(), [populations, runs as usize])?;
        let mut twins =
            Block::read(twins, whole, samples.clone(), [populations, twin_runs as usize])?;
        let failed = runs.saturating_sub(agents.finished);
        let twin_failed = if self.has_twin { twin_runs.saturating_sub(twins.finished) } else { 0 };
        self.compared.failed_points += u64::from(samples.start == 0 && failed + twin_failed > 0);
        let is_first = agents.finished > 0 && *self.compared.point.get_or_insert(point) == point;
        let mut digest = (is_first || is_shown(point, scenario.points())).then(|| {
            let populations =
                shape.populations.iter().map(|one| Digest::new(one.grain(scale))).collect();
            self.compared.points.entry(point).or_insert(PointDigest {
                populations,
                failed,
                twin_failed,
            })
        });
        let allowed = FALSE_ALARM - if shape.random_twin { paired::FALSE_ALARM } else { 0.0 };
        let chance = allowed / (2 * clock.samples() * populations as u64) as f64;
        for sample in samples {
            let time = clock.time(sample);
            for (index, population) in shape.populations.iter().enumerate() {
                let (sizes, twin) =
                    (agents.at(sample, index), twins.at(sample, index).iter().copied());
                let mut comparison = Comparison::new(time, sizes, twin.collect());
                // The runs that are left are not a fair sample, so no test on them would be true.
                if failed + twin_failed == 0 {
                    let course = [twins.starts[index], comparison.twin.mean().unwrap_or(0.0)];
                    let lumps = Lumps::after(
                        scenario.birth_rate * time,
                        course,
                        scenario.batch * population.grain(scale),
                    );
                    comparison.test(sizes, lumps, chance, &mut self.intervals);
                }
                let start = [point.into(), time.into(), population.name.into()];
                let failures = [failed.into(), twin_failed.into()];
                self.rows.push(start.into_iter().chain(comparison.cells()).chain(failures));
                if let Some(digest) = &mut digest {
                    digest.populations[index].see(&comparison);
                }
                if is_first {
                    self.sketches[index].push(comparison);
                }
            }
        }
        self.rows.check().map(|()| clock.samples())
    }
}

/// Gives the table, ready to publish.
pub fn compare(folder: &Folder, scenario: &Scenario, plan: Plan) -> Result<(Compared, Staged)> {
    let shape = scenario.first.model.shape();
    let (spec, populations) = (comparison::spec(shape.time_unit), shape.populations.len());
    let names = shape.names();
    let columns: Vec<&str> = ["point", "time"].into_iter().chain(names).collect();
    let per_sample = plan.runs_of_a_point(Side::Agents) * populations as u64;
    let held = (scenario.first.settings.clock().samples() * per_sample / 8).clamp(HELD.0, HELD.1);
    let mut comparer = Comparer {
        scenario,
        plan,
        has_twin: folder.manifest.twin_complete,
        intervals: Intervals::default(),
        rows: Rows::create(&folder.path, &spec)?,
        compared: Compared::default(),
        sketches: vec![Sketch::default(); populations],
    };
    let (mut first, mut most_samples) = (0, 1);
    while first < most_samples {
        let samples = first..first + (held / per_sample).max(1);
        let mut totals = ["totals", "twin_totals"].map(|table| folder.cursor(table, &columns));
        for point in plan.points() {
            most_samples =
                most_samples.max(comparer.compare(point, samples.clone(), &mut totals)?);
        }
        first = samples.end;
    }
    let Comparer { mut compared, sketches, rows, .. } = comparer;
    compared.series = sketches.into_iter().map(Sketch::finish).collect();
    if shape.random_twin {
        paired::find_lasting_gaps(folder, scenario, &mut compared.points)?;
    }
    Ok((compared, rows.stage()?))
}
