//! What causes the gap, in words that claim no more than the limits allow.

use super::{
    Case,
    evidence::{Evidence, Focus, Measured},
    share::{CHANCE, Share, whole_percent},
    trust::Rung,
};
use crate::{
    analysis::{interval::Intervals, side_by_side::PointDigest, verdict},
    report::answer::{Answer, Listing},
    text::{counted, listed, rounded},
};

/// "Nearly all" of a gap has both limits this near to 100%, and "none" has them this near to 0.
const NEARLY_ALL: f64 = 0.2;
const NONE: f64 = 0.05;
/// A twin's own error that is within this share of the gap does not stop a cause from being named.
const SLIGHT: f64 = 0.1;

struct Inquiry<'a> {
    evidence: &'a Evidence<'a>,
    focus: Focus,
}

/// One population's part in the gap.
struct Part {
    name: String,
    /// The share that is there when it alone is whole, and when it alone is continuous.
    alone: Share,
    without: Share,
}

impl Part {
    /// It is enough to make the gap, and the gap needs it.
    fn is_nearly_all(&self) -> bool {
        self.alone.is_near(1.0, NEARLY_ALL) && self.without.is_near(0.0, NEARLY_ALL)
    }

    fn is_none(&self) -> bool {
        self.alone.is_near(0.0, NONE) && self.without.is_near(1.0, NEARLY_ALL)
    }
}

pub fn answer(evidence: &Evidence<'_>) -> Answer {
    let mut answer = match evidence.focus() {
        Some(focus) => Inquiry { evidence, focus }.answer(),
        None => {
            let sentences =
                [no_gap(evidence)].into_iter().chain(own_error_alone(evidence)).collect();
            Answer { sentences, ..Answer::default() }
        }
    };
    let failed: Vec<String> = evidence.failed.iter().map(|case| case.name()).collect();
    answer.doubts.extend((!failed.is_empty()).then(|| {
        format!(
            "A run or the twin failed in {}, so nothing is concluded from there.",
            listed(&failed)
        )
    }));
    answer
}

fn no_gap(evidence: &Evidence<'_>) -> String {
    let digest =
        PointDigest { populations: evidence.agents().digests.to_vec(), ..PointDigest::default() };
    let verdict = verdict::of_point(&digest, &evidence.point, false);
    format!("These runs show no gap to explain. {verdict}")
}

/// For an approximate twin, where the scenario's own runs show no gap to share out.
fn own_error_alone(evidence: &Evidence<'_>) -> Option<String> {
    let caveat = evidence.caveat.as_ref()?;
    let ladder = evidence.ladder();
    let top = Rung::new(evidence, ladder[1..].last()?)?;
    Some(format!(
        "{caveat} Its own error is what stays at large scale. At {}, {}.",
        top.describe(),
        if top.differs {
            "and some gap is beyond sampling error"
        } else {
            "and no gap is beyond sampling error"
        }
    ))
}

impl Inquiry<'_> {
    fn share(&self, of: &Measured<'_>) -> Option<Share> {
        let [part, whole] = [of, self.evidence.agents()].map(|case| case.at(self.focus).gap);
        Share::new(part, whole, &mut Intervals::default())
    }

    fn answer(&self) -> Answer {
        let (evidence, agents) = (self.evidence, self.evidence.agents());
        let (sample, name) = (agents.at(self.focus), evidence.name(self.focus.population));
        let when = match self.focus.sample {
            Some(sample) => format!("On {}", evidence.day(sample)),
            None => "Over the second half".to_owned(),
        };
        let [mean, twin] = [sample.mean(), sample.twin()].map(rounded);
        let gap = format!(
            "The widest gap is in {name}. {when} they average {mean}, against the twin's {twin}."
        );
        let ((own_error, is_twin_sound), parts) = (self.own_error(), self.parts());
        let mut findings = vec![match causes(&parts).filter(|_| is_twin_sound) {
            Some(causes) => format!("{causes} {gap}"),
            None => gap,
        }];
        findings.extend(own_error);
        if self.share(agents).is_none() {
            let runs = counted(agents.runs(), "run");
            findings.push(format!(
                "With {runs} it is too uncertain to share out. Run more replicates."
            ));
        } else if parts.is_empty()
            && evidence.failed.is_empty()
            && evidence.point.model.can_be_continuous()
        {
            findings.push("There are too few mixed runs to tell which individuals matter. Raise `explain.runs`.".to_owned());
        }
        if parts.len() > 1 && foremost(&parts).is_none() {
            findings
                .push("These runs cannot tell that any one population matters most.".to_owned());
        }
        let listings = Vec::from_iter((!parts.is_empty()).then(|| listing(&parts)));
        Answer { sentences: findings, listings, details: shares(&parts), ..Answer::default() }
    }

    /// Of the populations that are ever there, the largest first.
    fn parts(&self) -> Vec<Part> {
        let evidence = self.evidence;
        let all = Case::Agents.individuals(evidence.scenario);
        let part = |population: usize| -> Option<Part> {
            let name = evidence.shape().populations[population].name;
            let others: Vec<&str> = all.iter().copied().filter(|&other| other != name).collect();
            let [alone, without] =
                [&[name][..], &others].map(|whole| self.share(evidence.with_whole(whole)?));
            Some(Part { name: evidence.name(population), alone: alone?, without: without? })
        };
        let mut parts: Vec<Part> = evidence.present().filter_map(part).collect();
        parts.sort_by(|a, b| b.alone.value.total_cmp(&a.alone.value));
        parts
    }

    /// Where the twin is an approximation, what is left of the gap at the largest scale. Also
    /// whether the twin is known to be good enough that its error cannot be the cause.
    fn own_error(&self) -> (Option<String>, bool) {
        let Some(opening) = &self.evidence.caveat else { return (None, true) };
        let ladder = self.evidence.ladder();
        let (&[.., below, top], Some(share)) = (&ladder[..], self.share(ladder[ladder.len() - 1]))
        else {
            return (
                Some(format!(
                    "{opening} These runs cannot tell how much of the gap is that error."
                )),
                false,
            );
        };
        let [before, last, own] =
            [below, top, self.evidence.agents()].map(|case| case.at(self.focus).gap);
        let [from, scale] = [below, top].map(|rung| rung.case.scale(self.evidence.scenario));
        let change = (last.mean().unwrap_or(0.0) - before.mean().unwrap_or(0.0)).abs();
        let error = last.error().unwrap_or(0.0).hypot(before.error().unwrap_or(0.0));
        let reach = error * Intervals::default().student(last.count - 1, CHANCE);
        let is_slight = share.is_near(0.0, SLIGHT);
        let has_settled = change <= reach.max(SLIGHT * own.mean().unwrap_or(0.0).abs());
        let left = format!("At scale {scale}, {} of the gap is left", share.describe());
        let split = if is_slight {
            format!("{left}, so its own error is slight.")
        } else if has_settled {
            let rest = whole_percent(1.0 - share.value);
            format!(
                "{left}, about as at scale {from}. That is the twin's own error. The rest, {rest}, is from whole individuals and chance."
            )
        } else {
            format!(
                "{left}. That is still changing from scale {from}, so these runs cannot tell how much is the twin's own error. Try larger `explain.scales`."
            )
        };
        (Some(format!("{opening} {split}")), is_slight)
    }
}

