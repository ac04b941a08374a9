//! What treatments and sweeps do to the measures of a run.

pub mod contrasts;
pub mod estimate;
pub mod sensitivity;
pub mod taken;
#[cfg(test)]
mod tests;
pub mod trends;

use crate::{
    engine::model::Side,
    error::Result,
    output::{folder::Folder, read::Cursor, tables::final_of},
    scenario::Scenario,
};

/// A column of `runs` that a study reports on.
#[derive(Clone)]
pub struct Measure {
    pub name: String,
    /// Then each run has 1 or 0.
    pub is_a_chance: bool,
}

fn written(scenario: &Scenario) -> Vec<Measure> {
    let all = scenario.first.measures.all.iter();
    all.map(|one| Measure { name: one.name.to_owned(), is_a_chance: one.is_a_condition }).collect()
}

fn finals(scenario: &Scenario) -> Vec<Measure> {
    let all = scenario.first.model.shape().populations.iter();
    all.map(|one| Measure { name: final_of(one.name), is_a_chance: false }).collect()
}

/// The user's measures, or each population's end if there are none.
pub fn measures(scenario: &Scenario) -> Vec<Measure> {
    Some(written(scenario)).filter(|all| !all.is_empty()).unwrap_or_else(|| finals(scenario))
}

/// Reads the measures of one side's runs, in the order of their points.
struct Runs(Cursor);

impl Runs {
    fn new(folder: &Folder, side: Side, measures: &[Measure]) -> Self {
        let names = measures.iter().map(|measure| measure.name.as_str());
        let columns: Vec<&str> = ["point"].into_iter().chain(names).collect();
        Self(folder.cursor(if side == Side::Twin { "twin_runs" } else { "runs" }, &columns))
    }

    /// Those of the point's next run that finished. One that has no value is NaN.
    fn next(&mut self, point: u64) -> Result<Option<&[f64]>> {
        Ok(self.0.next_of(point as f64)?.map(|row| &row[1..]))
    }
}
