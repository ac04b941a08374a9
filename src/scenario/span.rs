//! A range of values for one key, in a sweep or a fit.

use super::schema;
use crate::{
    engine::{clock::tidy, table::Cell},
    error::{Error, Result},
};
use serde_json::Value as Json;
use toml::Value;

/// From one number to another, in equal steps or equal ratios.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    ends: Ends,
    pub log: bool,
}

/// Whole numbers are kept as such: a float cannot tell large seeds apart.
#[derive(Clone, Copy, Debug)]
enum Ends {
    Real([f64; 2]),
    Whole([i64; 2]),
}

impl Span {
    /// `place` names where it was written.
    pub fn new(place: &str, ends: [&Value; 2], log: bool, rule: &Json) -> Result<Self> {
        let checked = ends.map(|end| schema::check_value(place, rule, end));
        let ends = match (schema::type_of(rule), checked) {
            ("number", [from, to]) => {
                Ends::Real([from?, to?].map(|end| end.as_float().unwrap_or(0.0)))
            }
            ("integer", [from, to]) => {
                Ends::Whole([from?, to?].map(|end| end.as_integer().unwrap_or(0)))
            }
            _ => {
                return Err(Error::key(place, "gives a range for a key that is not a number")
                    .mend("list its values"));
            }
        };
        let lowest = match ends {
            Ends::Real([from, to]) => from.min(to),
            Ends::Whole([from, to]) => from.min(to) as f64,
        };
        if log && lowest <= 0.0 {
            return Err(
                Error::key(place, "is a log range that reaches 0").mend("keep both ends above 0")
            );
        }
        Ok(Self { ends, log })
    }

    /// For numbers above 0, in equal ratios.
    pub const fn of_ratios(ends: [f64; 2]) -> Self {
        Self { ends: Ends::Real(ends), log: true }
    }

    /// How far along a number lies.
    pub fn share_of(&self, number: f64) -> f64 {
        let [from, to] = match self.ends {
            Ends::Real(ends) => ends,
            Ends::Whole(ends) => ends.map(|end| end as f64),
        };
        let [from, to, number] = [from, to, number].map(|x| if self.log { x.ln() } else { x });
        if from == to { 0.5 } else { (number - from) / (to - from) }
    }

    pub fn ends(&self) -> [Value; 2] {
        match self.ends {
            Ends::Real(ends) => ends.map(Value::Float),
            Ends::Whole(ends) => ends.map(Value::Integer),
        }
    }

    /// How many different values it can give, if they are whole.
    pub fn whole_numbers(&self) -> Option<u64> {
        let Ends::Whole([from, to]) = self.ends else { return None };
        Some(from.abs_diff(to).saturating_add(1))
    }

    /// The value that an even `share`, from 0 to 1, draws. A whole number stands for all within a
    /// half of it, so the ends get as much of the range as any other.
    pub fn draw(&self, share: f64) -> Value {
        let Ends::Whole([from, to]) = self.ends else { return self.at(share) };
        let low = from.min(to);
        let width = from.abs_diff(to);
        let share = if from < to { share } else { 1.0 - share };
        let numbers = width as f64 + 1.0;
        let way = if self.log {
            let edge = low as f64 - 0.5;
            edge * (share * (numbers / edge).ln_1p()).exp_m1()
        } else {
            share * numbers
        };
        Value::Integer(low.saturating_add_unsigned((way as u64).min(width)))
    }

    /// The reverse: a share that draws this value.
    pub fn share_that_draws(&self, value: &Value) -> f64 {
        let (Ends::Whole([from, to]), &Value::Integer(whole)) = (self.ends, value) else {
            return self.share_of(Cell::from(value).number());
        };
        let low = from.min(to);
        let way = whole.abs_diff(low) as f64 + 0.5;
        let numbers = from.abs_diff(to) as f64 + 1.0;
        let share = if self.log {
            let edge = low as f64 - 0.5;
            (way / edge).ln_1p() / (numbers / edge).ln_1p()
        } else {
            way / numbers
        };
        if from < to { share } else { 1.0 - share }
    }

