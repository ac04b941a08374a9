//! Biology of the user's own: laws and processes that are written as formulas. A law takes the place
//! of one in `laws`, and a process is one more kind in the list of events.

pub mod blame;
mod equations;
pub mod keys;
pub mod names;
pub mod process;
pub mod rate;
pub mod review;
#[cfg(test)]
mod tests;

use super::{Field, Keys, community::season::Period, kind::Group, laws::Plant, planting::Planting};
use crate::{
    engine::{model::Side, stretch::Bounds},
    error::{Error, Result},
    formula::{Names, Parsed, Written},
    scenario::family::Context,
    text::{listed, rounded},
};
use names::Input;
use process::Process;
use rate::Rate;

/// The plants that a rough figure is judged on.
const SAMPLED: usize = 200;
/// Beyond any population, or any value in a map.
const VAST: f64 = 1e30;

pub struct Own {
    pub growth: Option<Rate>,
    pub feeding: Option<Rate>,
    pub take_off: Option<Rate>,
    pub pull: Option<Rate>,
    pub processes: Vec<Process>,
    /// The groups that make up each of a plant's **others**: its populations besides aphids. They
    /// are the ladybugs, then the user's own, and then any that optional tables bring.
    pub others: Vec<Vec<Group>>,
    /// The values on each plant of the map's columns that formulas read.
    columns: Vec<Vec<f64>>,
}

/// What formulas read of a plant, besides its aphids and its tending.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub own: &'a Own,
    pub site: usize,
    /// In the twin's units.
    pub others: &'a [f64],
    /// Values to take for the formulas, by their numbers, in place of working them out; or empty.
    pub supposed: &'a [f64],
}

impl Own {
    /// None if the scenario has no formula.
    pub fn new(
        keys: &Keys,
        planting: &Planting,
        context: &mut Context<'_>,
    ) -> Result<Option<Self>> {
        let (known, columns) = names::known(keys, planting)?;
        let law = |name: &str, written: &Option<Written>| -> Result<Option<Rate>> {
            written.as_ref().map(|written| law(name, written, &known)).transpose()
        };
        let mut own = Self {
            growth: law("growth", &keys.laws.growth)?,
            feeding: law("feeding", &keys.laws.feeding)?,
            take_off: law("take_off", &keys.laws.take_off)?,
            pull: law("pull", &keys.laws.pull)?,
            processes: process::all(keys, &known, planting, context)?,
            others: names::others(keys).into_iter().map(|(_, groups)| groups).collect(),
            columns,
        };
        own.number_the_rates();
        if own.feeding.is_some() && keys.ladybugs.gut.is_some() {
            return Err(Error::key(
                "laws.feeding",
                "cannot be used where adults have a gut, which sets their kill rate",
            )
            .mend("remove it, or else `[ladybugs.gut]` and `[ladybugs.walking]`"));
        }
        own.point_out_the_unused(keys, context);
        Ok((own.rates().count() > 0).then_some(own))
    }

    /// The laws, and then the rates of the processes.
    pub fn rates(&self) -> impl Iterator<Item = &Rate> {
        let laws = [&self.growth, &self.feeding, &self.take_off, &self.pull].into_iter().flatten();
        laws.chain(self.processes.iter().map(|process| &process.rate))
    }

    fn number_the_rates(&mut self) {
        let laws = [&mut self.growth, &mut self.feeding, &mut self.take_off, &mut self.pull];
        let processes = self.processes.iter_mut().map(|process| &mut process.rate);
        for (number, rate) in laws.into_iter().flatten().chain(processes).enumerate() {
            rate.number = number;
        }
    }

    /// Whether a formula reads a group.
    pub fn reads(&self, rate: &Rate, group: Group) -> bool {
        rate.reads(|input| match input {
            Input::Aphids => group == Group::Aphids,
            Input::Other(index) => self.others[index].contains(&group),
            Input::Tending => group == Group::Workers,
            Input::Column(_) | Input::Vigour => false,
        })
    }

