//! The comparison of each population, in plain words.

use super::{
    arrival,
    digest::{Digest, MARGIN},
    outcomes::Outcome,
    side_by_side::PointDigest,
};
use crate::{
    error::Result,
    output::folder::Folder,
    scenario::Point,
    text::{counted, percent, rounded},
};

pub struct Findings<'a> {
    pub folder: &'a Folder,
    pub point: &'a Point,
    pub number: u64,
    pub digest: &'a PointDigest,
    pub outcomes: &'a [Outcome],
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
    /// A line for each population that is ever there.
    pub fn lines(&self) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for (index, population) in self.point.model.shape().populations.iter().enumerate() {
            let (digest, mut sentences) = (&self.digest.populations[index], Vec::new());
            if !digest.is_present {
                continue;
            }
            if self.digest.failed + self.digest.twin_failed == 0 {
                sentences.extend(self.gap(digest));
                sentences.extend(arrival::describe(
                    self.folder,
                    self.point,
                    (self.number, population.name),
                    digest,
                )?);
            }
            sentences.push(self.spread(digest, &self.outcomes[index]));
            lines.push(format!("{}: {}", population.name, sentences.join(" ")));
        }
        Ok(lines)
    }

    fn unit(&self) -> &'static str {
        self.point.model.shape().one_time_unit()
    }

    fn gap(&self, digest: &Digest) -> Option<String> {
        let (end, unit, peak) = (digest.end.as_ref()?, self.unit(), digest.twin_peak?.size);
        let mut text =
            format!("They end at {}.", against_twin(end.agents.mean()?, end.twin.mean()?, peak));
        if let Some(lasting) = &digest.lasting {
            let level = against_twin(lasting.agents, lasting.twin, peak);
            text += &format!(
                " Over the second half they average {level}, which is beyond sampling error."
            );
        }
        match digest.parting {
            Some(first) => {
                let share = digest
                    .share(digest.gaps)
                    .map(|share| format!(", at {} of the twin's peak", percent(share)));
                text += &format!(
                    " The gap first passes sampling error on {unit} {first}, and is widest on {unit} {}{}.",
                    digest.gaps.widest.time,
                    share.unwrap_or_default()
                );
            }
            None if !digest.is_tested() || digest.lasting.is_some() => {}
            None if digest.is_within(MARGIN, digest.gaps) => {
                text += " No gap is beyond sampling error."
            }
            None => {
                text += &format!(
                    " {} are too few to tell whether the gaps are real.",
                    counted(end.agents.count, "run")
                )
            }
        }
        Some(text)
    }

    fn spread(&self, digest: &Digest, outcome: &Outcome) -> String {
        let (unit, range) = (self.unit(), |[low, middle, high]: [f64; 3]| -> String {
            let spread = format!(" ({} to {})", rounded(low), rounded(high));
            rounded(middle) + if low < high { &spread } else { "" }
        });
        let twin = (digest.twin_peak.filter(|_| self.digest.twin_failed == 0))
            .map(|peak| format!("; the twin, at {} on {unit} {}", rounded(peak.size), peak.time));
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
