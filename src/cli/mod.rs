//! The command line: a file for each command, which parses, calls the library and prints.

mod bar;
mod check;
mod completions;
mod console;
mod degree_days;
mod explain;
mod fit;
mod layout;
mod list;
mod new;
mod options;
mod pattern;
mod report;
mod run;
mod schema;
mod screen;
mod summary;
mod twin;
mod verify;

use crate::{
    ensemble::on_threads,
    error::{Error, Result},
};
use clap::{Parser, Subcommand};
use console::Console;
pub use console::Listener;
use std::{ffi::OsString, process::ExitCode};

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
    /// Whether all that it says is to be one JSON object.
    fn is_json(&self) -> bool {
        match self {
            Self::Run(command) => command.scenario.json,
            Self::Twin(command) => command.scenario.json,
            Self::Explain(command) => command.scenario.json,
            Self::Check(command) => command.scenario.json,
            Self::Fit(command) => command.scenario.json,
            Self::Infer(command) => command.scenario.json,
            Self::Report(command) => command.json,
            _ => false,
        }
    }

    fn threads(&self) -> Option<u16> {
        match self {
            Self::Run(command) => command.output.threads,
            Self::Twin(command) => command.output.threads,
            Self::Explain(command) => command.output.threads,
            Self::Fit(command) => command.output.threads,
            Self::Infer(command) => command.output.threads,
            _ => None,
        }
    }

    fn execute(self, console: &Console<'_>) -> Result<()> {
        on_threads(self.threads(), || match self {
            Self::Run(command) => command.execute(console),
            Self::Twin(command) => command.execute(console),
            Self::Explain(command) => command.execute(console),
            Self::Check(command) => command.execute(console),
            Self::List(command) => command.execute(console),
            Self::DegreeDays(command) => command.execute(console),
            Self::Pattern(command) => command.execute(console),
            Self::Verify(command) => command.execute(console),
            Self::Report(command) => command.execute(console),
            Self::Fit(command) => command.execute(console),
            Self::Infer(command) => command.execute(console),
            Self::New(command) => command.execute(console),
            Self::Schema(command) => command.execute(console),
            Self::Completions(command) => command.execute(console),
        })
    }
}

/// The whole of the `coccinella` binary.
pub fn command_line() -> ExitCode {
    let status = exit_status(std::env::args_os().skip(1).collect());
    // With this, every test of a command is also a test of `on_threads`.
    debug_assert!(
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().is_ok(),
        "the command used rayon's global pool"
    );
    status.into()
}

fn parse(arguments: Vec<OsString>) -> std::result::Result<Command, clap::Error> {
    Cli::try_parse_from(["coccinella".into()].into_iter().chain(arguments)).map(|cli| cli.command)
}

/// Carries out a command on the terminal. The `arguments` follow the program's name.
pub fn exit_status(arguments: Vec<OsString>) -> u8 {
    let command = match parse(arguments) {
        Ok(command) => command,
        Err(help_or_fault) => {
            let _ = help_or_fault.print();
            return help_or_fault.exit_code() as u8;
        }
    };
    let console = Console::new(command.is_json(), None, None);
    let mut outcome = command.execute(&console);
    if console.is_json {
        let printed = console::to_stdout(&format!("{:#}", console.into_json(&outcome)));
        outcome = outcome.and(printed);
    }
    let Err(error) = outcome else { return 0 };
    console::to_stderr(&format!("error: {error}"));
    if error.is_bad_input() { 2 } else { 1 }
}

/// Carries one out for a program, and gives what `--json` prints. `input` stands for stdin.
pub fn json_of(arguments: Vec<OsString>, input: Option<&str>, listener: &dyn Listener) -> String {
    let console = Console::new(true, Some(listener), input);
    let refusal = |fault: clap::Error| -> Error {
        let text = fault.to_string();
        Error::input(text.lines().next().unwrap_or_default().trim_start_matches("error: "))
    };
    let outcome = parse(arguments).map_err(refusal).and_then(|command| command.execute(&console));
    console.into_json(&outcome).to_string()
}
