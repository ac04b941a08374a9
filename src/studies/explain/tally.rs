//! What the runs of one ensemble come to, at one point.

use crate::{
    analysis::moments::{Moments, Spread},
    error::Result,
    output::read::Cursor,
};

/// One population at one sample.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub size: Spread,
    pub twin: Moments,
    /// Each run less its own twin, which takes out the chance that they share.
    pub gap: Moments,
}

impl Sample {
    pub fn mean(&self) -> f64 {
        self.size.moments.mean().unwrap_or(0.0)
    }

    pub fn twin(&self) -> f64 {
        self.twin.mean().unwrap_or(0.0)
    }
}

/// One population through the run.
#[derive(Clone, Default)]
pub struct Tally {
    pub samples: Vec<Sample>,
    /// Of each run's means over its second half.
    pub second_half: Sample,
    /// Of each run's widest gap, without its sign.
    pub widest: Moments,
}

impl Tally {
    /// One for each population, from cursors over the agents' totals and the twin's. Their columns
    /// are the point and then the populations. No run or twin of the point may have failed.
    pub fn read(
        [runs, twins]: &mut [Cursor; 2],
        point: u64,
        times: &[f64],
        populations: usize,
    ) -> Result<Vec<Self>> {
        let empty = Self { samples: vec![Sample::default(); times.len()], ..Self::default() };
        let (mut tallies, mut twin) = (vec![empty; populations], Vec::new());
        while let Some(run) = next_run(runs, point, times.len(), populations)? {
            // A twin with no chance in it has one run, which serves for all.
            twin = next_run(twins, point, times.len(), populations)?.unwrap_or(twin);
            for ((tally, run), twin) in tallies.iter_mut().zip(&run).zip(&twin) {
                tally.add(times, run, twin);
            }
        }
        Ok(tallies)
    }

    pub fn runs(&self) -> u64 {
        self.widest.count
    }

    fn add(&mut self, times: &[f64], run: &[f64], twin: &[f64]) {
        let see = |sample: &mut Sample, size: f64, twin: f64| {
            sample.size.add(size);
            sample.twin.add(twin);
            sample.gap.add(size - twin);
        };
        for ((sample, &size), &twin) in self.samples.iter_mut().zip(run).zip(twin) {
            see(sample, size, twin);
        }
        self.widest.add(run.iter().zip(twin).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max));
        let half = times.partition_point(|&time| time <= times[times.len() - 1] / 2.0);
        let [size, twin] = [run, twin]
            .map(|sizes| sizes[half..].iter().copied().collect::<Moments>().mean().unwrap_or(0.0));
        see(&mut self.second_half, size, twin);
    }
}

/// By population, and then by sample.
fn next_run(
    totals: &mut Cursor,
    point: u64,
    samples: usize,
    populations: usize,
) -> Result<Option<Vec<Vec<f64>>>> {
    let mut run = vec![Vec::with_capacity(samples); populations];
    for _ in 0..samples {
        let Some(row) = totals.next_of(point as f64)? else { return Ok(None) };
        run.iter_mut().zip(&row[1..]).for_each(|(sizes, &size)| sizes.push(size));
    }
    Ok(Some(run))
}
