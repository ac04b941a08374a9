//! The field's fast engine. Each plant and nest keeps the time of its next event in the agenda. A
//! colony's sure births and deaths are only counted, and each behaviour plays the rest.

mod development;
mod feeding;
mod flight;
mod formulas;
mod immigration;
mod ledger;
mod nests;
mod outlook;
mod plan;
mod processes;
mod reproduction;
mod run;
#[cfg(test)]
mod tests;
mod traits;
mod turning;
mod walking;

use super::{Field, community::season::Period, kind::Group, world::Places};
use crate::{
    biology::components::{Site, Workers},
    engine::{
        random::{Dice, Draw, Stream, kind_at},
        stop,
        world::{Pause, Shared, column, table},
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use ledger::{Animal, Ledger};
use plan::{Candidate, Doing, Here, Now, PlantQuery, Plants, candidates, doings};
pub use run::Agents;
use traits::{Guts, Headings};

/// The kinds in the list of events that it plays, besides the user's processes. A field with any
/// other is left to the plain engine.
pub const KINDS: [&str; 22] = [
    "aphid birth",
    "aphid death",
    "aphid arrival",
    "aphid kill",
    "aphid kill with an egg",
    "ladybug arrival",
    "ladybug flight",
    "ladybug step",
    "ladybug turn",
    "winged birth",
    "winged flight",
    "development",
    "hatching",
    "eclosion",
    "larval kill",
    "cannibalism",
    "larval death",
    "starvation",
    "larval step",
    "larval turn",
    "ant birth",
    "ant death",
];

/// What came of a candidate.
#[derive(Clone, Copy)]
enum Outcome {
    /// Nothing that changes a hazard.
    Nothing,
    /// A birth or death that has no row in the table `events`.
    Counts,
    /// The plant's colony or residents have changed.
    Changed,
    YoungChanged,
    /// So have another plant's.
    Moves(Animal),
    AphidLands(usize),
    /// One that is only counted has been added to another plant.
    Reaches(usize),
}

/// The weather and the plants' vigour, as they are now.
#[derive(Resource)]
struct Season(Period);

/// Plays events until the field reaches an age.
fn live(
    In(until): In<f64>,
    (field, season, places): (Res<Shared<Field>>, Res<Season>, Res<Places>),
    (mut plants, nests): (PlantQuery, Query<&mut Workers>),
    (mut sites, mut guts, mut headings): (Query<&mut Site>, Guts, Headings),
    (mut ledger, mut dice): (Ledger, ResMut<Dice>),
) -> Result<Pause> {
    let (plants, nests) = (&mut plants.open(), table(nests).map(column).unwrap_or_default());
    let (field, period, stream) = (&**field, &season.0, &mut dice.0);
    loop {
        stop::if_asked();
        let (site, age) = plants.agenda.first();
        let now = Now { field, period, age };
        if age > until {
            return Ok(Pause::Reached);
        } else if let Some(nest) = site.checked_sub(plants.colonies.len()) {
            play_a_nest((now, nest), nests, (&places, plants), &mut ledger, stream)?;
            continue;
        } else if ledger.must_pause_for(site) {
            return Ok(Pause::Turnover);
        }
        let outcome = if age >= plants.outlooks[site].due {
            plants.renew(site, now, &mut ledger.journal, stream).map(|()| Outcome::Changed)?
        } else {
            play((now, site), plants, (&mut sites, &mut guts, &mut headings), &mut ledger, stream)?
        };
        let journal = ledger.journal.bypass_change_detection();
        match outcome {
            Outcome::Nothing => {
                plants.wait(site, now, stream);
                continue;
            }
            Outcome::Changed => {}
            Outcome::Counts => journal.events += 1,
            Outcome::YoungChanged => {
                plants.outlooks[site].count_young(field, &plants.residents[site])
            }
            Outcome::Moves(Animal { entity, group, site: to }) => {
                plants.residents[to].of_mut(group).into_iter().for_each(|all| all.push(entity));
                if group != Group::Ladybugs {
                    for site in [site, to] {
                        plants.outlooks[site].count_young(field, &plants.residents[site]);
                    }
                }
                plants.replan(to, now, journal, stream)?;
            }
            Outcome::Reaches(to) => plants.replan(to, now, journal, stream)?,
            Outcome::AphidLands(to) => {
                plants.colonies[to].0 += 1;
                plants.replan(to, now, journal, stream)?;
            }
        }
        plants.replan(site, now, journal, stream)?;
    }
}

/// Picks what a plant's candidate is for, and hands it to its behaviour.
#[inline(always)]
fn play(
    (now, site): (Now<'_>, usize),
    plants: &mut Plants<'_>,
    (sites, guts, headings): (&mut Query<&mut Site>, &mut Guts, &mut Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let (colonies, residents, pulls) =
        (&mut *plants.colonies, &mut plants.residents[site], &*plants.pulls);
    let here = &Here { now, site, colony: colonies[site], outlook: &plants.outlooks[site] };
    let mark = stream.uniform() * here.outlook.candidate_rate;
    let Some((candidate, mark)) =
        kind_at(&candidates(now.field, here.outlook, residents, pulls.by_plant[site]), mark)
    else {
        return Ok(Outcome::Nothing);
    };
    match candidate {
        Candidate::Flight => Ok(flight::take_off(
            (here, mark),
            residents,
            (pulls, colonies, plants.outlooks),
            (sites, guts, headings),
            ledger,
            stream,
        )),
        Candidate::WingedFlight => Ok(flight::take_off_blind(here, residents, ledger, stream)),
        Candidate::Arrival if !immigration::is_accepted(here, mark) => Ok(Outcome::Nothing),
        Candidate::Arrival => immigration::arrive(here, Group::Ladybugs, residents, ledger, stream),
        Candidate::WingedArrival => {
            immigration::arrive(here, Group::Winged, residents, ledger, stream)
        }
        Candidate::Kill => feeding::kill(
            (here, mark),
            (&mut colonies[site], residents),
            (guts, headings),
            ledger,
            stream,
        ),
        Candidate::Death => {
            Ok(feeding::doubtful_death((here, mark), &mut colonies[site], residents))
        }
        Candidate::Birth => Ok(reproduction::doubtful_birth((here, mark), &mut colonies[site])),
        Candidate::WingedBirth => {
            reproduction::winged_birth((here, mark), residents, ledger, stream)
        }
        Candidate::Doing => {
            play_a_doing((now, site, mark), plants, (sites, guts, headings), ledger, stream)
        }
    }
}

#[inline(never)]
fn play_a_doing(
    (now, site, mark): (Now<'_>, usize, f64),
    plants: &mut Plants<'_>,
    (sites, guts, headings): (&mut Query<&mut Site>, &mut Guts, &mut Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let (colony, residents) = (&mut plants.colonies[site], &mut plants.residents[site]);
    let here = &Here { now, site, colony: *colony, outlook: &plants.outlooks[site] };
    let (field, adults, larvae) =
        (here.now.field, residents.ladybugs.len(), here.outlook.larvae as usize);
    let Some((doing, mark)) = kind_at(&doings(field, here.outlook, adults as f64), mark) else {
        return Ok(Outcome::Nothing);
    };
    // Each has the same highest rate, so any one is the actor, and the mark is cut down to its own.
    let (group, index, mark) = match doing {
        Doing::Development => {
            return development::develop_or_die(here, residents, (guts, headings), ledger, stream);
        }
        Doing::Process => {
            let Some(process) = processes::accepted(now.field, here, mark) else {
                return Ok(Outcome::Nothing);
            };
            return processes::happen(
                process,
                (now, site),
                plants,
                (sites, guts, headings),
                ledger,
                stream,
            );
        }
        Doing::Walk => (Group::Ladybugs, stream.index(adults), mark / adults as f64),
        Doing::LarvalKill | Doing::LarvalWalk => {
            let (step, index) = residents.nth_young(field.egg_steps() as u8, stream.index(larvae));
            (Group::Young(step), index, mark / larvae as f64)
        }
    };
    let actor = Animal { entity: residents.of(group)[index], group, site: here.site };
    Ok(match doing {
        Doing::LarvalKill => {
            feeding::larval_kill((here, mark), (colony, actor), (guts, headings), ledger, stream)
        }
        _ => walking::step_or_turn(
            (here, mark),
            (residents, group, index),
            (sites, guts, headings),
            ledger,
            stream,
        ),
    })
}

#[inline(never)]
fn play_a_nest(
    (now, nest): (Now<'_>, usize),
    nests: &mut [Workers],
    (places, plants): (&Places, &mut Plants<'_>),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<()> {
    if nests::recruit_or_die((now, nest), &mut nests[nest], (places, plants), ledger, stream)? {
        for site in now.field.territories.nests[nest].plants.iter().map(|&site| site as usize) {
            if !nests::tend(now, site, &mut plants.outlooks[site], nests) {
                plants.renew(site, now, &mut ledger.journal, stream)?;
                plants.replan(site, now, &mut ledger.journal, stream)?;
            }
        }
    }
    nests::wait(now, nest, nests[nest].0, plants.agenda, stream)
}
