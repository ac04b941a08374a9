//! The aphid colony's births and deaths, which are nearly all of a patch's events.

use super::{APHIDS, band::Band};
use crate::engine::{calendar::Calendar, model::Course, random::fraction};
use bevy_ecs::prelude::*;
use std::hint::select_unpredictable;

#[derive(Component, Clone, Copy)]
pub struct Colony {
    pub aphids: u32,
    /// The aphid-days lived up to `since`; h is proportional to it.
    lived: f64,
    since: f64,
}

impl Colony {
    pub fn new(aphids: u32) -> Self {
        Self { aphids, lived: 0.0, since: 0.0 }
    }

    pub fn resize(&mut self, aphids: u32, now: f64) {
        *self = Self { aphids, lived: self.lived_by(now), since: now };
    }

    pub fn lived_by(&self, time: f64) -> f64 {
        self.lived + f64::from(self.aphids) * (time - self.since)
    }
}

/// Plays candidates for as long as the band alone shows them to be aphid births or deaths.
///
/// Gives the number played, and the mark of the first that needs a closer look, if any. The colony
/// has then lived up to that candidate.
#[inline(never)]
pub fn breed_and_die(
    colony: &mut Colony,
    course: &mut Course,
    (band, limit): (&Band, u32),
    calendar: &mut Calendar,
) -> (u64, Option<f64>) {
    let rate = band.rate();
    // In the units of a candidate's random bits, rounded so that doubtful ones get the closer look.
    let bits = |hazard: f64| -> u64 { (hazard / rate * 2f64.powi(64)) as u64 };
    let (births, deaths) = (bits(band.sure[0]), bits(band.sure[1]));
    let first_death = bits(band.bounds[0].1);
    // A step to the edge of the band, to zero or to the limit needs the closer look too.
    let (low, high) =
        (band.counts[APHIDS].start() + 2, limit.min(*band.counts[APHIDS].end()).saturating_sub(1));
    let (mut local, mut played) = (*colony, 0);
    let (mut peak, mut peak_time) = (course.peak as u32, course.peak_time);
    let unsettled = calendar.play_while(|time, bits| {
        (local.lived, local.since) = (local.lived_by(time), time);
        let (born, dies) = (bits < births, bits.wrapping_sub(first_death) < deaths);
        if !(born | dies) || local.aphids < low || local.aphids > high {
            return false;
        }
        local.aphids = local.aphids + 2 * u32::from(born) - 1;
        peak_time = f64::from_bits(select_unpredictable(
            local.aphids > peak,
            time.to_bits(),
            peak_time.to_bits(),
        ));
        peak = peak.max(local.aphids);
        played += 1;
        true
    });
    (*colony, course.peak, course.peak_time) = (local, peak.into(), peak_time);
    (played, unsettled.map(|bits| fraction(bits) * rate))
}
