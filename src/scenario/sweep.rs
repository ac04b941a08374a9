//! `[sweep]`: keys that take several values. A point's values are worked out from its number, so
//! no list of points is ever held.

use super::{
    axis::{Axis, MOST_POINTS},
    layers::Override,
    schema,
    settings::OF_THE_STUDY,
    sobol, tree,
};
use crate::{
    engine::random::{Draw, Streams},
    error::{Error, Result},
    text::grouped,
};
use rand::seq::SliceRandom;
use serde_json::{Value as Json, json};
use std::collections::{BTreeMap, BTreeSet};
use toml::{Table, Value};

const MOST_SAMPLED: u64 = 1_000_000;
/// The points of a hypercube that are searched for repeats.
const SEARCHED: u64 = 20_000;
const MOST_AXES: usize = 32;
const HYPERCUBE: &str = "latin-hypercube";
const SOBOL: &str = "sobol";
const SEED: &str = "run.seed";
/// These too decide which runs there are, and what the manifest says of them.
const FIXED: [&str; 2] = ["run.replicates", "run.method"];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Design {
    /// Every combination.
    #[default]
    Full,
    /// With so many points.
    Hypercube(u64),
    /// With so many rows.
    Sobol(u64),
}

#[derive(Default)]
pub struct Sweep {
    pub axes: Vec<Axis>,
    pub design: Design,
    /// That which a sampled design is drawn with.
    seed: u64,
    /// By point: the values that an earlier release drew, where its folder is being read.
    pub(super) recalled: BTreeMap<u64, Vec<Value>>,
}

impl Sweep {
    /// Of a `scenario` that is yet to be checked. A key that an override sets keeps that one value.
    pub fn new(scenario: &Table, schema: &Json, overrides: &[Override]) -> Result<Self> {
        let mut table = match scenario.get("sweep").cloned() {
            None => return Ok(Self::default()),
            Some(Value::Table(table)) => table,
            Some(_) => {
                return Err(Error::key("sweep", "is not a table")
                    .mend("write `[sweep]`, and then a line for each key"));
            }
        };
        let design = design(table.remove("method"), table.remove("points"))?;
        let (mut axes, mut found) = (Vec::<Axis>::new(), Vec::new());
        flatten("", table, &mut found);
        for (key, written) in
            found.into_iter().filter(|(key, _)| !overrides.iter().any(|change| change.sets(key)))
        {
            let rule = variable(schema, &key, &format!("sweep.{key}"))?;
            let axis = Axis::new(key, &written, rule, design != Design::Full)?;
            match axes.iter_mut().find(|earlier| earlier.key == axis.key) {
                Some(earlier) => *earlier = axis,
                None => axes.push(axis),
            }
        }
        let design = if axes.is_empty() { Design::Full } else { design };
        let seed = if design == Design::Full { 0 } else { seed(scenario, schema)? };
        let mut sweep = Self { design, axes, seed, recalled: BTreeMap::new() };
        if sweep.points() > MOST_POINTS || sweep.axes.len() > MOST_AXES {
            return Err(Error::key(
                "sweep",
                format!("is over the limit of {} points or {MOST_AXES} keys", grouped(MOST_POINTS)),
            )
            .mend(format!("use fewer values, or sample them with `method = \"{HYPERCUBE}\"`")));
        }
        let strata = if let Design::Hypercube(points) = sweep.design { points as u32 } else { 0 };
        for axis in &mut sweep.axes {
            axis.strata = (0..strata).collect();
            axis.strata
                .shuffle(&mut Streams::shared(seed).named(&format!("strata of {}", axis.key)));
        }
        Ok(sweep)
    }

    pub fn points(&self) -> u64 {
        match self.design {
            Design::Full => {
                self.axes.iter().fold(1, |points, axis| points.saturating_mul(axis.count()))
            }
            Design::Hypercube(points) => points,
            Design::Sobol(rows) => rows * sobol::points_in_a_row(self.axes.len()) as u64,
        }
    }

    /// For each axis, how far through its values a point is, from 0 to 1. In a full cross the last key changes fastest.
    pub fn shares(&self, point: u64) -> Vec<f64> {
        if let Some(values) = self.recalled.get(&point) {
            let axes = self.axes.iter().zip(values);
            return axes.map(|(axis, value)| axis.share_that_draws(value)).collect();
        }
        match self.design {
            Design::Full => {
                let mut stride = self.points();
                let middle = |axis: &Axis| -> f64 {
                    stride /= axis.count();
                    ((point / stride % axis.count()) as f64 + 0.5) / axis.count() as f64
                };
                self.axes.iter().map(middle).collect()
            }
            Design::Hypercube(points) => {
                let mut stream =
                    Streams { point, ..Streams::shared(self.seed) }.named("place in stratum");
                self.axes
                    .iter()
                    .map(|axis| {
                        (f64::from(axis.strata[point as usize]) + stream.uniform()) / points as f64
                    })
                    .collect()
            }
            Design::Sobol(_) => sobol::shares(point, self.axes.len(), self.seed),
        }
    }

    /// A value for each axis.
    pub fn values(&self, point: u64) -> Vec<Value> {
        if let Some(values) = self.recalled.get(&point) {
            return values.clone();
        }
        let value = |(axis, share): (&Axis, f64)| -> Value {
            if self.design == Design::Full {
                axis.nth((share * axis.count() as f64) as u64)
            } else {
                axis.draw(share)
            }
        };
        self.axes.iter().zip(self.shares(point)).map(value).collect()
    }

