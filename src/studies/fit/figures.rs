//! The figures of a fit.

use crate::{
    habitat::plant_map::bounds,
    report::chart::{BLACK, Chart, Figure, GREY, Pen, thinned},
    studies::estimation::{
        Problem,
        figures::{MOST_DOTS, height},
        residuals::Residuals,
    },
};

/// `losses` has each generation, with its lowest loss and its median.
pub fn all(problem: &Problem<'_>, residuals: &Residuals, losses: &[[f64; 3]]) -> Vec<Figure> {
    let mut figures = Vec::new();
    if !problem.counts.all.is_empty() {
        figures.extend([of_counts(problem, residuals), of_residuals(problem, residuals)]);
    }
    let mut chart = Chart::new("trials", "generation", "log10 (1 + loss)");
    chart.add("median", Pen::Thin, GREY, losses.iter().map(|row| [row[0], height(row[2])]));
    chart.add("lowest", Pen::Bold, BLACK, losses.iter().map(|row| [row[0], height(row[1])]));
    let caption = "The loss of each generation's trials. If it is still falling at the right, raise `fit.generations`.";
    figures.push(Figure::new("The search", caption, vec![chart]));
    figures
}

fn of_counts(problem: &Problem<'_>, residuals: &Residuals) -> Figure {
    let all = &problem.counts.all;
    let charts = problem.charts_of_counts(|chart, visits| {
        let mean = |of: &dyn Fn(usize) -> f64| -> Vec<[f64; 2]> {
            let point = |visit: &&[usize]| -> [f64; 2] {
                let sum: f64 = visit.iter().map(|&index| of(index)).sum();
                [all[visit[0]].time, height(sum / visit.len() as f64)]
            };
            visits.iter().map(point).collect()
        };
        chart.add("model", Pen::Bold, problem.colour(), mean(&|index| residuals.means[index]));
        if visits.iter().any(|visit| visit.len() > 1) {
            chart.add(
                "mean count",
                Pen::Rings(5),
                GREY,
                thinned(&mean(&|index| all[index].size), 100),
            );
        }
    });
    let caption = "The line joins the model's means at the times counted, averaged over the sites counted. It should follow the mean count, which lies above most counts where they are scattered.";
    Figure::new("Counts and the fitted model", caption, charts)
}

fn of_residuals(problem: &Problem<'_>, residuals: &Residuals) -> Figure {
    const UP: &str = "residual (standard deviations)";
    let (counts, mut charts) = (&problem.counts, Vec::new());
    for indices in counts.split_by(|count| count.population) {
        let (name, indices) =
            (counts.names[counts.all[indices[0]].population], thinned(&indices, MOST_DOTS));
        let mut add = |axis: &str, across: &dyn Fn(usize) -> f64| {
            let dots: Vec<[f64; 2]> =
                indices.iter().map(|&i| [across(i), residuals.values[i]]).collect();
            let [low, high] = bounds(&dots);
            let mut chart = Chart::new(name, axis, UP);
            chart.add("", Pen::Thin, GREY, [[low[0], 0.0], [high[0], 0.0]]);
            chart.add("", Pen::Dots(2), problem.colour(), dots);
            charts.push(chart);
        };
        add(&problem.time_axis(), &|index| counts.all[index].time);
        add("log10 (1 + the model's mean)", &|index| height(residuals.means[index]));
    }
    let caption = "Each count less the model's mean, divided by the standard deviation that the observation model gives it. A sound fit leaves no trend about 0. Small counts lie in curved rows, and reach further above than below.";
    Figure::new("Residuals", caption, charts)
}
