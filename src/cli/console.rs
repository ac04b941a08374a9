//! Results to stdout; progress and warnings to stderr.

use crate::{
    ensemble::Progress,
    error::{Error, Result},
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Write};

/// Users' files are quoted in messages, and must not be able to drive the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// Prints a result. A reader that has gone away, as `head` does, is no failure.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{}", printable(text)) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to stdout: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&serde_json::to_string_pretty(value).map_err(|cause| Error::failure(cause.to_string()))?)
}

pub fn tell(text: &str) {
    // With stderr gone there is nowhere left to complain.
    let _ = writeln!(io::stderr().lock(), "{}", printable(text));
}

pub fn warn(notices: &[String]) {
    notices.iter().for_each(|notice| tell(&format!("warning: {notice}")));
}

/// Breaks text at spaces to fit a terminal, with one prefix for its first line and one for the rest.
pub fn wrap(text: &str, first: &str, rest: &str) -> String {
    const WIDTH: usize = 100;
    let mut lines = vec![first.to_owned()];
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() <= WIDTH) {
            Some(line) => *line += &format!("{word} "),
            None => lines.push(format!("{rest}{word} ")),
        }
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<&str>>().join("\n")
}

/// Lines of cells in aligned columns, indented.
pub fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| -> usize {
        rows.iter().filter_map(|row| row.get(column)).map(|c| c.chars().count()).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| -> String {
        let cells = row.iter().enumerate().map(|(i, cell)| format!("  {cell:0$}", width(i)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<String>>().join("\n")
}

/// A progress bar, drawn only on a terminal.
pub struct Bar(ProgressBar);

impl Bar {
    const STEPS_PER_RUN: f64 = 1e6;

    pub fn new(runs: u64, label: String) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new((runs as f64 * Self::STEPS_PER_RUN) as u64);
        Self(bar.with_style(style).with_message(label).with_finish(ProgressFinish::AndClear))
    }
}

impl Progress for Bar {
    fn advance(&self, runs: f64) {
        self.0.inc((runs * Self::STEPS_PER_RUN).round() as u64);
    }
}
