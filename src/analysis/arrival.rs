//! Whether a population that starts low builds up sooner or later in the runs than in the twin.

use super::{digest::Digest, moments::quantiles};
use crate::{
    engine::clock::tidy,
    error::Result,
    output::folder::Folder,
    scenario::Point,
    text::{percent, rounded},
};
use statrs::distribution::{Binomial, DiscreteCDF};

/// The times are those of a point's first runs, up to this many.
const MOST_RUNS: usize = 10_000;

/// When a series first reaches a level, between its samples.
struct Crossing {
    level: f64,
    before: Option<[f64; 2]>,
    time: f64,
}

impl Crossing {
    fn see(&mut self, time: f64, size: f64) {
        if self.time.is_infinite() && size >= self.level {
            self.time = self.before.map_or(time, |[then, was]| {
                then + (time - then) * (self.level - was) / (size - was)
            });
        }
        self.before = Some([time, size]);
    }
}

/// For each of a point's runs in a table, sorted; infinite if it never gets there.
fn crossings(
    folder: &Folder,
    table: &str,
    (point, population): (u64, &str),
    level: f64,
) -> Result<Vec<f64>> {
    let (mut totals, mut runs) = (folder.cursor(table, &["point", "time", population]), Vec::new());
    while let Some(&[_, time, size]) = totals.next_of(point as f64)? {
        match time == 0.0 {
            true if runs.len() == MOST_RUNS => break,
            true => runs.push(Crossing { level, before: None, time: f64::INFINITY }),
            false => {}
        }
        runs.last_mut().into_iter().for_each(|run| run.see(time, size));
    }
    let mut times: Vec<f64> = runs.iter().map(|run| run.time).collect();
    times.sort_by(f64::total_cmp);
    Ok(times)
}

/// The 95% limits of the median of sorted values, by the sign test; none for under six values.
fn median_limits(sorted: &[f64]) -> Option<[f64; 2]> {
    let below = Binomial::new(0.5, sorted.len() as u64).ok()?;
    let outside =
        (0..sorted.len() / 2).take_while(|&rank| below.cdf(rank as u64) <= 0.025).last()?;
    Some([sorted[outside], sorted[sorted.len() - 1 - outside]])
}

/// How the runs differ from the twin in reaching a tenth of its peak.
pub struct Arrival {
    pub level: f64,
    /// When the twin gets there.
    pub twin: f64,
    pub runs: Runs,
    unit: &'static str,
}

pub enum Runs {
    /// So many of them never get there.
    Fail { never: u64, of: u64 },
    /// They get there at another time: the 5%, 50% and 95% points, and the median's 95% limits.
    Lag { times: [f64; 3], limits: [f64; 2] },
}

impl Arrival {
    /// None if they do not differ.
    pub fn find(
        folder: &Folder,
        point: &Point,
        which: (u64, &str),
        digest: &Digest,
    ) -> Result<Option<Self>> {
        let (level, run) =
            (digest.twin_peak.map_or(0.0, |peak| peak.size / 10.0), &point.settings.run);
        let twins = crossings(folder, "twin_totals", which, level)?;
        let Some(&twin) = twins.get(twins.len() / 2).filter(|time| time.is_normal()) else {
            return Ok(None);
        };
        let (mut times, unit) =
            (crossings(folder, "totals", which, level)?, point.model.shape().one_time_unit());
        let (never, of) =
            (times.iter().filter(|time| time.is_infinite()).count() as u64, times.len() as u64);
        if never > 0 && 20 * never >= of {
            // The first sample at which it is there. Between samples, growth is far from a straight line.
            let twin =
                tidy((twin / run.sample_every - 1e-9).ceil() * run.sample_every).min(run.duration);
            let is_of_runs_alone = twins.iter().all(|time| time.is_finite());
            return Ok(is_of_runs_alone.then_some(Self {
                level,
                twin,
                runs: Runs::Fail { never, of },
                unit,
            }));
        }
        // Where the twin is the exact mean, most runs lag it all the same. So a lag counts only with a gap.
        let Some(limits) = median_limits(&times).filter(|_| digest.parts()) else {
            return Ok(None);
        };
        times.iter_mut().for_each(|time| *time = time.min(run.duration));
        let times = quantiles(&mut times, [0.05, 0.5, 0.95]);
        let ([early, usual, late], [low, high]) = (times, limits);
        let is_clear =
            (low > twin || high < twin) && high.is_finite() && !(early..=late).contains(&twin);
        // A lag within one sample would be the interpolation's.
        let is_long = (usual - twin).abs() >= run.sample_every.max(0.05 * twin);
        Ok((is_clear && is_long).then_some(Self {
            level,
            twin,
            runs: Runs::Lag { times, limits },
            unit,
        }))
    }

    /// For runs that lag or lead, a sentence about the population that `name` stands for.
    pub fn lag(&self, name: &str) -> Option<String> {
        let Runs::Lag { times, limits } = self.runs else { return None };
        let (lag, [low, high], unit) =
            (times[1] - self.twin, limits.map(|limit| limit - self.twin), self.unit);
        let weeks = match (lag.abs() / 7.0).round() {
            whole if unit != "day" || whole == 0.0 || (lag.abs() - 7.0 * whole).abs() > 1.0 => {
                String::new()
            }
            1.0 => " (about a week)".to_owned(),
            whole => format!(" (about {whole} weeks)"),
        };
        let (when, limits) =
            if lag > 0.0 { ("later", [low, high]) } else { ("sooner", [-high, -low]) };
        let ([least, most], lag) = (limits.map(rounded), rounded(lag.abs()));
        let plural = if lag == "1" { "" } else { "s" };
        Some(format!(
            "In the median run, {name} reach {} (a tenth of the twin's peak) {lag} {unit}{plural}{weeks} {when} than the twin predicts (95% limits: {least} to {most}).",
            rounded(self.level)
        ))
    }

    pub fn describe(&self) -> String {
        let (unit, twin) = (self.unit, rounded(self.twin));
        match self.runs {
            Runs::Fail { never, of } => format!(
                "The twin reaches {}, a tenth of its peak, by {unit} {twin}; at the samples, {} of runs never do.",
                rounded(self.level),
                percent(never as f64 / of as f64)
            ),
            Runs::Lag { times, .. } => {
                let [early, usual, late] = times.map(rounded);
                format!(
                    "{} That is on {unit} {usual} (90% of runs: {early} to {late}), against the twin's {unit} {twin}.",
                    self.lag("they").unwrap_or_default()
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_of_a_median_are_the_sign_tests_ranks() {
        let limits = |count: u32| median_limits(&(1..=count).map(f64::from).collect::<Vec<_>>());
        assert_eq!(
            [5, 6, 20, 100].map(limits),
            [None, Some([1.0, 6.0]), Some([6.0, 15.0]), Some([40.0, 61.0])]
        );
    }
}
