//! What a model tells the scenario reader about its keys.

use super::{
    Scenario,
    described::{Biology, Described, Study},
    inputs::Input,
    settings::{Method, Settings},
    sources::Sources,
    unused::{Idle, Unused},
};
use crate::{
    engine::model::Model,
    error::{Error, Result},
    formula::Parsed,
    habitat::distances::Maps,
    input::{
        self,
        account::{Account, Log},
        coordinates::Frame,
        day::Day,
        guide::{Guide, Written},
        named_columns::Asked,
        points::{Labels, MapGuide, Places, Start, Wanted},
    },
};
use schemars::{JsonSchema, generate::SchemaSettings};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value as Json;
use std::any::Any;
use toml::Table;

/// A model's keys. Their doc comments and ranges make the schema that scenarios are checked by.
pub trait Parameters: DeserializeOwned + JsonSchema {
    /// What they build.
    type Model: Described;
    const MODEL: &'static str;
    /// The first is the model's own, which gives the value of each key left out. As users rely on
    /// those values, they never change.
    const SCENARIOS: &'static [BuiltIn];
    const SOURCES: &'static Sources;
    /// Values for keys that the model's own scenario leaves out.
    const DEFAULTS: &'static [Defaults] = &[];
    const ALTERNATIVES: &'static [Alternatives] = &[];
    const CONVERSIONS: &'static [Conversion] = &[];
    /// Keys and tables that no action can set, besides its files and its starting numbers.
    const FIXED: &'static [&'static str];
    /// Whether it has a list of events, and so more than one `run.method`.
    const LISTS_EVENTS: bool = false;

    fn build(self, context: &mut Context<'_>) -> Result<Self::Model>;

    /// One of its built-in scenarios, with changes written as for `--set`.
    fn built_in(name: &str, changes: &[&str]) -> Result<Scenario> {
        Scenario::built_in(const { &[Family::of::<Self>()] }, name, changes)
    }
}

#[derive(Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
    /// The data that it names, as file names and contents.
    pub files: &'static [(&'static str, &'static str)],
}

impl BuiltIn {
    /// The comment on its first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
    }
}

