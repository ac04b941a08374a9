//! A process of the user's own, and the kind of event that it is.

use super::{
    super::{
        Field, Keys, events,
        kind::{Change, Group, Kind, Per, Place},
        planting::Planting,
    },
    Own, keys,
    names::Input,
    rate::Rate,
};
use crate::{
    error::{Error, Result},
    formula::{Names, Parsed},
    habitat::moves::Moves,
    scenario::{family::Context, named::mend_of_label, settings::Settings},
    text::{excerpt, lasting, listed, suggestion},
};
use std::sync::Arc;

/// Each ladybug is an entity, to be spawned or despawned.
const MOST_LADYBUGS: u32 = 100;

pub struct Process {
    pub name: &'static str,
    pub rate: Rate,
    /// What it adds to each group on its plant. None is 0, and a move takes 1.
    pub steps: Vec<(Group, i32)>,
    /// What it takes, which must be there.
    pub needs: Vec<(Group, u32)>,
    /// Where the one that it takes goes.
    pub moves: Option<Arc<Moves>>,
}

pub fn all(
    keys: &Keys,
    known: &Names<Input>,
    planting: &Planting,
    context: &mut Context<'_>,
) -> Result<Vec<Process>> {
    let mut taken: Vec<&str> = events::built_in(keys).iter().map(|kind| kind.name).collect();
    taken.extend(events::DEPARTURES);
    let mut processes = Vec::new();
    for (index, written) in keys.processes.iter().enumerate() {
        let (key, name) = (format!("processes.{index}"), name(index, written, &taken)?);
        taken.push(name);
        let formula = Parsed::new(&format!("{key}.rate"), &written.rate)?.compile(known)?;
        let rate = Rate::new(format!("the rate of process `{name}`"), formula, false);
        let (steps, moves) = match (
            written.change.as_deref().unwrap_or_default(),
            written.moves.as_deref().unwrap_or_default(),
        ) {
            (change @ [_, ..], []) => (steps(&key, change, keys)?, None),
            ([], &[(who, decay)]) => {
                let key = format!("{key}.move.{who}");
                let group = group(&key, who, keys)?;
                if planting.aphids.len() > 1 {
                    (vec![(group, -1)], Some(planting.distances.moves(decay.0, &key)?))
                } else {
                    context.notices.push(format!(
                        "process `{name}` has no effect, as there is no other plant to move to"
                    ));
                    (Vec::new(), None)
                }
            }
            _ => {
                return Err(Error::key(&key, "must have either a `change` or a `move`")
                    .mend("give one of them, as in `change = { aphids = -1 }` or `move = { aphids = 1.0 }`"));
            }
        };
        let needs = steps
            .iter()
            .filter(|step| step.1 < 0)
            .map(|&(group, by)| (group, by.unsigned_abs()))
            .collect();
        let process = Process { name, rate, steps, needs, moves };
        context.notices.extend(check_rows(&key, &process, keys, planting, context.settings)?);
        processes.push(process);
    }
    Ok(processes)
}

/// Whether the model's own events give ladybugs rows of this name in the table `events`. None if
/// they never do, in any scenario.
fn has_rows(name: &str, keys: &Keys, planting: &Planting, settings: &Settings) -> Option<bool> {
    let ladybugs = &keys.ladybugs;
    let mut actions = settings.actions.iter().map(|(_, action)| action);
    Some(match name {
        "start" => planting.ladybugs.iter().any(|&count| count > 0.0),
        "arrival" => {
            ladybugs.immigration > 0.0
                || ladybugs.attracted_immigration > 0.0
                || actions.any(|action| action.add.names().any(|who| who == "ladybugs"))
        }
        "death" => actions.any(|action| action.kill.names().any(|who| who == "ladybugs")),
        "flight" | "departure" => ladybugs.flight.take_off > 0.0 || keys.laws.take_off.is_some(),
        "step" | "turn" => ladybugs.walking.is_some(),
        "kill" => ladybugs.gut.is_some(),
        _ => return None,
    })
}

