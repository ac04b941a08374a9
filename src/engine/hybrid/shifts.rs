//! What the jumps of one step do to the amounts, beyond their forecast.
//!
//! When a ladybug lands among continuous aphids, the kill rate there rises at once. The extra kills
//! since then are the **direct** shift. With fewer aphids there are fewer births too, which is the
//! **knock-on** shift. The knock-on of that is left out, and is the error of the step.

use super::{
    Mixture, Role,
    forecast::{Forecast, Moment},
};

/// No direct shift passes this share of an amount.
pub const BAND: f64 = 5e-4;
/// Steps are made as long as keeps the knock-on shift near this share of an amount.
const KNOCK_ON: f64 = 2e-5;
/// An extra rate is taken as straight in time. Where it is far from level it may be bent too, so
/// its trend weighs this many times more against the band.
const TREND_WEIGHT: f64 = 20.0;
const SHORTEST_REACH: f64 = 1e-9;

/// One kind at one place, less what the forecast has for it.
#[derive(Clone, Copy, Default)]
struct Extra {
    rate: f64,
    /// How fast that rate is changing.
    trend: f64,
    /// The rate's integral over time, and the integral of that.
    events: f64,
    event_days: f64,
}

impl Extra {
    #[inline]
    fn after(self, time: f64) -> Self {
        let Self { rate, trend, events, event_days } = self;
        Self {
            rate: rate + time * trend,
            trend,
            events: events + time * (rate + time * trend * 0.5),
            event_days: event_days
                + time * (events + time * (rate * 0.5 + time * trend * (1.0 / 6.0))),
        }
    }
}

/// What a jump does to the rates at one place: at its own time, and at the forecast's end.
pub struct Change<'a> {
    pub place: usize,
    pub times: [f64; 2],
    pub before: [&'a [f64]; 2],
    pub after: [&'a [f64]; 2],
}

pub struct Corrected {
    pub amounts: Vec<f64>,
    /// The largest knock-on shift, as a share of its amount.
    pub knock_on: f64,
}

pub struct Shifts {
    kinds: usize,
    /// The kinds that change amounts.
    flowing: Vec<usize>,
    /// Laid out as a table of rates. Each place's are as of its time in `since`.
    extras: Vec<Extra>,
    since: Vec<f64>,
    first_jump: Option<f64>,
    /// How long a step may go on after its first jump.
    reach: f64,
}

impl Shifts {
    pub fn new(places: usize, roles: &[Role], reach: f64) -> Self {
        Self {
            kinds: roles.len(),
            flowing: (0..roles.len()).filter(|&kind| roles[kind].flows).collect(),
            extras: vec![Extra::default(); places * roles.len()],
            since: vec![0.0; places],
            first_jump: None,
            reach,
        }
    }

    /// Whether no jump of this step has changed the equations.
    pub fn is_empty(&self) -> bool {
        self.first_jump.is_none()
    }

    /// Gives the time by which the step must end. `stake` is the least amount that a kind changes.
    #[inline]
    pub fn add(&mut self, change: &Change<'_>, stake: impl Fn(usize) -> f64) -> f64 {
        let (place, [now, end]) = (change.place, change.times);
        let elapsed = now - std::mem::replace(&mut self.since[place], now);
        let (mut deadline, left) = (end, end - now);
        for &kind in &self.flowing {
            let extra = &mut self.extras[place * self.kinds + kind];
            *extra = extra.after(elapsed);
            let [soon, late] = [0, 1].map(|at| change.after[at][kind] - change.before[at][kind]);
            if soon == 0.0 && late == 0.0 {
                continue;
            }
            extra.rate += soon;
            extra.trend += (late - soon) / left;
            let swing = (extra.trend * left).abs();
            let speed = (extra.rate.abs() + swing).max(TREND_WEIGHT * swing);
            let room = (BAND * stake(kind) - extra.events.abs()).max(0.0);
            let first = *self.first_jump.get_or_insert(now);
            deadline = deadline.min(now + room / speed).min(first + self.reach);
        }
        deadline.max(now)
    }

    /// The amounts at a time within the step, and after its latest jump.
    pub fn correct(&self, forecast: &Forecast, mixture: &impl Mixture, time: f64) -> Corrected {
        let (mut amounts, mut knock_on) = (forecast.all_at(time), 0.0);
        let span = time - self.first_jump.unwrap_or(time);
        if span <= 0.0 {
            return Corrected { amounts, knock_on };
        }
        let (mut events, mut mean_events) = (Vec::new(), Vec::new());
        for (extras, since) in self.extras.chunks(self.kinds).zip(&self.since) {
            events.extend(extras.iter().map(|extra| extra.after(time - since).events));
            mean_events.extend(extras.iter().map(|e| e.after(time - since).event_days / span));
        }
        // Shifts build up through a step, so their weight lies late in it.
        let late = time - span / 3.0;
        let usual = Moment::new(mixture, late, forecast.all_at(late));
        let direct = mixture.sum_changes(&events, &usual.amounts);
        let mut shifted = mixture.sum_changes(&mean_events, &usual.amounts);
        shifted.iter_mut().zip(&usual.amounts).for_each(|(shift, amount)| *shift += amount);
        let shifted = Moment::new(mixture, late, shifted);
        for (index, amount) in amounts.iter_mut().enumerate() {
            let further = span * (shifted.slopes[index] - usual.slopes[index]);
            *amount = (*amount + direct[index] + further).max(0.0);
            knock_on = (further.abs() / amount.max(further.abs())).max(knock_on);
        }
        Corrected { amounts, knock_on }
    }

    /// Learns from the step that ends `now` how far the next may reach.
    pub fn start_over(&mut self, now: f64, knock_on: f64) {
        let Some(first) = self.first_jump.take() else { return };
        // A knock-on shift grows about as the square of time.
        let fitting = (now - first) * (KNOCK_ON / knock_on).sqrt().min(2.0);
        self.reach =
            if knock_on > KNOCK_ON { fitting.max(SHORTEST_REACH) } else { fitting.max(self.reach) };
        self.extras.fill(Extra::default());
    }
}
