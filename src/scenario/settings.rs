//! The keys that every model has.

use super::{
    actions::keys::{Action, Treatment},
    explain::Explain,
    family::deserialize,
    fit::{Fit, Infer},
    named::Named,
};
use crate::{
    engine::{clock::Clock, limits::Limits},
    error::{Error, Result},
    formula::Written,
    text::grouped,
};
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Table;

/// What says which runs and tables there are. No sweep, treatment or action can change it.
pub(super) const OF_THE_STUDY: [&str; 9] =
    ["format", "model", "record", "fit", "infer", "explain", "sweep", "treatments", "measures"];
pub const MOST_PARAMETERS: usize = 200;
const MOST_SAMPLES: u64 = 1_000_000;

/// For keys that a model's own scenario leaves out.
pub(super) const DEFAULTS: &str = "
format = 1
run = { seed = 1, scale = 1, method = 'exact', tolerance = 0.01, max_population = 1e6, max_entities = 5_000_000 }
record = { sites = true, sites_every = 0, agents = false, events = false }
";

#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct Settings {
    /// The version of the scenario format.
    #[serde(rename = "format")]
    _format: u32,
    /// The model to run.
    pub model: String,
    /// How long, how often and how many.
    pub run: Run,
    /// Which of the larger tables to write.
    pub record: Record,
    /// Optional: what `coccinella fit` and `coccinella infer` estimate.
    pub fit: Option<Fit>,
    /// Optional: how much work `coccinella infer` does.
    pub infer: Option<Infer>,
    /// Optional: the further ensembles that `coccinella explain` plays.
    pub explain: Option<Explain>,
    /// Numbers for formulas to read, by name.
    #[serde(default)]
    pub parameters: Named<f64, MOST_PARAMETERS>,
    /// What is done to a run from outside, each under a name.
    #[serde(default)]
    pub actions: Named<Action, 100>,
    /// Sets of actions and changes to compare, each under a name. The first is the control.
    #[serde(default)]
    pub treatments: Named<Treatment, 100>,
    /// Numbers that sum a run up, each a formula under a name.
    #[serde(default)]
    pub measures: Named<Written, 100>,
    /// Whether it is being read from the folder of an earlier release. Its names then mean what
    /// they did in those runs, and none is refused.
    #[serde(skip)]
    pub is_earlier: bool,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct Run {
    /// The length of a run, in the model's unit of time.
    #[schemars(range(min = 0, max = 1e6))]
    pub duration: f64,
    /// The time between samples. The start and the end are always sampled.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub sample_every: f64,
    /// The number of independent runs.
    #[schemars(range(min = 1, max = 1_000_000_000))]
    pub replicates: u64,
    /// The seed that every random stream is derived from.
    #[schemars(range(max = i64::MAX))]
    pub seed: u64,
    /// Ω: the number of individuals that stand for one unit of the twin.
    #[schemars(range(min = 0.001, max = 1e9))]
    pub scale: f64,
    /// The fast engine; or, in the patch and field, the plain one. Both are exact. "leap" is retired, and means "exact".
    pub method: Method,
    /// Populations that follow their equations while the others stay individuals, as in ["aphids"]. For the field, patch and lattice.
    #[serde(default)]
    #[schemars(length(max = 100))]
    pub continuous: Vec<String>,
    /// Retired with "leap"; it has no effect.
    #[schemars(range(min = 1e-4, max = 0.2))]
    #[serde(rename = "tolerance")]
    _tolerance: f64,
    /// A run stops with an error when one population at one site passes this, in the twin's units.
    #[schemars(range(min = 1, max = 1e15))]
    pub max_population: f64,
    /// A run stops with an error when it holds more individuals of one kind than this.
    #[schemars(range(min = 1, max = 1_000_000_000))]
    pub max_entities: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Exact,
    Direct,
    Leap,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct Record {
    /// Write every site.
    pub sites: bool,
    /// The time between samples of the sites, if longer than `run.sample_every`. Each falls on the next of those, and the end is always one.
    #[schemars(range(min = 0))]
    pub sites_every: f64,
    /// Write every individual at every sample.
    pub agents: bool,
    /// Write everything that happens to an individual.
    pub events: bool,
}

impl Run {
    pub fn is_continuous(&self, population: &str) -> bool {
        self.continuous.iter().any(|name| name == population)
    }
}

impl Settings {
    pub(super) fn new(resolved: &Table) -> Result<Self> {
        let settings: Self = deserialize(resolved)?;
        if settings.clock().samples() > MOST_SAMPLES + 1 {
            let problem = format!("gives over the limit of {} samples", grouped(MOST_SAMPLES));
            return Err(Error::key("run.sample_every", problem).mend("sample less often"));
        }
        Ok(settings)
    }

    pub fn clock(&self) -> Clock {
        Clock::new(self.run.duration, self.run.sample_every)
    }

    pub fn limits(&self) -> Limits {
        let run = &self.run;
        Limits::new(run.max_population, run.max_entities, run.scale, run.duration)
    }
}
