//! The user's processes. Each is offered at its highest rate, and accepted by its true one.

use super::{
    super::{Field, kind::Group, own::process::Process},
    Outcome,
    ledger::{Animal, Ledger},
    plan::{Here, Now, Plants},
    traits::{Guts, Headings},
    turning::head_anywhere,
};
use crate::{
    biology::components::Site,
    engine::{
        model::Side,
        random::{Draw, Stream},
        world::SPAWNED_WITH,
    },
    error::Result,
};
use bevy_ecs::prelude::*;

/// The process that a `mark` falls on, if it happens.
pub fn accepted<'a>(field: &'a Field, here: &Here<'_>, mut mark: f64) -> Option<&'a Process> {
    for (process, bounds) in
        field.own.as_ref()?.processes.iter().zip(&here.outlook.own.as_ref()?.processes)
    {
        if mark < bounds.most {
            let hazard = || -> f64 {
                let plant = here.exactly();
                if field.has(&process.needs, &plant, Side::Agents) {
                    field.scale * process.rate.at(&plant)
                } else {
                    0.0
                }
            };
            return bounds.accept(mark, hazard).then_some(process);
        }
        mark -= bounds.most;
    }
    None
}

pub fn happen(
    process: &Process,
    (now, site): (Now<'_>, usize),
    plants: &mut Plants<'_>,
    (sites, guts, headings): (&mut Query<&mut Site>, &Guts, &mut Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let (events, to) =
        (ledger.journal.events, process.moves.as_ref().map(|moves| moves.draw(site, stream)));
    let mut outcome = to.map_or(Outcome::Changed, Outcome::Reaches);
    // Newcomers come first, as their satiety suits the plant as it was.
    for &(_, by) in process.steps.iter().filter(|step| step.0 == Group::Ladybugs) {
        let here =
            Here { now, site, colony: plants.colonies[site], outlook: &plants.outlooks[site] };
        let residents = &mut plants.residents[site];
        for _ in 0..by {
            ledger.admit(&here, residents, (Group::Ladybugs, None), process.name, stream)?;
        }
        for _ in by..0 {
            let entity = residents.ladybugs.swap_remove(stream.index(residents.ladybugs.len()));
            let ladybug = Animal { entity, group: Group::Ladybugs, site: to.unwrap_or(site) };
            if let Some(to) = to {
                sites.get_mut(entity).expect(SPAWNED_WITH).0 = to as u32;
                head_anywhere(now, ladybug, headings, stream);
                outcome = Outcome::Moves(ladybug);
            }
            ledger.note(now, process.name, ladybug, to.map(|_| site), || {
                ladybug.traits(guts, headings, now)
            });
            if to.is_none() {
                ledger.dismiss(ladybug);
            }
        }
    }
    // It is one event, however many ladybugs it has rows for.
    ledger.journal.events = events + 1;
    for &(group, by) in process.steps.iter().filter(|step| step.0 != Group::Ladybugs) {
        plants.add((now, site), group, by, &mut ledger.journal)?;
        if let Some(to) = to {
            plants.add((now, to), group, 1, &mut ledger.journal)?;
        }
    }
    Ok(outcome)
}
