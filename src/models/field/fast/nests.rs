//! Ant nests. Among x aphids on the plants that it tends, each of a nest's y workers breeds at
//! r2 + α21 x / (ε2 + x), and dies at d2 y. Every one of those events is played.

use super::{
    super::world::Places,
    ledger::Ledger,
    outlook::Outlook,
    plan::{Now, Plants},
};
use crate::{
    biology::components::{Nest, Workers},
    engine::{
        agenda::Agenda,
        journal::Agent,
        random::{Draw, Stream},
    },
    error::Result,
};

/// Per worker: its deaths, and the most that its births can be.
fn bounds(now: Now<'_>, workers: u32) -> [f64; 2] {
    now.field.keys.ants.as_ref().map_or([0.0; 2], |keys| {
        let ants = &keys.workforce;
        [ants.deaths(now.field.size(workers)), ants.growth + ants.aphid_benefit]
    })
}

/// Enters a nest's next candidate in the agenda.
pub fn wait(
    now: Now<'_>,
    nest: usize,
    workers: u32,
    agenda: &mut Agenda,
    stream: &mut Stream,
) -> Result<()> {
    let rate = f64::from(workers) * bounds(now, workers).iter().sum::<f64>();
    now.field.limits.check_rate(rate * now.period.pace, now.time())?;
    agenda.set(now.field.shape.sites + nest, now.age + stream.exponential() / rate.abs());
    Ok(())
}

/// Plays a nest's candidate, and says whether its workers changed.
pub fn recruit_or_die(
    (now, nest): (Now<'_>, usize),
    workers: &mut Workers,
    (places, plants): (&Places, &Plants<'_>),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<bool> {
    let (field, [deaths, most_births]) = (now.field, bounds(now, workers.0));
    let (Some(keys), territory) = (&field.keys.ants, &field.territories.nests[nest]) else {
        return Ok(false);
    };
    let births = |is_exact: bool| -> f64 {
        let aphids = territory.plants.iter().map(|&site| {
            let (colony, outlook) =
                (plants.colonies[site as usize], &plants.outlooks[site as usize]);
            f64::from(if is_exact {
                outlook.stretch.counted(now.age).added_to(colony.0)
            } else {
                outlook.fewest
            })
        });
        keys.workforce.births(aphids.sum::<f64>() / field.scale)
    };
    let mark = stream.uniform() * (deaths + most_births) - deaths;
    if mark < 0.0 {
        workers.0 -= 1;
    } else if mark < keys.workforce.growth || mark < births(false) || mark < births(true) {
        workers.0 = field.limits.check_count("ants", u64::from(workers.0) + 1, now.time())?;
    } else {
        return Ok(false);
    }
    if workers.0 == 0 {
        let id = ledger.id(places.nests[nest]);
        ledger.journal.note_at(now.time(), "death", || Agent::at(id, Nest::KIND, territory.site));
    } else {
        ledger.journal.events += 1;
    }
    Ok(true)
}

/// Works out a plant's τ, and says whether its bounds allow for that.
#[inline]
pub fn tend(now: Now<'_>, site: usize, outlook: &mut Outlook, nests: &[Workers]) -> bool {
    outlook.tending = now.field.tending(site, |nest| now.field.size(nests[nest].0));
    (outlook.tending_band.least..=outlook.tending_band.most).contains(&outlook.tending)
}
