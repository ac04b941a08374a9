//! Shows how far the work has come: as a bar on a terminal, as lines in a log, or to a listener.

use super::console::Console;
use crate::{
    ensemble::{Progress, forecast::LONG},
    text::{duration, percent},
};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// It warns once if the work turns out to need hours.
pub struct Bar<'a> {
    console: &'a Console<'a>,
    bar: ProgressBar,
    skipped: AtomicU64,
    pub has_warned: AtomicBool,
    /// The second at which it next writes a line of progress, where it cannot be drawn.
    next_line: AtomicU64,
    /// The tenth of a second in which a listener last heard from it.
    last_heard: AtomicU64,
}

impl<'a> Bar<'a> {
    const STEPS_PER_RUN: f64 = 1e7;
    /// The seconds of work that its pace is first judged by.
    const SETTLED: f64 = 60.0;

    pub fn new(console: &'a Console<'a>, runs: u64, label: &str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(Self::steps(runs as f64));
        let bar = bar
            .with_style(style)
            .with_message(label.to_owned())
            .with_finish(ProgressFinish::AndClear);
        if console.listener.is_some() {
            bar.set_draw_target(ProgressDrawTarget::hidden());
        }
        let (skipped, has_warned, last_heard) = Default::default();
        Self { console, bar, skipped, has_warned, next_line: u64::MAX.into(), last_heard }
    }

    /// It will write a line now and then, if stderr is a log and no terminal.
    pub fn logging(self) -> Self {
        let is_log = self.bar.is_hidden() && self.console.listener.is_none();
        if is_log { Self { next_line: 10.into(), ..self } } else { self }
    }

    fn share(&self) -> f64 {
        (self.bar.position() as f64 / self.bar.length().unwrap_or(0).max(1) as f64).min(1.0)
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
        let done = percent(self.share());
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

impl Progress for Bar<'_> {
    fn advance(&self, runs: f64) {
        self.bar.inc(Self::steps(runs));
        let elapsed = self.bar.elapsed().as_secs_f64();
        self.line(elapsed).iter().for_each(|line| self.console.tell(line));
        let tenth = (10.0 * elapsed) as u64;
        if let Some(listener) = self.console.listener
            && self.last_heard.fetch_max(tenth, Ordering::Relaxed) < tenth
        {
            listener.progress(&self.bar.message(), self.share(), self.time_left(elapsed));
        }
        if let Some(warning) = self.warning(elapsed) {
            self.bar.suspend(|| self.console.warn(&[warning]));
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
        let console = Console::default();
        let bar = Bar::new(&console, 1000, "");
        bar.skip(891.0);
        bar.advance(1.0);
        assert_eq!(bar.warning(50.0), None);
        assert!(bar.warning(100.0).unwrap().contains("about 3 hours"));
        assert_eq!(bar.warning(200.0), None);
    }

    #[test]
    fn a_log_gets_a_line_with_the_time_left_now_and_then() {
        let console = Console::default();
        let bar = Bar { next_line: 10.into(), ..Bar::new(&console, 100, "fitting") };
        bar.advance(10.0);
        assert_eq!(bar.line(5.0), None);
        assert_eq!(bar.line(20.0).unwrap(), "fitting: 10% done, about 3 minutes left");
        assert_eq!(bar.line(21.0), None);
    }
}
