//! What a finished search found: its winner on fresh runs, with limits, residuals and cautions.

use super::{
    FINALISTS, RESIDUALS, Search, TRACE, figures,
    limits::Curvature,
    objective::{Runs, Score},
};
use crate::{
    analysis::moments::quantiles,
    engine::{
        model::Side,
        table::{Column, TableSpec},
    },
    ensemble::Progress,
    error::{Error, Result},
    output::{folder::Folder, rows::Rows, staged::Staged, stages},
    report::answer::{Answer, Listing},
    scenario::fit::Scatter,
    studies::estimation::{
        self, Problem, Purpose,
        counts::Counts,
        estimate::{self, Estimate, TradeOff},
        residuals::Residuals,
    },
    text::{counted, rounded},
};

/// A best value within this share of its range from an end sits on that end.
const EDGE: f64 = 0.002;
/// A key is not identified if each limit is further than this share of its range from the best value.
const LOOSE: f64 = 0.5;
const SIGN_OF_LOOSE: &str =
    "Near the best values the curve hardly moves with such a key, or other keys make up for it";
const EARLIER: &str = "An earlier release made this search. Its loss compared logs of counts, which is biased where counts are small or scattered: fit again before you rely on it.";

/// A row of the trace.
struct Trial {
    loss: f64,
    values: Vec<f64>,
    outcomes: Vec<f64>,
}

/// What is kept of the trace.
struct Trace {
    winner: Trial,
    /// The lowest loss and the median in each generation.
    losses: Vec<[f64; 3]>,
    trials: u64,
    failed: u64,
}

impl Search<'_> {
    /// A search of an earlier release has no finalists, and its winner is the trial of least loss.
    fn read_trace(&self, folder: &Folder) -> Result<Trace> {
        let first = folder.cursor(FINALISTS, &["generation", "trial"]).rest()?.into_iter().next();
        let (spec, keys) = (self.trace(), self.problem().ranges.keys.len());
        let names: Vec<&str> = stages::names(&spec);
        let mut cursor = folder.cursor(TRACE, &names[..names.len() - 2]);
        let (mut winner, mut losses, mut trials, mut failed) = (None::<Trial>, Vec::new(), 0, 0);
        for generation in (0..folder.manifest.parts).map(|generation| generation as f64) {
            let mut its_losses = Vec::new();
            while let Some(row) = cursor.next_of(generation)? {
                trials += 1;
                failed += u64::from(row[2].is_nan());
                its_losses.extend(Some(row[2]).filter(|loss| !loss.is_nan()));
                let is_winner = match &first {
                    Some(first) => row[..2] == first[..],
                    None => row[2] <= winner.as_ref().map_or(f64::INFINITY, |best| best.loss),
                };
                if is_winner {
                    let (values, outcomes) = row[3..].split_at(keys);
                    let (values, outcomes) = (values.to_vec(), outcomes.to_vec());
                    winner = Some(Trial { loss: row[2], values, outcomes });
                }
            }
            if !its_losses.is_empty() {
                let [least, median] = quantiles(&mut its_losses, [0.0, 0.5]);
                losses.push([generation, least, median]);
            }
        }
        let is_whole = trials == folder.manifest.parts * self.problem().fit.population as u64;
        let winner = winner.filter(|_| is_whole).ok_or_else(|| {
            Error::failure(format!("{} lacks some trials", folder.path.join(TRACE).display()))
                .mend("repeat the `fit` command")
        })?;
        Ok(Trace { winner, losses, trials, failed })
    }

    /// Checks the winner, and publishes the report with its tables.
    pub fn conclude(&self, folder: &mut Folder, progress: &dyn Progress) -> Result<Answer> {
        estimation::require_finished(folder, FINALISTS)?;
        let (problem, trace) = (self.problem(), self.read_trace(folder)?);
        let values = problem.ranges.set_to(&trace.winner.values);
        let runs = Runs { purpose: Purpose::Check, number: 0, count: problem.fit.check_replicates };
        let checked = self.objective.score(&values, runs)?;
        let residuals = Residuals::new(problem, checked.means.clone(), &checked.dispersions);
        let places = problem.ranges.places(&trace.winner.values);
        let is_earlier = !folder.manifest.tables.iter().any(|table| table == FINALISTS);
        let has_any = problem.counts.all.iter().any(|count| count.size > 0.0);
        let curvature =
            (problem.fit.targets.is_empty() && !is_earlier && self.unseen == 0 && has_any)
                .then(|| Curvature::new(problem, &places, &residuals))
                .flatten();
        let mut estimates = estimates(problem, &trace.winner, &places, curvature.as_ref());
        let gap = problem.twin_gap(&values, progress);
        let mut answer = Answer::default();
        answer.sentences.push(headline(
            problem,
            &estimates,
            &checked,
            gap.as_ref().is_some_and(|gap| gap.is_far),
        ));
        answer.warnings.extend(is_earlier.then(|| EARLIER.to_owned()));
        answer.warnings.extend((self.unseen > 0).then(|| {
            let unseen = counted(self.unseen as u64, "count");
            format!("`fit.shortcuts` end the run early, so the search left out {unseen}.")
        }));
        answer.warnings.extend(gap.map(|gap| gap.warning));
        answer.doubts.extend(problem.doubt_of_totals(&places, trace.trials));
        answer.doubts.extend(still_falling(problem, &trace));
        if !problem.counts.all.is_empty() {
            answer.doubts.extend(problem.rival(&estimates, &places, trace.trials));
            judge(problem, &estimates, &residuals, curvature.as_ref(), &mut answer);
        }
        answer.doubts.extend(of_failures(&trace));
        for (unknown, &value) in problem.dispersions().iter().zip(&checked.dispersions) {
            estimates.push(Estimate {
                key: unknown.name.clone(),
                estimate: value,
                ..Estimate::default()
            });
        }
        answer.listings = vec![
            of_values(&estimates, trace.trials),
            of_outcomes(problem, &trace.winner, &checked),
        ];
        if !problem.fit.targets.is_empty() {
            // A long summary is cut short, and a missed target must not be what is cut.
            answer.listings.reverse();
        }
        answer.methods = match is_earlier {
            true => vec![EARLIER.to_owned()],
            false => methods(problem, estimates.iter().any(|one| one.low.is_some())),
        };
        answer.figures = figures::all(problem, &residuals, &trace.losses);
        let mut files = vec![estimate::table(&folder.path, &estimates)?];
        if !problem.counts.all.is_empty() {
            files.push(table_of_residuals(folder, problem, &residuals)?);
        }
        estimation::publish(folder, problem.scenario, &answer, files)?;
        Ok(answer)
    }
}

