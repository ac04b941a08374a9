//! What the Methods of a fit and of an inference share.

use super::Problem;
use crate::{
    engine::model::Side,
    scenario::fit::Scatter,
    text::{counted, listed},
};

impl Problem<'_> {
    /// What was estimated from what. `scatter` is how the counts were taken to vary.
    pub fn methods(&self, scatter: Scatter) -> Vec<String> {
        let keys: Vec<String> =
            self.fit.keys.iter().map(|one| format!("`{}` ({})", one.key, one.range())).collect();
        let side = if self.side == Side::Twin { "the twin" } else { "the individual-based model" };
        let mut sentences = vec![format!("We estimated {} with {side}.", listed(&keys))];
        let orders: Vec<String> =
            self.fit.order.iter().map(|[low, high]| format!("`{low}` ≤ `{high}`")).collect();
        sentences.extend((!orders.is_empty()).then(|| format!("We required {}.", listed(&orders))));
        if !self.counts.all.is_empty() {
            let how = match scatter {
                Scatter::NegativeBinomial => {
                    "negative binomial about the model's numbers, with a dispersion estimated for each population"
                }
                Scatter::Poisson => "Poisson about the model's numbers",
                Scatter::Exact => "free of error",
            };
            let counts = counted(self.counts.all.len() as u64, "count");
            sentences.push(format!(
                "The data were {counts} from {}, taken to be {how}.",
                counted(self.counts.groups.len() as u64, "plot")
            ));
            sentences.extend(self.matched_with_totals());
        }
        sentences
    }
}
