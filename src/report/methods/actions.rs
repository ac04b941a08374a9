//! The actions and the treatments, as the table `actions` shows them to have been.

use crate::{
    analysis::study::taken::{self, Record},
    error::Result,
    output::folder::Folder,
    scenario::{Point, Scenario, actions::keys::Action},
    text::{counted, listed},
};
use std::collections::BTreeMap;

pub struct Actions<'a> {
    scenario: &'a Scenario,
    pub taken: Vec<Taken>,
    /// A sentence on each that a treatment named, but no run took.
    untaken: Vec<String>,
    /// Whether a table tells what was taken. After a fit or an explanation, only the keys do.
    is_recorded: bool,
}

pub struct Taken {
    pub name: &'static str,
    /// One that took it, with no change if any did; and the keys that it had there.
    pub treatment: usize,
    pub keys: Action,
    is_changed: bool,
    /// Of every treatment that took it.
    records: BTreeMap<usize, Record>,
}

impl<'a> Actions<'a> {
    /// `alone` is the number of the `base` point, if one of its runs was played on its own.
    pub fn new(
        folder: &Folder,
        scenario: &'a Scenario,
        base: &Point,
        alone: Option<u64>,
    ) -> Result<Self> {
        let settings = &scenario.first.settings;
        let records = taken::records(folder, scenario, "actions")?;
        let twins = taken::records(folder, scenario, "twin_actions")?.unwrap_or_default();
        let is_recorded = records.is_some();
        let mut all = Self { scenario, taken: Vec::new(), untaken: Vec::new(), is_recorded };
        for name in settings.actions.names() {
            let named = (0..scenario.treatment_count() as usize).filter(|&index| {
                alone.is_none_or(|point| scenario.place_of(point).1 == index)
                    && settings.treatments.get(index).is_none_or(|(_, one)| one.takes(name))
            });
            let named: Vec<usize> = named.collect();
            let as_planned = Record { latest: settings.run.duration, found_a_site: true };
            let mut its_records = match &records {
                Some(records) => records.get(name).cloned().unwrap_or_default(),
                None => named.iter().map(|&index| (index, as_planned)).collect(),
            };
            let is_changed = |index: usize| -> bool {
                let changes =
                    scenario.treatments.get(index).into_iter().flat_map(|one| &one.changes);
                changes
                    .map(|change| format!("{}.", change.key))
                    .any(|key| key == "actions." || key.starts_with(&format!("actions.{name}.")))
            };
            let takers = named.into_iter();
            let best =
                takers.min_by_key(|&index| (!its_records.contains_key(&index), is_changed(index)));
            let Some(treatment) = best else { continue };
            let is_changed = alone.is_none() && is_changed(treatment);
            let point = if is_changed { &*scenario.point(treatment as u64)? } else { base };
            let Some((_, keys)) = point.settings.actions.iter().find(|(one, _)| *one == name)
            else {
                continue;
            };
            let is_late = |days: &Vec<f64>| -> bool {
                days.iter().all(|&day| point.model.acts_at(day) > settings.run.duration)
            };
            if !is_recorded && keys.days.as_ref().is_some_and(is_late) {
                its_records.clear();
            }
            if its_records.is_empty() {
                all.untaken.push(untaken(folder, name, keys, twins.contains_key(name)));
            } else {
                let keys = keys.clone();
                all.taken.push(Taken { name, treatment, keys, is_changed, records: its_records });
            }
        }
        Ok(all)
    }

