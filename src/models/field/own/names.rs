//! What the field's formulas may name.

use super::super::{Keys, kind::Group, planting::Planting};
use crate::{
    error::{Error, Result},
    formula::{Meaning, Names, Parsed, Written, check_name},
    input::named_columns::{Name, Rival},
    scenario::settings::Settings,
    text::{excerpt, lasting},
};

/// Formulas can read these in any field.
const OF_A_PLANT: [&str; 4] = ["x", "y", "tending", "vigour"];
/// A population cannot have one of these names in any case, as some readers of tables ignore case.
const OTHER_COLUMNS: [&str; 7] = ["run", "point", "replicate", "time", "site", "date", "treatment"];
/// Each column that a formula reads is a pass over the map.
const MOST_COLUMNS: usize = 200;

/// Where a formula's variable is found.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Aphids,
    /// By its place among the plant's others.
    Other(usize),
    Column(usize),
    Tending,
    Vigour,
}

/// A plant's populations besides aphids, each with the groups that make it up.
pub fn others(keys: &Keys) -> Vec<(&'static str, Vec<Group>)> {
    let mut groups = keys.groups();
    groups.retain(|group| ![Group::Aphids, Group::Workers].contains(group));
    groups.sort_by_key(|group| !matches!(group, Group::Ladybugs | Group::Own(_)));
    let populations = groups.chunk_by(|&first, &second| keys.is_one_stage(first, second));
    populations.map(|groups| (keys.population_of(groups[0]), groups.to_vec())).collect()
}

/// Refuses a parameter or a population whose name is taken.
pub fn check(keys: &Keys) -> Result<()> {
    let mut taken: Vec<&str> =
        keys.built_in_populations().iter().map(|population| population.name).collect();
    let clash = |table: &str, name: &str, with: &str| -> Error {
        Error::key(&format!("{table}.{name}"), format!("has the name of {with}"))
            .mend("give it another")
    };
    for name in keys.populations.names() {
        check_name("populations", name)?;
        let is_same = |other: &&str| -> bool { other.to_lowercase() == name.to_lowercase() };
        if taken.iter().any(is_same) {
            let error = clash("populations", name, "another population");
            return Err(error.mend(
                "give it another; `aphids.initial` and `ladybugs.initial` set how those start",
            ));
        } else if OTHER_COLUMNS.iter().any(is_same) || OF_A_PLANT.contains(&name) {
            return Err(clash(
                "populations",
                name,
                "something that tables or formulas have already",
            ));
        }
        taken.push(name);
    }
    for name in keys.parameters.names() {
        check_name("parameters", name)?;
        if taken.contains(&name) {
            return Err(clash("parameters", name, "a population"));
        } else if ["x", "y"].contains(&name) {
            return Err(clash("parameters", name, "a column of the plant map"));
        } else if OF_A_PLANT.contains(&name) {
            return Err(clash("parameters", name, "something that formulas read of each plant"));
        }
    }
    Ok(())
}

/// The names in the formulas that may be columns of the plant map.
pub fn wanted_columns(keys: &Keys, settings: &Settings) -> Result<Vec<Name>> {
    let laws = &keys.laws;
    let laws = [
        ("growth", &laws.growth),
        ("feeding", &laws.feeding),
        ("take_off", &laws.take_off),
        ("pull", &laws.pull),
    ];
    let mut formulas: Vec<(String, &Written)> = laws
        .iter()
        .filter_map(|(name, law)| Some((format!("laws.{name}"), law.as_ref()?)))
        .collect();
    for (index, process) in keys.processes.iter().enumerate() {
        formulas.push((format!("processes.{index}.rate"), &process.rate));
    }
    for (name, action) in settings.actions.iter() {
        formulas.extend(action.sites.iter().map(|sites| (format!("actions.{name}.where"), sites)));
    }
    let known = without_columns(keys);
    let mut wanted: Vec<Name> = Vec::new();
    for (key, written) in formulas {
        for name in Parsed::new(&key, written)?.names() {
            let rival = rival(keys, name, &key).filter(|_| !settings.is_earlier);
            let may_be_a_column = rival.is_some() || known.iter().all(|(known, _)| known != name);
            if let Some(same) = wanted.iter_mut().find(|one| one.name == name) {
                if rival.as_ref().is_some_and(|rival| rival.is_in_force) {
                    same.rival = rival;
                }
            } else if may_be_a_column && wanted.len() < MOST_COLUMNS {
                wanted.push(Name { name: lasting(name), rival });
            }
        }
    }
    Ok(wanted)
}

