//! From a TOML file to a checked model: defaults, overrides, input files and sweeps.

pub mod actions;
pub mod axis;
pub mod climate;
pub mod continuous;
pub mod described;
pub mod earlier;
pub mod editors;
pub mod explain;
pub mod family;
pub mod fit;
mod inputs;
mod layers;
pub mod measures;
pub mod named;
mod notices;
mod numbering;
pub mod parameters;
mod point;
#[cfg(test)]
mod properties;
mod readings;
#[cfg(test)]
mod reference;
mod schema;
pub mod settings;
pub mod sobol;
pub mod source;
pub mod sources;
pub mod span;
pub mod sweep;
#[cfg(test)]
mod sweep_tests;
#[cfg(test)]
mod tests;
pub mod treatments;
mod tree;
mod trial;
mod unused;

use crate::{
    engine::model::{Model, Side},
    error::{Error, Result},
    input::account::Account,
    text::{excerpt, grouped, nearest},
};
use earlier::Points;
use family::{Context, Families, Family};
pub use inputs::Input;
pub use layers::Override;
pub use point::Point;
use point::Recipe;
use serde_json::Value as Json;
use settings::Settings;
use source::Source;
use std::sync::Arc;
use sweep::Sweep;
use toml::{Table, Value};
use treatments::Treatment;

/// The version of the scenario format that this release reads and writes.
pub const FORMAT: i64 = 1;
const MOST_RUNS: u64 = 1_000_000_000;

/// A scenario that has passed every check.
pub struct Scenario {
    pub name: String,
    pub family: &'static Family,
    pub inputs: Arc<[Input]>,
    /// What the user should know of how the scenario was read.
    pub notices: Vec<String>,
    /// What they should know besides, where the twin is run without the agents.
    pub twin_notices: Vec<String>,
    pub sweep: Sweep,
    /// Each combination of the sweep has a point for each of these, if there are any.
    pub treatments: Vec<Treatment>,
    /// Whether the sites differ between points.
    pub layout_varies: bool,
    /// Whether any point has an action.
    pub has_actions: bool,
    /// Whether the plain engine plays the first point, and those at the ends of the sweep.
    pub is_direct: bool,
    /// The highest among those points, and the largest.
    pub birth_rate: f64,
    pub batch: f64,
    /// The only point, unless there is a sweep or there are treatments.
    pub first: Arc<Point>,
    /// What was made of the first point's files. A column is ignored only if every point ignores it.
    pub accounts: Vec<Account>,
    /// Keys and tables that no point reads.
    unread: Vec<&'static str>,
    /// The first point's values, without the changes of any treatment.
    resolved: Table,
    recipe: Recipe,
    source: Source,
    overrides: Vec<Override>,
}

impl Scenario {
    /// Loads a file or a built-in scenario.
    pub fn load(
        families: Families,
        path_or_name: &std::path::Path,
        overrides: &[Override],
    ) -> Result<Self> {
        Self::new(&Source::find(families, path_or_name)?, overrides)
    }

    /// Loads the scenario of a folder, whose files a run has read already. One that an `earlier`
    /// release wrote comes with its points.
    pub fn reopen(
        families: Families,
        path: &std::path::Path,
        stream_version: u32,
        earlier: Option<Points>,
    ) -> Result<Self> {
        let source = Source { ran_with: Some(stream_version), ..Source::find(families, path)? };
        Self::resolve(&source, &[], earlier).map_err(|error| layers::locate(error, &source, &[]))
    }

    /// A built-in scenario, with changes written as for `--set`.
    pub fn built_in(families: Families, name: &str, changes: &[&str]) -> Result<Self> {
        Self::new(&Source::built_in(families, name)?, &Override::all(changes)?)
    }

    pub fn new(source: &Source, overrides: &[Override]) -> Result<Self> {
        Self::resolve(source, overrides, None)
            .map_err(|error| layers::locate(error, source, overrides))
    }

