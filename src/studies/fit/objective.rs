//! How far a set of values is from a fit's targets.

use crate::{
    analysis::moments::Moments,
    engine::model::Side,
    ensemble::sampler::Sampler,
    error::{Error, Result},
    input::{
        account::Log,
        observed::{self, Observation, Study},
    },
    scenario::{
        Override, Point, Scenario,
        family::Context,
        fit::{Fit, Target, Using},
    },
    text::{nearest, rounded},
};
use std::ops::Range;

/// The most that one target can cost before its weight, so that a dead end still has a loss.
const WORST_RATIO: f64 = 1e300;

pub struct Objective<'a> {
    scenario: &'a Scenario,
    fit: &'a Fit,
    /// The changes of the scenario itself, which are none, and then of each variant.
    variants: Vec<Vec<Override>>,
    /// Each target's variant.
    homes: Vec<usize>,
    /// In order of time.
    pub observations: Vec<Observation>,
    /// Of their file.
    pub log: Log,
}

pub struct Score {
    pub loss: f64,
    /// For each target; NaN where it has no value.
    pub outcomes: Vec<f64>,
    /// The root mean square of log(1 + count) less the model's, if there are counts.
    pub misfit: Option<f64>,
}

/// The mean over runs of each column of `totals`.
struct Means {
    sites: f64,
    duration: f64,
    columns: Vec<String>,
    times: Vec<f64>,
    rows: Vec<Vec<Moments>>,
    /// What each observation is matched with.
    matches: Vec<Moments>,
}

pub fn changes(place: &str, written: &[String]) -> Result<Vec<Override>> {
    Override::all(&written.iter().map(String::as_str).collect::<Vec<&str>>())
        .map_err(|error| error.at_key(place))
}

fn columns(point: &Point) -> Vec<String> {
    let shape = point.model.shape();
    shape
        .populations
        .iter()
        .map(|p| p.name.to_owned())
        .chain(shape.extras.iter().map(|extra| extra.name.clone()))
        .collect()
}

impl Target {
    /// The log of the ratio by which an outcome misses; 0 if it meets the target.
    pub fn miss(&self, outcome: f64) -> f64 {
        let ratios =
            [self.at_least.map(|low| low / outcome), self.at_most.map(|high| outcome / high)];
        if outcome.is_nan() {
            WORST_RATIO
        } else {
            ratios.into_iter().flatten().fold(1.0, f64::max).min(WORST_RATIO)
        }
        .ln()
    }

    pub fn describe(&self) -> String {
        let variant = self.variant.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        let per_site = if self.per_site { " per site" } else { "" };
        format!(
            "{variant}{}{per_site}{}",
            self.column,
            if self.relative { ", relative" } else { "" }
        )
    }

    pub fn wanted(&self) -> String {
        match [self.at_least, self.at_most].map(|end| end.map(rounded)) {
            [Some(low), Some(high)] => format!("{low} to {high}"),
            [Some(low), None] => format!("at least {low}"),
            [None, high] => format!("at most {}", high.unwrap_or_default()),
        }
    }

    fn window(&self, duration: f64) -> std::ops::RangeInclusive<f64> {
        self.from.or(self.to).unwrap_or(duration)..=self.to.unwrap_or(duration)
    }
}

fn observe(scenario: &Scenario, fit: &Fit) -> Result<(Vec<Observation>, Log)> {
    let (point, shape) = (&scenario.first, scenario.first.model.shape());
    let study = Study {
        populations: &shape
            .populations
            .iter()
            .map(|population| population.name)
            .collect::<Vec<&str>>(),
        duration: point.settings.run.duration,
        counts_steps: shape.time_unit == "steps",
        start: fit.start.or(point.start),
        sites: shape.sites,
        sites_are_plants: point.model.sites_are_plants(),
        labels: point.labels.as_ref(),
    };
    let mut context = Context::new(&point.settings, &scenario.inputs);
    let file = ("fit", fit.observed.as_ref(), &fit.guide);
    let mut observations =
        context.read(file, |input, log| observed::read(input, &study, log))?.unwrap_or_default();
    observations.sort_by(|a, b| a.time.total_cmp(&b.time));
    Ok((observations, Log { notices: context.notices, accounts: context.accounts }))
}

impl<'a> Objective<'a> {
    pub fn new(scenario: &'a Scenario, fit: &'a Fit) -> Result<Self> {
        let mut variants = vec![Vec::new()];
        for (index, variant) in fit.variants.iter().enumerate() {
            variants.push(changes(&format!("fit.variants.{index}.set"), &variant.set)?);
        }
        let (observations, log) = observe(scenario, fit)?;
        if observations.is_empty() && fit.targets.is_empty() {
            return Err(
                Error::key("fit", "has nothing to aim for").mend("give `observed`, or `targets`")
            );
        }
        let mut objective = Self { scenario, fit, variants, homes: Vec::new(), observations, log };
        for (index, target) in fit.targets.iter().enumerate() {
            objective.homes.push(objective.check(&format!("fit.targets.{index}"), target)?);
        }
        Ok(objective)
    }

