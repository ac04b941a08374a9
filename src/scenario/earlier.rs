//! Reads the scenario of a folder as the release that wrote it did, where the rules have changed since.

use super::{
    sweep::{Design, Sweep},
    tree,
};
use crate::error::Result;
use toml::{Table, Value};

/// Before this version of the random streams, sweeps were drawn and saved otherwise, and a name that was
/// both the user's and the model's could mean the model's. `infer` had another sampler.
/// See also `Settings::is_earlier`.
pub const FIRST_WITH_THESE_RULES: u32 = 7;

/// A folder's table `points`. It is empty if the folder has none.
pub struct Points {
    /// The swept keys, in their order.
    pub keys: Vec<String>,
    /// Each is read only when it is asked for.
    pub rows: Box<dyn Iterator<Item = Result<Row>>>,
}

pub struct Row {
    pub point: u64,
    /// One for each key.
    pub values: Vec<Value>,
}

impl Sweep {
    /// Takes the points that were run. They cannot be worked out again: the folder's `scenario` may
    /// have the keys in another order, and may lack the seed that drew them.
    pub(super) fn recall(&mut self, scenario: &Table, points: Points) -> Result<()> {
        self.axes.sort_by_key(|axis| points.keys.iter().position(|key| *key == axis.key));
        let keys = self.axes.iter().map(|axis| &axis.key);
        // A table of other keys is not this folder's own, which the check of its hash will report.
        if self.design == Design::Full || keys.ne(&points.keys) {
            return Ok(());
        }
        // A folder of one run may have no row for the first point.
        let first: Option<Vec<Value>> =
            points.keys.iter().map(|key| tree::get(scenario, key).cloned()).collect();
        self.recalled.extend(first.map(|values| (0, values)));
        let treatments = scenario.get("treatments").and_then(Value::as_table).map_or(0, Table::len);
        for row in points.rows {
            let row = row?;
            self.recalled.insert(row.point / treatments.max(1) as u64, row.values);
        }
        Ok(())
    }
}
