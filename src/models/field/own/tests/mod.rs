mod abrupt;
mod faults;
mod laws;
mod processes;

use crate::{scenario::Scenario, testing::try_scenario};

/// Plants on which nothing happens but what the `rest` of the scenario says.
fn bare(rest: &str, changes: &[&str]) -> Scenario {
    let text = format!(
        "model = 'field'
        plants = {{ count = 1, width = 2, height = 2 }}
        aphids = {{ initial = 0, immigration = 0, growth = 0, crowding = 0 }}
        ladybugs = {{ immigration = 0, attracted_immigration = 0, feeding.max_rate = 0, flight.take_off = 0 }}
        {rest}"
    );
    try_scenario(&text, changes).unwrap_or_else(|error| panic!("{error}"))
}
