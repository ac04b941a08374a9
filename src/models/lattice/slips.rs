//! Values that are allowed, but are seldom what the user meant.

use super::{Keys, keys::Rule};
use crate::scenario::family::Context;

impl Keys {
    pub(super) fn point_out_slips(&self, context: &mut Context<'_>) {
        match self.nests.rule {
            Rule::Starvation => {
                context.leave_unused(&["nests.phorid"], "unless `nests.rule` is \"phorid\"");
                if self.scale_insects.initial >= 1.0 {
                    context.notices.push(format!(
                        "`scale_insects.initial` is {}, a share of a site's capacity; at 1 or more they leave no young",
                        self.scale_insects.initial
                    ));
                }
            }
            Rule::Phorid => context.leave_unused(
                &["nests.mortality", "nests.food_relief", "nests.founding", "nests.budding", "scale_insects", "ladybugs", "larvae"],
                "under rule \"phorid\", which has nests alone and reads its chances from `nests.phorid`",
            ),
        }
        let run = &context.settings.run;
        for (key, steps) in [("duration", run.duration), ("sample_every", run.sample_every)] {
            if steps.fract() != 0.0 {
                context.notices.push(format!(
                    "`run.{key}` is {steps}, but the lattice moves in whole steps; a sample between two repeats the earlier"
                ));
            }
        }
    }
}
