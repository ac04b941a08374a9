//! What each change in the list of events does to the entities.

use super::{
    super::{
        kind::{Change, Group, Kind},
        world::{Colony, Headcount, LastMeal, Newcomer, Residents, Traits},
    },
    Plain,
};
use crate::{
    biology::components::{Nest, OnPath, Satiety, Site, Workers},
    engine::{
        journal::{Agent, Event, Id, Journal},
        random::{Draw, Stream},
        world::{part, part_mut},
    },
    error::Result,
};
use bevy_ecs::prelude::*;

/// An entity on a plant.
#[derive(Clone, Copy)]
pub struct Member {
    entity: Entity,
    group: Group,
    plant: usize,
    /// Its place in the plant's list of that group.
    index: usize,
}

pub struct Happening<'a> {
    pub kind: &'a Kind,
    pub place: usize,
    /// None if the kind is of a plant, or of a group that has no entities.
    pub actor: Option<Member>,
    /// The satiety of any newcomer with a gut.
    pub settled: Option<f64>,
    /// For a flight under `laws.pull`, that of each plant.
    pub pulls: &'a [f64],
    pub now: f64,
}

impl Plain {
    /// Those of a group that are entities on a plant.
    pub fn all(&self, plant: usize, group: Group) -> impl Iterator<Item = Member> {
        let residents = self.world.get::<Residents>(self.entities[plant]);
        let members = residents.map_or(&[][..], |residents| residents.of(group)).iter();
        members.enumerate().map(move |(index, &entity)| Member { entity, group, plant, index })
    }

    /// A random one of them.
    pub fn any(&self, plant: usize, group: Group, stream: &mut Stream) -> Option<Member> {
        let members = self.world.get::<Residents>(self.entities[plant])?.of(group);
        let index = stream.index(members.len());
        Some(Member { entity: *members.get(index)?, group, plant, index })
    }

    pub fn agent(&self, member: Member, now: f64) -> Agent {
        self.field.agent(&self.world, (member.entity, member.group), self.period.age_at(now))
    }

    pub fn traits(&self, member: Member, now: f64) -> Traits {
        self.field.traits(&self.world, (member.entity, member.group), self.period.age_at(now))
    }

    /// Makes the changes to individuals, and none to a continuous group. Gives the other places
    /// whose hazards that may have changed.
    pub fn make_changes(
        &mut self,
        event: &Happening<'_>,
        stream: &mut Stream,
    ) -> Result<Vec<usize>> {
        let &Happening { kind, place, actor, now, .. } = event;
        let takes_from_none = |change: &Change| -> bool {
            matches!(*change, Change::Remove(group) if self.field.is_whole(group) && self.count(place, group) == 0)
        };
        if kind.changes.iter().any(takes_from_none) {
            return Ok(Vec::new());
        }
        let (before, mut landing) = (self.world.resource::<Journal>().events, None);
        for &change in &kind.changes {
            match (change, actor) {
                (Change::Add(group), _) | (Change::Become(group), None) => {
                    self.add(group, None, event, stream)?
                }
                (Change::Remove(group), _) => self.remove(group, event, stream)?,
                (Change::By(group, by), _) => self.change_by(group, by.into(), event, stream)?,
                (Change::Move(process), _) => {
                    landing = self.go_elsewhere(process, event, stream)?
                }
                (Change::Become(group), Some(actor))
                    if self.field.keys.is_one_stage(actor.group, group) =>
                {
                    let older = self.shift(actor, group, place);
                    self.note(kind.row, older, None, now);
                }
                (Change::Become(group), Some(actor)) => {
                    if !self.field.is_whole(group) {
                        self.note(Some("transfer"), actor, None, now);
                    }
                    let id = self.despawn(actor);
                    self.add(group, Some(id), event, stream)?;
                }
                (Change::Meal, Some(actor)) => self.feed(actor, now),
                (Change::Step, Some(actor)) => landing = self.step(actor, now, stream),
                (Change::Turn, Some(actor)) => {
                    self.head_anywhere(actor, stream);
                    self.note(Some("turn"), actor, None, now);
                }
                (Change::Flight, Some(actor)) => landing = self.fly(actor, event, stream),
                (Change::BlindFlight, _) => landing = self.fly_blind(event, stream)?,
                (Change::Meal | Change::Step | Change::Turn | Change::Flight, None) => {}
            }
        }
        let journal = &mut *self.world.resource_mut::<Journal>();
        let is_a_batch = kind.changes.iter().any(|change| matches!(change, Change::By(..)));
        journal.events = if is_a_batch { before + 1 } else { journal.events.max(before + 1) };
        let readers = [place].into_iter().chain(landing).flat_map(|place| self.readers(place));
        Ok(readers.chain(landing).collect())
    }

