//! What `fit` and `infer` share: the keys to estimate, the counts, how counts scatter about a model,
//! and what is said of the result.

pub mod counts;
pub mod estimate;
pub mod figures;
mod methods;
pub mod ranges;
pub mod residuals;
mod rival;
pub mod scatter;
mod simplex;
mod single_sites;
mod twin_gap;

use crate::{
    engine::{model::Side, random::Streams},
    error::{Error, Result},
    input::account::Log,
    output::{folder::Folder, ownership, part, staged::Staged},
    report::{answer::Answer, page},
    scenario::{
        Override, Scenario,
        fit::{Fit, Scatter, Using},
    },
};
use counts::Counts;
use ranges::Ranges;

/// A scenario's `[fit]`, checked.
#[derive(Clone)]
pub struct Problem<'a> {
    pub scenario: &'a Scenario,
    pub fit: &'a Fit,
    pub ranges: Ranges<'a>,
    pub counts: Counts,
    pub side: Side,
    pub scatter: Scatter,
}

/// What runs are for. Each purpose has random streams of its own, which no `run` command uses: counts
/// that were simulated with the same seed must not turn up among them.
#[derive(Clone, Copy)]
pub enum Purpose {
    Search = 1,
    Final,
    Check,
    Inference,
    Prediction,
    Calibration,
    Doubt,
}

impl<'a> Problem<'a> {
    /// With what was made of the file of counts.
    pub fn new(scenario: &'a Scenario) -> Result<(Self, Log)> {
        Self::check(scenario).map_err(|error| scenario.locate(error))
    }

    fn check(scenario: &'a Scenario) -> Result<(Self, Log)> {
        let fit = (scenario.first.settings.fit.as_ref()).ok_or_else(|| {
            Error::key("fit", "is missing")
                .mend("add a [fit] table; `coccinella new census` writes an example")
        })?;
        if !scenario.treatments.is_empty() {
            return Err(Error::key("treatments", "cannot be fitted")
                .mend("remove them, and every action will apply"));
        } else if scenario.points() > 1 {
            return Err(Error::key("sweep", "cannot be fitted")
                .mend("remove it, or give its keys one value each with --set"));
        }
        let side = if fit.using == Using::Twin { Side::Twin } else { Side::Agents };
        let scatter = fit.observation.unwrap_or_default();
        if scatter == Scatter::Exact && side == Side::Twin {
            return Err(Error::key("fit.observation", "is \"exact\", which is for agents").mend(
                "set `fit.using = \"agents\"`, or use \"poisson\" or \"negative-binomial\"",
            ));
        }
        let ranges = Ranges::new(scenario, fit)?;
        let (counts, log) = Counts::read(scenario, fit)?;
        let of_length = ranges.keys.iter().position(|key| key.name == "run.duration");
        if let Some(index) = of_length.filter(|_| !counts.all.is_empty()) {
            return Err(Error::key(
                &format!("fit.keys.{index}"),
                "is `run.duration`, which counts say nothing of",
            )
            .mend("leave it out"));
        }
        Ok((Self { scenario, fit, ranges, counts, side, scatter }, log))
    }

    /// Whether one set of values can give different runs.
    pub fn is_random(&self) -> bool {
        self.side == Side::Agents || self.scenario.first.model.shape().random_twin
    }

    /// For each count, the number of a twin that has no chance in it.
    pub fn twin_means(&self, values: &[Override]) -> Result<Vec<f64>> {
        self.counts.play_all(
            (&self.scenario.derive(values)?, Side::Twin),
            &self.streams(Purpose::Check, 0, 0),
        )
    }

    pub fn streams(&self, purpose: Purpose, number: u64, replicate: u64) -> Streams {
        let seed = self.scenario.first.settings.run.seed;
        Streams { seed, point: (purpose as u64) << 56 | number, replicate }
    }
}

/// Fails unless the folder's work has ended, and its `table` is as it was written.
pub fn require_finished(folder: &Folder, table: &str) -> Result<()> {
    let (part, manifest) = (part::path(table, 0), &folder.manifest);
    let is_intact = manifest.is_as_written(&folder.path, table) != Some(false);
    let problem = match (manifest.complete, is_intact) {
        (true, true) => return Ok(()),
        (false, _) => format!("the work in {} has not ended", folder.path.display()),
        (_, false) => format!("{} is missing, or has changed", folder.path.join(part).display()),
    };
    Err(Error::failure(problem).mend(format!("repeat the `{}` command", manifest.command())))
}

/// Publishes the report, with some tables.
pub fn publish(
    folder: &mut Folder,
    scenario: &Scenario,
    answer: &Answer,
    mut files: Vec<Staged>,
) -> Result<()> {
    for file in &files {
        let table = file.relative.split('/').next().unwrap_or_default().to_owned();
        if !folder.manifest.tables.contains(&table) {
            folder.manifest.tables.push(table);
            folder.adopted.push(file.relative.clone());
        }
    }
    let notices = ownership::refuse_strays(&folder.path, &folder.manifest, scenario)?;
    folder.notices.extend(notices);
    files.push(page::make(folder, scenario, &[answer])?);
    folder.commit(files)
}

/// The words that open a headline.
pub fn by_whom(side: Side, is_far: bool) -> &'static str {
    match side {
        Side::Agents => "By the agents,",
        Side::Twin if is_far => "By the twin, which is far from its agents here,",
        Side::Twin => "By the twin,",
    }
}
