//! Puts the thesis's signatures of each run in a table.

use super::{APHIDS, Field, LADYBUGS};
use crate::{
    analysis::{
        dip::NullDips,
        signatures::{Signature, Signatures},
    },
    engine::{
        model::{Census, Probe, Side, Tabulate},
        table::{Column, TableSpec},
    },
    error::Result,
};
use std::sync::Arc;

pub fn table(side: Side) -> TableSpec {
    let columns = vec![
        Column::float("time", "days"),
        Column::text("signature"),
        Column::float("bin", "log10(aphids + 1)"),
        Column::float("value", "as the signature"),
    ];
    TableSpec { name: if side == Side::Twin { "twin_signatures" } else { "signatures" }, columns }
}

impl Field {
    pub fn signatures(&self, side: Side) -> Signatures {
        Signatures::new(self.duration, if side == Side::Twin { 0.0 } else { self.size(1) })
    }

    pub fn null_dips(&self) -> &NullDips {
        self.null_dips.get_or_init(|| NullDips::new(self.shape.sites))
    }
}

pub struct Tabulator {
    pub field: Arc<Field>,
    pub signatures: Signatures,
}

fn tabulate(time: f64, signatures: &[Signature], rows: Tabulate<'_>) {
    signatures.iter().for_each(|&(name, bin, value)| {
        rows(0, &[time.into(), name.into(), bin.into(), value.into()])
    });
}

impl Probe for Tabulator {
    fn see_in_detail(&mut self, time: f64, census: &Census, rows: Tabulate<'_>) -> Result<()> {
        tabulate(
            time,
            &self.signatures.see(time, [&census.sites[APHIDS], &census.sites[LADYBUGS]], |_| {}),
            rows,
        );
        let [dip, p_value] = self.signatures.dip_test(self.field.null_dips());
        tabulate(time, &[("sample_dip", None, dip), ("sample_dip_p", None, p_value)], rows);
        Ok(())
    }

    fn finish(&mut self, rows: Tabulate<'_>) {
        tabulate(self.field.duration, &self.signatures.finish(self.field.null_dips()), rows);
    }
}
