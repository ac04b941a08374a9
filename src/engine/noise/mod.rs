//! The linear noise approximation (van Kampen 1981): the variance of each population's total among
//! runs at large scale, and the kinds of event that it comes from.
//!
//! An event at time t nudges the state, and so moves a total at a later time T by λ(t) · change.
//! λ is that total's **sensitivity** to each variable. At T it is 1 for the variables in the total,
//! and it is carried back along the twin by dλ/dt = −Jᵀλ, with J the derivatives of the twin's
//! equations. Events are independent, so
//!
//! ```text
//! variance = ∫ Σ hazard × (λ · change)² dt / Ω
//! ```
//!
//! The sum is over kinds of event, which splits the variance among them. It needs no covariance
//! matrix, so the cost of one total grows as the twin's does.

mod backward;
mod trail;

use super::{
    ode::{Equations, Solution},
    trough::Troughs,
};
use crate::error::Result;
use backward::Sensitivities;
use std::ops::Range;
use trail::Trail;

/// The twin is kept at so many times, and solved again from each on the way back, to save memory.
const CHECKPOINTS: usize = 32;
/// The sensitivities that are carried back together hold no more numbers than this.
const MOST_CARRIED: usize = 2_000_000;

/// A twin that is the sum of a list of events.
pub trait Noisy: Equations {
    /// What the variance is split among.
    fn sources(&self) -> Vec<&'static str>;

    /// For each population, the variables that add up to its total. None if it is no such sum.
    fn totals(&self) -> Vec<Option<Range<usize>>>;

    fn around(&self, state: &[f64]) -> Box<dyn Linear + '_>;
}

/// How the events respond to small changes in one state.
pub trait Linear: Sync {
    /// Adds Jᵀλ to `slopes`, and each source's Σ hazard × (λ · change)² to `variances`.
    fn weigh(&self, sensitivity: &[f64], slopes: &mut [f64], variances: &mut [f64]);
}

pub struct Noise {
    pub sources: Vec<&'static str>,
    /// By population, and then by time. Empty for a population that has none.
    pub budgets: Vec<Vec<Budget>>,
}

/// The variance of one total from each source, in the twin's units.
#[derive(Clone, Default)]
pub struct Budget(pub Vec<f64>);

impl Budget {
    pub fn sd(&self) -> f64 {
        self.0.iter().sum::<f64>().sqrt()
    }

    /// None if there is no variance to share.
    pub fn shares(&self) -> Option<Vec<f64>> {
        let all: f64 = self.0.iter().sum();
        (all > 0.0).then(|| self.0.iter().map(|variance| variance / all).collect())
    }
}

/// The two values of a variable between which a derivative is taken. Much closer, and rounding
/// would show; none is negative, where rate laws have no meaning.
pub fn either_side(value: f64) -> [f64; 2] {
    let step = 1e-5 * value.max(1e-3);
    [(value - step).max(0.0), value + step]
}

/// One population's total at one time.
#[derive(Clone)]
struct Target {
    population: usize,
    variables: Range<usize>,
    sample: usize,
    time: f64,
}

/// At rising `times`, for runs that start exactly from `start` at time 0.
pub fn approximate(twin: impl Noisy, start: Vec<f64>, times: &[f64], scale: f64) -> Result<Noise> {
    let (sources, totals) = (twin.sources(), twin.totals());
    let end = times.last().copied().unwrap_or(0.0);
    let mut solution = Solution::new(twin, start, Troughs::default(), end);
    let mut checkpoints = Vec::new();
    for part in 0..=CHECKPOINTS {
        let time = end * (part as f64 / CHECKPOINTS as f64);
        checkpoints.push((time, solution.state_at(time, &mut |_, _| {})?.to_vec()));
    }
    // The sensitivity to what is never there could overflow, and matters to nothing.
    let size = checkpoints[0].1.len();
    let absent: Vec<usize> =
        (0..size).filter(|&index| checkpoints.iter().all(|(_, at)| at[index] == 0.0)).collect();
    let mut targets = Vec::new();
    for (sample, &time) in times.iter().enumerate().rev().filter(|(_, time)| **time > 0.0) {
        for (population, variables) in totals.iter().cloned().enumerate() {
            targets.extend(variables.map(|variables| Target {
                population,
                variables,
                sample,
                time,
            }));
        }
    }
    let none = vec![Budget(vec![0.0; sources.len()]); times.len()];
    let mut budgets: Vec<Vec<Budget>> =
        totals.iter().map(|total| total.as_ref().map_or_else(Vec::new, |_| none.clone())).collect();
    for batch in targets.chunks((MOST_CARRIED / size).max(1)) {
        let mut sensitivities = Sensitivities::new(size, sources.len(), &absent);
        let mut waiting = batch.iter().peekable();
        for pair in checkpoints.windows(2).rev().filter(|pair| pair[0].0 < batch[0].time) {
            let ((from, state), until) = (&pair[0], pair[1].0.min(batch[0].time));
            solution.start_again(*from, state);
            for trail in Trail::all(&mut solution, *from..until, times)?.iter().rev() {
                while let Some(target) = waiting.next_if(|target| target.time >= trail.span().end) {
                    sensitivities.begin(target.variables.clone());
                }
                solution.equations.hold_from(trail.span().start);
                sensitivities.carry_back(&solution.equations, trail)?;
            }
        }
        for (target, variances) in batch.iter().zip(sensitivities.variances()) {
            let scaled = variances.iter().map(|variance| variance.max(0.0) / scale);
            budgets[target.population][target.sample] = Budget(scaled.collect());
        }
    }
    Ok(Noise { sources, budgets })
}
