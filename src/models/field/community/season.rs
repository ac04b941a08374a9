//! Weather and senescence, as periods within which nothing outside the animals changes.
//!
//! In each half day all rates are multiplied by its degree-days over those at the reference
//! temperature. Adults' feeding and take-off are also multiplied by the share that are active, over
//! the share at the reference temperature.

use crate::{
    biology::degree_days::{HalfDay, active_share},
    error::{Error, Result},
    models::field::Keys,
    scenario::climate::Climate,
    scenario::family::Context,
};

#[derive(Clone, Copy, Debug)]
pub struct Period {
    pub start: f64,
    pub end: f64,
    /// Physiological days for each day.
    pub pace: f64,
    /// a
    pub activity: f64,
    /// v
    pub vigour: f64,
    /// Physiological days before the start.
    age: f64,
}

impl Period {
    /// Physiological days since time 0.
    pub fn age_at(&self, time: f64) -> f64 {
        self.age + self.pace * (time - self.start)
    }

    /// When, within the period, the field reaches an age.
    #[inline]
    pub fn time_at(&self, age: f64) -> f64 {
        if age > self.age { self.start + (age - self.age) / self.pace } else { self.start }
    }
}

/// From time 0; the last has no end.
pub fn periods(keys: &Keys, context: &mut Context<'_>) -> Result<Vec<Period>> {
    let usual =
        Period { start: 0.0, end: f64::INFINITY, pace: 1.0, activity: 1.0, vigour: 1.0, age: 0.0 };
    let mut periods = Vec::new();
    let mut rest = usual;
    if let Some(weather) = &keys.weather {
        let warmth = weather.reference - weather.base;
        if warmth < 0.1 {
            return Err(Error::key("weather.reference", "is not above `weather.base`")
                .mend("raise it; both are in °C"));
        }
        for half in
            HalfDay::between(&Climate::new(&weather.temperatures, weather.base, context)?.extremes)
        {
            let ours = half.warmth(weather.base, 0.0, 1.0);
            let activity = active_share(weather.activity, ours.mean_excess())
                / active_share(weather.activity, warmth);
            let period = Period {
                end: rest.start + 0.5,
                pace: 2.0 * ours.degree_days / warmth,
                activity,
                ..rest
            };
            rest = Period {
                start: period.end,
                age: period.age_at(period.end),
                end: f64::INFINITY,
                ..period
            };
            periods.push(period);
        }
    }
    periods.push(rest);
    if let Some(senescence) = &keys.senescence {
        let (day, during) =
            (senescence.day, periods.partition_point(|period| period.end <= senescence.day));
        if day > context.settings.run.duration {
            context.notices.push(format!("`senescence.day` is {day}, after the run ends"));
        }
        let before = Period { end: day, ..periods[during] };
        periods[during] = Period { start: day, age: before.age_at(day), ..periods[during] };
        periods[during..].iter_mut().for_each(|period| period.vigour = senescence.vigour);
        if before.start < day {
            periods.insert(during, before);
        }
    }
    Ok(periods)
}

pub fn period_at(periods: &[Period], time: f64) -> usize {
    periods.partition_point(|period| period.end <= time).min(periods.len() - 1)
}
