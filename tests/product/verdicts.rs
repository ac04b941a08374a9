//! What is said of a gap is true, in cases where the truth is known.

use crate::harness::Desk;
use std::collections::BTreeSet;

/// Processes whose twin is the exact mean, as changes to `two-founders.toml`.
const NO_GAP: [(&str, &str); 6] = [
    ("two founders", "aphids.initial=2"),
    ("one founder", "aphids={initial=1,mortality=0.45}"),
    ("pure birth", "aphids={initial=1,growth=0.15,mortality=0}"),
    ("rare immigrants", "aphids={initial=0,immigration=0.02,growth=0.3,mortality=0.3}"),
    ("immigrants that bloom", "aphids={initial=0,immigration=0.02,growth=0.3,mortality=0}"),
    ("decline", "aphids={initial=20,growth=0.3,mortality=0.4}"),
];
const ENSEMBLES: usize = 1000;

/// Each point of a sweep over seeds is an ensemble. `--nocapture` shows the rates.
#[test]
#[ignore = "slow"]
fn noise_raises_an_alarm_in_at_most_one_ensemble_in_twenty() {
    let desk = Desk::with_faults();
    let seeds = format!("--set sweep.run.seed={{from=1,to={ENSEMBLES},count={ENSEMBLES}}}");
    for (name, process) in NO_GAP {
        let large = (name == "one founder").then_some((100, 1));
        for (runs, every) in [(5, 1), (10, 1), (5, 30), (20, 30)].into_iter().chain(large) {
            desk.run(&format!(
                "run two-founders.toml --set {process} --set run.sample_every={every} {seeds} --replicates {runs} --no-report --out o --force"
            ));
            let table = desk.table("o/comparison");
            let alarms = table.with("significant", true);
            let alarms = alarms.texts("point").into_iter().collect::<BTreeSet<_>>().len();
            println!("{name}, {runs} runs, every {every} days: {alarms} alarms in {ENSEMBLES}");
            assert!(20 * alarms <= ENSEMBLES, "{name}, {runs} runs, every {every}: {alarms}");
            let (low, high) = (table.numbers("gap_low"), table.numbers("gap_high"));
            for (row, significant) in table.texts("significant").into_iter().enumerate() {
                assert_eq!(significant == "true", low[row] > 0.0 || high[row] < 0.0);
            }
        }
    }
}

#[test]
fn a_real_gap_is_found_with_few_runs_and_lies_within_its_limits() {
    let desk = Desk::new();
    desk.run("run yucca --replicates 10 --set sweep.run.seed={from=1,to=10,count=10} --no-report --out o");
    let end = desk.table("o/comparison").with("time", 30).with("population", "aphids");
    assert_eq!(end.texts("significant"), ["true"; 10]);
    // From the independent simulation of 1,000 runs.
    let gap = 136_081.0 - 16_231.0;
    assert!(
        end.numbers("gap_low")
            .iter()
            .zip(end.numbers("gap_high"))
            .all(|(&low, high)| low < gap && gap < high)
    );
    assert!(desk.said("run yucca --replicates 5").contains("The agents part from the twin"));
}

#[test]
fn runs_that_all_die_out_part_from_a_blooming_twin_once_there_are_enough() {
    let desk = Desk::new();
    let run = "run patch --set aphids.initial=1 --set ladybugs={initial=1000,preference=1.85} --set run={duration=135,sample_every=135} --force --out o";
    for (runs, significant) in [(5, "false"), (400, "true")] {
        desk.run(&format!("{run} --replicates {runs}"));
        let end = desk.table("o/comparison").with("time", 135).with("population", "aphids");
        assert_eq!((end.numbers("mean"), end.texts("significant")), (vec![0.0], vec![significant]));
    }
}

