//! Bounds for the user's formulas. Within a band, each is bounded by interval arithmetic. Where that
//! fails or is too loose, the plant does without a band: every hazard is exact, and every event is played.

use super::{
    super::{
        Field,
        kind::Group,
        laws::Plant,
        own::{Own, rate::Rate},
        world::{Colony, Residents},
    },
    outlook::Outlook,
    plan::{Here, Now, Pulls},
};
use crate::{
    engine::{
        model::Side,
        random::Stream,
        stretch::{Bounds, Stretch},
    },
    error::Result,
};

/// A band is too loose if its doubtful candidates outnumber its sure events so many times, and come
/// at over so many a day for each unit of scale.
const LOOSE: f64 = 4.0;
const FEW: f64 = 1000.0;

/// The part of an [`Outlook`] that a field with formulas needs.
#[derive(Clone, Default)]
pub struct OwnOutlook {
    /// The plant's other populations, as the bounds have them.
    pub others: Vec<f64>,
    /// Of each process, in events a day; and the sum of their highest.
    pub processes: Vec<Bounds>,
    pub process_rate: f64,
    /// That of `laws.pull`.
    pub pull: Bounds,
    /// The edges of the band, which are one if there is no band.
    band: [u32; 2],
}

/// One plant's band, as formulas see it.
struct Band<'a> {
    field: &'a Field,
    /// With the fewest aphids and the most ants, and the other way round.
    ends: [Plant<'a>; 2],
}

impl<'a> Band<'a> {
    fn new(now: Now<'a>, site: usize, own: &'a OwnOutlook, tending: Bounds) -> Self {
        let end = |aphids: u32, tending: f64| -> Plant<'a> {
            Plant {
                around: now.field.surroundings(site, &own.others),
                ..now.field.plant(now.period, aphids, tending)
            }
        };
        Self {
            field: now.field,
            ends: [end(own.band[0], tending.most), end(own.band[1], tending.least)],
        }
    }

    /// For a rate that counts only on a plant that has its `needs`.
    fn of(&self, rate: &Rate, needs: &[(Group, u32)]) -> Option<Bounds> {
        let (field, [lean, rich]) = (self.field, &self.ends);
        if !field.has(needs, rich, Side::Agents) {
            return Some(Bounds::default());
        } else if lean.aphids == rich.aphids {
            let value = rate.at(rich);
            return Some(Bounds { least: value, most: value });
        } else if field.has(needs, lean, Side::Agents) {
            return rate.between([lean, rich], field.highest_rate());
        }
        let fewest = needs.iter().find(|need| need.0 == Group::Aphids).map_or(0, |need| need.1);
        let enough = Plant { aphids: field.size(fewest), ..*lean };
        let bounds = rate.between([&enough, rich], field.highest_rate())?;
        Some(Bounds { least: bounds.least.min(0.0), most: bounds.most.max(0.0) })
    }
}

impl Own {
    /// Whether the bounds that a stretch rests on hold only while the others stay as they are.
    fn laws_read_others(&self) -> bool {
        let mut laws = [&self.growth, &self.feeding, &self.take_off].into_iter().flatten();
        laws.any(|law| law.reads_others)
    }
}

impl OwnOutlook {
    /// Says whether the others have changed.
    pub fn recount(&mut self, field: &Field, residents: &Residents) -> bool {
        let (all, mut has_changed) = (field.own.as_ref().map_or(&[][..], |own| &own.others), false);
        self.others.resize(all.len(), 0.0);
        for (size, groups) in self.others.iter_mut().zip(all) {
            let count: u32 = groups.iter().map(|&group| residents.count(group)).sum();
            let now = field.size(count);
            has_changed |= std::mem::replace(size, now) != now;
        }
        has_changed
    }

    /// No sure event rests on the processes or the pull, so their bounds can be set at any time.
    fn bound_the_played(&mut self, now: Now<'_>, site: usize, tending: Bounds) -> Option<()> {
        let (own, mut processes) = (now.field.own.as_ref()?, std::mem::take(&mut self.processes));
        let band = Band::new(now, site, self, tending);
        processes.clear();
        for process in &own.processes {
            processes.push(band.of(&process.rate, &process.needs)?.times(now.field.scale));
        }
        self.pull = own.pull.as_ref().map_or(Some(Bounds::default()), |law| band.of(law, &[]))?;
        self.process_rate = processes.iter().map(|bounds| bounds.most).sum();
        self.processes = processes;
        Some(())
    }
}

impl Outlook {
    /// After a change on a plant. Says whether its stretch can go on.
    #[inline(never)]
    pub fn review_formulas(&mut self, now: Now<'_>, site: usize, residents: &Residents) -> bool {
        let (Some(own), Some(formulas)) = (&mut self.own, &now.field.own) else { return true };
        if own.band[0] == own.band[1] {
            return false;
        }
        !own.recount(now.field, residents)
            || (!formulas.laws_read_others()
                && own.bound_the_played(now, site, self.tending_band).is_some()
                && !self.is_loose(now.field))
    }

