//! `coccinella check`

use super::{
    console,
    options::{ScenarioOptions, default_folder},
};
use crate::{
    engine::model::Side, ensemble::plan::Plan, error::Result, output::tables, text::counted,
};
use clap::Args;

/// Read a scenario and say what it would run and write; run nothing
#[derive(Args)]
#[command(after_help = "Example:
  coccinella check my-field.toml --set run.duration=60")]
pub struct Check {
    #[command(flatten)]
    scenario: ScenarioOptions,
}

impl Check {
    pub fn execute(self) -> Result<()> {
        let scenario = self.scenario.load()?;
        let plan = Plan::new(&scenario, None)?;
        let (settings, model) = (&scenario.first.settings, &scenario.first.model);
        let mut lines = vec![format!("{} is a good {} scenario.", scenario.name, settings.model)];
        lines.extend(model.describe());
        lines.push(format!(
            "{} of {} {} at scale {}, with {} each and seed {}",
            counted(plan.count(Side::Agents), "run"),
            settings.run.duration,
            model.shape().time_unit,
            settings.run.scale,
            counted(settings.clock().samples(), "sample"),
            settings.run.seed,
        ));
        let (folder, tables) = (default_folder(&scenario), tables::names(&scenario));
        lines.push(format!("`run` would write to {}: {}", folder.display(), tables.join(", ")));
        console::print(&lines.join("\n  "))
    }
}