fn methods(problem: &Problem<'_>, has_limits: bool) -> Vec<String> {
    let fit = problem.fit;
    let mut sentences = problem.methods(if problem.scatter == Scatter::Exact {
        Scatter::Poisson
    } else {
        problem.scatter
    });
    let mut aims = Vec::from_iter(
        (!problem.counts.all.is_empty()).then(|| "the deviance of the counts".to_owned()),
    );
    aims.extend(
        (!fit.targets.is_empty()).then(|| {
            format!("a penalty for missing {}", counted(fit.targets.len() as u64, "target"))
        }),
    );
    sentences.push(format!(
        "We minimised {} by differential evolution (Storn & Price 1997), with {} of {}.",
        aims.join(" plus "),
        counted(fit.generations, "generation"),
        counted(fit.population as u64, "trial")
    ));
    sentences.extend(
        (!fit.shortcuts.is_empty())
            .then(|| format!("Trials were made cheaper by `{}`.", fit.shortcuts.join("` and `"))),
    );
    sentences.extend(has_limits.then(|| {
        "Approximate 90% limits are from the model's derivatives at the best values.".to_owned()
    }));
    sentences
}

/// With agents the twin still says which keys are identified, but its limits would not be theirs.
fn estimates(
    problem: &Problem<'_>,
    winner: &Trial,
    places: &[f64],
    curvature: Option<&Curvature>,
) -> Vec<Estimate> {
    let mut estimates = Vec::new();
    for (index, key) in problem.ranges.keys.iter().enumerate() {
        let (place, reach) = (places[index], curvature.map(|all| all.reaches[index]));
        let identified = reach.map(|reach| reach < LOOSE);
        // A key that is known far more closely than that may be near an end, and clear of it.
        let edge = reach.map_or(EDGE, |reach| EDGE.min(reach));
        let end = key.number(place.round());
        let is_on_end = end == winner.values[index] || (place - place.round()).abs() <= edge;
        let moved = |way: f64| -> Vec<f64> {
            let mut moved = places.to_vec();
            moved[index] = (place + way).clamp(0.0, 1.0);
            moved
        };
        // Where a bound or the order holds a key back, the curve is no guide to its limits.
        let is_free =
            |ends: &[Vec<f64>; 2]| !is_on_end && ends.iter().all(|end| problem.ranges.allow(end));
        let reach = reach.filter(|&reach| reach < LOOSE && problem.side == Side::Twin);
        let limits = reach.map(|reach| [-reach, reach].map(moved)).filter(is_free).map(|ends| {
            let [one, other] = ends.map(|end| key.number(end[index]));
            [one.min(other), one.max(other)]
        });
        estimates.push(Estimate {
            key: key.name.clone(),
            estimate: winner.values[index],
            low: limits.map(|limits| limits[0]),
            high: limits.map(|limits| limits[1]),
            identified,
            bound: (is_on_end && !problem.counts.all.is_empty()).then_some(end),
            ..Estimate::default()
        });
    }
    estimates
}

