//! Says whose a candidate event is, in constant time, while every site's hazard keeps changing.
//!
//! Each site holds enough tickets, all worth the same hazard, to cover its own. A candidate falls
//! on a ticket, and is real if it falls below the site's hazard. A site whose hazard outgrows its
//! tickets takes more from a stock of blanks, so the total, which is the calendar's bound, stays.
//! Beyond the sites' tickets lies room for the model's other kinds of event.

use super::calendar::{Calendar, PAGE};
use std::hint::black_box;

/// More tickets waste fewer candidates, until they no longer fit in the processor's cache.
const TICKETS_PER_SITE: [f64; 2] = [3.0, 24.0];
const CACHED_TICKETS: f64 = 20_000.0;
/// Candidates for each site between two issues, which take back what sites no longer need.
const CANDIDATES_PER_ISSUE: usize = 128;
/// Marks are resolved to this fraction of a ticket.
const GRAINS: f64 = 4_294_967_296.0;

#[derive(Clone, Copy)]
struct Ticket {
    site: u32,
    /// How many of the site's tickets come before it.
    rank: u32,
}

/// Ranked above any hazard.
const BLANK: Ticket = Ticket { site: 0, rank: u32::MAX / 2 };

pub enum Winner {
    /// A site, and a mark to compare with its hazards.
    Site(usize, f64),
    /// A mark to compare with the bounds of the other kinds of event.
    Other(f64),
}

#[derive(Default)]
pub struct Lottery {
    tickets: Vec<Ticket>,
    issued: usize,
    /// The tickets, and the room for other events.
    places: u64,
    worth: f64,
    grain: f64,
    /// For each site, what its tickets are worth together.
    covered: Vec<f64>,
    pages_left: usize,
}

impl Lottery {
    /// Sets the bound for a new page of the calendar, from every site's hazard and the bound on
    /// all other events.
    pub fn renew(
        &mut self,
        hazards: impl ExactSizeIterator<Item = f64> + Clone,
        others: f64,
    ) -> f64 {
        if self.pages_left == 0 || others > 1e9 * self.worth {
            let total: f64 = hazards.clone().sum();
            if !(total + others).is_finite() {
                return f64::INFINITY;
            }
            let [fewest, most] = TICKETS_PER_SITE.map(|each| each * hazards.len() as f64);
            let tickets = CACHED_TICKETS.clamp(fewest, most).max(64.0);
            self.issue(hazards, (total / tickets).max(others * 1e-6).max(1e-200));
        }
        self.pages_left -= 1;
        self.places = self.tickets.len() as u64 + (others / self.worth).ceil() as u64;
        self.places as f64 * self.worth
    }

    /// Has the next page issue all tickets afresh.
    pub fn expire(&mut self) {
        self.pages_left = 0;
    }

    fn issue(&mut self, hazards: impl ExactSizeIterator<Item = f64>, worth: f64) {
        self.pages_left = (hazards.len() * CANDIDATES_PER_ISSUE).div_ceil(PAGE).max(1);
        (self.worth, self.grain) = (worth, worth / GRAINS);
        self.tickets.clear();
        self.covered.clear();
        for (site, hazard) in (0..).zip(hazards) {
            let count = (hazard / worth).ceil() as u32;
            self.tickets.extend((0..count).map(|rank| Ticket { site, rank }));
            self.covered.push(f64::from(count) * worth);
        }
        self.issued = self.tickets.len();
        self.tickets.resize(self.issued + self.issued / 5 + 1, BLANK);
    }

