//! `[actions]`: what is done to a run from outside, checked against its model.

pub mod keys;
pub mod rates;

use super::{
    family::Context,
    readings::{self, Reading},
    settings::Settings,
};
use crate::{
    engine::{
        clock::tidy,
        deed::Change,
        model::{Census, Model},
    },
    error::{Error, Result},
    formula::{Formula, Meaning, Parsed, Written},
    text::{excerpt, grouped, listed, rounded},
};

const MOST_CHECKS: f64 = 1e6;

pub struct Action {
    pub name: &'static str,
    /// Whether the point's treatment takes it. A run stops at its times either way, so that
    /// treatments share a twin's very digits until they differ.
    pub is_taken: bool,
    pub timing: Timing,
    sites: Option<Sites>,
    /// For each population, kills first.
    pub changes: Vec<(usize, Change)>,
    /// Its place in `[actions]`, if it sets rates.
    pub sets: Option<usize>,
}

pub enum Timing {
    /// In order.
    Days(Vec<f64>),
    When(Trigger),
}

pub struct Trigger {
    condition: Formula<Reading>,
    pub every: f64,
    pub wait: f64,
    pub at_most: u32,
}

struct Sites {
    condition: Formula<Reading>,
    columns: Vec<Vec<f64>>,
}

/// Those of the model's own keys, and then the user's.
pub fn all(
    model: &dyn Model,
    treatment: Option<usize>,
    context: &mut Context<'_>,
) -> Result<Vec<Action>> {
    let (settings, mut actions) = (context.settings, Vec::new());
    for own in model.own_actions() {
        let (timing, changes) = (Timing::Days(vec![own.time]), vec![(own.population, own.change)]);
        actions.push(Action {
            name: own.name,
            is_taken: true,
            timing,
            sites: None,
            changes,
            sets: None,
        });
    }
    for (index, (name, written)) in settings.actions.iter().enumerate() {
        let key = format!("actions.{name}");
        let is_taken = treatment.is_none_or(|index| settings.treatments[index].1.takes(name));
        let sites = written.sites.as_ref().map(|sites| Sites::new(&key, sites, model, context));
        // `where` need only suit the maps of the treatments that take it, and they will try it.
        let is_for_others = !is_taken && settings.treatments.iter().any(|(_, one)| one.takes(name));
        let action = Action {
            name,
            is_taken,
            timing: timing(&key, written, model, context)?,
            sites: sites.filter(|sites| sites.is_ok() || !is_for_others).transpose()?,
            changes: changes(&key, written, model)?,
            sets: (!written.set.is_empty()).then_some(index),
        };
        match (&action.changes[..], action.sets, &action.sites) {
            ([], None, _) => {
                return Err(Error::key(&key, "does nothing").mend("give it `kill`, `add` or `set`"));
            }
            ([], _, Some(_)) => {
                return Err(Error::key(
                    &format!("{key}.where"),
                    "cannot limit `set`, whose rates hold everywhere",
                )
                .mend("remove it"));
            }
            _ => actions.push(action),
        }
    }
    Ok(actions)
}

fn timing(
    key: &str,
    written: &keys::Action,
    model: &dyn Model,
    context: &mut Context<'_>,
) -> Result<Timing> {
    let (duration, unit) = (context.settings.run.duration, model.shape().one_time_unit());
    match (&written.days, &written.when) {
        (Some(days), None) => {
            let of_a_trigger = [
                ("check_every", written.check_every.is_some()),
                ("wait", written.wait.is_some()),
                ("at_most", written.at_most.is_some()),
            ];
            for (name, _) in of_a_trigger.into_iter().filter(|(_, is_given)| *is_given) {
                context.notices.push(format!("`{key}.{name}` has no effect without `when`"));
            }
            if let Some(late) = days.iter().find(|&&day| model.acts_at(day) > duration) {
                context.notices.push(format!(
                    "`{key}.days` has {unit} {late}, after the run ends, when nothing is done"
                ));
            }
            let mut days = days.clone();
            days.sort_by(f64::total_cmp);
            Ok(Timing::Days(days))
        }
        (None, Some(when)) => {
            let every = written.check_every.unwrap_or(1.0);
            if duration / every > MOST_CHECKS {
                let problem =
                    format!("gives over the limit of {} checks", grouped(MOST_CHECKS as u64));
                return Err(
                    Error::key(&format!("{key}.check_every"), problem).mend("check less often")
                );
            }
            let parsed = condition(&format!("{key}.when"), when, context)?;
            let condition = parsed.compile(&readings::names(context.settings, model))?;
            Ok(Timing::When(Trigger {
                condition,
                every,
                wait: written.wait.unwrap_or(0.0),
                at_most: written.at_most.unwrap_or(u32::MAX),
            }))
        }
        _ => Err(Error::key(key, "must have either `days` or `when`")
            .mend("give one of them, as in `days = [10]` or `when = \"aphids > 500\"`")),
    }
}

fn condition(key: &str, written: &Written, context: &mut Context<'_>) -> Result<Parsed> {
    let parsed = Parsed::new(key, written)?;
    context.note_parameters(&parsed);
    if !parsed.is_a_condition() {
        context
            .notices
            .push(format!("`{key}` is no comparison, so it counts as true wherever it is not 0"));
    }
    Ok(parsed)
}

