//! Every statistic of a user's own map of points.

use super::{
    clusters::Clusters,
    ripley::{Correction, envelope, excess, k_function},
    window::Window,
};
use crate::{
    engine::{clock::tidy, random::Streams},
    ensemble::Progress,
    error::{Error, Result},
    habitat::plant_map::{PlantMap, Point},
    input::points::Places,
    text::{counted, rounded},
};
use serde::Serialize;
use std::f64::consts::PI;

/// Pairs of neighbours in the map itself: some minutes' work.
const MOST_PAIRS: f64 = 1e9;
/// The work of all the random patterns, in pairs, unless the user asks for more: some seconds.
const USUAL_ENVELOPE_WORK: f64 = 4e9;
pub const USUAL_PATTERNS: u32 = 200;

pub struct Request {
    pub window: Window,
    pub radii: Vec<f64>,
    pub link: f64,
    pub patterns: Option<u32>,
    pub seed: u64,
}

#[derive(Serialize)]
pub struct Findings {
    points: usize,
    /// Lines of the points that were left out.
    outside_lines: Vec<usize>,
    repeated: usize,
    area: f64,
    radii: Vec<f64>,
    k: Vec<f64>,
    k_translation: Vec<f64>,
    l_minus_r: Vec<f64>,
    l_minus_r_translation: Vec<f64>,
    envelope_patterns: u32,
    envelope_low: Vec<Option<f64>>,
    envelope_high: Vec<Option<f64>>,
    link: f64,
    cluster_sizes: Vec<usize>,
    cluster_slope: Option<f64>,
}

impl Request {
    /// `progress` hears of each random pattern.
    pub fn analyse(
        &self,
        places: &Places,
        notices: &mut Vec<String>,
        progress: &dyn Progress,
    ) -> Result<Findings> {
        let (window, name) = (&self.window, &places.name);
        let rows = places.points.iter().zip(&places.lines);
        let outside_lines: Vec<usize> =
            rows.filter(|(p, _)| !window.contains(**p)).map(|(_, &line)| line).collect();
        let map = PlantMap::new(
            places.points.iter().copied().filter(|&point| window.contains(point)).collect(),
        )?;
        let (points, repeated) = (map.points().len(), repeats(map.points()));
        if points < 2 {
            return Err(Error::input(format!(
                "{name} has {} in the window",
                counted(points as u64, "point")
            ))
            .mend("a pattern needs two or more; a rectangle is given as X0,X1,Y0,Y1"));
        }
        if !outside_lines.is_empty() {
            let lines: Vec<String> = outside_lines.iter().take(10).map(usize::to_string).collect();
            let (count, more) = (
                counted(outside_lines.len() as u64, "point"),
                if outside_lines.len() > 10 { ", …" } else { "" },
            );
            notices.push(format!(
                "{name}: left out {count} outside the window, on line{} {}{more}",
                if lines.len() > 1 { "s" } else { "" },
                lines.join(", ")
            ));
        }
        if repeated > 0 {
            notices.push(format!(
                "{name}: kept {} at the same place as another",
                counted(repeated as u64, "point")
            ));
        }
        let radii = self.radii(points);
        refuse_too_many_pairs(&map, self.link.max(radii[radii.len() - 1]))?;
        let isotropic = Correction::Isotropic(window);
        let (k, k_translation) = rayon::join(
            || k_function(&map, &radii, isotropic),
            || k_function(&map, &radii, Correction::Translation(window)),
        );
        let (patterns, reach) =
            (self.patterns.unwrap_or(USUAL_PATTERNS), self.envelope_reach(&radii, points, notices));
        let random = |pattern: u32| -> Result<PlantMap> {
            let streams = Streams { seed: self.seed, point: 0, replicate: pattern.into() };
            progress.advance(1.0);
            PlantMap::new(window.scatter(points, &mut streams.named("envelope")))
        };
        let limits = if reach > 0 {
            envelope(patterns, &radii[..reach], isotropic, random)?
        } else {
            Vec::new()
        };
        let [envelope_low, envelope_high] =
            [0, 1].map(|side| (0..radii.len()).map(|r| Some(limits.get(r)?[side])).collect());
        let clusters = Clusters::new(&map, self.link);
        Ok(Findings {
            points,
            outside_lines,
            repeated,
            area: window.area,
            l_minus_r: excess(&k, &radii),
            l_minus_r_translation: excess(&k_translation, &radii),
            radii,
            k,
            k_translation,
            envelope_patterns: patterns,
            envelope_low,
            envelope_high,
            link: self.link,
            cluster_slope: clusters.slope(),
            cluster_sizes: clusters.sizes,
        })
    }

    /// Unless given: round steps up to a quarter of the shorter side, or to 500 neighbours.
    fn radii(&self, points: usize) -> Vec<f64> {
        if !self.radii.is_empty() {
            return self.radii.clone();
        }
        let [width, height] = self.window.size;
        let farthest =
            (width.min(height) / 4.0).min((500.0 * self.window.area / (PI * points as f64)).sqrt());
        let decade = 10f64.powf((farthest / 15.0).log10().floor());
        let step = [5.0, 2.0]
            .into_iter()
            .map(|step| step * decade)
            .find(|step| farthest / step >= 15.0)
            .unwrap_or(decade);
        (1..=tidy(farthest / step) as u32).map(|steps| tidy(f64::from(steps) * step)).collect()
    }

    /// How many of the radii get an envelope.
    fn envelope_reach(&self, radii: &[f64], points: usize, notices: &mut Vec<String>) -> usize {
        if let Some(patterns) = self.patterns {
            return if patterns == 0 { 0 } else { radii.len() };
        }
        let window = &self.window;
        let sample = window.scatter(200, &mut Streams::shared(0).named("work"));
        // By profile: an edge in reach makes a pair cost three more, and a point costs a hundred.
        let work = |radius: f64| -> f64 {
            let neighbours = points as f64 * (PI * radius * radius / window.area).min(1.0);
            let near = sample.iter().map(|&point| window.edges_near(point, radius).count());
            let edges = near.sum::<usize>() as f64 / sample.len() as f64;
            let each = neighbours * (1.0 + 3.0 * edges) + 100.0 + 2.0 * window.corners() as f64;
            f64::from(USUAL_PATTERNS) * points as f64 * each
        };
        let reach = radii.partition_point(|&radius| work(radius) <= USUAL_ENVELOPE_WORK);
        if let Some(&first) = radii.get(reach) {
            notices.push(format!(
                "left out the envelope from {} m on, as it would be slow; --envelopes {USUAL_PATTERNS} asks for all of it",
                rounded(first)
            ));
        }
        reach
    }
}

fn repeats(points: &[Point]) -> usize {
    let mut sorted: Vec<[u64; 2]> = points.iter().map(|point| point.map(f64::to_bits)).collect();
    sorted.sort_unstable();
    sorted.windows(2).filter(|pair| pair[0] == pair[1]).count()
}

fn refuse_too_many_pairs(map: &PlantMap, radius: f64) -> Result<()> {
    let stride = map.points().len().div_ceil(20);
    let sampled: usize =
        map.points().iter().step_by(stride).map(|&point| map.around(point, radius).len()).sum();
    if (sampled * stride) as f64 > MOST_PAIRS {
        return Err(Error::input(format!(
            "over {MOST_PAIRS:e} pairs of points are within {} m",
            rounded(radius)
        ))
        .mend("give smaller --radii and --link, or a smaller window"));
    }
    Ok(())
}
