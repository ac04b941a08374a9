//! The keys to estimate, each with its range.
//!
//! Searches and samplers work with *places*: for each key a share from 0 to 1 of the way along its
//! range. The prior is uniform among those.

use crate::{
    engine::{
        random::{Draw, Stream},
        table::Column,
    },
    error::{Error, Result},
    scenario::{Override, Scenario, fit::Fit, span::Span},
};
use toml::Value;

/// Draws for one place before `fit.order` is taken to leave none.
pub const TRIES: usize = 10_000;

/// A number to estimate.
#[derive(Clone)]
pub struct Unknown {
    pub name: String,
    pub span: Span,
}

#[derive(Clone)]
pub struct Ranges<'a> {
    scenario: &'a Scenario,
    order: &'a [[String; 2]],
    pub keys: Vec<Unknown>,
}

fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

impl Unknown {
    fn value(&self, place: f64) -> Value {
        self.span.draw(place)
    }

    pub fn number(&self, place: f64) -> f64 {
        number(&self.value(place)).unwrap_or(f64::NAN)
    }

    /// The reverse.
    pub fn place(&self, number: f64) -> f64 {
        self.span.share_that_draws(&self.as_value(number))
    }

    fn as_value(&self, number: f64) -> Value {
        let is_whole = self.span.whole_numbers().is_some();
        if is_whole { Value::Integer(number.round() as i64) } else { number.into() }
    }

    pub fn set_to(&self, number: f64) -> Override {
        Override::of(&self.name, self.as_value(number))
    }

    /// The lowest and the highest.
    pub fn ends(&self) -> [f64; 2] {
        let [from, to] = [0.0, 1.0].map(|place| self.number(place));
        [from.min(to), from.max(to)]
    }

    pub fn column(&self) -> Column {
        Column::of_key(&self.name, &self.value(0.0))
    }
}

impl<'a> Ranges<'a> {
    pub fn new(scenario: &'a Scenario, fit: &'a Fit) -> Result<Self> {
        let mut keys = Vec::new();
        for (index, bounded) in fit.keys.iter().enumerate() {
            let place = format!("fit.keys.{index}");
            if fit.keys[..index].iter().any(|earlier| earlier.key == bounded.key) {
                return Err(Error::key(&place, format!("repeats `{}`", bounded.key))
                    .mend("list each key once"));
            }
            let rule = scenario.variable(&bounded.key, &place)?;
            let span =
                Span::new(&place, [&bounded.from.into(), &bounded.to.into()], bounded.log, rule)?;
            keys.push(Unknown { name: bounded.key.clone(), span });
        }
        let ranges = Self { scenario, order: &fit.order, keys };
        let middle = vec![0.5; fit.keys.len()];
        match fit.order.as_flattened().iter().find(|key| ranges.number(key, &middle).is_none()) {
            None => Ok(ranges),
            Some(key) => Err(Error::key(
                "fit.order",
                format!("names `{key}`, which is no number in the scenario"),
            )
            .mend("check its spelling")),
        }
    }

    pub fn values(&self, places: &[f64]) -> Vec<Override> {
        let keys = self.keys.iter().zip(places);
        keys.map(|(key, &place)| Override::of(&key.name, key.value(place))).collect()
    }

    /// The same from the keys' own numbers.
    pub fn set_to(&self, numbers: &[f64]) -> Vec<Override> {
        self.keys.iter().zip(numbers).map(|(key, &number)| key.set_to(number)).collect()
    }

    /// Where the keys' own numbers lie in their ranges.
    pub fn places(&self, numbers: &[f64]) -> Vec<f64> {
        self.keys.iter().zip(numbers).map(|(key, &number)| key.place(number)).collect()
    }

    fn number(&self, name: &str, places: &[f64]) -> Option<f64> {
        match self.keys.iter().zip(places).find(|(key, _)| key.name == name) {
            Some((key, &place)) => Some(key.number(place)),
            None => number(self.scenario.value(name)?),
        }
    }

    /// Whether the places are within their ranges, and in the order asked for.
    pub fn allow(&self, places: &[f64]) -> bool {
        places.iter().all(|place| (0.0..=1.0).contains(place))
            && (self.order.iter())
                .all(|[low, high]| self.number(low, places) <= self.number(high, places))
    }

    /// So many places from the prior, of which the first are the keys'.
    pub fn draw(&self, count: usize, stream: &mut Stream) -> Result<Vec<f64>> {
        let mut draws = (0..TRIES).map(|_| (0..count).map(|_| stream.uniform()).collect());
        draws.find(|places: &Vec<f64>| self.allow(places)).ok_or_else(|| self.no_room())
    }

    pub fn no_room(&self) -> Error {
        let error = Error::key("fit.order", "leaves next to no room within the bounds");
        self.scenario.locate(error.mend("widen the bounds"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_whole_number_has_an_equal_share_of_the_prior() {
        let rule = serde_json::json!({ "type": "integer" });
        let span = Span::new("", [&3.into(), &6.into()], false, &rule).unwrap();
        let key = Unknown { name: String::new(), span };
        let numbers = [0.0, 0.24, 0.26, 0.49, 0.51, 0.74, 0.76, 1.0].map(|place| key.number(place));
        assert_eq!(numbers, [3.0, 3.0, 4.0, 4.0, 5.0, 5.0, 6.0, 6.0]);
        assert_eq!(key.place(4.0), 0.375);
        // In logarithms, 1 has the stretch from 0.5 to 1.5, which is half of that up to 4.5.
        let span = Span::new("", [&1.into(), &4.into()], true, &rule).unwrap();
        let key = Unknown { span, ..key };
        assert_eq!([0.49, 0.51].map(|place| key.number(place)), [1.0, 2.0]);
    }
}