fn changes(
    action: &str,
    written: &keys::Action,
    model: &dyn Model,
) -> Result<Vec<(usize, Change)>> {
    let kills = written
        .kill
        .iter()
        .map(|&(name, chance)| ("kill", name, Change::Kill { survival: tidy(1.0 - chance.0) }));
    let additions = written.add.iter().map(|&(name, amount)| ("add", name, Change::Add(amount.0)));
    let mut changes = Vec::new();
    for (verb, name, change) in kills.chain(additions) {
        let key = format!("{action}.{verb}.{name}");
        let Some(population) = model.shape().position(name) else {
            let mend = model.shape().suggest(name);
            return Err(Error::input(format!(
                "there are no `{}` to {verb} in this scenario",
                excerpt(name)
            ))
            .at_key(&key)
            .mend(mend));
        };
        if let Some(why) = model.refuses(population) {
            return Err(Error::key(&key, format!("cannot be done, as {why}")).mend("remove it"));
        }
        changes.push((population, change));
    }
    Ok(changes)
}

impl Sites {
    fn new(
        action: &str,
        written: &Written,
        model: &dyn Model,
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let key = format!("{action}.where");
        let (parsed, mut known) =
            (condition(&key, written, context)?, readings::names(context.settings, model));
        let (layout, mut columns) = (model.layout(), Vec::new());
        let places = [("x", 0), ("y", 1)]
            .map(|(name, axis)| (name, layout.iter().map(|point| point[axis]).collect()));
        let of_the_map = parsed
            .names()
            .into_iter()
            .filter_map(|name| Some((name, model.column(name)?.to_vec())));
        for (name, values) in places.into_iter().chain(of_the_map) {
            known.insert(0, (name.to_owned(), Meaning::Variable(Reading::Column(columns.len()))));
            columns.push(values);
        }
        let sites = Self { condition: parsed.compile(&known)?, columns };
        let is_fixed =
            sites.condition.variables().all(|reading| matches!(reading, Reading::Column(_)));
        if is_fixed
            && sites
                .choose(&key, 0.0, &Census::new(model.shape()))
                .map_err(|error| Error::input(error.message()).at_key(&key))?
                .is_empty()
        {
            context
                .notices
                .push(format!("`{key}` holds on no site, so that action kills and adds nothing"));
        }
        Ok(sites)
    }

    fn choose(&self, key: &str, time: f64, census: &Census) -> Result<Vec<usize>> {
        let mut chosen = Vec::new();
        for site in 0..self.columns[0].len() {
            let read = |reading: Reading| -> f64 {
                match reading {
                    Reading::Time => time,
                    Reading::Population(index) => census.sites[index][site],
                    Reading::Column(index) => self.columns[index][site],
                }
            };
            chosen.extend(holds(&self.condition, (key, time), &read)?.then_some(site));
        }
        Ok(chosen)
    }
}

fn holds(
    condition: &Formula<Reading>,
    (key, time): (&str, f64),
    read: &impl Fn(Reading) -> f64,
) -> Result<bool> {
    let value = condition.value(read);
    if !value.is_nan() {
        return Ok(value != 0.0);
    }
    Err(Error::failure(format!(
        "`{key}` is not a number (NaN) at time {}: {}",
        rounded(time),
        condition.show(read)
    ))
    .mend("look for 0 / 0; `aphids > 0 and …` sets such a case apart"))
}

impl Action {
    /// Its `turn`-th time, counting from 0: when it is taken, or when its condition is checked.
    pub fn due(&self, turn: usize) -> Option<f64> {
        match &self.timing {
            Timing::Days(days) => days.get(turn).copied(),
            Timing::When(trigger) => Some(tidy(turn as f64 * trigger.every)),
        }
    }

    pub fn is_called_for(&self, time: f64, census: &Census) -> Result<bool> {
        let Timing::When(trigger) = &self.timing else { return Ok(true) };
        holds(
            &trigger.condition,
            (&format!("actions.{}.when", self.name), time),
            &readings::of_totals(time, census),
        )
    }

    /// In order.
    pub fn sites(&self, time: f64, census: &Census) -> Result<Vec<usize>> {
        match &self.sites {
            Some(sites) => sites.choose(&format!("actions.{}.where", self.name), time, census),
            None => Ok((0..census.sites[0].len()).collect()),
        }
    }

    /// For `check`.
    pub fn describe(&self, model: &dyn Model, settings: &Settings) -> String {
        let (shape, mut deeds) = (model.shape(), Vec::new());
        for &(population, change) in &self.changes {
            let name = shape.populations[population].name;
            deeds.push(match change {
                Change::Kill { survival } => {
                    format!("kills {name} with chance {}", tidy(1.0 - survival))
                }
                Change::Add(amount) => format!("adds {amount} {name}"),
            });
        }
        let written = settings.actions.iter().find(|(name, _)| *name == self.name);
        let sites = written.and_then(|(_, keys)| keys.sites.as_ref());
        let sites = sites.map(|sites| format!(" where {}", sites.0)).unwrap_or_default();
        let mut deeds = Vec::from_iter((!deeds.is_empty()).then(|| listed(&deeds) + &sites));
        deeds.extend(
            self.sets.map(|index| format!("sets {}", listed(&settings.actions[index].1.set))),
        );
        let when = match &self.timing {
            Timing::Days(days) => {
                let days: Vec<String> =
                    days.iter().map(|&day| model.acts_at(day).to_string()).collect();
                format!("on {} {}", shape.one_time_unit(), excerpt(&listed(&days)))
            }
            Timing::When(Trigger { condition, every, .. }) => {
                format!(
                    "when {}, checked at {every}-{} intervals",
                    condition.text,
                    shape.one_time_unit()
                )
            }
        };
        format!("action `{}`, {when}, {}", self.name, deeds.join("; and "))
    }
}
