//! `[treatments]`: sets of actions and changes, to compare with one another.

use super::{
    Override, Scenario,
    family::Family,
    settings::{OF_THE_STUDY, Settings},
    sweep::Sweep,
    tree,
};
use crate::{
    error::{Error, Result},
    text::{excerpt, listed, nearest},
};

pub struct Treatment {
    pub name: &'static str,
    pub changes: Vec<Override>,
}

/// In the file's order. It warns of any action that none takes.
pub fn all(
    settings: &Settings,
    sweep: &Sweep,
    notices: &mut Vec<String>,
) -> Result<Vec<Treatment>> {
    let (names, mut treatments): (Vec<&str>, _) = (settings.actions.names().collect(), Vec::new());
    for (name, written) in settings.treatments.iter() {
        if let Some(unknown) =
            written.actions.iter().find(|action| !names.contains(&action.as_str()))
        {
            let mend = match nearest(unknown, names.iter().copied()) {
                Some(near) => format!("did you mean \"{near}\"?"),
                None if names.is_empty() => "describe it in a table under `[actions]`".to_owned(),
                None => format!("the actions are {}", listed(&names)),
            };
            let problem = format!("names \"{}\", which is no action", excerpt(unknown));
            return Err(Error::key(&format!("treatments.{name}.actions"), problem).mend(mend));
        }
        let place = format!("treatments.{name}.set");
        let changes = Override::listed(&place, &written.set)?;
        for key in changes.iter().flat_map(Override::leaves) {
            // Treatments share their samples, their streams and their tables.
            if OF_THE_STUDY.iter().chain(&["run"]).any(|shared| tree::is_within(&key, shared)) {
                return Err(Error::key(
                    &place,
                    format!("cannot change `{key}`, which all treatments share"),
                )
                .mend("sweep it, or use separate commands"));
            } else if sweep.axes.iter().any(|axis| tree::is_within(&axis.key, &key)) {
                return Err(Error::key(&place, format!("sets `{key}`, which is swept too"))
                    .mend("remove one of them"));
            }
        }
        treatments.push(Treatment { name, changes });
    }
    let is_taken = |name: &&str| -> bool {
        settings.treatments.iter().any(|(_, one)| one.actions.iter().any(|taken| taken == name))
    };
    for name in names.iter().filter(|name| !treatments.is_empty() && !is_taken(name)) {
        notices.push(format!("`actions.{name}` has no effect, as no treatment names it"));
    }
    Ok(treatments)
}

impl Scenario {
    /// Builds a point for each treatment's changes at each end of each axis. A clash between the
    /// two would otherwise show only when that point is run.
    pub(super) fn try_treatments_across_the_sweep(&mut self) -> Result<()> {
        // An earlier release ran such a sweep, and its folder lists the runs that failed.
        if self.recipe.is_earlier {
            return Ok(());
        }
        let mut notices = Vec::new();
        for (index, treatment) in self.treatments.iter().enumerate() {
            for axis in self.sweep.axes.iter().filter(|_| !treatment.changes.is_empty()) {
                refuse_an_alternative(self.family, treatment, &axis.key)?;
                for end in axis.examples() {
                    notices.extend(self.try_treatment(index, Override::of(&axis.key, end))?);
                }
            }
        }
        notices.dedup();
        self.notices.append(&mut notices);
        Ok(())
    }

    /// Gives a warning if that treatment is what leaves the `swept` key unread.
    fn try_treatment(&self, index: usize, swept: Override) -> Result<Option<String>> {
        let name = self.treatments[index].name;
        let point = self.sibling(std::slice::from_ref(&swept), index).map_err(|error| {
            let problem = format!(
                "clashes with the sweep at {} = {}: {}",
                swept.key,
                swept.value,
                error.message()
            );
            Error::key(&format!("treatments.{name}.set"), problem)
                .mend("change the treatment or the swept values, or use separate commands")
        })?;
        let is_within = |keys: &[&str]| keys.iter().any(|key| tree::is_within(&swept.key, key));
        let unused = point.unused.iter().find(|one| !one.moves_agents && is_within(one.keys));
        Ok(unused.filter(|_| !is_within(&self.unread)).map(|unused| {
            format!(
                "under treatment `{name}`, the swept `{}` has no effect {}",
                swept.key, unused.because
            )
        }))
    }
}

/// A treatment that gives `plants.file` would drop a swept `plants.count`, and the other way round.
fn refuse_an_alternative(family: &Family, treatment: &Treatment, swept: &str) -> Result<()> {
    let has_swept = |keys: &[&str]| -> bool { keys.iter().any(|key| tree::is_within(swept, key)) };
    let choices = family.alternatives.iter().filter(|ways| ways.iter().any(|keys| has_swept(keys)));
    let mut rivals = choices.copied().flatten().filter(|keys| !has_swept(keys)).copied().flatten();
    match rivals.find(|key| treatment.changes.iter().any(|change| change.sets(key))) {
        None => Ok(()),
        Some(rival) => Err(Error::key(
            &format!("treatments.{}.set", treatment.name),
            format!("sets `{rival}`, which cannot be used with the swept `{swept}`"),
        )
        .mend("remove one of them, or use separate commands")),
    }
}
