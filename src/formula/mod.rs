//! The small language of formulas, such as `65 * aphids^2 / (238^2 + aphids^2)`.
//!
//! Text is parsed (`syntax`), its names are looked up once (`compile`), and what is left is a tree of
//! arithmetic (`tree`). `bounds` works the same tree out for ranges of its inputs, and `unseen`
//! for one step of a solver.

mod bounds;
mod compile;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod unseen;

use crate::{
    engine::{stretch::Bounds, track::Track},
    error::{Error, Result},
    text::{excerpt, listed, rounded},
};
pub use compile::{Functions, Meaning, Names};
use schemars::JsonSchema;
use serde::Deserialize;
pub use syntax::Parsed;
use tree::Node;
pub use unseen::Behaviour;

/// In characters, and in brackets within brackets.
pub const LONGEST: usize = 1000;
pub const DEEPEST: usize = 30;
const LONGEST_NAME: usize = 60;

/// A formula as a scenario has it.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(extend("format" = "formula"))]
pub struct Written(pub String);

/// One that is ready to be worked out. Each `V` says where one of its variables is found.
#[derive(Clone)]
pub struct Formula<V> {
    /// On one line.
    pub text: String,
    /// Each name in it, once.
    pub names: Vec<(String, Meaning<V>)>,
    root: Node<V>,
}

impl<V: Copy> Formula<V> {
    /// A condition gives 1 or 0. What has no value, such as 0 / 0, gives NaN.
    #[inline]
    pub fn value(&self, read: &impl Fn(V) -> f64) -> f64 {
        self.root.value(read)
    }

    /// It keeps within these while each variable keeps within its own. None if it might not be a
    /// finite number there.
    pub fn bounds(&self, read: &impl Fn(V) -> Bounds) -> Option<Bounds> {
        self.root.bounds(read).filter(|found| found.least.is_finite() && found.most.is_finite())
    }

    /// While each variable follows its track.
    pub fn behaviour(&self, read: &impl Fn(V) -> Track) -> Behaviour {
        self.root.behaviour(read)
    }

    /// Whether it has a comparison, a word of logic or an `if`, by which it could jump.
    pub fn has_a_condition(&self) -> bool {
        self.root.has_a_condition()
    }

    pub fn variables(&self) -> impl Iterator<Item = V> {
        self.names.iter().filter_map(|(_, meaning)| match meaning {
            Meaning::Variable(variable) => Some(*variable),
            Meaning::Constant(_) => None,
        })
    }

    /// For a message: its text, and each name in it with its value.
    pub fn show(&self, read: &impl Fn(V) -> f64) -> String {
        let input = |(name, meaning): &(String, Meaning<V>)| -> String {
            let value = match *meaning {
                Meaning::Constant(value) => value,
                Meaning::Variable(variable) => read(variable),
            };
            format!("{name} = {}", rounded(value))
        };
        let inputs: Vec<String> = self.names.iter().map(input).collect();
        format!(
            "it is `{}`{}{}",
            self.text,
            if inputs.is_empty() { "" } else { ", with " },
            listed(&inputs)
        )
    }
}

/// Refuses a name, of something in a scenario's `table`, that no formula could use.
pub fn check_name(table: &str, name: &str) -> Result<()> {
    let fault = |problem: &str| -> Error {
        Error::input(format!("`{}` in `[{table}]` {problem}", excerpt(name)))
            .at_key(&format!("{table}.{name}"))
    };
    let is_well_formed = name.starts_with(syntax::starts_a_name)
        && name.chars().all(syntax::is_in_a_name)
        && name.chars().count() <= LONGEST_NAME;
    if !is_well_formed {
        return Err(fault("cannot be a name").mend(format!(
            "start with a letter, and go on with letters, digits and `_`, up to {LONGEST_NAME} in all"
        )));
    }
    if syntax::WORDS.contains(&name) || compile::FUNCTIONS.contains(&name) {
        return Err(fault("is a word of the formulas' own").mend("choose another name"));
    }
    Ok(())
}
