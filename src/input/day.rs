//! A day of the calendar.

use jiff::{Span, civil::Date};
use schemars::JsonSchema;
use serde::Deserialize;

const EPOCH: Date = Date::constant(1970, 1, 1);

/// A day, counted from 1970-01-01 as Arrow's Date32 is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String", extend("format" = "date"))]
pub struct Day(pub i32);

impl Day {
    pub fn of(year: i32, month: i32, day: i32) -> Option<Self> {
        let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
        date.ok().filter(|_| year >= 1000).map(Self::from)
    }

    /// 1 January is day 1.
    pub fn of_year(year: i32, number: i32) -> Option<Self> {
        let day = Self(Self::of(year, 1, 1)?.0 + number - 1);
        (number >= 1 && day <= Self::of(year, 12, 31)?).then_some(day)
    }

    fn date(self) -> Option<Date> {
        Span::new().try_days(self.0).and_then(|days| EPOCH.checked_add(days)).ok()
    }

    pub fn year(self) -> i32 {
        self.date().map_or(0, |date| date.year().into())
    }
}

impl From<Date> for Day {
    fn from(date: Date) -> Self {
        Self((date.duration_since(EPOCH).as_hours() / 24) as i32)
    }
}

impl std::str::FromStr for Day {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        text.parse::<Date>().map(Self::from).map_err(|_| "write a date such as 1973-05-01")
    }
}

impl TryFrom<String> for Day {
    type Error = &'static str;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        text.parse()
    }
}

impl std::fmt::Display for Day {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.date() {
            Some(date) => write!(f, "{date}"),
            None => f.write_str("beyond the calendar"),
        }
    }
}

/// Which comes first in a date such as 01/05/1973.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
}
