//! `[measures]`: numbers that sum a run up, from its samples.

use super::{
    family::Context,
    readings::{self, Reading},
};
use crate::{
    engine::{
        clock::{Clock, tidy},
        model::{Census, Model},
    },
    error::{Error, Result},
    formula::{Formula, Functions, Meaning, Names, Parsed, check_name},
    text::nearest,
};

/// Columns of `runs`, and the endings of those that each population has there.
const COLUMNS: [&str; 5] = ["run", "point", "replicate", "treatment", "events"];
const ENDINGS: [&str; 4] = ["peak", "peak_time", "extinction_time", "final"];

#[derive(Default)]
pub struct Measures {
    pub all: Vec<Measure>,
    /// Each call of a function in them, and what it is of.
    statistics: Vec<(Statistic, Formula<Reading>)>,
}

pub struct Measure {
    pub name: &'static str,
    /// Then its mean is a chance.
    pub is_a_condition: bool,
    /// Its variables are places among the statistics.
    formula: Formula<usize>,
}

#[derive(Clone, Copy)]
enum Statistic {
    Final,
    Peak,
    PeakTime,
    Integral,
    At(f64),
    First,
}

struct Calls<'a> {
    statistics: &'a mut Vec<(Statistic, Formula<Reading>)>,
    known: Names<Reading>,
    clock: Clock,
}

impl Functions<usize> for Calls<'_> {
    fn list(&self) -> &'static [(&'static str, &'static str, usize)] {
        const ONE: &str = "a population, or a formula of them";
        &[
            ("final", ONE, 1),
            ("peak", ONE, 1),
            ("peak_time", ONE, 1),
            ("integral", ONE, 1),
            ("at", "a population and a time", 2),
            ("first", "a condition", 1),
        ]
    }

    fn call(&mut self, name: &str, arguments: &[Parsed]) -> Result<usize> {
        let statistic = match name {
            "final" => Statistic::Final,
            "peak" => Statistic::Peak,
            "peak_time" => Statistic::PeakTime,
            "integral" => Statistic::Integral,
            "at" => Statistic::At(self.sample(&arguments[1])?),
            _ => Statistic::First,
        };
        self.statistics.push((statistic, arguments[0].compile(&self.known)?));
        Ok(self.statistics.len() - 1)
    }

    fn mend(&self, name: &str) -> Option<String> {
        let changing =
            self.known.iter().filter(|(_, meaning)| matches!(meaning, Meaning::Variable(_)));
        let near = nearest(name, changing.map(|(name, _)| name.as_str()))?;
        Some(format!(
            "a measure is one number for a whole run, so write `final({near})`, `peak({near})` or the like"
        ))
    }
}

impl Calls<'_> {
    fn sample(&self, written: &Parsed) -> Result<f64> {
        let formula = written.compile(&self.known)?;
        let time =
            if formula.variables().count() == 0 { tidy(formula.value(&|_| 0.0)) } else { f64::NAN };
        self.clock.sample_at(time).ok_or_else(|| {
            written
                .refuse("asks for a time that is no sample")
                .mend("give a multiple of `run.sample_every`, up to `run.duration`")
        })
    }
}

impl Measures {
    pub fn new(model: &dyn Model, context: &mut Context<'_>) -> Result<Self> {
        let (settings, mut measures) = (context.settings, Self::default());
        let populations = model.shape().populations.iter();
        let mut taken: Vec<String> = populations
            .flat_map(|one| ENDINGS.map(|ending| format!("{}_{ending}", one.name)))
            .collect();
        taken.extend(COLUMNS.map(str::to_owned));
        for (name, written) in settings.measures.iter() {
            let key = format!("measures.{name}");
            check_name("measures", name)?;
            if taken.iter().any(|column| column.to_lowercase() == name.to_lowercase()) {
                return Err(Error::key(&key, "has the name of another column of the table `runs`")
                    .mend("give it another"));
            }
            taken.push((*name).to_owned());
            let parsed = Parsed::new(&key, written)?;
            context.note_parameters(&parsed);
            let (known, clock) = (readings::names(settings, model), settings.clock());
            let mut calls = Calls { statistics: &mut measures.statistics, known, clock };
            let formula =
                parsed.compile_with(&readings::constants(settings, model), Some(&mut calls))?;
            measures.all.push(Measure { name, is_a_condition: parsed.is_a_condition(), formula });
        }
        Ok(measures)
    }

    /// For one run.
    pub fn gauge(&self) -> Gauge<'_> {
        Gauge { measures: self, states: vec![None; self.statistics.len()] }
    }
}

/// One statistic so far.
#[derive(Clone, Copy)]
struct State {
    result: f64,
    highest: f64,
    /// The latest sample's time and value.
    latest: [f64; 2],
}

pub struct Gauge<'a> {
    measures: &'a Measures,
    states: Vec<Option<State>>,
}

impl Gauge<'_> {
    pub fn see(&mut self, time: f64, census: &Census) {
        for ((statistic, formula), state) in self.measures.statistics.iter().zip(&mut self.states) {
            let value = formula.value(&readings::of_totals(time, census));
            // What never happens comes later than any time.
            let nothing = if matches!(statistic, Statistic::First) { f64::INFINITY } else { 0.0 };
            let State { result, highest, latest } = state.unwrap_or(State {
                result: nothing,
                highest: f64::NEG_INFINITY,
                latest: [time, value],
            });
            let result = match *statistic {
                Statistic::Final => value,
                Statistic::At(wanted) if wanted == time => value,
                Statistic::At(_) => result,
                Statistic::First if result != f64::INFINITY => result,
                _ if result.is_nan() || value.is_nan() => f64::NAN,
                Statistic::Peak => value.max(highest),
                Statistic::PeakTime if value > highest => time,
                Statistic::First if value != 0.0 => time,
                Statistic::PeakTime | Statistic::First => result,
                Statistic::Integral => result + (time - latest[0]) * (value + latest[1]) / 2.0,
            };
            *state = Some(State { result, highest: value.max(highest), latest: [time, value] });
        }
    }

    /// None for one that is no finite number.
    pub fn values(&self) -> impl Iterator<Item = Option<f64>> {
        let read =
            |index: usize| -> f64 { self.states[index].map_or(f64::NAN, |state| state.result) };
        self.measures.all.iter().map(move |measure| {
            Some(measure.formula.value(&read)).filter(|value| value.is_finite())
        })
    }
}