    /// Whether a formula may jump, or go on taking from a population as that runs out.
    pub fn may_miss_the_limit(&self) -> bool {
        let falls_with = |rate: &Rate, group: Group| -> bool {
            let range = |input: Input| -> Bounds {
                let is_gone = match input {
                    Input::Aphids => group == Group::Aphids,
                    Input::Other(index) => self.others[index] == [group],
                    Input::Column(_) => return Bounds { least: -VAST, most: VAST },
                    Input::Tending | Input::Vigour => false,
                };
                Bounds { least: 0.0, most: if is_gone { 0.0 } else { VAST } }
            };
            rate.formula.bounds(&range).is_some_and(|bounds| bounds.most <= 0.0)
        };
        let uses_up = |process: &Process| -> bool {
            process.needs.iter().any(|need| !falls_with(&process.rate, need.0))
        };
        self.rates().any(|rate| rate.formula.has_a_condition())
            || self.feeding.as_ref().is_some_and(|law| !falls_with(law, Group::Aphids))
            || self.processes.iter().any(uses_up)
    }

    /// The processes that change a group's number on a plant.
    pub fn changing(&self, group: Group) -> impl Iterator<Item = &Process> {
        self.processes
            .iter()
            .filter(move |process| process.steps.iter().any(|step| step.0 == group))
    }

    /// That of `laws.pull`, with up to a `crowd` of everything. A low guess makes flights slower, not wrong.
    pub fn likely_strongest_pull(&self, crowd: f64) -> Option<f64> {
        let (law, mut strongest) = (self.pull.as_ref()?, f64::MIN_POSITIVE);
        let plants = self.columns[0].len();
        for site in (0..plants).step_by(plants.div_ceil(SAMPLED)) {
            for size in [0.0, 1.0, crowd] {
                let pull = law.formula.value(&|input| match input {
                    Input::Aphids | Input::Other(_) => size,
                    Input::Column(index) => self.columns[index][site],
                    Input::Tending | Input::Vigour => 1.0,
                });
                strongest = strongest.max(pull.min(crowd * crowd));
            }
        }
        Some(strongest)
    }

    fn point_out_the_unused(&self, keys: &Keys, context: &mut Context<'_>) {
        let is_read = |name: &str| -> bool {
            self.rates().any(|rate| rate.formula.names.iter().any(|(read, _)| read == name))
        };
        context.read_parameters.extend(keys.parameters.names().filter(|name| is_read(name)));
        for (index, name) in keys.populations.names().enumerate() {
            let is_changed = self.changing(Group::Own(index as u8)).next().is_some();
            if !is_read(name) && !is_changed && !context.is_managed(name) {
                context.leave_idle(
                    format!("populations.{name}"),
                    "as no formula reads it, and no process or action changes it",
                );
            }
        }
        let replaced: [(_, &'static [&'static str], _); 4] = [
            (
                &self.growth,
                &["aphids.growth", "aphids.crowding"],
                "while `laws.growth` takes its place",
            ),
            (&self.feeding, &["ladybugs.feeding"], "while `laws.feeding` takes its place"),
            (
                &self.take_off,
                &["ladybugs.flight.take_off", "ladybugs.flight.retention"],
                "while `laws.take_off` takes its place",
            ),
            (
                &self.pull,
                &["ladybugs.flight.attraction_saturation"],
                "while `laws.pull` takes its place",
            ),
        ];
        for (_, keys, because) in replaced.into_iter().filter(|(law, ..)| law.is_some()) {
            context.leave_unused(keys, because);
        }
        let reads_vigour = is_read("vigour") || context.is_managed("vigour");
        if self.growth.is_some() && keys.senescence.is_some() && !reads_vigour {
            context.leave_idle("senescence".to_owned(), "as `laws.growth` does not read `vigour`");
        }
    }
}

fn law(name: &str, written: &Written, known: &Names<Input>) -> Result<Rate> {
    let key = format!("laws.{name}");
    let formula = Parsed::new(&key, written)?.compile(known)?;
    Ok(Rate::new(format!("`{key}`"), formula, name == "growth"))
}

impl Field {
    /// Lets formulas take effect on a plant.
    #[inline(always)]
    pub fn surroundings<'a>(&'a self, site: usize, others: &'a [f64]) -> Option<Surroundings<'a>> {
        self.own.as_ref().map(|own| Surroundings { own, site, others, supposed: &[] })
    }