    /// Puts the formulas' bounds in place of the built-in laws', for a `band`. Says whether they will do.
    pub(super) fn bound_formulas(&mut self, now: Now<'_>, site: usize, band: [u32; 2]) -> bool {
        let Some(mut own) = self.own.take() else { return true };
        own.band = band;
        let laws = self.bound_laws(&Band::new(now, site, &own, self.tending_band));
        let played = own.bound_the_played(now, site, self.tending_band);
        self.own = Some(own);
        laws.and(played).is_some() && !self.is_loose(now.field)
    }

    fn bound_laws(&mut self, band: &Band<'_>) -> Option<()> {
        let (field, [lean, rich]) = (band.field, &band.ends);
        let (own, aphids) = (field.own.as_ref()?, (Group::Aphids, 1));
        // Ladybugs may come while the bounds hold, unless that would end the stretch.
        let adults: &[(Group, u32)] =
            if own.laws_read_others() { &[(Group::Ladybugs, 1)] } else { &[] };
        if let Some(law) = &own.feeding {
            let bounds = band.of(law, &[aphids, (Group::Ladybugs, 1)][..=adults.len()])?;
            let kills = Bounds {
                least: bounds.least * lean.appetite(),
                most: bounds.most * rich.appetite(),
            };
            let laying = field.keys.eggs_per_aphid();
            (self.counted_kills, self.played_kills) =
                (kills.times(1.0 - laying), kills.times(laying));
        }
        if let Some(law) = &own.take_off {
            let bounds = band.of(law, adults)?;
            self.take_offs =
                Bounds { least: rich.hastened(bounds.least), most: lean.hastened(bounds.most) };
        }
        if let Some(law) = &own.growth {
            let bounds = band.of(law, &[aphids])?;
            let (least, most) =
                (bounds.least + rich.help_from_ants(), bounds.most + lean.help_from_ants());
            let (least, most) = (
                (least * lean.aphids).min(least * rich.aphids),
                (most * lean.aphids).max(most * rich.aphids),
            );
            self.set_growth(field, Bounds { least, most }.times(field.scale), [lean, rich]);
        }
        Some(())
    }

    fn is_loose(&self, field: &Field) -> bool {
        let Some(own) = &self.own else { return false };
        let adults = (own.others[0] * field.scale).max(1.0);
        let arrivals = own.pull.times(field.scale * field.keys.ladybugs.attracted_immigration);
        let laws = [
            self.births,
            self.losses(adults),
            self.played_kills.times(adults),
            self.take_offs.times(adults),
            arrivals,
        ];
        let all = laws.iter().chain(&own.processes);
        let (sure, doubtful) = all.fold((0.0, 0.0), |(sure, doubtful), bounds| {
            (sure + bounds.least, doubtful + bounds.doubt())
        });
        doubtful > LOOSE * sure + FEW * field.scale.max(1.0)
    }

    /// Until the plant's next event. Only here can a formula have no fit value, as a band has none such.
    #[inline(never)]
    pub(super) fn do_without_a_band(
        &mut self,
        now: Now<'_>,
        site: usize,
        aphids: u32,
    ) -> Result<()> {
        (self.stretch, self.leeway) = (Stretch::default(), aphids..aphids + 1);
        now.field.check_formulas(&self.plant(now, site, aphids), Side::Agents, now.time())?;
        self.set_bounds((now.field, now.period), aphids, aphids);
        self.bound_formulas(now, site, [aphids; 2]);
        self.births.least = 0.0;
        self.count_no_deaths();
        Ok(())
    }
}

/// The plant to land on, or `None` to leave the field, where `laws.pull` gives each plant's pull.
#[inline(never)]
pub fn choose_landing(
    here: &Here<'_>,
    pulls: &Pulls,
    (colonies, outlooks): (&[Colony], &[Outlook]),
    stream: &mut Stream,
) -> Option<usize> {
    let (now, field) = (here.now, here.now.field);
    let pull_of = |site: usize| -> f64 {
        match &outlooks[site].own {
            Some(own) if own.pull.doubt() > 0.0 => {
                Here { now, site, colony: colonies[site], outlook: &outlooks[site] }
                    .exactly()
                    .own_pull()
                    .unwrap_or(0.0)
            }
            _ => pulls.by_plant[site],
        }
    };
    let reads_the_colony = field.own_pull().is_some_and(|law| law.varies_in_a_band);
    // Counting the aphids takes time, and most such laws would do with any number.
    let home =
        if reads_the_colony { here.exactly() } else { here.outlook.plant(now, here.site, 0) };
    let home = field.keys.ladybugs.flight.attraction * field.own_pull_at_home(&home);
    field.propose_and_land((here.site, home), pull_of, pulls.strongest, stream)
}
