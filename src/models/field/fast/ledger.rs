//! Animals come into the field and go out of it through here, so that the books balance.

use super::{
    super::{
        kind::Group,
        world::{Headcount, LastMeal, Residents},
    },
    plan::{Here, Now},
};
use crate::{
    biology::components::{Ladybug, Satiety, Site, WingedAphid},
    engine::{
        journal::{Agent, Event, Id, Journal},
        world::SPAWNED_WITH,
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// An animal, as the table `events` shows it after an event.
#[derive(Clone, Copy)]
pub struct Animal {
    pub entity: Entity,
    pub group: Group,
    pub site: usize,
}

#[derive(SystemParam)]
pub struct Ledger<'w, 's> {
    pub journal: ResMut<'w, Journal>,
    pub headcount: ResMut<'w, Headcount>,
    ids: Query<'w, 's, &'static Id>,
    commands: Commands<'w, 's>,
    /// A bit for each plant, shared with every 64th, that has an entity waiting to be spawned.
    waiting: Local<'s, u64>,
}

impl Ledger<'_, '_> {
    /// Whether the system must pause before a plant's event, as no query can see a newcomer until it does.
    #[inline(always)]
    pub fn must_pause_for(&mut self, site: usize) -> bool {
        let must = *self.waiting >> (site % 64) & 1 == 1;
        if must {
            *self.waiting = 0;
        }
        must
    }

    pub fn id(&self, entity: Entity) -> Id {
        *self.ids.get(entity).expect(SPAWNED_WITH)
    }

    /// Counts an event. Its row is worked out only if events are being recorded.
    #[inline(always)]
    pub fn note(
        &mut self,
        now: Now<'_>,
        name: &'static str,
        animal: Animal,
        from: Option<usize>,
        satiety: impl FnOnce() -> Option<f64>,
    ) {
        let ids = &self.ids;
        self.journal.bypass_change_detection().note_with(|| {
            let id = *ids.get(animal.entity).expect(SPAWNED_WITH);
            let agent = Agent {
                satiety: satiety(),
                ..Agent::at(id, now.field.kind_of(animal.group), animal.site as u32)
            };
            Event { time: now.time(), name, agent, from: from.map(|site| site as u32) }
        });
    }

    /// Adds an animal to a plant. It gets a new number unless it has one.
    pub fn admit(
        &mut self,
        here: &Here<'_>,
        residents: &mut Residents,
        group: Group,
        name: &'static str,
        id: Option<Id>,
    ) -> Result<()> {
        let (Now { field, age, .. }, time) = (here.now, here.now.time());
        self.headcount.add(group, field, time)?;
        let (id, site) = (id.unwrap_or_else(|| self.journal.new_id()), Site(here.site as u32));
        let has_gut = group == Group::Ladybugs && field.keys.ladybugs.gut.is_some();
        let satiety = has_gut.then(|| here.exactly().settled_satiety());
        self.journal.note_at(time, name, || Agent {
            satiety,
            ..Agent::at(id, field.kind_of(group), site.0)
        });
        let entity = match (group, satiety) {
            (_, Some(satiety)) => {
                self.commands.spawn((Ladybug, id, site, Satiety(satiety), LastMeal(age)))
            }
            (Group::Ladybugs, _) => self.commands.spawn((Ladybug, id, site)),
            (Group::Winged, _) => self.commands.spawn((WingedAphid, id, site)),
            _ => self.commands.spawn((id, site)),
        };
        residents.of_mut(group).into_iter().for_each(|members| members.push(entity.id()));
        *self.waiting |= 1 << (here.site % 64);
        Ok(())
    }

    /// For an animal that has been taken off its plant's list.
    #[inline]
    pub fn dismiss(&mut self, animal: Animal) {
        self.headcount.remove(animal.group);
        self.commands.entity(animal.entity).despawn();
    }
}
