//! The keys of `[actions]` and `[treatments]`.

use crate::{formula::Written, scenario::named::Named};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct Action {
    /// When it is taken, in the model's unit of time.
    #[schemars(length(min = 1, max = 10_000), inner(range(min = 0)))]
    pub days: Option<Vec<f64>>,
    /// In place of that, a condition on the totals, as in `"aphids / plants > 500"`.
    pub when: Option<Written>,
    /// The time between checks of that condition, of which the first is at time 0; 1 if left out.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub check_every: Option<f64>,
    /// The least time before it is taken again; 0 if left out.
    #[schemars(range(min = 0))]
    pub wait: Option<f64>,
    /// The most times that it is taken in a run; no limit if left out.
    pub at_most: Option<u32>,
    /// A condition that chooses the sites, as in `"x < 3"`; all of them if left out.
    #[serde(rename = "where")]
    pub sites: Option<Written>,
    /// For any population, each individual's chance of dying, as in `{ aphids = 0.9 }`.
    #[serde(default)]
    pub kill: Named<Chance, 40>,
    /// For any population, how many come in all, each to a random one of the chosen sites.
    #[serde(default)]
    pub add: Named<Amount, 40>,
    /// Rates that hold everywhere from then on, each as for `--set`.
    #[serde(default)]
    #[schemars(length(max = 100))]
    pub set: Vec<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub struct Chance(#[schemars(range(min = 0, max = 1))] pub f64);

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub struct Amount(#[schemars(range(min = 0, max = 1e15))] pub f64);

#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct Treatment {
    /// The names of the actions that it takes.
    #[serde(default)]
    #[schemars(length(max = 100))]
    pub actions: Vec<String>,
    /// Changes that hold from the start, each as for `--set`. A path is relative to the scenario file.
    #[serde(default)]
    #[schemars(length(max = 100))]
    pub set: Vec<String>,
}

impl Treatment {
    pub fn takes(&self, action: &str) -> bool {
        self.actions.iter().any(|taken| taken == action)
    }
}
