//! The figures of an explanation.

use super::{
    Case,
    evidence::{Evidence, Measured},
    noise::{Approximated, leading},
    trust::Distance,
};
use crate::{
    analysis::digest::MARGIN,
    report::chart::{
        AGENTS, BLACK, Chart, Colour, Figure, GREY, ORANGE, OTHER, Pen, RIVAL, SKY, TWIN, thinned,
    },
};

const COLOURS: [Colour; 6] = [OTHER, RIVAL, ORANGE, SKY, BLACK, GREY];
const MOST_MARKS: usize = 31;
const MOST_SOURCES: usize = 4;
/// Past this ratio of their peaks, two lines are shown by their logarithms.
const FAR_APART: f64 = 20.0;

pub fn all(evidence: &Evidence<'_>) -> Vec<Figure> {
    let mut figures = Vec::new();
    figures.extend(mixed(
        evidence,
        |case| matches!(case, Case::AloneWhole(_)),
        "One population alone as individuals",
        "Each set of marks is the mean of runs in which the population named is made of individuals, and the others follow their equations. Marks on the agents' line mean that it is enough to make the gap.",
    ));
    figures.extend(mixed(
        evidence,
        |case| matches!(case, Case::AloneContinuous(_)),
        "One population alone continuous",
        "Each set of marks is the mean of runs in which the population named follows its equations, and the others are individuals. Marks on the twin's line mean that the gap needs it.",
    ));
    if evidence.ladder().len() > 1 {
        figures.extend(evidence.caveat.as_ref().map(|_| own_error(evidence)));
        figures.push(scales(evidence));
    }
    if let Some(Ok(approximated)) = &evidence.noise {
        figures.extend([spread(evidence, approximated), sources(evidence, approximated)]);
    }
    figures
}

fn over_time(evidence: &Evidence<'_>, population: usize, up: &str) -> Chart {
    Chart::new(&evidence.name(population), &format!("time ({})", evidence.shape().time_unit), up)
}

fn means(evidence: &Evidence<'_>, measured: &Measured<'_>, population: usize) -> Vec<[f64; 2]> {
    let samples = evidence.times.iter().zip(&measured.tallies[population].samples);
    samples.map(|(&time, sample)| [time, sample.mean()]).collect()
}

fn agents_and_twin(evidence: &Evidence<'_>, population: usize) -> Chart {
    let (agents, mut chart) =
        (evidence.agents(), over_time(evidence, population, "mean total, in the twin's units"));
    chart.add("agents", Pen::Bold, AGENTS, means(evidence, agents, population));
    let samples = evidence.times.iter().zip(&agents.tallies[population].samples);
    chart.add("twin", Pen::Dashed, TWIN, samples.map(|(&time, sample)| [time, sample.twin()]));
    chart.starting_at_zero()
}

/// The cases that are `wanted`, if there are any.
fn mixed(
    evidence: &Evidence<'_>,
    wanted: fn(Case) -> bool,
    title: &str,
    caption: &str,
) -> Option<Figure> {
    let cases: Vec<&Measured<'_>> =
        evidence.measured.iter().filter(|measured| wanted(measured.case)).collect();
    let chart = |population: usize| -> Chart {
        let mut chart = agents_and_twin(evidence, population);
        for (index, measured) in cases.iter().enumerate() {
            let marks = thinned(&means(evidence, measured, population), MOST_MARKS);
            chart.add(
                &measured.case.name().replace(['_', '-'], " "),
                Pen::Shapes(index),
                COLOURS[index % COLOURS.len()],
                marks,
            );
        }
        chart
    };
    (!cases.is_empty())
        .then(|| Figure::of_changes(title, caption, evidence.present().map(chart).collect(), 0.0))
}

fn own_error(evidence: &Evidence<'_>) -> Figure {
    let top = &evidence.measured[evidence.measured.len() - 1];
    let chart = |population: usize| -> Chart {
        let (mut chart, scale) =
            (agents_and_twin(evidence, population), top.case.scale(evidence.scenario));
        let marks = thinned(&means(evidence, top, population), MOST_MARKS);
        chart.add(&format!("agents at scale {scale}"), Pen::Rings(4), BLACK, marks);
        chart
    };
    let caption = "At a large scale whole individuals matter little. From the twin to the marks is then the twin's own error, and from the marks to the agents is the rest of the gap.";
    Figure::of_changes(
        "The twin's own error",
        caption,
        evidence.present().map(chart).collect(),
        0.0,
    )
}

