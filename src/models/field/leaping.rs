//! Leaps of the field's large colonies, where aphids are alone. Ladybugs, winged aphids and ants
//! would change a colony or its rates within a leap, and so bias it.

use super::{Keys, laws::Plant, planting::Planting, scene::Scene};
use crate::{engine::leap::Flows, error::Result, scenario::family::Context};

/// The tolerance, if colonies are asked to leap and can.
pub fn tolerance(keys: &Keys, planting: &Planting, context: &mut Context<'_>) -> Option<f64> {
    let tolerance = context.settings.leaping()?;
    let ladybugs = keys.ladybugs.immigration > 0.0 || planting.ladybugs.iter().any(|&l| l > 0.0);
    let others = [
        (ladybugs, "ladybugs"),
        (keys.winged_aphids.is_some(), "winged aphids"),
        (keys.ants.is_some(), "ants"),
    ];
    let Some((_, who)) = others.into_iter().find(|(present, _)| *present) else {
        return Some(tolerance);
    };
    context.notices.push(format!(
        "`run.method` is \"leap\", but {who} would bias the leaps, so every event is played exactly"
    ));
    None
}

impl Scene<'_> {
    /// Ends one leap and starts the next.
    pub fn leap(&mut self) -> Result<()> {
        let (field, period, now) = (self.field, self.period, self.leaps.end);
        let mut sizes: Vec<u32> = self
            .colonies
            .iter()
            .enumerate()
            .map(|(plant, c)| self.leaps.size_at(plant, c.aphids, now))
            .collect();
        let flows = |_: usize, size: f64, _: f64| -> Flows {
            let plant =
                Plant { keys: &field.keys, period, aphids: size * field.unit, tending: 0.0 };
            let rates = field.rates(&plant, 0);
            Flows {
                births: rates.births * period.pace,
                deaths: (rates.turnover - rates.births) * period.pace,
            }
        };
        self.journal.events +=
            self.leaps.take_off(&mut sizes, (period.end, &field.limits), true, flows)?;
        self.lottery.expire();
        for (plant, size) in sizes.into_iter().enumerate() {
            self.colonies[plant].aphids = size;
            self.adopt(plant)?;
        }
        Ok(())
    }
}
