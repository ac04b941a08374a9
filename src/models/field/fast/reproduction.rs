//! Reproduction. With G = A (v r0 + κ log10(A + 1) + α12 τ), aphids are born at rate Ω max(G, 0), and
//! a share w A / (h_W + A) of them are winged. Adult ladybugs lay an egg for a share of their kills.

use super::{
    super::{
        kind::Group,
        world::{Colony, Residents},
    },
    Outcome,
    ledger::Ledger,
    plan::Here,
};
use crate::{engine::random::Stream, error::Result};

/// The doubtful part of wingless births. Wingless immigrants are counted with them.
pub fn doubtful_birth((here, mark): (&Here<'_>, f64), colony: &mut Colony) -> Outcome {
    let (field, plant) = (here.now.field, here.exactly());
    let births = field.growth(&plant).max(0.0) * (1.0 - plant.winged_share());
    if here.outlook.births.least + mark >= births + field.scale * plant.immigration() {
        return Outcome::Nothing;
    }
    colony.0 += 1;
    Outcome::Counts
}

pub fn winged_birth(
    (here, mark): (&Here<'_>, f64),
    residents: &mut Residents,
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let hazard = || -> f64 {
        let plant = here.exactly();
        here.now.field.growth(&plant) * plant.winged_share()
    };
    if !here.outlook.winged_births.accept(mark, hazard) {
        return Ok(Outcome::Nothing);
    }
    ledger.admit(here, residents, (Group::Winged, None), "birth", stream).map(|()| Outcome::Changed)
}

pub fn lay_an_egg(
    here: &Here<'_>,
    residents: &mut Residents,
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    ledger
        .admit(here, residents, (Group::Young(0), None), "birth", stream)
        .map(|()| Outcome::YoungChanged)
}
