//! `coccinella list`

use super::{console::Console, layout};
use crate::{error::Result, models};
use clap::Args;

/// List the built-in scenarios
#[derive(Args)]
pub struct List {}

impl List {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let rows: Vec<Vec<String>> = (models::families().iter())
            .flat_map(|family| family.scenarios.iter().map(|s| [s.name, family.name, s.summary()]))
            .map(|row| row.map(str::to_owned).into())
            .collect();
        console.print(&layout::columns(&rows))
    }
}
