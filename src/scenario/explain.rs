//! The keys of `[explain]`.

use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct Explain {
    /// The runs of each mixed ensemble; those at larger scales have fewer. If left out, a quarter of `run.replicates`, but at least 48 or all of them. With 0 there are no further ensembles.
    #[schemars(range(min = 0, max = 1_000_000_000))]
    pub runs: Option<u64>,
    /// The larger values of `run.scale` to try. If left out, 3 and 10 times the scenario's own, and 30 and 100 times if those are quick.
    #[schemars(length(max = 20), inner(range(min = 0.001, max = 1e9)))]
    pub scales: Option<Vec<f64>>,
}
