//! The row in a paper's Methods, and the sources of its values.

use super::{Keys, Row, keys::Mode};
use crate::{
    engine::model::{Methods, Model},
    scenario::described::{Biology, Described, Study},
    scenario::sources::{
        Origin::{self, Assumed, Published},
        Sources,
    },
};
use std::sync::Arc;

const PAPER: Origin = Published("Kareiva & Odell 1987");

pub const SOURCES: Sources = Sources {
    defaults: &[
        (&["row.length", "aphids", "ladybugs"], PAPER),
        (&["aphids.background", "aphids.peaks", "aphids.frozen", "ladybugs.gut.mode"], Assumed),
    ],
    built_in: &[(
        "goldenrod-july",
        &[(&["ladybugs", "aphids.peaks.0.height", "aphids.peaks.1.height"], PAPER)],
    )],
};

pub fn of(row: &Arc<Row>) -> Methods {
    let model = vec![format!(
        "We used an individual-based form of the model of area-restricted search of Kareiva & Odell (1987), on {}.",
        row.describe().concat()
    )];
    let twin = "the preytaxis equation of Kareiva & Odell (1987), which approximates the walks by diffusion and drift; it was solved on the same cells, \
        with exponentially fitted fluxes (Scharfetter & Gummel 1969) and modified Patankar steps (Burchard et al. 2003)";
    Methods { model, agents: Methods::BY_THINNING, twin }
}

impl Described for Arc<Row> {
    fn biology(&self, study: &Study) -> Biology {
        let Keys { aphids, ladybugs, .. } = &self.keys;
        let mut said = Biology::default();
        let mut has = |name: &'static str, sources: f64| -> bool {
            said.has(name, sources > 0.0 || study.added.contains(&name))
        };
        let has_aphids = has("aphids", self.aphids.iter().sum());
        let has_ladybugs =
            has("ladybugs", self.ladybugs.iter().sum::<f64>() + ladybugs.immigration);
        if has_ladybugs {
            let kills = has_aphids && self.gut.kills(self.gut.intake(1.0), 0.0) > 0.0;
            let searches = ladybugs.turning[1..].iter().any(|&term| term != 0.0);
            said.say_of(
                "Each ladybug",
                &[
                    (true, "walked at a constant speed"),
                    (searches, "reversed at a rate set by its satiety"),
                    (!searches, "reversed at a constant rate"),
                    (kills, "killed aphids at a rate set by their density and its satiety"),
                ],
            );
            said.say_if(
                kills,
                match ladybugs.gut.mode {
                    Mode::Meals => "Satiety rose with each kill and fell by digestion.",
                    Mode::Smooth => "Satiety followed the local density of prey smoothly.",
                },
            );
            said.say_if(
                ladybugs.immigration > 0.0,
                "Ladybugs arrived at a constant rate along the row.",
            );
            let leave = ladybugs.emigration_slope > 0.0 && ladybugs.emigration_threshold > 0.0;
            said.say_if(leave, "Ladybugs left where prey was below a threshold.");
        }
        if has_aphids {
            said.say_of(
                "Aphids",
                &[
                    (aphids.frozen, "were held at their starting densities"),
                    (!aphids.frozen && aphids.growth > 0.0, "grew logistically"),
                    (!aphids.frozen && aphids.diffusion > 0.0, "hopped between neighbouring cells"),
                ],
            );
        }
        said
    }
}
