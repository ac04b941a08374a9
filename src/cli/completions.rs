//! `coccinella completions`

use super::{Cli, console::Console};
use crate::error::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

/// Print a script that makes a shell complete commands and flags
#[derive(Args)]
#[command(after_help = "Examples:
  source <(coccinella completions bash)
  coccinella completions fish > ~/.config/fish/completions/coccinella.fish")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "coccinella", &mut script);
        console.print(&String::from_utf8_lossy(&script))
    }
}