    /// Gives the target's variant.
    fn check(&self, place: &str, target: &Target) -> Result<usize> {
        let home = match &target.variant {
            None => 0,
            Some(name) => {
                1 + (self.fit.variants.iter().position(|variant| variant.name == *name))
                    .ok_or_else(|| {
                        Error::key(&format!("{place}.variant"), "names no variant")
                            .mend("list it in `fit.variants`")
                    })?
            }
        };
        let point = (self.scenario.derive(&self.variants[home])).map_err(|error| {
            error.at_key(&format!("fit.variants.{}.set", home.saturating_sub(1)))
        })?;
        let columns = columns(&point);
        if !columns.contains(&target.column) {
            let near = nearest(&target.column, columns.iter().map(String::as_str));
            return Err(Error::key(&format!("{place}.column"), "is no column of `totals`").mend(
                near.map_or_else(
                    || format!("the columns are {}", columns.join(", ")),
                    |near| format!("did you mean \"{near}\"?"),
                ),
            ));
        }
        if !point
            .settings
            .clock()
            .times()
            .any(|time| target.window(point.settings.run.duration).contains(&time))
        {
            return Err(
                Error::key(place, "covers no sample").mend("put `from` and `to` within the run")
            );
        }
        if target.at_least.or(target.at_most).is_none()
            || target.at_least.zip(target.at_most).is_some_and(|(low, high)| low > high)
        {
            return Err(Error::key(place, "gives no range")
                .mend("give `at_least`, `at_most`, or both in that order"));
        }
        Ok(home)
    }

    /// A variant's changes come last, so they win over fitted values.
    pub fn score(&self, values: &[Override], replicates: Range<u64>) -> Result<Score> {
        let needed = |variant: usize| -> bool { variant == 0 || self.homes.contains(&variant) };
        let play = |(variant, own): (usize, &Vec<Override>)| -> Result<Option<Means>> {
            needed(variant)
                .then(|| {
                    let observations = if variant == 0 { &self.observations[..] } else { &[] };
                    self.play(
                        &self.scenario.derive(&[values, own].concat())?,
                        observations,
                        replicates.clone(),
                    )
                })
                .transpose()
        };
        let means: Vec<Option<Means>> =
            self.variants.iter().enumerate().map(play).collect::<Result<_>>()?;
        let outcome = |(target, &home): (&Target, &usize)| -> f64 {
            let of = |variant: usize| -> f64 {
                means[variant].as_ref().map_or(f64::NAN, |means| means.outcome(target))
            };
            of(home) / if target.relative { of(0) } else { 1.0 }
        };
        let outcomes: Vec<f64> = self.fit.targets.iter().zip(&self.homes).map(outcome).collect();
        let matches = means[0].iter().flat_map(|means| &means.matches);
        let squares = (self.observations.iter().zip(matches))
            .filter_map(|(seen, ours)| Some((ours.mean()?.ln_1p() - seen.size.ln_1p()).powi(2)));
        let square = squares.collect::<Moments>().mean();
        // The second log keeps one far miss from drowning the others.
        let misses =
            self.fit.targets.iter().zip(&outcomes).map(|(target, &outcome)| {
                target.weight.unwrap_or(1.0) * target.miss(outcome).ln_1p()
            });
        Ok(Score {
            loss: square.unwrap_or(0.0) + misses.sum::<f64>(),
            outcomes,
            misfit: square.map(f64::sqrt),
        })
    }

    fn play(
        &self,
        point: &Point,
        observations: &[Observation],
        replicates: Range<u64>,
    ) -> Result<Means> {
        let (shape, columns) = (point.model.shape(), columns(point));
        if shape.sites != self.scenario.first.model.shape().sites
            && observations.iter().any(|seen| seen.site.is_some())
        {
            return Err(Error::key(
                "fit.observed",
                "has counts by site, but the fit changes the sites",
            )
            .mend("leave the sites out of `fit.keys` and `fit.shortcuts`"));
        }
        let mut matches = vec![Moments::default(); observations.len()];
        let mut times: Vec<f64> = point.settings.clock().times().collect();
        times.extend(
            self.observations
                .iter()
                .map(|seen| seen.time)
                .filter(|&time| time <= point.settings.run.duration),
        );
        times.sort_by(f64::total_cmp);
        times.dedup();
        let side = if self.fit.using == Using::Twin { Side::Twin } else { Side::Agents };
        let mut rows = vec![vec![Moments::default(); columns.len()]; times.len()];
        for replicate in
            replicates.take(if side == Side::Agents || shape.random_twin { usize::MAX } else { 1 })
        {
            let mut sampler = Sampler::start(point, side, replicate)?;
            let mut due = observations.iter().zip(&mut matches).peekable();
            for (&time, row) in times.iter().zip(&mut rows) {
                let census = sampler.sample(time)?;
                while let Some((seen, ours)) = due.next_if(|(seen, _)| seen.time == time) {
                    ours.add(seen.site.map_or(census.totals[seen.population], |site| {
                        census.sites[seen.population][site]
                    }));
                }
                let values = census
                    .totals
                    .iter()
                    .copied()
                    .chain(census.extras.iter().map(|cell| cell.number()));
                row.iter_mut()
                    .zip(values)
                    .filter(|(_, value)| !value.is_nan())
                    .for_each(|(mean, value)| mean.add(value));
            }
        }
        Ok(Means {
            sites: shape.sites as f64,
            duration: point.settings.run.duration,
            columns,
            times,
            rows,
            matches,
        })
    }
}

impl Means {
    fn outcome(&self, target: &Target) -> f64 {
        let column = self.columns.iter().position(|column| *column == target.column);
        let within = self
            .times
            .iter()
            .zip(&self.rows)
            .filter(|(time, _)| target.window(self.duration).contains(time));
        let mean = within.filter_map(|(_, row)| row[column?].mean()).collect::<Moments>().mean();
        mean.unwrap_or(f64::NAN) / if target.per_site { self.sites } else { 1.0 }
    }
}
