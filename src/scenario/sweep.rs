//! `[sweep]`: keys that take several values. A point's values are worked out from its number, so
//! no list of points is ever held.

use super::{layers::Override, schema, tree};
use crate::{
    engine::{
        clock::tidy,
        random::{Draw, Streams},
    },
    error::{Error, Result},
    text::grouped,
};
use rand::seq::SliceRandom;
use serde_json::{Value as Json, json};
use toml::{Table, Value};

const MOST_POINTS: u64 = 100_000_000;
const MOST_SAMPLED: u64 = 1_000_000;
const MOST_AXES: usize = 32;
const HYPERCUBE: &str = "latin-hypercube";
/// These decide which runs and tables there are, and what the manifest says of them.
const FIXED: [&str; 6] = ["format", "model", "record", "run.replicates", "run.method", "fit"];

/// From one number to another, in equal steps or equal ratios.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    pub log: bool,
    pub whole: bool,
}

impl Span {
    /// `place` names where it was written.
    pub fn new(place: &str, [from, to]: [f64; 2], log: bool, rule: &Json) -> Result<Self> {
        let whole = match schema::type_of(rule) {
            kind @ ("number" | "integer") => kind == "integer",
            _ => {
                return Err(Error::key(place, "gives a range for a key that is not a number")
                    .mend("list its values"));
            }
        };
        if log && (from <= 0.0 || to <= 0.0) {
            return Err(
                Error::key(place, "is a log range that reaches 0").mend("keep both ends above 0")
            );
        }
        [from, to]
            .into_iter()
            .try_for_each(|end| schema::check_value(place, rule, &Value::Float(end)).map(drop))?;
        Ok(Self { from, to, log, whole })
    }

    /// The value a share of the way along.
    pub fn at(&self, share: f64) -> Value {
        let Self { from, to, .. } = *self;
        let value = if self.log {
            from.powf(1.0 - share) * to.powf(share)
        } else {
            from * (1.0 - share) + to * share
        };
        let value = tidy(value).clamp(from.min(to), from.max(to));
        if self.whole { Value::Integer(value.round() as i64) } else { Value::Float(value) }
    }
}

enum Values {
    List(Vec<Value>),
    Range(Span, u64),
}

pub struct Axis {
    pub key: String,
    values: Values,
    /// In a Latin hypercube, each point's stratum.
    strata: Vec<u32>,
}

impl Axis {
    fn new(key: String, written: &Value, rule: &Json, sampled: bool) -> Result<Self> {
        let place = format!("sweep.{key}");
        let values = match written {
            Value::Array(items) if !items.is_empty() => Values::List(
                items
                    .iter()
                    .map(|item| schema::check_value(&place, rule, item))
                    .collect::<Result<_>>()?,
            ),
            Value::Table(_) => {
                let range = schema::check_value(&place, &range_rule(sampled), written)?;
                let ends = ["from", "to"].map(|end| range[end].as_float().unwrap_or(0.0));
                let span = Span::new(
                    &place,
                    ends,
                    range.get("log").is_some_and(|log| log.as_bool() == Some(true)),
                    rule,
                )?;
                Values::Range(
                    span,
                    range.get("count").and_then(Value::as_integer).unwrap_or(2) as u64,
                )
            }
            _ => {
                return Err(Error::key(&place, "gives no values to sweep")
                    .mend("write a list, such as [0.1, 0.2], or a range, such as { from = 1, to = 100, count = 5, log = true }"));
            }
        };
        Ok(Self { key, values, strata: Vec::new() })
    }

    fn count(&self) -> u64 {
        match &self.values {
            Values::List(items) => items.len() as u64,
            Values::Range(_, count) => *count,
        }
    }

    fn nth(&self, index: u64) -> Value {
        match &self.values {
            Values::List(items) => items[index as usize].clone(),
            Values::Range(span, count) => span.at(index as f64 / (count - 1) as f64),
        }
    }

    fn at(&self, share: f64) -> Value {
        match &self.values {
            Values::List(items) => {
                items[((share * items.len() as f64) as usize).min(items.len() - 1)].clone()
            }
            Values::Range(span, _) => span.at(share),
        }
    }

    pub fn is_log(&self) -> bool {
        matches!(self.values, Values::Range(Span { log: true, .. }, _))
    }

    /// Its first and last values.
    pub fn ends(&self) -> [Value; 2] {
        [0, self.count() - 1].map(|index| self.nth(index))
    }