    /// The value a share of the way from one end to the other.
    pub fn at(&self, share: f64) -> Value {
        match self.ends {
            Ends::Real([from, to]) => {
                let value = if self.log {
                    from.powf(1.0 - share) * to.powf(share)
                } else {
                    from * (1.0 - share) + to * share
                };
                Value::Float(tidy(value).clamp(from.min(to), from.max(to)))
            }
            Ends::Whole([_, to]) if share >= 1.0 => Value::Integer(to),
            Ends::Whole([from, to]) => {
                // Only the way from the lower end is a float, so no digit of the end itself is lost.
                let (low, width) = (from.min(to), from.abs_diff(to));
                let share = if from < to { share } else { 1.0 - share };
                let way = if self.log {
                    low as f64 * (share * (width as f64 / low as f64).ln_1p()).exp_m1()
                } else {
                    share * width as f64
                };
                let way = if share >= 1.0 { width } else { (tidy(way).round() as u64).min(width) };
                Value::Integer(low.saturating_add_unsigned(way))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(256))]
        #[test]
        fn a_range_with_a_point_for_each_whole_number_gives_each_once(
            low in prop_oneof![0..10i64, 0..i64::MAX - 100], width in 1..100i64, falling: bool,
        ) {
            let mut expected: Vec<i64> = (low..=low + width).collect();
            if falling {
                expected.reverse();
            }
            let span = Span { ends: Ends::Whole([expected[0], expected[width as usize]]), log: false };
            let values = (0..=width).map(|step| span.at(step as f64 / width as f64).as_integer().unwrap());
            prop_assert_eq!(values.collect::<Vec<_>>(), expected);
        }

        #[test]
        fn even_shares_draw_each_whole_number_equally_often(
            low in prop_oneof![-10..10i64, 0..i64::MAX - 100], width in 0..50i64, each in 1..9usize, falling: bool,
        ) {
            let ends = if falling { [low + width, low] } else { [low, low + width] };
            let span = Span { ends: Ends::Whole(ends), log: false };
            let mut counts = vec![0; width as usize + 1];
            let draws = each * counts.len();
            for stratum in 0..draws {
                let value = span.draw((stratum as f64 + 0.01) / draws as f64).as_integer().unwrap();
                counts[(value - low) as usize] += 1;
            }
            prop_assert!(counts.iter().all(|&count| count == each), "{counts:?}");
        }

        #[test]
        fn each_whole_number_has_a_share_that_draws_it(
            low in prop_oneof![1..10i64, 1..i64::MAX - 100], width in 0..100i64, falling: bool, log: bool,
        ) {
            let ends = if falling { [low + width, low] } else { [low, low + width] };
            let span = Span { ends: Ends::Whole(ends), log };
            prop_assert_eq!([0.0, 1.0].map(|share| span.draw(share)), span.ends());
            for value in (low..=low + width).map(Value::Integer) {
                prop_assert_eq!(span.draw(span.share_that_draws(&value)), value);
            }
        }
    }

    #[test]
    fn a_log_range_gives_its_ends_their_full_ratios() {
        let span = Span { ends: Ends::Whole([1, 4]), log: true };
        let mut counts = [0; 4];
        for step in 0..1000 {
            counts
                [span.draw((f64::from(step) + 0.5) / 1000.0).as_integer().unwrap() as usize - 1] +=
                1;
        }
        // ln(3), ln(5/3), ln(7/5) and ln(9/7), over ln(9).
        assert_eq!(counts, [500, 232, 154, 114]);
    }

    #[test]
    fn whole_numbers_can_rise_in_equal_ratios() {
        let span = Span { ends: Ends::Whole([10, 100_000]), log: true };
        let values = [0.0, 0.25, 0.5, 1.0].map(|share| span.at(share).as_integer().unwrap());
        assert_eq!(values, [10, 100, 1000, 100_000]);
    }
}
