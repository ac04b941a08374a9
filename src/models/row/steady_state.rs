//! Where the twin's ladybugs end up over frozen prey.

use super::{Row, preytaxis::ladybug_transport};
use crate::engine::{
    model::{Model, Population, Probe, Tabulate},
    table::{Column, TableSpec},
};
use std::sync::Arc;

/// The ladybugs in each cell, or `None` if they pile up without end.
pub fn solve(row: &Row) -> Option<Vec<f64>> {
    let transport = ladybug_transport(row, &row.aphids);
    if transport.loss.iter().any(|&loss| loss > 0.0) {
        // Appendix B: arrivals balance departures.
        return Some(transport.step(&row.ladybugs, f64::INFINITY));
    }
    // Equation 49: a closed row keeps its ladybugs.
    let weights = row.aphids.iter().map(|aphids| {
        row.potential.at(row.gut.balance(row.gut.intake(aphids / row.cells.width()))).exp()
    });
    let per_weight = row.ladybugs.iter().sum::<f64>() / weights.clone().sum::<f64>();
    (row.keys.ladybugs.immigration == 0.0)
        .then(|| weights.map(|weight| weight * per_weight).collect())
}

pub fn table() -> TableSpec {
    let amount = |name: &'static str| -> Column { Column::float(name, Population::of(name).unit) };
    let columns =
        vec![Column::int("site"), Column::float("x", "m"), amount("aphids"), amount("ladybugs")];
    TableSpec { name: "steady_state", columns }
}

pub struct SteadyState(pub Arc<Row>);

impl Probe for SteadyState {
    fn finish(&mut self, rows: Tabulate<'_>) {
        let steady = solve(&self.0);
        for (site, [x, _]) in self.0.layout().into_iter().enumerate() {
            let ladybugs = steady.as_ref().map(|ladybugs| ladybugs[site]);
            rows(0, &[site.into(), x.into(), self.0.aphids[site].into(), ladybugs.into()]);
        }
    }
}
