//! Eggs and larvae, which are bound to their plant. Each passes through several exponential steps.
//! A larva is eaten by the J others on its plant at rate ν J / (pA + J), and dies of other causes
//! at m0 (1 − τ) + m1 τ.

use super::{
    super::{Field, kind::Group, world::Residents},
    Outcome,
    ledger::{Animal, Ledger},
    plan::Here,
};
use crate::{
    engine::random::{Draw, Stream, kind_at},
    error::Result,
};

/// No egg or larva has more events a day.
#[inline]
pub fn busiest(field: &Field) -> f64 {
    field.keys.larvae.as_ref().map_or(0.0, |keys| {
        let deaths = keys.cannibalism + keys.mortality.tended.max(keys.mortality.untended);
        keys.development(0).max(keys.development(keys.egg_stage.steps) + deaths)
    })
}

pub fn develop_or_die(
    here: &Here<'_>,
    residents: &mut Residents,
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let (now, field) = (here.now, here.now.field);
    let Some(keys) = &field.keys.larvae else { return Ok(Outcome::Nothing) };
    let (mut step, mut index) = (0, stream.index(here.outlook.young as usize));
    while index >= residents.young[usize::from(step)].len() {
        (index, step) = (index - residents.young[usize::from(step)].len(), step + 1);
    }
    let mark = stream.uniform() * busiest(field) - keys.development(step);
    let death = match mark {
        ..0.0 => None,
        _ if keys.is_egg(step) => return Ok(Outcome::Nothing),
        _ => {
            let (plant, others) = (here.exactly(), f64::from(here.outlook.larvae - 1) * field.unit);
            let causes =
                [("cannibalism", plant.cannibalism(others)), ("death", plant.larval_mortality())];
            let Some((cause, _)) = kind_at(&causes, mark) else { return Ok(Outcome::Nothing) };
            Some(cause)
        }
    };
    let entity = residents.young[usize::from(step)].swap_remove(index);
    let (young, next) = (Animal { entity, group: Group::Young(step), site: here.site }, step + 1);
    if let Some(cause) = death {
        ledger.note(now, cause, young, None, || None);
        ledger.dismiss(young);
    } else if next == keys.steps() {
        ledger.admit(here, residents, Group::Ladybugs, "eclosion", Some(ledger.id(entity)))?;
        ledger.dismiss(young);
    } else {
        residents.young[usize::from(next)].push(entity);
        if next == keys.egg_stage.steps {
            ledger.note(
                now,
                "hatching",
                Animal { group: Group::Young(next), ..young },
                None,
                || None,
            );
        }
    }
    Ok(Outcome::YoungChanged)
}
