//! The crop in a paper's Methods, and the sources of its values.

use super::{Crop, Keys, keys::Predation, numbers::Numbers};
use crate::{
    engine::model::Methods,
    scenario::described::{Biology, Described, Study},
    scenario::sources::{
        Origin::{self, Assumed, Published},
        Sources,
    },
    text::{counted, rounded},
};
use std::sync::Arc;

const PAPER: Origin = Published("Frazer & Gilbert 1976");

pub const SOURCES: Sources = Sources {
    defaults: &[
        (&["development", "aphids.field_fecundity", "aphids.mortality", "ladybugs", "twin"], PAPER),
        (
            &[
                "ladybugs.emigration",
                "ladybugs.immigration",
                "ladybugs.undercount",
                "ladybugs.hunting.dislodge",
                "ladybugs.hunting.handling",
            ],
            Assumed,
        ),
    ],
    built_in: &[("alfalfa-trial", &[(&["ladybugs.hunting.capture"], PAPER)])],
};

pub fn of(crop: &Crop) -> Methods {
    let (keys, development) = (&crop.keys, &crop.keys.development);
    let weather = match keys.weather.file {
        Some(_) => "daily records of minimum and maximum temperature",
        None => "a constant daily minimum and maximum",
    };
    let model = vec![
        format!(
            "We used an individual-based form of the model of ladybugs and pea aphids of Frazer & Gilbert (1976), on {}, starting with {} aphids and {} ladybugs on each.",
            counted(crop.plot.sites() as u64, "plant"),
            rounded(keys.aphids.initial),
            rounded(crop.numbers.at_start()),
        ),
        format!(
            "Time advanced in steps of {} degree-days above {} °C (quips), from sine curves through {weather}.",
            development.quip, development.base
        ),
    ];
    let twin = match keys.twin.predation {
        Predation::Fitted => {
            "the same life table with the empirical formula for predation of Frazer & Gilbert (1976), which only approximates the individuals' hunting"
        }
        Predation::Random => {
            "the same life table with predation by random search, which Frazer & Gilbert (1976) reject"
        }
    };
    Methods { model, agents: "What befell each individual in each step was drawn at random.", twin }
}

impl Described for Arc<Crop> {
    const IS_STEPPED: bool = true;

    fn biology(&self, study: &Study) -> Biology {
        let Keys { aphids, ladybugs, disturbance, .. } = &self.keys;
        let is_counted = self.numbers.are_counted();
        let are_ladybugs_given = match &self.numbers {
            Numbers::Survivors(initial) => initial + ladybugs.immigration > 0.0,
            Numbers::Counted(counts) => counts.iter().any(|[_, count]| *count > 0.0),
        };
        let mut said = Biology::default();
        let has_aphids =
            said.has("aphids", aphids.initial > 0.0 || study.added.contains(&"aphids"));
        let has_ladybugs =
            said.has("ladybugs", are_ladybugs_given || study.added.contains(&"ladybugs"));
        if has_aphids {
            let breed = aphids.field_fecundity > 0.0
                && aphids.fecundity.iter().any(|[_, young]| *young > 0.0);
            said.say_of(
                "Aphids",
                &[
                    (true, "aged"),
                    (breed, "reproduced by age"),
                    (aphids.mortality > 0.0, "had a constant chance of dying in each quip"),
                ],
            );
            said.say_if(aphids.parasitism > 0.0, "Parasitism turned young aphids into mummies.");
            let is_disturbed =
                disturbance.iter().any(|one| one.day <= study.duration && one.survival < 1.0);
            said.say_if(is_disturbed, "Disturbances on set days killed a share of the aphids.");
        }
        if has_ladybugs {
            let hunt = ladybugs.activity > 0.0;
            said.say_of(
                "Each ladybug",
                &[
                    (hunt, "hunted from plant to plant with a chance that rose with temperature"),
                    (
                        hunt && has_aphids && ladybugs.hunting.capture > 0.0,
                        "caught aphids according to their size and its hunger",
                    ),
                ],
            );
            said.say_if(is_counted, "The number of ladybugs followed field counts.");
            said.say_of(
                "Ladybugs",
                &[
                    (
                        !is_counted && ladybugs.immigration > 0.0,
                        "arrived at a constant rate per quip",
                    ),
                    (
                        !is_counted && ladybugs.emigration > 0.0,
                        "left with a chance in proportion to their hunger",
                    ),
                    (
                        !is_counted && ladybugs.mortality > 0.0,
                        "had a constant chance of dying in each quip",
                    ),
                ],
            );
        }
        said
    }
}
