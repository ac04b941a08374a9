//! How each measure moves with each key of a sweep.

use super::{
    Answer, COLOURS, Listing, figure,
    treatments::{self, BOUND, KINDS, marks},
    with_limits,
};
use crate::{
    analysis::{
        interval::Intervals,
        study::{
            Part,
            contrasts::Contrasts,
            estimate::Mean,
            trends::{Course, Level},
        },
    },
    report::chart::{AGENTS, Chart, OTHER, Pen, TWIN},
    scenario::{Scenario, sweep::Design},
    text::{capitalised, excerpt, listed, rounded},
};

/// A level's value; or the mean of its values, if it is a stretch of them.
fn label(level: &Level) -> String {
    match (level.values.mean(), &level.value) {
        (Some(mean), _) if level.values.sd().is_some_and(|sd| sd > 0.0) => {
            format!("about {}", rounded(mean))
        }
        (Some(mean), _) => rounded(mean),
        (None, value) => value.iter().map(|value| excerpt(&value.to_string())).collect(),
    }
}

/// How one measure moves with one key, under one treatment.
struct Trend {
    course: Course,
    /// Whether every level has a mean; and whether some level has not even a bound.
    is_whole: bool,
    lacks_levels: bool,
    words: &'static str,
    /// At the levels that show the course: the key's values, the runs' means and the twin's.
    values: String,
    means: String,
    twins: String,
}

impl Trend {
    fn new(
        contrasts: &Contrasts,
        axis: usize,
        measure: usize,
        treatment: usize,
        intervals: &mut Intervals,
    ) -> Self {
        let trends = &contrasts.trends;
        let levels = trends.levels(axis, measure, treatment);
        let course = trends.course(&levels, measure, treatment, intervals);
        let found: Vec<Mean> =
            levels.iter().map(|level| trends.mean(level, measure, treatment, intervals)).collect();
        let lacks_levels = trends.lacks_levels(axis, measure, treatment);
        let is_whole = !lacks_levels && found.iter().all(|mean| mean.bound.is_none());
        let means: Vec<f64> = found.iter().map(|mean| mean.estimate.value).collect();
        let last = levels.len().saturating_sub(1);
        // As measured, the best value may lie between the ends, though the runs cannot be sure of it.
        let mut through_extremes = [vec![0, last], extremes(&means)].concat();
        through_extremes.sort_unstable();
        let turns = extremes(&means)
            .iter()
            .any(|&level| means[level] != means[0] && means[level] != means[last]);
        let (words, mut shown) = match course {
            Course::Rises if turns => ("ends higher", through_extremes),
            Course::Falls if turns => ("ends lower", through_extremes),
            Course::Rises => ("rises", vec![0, last]),
            Course::Falls => ("falls", vec![0, last]),
            Course::Highest(level) => ("rises, then falls", vec![0, level, last]),
            Course::Lowest(level) => ("falls, then rises", vec![0, level, last]),
            Course::Differs => ("differs", extremes(&means)),
            Course::Unclear | Course::Untested if !is_whole => ("not known", vec![0, last]),
            Course::Unclear => ("no clear change", vec![0, last]),
            Course::Untested => ("too few runs to tell", vec![0, last]),
        };
        shown.dedup();
        shown.retain(|&level| level < levels.len());
        let path = |show: &dyn Fn(usize) -> String| -> String {
            let steps: Vec<String> = shown.iter().map(|&level| show(level)).collect();
            if steps.is_empty() { "–".to_owned() } else { steps.join(" → ") }
        };
        let show = |value: f64| -> String { contrasts.measures[measure].show(value) };
        let twin =
            |level: usize| -> Option<f64> { levels[level].tallies[measure][treatment].twin() };
        Self {
            course,
            is_whole,
            lacks_levels,
            words,
            values: path(&|level| label(levels[level])),
            means: path(&|level| found[level].in_short(show)),
            twins: path(&|level| twin(level).map_or("–".to_owned(), show)),
        }
    }

