//! How far the twin's formula is from the individuals: lone ladybugs each hunt for one quip, among
//! fresh plants with Poisson numbers of aphids in the scenario's starting ages.

use super::{
    Crop,
    colony::Colony,
    hunger::QUIP_SECONDS,
    hunting::{Hunt, Hunter},
    life_table::CLASSES,
    plot::Plot,
};
use crate::{
    analysis::moments::Moments,
    biology::components::{Heading, Satiety, Sex, Site},
    engine::random::Streams,
    text::{percent, rounded},
};
use rayon::prelude::*;

/// What the findings' trial may cost, in plants.
const MOST_PLANTS: f64 = 2e6;

pub struct Trial<'a> {
    pub crop: &'a Crop,
    /// Living aphids per plant.
    pub aphids: f64,
}

impl Trial<'_> {
    /// The kills of one hunter, by the twin's formula.
    pub fn formula(&self) -> f64 {
        let stages = self.crop.life_table.mixture_at_start().stages;
        let prey: f64 = stages.iter().map(|(_, share)| self.aphids * share).sum();
        let kills = stages.iter().map(|(stage, share)| {
            self.aphids * share * self.crop.risk(&CLASSES[stage.class()], prey)
        });
        kills.sum()
    }

    fn seconds(&self) -> f64 {
        QUIP_SECONDS * self.crop.papers_quips()
    }

    /// The most plants that a hunter can visit.
    fn walk(&self) -> f64 {
        self.seconds() / self.crop.keys.ladybugs.hunting.visit
    }

    /// The kills of each of many hunters, males and females in turn.
    pub fn kills(&self, hunters: u64) -> Vec<f64> {
        let (plot, stages) =
            (Plot::for_a_walk(self.walk()), self.crop.life_table.mixture_at_start());
        let one = |replicate: u64| -> f64 {
            let mut stream = Streams { seed: 1, point: 0, replicate }.named("trial");
            let mut colonies: Vec<Colony> = (0..plot.plants())
                .map(|_| Colony::random(self.aphids, &stages, &mut stream))
                .collect();
            let mut hunter = Hunter {
                sex: if replicate.is_multiple_of(2) { Sex::Male } else { Sex::Female },
                heading: Heading(1),
                site: Site(0),
                satiety: Satiety(1.0 - self.crop.keys.ladybugs.hunting.initial_hunger),
                clock: 0.0,
            };
            let (mut hunt, mut kills) =
                (Hunt::new(self.crop, plot, &mut colonies, &mut stream), 0.0);
            hunt.search(&mut hunter, self.seconds(), |_, _| kills += 1.0);
            kills
        };
        (0..hunters).into_par_iter().map(one).collect()
    }

    /// None if no ladybug catches anything, or their walks are too long to try many.
    pub fn describe(&self) -> Option<String> {
        let hunters = Some((MOST_PLANTS / self.walk()).min(2000.0) as u64).filter(|&n| n >= 30)?;
        let kills: Moments = self.kills(hunters).into_iter().collect();
        let (mean, formula) = (kills.mean().filter(|&mean| mean > 0.0)?, self.formula());
        let (excess, margin) = (formula / mean - 1.0, 1.96 * kills.error()?);
        let gap = match excess {
            _ if (formula - mean).abs() <= margin => "which is within that error".to_owned(),
            0.0.. => format!("which is {} more", percent(excess)),
            _ => format!("which is {} fewer", percent(-excess)),
        };
        Some(format!(
            "At {} aphids a plant a hunter kills {} ± {} (95% limits), and the formula {}, {gap}.",
            self.aphids,
            rounded(mean),
            format_args!("{margin:.2}"),
            rounded(formula),
        ))
    }
}
