//! Winged aphids. Each waits on its plant, takes off at rate μ_W, and flies blind: it lands on plant
//! i, which may be its own, with weight exp(−δ_W d), or is lost with weight g_W. On landing it
//! joins the colony there, or founds one. Immigrants arrive as winged aphids, at Ω α on each plant.

use super::keys::WingedAphids;
use crate::{
    biology::components::{Site, WingedAphid},
    engine::{
        journal::{Agent, Event},
        random::{Draw, Stream},
        world::Pause,
    },
    error::Result,
    habitat::{
        kernel::Kernel,
        plant_map::{PlantMap, distance},
    },
    models::field::{Field, scene::Scene},
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// The share of all weight that plants out of range may add up to.
const NEGLIGIBLE: f64 = 1e-7;

/// In a field of up to this many plants, the twin can afford the weight of every pair.
const MOST_PAIRED: usize = 2000;

pub fn paths(keys: &WingedAphids, map: &PlantMap) -> Result<Kernel> {
    Kernel::new(
        map,
        keys.distance_decay,
        NEGLIGIBLE * (1.0 + keys.loss_weight),
        "winged_aphids.distance_decay",
    )
}

impl Field {
    /// With no immigrants, the least landing on an empty plant founds a colony in the twin.
    fn needs_every_wing_path(&self) -> bool {
        self.keys.aphids.immigration == 0.0
            && self.wing_paths.as_ref().is_some_and(|paths| paths.left_out > 0.0)
    }

    /// For the twin: the weight from each plant to every plant, or none if those in range will do.
    pub fn every_wing_path(&self) -> Vec<Vec<f64>> {
        let points = self.planting.map.points();
        match &self.keys.winged_aphids {
            Some(keys) if self.needs_every_wing_path() && points.len() <= MOST_PAIRED => {
                let weight =
                    |from, to| -> f64 { (-keys.distance_decay * distance(from, to)).exp() };
                points
                    .iter()
                    .map(|&from| points.iter().map(|&to| weight(from, to)).collect())
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn notice_of_wing_range(&self) -> Option<String> {
        let is_cut = self.needs_every_wing_path() && self.shape.sites > MOST_PAIRED;
        (is_cut && self.planting.aphids.contains(&0.0)).then(|| {
            format!("on over {MOST_PAIRED} plants the twin leaves out the farthest {NEGLIGIBLE:e} of winged flights, so it founds no colony that only they would reach")
        })
    }
}

#[derive(Resource)]
pub struct WingStream(pub Stream);

#[derive(SystemParam)]
pub struct Wings<'w, 's> {
    stream: ResMut<'w, WingStream>,
    commands: Commands<'w, 's>,
}

impl Wings<'_, '_> {
    pub fn take_off_rate(scene: &Scene<'_>) -> f64 {
        scene
            .field
            .keys
            .winged_aphids
            .as_ref()
            .map_or(0.0, |keys| keys.take_off * scene.winged.seats())
    }

    pub fn arrival_rate(scene: &Scene<'_>) -> f64 {
        let (field, plants) = (scene.field, scene.colonies.len() as f64);
        field
            .keys
            .winged_aphids
            .as_ref()
            .map_or(0.0, |_| field.keys.aphids.immigration * field.scale * plants)
    }

    pub fn arrive(&mut self, scene: &mut Scene<'_>) -> Result<Option<Pause>> {
        let plant = self.stream.0.index(scene.colonies.len());
        self.add(scene, plant, "arrival")
    }

    pub fn add(
        &mut self,
        scene: &mut Scene<'_>,
        plant: usize,
        event: &'static str,
    ) -> Result<Option<Pause>> {
        let (id, site) = (scene.journal.new_id(), Site(plant as u32));
        scene.journal.note(scene.calendar, event, || Agent::at(id, WingedAphid::KIND, site.0));
        if scene
            .winged
            .admit(id, site, ("winged aphids", &scene.field.limits), scene.calendar)?
            .is_some()
        {
            return Ok(None);
        }
        self.commands.spawn((WingedAphid, id, site));
        Ok(Some(Pause::Turnover))
    }

    pub fn take_off(&mut self, scene: &mut Scene<'_>) -> Result<Option<Pause>> {
        let (field, stream) = (scene.field, &mut self.stream.0);
        let (Some(keys), Some(paths), Some((aphid, from))) =
            (&field.keys.winged_aphids, &field.wing_paths, scene.winged.pick(stream))
        else {
            return Ok(None);
        };
        let id = scene.winged.ids[aphid];
        let mark = stream.uniform() * (keys.loss_weight + 1.0 + paths.total(from));
        if mark < keys.loss_weight {
            scene.journal.note(scene.calendar, "departure", || {
                Agent::at(id, WingedAphid::KIND, from as u32)
            });
        } else {
            let to =
                if mark < keys.loss_weight + 1.0 { from } else { paths.draw_other(from, stream) };
            scene.set_aphids(to, scene.colonies[to].aphids + 1)?;
            let (agent, from) = (Agent::at(id, WingedAphid::KIND, to as u32), Some(from as u32));
            scene.journal.note_with(|| Event {
                time: scene.calendar.now(),
                name: "landing",
                agent,
                from,
            });
        }
        Ok(scene.winged.vacate(aphid, &mut self.commands))
    }
}
