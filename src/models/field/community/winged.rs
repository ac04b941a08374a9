//! Winged aphids. Each waits on its plant, takes off at rate μ_W, and flies blind: it lands on plant
//! i, which may be its own, with weight exp(−δ_W d), or is lost with weight g_W. On landing it
//! joins the colony there, or founds one. Immigrants arrive as winged aphids, at Ω α on each plant.

use crate::{
    biology::components::{Site, WingedAphid},
    engine::{
        journal::{Agent, Event},
        random::{Draw, Stream},
        world::Pause,
    },
    error::Result,
    models::field::scene::Scene,
};
use bevy_ecs::{prelude::*, system::SystemParam};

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
