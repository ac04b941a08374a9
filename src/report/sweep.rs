//! Outcomes against each swept key.

use super::chart::{AGENTS, Chart, Figure, Pen, TWIN, thinned};
use crate::{
    analysis::{outcomes::Outcome, side_by_side::Compared},
    engine::table::Cell,
    scenario::Scenario,
};

/// Keeps the page within its size, however many keys, populations and points there are.
const MOST_CHARTS: usize = 180;
const MOST_MARKS: usize = 8000;

pub fn figures(scenario: &Scenario, compared: &Compared, outcomes: &[Vec<Outcome>]) -> Vec<Figure> {
    let (axes, populations) = (&scenario.sweep.axes, &scenario.first.model.shape().populations);
    // The runs that are left at a point with failures are not a fair sample.
    let is_whole = |outcomes: &&Vec<Outcome>| -> bool {
        compared.points.get(&outcomes[0].point).is_some_and(|point| point.failed == 0)
    };
    let drawn = axes.len().min(MOST_CHARTS / (3 * populations.len())).max(1);
    let outcomes = thinned(
        &outcomes.iter().filter(is_whole).collect::<Vec<&Vec<Outcome>>>(),
        (MOST_MARKS / (drawn * populations.len() * 5)).max(2),
    );
    let (ours, theirs) =
        if axes.len() == 1 { (Pen::Bold, Pen::Dashed) } else { (Pen::Dots(2), Pen::Rings(2)) };
    let mut figures = Vec::new();
    if outcomes.is_empty() {
        return figures;
    }
    for (index, axis) in axes.iter().enumerate().take(drawn) {
        let (mut choices, mut points) = (Vec::new(), Vec::new());
        for outcomes in &outcomes {
            let value = scenario.sweep.values(outcomes[0].point).swap_remove(index);
            let x = match Cell::from(&value).number() {
                number if number.is_nan() => {
                    choices.extend((!choices.contains(&value)).then(|| value.clone()));
                    choices.iter().position(|choice| *choice == value).unwrap_or(0) as f64
                }
                number if axis.is_log() => number.log10(),
                number => number,
            };
            points.push((x, outcomes, &compared.points[&outcomes[0].point]));
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let across = if axis.is_log() { format!("log10({})", axis.key) } else { axis.key.clone() };
        let mut charts = Vec::new();
        for (p, name) in
            populations.iter().map(|population| population.name.replace('_', " ")).enumerate()
        {
            let chart = |what: &str| -> Chart {
                Chart::new(&format!("{name}: {what}"), &across, &format!("{name} (count / scale)"))
            };
            let (mut peak, mut end) = (chart("peak"), chart("at the end"));
            if axes.len() == 1 {
                peak.add_band(
                    "90% of runs",
                    0.2,
                    AGENTS,
                    points.iter().map(|(x, o, _)| [*x, o[p].peak[0], o[p].peak[2]]),
                );
            }
            peak.add(
                "median of runs",
                ours,
                AGENTS,
                points.iter().map(|(x, o, _)| [*x, o[p].peak[1]]),
            );
            peak.add(
                "twin",
                theirs,
                TWIN,
                points.iter().filter_map(|(x, _, at)| {
                    Some([*x, at.populations[p].twin_peak.filter(|_| at.twin_failed == 0)?.size])
                }),
            );
            end.add(
                "mean of runs",
                ours,
                AGENTS,
                points.iter().filter_map(|(x, _, at)| {
                    Some([*x, at.populations[p].end.as_ref()?.agents.mean()?])
                }),
            );
            end.add(
                "twin",
                theirs,
                TWIN,
                points.iter().filter_map(|(x, _, at)| {
                    Some([
                        *x,
                        at.populations[p]
                            .end
                            .as_ref()?
                            .twin
                            .mean()
                            .filter(|_| at.twin_failed == 0)?,
                    ])
                }),
            );
            charts.extend([peak, end]);
            let extinct = points.iter().map(|(x, o, _)| [*x, o[p].extinction()[1]]);
            if extinct.clone().any(|[_, share]| 0.0 < share && share < 1.0) {
                let mut chart = Chart::new(&format!("{name}: none left"), &across, "share of runs");
                chart.add("", ours, AGENTS, extinct);
                charts.push(chart.starting_at_zero());
            }
        }
        let mut caption = format!("{} of {} points.", points.len(), scenario.points());
        caption += if compared.failed_points > 0 {
            " Points at which runs failed are left out."
        } else {
            ""
        };
        caption += if axes.len() > 1 { " The other swept keys vary too." } else { "" };
        caption.extend(
            choices
                .iter()
                .take(20)
                .enumerate()
                .map(|(place, choice)| format!(" {place} is {choice}.")),
        );
        if index + 1 == drawn && drawn < axes.len() {
            caption += &format!(
                " The page has no room to draw the other {} keys; the table at its top has them.",
                axes.len() - drawn
            );
        }
        figures.push(Figure::new(&format!("Outcomes against {}", axis.key), &caption, charts));
    }
    figures
}
