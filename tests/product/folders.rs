//! Nothing is lost: not results, and not the user's own files.

use crate::harness::Desk;
use std::fs;

const RUN: &str = "run yucca --set run.duration=3 --replicates 8";

#[test]
fn other_results_are_refused_and_force_removes_only_ours() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --set record.agents=true --out o"));
    desk.write("o/notes.txt", "mine");
    desk.write("o/totals/plot.R", "mine");
    let before = desk.files("o");
    desk.fails(&format!("{RUN} --seed 2 --out o"), 2, "--force");
    assert!(desk.files("o") == before);
    desk.run(&format!("{RUN} --replicates 2 --out o --force").replace("--replicates 8", ""));
    assert_eq!([desk.read("o/notes.txt"), desk.read("o/totals/plot.R")], ["mine"; 2]);
    assert_eq!(desk.table("o/runs").rows.len(), 2);
    assert!(!desk.path("o/agents").exists());
}

#[test]
fn a_users_own_scenario_is_never_overwritten() {
    let desk = Desk::new();
    desk.write("scenario.toml", "model = \"field\" # mine");
    desk.fails("run scenario.toml --out . --force", 2, "coccinella did not write it");
    assert!(desk.read("scenario.toml").ends_with("mine"));
}

#[test]
fn an_edited_input_file_makes_another_scenario() {
    let desk = Desk::new();
    desk.write("map.csv", "x,y\n0,0\n");
    desk.run(&format!("{RUN} --set plants.file=map.csv"));
    desk.write("map.csv", "x,y\n0,1\n");
    desk.fails(&format!("{RUN} --set plants.file=map.csv"), 2, "another scenario");
}

#[test]
fn missing_and_damaged_parts_are_redone() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --out whole"));
    desk.run(&format!("{RUN} --out mended"));
    fs::remove_file(desk.path("mended/sites/part-000001.parquet")).unwrap();
    let mut bytes = fs::read(desk.path("mended/totals/part-000004.parquet")).unwrap();
    bytes[100] ^= 1;
    desk.write("mended/totals/part-000004.parquet", bytes);
    assert!(desk.try_run(&format!("{RUN} --out mended")).stderr.contains("kept 6 runs"));
    desk.assert_same_files("whole", "mended");
}

/// It fails, and leaves every byte as it was.
#[track_caller]
fn assert_report_fails(desk: &Desk, folder: &str, status: i32, message: &str) {
    let before = desk.files(folder);
    desk.fails(&format!("report {folder}"), status, message);
    assert!(desk.files(folder) == before);
}

#[test]
fn parts_of_another_ensemble_are_never_counted() {
    let (desk, few) = (Desk::new(), "run patch --replicates 20 --set run.duration=2");
    desk.run("run patch --set run.duration=2 --set aphids.initial=900 --out mixed");
    desk.run(&format!("{few} --out few"));
    desk.copy("few", "mixed");
    assert_report_fails(&desk, "mixed", 2, "parts of another ensemble");
    desk.fails(&format!("{few} --out mixed"), 2, "parts of another ensemble");
    desk.run(&format!("{few} --out mixed --force"));
    desk.assert_same_files("few", "mixed");
    fs::copy(desk.path("few/runs/part-000001.parquet"), desk.path("few/runs/copy.parquet"))
        .unwrap();
    assert!(desk.try_run("report few").stderr.contains("copy.parquet is no part of this ensemble"));
}

#[test]
fn half_a_twin_is_not_compared() {
    let desk = Desk::new();
    let run = "run coffee --set run.duration=4 --set lattice={width=8,height=8} --set pattern.radii=[10] --out o";
    desk.run(&format!("{run} --shard 0/2"));
    let outcome = desk.try_run(&format!("{run} --no-twin"));
    assert!(
        outcome.stdout.contains("There is no twin")
            && outcome.stderr.contains("lacks 2 parts of the twin")
    );
    assert!(desk.table("o/comparison").texts("twin").iter().all(|twin| twin.is_empty()));
    assert_report_fails(&desk, "o", 1, "2 parts are missing");
}

#[test]
fn report_misses_no_table_and_changes_nothing_when_it_fails() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --set sweep.aphids.growth=[0.1,0.2] --out whole"));
    for table in ["layout", "points", "sites", "signatures", "twin_sites"] {
        desk.copy("whole", table);
        let part = format!("{table}/{table}/part-000000.parquet");
        desk.write(&part, "PAR1");
        assert_report_fails(&desk, table, 1, "missing or damaged");
        fs::remove_dir_all(desk.path(&format!("{table}/{table}"))).unwrap();
        assert_report_fails(&desk, table, 1, "missing or damaged");
    }
}