    fn to_toml(&self, sampled: bool) -> Value {
        match &self.values {
            Values::List(items) => Value::Array(items.clone()),
            Values::Range(span, count) => {
                let parts =
                    [("from", span.from.into()), ("to", span.to.into()), ("log", span.log.into())];
                let count = (!sampled).then_some(("count", Value::Integer(*count as i64)));
                Value::Table(
                    parts
                        .into_iter()
                        .chain(count)
                        .map(|(name, value)| (name.to_owned(), value))
                        .collect(),
                )
            }
        }
    }
}

fn range_rule(sampled: bool) -> Json {
    let mut rule = json!({
        "type": "object",
        "properties": { "from": { "type": "number" }, "to": { "type": "number" }, "log": { "type": "boolean" } },
        "required": ["from", "to"],
    });
    if !sampled {
        rule["properties"]["count"] =
            json!({ "type": "integer", "minimum": 2, "maximum": MOST_POINTS });
        rule["required"] = json!(["from", "to", "count"]);
    }
    rule
}

#[derive(Default)]
pub struct Sweep {
    pub axes: Vec<Axis>,
    /// The points of a Latin hypercube; none for a full cross.
    sampled: Option<u64>,
    seed: u64,
}

impl Sweep {
    /// A key that an override sets keeps that one value.
    pub fn new(
        written: Option<Value>,
        schema: &Json,
        overrides: &[Override],
        seed: u64,
    ) -> Result<Self> {
        let mut table = match written {
            None => return Ok(Self::default()),
            Some(Value::Table(table)) => table,
            Some(_) => {
                return Err(Error::key("sweep", "is not a table")
                    .mend("write `[sweep]`, and then a line for each key"));
            }
        };
        let sampled = sample_size(table.remove("method"), table.remove("points"))?;
        let (mut axes, mut found) = (Vec::<Axis>::new(), Vec::new());
        flatten("", table, &mut found);
        for (key, written) in
            found.into_iter().filter(|(key, _)| !overrides.iter().any(|change| change.sets(key)))
        {
            let rule = variable(schema, &key, &format!("sweep.{key}"))?;
            let axis = Axis::new(key, &written, rule, sampled.is_some())?;
            match axes.iter_mut().find(|earlier| earlier.key == axis.key) {
                Some(earlier) => *earlier = axis,
                None => axes.push(axis),
            }
        }
        let mut sweep = Self { sampled: sampled.filter(|_| !axes.is_empty()), axes, seed };
        if sweep.points() > MOST_POINTS || sweep.axes.len() > MOST_AXES {
            return Err(Error::key(
                "sweep",
                format!("is over the limit of {} points or {MOST_AXES} keys", grouped(MOST_POINTS)),
            )
            .mend(format!("use fewer values, or sample them with `method = \"{HYPERCUBE}\"`")));
        }
        for axis in &mut sweep.axes {
            axis.strata = (0..sweep.sampled.unwrap_or(0) as u32).collect();
            axis.strata
                .shuffle(&mut Streams::shared(seed).named(&format!("strata of {}", axis.key)));
        }
        Ok(sweep)
    }

    pub fn points(&self) -> u64 {
        self.sampled.unwrap_or_else(|| {
            self.axes.iter().fold(1, |points, axis| points.saturating_mul(axis.count()))
        })
    }

    /// A value for each axis. In a full cross the last key changes fastest.
    pub fn values(&self, point: u64) -> Vec<Value> {
        let Some(points) = self.sampled else {
            let mut stride = self.points();
            let nth = |axis: &Axis| -> Value {
                stride /= axis.count();
                axis.nth(point / stride % axis.count())
            };
            return self.axes.iter().map(nth).collect();
        };
        let mut stream = Streams { point, ..Streams::shared(self.seed) }.named("place in stratum");
        self.axes
            .iter()
            .map(|axis| {
                axis.at((f64::from(axis.strata[point as usize]) + stream.uniform()) / points as f64)
            })
            .collect()
    }

    pub fn overrides(&self, point: u64) -> Vec<Override> {
        self.axes
            .iter()
            .zip(self.values(point))
            .map(|(axis, value)| Override::of(&axis.key, value))
            .collect()
    }

    /// `key = value, …`
    pub fn describe(&self, point: u64) -> String {
        let pairs = self
            .axes
            .iter()
            .zip(self.values(point))
            .map(|(axis, value)| format!("{} = {value}", axis.key));
        pairs.collect::<Vec<String>>().join(", ")
    }

    pub fn to_toml(&self) -> Option<Value> {
        let method = self.sampled.iter().flat_map(|&points| {
            [("method", HYPERCUBE.into()), ("points", Value::Integer(points as i64))]
        });
        let axes =
            self.axes.iter().map(|axis| (axis.key.as_str(), axis.to_toml(self.sampled.is_some())));
        (!self.axes.is_empty()).then(|| {
            Value::Table(method.chain(axes).map(|(key, value)| (key.to_owned(), value)).collect())
        })
    }
}

