//! The nests at the start.

use super::keys::Nests;
use crate::{
    engine::random::{Draw, Stream},
    error::Result,
    habitat::{lattice::Torus, plant_map::bounds},
    input::points::Places,
    scenario::family::Context,
    text::{counted, rounded},
};

pub enum FirstNests {
    Chance(f64),
    /// By site.
    Census(Vec<bool>),
}

impl FirstNests {
    pub fn new(keys: &Nests, torus: &Torus, context: &mut Context<'_>) -> Result<Self> {
        let Some(path) = &keys.file else { return Ok(Self::Chance(keys.initial.unwrap_or(0.0))) };
        let Places { table, points } = Places::read(context.file(path)?)?;
        let mut origin = [0.0; 2];
        if points.iter().any(|&point| torus.site_at(point).is_none()) {
            origin = bounds(&points)[0];
            let [x, y] = origin;
            context.notices.push(format!(
                "{}: the census is moved so that ({x}, {y}) is the lattice's origin",
                table.name
            ));
        }
        let (mut nests, mut merged) = (vec![false; torus.sites()], 0);
        for ([x, y], row) in points.into_iter().zip(&table.rows) {
            let site = torus.site_at([x - origin[0], y - origin[1]]).ok_or_else(|| {
                let [width, height] = torus.size().map(rounded);
                table
                    .fault(
                        row,
                        format!("the census does not fit on a lattice of {width} by {height} m"),
                    )
                    .mend("raise `lattice.width`, `lattice.height` or `lattice.spacing`")
            })?;
            merged += u64::from(std::mem::replace(&mut nests[site], true));
        }
        if merged > 0 {
            let merged = counted(merged, "nest");
            context.notices.push(format!(
                "{}: a site holds one nest, so {merged} merged with another",
                table.name
            ));
        }
        Ok(Self::Census(nests))
    }

    pub fn draw(&self, sites: usize, stream: &mut Stream) -> Vec<bool> {
        match self {
            Self::Chance(chance) => (0..sites).map(|_| stream.chance(*chance)).collect(),
            Self::Census(nests) => nests.clone(),
        }
    }
}
