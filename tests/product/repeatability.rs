//! A run depends on the scenario, the seed, its point and its replicate alone, in every model.

use crate::harness::Desk;
use std::collections::{BTreeMap, BTreeSet};

/// A short run of each model, and its sampling interval.
pub const CASES: &[(&str, f64)] = &[
    ("yucca --set run.duration=6 --set ladybugs.immigration=5 --set ladybugs.initial=0.5", 1.0),
    (
        "community --set run.duration=4 --set aphids.growth=1.5 --set ladybugs.initial=2 --set senescence.day=2.2 --set larvae={eggs_per_aphid=0.2,egg_stage={days=0.5},larval_stage={days=1}}",
        1.0,
    ),
    ("patch --set run.duration=6", 1.0),
    ("patch --set run={duration=3,method='direct'}", 1.0),
    (
        "community --set run={duration=3,method='direct'} --set plants={count=6,width=2,height=2} --set ladybugs.initial=2 --set larvae={eggs_per_aphid=0.3,egg_stage={days=0.5},larval_stage={days=1}}",
        1.0,
    ),
    ("yucca --set run.duration=2 --set aphids.initial=3000 --set ladybugs.initial=5", 0.5),
    (
        "yucca --set run={duration=3,continuous=['ladybugs']} --set ladybugs.initial=2 --set larvae={eggs_per_aphid=0.2}",
        1.0,
    ),
    (
        "community --set run={duration=2,continuous=['aphids','larvae']} --set ladybugs.initial=1",
        1.0,
    ),
    (
        "meadow --set run.duration=2 --set ladybugs.initial=1 --set larvae.egg_stage.days=0.5 --set plants={count=12,width=2,height=2}",
        1.0,
    ),
    ("parasitoid --set run.duration=4 --set laws.pull=aphids/50 --set ladybugs.initial=0.5", 1.0),
    (
        "parasitoid --set run={duration=2,continuous=['aphids','mummies']} --set ladybugs.initial=0.5",
        1.0,
    ),
    ("patch --set run={duration=5,continuous=['aphids']}", 1.0),
    (
        "coffee --set run={duration=20,scale=20,continuous=['larvae']} --set lattice={width=16,height=12} --set record.sites_every=0 --set pattern.envelopes=5",
        10.0,
    ),
    ("goldenrod --set run.duration=0.5", 0.1),
    ("goldenrod --set run.duration=0.5 --set ladybugs.gut.mode=smooth", 0.1),
    (
        "alfalfa-warm --set run.duration=4 --set plants={rows=4,per_row=50} --set ladybugs.mortality=0.1",
        1.0,
    ),
    (
        "coffee --set run={duration=30,scale=20} --set lattice={width=16,height=12} --set nests.initial=0.2 --set record.sites_every=0 --set pattern.envelopes=5",
        10.0,
    ),
];
const DETAIL: &str = "--set record.agents=true --set record.events=true";

/// Every other case has actions too: between samples, and on a trigger.
fn for_every_model(check: impl Fn(&Desk, &str, f64)) {
    for (index, &(scenario, every)) in CASES.iter().enumerate() {
        let prey = if scenario.starts_with("coffee") { "scale_insects" } else { "aphids" };
        let actions = format!(
            " --set actions.release={{days=[{}],add.ladybugs=3}} --set actions.spray={{when='{prey}>0~and~time>0',check_every={},at_most=1,kill={{{prey}=0.3,ladybugs=0.2}}}}",
            0.37 * every,
            1.5 * every
        );
        let scenario = scenario.to_owned() + if index % 2 == 1 { &actions } else { "" };
        println!("{scenario}");
        check(&Desk::new(), &format!("run {scenario} --set run.sample_every={every}"), every);
    }
}

#[test]
fn the_cases_cover_every_model() {
    let list = Desk::new().run("list");
    let model_of: BTreeMap<&str, &str> = (list.lines().map(str::split_whitespace))
        .map(|mut words| (words.next().unwrap(), words.next().unwrap()))
        .collect();
    let covered = CASES.iter().map(|case| model_of[case.0.split(' ').next().unwrap()]);
    assert_eq!(covered.collect::<BTreeSet<_>>(), model_of.values().copied().collect());
}

#[test]
fn files_are_byte_identical_on_one_and_two_threads() {
    for_every_model(|desk, run, _| {
        desk.run(&format!("{run} {DETAIL} --replicates 6 --threads 1 --out one"));
        desk.run(&format!("{run} {DETAIL} --replicates 6 --threads 2 --out two"));
        desk.assert_same_files("one", "two");
    });
}

