//! The comparison in plain words.

use super::{
    comparison::{Comparison, End, is_absent},
    moments::quantiles,
    outcomes::Outcome,
    paired::Lasting,
};
use crate::{
    error::Result,
    output::read::Cursor,
    scenario::Point,
    text::{counted, percent, rounded},
};
use std::path::Path;

/// A gap below this share of the twin's peak counts as small.
const SMALL: f64 = 0.1;
/// The times of a rise are those of a point's first runs, up to this many.
const MOST_RUNS: usize = 10_000;

pub struct Findings<'a> {
    pub folder: &'a Path,
    pub point: &'a Point,
    pub number: u64,
    pub series: &'a [Vec<Comparison>],
    pub ends: &'a [End],
    pub outcomes: &'a [Outcome],
}

fn twin_peak(series: &[Comparison]) -> Option<(f64, f64)> {
    series
        .iter()
        .rev()
        .filter_map(|c| Some((c.twin.mean()?, c.time)))
        .max_by(|a, b| a.0.total_cmp(&b.0))
}

/// The largest gap as a share of the twin's peak, or of the agents' if the twin has none.
fn largest_gap(series: &[Comparison]) -> Option<(f64, f64)> {
    let gaps = series.iter().filter_map(|c| Some((c.gap()?.abs(), c.time)));
    let ((gap, time), (peak, _)) = (gaps.max_by(|a, b| a.0.total_cmp(&b.0))?, twin_peak(series)?);
    Some((if gap > 0.0 { gap / if peak > 0.0 { peak } else { gap } } else { 0.0 }, time))
}

/// Both at its widest and on average: a brief early peak would make any lasting gap look small.
fn is_small(series: &[Comparison]) -> bool {
    // Both sides start alike, which would weigh much among few samples.
    let later = series.get(1..).unwrap_or_default();
    let gaps: f64 = later.iter().filter_map(|c| Some(c.gap()?.abs())).sum();
    largest_gap(series).is_none_or(|(widest, _)| widest < SMALL)
        && gaps <= SMALL * later.iter().filter_map(|c| c.twin.mean()).sum::<f64>()
}

fn against_twin(mean: f64, twin: f64, peak: f64) -> String {
    // A ratio of two near-zeros would sound like a finding.
    let change = match mean / twin {
        ratio
            if !ratio.is_finite()
                || twin.max(mean) < 0.01 * peak
                || twin.min(mean) < 1e-3 * twin.max(mean) =>
        {
            String::new()
        }
        ratio if (ratio - 1.0).abs() < 1e-3 => String::new(),
        ratio if ratio >= 2.0 => format!(", {ratio:.1} times higher"),
        ratio if ratio <= 0.5 => format!(", {:.1} times lower", 1.0 / ratio),
        ratio => format!(
            ", {} {}",
            percent((ratio - 1.0).abs()),
            if ratio < 1.0 { "lower" } else { "higher" }
        ),
    };
    format!("{} against the twin's {}{change}", rounded(mean), rounded(twin))
}