#[test]
fn agreement_is_claimed_only_where_the_limits_are_within_the_margin() {
    let desk = Desk::with_faults();
    let run =
        "run two-founders.toml --set aphids={initial=60,growth=0.1,mortality=0} --out o --force";
    let mut agreed = 0;
    for (runs, seed) in
        [2, 5, 200].into_iter().flat_map(|runs| (1..=8).map(move |seed| (runs, seed)))
    {
        let said = desk.said(&format!("{run} --replicates {runs} --seed {seed} --no-report"));
        let end = desk.table("o/comparison").with("time", 30).with("population", "aphids");
        let [low, high, twin] =
            ["gap_low", "gap_high", "twin"].map(|column| end.numbers(column)[0]);
        if said.contains("agree") {
            assert!(high.max(-low) < 0.1 * twin, "{said}");
            agreed += 1;
        }
    }
    assert!(agreed > 0);
    assert!(!desk.said(&format!("{run} --replicates 1 --scale 1000")).contains("closed"));
}

#[test]
fn no_lag_is_claimed_where_the_twin_is_the_mean() {
    let desk = Desk::with_faults();
    let run = "run two-founders.toml --set aphids={initial=1,growth=0.2,mortality=0} --out o --force --no-report";
    let lags = [1, 2, 3, 6]
        .into_iter()
        .flat_map(|runs| (1..=10).map(move |seed| (runs, seed)))
        .filter(|(runs, seed)| {
            desk.said(&format!("{run} --replicates {runs} --seed {seed}"))
                .contains("the twin predicts")
        });
    assert!(lags.count() <= 2);
}

#[test]
fn whole_individuals_are_not_blamed_where_something_else_is_approximate() {
    let desk = Desk::new();
    let said = desk.said("run patch --set twin={scheme='nsfd',step=0.1}");
    assert!(said.contains("twin.step") && !said.contains("whole individuals"), "{said}");
    // An earlier release's runs could leap.
    desk.run("run patch --set aphids.initial=3 --out old");
    desk.write(
        "old/manifest.json",
        desk.read("old/manifest.json").replace("\"exact\"", "\"leap\""),
    );
    let said = desk.said("report old");
    assert!(said.contains("they leap") && !said.contains("whole individuals"), "{said}");
}

#[test]
fn where_runs_failed_there_is_no_verdict_and_the_tables_say_so() {
    let desk = Desk::with_faults();
    let run = "run two-founders.toml --set aphids={initial=5,growth=0.1,mortality=0} --set run.max_population=110";
    let said = desk.said(&format!(
        "{run} --set sweep.aphids.immigration=[0,0.01] --set sweep.ants.initial=[0,500] --out o"
    ));
    assert!(
        said.contains("There is no verdict")
            && said.contains("At 4 of 4 points a run or the twin failed"),
        "{said}"
    );
    assert!(
        ["whole individuals", "sampling error", "the twin predicts"]
            .iter()
            .all(|claim| !said.contains(claim)),
        "{said}"
    );
    let finished = desk.table("o/runs").with("point", 0).rows.len() as f64;
    assert!(0.0 < finished && finished < 100.0);
    for table in ["o/outcomes", "o/comparison"].map(|table| desk.table(table)) {
        for (point, runs) in [(0, finished), (1, 0.0), (3, 0.0)] {
            let rows = table.with("point", point);
            assert_eq!([rows.numbers("runs")[0], rows.numbers("failed")[0]], [runs, 100.0 - runs]);
        }
    }
    let comparison = desk.table("o/comparison");
    assert!(comparison.texts("significant").iter().all(|cell| cell.is_empty()));
    assert_eq!(
        [0, 1].map(|point| comparison.with("point", point).numbers("twin_failed")[0]),
        [0.0, 1.0]
    );
}

#[test]
fn a_sweep_with_no_test_counts_no_agreeing_points() {
    let said = Desk::new().said("run patch --replicates 1 --set sweep.aphids.growth=[0.1,0.2]");
    assert!(said.contains("One run cannot tell") && !said.contains("of 2 points"), "{said}");
}
