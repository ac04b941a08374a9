//! The field in the report: a map through time, and the signatures.

use super::Field;
use crate::{
    analysis::{
        regression::Regression,
        signatures::{BIN, Signature},
        sketch::Sketch,
    },
    engine::model::Side,
    error::Result,
    habitat::plant_map::{Point, bounds},
    input::points::Labels,
    report::{
        Illustrated,
        chart::{AGENTS, Chart, Figure, OTHER, Pen, TWIN, ramp, thinned},
        results::{Results, Snapshot},
    },
    text::rounded,
};
use std::{collections::BTreeMap, sync::Arc};

/// More plants than this many squared are averaged on a grid.
const GRID: f64 = 18.0;
const MOST_FRAMES: usize = 61;
const MOST_DOTS: usize = 600;
const POPULATIONS: [&str; 2] = ["aphids", "ladybugs"];
const SIDES: [(Side, &str); 2] = [(Side::Agents, "one run"), (Side::Twin, "twin")];

impl Illustrated for Arc<Field> {
    fn approximation(&self) -> Option<&'static str> {
        self.keys
            .ladybugs
            .gut
            .as_ref()
            .map(|_| "it takes each plant's kill rate at the mean satiety.")
    }

    fn labels(&self) -> Option<&Labels> {
        self.planting.labels.as_ref()
    }

    fn figures(&self, results: &Results<'_>) -> Result<Vec<Figure>> {
        let frames = (2_000_000 / self.shape.sites).clamp(2, MOST_FRAMES);
        let [agents, twin] =
            SIDES.map(|(side, _)| results.snapshots(side, &POPULATIONS, 1, frames));
        Ok(vec![self.map(&[agents?, twin?]), self.signature_figure(results)?])
    }
}

impl Field {
    /// The plants that each mark of the map stands for, and where it goes.
    fn marks(&self) -> Vec<(Point, Vec<usize>)> {
        let (points, mut cells) =
            (self.planting.map.points(), BTreeMap::<[usize; 2], Vec<usize>>::new());
        if points.len() as f64 <= GRID * GRID {
            return points.iter().enumerate().map(|(plant, &point)| (point, vec![plant])).collect();
        }
        let (low, side) = (
            bounds(points)[0],
            self.planting.extent().into_iter().fold(1e-9, f64::max) * 1.000001 / GRID,
        );
        for (plant, point) in points.iter().enumerate() {
            cells
                .entry([0, 1].map(|axis| ((point[axis] - low[axis]) / side) as usize))
                .or_default()
                .push(plant);
        }
        cells
            .into_iter()
            .map(|(cell, plants)| {
                ([0, 1].map(|axis| low[axis] + (cell[axis] as f64 + 0.5) * side), plants)
            })
            .collect()
    }

    fn map(&self, sides: &[Vec<Snapshot>; 2]) -> Figure {
        let marks = self.marks();
        let mean = |sizes: &[f64], plants: &[usize]| -> f64 {
            plants.iter().map(|&p| sizes[p]).sum::<f64>() / plants.len() as f64
        };
        let [most_aphids, most_ladybugs] = [0, 1].map(|population| {
            let all = sides.iter().flatten().flat_map(|(_, sizes)| {
                marks.iter().map(move |(_, plants)| mean(&sizes[population], plants))
            });
            all.fold(1.0, f64::max)
        });
        let decades = most_aphids.log10().ceil().max(1.0);
        let colour = |aphids: f64| -> [u8; 3] { ramp((aphids + 1.0).log10() / decades) };
        let widest = if marks.len() > 100 { 5.0 } else { 10.0 };
        let dot = |ladybugs: f64| -> Pen {
            Pen::Dots((3.0 + widest * (ladybugs / most_ladybugs).sqrt()).round() as u32)
        };
        let chart = |title: &str, sizes: &[Vec<f64>]| -> Chart {
            let mut chart = Chart { is_map: true, ..Chart::new(title, "x (m)", "y (m)") };
            for (place, plants) in &marks {
                chart.add(
                    "",
                    dot(mean(&sizes[1], plants)),
                    colour(mean(&sizes[0], plants)),
                    [*place],
                );
            }
            chart.add_key("0 aphids", Pen::Dots(5), colour(0.0));
            for aphids in thinned(
                &(1..=decades as i32).map(|decade| 10f64.powi(decade)).collect::<Vec<f64>>(),
                4,
            ) {
                chart.add_key(&rounded(aphids), Pen::Dots(5), colour(aphids));
            }
            chart.add(
                "nest",
                Pen::Rings(5),
                [0; 3],
                self.territories.nests.iter().take(100).map(|nest| nest.place),
            );
            chart
        };
        let frames = sides[0].iter().enumerate().map(|(frame, (time, _))| {
            let charts = sides.iter().zip(SIDES).filter_map(|(side, (_, name))| {
                Some(chart(&format!("{name}, day {time}"), &side.get(frame)?.1))
            });
            (format!("day {time}"), charts.collect())
        });
        let each = if marks.len() < self.shape.sites {
            "the mean of the plants in a square"
        } else {
            "a plant"
        };
        let caption = format!(
            "Each dot is {each}. Its colour shows the aphids, and its size the ladybugs, from none to {}.",
            rounded(most_ladybugs)
        );
        Figure::animated("The field through time", &caption, frames.collect())
    }

