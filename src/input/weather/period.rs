//! An unbroken stretch of a weather record.

use super::Weather;
use crate::{
    error::{Error, Result},
    input::day::Day,
};

const LONGEST_GAP: i32 = 3;
const DATES_SHOWN: usize = 40;

impl Weather {
    /// Minimum, maximum, minimum, … from `from` to `to`, and then the next day's minimum.
    ///
    /// Where the record lacks that last one, the day's own stands in; with `needs_next`, that is
    /// worth a notice.
    pub fn extremes(
        &self,
        from: Day,
        to: Day,
        needs_next: bool,
        notices: &mut Vec<String>,
    ) -> Result<Vec<f64>> {
        if from < self.first || to > self.last || from > self.last {
            let Self { name, first, last, .. } = self;
            return Err(Error::input(format!(
                "{name} runs from {first} to {last}, but {from} to {to} is needed"
            ))
            .mend("choose a period within the record, or download a longer one"));
        }
        let (mut extremes, mut filled) = (Vec::new(), Vec::new());
        for day in (from.0..=to.0).map(Day) {
            let (mut min, mut max) = (self.value(day, 0)?, self.value(day, 1)?);
            match self.days.get(&day).map(|reading| (reading.line, reading.extremes)) {
                Some((line, [Some(_), Some(_)])) if min > max => {
                    let problem = format!("the minimum, {min}, is above the maximum, {max}");
                    return Err(Error::input(format!(
                        "{}, line {line}: on {day} {problem}",
                        self.name
                    ))
                    .mend("correct them, or empty both cells to have them interpolated"));
                }
                Some((_, [Some(_), Some(_)])) => {}
                // An interpolated value gives way to a measured one.
                Some((_, [None, Some(_)])) => (min, ()) = (min.min(max), filled.push(day)),
                _ => (max, ()) = (max.max(min), filled.push(day)),
            }
            extremes.extend([min, max]);
        }
        let next = Day(to.0 + 1);
        let minimum = self.value(next, 0).ok();
        if needs_next && self.measured(next, 0).is_none() {
            match minimum {
                Some(_) => filled.push(next),
                None => notices.push(format!(
                    "{} has no minimum for {next}, so {to} ends at its own",
                    self.name
                )),
            }
        }
        extremes.push(minimum.unwrap_or(extremes[extremes.len() - 2]));
        if !filled.is_empty() {
            let dates: Vec<String> = filled.iter().take(DATES_SHOWN).map(Day::to_string).collect();
            let more = filled
                .len()
                .checked_sub(DATES_SHOWN + 1)
                .map(|more| format!(" and {} more", more + 1));
            let (dates, more) = (dates.join(", "), more.unwrap_or_default());
            notices.push(format!(
                "{}: missing temperatures are interpolated on {dates}{more}",
                self.name
            ));
        }
        Ok(extremes)
    }

    fn measured(&self, day: Day, extreme: usize) -> Option<f64> {
        self.days.get(&day)?.extremes[extreme]
    }

    fn value(&self, day: Day, extreme: usize) -> Result<f64> {
        if let Some(value) = self.measured(day, extreme) {
            return Ok(value);
        }
        let known = |(date, reading): (&Day, &super::Reading)| -> Option<(i32, f64, usize)> {
            Some((date.0, reading.extremes[extreme]?, reading.line))
        };
        let (before, after) =
            (self.days.range(..day).rev().find_map(known), self.days.range(day..).find_map(known));
        let (Some((start, first, line)), Some((end, last, _))) = (before, after) else {
            return Err(Error::input(format!("{} does not reach {day}", self.name)));
        };
        if end - start - 1 > LONGEST_GAP {
            return Err(Error::input(format!(
                "{}, after line {line}: there is a gap of {} days, from {} to {}",
                self.name,
                end - start - 1,
                Day(start + 1),
                Day(end - 1)
            ))
            .mend(format!("gaps of up to {LONGEST_GAP} days are interpolated; fill this one, or choose a period without it")));
        }
        Ok(first + (last - first) * f64::from(day.0 - start) / f64::from(end - start))
    }
}
