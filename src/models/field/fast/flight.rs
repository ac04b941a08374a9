//! Flight. A ladybug takes off at rate a μ (1 + ζτ) / (1 + σA), and lands as `landing` says. A winged
//! aphid takes off at rate μ_W, and lands as `blind_landing` says.

use super::{
    super::{
        Field,
        kind::Group,
        world::{Colony, Residents, Traits},
    },
    Outcome, formulas,
    ledger::{Animal, Ledger},
    outlook::Outlook,
    plan::{Here, Pulls},
    traits::{Guts, Headings},
    turning::head_anywhere,
};
use crate::{
    biology::components::Site,
    engine::{
        random::{Draw, Stream},
        world::SPAWNED_WITH,
    },
};
use bevy_ecs::prelude::*;

#[inline(always)]
pub fn take_off(
    (here, mark): (&Here<'_>, f64),
    residents: &mut Residents,
    (pulls, colonies, outlooks): (&Pulls, &[Colony], &[Outlook]),
    (sites, guts, headings): (&mut Query<&mut Site>, &Guts, &mut Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Outcome {
    let (now, from, ladybugs) = (here.now, here.site, residents.ladybugs.len() as u32);
    let hazard = || -> f64 { f64::from(ladybugs) * here.exactly().take_offs() };
    if !here.outlook.take_offs.times(ladybugs.into()).accept(mark, hazard) {
        return Outcome::Nothing;
    }
    let index = stream.index(ladybugs as usize);
    let landing = match now.field.own_pull() {
        None => choose_landing(now.field, pulls, from, ladybugs, stream),
        Some(_) => formulas::choose_landing(here, pulls, (colonies, outlooks), stream),
    };
    // Half of all flights end where they began.
    if landing == Some(from) {
        let ladybug =
            Animal { entity: residents.ladybugs[index], group: Group::Ladybugs, site: from };
        head_anywhere(now, ladybug, headings, stream);
        ledger.note(now, "flight", ladybug, Some(from), || ladybug.traits(guts, headings, now));
        return Outcome::Nothing;
    }
    let entity = residents.ladybugs.swap_remove(index);
    let ladybug = Animal { entity, group: Group::Ladybugs, site: landing.unwrap_or(from) };
    let Some(to) = landing else {
        ledger.note(now, "departure", ladybug, None, || ladybug.traits(guts, headings, now));
        ledger.dismiss(ladybug);
        return Outcome::Changed;
    };
    sites.get_mut(entity).expect(SPAWNED_WITH).bypass_change_detection().0 = to as u32;
    head_anywhere(now, ladybug, headings, stream);
    ledger.note(now, "flight", ladybug, Some(from), || ladybug.traits(guts, headings, now));
    Outcome::Moves(ladybug)
}

/// The plant to land on, or `None` to leave the field, for one of the `ladybugs` on a plant.
#[inline(always)]
pub fn choose_landing(
    field: &Field,
    pulls: &Pulls,
    from: usize,
    ladybugs: u32,
    stream: &mut Stream,
) -> Option<usize> {
    field.propose_and_land(
        (from, field.home_weight(ladybugs)),
        |to| pulls.by_plant[to],
        pulls.strongest,
        stream,
    )
}

pub fn take_off_blind(
    here: &Here<'_>,
    residents: &mut Residents,
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Outcome {
    let (field, from) = (here.now.field, here.site);
    let (Some(keys), Some(paths)) = (&field.keys.winged_aphids, &field.wing_paths) else {
        return Outcome::Nothing;
    };
    let entity = residents.winged.swap_remove(stream.index(residents.winged.len()));
    let around = paths.around(from);
    let landing =
        match stream.uniform() * (keys.loss_weight + 1.0 + around.total) - keys.loss_weight {
            ..0.0 => None,
            ..1.0 => Some(from),
            _ => Some(paths.draw_other(from, around, stream)),
        };
    let aphid = Animal { entity, group: Group::Winged, site: landing.unwrap_or(from) };
    let name = if landing.is_some() { "landing" } else { "departure" };
    ledger.note(here.now, name, aphid, landing.map(|_| from), Traits::default);
    ledger.dismiss(aphid);
    landing.map_or(Outcome::Changed, Outcome::AphidLands)
}
