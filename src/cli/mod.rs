//! The command line: a file for each command, which parses, calls the library and prints.

mod check;
mod completions;
mod console;
mod degree_days;
mod explain;
mod fit;
mod list;
mod new;
mod options;
mod pattern;
mod report;
mod run;
mod schema;
mod summary;
mod twin;
mod verify;

use crate::error::Result;
use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Simulates ladybugs, aphids and ants as individuals, beside the equations they stand for.
#[derive(Parser)]
#[command(name = "coccinella", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  coccinella list                the built-in scenarios
  coccinella run yucca           run one, into output/yucca
  coccinella explain yucca       find why it differs from its equations
  coccinella new yucca           write it out as yucca.toml, to edit
  coccinella check yucca.toml    see what your copy would do

Exit status: 0 on success, 2 for bad input, 1 for any other failure.";

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Twin(twin::Twin),
    Explain(explain::Explain),
    Check(check::Check),
    List(list::List),
    New(new::New),
    Verify(verify::Verify),
    Report(report::Report),
    Fit(fit::Fit),
    Infer(fit::Infer),
    DegreeDays(degree_days::DegreeDays),
    Pattern(pattern::Pattern),
    Schema(schema::Schema),
    Completions(completions::Completions),
}

impl Command {
    fn execute(self) -> Result<()> {
        match self {
            Self::Run(command) => command.execute(),
            Self::Twin(command) => command.execute(),
            Self::Explain(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::List(command) => command.execute(),
            Self::DegreeDays(command) => command.execute(),
            Self::Pattern(command) => command.execute(),
            Self::Verify(command) => command.execute(),
            Self::Report(command) => command.execute(),
            Self::Fit(command) => command.execute(),
            Self::Infer(command) => command.execute(),
            Self::New(command) => command.execute(),
            Self::Schema(command) => command.execute(),
            Self::Completions(command) => command.execute(),
        }
    }
}

/// The whole of the `coccinella` binary.
pub fn command_line() -> ExitCode {
    match Cli::parse().command.execute() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::tell(&format!("error: {error}"));
            ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
        }
    }
}