/// A sentence for those that cause nearly all the gap or none, if there are any.
fn causes(parts: &[Part]) -> Option<String> {
    let names = |is_so: fn(&Part) -> bool| -> Option<String> {
        let names: Vec<&str> =
            parts.iter().filter(|part| is_so(part)).map(|part| &*part.name).collect();
        (!names.is_empty()).then(|| listed(&names))
    };
    let most = names(Part::is_nearly_all).map(|all| format!("{all} cause nearly all the gap"));
    let most = most.or_else(|| Some(format!("{} add the most to the gap", foremost(parts)?.name)));
    match (most, names(Part::is_none)) {
        (Some(most), Some(none)) => Some(format!("Whole {most}, and whole {none} none.")),
        (Some(most), None) => Some(format!("Whole {most}.")),
        (None, Some(none)) => Some(format!("Whole {none} cause none of the gap.")),
        (None, None) => None,
    }
}

/// The one that gives more of the gap alone than any other, and leaves less without it, beyond
/// all their limits.
fn foremost(parts: &[Part]) -> Option<&Part> {
    let (first, others) = parts.split_first().filter(|(_, others)| !others.is_empty())?;
    let is_behind = |other: &Part| -> bool {
        other.alone.high < first.alone.low && first.without.high < other.without.low
    };
    (first.alone.low > 0.0 && others.iter().all(is_behind)).then_some(first)
}

fn listing(parts: &[Part]) -> Listing {
    let headings = ["population", "if it alone is whole", "if it alone is continuous"];
    let mut listing = Listing::new("The share of that gap that remains".to_owned(), &headings);
    listing.rows.extend(
        parts
            .iter()
            .map(|part| vec![part.name.clone(), part.alone.describe(), part.without.describe()]),
    );
    listing
}

/// The same in sentences, for those who read `findings`.
fn shares(parts: &[Part]) -> Vec<String> {
    let each = |share: fn(&Part) -> Share| -> String {
        let all: Vec<String> =
            parts.iter().map(|part| format!("{} {}", part.name, share(part).describe())).collect();
        all.join("; ")
    };
    let mut lines = Vec::new();
    if !parts.is_empty() {
        lines.push(format!(
            "The share of that gap with one population alone as individuals: {}.",
            each(|part| part.alone)
        ));
    }
    if parts.len() > 2 {
        lines.push(format!(
            "The share that is left with one alone continuous: {}.",
            each(|part| part.without)
        ));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(parts: &[(&str, [f64; 2])], reach: f64) -> Option<String> {
        let share = |value: f64| Share { value, low: value - reach, high: value + reach };
        let part = |&(name, [alone, without]): &(&str, [f64; 2])| Part {
            name: name.to_owned(),
            alone: share(alone),
            without: share(without),
        };
        causes(&parts.iter().map(part).collect::<Vec<Part>>())
    }

    #[test]
    fn a_cause_is_named_only_if_it_is_both_enough_and_needed() {
        let one = [("ants", [1.0, 0.0]), ("eggs", [0.0, 1.0])];
        assert_eq!(
            said(&one, 0.01).unwrap(),
            "Whole ants cause nearly all the gap, and whole eggs none."
        );
        assert_eq!(said(&one, 0.3).unwrap(), "Whole ants add the most to the gap.");
        assert_eq!(said(&one, 0.6), None);
        let (either_is_enough, both_are_needed) = ([1.0, 1.0], [0.0, 0.0]);
        for shares in [either_is_enough, both_are_needed, [0.5, 0.5]] {
            assert_eq!(said(&[("ants", shares), ("eggs", shares)], 0.01), None);
        }
    }
}