    /// None unless it is beyond sampling error.
    fn clause(&self, key: &str) -> Option<String> {
        let Self { words, values, means, .. } = self;
        match self.course {
            Course::Unclear | Course::Untested => None,
            _ if self.lacks_levels => {
                Some(format!("{words} with `{key}` where it is known (at {values}: {means})"))
            }
            _ => Some(format!("{words} with `{key}` ({means})")),
        }
    }
}

pub fn add(answer: &mut Answer, scenario: &Scenario, contrasts: &Contrasts) {
    let axes = &scenario.sweep.axes;
    let mut intervals = Intervals::default();
    let mut headlines: Vec<String> = Vec::new();
    let mut leader = None;
    let mut is_tested = false;
    let mut is_whole = true;
    let others = if axes.len() > 1 { ", averaged over the other keys" } else { "" };
    for treatment in 0..scenario.treatment_count() as usize {
        let under = scenario
            .treatments
            .get(treatment)
            .map(|one| format!(" under `{}`", one.name))
            .unwrap_or_default();
        let mut listing = Listing::new(
            format!("Means{under}{others}"),
            &["measure", "key", "course", "runs", "twin"],
        );
        for (index, measure) in contrasts.measures.iter().enumerate() {
            let mut clauses = Vec::new();
            for (place, axis) in axes.iter().enumerate() {
                let trend = Trend::new(contrasts, place, index, treatment, &mut intervals);
                is_tested |= trend.course != Course::Untested;
                is_whole &= trend.is_whole;
                clauses.extend(trend.clause(&axis.key));
                listing.rows.push(vec![
                    measure.label(),
                    format!("{} = {}", axis.key, trend.values),
                    trend.words.to_owned(),
                    trend.means,
                    trend.twins,
                ]);
            }
            // The first measure that moves leads, with both its parts if it has nulls.
            let this = (treatment, &measure.name);
            if !clauses.is_empty() && *leader.get_or_insert(this) == this {
                let topic = capitalised(&measure.topic());
                headlines.push(format!("{topic}{under} {}.", listed(&clauses)));
            }
        }
        answer.listings.push(listing);
    }
    let subject = if scenario.first.measures.all.is_empty() {
        "the populations' ends"
    } else {
        "the measures"
    };
    answer.sentences.push(if !headlines.is_empty() {
        headlines.join(" ")
    } else if !is_whole {
        format!("These runs cannot tell whether the swept keys move {subject}, as some means are not known.")
    } else if is_tested {
        format!("No swept key moves {subject} by more than sampling error.")
    } else {
        format!("There are too few runs to show how the swept keys move {subject}.")
    });
    if scenario.treatments.is_empty() {
        answer.methods.extend(treatments::methods(scenario, contrasts));
    }
    if scenario.treatments.len() > 1 || axes.len() > 1 {
        answer.sentences.splice(1..1, single_points(scenario, contrasts));
    }
    // A sweep with neither has figures of its populations' peaks and ends.
    if !scenario.treatments.is_empty() || !scenario.first.measures.all.is_empty() {
        let places = (0..contrasts.measures.len())
            .flat_map(|measure| (0..axes.len()).map(move |axis| (measure, axis)));
        let charts = places
            .flat_map(|(measure, axis)| charts(scenario, contrasts, measure, axis, &mut intervals))
            .collect();
        let mut caption = format!(
            "Means of the runs{others}, with their 95% limits. Dashes and rings are the twin."
        );
        caption.extend(
            (scenario.treatments.len() > COLOURS.len())
                .then(|| format!(" Only the first {} treatments are drawn.", COLOURS.len())),
        );
        answer.figures.push(figure("Measures against each key", &caption, charts));
    }
}