/// Refuses a process whose rows in `events` could not be told from the model's own, or else warns of its name.
fn check_rows(
    key: &str,
    process: &Process,
    keys: &Keys,
    planting: &Planting,
    settings: &Settings,
) -> Result<Option<String>> {
    let name = process.name;
    let Some(model_has_rows) = has_rows(name, keys, planting, settings) else { return Ok(None) };
    let process_has_rows = process.steps.iter().any(|step| step.0 == Group::Ladybugs);
    // The report's figure of walks is made from the events, recorded or not.
    let is_read = settings.record.events || keys.ladybugs.walking.is_some();
    Ok(match (process_has_rows, model_has_rows) {
        (true, true) if is_read && !settings.is_earlier => {
            let problem =
                format!("is `{name}`, which the model's own events of ladybugs are called too");
            return Err(Error::key(&format!("{key}.name"), problem)
                .mend("give it another, which changes no run"));
        }
        (true, true) => Some(format!(
            "process `{name}` has the name of the model's own events of ladybugs, so `record.events` would need it renamed"
        )),
        _ if !settings.record.events => None,
        (true, false) => Some(format!(
            "in the table `events`, a ladybug's `{name}` is your process, and not the model's own event of that name"
        )),
        (false, true) => Some(format!(
            "in the table `events`, `{name}` is the model's own event; your process of that name changes no ladybug, and so has no rows"
        )),
        (false, false) => None,
    })
}

fn name(index: usize, written: &keys::Process, taken: &[&str]) -> Result<&'static str> {
    let key = format!("processes.{index}.name");
    let name = written.name.clone().unwrap_or_else(|| format!("process {index}"));
    if let Some(mend) = mend_of_label(&name) {
        return Err(Error::key(&key, "cannot be a name").mend(mend));
    } else if taken.contains(&name.as_str()) {
        return Err(Error::key(&key, format!("is `{name}`, as another kind of event is called"))
            .mend("give each its own name"));
    }
    Ok(lasting(&name))
}

fn steps(process: &str, change: &[(&str, keys::Step)], keys: &Keys) -> Result<Vec<(Group, i32)>> {
    let mut steps = Vec::new();
    for &(who, keys::Step(by)) in change {
        let key = format!("{process}.change.{who}");
        let group = group(&key, who, keys)?;
        if group == Group::Ladybugs && by.unsigned_abs() > MOST_LADYBUGS {
            return Err(Error::key(
                &key,
                format!("is over the limit of {MOST_LADYBUGS} ladybugs in one event"),
            )
            .mend("use smaller events at a higher rate"));
        }
        steps.extend((by != 0).then_some((group, by)));
    }
    Ok(steps)
}

fn group(key: &str, name: &str, keys: &Keys) -> Result<Group> {
    let mut groups = keys.groups();
    groups.retain(|group| matches!(group, Group::Aphids | Group::Ladybugs | Group::Own(_)));
    let names: Vec<&str> = groups.iter().map(|&group| keys.population_of(group)).collect();
    names.iter().position(|&known| known == name).map(|index| groups[index]).ok_or_else(|| {
        let mend = suggestion(name, &names, || {
            format!("it can change {}; declare any other in `[populations]`", listed(&names))
        });
        Error::input(format!("a process cannot change `{}`", excerpt(name))).at_key(key).mend(mend)
    })
}

impl Own {
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.processes.iter().enumerate().map(|(index, process)| {
            let (per, changes) = match (&process.moves, &process.steps[..]) {
                (Some(_), &[(group, _)]) => (Per::PlantWith(group), vec![Change::Move(index)]),
                (_, steps) => {
                    let takes_ladybugs = process.needs.iter().any(|need| need.0 == Group::Ladybugs);
                    let per =
                        if takes_ladybugs { Per::PlantWith(Group::Ladybugs) } else { Per::Plant };
                    (per, steps.iter().map(|&(group, by)| Change::By(group, by)).collect())
                }
            };
            let hazard = move |at: &Place<'_>| -> f64 {
                at.plant.around.map_or(0.0, |around| around.own.processes[index].rate.at(&at.plant))
            };
            Kind::new(process.name, per, hazard, &changes).needing(&process.needs)
        })
    }
}

impl Field {
    /// Of the process with this number.
    pub fn moves(&self, process: usize) -> Option<&Moves> {
        self.own.as_ref()?.processes[process].moves.as_deref()
    }
}