    /// An entity gets a new number, unless it comes with an `id`.
    fn add(
        &mut self,
        group: Group,
        id: Option<Id>,
        event: &Happening<'_>,
        stream: &mut Stream,
    ) -> Result<()> {
        match group {
            _ if !self.field.is_whole(group) => {}
            _ if group.is_a_count() => self.recount(event.place, group, 1, event.now)?,
            _ => {
                let id = id.unwrap_or_else(|| self.world.resource_mut::<Journal>().new_id());
                let newcomer = self.spawn(id, group, event, stream)?;
                self.note(event.kind.row, newcomer, None, event.now);
            }
        }
        Ok(())
    }

    fn remove(&mut self, group: Group, event: &Happening<'_>, stream: &mut Stream) -> Result<()> {
        match group {
            _ if !self.field.is_whole(group) => {}
            _ if group.is_a_count() => self.recount(event.place, group, -1, event.now)?,
            _ => {
                let own = event.actor.filter(|actor| actor.group == group);
                if let Some(victim) = own.or_else(|| self.any(event.place, group, stream)) {
                    self.note(event.kind.row, victim, None, event.now);
                    self.despawn(victim);
                }
            }
        }
        Ok(())
    }

    pub(super) fn change_by(
        &mut self,
        group: Group,
        by: i64,
        event: &Happening<'_>,
        stream: &mut Stream,
    ) -> Result<()> {
        if group.is_a_count() && self.field.is_whole(group) {
            return self.recount(event.place, group, by, event.now);
        }
        let event = &Happening { actor: None, ..*event };
        let times = if self.field.is_whole(group) { by } else { 0 };
        (0..times).try_for_each(|_| self.add(group, None, event, stream))?;
        (times..0).try_for_each(|_| self.remove(group, event, stream))
    }

    /// Gives the plant that it reaches.
    fn go_elsewhere(
        &mut self,
        process: usize,
        event: &Happening<'_>,
        stream: &mut Stream,
    ) -> Result<Option<usize>> {
        let &Happening { kind, place: from, actor, now, .. } = event;
        let (Some(group), Some(moves)) = (kind.group(), self.field.moves(process)) else {
            return Ok(None);
        };
        let to = moves.draw(from, stream);
        if let Some(ladybug) = actor {
            let arrived = self.shift(ladybug, group, to);
            self.head_anywhere(arrived, stream);
            self.note(kind.row, arrived, Some(from), now);
        } else {
            self.recount(from, group, -1, now)?;
            self.recount(to, group, 1, now)?;
        }
        Ok(Some(to))
    }

    fn note(&mut self, row: Option<&'static str>, member: Member, from: Option<usize>, time: f64) {
        let (agent, from) = (self.agent(member, time), from.map(|plant| plant as u32));
        if let Some(name) = row {
            self.world.resource_mut::<Journal>().note_with(|| Event { time, name, agent, from });
        }
    }

    fn recount(&mut self, place: usize, group: Group, change: i64, now: f64) -> Result<()> {
        let (entity, count) = (
            self.entities[place],
            u64::from(self.count(place, group)).saturating_add_signed(change),
        );
        let count =
            self.field.limits.check_count(self.field.keys.population_of(group), count, now)?;
        match group {
            Group::Own(index) => {
                part_mut::<Residents>(&mut self.world, entity).own[usize::from(index)] = count
            }
            Group::Workers => part_mut::<Workers>(&mut self.world, entity).0 = count,
            _ => part_mut::<Colony>(&mut self.world, entity).0 = count,
        }
        // A nest dies with its last worker, and an action can found it again.
        if let Some(nest) = self.nest(place).filter(|_| count == 0 || i64::from(count) == change) {
            if count > 0 {
                *part_mut(&mut self.world, entity) = self.world.resource_mut::<Journal>().new_id();
            }
            let (id, site) =
                (*part::<Id>(&self.world, entity), self.field.territories.nests[nest].site);
            let name = if count > 0 { "arrival" } else { "death" };
            self.world
                .resource_mut::<Journal>()
                .note_at(now, name, || Agent::at(id, Nest::KIND, site));
        }
        Ok(())
    }

    fn members(&mut self, plant: usize, group: Group) -> &mut Vec<Entity> {
        let plant = self.entities[plant];
        part_mut::<Residents>(&mut self.world, plant).of_mut(group).expect("a group of entities")
    }

    fn settle(&mut self, entity: Entity, group: Group, plant: usize) -> Member {
        let members = self.members(plant, group);
        members.push(entity);
        Member { entity, group, plant, index: members.len() - 1 }
    }

