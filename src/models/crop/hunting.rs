//! Hunting. In each quip a ladybug hunts with chance activity × (T − base), and otherwise rests.
//!
//! A hunter has 40,000 seconds for each 6.56 degree-days. On each plant it catches each aphid with chance
//! capture × FACTE × H, and each other aphid drops to a neighbour with chance dislodge × FACTL. It
//! stays `visit` seconds, and `handling` more for each mg eaten, and then walks on along the row.
//!
//! Hunger H is 1 − satiety. A meal adds its weight over the gut's size to satiety, which may pass 1;
//! satiety decays to 0.12 of itself in 15 hours.

use super::{
    Crop,
    agents::{Dice, Now},
    colony::{Cohort, Colony},
    life_table::CLASSES,
    numbers::Overrun,
};
use crate::{
    biology::components::{Heading, Satiety, Sex, Site},
    engine::{
        journal::{Event, Id, Journal},
        random::{Draw, Stream},
        trials::Trials,
        world::{Shared, column, table},
    },
};
use bevy_ecs::prelude::*;

/// What a hunter has in one of the paper's quips.
const QUIP_SECONDS: f64 = 40_000.0;

fn share_left_after(seconds: f64) -> f64 {
    0.12f64.powf(seconds / (15.0 * 3600.0))
}

/// In mg.
fn gut_size(sex: Sex) -> f64 {
    match sex {
        Sex::Male => 2.0,
        Sex::Female => 3.0,
    }
}

/// Ladybugs take their quip one after another. None eats enough in it for the order to matter.
pub fn hunt(
    (crop, now): (Res<Shared<Crop>>, Res<Now>),
    (mut dice, mut journal): (ResMut<Dice>, ResMut<Journal>),
    colonies: Query<&mut Colony>,
    mut ladybugs: Query<(&Id, &Sex, &Heading, &mut Site, &mut Satiety, &mut Overrun)>,
) {
    let (keys, stream) = (&crop.keys.ladybugs.hunting, &mut dice.hunting);
    let mut hunt = Hunt {
        crop: &crop,
        colonies: table(colonies).map(column).unwrap_or_default(),
        encounters: Trials::new(keys.capture * CLASSES[0].capture, stream),
        drops: CLASSES.map(|class| Trials::new(keys.dislodge * class.dropping, stream)),
        unmet: Vec::new(),
        stream,
    };
    let (active, left_after_visit) =
        (crop.active_share(now.temperature), share_left_after(keys.visit));
    let allowed = QUIP_SECONDS * crop.papers_quips();
    for (&id, &sex, &heading, mut site, mut satiety, mut overrun) in &mut ladybugs {
        let (from, mut clock) = (*site, overrun.0);
        if !hunt.stream.chance(active) {
            satiety.0 *= share_left_after((allowed - clock).max(0.0));
            overrun.0 = (clock - allowed).max(0.0);
            continue;
        }
        while clock < allowed {
            let plant = site.0 as usize;
            let eaten = hunt.catch(plant, &mut satiety, gut_size(sex), |satiety| {
                journal.note_at(now.day, "kill", || crop.agent(id, (*site, heading), sex, satiety));
            });
            journal.events += hunt.dislodge(plant);
            let seconds = keys.visit + keys.handling * eaten;
            satiety.0 *= if eaten > 0.0 { share_left_after(seconds) } else { left_after_visit };
            clock += seconds;
            site.0 = crop.plot.ahead(plant, heading) as u32;
        }
        overrun.0 = clock - allowed;
        let (agent, from) =
            (crop.agent(id, (*site, heading), sex, *satiety), Some(crop.plot.site(from.0)));
        journal.note_with(|| Event { time: now.day, name: "walk", agent, from });
    }
}

struct Hunt<'a> {
    crop: &'a Crop,
    colonies: &'a mut [Colony],
    stream: &'a mut Stream,
    /// At the chance that a starving ladybug has of a first instar, the highest there is.
    encounters: Trials,
    /// By class.
    drops: [Trials; CLASSES.len()],
    unmet: Vec<u32>,
}

impl Hunt<'_> {
    /// Gives the mg eaten. Aphids are met in random order, since each meal blunts the hunger.
    fn catch(
        &mut self,
        plant: usize,
        satiety: &mut Satiety,
        gut: f64,
        mut on_kill: impl FnMut(Satiety),
    ) -> f64 {
        let colony = &mut self.colonies[plant];
        let size = colony.size().min(u32::MAX.into()) as u32;
        let (met, mut eaten) = (self.encounters.successes(size, self.stream), 0.0);
        if met > 0 {
            self.unmet.clear();
            self.unmet.extend(colony.0.iter().map(|cohort| cohort.count));
        }
        for left in (size - met + 1..=size).rev() {
            if satiety.0 >= 1.0 {
                break;
            }
            let (mut place, mut cohort) = (self.stream.index(left as usize) as u32, 0);
            while place >= self.unmet[cohort] {
                (place, cohort) = (place - self.unmet[cohort], cohort + 1);
            }
            self.unmet[cohort] -= 1;
            let class = &CLASSES[colony.0[cohort].stage.class()];
            if self.stream.chance(class.capture / CLASSES[0].capture * (1.0 - satiety.0)) {
                colony.0[cohort].count -= 1;
                satiety.0 += class.weight / gut;
                eaten += class.weight;
                on_kill(*satiety);
            }
        }
        eaten
    }

    /// Gives the number that dropped.
    fn dislodge(&mut self, plant: usize) -> u64 {
        let mut all = 0;
        for index in 0..self.colonies[plant].0.len() {
            let Cohort { stage, count } = self.colonies[plant].0[index];
            let mut falling = self.drops[stage.class()].successes(count, self.stream);
            if falling == 0 {
                continue;
            }
            all += u64::from(falling);
            self.colonies[plant].0[index].count -= falling;
            for (direction, neighbour) in self.crop.plot.neighbours(plant).into_iter().enumerate() {
                let landing =
                    self.stream.binomial(falling.into(), 1.0 / (4 - direction) as f64) as u32;
                self.colonies[neighbour].add(stage, landing);
                falling -= landing;
            }
        }
        all
    }
}
