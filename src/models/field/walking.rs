//! Walking on the map. A walker makes for one of its plant's neighbours, and steps there at rate
//! u / distance. It then makes for the neighbour nearest its old bearing. At rate 2 R(S) it turns,
//! to any neighbour evenly. `habitat::footpaths` has the geometry, and `events` the hazards.

use super::{Field, Keys, community::keys::Walking, kind::Group};
use crate::{
    biology::search::Reversal,
    error::{Error, Result},
    habitat::{distances::Distances, footpaths::Footpaths},
    scenario::family::Context,
    text::{counted, rounded},
};
use std::sync::Arc;

/// Those of adults and of larvae, where they walk.
pub struct Walks {
    pub adults: Option<Arc<Footpaths>>,
    pub larvae: Option<Arc<Footpaths>>,
}

impl Walks {
    pub fn new(keys: &Keys, distances: &Distances, context: &mut Context<'_>) -> Result<Self> {
        let mut paths = |who: &str, keys: Option<&Walking>| -> Result<Option<Arc<Footpaths>>> {
            keys.map(|keys| footpaths(who, keys, distances, context)).transpose()
        };
        Ok(Self {
            adults: paths("ladybugs", keys.ladybugs.walking.as_ref())?,
            larvae: paths(
                "larvae",
                keys.larvae.as_ref().and_then(|larvae| larvae.walking.as_ref()),
            )?,
        })
    }

    pub fn any(&self) -> bool {
        self.adults.is_some() || self.larvae.is_some()
    }

    pub fn describe(&self) -> impl Iterator<Item = String> {
        [("ladybugs", &self.adults), ("larvae", &self.larvae)].into_iter().filter_map(
            |(who, paths)| {
                let (paths, lone) = paths.as_ref().map(|paths| (paths, paths.lone_plants()))?;
                let mean = (paths.all.len() - lone) as f64 / paths.plants() as f64;
                Some(format!(
                    "for walking {who} a plant has {} neighbours on average; {} with none",
                    rounded(mean),
                    counted(lone as u64, "plant")
                ))
            },
        )
    }
}

fn footpaths(
    who: &str,
    keys: &Walking,
    distances: &Distances,
    context: &mut Context<'_>,
) -> Result<Arc<Footpaths>> {
    let (lowest, highest) = Reversal(keys.turning).range();
    if !(lowest >= 0.0 && highest <= 1e9 && keys.turning.iter().all(|beta| beta.abs() <= 1e12)) {
        let problem =
            format!("gives reversal rates from {} to {} a day", rounded(lowest), rounded(highest));
        return Err(Error::key(&format!("{who}.walking.turning"), problem).mend(
            "β0 + β1 S + β2 S² + β3 S³ must be from 0 to 1e9 for every satiety S from 0 to 1",
        ));
    }
    let key = format!("{who}.walking.reach");
    let paths = distances.footpaths(keys.reach, &key)?;
    if paths.lone_plants() == paths.plants() {
        context
            .notices
            .push(format!("no plant has a neighbour within `{key}`, so no {who} will walk"));
    }
    Ok(paths)
}

impl Field {
    /// None unless the group walks.
    #[inline]
    pub fn footpaths(&self, group: Group) -> Option<&Footpaths> {
        self.keys.walking_of(group)?;
        if group == Group::Ladybugs {
            self.walks.adults.as_deref()
        } else {
            self.walks.larvae.as_deref()
        }
    }
}
