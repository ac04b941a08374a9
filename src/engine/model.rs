//! All that the layers above know of a model.

use super::{
    deed::{Change, Deed},
    journal::{Agent, Journal},
    noise::Noise,
    random::{Stream, Streams},
    table::{Cell, Column, TableSpec},
};
use crate::{
    error::Result,
    text::{listed, suggestion},
};
use serde::{Deserialize, Serialize};
use std::any::Any;

/// Which of a model's two forms a result comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Twin,
    Agents,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Twin, Self::Agents];

    pub fn name(self) -> &'static str {
        match self {
            Self::Twin => "twin",
            Self::Agents => "agents",
        }
    }
}

/// A model with its parameters set and its files read.
pub trait Model: Any + Send + Sync {
    fn shape(&self) -> &Shape;

    /// The centre of each site, in metres.
    fn layout(&self) -> Vec<[f64; 2]>;

    /// What `check` says of it, a line for each fact.
    fn describe(&self) -> Vec<String>;

    fn methods(&self) -> Methods;

    /// About the most young that one individual of any kind has in a unit of time. It says how
    /// unevenly runs can share out their mean.
    fn highest_birth_rate(&self) -> f64;

    /// The most individuals of one population that one event adds or takes.
    fn largest_batch(&self) -> f64 {
        1.0
    }

    /// If it is large, a change as for `--set` that makes a small one much like it.
    fn with_fewer_sites(&self) -> Option<String> {
        None
    }

    /// Why the agents would not reach the twin at any scale, as a sentence, if they would not.
    fn approximation(&self) -> Option<&'static str> {
        None
    }

    /// Whether its twin could come to a [`Process::caveat`], which takes a solution to find out.
    fn may_have_a_caveat(&self) -> bool {
        false
    }

    /// Whether a count per plant can be read as one per site.
    fn sites_are_plants(&self) -> bool {
        true
    }

    /// Whether its individuals have a `bearing`, which only then is a column.
    fn has_bearings(&self) -> bool {
        false
    }

    /// Whether its runs are played by the plain engine.
    fn is_direct(&self) -> bool {
        false
    }

    /// Whether its runs can have some populations continuous, and the others individuals.
    fn can_be_continuous(&self) -> bool {
        false
    }

    /// The value at each site of a column of its map, if a formula has asked for that.
    fn column(&self, _name: &str) -> Option<&[f64]> {
        None
    }

    /// Why no action can kill or add to a population, if none can. It follows "as".
    fn refuses(&self, _population: usize) -> Option<&'static str> {
        None
    }

    /// When an action that is due at a `time` takes effect.
    fn acts_at(&self, time: f64) -> f64 {
        time
    }

    /// Actions that its own keys call for, on every site and in every treatment.
    fn own_actions(&self) -> Vec<OwnAction> {
        Vec::new()
    }

    /// One run of individuals, at time 0.
    fn agents(&self, streams: &Streams, journal: Journal) -> Result<Box<dyn Process>>;

    /// The deterministic counterpart, at time 0.
    fn twin(&self, streams: &Streams) -> Result<Box<dyn Process>>;

    /// The linear noise approximation at rising `times`, if the twin is the sum of a list of events.
    fn noise(&self, _times: &[f64]) -> Option<Result<Noise>> {
        None
    }

    /// Tables of the model's own. Each row starts with the run's identity, which is not listed.
    fn tables(&self, _side: Side) -> Vec<TableSpec> {
        Vec::new()
    }

    /// Fills those tables for one run.
    fn probe(&self, _side: Side, _streams: &Streams) -> Box<dyn Probe> {
        Box::new(())
    }
}

/// Sentences for a paper's Methods, in the past tense. Each work is cited as the manual lists it.
pub struct Methods {
    /// What the individuals are, and what they do.
    pub model: Vec<String>,
    /// How the model's usual engine plays them.
    pub agents: &'static str,
    /// What the twin is, to follow "The deterministic counterpart was".
    pub twin: &'static str,
}

impl Methods {
    pub const BY_THINNING: &str = "Events occurred at random in continuous time, and were simulated exactly, with no time step, by thinning (Lewis & Shedler 1979).";
    pub const ODE: &str = "the system of ordinary differential equations with the same rates, solved by an adaptive Runge–Kutta method (Dormand & Prince 1980)";
}

pub struct OwnAction {
    pub name: &'static str,
    pub time: f64,
    pub population: usize,
    pub change: Change,
}

