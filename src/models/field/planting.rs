//! Where the plants are, and what is on them at the start.

use super::keys::{Keys, Plants};
use crate::{
    engine::random::Streams,
    error::{Error, Result},
    habitat::plant_map::{PlantMap, bounds, scatter},
    input::{coordinates::Frame, degrees::Projection, points::Start},
    scenario::family::Context,
    text::grouped,
};
use std::sync::Arc;

const MOST_PLANTS: usize = 1_000_000;

pub struct Planting {
    pub map: Arc<PlantMap>,
    pub aphids: Vec<f64>,
    pub ladybugs: Vec<f64>,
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
        let places = context.read_map(
            ("plants", keys.plants.file.as_ref(), &keys.plants.map),
            Frame::Own,
            &starts,
        )?;
        match (places, &keys.plants) {
            (Some(mut places), _) => {
                if places.points.len() > MOST_PLANTS {
                    let problem =
                        format!("is over the limit of {} plants", grouped(MOST_PLANTS as u64));
                    return Err(Error::key("plants.file", problem).mend("use part of the field"));
                }
                context.labels = places.labels;
                Ok(Self {
                    aphids: std::mem::take(&mut places.starts[0]),
                    ladybugs: std::mem::take(&mut places.starts[1]),
                    projection: places.projection,
                    map: Arc::new(PlantMap::new(places.points)?),
                })
            }
            (
                None,
                &Plants { count: Some(count), width: Some(width), height: Some(height), .. },
            ) => {
                let mut stream = Streams::shared(context.settings.run.seed).named("plants");
                Ok(Self {
                    map: Arc::new(PlantMap::new(scatter(count, [width, height], &mut stream))?),
                    aphids: vec![aphids; count],
                    ladybugs: vec![ladybugs; count],
                    projection: None,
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
