//! Walking. A walker steps to the neighbour that it is making for at rate u / distance, and then
//! makes for the neighbour nearest its old bearing.

use super::{
    super::{Field, community::keys::Walking, kind::Group, world::Residents},
    Outcome,
    ledger::{Animal, Ledger},
    plan::Here,
    traits::{Guts, Headings},
    turning,
};
use crate::{
    biology::components::Site,
    engine::{random::Stream, world::SPAWNED_WITH},
    habitat::footpaths::Footpaths,
};
use bevy_ecs::prelude::*;

/// No walker of a group has more steps and turns a day on a plant.
pub fn busiest(field: &Field, group: Group, site: usize) -> f64 {
    let walking = field.keys.walking_of(group).zip(field.footpaths(group));
    let quickest = |(keys, paths): (&Walking, &Footpaths)| -> f64 {
        let per_metre = paths.most(site, |path| path.per_metre);
        if per_metre > 0.0 { keys.speed * per_metre + keys.most_turns() } else { 0.0 }
    };
    walking.map_or(0.0, quickest)
}

/// Plays a candidate for the member of a group at an index. Its `mark` is below [`busiest`].
pub fn step_or_turn(
    (here, mark): (&Here<'_>, f64),
    (residents, group, index): (&mut Residents, Group, usize),
    (sites, guts, headings): (&mut Query<&mut Site>, &Guts, &mut Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Outcome {
    let (now, field, entity) = (here.now, here.now.field, residents.of(group)[index]);
    let (Some(keys), Some(paths)) = (field.keys.walking_of(group), field.footpaths(group)) else {
        return Outcome::Nothing;
    };
    let mut heading = headings.get_mut(entity).expect(SPAWNED_WITH);
    let path = &paths.all[heading.0 as usize];
    let steps = keys.speed * path.per_metre;
    if mark >= steps {
        let walker = Animal { entity, group, site: here.site };
        turning::turn((now, mark - steps), walker, (guts, headings), ledger, stream);
        return Outcome::Nothing;
    }
    heading.0 = path.draw_onward(stream);
    sites.get_mut(entity).expect(SPAWNED_WITH).0 = path.to;
    residents.of_mut(group).map(|members| members.swap_remove(index));
    let walker = Animal { entity, group, site: path.to as usize };
    ledger.note(now, "step", walker, Some(here.site), || walker.traits(guts, headings, now));
    Outcome::Moves(walker)
}
