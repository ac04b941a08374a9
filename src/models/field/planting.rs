//! Where the plants are, and what is on them at the start.

use super::keys::{Keys, Plants};
use crate::{
    engine::random::Streams,
    error::{Error, Result},
    habitat::plant_map::{PlantMap, bounds, scatter},
    input::points::Places,
    scenario::family::Context,
    text::grouped,
};

const MOST_PLANTS: usize = 1_000_000;

pub struct Planting {
    pub map: PlantMap,
    pub aphids: Vec<f64>,
    pub ladybugs: Vec<f64>,
}

impl Planting {
    pub fn new(keys: &Keys, context: &mut Context<'_>) -> Result<Self> {
        let (aphids, ladybugs) = (keys.aphids.initial, keys.ladybugs.initial);
        match &keys.plants {
            Plants { file: Some(path), .. } => {
                let places = Places::read(context.file(path)?)?;
                if places.points.len() > MOST_PLANTS {
                    let problem =
                        format!("is over the limit of {} plants", grouped(MOST_PLANTS as u64));
                    return Err(Error::key("plants.file", problem).mend("use part of the field"));
                }
                Ok(Self {
                    aphids: places.at_start(
                        ["aphids", "aphid"],
                        ("aphids.initial", aphids),
                        &mut context.notices,
                    )?,
                    ladybugs: places.at_start(
                        ["ladybugs", "ladybug"],
                        ("ladybugs.initial", ladybugs),
                        &mut context.notices,
                    )?,
                    map: PlantMap::new(places.points)?,
                })
            }
            &Plants { count: Some(count), width: Some(width), height: Some(height), .. } => {
                let mut stream = Streams::shared(context.settings.run.seed).named("plants");
                Ok(Self {
                    map: PlantMap::new(scatter(count, [width, height], &mut stream))?,
                    aphids: vec![aphids; count],
                    ladybugs: vec![ladybugs; count],
                })
            }
            _ => Err(Error::key("plants", "does not say enough to scatter plants")
                .mend("give `count`, with `width` and `height` in metres")),
        }
    }

    /// The sides of the smallest rectangle around the plants.
    pub fn extent(&self) -> [f64; 2] {
        let [low, high] = bounds(self.map.points());
        [high[0] - low[0], high[1] - low[1]]
    }
}
