//! When a run of a field with formulas passes a limit, this names the formulas that could be why.

use super::{
    super::{Field, kind::Group},
    Own,
    rate::Rate,
};
use crate::{
    engine::{
        deed::{Deed, same_kind},
        journal::Agent,
        model::{Caveat, Census, Process},
        random::Stream,
    },
    error::{Error, Overrun, Result},
    text::listed,
};
use std::sync::Arc;

const MOST_NAMED: usize = 6;

struct Watched {
    run: Box<dyn Process>,
    field: Arc<Field>,
}

pub fn watched(field: &Arc<Field>, run: Box<dyn Process>) -> Box<dyn Process> {
    Box::new(Watched { run, field: Arc::clone(field) })
}

fn named<'a>(rates: impl Iterator<Item = &'a Rate>) -> Option<String> {
    let mut names: Vec<String> = rates.map(Rate::quoted).collect();
    if names.len() > MOST_NAMED {
        names.splice(MOST_NAMED.., [format!("{} more", names.len() - MOST_NAMED)]);
    }
    (!names.is_empty()).then(|| listed(&names))
}

impl Own {
    /// The formulas by which a group grows on a plant.
    fn raising(&self, group: Group) -> impl Iterator<Item = &Rate> {
        let law = match group {
            Group::Aphids => self.growth.as_ref(),
            Group::Ladybugs => self.pull.as_ref(),
            _ => None,
        };
        let processes = self
            .processes
            .iter()
            .filter(move |process| process.steps.iter().any(|step| step.0 == group && step.1 > 0));
        law.into_iter().chain(processes.map(|process| &process.rate))
    }
}

fn blame(field: &Field, error: Error) -> Error {
    let (Some(own), Some(overrun)) = (&field.own, error.overrun()) else { return error };
    let mend = match overrun {
        Overrun::Population(name) => {
            let group = field.keys.groups().into_iter().find(|&group| field.keys.population_of(group) == name);
            let rates = group.and_then(|group| named(own.raising(group)));
            rates.map(|rates| format!("{name} grow by {rates}; check that something limits them, or raise that key"))
        }
        Overrun::Events => named(own.rates()).map(|rates| format!("look for a rate that is far too high, among {rates}")),
        Overrun::Steps => named(own.rates()).map(|rates| {
            format!("look for a rate that is far too high, or one that does not fall to 0 with a population that it takes from, among {rates}")
        }),
    };
    match mend {
        Some(mend) => error.mend(mend),
        None => error,
    }
}

impl Process for Watched {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.run.advance(until).map_err(|error| blame(&self.field, error))
    }

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        if let Deed::Adopt { model, .. } = deed {
            self.field = Arc::clone(same_kind(model)?);
        }
        self.run.act(deed, stream)
    }

    fn census(&mut self, census: &mut Census) {
        self.run.census(census);
    }

    fn individuals(&mut self) -> Vec<Agent> {
        self.run.individuals()
    }

    fn caveat(&self) -> Option<Caveat> {
        self.run.caveat()
    }

    fn events(&self) -> u64 {
        self.run.events()
    }
}
