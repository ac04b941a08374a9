//! The lattice in the report: the nests, their clusters, and Ripley's L.

use super::{Coffee, FirstNests};
use crate::{
    engine::model::Side,
    error::Result,
    report::{
        Illustrated,
        chart::{AGENTS, Chart, Colour, Figure, GREY, OTHER, Pen, TWIN, thinned},
        results::Results,
    },
};
use std::sync::Arc;

const MOST_FRAMES: usize = 11;
const MOST_NESTS: usize = 2500;
const RUNS: usize = 8;
const SIDES: [(Side, &str, [u8; 3]); 2] =
    [(Side::Agents, "agents", AGENTS), (Side::Twin, "twin", TWIN)];

/// The first few runs of one side at one time, and how they are drawn.
#[derive(Clone, Copy)]
struct Series {
    name: &'static str,
    colour: Colour,
    line: Pen,
    marker: Pen,
    side: Side,
    time: f64,
    runs: usize,
}

impl Series {
    /// Each run's rows of a table.
    fn rows<const N: usize>(
        &self,
        results: &Results<'_>,
        table: &str,
        columns: [&str; N],
    ) -> Result<Vec<Vec<[f64; N]>>> {
        let mut rows = vec![Vec::new(); self.runs];
        results.visit(
            self.side,
            table,
            &[&["time"][..], &columns].concat(),
            self.runs,
            |run, row| {
                rows[run].extend(
                    (row[0] == self.time).then(|| std::array::from_fn(|column| row[column + 1])),
                );
            },
        )?;
        Ok(rows)
    }
}

impl Illustrated for Arc<Coffee> {
    fn sites_are_plants(&self) -> bool {
        false
    }

    fn figures(&self, results: &Results<'_>) -> Result<Vec<Figure>> {
        Ok(vec![self.nest_map(results)?, self.pattern_figure(results)?])
    }
}

impl Coffee {
    fn nest_map(&self, results: &Results<'_>) -> Result<Figure> {
        let [agents, twin] =
            SIDES.map(|(side, ..)| results.snapshots(side, &["nests"], 1, MOST_FRAMES));
        let sides = [agents?, twin?];
        let frames = sides[0].iter().enumerate().map(|(frame, (time, _))| {
            let charts = sides.iter().zip(SIDES).filter_map(|(snapshots, (_, name, colour))| {
                let sizes = &snapshots.get(frame)?.1[0];
                let nests: Vec<[f64; 2]> = (0..sizes.len())
                    .filter(|&site| sizes[site] > 0.0)
                    .map(|site| self.torus.centre(site))
                    .collect();
                let some = if nests.len() > MOST_NESTS {
                    format!(", {MOST_NESTS} shown")
                } else {
                    String::new()
                };
                let mut chart = Chart::new(
                    &format!("{name}, step {time}: {} nests{some}", nests.len()),
                    "x (m)",
                    "y (m)",
                );
                (chart.is_map, chart.covers) = (true, vec![[0.0; 2], self.torus.size()]);
                chart.add("", Pen::Dots(2), colour, thinned(&nests, MOST_NESTS));
                Some(chart)
            });
            (format!("step {time}"), charts.collect())
        });
        Ok(Figure::animated(
            "Ant nests",
            "One run of each. Opposite edges are joined.",
            frames.collect(),
        ))
    }

    fn pattern_figure(&self, results: &Results<'_>) -> Result<Figure> {
        let mut sizes = Chart::new(
            "Cluster sizes",
            "log10(nests in a cluster)",
            "log10(clusters at least that large)",
        );
        let mut ripley = Chart::new("Ripley's L", "r (m)", "L(r) − r (m)");
        let end = self.duration;
        let agents = Series {
            name: "agents",
            colour: AGENTS,
            line: Pen::Thin,
            marker: Pen::Dots(3),
            side: Side::Agents,
            time: end,
            runs: RUNS,
        };
        let twin = Series {
            name: "twin",
            colour: TWIN,
            line: Pen::Dashed,
            marker: Pen::Rings(3),
            side: Side::Twin,
            ..agents
        };
        let first = Series { runs: 1, ..agents };
        let envelope =
            first.rows(results, "pattern", ["radius", "envelope_low", "envelope_high"])?;
        ripley.add_band("95% of random patterns", 0.3, GREY, envelope.concat());
        let mut drawn = vec![agents, twin];
        let mut caption = "At the end of the first runs. A power law is a straight line on the left. Nests are clustered at distances where L(r) − r is above the envelope, which is for the first run's number of nests.".to_owned();
        if matches!(self.first_nests, FirstNests::Census(_)) {
            caption += " The census is measured as the runs start from it, on the lattice's sites and over its whole area.";
            drawn.push(Series {
                name: "census",
                colour: OTHER,
                line: Pen::Bold,
                marker: Pen::Rings(5),
                time: 0.0,
                ..first
            });
        }
        for series in drawn {
            let Series { name, colour, line, marker, .. } = series;
            let clusters = series.rows(results, "clusters", ["size", "at_least"])?.concat();
            sizes.add(name, marker, colour, clusters.into_iter().map(|row| row.map(f64::log10)));
            for (run, curve) in
                series.rows(results, "pattern", ["radius", "l_minus_r"])?.into_iter().enumerate()
            {
                ripley.add(if run == 0 { name } else { "" }, line, colour, curve);
            }
        }
        Ok(Figure::new("The pattern of nests", &caption, vec![sizes, ripley]))
    }
}
