//! Immigration. Ladybugs reach a plant from outside the field at rate Ω (ψ + ω s(L)), and winged
//! aphids, where there are such, at Ω α.

use super::{
    super::{Field, kind::Group, world::Residents},
    Outcome,
    ledger::Ledger,
    plan::Here,
};
use crate::{engine::random::Stream, error::Result};

/// Of ladybugs, given the plant's pull.
#[inline(always)]
pub fn rate(field: &Field, pull: f64) -> f64 {
    field.scale
        * (field.keys.ladybugs.immigration + field.keys.ladybugs.attracted_immigration * pull)
}

/// Whether a candidate for a ladybug's arrival is one. Only a formula leaves that in doubt.
#[inline(always)]
pub fn is_accepted(here: &Here<'_>, mark: f64) -> bool {
    let (field, pull) = (here.now.field, here.outlook.own.as_ref().map(|own| own.pull));
    pull.is_none_or(|pull| {
        pull.doubt() == 0.0
            || mark < rate(field, pull.least)
            || mark < rate(field, here.exactly().own_pull().unwrap_or(0.0))
    })
}

pub fn arrive(
    here: &Here<'_>,
    group: Group,
    residents: &mut Residents,
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    ledger.admit(here, residents, (group, None), "arrival", stream).map(|()| Outcome::Changed)
}
