//! Where the plants are, and what is on them at the start.

use super::keys::{Keys, Plants};
use crate::{
    engine::random::Streams,
    error::{Error, Result},
    habitat::plant_map::{PlantMap, bounds, scatter},
    input::points::Places,
    scenario::family::Context,
    text::{counted, grouped},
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
                    aphids: at_start(&places, ["aphids", "aphid"], aphids, context)?,
                    ladybugs: at_start(&places, ["ladybugs", "ladybug"], ladybugs, context)?,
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

/// The file's column of `animals`, with the scenario's `initial` where it does not say.
fn at_start(
    places: &Places,
    [animals, animal]: [&str; 2],
    initial: f64,
    context: &mut Context<'_>,
) -> Result<Vec<f64>> {
    let name = &places.table.name;
    let names = [animals, animal, &format!("{animal}count"), &format!("n{animals}")];
    let Some(amounts) = places.amounts(&names)? else {
        // A column that was meant as the count must not be passed over in silence.
        let meant = |title: &str| -> bool {
            title.contains(animal) || strsim::jaro_winkler(title, animals) > 0.85
        };
        if let Some(heading) = places.table.headings.iter().find(|heading| meant(&heading.name)) {
            context.notices.push(format!(
                "{name}: column `{}` is not read; name it `{animals}` if it holds the starting numbers",
                heading.title
            ));
        }
        return Ok(vec![initial; places.points.len()]);
    };
    let blanks = amounts.iter().filter(|amount| amount.is_none()).count();
    if blanks > 0 {
        context.notices.push(format!(
            "{name} gives no {animals} for {}; `{animals}.initial` ({initial}) is used there",
            counted(blanks as u64, "plant")
        ));
    }
    Ok(amounts.into_iter().map(|amount| amount.unwrap_or(initial)).collect())
}
