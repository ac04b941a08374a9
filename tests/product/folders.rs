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
