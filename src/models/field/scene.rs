//! The plants and animals as the behaviours see them.

use super::{
    Field,
    colony::{Colony, Rates},
    community::{
        colony::Company,
        gut::LastMeal,
        larvae::Development,
        season::{Period, period_at},
    },
    herd::Herd,
};
use crate::{
    biology::components::{Ladybug, Satiety, Site, WingedAphid, Workers},
    engine::{
        calendar::Calendar,
        journal::{Agent, Event, Id, Journal},
        lottery::Lottery,
        vacancies::Vacancies,
        world::{Pause, Shared, column, table},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// How many adults a plant holds: an index over their [`Site`]s, kept by [`Scene`].
#[derive(Component, Clone, Copy)]
pub struct Visitors(pub u32);

/// What the calendar's bounds rest on.
#[derive(Resource, Default)]
pub struct Bounds {
    /// Over the colonies, and then the nests.
    lottery: Lottery,
    /// Of adults, winged aphids and juveniles.
    vacancies: [Vacancies; 3],
    /// The most ladybugs that any plant has yet held, which bounds every plant's pull.
    busiest: u32,
    /// The period that the hazards are for; none before the first page.
    period: Option<usize>,
}

type Resident = (Entity, &'static mut Id, &'static mut Site);
type Gut = (Option<&'static mut Satiety>, Option<&'static mut LastMeal>);
type Only<A, B> = (With<A>, Without<B>, Without<Development>);

#[derive(SystemParam)]
pub struct SceneParam<'w, 's> {
    field: Res<'w, Shared<Field>>,
    calendar: ResMut<'w, Calendar>,
    journal: ResMut<'w, Journal>,
    bounds: ResMut<'w, Bounds>,
    plants:
        Query<'w, 's, (&'static mut Colony, &'static mut Visitors, Option<&'static mut Company>)>,
    ladybugs: Query<'w, 's, (Resident, Gut), Only<Ladybug, WingedAphid>>,
    winged: Query<'w, 's, Resident, Only<WingedAphid, Ladybug>>,
    juveniles: Query<'w, 's, (Resident, &'static mut Development)>,
    nests: Query<'w, 's, (&'static mut Id, &'static mut Workers), Without<Site>>,
}

/// Plants and nests are never despawned, so their rows are their numbers. What a scenario leaves
/// out is empty.
pub struct Scene<'a> {
    pub field: &'a Field,
    pub period: &'a Period,
    pub calendar: &'a mut Calendar,
    pub journal: &'a mut Journal,
    pub lottery: &'a mut Lottery,
    pub busiest: &'a mut u32,
    pub colonies: &'a mut [Colony],
    pub visitors: &'a mut [Visitors],
    pub company: &'a mut [Company],
    pub ladybugs: Herd<'a>,
    pub satieties: &'a mut [Satiety],
    pub last_meals: &'a mut [LastMeal],
    pub winged: Herd<'a>,
    pub juveniles: Herd<'a>,
    pub development: &'a mut [Development],
    pub nest_ids: &'a mut [Id],
    pub workers: &'a mut [Workers],
    entered: &'a mut Option<usize>,
    rates: &'a [Rates],
}

impl SceneParam<'_, '_> {
    #[inline(always)]
    pub fn open(&mut self) -> Scene<'_> {
        let Bounds { lottery, vacancies: [adults, fliers, young], busiest, period } =
            &mut *self.bounds;
        let (colonies, visitors, company) = table(self.plants.reborrow())
            .map(|plants| {
                (column(plants.0), column(plants.1), plants.2.map(column).unwrap_or_default())
            })
            .unwrap_or_default();
        let (ladybugs, gut) = table(self.ladybugs.reborrow()).unzip();
        let (satieties, last_meals) = gut.unwrap_or_default();
        let (juveniles, development) = table(self.juveniles.reborrow()).unzip();
        let (nest_ids, workers) = table(self.nests.reborrow()).unzip();
        let [ladybugs, winged, juveniles] =
            [(ladybugs, adults), (table(self.winged.reborrow()), fliers), (juveniles, young)].map(
                |(parts, vacancies)| {
                    let parts =
                        parts.map(|(entities, ids, sites)| (entities, column(ids), column(sites)));
                    let (entities, ids, sites) = parts.unwrap_or_default();
                    Herd::new(entities, ids, sites, vacancies)
                },
            );
        Scene {
            field: &self.field,
            period: &self.field.periods[period.unwrap_or(0)],
            calendar: &mut self.calendar,
            journal: &mut self.journal,
            lottery,
            busiest,
            colonies,
            visitors,
            company,
            ladybugs,
            satieties: satieties.map(column).unwrap_or_default(),
            last_meals: last_meals.map(column).unwrap_or_default(),
            winged,
            juveniles,
            development: development.map(column).unwrap_or_default(),
            nest_ids: nest_ids.map(column).unwrap_or_default(),
            workers: workers.map(column).unwrap_or_default(),
            entered: period,
            rates: self.field.colony_table(),
        }
    }
}

impl Scene<'_> {
    /// Call before each page. In a new period, every colony's hazards change.
    pub fn renew(&mut self) -> Result<()> {
        [&mut self.ladybugs, &mut self.winged, &mut self.juveniles]
            .into_iter()
            .for_each(Herd::renew);
        if self.entered.is_some() && self.calendar.page_time() < self.period.end {
            return Ok(());
        }
        let period = period_at(&self.field.periods, self.calendar.page_time());
        (*self.entered, self.period) = (Some(period), &self.field.periods[period]);
        self.lottery.expire();
        for plant in 0..self.colonies.len() {
            *self.busiest = self.visitors[plant].0.max(*self.busiest);
            self.update_tending(plant);
            self.colonies[plant] = self.hazards(plant, self.colonies[plant].aphids)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn hazards(&self, plant: usize, aphids: u32) -> Result<Colony> {
        match self.rates.get(aphids as usize) {
            Some(rates) => Ok(rates.colony(aphids, self.visitors[plant].0)),
            None => self.colony_of(plant, aphids),
        }
    }

    /// Sets a colony's size, and brings its hazards up to date.
    #[inline(always)]
    pub fn set_aphids(&mut self, plant: usize, aphids: u32) -> Result<()> {
        let colony = self.hazards(plant, aphids)?;
        self.colonies[plant] = colony;
        self.lottery.cover(plant, colony.events, self.calendar);
        Ok(())
    }

    /// Call after any other change on a plant.
    #[inline(always)]
    pub fn refresh(&mut self, plant: usize) -> Result<()> {
        self.set_aphids(plant, self.colonies[plant].aphids)
    }

    #[inline(always)]
    pub fn add_visitor(&mut self, plant: usize) -> Result<()> {
        self.visitors[plant].0 += 1;
        *self.busiest = self.visitors[plant].0.max(*self.busiest);
        self.refresh(plant)
    }

    #[inline(always)]
    pub fn remove_visitor(&mut self, plant: usize) -> Result<()> {
        self.visitors[plant].0 -= 1;
        self.refresh(plant)
    }

    pub fn ladybug(&self, row: usize, time: f64) -> Agent {
        let agent = Agent::at(self.ladybugs.ids[row], Ladybug::KIND, self.ladybugs.sites[row].0);
        Agent { satiety: self.satiety(row, time), ..agent }
    }

    #[inline(always)]
    pub fn note_ladybug(&mut self, name: &'static str, row: usize, from: Option<u32>) {
        if !self.journal.is_recording() {
            self.journal.events += 1;
            return;
        }
        let time = self.calendar.now();
        let agent = self.ladybug(row, time);
        self.journal.note_with(|| Event { time, name, agent, from });
    }

    /// Adds an adult, from outside the field or from a larva.
    pub fn admit_ladybug(
        &mut self,
        id: Id,
        plant: usize,
        event: &'static str,
        commands: &mut Commands<'_, '_>,
    ) -> Result<Option<Pause>> {
        let (site, gut) = (Site(plant as u32), self.new_gut(plant));
        self.add_visitor(plant)?;
        let satiety = gut.map(|(satiety, _)| satiety.0);
        self.journal.note(self.calendar, event, || Agent {
            satiety,
            ..Agent::at(id, Ladybug::KIND, site.0)
        });
        let row = self.ladybugs.admit(id, site, ("ladybugs", &self.field.limits), self.calendar)?;
        match (row, gut) {
            (Some(row), Some(gut)) => (self.satieties[row], self.last_meals[row]) = gut,
            (Some(_), None) => {}
            (None, Some(gut)) => drop(commands.spawn((Ladybug, id, site, gut))),
            (None, None) => drop(commands.spawn((Ladybug, id, site))),
        }
        Ok(row.is_none().then_some(Pause::Turnover))
    }
}
