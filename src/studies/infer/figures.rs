//! The figures of an inference.

use super::{Inference, posterior::Posterior, predictive::Predictive};
use crate::{
    report::chart::{AGENTS, BLACK, Chart, Figure, GREY, ORANGE, OTHER, Pen, RIVAL},
    studies::estimation::{estimate::TradeOff, figures::height, ranges::Unknown},
};

const BINS: usize = 30;
const MOST_PAIRS: usize = 6;
const MOST_TRACES: usize = 8;

fn axis(unknown: &Unknown) -> &'static str {
    if unknown.span.log { "log10 of the value" } else { "value" }
}

/// Where a value stands on that axis.
fn along(unknown: &Unknown, value: f64) -> f64 {
    if unknown.span.log { value.log10() } else { value }
}

pub fn all(
    inference: &Inference<'_>,
    [posterior, prior]: [&Posterior; 2],
    predictive: &Predictive,
    pairs: &[TradeOff],
) -> Vec<Figure> {
    let marginals =
        (0..inference.unknowns.len()).map(|index| marginal(inference, index, [posterior, prior]));
    let caption = "How likely each value is, given the counts (the posterior) and before them (the prior). Where the two are alike, the counts say little.";
    let mut figures = vec![
        Figure::new("The posterior", caption, marginals.collect()),
        of_counts(inference, predictive),
    ];
    if !pairs.is_empty() {
        figures.push(of_pairs(inference, posterior, pairs));
    }
    figures.extend(posterior.chains.map(|chains| of_chains(inference, posterior, chains)));
    figures
}

fn marginal(inference: &Inference<'_>, index: usize, [posterior, prior]: [&Posterior; 2]) -> Chart {
    let unknown = &inference.unknowns[index];
    let [low, high] = posterior.quantiles(index, [0.001, 0.999]).map(|value| along(unknown, value));
    // Whole numbers need bins that each hold as many.
    let (low, width) = match unknown.span.whole_numbers().filter(|_| !unknown.span.log) {
        Some(_) => (low - 0.5, ((high - low + 1.0) / BINS as f64).ceil()),
        None => (low, ((high - low) / BINS as f64).max(1e-12 * low.abs()).max(1e-100)),
    };
    let bins = (((high - low) / width).ceil() as usize).clamp(1, BINS);
    let outline = |of: &Posterior, bins: usize, width: f64| -> Vec<[f64; 3]> {
        let mut shares = vec![0.0; bins];
        for (draw, weight) in of.draws.iter().zip(&of.weights) {
            let bin = (along(unknown, draw[index]) - low) / width;
            shares
                .get_mut(bin as usize)
                .filter(|_| bin >= 0.0)
                .into_iter()
                .for_each(|share| *share += weight);
        }
        let edges = |(bin, share): (usize, &f64)| {
            [bin, bin + 1].map(|edge| [low + edge as f64 * width, 0.0, share / width])
        };
        shares.iter().enumerate().flat_map(edges).collect()
    };
    let mut chart = Chart::new(&unknown.name, axis(unknown), "density");
    chart.add_band("posterior", 0.55, inference.problem.colour(), outline(posterior, bins, width));
    let before = if inference.problem.fit.order.is_empty() {
        let [from, to] = unknown.ends().map(|end| along(unknown, end));
        let range =
            to - from + f64::from(unknown.span.whole_numbers().is_some() && !unknown.span.log);
        [low, low + bins as f64 * width].map(|x| [x, 0.0, 1.0 / range]).to_vec()
    } else {
        outline(prior, 5, bins as f64 * width / 5.0)
    };
    chart.add("prior", Pen::Dashed, BLACK, before.iter().map(|point| [point[0], point[2]]));
    chart
}

fn of_counts(inference: &Inference<'_>, predictive: &Predictive) -> Figure {
    let (problem, colour) = (&inference.problem, inference.problem.colour());
    let charts = problem.charts_of_counts(|chart, visits| {
        let mut bands: Vec<(f64, [f64; 5])> = (visits.iter())
            .map(|visit| (problem.counts.all[visit[0]].time, predictive.pooled(visit).map(height)))
            .collect();
        if let [(time, only)] = bands[..] {
            bands = vec![(time - 0.5, only), (time + 0.5, only)];
        }
        for (label, opacity, low, high) in [("90%", 0.18, 0, 4), ("50%", 0.35, 1, 3)] {
            chart.add_band(
                label,
                opacity,
                colour,
                bands.iter().map(|(time, band)| [*time, band[low], band[high]]),
            );
        }
        chart.add("median", Pen::Bold, colour, bands.iter().map(|(time, band)| [*time, band[2]]));
    });
    let caption = "The bands hold 50% and 90% of the counts that the model gives, with values from the posterior, on any of the sites counted. They are joined by straight lines between the times counted.";
    Figure::new("Counts and what the model predicts", caption, charts)
}

fn of_pairs(inference: &Inference<'_>, posterior: &Posterior, pairs: &[TradeOff]) -> Figure {
    let draws = posterior.resampled(600);
    let chart = |pair: &TradeOff| -> Chart {
        let unknowns = pair.keys.map(|index| &inference.unknowns[index]);
        let [across, up] =
            unknowns.map(|one| format!("{}{}", if one.span.log { "log10 " } else { "" }, one.name));
        let mut chart = Chart::new(&format!("correlation {:.2}", pair.correlation), &across, &up);
        let dots = draws
            .iter()
            .map(|draw| [0, 1].map(|side| along(unknowns[side], draw[pair.keys[side]])));
        chart.add("", Pen::Dots(2), inference.problem.colour(), dots);
        chart
    };
    let caption = "Draws from the posterior, for the pairs of keys that hang together most. A thin cloud means that the counts fix a combination of the two.";
    Figure::new("Pairs of keys", caption, pairs.iter().take(MOST_PAIRS).map(chart).collect())
}

fn of_chains(inference: &Inference<'_>, posterior: &Posterior, chains: usize) -> Figure {
    let chart = |(index, unknown): (usize, &Unknown)| -> Chart {
        let (mut chart, draws) =
            (Chart::new(&unknown.name, "draw", axis(unknown)), posterior.column(index));
        let colours = [AGENTS, ORANGE, OTHER, RIVAL, GREY].into_iter().cycle();
        for (chain, colour) in draws.chunks(draws.len() / chains).zip(colours) {
            let path =
                chain.iter().enumerate().map(|(draw, &value)| [draw as f64, along(unknown, value)]);
            chart.add("", Pen::Thin, colour, path);
        }
        chart
    };
    let caption = "Each line is one Markov chain after its warm-up. Chains that have mixed cover the same ground, and cross it many times.";
    Figure::new(
        "The chains",
        caption,
        inference.unknowns.iter().enumerate().take(MOST_TRACES).map(chart).collect(),
    )
}
