//! Animals come into the field and go out of it through here, so that the books balance.

use super::{
    super::{
        kind::Group,
        world::{Headcount, Newcomer, Residents, Traits},
    },
    plan::{Here, Now},
};
use crate::{
    engine::{
        journal::{Event, Id, Journal},
        random::Stream,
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
        traits: impl FnOnce() -> Traits,
    ) {
        let ids = &self.ids;
        self.journal.bypass_change_detection().note_with(|| {
            let id = *ids.get(animal.entity).expect(SPAWNED_WITH);
            let agent = now.field.row(id, (animal.group, animal.site), traits());
            Event { time: now.time(), name, agent, from: from.map(|site| site as u32) }
        });
    }

    /// Adds an animal to a plant. It gets a new number unless it has one.
    pub fn admit(
        &mut self,
        here: &Here<'_>,
        residents: &mut Residents,
        (group, id): (Group, Option<Id>),
        name: &'static str,
        stream: &mut Stream,
    ) -> Result<()> {
        let (Now { field, age, .. }, time, site) = (here.now, here.now.time(), here.site);
        self.headcount.add(group, field, time)?;
        let id = id.unwrap_or_else(|| self.journal.new_id());
        let satiety = field.keys.gut_of(group).and_then(|_| here.exactly().settled_satiety(group));
        let traits = Traits { satiety, path: field.any_path(group, site, stream) };
        self.journal.note_at(time, name, || field.row(id, (group, site), traits));
        let entity = Newcomer { id, group, site, traits }.spawn(&mut self.commands, age);
        residents.of_mut(group).into_iter().for_each(|members| members.push(entity));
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
