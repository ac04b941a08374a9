//! Picks the one finding that a summary opens with, and gives its size.

use super::{
    arrival::Runs,
    comparison::Comparison,
    digest::Digest,
    findings::{Finding, Findings, change},
    interval::wilson,
};
use crate::text::{capitalised, counted, grouped, percent, rounded};

/// A fate leads only if the lower limit of its chance is above this.
const RARE: f64 = 0.02;
/// To end with none, or to stay under a level, is news only against this many individuals.
const SOME: f64 = 5.0;

/// Something that befalls a share of the runs, but not the twin.
struct Fate {
    share: f64,
    sentence: String,
}

impl Findings<'_> {
    /// None if the runs show no difference from the twin, or are no fair sample.
    pub fn lead(&self) -> Option<String> {
        let leader = self.leader()?;
        if let Some(fate) = leader.fate() {
            return Some(fate.sentence);
        }
        if !self.digest.present().all(Digest::nearly_coincides) {
            return Some(capitalised(&leader.gap_in_words()?));
        }
        let real = self.populations.iter().filter(|one| one.digest.parts());
        let widest = real.max_by(|a, b| a.weight().total_cmp(&b.weight()))?;
        Some(format!(
            "The mean of the runs nearly coincides with the twin: averaged over time, no gap is above {}. In the largest clear gap, {}",
            percent(self.digest.present().map(Digest::average_share).fold(0.0, f64::max)),
            widest.gap_in_words()?
        ))
    }

    /// The first lag of a population, and the first fate that the lead does not tell.
    pub fn seconds(&self) -> Vec<String> {
        let leader = self.leader().map(|leader| leader.name);
        let lag =
            |one: &Finding<'_>| -> Option<String> { one.arrival.as_ref()?.lag(&one.in_prose()) };
        let mut others =
            self.populations.iter().filter(|one| leader.is_some_and(|name| name != one.name));
        let fate = others.find_map(Finding::fate).map(|fate| fate.sentence);
        self.populations.iter().find_map(lag).into_iter().chain(fate).collect()
    }

    /// Models list the prey first, and users care most for it. So the first population leads whose
    /// finding is at least half as large as any.
    fn leader(&self) -> Option<&Finding<'_>> {
        let largest = self.populations.iter().map(Finding::weight).fold(0.0, f64::max);
        let leads = |one: &&Finding<'_>| -> bool { largest > 0.0 && one.weight() >= largest / 2.0 };
        self.populations.iter().find(leads).filter(|_| self.digest.is_whole())
    }
}

impl Finding<'_> {
    pub fn in_prose(&self) -> String {
        self.name.replace('_', " ")
    }

    /// From 0, for nothing beyond sampling error, to 1.
    pub fn weight(&self) -> f64 {
        let gap = if self.digest.parts() { self.digest.distance() } else { 0.0 };
        self.fate().map_or(gap, |fate| fate.share.max(gap))
    }

    fn fate(&self) -> Option<Fate> {
        if !self.digest.is_tested() {
            return None;
        }
        self.never_building_up().or_else(|| self.dying_out()).or_else(|| self.keeping_apart())
    }

    fn never_building_up(&self) -> Option<Fate> {
        // A twin that peaks at a few individuals builds nothing up either.
        let arrival = self.arrival.as_ref().filter(|arrival| arrival.level >= SOME * self.grain)?;
        let Runs::Fail { never, of } = arrival.runs else { return None };
        let rise = if self.name == "aphids" { "bloom" } else { "build up" };
        let (name, level) = (self.in_prose(), rounded(arrival.level));
        let what = format!(
            "{name} never {rise}: at every sample they are under {level}, a tenth of the twin's peak"
        );
        Fate::new((never, of), 0.0, &what)
    }

    fn dying_out(&self) -> Option<Fate> {
        let end = self.digest.end.as_ref()?;
        let twin = end.twin.mean().filter(|&twin| twin >= SOME * self.grain)?;
        // A twin with chance in it can die out too, in at most this share of its replicates (Cantelli's inequality).
        let variance = end.twin.sd().unwrap_or(0.0).powi(2);
        let of_twins = variance / (variance + twin * twin);
        let what = format!(
            "no {} are left at the end, where the twin has {}",
            self.in_prose(),
            rounded(twin)
        );
        Fate::new((self.outcome.extinct, self.outcome.runs), of_twins, &what)
    }

    /// Where the mean cannot be shown to differ, but the runs themselves do.
    fn keeping_apart(&self) -> Option<Fate> {
        let sample = self.digest.apart().filter(|_| !self.digest.is_far())?;
        let runs = sample.agents.count;
        let (share, size) = match sample.is_alike() {
            true => (1.0, sample.agents.mean()?),
            false => (sample.extinct?, 0.0),
        };
        let sentence = format!(
            "On {} {}, {} of {} have {} {}, where the twin has {}.",
            self.unit,
            sample.time,
            grouped((share * runs as f64).round() as u64),
            counted(runs, "run"),
            if size == 0.0 { "no".to_owned() } else { rounded(size) },
            self.in_prose(),
            rounded(sample.twin.mean()?)
        );
        Some(Fate { share, sentence })
    }

    /// A sentence, with no capital, on a gap that is beyond sampling error.
    fn gap_in_words(&self) -> Option<String> {
        let (digest, name) = (self.digest, self.in_prose());
        let peak = digest.twin_peak?.size;
        let how = |mean: f64, twin: f64| -> String {
            let way = if mean > twin { "higher" } else { "lower" };
            format!(
                "{} in the runs than in the twin",
                change(mean, twin, peak).unwrap_or(way.to_owned())
            )
        };
        if let Some(lasting) = digest.lasting {
            let [mean, twin] = [lasting.agents, lasting.twin].map(rounded);
            return Some(format!(
                "{name} are {} over the second half of the run: a mean of {mean} against {twin}.",
                how(lasting.agents, lasting.twin)
            ));
        }
        let (widest, end) = (digest.widest_real.as_ref()?, digest.end.as_ref()?);
        // Where a population ends is what users ask first, so that is told if most of the gap lasts.
        let lasts = end.is_significant() == Some(true)
            && end.width() >= widest.width() / 2.0
            && !digest.nearly_coincides();
        let sample: &Comparison = if lasts { end } else { widest };
        let (mean, twin) = (sample.agents.mean()?, sample.twin.mean()?);
        let claim = match lasts {
            true => format!("end {}", how(mean, twin)),
            false => format!("are {} on {} {}", how(mean, twin), self.unit, sample.time),
        };
        let [mean, error, twin] = [mean, sample.agents.error()?, twin].map(rounded);
        Some(format!("{name} {claim}: a mean of {mean} (standard error {error}) against {twin}."))
    }
}

impl Fate {
    /// None unless it is surely commoner than it can be among twins.
    fn new((count, runs): (u64, u64), of_twins: f64, what: &str) -> Option<Self> {
        let share = count as f64 / runs as f64;
        let [low, high] = wilson(share, runs);
        let limits = format!("95% limits: {} to {}", percent(low), percent(high));
        let sentence = format!("In {} of runs ({limits}), {what}.", percent(share));
        (low > RARE.max(of_twins)).then_some(Self { share, sentence })
    }
}