/// Takes a row for the table at an index into [`Model::tables`].
pub type Tabulate<'a> = &'a mut dyn FnMut(usize, &[Cell<'static>]);

/// Watches the samples of one run, in the units of the tables.
pub trait Probe {
    /// Called for the samples at which sites are due, whether or not they are recorded.
    fn see_in_detail(&mut self, _time: f64, _census: &Census, _rows: Tabulate<'_>) -> Result<()> {
        Ok(())
    }

    fn finish(&mut self, _rows: Tabulate<'_>) {}
}

impl Probe for () {}

/// A run in progress, of agents or of a twin.
pub trait Process {
    /// Moves on to `until`. For agents, where they stop must not change their history.
    fn advance(&mut self, until: f64) -> Result<()>;

    /// Fills in the present state: counts for agents, and the twin's own units for a twin.
    fn census(&mut self, census: &mut Census);

    /// Agents draw on the `stream`, and a twin takes the mean effect.
    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()>;

    /// Every living individual, in any order.
    fn individuals(&mut self) -> Vec<Agent> {
        Vec::new()
    }

    fn events(&self) -> u64 {
        0
    }

    /// Of a twin: why the agents might not reach it at large scale, from the course that it has taken.
    fn caveat(&self) -> Option<Caveat> {
        None
    }

    /// Each population's course in counts, if it is followed between samples too.
    fn courses(&self) -> Option<Vec<Course>> {
        None
    }
}

/// Why a gap may be the twin's own fault. Each has a sentence, with no capital.
#[derive(Clone, Debug, PartialEq)]
pub enum Caveat {
    /// Its equations leave something out, whatever course it takes.
    Approximation(&'static str),
    /// It has come where the agents go another way at any scale.
    NoLimit(String),
    /// It has come where they may.
    Doubt(String),
}

impl std::fmt::Display for Caveat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Approximation(why) => write!(f, "The twin is itself an approximation: {why}"),
            Self::NoLimit(why) => {
                write!(f, "The twin is not the limit of the agents at large scale: {why}")
            }
            Self::Doubt(why) => {
                write!(f, "The twin may not be the limit of the agents at large scale: {why}")
            }
        }
    }
}

/// The columns that a model fills.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub time_unit: &'static str,
    pub sites: usize,
    pub populations: Vec<Population>,
    /// Further columns of `totals`.
    pub extras: Vec<Column>,
    /// Whether the twin has chance in it too, and so needs replicates.
    pub random_twin: bool,
}

impl Shape {
    /// `day` or `step`.
    pub fn one_time_unit(&self) -> &'static str {
        self.time_unit.trim_end_matches('s')
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.populations.iter().map(|population| population.name).collect()
    }

    /// The mend for a name that is no population's.
    pub fn suggest(&self, name: &str) -> String {
        suggestion(name, &self.names(), || format!("this scenario has {}", listed(&self.names())))
    }

    pub fn position(&self, population: &str) -> Option<usize> {
        self.populations.iter().position(|candidate| candidate.name == population)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Population {
    pub name: &'static str,
    pub unit: &'static str,
    /// Whether scale multiplies its individuals.
    pub scaled: bool,
}

impl Population {
    pub const NESTS: Self = Self { name: "nests", unit: "nests", scaled: false };

    pub const fn of(name: &'static str) -> Self {
        Self { name, unit: "individuals / scale", scaled: true }
    }

    /// Its name and its unit, for a figure.
    pub fn axis(&self, scale: f64) -> String {
        let name = self.name.replace('_', " ");
        if self.scaled && scale != 1.0 {
            format!("{name} (count / {scale})")
        } else {
            format!("{name} (count)")
        }
    }

    /// One individual, in the units of the tables.
    pub fn grain(&self, scale: f64) -> f64 {
        if self.scaled { 1.0 / scale } else { 1.0 }
    }
}

/// The state of a run at one time.
#[derive(Clone, Debug, PartialEq)]
pub struct Census {
    /// For each of the shape's populations, its size at each site.
    pub sites: Vec<Vec<f64>>,
    /// For each population, the sum over sites. The caller of [`Process::census`] fills this.
    pub totals: Vec<f64>,
    /// The shape's extras, as the table shows them.
    pub extras: Vec<Cell<'static>>,
}

impl Census {
    pub fn new(shape: &Shape) -> Self {
        let populations = shape.populations.len();
        Self {
            sites: vec![vec![0.0; shape.sites]; populations],
            totals: vec![0.0; populations],
            extras: vec![Cell::Null; shape.extras.len()],
        }
    }

    pub fn fill(&mut self, population: usize, sizes: impl IntoIterator<Item = impl Into<f64>>) {
        for (slot, size) in self.sites[population].iter_mut().zip(sizes) {
            *slot = size.into();
        }
    }

    /// Counts individuals, given the site of each.
    pub fn tally(&mut self, population: usize, sites: impl IntoIterator<Item = u32>) {
        self.sites[population].fill(0.0);
        sites.into_iter().for_each(|site| self.sites[population][site as usize] += 1.0);
    }
}

/// A population's peak and end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Course {
    pub peak: f64,
    /// When the peak was first reached.
    pub peak_time: f64,
    /// Since when there have been none, if there are none now.
    pub extinction_time: Option<f64>,
}

impl Course {
    pub fn starting_at(size: f64) -> Self {
        Self { peak: size, peak_time: 0.0, extinction_time: (size == 0.0).then_some(0.0) }
    }

    pub fn see(&mut self, time: f64, size: f64) {
        if size > self.peak {
            (self.peak, self.peak_time) = (size, time);
        }
        self.extinction_time = (size == 0.0).then(|| self.extinction_time.unwrap_or(time));
    }
}
