//! `[measures]`: numbers that sum a run up, from its samples.

use super::{
    family::Context,
    readings::{self, Reading},
};
use crate::{
    engine::{
        clock::{Clock, tidy},
        model::{Census, Model},
        stretch::Bounds,
    },
    error::{Error, Result},
    formula::{Formula, Functions, Meaning, Names, Parsed, check_name},
    text::nearest,
};

/// Columns of `runs`, and the endings of those that each population has there.
const COLUMNS: [&str; 5] = ["run", "point", "replicate", "treatment", "events"];
const ENDINGS: [&str; 4] = ["peak", "peak_time", "extinction_time", "final"];
/// Beyond any population or time; and below any population that is there at all.
const HUGE: f64 = 1e30;
const TINY: f64 = 1e-30;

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
    /// The least and the most that its formula can give. Either may be infinite.
    pub range: [f64; 2],
    /// If it can be null only because its `first` never came: the least that it would then have been.
    pub if_never: Option<f64>,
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
            let earlier = measures.statistics.len();
            let (known, clock) = (readings::names(settings, model), settings.clock());
            let mut calls = Calls { statistics: &mut measures.statistics, known, clock };
            let formula =
                parsed.compile_with(&readings::constants(settings, model), Some(&mut calls))?;
            let duration = settings.run.duration;
            let its_own = &measures.statistics[earlier..];
            if looks_past_the_end(&formula, its_own, duration) {
                context.notices.push(format!(
                    "`{key}` depends on times after the run ends, so a `first` that has not come by then counts as never coming; raise `run.duration`"
                ));
            }
            measures.all.push(Measure {
                name,
                is_a_condition: parsed.is_a_condition(),
                range: measures.range(&formula, duration),
                if_never: if_never(&formula, its_own, duration),
                formula,
            });
        }
        Ok(measures)
    }

    fn range(&self, formula: &Formula<usize>, duration: f64) -> [f64; 2] {
        let with_at_least = |smallest: f64| -> Option<Bounds> {
            formula.bounds(&|index| {
                let (statistic, of) = &self.statistics[index];
                let inner = at_a_sample(of, smallest, duration);
                let inner = inner.unwrap_or(Bounds { least: -HUGE, most: HUGE });
                match statistic {
                    Statistic::Final | Statistic::Peak | Statistic::At(_) => inner,
                    Statistic::Integral => inner.times(duration),
                    Statistic::PeakTime => Bounds { least: 0.0, most: duration },
                    Statistic::First => Bounds { least: 0.0, most: HUGE },
                }
            })
        };
        let [least, most] = with_at_least(0.0)
            .map_or([f64::NEG_INFINITY, f64::INFINITY], |bounds| [bounds.least, bounds.most]);
        // A ratio has bounds only while there is something to divide by, but it keeps its sign.
        let is_never_negative = with_at_least(TINY).is_some_and(|bounds| bounds.least >= 0.0);
        [if is_never_negative { least.max(0.0) } else { least }, most]
    }

    /// For one run.
    pub fn gauge(&self) -> Gauge<'_> {
        Gauge { measures: self, states: vec![None; self.statistics.len()] }
    }
}

/// A formula's bounds while no population is under the `smallest`. None if it might be no number.
fn at_a_sample(formula: &Formula<Reading>, smallest: f64, duration: f64) -> Option<Bounds> {
    formula.bounds(&|reading| match reading {
        Reading::Time => Bounds { least: 0.0, most: duration },
        _ => Bounds { least: smallest, most: HUGE },
    })
}

/// Some for a measure that rises with one `first`, and reads no other of the `statistics`.
fn if_never(
    formula: &Formula<usize>,
    statistics: &[(Statistic, Formula<Reading>)],
    duration: f64,
) -> Option<f64> {
    let [(Statistic::First, condition)] = statistics else { return None };
    // A condition that is no number makes a null too, which says nothing of the time.
    at_a_sample(condition, 0.0, duration)?;
    let within = formula.bounds(&|_| Bounds { least: 0.0, most: duration })?;
    let after = formula.bounds(&|_| Bounds { least: duration, most: HUGE })?;
    (within.most <= after.least).then_some(after.least)
}

/// Whether a measure of one `first` is a number even if that never comes, though a longer run could
/// have made it another. No null then shows that the run was cut short.
fn looks_past_the_end(
    formula: &Formula<usize>,
    statistics: &[(Statistic, Formula<Reading>)],
    duration: f64,
) -> bool {
    let never = formula.value(&|_| f64::INFINITY);
    matches!(statistics, [(Statistic::First, _)])
        && never.is_finite()
        && formula.value(&|_| duration * (1.0 + 1e-9)) != never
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
