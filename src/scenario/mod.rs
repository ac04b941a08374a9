//! From a TOML file to a checked model: defaults, overrides and input files.

pub mod family;
mod inputs;
mod layers;
#[cfg(test)]
mod reference;
mod schema;
pub mod settings;
pub mod source;
#[cfg(test)]
mod tests;
mod tree;

use crate::{
    error::{Error, Result},
    models,
    report::Illustrated,
    text::{excerpt, nearest},
};
use family::{Context, Family};
pub use inputs::Input;
pub use layers::Override;
use settings::Settings;
use source::Source;
use std::sync::Arc;
use toml::{Table, Value};

/// The version of the scenario format that this release reads and writes.
pub const FORMAT: i64 = 1;

/// A scenario that has passed every check.
pub struct Scenario {
    pub name: String,
    pub family: &'static Family,
    pub inputs: Vec<Input>,
    /// What the user should know of how the scenario was read.
    pub notices: Vec<String>,
    resolved: Table,
    pub first: Arc<Point>,
}

/// One combination of values, ready to run.
pub struct Point {
    pub settings: Settings,
    pub model: Box<dyn Illustrated>,
}

impl Scenario {
    /// Loads a file or a built-in scenario.
    pub fn load(path_or_name: &std::path::Path, overrides: &[Override]) -> Result<Self> {
        Self::new(&Source::find(path_or_name)?, overrides)
    }

    pub fn new(source: &Source, overrides: &[Override]) -> Result<Self> {
        Self::resolve(source, overrides).map_err(|error| layers::locate(error, source, overrides))
    }

    fn resolve(source: &Source, overrides: &[Override]) -> Result<Self> {
        let written = source.parse()?;
        check_format(&written)?;
        let family = family_of(&written)?;
        let schema = family.schema();
        let merged = layers::merge(family, &written, overrides)?;
        let mut resolved = schema::check(&schema, &merged)?;
        resolved.insert("model".to_owned(), family.name.into());
        let inputs = inputs::gather(&schema, &mut resolved, source, &written, overrides)?;
        let (first, notices) = build(family, &resolved, &inputs)?;
        let name = source.name.clone();
        Ok(Self { name, family, inputs, notices, resolved, first: Arc::new(first) })
    }

    /// A built-in scenario, with changes written as for `--set`.
    pub fn built_in(name: &str, changes: &[&str]) -> Result<Self> {
        Self::new(&source::built_in(name)?.into(), &Override::all(changes)?)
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

    /// The number of combinations of swept values.
    pub fn points(&self) -> u64 {
        1
    }

    pub fn point(&self, _number: u64) -> Result<Arc<Point>> {
        Ok(Arc::clone(&self.first))
    }

    /// The scenario with every value written out, and its files under `inputs/`.
    pub fn to_toml(&self) -> String {
        self.resolved.to_string()
    }
}

fn build(family: &Family, resolved: &Table, inputs: &[Input]) -> Result<(Point, Vec<String>)> {
    let settings = Settings::new(resolved)?;
    let mut context = Context::new(&settings, inputs);
    let model = family.build(resolved, &mut context)?;
    let notices = context.notices;
    Ok((Point { settings, model }, notices))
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

fn family_of(written: &Table) -> Result<&'static Family> {
    let names = models::ALL.iter().map(|family| family.name);
    let choice = format!("the models are {}", names.clone().collect::<Vec<_>>().join(", "));
    let Some(name) = written.get("model").and_then(Value::as_str) else {
        return Err(Error::key("model", "must name a model").mend(format!(
            "put a line such as `model = \"field\"` above the first table; {choice}"
        )));
    };
    models::ALL.iter().find(|family| family.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let mend = nearest(name, names).map_or(choice, |near| format!("did you mean \"{near}\"?"));
        Error::key("model", format!("is \"{}\", which is not a model", excerpt(name))).mend(mend)
    })
}