#[test]
fn a_run_is_the_same_alone_and_in_any_batch() {
    for_every_model(|desk, run, _| {
        desk.run(&format!("{run} --replicates 20 --out batch"));
        desk.run(&format!("{run} --replicates 20 --only 17 --out alone"));
        desk.run(&format!("{run} --replicates 3 --out few"));
        for table in ["runs", "totals", "sites"] {
            let batch = desk.table(&format!("batch/{table}"));
            assert!(!batch.with("run", 17).rows.is_empty());
            assert_eq!(desk.table(&format!("alone/{table}")), batch.with("run", 17));
            assert_eq!(desk.table(&format!("few/{table}")).with("run", 2), batch.with("run", 2));
        }
    });
}

#[test]
fn looking_more_often_or_more_closely_leaves_the_history_unchanged() {
    for_every_model(|desk, run, every| {
        let run = format!("{run} --replicates 2 --no-twin");
        desk.run(&format!("{run} --out plain"));
        desk.run(&format!("{run} {DETAIL} --out close"));
        desk.run(&format!("{run} {DETAIL} --set run.sample_every={} --out often", every / 10.0));
        for table in ["runs", "totals", "sites"] {
            desk.assert_same_files(&format!("plain/{table}"), &format!("close/{table}"));
        }
        for table in ["totals", "sites", "agents"] {
            let close = desk.table(&format!("close/{table}"));
            let times: BTreeSet<&str> = close.texts("time").into_iter().collect();
            let often = desk.table(&format!("often/{table}"));
            assert!(
                times.len() > 2 && often.keep("time", |time| times.contains(time)) == close,
                "{table}"
            );
        }
        assert!(desk.table("often/totals").rows.len() > 5 * desk.table("close/totals").rows.len());
        assert!(desk.table("often/events") == desk.table("close/events"));
        assert_eq!(
            desk.table("often/runs").texts("events"),
            desk.table("close/runs").texts("events")
        );
    });
}

#[test]
fn replicates_and_seeds_differ() {
    for_every_model(|desk, run, _| {
        let mut histories = BTreeSet::new();
        for seed in 1..=2 {
            desk.run(&format!("{run} --replicates 4 --seed {seed} --no-twin --out s{seed}"));
            let totals = desk.table(&format!("s{seed}/totals"));
            for run in 0..4 {
                let rows = totals.with("run", run).rows;
                histories.insert(rows.iter().map(|row| row[3..].to_vec()).collect::<Vec<_>>());
            }
        }
        assert_eq!(histories.len(), 8);
    });
}

#[test]
fn the_saved_scenario_gives_the_same_tables() {
    for_every_model(|desk, run, _| {
        desk.run(&format!("{run} --replicates 3 --seed 9 --out first"));
        desk.run("run first/scenario.toml --out second");
        assert_eq!(desk.read("first/scenario.toml"), desk.read("second/scenario.toml"));
        for table in ["runs", "totals", "sites", "layout", "twin_totals", "twin_sites"] {
            desk.assert_same_files(&format!("first/{table}"), &format!("second/{table}"));
        }
    });
}

#[test]
fn totals_are_the_sums_of_sites() {
    for_every_model(|desk, run, _| {
        desk.run(&format!("{run} --replicates 1 --scale 2 --out out"));
        for side in ["", "twin_"] {
            let [totals, sites] =
                ["totals", "sites"].map(|t| desk.table(&format!("out/{side}{t}")));
            let end = *totals.texts("time").last().unwrap();
            for population in sites.names.iter().skip_while(|name| *name != "site").skip(1) {
                let sum: f64 = sites.with("time", end).numbers(population).iter().sum();
                let total = totals.with("time", end).numbers(population)[0];
                assert!((sum - total).abs() <= 1e-9 * total, "{side}{population}: {sum} {total}");
            }
        }
    });
}

#[test]
fn limits_that_are_not_reached_leave_the_history_unchanged() {
    for_every_model(|desk, run, _| {
        let run = format!("{run} --replicates 2 --no-twin --no-report");
        desk.run(&format!("{run} --set run={{max_population=1e15,max_entities=1e9}} --out far"));
        desk.run(&format!("{run} --out usual"));
        desk.assert_same_files("far/sites", "usual/sites");
    });
    let (desk, run) = (Desk::new(), "run patch --replicates 1 --no-twin");
    desk.run(&format!("{run} --out usual"));
    let peak = desk.table("usual/runs").numbers("aphids_peak")[0];
    desk.run(&format!("{run} --set run.max_population={peak} --out close"));
    desk.assert_same_files("close/totals", "usual/totals");
    desk.fails(&format!("{run} --set run.max_population={} --out over", peak - 1.0), 1, "passed");
}
