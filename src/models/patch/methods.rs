//! The patch in a paper's Methods, and the sources of its values.

use super::{Keys, Patch, keys::Scheme};
use crate::{
    engine::model::Methods,
    scenario::described::{Biology, Described, Study},
    scenario::sources::{
        Origin::{Assumed, Published},
        Sources,
    },
    text::listed,
};
use std::sync::Arc;

pub const SOURCES: Sources = Sources {
    defaults: &[
        (&["aphids", "ants", "ladybugs", "twin.step", "twin.q"], Published("Gabbriellini 2019")),
        (&["aphids.immigration", "aphids.mortality"], Assumed),
    ],
    built_in: &[],
};

pub fn of(patch: &Patch) -> Methods {
    let keys = &patch.keys;
    let model = vec![
        format!("We used an individual-based form of the model of Gabbriellini (2019): one colony, starting with {}.", keys.describe_start()),
        "We took each positive term of its equations as a birth rate, each negative term as a death rate, and its unit of time as a day.".to_owned(),
    ];
    let twin = match keys.twin.scheme {
        Scheme::Ode => Methods::ODE,
        Scheme::Nsfd => {
            "the nonstandard finite-difference map of Gabbriellini (2019), which approximates the differential equations"
        }
    };
    Methods { model, agents: Methods::BY_THINNING, twin }
}

impl Described for Arc<Patch> {
    fn biology(&self, study: &Study) -> Biology {
        let Keys { aphids, ants, ladybugs, .. } = &self.keys;
        let mut said = Biology::default();
        let mut has = |name: &'static str, sources: f64| -> bool {
            said.has(name, sources > 0.0 || study.added.contains(&name))
        };
        let has_aphids = has("aphids", aphids.initial + aphids.immigration);
        let has_ants = has("ants", ants.initial);
        let has_ladybugs = has("ladybugs", ladybugs.initial);
        let ants = ants.workforce;
        if has_aphids {
            said.say_of(
                "Aphids",
                &[
                    (aphids.growth > 0.0, "gave birth"),
                    (
                        aphids.crowding > 0.0,
                        "died at a rate that rose with the colony's cumulative density",
                    ),
                ],
            );
            said.say_if(aphids.immigration > 0.0, "We added a constant immigration of aphids.");
            said.say_if(
                aphids.mortality > 0.0,
                "We added a constant per capita mortality of aphids.",
            );
        }
        if has_ants {
            said.say_of(
                "Ants",
                &[
                    (ants.growth > 0.0, "were born"),
                    (ants.crowding > 0.0, "died of crowding"),
                    (has_aphids && aphids.ant_benefit > 0.0, "raised the aphids' birth rate"),
                    (
                        has_aphids && ants.aphid_benefit > 0.0,
                        "had their own birth rate raised by the aphids",
                    ),
                ],
            );
        }
        if has_ladybugs {
            let eat = ladybugs.voracity > 0.0;
            said.say_of(
                "Ladybugs",
                &[
                    (eat && has_aphids && ladybugs.preference > 0.0, "ate aphids"),
                    (eat, "ate one another"),
                    (has_ants && ladybugs.ant_interference > 0.0, "were killed by ants"),
                ],
            );
        }
        said
    }
}

impl Keys {
    /// Such as "2 aphids, 1 ant and 3 ladybugs".
    pub(super) fn describe_start(&self) -> String {
        let each = self.start().sizes.into_iter().zip(["aphid", "ant", "ladybug"]);
        let each =
            each.map(|(size, noun)| format!("{size} {noun}{}", if size == 1.0 { "" } else { "s" }));
        listed(&each.collect::<Vec<String>>())
    }
}
