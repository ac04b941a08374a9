//! Each population through time, under each treatment.

use super::COLOURS;
use crate::{
    analysis::{moments::Moments, sketch::Sketch},
    error::Result,
    output::folder::Folder,
    report::chart::{Chart, Figure, Pen},
    scenario::Scenario,
};

/// For each population, its mean over a point's runs at some of the samples.
fn means(
    folder: &Folder,
    table: &str,
    scenario: &Scenario,
    point: u64,
) -> Result<Vec<Vec<[f64; 2]>>> {
    let (populations, mut times) = (&scenario.first.model.shape().populations, Sketch::default());
    scenario.first.settings.clock().times().for_each(|time| times.push(time));
    let columns: Vec<&str> =
        ["point", "time"].into_iter().chain(populations.iter().map(|one| one.name)).collect();
    let (times, mut rows) = (times.finish(), folder.cursor(table, &columns));
    let mut sizes = vec![vec![Moments::default(); times.len()]; populations.len()];
    while let Some(row) = rows.next_of(point as f64)? {
        if let Ok(sample) = times.binary_search_by(|time| time.total_cmp(&row[1])) {
            sizes.iter_mut().zip(&row[2..]).for_each(|(sizes, &size)| sizes[sample].add(size));
        }
    }
    let line = |sizes: &Vec<Moments>| -> Vec<[f64; 2]> {
        times.iter().zip(sizes).filter_map(|(&time, size)| Some([time, size.mean()?])).collect()
    };
    Ok(sizes.iter().map(line).collect())
}

pub fn figure(folder: &Folder, scenario: &Scenario) -> Result<Figure> {
    let (shape, mut pairs) = (scenario.first.model.shape(), Vec::new());
    for population in &shape.populations {
        let (name, up) =
            (population.name.replace('_', " "), population.axis(scenario.first.settings.run.scale));
        let across = format!("time ({})", shape.time_unit);
        pairs.push(
            ["mean of runs", "twin"]
                .map(|side| Chart::new(&format!("{name}: {side}"), &across, &up)),
        );
    }
    for (series, (treatment, colour)) in scenario.treatments.iter().zip(COLOURS).enumerate() {
        for (side, table, pen) in
            [(0, "totals", Pen::Marked(series)), (1, "twin_totals", Pen::MarkedDashes(series))]
        {
            for (pair, line) in pairs.iter_mut().zip(means(folder, table, scenario, series as u64)?)
            {
                pair[side].add(treatment.name, pen, colour, line);
            }
        }
    }
    let charts = pairs.into_iter().flat_map(|pair| {
        let points: Vec<[f64; 2]> = pair
            .iter()
            .flat_map(|chart| &chart.layers)
            .flat_map(|layer| layer.points.clone())
            .collect();
        let changes = points.iter().any(|point| point[1] != points[0][1]);
        pair.map(|chart| Chart { covers: points.clone(), ..chart }.starting_at_zero())
            .into_iter()
            .filter(move |chart| changes && !chart.layers.is_empty())
    });
    let mut caption =
        "Totals over all sites. The two charts of a population have the same axes.".to_owned();
    caption.extend(
        folder
            .failures
            .describe()
            .map(|_| " Where runs failed, a mean is of the rest, which are no fair sample."),
    );
    caption.extend(
        (!scenario.sweep.axes.is_empty()).then_some(" Each swept key has its first value."),
    );
    caption.extend(
        (scenario.treatments.len() > COLOURS.len())
            .then(|| format!(" Only the first {} treatments are drawn.", COLOURS.len())),
    );
    Ok(Figure::new("Each treatment through time", &caption, charts.collect()))
}
