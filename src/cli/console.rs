//! Results to stdout; progress and warnings to stderr.

use crate::{
    ensemble::{Progress, forecast::LONG},
    error::{Error, Result},
    input::account::{Account, Log},
    text::{duration, percent},
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::{
    io::{self, Write},
    sync::atomic::{AtomicBool, AtomicU64, Ordering},
};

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

/// Names the columns of input files that were not read.
pub fn note_ignored(accounts: &[Account]) {
    for account in accounts {
        account
            .ignored()
            .into_iter()
            .for_each(|ignored| tell(&format!("note: {}: {ignored}", account.file)));
    }
}

/// For a command that has no `check`: its warnings, and all that it made of its files.
pub fn account_for(log: &Log) {
    warn(&log.notices);
    log.accounts.iter().for_each(|account| tell(&format!("read {}", account.lines().join("\n"))));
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

/// A progress bar, drawn only on a terminal. It warns once if the work turns out to need hours.
pub struct Bar {
    bar: ProgressBar,
    skipped: AtomicU64,
    pub has_warned: AtomicBool,
    /// The second at which it next writes a line of progress, where it cannot be drawn.
    next_line: AtomicU64,
}

impl Bar {
    const STEPS_PER_RUN: f64 = 1e7;
    /// The seconds of work that its pace is first judged by.
    const SETTLED: f64 = 60.0;

    pub fn new(runs: u64, label: String) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(Self::steps(runs as f64));
        let bar = bar.with_style(style).with_message(label).with_finish(ProgressFinish::AndClear);
        Self { bar, skipped: 0.into(), has_warned: false.into(), next_line: u64::MAX.into() }
    }

    /// One that writes a line now and then, if stderr is a log and no terminal.
    pub fn logging(runs: u64, label: &str) -> Self {
        let bar = Self::new(runs, label.to_owned());
        if bar.bar.is_hidden() { Self { next_line: 10.into(), ..bar } } else { bar }
    }

    /// In seconds, at its pace so far.
    fn time_left(&self, elapsed: f64) -> Option<f64> {
        let played = self.bar.position().saturating_sub(self.skipped.load(Ordering::Relaxed));
        let to_come = self.bar.length()?.saturating_sub(self.bar.position());
        (played > 0).then(|| elapsed * to_come as f64 / played as f64)
    }

    /// Lines come ever more seldom, so that a job of days leaves a short log.
    fn line(&self, elapsed: f64) -> Option<String> {
        let next = |due: u64| (elapsed >= due as f64).then_some((1.25 * elapsed) as u64 + 30);
        self.next_line.fetch_update(Ordering::Relaxed, Ordering::Relaxed, next).ok()?;
        let done = percent(self.bar.position() as f64 / self.bar.length()? as f64);
        let left = duration(self.time_left(elapsed)?);
        Some(format!("{}: {done} done, about {left} left", self.bar.message()))
    }

    fn steps(runs: f64) -> u64 {
        (runs * Self::STEPS_PER_RUN).round() as u64
    }

    fn warning(&self, elapsed: f64) -> Option<String> {
        let left = self.time_left(elapsed)?;
        (elapsed > Self::SETTLED && left >= LONG && !self.has_warned.swap(true, Ordering::Relaxed))
            .then(|| format!("at its pace so far, this job has about {} to go", duration(left)))
    }
}

impl Progress for Bar {
    fn advance(&self, runs: f64) {
        self.bar.inc(Self::steps(runs));
        let elapsed = self.bar.elapsed().as_secs_f64();
        self.line(elapsed).iter().for_each(|line| tell(line));
        if let Some(warning) = self.warning(elapsed) {
            self.bar.suspend(|| warn(&[warning]));
        }
    }

    fn skip(&self, runs: f64) {
        self.skipped.fetch_add(Self::steps(runs), Ordering::Relaxed);
        self.bar.inc(Self::steps(runs));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_pace_is_pointed_out_once_and_reused_runs_do_not_hide_it() {
        let bar = Bar::new(1000, String::new());
        bar.skip(891.0);
        bar.advance(1.0);
        assert_eq!(bar.warning(50.0), None);
        assert!(bar.warning(100.0).unwrap().contains("about 3 hours"));
        assert_eq!(bar.warning(200.0), None);
    }

    #[test]
    fn a_log_gets_a_line_with_the_time_left_now_and_then() {
        let bar = Bar { next_line: 10.into(), ..Bar::new(100, "fitting".to_owned()) };
        bar.advance(10.0);
        assert_eq!(bar.line(5.0), None);
        assert_eq!(bar.line(20.0).unwrap(), "fitting: 10% done, about 3 minutes left");
        assert_eq!(bar.line(21.0), None);
    }
}
