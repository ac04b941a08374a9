//! A paragraph on how the results were made, which could go into a paper.

mod actions;
mod biology;
mod engine;

use crate::{
    analysis::digest::MARGIN,
    engine::table::Cell,
    error::Result,
    output::folder::Folder,
    scenario::{Point, Scenario, described::Study, fit::Using, parameters::shown, sweep::Design},
    text::{counted, grouped, listed, percent},
};
use actions::Actions;
pub use engine::in_short;

/// `of_the_study` says what a command other than `run` did besides.
pub fn paragraph(folder: &Folder, scenario: &Scenario, of_the_study: &[String]) -> Result<String> {
    let manifest = &folder.manifest;
    let alone = manifest.only.map(|run| run / scenario.first.settings.run.replicates);
    let point = alone.map_or_else(|| scenario.untreated(), |number| scenario.point(number))?;
    let actions = Actions::new(folder, scenario, &point, alone)?;
    let ends = scenario.ends_of_the_sweep().into_iter().filter(|_| alone.is_none());
    let durations = ends.filter(|end| end.key == "run.duration");
    let durations = durations.map(|end| Cell::from(&end.value).number());
    let duration = durations.fold(point.settings.run.duration, f64::max);
    let study = Study { added: actions.added(), duration };
    let variants = biology::variants(folder, scenario, &actions, &study)?;
    let biology = biology::of_all((scenario.family.biology)(&*point.model, &study), &variants);
    let methods = point.model.methods();
    let mut sentences = [methods.model, biology.sentences].concat();
    sentences.extend(engine::sentences(folder, scenario, &point, &biology.absent));
    let fits_the_twin =
        scenario.first.settings.fit.as_ref().is_some_and(|fit| fit.using == Using::Twin);
    let has_twin = if manifest.is_fit { fits_the_twin } else { manifest.twin_complete };
    if has_twin {
        sentences.push(format!("The deterministic counterpart (the twin) was {}.", methods.twin));
        sentences.extend(biology::other_twins(&variants, methods.twin));
    }
    sentences.extend(actions.sentences());
    if !manifest.is_fit {
        sentences.extend(runs(folder, scenario, &point));
    }
    match alone {
        None => sentences.extend(actions.treatments().into_iter().chain(sweep(scenario))),
        Some(number) if scenario.points() > 1 => {
            sentences.push(format!("It had {}.", scenario.describe(number)))
        }
        Some(_) => {}
    }
    if manifest.command() == "run" && alone.is_none() {
        sentences.extend(statistics(folder, scenario));
    }
    sentences.extend_from_slice(of_the_study);
    sentences.push(format!(
        "All of this was done with coccinella {}, from seed {} (version {} of its random streams).",
        manifest.version, point.settings.run.seed, manifest.stream_version
    ));
    Ok(sentences.join(" "))
}

/// A `sentence` that now follows an `opening` clause.
fn led_by(opening: &str, sentence: &str) -> String {
    let mut letters = sentence.chars();
    let first = letters.next().into_iter().flat_map(char::to_lowercase);
    format!("{opening}, {}", first.chain(letters).collect::<String>())
}

fn sweep(scenario: &Scenario) -> Option<String> {
    let axes: Vec<String> = scenario
        .sweep
        .axes
        .iter()
        .map(|axis| format!("`{}` ({})", axis.key, axis.describe()))
        .collect();
    let design = match scenario.sweep.design {
        Design::Full => format!("over {} in all", counted(scenario.sweep.points(), "combination")),
        Design::Hypercube(points) => {
            format!("in a Latin hypercube of {}", counted(points, "point"))
        }
        Design::Sobol(points) => format!(
            "in a Saltelli design on {} of a scrambled Sobol sequence (Burley 2020)",
            counted(points, "point")
        ),
    };
    (!axes.is_empty()).then(|| {
        format!(
            "We varied {}, {design}; any value of these that is given above is only the first.",
            listed(&axes)
        )
    })
}

fn runs(folder: &Folder, scenario: &Scenario, point: &Point) -> Vec<String> {
    let (run, unit) = (&point.settings.run, scenario.first.model.shape().one_time_unit());
    let how_many = match (folder.manifest.only, scenario.points()) {
        (Some(number), _) => format!("one run (number {number})"),
        (None, 1) => counted(run.replicates, "run"),
        (None, points) => {
            format!("{} for each of {} settings", counted(run.replicates, "run"), grouped(points))
        }
    };
    let [duration, every] = [run.duration, run.sample_every].map(|time| shown(&time.into()));
    let plural = if run.duration == 1.0 { "" } else { "s" };
    let mut sentences = vec![format!(
        "We made {how_many}, lasting {duration} {unit}{plural} and sampled at {every}-{unit} intervals."
    )];
    sentences.extend(folder.failures.describe().map(|failed| {
        format!("Of these, {failed} failed, and no test was made of a setting with a failure.")
    }));
    sentences
}

fn statistics(folder: &Folder, scenario: &Scenario) -> Vec<String> {
    let (settings, mut sentences) = (&scenario.first.settings, Vec::new());
    let measures: Vec<String> = settings
        .measures
        .iter()
        .map(|(name, formula)| format!("`{name}` = `{}`", formula.0))
        .collect();
    sentences.extend(
        (!measures.is_empty())
            .then(|| format!("From each run's samples we took {}.", listed(&measures))),
    );
    if matches!(scenario.sweep.design, Design::Sobol(_)) {
        sentences.push("First-order and total Sobol indices follow Saltelli et al. (2010) and Jansen (1999), with 95% bootstrap limits; the share of demographic stochasticity was measured by repeating one combination of each set, and taken off the totals.".to_owned());
    }
    if settings.run.replicates < 2 {
        return sentences;
    }
    sentences.extend(scenario.is_a_study().then(|| "Means have Student's 95% limits.".to_owned()));
    if !scenario.sweep.axes.is_empty() && !matches!(scenario.sweep.design, Design::Sobol(_)) {
        sentences.push("Each key's trend, and any comparison of treatments, was averaged over the other keys varied.".to_owned());
    }
    if scenario.treatments.len() > 1 {
        let has_chances = scenario.first.measures.all.iter().any(|measure| measure.is_a_condition);
        let chances =
            if has_chances { ", with limits after Bonett & Price (2012) for chances" } else { "" };
        sentences.push(format!("Treatments were compared in pairs of runs{chances}, and called different only after a Bonferroni correction."));
    }
    sentences.push("Chances have the 95% limits of Wilson (1927).".to_owned());
    if folder.manifest.twin_complete
        && (scenario.points() > 1 || folder.failures.describe().is_none())
    {
        let paired = if scenario.first.model.shape().random_twin {
            ", and a paired t test of the second half of the run"
        } else {
            ""
        };
        sentences.push(format!(
            "The mean of the runs was compared with the twin by simultaneous 95% limits over all times and populations (Bonferroni){paired}; the margin of agreement was {} of the twin's peak, and of its mean.",
            percent(MARGIN)
        ));
    }
    sentences
}
