//! Where a command's words go: results to stdout and the rest to stderr, or all to a program.

use crate::{
    error::{Error, Result},
    input::account::{Account, Log},
};
use serde::Serialize;
use serde_json::{Map, Value as Json, json};
use std::{
    io::{self, Write},
    sync::{Mutex, MutexGuard, PoisonError},
};

/// A program that runs commands itself, and hears what would go to stderr.
pub trait Listener: Sync {
    /// Something that may make the results other than the user thinks.
    fn warn(&self, warning: &str);
    /// The share of some work that is done, about ten times a second.
    fn progress(&self, label: &str, share: f64, seconds_left: Option<f64>);
}

#[derive(Default)]
pub struct Console<'a> {
    pub listener: Option<&'a dyn Listener>,
    /// What stands for stdin.
    pub input: Option<&'a str>,
    /// Whether results are held back for one JSON object at the end.
    pub is_json: bool,
    record: Mutex<Record>,
}

/// All that a command has said.
#[derive(Default)]
struct Record {
    facts: Map<String, Json>,
    printed: Vec<String>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

/// Users' files are quoted in messages, and must not be able to drive the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// A reader that has gone away, as `head` does, is no failure.
pub fn to_stdout(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{}", printable(text)) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to stdout: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn to_stderr(text: &str) {
    // With stderr gone there is nowhere left to complain.
    let _ = writeln!(io::stderr().lock(), "{}", printable(text));
}

impl<'a> Console<'a> {
    pub fn new(is_json: bool, listener: Option<&'a dyn Listener>, input: Option<&'a str>) -> Self {
        Self { listener, input, is_json, record: Mutex::default() }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A result.
    pub fn print(&self, text: &str) -> Result<()> {
        if !self.is_json {
            return to_stdout(text);
        }
        self.record().printed.push(printable(text));
        Ok(())
    }

    pub fn print_json(&self, value: &impl Serialize) -> Result<()> {
        let text = serde_json::to_string_pretty(value);
        self.print(&text.map_err(|cause| Error::failure(cause.to_string()))?)
    }

    /// A result that only the JSON has.
    pub fn fact(&self, name: &str, value: impl Into<Json>) {
        self.record().facts.insert(name.to_owned(), value.into());
    }

    /// What is neither a result nor a warning.
    pub fn tell(&self, text: &str) {
        self.record().notes.push(printable(text));
        if self.listener.is_none() {
            to_stderr(text);
        }
    }

    pub fn warn(&self, notices: &[String]) {
        for notice in notices.iter().map(|notice| printable(notice)) {
            match self.listener {
                Some(listener) => listener.warn(&notice),
                None => to_stderr(&format!("warning: {notice}")),
            }
            self.record().warnings.push(notice);
        }
    }

    /// Names the columns of input files that were not read.
    pub fn note_ignored(&self, accounts: &[Account]) {
        for account in accounts {
            if let Some(ignored) = account.ignored() {
                self.tell(&format!("note: {}: {ignored}", account.file));
            }
        }
    }

    /// For a command that has no `check`: its warnings, and all that it made of its files.
    pub fn account_for(&self, log: &Log) {
        self.warn(&log.notices);
        for account in &log.accounts {
            self.tell(&format!("read {}", account.lines().join("\n")));
        }
    }

    /// All that was said, and how the command ended.
    pub fn into_json(self, outcome: &Result<()>) -> Json {
        let Record { mut facts, printed, warnings, notes } = std::mem::take(&mut *self.record());
        let error = outcome.as_ref().err().map(|error| {
            json!({ "message": printable(&error.to_string()), "bad_input": error.is_bad_input() })
        });
        facts.insert("summary".to_owned(), printed.join("\n").into());
        facts.insert("warnings".to_owned(), warnings.into());
        facts.insert("notes".to_owned(), notes.into());
        facts.insert("error".to_owned(), error.into());
        facts.into()
    }
}
