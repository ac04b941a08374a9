//! Whether the agents and their twin agree, in a sentence or two that claim no more than was shown.

use super::{
    digest::{Digest, Gaps, MARGIN},
    side_by_side::{Compared, PointDigest},
};
use crate::{
    engine::model::Caveat,
    ensemble::caveat,
    scenario::Point,
    text::{counted, grouped, percent},
};

/// A gap that is measured as small has "nearly closed" only if its limits are within this.
const NEARLY: f64 = 3.0 * MARGIN;

/// For one point. `leaped` is whether its runs are approximate ones, from an earlier release.
pub fn of_point(digest: &PointDigest, point: &Point, leaped: bool) -> String {
    if digest.failed > 0 {
        return format!(
            "There is no verdict: {} failed. Those left are not a fair sample, and what follows is of them alone.",
            counted(digest.failed, "run")
        );
    }
    if digest.twin_failed > 0 {
        return "There is no verdict, as the twin failed.".to_owned();
    }
    let all = &digest.populations;
    if all.iter().all(|digest| digest.twin_peak.is_none()) {
        return "There is no twin to compare the agents with.".to_owned();
    }
    if all.iter().all(|digest| digest.gaps.widest.size == 0.0) {
        return "The agents' mean equals the twin at every sample.".to_owned();
    }
    if !all.iter().any(Digest::is_tested) {
        return "One run cannot tell a real gap from chance; run more replicates.".to_owned();
    }
    let widest = |gaps: fn(&Digest) -> Gaps| -> String {
        percent(
            digest.present().filter_map(|digest| digest.share(gaps(digest))).fold(0.0, f64::max),
        )
    };
    let (measured, allowed, margin) = (widest(|d| d.gaps), widest(|d| d.limits), percent(MARGIN));
    let within = format!(
        "even at the limits of that error every population stays within {allowed} of the twin's peak, inside the margin of {margin}"
    );
    let scale = point.settings.run.scale;
    let caveat = caveat::of_the_twin(point);
    let cause = cause(point, caveat.as_ref(), leaped);
    let parts = all.iter().any(Digest::parts);
    let is_small = digest.present().all(|digest| digest.is_within(MARGIN, digest.limits));
    let is_near =
        digest.present().all(|d| d.is_within(MARGIN, d.gaps) && d.is_within(NEARLY, d.limits));
    match (parts, is_small) {
        (false, true) => {
            format!(
                "The agents agree with the twin: no gap is beyond sampling error, and {within}."
            )
        }
        (true, true) => {
            format!(
                "The agents differ from the twin by more than sampling error, but {within}. {cause}"
            )
        }
        _ if is_near && scale > 1.0 && caveat.is_none() => format!(
            "At scale {scale} the gap has nearly closed: the mean of these runs stays within {measured} of the twin's peak, though sampling error allows up to {allowed}."
        ),
        _ if all.iter().any(|digest| digest.apart().is_some()) && !all.iter().any(Digest::is_far) => {
            "The runs differ from the twin: most or all are far from it. They cannot tell how far off their true mean is, as a rare run unlike them could move that.".to_owned()
        }
        (false, false) => format!(
            "No gap is beyond sampling error, but that error is wide: these runs cannot tell whether every gap is within the margin of {margin}. Run more replicates."
        ),
        (true, false)
            if all.iter().any(Digest::is_far) && digest.present().all(Digest::nearly_coincides) =>
        {
            format!(
                "At their widest the gaps pass the margin of {margin} of the twin's peak, but not on average. {cause}"
            )
        }
        (true, false) if all.iter().any(Digest::is_far) => {
            format!("The agents part from the twin, by more than sampling error. {cause}")
        }
        (true, false) => format!(
            "The agents differ from the twin by more than sampling error, but these runs cannot tell whether by more than the margin of {margin}; run more replicates. {cause}"
        ),
    }
}

/// Whole individuals are named only when nothing else is approximate.
fn cause(point: &Point, caveat: Option<&Caveat>, leaped: bool) -> String {
    match caveat {
        Some(caveat) => {
            format!("{caveat} This run cannot tell how much of the gap is that error.")
        }
        None if leaped => "The runs are themselves approximate, as they leap. They cannot tell how much of the gap is that error; running the scenario again takes it out.".to_owned(),
        None if !point.settings.run.continuous.is_empty() => "The twin is the limit of the runs at large scale, so this is an effect of whole individuals in the populations that are not continuous.".to_owned(),
        None => "The runs are exact and the twin is their limit at large scale, so this is an effect of whole individuals.".to_owned(),
    }
}

/// How many of a sweep's `points` have a gap, among those that could be tested.
pub fn of_sweep(compared: &Compared, points: u64) -> String {
    let digests = compared.points.values().map(|point| &point.populations);
    let tested: Vec<&Vec<Digest>> =
        digests.filter(|all| all.iter().any(Digest::is_tested)).collect();
    let mut sentences = Vec::new();
    let is_apart = |all: &&&Vec<Digest>| -> bool {
        all.iter().any(|digest| digest.apart().is_some()) && !all.iter().any(Digest::parts)
    };
    let apart = tested.iter().filter(is_apart).count() as u64;
    if !tested.is_empty() {
        sentences.push(format!(
            "At {} of {}{}, {} from the twin by more than sampling error; noise alone does that at up to one point in twenty.",
            tested.iter().filter(|all| all.iter().any(Digest::parts)).count(),
            counted(tested.len() as u64, "point"),
            if (tested.len() as u64) < points { " tested" } else { "" },
            if apart == 0 { "the agents differ" } else { "the agents' mean differs" },
        ));
    }
    if apart > 0 {
        sentences.push(format!(
            "At {} the runs differ from the twin all the same, as most or all are far from it.",
            counted(apart, "other point")
        ));
    }
    if compared.failed_points > 0 {
        sentences.push(format!(
            "At {} of {} a run or the twin failed, so there is no test.",
            grouped(compared.failed_points),
            counted(points, "point"),
        ));
    }
    sentences.iter().map(|sentence| format!("{sentence} ")).collect()
}
