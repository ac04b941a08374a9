//! When each plant's next event falls, and what it is a candidate for.

use super::{
    super::{
        Field,
        community::season::Period,
        kind::Group,
        laws::Plant,
        world::{Colony, Residents},
    },
    development, immigration,
    outlook::Outlook,
};
use crate::{
    biology::attraction::pull,
    engine::{
        agenda::Agenda,
        journal::Journal,
        random::{Draw, Stream},
        stretch::earlier,
        world::{column, table},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// A moment of a run. Weather speeds every hazard alike, so the engine's clock is the field's
/// physiological age, on which they all hold as written.
#[derive(Clone, Copy)]
pub struct Now<'a> {
    pub field: &'a Field,
    pub period: &'a Period,
    pub age: f64,
}

impl Now<'_> {
    /// In days.
    #[inline]
    pub fn time(&self) -> f64 {
        self.period.time_at(self.age)
    }
}

/// What a behaviour may read of the plant whose event it is.
#[derive(Clone, Copy)]
pub struct Here<'a> {
    pub now: Now<'a>,
    pub site: usize,
    pub colony: Colony,
    pub outlook: &'a Outlook,
}

impl<'a> Here<'a> {
    /// The plant with its true number of aphids. That takes counting, so ask the outlook's bounds first.
    #[inline]
    pub fn exactly(&self) -> Plant<'a> {
        let aphids = self.outlook.stretch.counted(self.now.age).added_to(self.colony.0);
        self.outlook.plant(self.now, self.site, aphids)
    }
}

/// Each plant's pull on ladybugs, s(L), side by side because a flight looks at many. Under
/// `laws.pull` it is the most that the pull can be.
#[derive(Resource)]
pub struct Pulls {
    pub by_plant: Vec<f64>,
    /// No plant has yet had more.
    pub strongest: f64,
}

#[derive(Clone, Copy)]
pub enum Candidate {
    Flight,
    Arrival,
    Kill,
    Birth,
    Death,
    WingedBirth,
    WingedArrival,
    WingedFlight,
    /// One of the [`doings`], which many fields have none of.
    Doing,
}

#[derive(Clone, Copy)]
pub enum Doing {
    Development,
    Walk,
    LarvalKill,
    LarvalWalk,
    Process,
}

/// The highest rate of each event that is played, and of the doubtful part of those that are counted.
#[inline(always)]
pub fn candidates(
    field: &Field,
    outlook: &Outlook,
    residents: &Residents,
    pull: f64,
) -> [(Candidate, f64); 9] {
    let (keys, ladybugs) = (&field.keys, f64::from(residents.ladybugs.len() as u32));
    let (winged_arrivals, winged_take_offs) = keys
        .winged_aphids
        .as_ref()
        .map_or((0.0, 0.0), |winged| (field.scale * keys.aphids.immigration, winged.take_off));
    [
        (Candidate::Flight, ladybugs * outlook.take_offs.most),
        (Candidate::Arrival, immigration::rate(field, pull)),
        (Candidate::Kill, ladybugs * outlook.played_kills.most),
        (Candidate::Birth, outlook.births.doubt()),
        (Candidate::Death, outlook.losses(ladybugs).doubt()),
        (Candidate::WingedBirth, outlook.winged_births.most),
        (Candidate::WingedFlight, f64::from(residents.winged.len() as u32) * winged_take_offs),
        (Candidate::WingedArrival, winged_arrivals),
        (
            Candidate::Doing,
            if outlook.young > 0 || outlook.adult_walking > 0.0 || outlook.own.is_some() {
                all_doings(field, outlook, ladybugs)
            } else {
                0.0
            },
        ),
    ]
}

/// The highest rates of what eggs, larvae and walkers do, and of the user's processes.
#[inline]
pub fn doings(field: &Field, outlook: &Outlook, ladybugs: f64) -> [(Doing, f64); 5] {
    [
        (Doing::Development, f64::from(outlook.young) * development::busiest(field)),
        (Doing::Walk, ladybugs * outlook.adult_walking),
        (Doing::LarvalKill, f64::from(outlook.larvae) * outlook.larval_meals.most),
        (Doing::LarvalWalk, f64::from(outlook.larvae) * outlook.larval_walking),
        (Doing::Process, outlook.own.as_ref().map_or(0.0, |own| own.process_rate)),
    ]
}

#[inline(always)]
fn all_doings(field: &Field, outlook: &Outlook, ladybugs: f64) -> f64 {
    doings(field, outlook, ladybugs).iter().map(|(_, rate)| rate).sum()
}

/// The plants' components as columns, by number, and the agenda that must follow every change in them.
pub struct Plants<'a> {
    pub colonies: &'a mut [Colony],
    pub outlooks: &'a mut [Outlook],
    pub residents: &'a mut [Residents],
    pub pulls: &'a mut Pulls,
    pub agenda: &'a mut Agenda,
}