/// What else than a column a name may mean, in the formula of a `key`. A column of aphids, of ladybugs
/// or of one of the user's populations is how that starts, and so no rival to it.
fn rival(keys: &Keys, name: &str, key: &str) -> Option<Rival> {
    let is_of_an_action = key.starts_with("actions.");
    let is_built_in = keys.built_in_populations().iter().any(|one| one.name == name);
    let (meaning, is_in_force) = match name {
        _ if keys.populations.names().chain(keys.parameters.names()).any(|own| own == name) => {
            return None;
        }
        "x" | "y" => ("the plant's place in metres", true),
        // An action cannot read these two.
        "vigour" => {
            ("the vigour that `[senescence]` sets", keys.senescence.is_some() && !is_of_an_action)
        }
        "tending" => ("the tending that `[ants]` gives", keys.ants.is_some() && !is_of_an_action),
        "time" => ("the time in the run", false),
        "plants" | "sites" => ("the number of plants", false),
        "winged_aphids" | "eggs" | "larvae" if is_built_in => ("the population of that name", true),
        // Only an action can read these two.
        "ants" | "nests" if is_built_in => ("the population of that name", is_of_an_action),
        _ => return None,
    };
    Some(Rival { meaning, formula: key.to_owned(), is_in_force })
}

fn without_columns(keys: &Keys) -> Names<Input> {
    let others =
        others(keys).into_iter().enumerate().map(|(index, (name, _))| (name, Input::Other(index)));
    let of_a_plant = OF_A_PLANT.into_iter().zip([
        Input::Column(0),
        Input::Column(1),
        Input::Tending,
        Input::Vigour,
    ]);
    let variables = [("aphids", Input::Aphids)].into_iter().chain(others).chain(of_a_plant);
    let mut known: Names<Input> =
        variables.map(|(name, input)| (name.to_owned(), Meaning::Variable(input))).collect();
    known.extend(
        keys.parameters.iter().map(|&(name, value)| (name.to_owned(), Meaning::Constant(value))),
    );
    known
}

/// Every name, and the values on each plant of the columns among them.
pub fn known(keys: &Keys, planting: &Planting) -> Result<(Names<Input>, Vec<Vec<f64>>)> {
    for name in keys.parameters.names() {
        if let Some(title) = planting.columns.title_of(name) {
            let problem =
                format!("is both a parameter and column `{}` of the plant map", excerpt(title));
            return Err(Error::key(&format!("parameters.{name}"), problem).mend(
                "rename one of them; or remove the parameter, and formulas will read the column",
            ));
        }
    }
    let (mut known, points) = (without_columns(keys), planting.map.points());
    let mut columns: Vec<Vec<f64>> =
        [0, 1].map(|axis| points.iter().map(|point| point[axis]).collect()).to_vec();
    for (name, values) in &planting.columns.values {
        known.retain(|(rival, _)| rival != name);
        known.push(((*name).to_owned(), Meaning::Variable(Input::Column(columns.len()))));
        columns.push(values.clone());
    }
    // No formula names the map's other columns, but a misspelt name may be meant for one.
    for (_, name) in &planting.columns.titles {
        let is_new = known.iter().all(|(known, _)| known != name)
            && !keys.plants.map.guide.columns.contains_key(name);
        if is_new && check_name("plants", name).is_ok() {
            known.push((name.clone(), Meaning::Constant(f64::NAN)));
        }
    }
    Ok((known, columns))
}
