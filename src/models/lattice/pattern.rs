//! The pattern of nests on the torus, as often as sites are recorded.

use super::{Coffee, NESTS};
use crate::{
    analysis::pattern::{
        clusters::Clusters,
        ripley::{Correction, envelope, excess, k_function},
    },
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

impl NestPattern {
    /// From as many nests at random sites, for the lattice's own distances are not those of a plane.
    fn envelope(&self, nests: usize, area: f64) -> Result<Vec<[f64; 2]>> {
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
        let (nests, area) = (map.points().len(), torus.size().iter().product());
        let k = if nests >= 2 {
            k_function(&map, &keys.radii, Correction::None(area))
        } else {
            Vec::new()
        };
        let limits =
            if time == self.coffee.duration { self.envelope(nests, area)? } else { Vec::new() };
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
