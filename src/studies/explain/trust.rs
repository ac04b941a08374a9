//! From what scale the twin can be trusted.

use super::evidence::{Evidence, Measured};
use crate::{
    analysis::digest::{Digest, MARGIN},
    text::{counted, percent},
};

/// A gap that is measured as within the margin is believed only if its standard error is below this.
const WIDEST_ERROR: f64 = MARGIN;

/// How far one population is from its twin at one scale, all as shares of the twin's peak.
pub struct Distance {
    /// The widest gap of the mean, when that is, and the standard error of the mean then.
    pub widest: f64,
    pub time: f64,
    pub error: Option<f64>,
    /// The mean over runs of each one's own widest gap.
    pub single_run: f64,
    /// The larger of `widest` and the average gap over the average twin, which `MARGIN` is held to.
    pub margin_needed: f64,
}

impl Distance {
    /// None if the twin has none of the population.
    pub fn new(evidence: &Evidence<'_>, rung: &Measured<'_>, population: usize) -> Option<Self> {
        let (digest, tally) = (&rung.digests[population], &rung.tallies[population]);
        let (widest, time, peak) =
            (digest.share(digest.gaps)?, digest.gaps.widest.time, digest.twin_peak?.size);
        let distance = Self {
            widest,
            time,
            error: tally.samples[evidence.sample_at(time)].gap.error().map(|error| error / peak),
            single_run: tally.widest.mean()? / peak,
            margin_needed: digest.margin_needed()?,
        };
        (distance.single_run + distance.margin_needed).is_finite().then_some(distance)
    }
}

/// One scale, by its worst population.
pub struct Rung {
    scale: f64,
    runs: u64,
    name: String,
    worst: Distance,
    /// Of any population.
    single_run: f64,
    /// Whether some gap is beyond sampling error; and whether some such gap passes the margin.
    pub differs: bool,
    parts: bool,
}

impl Rung {
    pub fn new(evidence: &Evidence<'_>, measured: &Measured<'_>) -> Option<Self> {
        let all: Vec<(usize, Distance)> = (evidence.present())
            .filter_map(|population| {
                Some((population, Distance::new(evidence, measured, population)?))
            })
            .collect();
        let single_run = all.iter().map(|(_, distance)| distance.single_run).fold(0.0, f64::max);
        let parts = all.iter().any(|(population, distance)| {
            distance.margin_needed >= MARGIN && measured.digests[*population].parts()
        });
        let (population, worst) =
            all.into_iter().max_by(|a, b| a.1.margin_needed.total_cmp(&b.1.margin_needed))?;
        let (scale, name) = (measured.case.scale(evidence.scenario), evidence.name(population));
        let differs = measured.digests.iter().any(Digest::parts);
        Some(Self { scale, runs: measured.runs(), name, worst, single_run, differs, parts })
    }

    fn is_within(&self) -> bool {
        self.worst.margin_needed < MARGIN
            && self.worst.error.is_some_and(|error| error < WIDEST_ERROR)
    }

    pub fn describe(&self) -> String {
        let Distance { widest, error, margin_needed, .. } = self.worst;
        let error = error.map(|error| format!(" (s.e. {})", percent(error))).unwrap_or_default();
        let lasting = match margin_needed > widest {
            true => format!(" and by {} of the twin on average", percent(margin_needed)),
            false => String::new(),
        };
        format!(
            "scale {} the mean of {} misses the twin's {} by up to {} of their peak{error}{lasting}",
            self.scale,
            counted(self.runs, "run"),
            self.name,
            percent(widest),
        )
    }
}

pub fn findings(evidence: &Evidence<'_>) -> Vec<String> {
    let rungs: Vec<Rung> =
        evidence.ladder().into_iter().filter_map(|rung| Rung::new(evidence, rung)).collect();
    verdict(&rungs).into_iter().collect()
}

fn verdict(rungs: &[Rung]) -> Option<String> {
    let (top, margin) = (rungs.last()?, percent(MARGIN));
    let first =
        rungs.iter().rposition(|rung| !rung.is_within()).map_or(0, |last_miss| last_miss + 1);
    let Some(trusted) = rungs.get(first) else {
        return Some(match top.parts {
            true => format!(
                "The twin is not good to {margin} even at the largest scale tried. At {}.",
                top.describe()
            ),
            false => format!(
                "These runs cannot tell from what scale the twin is good to {margin}. At {}. Run more replicates, or larger `explain.scales`.",
                top.describe()
            ),
        });
    };
    let (scale, single) = (trusted.scale, percent(trusted.single_run));
    let mut sentences = vec![match rungs[..first].last() {
        Some(below) => format!(
            "The twin's totals can be trusted to {margin} from about scale {scale}. At {}.",
            below.describe()
        ),
        None => {
            format!("The twin's totals can be trusted to {margin} at the scenario's own scale.")
        }
    }];
    sentences.push(format!("At {}.", trusted.describe()));
    if trusted.worst.margin_needed + 2.0 * trusted.worst.error.unwrap_or(0.0) > MARGIN {
        sentences.push(
            "That is within two s.e. of the margin, so run more replicates to be sure.".to_owned(),
        );
    }
    sentences
        .push(format!("A single run there misses by about {single} of the peak, at its worst."));
    Some(sentences.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(gaps: &[f64], error: f64) -> String {
        let rung = |(power, &widest): (i32, &f64)| Rung {
            scale: 10f64.powi(power),
            runs: 12,
            name: "ants".to_owned(),
            worst: Distance {
                widest,
                time: 1.0,
                error: Some(error),
                single_run: 0.3,
                margin_needed: widest,
            },
            single_run: 0.3,
            differs: widest > 4.0 * error,
            parts: widest > 4.0 * error,
        };
        verdict(&(0..).zip(gaps).map(rung).collect::<Vec<Rung>>()).unwrap()
    }

    #[test]
    fn the_twin_is_trusted_only_where_it_stays_good_at_every_larger_scale() {
        assert!(said(&[0.05, 0.3, 0.05, 0.01], 0.01).contains("from about scale 100."));
        assert!(said(&[0.05, 0.01], 0.01).contains("at the scenario's own scale"));
        assert!(
            said(&[0.5, 0.07], 0.02).contains("to be sure")
                && !said(&[0.07], 0.01).contains("sure")
        );
        assert!(said(&[0.05, 0.3], 0.01).contains("is not good"));
        assert!(said(&[0.5, 0.12], 0.08).contains("cannot tell"));
        assert!(said(&[0.5, 0.02], 0.2).contains("cannot tell"));
    }
}
