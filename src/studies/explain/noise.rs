//! The linear noise approximation beside the runs: where the noise comes from, and where the
//! approximation fails.

use super::{evidence::Evidence, share::whole_percent, tally::Tally};
use crate::{
    analysis::{interval::Intervals, moments::Spread},
    engine::noise::{Budget, Noise},
    error::{Error, Result},
    scenario::Point,
    text::{counted, listed, percent, rounded},
};

/// It fails where its s.d. and the runs' differ by more than this factor, and by more than
/// sampling error. The second is the chance of any false alarm at a point (Bonferroni).
const FACTOR: f64 = 1.25;
const FALSE_ALARM: f64 = 0.05;
/// A variance counts as at least what so many stray individuals among all the runs would give.
const STRAYS: f64 = 10.0;
/// The **leading** sources are the fewest that make up this share, and no more than so many.
const LEADING: (f64, usize) = (0.75, 3);
/// Sources are minor while they make up less than this.
const MINOR: f64 = 0.1;

pub struct Approximated {
    pub noise: Noise,
    /// Laid out as its budgets. None where there is only one run.
    pub fails: Vec<Vec<Option<bool>>>,
}

/// For a model that lists its events.
pub fn approximate(point: &Point, times: &[f64], runs: &[Tally]) -> Option<Result<Approximated>> {
    let (populations, mut intervals) = (&point.model.shape().populations, Intervals::default());
    let chance = FALSE_ALARM / (2 * times.len() * populations.len()) as f64;
    let test = |noise: Noise| -> Approximated {
        let mut fails = Vec::new();
        for ((budgets, tally), population) in noise.budgets.iter().zip(runs).zip(populations) {
            let grain = population.grain(point.settings.run.scale);
            let student = intervals.student(tally.runs() - 1, chance);
            let pairs = budgets.iter().zip(&tally.samples);
            fails.push(
                pairs.map(|(b, sample)| differs(sample.size, b.sd(), grain, student)).collect(),
            );
        }
        Approximated { noise, fails }
    };
    if point.actions.iter().any(|action| action.is_taken) {
        return Some(Err(Error::failure("it does not follow a run through actions")));
    }
    point.model.noise(times).map(|noise| noise.map(test))
}

/// Whether the runs' s.d. is not `sd`. The logarithm of their variance has a variance of about
/// (kurtosis − 1) / runs. Runs that lack a rare value understate the kurtosis, so it is taken as at
/// least that of a Poisson count, of individuals of size `grain`.
fn differs(runs: Spread, sd: f64, grain: f64, student: f64) -> Option<bool> {
    let (theirs, count) = (runs.moments.sd()?, runs.moments.count as f64);
    let [theirs, ours] = [theirs, sd].map(|sd| sd * sd + STRAYS * grain * grain / count);
    let kurtosis = runs.kurtosis().unwrap_or(0.0).max(3.0 + grain * grain / ours);
    let (distance, error) = ((theirs / ours).ln().abs(), ((kurtosis - 1.0) / (count - 1.0)).sqrt());
    Some(distance > 2.0 * FACTOR.ln() && distance > student * error)
}

pub fn findings(evidence: &Evidence<'_>) -> Vec<String> {
    let approximated = match &evidence.noise {
        None => return Vec::new(),
        Some(Ok(approximated)) => approximated,
        Some(Err(error)) => {
            let why = error.message();
            return vec![format!(
                "The linear noise approximation fails outright: {why}. Its tables have no rows for this."
            )];
        }
    };
    let (noise, focus) = (&approximated.noise, evidence.focus().map(|focus| focus.population));
    let mut populations = focus.into_iter().chain(evidence.present());
    let Some(sources) = populations.find_map(|population| sources(evidence, noise, population))
    else {
        return vec!["The linear noise approximation has no noise to share out.".to_owned()];
    };
    // As one finding, so that no summary gives the shares and cuts what undermines them.
    vec![format!("{sources} {}", failure(evidence, approximated))]
}

/// The sources, from the largest share down, until they are enough.
pub fn leading(shares: &[f64], (enough, most): (f64, usize)) -> Vec<usize> {
    let mut order: Vec<usize> = (0..shares.len()).collect();
    order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let mut sum = 0.0;
    let needed = order.into_iter().take(most).take_while(|&source| {
        let is_needed = sum < enough && shares[source] > 0.0;
        sum += shares[source];
        is_needed
    });
    needed.collect()
}