    /// The populations that they brought in.
    pub fn added(&self) -> Vec<&'static str> {
        let effective = self.taken.iter().filter(|taken| taken.found_a_site());
        // A sweep or another treatment may make more of an amount that is 0 here.
        let may_vary = self.scenario.points() > 1;
        let additions = effective.flat_map(|taken| taken.keys.add.iter());
        additions.filter(|(_, amount)| amount.0 > 0.0 || may_vary).map(|(who, _)| *who).collect()
    }

    pub fn sentences(&self) -> Vec<String> {
        let taken = self.taken.iter().map(|taken| self.describe(taken));
        taken.chain(self.untaken.iter().cloned()).collect()
    }

    fn describe(&self, taken: &Taken) -> String {
        let Taken { name, keys, .. } = taken;
        let sites = keys
            .sites
            .as_ref()
            .map(|formula| format!(" where `{}`", formula.0))
            .unwrap_or_default();
        let mut deeds = Vec::new();
        if taken.found_a_site() {
            let kills = keys.kill.iter();
            deeds.extend(
                kills.map(|(who, chance)| format!("killed {who}{sites} with chance {}", chance.0)),
            );
            let additions = keys.add.iter();
            deeds.extend(
                additions.map(|(who, amount)| {
                    format!("added {} {who} on random sites{sites}", amount.0)
                }),
            );
        } else {
            deeds.push(format!("found no site{sites}"));
        }
        deeds.extend(keys.set.iter().map(|change| format!("set `{change}`")));
        let under = match taken.is_changed {
            true => format!(" under `{}`", self.scenario.treatments[taken.treatment].name),
            false => String::new(),
        };
        format!("The action `{name}`, taken{under} {}, {}.", self.when(taken), listed(&deeds))
    }

    fn when(&self, taken: &Taken) -> String {
        let keys = &taken.keys;
        let model = &self.scenario.first.model;
        let unit = model.shape().one_time_unit();
        if let Some(days) = &keys.days {
            let mut times: Vec<f64> = days.iter().map(|&day| model.acts_at(day)).collect();
            let latest = taken.records[&taken.treatment].latest;
            // If none is in time, it was taken at other values of a sweep, and these are its first.
            if times.iter().any(|&time| time <= latest) {
                times.retain(|&time| time <= latest);
            }
            let times: Vec<String> = times.iter().map(f64::to_string).collect();
            return format!(
                "on {unit}{} {}",
                if times.len() > 1 { "s" } else { "" },
                listed(&times)
            );
        }
        let mut terms = format!("checked at {}-{unit} intervals", keys.check_every.unwrap_or(1.0));
        terms.extend(keys.wait.map(|wait| format!(", at least {wait} {unit}s apart")));
        terms
            .extend(keys.at_most.map(|most| format!(", at most {}", counted(most.into(), "time"))));
        let condition = keys.when.as_ref().map_or("", |formula| &formula.0);
        let if_ever = if self.is_recorded { "whenever" } else { "if and whenever" };
        format!("{if_ever} `{condition}` held ({terms})")
    }

    pub fn treatments(&self) -> Option<String> {
        let code = |items: Vec<&str>| -> String {
            listed(&items.iter().map(|item| format!("`{item}`")).collect::<Vec<String>>())
        };
        let mut all = Vec::new();
        for (index, (name, treatment)) in self.scenario.first.settings.treatments.iter().enumerate()
        {
            let took = self.taken.iter().filter(|taken| taken.records.contains_key(&index));
            let mut terms = match took.map(|taken| taken.name).collect::<Vec<&str>>() {
                none if none.is_empty() && treatment.actions.is_empty() => "no action".to_owned(),
                none if none.is_empty() => "in which no action was ever taken".to_owned(),
                names => code(names),
            };
            let changes: Vec<&str> = treatment.set.iter().map(String::as_str).collect();
            terms.extend((!changes.is_empty()).then(|| format!(", with {}", code(changes))));
            all.push(format!("`{name}` ({terms})"));
        }
        (!all.is_empty()).then(|| {
            format!(
                "The treatments, each a change to the above, shared their random numbers, and were {}.",
                listed(&all)
            )
        })
    }
}

impl Taken {
    fn found_a_site(&self) -> bool {
        self.records.values().any(|record| record.found_a_site)
    }
}

fn untaken(folder: &Folder, name: &str, keys: &Action, is_the_twins: bool) -> String {
    let why = match &keys.when {
        _ if folder.failures.describe().is_some() => " in a run that finished".to_owned(),
        Some(_) if keys.at_most == Some(0) => ", as its `at_most` was 0".to_owned(),
        Some(condition) => format!(", as `{}` held at no check of any run", condition.0),
        None => ", as it was due after the runs ended".to_owned(),
    };
    match is_the_twins {
        true => format!("Only the twin took the action `{name}`; the agents never did{why}."),
        false => format!("The action `{name}` was never taken{why}."),
    }
}