    fn resolve(source: &Source, overrides: &[Override], earlier: Option<Points>) -> Result<Self> {
        let written = source.parse()?;
        check_format(&written)?;
        let family = family_of(source.families, &written)?;
        let schema = family.schema();
        let mut sweep =
            Sweep::new(&layers::merge(family, &written, overrides)?, &schema, overrides)?;
        let is_earlier = earlier.is_some();
        if let Some(points) = earlier {
            sweep.recall(&written, points)?;
        }
        // A swept key may bring in an optional table, or put an alternative out.
        let mut merged =
            layers::merge(family, &written, &[overrides, &sweep.overrides(0)].concat())?;
        merged.remove("sweep");
        let mut resolved = schema::check(&schema, &merged)?;
        resolved.insert("model".to_owned(), family.name.into());
        let inputs = inputs::gather(&schema, &mut resolved, source, &written, overrides)?;
        let recipe = Recipe::new(family, schema, inputs, is_earlier);
        let mut notices = Vec::new();
        let settings = Settings::new(&resolved)?;
        let treatments = treatments::all(&settings, &sweep, &mut notices)?;
        if (sweep.points() * treatments.len().max(1) as u64).saturating_mul(settings.run.replicates)
            > MOST_RUNS
        {
            let key = if sweep.axes.is_empty() { "treatments" } else { "sweep" };
            return Err(Error::key(
                key,
                format!("gives over the limit of {} runs", grouped(MOST_RUNS)),
            )
            .mend("use fewer points or replicates"));
        }
        let mut first = match treatments.first().filter(|treatment| !treatment.changes.is_empty()) {
            Some(treatment) => {
                // A fault that is not the treatment's must not be laid at its door.
                recipe.point(&resolved, None)?;
                let point = recipe
                    .changed(&resolved, &treatment.changes)
                    .and_then(|values| recipe.point(&values, Some(0)));
                point
                    .map_err(|error| error.at_key(&format!("treatments.{}.set", treatment.name)))?
            }
            None => recipe.point(&resolved, treatments.first().map(|_| 0))?,
        };
        first.settings.fit = settings.fit;
        let mut scenario = Self {
            name: source.name.clone(),
            family,
            inputs: Arc::clone(&recipe.inputs),
            notices,
            twin_notices: Vec::new(),
            sweep,
            treatments,
            layout_varies: false,
            has_actions: !first.actions.is_empty(),
            is_direct: first.model.is_direct(),
            birth_rate: first.model.highest_birth_rate(),
            batch: first.model.largest_batch(),
            accounts: first.accounts.clone(),
            first: Arc::new(first),
            unread: Vec::new(),
            resolved,
            recipe,
            source: source.clone(),
            overrides: overrides.to_vec(),
        };
        scenario.try_other_points(&written)?;
        scenario.try_treatments_across_the_sweep()?;
        Ok(scenario)
    }

    /// The same with further changes, which hold at every point.
    pub fn with(&self, changes: &[Override]) -> Result<Self> {
        Self::new(&self.source, &[&self.overrides, changes].concat())
    }

    /// Without a table that changes no run, so that it changes no folder's identity either.
    pub fn without(mut self, table: &str) -> Self {
        self.resolved.remove(table);
        self
    }

    /// A point whose rows fit the first point's tables.
    fn sibling(&self, changes: &[Override], treatment: usize) -> Result<Point> {
        let (point, first) = (self.derive_under(changes, treatment)?, &self.first.model);
        let (ours, theirs) = (point.model.shape(), first.shape());
        let same_tables = [Side::Agents, Side::Twin]
            .into_iter()
            .all(|side| point.model.tables(side) == first.tables(side));
        if !same_tables
            || (&ours.populations, &ours.extras) != (&theirs.populations, &theirs.extras)
        {
            return Err(Error::input(
                "this point would need other tables or columns than the first",
            )
            .mend("give every point the same optional tables, with rates of 0 where need be; or use separate commands"));
        }
        Ok(point)
    }

    /// The first point, before any treatment changes it.
    pub fn untreated(&self) -> Result<Arc<Point>> {
        match self.treatments.first().filter(|treatment| !treatment.changes.is_empty()) {
            Some(_) => self.recipe.point(&self.resolved, None).map(Arc::new),
            None => Ok(Arc::clone(&self.first)),
        }
    }

    /// The first point with some changes, which can name no new file.
    pub fn derive(&self, changes: &[Override]) -> Result<Point> {
        self.derive_under(changes, 0)
    }

