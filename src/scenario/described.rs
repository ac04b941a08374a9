//! What a model says its individuals did, for the Methods.

use crate::engine::model::Model;

/// The part of a model's Methods that hangs on who was there, which its keys alone do not settle.
pub trait Described: Model {
    /// Whether its runs go in steps, so that their events have no exact times.
    const IS_STEPPED: bool = false;

    fn biology(&self, study: &Study) -> Biology;
}

/// What a model does not know of the runs that were made of it.
pub struct Study {
    /// The populations that actions brought in.
    pub added: Vec<&'static str>,
    /// Of the longest runs.
    pub duration: f64,
}

/// What a model's individuals did.
#[derive(Default)]
pub struct Biology {
    /// In the past tense, and without the keys' numbers, which a sweep would change. None is about a population
    /// that nothing could bring about, or an event whose rate is 0.
    pub sentences: Vec<String>,
    /// Those populations.
    pub absent: Vec<&'static str>,
}

impl Biology {
    pub fn say_if(&mut self, is_so: bool, sentence: &str) {
        self.sentences.extend(is_so.then(|| sentence.to_owned()));
    }

    /// One sentence of the `clauses` that are so, if any is.
    pub fn say_of(&mut self, subject: &str, clauses: &[(bool, &str)]) {
        let clauses: Vec<&str> =
            clauses.iter().filter(|(is_so, _)| *is_so).map(|(_, words)| *words).collect();
        let joined = match &clauses[..] {
            [first @ .., last] if first.len() > 1 => format!("{}, and {last}", first.join(", ")),
            _ => clauses.join(", and "),
        };
        self.say_if(!clauses.is_empty(), &format!("{subject} {joined}."));
    }

    /// Gives `is_there` back, having noted a population that is not.
    pub fn has(&mut self, population: &'static str, is_there: bool) -> bool {
        self.absent.extend((!is_there).then_some(population));
        is_there
    }
}
