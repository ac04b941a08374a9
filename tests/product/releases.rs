//! What a release wrote, every later one opens. `tests/formats` is never regenerated.

use crate::harness::{Desk, assert_close};
use arrow::{array::AsArray, datatypes::Float64Type};

fn desk_with_format_1() -> Desk {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/1"), ".");
    desk
}

#[test]
fn a_format_1_folder_gives_the_comparison_that_it_gave_then() {
    let desk = desk_with_format_1();
    let then = desk.table("output/comparison");
    std::fs::remove_dir_all(desk.path("output/comparison")).unwrap();
    desk.run("report output");
    let now = desk.table("output/comparison");
    assert_eq!(then.rows.len(), 8);
    for column in &then.names {
        assert_eq!(now.texts(column), then.texts(column), "{column}");
    }
    let page = desk.read("output/report.html");
    assert!(page.contains("<svg") && page.contains("from an earlier release"));
}

#[test]
fn a_format_1_folder_keeps_files_that_may_be_the_users_and_cannot_be_resumed() {
    let desk = desk_with_format_1();
    let files = ["report.html", "failures/part-000000.parquet"];
    files.iter().for_each(|file| desk.write(&format!("output/{file}"), "mine"));
    desk.run("report output");
    files.iter().for_each(|file| assert_eq!(desk.read(&format!("output/edited/1/{file}")), "mine"));
    std::fs::remove_file(desk.path("output/totals/part-000000.parquet")).unwrap();
    desk.fails("report output", 1, "for a new folder");
}

#[test]
fn a_format_1_folder_with_only_the_required_fields_opens() {
    let desk = desk_with_format_1();
    desk.run("report minimal");
    let last = desk.table("minimal/totals").with("time", 3).numbers("aphids");
    let comparison = desk.table("minimal/comparison").with("time", 3).with("population", "aphids");
    assert_eq!(comparison.numbers("mean"), [(last[0] + last[1]) / 2.0]);
    desk.run("run small.toml --out minimal --force");
}

#[test]
fn format_1_scenarios_mean_what_they_meant_then() {
    let desk = desk_with_format_1();
    let then = desk.table("output/twin_totals").numbers("aphids");
    for scenario in ["small.toml", "output/scenario.toml"] {
        desk.run(&format!("twin {scenario} --out again --force"));
        let now = desk.table("again/twin_totals").numbers("aphids");
        assert_eq!(now.len(), then.len());
        assert!(now.iter().zip(&then).all(|(now, then)| (now / then - 1.0).abs() < 1e-5));
    }
}

