//! The answer to the question that every run asks: do the individuals follow their equations?

use super::{Answer, Listing};
use crate::{
    analysis::{
        digest::MARGIN,
        findings::{Finding, Findings},
        side_by_side::PointDigest,
        verdict,
    },
    scenario::Point,
    text::{percent, rounded},
};

/// `leaped` is whether the runs are approximate ones, from an earlier release.
pub fn answer(
    findings: &Findings<'_>,
    digest: &PointDigest,
    point: &Point,
    leaped: bool,
) -> Answer {
    let verdict = verdict::of_point(digest, point, leaped);
    let headline = findings.lead().map_or(verdict.clone(), |lead| format!("{lead} {verdict}"));
    let mut sentences = vec![headline];
    sentences.extend(point.describe_continuous());
    sentences.extend(findings.seconds());
    Answer {
        sentences,
        listings: vec![listing(findings, digest)],
        details: findings.details(),
        ..Answer::default()
    }
}

/// Every size is a mean, so no end can lie above its peak.
fn listing(findings: &Findings<'_>, digest: &PointDigest) -> Listing {
    let title = "The mean of the runs, beside the twin".to_owned();
    let headings =
        ["population", "peak", "twin's peak", "end", "twin's end", "runs with none left", "gap"];
    let mut listing = Listing::new(title, &headings);
    let show = |size: Option<f64>| -> String { size.map_or("–".to_owned(), rounded) };
    let of_twin = |size: Option<f64>| -> String { show(size.filter(|_| digest.twin_failed == 0)) };
    // One that never leaves its twin would only fill the table, unless all are so.
    let is_level = |one: &Finding<'_>| -> bool {
        one.digest.twin_peak.is_some() && one.digest.gaps.widest.size == 0.0
    };
    let shows_all = findings.populations.iter().all(is_level);
    for one in findings.populations.iter().filter(|one| shows_all || !is_level(one)) {
        let end = one.digest.end.as_ref();
        listing.rows.push(vec![
            one.name.to_owned(),
            rounded(one.digest.mean_peak.size),
            of_twin(one.digest.twin_peak.map(|peak| peak.size)),
            show(end.and_then(|end| end.agents.mean())),
            of_twin(end.and_then(|end| end.twin.mean())),
            percent(one.outcome.extinction()[1]),
            kind_of_gap(one).to_owned(),
        ]);
    }
    listing
}

fn kind_of_gap(Finding { digest, .. }: &Finding<'_>) -> &'static str {
    match (digest.is_tested(), digest.parts()) {
        (false, _) => "not tested",
        (true, true) if digest.nearly_coincides() => "real, small",
        (true, true) => "real, large",
        (true, false) if digest.apart().is_some() => "runs differ",
        (true, false) if digest.is_within(MARGIN, digest.gaps) => "none found",
        (true, false) => "cannot tell",
    }
}
