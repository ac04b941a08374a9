//! Where the plants are, and what is on them at the start.

use super::{
    keys::{Keys, Plants},
    kind::Group,
    own::names::wanted_columns,
};
use crate::{
    engine::random::Streams,
    error::{Error, Result},
    habitat::{
        distances::Distances,
        plant_map::{PlantMap, bounds, scatter},
    },
    input::{
        coordinates::Frame,
        degrees::Projection,
        named_columns::{Asked, Found},
        points::Start,
    },
    scenario::family::Context,
    text::grouped,
};
use std::sync::Arc;

const MOST_PLANTS: usize = 1_000_000;

pub struct Planting {
    pub map: Arc<PlantMap>,
    /// On that map.
    pub distances: Arc<Distances>,
    pub aphids: Vec<f64>,
    pub ladybugs: Vec<f64>,
    /// Of each of the user's own populations.
    pub own: Vec<Vec<f64>>,
    /// What the map has of the names in formulas.
    pub columns: Found,
    /// If the map is in degrees.
    pub projection: Option<Projection>,
}

impl Planting {
    pub fn new(keys: &Keys, context: &mut Context<'_>) -> Result<Self> {
        let (aphids, ladybugs) = (keys.aphids.initial, keys.ladybugs.initial);
        let starts = [
            Start { animals: "aphids", key: "aphids.initial", usual: aphids },
            Start { animals: "ladybugs", key: "ladybugs.initial", usual: ladybugs },
        ];
        let own: Vec<(&'static str, f64)> =
            keys.populations.iter().map(|&(name, initial)| (name, initial.0)).collect();
        let places = context.read_map(
            ("plants", keys.plants.file.as_ref(), &keys.plants.map),
            Frame::Own,
            &starts,
            Asked {
                values: &wanted_columns(keys, context.settings)?,
                starts: &own,
                is_earlier: context.settings.is_earlier,
            },
        )?;
        match (places, &keys.plants) {
            (Some(mut places), _) => {
                if places.points.len() > MOST_PLANTS {
                    let problem =
                        format!("is over the limit of {} plants", grouped(MOST_PLANTS as u64));
                    return Err(Error::key("plants.file", problem).mend("use part of the field"));
                }
                context.labels = places.labels;
                let starts = std::mem::take(&mut places.named.starts).into_iter().zip(&own);
                let count = places.points.len();
                let distances = context.maps.of(places.points)?;
                Ok(Self {
                    own: starts
                        .map(|(sizes, &(_, usual))| sizes.unwrap_or(vec![usual; count]))
                        .collect(),
                    columns: places.named,
                    aphids: std::mem::take(&mut places.starts[0]),
                    ladybugs: std::mem::take(&mut places.starts[1]),
                    projection: places.projection,
                    map: Arc::clone(&distances.map),
                    distances,
                })
            }
            (
                None,
                &Plants { count: Some(count), width: Some(width), height: Some(height), .. },
            ) => {
                let mut stream = Streams::shared(context.settings.run.seed).named("plants");
                let distances = context.maps.of(scatter(count, [width, height], &mut stream))?;
                Ok(Self {
                    map: Arc::clone(&distances.map),
                    distances,
                    aphids: vec![aphids; count],
                    ladybugs: vec![ladybugs; count],
                    own: own.iter().map(|&(_, usual)| vec![usual; count]).collect(),
                    columns: Found::default(),
                    projection: None,
                })
            }
            _ => Err(Error::key("plants", "does not say enough to scatter plants")
                .mend("give `count`, with `width` and `height` in metres")),
        }
    }

    /// A group's number on a plant at the start.
    pub fn start(&self, group: Group, site: usize) -> f64 {
        match group {
            Group::Aphids => self.aphids[site],
            Group::Ladybugs => self.ladybugs[site],
            Group::Own(index) => self.own[usize::from(index)][site],
            Group::Winged | Group::Young(_) | Group::Workers => 0.0,
        }
    }

    /// The sides of the smallest rectangle around the plants.
    pub fn extent(&self) -> [f64; 2] {
        let [low, high] = bounds(self.map.points());
        [high[0] - low[0], high[1] - low[1]]
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Field, kind::Group};
    use crate::{
        engine::{deed::same_kind, model::Model},
        testing::try_scenario,
    };
    use std::sync::Arc;

    fn field(model: &dyn Model) -> &Arc<Field> {
        same_kind(model).unwrap()
    }

    #[test]
    fn actions_moves_and_treatments_that_keep_the_distances_share_their_kernels() {
        let text = "model = 'field'
            plants = { count = 200, width = 90, height = 90 }
            winged_aphids = {}
            ladybugs.walking = {}
            ants = { count = 1, radius = 30 }
            processes = [{ rate = 'aphids', move.aphids = 2 }, { rate = 'ladybugs', move.ladybugs = 2 }]
            actions.grow = { days = [1], set = ['aphids.growth=0.1'] }
            actions.lure = { days = [2], set = ['ladybugs.flight.attraction=21'] }
            actions.calm = { days = [3], set = ['ladybugs.flight.distance_decay=9'] }
            treatments = { a.actions = ['grow', 'lure', 'calm'], b.set = ['aphids.growth=0.2'] }";
        let scenario = try_scenario(text, &["ladybugs.flight.attraction=20"]).unwrap();
        let first = field(&*scenario.first.model);
        let rates = scenario.first.rates.as_ref().unwrap();
        let after = |actions: &[usize]| rates.after(actions).unwrap();
        for model in [after(&[0]), after(&[1, 0]), Arc::clone(&scenario.point(1).unwrap().model)] {
            let other = field(&*model);
            assert!(Arc::ptr_eq(&first.flight_paths, &other.flight_paths));
            assert!(Arc::ptr_eq(
                first.wing_paths.as_ref().unwrap(),
                other.wing_paths.as_ref().unwrap()
            ));
            assert!(std::ptr::eq(first.moves(0).unwrap(), other.moves(1).unwrap()));
            let [ours, theirs] = [first, other].map(|one| one.footpaths(Group::Ladybugs).unwrap());
            assert!(std::ptr::eq(ours, theirs));
            let [ours, theirs] = [first, other].map(|one| &one.territories.nests[0].plants);
            assert!(Arc::ptr_eq(ours, theirs));
        }
        assert!(!Arc::ptr_eq(&first.flight_paths, &field(&*after(&[2])).flight_paths));
    }
}
