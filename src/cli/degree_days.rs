//! `coccinella degree-days`

use super::{console::Console, options::GuideOptions};
use crate::{
    biology::degree_days::HalfDay,
    error::{Error, Result},
    input::{
        account::Log,
        day::{DateOrder, Day},
        file::{LARGEST_TABLE, UserFile},
        guide::{Input, Written},
        weather::{Unit, Weather},
    },
    scenario::climate::with_columns,
};
use clap::{Args, ValueEnum};
use std::path::PathBuf;

/// Print each day's degree-days from a weather file, as CSV
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  coccinella degree-days weather.csv --base 4 --method double-sine --from 1973-05-01
  coccinella degree-days noaa.csv --unit F --base 50 --cap 86

Thresholds and results are in the file's unit."
)]
pub struct DegreeDays {
    /// A table or workbook of daily minimum and maximum temperatures, or of a logger's readings
    file: PathBuf,
    /// The temperature below which nothing develops
    #[arg(long, value_name = "B")]
    base: f64,
    /// The temperature above which development is no faster (a horizontal cap)
    #[arg(long, value_name = "C")]
    cap: Option<f64>,
    /// The file's unit, where its header does not say
    #[arg(long, ignore_case = true)]
    unit: Option<Unit>,
    #[arg(long, default_value = "single-sine")]
    method: Method,
    /// The first day [default: the record's]
    #[arg(long, value_name = "DATE")]
    from: Option<Day>,
    /// The last day [default: the record's]
    #[arg(long, value_name = "DATE")]
    to: Option<Day>,
    /// The title of the column of dates
    #[arg(long, value_name = "TITLE")]
    date_column: Option<String>,
    /// The title of the column of minima
    #[arg(long, value_name = "TITLE")]
    min_column: Option<String>,
    /// The title of the column of maxima
    #[arg(long, value_name = "TITLE")]
    max_column: Option<String>,
    /// Whether the day or the month comes first, where the dates do not settle it
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    date_order: Option<DateOrder>,
    #[command(flatten)]
    guide: GuideOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// A day falls back to its own minimum
    SingleSine,
    /// A day falls to the next day's minimum, as in the crop model
    DoubleSine,
}

impl DegreeDays {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let Self { base, cap, unit, .. } = self;
        if cap.is_some_and(|cap| cap <= base) {
            return Err(Error::input("--cap is not above --base").mend("raise it, or leave it out"));
        }
        let guide = with_columns(
            &self.guide.guide(self.date_order),
            [&self.date_column, &self.min_column, &self.max_column],
        );
        let (file, mut log) = (UserFile::read(&self.file, LARGEST_TABLE)?, Log::default());
        let weather = Weather::read(
            Input { file: &file, guide: &guide, written: Written::Flags("--") },
            unit,
            &mut log,
        )?;
        if let Some(odd) =
            cap.into_iter().chain([base]).find(|&value| !weather.unit.is_possible(value))
        {
            return Err(Error::input(format!("{odd} is no air temperature in {}", weather.unit))
                .mend("give --base and --cap in the file's unit"));
        }
        let (from, to) = (self.from.unwrap_or(weather.first), self.to.unwrap_or(weather.last));
        if from > to {
            return Err(Error::input(format!(
                "the period from {from} to {to} ends before it starts"
            ))
            .mend(format!("the record runs from {} to {}", weather.first, weather.last)));
        }
        let double = self.method == Method::DoubleSine;
        let extremes = weather.extremes(from, to, double, &mut log.notices)?;
        console.account_for(&log);
        let (mut lines, mut cumulative) = (vec!["date,degree_days,cumulative".to_owned()], 0.0);
        for (day, extremes) in (from.0..).map(Day).zip(extremes.windows(3).step_by(2)) {
            let course = [extremes[0], extremes[1], extremes[if double { 2 } else { 0 }]];
            let degree_days: f64 =
                HalfDay::between(&course).map(|half| half.degree_days(base, cap)).sum();
            cumulative += degree_days;
            lines.push(format!("{day},{degree_days:.6},{cumulative:.6}"));
        }
        console.print(&lines.join("\n"))
    }
}