    /// The same under any treatment.
    pub fn derive_under(&self, changes: &[Override], treatment: usize) -> Result<Point> {
        let values = self.values_under(changes, treatment)?;
        self.recipe.point(&values, self.treatments.get(treatment).map(|_| treatment))
    }

    /// The model of that point alone, without the cost of its actions.
    pub fn model_under(&self, changes: &[Override], treatment: usize) -> Result<Box<dyn Model>> {
        self.recipe.model(&self.values_under(changes, treatment)?)
    }

    fn values_under(&self, changes: &[Override], treatment: usize) -> Result<Table> {
        let its_own = self.treatments.get(treatment).map(|one| &one.changes[..]);
        self.recipe.changed(&self.resolved, &[its_own.unwrap_or_default(), changes].concat())
    }

    /// The model as its own type, for checks of its parts.
    pub fn build_as<P: family::Parameters, M>(
        &self,
        new: fn(P, &mut Context<'_>) -> Result<M>,
    ) -> Result<M> {
        new(
            family::deserialize(&self.resolved)?,
            &mut Context::new(&self.first.settings, &self.inputs),
        )
    }

    /// At the first point.
    pub fn value(&self, key: &str) -> Option<&Value> {
        tree::get(&self.resolved, key)
    }

    /// The rule of a key that a fit may vary.
    pub fn variable(&self, key: &str, place: &str) -> Result<&Json> {
        let (rule, table) = (
            sweep::variable(&self.recipe.schema, key, place)?,
            key.rsplit_once('.').map_or("", |parts| parts.0),
        );
        if schema::rule_of(&self.recipe.schema, table).is_ok_and(|table| table["format"] == "named")
        {
            named::require(key, &self.resolved).map_err(|error| error.at_key(place))?;
        }
        Ok(rule)
    }

    /// Points an error about a key at the line that gave it.
    pub fn locate(&self, error: Error) -> Error {
        layers::locate(error, &self.source, &self.overrides)
    }

    /// The scenario with every value written out, and its files under `inputs/`.
    pub fn to_toml(&self) -> String {
        self.to_toml_with_replicates(self.first.settings.run.replicates)
    }

    pub fn to_toml_with_replicates(&self, replicates: u64) -> String {
        let mut table = self.resolved.clone();
        table["run"]["replicates"] = Value::Integer(replicates as i64);
        self.sweep.to_toml_in(table)
    }

    /// The same without some keys, each of a table at the top.
    pub fn to_toml_without(&self, keys: &[&str]) -> String {
        let mut whole = self.resolved.clone();
        for (name, key) in keys.iter().filter_map(|key| key.split_once('.')) {
            let Some(table) = whole.get_mut(name).and_then(Value::as_table_mut) else { continue };
            table.retain(|other, _| other != key);
            if table.is_empty() {
                whole.retain(|other, _| other != name);
            }
        }
        whole.to_string()
    }

    /// The same with fitted values, and without `[fit]`.
    pub fn fitted_toml(&self, values: &[Override]) -> Result<String> {
        Ok(self.recipe.changed(&self.resolved, values)?.to_string())
    }
}

fn check_format(written: &Table) -> Result<()> {
    match written.get("format") {
        None | Some(Value::Integer(FORMAT)) => Ok(()),
        Some(Value::Integer(format)) if *format > FORMAT => {
            Err(Error::key("format", format!("is {format}, newer than this release reads"))
                .mend(format!("upgrade coccinella; this one reads format {FORMAT}")))
        }
        Some(_) => Err(Error::key("format", "is not a known format")
            .mend(format!("write `format = {FORMAT}`"))),
    }
}

fn family_of(families: Families, written: &Table) -> Result<&'static Family> {
    let names = families.iter().map(|family| family.name);
    let choice = format!("the models are {}", names.clone().collect::<Vec<_>>().join(", "));
    let Some(name) = written.get("model").and_then(Value::as_str) else {
        return Err(Error::key("model", "must name a model").mend(format!(
            "put a line such as `model = \"field\"` above the first table; {choice}"
        )));
    };
    families.iter().find(|family| family.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let mend = nearest(name, names).map_or(choice, |near| format!("did you mean \"{near}\"?"));
        Error::key("model", format!("is \"{}\", which is not a model", excerpt(name))).mend(mend)
    })
}