/// Describes `scenarios/NAME.toml` and the data files beside it.
macro_rules! built_in {
    ($name:literal $(, $file:literal)*) => {
        $crate::scenario::family::BuiltIn {
            name: $name,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/", $name, ".toml")),
            files: &[$(($file, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/", $file)))),*],
        }
    };
}
pub(crate) use built_in;

#[derive(Debug)]
pub struct Defaults {
    /// The key or table that calls for them; empty for always.
    pub with: &'static str,
    pub toml: &'static str,
}

/// When `key` chooses `unit`, the defaults of `values` are converted to it.
#[derive(Debug)]
pub struct Conversion {
    pub key: &'static str,
    pub unit: &'static str,
    /// As people write it.
    pub shown: &'static str,
    pub values: &'static [&'static str],
    pub convert: fn(f64) -> f64,
}

/// Sets of keys that say the same thing in different ways, so that only one may be used.
pub type Alternatives = &'static [&'static [&'static str]];

/// The path of a user's file, relative to the scenario.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(extend("format" = "path"))]
pub struct FilePath(String);

/// What a model may draw on while it is built.
pub struct Context<'a> {
    pub settings: &'a Settings,
    inputs: &'a [Input],
    pub notices: Vec<String>,
    pub(super) unused: Vec<Unused>,
    pub(super) idle: Vec<Idle>,
    /// Those that the model's formulas read, and those that actions and measures do.
    pub read_parameters: Vec<&'static str>,
    pub(super) managing_parameters: Vec<&'static str>,
    pub accounts: Vec<Account>,
    /// The date of time 0, if the weather gives one.
    pub start: Option<Day>,
    /// What the user's map calls each site.
    pub labels: Option<Labels>,
    /// Those of the scenario's other models, for this one to share.
    pub maps: Maps,
}

impl<'a> Context<'a> {
    pub fn new(settings: &'a Settings, inputs: &'a [Input]) -> Self {
        Self {
            settings,
            inputs,
            notices: Vec::new(),
            unused: Vec::new(),
            idle: Vec::new(),
            read_parameters: Vec::new(),
            managing_parameters: Vec::new(),
            accounts: Vec::new(),
            start: None,
            labels: None,
            maps: Maps::default(),
        }
    }

    /// Says that these keys or tables will not be read, so that a user who changed one is told.
    pub fn leave_unused(&mut self, keys: &'static [&'static str], because: &'static str) {
        self.unused.push(Unused { keys, because, by_twin_alone: false, moves_agents: false });
    }

    /// The same for keys that have no meaning in the twin, which matters only where it runs alone.
    pub fn leave_to_agents(&mut self, keys: &'static [&'static str]) {
        self.unused.push(Unused {
            keys,
            because: "on the twin",
            by_twin_alone: true,
            moves_agents: true,
        });
    }

    /// The same for keys that the twin ought to follow and cannot, so that a change opens a gap.
    pub fn leave_out_of_twin(&mut self, keys: &'static [&'static str], because: &'static str) {
        self.unused.push(Unused { keys, because, by_twin_alone: false, moves_agents: true });
    }

    /// The same for a key that is one of the user's own names.
    pub fn leave_idle(&mut self, key: String, because: &'static str) {
        self.idle.push((key, because));
    }

    /// For a formula of an action or a measure.
    pub(super) fn note_parameters(&mut self, formula: &Parsed) {
        let names = formula.names();
        self.managing_parameters
            .extend(self.settings.parameters.names().filter(|name| names.contains(name)));
    }

    /// Whether some action or measure reads or changes what has this `name`. A formula that an action
    /// sets counts too.
    pub fn is_managed(&self, name: &str) -> bool {
        let mut texts: Vec<&str> =
            self.settings.measures.iter().map(|(_, formula)| formula.0.as_str()).collect();
        for (_, action) in self.settings.actions.iter() {
            if action.kill.names().chain(action.add.names()).any(|changed| changed == name) {
                return true;
            }
            texts.extend(action.when.iter().chain(&action.sites).map(|formula| formula.0.as_str()));
            texts.extend(action.set.iter().filter_map(|change| Some(change.split_once('=')?.1)));
        }
        let is_a_break = |letter: char| -> bool { !letter.is_alphanumeric() && letter != '_' };
        texts.iter().flat_map(|text| text.split(is_a_break)).any(|word| word == name)
    }

    /// Has `reader` read the file of the scenario's `table`, if it names one.
    pub fn read<T>(
        &mut self,
        (table, path, guide): (&'static str, Option<&FilePath>, &Guide),
        reader: impl FnOnce(input::guide::Input<'_>, &mut Log) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(path) = path else {
            if *guide != Guide::default() {
                self.notices.push(format!("the keys of `[{table}]` that say how to read a file have no effect, as it names none"));
            }
            return Ok(None);
        };
        let input = self.inputs.iter().find(|input| input.copy == path.0).ok_or_else(|| {
            Error::input(format!("{} is not among the scenario's files", path.0))
                .mend("a variant cannot bring a new file")
        })?;
        let mut log = Log::default();
        let read = reader(
            input::guide::Input { file: &input.file, guide, written: Written::Table(table) },
            &mut log,
        )?;
        self.notices.append(&mut log.notices);
        self.accounts.append(&mut log.accounts);
        Ok(Some(read))
    }

    /// The same for a map.
    pub fn read_map(
        &mut self,
        (table, path, map): (&'static str, Option<&FilePath>, &MapGuide),
        frame: Frame,
        starts: &[Start],
        named: Asked<'_>,
    ) -> Result<Option<Places>> {
        if path.is_none() && map.spacing.is_some() {
            self.notices.push(format!("`{table}.spacing` has no effect without a file"));
        }
        let wanted = Wanted { spacing: map.spacing.as_deref(), frame, starts, named };
        self.read((table, path, &map.guide), |input, log| Places::read(input, &wanted, log))
    }
}

/// The kinds of model that a scenario may name. They are handed down from above.
pub type Families = &'static [Family];

/// A kind of model, before it has values.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub name: &'static str,
    pub scenarios: &'static [BuiltIn],
    pub sources: &'static Sources,
    pub defaults: &'static [Defaults],
    pub alternatives: &'static [Alternatives],
    pub conversions: &'static [Conversion],
    pub fixed: &'static [&'static str],
    pub lists_events: bool,
    pub is_stepped: bool,
    /// That of [`Described`], for a model of this kind.
    pub biology: fn(&dyn Model, &Study) -> Biology,
    own_schema: fn() -> Json,
    build: fn(&Table, &mut Context<'_>) -> Result<Box<dyn Model>>,
}

impl Family {
    pub const fn of<P: Parameters>() -> Self {
        Self {
            name: P::MODEL,
            scenarios: P::SCENARIOS,
            sources: P::SOURCES,
            defaults: P::DEFAULTS,
            alternatives: P::ALTERNATIVES,
            conversions: P::CONVERSIONS,
            fixed: P::FIXED,
            lists_events: P::LISTS_EVENTS,
            is_stepped: P::Model::IS_STEPPED,
            biology: |model, study| {
                let model = (model as &dyn Any).downcast_ref::<P::Model>();
                model.map(|model| model.biology(study)).unwrap_or_default()
            },
            own_schema: schema_of::<P>,
            build: |table, context| {
                if context.settings.run.method == Method::Direct && !P::LISTS_EVENTS {
                    let problem = format!("cannot be \"direct\" in the {} model", P::MODEL);
                    return Err(Error::key("run.method", problem).mend("write \"exact\""));
                }
                Ok(Box::new(deserialize::<P>(table)?.build(context)?))
            },
        }
    }

    /// The JSON Schema of a whole scenario, with every value resolved.
    pub fn schema(&self) -> Json {
        let mut schema = schema_of::<Settings>();
        let mut own = self.own_schema();
        if let (Some(all), Some(more)) =
            (schema["properties"].as_object_mut(), own["properties"].as_object_mut())
        {
            all.append(more);
        }
        schema
    }

    /// The same for the model's own keys alone.
    pub(super) fn own_schema(&self) -> Json {
        (self.own_schema)()
    }

    pub(super) fn build(&self, table: &Table, context: &mut Context<'_>) -> Result<Box<dyn Model>> {
        (self.build)(table, context)
    }
}

fn schema_of<T: JsonSchema>() -> Json {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    settings.into_generator().into_root_schema_for::<T>().to_value()
}

/// Reads a table that the schema has passed.
pub(super) fn deserialize<T: DeserializeOwned>(table: &Table) -> Result<T> {
    table.clone().try_into().map_err(|cause| Error::input(cause.to_string()))
}