#[test]
fn a_copy_without_its_hidden_folder_is_checked_by_its_manifest() {
    let desk = Desk::new();
    // About half of all runs pass this limit.
    desk.fails(&format!("{RUN} --set run.max_population=210 --out whole"), 1, "failed");
    desk.copy("whole", "copy");
    fs::remove_dir_all(desk.path("copy/.coccinella")).unwrap();
    let before = desk.files("copy");
    desk.run("report copy --allow-failures");
    assert!(desk.files("copy") == before && !desk.table("copy/failures").rows.is_empty());
    let kept = desk.table("copy/runs").numbers("run");
    let part = |run: f64| desk.path(&format!("copy/totals/part-{run:06}.parquet"));
    fs::copy(part(kept[0]), part(kept[1])).unwrap();
    assert_report_fails(&desk, "copy", 1, "missing or damaged");
}

#[test]
fn failures_are_a_table_that_agrees_with_the_manifest() {
    let desk = Desk::new();
    desk.run("run patch --replicates 2 --set run={duration=1,max_population=500} --set sweep.ants.initial=[1,900] --allow-failures --out o");
    let failures = desk.table("o/failures");
    let places: Vec<String> = failures.rows.iter().map(|row| row[..4].join(",")).collect();
    assert_eq!(places, ["twin,,1,0", "agents,2,1,0", "agents,3,1,1"]);
    let manifest: serde_json::Value = serde_json::from_str(&desk.read("o/manifest.json")).unwrap();
    let reasons =
        manifest["failures"].as_array().unwrap().iter().map(|f| f["reason"].as_str().unwrap());
    assert_eq!(reasons.collect::<Vec<_>>(), failures.texts("reason"));
}

#[test]
fn a_damaged_manifest_is_mended_or_replaced() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --set record.events=true --out whole"));
    desk.run(&format!("{RUN} --seed 2 --out other"));
    desk.copy("whole", "o");
    desk.write("o/manifest.json", "");
    assert_report_fails(&desk, "o", 2, "is damaged");
    assert!(
        desk.try_run(&format!("{RUN} --set record.events=true --out o"))
            .stderr
            .contains("kept 8 runs")
    );
    desk.assert_same_files("whole", "o");
    for damage in ["", "{\"program\": \"cocc"] {
        desk.copy("whole", "o");
        desk.write("o/manifest.json", damage);
        desk.fails(&format!("{RUN} --seed 2 --out o"), 2, "--force");
        desk.run(&format!("{RUN} --seed 2 --out o --force"));
        desk.assert_same_files("other/totals", "o/totals");
        assert!(!desk.path("o/events").exists());
    }
    desk.write("theirs/manifest.json", "{}");
    desk.fails(&format!("{RUN} --out theirs --force"), 2, "is not coccinella's");
}

#[test]
fn a_file_that_the_user_has_edited_is_kept() {
    let desk = Desk::new();
    let run = "run yucca --set run.duration=1 --out o";
    desk.run(&format!("{run} --replicates 2"));
    let files =
        ["scenario.toml", "inputs/yucca-plants.csv", "report.html", "outcomes/part-000000.parquet"];
    for (round, again) in
        (1..).zip(["--replicates 2", "--replicates 3", "--replicates 3 --seed 2 --force"])
    {
        files.iter().for_each(|file| desk.write(&format!("o/{file}"), again));
        let said = desk.try_run(&format!("{run} {again}")).stderr;
        for file in files {
            assert!(said.contains(&format!("o/{file} has changed")), "{again}: {said}");
            assert_eq!(desk.read(&format!("o/edited/{round}/{file}")), again);
        }
    }
    desk.write("o/totals/part-000000.parquet", "mine");
    assert!(
        desk.try_run(&format!("{run} --replicates 3 --seed 2"))
            .stderr
            .contains("totals/part-000000")
    );
}

#[test]
fn every_column_has_the_order_that_older_readers_know_and_its_true_extremes() {
    use parquet::{
        basic::ColumnOrder,
        file::{metadata::ParquetMetaDataReader, statistics::Statistics},
    };
    let desk = Desk::new();
    desk.run("run yucca --replicates 1 --set run.duration=2 --set record.events=true --no-report --out o");
    for path in desk.files("o").keys().filter(|path| path.ends_with("part-000000.parquet")) {
        let file = std::fs::File::open(desk.path("o").join(path)).unwrap();
        let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).unwrap();
        let orders = metadata.file_metadata().column_orders().unwrap();
        assert!(
            orders.iter().all(|order| matches!(order, ColumnOrder::TYPE_DEFINED_ORDER(_))),
            "{path:?}"
        );
        if path.starts_with("totals") {
            let Some(Statistics::Double(times)) = metadata.row_group(0).column(3).statistics()
            else {
                panic!()
            };
            assert_eq!([times.min_opt(), times.max_opt()], [Some(&0.0), Some(&2.0)]);
        }
    }
}