impl Findings<'_> {
    /// The verdict, and then some lines on each population.
    pub fn lines(&self) -> Result<Vec<String>> {
        let mut lines = vec![self.verdict()];
        for (index, population) in self.point.model.shape().populations.iter().enumerate() {
            let (series, outcome) = (&self.series[index], &self.outcomes[index]);
            if is_absent(series) {
                continue;
            }
            let (gap, rise) =
                (self.gap(series, self.ends[index].lasting), self.rise(population.name, series)?);
            let sentences: Vec<String> =
                gap.into_iter().chain(rise).chain([self.spread(series, outcome)]).collect();
            lines.push(format!("{}: {}", population.name, sentences.join(" ")));
        }
        Ok(lines)
    }

    fn unit(&self) -> &'static str {
        self.point.model.shape().time_unit.trim_end_matches('s')
    }

    fn verdict(&self) -> String {
        let (mut all, scale) = (self.series.iter().flatten(), self.point.settings.run.scale);
        let Some(widest) = self
            .series
            .iter()
            .filter_map(|series| largest_gap(series))
            .map(|gap| gap.0)
            .reduce(f64::max)
        else {
            return "There is no twin to compare the agents with.".to_owned();
        };
        let within =
            format!("every population stays within {} of the twin's peak", percent(widest));
        let small = self.series.iter().all(|series| is_small(series));
        let cause = self.point.model.approximation().map_or_else(
            || "The twin is the limit of large scale, so this is an effect of whole individuals; a larger --scale narrows it.".to_owned(),
            |why| format!("The twin is itself an approximation: {why} So the gap holds its error as well as any effect of whole individuals; the verify command measures the first."),
        );
        let is_tested = all.any(|comparison| comparison.significant.is_some());
        let mut gaps = self.ends.iter().zip(self.series);
        match is_tested.then(|| self.ends.iter().any(End::parts)) {
            _ if widest == 0.0 => "The agents' mean equals the twin at every sample.".to_owned(),
            _ if small && scale > 1.0 && self.point.model.approximation().is_none() => {
                format!("At scale {scale} the gap has nearly closed: {within}.")
            }
            None => "One run cannot tell a real gap from chance; run more replicates.".to_owned(),
            Some(false) if small => format!(
                "The agents agree with the twin: no gap is beyond sampling error, and {within}."
            ),
            Some(false) => {
                "No gap is beyond sampling error, but that error is wide; run more replicates."
                    .to_owned()
            }
            Some(true) if small => format!(
                "The agents differ from the twin by more than sampling error, but {within}. {cause}"
            ),
            Some(true) if gaps.all(|(end, series)| !end.parts() || is_small(series)) => format!(
                "The gaps that are beyond sampling error are small, and the larger ones may be chance; run more replicates. {cause}"
            ),
            Some(true) => {
                format!("The agents part from the twin, by more than sampling error. {cause}")
            }
        }
    }

    fn gap(&self, series: &[Comparison], lasting: Option<Lasting>) -> Option<String> {
        let (end, unit, (peak, _)) = (series.last()?, self.unit(), twin_peak(series)?);
        let (widest, when) = largest_gap(series)?;
        let mut text =
            format!("They end at {}.", against_twin(end.agents.mean()?, end.twin.mean()?, peak));
        if let Some(lasting) = &lasting {
            let level = against_twin(lasting.agents, lasting.twin, peak);
            text += &format!(
                " Over the second half they average {level}, which is beyond sampling error."
            );
        }
        match series.iter().find(|comparison| comparison.significant == Some(true)) {
            Some(first) => {
                text += &format!(
                    " The gap first passes sampling error on {unit} {}, and is widest on {unit} {when}, at {} of the twin's peak.",
                    first.time,
                    percent(widest)
                )
            }
            None if end.significant.is_none() || lasting.is_some() => {}
            None if is_small(series) => text += " No gap is beyond sampling error.",
            None => {
                text += &format!(
                    " {} are too few to tell whether the gaps are real.",
                    counted(end.agents.count, "run")
                )
            }
        }
        Some(text)
    }

    /// For a population that starts low: how much sooner or later runs reach a tenth of the twin's peak.
    fn rise(&self, population: &str, series: &[Comparison]) -> Result<Option<String>> {
        let level = twin_peak(series).map_or(0.0, |(peak, _)| peak / 10.0);
        let mut twin = Crossing::new(level);
        series.iter().for_each(|comparison| {
            twin.see(comparison.time, comparison.twin.mean().unwrap_or(0.0))
        });
        if twin.time == 0.0 || twin.time.is_infinite() {
            return Ok(None);
        }
        let (mut totals, mut runs) =
            (Cursor::new(self.folder, "totals", &["point", "time", population]), Vec::new());
        while let Some(&[_, time, size]) = totals.next_of(self.number as f64)? {
            match time == 0.0 {
                true if runs.len() == MOST_RUNS => break,
                true => runs.push(Crossing::new(level)),
                false => {}
            }
            runs.last_mut().into_iter().for_each(|run| run.see(time, size));
        }
        let mut times: Vec<f64> = runs.iter().map(|run| run.time).collect();
        let (unit, never) = (self.unit(), times.iter().filter(|time| time.is_infinite()).count());
        let target = format!("{}, a tenth of the twin's peak,", rounded(level));
        if 20 * never >= times.len() {
            let share = percent(never as f64 / times.len().max(1) as f64);
            return Ok(Some(format!(
                "The twin reaches {target} on {unit} {}; {share} of runs never do.",
                rounded(twin.time)
            )));
        }
        times.iter_mut().for_each(|time| *time = time.min(self.point.settings.run.duration));
        let [early, usual, late] = quantiles(&mut times, [0.05, 0.5, 0.95]);
        let lag = usual - twin.time;
        let weeks = match (lag.abs() / 7.0).round() {
            whole if unit != "day" || whole == 0.0 || (lag.abs() - 7.0 * whole).abs() > 1.0 => {
                String::new()
            }
            1.0 => " (about a week)".to_owned(),
            whole => format!(" (about {whole} weeks)"),
        };
        Ok((!(early..=late).contains(&twin.time) && lag.abs() > 0.05 * twin.time).then(|| {
            format!(
                "They arrive {} {unit}s{weeks} {} than the twin predicts: runs reach {target} on {unit} {} (5–95%: {} to {}), and the twin on {unit} {}.",
                rounded(lag.abs()),
                if lag > 0.0 { "later" } else { "sooner" },
                rounded(usual),
                rounded(early),
                rounded(late),
                rounded(twin.time),
            )
        }))
    }

    fn spread(&self, series: &[Comparison], outcome: &Outcome) -> String {
        let (unit, range) = (self.unit(), |[low, middle, high]: [f64; 3]| -> String {
            let spread = format!(" ({} to {})", rounded(low), rounded(high));
            rounded(middle) + if low < high { &spread } else { "" }
        });
        let twin = twin_peak(series)
            .map(|(peak, time)| format!("; the twin, at {} on {unit} {time}", rounded(peak)));
        let mut text = format!(
            "Runs peak at {} on {unit} {}{}.",
            range(outcome.peak),
            range(outcome.peak_time),
            twin.unwrap_or_default()
        );
        if let Some(times) = outcome.extinction_time {
            let ([low, share, high], runs) =
                (outcome.extinction().map(percent), counted(outcome.runs, "run"));
            text += &format!(
                " None are left in {share} of {runs} (95% limits: {low} to {high}), from {unit} {}.",
                range(times)
            );
        }
        text
    }
}

/// When a series first reaches a level, between its samples.
struct Crossing {
    level: f64,
    before: Option<[f64; 2]>,
    time: f64,
}

impl Crossing {
    fn new(level: f64) -> Self {
        Self { level, before: None, time: f64::INFINITY }
    }

    fn see(&mut self, time: f64, size: f64) {
        if self.time.is_infinite() && size >= self.level {
            self.time = self.before.map_or(time, |[then, was]| {
                then + (time - then) * (self.level - was) / (size - was)
            });
        }
        self.before = Some([time, size]);
    }
}