#[derive(SystemParam)]
pub struct PlantQuery<'w, 's> {
    plants: Query<'w, 's, (&'static mut Colony, &'static mut Outlook, &'static mut Residents)>,
    pulls: ResMut<'w, Pulls>,
    agenda: ResMut<'w, Agenda>,
}

impl PlantQuery<'_, '_> {
    /// Plants are spawned in order and never despawned, so their rows are their numbers.
    #[inline(always)]
    pub fn open(&mut self) -> Plants<'_> {
        let columns =
            table(self.plants.reborrow()).map(|(a, b, c)| (column(a), column(b), column(c)));
        let (colonies, outlooks, residents) = columns.unwrap_or_default();
        Plants { colonies, outlooks, residents, pulls: &mut self.pulls, agenda: &mut self.agenda }
    }
}

impl Plants<'_> {
    /// Adds a plant's sure events to its colony, and begins a new stretch.
    #[inline(never)]
    pub fn renew(
        &mut self,
        site: usize,
        now: Now<'_>,
        journal: &mut Journal,
        stream: &mut Stream,
    ) -> Result<()> {
        let (colony, outlook, residents) =
            (&mut self.colonies[site], &mut self.outlooks[site], &self.residents[site]);
        let (counted, limits) = (outlook.stretch.counted(now.age), &now.field.limits);
        if outlook.is_due_to_overrun && now.age >= outlook.due {
            return Err(limits.overrun("aphids", now.time()));
        }
        journal.events += counted.events();
        colony.0 = limits.check_count("aphids", counted.added_to(colony.0).into(), now.time())?;
        let ladybugs = residents.ladybugs.len() as f64;
        if let Some(own) = &mut outlook.own {
            own.recount(now.field, residents);
        }
        outlook.begin((now, site), colony.0, ladybugs, stream)?;
        let played: f64 =
            candidates(now.field, outlook, residents, 0.0).iter().map(|(_, rate)| rate).sum();
        let counted = outlook.births.least + outlook.losses(ladybugs).least;
        limits.check_rate((counted + played) * now.period.pace, now.time())
    }

    /// Adds to a group that is only a count. Follow it with `replan`.
    pub fn add(
        &mut self,
        (now, site): (Now<'_>, usize),
        group: Group,
        by: i32,
        journal: &mut Journal,
    ) -> Result<()> {
        let outlook = &mut self.outlooks[site];
        let count = match group {
            Group::Own(index) => &mut self.residents[site].own[usize::from(index)],
            _ => &mut self.colonies[site].0,
        };
        let is_in_band =
            count.checked_add_signed(by).is_some_and(|count| outlook.leeway.contains(&count));
        if group == Group::Aphids && !is_in_band {
            // The aphids that it takes may be among the births that were only counted.
            let counted = std::mem::take(&mut outlook.stretch).counted(now.age);
            journal.events += counted.events();
            (*count, outlook.leeway) = (counted.added_to(*count), 0..0);
        }
        let (name, sum) = (
            now.field.keys.population_of(group),
            u64::from(*count).saturating_add_signed(by.into()),
        );
        *count = now.field.limits.check_count(name, sum, now.time())?;
        Ok(())
    }

    /// Call after any change on a plant.
    #[inline(always)]
    pub fn replan(
        &mut self,
        site: usize,
        now: Now<'_>,
        journal: &mut Journal,
        stream: &mut Stream,
    ) -> Result<()> {
        let outlook = &mut self.outlooks[site];
        if !outlook.leeway.contains(&self.colonies[site].0)
            || (outlook.own.is_some() && !outlook.review_formulas(now, site, &self.residents[site]))
        {
            self.renew(site, now, journal, stream)?;
        }
        let (field, outlook, residents) =
            (now.field, &mut self.outlooks[site], &self.residents[site]);
        let ladybugs = f64::from(residents.ladybugs.len() as u32);
        let pull = match &outlook.own {
            Some(own) if field.own_pull().is_some() => own.pull.most,
            _ => pull(field.keys.ladybugs.flight.attraction_saturation, ladybugs / field.scale),
        };
        self.pulls.by_plant[site] = pull;
        if pull > self.pulls.strongest {
            self.pulls.strongest = pull;
        }
        outlook.stretch.deaths.set_rate(outlook.losses(ladybugs).least, now.age);
        outlook.set_due(self.colonies[site].0, field.limits.count, now.age);
        outlook.candidate_rate =
            candidates(field, outlook, residents, pull).iter().rev().map(|(_, rate)| rate).sum();
        // The time takes a division, so it is worked out only for the message.
        let rate = outlook.candidate_rate * now.period.pace;
        field
            .limits
            .check_rate(rate, 0.0)
            .or_else(|_| field.limits.check_rate(rate, now.time()))?;
        self.wait(site, now, stream);
        Ok(())
    }

    /// Enters a plant's next candidate in the agenda, or the end of its stretch if that comes first.
    #[inline(always)]
    pub fn wait(&mut self, site: usize, now: Now<'_>, stream: &mut Stream) {
        let outlook = &self.outlooks[site];
        let candidate = now.age + stream.exponential() / outlook.candidate_rate.abs();
        self.agenda.set(site, earlier(candidate, outlook.due));
    }
}