    /// Moves a member to another plant's list, or another group's.
    fn shift(&mut self, member: Member, group: Group, plant: usize) -> Member {
        self.members(member.plant, member.group).swap_remove(member.index);
        part_mut::<Site>(&mut self.world, member.entity).0 = plant as u32;
        self.settle(member.entity, group, plant)
    }

    fn spawn(
        &mut self,
        id: Id,
        group: Group,
        event: &Happening<'_>,
        stream: &mut Stream,
    ) -> Result<Member> {
        let (field, site, now) = (&self.field, event.place, event.now);
        self.world.resource_mut::<Headcount>().add(group, field, now)?;
        let satiety = field.keys.gut_of(group).and(event.settled);
        let traits = Traits { satiety, path: field.any_path(group, site, stream) };
        let entity = Newcomer { id, group, site, traits }
            .spawn_at_once(&mut self.world, self.period.age_at(now));
        Ok(self.settle(entity, group, site))
    }

    fn despawn(&mut self, member: Member) -> Id {
        let id = *part::<Id>(&self.world, member.entity);
        self.members(member.plant, member.group).swap_remove(member.index);
        self.world.resource_mut::<Headcount>().remove(member.group);
        self.world.despawn(member.entity);
        // Bevy keeps a note of every despawn until told that it has been seen.
        self.world.clear_trackers();
        id
    }

    fn feed(&mut self, eater: Member, now: f64) {
        let gut = self.field.keys.gut_of(eater.group).map(|keys| keys.gut);
        if let Some((gut, satiety)) = gut.zip(self.traits(eater, now).satiety) {
            part_mut::<Satiety>(&mut self.world, eater.entity).0 = gut.after_meal(satiety);
            part_mut::<LastMeal>(&mut self.world, eater.entity).0 = self.period.age_at(now);
        }
        self.note(Some("kill"), eater, None, now);
    }

    fn head_anywhere(&mut self, walker: Member, stream: &mut Stream) {
        if let Some(path) = self.field.any_path(walker.group, walker.plant, stream) {
            *part_mut(&mut self.world, walker.entity) = path;
        }
    }

    fn step(&mut self, walker: Member, now: f64, stream: &mut Stream) -> Option<usize> {
        let heading = part_mut::<OnPath>(&mut self.world, walker.entity);
        let path = &self.field.footpaths(walker.group)?.all[heading.0 as usize];
        heading.0 = path.draw_onward(stream);
        let arrived = self.shift(walker, walker.group, path.to as usize);
        self.note(Some("step"), arrived, Some(walker.plant), now);
        Some(arrived.plant)
    }

    fn fly(
        &mut self,
        ladybug: Member,
        event: &Happening<'_>,
        stream: &mut Stream,
    ) -> Option<usize> {
        let (field, from, now) = (&self.field, ladybug.plant, event.now);
        let count = |plant: usize| -> u32 { self.count(plant, Group::Ladybugs) };
        let all = self.world.resource::<Headcount>().ladybugs() as u32;
        let landing = if !event.pulls.is_empty() {
            field.land_by(from, event.pulls, stream)
        } else if field.is_direct {
            // The plain engine weighs every plant, as it is the check on the quicker way.
            let (home, heaviest) = (field.home_weight(count(from)), field.landing_weight(all));
            field.weigh_and_land(from, home, |to| field.landing_weight(count(to)), heaviest, stream)
        } else {
            let pull_of = |to: usize| -> f64 { field.pull_of(count(to)) };
            field.propose_and_land(
                (from, field.home_weight(count(from))),
                pull_of,
                field.pull_of(all),
                stream,
            )
        };
        match landing {
            Some(to) => {
                let landed = self.shift(ladybug, Group::Ladybugs, to);
                self.head_anywhere(landed, stream);
                self.note(Some("flight"), landed, Some(from), now);
            }
            None => {
                self.note(Some("departure"), ladybug, None, now);
                self.despawn(ladybug);
            }
        }
        landing
    }

    fn fly_blind(&mut self, event: &Happening<'_>, stream: &mut Stream) -> Result<Option<usize>> {
        let &Happening { place: from, actor, now, .. } = event;
        let landing = self.field.weigh_and_land_blind(from, stream);
        if let Some(aphid) = actor {
            match landing {
                Some(to) => {
                    part_mut::<Site>(&mut self.world, aphid.entity).0 = to as u32;
                    self.note(Some("landing"), aphid, Some(from), now);
                }
                None => self.note(Some("departure"), aphid, None, now),
            }
            self.despawn(aphid);
        }
        if let Some(to) = landing {
            self.add(Group::Aphids, None, &Happening { place: to, ..*event }, stream)?;
        }
        Ok(landing)
    }
}
