//! `coccinella schema`

use super::console::Console;
use crate::{error::Result, models, scenario::editors};
use clap::Args;

/// Print the JSON Schema of scenario files, for editors to complete and check them
#[derive(Args)]
#[command(after_help = "Example:
  coccinella schema > coccinella.schema.json

Then start a scenario with the line `#:schema ./coccinella.schema.json`.")]
pub struct Schema {}

impl Schema {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        console.print_json(&editors::json_schema(models::families())?)
    }
}
