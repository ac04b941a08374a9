//! What the formulas of actions and measures may read of a run.

use super::{named::check_label, settings::Settings};
use crate::{
    engine::model::{Census, Model},
    error::{Error, Result},
    formula::{Meaning, Names, check_name},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Time,
    /// By its place in the model's shape: its total, or its size at one site.
    Population(usize),
    /// By its place among those that a formula reads of each site.
    Column(usize),
}

/// The number of sites has both names, as a site is a plant in most models.
const SITES: [&str; 2] = ["plants", "sites"];

/// The names that keep one value throughout a run. A population of the user's takes the place of one.
pub fn constants<V>(settings: &Settings, model: &dyn Model) -> Names<V> {
    let is_free =
        |name: &&str| -> bool { settings.is_earlier || model.shape().position(name).is_none() };
    let sites = SITES.into_iter().filter(is_free).map(|name| (name, model.shape().sites as f64));
    let all = settings.parameters.iter().copied().chain(sites);
    all.map(|(name, value)| (name.to_owned(), Meaning::Constant(value))).collect()
}

/// Those, the populations and the time.
pub fn names(settings: &Settings, model: &dyn Model) -> Names<Reading> {
    let populations = model.shape().populations.iter().enumerate();
    let mut known: Names<Reading> = populations
        .map(|(index, one)| (one.name.to_owned(), Meaning::Variable(Reading::Population(index))))
        .collect();
    known.extend(constants(settings, model));
    known.push(("time".to_owned(), Meaning::Variable(Reading::Time)));
    known
}

pub fn of_totals(time: f64, census: &Census) -> impl Fn(Reading) -> f64 {
    move |reading| match reading {
        Reading::Population(index) => census.totals[index],
        Reading::Time => time,
        Reading::Column(_) => f64::NAN,
    }
}

/// Refuses a name of the user's that could not be used, or that could mean two things. Gives a
/// warning for each that takes the place of one of ours.
pub fn check_names(settings: &Settings, model: &dyn Model) -> Result<Vec<String>> {
    for name in settings.parameters.names() {
        check_name("parameters", name)?;
        if model.shape().position(name).is_some()
            || ["time", "x", "y"].contains(&name)
            || SITES.contains(&name)
        {
            return Err(Error::key(
                &format!("parameters.{name}"),
                "has the name of something that formulas read already",
            )
            .mend("give it another"));
        }
    }
    settings.actions.names().try_for_each(|name| check_label("actions", name))?;
    settings.treatments.names().try_for_each(|name| check_label("treatments", name))?;
    let own_actions = model.own_actions();
    let is_taken = |name: &&str| -> bool { own_actions.iter().any(|own| own.name == *name) };
    if let Some(name) = settings.actions.names().find(is_taken).filter(|_| !settings.is_earlier) {
        let problem =
            format!("has the name that the table `actions` gives to the model's own `{name}`");
        return Err(Error::key(&format!("actions.{name}"), problem).mend("give it another"));
    }
    Ok(notices_of_sites(model))
}

fn notices_of_sites(model: &dyn Model) -> Vec<String> {
    let is_a_population = |name: &&str| -> bool { model.shape().position(name).is_some() };
    let mend = match SITES.into_iter().find(|name| !is_a_population(name)) {
        Some(free) => format!("write `{free}` for that"),
        None => "put that in `[parameters]`".to_owned(),
    };
    let notice = |name: &str| -> String {
        format!(
            "in actions and measures `{name}` is your population, and not the number of sites; {mend}"
        )
    };
    SITES.into_iter().filter(is_a_population).map(notice).collect()
}
