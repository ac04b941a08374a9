//! Hunting. In each quip a ladybug hunts with chance activity × (T − base), and otherwise rests.
//!
//! A hunter has 40,000 seconds for each 6.56 degree-days. On each plant it catches each aphid with chance
//! capture × FACTE × H, and each other aphid drops to a neighbour with chance dislodge × FACTL. It
//! stays `visit` seconds, and `handling` more for each mg eaten, and then walks on along the row.

use super::{
    Crop,
    agents::{Dice, Now},
    colony::{Cohort, Colony},
    hunger::QUIP_SECONDS,
    life_table::CLASSES,
    numbers::Overrun,
    plot::Plot,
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

/// Ladybugs take their quip one after another. None eats enough in it for the order to matter.
pub fn hunt(
    (crop, now): (Res<Shared<Crop>>, Res<Now>),
    (mut dice, mut journal): (ResMut<Dice>, ResMut<Journal>),
    colonies: Query<&mut Colony>,
    mut ladybugs: Query<(&Id, &Sex, &Heading, &mut Site, &mut Satiety, &mut Overrun)>,
) {
    let colonies = table(colonies).map(column).unwrap_or_default();
    let mut hunt = Hunt::new(&crop, crop.plot, colonies, &mut dice.hunting);
    let (active, allowed) =
        (crop.active_share(now.temperature), QUIP_SECONDS * crop.papers_quips());
    for (&id, &sex, &heading, mut site, mut satiety, mut overrun) in &mut ladybugs {
        if !hunt.stream.chance(active) {
            satiety.0 *= crop.keys.ladybugs.gut.share_left_after((allowed - overrun.0).max(0.0));
            overrun.0 = (overrun.0 - allowed).max(0.0);
            continue;
        }
        let from = Some(crop.plot.site(site.0));
        let mut hunter = Hunter { sex, heading, site: *site, satiety: *satiety, clock: overrun.0 };
        hunt.search(&mut hunter, allowed, |site, satiety| {
            journal.note_at(now.day, "kill", || crop.agent(id, (site, heading), sex, satiety));
        });
        (*site, *satiety, overrun.0) = (hunter.site, hunter.satiety, hunter.clock - allowed);
        let agent = crop.agent(id, (*site, heading), sex, *satiety);
        journal.note_with(|| Event { time: now.day, name: "walk", agent, from });
    }
    journal.events += hunt.dropped;
}

pub struct Hunter {
    pub sex: Sex,
    pub heading: Heading,
    pub site: Site,
    pub satiety: Satiety,
    /// The seconds of its quip that it has used.
    pub clock: f64,
}

/// The plants of a plot, while they are searched.
pub struct Hunt<'a> {
    crop: &'a Crop,
    plot: Plot,
    colonies: &'a mut [Colony],
    stream: &'a mut Stream,
    /// At the chance that a starving ladybug has of a first instar, the highest there is.
    encounters: Trials,
    /// By class.
    drops: [Trials; CLASSES.len()],
    unmet: Vec<u32>,
    /// The aphids that have dropped to a neighbour.
    dropped: u64,
}

impl<'a> Hunt<'a> {
    pub fn new(
        crop: &'a Crop,
        plot: Plot,
        colonies: &'a mut [Colony],
        stream: &'a mut Stream,
    ) -> Self {
        let keys = &crop.keys.ladybugs.hunting;
        Self {
            crop,
            plot,
            colonies,
            encounters: Trials::new(keys.capture * CLASSES[0].capture, stream),
            drops: CLASSES.map(|class| Trials::new(keys.dislodge * class.dropping, stream)),
            unmet: Vec::new(),
            dropped: 0,
            stream,
        }
    }

    /// Takes a hunter from plant to plant until its clock passes the seconds `allowed`.
    pub fn search(
        &mut self,
        hunter: &mut Hunter,
        allowed: f64,
        mut on_kill: impl FnMut(Site, Satiety),
    ) {
        let (keys, gut) = (&self.crop.keys.ladybugs.hunting, &self.crop.keys.ladybugs.gut);
        let left_after_visit = gut.share_left_after(keys.visit);
        while hunter.clock < allowed {
            let (site, plant) = (hunter.site, hunter.site.0 as usize);
            let eaten = self.catch(plant, &mut hunter.satiety, gut.size(hunter.sex), |satiety| {
                on_kill(site, satiety)
            });
            self.dislodge(plant);
            let seconds = keys.visit + keys.handling * eaten;
            hunter.satiety.0 *=
                if eaten > 0.0 { gut.share_left_after(seconds) } else { left_after_visit };
            hunter.clock += seconds;
            hunter.site.0 = self.plot.ahead(plant, hunter.heading) as u32;
        }
    }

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

    fn dislodge(&mut self, plant: usize) {
        for index in 0..self.colonies[plant].0.len() {
            let Cohort { stage, count } = self.colonies[plant].0[index];
            let mut falling = self.drops[stage.class()].successes(count, self.stream);
            if falling == 0 {
                continue;
            }
            self.dropped += u64::from(falling);
            self.colonies[plant].0[index].count -= falling;
            for (direction, neighbour) in self.plot.neighbours(plant).into_iter().enumerate() {
                let landing =
                    self.stream.binomial(falling.into(), 1.0 / (4 - direction) as f64) as u32;
                self.colonies[neighbour].add(stage, landing);
                falling -= landing;
            }
        }
    }
}
