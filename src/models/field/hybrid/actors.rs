//! The actors of the kinds of event whose hazard depends on each one's satiety or heading.

use super::{
    super::{
        kind::{Group, Kind},
        plain::changes::Member,
        world::Traits,
    },
    Mixed,
};
use crate::{
    biology::components::OnPath,
    engine::{
        hybrid::Jump,
        random::{Draw, Stream, pick},
    },
};

/// The members of one whole group on one plant, as they were when the field had an `age`.
#[derive(Clone, Default)]
pub struct Occupants {
    age: f64,
    members: Vec<Traits>,
}

impl Mixed {
    /// A group's members on a plant, in the twin's units, each counted by what its traits multiply a
    /// kind's hazard by. Continuous ones have the mean satiety of their place.
    pub(super) fn effort(
        &self,
        kind: &Kind,
        group: Group,
        (plant, time): (usize, f64),
        amount: &impl Fn(usize) -> f64,
    ) -> f64 {
        let (field, blocks) = (&*self.field, &self.twin.blocks);
        let Some((_, occupants)) = self.occupants.iter().find(|(whole, _)| *whole == group) else {
            let (numbers, sums) = (blocks.of(group).start, blocks.satiety_of(group).start);
            let effort = |index: usize| -> f64 {
                let (heads, place) = (amount(index), index - numbers);
                let satiety =
                    Some(if heads > 0.0 { (amount(sums + place) / heads).min(1.0) } else { 0.0 });
                heads * field.factor(kind, Traits { satiety, path: Some(OnPath(place as u32)) })
            };
            return self.twin.variables(group, plant).map(effort).sum();
        };
        let Occupants { age, members } = &occupants[plant];
        let gut = field.keys.gut_of(group).filter(|_| !members.is_empty());
        let left =
            gut.map_or(1.0, |keys| keys.gut.digested(1.0, self.twin.period.age_at(time) - age));
        let digested = |traits: &Traits| -> Traits {
            Traits { satiety: traits.satiety.map(|satiety| satiety * left), ..*traits }
        };
        members.iter().map(|traits| field.factor(kind, digested(traits))).sum::<f64>() / field.scale
    }

    /// One of a kind's group, each by its share of the hazard, unless the group has no entities.
    pub(super) fn actor(&self, kind: &Kind, jump: Jump, stream: &mut Stream) -> Option<Member> {
        let group = kind.group().filter(|&group| self.field.is_whole(group))?;
        if !kind.depends_on_traits() {
            return self.individuals.any(jump.place, group, stream);
        }
        let weighed = |member: Member| -> (Member, f64) {
            (member, self.field.factor(kind, self.individuals.traits(member, jump.now)))
        };
        let members: Vec<(Member, f64)> =
            self.individuals.all(jump.place, group).map(weighed).collect();
        let total: f64 = members.iter().map(|(_, weight)| weight).sum();
        pick(members.into_iter(), stream.uniform() * total)
    }

    /// Brings up to date those of a plant's occupants that the latest event may have changed.
    pub(super) fn review_occupants(&mut self, plant: usize, now: f64) {
        let latest = self.latest.map(|kind| &self.field.kinds[kind]);
        for (group, occupants) in &mut self.occupants {
            if latest.is_none_or(|kind| kind.changed().any(|changed| changed == *group)) {
                let (present, members) =
                    (&mut occupants[plant], self.individuals.all(plant, *group));
                present.age = self.twin.period.age_at(now);
                present.members.clear();
                present.members.extend(members.map(|member| self.individuals.traits(member, now)));
            }
        }
    }
}
