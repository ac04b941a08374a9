//! The lattice in a paper's Methods, and the sources of its values.

use super::{Coffee, Keys, keys::Chances, start::FirstNests};
use crate::{
    engine::model::{Methods, Model},
    scenario::described::{Biology, Described, Study},
    scenario::sources::{
        Origin::{self, Assumed, Fitted, Published},
        Sources,
    },
};
use std::sync::Arc;

const PAPER: &str = "Liere et al. 2012";
const FITTED: (&[&str], Origin) =
    (&["nests", "scale_insects", "ladybugs", "larvae"], Fitted(PAPER));
const STARTS: (&[&str], Origin) =
    (&["nests.initial", "scale_insects.initial", "ladybugs.initial", "larvae.initial"], Assumed);

pub const SOURCES: Sources = Sources {
    defaults: &[
        FITTED,
        STARTS,
        (&["lattice", "nests.rule", "pattern.link", "pattern.envelopes"], Published(PAPER)),
        (&["nests.phorid"], Published("Vandermeer et al. 2008, at second hand")),
    ],
    // The first that suits a name counts. These three change some fitted values to make the paper's cases.
    built_in: &[
        (
            "coffee-clusters-no-ants",
            &[FITTED, (&["nests.mortality", "nests.food_relief"], Published(PAPER))],
        ),
        (
            "coffee-clusters-ants-everywhere",
            &[FITTED, (&["nests.mortality", "nests.food_relief"], Published(PAPER))],
        ),
        (
            "coffee-clusters-blind",
            &[
                FITTED,
                (&["ladybugs.dispersal.moving", "ladybugs.dispersal.local"], Published(PAPER)),
            ],
        ),
        ("coffee-clusters", &[FITTED, STARTS]),
    ],
};

pub fn of(coffee: &Arc<Coffee>) -> Methods {
    let plot = coffee.describe().swap_remove(0);
    if !coffee.has_insects() {
        let model = vec![format!(
            "We used the cellular automaton of ant nests of Vandermeer et al. (2008), on {plot}."
        )];
        let twin = "the same automaton with the same random numbers, as it has no continuous form";
        return Methods { model, agents: "Each budding and death was drawn at random.", twin };
    }
    let model = vec![
        format!(
            "We used an individual-based form of the lattice model of Liere et al. (2012), on {plot}."
        ),
        "A step stood for six months.".to_owned(),
    ];
    let agents = "Births were Poisson, and each move and survival was drawn at random.";
    let twin = "the same map on real numbers; its nests were still random, so it was replicated too, each replicate sharing the random numbers of one run's nests";
    Methods { model, agents, twin }
}

impl Described for Arc<Coffee> {
    const IS_STEPPED: bool = true;

    fn biology(&self, study: &Study) -> Biology {
        let Keys { nests, scale_insects, ladybugs, larvae, .. } = &self.keys;
        let starts_with_nests = study.added.contains(&"nests")
            || match &self.first_nests {
                FirstNests::Chance(chance) => *chance > 0.0,
                FirstNests::Census(sites) => sites.contains(&true),
            };
        let mut said = Biology::default();
        if !self.has_insects() {
            let rule = &nests.phorid;
            if said.has("nests", starts_with_nests) {
                said.say_of("In each step nests", &[
                    (rule.founding + rule.budding > 0.0, "budded into neighbouring sites"),
                    (rule.crowding > 0.0, "died with a chance that rose with their neighbours, which stands for attack by phorid flies"),
                    (rule.crowding == 0.0 && rule.mortality > 0.0, "died with a constant chance"),
                ]);
            }
            return said;
        }
        let has_nests = said.has("nests", starts_with_nests || nests.founding > 0.0);
        let has_prey = said.has(
            "scale_insects",
            scale_insects.initial > 0.0 || study.added.contains(&"scale_insects"),
        );
        let adults_come = ladybugs.initial > 0.0 || study.added.contains(&"ladybugs");
        let larvae_come = larvae.initial > 0.0 || study.added.contains(&"larvae");
        let adults_eat =
            has_prey && ladybugs.consumption.tended + ladybugs.consumption.untended > 0.0;
        let larvae_eat = has_prey && larvae.consumption > 0.0;
        let breed = adults_eat && ladybugs.births > 0.0;
        let mature = larvae_eat && larvae.eclosion > 0.0;
        let has_adults = said.has("ladybugs", adults_come || (larvae_come && mature));
        let has_larvae = said.has("larvae", larvae_come || (adults_come && breed));
        if has_nests {
            let starve = has_prey && nests.food_relief > 0.0;
            said.say_of(
                "In each step ant nests",
                &[
                    (nests.budding > 0.0, "budded"),
                    (nests.founding > 0.0, "were founded"),
                    (nests.mortality > 0.0 && starve, "died for lack of scale insects"),
                    (nests.mortality > 0.0 && !starve, "died with a constant chance"),
                ],
            );
        }
        let prey_move = has_prey && scale_insects.dispersal.moving > 0.0;
        said.say_of("Scale insects", &[(prey_move, "dispersed"), (has_prey, "grew logistically")]);
        let survival = |chances: Chances| -> &str {
            match has_nests && chances.tended != chances.untended {
                true => "survived with a chance that depended on whether ants were present",
                false => "survived with a constant chance",
            }
        };
        let adults_move = has_adults && ladybugs.dispersal.drift.moving > 0.0;
        if has_adults {
            said.say_of(
                "Adult ladybugs",
                &[
                    (adults_eat, "ate scale insects"),
                    (breed, "reproduced by what they ate"),
                    (adults_move, "dispersed"),
                    (true, survival(ladybugs.survival)),
                ],
            );
        }
        if has_larvae {
            said.say_of(
                "Ladybug larvae",
                &[
                    (larvae_eat, "ate scale insects"),
                    (mature, "matured by what they ate"),
                    (true, survival(larvae.survival)),
                ],
            );
        }
        said.say_if(
            prey_move || adults_move,
            "The rule of dispersal is coccinella's own, and not that of the paper.",
        );
        said
    }
}
