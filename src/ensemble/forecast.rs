//! Times the start of a run or two, to warn of a job that will take hours.

use super::{Job, sampler::Sampler};
use crate::{
    engine::model::Side,
    error::Result,
    scenario::{Override, Point, Scenario},
    text::{counted, duration},
};
use std::time::Instant;

/// In seconds: a job that deserves a warning, and one that looks long enough for a closer look.
pub const LONG: f64 = 3600.0;
const SUSPECT: f64 = 20.0;
/// The seconds that a pilot may take, at a glance and at a closer look.
const GLANCE: f64 = 0.02;
const LOOK: f64 = 0.4;
/// A run's pace is the best of this many stretches, as any one may be held up by the machine.
const STRETCHES: usize = 3;

/// Even to start a run with more sites takes long, so it is judged by a small copy alone.
const MOST_PILOTED: usize = 20_000;
/// What a site costs in such a field, over its cost in the copy. It has more neighbours and ladybugs,
/// and is seldom in the cache.
const LARGE_FIELD: f64 = 8.0;

/// The first replicate of a point, played for a little while.
struct Pilot {
    seconds: f64,
    events: u64,
    /// What the rest of it would take at its latest pace, or none if it came to its end.
    seconds_left: Option<f64>,
}

impl Pilot {
    fn fly(point: &Point, side: Side, allowed: f64) -> Self {
        let (began, duration) = (Instant::now(), point.settings.run.duration);
        let mut pilot = Self { seconds: 0.0, events: 0, seconds_left: None };
        let Ok(mut sampler) = Sampler::start(point, side, 0) else { return pilot };
        let mut is_going = sampler.advance(0.0).is_ok();
        // Most of a slow start is work that all the runs of a point share.
        pilot.seconds = began.elapsed().as_secs_f64().min(1e-3);
        let (mut time, mut stretch, mut paces) = (0.0, duration * 1e-9, Vec::new());
        while is_going && time < duration {
            if pilot.seconds > allowed && (paces.len() >= STRETCHES || side == Side::Twin) {
                let pace = paces.iter().rev().take(STRETCHES).copied().fold(f64::MAX, f64::min);
                pilot.seconds_left = Some(pace * (duration - time));
                break;
            }
            let began = Instant::now();
            time = (time + stretch).min(duration);
            is_going = sampler.advance(time).is_ok();
            let seconds = began.elapsed().as_secs_f64();
            pilot.seconds += seconds;
            paces.push(seconds / stretch);
            if seconds < allowed / 16.0 {
                stretch = (2.0 * stretch).min(duration / 100.0);
            }
        }
        pilot.events = sampler.events();
        pilot
    }
}

/// The seconds that one run of a point will take.
fn cost(scenario: &Scenario, number: u64, side: Side, allowed: f64) -> f64 {
    let Ok(point) = scenario.point(number) else { return 0.0 };
    if point.model.shape().sites > MOST_PILOTED
        && let Some((copy, times)) = small_copy(scenario, number, &point)
    {
        let times = if side == Side::Twin { times / point.settings.run.scale } else { times };
        let small = Pilot::fly(&copy, side, allowed);
        return LARGE_FIELD * times * (small.seconds + small.seconds_left.unwrap_or(0.0));
    }
    let pilot = Pilot::fly(&point, side, allowed);
    // A solver's first steps are its shortest, so its pace says nothing of the rest.
    let Some(left) = pilot.seconds_left.filter(|_| side == Side::Agents) else {
        return pilot.seconds;
    };
    let by_copy =
        (allowed >= LOOK).then(|| by_small_copy(scenario, number, (&point, &pilot))).flatten();
    (pilot.seconds + left).max(by_copy.unwrap_or(0.0))
}

/// A point at scale 1 and with few sites, if it is not so already, and how many times smaller that is.
fn small_copy(scenario: &Scenario, number: u64, point: &Point) -> Option<(Point, f64)> {
    let (scale, fewer_sites) = (point.settings.run.scale, point.model.with_fewer_sites());
    if scale <= 1.0 && fewer_sites.is_none() {
        return None;
    }
    let (combination, treatment) = scenario.place_of(number);
    let mut changes = scenario.sweep.overrides(combination);
    changes.push(Override::new("run.scale", "1"));
    changes.extend(fewer_sites.and_then(|change| change.parse().ok()));
    let copy = scenario.derive_under(&changes, treatment).ok()?;
    let times = scale * point.model.shape().sites as f64 / copy.model.shape().sites as f64;
    Some((copy, times))
}

/// Growth makes the start of a run its cheapest part. A small copy shows how many events are to come.
fn by_small_copy(
    scenario: &Scenario,
    number: u64,
    (point, pilot): (&Point, &Pilot),
) -> Option<f64> {
    let (copy, times) = small_copy(scenario, number, point).filter(|_| pilot.events > 0)?;
    let small = Some(Pilot::fly(&copy, Side::Agents, LOOK)).filter(|small| small.events > 0)?;
    // The copy has the whole run's mixture of events, and the pilot has its size.
    let [early, little] = [pilot, &small].map(|run| run.seconds / run.events as f64);
    Some(times * small.events as f64 * (early * little).sqrt())
}

impl Job<'_> {
    pub fn warning_of_length(&self) -> Result<Option<String>> {
        warning_of_length(std::slice::from_ref(self))
    }

    /// The seconds that it will take, by its first and last points, and the threads that it can use.
    fn forecast(&self) -> Result<(f64, usize)> {
        let (points, mut runs) = (self.plan()?.points(), [0; 2]);
        self.parts()?.for_each(|part| {
            runs[usize::from(part.side == Side::Agents)] += part.runs.end - part.runs.start
        });
        let threads = rayon::current_num_threads()
            .min(self.parts()?.filter(|part| part.side == Side::Agents).count())
            .max(1);
        let mut ends = vec![points.start, points.end - 1];
        ends.dedup();
        let seconds = |allowed: f64| -> f64 {
            let sides = Side::BOTH.into_iter().zip(runs).filter(|&(_, runs)| runs > 0);
            let of_side = |(side, runs): (Side, u64)| -> f64 {
                runs as f64
                    * ends.iter().map(|&end| cost(self.scenario, end, side, allowed)).sum::<f64>()
            };
            sides.map(of_side).sum::<f64>() / ends.len() as f64
        };
        let seconds = if seconds(GLANCE) < SUSPECT { 0.0 } else { seconds(LOOK) };
        Ok((seconds / threads as f64, threads))
    }
}

/// For jobs that are played one after another.
pub fn warning_of_length(jobs: &[Job<'_>]) -> Result<Option<String>> {
    let (mut seconds, mut threads) = (0.0, 1);
    for job in jobs {
        let (more, usable) = job.forecast()?;
        (seconds, threads) = (seconds + more, threads.max(usable));
    }
    Ok((seconds >= LONG).then(|| {
        format!(
            "this job will take about {} on {}, to judge roughly by a short trial; fewer runs, a lower `run.scale` or --shard would shorten it",
            duration(seconds),
            counted(threads as u64, "thread"),
        )
    }))
}
