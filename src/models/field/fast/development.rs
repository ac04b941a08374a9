//! Eggs and larvae. Each passes through several exponential steps.
//! A larva is eaten by the J others on its plant at rate ν J / (pA + J), and dies of other causes
//! at m0 (1 − τ) + m1 τ. With a gut it also starves, in proportion to 1 − S.

use super::{
    super::{Field, kind::Group, world::Residents},
    Outcome,
    ledger::{Animal, Ledger},
    plan::Here,
    traits::{Guts, Headings},
};
use crate::{
    engine::random::{Draw, Stream, kind_at},
    error::Result,
};

/// No egg or larva develops or dies at a higher rate.
#[inline]
pub fn busiest(field: &Field) -> f64 {
    field.keys.larvae.as_ref().map_or(0.0, |keys| {
        let deaths = keys.cannibalism
            + keys.mortality.tended.max(keys.mortality.untended)
            + keys.most_starvation();
        keys.development(0).max(keys.development(keys.egg_stage.steps) + deaths)
    })
}

pub fn develop_or_die(
    here: &Here<'_>,
    residents: &mut Residents,
    (guts, headings): (&Guts, &Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let (now, field) = (here.now, here.now.field);
    let Some(keys) = &field.keys.larvae else { return Ok(Outcome::Nothing) };
    let (step, index) = residents.nth_young(0, stream.index(here.outlook.young as usize));
    let entity = residents.young[usize::from(step)][index];
    let (young, next) = (Animal { entity, group: Group::Young(step), site: here.site }, step + 1);
    let mark = stream.uniform() * busiest(field) - keys.development(step);
    let death = match mark {
        ..0.0 => None,
        _ if keys.is_egg(step) => return Ok(Outcome::Nothing),
        _ => {
            let plant = here.exactly();
            let others = field.size(here.outlook.larvae - 1);
            let hunger = young.satiety(guts, now).map_or(0.0, |satiety| 1.0 - satiety);
            let causes = [
                ("cannibalism", plant.cannibalism(others)),
                ("death", plant.larval_mortality()),
                ("starvation", keys.most_starvation() * hunger),
            ];
            let Some((cause, _)) = kind_at(&causes, mark) else { return Ok(Outcome::Nothing) };
            Some(cause)
        }
    };
    residents.young[usize::from(step)].swap_remove(index);
    let grown = if next == keys.steps() { Group::Ladybugs } else { Group::Young(next) };
    if let Some(cause) = death {
        ledger.note(now, cause, young, None, || young.traits(guts, headings, now));
        ledger.dismiss(young);
    } else if field.keys.is_one_stage(young.group, grown) {
        residents.young[usize::from(next)].push(entity);
        ledger.journal.events += 1;
    } else {
        // A new stage has other components, so it is a new entity with the old number.
        let (id, name) =
            (ledger.id(entity), if grown == Group::Ladybugs { "eclosion" } else { "hatching" });
        ledger.dismiss(young);
        ledger.admit(here, residents, (grown, Some(id)), name, stream)?;
    }
    Ok(Outcome::YoungChanged)
}
