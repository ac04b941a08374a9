//! The room that an ensemble's tables will take, to within a factor of two or three.

use super::plan::Plan;
use crate::{
    engine::{model::Side, table::TableSpec},
    output::tables::RunTables,
    scenario::Scenario,
};

/// Bytes, as measured on the built-in scenarios.
const FILE: f64 = 2500.0;
const COUNT: f64 = 2.0;
const REAL: f64 = 8.0;
const COMPARISON_ROW: f64 = 96.0;

/// In bytes, apart from `agents` and `events`, which only a run can tell.
pub fn estimate(scenario: &Scenario, plan: &Plan) -> f64 {
    let (settings, shape) = (&scenario.first.settings, scenario.first.model.shape());
    let maps = settings.clock().times_with(settings.record.sites_every).filter(|&(_, due)| due);
    let (samples, maps) = (settings.clock().samples() as f64, maps.count() as f64);
    let populations = shape.populations.len() as f64;
    let side = |side: Side| -> f64 {
        let (tables, value) =
            (RunTables::new(scenario, side), if side == Side::Twin { REAL } else { COUNT });
        let of = |table: &Option<TableSpec>, bytes: f64| -> f64 {
            if table.is_some() { bytes } else { 0.0 }
        };
        let each = samples * (populations * value + shape.extras.len() as f64 * REAL + 1.0)
            + of(&tables.sites, maps * shape.sites as f64 * populations * value * 0.7)
            + of(&tables.runs, 3.0 * populations * REAL)
            + tables.own.len() as f64 * maps * 4.0 * REAL;
        plan.count(side) as f64 * each
            + (plan.parts(side).count() * tables.all().count()) as f64 * FILE
    };
    side(Side::Agents)
        + side(Side::Twin)
        + scenario.points() as f64 * samples * populations * COMPARISON_ROW
}
