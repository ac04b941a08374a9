//! Leaps of the field's large colonies: their own births and deaths. Winged births and all kills
//! stay exact. A plant's ladybugs come and go within a leap, so kills at its starting rate would be
//! biased.

use super::{colony::Rates, community::laws::Plant, scene::Scene};
use crate::{engine::leap::Flows, error::Result};

impl Scene<'_> {
    /// The part of a colony's rates that stays on the calendar while it leaps.
    #[inline]
    pub fn exact_part(&self, plant: usize, state: &Plant<'_>, rates: &Rates) -> Rates {
        let (births, larvae) = (rates.births * state.winged_share(), self.larvae_on(plant));
        let eaten = if larvae > 0 { f64::from(larvae) * state.larval_kills() } else { 0.0 };
        Rates { births, turnover: births + eaten, ..*rates }
    }

    /// Ends one leap and starts the next.
    pub fn leap(&mut self) -> Result<()> {
        let (field, now) = (self.field, self.leaps.end);
        let mut sizes: Vec<u32> = self
            .colonies
            .iter()
            .enumerate()
            .map(|(plant, c)| self.leaps.size_at(plant, c.aphids, now))
            .collect();
        let mut leaps = self.leaps.clone();
        let flows = |plant: usize, size: f64, _: f64| -> Flows {
            let state = Plant { aphids: size * field.unit, ..self.plant(plant) };
            let (own, pace) = (field.rates(&state, 0), self.period.pace);
            let exact = self.exact_part(plant, &state, &own);
            let kills = own.kills * f64::from(self.colonies[plant].ladybugs);
            Flows {
                births: (own.births - exact.births) * pace,
                deaths: (own.turnover - own.births) * pace,
                exact_deaths: (exact.turnover - exact.births + kills) * pace,
            }
        };
        self.journal.events +=
            leaps.take_off(&mut sizes, (self.period.end, &field.limits), flows)?;
        *self.leaps = leaps;
        self.lottery.expire();
        for (plant, size) in sizes.into_iter().enumerate() {
            self.colonies[plant].aphids = size;
            self.adopt(plant)?;
        }
        Ok(())
    }
}