#[test]
fn a_folder_of_a_newer_format_is_refused_and_left_alone() {
    let desk = desk_with_format_1();
    let manifest = desk.read("output/manifest.json").replace(r#""format": 1"#, r#""format": 2"#);
    desk.write("output/manifest.json", manifest);
    let before = desk.files("output");
    desk.fails("report output", 2, "upgrade");
    assert!(desk.files("output") == before);
}

#[test]
fn the_library_gives_the_rows_that_the_command_writes() {
    let desk = Desk::new();
    desk.run("run yucca --replicates 70 --set run.duration=2 --out o");
    let tables = coccinella::run("yucca", &["run.replicates=70", "run.duration=2"]).unwrap();
    for name in ["sites", "totals", "twin_totals"] {
        let batches = tables.get(name).unwrap().iter();
        let aphids =
            batches.flat_map(|batch| batch["aphids"].as_primitive::<Float64Type>().values());
        assert_eq!(
            aphids.copied().collect::<Vec<_>>(),
            desk.table(&format!("o/{name}")).numbers("aphids")
        );
    }
    assert!(tables.names().any(|name| name == "layout") && tables.get("events").is_none());
    assert!(coccinella::run("yucca", &["aphids.growht=1"]).unwrap_err().is_bad_input());
    assert!(!coccinella::run("yucca", &["run.max_population=90"]).unwrap_err().is_bad_input());
}

#[test]
fn a_format_1_folder_opens_without_its_receipts() {
    let desk = desk_with_format_1();
    std::fs::remove_dir_all(desk.path("output/.coccinella")).unwrap();
    let outcome = desk.try_run("report output");
    assert!(outcome.status == Some(0) && outcome.stderr.contains("could only be counted"));
    assert_eq!(desk.table("output/comparison").numbers("runs"), [2.0; 8]);
    std::fs::remove_file(desk.path("output/totals/part-000001.parquet")).unwrap();
    desk.fails("report output", 1, "1 part is missing");
}

#[test]
fn a_fit_by_the_loss_of_logs_gets_a_report_and_is_not_continued() {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/fit-of-logs"), "old");
    let best = desk.read("old/best.toml");
    let said = desk.try_run("report old");
    assert!(said.status == Some(0) && said.stderr.contains("fit again"), "{}", said.stderr);
    let value = best.parse::<toml::Table>().unwrap()["aphids"]["immigration"].as_float().unwrap();
    assert_eq!(desk.table("old/estimates").numbers("estimate")[0], value);
    desk.run("report old");
    assert!(desk.read("old/best.toml") == best && desk.read("old/report.html").contains("<svg"));
    desk.fails("fit old/scenario.toml --out old", 2, "--force");
}

fn desk_with_studies() -> Desk {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/studies"), ".");
    desk
}

#[test]
fn an_explanation_of_an_earlier_release_opens_whole() {
    let desk = desk_with_studies();
    let tables = ["attribution", "scales", "noise", "noise_budget", "cases/agents/totals"];
    let rows = || tables.map(|table| desk.table(&format!("explain/{table}")).rows.len());
    let then = rows();
    assert!(desk.run("report explain").contains("16 runs in 4 ensembles"));
    assert_eq!(rows(), then);
    assert!(desk.read("explain/report.html").contains("<svg"));
    assert!(!desk.path("explain/edited").exists());
}

#[test]
fn estimates_of_an_earlier_release_open_whole_and_keep_their_values() {
    let desk = desk_with_studies();
    for folder in ["fit", "infer-by-chains", "infer-by-simulations"] {
        let then = desk.table(&format!("{folder}/estimates"));
        let said = desk.try_run(&format!("report {folder}"));
        assert_eq!(said.status, Some(0), "{}", said.stderr);
        let now = desk.table(&format!("{folder}/estimates"));
        assert!(now.names.starts_with(&then.names));
        for column in ["estimate", "low", "high"] {
            assert_close(
                now.texts(column)[0].parse().unwrap(),
                then.texts(column)[0].parse().unwrap(),
                1e-4,
            );
        }
        // That sampler gave back the prior for these counts.
        assert_eq!(said.stderr.contains("infer again"), folder == "infer-by-simulations");
        let page = desk.read(&format!("{folder}/report.html"));
        assert!(page.contains("<svg") && !page.contains("independent proposals"));
        assert_eq!(page.contains("start again with --force"), folder != "fit");
        assert!(!desk.path(&format!("{folder}/edited")).exists());
    }
}

#[test]
fn an_inference_by_an_earlier_sampler_is_never_continued() {
    for (folder, further) in
        [("infer-by-chains", "infer.draws=500"), ("infer-by-simulations", "infer.generations=3")]
    {
        let desk = desk_with_studies();
        let manifest = format!("{folder}/manifest.json");
        let finished = desk.read(&manifest);
        let unfinished = finished.replace(r#""complete": true"#, r#""complete": false"#);
        for text in [finished, unfinished] {
            desk.write(&manifest, text);
            let before = desk.files(folder);
            let command = format!("infer {folder}/scenario.toml --out {folder}");
            desk.fails(&command, 2, "a release with other random streams");
            desk.fails(&format!("{command} --set {further}"), 2, "--force");
            assert!(desk.files(folder) == before);
        }
    }
}
