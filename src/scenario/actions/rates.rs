//! The models that a run goes on under, once actions have set some of its rates.

use crate::{
    engine::model::Model,
    error::{Error, Result},
    scenario::{Override, Recipe, family::Context, schema, settings::OF_THE_STUDY, tree},
};
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
};
use toml::{Table, Value};

/// Triggers can set rates in many orders, and each order's model is built when a run first needs it.
const MOST_KEPT: usize = 64;
/// How the last part of a key begins, if it is about the start of a run or the reading of a file.
const OF_THE_START: [&str; 4] = ["initial", "skip_lines", "spacing", "columns"];

pub struct Rates {
    recipe: Recipe,
    /// The point's values at the start.
    start: Table,
    /// Of each of `[actions]`.
    changes: Vec<Vec<Override>>,
    built: Mutex<BTreeMap<Vec<usize>, Arc<dyn Model>>>,
}

impl Rates {
    /// None if no action sets any. It tries each action's on their own.
    pub fn new(
        recipe: &Recipe,
        start: &Table,
        model: &dyn Model,
        context: &mut Context<'_>,
    ) -> Result<Option<Self>> {
        let actions = &context.settings.actions;
        if actions.iter().all(|(_, action)| action.set.is_empty()) {
            return Ok(None);
        }
        let mut rates = Self {
            recipe: recipe.clone(),
            start: start.clone(),
            changes: Vec::new(),
            built: Mutex::default(),
        };
        for (index, (name, action)) in actions.iter().enumerate() {
            let key = format!("actions.{name}.set");
            rates.changes.push(Override::listed(&key, &action.set)?);
            if !action.set.is_empty() {
                rates.try_out(index, (&key, model), context).map_err(|error| error.at_key(&key))?;
            }
        }
        Ok(Some(rates))
    }

    fn try_out(
        &self,
        index: usize,
        (place, model): (&str, &dyn Model),
        context: &mut Context<'_>,
    ) -> Result<()> {
        let leaves: Vec<String> = self.changes[index].iter().flat_map(Override::leaves).collect();
        leaves.iter().try_for_each(|key| self.check(key, context))?;
        let table = self.recipe.changed(&self.start, &self.changes[index])?;
        let mut theirs = self.recipe.context(context.settings);
        let changed = self.recipe.family.build(&table, &mut theirs)?;
        if changed.shape() != model.shape() {
            return Err(Error::input(format!("`{place}` would change the populations"))
                .mend("set only rates"));
        }
        for unused in theirs.unused.iter().filter(|unused| !unused.by_twin_alone) {
            for key in leaves
                .iter()
                .filter(|key| unused.keys.iter().any(|idle| tree::is_within(key, idle)))
            {
                context
                    .notices
                    .push(format!("`{key}`, in `{place}`, has no effect {}", unused.because));
            }
        }
        // Its formulas may read columns that the run starts without.
        context.accounts.iter_mut().for_each(|account| account.add_uses(&theirs.accounts));
        theirs.notices.retain(|notice| !context.notices.contains(notice));
        let new = theirs.notices.iter().map(|notice| format!("after `{place}`, {notice}"));
        context.notices.extend(new);
        context.read_parameters.append(&mut theirs.read_parameters);
        self.built
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(vec![index], changed.into());
        Ok(())
    }

    fn check(&self, key: &str, context: &Context<'_>) -> Result<()> {
        let refusal = |why: &str| -> Error {
            Error::input(format!("an action cannot set `{key}`, as {why}"))
        };
        let mut fixed =
            OF_THE_STUDY.iter().chain(&["run", "actions"]).chain(self.recipe.family.fixed);
        let is_of_the_start = key
            .split('.')
            .skip(1)
            .any(|name| OF_THE_START.iter().any(|start| name.starts_with(start)));
        if fixed.any(|fixed| tree::is_within(key, fixed))
            || (is_of_the_start && !key.starts_with("parameters."))
        {
            return Err(refusal("that holds for a whole run")
                .mend("set it in a treatment; an action sets rates, and kills or adds"));
        }
        let is_formula = schema::rule_of(&self.recipe.schema, key)?["format"] == "formula";
        match tree::get(&self.start, key) {
            _ if key
                .strip_prefix("parameters.")
                .is_some_and(|name| context.managing_parameters.contains(&name)) =>
            {
                Err(refusal("actions or measures read it too")
                    .mend("give those a parameter of their own"))
            }
            None if !is_formula => Err(refusal("the run starts without it")
                .mend("give it, and its table, a value in the scenario")),
            Some(Value::String(_)) if !is_formula => {
                Err(refusal("that is no rate").mend("set it in a treatment"))
            }
            _ => Ok(()),
        }
    }

    /// After these of `[actions]` have set theirs, in this order.
    pub fn after(&self, actions: &[usize]) -> Result<Arc<dyn Model>> {
        let lock = || -> std::sync::MutexGuard<'_, _> {
            self.built.lock().unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(model) = lock().get(actions) {
            return Ok(Arc::clone(model));
        }
        let changes: Vec<Override> =
            actions.iter().flat_map(|&action| self.changes[action].clone()).collect();
        let model: Arc<dyn Model> =
            self.recipe.model(&self.recipe.changed(&self.start, &changes)?)?.into();
        let mut built = lock();
        if built.len() >= self.changes.len() + MOST_KEPT {
            built.retain(|order, _| order.len() == 1);
        }
        built.insert(actions.to_vec(), Arc::clone(&model));
        Ok(model)
    }
}
