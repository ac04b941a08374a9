//! The temperatures of a run, from a scenario's `[weather]` table.

use crate::{
    error::{Error, Result},
    input::{
        dates::{DateOrder, Day},
        weather::{Hints, Unit, Weather},
    },
    scenario::family::{Alternatives, Context, Conversion, FilePath},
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
    values: &["weather.min", "weather.max"],
    convert: |celsius| 32.0 + 1.8 * celsius,
};

#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct WeatherKeys {
    /// Every day's minimum temperature.
    pub min: Option<f64>,
    /// Every day's maximum temperature.
    pub max: Option<f64>,
    /// In place of those two, a file of daily records.
    pub file: Option<FilePath>,
    /// The date of time 0; with a file, its first day if left out.
    pub start: Option<Day>,
    /// The unit of `min` and `max` (°C if left out; their defaults are converted), or of a file whose header does not say.
    pub unit: Option<Unit>,
    /// The title of the file's column of dates, if it has an unusual one.
    pub date_column: Option<String>,
    /// The title of its column of minima, likewise.
    pub min_column: Option<String>,
    /// The title of its column of maxima, likewise.
    pub max_column: Option<String>,
    /// Whether the day or the month comes first, where the dates do not settle it.
    pub date_order: Option<DateOrder>,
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
        let (start, unit, extremes) = match (&keys.file, keys.min, keys.max) {
            (Some(path), ..) => {
                let WeatherKeys { unit, date_column, min_column, max_column, date_order, .. } =
                    keys.clone();
                let hints = Hints { unit, date_column, min_column, max_column, date_order };
                let weather = Weather::read(context.file(path)?, &hints, &mut context.notices)?;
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
