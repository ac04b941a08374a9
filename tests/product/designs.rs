//! Sweeps draw the points that they say, and folders give the same ones back.

use crate::harness::Desk;

const SMALL: &str = "hypercube.toml --set sweep.points=12 --set record.sites=false --no-report";

/// The swept values in `contrasts` are those that were run.
#[track_caller]
fn assert_contrasts_are_of_the_runs(desk: &Desk, folder: &str) {
    let runs = desk.table(&format!("{folder}/runs"));
    let contrasts = desk.table(&format!("{folder}/contrasts")).with("measure", "aphids_final");
    for key in runs.names.iter().filter(|name| name.contains('.')) {
        assert_eq!(contrasts.texts(key), runs.texts(key), "{key}");
    }
}

#[test]
fn a_seed_written_as_a_float_draws_the_design_of_that_whole_number() {
    let desk = Desk::with_faults();
    for (method, points) in [("latin-hypercube", 12), ("sobol", 2)] {
        let run =
            format!("run {SMALL} --set sweep.method={method} --set sweep.points={points} --force");
        desk.run(&format!("{run} --seed 1e3 --out float"));
        desk.run(&format!("{run} --seed 1000 --out whole"));
        desk.assert_same_files("float", "whole");
    }
}

#[test]
fn a_report_has_the_points_of_its_runs_however_the_seed_was_given() {
    for seed in ["--seed 1e3", "--set sweep.run.seed={from=5,to=900}"] {
        let desk = Desk::with_faults();
        desk.run(&format!("run {SMALL} {seed} --out o"));
        let before = desk.table("o/contrasts");
        desk.run("report o");
        assert_eq!(desk.table("o/contrasts"), before);
        assert_contrasts_are_of_the_runs(&desk, "o");
        desk.run("twin o/scenario.toml --out again");
        assert_eq!(desk.table("again/points"), desk.table("o/points"));
    }
}

#[test]
fn sampled_sweeps_draw_each_whole_number_of_a_range_equally_often() {
    let desk = Desk::with_faults();
    let counts = |changes: &str| -> Vec<usize> {
        desk.run(&format!("twin hypercube.toml --set run.duration=0 --set record.sites=false {changes} --out o --force"));
        let points = desk.table("o/points");
        (1..=4).map(|count| points.with("plants.count", count).rows.len()).collect()
    };
    assert_eq!(counts(""), [100, 100, 100, 0]);
    assert_eq!(counts("--set sweep={method='sobol',points=16,'plants.count'={to=4}}"), [20; 4]);
}

#[test]
fn an_earlier_releases_hypercube_keeps_the_points_that_it_ran() {
    let desk = Desk::new();
    // Its seed was written as 1e3, and is swept too.
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/hypercube"), "old");
    let then = desk.table("old/contrasts");
    desk.run("report old");
    assert_contrasts_are_of_the_runs(&desk, "old");
    assert_eq!(desk.table("old/contrasts").texts("mean"), then.texts("mean"));
    desk.fails("run old/scenario.toml --out old", 2, "other random streams");
    std::fs::remove_dir_all(desk.path("old/points")).unwrap();
    desk.fails("report old", 1, "`points` is missing");
}

#[test]
fn a_report_keeps_a_range_before_a_list_in_its_own_folder_and_an_earlier_one() {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/range-and-list"), "old");
    desk.write(
        "mixed.toml",
        "model = 'patch'\nrun = { duration = 1, replicates = 1 }
        sweep.aphids = { growth = { from = 0.1, to = 1, count = 2 }, initial = [10, 1000] }",
    );
    desk.run("run mixed.toml --no-report --out new");
    for folder in ["old", "new"] {
        desk.run(&format!("report {folder}"));
        assert_contrasts_are_of_the_runs(&desk, folder);
    }
}

#[test]
fn check_refuses_a_treatment_that_clashes_with_a_swept_key() {
    let desk = Desk::with_faults();
    let scatter = "model = 'field'\nplants = { count = 3, width = 1, height = 1 }";
    for (study, message) in [
        (
            "sweep.plants.count = [2, 3]\ntreatments = { a = {}, b.set = ['plants.file=vigour.csv'] }",
            "`treatments.b.set` sets `plants.file`, which cannot be used with the swept `plants.count`",
        ),
        (
            "sweep.plants.width = [2]\ntreatments.a.set = ['plants={file=\"vigour.csv\"}']",
            "cannot be used with the swept `plants.width`",
        ),
        (
            "sweep.aphids.growth = [0, 1]\ntreatments = { a = {}, b.set = ['aphids={growth=2}'] }",
            "sets `aphids.growth`, which is swept too",
        ),
        (
            "sweep.run.sample_every = [1, 2]\ntreatments = { a = {}, b.set = ['parameters.t=3'] }
            parameters.t = 2\nmeasures.m = 'at(aphids, t)'",
            "`treatments.b.set` clashes with the sweep at run.sample_every = 2",
        ),
    ] {
        desk.write("study.toml", format!("{scatter}\n{study}"));
        assert!(desk.fails("check study.toml", 2, message).contains("study.toml:4:"));
    }
    let idle = "sweep.aphids.growth = [0, 1]\ntreatments = { a = {}, b.set = ['laws.growth=1'] }";
    desk.write("study.toml", format!("{scatter}\n{idle}"));
    let said = desk.fails(
        "check study.toml",
        0,
        "under treatment `b`, the swept `aphids.growth` has no effect",
    );
    assert_eq!(said.lines().filter(|line| line.starts_with("warning")).count(), 1);
}

#[test]
fn a_parameter_called_to_can_be_swept() {
    let desk = Desk::new();
    desk.write(
        "to.toml",
        "model = 'field'\nlaws.growth = 'to'\nparameters.to = 1\nsweep.parameters.to = [1, 2]",
    );
    assert!(desk.run("check to.toml").contains("they sweep parameters.to over 2 points"));
}