/// The leading sources of a population's noise when it is greatest. If others led earlier, or lead
/// at the end, those too.
fn sources(evidence: &Evidence<'_>, noise: &Noise, population: usize) -> Option<String> {
    let budgets: &[Budget] = &noise.budgets[population];
    let peak = (0..budgets.len()).max_by(|&a, &b| budgets[a].sd().total_cmp(&budgets[b].sd()))?;
    let at_peak = leading(&budgets[peak].shares()?, LEADING);
    let held = |sample: usize| -> Option<f64> {
        budgets[sample].shares().map(|shares| at_peak.iter().map(|&source| shares[source]).sum())
    };
    let describe = |sample: usize| -> Option<String> {
        let shares = budgets[sample].shares()?;
        let name = |source: usize| -> String {
            format!("{} ({})", noise.sources[source], percent(shares[source]))
        };
        Some(listed(&leading(&shares, LEADING).into_iter().map(name).collect::<Vec<String>>()))
    };
    let leads = |sample: &usize| -> bool { held(*sample) > Some(0.5) };
    let first = (0..=peak).rev().take_while(leads).last();
    let span = first.zip((peak..budgets.len()).take_while(leads).last()).filter(|(a, b)| a < b);
    let span = span.map(|(first, last)| {
        format!(", as most of it does from {} to {}", evidence.day(first), evidence.day(last))
    });
    let mut text = format!(
        "At large scale, by the linear noise approximation, the variance of {} among runs is greatest on {}. It then comes from {}{}.",
        evidence.name(population),
        evidence.day(peak),
        describe(peak)?,
        span.unwrap_or_default()
    );
    let has_others = |sample: &usize| -> bool { held(*sample).is_some_and(|held| held < MINOR) };
    for other in [(0..peak).rfind(has_others), Some(budgets.len() - 1).filter(has_others)]
        .into_iter()
        .flatten()
    {
        text += &format!(" On {} it comes from {}.", evidence.day(other), describe(other)?);
    }
    Some(text)
}

fn failure(evidence: &Evidence<'_>, Approximated { noise, fails }: &Approximated) -> String {
    let (scale, agents) = (evidence.point.settings.run.scale, evidence.agents());
    let first_failure = |population: usize| -> Option<(usize, usize)> {
        Some((population, fails[population].iter().position(|&fails| fails == Some(true))?))
    };
    let focus = evidence.focus().map(|focus| focus.population);
    let Some((population, first)) =
        focus.into_iter().chain(evidence.present()).find_map(first_failure)
    else {
        return match agents.runs() {
            1 => "One run cannot tell whether that approximation holds.".to_owned(),
            runs => format!(
                "At scale {scale}, {} show no failure of that approximation: no s.d. is off by more than both {} and sampling error.",
                counted(runs, "run"),
                whole_percent(FACTOR - 1.0)
            ),
        };
    };
    let both = |sample: usize| -> [f64; 2] {
        let theirs = agents.tallies[population].samples[sample].size.moments.sd();
        [noise.budgets[population][sample].sd(), theirs.unwrap_or(0.0)]
    };
    let apart = |&sample: &usize| -> f64 { (both(sample)[0] - both(sample)[1]).abs() };
    let failing = (first..fails[population].len()).filter(|&s| fails[population][s] == Some(true));
    let worst = failing.max_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(first);
    let [ours, theirs] = both(worst).map(rounded);
    format!(
        "At scale {scale} that approximation fails, for {} first on {}. On {} it gives them an s.d. of {ours}, and the runs have {theirs}.",
        evidence.name(population),
        evidence.day(first),
        evidence.day(worst),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::stream;
    use rand_distr::{Distribution, Poisson};

    /// The share of ensembles of Poisson counts that are said not to have `times` their true s.d.
    fn alarms(mean: f64, runs: u64, times: f64) -> f64 {
        let (mut stream, counts) = (stream(), Poisson::new(mean).unwrap());
        let student = Intervals::default().student(runs - 1, 0.005);
        let mut alarm = || {
            let mut spread = Spread::default();
            (0..runs).for_each(|_| spread.add(counts.sample(&mut stream)));
            differs(spread, times * mean.sqrt(), 1.0, student).unwrap()
        };
        (0..4000).filter(|_| alarm()).count() as f64 / 4000.0
    }

    #[test]
    fn a_right_sd_is_seldom_said_to_fail_however_rare_the_counts_or_few_the_runs() {
        for mean in [1e-3, 0.03, 1.0, 500.0] {
            for runs in [2, 5, 20, 100] {
                // 1% is allowed, and its standard error is 0.16%.
                assert!(alarms(mean, runs, 1.0) < 0.0164, "{mean}, {runs}");
            }
        }
    }

    #[test]
    fn a_wrong_sd_is_caught_unless_it_is_near() {
        assert!(alarms(500.0, 100, 2.0) > 0.99 && alarms(500.0, 100, 0.5) > 0.99);
        assert_eq!(alarms(500.0, 2000, 1.1), 0.0);
    }
}