fn headline(problem: &Problem<'_>, keys: &[Estimate], checked: &Score, is_far: bool) -> String {
    let targets = &problem.fit.targets;
    let met =
        targets.iter().zip(&checked.outcomes).filter(|(one, outcome)| one.miss(**outcome) == 0.0);
    let of_targets = format!("{} of {}", met.count(), counted(targets.len() as u64, "target"));
    let by = estimation::by_whom(problem.side, is_far);
    match (problem.counts.all.is_empty(), targets.is_empty()) {
        (true, _) => {
            format!("{by} the best values meet {of_targets} on fresh runs. Others may do as well.")
        }
        (_, true) => format!("{by} {}.", estimate::headline(keys)),
        _ => format!("{by} {}. They meet {of_targets} on fresh runs.", estimate::headline(keys)),
    }
}

/// Adds what the counts say against the fit, and what kind of limits it has.
fn judge(
    problem: &Problem<'_>,
    keys: &[Estimate],
    residuals: &Residuals,
    curvature: Option<&Curvature>,
    answer: &mut Answer,
) {
    answer.doubts.extend(residuals.impossible(problem));
    residuals.compare_totals(problem, answer);
    let limits = match curvature.filter(|_| keys.iter().any(|key| key.low.is_some())) {
        None => "This fit has no limits. `coccinella infer` gives them.",
        Some(curvature) if curvature.is_by_group => {
            "The limits allow for the counts of one group hanging together. They are approximate; `coccinella infer` gives the whole posterior."
        }
        Some(_) => {
            answer.doubts.extend(residuals.doubts(problem));
            "The limits are approximate, and take the counts as independent; `coccinella infer` gives the whole posterior."
        }
    };
    answer.sentences.insert(1, limits.to_owned());
    answer.sentences.extend(problem.matched_with_totals());
    answer.doubts.extend(problem.counts.doubts());
    answer.doubts.extend(estimate::doubts(keys, &problem.ranges.keys, SIGN_OF_LOOSE));
    if let Some(curvature) = curvature {
        answer.doubts.extend(TradeOff::doubts(&TradeOff::all(&curvature.covariance), keys));
    }
}

fn of_failures(trace: &Trace) -> Option<String> {
    (trace.failed > 0).then(|| {
        format!(
            "{} of the {} failed or passed a limit, and so could not win.",
            rounded(trace.failed as f64),
            counted(trace.trials, "trial")
        )
    })
}

fn still_falling(problem: &Problem<'_>, trace: &Trace) -> Option<String> {
    // A deviance of 1 is what moving a key by one standard error costs.
    let least = |losses: &[[f64; 3]]| -> f64 {
        losses.iter().map(|row| row[1]).fold(f64::INFINITY, f64::min)
    };
    let gain = least(&trace.losses[..trace.losses.len() * 3 / 4]) - least(&trace.losses);
    (!problem.is_random() && gain * problem.counts.all.len() as f64 > 1.0).then(|| {
        "The loss was still falling in the last quarter of the search. Raise `fit.generations`, and the same command goes on from here.".to_owned()
    })
}

fn of_values(estimates: &[Estimate], trials: u64) -> Listing {
    let has_limits = estimates.iter().any(|one| one.low.is_some());
    let headings = ["key", "value", "90% limits"];
    let title = format!("The best of {}", counted(trials, "trial"));
    let mut listing = Listing::new(title, &headings[..if has_limits { 3 } else { 2 }]);
    for one in estimates {
        let note = (one.identified == Some(false)).then(|| "not identified".to_owned());
        let start = [one.key.clone(), one.show(one.estimate)];
        listing.rows.push(start.into_iter().chain(one.limits().or(note)).collect());
    }
    listing
}

fn of_outcomes(problem: &Problem<'_>, winner: &Trial, checked: &Score) -> Listing {
    let headings = ["", "wanted", "in the search", "checked afresh"];
    let mut listing = Listing::new("How it does".to_owned(), &headings);
    let show = |number: f64| -> String {
        if number.is_nan() { "none".to_owned() } else { rounded(number) }
    };
    for (index, target) in problem.fit.targets.iter().enumerate() {
        let (searched, afresh) = (winner.outcomes[index], checked.outcomes[index]);
        let verdict = if target.miss(afresh) == 0.0 { "met" } else { "MISSED" };
        listing.rows.push(vec![
            target.describe(),
            target.wanted(),
            show(searched),
            show(afresh),
            verdict.to_owned(),
        ]);
    }
    listing.rows.push(vec![
        "loss".to_owned(),
        "low".to_owned(),
        show(winner.loss),
        show(checked.loss),
    ]);
    listing
}

fn table_of_residuals(
    folder: &Folder,
    problem: &Problem<'_>,
    residuals: &Residuals,
) -> Result<Staged> {
    let mut columns = Counts::columns(problem.scenario.first.model.shape().time_unit);
    columns.push(Column::float("fitted", "as the population"));
    columns.push(Column::float("residual", "standard deviations"));
    let spec = TableSpec { name: RESIDUALS, columns };
    let mut rows = Rows::create(&folder.path, &spec)?;
    for (index, count) in problem.counts.all.iter().enumerate() {
        let numbers = [residuals.means[index], residuals.values[index]];
        let numbers = numbers.map(|number| Some(number).filter(|number| number.is_finite()).into());
        rows.push(problem.counts.cells(count).into_iter().chain(numbers));
    }
    rows.stage()
}
