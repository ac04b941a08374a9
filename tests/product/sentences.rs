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

#[test]
fn runs_that_all_die_out_differ_from_a_twin_that_does_not() {
    let desk = Desk::with_faults();
    let said = findings(&desk, "run absorbed.toml --seed 2 --no-report");
    assert_eq!(desk.table("o/runs").numbers("predators_final"), [0.0; 30]);
    assert_says(&said, &["The runs differ from the twin"], &["No gap is beyond"]);
    // A twin of three individuals, which is the exact mean; and the same at each point of a sweep.
    let few = "run two-founders.toml --set aphids={initial=3,growth=20,mortality=20} --replicates 12 --no-report";
    let said = findings(&desk, few);
    assert_says(&said, &["of 12 runs have no aphids, where the twin has 3.", "cannot tell"], &[]);
    let said = findings(&desk, &format!("{few} --set sweep.run.seed=[1,2]"));
    assert_says(&said, &["At 2 other points the runs differ"], &[]);
    // A fraction of an aphid is not far from none.
    let said = findings(&desk, &format!("{few} --set aphids.mortality=20.1"));
    assert_says(&said, &[], &["On day 30"]);
}

#[test]
fn a_lag_names_the_level_that_it_is_measured_at() {
    let desk = Desk::new();
    let said = findings(&desk, "run yucca --replicates 20 --no-report");
    let twin = desk.table("o/twin_totals").numbers("ladybugs");
    let level = number_before(&said, " (a tenth of the twin's peak)");
    assert_close(level, twin.into_iter().fold(0.0, f64::max) / 10.0, 0.005);
}