    /// A plant's others in a run, given the size of each group there. Empty with no formula.
    #[inline]
    pub fn others(&self, size: impl Fn(Group) -> f64) -> Vec<f64> {
        let Some(own) = &self.own else { return Vec::new() };
        own.others.iter().map(|groups| self.sum_of(groups, &size)).collect()
    }

    /// Of the groups of one population in a run. Whole ones are added as counts, as their sum may
    /// be at a threshold.
    #[inline]
    pub fn sum_of(&self, groups: &[Group], size: impl Fn(Group) -> f64) -> f64 {
        let sum: f64 = groups.iter().map(|&group| size(group)).sum();
        if groups.len() > 1 && self.is_whole(groups[0]) {
            (sum * self.scale).round() / self.scale
        } else {
            sum
        }
    }

    /// What messages call a formula, by its number.
    pub fn title_of(&self, formula: usize) -> String {
        let rate = self.own.as_ref().and_then(|own| own.rates().nth(formula));
        rate.map(Rate::quoted).unwrap_or_default()
    }

    /// Whether a plant has all that an event takes from it: so many individuals of each whole group,
    /// and some of each that is continuous.
    #[inline]
    pub fn has(&self, needs: &[(Group, u32)], plant: &Plant<'_>, side: Side) -> bool {
        needs.iter().all(|&(group, count)| {
            let is_whole = side == Side::Agents && self.is_whole(group);
            plant.size(group) > if is_whole { (f64::from(count) - 0.5) / self.scale } else { 0.0 }
        })
    }

    /// Stops a run at a formula that has no fit value, on a plant where that would matter.
    pub fn check_formulas(&self, plant: &Plant<'_>, side: Side, time: f64) -> Result<()> {
        let Some(Surroundings { own, .. }) = plant.around else { return Ok(()) };
        let (aphids, ladybugs) = ((Group::Aphids, 1), (Group::Ladybugs, 1));
        let laws = [
            (&own.growth, &[aphids][..]),
            (&own.feeding, &[aphids, ladybugs]),
            (&own.take_off, &[ladybugs]),
            (&own.pull, &[]),
        ];
        let laws = laws.into_iter().filter_map(|(law, needs)| Some((law.as_ref()?, needs)));
        let processes = own.processes.iter().map(|process| (&process.rate, &process.needs[..]));
        for (rate, _) in laws.chain(processes).filter(|(_, needs)| self.has(needs, plant, side)) {
            rate.check(plant, self.highest_rate(), time)?;
        }
        Ok(())
    }

    /// That a formula may have. At any higher, a run would never end.
    pub fn highest_rate(&self) -> f64 {
        self.limits.rate / self.scale
    }

    /// The most that one more individual adds to any population in a day, by any formula. It is
    /// judged at the start, with at least one unit of everything on each plant.
    pub fn own_birth_rate(&self, period: &Period) -> f64 {
        let Some(own) = &self.own else { return 0.0 };
        let mut highest: f64 = 0.0;
        for site in (0..self.shape.sites).step_by(self.shape.sites.div_ceil(SAMPLED)) {
            let mut sizes = self.others(|group| self.planting.start(group, site).max(1.0));
            sizes.push(self.planting.aphids[site].max(1.0));
            let value = |rate: &Rate, sizes: &[f64]| -> f64 {
                let (aphids, around) = (sizes[own.others.len()], self.surroundings(site, sizes));
                rate.at(&Plant { aphids, around, ..self.plant(period, 0, 0.0) })
            };
            highest = highest.max(own.growth.as_ref().map_or(0.0, |law| value(law, &sizes)));
            for process in own.processes.iter().filter(|process| process.moves.is_none()) {
                let young = process.steps.iter().map(|step| f64::from(step.1)).fold(0.0, f64::max);
                for parent in 0..sizes.len() {
                    let mut more = sizes.clone();
                    more[parent] += 1.0;
                    highest = highest
                        .max(young * (value(&process.rate, &more) - value(&process.rate, &sizes)));
                }
            }
        }
        highest.min(self.highest_rate())
    }

    pub fn own_starts(&self) -> Option<String> {
        let starts = self.keys.populations.names().zip(&self.planting.own);
        let starts: Vec<String> =
            starts.map(|(name, sizes)| format!("{} {name}", rounded(sizes.iter().sum()))).collect();
        (!starts.is_empty()).then(|| listed(&starts))
    }
}