/// An average over a cross of keys may describe none of its points, so this names the two at its ends.
fn single_points(scenario: &Scenario, contrasts: &Contrasts) -> Option<String> {
    let ([lowest, highest], measure) = (contrasts.extremes?, &contrasts.measures[0]);
    let is_sampled =
        scenario.sweep.design != Design::Full || scenario.first.settings.run.replicates < 2;
    if is_sampled || lowest.1.value == highest.1.value {
        return None;
    }
    let [lowest, highest] = [lowest, highest].map(|(point, mean)| {
        format!(
            "{} at {}",
            with_limits(Some(mean), |value| measure.show(value)),
            scenario.describe(point)
        )
    });
    Some(format!(
        "Among single points, {} runs from {lowest}, to {highest}. Others may be as high or as low: the table `contrasts` has each.",
        measure.topic()
    ))
}

/// The places of the lowest mean, and of the highest.
fn extremes(means: &[f64]) -> Vec<usize> {
    let order = |a: &usize, b: &usize| -> std::cmp::Ordering { means[*a].total_cmp(&means[*b]) };
    (0..means.len()).min_by(order).into_iter().chain((0..means.len()).max_by(order)).collect()
}

fn charts(
    scenario: &Scenario,
    contrasts: &Contrasts,
    index: usize,
    place: usize,
    intervals: &mut Intervals,
) -> Vec<Chart> {
    let trends = &contrasts.trends;
    let measure = &contrasts.measures[index];
    let axis = &scenario.sweep.axes[place];
    let across = if axis.is_log() { format!("log10({})", axis.key) } else { axis.key.clone() };
    let up = match measure.part {
        Part::IsANumber => format!("chance that {}", measure.label()),
        _ if measure.is_a_chance => format!("chance of {}", measure.label()),
        _ => format!("mean of {}", measure.label()),
    };
    let mut chart = Chart::new(&measure.label(), &across, &up);
    let mut rows = Vec::new();
    for (treatment, colour) in (0..scenario.treatment_count() as usize).zip(COLOURS) {
        let name = scenario.treatments.get(treatment).map(|one| one.name);
        let mut ours = Vec::new();
        let mut bounds = Vec::new();
        let mut band = Vec::new();
        let mut twins = Vec::new();
        for level in trends.levels(place, index, treatment) {
            let mean = trends.mean(level, index, treatment, intervals);
            let twin = level.tallies[index][treatment].twin();
            let Some(value) = level.values.mean() else {
                let under = name.map(|name| format!(", {name}")).unwrap_or_default();
                rows.push((label(level) + &under, marks(Some(mean), twin)));
                continue;
            };
            let x = if axis.is_log() { value.log10() } else { value };
            // A line breaks at a NaN, and so does not pass through a value that is not known.
            twins.push([x, twin.unwrap_or(f64::NAN)]);
            if mean.bound.is_some() {
                ours.push([x, f64::NAN]);
                bounds.push([x, mean.estimate.value]);
            } else {
                ours.push([x, mean.estimate.value]);
                band.extend(mean.estimate.limits.map(|[low, high]| [x, low, high]));
            }
        }
        let [colour, of_bounds, of_twin] =
            if name.is_some() { [colour; 3] } else { [AGENTS, OTHER, TWIN] };
        chart.add_band(if name.is_some() { "" } else { "95% limits" }, 0.2, colour, band);
        chart.add(name.unwrap_or("runs"), Pen::Marked(treatment), colour, ours);
        let of_a_bound = name.map_or(BOUND.0.to_owned(), |name| format!("{name}: {}", BOUND.0));
        chart.add(&of_a_bound, BOUND.1, of_bounds, bounds);
        match name {
            Some(_) => chart.add("", Pen::MarkedDashes(treatment), of_twin, twins),
            None => chart.add("twin", Pen::Dashed, of_twin, twins),
        }
    }
    if rows.is_empty() {
        return vec![chart];
    }
    Chart::of_rows(&axis.key, &up, &KINDS, &rows)
}
