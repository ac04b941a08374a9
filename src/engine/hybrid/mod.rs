//! The hybrid engine, for runs in which some populations are continuous amounts and the others are
//! individuals: a piecewise deterministic process (Davis 1984).
//!
//! The amounts follow differential equations, and each **jump**, an event among individuals, changes
//! those equations a little. To start the solver again at every jump would take seconds a run. So:
//!
//! 1. `forecast` solves one step ahead, as if nothing jumped. Its error sets the step's length.
//! 2. Jumps are drawn along the forecast by thinning (Lewis & Shedler 1979).
//! 3. `shifts` adds up what each jump does to the amounts, from its own instant on. The step ends
//!    before any amount can have left a narrow band around its forecast.
//!
//! A candidate is decided by the forecast only if the answer is the same anywhere in that band.
//! Otherwise the step ends there, and the corrected amounts decide. A step is never taken back, as
//! that would favour the histories with few jumps.
//!
//! The built-in hazards change gently with the amounts. A user's need not, so `formulas` bounds those.

mod forecast;
mod formulas;
mod shifts;
#[cfg(test)]
mod tests;

use super::{
    deed::Deed,
    effort::Effort,
    journal::Agent,
    limits::Limits,
    lookout::{Formulas, Lookout},
    model::{Census, Process},
    random::{Draw, Stream, Streams, pick},
    stretch::Bounds,
    sum_tree::SumTree,
    trough::Troughs,
};
use crate::engine::stop;
use crate::error::Result;
use forecast::{Forecast, HEADROOM, Moment, RELATIVE};
use shifts::{BAND, Shifts};

/// Within the band, a hazard is taken to be within this share of its forecast. That allows for one
/// that goes as the fourth power of an amount.
const DOUBT: f64 = 4.0 * BAND;
/// Further steps that the solver is allowed for each that has jumps.
const STEPS_AFTER_JUMPS: f64 = 100.0;
const FIRST_STEP: f64 = 1e-4;

/// Whom a kind of event changes. It may be both.
#[derive(Clone, Copy)]
pub struct Role {
    /// Individuals, at random times.
    pub jumps: bool,
    /// Amounts, by rate × change.
    pub flows: bool,
}

/// One run's individuals, beside a list of amounts that the engine keeps. Amounts and rates are in
/// the twin's units. A table of rates has every kind at the first place, then at the second, and so on.
pub trait Mixture: Formulas {
    fn places(&self) -> usize;

    /// Of each kind.
    fn roles(&self) -> &[Role];

    /// Takes up the conditions that hold from `time`, and says until when.
    fn hold_from(&mut self, time: f64) -> f64;

    /// Writes each kind's rate at a place, with the individuals as they were last recounted.
    fn rates(&self, place: usize, time: f64, amount: impl Fn(usize) -> f64, rates: &mut [f64]);

    /// The same rates at a place with formulas, were each of those anywhere in its range.
    fn rate_bounds(
        &self,
        _place: usize,
        _time: f64,
        _amount: impl Fn(usize) -> f64,
        _ranges: &[Bounds],
    ) -> Vec<Bounds> {
        Vec::new()
    }

    /// For each amount, the sum of rate × change over a table. It must be linear in the `rates`.
    fn sum_changes(&self, rates: &[f64], amounts: &[f64]) -> Vec<f64>;

    /// The smallest of the amounts at a place that a kind changes.
    fn least_changed(&self, place: usize, kind: usize, amounts: &[f64]) -> f64;

    /// Plays an event on the individuals, and gives the other places whose rates that may change.
    fn happen(
        &mut self,
        jump: Jump,
        amount: impl Fn(usize) -> f64,
        stream: &mut Stream,
    ) -> Result<Vec<usize>>;

    /// Lets the rates see what has happened at a place.
    fn recount(&mut self, place: usize, now: f64);

    /// Refuses a place whose rates have no meaning.
    fn check_place(&self, _place: usize, _time: f64, _amount: impl Fn(usize) -> f64) -> Result<()> {
        Ok(())
    }

    /// Whether a jump of this kind changes the equations by more than their rates, as `shifts` allows for.
    fn ends_the_step(&self, _kind: usize) -> bool {
        false
    }

    /// Refuses amounts that have run away.
    fn check(&self, time: f64, amounts: &[f64]) -> Result<()>;

    /// On individuals and amounts alike. Afterwards the rates see all that it has done.
    fn act(
        &mut self,
        deed: Deed<'_>,
        amounts: (&mut [f64], &mut Troughs),
        stream: &mut Stream,
    ) -> Result<()>;

