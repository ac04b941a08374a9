//! Adaptive Metropolis on the twin's likelihood (Haario et al. 2001).
//!
//! Each chain starts from the best of some draws from the prior, and knows nothing of the others, so
//! their agreement is a fair test. In the warm-up it learns the shape and the size of its steps, and
//! after that they are fixed. Some are then leaps, drawn afresh from the shape that it has learnt, as a
//! chain that only steps takes long to forget where it was. A dispersion moves on its own, as that
//! needs no new twin.

use super::{Inference, all_failed, posterior::Posterior, steps::Steps};
use crate::{
    engine::{
        random::{Draw, Stream},
        table::{Column, TableSpec},
    },
    ensemble::Progress,
    error::{Error, Result},
    output::stages::{Numbers, Stages},
    studies::estimation::Purpose,
};
use rayon::prelude::*;

pub const CHAINS: &str = "chains";
/// The steps of each chain in one stage.
const STAGE: usize = 250;
/// In the warm-up the steps' shape is learnt afresh this often.
const LESSON: usize = 50;
const STARTS_PER_KEY: usize = 40;
/// The share of steps to accept, which is near the best for one key to several.
const AIM: f64 = 0.3;
/// So many of the steps are shorter, by up to a hundredfold, to follow a thin and bent ridge.
const SHORT_STEPS: f64 = 0.15;
/// So many are leaps, or fewer beyond so many keys, where the shape is learnt too roughly for them.
const LEAPS: f64 = 0.6;
const MOST_KEYS_FOR_LEAPS: f64 = 8.0;
/// A leap that leaves the ranges is drawn again, up to so many times.
const TRIES: usize = 10;
/// Columns of the table.
const STRIDE: usize = 3;
pub const FAILED: &str = "failed";
const PLACES: usize = 5;

pub struct Mcmc<'a> {
    inference: &'a Inference<'a>,
    pub chains: usize,
    pub draws: usize,
    pub warm_up: usize,
}

/// Where a chain stands.
struct State {
    places: Vec<f64>,
    /// The twin's number for each count.
    means: Vec<f64>,
    /// For each population counted.
    deviances: Vec<f64>,
}

impl State {
    fn deviance(&self) -> f64 {
        self.deviances.iter().sum()
    }
}

impl<'a> Mcmc<'a> {
    pub fn new(inference: &'a Inference<'a>) -> Self {
        let (asked, keys) =
            (inference.problem.scenario.first.settings.infer.clone(), inference.keys());
        let asked = asked.unwrap_or_default();
        let (chains, draws) = (asked.chains.unwrap_or(4), asked.draws.unwrap_or(1000 * (1 + keys)));
        Self { inference, chains, draws, warm_up: 2 * STAGE * keys }
    }

    pub fn stages(&self) -> u64 {
        (self.warm_up + self.draws).div_ceil(STAGE) as u64
    }

    pub fn size(&self) -> u64 {
        self.stages() * (self.chains * STAGE) as u64
    }

    pub fn table(&self) -> TableSpec {
        let mut columns = vec![Column::int("chain"), Column::int("step")];
        columns.extend(["deviance", "stride"].map(|name| Column::float(name, "no unit")));
        columns.push(Column::int(FAILED));
        let place = |name: &str| -> Column {
            Column::float(&format!("{name}_place"), "share of the range")
        };
        columns.extend(self.inference.unknowns.iter().map(|unknown| place(&unknown.name)));
        TableSpec { name: CHAINS, columns }
    }

    pub fn sample(&self, stages: &mut Stages<'_>, progress: &dyn Progress) -> Result<Posterior> {
        let mut histories: Vec<Numbers> = vec![Vec::new(); self.chains];
        for stage in 0..self.stages() {
            let (rows, is_recalled) = stages.recall_or(stage, || {
                let walk =
                    |(chain, history): (usize, &Numbers)| self.walk(chain, history, progress);
                let walked: Vec<Result<Numbers>> =
                    histories.par_iter().enumerate().map(walk).collect();
                Ok(walked.into_iter().collect::<Result<Vec<Numbers>>>()?.concat())
            })?;
            if is_recalled {
                progress.skip(rows.len() as f64);
            }
            rows.into_iter().for_each(|row| histories[row[0] as usize].push(row));
        }
        let kept = histories.iter().flat_map(|history| &history[self.warm_up..][..self.draws]);
        let draws = kept.map(|row| self.inference.numbers(&row[PLACES..])).collect();
        Ok(Posterior::evenly(draws, Some(self.chains)))
    }

    fn state(&self, places: Vec<f64>) -> Result<State> {
        let problem = &self.inference.problem;
        let means = problem.twin_means(&problem.ranges.values(&places))?;
        let deviances =
            problem.deviances(&means, &self.inference.numbers(&places)[self.inference.keys()..]);
        Ok(State { places, means, deviances })
    }

