//! The grid of plants. Scale repeats its rows, and the tables fold the copies onto one another.

use super::keys::Plants;
use crate::{
    biology::components::Heading,
    engine::clock::tidy,
    error::{Error, Result},
    text::grouped,
};

const MOST_SITES: usize = 1_000_000;
const MOST_PLANTS: usize = 5_000_000;
/// Metres along and between rows, as in the paper's second plot. Only `layout` uses them.
const SPACING: [f64; 2] = [0.05, 1.0];

#[derive(Clone, Copy)]
pub struct Plot {
    per_row: usize,
    rows: usize,
    pub copies: usize,
}

impl Plot {
    pub fn new(plants: &Plants, scale: f64) -> Result<Self> {
        if scale.fract() != 0.0 {
            return Err(Error::key("run.scale", "must be a whole number in the crop model")
                .mend("it is the number of copies of the field; change `plants` for other sizes"));
        }
        let plot = Self { per_row: plants.per_row, rows: plants.rows, copies: scale as usize };
        let limit = |key: &str, most: usize| -> Error {
            Error::key(key, format!("gives over the limit of {} plants", grouped(most as u64)))
                .mend("lower it")
        };
        match plot.sites() {
            sites if sites > MOST_SITES => Err(limit("plants.rows", MOST_SITES)),
            sites if sites * plot.copies > MOST_PLANTS => Err(limit("run.scale", MOST_PLANTS)),
            _ => Ok(plot),
        }
    }

    /// One that is long enough for a walk of so many plants.
    pub fn for_a_walk(plants: f64) -> Self {
        let side = plants.sqrt() as usize + 3;
        Self { per_row: side, rows: side, copies: 1 }
    }

    pub fn sites(&self) -> usize {
        self.rows * self.per_row
    }

    pub fn plants(&self) -> usize {
        self.sites() * self.copies
    }

    pub fn site(&self, plant: u32) -> u32 {
        plant % self.sites() as u32
    }

    /// The next plant along the row. Each row leads on to the next, and the last to the first, so
    /// no plant is special.
    #[inline]
    pub fn ahead(&self, plant: usize, heading: Heading) -> usize {
        (plant + self.plants()).wrapping_add_signed(heading.0 as isize) % self.plants()
    }

    /// The two plants next in the row, and the two across in the next rows.
    pub fn neighbours(&self, plant: usize) -> [usize; 4] {
        let plants = self.plants();
        [1, plants - 1, self.per_row, plants - self.per_row].map(|step| (plant + step) % plants)
    }

    pub fn layout(&self) -> Vec<[f64; 2]> {
        let along: Vec<f64> =
            (0..self.per_row).map(|plant| tidy(plant as f64 * SPACING[0])).collect();
        (0..self.rows)
            .flat_map(|row| along.iter().map(move |&x| [x, row as f64 * SPACING[1]]))
            .collect()
    }
}