    /// In counts, for the amounts too.
    fn census(&mut self, amounts: &[f64], census: &mut Census);

    fn individuals(&mut self, now: f64) -> Vec<Agent>;

    fn events(&self) -> u64;
}

#[derive(Clone, Copy)]
pub struct Jump {
    pub place: usize,
    pub kind: usize,
    pub now: f64,
}

/// A run at time 0.
pub struct Start<M> {
    pub mixture: M,
    pub amounts: Vec<f64>,
    pub troughs: Troughs,
}

pub struct Hybrid<M> {
    mixture: M,
    troughs: Troughs,
    stream: Stream,
    limits: Limits,
    scale: f64,
    kinds: usize,
    forecast: Forecast,
    shifts: Shifts,
    /// A table of the highest rates of jumps in this step, and each place's sum of them.
    bounds: Vec<f64>,
    tree: SumTree,
    /// Room for the rates at the places that one jump touches: before it, and after.
    before: Vec<f64>,
    after: Vec<f64>,
    /// These two are kept across samples, so that looking changes nothing.
    next_candidate: f64,
    step_end: f64,
    /// When the conditions next change.
    horizon: f64,
    lookout: Lookout,
    /// Whether some formula is so abrupt within the band that no amount may leave its forecast.
    is_touchy: bool,
    effort: Effort,
    /// How far the run has come.
    time: f64,
}

impl<M: Mixture> Hybrid<M> {
    pub fn new(start: Start<M>, streams: &Streams, limits: Limits, scale: f64) -> Self {
        let Start { mixture, amounts, troughs } = start;
        let (places, kinds) = (mixture.places(), mixture.roles().len());
        Self {
            troughs,
            stream: streams.named("hybrid"),
            limits,
            scale,
            kinds,
            effort: Effort::new(limits.duration, amounts.len()),
            forecast: Forecast::at_rest(0.0, amounts, FIRST_STEP),
            shifts: Shifts::new(places, mixture.roles(), FIRST_STEP),
            bounds: vec![0.0; places * kinds],
            tree: SumTree::new(places),
            before: Vec::new(),
            after: vec![0.0; 2 * kinds],
            next_candidate: f64::INFINITY,
            step_end: 0.0,
            horizon: 0.0,
            lookout: Lookout::new(RELATIVE),
            is_touchy: false,
            time: 0.0,
            mixture,
        }
    }

    /// Ends the step at `now`, and starts the next from the corrected amounts.
    fn turn_over(&mut self, now: f64) -> Result<()> {
        let mut corrected = self.shifts.correct(&self.forecast, &self.mixture, now);
        self.mixture.check(now, &corrected.amounts)?;
        self.troughs.follow(&mut corrected.amounts);
        if self.shifts.is_empty() {
            self.effort.take_a_step(now)?;
        } else {
            self.effort.allow(STEPS_AFTER_JUMPS);
        }
        self.shifts.start_over(now, corrected.knock_on);
        if now >= self.horizon {
            self.horizon = self.mixture.hold_from(now);
        }
        let start = Moment::new(&self.mixture, now, corrected.amounts);
        self.forecast = self.forecast.next(
            &self.mixture,
            start,
            self.horizon,
            self.scale,
            &mut self.lookout,
        )?;
        self.note_thresholds()?;
        self.is_touchy = false;
        self.step_end = self.forecast.end.time;
        for place in 0..self.mixture.places() {
            self.mixture.check_place(place, now, self.forecast.at(now))?;
            let row = place * self.kinds..(place + 1) * self.kinds;
            self.after[..self.kinds].copy_from_slice(&self.forecast.start.rates[row.clone()]);
            self.after[self.kinds..].copy_from_slice(&self.forecast.end.rates[row]);
            self.bound(place, now);
        }
        Ok(())
    }

    /// From the place's rates in `after`: those now, and those at the forecast's end.
    fn bound(&mut self, place: usize, now: f64) {
        self.raise_to_the_formulas_highest(place, now);
        let (now, later) = self.after.split_at(self.kinds);
        let bounds = &mut self.bounds[place * self.kinds..][..self.kinds];
        for (kind, role) in self.mixture.roles().iter().enumerate() {
            bounds[kind] = if role.jumps { HEADROOM * now[kind].max(later[kind]) } else { 0.0 };
        }
        self.tree.set(place, bounds.iter().sum());
    }

