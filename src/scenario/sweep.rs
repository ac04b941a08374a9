//! `[sweep]`: keys that take several values. A point's values are worked out from its number, so
//! no list of points is ever held.

use super::{
    axis::{Axis, MOST_POINTS},
    layers::Override,
    schema, tree,
};
use crate::{
    engine::random::{Draw, Streams},
    error::{Error, Result},
    text::grouped,
};
use rand::seq::SliceRandom;
use serde_json::{Value as Json, json};
use std::collections::BTreeSet;
use toml::{Table, Value};

const MOST_SAMPLED: u64 = 1_000_000;
/// The points of a hypercube that are searched for repeats.
const SEARCHED: u64 = 20_000;
const MOST_AXES: usize = 32;
const HYPERCUBE: &str = "latin-hypercube";
/// These decide which runs and tables there are, and what the manifest says of them.
const FIXED: [&str; 7] =
    ["format", "model", "record", "run.replicates", "run.method", "fit", "explain"];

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

    /// Warnings of points that have the same values.
    pub fn notices(&self) -> Vec<String> {
        let Some(points) = self.sampled else {
            return self.axes.iter().filter_map(Axis::notice_of_repeats).collect();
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
    fn large_seeds_stay_apart_and_survive_the_saved_scenario() {
        for low in [1_000_000_000_000_000, i64::MAX - 3] {
            let sweep = format!("sweep.run.seed={{from={low},to={},count=4}}", low + 3);
            let scenario = try_scenario("model = 'patch'", &[&sweep]).unwrap();
            let again = try_scenario(&scenario.to_toml(), &[]).unwrap();
            let seeds = (0..4).map(|point| again.point(point).unwrap().settings.run.seed as i64);
            assert!(seeds.eq(low..=low + 3) && scenario.notices.is_empty());
        }
    }

    #[test]
    fn repeated_points_draw_a_warning() {
        for (sweep, warning) in [
            ("aphids.growth = [0.1, 0.2, 0.1]", "the value 0.1 more than once"),
            ("aphids.growth = { from = 1, to = 1, count = 2 }", "the value 1.0 more than once"),
            ("run.seed = { from = 1, to = 3, count = 4 }", "the value 2 more than once"),
            (
                "run.seed = { from = 1, to = 9999, count = 50, log = true }",
                "the value 1 more than once",
            ),
            ("run.seed = { from = 1, to = 99999, count = 100000 }", "only 99,999 whole numbers"),
            ("method = 'latin-hypercube'\npoints = 5\nrun.seed = [1, 2]", "more than once"),
        ] {
            let notices =
                try_scenario(&format!("model = 'patch'\n[sweep]\n{sweep}"), &[]).unwrap().notices;
            assert!(notices.len() == 1 && notices[0].contains(warning), "{sweep}: {notices:?}");
        }
    }

    #[test]
    fn a_list_that_ends_where_it_began_is_seen_to_move_the_plants() {
        let changes = ["plants={width=2,height=2}", "sweep.plants.count=[3,5,3]"];
        assert!(try_scenario("model = 'field'", &changes).unwrap().layout_varies);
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
