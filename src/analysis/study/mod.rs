//! What treatments and sweeps do to the measures of a run.

pub mod arms;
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

const COUNT: [f64; 2] = [0.0, f64::INFINITY];

/// What a study reports on: a column of `runs`, or whether that has a value.
#[derive(Clone)]
pub struct Measure {
    pub name: String,
    /// Then each run has 1 or 0.
    pub is_a_chance: bool,
    pub part: Part,
    /// No limit of its mean lies outside these.
    range: [f64; 2],
}

/// A column that is null in some runs has no mean, so the share that have a value is a measure too.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Value,
    /// Whether its `first` came before the run ended.
    Came,
    /// Whether it is a number, where a null says no more than that it is not.
    IsANumber,
}

fn written(scenario: &Scenario) -> Vec<Measure> {
    let varies = scenario.sweep.axes.iter().any(|axis| axis.key == "run.duration")
        || (scenario.points() > 1 && !scenario.first.settings.parameters.is_empty());
    let all = scenario.first.measures.all.iter();
    all.map(|one| Measure {
        name: one.name.to_owned(),
        is_a_chance: one.is_a_condition,
        part: Part::Value,
        range: match one.range {
            _ if one.is_a_condition => [0.0, 1.0],
            // Only the sign of the first point's range is trusted at the others.
            [least, _] if varies && least >= 0.0 => COUNT,
            _ if varies => [f64::NEG_INFINITY, f64::INFINITY],
            range => range,
        },
    })
    .collect()
}

fn finals(scenario: &Scenario) -> Vec<Measure> {
    let all = scenario.first.model.shape().populations.iter();
    all.map(|one| Measure {
        name: final_of(one.name),
        is_a_chance: false,
        part: Part::Value,
        range: COUNT,
    })
    .collect()
}

/// The user's measures, or each population's end if there are none. One that is null in any run
/// comes after the share of runs that have it.
fn measures(folder: &Folder, scenario: &Scenario) -> Result<Vec<Measure>> {
    let mut written = written(scenario);
    if written.is_empty() {
        return Ok(finals(scenario));
    }
    let Runs(mut rows) = Runs::new(folder, Side::Agents, &written);
    let mut has_nulls = vec![false; written.len()];
    while let Some(row) = rows.next_if(|_| true)? {
        for ((measure, has_nulls), &value) in written.iter_mut().zip(&mut has_nulls).zip(&row[1..])
        {
            *has_nulls |= value.is_nan();
            // A run outside the range shows that it does not hold at every point.
            if value < measure.range[0] {
                measure.range[0] = f64::NEG_INFINITY;
            } else if value > measure.range[1] {
                measure.range[1] = f64::INFINITY;
            }
        }
    }
    let mut all = Vec::new();
    for (index, measure) in written.into_iter().enumerate() {
        if has_nulls[index] {
            let is_a_time = scenario.first.measures.all[index].if_never.is_some();
            let part = if is_a_time { Part::Came } else { Part::IsANumber };
            all.push(Measure { is_a_chance: true, part, range: [0.0, 1.0], ..measure.clone() });
        }
        all.push(measure);
    }
    Ok(all)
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
