//! Holds the linear noise approximation to ensembles at a scale where it should be right.

use super::{Case, Verification, Z};
use crate::{
    analysis::moments::Moments,
    engine::model::Side,
    ensemble::sampler::histories,
    error::Result,
    scenario::{Override, Scenario},
};

/// A total that varies by fewer individuals than this is not yet at large scale.
const FEWEST: f64 = 5.0;

impl Verification {
    /// Compares each population's s.d. among some runs with the approximation's, at the case's end.
    pub fn noise(&mut self, name: &str, case: &Case<'_>, runs: u64) -> Result<()> {
        let run = Override::new("run", &format!("{{scale={},replicates={runs}}}", case.scale));
        let usual = Scenario::built_in(self.families, case.scenario, case.changes)?.with(&[run])?;
        let end = usual.first.settings.run.duration;
        let Some(noise) = usual.first.model.noise(&[end]).transpose()? else { return Ok(()) };
        let agents = usual.with(&self.perturbations_of(&usual))?;
        let runs = histories(&agents.first, Side::Agents, |census| census.totals.clone())?;
        for (index, population) in usual.first.model.shape().populations.iter().enumerate() {
            let sd = noise.budgets[index].first().map(|budget| budget.sd());
            let Some(sd) = sd.filter(|sd| sd * case.scale >= FEWEST) else { continue };
            let ends: Moments = runs.iter().filter_map(|run| Some(run.last()?[index])).collect();
            // The standard error of an s.d., if the approximation is right and the totals are normal.
            let error = sd / (2.0 * (runs.len() - 1) as f64).sqrt();
            let quantity =
                format!("{name}, scale {}: s.d. of {} among runs", case.scale, population.name);
            self.value(
                "linear noise approximation",
                &quantity,
                sd,
                ends.sd().unwrap_or(f64::NAN),
                Z * error,
            );
        }
        Ok(())
    }
}
