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
    immigration::attracted_arrivals,
};
use crate::{
    biology::components::{Ladybug, Satiety, Site, WingedAphid, Workers},
    engine::{
        calendar::Calendar,
        journal::{Agent, Event, Id, Journal},
        leap::Leaps,
        lottery::Lottery,
        vacancies::Vacancies,
        world::{Pause, Shared, column, table},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// The hazard of any event on a plant.
#[derive(Component, Clone, Copy, Default)]
pub struct Hazard(pub f64);

/// The rows of a plant's adults: an index over their [`Site`]s, kept by [`Scene`].
#[derive(Component, Default)]
pub struct Visitors(pub Vec<u32>);

/// What the calendar's bounds rest on.
#[derive(Resource, Default)]
pub struct Bounds {
    /// Over the colonies, and then the nests.
    lottery: Lottery,
    /// Of adults, winged aphids and juveniles.
    vacancies: [Vacancies; 3],
    /// The most ladybugs that any plant has yet held, which bounds every plant's pull.
    busiest: u32,
    /// With a gut: no colony has more aphids, which bounds the kill rate.
    fullest: u32,
    /// The period that the hazards are for; none before the first page.
    period: Option<usize>,
    /// Whether every plant's [`Visitors`] are right.
    indexed: bool,
}

type Plant =
    (&'static mut Colony, &'static mut Hazard, &'static mut Visitors, Option<&'static mut Company>);
type Resident = (Entity, &'static mut Id, &'static mut Site);
type Gut = (Option<&'static mut Satiety>, Option<&'static mut LastMeal>);
type Only<A, B> = (With<A>, Without<B>, Without<Development>);

#[derive(SystemParam)]
pub struct SceneParam<'w, 's> {
    field: Res<'w, Shared<Field>>,
    calendar: ResMut<'w, Calendar>,
    journal: ResMut<'w, Journal>,
    bounds: ResMut<'w, Bounds>,
    leaps: ResMut<'w, Leaps>,
    plants: Query<'w, 's, Plant>,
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
    pub fullest: &'a mut u32,
    pub colonies: &'a mut [Colony],
    pub hazards: &'a mut [Hazard],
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
    indexed: &'a mut bool,
    pub rates: &'a [Rates],
    pub leaps: &'a mut Leaps,
}

impl SceneParam<'_, '_> {
    #[inline(always)]
    pub fn open(&mut self) -> Scene<'_> {
        let Bounds {
            lottery,
            vacancies: [adults, fliers, young],
            busiest,
            fullest,
            period,
            indexed,
        } = &mut *self.bounds;
        let (colonies, hazards, visitors, company) = table(self.plants.reborrow())
            .map(|plants| {
                (
                    column(plants.0),
                    column(plants.1),
                    column(plants.2),
                    plants.3.map(column).unwrap_or_default(),
                )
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
            fullest,
            colonies,
            hazards,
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
            indexed,
            leaps: &mut self.leaps,
            rates: self.field.colony_table(),
        }
    }
}

impl Scene<'_> {
    /// Call before any event. A despawn moves rows about, so after one the index starts afresh.
    pub fn index_visitors(&mut self) {
        if std::mem::replace(self.indexed, true) {
            return;
        }
        self.visitors.iter_mut().for_each(|visitors| visitors.0.clear());
        self.ladybugs
            .rows()
            .for_each(|row| self.visitors[self.ladybugs.sites[row].0 as usize].0.push(row as u32));
    }

    /// Call before each page. With a new period or a new leap, every plant's hazards change.
    pub fn renew(&mut self) -> Result<()> {
        [&mut self.ladybugs, &mut self.winged, &mut self.juveniles]
            .into_iter()
            .for_each(Herd::renew);
        let now = self.calendar.page_time();
        if self.entered.is_none() || now >= self.period.end {
            let period = period_at(&self.field.periods, now);
            (*self.entered, self.period) = (Some(period), &self.field.periods[period]);
            self.lottery.expire();
            for plant in 0..self.colonies.len() {
                self.update_tending(plant);
                self.count_visitors(plant);
                self.allow_for_prey(self.colonies[plant].aphids);
                self.adopt(plant)?;
            }
        }
        if now >= self.leaps.end { self.leap() } else { Ok(()) }
    }

    /// Brings a plant's hazards up to date.
    #[inline(always)]
    pub fn adopt(&mut self, plant: usize) -> Result<f64> {
        let rates = match self.rates.get(self.colonies[plant].aphids as usize) {
            Some(rates) => *rates,
            None => self.rates_in_full(plant)?,
        };
        // A colony that is leaping has no events on the calendar.
        let rates = if self.leaps.is_leaping(plant) { Rates::default() } else { rates };
        self.hazards[plant].0 = self.colonies[plant].adopt(&rates);
        Ok(self.hazards[plant].0)
    }

    #[inline(never)]
    fn rates_in_full(&self, plant: usize) -> Result<Rates> {
        self.field.limits.check_count(
            "aphids",
            self.colonies[plant].aphids.into(),
            self.calendar.page_time(),
        )?;
        Ok(self.field.rates(&self.plant(plant), self.larvae_on(plant)))
    }

    /// Call after any change on a plant.
    #[inline(always)]
    pub fn refresh(&mut self, plant: usize) -> Result<()> {
        let hazard = self.adopt(plant)?;
        self.lottery.cover(plant, hazard, self.calendar);
        Ok(())
    }

    #[inline(always)]
    pub fn set_aphids(&mut self, plant: usize, aphids: u32) -> Result<()> {
        self.colonies[plant].aphids = aphids;
        self.allow_for_prey(aphids);
        self.refresh(plant)
    }

    #[inline(always)]
    fn count_visitors(&mut self, plant: usize) {
        let (colony, ladybugs) = (&mut self.colonies[plant], self.visitors[plant].0.len() as u32);
        (colony.ladybugs, colony.attraction) = (ladybugs, attracted_arrivals(self.field, ladybugs));
        *self.busiest = ladybugs.max(*self.busiest);
    }

    #[inline(always)]
    pub fn add_visitor(&mut self, plant: usize, row: usize) -> Result<()> {
        self.visitors[plant].0.push(row as u32);
        self.count_visitors(plant);
        self.refresh(plant)
    }

    /// Takes the ladybug at `place` among the plant's visitors, and gives its row.
    #[inline(always)]
    pub fn remove_visitor(&mut self, plant: usize, place: usize) -> Result<usize> {
        let row = self.visitors[plant].0.swap_remove(place);
        self.count_visitors(plant);
        self.refresh(plant).map(|()| row as usize)
    }

    /// For a ladybug that has been taken off its plant.
    pub fn dismiss_ladybug(
        &mut self,
        row: usize,
        commands: &mut Commands<'_, '_>,
    ) -> Option<Pause> {
        self.note_ladybug("departure", row, None);
        self.ladybugs.vacate(row, commands).inspect(|_| *self.indexed = false)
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
        let satiety = gut.map(|(satiety, _)| satiety.0);
        self.journal.note(self.calendar, event, || Agent {
            satiety,
            ..Agent::at(id, Ladybug::KIND, site.0)
        });
        let row = self.ladybugs.admit(id, site, ("ladybugs", &self.field.limits), self.calendar)?;
        self.add_visitor(plant, row.unwrap_or(self.ladybugs.ids.len()))?;
        match (row, gut) {
            (Some(row), Some(gut)) => (self.satieties[row], self.last_meals[row]) = gut,
            (Some(_), None) => {}
            (None, Some(gut)) => drop(commands.spawn((Ladybug, id, site, gut))),
            (None, None) => drop(commands.spawn((Ladybug, id, site))),
        }
        Ok(row.is_none().then_some(Pause::Turnover))
    }
}
