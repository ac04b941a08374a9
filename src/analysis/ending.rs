//! Each population at the end of a run, in the twin and among the agents.

use super::moments::Moments;
use crate::{error::Result, output::read, scenario::Scenario};
use std::path::Path;

pub struct Ending {
    pub population: &'static str,
    pub twin: Moments,
    pub agents: Moments,
}

pub fn endings(folder: &Path, scenario: &Scenario) -> Result<Vec<Ending>> {
    let end = scenario.first.settings.run.duration;
    let at_end = |table: &str, population: &str| -> Result<Moments> {
        let mut moments = Moments::default();
        read::scan(folder, table, &["time", population], |row| {
            if row[0] == end {
                moments.add(row[1]);
            }
        })?;
        Ok(moments)
    };
    (scenario.first.model.shape().populations.iter())
        .map(|population| {
            let (twin, agents) =
                (at_end("twin_totals", population.name)?, at_end("totals", population.name)?);
            Ok(Ending { population: population.name, twin, agents })
        })
        .collect()
}