fn scales(evidence: &Evidence<'_>) -> Figure {
    let chart = |population: usize| -> Chart {
        let rungs: Vec<(f64, Distance)> = (evidence.ladder().into_iter())
            .filter_map(|rung| {
                Some((
                    rung.case.scale(evidence.scenario).log10(),
                    Distance::new(evidence, rung, population)?,
                ))
            })
            .collect();
        let line = |value: fn(&Distance) -> f64| -> Vec<[f64; 2]> {
            rungs.iter().map(|(scale, distance)| [*scale, 100.0 * value(distance)]).collect()
        };
        let mut chart = Chart::new(
            &evidence.name(population),
            "log10 of the scale",
            "widest gap (% of the twin's peak)",
        );
        chart.add("a single run", Pen::Thin, GREY, line(|distance| distance.single_run));
        chart.add("mean of runs", Pen::Bold, AGENTS, line(|distance| distance.widest));
        chart.add("", Pen::Dots(4), AGENTS, line(|distance| distance.widest));
        chart.add("margin", Pen::Dashed, TWIN, line(|_| MARGIN));
        chart.starting_at_zero()
    };
    let caption = "The scale is 1 at 0 on the axis, 10 at 1, and 100 at 2. The mean's gap includes its sampling error, which is in the table of scales.";
    Figure::of_changes(
        "The gap at larger scales",
        caption,
        evidence.present().map(chart).collect(),
        0.0,
    )
}

fn spread(evidence: &Evidence<'_>, Approximated { noise, fails }: &Approximated) -> Figure {
    let chart = |population: usize| -> Chart {
        let ours: Vec<f64> = noise.budgets[population].iter().map(|budget| budget.sd()).collect();
        let samples = evidence.agents().tallies[population].samples.iter();
        let theirs: Vec<f64> =
            samples.map(|sample| sample.size.moments.sd().unwrap_or(f64::NAN)).collect();
        let [our_peak, their_peak] =
            [&ours, &theirs].map(|sds| sds.iter().copied().fold(0.0, f64::max));
        let is_log = their_peak > 0.0 && our_peak > FAR_APART * their_peak;
        let line = |sds: &[f64]| -> Vec<[f64; 2]> {
            evidence
                .times
                .iter()
                .zip(sds)
                .map(|(&time, &sd)| [time, if is_log { sd.log10() } else { sd }])
                .collect()
        };
        let mut chart = over_time(
            evidence,
            population,
            if is_log { "log10 of the s.d. among runs" } else { "s.d. among runs" },
        );
        chart.add("runs", Pen::Bold, AGENTS, line(&theirs));
        chart.add("approximation", Pen::Dashed, TWIN, line(&ours));
        let failing = line(&ours)
            .into_iter()
            .zip(&fails[population])
            .filter(|(_, fails)| **fails == Some(true));
        chart.add(
            "where it fails",
            Pen::Rings(4),
            BLACK,
            thinned(&failing.map(|(mark, _)| mark).collect::<Vec<_>>(), MOST_MARKS),
        );
        chart
    };
    let caption = "The linear noise approximation at the scenario's scale, beside the runs. It fails where they differ by more than both 25% and sampling error.";
    let populations =
        evidence.present().filter(|&population| !noise.budgets[population].is_empty());
    Figure::new("How much runs differ", caption, populations.map(chart).collect())
}

fn sources(evidence: &Evidence<'_>, Approximated { noise, .. }: &Approximated) -> Figure {
    // A source keeps its line from chart to chart.
    let mut drawn: Vec<usize> = Vec::new();
    let chart = |population: usize| -> Option<Chart> {
        let budgets = evidence.times.iter().zip(&noise.budgets[population]);
        let shares: Vec<(f64, Vec<f64>)> =
            budgets.filter_map(|(&time, budget)| Some((time, budget.shares()?))).collect();
        let highest = |source: usize| -> f64 {
            shares.iter().map(|(_, all)| all[source]).fold(0.0, f64::max)
        };
        let highest: Vec<f64> = (0..noise.sources.len()).map(highest).collect();
        let mut chart = over_time(evidence, population, "share of the variance (%)");
        let shown = leading(&highest, (f64::MAX, MOST_SOURCES))
            .into_iter()
            .filter(|&source| highest[source] >= 0.01);
        for source in shown {
            drawn.extend((!drawn.contains(&source)).then_some(source));
            let index = drawn.iter().take_while(|&&other| other != source).count();
            let line = shares.iter().map(|(time, all)| [*time, 100.0 * all[source]]);
            chart.add(
                noise.sources[source],
                Pen::Marked(index),
                COLOURS[index % (COLOURS.len() - 1)],
                line,
            );
        }
        chart.covers.extend([[0.0, 0.0], [0.0, 100.0]]);
        (!shares.is_empty()).then_some(chart)
    };
    let caption = "The kinds of event, up to four, that give most of each total's variance at large scale. A share counts all such events up to that time, and what has come of them since.";
    Figure::new(
        "Where the noise comes from",
        caption,
        evidence.present().filter_map(chart).collect(),
    )
}
