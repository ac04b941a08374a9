//! Sentences that are true of what ran: of measures, chances, actions and the Methods.

use crate::{
    harness::{Desk, POISSON_PATCH, assert_close, number_before},
    methods::section,
};
use serde_json::Value;

/// One aphid that dies at a rate of 0.1, watched for 10 days.
const LONE_APHID: &str = "model = 'patch'
aphids = { initial = 1, growth = 0, crowding = 0, mortality = 0.1 }
ants.initial = 0
ladybugs.initial = 0
record.sites = false
run = { duration = 10, sample_every = 1, replicates = 400 }
";

/// Three plants, on which nothing happens.
const EMPTY_FIELD: &str = "model = 'field'
plants = { count = 3, width = 1, height = 1 }
aphids = { initial = 0, immigration = 0 }
ladybugs = { immigration = 0 }
run = { duration = 2, replicates = 2 }
";

fn desk_with(start: &str, rest: &str) -> Desk {
    let desk = Desk::new();
    desk.write("s.toml", format!("{start}{rest}"));
    desk
}

/// Every finding, however long the summary would be.
fn findings(desk: &Desk, command: &str) -> String {
    let said: Value =
        serde_json::from_str(&desk.run(&format!("{command} --json --force --out o"))).unwrap();
    let all = said["findings"].as_array().unwrap().iter().map(|one| one.as_str().unwrap());
    all.collect::<Vec<&str>>().join(" ")
}

fn methods(desk: &Desk, command: &str) -> String {
    desk.run(&format!("{command} --force --out o"));
    section(desk, "Methods")
}

#[track_caller]
fn assert_says(text: &str, said: &[&str], unsaid: &[&str]) {
    said.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
    unsaid.iter().for_each(|words| assert!(!text.contains(words), "`{words}` in {text}"));
}

#[test]
fn a_rare_outcome_and_its_opposite_keep_their_digits() {
    let desk = desk_with(
        LONE_APHID,
        "measures = { alive = 'final(aphids) > 0', dead = 'final(aphids) == 0' }",
    );
    let set = "--set aphids.mortality=0.75 --set run.sample_every=10";
    let said = desk.said(&format!("run s.toml {set} --replicates 10000 --no-report --out o"));
    let row = desk.table("o/contrasts").with("measure", "alive");
    let (_, line) = said.split_once("twin alive ").unwrap();
    let read: Vec<f64> =
        line.split([' ', '(', ')', '%']).filter_map(|word| word.parse().ok()).collect();
    for (place, column) in ["mean", "mean_low", "mean_high"].into_iter().enumerate() {
        assert_close(read[place], 100.0 * row.numbers(column)[0], 0.05);
    }
    assert_close(100.0 - read[4], read[0], 1e-6);
}