    fn signature_figure(&self, results: &Results<'_>) -> Result<Figure> {
        let mut histogram =
            Chart::new("Colony sizes at the end", "log10(aphids + 1)", "share of plants");
        let mut growth =
            Chart::new("Density dependence", "log10(aphids)", "growth (per aphid per day)");
        let mut pressure = Chart::new("Undermatching", "log10(aphids)", "log10(ladybugs / aphids)");
        let mut skew = Chart::new("Skewness among plants", "time (days)", "skewness (no unit)");
        let mut caption =
            "Fits are to the second half of the run; the curves are cubics and straight lines."
                .to_owned();
        for ((side, name), (colour, pen)) in
            SIDES.into_iter().zip([(AGENTS, Pen::Bold), (TWIN, Pen::Dashed)])
        {
            let (mut signatures, mut sizes) = (self.signatures(side), [Vec::new(), Vec::new()]);
            let (mut points, mut skews, mut seen) = (Vec::new(), Sketch::default(), 0usize);
            let stride =
                (self.shape.sites * self.duration as usize / 2).div_ceil(MOST_DOTS).max(1) | 1;
            results.visit(side, "sites", &["time", "aphids", "ladybugs"], 1, |_, row| {
                sizes.iter_mut().zip(&row[1..]).for_each(|(sizes, &size)| sizes.push(size));
                if sizes[0].len() == self.shape.sites {
                    let found = signatures.see(row[0], [&sizes[0], &sizes[1]], |point| {
                        points.extend(seen.is_multiple_of(stride).then_some(point));
                        seen += 1;
                    });
                    skews.push((row[0], found));
                    sizes.iter_mut().for_each(Vec::clear);
                }
            })?;
            let skews = skews.finish();
            if skews.is_empty() {
                continue;
            }
            let bars = signatures
                .histogram()
                .into_iter()
                .flat_map(|[x, y]| [[x, 0.0], [x, y], [x + BIN, y], [x + BIN, 0.0]]);
            histogram.add(
                name,
                if side == Side::Agents { Pen::Area(0.5) } else { Pen::Bold },
                colour,
                bars,
            );
            let marker = if side == Side::Agents { Pen::Dots(2) } else { Pen::Rings(1) };
            growth.add(
                "",
                marker,
                colour.map(|band| 255 - (255 - band) / 2),
                thinned(&points, MOST_DOTS),
            );
            growth.add(name, pen, colour, signatures.cubic());
            let plants: Vec<[f64; 2]> = signatures.pressures().collect();
            let line = plants.iter().copied().collect::<Regression>().fit(1);
            pressure.add("", marker, colour, thinned(&plants, MOST_DOTS));
            pressure.add(
                name,
                pen,
                colour,
                bounds(&plants).into_iter().filter_map(|[x, _]| Some([x, line.as_ref()?.at(x)])),
            );
            for (population, colour) in [(0, colour), (1, OTHER)] {
                let points =
                    skews.iter().filter_map(|(time, found)| Some([*time, found[population].2?]));
                skew.add(&format!("{}, {name}", POPULATIONS[population]), pen, colour, points);
            }
            caption += &describe(name, &signatures.finish(self.null_dips()));
        }
        let mut figure = Figure::new(
            "Signatures of diffusive instability",
            &caption,
            vec![histogram, growth, pressure, skew],
        );
        figure.frames.retain(|(_, charts)| !charts[0].layers.is_empty());
        Ok(figure)
    }
}

fn describe(name: &str, signatures: &[Signature]) -> String {
    let [dip, attractors, repellors, slope, r_squared] =
        ["dip_p", "attractor", "repellor", "undermatching_slope", "undermatching_r2"].map(
            |wanted| {
                let values: Vec<String> = signatures
                    .iter()
                    .filter(|s| s.0 == wanted)
                    .filter_map(|s| s.2.map(rounded))
                    .collect();
                if values.is_empty() { "none".to_owned() } else { values.join(" and ") }
            },
        );
    format!(
        " For the {}: dip test of a single mode, p = {dip}; attractors, {attractors}; repellor, {repellors}; undermatching slope {slope}, with R² {r_squared}.",
        name.trim_start_matches("one ")
    )
}
