//! The lattice in the report: the nests, their clusters, and Ripley's L.

use super::{Coffee, FirstNests};
use crate::{
    engine::model::Side,
    error::Result,
    report::{
        Illustrated,
        chart::{AGENTS, Chart, Figure, GREY, OTHER, Pen, TWIN, thinned},
        results::Results,
    },
};
use std::sync::Arc;

const MOST_FRAMES: usize = 11;
const MOST_NESTS: usize = 2500;
const RUNS: usize = 8;
const SIDES: [(Side, &str, [u8; 3]); 2] =
    [(Side::Agents, "agents", AGENTS), (Side::Twin, "twin", TWIN)];

impl Illustrated for Arc<Coffee> {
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
        let at = |(side, time, runs): (Side, f64, usize),
                  table: &str,
                  columns: [&str; 3]|
         -> Result<Vec<Vec<[f64; 3]>>> {
            let mut rows = vec![Vec::new(); runs];
            results.visit(side, table, &[&["time"][..], &columns].concat(), runs, |run, row| {
                rows[run].extend((row[0] == time).then(|| [row[1], row[2], row[3]]));
            })?;
            Ok(rows)
        };
        let ends = |side: Side, runs: usize| -> (Side, f64, usize) { (side, self.duration, runs) };
        let envelope =
            at(ends(Side::Agents, 1), "pattern", ["radius", "envelope_low", "envelope_high"])?
                .concat();
        ripley.add_band("95% of random patterns", 0.3, GREY, envelope);
        let pens = [(Pen::Thin, Pen::Dots(3)), (Pen::Dashed, Pen::Rings(3))];
        let sides = SIDES.map(|(side, name, colour)| (ends(side, RUNS), name, colour));
        let mut drawn: Vec<_> = sides.into_iter().zip(pens).collect();
        let mut caption = "At the end of the first runs. A power law is a straight line on the left. Nests are clustered at distances where L(r) − r is above the envelope, which is for the first run's number of nests.".to_owned();
        if matches!(self.first_nests, FirstNests::Census(_)) {
            caption += " The census is measured as the runs start from it, on the lattice's sites and over its whole area.";
            drawn.push((((Side::Agents, 0.0, 1), "census", OTHER), (Pen::Bold, Pen::Rings(5))));
        }
        for ((which, name, colour), (line, marker)) in drawn {
            let clusters = at(which, "clusters", ["size", "at_least", "clusters"])?.concat();
            sizes.add(
                name,
                marker,
                colour,
                clusters.iter().map(|row| [row[0].log10(), row[1].log10()]),
            );
            for (run, rows) in
                at(which, "pattern", ["radius", "l_minus_r", "k"])?.iter().enumerate()
            {
                let label = if run == 0 { name } else { "" };
                ripley.add(label, line, colour, rows.iter().map(|row| [row[0], row[1]]));
            }
        }
        Ok(Figure::new("The pattern of nests", &caption, vec![sizes, ripley]))
    }
}
