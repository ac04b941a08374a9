//! Where the twin's ladybugs end up over frozen prey.

use super::{Row, preytaxis::ladybug_transport};
use crate::engine::{
    model::{Model, Population},
    table::{Cell, Column, TableSpec},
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

pub fn tabulate(row: &Arc<Row>, mut add: impl FnMut(&[Cell<'static>])) {
    let steady = solve(row);
    for (site, [x, _]) in row.layout().into_iter().enumerate() {
        let ladybugs = steady.as_ref().map(|ladybugs| ladybugs[site]);
        add(&[site.into(), x.into(), row.aphids[site].into(), ladybugs.into()]);
    }
}