    #[inline(always)]
    pub fn reader(&self) -> Reader<'_> {
        Reader {
            tickets: &self.tickets,
            covered: &self.covered,
            places: self.places,
            grain: self.grain,
        }
    }

    #[inline(always)]
    pub fn draw(&self, bits: u64) -> Winner {
        self.reader().draw(bits)
    }

    /// Call whenever a site's hazard changes.
    #[inline(always)]
    pub fn cover(&mut self, site: usize, hazard: f64, calendar: &mut Calendar) {
        if hazard > self.covered[site] {
            self.top_up(site, hazard, calendar);
        }
    }

    #[cold]
    fn top_up(&mut self, site: usize, hazard: f64, calendar: &mut Calendar) {
        let (held, needed) =
            ((self.covered[site] / self.worth).round(), (hazard / self.worth).ceil());
        if needed - held > (self.tickets.len() - self.issued) as f64 {
            self.expire();
            return calendar.cut();
        }
        for rank in held as u32..needed as u32 {
            self.tickets[self.issued] = Ticket { site: site as u32, rank };
            self.issued += 1;
        }
        self.covered[site] = needed * self.worth;
    }
}

/// The lottery as it stands, small enough for a tight loop to keep in registers.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    tickets: &'a [Ticket],
    covered: &'a [f64],
    places: u64,
    grain: f64,
}

impl Reader<'_> {
    /// Reads what these candidates will need, and has `touch` do so for their sites. The reads do
    /// not wait for one another, so the processor overlaps their cache misses.
    pub fn warm(&self, candidates: impl Iterator<Item = u64>, touch: impl Fn(usize) -> f64) {
        let mut sites = [0; PAGE];
        for (site, bits) in sites.iter_mut().zip(candidates) {
            if let Winner::Site(winner, _) = self.draw(bits) {
                *site = winner;
            }
        }
        black_box(sites.iter().map(|&site| self.covered[site] + touch(site)).sum::<f64>());
    }

    #[inline(always)]
    pub fn draw(&self, bits: u64) -> Winner {
        let place = u128::from(bits) * u128::from(self.places);
        let (index, grains) = ((place >> 64) as usize, i64::from((place >> 32) as u32));
        let mark = |rank: i64| -> f64 { (rank << 32 | grains) as f64 * self.grain };
        match self.tickets.get(index) {
            Some(ticket) => Winner::Site(ticket.site as usize, mark(ticket.rank.into())),
            None => Winner::Other(mark((index - self.tickets.len()) as i64)),
        }
    }

    #[inline(always)]
    pub fn covers(&self, site: usize, hazard: f64) -> bool {
        self.covered.get(site).is_some_and(|&covered| hazard <= covered)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::Streams,
        testing::{limits, properties},
    };
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(64))]
        #[test]
        fn the_marks_that_a_site_accepts_add_up_to_its_hazard(
            mut hazards in prop::collection::vec(prop_oneof![Just(0.0), 0.0..1.0, 0.0..50.0], 6),
            changes in prop::collection::vec((0..6usize, 0.0..20.0), 0..8),
        ) {
            let mut calendar = Calendar::new(&Streams::shared(1), limits());
            let mut lottery = Lottery::default();
            let mut rate = lottery.renew(hazards.iter().copied(), 7.0);
            calendar.turn_page(rate).unwrap();
            for (site, hazard) in changes {
                hazards[site] = hazard;
                lottery.cover(site, hazard, &mut calendar);
                if calendar.is_spent() {
                    rate = lottery.renew(hazards.iter().copied(), 7.0);
                    calendar.turn_page(rate).unwrap();
                }
            }
            hazards.push(7.0);
            let (step, mut accepted) = (rate / 131_072.0, [0.0; 7]);
            for place in 0..1 << 17 {
                let (owner, mark) = match lottery.draw(place << 47) {
                    Winner::Site(site, mark) => (site, mark),
                    Winner::Other(mark) => (6, mark),
                };
                accepted[owner] += if mark < hazards[owner] { step } else { 0.0 };
            }
            for (accepted, hazard) in accepted.iter().zip(&hazards) {
                // Each separate run of tickets can be off by a step.
                prop_assert!((accepted - hazard).abs() <= 10.0 * step, "{accepted} {hazard}");
            }
        }
    }
}
