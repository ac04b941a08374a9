//! From one set of checked values to a model, with its actions and measures.

use super::{
    Input, Override,
    actions::{self, Action, rates::Rates},
    continuous,
    family::{Context, Family},
    layers,
    measures::Measures,
    readings, schema,
    settings::{Method, Settings},
    tree,
    unused::{Idle, Unused},
};
use crate::{
    engine::model::Model,
    engine::stop,
    error::Result,
    habitat::distances::Maps,
    input::{account::Account, day::Day, points::Labels},
};
use serde_json::Value as Json;
use std::sync::Arc;
use toml::{Table, Value};

/// One combination of values, under one treatment, ready to run.
pub struct Point {
    pub settings: Settings,
    pub model: Arc<dyn Model>,
    pub actions: Arc<[Action]>,
    /// If any action sets some.
    pub rates: Option<Arc<Rates>>,
    pub measures: Measures,
    /// What was made of each input file.
    pub accounts: Vec<Account>,
    /// The date of time 0, if the weather gives one.
    pub start: Option<Day>,
    /// What the user's map calls each site.
    pub labels: Option<Labels>,
    pub(super) notices: Vec<String>,
    pub(super) unused: Vec<Unused>,
    pub(super) idle: Vec<Idle>,
}

/// All that it takes to build a scenario's points, besides their values.
#[derive(Clone)]
pub struct Recipe {
    pub family: &'static Family,
    pub schema: Arc<Json>,
    pub inputs: Arc<[Input]>,
    maps: Maps,
    /// See [`Settings::is_earlier`].
    pub is_earlier: bool,
}

impl Recipe {
    pub fn new(
        family: &'static Family,
        schema: Json,
        inputs: Vec<Input>,
        is_earlier: bool,
    ) -> Self {
        Self {
            family,
            schema: schema.into(),
            inputs: inputs.into(),
            maps: Maps::default(),
            is_earlier,
        }
    }

    fn settings(&self, values: &Table) -> Result<Settings> {
        let mut settings = Settings::new(values)?;
        settings.is_earlier = self.is_earlier;
        Ok(settings)
    }

    /// For building one model.
    pub fn context<'a>(&'a self, settings: &'a Settings) -> Context<'a> {
        let mut context = Context::new(settings, &self.inputs);
        context.maps = self.maps.clone();
        context
    }

    /// Checked values with some changes, which can name no new file.
    pub fn changed(&self, values: &Table, changes: &[Override]) -> Result<Table> {
        let mut table = values.clone();
        table.remove("fit");
        table.remove("infer");
        let renumbered: Option<Vec<Value>> =
            changes.iter().map(|one| self.renumbers(&table, one)).collect();
        if let Some(numbers) = renumbered {
            changes
                .iter()
                .zip(numbers)
                .try_for_each(|(one, to)| tree::set(&mut table, &one.key, &to))?;
            return Ok(table);
        }
        schema::check(&self.schema, &layers::merge(self.family, &table, changes)?)
    }

    /// The checked number, if a change only puts one number in place of another. That can bring in
    /// no default, and to merge the defaults again costs more than a small model's run.
    fn renumbers(&self, values: &Table, change: &Override) -> Option<Value> {
        let old = tree::get(values, &change.key).filter(|_| change.key != "format")?;
        let rule = schema::rule_of(&self.schema, &change.key).ok()?;
        let new = schema::check_value(&change.key, rule, &change.value).ok()?;
        [old, &new].iter().all(|value| value.is_float() || value.is_integer()).then_some(new)
    }

    pub fn model(&self, values: &Table) -> Result<Box<dyn Model>> {
        self.family.build(values, &mut self.context(&self.settings(values)?))
    }

    /// The `values` already have the changes of the `treatment`.
    pub fn point(&self, values: &Table, treatment: Option<usize>) -> Result<Point> {
        stop::if_asked();
        let settings = self.settings(values)?;
        let mut context = self.context(&settings);
        if settings.run.method == Method::Leap {
            let notice =
                "`run.method` is \"leap\", which is retired: in this release every run is exact";
            context.notices.push(notice.to_owned());
        }
        context.leave_unused(
            &["run.tolerance"],
            "now that leaping is retired, and every run is exact",
        );
        context.leave_to_agents(&["run.scale", "run.method", continuous::KEY]);
        let model = self.family.build(values, &mut context)?;
        context.notices.extend(continuous::check(&settings.run, &*model, self.family.name)?);
        if settings.run.method == Method::Direct && !model.is_direct() {
            context.leave_unused(&["run.method"], "while some population is continuous");
        }
        context.notices.extend(readings::check_names(&settings, &*model)?);
        let actions = actions::all(&*model, treatment, &mut context)?.into();
        let measures = Measures::new(&*model, &mut context)?;
        let rates = Rates::new(self, values, &*model, &mut context)?.map(Arc::new);
        for name in settings.parameters.names() {
            if !context.read_parameters.contains(&name)
                && !context.managing_parameters.contains(&name)
            {
                context.leave_idle(format!("parameters.{name}"), "as no formula reads it");
            }
        }
        let Context { notices, unused, idle, accounts, start, labels, .. } = context;
        Ok(Point {
            settings,
            model: model.into(),
            actions,
            rates,
            measures,
            accounts,
            start,
            labels,
            notices,
            unused,
            idle,
        })
    }
}
