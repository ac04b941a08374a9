//! The twin's state at any time in a span, kept so that it can be read backwards.

use crate::{
    engine::ode::{Cubic, Equations, Solution},
    error::Result,
};
use std::ops::Range;

/// The end of one of the solver's steps.
struct Footprint {
    time: f64,
    state: Vec<f64>,
    slopes: Vec<f64>,
}

/// Conditions do not change within one, so its slopes have no jump.
pub struct Trail(Vec<Footprint>);

impl Trail {
    /// Solves on through a `span`. A trail ends at each of the `stops`, and where conditions change.
    pub fn all<E: Equations>(
        solution: &mut Solution<E>,
        span: Range<f64>,
        stops: &[f64],
    ) -> Result<Vec<Self>> {
        let (mut trails, mut from) = (Vec::new(), span.start);
        while from < span.end {
            let stop = stops.get(stops.partition_point(|&stop| stop <= from));
            let until = solution.equations.hold_from(from).min(span.end);
            let until = stop.map_or(until, |stop| stop.min(until));
            let mut states = vec![(from, solution.state_at(from, &mut |_, _| {})?.to_vec())];
            let last = solution.state_at(until, &mut |time, state| {
                if states.last().is_some_and(|(before, _)| *before < time) && time < until {
                    states.push((time, state.to_vec()));
                }
            })?;
            states.push((until, last.to_vec()));
            let footprint = |(time, state): (f64, Vec<f64>)| -> Footprint {
                let mut slopes = vec![0.0; state.len()];
                solution.equations.derive(&state, &mut slopes);
                Footprint { time, state, slopes }
            };
            trails.push(Self(states.into_iter().map(footprint).collect()));
            from = until;
        }
        Ok(trails)
    }

    pub fn span(&self) -> Range<f64> {
        self.0[0].time..self.0[self.0.len() - 1].time
    }

    /// Its start, and the end of each of the solver's steps.
    pub fn times(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.0.iter().map(|step| step.time)
    }

    pub fn at(&self, time: f64) -> Vec<f64> {
        let next = self.0.partition_point(|step| step.time < time).clamp(1, self.0.len() - 1);
        let (start, end) = (&self.0[next - 1], &self.0[next]);
        let cubic = Cubic::new(start.time..end.time, time);
        let value = |index: usize| -> f64 {
            cubic.size(
                [start, end].map(|at| at.state[index]),
                [start, end].map(|at| at.slopes[index]),
            )
        };
        (0..start.state.len()).map(value).collect()
    }
}