/// The rule of a key that may differ between points or trials. `place` is where it was named.
pub fn variable<'a>(schema: &'a Json, key: &str, place: &str) -> Result<&'a Json> {
    let rule = schema::rule_of(schema, key).map_err(|error| error.at_key(place))?;
    let single = !matches!(schema::type_of(rule), "object" | "array") && rule["format"] != "path";
    if !single || FIXED.iter().any(|fixed| tree::is_within(key, fixed)) {
        return Err(Error::input(format!("`{key}` cannot be varied"))
            .at_key(place)
            .mend("vary single numbers, choices and dates; for files, tables and replicates, use separate commands"));
    }
    Ok(rule)
}

fn sample_size(method: Option<Value>, points: Option<Value>) -> Result<Option<u64>> {
    let methods = json!({ "type": "string", "enum": ["full", HYPERCUBE] });
    let method =
        method.map(|method| schema::check_value("sweep.method", &methods, &method)).transpose()?;
    match (method.is_some_and(|method| method.as_str() == Some(HYPERCUBE)), points) {
        (false, None) => Ok(None),
        (true, Some(points)) => {
            let rule = json!({ "type": "integer", "minimum": 1, "maximum": MOST_SAMPLED });
            Ok(schema::check_value("sweep.points", &rule, &points)?
                .as_integer()
                .map(|points| points as u64))
        }
        _ => Err(Error::key("sweep.points", format!("and `method = \"{HYPERCUBE}\"` go together"))
            .mend("give both, or neither")),
    }
}

/// TOML reads a dotted key without quotes as tables within tables.
fn flatten(parent: &str, table: Table, found: &mut Vec<(String, Value)>) {
    for (name, value) in table {
        match value {
            Value::Table(inner) if !inner.contains_key("from") && !inner.contains_key("to") => {
                flatten(&tree::join(parent, &name), inner, found)
            }
            value => found.push((tree::join(parent, &name), value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::try_scenario;

    fn values(sweep: &str, overrides: &[&str]) -> Vec<Vec<f64>> {
        let scenario =
            try_scenario(&format!("model = 'patch'\n[sweep]\n{sweep}"), overrides).unwrap();
        let again = try_scenario(&scenario.to_toml(), &[]).unwrap();
        assert_eq!(again.to_toml(), scenario.to_toml());
        (0..scenario.points())
            .map(|point| again.sweep.values(point).iter().map(|v| v.as_float().unwrap()).collect())
            .collect()
    }

    #[test]
    fn lists_and_ranges_are_crossed_with_the_last_key_fastest() {
        let sweep =
            "run.scale = [1, 2]\n'aphids.growth' = { from = 0.01, to = 1, count = 3, log = true }";
        assert_eq!(
            values(sweep, &[]),
            [[1.0, 0.01], [1.0, 0.1], [1.0, 1.0], [2.0, 0.01], [2.0, 0.1], [2.0, 1.0]]
        );
        assert_eq!(
            values(sweep, &["run.scale=5", "sweep.aphids.growth={from=0,to=0.3,count=4}"]),
            [[0.0], [0.1], [0.2], [0.3]]
        );
    }

    #[test]
    fn a_latin_hypercube_has_one_point_in_each_stratum_of_each_key() {
        let sweep = "method = 'latin-hypercube'\npoints = 50\naphids.growth = { from = 0, to = 50 }\nants.growth = { from = 0, to = 50 }";
        let [first, second] = [0, 1].map(|axis| {
            values(sweep, &[]).iter().map(|point| point[axis] as u32).collect::<Vec<u32>>()
        });
        assert_ne!(first, second);
        for mut strata in [first, second] {
            strata.sort_unstable();
            assert!(strata.into_iter().eq(0..50));
        }
    }

    #[test]
    fn faults_show_the_line_and_the_mend() {
        for (line, message) in [
            ("'aphids.growht' = [1]", "did you mean `aphids.growth`?"),
            ("aphids.growth = [1, -1]", "a number, 0 or more"),
            ("aphids.growth = { from = 0, to = 1, count = 3, log = true }", "above 0"),
            ("aphids.growth = { from = 0, to = 1 }", "add `count`"),
            ("aphids.growth = 1", "write a list"),
            ("run.replicates = [1, 2]", "cannot be varied"),
            ("points = 4", "give both"),
        ] {
            let error = try_scenario(&format!("model = 'patch'\n[sweep]\n{line}"), &[])
                .err()
                .unwrap()
                .to_string();
            assert!(error.contains("test.toml:3:") && error.contains(message), "{error}");
        }
    }
}
