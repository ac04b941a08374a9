//! The temperatures of a run, from a scenario's `[weather]` table.

use super::family::{Alternatives, Context, Conversion, FilePath};
use crate::{
    error::{Error, Result},
    input::{
        day::Day,
        guide::{Guide, Titles},
        weather::{Unit, Weather},
    },
    text::rounded,
};
use schemars::JsonSchema;
use serde::Deserialize;

pub const ALTERNATIVES: Alternatives = &[
    &["weather.min", "weather.max"],
    &["weather.file", "weather.date_column", "weather.min_column", "weather.max_column"],
];

pub const FAHRENHEIT: Conversion = Conversion {
    key: "weather.unit",
    unit: "F",
    shown: "°F",
    values: &["weather.min", "weather.max"],
    convert: |celsius| 32.0 + 1.8 * celsius,
};

#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct WeatherKeys {
    /// Every day's minimum temperature.
    #[schemars(extend("x-unit" = "°C"))]
    pub min: Option<f64>,
    /// Every day's maximum temperature.
    #[schemars(extend("x-unit" = "°C"))]
    pub max: Option<f64>,
    /// In place of those two, a file of daily records.
    pub file: Option<FilePath>,
    /// The date of time 0; with a file, its first day if left out.
    #[schemars(extend("x-unit" = "date"))]
    pub start: Option<Day>,
    /// The unit of `min` and `max` (°C if left out; their defaults are converted), or of a file whose header does not say.
    pub unit: Option<Unit>,
    /// The same as `columns.date`.
    pub date_column: Option<String>,
    /// The same as `columns.min`.
    pub min_column: Option<String>,
    /// The same as `columns.max`.
    pub max_column: Option<String>,
    #[serde(flatten)]
    pub guide: Guide,
}

/// Adds to a guide the columns of dates, minima and maxima that have keys or flags of their own.
pub fn with_columns(guide: &Guide, titles: [&Option<String>; 3]) -> Guide {
    let mut guide = guide.clone();
    for (role, title) in ["date", "min", "max"].into_iter().zip(titles) {
        guide.columns.extend(title.as_ref().map(|title| (role.to_owned(), Titles::one(title))));
    }
    guide
}

pub struct Climate {
    pub start: Option<Day>,
    /// In °C, every half day from time 0: a minimum, a maximum, the next minimum, and so on.
    pub extremes: Vec<f64>,
}

impl Climate {
    /// `base` is the temperature below which nothing happens, in °C.
    pub fn new(keys: &WeatherKeys, base: f64, context: &mut Context<'_>) -> Result<Self> {
        let days = context.settings.run.duration.ceil().max(1.0) as i32;
        let mut guide =
            with_columns(&keys.guide, [&keys.date_column, &keys.min_column, &keys.max_column]);
        // The order of dates may be meant for the crop's counts.
        guide.date_order = guide.date_order.filter(|_| keys.file.is_some());
        let weather = context.read(("weather", keys.file.as_ref(), &guide), |input, log| {
            Weather::read(input, keys.unit, log)
        })?;
        let (start, unit, extremes) = match (weather, keys.min, keys.max) {
            (Some(weather), ..) => {
                let start = keys.start.unwrap_or(weather.first);
                let key = if start < weather.first || start > weather.last {
                    "weather.start"
                } else {
                    "run.duration"
                };
                let extremes =
                    (weather.extremes(start, Day(start.0 + days - 1), true, &mut context.notices))
                        .map_err(|error| error.at_key(key))?;
                (Some(start), weather.unit, extremes)
            }
            (None, Some(min), Some(max)) => {
                let unit = keys.unit.unwrap_or(Unit::C);
                for (key, value) in [("weather.min", min), ("weather.max", max)] {
                    if !unit.is_possible(value) {
                        return Err(Error::key(key, format!("is no air temperature in {unit}"))
                            .mend("correct it, or set `weather.unit`"));
                    }
                }
                if min > max {
                    return Err(Error::key(
                        "weather.min",
                        format!("is above `weather.max`, {max}"),
                    )
                    .mend("give both"));
                }
                (
                    keys.start,
                    unit,
                    [min, max].into_iter().cycle().take(2 * days as usize + 1).collect(),
                )
            }
            _ => {
                return Err(Error::key("weather", "gives no temperatures")
                    .mend("give `min` and `max`, or `file`"));
            }
        };
        let extremes: Vec<f64> = extremes.into_iter().map(|value| unit.to_celsius(value)).collect();
        context.start = start;
        let warmest = extremes.iter().copied().fold(f64::MIN, f64::max);
        if warmest <= base {
            context.notices.push(format!(
                "nothing will happen: the weather, read in {unit}, is {} °C at its warmest, and the base is {base} °C",
                rounded(warmest)
            ));
        }
        Ok(Self { start, extremes })
    }
}
