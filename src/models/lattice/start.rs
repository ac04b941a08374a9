//! The nests at the start.

use super::keys::Nests;
use crate::{
    engine::random::{Draw, Stream},
    error::{Error, Result},
    habitat::{
        lattice::Torus,
        plant_map::{Point, bounds},
    },
    input::{coordinates::Frame, points::Places},
    scenario::family::Context,
    text::{counted, percent, rounded},
};

pub enum FirstNests {
    Chance(f64),
    /// By site.
    Census(Vec<bool>),
}

impl FirstNests {
    pub fn new(keys: &Nests, torus: &Torus, context: &mut Context<'_>) -> Result<Self> {
        let Some(places) = context.read_map(
            ("nests", keys.file.as_ref(), &keys.map),
            Frame::Own,
            &[],
            Default::default(),
        )?
        else {
            return Ok(Self::Chance(keys.initial.unwrap_or(0.0)));
        };
        let points = &places.points;
        let ([low, high], mut origin) = (bounds(points), [0.0; 2]);
        if points.iter().any(|&point| torus.site_at(point).is_none()) {
            origin = low;
            let [x, y] = origin;
            context.notices.push(format!(
                "{}: the census is moved so that ({x}, {y}) is the lattice's origin",
                places.name
            ));
        }
        let (mut nests, mut merged) = (vec![false; torus.sites()], 0);
        for [x, y] in points {
            let site = torus
                .site_at([x - origin[0], y - origin[1]])
                .ok_or_else(|| too_wide(&places, [low, high], torus))?;
            merged += u64::from(std::mem::replace(&mut nests[site], true));
        }
        if merged > 0 {
            let merged = counted(merged, "nest");
            context.notices.push(format!(
                "{}: a site holds one nest, so {merged} merged with another",
                places.name
            ));
        }
        let [width, height] = torus.size();
        let share = (high[0] - low[0]) * (high[1] - low[1]) / (width * height);
        if share < 0.5 {
            context.notices.push(format!(
                "{}: the census spans {} of the lattice, and its K is for the whole; give the lattice the size of the plot that was searched",
                places.name,
                percent(share)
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

/// Names the points at both ends of the side that is too long, as either may be a stray.
fn too_wide(places: &Places, [low, high]: [Point; 2], torus: &Torus) -> Error {
    let axis = usize::from(high[0] - low[0] <= torus.size()[0]);
    let [first, last] = [low, high].map(|end| {
        let row = places.points.iter().position(|point| point[axis] == end[axis]).unwrap_or(0);
        format!("{} on line {}", end[axis], places.lines[row])
    });
    let (name, key, span) = (["x", "y"][axis], ["width", "height"][axis], high[axis] - low[axis]);
    Error::input(format!(
        "{}: the census does not fit on the lattice's {key} of {} m, as {name} runs from {first} to {last}",
        places.name,
        rounded(torus.size()[axis])
    ))
    .mend(format!(
        "remove any stray points, or raise `lattice.{key}` to {}",
        (span / torus.spacing).ceil()
    ))
}
