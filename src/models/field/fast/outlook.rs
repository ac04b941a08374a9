//! What can happen on one plant while its colony keeps within a band. `engine::stretch` explains
//! the method.

use super::{
    super::{Field, community::season::Period, laws::Plant, world::Residents},
    formulas::OwnOutlook,
    plan::Now,
};
use crate::engine::{
    random::Stream,
    stretch::{Bounds, Stretch, Tally},
};
use crate::error::Result;
use bevy_ecs::prelude::*;
use std::ops::Range;

/// Any band is exact. A wide one lasts long, but leaves much in doubt; it is best at about this many
/// times the root of the colony's size.
const WIDTH: f64 = 1.8;
/// How far a tended plant's τ may move before its bounds are set afresh.
const TENDING_SLACK: f64 = 0.005;

#[derive(Component, Clone, Default)]
pub struct Outlook {
    /// The sum of [`super::plan::candidates`].
    pub candidate_rate: f64,
    /// Per adult.
    pub take_offs: Bounds,
    /// Per adult: the kills that are only counted, and those that are played because they fill a gut
    /// or bring an egg. With a gut these are for an empty one.
    pub counted_kills: Bounds,
    pub played_kills: Bounds,
    /// Per larva, likewise: those that are counted, and those that fill a gut.
    pub larval_kills: Bounds,
    pub larval_meals: Bounds,
    /// The most steps and turns of one adult, and of one larva.
    pub adult_walking: f64,
    pub larval_walking: f64,
    /// In all, and of wingless aphids. Births take in any arrivals.
    pub births: Bounds,
    pub deaths: Bounds,
    pub winged_births: Bounds,
    /// The plant's eggs and larvae together, and its larvae.
    pub young: u32,
    pub larvae: u32,
    /// The events that are played may take the `Colony` anywhere in this.
    pub leeway: Range<u32>,
    pub stretch: Stretch,
    /// When the stretch ends, or the colony passes its limit, unless something happens first.
    pub due: f64,
    pub is_due_to_overrun: bool,
    /// τ, and what the bounds allow it to be.
    pub tending: f64,
    pub tending_band: Bounds,
    /// The lower edge of the band.
    pub fewest: u32,
    /// In a field with formulas.
    pub own: Option<Box<OwnOutlook>>,
}

impl Field {
    /// Per adult: those that are counted, and those that are played.
    #[inline]
    pub(super) fn kills(&self, plant: &Plant<'_>) -> [f64; 2] {
        match &self.keys.ladybugs.gut {
            Some(keys) => [0.0, keys.gut.kills(plant.intake(), 0.0)],
            // A formula might not say so.
            None if plant.aphids == 0.0 => [0.0; 2],
            None => {
                let (kills, laying) = (plant.adult_kills(), self.keys.eggs_per_aphid());
                [kills * (1.0 - laying), kills * laying]
            }
        }
    }

    /// The same per larva.
    #[inline]
    pub(super) fn larval_kills(&self, plant: &Plant<'_>) -> [f64; 2] {
        let kills = plant.larval_kills();
        if self.keys.larval_gut().is_some() { [0.0, kills] } else { [kills, 0.0] }
    }

    /// Ω G: the colony's births less its deaths, by day.
    #[inline]
    pub(super) fn growth(&self, plant: &Plant<'_>) -> f64 {
        self.scale * plant.aphids * plant.growth()
    }
}

impl Outlook {
    pub fn new(field: &Field) -> Self {
        Self { own: field.own.as_ref().map(|_| Box::default()), ..Self::default() }
    }

    /// Its plant, with this many aphids.
    #[inline(always)]
    pub fn plant<'a>(&'a self, now: Now<'a>, site: usize, aphids: u32) -> Plant<'a> {
        let around = self.own.as_ref().and_then(|own| now.field.surroundings(site, &own.others));
        Plant { around, ..now.field.plant(now.period, aphids, self.tending) }
    }

    pub fn count_young(&mut self, field: &Field, residents: &Residents) {
        self.young = residents.young.iter().map(Vec::len).sum::<usize>() as u32;
        self.larvae = field.larvae(residents) as u32;
    }

    /// Of the deaths that are counted, with so many adults there.
    #[inline(always)]
    pub fn losses(&self, ladybugs: f64) -> Bounds {
        let larvae = f64::from(self.larvae);
        Bounds {
            least: self.deaths.least
                + ladybugs * self.counted_kills.least
                + larvae * self.larval_kills.least,
            most: self.deaths.most
                + ladybugs * self.counted_kills.most
                + larvae * self.larval_kills.most,
        }
    }

    /// The band takes no account of the limit, or the limit would change the history.
    #[inline(always)]
    pub fn set_due(&mut self, colony: u32, limit: u32, age: f64) {
        let is_near = colony + self.stretch.births.all() > limit;
        let overrun = if is_near { self.overrun(colony, limit, age) } else { None };
        (self.due, self.is_due_to_overrun) =
            (overrun.unwrap_or(self.stretch.end()), overrun.is_some());
    }