    fn start(&self, stream: &mut Stream) -> Result<State> {
        let (Inference { problem, unknowns }, keys) = (self.inference, self.inference.keys());
        let mut best: Result<State> = Err(Error::failure("no start was tried"));
        for _ in 0..STARTS_PER_KEY * keys {
            let mut places = problem.ranges.draw(keys, stream)?;
            // A wide scatter is a fair judge of curves that are all still poor.
            places.extend(unknowns[keys..].iter().map(|dispersion| dispersion.place(1.0)));
            best = match (best, self.state(places)) {
                (Ok(best), Ok(other)) if other.deviance() < best.deviance() => Ok(other),
                (Ok(best), _) => Ok(best),
                (Err(_), other) => other,
            };
        }
        best.map_err(|error| all_failed(&error))
    }

    /// The shape of a step: that of the later half of the warm-up so far.
    fn shape(&self, history: &[Vec<f64>], steps: &[Vec<f64>]) -> Steps {
        let keys = self.inference.keys();
        let known = (history.len() + steps.len()).min(self.warm_up);
        if known == 0 {
            return Steps::first(keys, 2e-3);
        }
        let later = history.iter().chain(steps).take(known).skip(known / 2);
        let places: Vec<&[f64]> = later.map(|row| &row[PLACES..][..keys]).collect();
        // A chain that has hardly moved must not lose a direction for good.
        Steps::like(&places, 1e-3 / 10f64.powi((known / LESSON) as i32).min(1e12))
    }

    /// One chain's next stage.
    fn walk(&self, chain: usize, history: &[Vec<f64>], progress: &dyn Progress) -> Result<Numbers> {
        let (problem, keys) = (&self.inference.problem, self.inference.keys());
        let mut stream =
            problem.streams(Purpose::Inference, history.len() as u64, chain as u64).named("chain");
        let (mut state, mut stride) = match history.last() {
            Some(row) => (self.state(row[PLACES..].to_vec())?, row[STRIDE]),
            None => (self.start(&mut stream)?, 1.0),
        };
        let mut steps: Numbers = Vec::new();
        let mut shape = self.shape(history, &[]);
        let leaps = LEAPS * (MOST_KEYS_FOR_LEAPS / keys as f64).powi(2).min(1.0);
        for step in history.len()..history.len() + STAGE {
            let is_learning = step < self.warm_up;
            if is_learning && step.is_multiple_of(LESSON) {
                shape = self.shape(history, &steps);
            }
            let is_leap = !is_learning && stream.chance(leaps);
            let is_short = stream.chance(SHORT_STEPS);
            let length = if is_short { stride * 0.01f64.powf(stream.uniform()) } else { stride };
            let mut bar = state.deviance() + 2.0 * stream.exponential();
            let places = if is_leap {
                let mut leaps = (0..TRIES).map(|_| shape.leap(&state.places, &mut stream));
                let allowed = leaps.find(|places| problem.ranges.allow(places));
                let places = allowed.unwrap_or_else(|| state.places.clone());
                // Hastings' correction, as some places are leapt to more often than others.
                bar += shape.rarity(&places) - shape.rarity(&state.places);
                places
            } else {
                shape.step(&state.places, length, &mut stream)
            };
            let tried = problem.ranges.allow(&places).then(|| self.state(places));
            let has_failed = matches!(tried, Some(Err(_)));
            let accepted = tried.and_then(Result::ok).filter(|next| next.deviance() < bar);
            if is_learning && !is_short {
                let gain = 0.05 + 0.3 * (1.0 - 2.0 * step as f64 / self.warm_up as f64).max(0.0);
                stride *= (gain * (f64::from(accepted.is_some()) - AIM)).exp();
            }
            state = accepted.unwrap_or(state);
            self.move_dispersions(&mut state, &mut stream);
            let row =
                vec![chain as f64, step as f64, state.deviance(), stride, f64::from(has_failed)];
            steps.push([row, state.places.clone()].concat());
            progress.advance(1.0);
        }
        Ok(steps)
    }

    /// With a leap and steps of many lengths, as its posterior may be narrow or may fill half of its range.
    fn move_dispersions(&self, state: &mut State, stream: &mut Stream) {
        let (Inference { problem, unknowns }, keys) = (self.inference, self.inference.keys());
        for (rank, unknown) in unknowns[keys..].iter().enumerate() {
            for longest in [None, Some(0.5), Some(0.05)] {
                let place = match longest {
                    None => stream.uniform(),
                    Some(longest) => {
                        let length = longest * 0.1f64.powf(stream.uniform());
                        state.places[keys + rank] + length * stream.normal()
                    }
                };
                if !(0.0..=1.0).contains(&place) {
                    continue;
                }
                let deviance = problem.deviance(rank, &state.means, unknown.number(place));
                if deviance < state.deviances[rank] + 2.0 * stream.exponential() {
                    (state.places[keys + rank], state.deviances[rank]) = (place, deviance);
                }
            }
        }
    }
}
