//! The pattern of nests on the torus, as often as sites are recorded.

use super::{Coffee, NESTS, keys::Rule};
use crate::{
    analysis::pattern::{
        clusters::Clusters,
        ripley::{Correction, envelope, excess, k_function},
    },
    analysis::regression::{Polynomial, Regression},
    engine::{
        model::{Census, Probe, Side, Tabulate},
        random::Streams,
        table::{Column, TableSpec},
    },
    error::Result,
    habitat::plant_map::PlantMap,
};
use std::{f64::consts::PI, sync::Arc};

/// In one pattern. With more, an envelope would cost more than the run, and is left null.
const MOST_ENVELOPE_PAIRS: f64 = 200_000.0;

pub fn tables(side: Side) -> Vec<TableSpec> {
    let (time, metres) =
        (Column::float("time", "steps"), |name: &str| -> Column { Column::float(name, "m") });
    let pattern = vec![
        time.clone(),
        metres("radius"),
        Column::float("k", "m²"),
        metres("l_minus_r"),
        metres("envelope_low"),
        metres("envelope_high"),
        Column::int("points"),
        Column::int("clusters"),
        Column::float("cluster_slope", "log frequency / log size"),
    ];
    let clusters =
        vec![time, Column::int("size"), Column::int("clusters"), Column::int("at_least")];
    let names = match side {
        Side::Agents => ["pattern", "clusters"],
        Side::Twin => ["twin_pattern", "twin_clusters"],
    };
    names
        .into_iter()
        .zip([pattern, clusters])
        .map(|(name, columns)| TableSpec { name, columns })
        .collect()
}

pub struct NestPattern {
    pub coffee: Arc<Coffee>,
    pub streams: Streams,
}

/// The pattern of one set of nests.
#[derive(Clone, Default)]
pub struct Pattern {
    /// Each radius and its L(r) − r; empty with under two nests.
    pub ripley: Vec<[f64; 2]>,
    /// Each size of cluster that there is, and the clusters at least that large; smallest first.
    pub clusters: Vec<[f64; 2]>,
}

impl Coffee {
    fn area(&self) -> f64 {
        self.torus.size().iter().product()
    }

    /// K at each radius, if there are two nests or more.
    fn k_of(&self, map: &PlantMap) -> Vec<f64> {
        if map.points().len() < 2 {
            return Vec::new();
        }
        k_function(map, &self.keys.pattern.radii, Correction::None(self.area()))
    }

    pub fn pattern_of(&self, has_nest: impl Fn(usize) -> bool) -> Result<Pattern> {
        let keys = &self.keys.pattern;
        let map = self.torus.map_of((0..self.torus.sites()).filter(|&site| has_nest(site)))?;
        let excess = excess(&self.k_of(&map), &keys.radii);
        let sizes = Clusters::new(&map, keys.link).distribution().into_iter().rev();
        Ok(Pattern {
            ripley: keys
                .radii
                .iter()
                .zip(excess)
                .map(|(&radius, excess)| [radius, excess])
                .collect(),
            clusters: sizes.map(|[size, _, at_least]| [size as f64, at_least as f64]).collect(),
        })
    }

    /// Where the nests would end under the rival rule, in the run that has these `streams`.
    pub fn phorid_pattern(&self, streams: &Streams) -> Result<Pattern> {
        let mut stream = streams.named("nests");
        let mut nests = self.first_nests.draw(self.torus.sites(), &mut stream);
        for _ in 0..self.duration as u64 {
            nests = self.next_nests(Rule::Phorid, &nests, |_| 0.0, &mut stream);
        }
        self.pattern_of(|site| nests[site])
    }
}

impl Pattern {
    pub fn clusters_of_at_least(&self, size: f64) -> f64 {
        self.clusters.iter().find(|row| row[0] >= size).map_or(0.0, |row| row[1])
    }

    /// The straight line through log10 of both columns of `clusters`.
    pub fn power_law(&self) -> Option<Polynomial> {
        self.clusters.iter().map(|row| row.map(f64::log10)).collect::<Regression>().fit(1)
    }
}

impl NestPattern {
    /// From as many nests at random sites, for the lattice's own distances are not those of a plane.
    pub fn envelope(&self, nests: usize) -> Result<Vec<[f64; 2]>> {
        let area = self.coffee.area();
        let (keys, torus) = (&self.coffee.keys.pattern, &self.coffee.torus);
        let reach = keys.radii.last().map_or(0.0, |radius| (PI * radius * radius / area).min(1.0));
        if nests < 2 || keys.envelopes == 0 || (nests * nests) as f64 * reach > MOST_ENVELOPE_PAIRS
        {
            return Ok(Vec::new());
        }
        let random = |pattern: u32| -> Result<PlantMap> {
            let mut stream = self.streams.named(&format!("envelope {pattern}"));
            torus.map_of(rand::seq::index::sample(&mut stream, torus.sites(), nests))
        };
        envelope(keys.envelopes, &keys.radii, Correction::None(area), random)
    }
}

impl Probe for NestPattern {
    fn see_in_detail(&mut self, time: f64, census: &Census, rows: Tabulate<'_>) -> Result<()> {
        let (keys, torus) = (&self.coffee.keys.pattern, &self.coffee.torus);
        let map =
            torus.map_of((0..torus.sites()).filter(|&site| census.sites[NESTS][site] > 0.0))?;
        let (nests, k) = (map.points().len(), self.coffee.k_of(&map));
        let limits = if time == self.coffee.duration { self.envelope(nests)? } else { Vec::new() };
        let (excess, clusters) = (excess(&k, &keys.radii), Clusters::new(&map, keys.link));
        for (index, &radius) in keys.radii.iter().enumerate() {
            let [low, high] =
                [0, 1].map(|side| limits.get(index).map(|limits| limits[side]).into());
            let [k, excess] = [&k, &excess].map(|curve| curve.get(index).copied().into());
            let whole = [nests.into(), clusters.sizes.len().into(), clusters.slope().into()];
            rows(0, &[&[time.into(), radius.into(), k, excess, low, high][..], &whole].concat());
        }
        for [size, count, at_least] in clusters.distribution().into_iter().rev() {
            rows(1, &[time.into(), size.into(), count.into(), at_least.into()]);
        }
        Ok(())
    }
}
