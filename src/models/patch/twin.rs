//! The two deterministic forms: the differential equations, and the paper's map.

use super::{APHIDS, LADYBUGS, Patch, deeds::treat_amounts, events::State};
use crate::{
    engine::{
        clock::tidy,
        deed::Deed,
        lookout::Formulas,
        model::{Census, Process},
        ode::{Equations, Solution},
        random::Stream,
        trough::Troughs,
    },
    error::Result,
};
use std::sync::Arc;

impl Patch {
    pub(super) fn troughs(&self) -> Troughs {
        let mut troughs = Troughs::default();
        if self.keys.aphids.immigration == 0.0 {
            // With b = 0 feeding follows the ratio of the two, which magnifying must keep.
            let by_ratio = self.keys.ladybugs.half_saturation == 0.0;
            troughs.watch([APHIDS].into_iter().chain(by_ratio.then_some(LADYBUGS)));
        }
        troughs
    }

    pub(super) fn check(&self, time: f64, state: &State) -> Result<()> {
        let mut sizes = self.shape.populations.iter().zip(state.sizes);
        sizes.try_for_each(|(population, size)| self.limits.check_size(population.name, size, time))
    }
}

pub fn report(state: &State, census: &mut Census) {
    state.sizes.iter().enumerate().for_each(|(population, &size)| census.fill(population, [size]));
    census.extras[0] = state.cumulative_density.into();
}

/// The solver's state is x, y, z and h.
pub struct Ode(pub Arc<Patch>);

impl Ode {
    pub fn first_state(&self) -> Vec<f64> {
        [&self.0.keys.start().sizes[..], &[0.0]].concat()
    }
}

pub fn ode(patch: &Arc<Patch>) -> Solution<Ode> {
    let ode = Ode(Arc::clone(patch));
    let start = ode.first_state();
    Solution::new(ode, start, patch.troughs(), patch.limits.duration)
}

pub fn unpack(values: &[f64]) -> State {
    State { sizes: [values[0], values[1], values[2]], cumulative_density: values[3] }
}

impl Formulas for Ode {}

impl Equations for Ode {
    fn derive(&self, values: &[f64], change: &mut [f64]) {
        let terms = self.0.keys.terms(&unpack(values));
        for population in 0..3 {
            change[population] =
                terms.gains[population] - terms.losses[population] * values[population];
        }
        change[3] = self.0.keys.aphids.crowding * values[APHIDS];
    }

    fn check(&mut self, time: f64, values: &[f64]) -> Result<()> {
        self.0.check(time, &unpack(values))
    }

    fn act(&mut self, deed: Deed<'_>, values: &mut [f64], troughs: &mut Troughs) -> Result<()> {
        treat_amounts(&mut self.0, deed, values, troughs)
    }

    fn census(&self, values: &[f64], census: &mut Census) {
        report(&unpack(values), census);
    }
}

/// Equation 21. Gains are taken at the old size and losses at the new, so no size goes negative:
///
/// ```text
/// n' = (n + φ gains) / (1 + φ losses per head),    h' = h + φ a x,    φ = (1 − exp(−q Δt)) / q
/// ```
pub struct Map {
    patch: Arc<Patch>,
    state: State,
    troughs: Troughs,
    steps: u64,
}

impl Map {
    pub fn new(patch: &Arc<Patch>) -> Self {
        Self {
            patch: Arc::clone(patch),
            state: patch.keys.start(),
            troughs: patch.troughs(),
            steps: 0,
        }
    }
}

impl Process for Map {
    fn advance(&mut self, until: f64) -> Result<()> {
        let (keys, state) = (&self.patch.keys, &mut self.state);
        let phi = -(-keys.twin.q * keys.twin.step).exp_m1() / keys.twin.q;
        let steps = tidy(until / keys.twin.step) as u64;
        for step in self.steps..steps {
            self.patch.check(step as f64 * keys.twin.step, state)?;
            self.troughs.follow(&mut state.sizes);
            let terms = keys.terms(state);
            state.cumulative_density += phi * keys.aphids.crowding * state.sizes[APHIDS];
            state.sizes = std::array::from_fn(|population| {
                let gained = state.sizes[population] + phi * terms.gains[population];
                gained / (1.0 + phi * terms.losses[population])
            });
        }
        self.steps = steps;
        self.patch.check(until, state)
    }

    fn act(&mut self, deed: Deed<'_>, _: &mut Stream) -> Result<()> {
        treat_amounts(&mut self.patch, deed, &mut self.state.sizes, &mut self.troughs)?;
        self.patch.check(deed.time(), &self.state)
    }

    fn census(&mut self, census: &mut Census) {
        let sizes = self.troughs.actual(&self.state.sizes);
        report(&State { sizes: [sizes[0], sizes[1], sizes[2]], ..self.state }, census);
    }
}