    pub fn overrides(&self, point: u64) -> Vec<Override> {
        self.axes
            .iter()
            .zip(self.values(point))
            .map(|(axis, value)| Override::of(&axis.key, value))
            .collect()
    }

    /// Warnings of points that have the same values.
    pub fn notices(&self) -> Vec<String> {
        let points = match self.design {
            Design::Full => return self.axes.iter().filter_map(Axis::notice_of_repeats).collect(),
            Design::Hypercube(points) => points,
            Design::Sobol(_) => return Vec::new(),
        };
        let mut seen = BTreeSet::new();
        let is_discrete = self.axes.iter().all(|axis| axis.choices().is_some());
        let searched = if is_discrete { points.min(SEARCHED) } else { points.min(2) };
        let repeated = (0..searched)
            .map(|point| self.describe(point))
            .find(|values| !seen.insert(values.clone()));
        let notice = |values: String| -> String {
            format!(
                "the sweep takes {values} more than once, so some points differ only in their random numbers"
            )
        };
        repeated.map(notice).into_iter().collect()
    }

    /// `key = value, …`
    fn describe(&self, point: u64) -> String {
        let pairs = self
            .axes
            .iter()
            .zip(self.values(point))
            .map(|(axis, value)| format!("{} = {value}", axis.key));
        pairs.collect::<Vec<String>>().join(", ")
    }

    /// The text of a `scenario` that has the first point's values, with this as its sweep.
    pub fn to_toml_in(&self, mut scenario: Table) -> String {
        if self.axes.is_empty() {
            return scenario.to_string();
        }
        let method = match self.design {
            Design::Full => None,
            Design::Hypercube(points) => Some((HYPERCUBE, points)),
            Design::Sobol(rows) => Some((SOBOL, rows)),
        };
        let mut lines = String::new();
        if let Some((name, points)) = method {
            lines = format!("method = \"{name}\"\npoints = {points}\n");
            // If the seed is swept too, the first point's would draw another design.
            scenario["run"]["seed"] = Value::Integer(self.seed as i64);
        }
        // The order of the keys numbers the points, and TOML's writer would put lists before ranges.
        for axis in &self.axes {
            lines += &format!("{} = {}\n", json!(axis.key), axis.to_toml(method.is_some()));
        }
        format!("{scenario}\n[sweep]\n{lines}")
    }
}

/// By the rule that the runs read it by, to which 1e3 is 1000.
fn seed(scenario: &Table, schema: &Json) -> Result<u64> {
    let Some(written) = tree::get(scenario, SEED) else { return Ok(0) };
    let checked = schema::check_value(SEED, schema::rule_of(schema, SEED)?, written)?;
    Ok(checked.as_integer().unwrap_or(0) as u64)
}

/// The rule of a key that may differ between points or trials. `place` is where it was named.
pub fn variable<'a>(schema: &'a Json, key: &str, place: &str) -> Result<&'a Json> {
    let rule = schema::rule_of(schema, key).map_err(|error| error.at_key(place))?;
    let single = !matches!(schema::type_of(rule), "object" | "array") && rule["format"] != "path";
    if !single || FIXED.iter().chain(&OF_THE_STUDY).any(|fixed| tree::is_within(key, fixed)) {
        let mend = match schema::type_of(&rule["items"]) {
            "number" => format!("it is a list; vary one item of it, such as the first, `{key}.0`"),
            _ => "vary single numbers, choices and dates; for files and tables use treatments, and for replicates separate commands".to_owned(),
        };
        return Err(Error::input(format!("`{key}` cannot be varied")).at_key(place).mend(mend));
    }
    Ok(rule)
}

fn design(method: Option<Value>, points: Option<Value>) -> Result<Design> {
    let methods = json!({ "type": "string", "enum": ["full", HYPERCUBE, SOBOL] });
    let method =
        method.map(|method| schema::check_value("sweep.method", &methods, &method)).transpose()?;
    let count = |points: &Value, [least, most]: [u64; 2]| -> Result<u64> {
        let rule = json!({ "type": "integer", "minimum": least, "maximum": most });
        Ok(schema::check_value("sweep.points", &rule, points)?.as_integer().unwrap_or(0) as u64)
    };
    match (method.as_ref().and_then(Value::as_str), points) {
        (None | Some("full"), None) => Ok(Design::Full),
        (Some(HYPERCUBE), Some(points)) => count(&points, [1, MOST_SAMPLED]).map(Design::Hypercube),
        (Some(SOBOL), Some(points)) => count(&points, [2, sobol::MOST_ROWS]).map(Design::Sobol),
        _ => Err(Error::key(
            "sweep.points",
            format!("goes with `method = \"{HYPERCUBE}\"` or `\"{SOBOL}\"`"),
        )
        .mend("give both, or neither")),
    }
}

/// TOML reads a dotted key without quotes as tables within tables.
fn flatten(parent: &str, table: Table, found: &mut Vec<(String, Value)>) {
    for (name, value) in table {
        match value {
            Value::Table(inner) if !is_a_range(&inner) => {
                flatten(&tree::join(parent, &name), inner, found)
            }
            value => found.push((tree::join(parent, &name), value)),
        }
    }
}

/// A parameter may be called `from` or `to`, but is then swept over a list or a range of its own.
fn is_a_range(table: &Table) -> bool {
    let mut ends = ["from", "to"].into_iter().filter_map(|name| table.get(name));
    ends.any(|end| !end.is_array() && !end.is_table())
}