    #[cold]
    fn overrun(&self, colony: u32, limit: u32, age: f64) -> Option<f64> {
        let present = (age, self.stretch.counted(age).added_to(colony));
        let ahead = self.stretch.path(colony, self.stretch.end()).filter(|&(time, _)| time > age);
        [present].into_iter().chain(ahead).find(|&(_, size)| size > limit).map(|(time, _)| time)
    }

    /// Sets a band around the colony's size, and begins a stretch within it.
    pub fn begin(
        &mut self,
        (now, site): (Now<'_>, usize),
        aphids: u32,
        ladybugs: f64,
        stream: &mut Stream,
    ) -> Result<()> {
        // Births, counted deaths and played kills share the band by their latest rates.
        let played =
            ladybugs * self.played_kills.most + f64::from(self.larvae) * self.larval_meals.most;
        let rates = [self.births.most, self.losses(ladybugs).most, played];
        let width = WIDTH * f64::from(aphids).sqrt();
        let share =
            width / (rates.iter().sum::<f64>() + f64::MIN_POSITIVE * width + f64::MIN_POSITIVE);
        let [births, deaths, kills] = rates.map(|rate| (rate * share) as u32);
        let spare = 1 + (width / 16.0) as u32;
        // No colony is counted down to nothing, so a death that is sure always has a victim.
        let deaths = (deaths + spare).min(aphids / 3);
        self.leeway = aphids - (kills + spare).min(aphids / 3)..aphids + spare + 1;
        let births = births + spare;
        let band = [self.leeway.start - deaths, aphids + spare + births];
        self.set_bounds((now.field, now.period), band[0], band[1]);
        if self.own.is_some() && !self.bound_formulas(now, site, band) {
            return self.do_without_a_band(now, site, aphids);
        }
        if deaths == 0 {
            self.count_no_deaths();
        }
        self.stretch = Stretch {
            births: Tally::until_full(births, self.births.least, now.age, stream),
            deaths: Tally::until_full(deaths, self.losses(ladybugs).least, now.age, stream),
        };
        Ok(())
    }

    /// Leaves every death in doubt.
    #[inline]
    pub fn count_no_deaths(&mut self) {
        for bounds in [&mut self.deaths, &mut self.counted_kills, &mut self.larval_kills] {
            bounds.least = 0.0;
        }
    }

    /// For any size from `fewest` to `most`, under the built-in laws.
    pub fn set_bounds(&mut self, (field, period): (&Field, &Period), fewest: u32, most: u32) {
        let slack = if self.tending > 0.0 && fewest < most { TENDING_SLACK } else { 0.0 };
        let tending = Bounds {
            least: (self.tending - slack).max(0.0),
            most: (self.tending + slack).min(1.0),
        };
        (self.fewest, self.tending_band) = (fewest, tending);
        // Feeding is best with many aphids and few ants, and that is where ladybugs stay longest.
        let (lean, rich) =
            (field.plant(period, fewest, tending.most), field.plant(period, most, tending.least));
        let ([counted, played], [most_counted, most_played]) =
            (field.kills(&lean), field.kills(&rich));
        self.counted_kills = Bounds { least: counted, most: most_counted };
        self.played_kills = Bounds { least: played, most: most_played };
        let [least, most_of_larvae] = [&lean, &rich].map(|plant| field.larval_kills(plant));
        [self.larval_kills, self.larval_meals] =
            [0, 1].map(|sort| Bounds { least: least[sort], most: most_of_larvae[sort] });
        self.take_offs = Bounds { least: rich.take_offs(), most: lean.take_offs() };
        // G is concave in the colony's size. So it is least at an end of the band, and nowhere above
        // a line from one end through the middle.
        let growth = |aphids: f64| -> f64 { field.growth(&Plant { aphids, ..rich }) };
        let least = growth(lean.aphids).min(growth(rich.aphids));
        let tended =
            field.keys.ants.as_ref().map_or(0.0, |ants| ants.tending.growth * tending.doubt());
        let highest = (2.0 * growth((lean.aphids + rich.aphids) / 2.0) - least).max(least)
            + f64::from(most) * tended;
        self.set_growth(field, Bounds { least, most: highest }, [&lean, &rich]);
    }

    /// From the bounds of the colony's births less its deaths.
    #[inline(always)]
    pub fn set_growth(&mut self, field: &Field, growth: Bounds, [lean, rich]: [&Plant<'_>; 2]) {
        let Bounds { least, most: highest } = growth;
        let (gain, arrivals) = (
            Bounds { least: least.max(0.0), most: highest.max(0.0) },
            rich.immigration() * field.scale,
        );
        let winged = Bounds { least: lean.winged_share(), most: rich.winged_share() };
        self.births = Bounds {
            least: arrivals + gain.least * (1.0 - winged.most),
            most: arrivals + gain.most * (1.0 - winged.least),
        };
        self.winged_births =
            Bounds { least: gain.least * winged.least, most: gain.most * winged.most };
        self.deaths = Bounds { least: (-highest).max(0.0), most: (-least).max(0.0) };
    }
}