    fn try_candidate(&mut self, now: f64) -> Result<()> {
        let place = self.tree.pick(self.stream.uniform() * self.tree.total());
        let bounds = &self.bounds[place * self.kinds..][..self.kinds];
        let mark = self.stream.uniform() * bounds.iter().sum::<f64>();
        let Some(kind) = pick(bounds.iter().copied().enumerate(), mark) else { return Ok(()) };
        let mark = self.stream.uniform() * bounds[kind];
        self.before.clear();
        self.note_rates(place, now);
        let began = self.forecast.start.time;
        let gone = (now - began) / (self.step_end - began);
        let hazard = self.hazard_within_the_band(Jump { place, kind, now }, gone);
        if hazard.least * (1.0 - DOUBT * gone) < mark && mark < hazard.most * (1.0 + DOUBT * gone) {
            self.turn_over(now)?;
            self.before.clear();
            self.note_rates(place, now);
        }
        if mark < self.before[kind] { self.jump(Jump { place, kind, now }) } else { Ok(()) }
    }

    /// Adds a place's rates to `before`.
    fn note_rates(&mut self, place: usize, now: f64) {
        let known = self.before.len();
        self.before.resize(known + self.kinds, 0.0);
        self.mixture.rates(place, now, self.forecast.at(now), &mut self.before[known..]);
    }

    fn jump(&mut self, jump: Jump) -> Result<()> {
        let (now, kinds) = (jump.now, self.kinds);
        let mut others = self.mixture.happen(jump, self.forecast.at(now), &mut self.stream)?;
        others.sort_unstable();
        others.dedup();
        others.retain(|&other| other != jump.place);
        others.iter().for_each(|&other| self.note_rates(other, now));
        let touched = [jump.place].into_iter().chain(others.iter().copied());
        touched.clone().for_each(|place| self.mixture.recount(place, now));
        for (index, place) in touched.enumerate() {
            self.mixture.check_place(place, now, self.forecast.at(now))?;
            let (after, later) = self.after.split_at_mut(kinds);
            self.mixture.rates(place, now, self.forecast.at(now), after);
            let end = &mut self.forecast.end;
            self.mixture.rates(place, end.time, |index| end.amounts[index], later);
            let earlier = &mut end.rates[place * kinds..][..kinds];
            let change = shifts::Change {
                place,
                times: [now, end.time],
                before: [&self.before[index * kinds..][..kinds], earlier],
                after: [after, later],
            };
            let amounts = &self.forecast.start.amounts;
            let stake = |kind: usize| -> f64 { self.mixture.least_changed(place, kind, amounts) };
            self.step_end = self.step_end.min(self.shifts.add(&change, stake));
            earlier.copy_from_slice(later);
            self.bound(place, now);
        }
        if self.is_touchy || self.mixture.ends_the_step(jump.kind) {
            self.step_end = now;
            self.effort.allow(STEPS_AFTER_JUMPS);
        }
        Ok(())
    }
}

impl<M: Mixture> Process for Hybrid<M> {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.time = until;
        while self.next_candidate.min(self.step_end) <= until {
            stop::if_asked();
            let now = self.next_candidate.min(self.step_end);
            if now == self.step_end {
                self.turn_over(now)?;
            } else {
                self.try_candidate(now)?;
            }
            let candidates = self.scale * self.tree.total().abs();
            self.limits.check_rate(candidates, now)?;
            self.next_candidate = now + self.stream.exponential() / candidates;
        }
        Ok(())
    }

    /// New rates may bring other kinds of event, so the engine starts again as from time 0.
    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        let now = self.time;
        let mut amounts = self.shifts.correct(&self.forecast, &self.mixture, now).amounts;
        self.mixture.act(deed, (&mut amounts, &mut self.troughs), stream)?;
        let (places, roles) = (self.mixture.places(), self.mixture.roles());
        self.kinds = roles.len();
        self.forecast = Forecast::at_rest(now, amounts, FIRST_STEP);
        self.shifts = Shifts::new(places, roles, FIRST_STEP);
        (self.bounds, self.after) = (vec![0.0; places * self.kinds], vec![0.0; 2 * self.kinds]);
        (self.step_end, self.horizon) = (now, now);
        self.lookout = Lookout::new(RELATIVE);
        self.effort.allow(STEPS_AFTER_JUMPS);
        self.advance(now)
    }

    fn census(&mut self, census: &mut Census) {
        let corrected = self.shifts.correct(&self.forecast, &self.mixture, self.time);
        self.mixture.census(&self.troughs.actual(&corrected.amounts), census);
    }

    fn individuals(&mut self) -> Vec<Agent> {
        self.mixture.individuals(self.time)
    }

    fn events(&self) -> u64 {
        self.mixture.events()
    }
}
