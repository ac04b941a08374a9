//! Field sheets, GPS files and workbooks as people keep them. The right values were worked out apart
//! from this program.

use crate::harness::Desk;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs/sheets"), ".");
    desk
}

#[track_caller]
fn assert_has(said: &str, phrases: &[&str]) {
    assert!(phrases.iter().all(|phrase| said.contains(phrase)), "{phrases:?}\n{said}");
}

/// The counts that a fit was given, and its warnings.
#[track_caller]
fn fit(desk: &Desk, arguments: &str) -> (crate::harness::Table, String) {
    let outcome =
        desk.try_run(&format!("fit fit.toml --out o --force --set fit.observed={arguments}"));
    assert_eq!(outcome.status, Some(0), "{arguments}\n{}", outcome.stderr);
    (desk.table("o/residuals"), outcome.stderr)
}

#[test]
fn counts_for_a_fit() {
    let desk = desk();
    let species = "--set fit.columns.ladybugs=['ladybug~(7-spot)','ladybug~harlequin',16]";
    for (file, population, counts, warning) in [
        (
            "counts-thousands-points.csv --set fit.decimal=comma",
            "aphids",
            &[1204.0, 2310.0, 3875.0, 2940.0][..],
            "",
        ),
        (
            "ladybug-species-columns.csv",
            "ladybugs",
            &[0.0; 4],
            "`ladybug harlequin` and `ladybug 14-spot` may hold ladybugs too",
        ),
        (&format!("ladybug-species-columns.csv {species}"), "ladybugs", &[4.0, 7.0, 8.0, 5.0], ""),
        (
            "before-day-zero.csv",
            "aphids",
            &[140.0, 171.0, 95.0, 130.0, 60.0, 88.0],
            "before time 0 are left out",
        ),
        (
            "note-beside-table.xlsx",
            "aphids",
            &[14.0, 39.0, 102.0, 240.0, 180.0],
            "cells with no title are ignored",
        ),
    ] {
        let (residuals, warnings) = fit(&desk, file);
        assert_eq!(residuals.with("population", population).numbers("observed"), counts, "{file}");
        assert_has(&warnings, &[warning]);
    }
    let (dated, _) = fit(&desk, "dates-under-time-point.csv");
    assert_eq!(dated.numbers("time"), [0.0, 0.0, 14.0, 14.0]);
    assert_eq!(dated.numbers("observed"), [4.0, 7.0, 31.0, 26.0]);
    desk.fails("fit fit.toml --set fit.observed=counts-thousands-points.csv", 2, "if it is 1204,");
}

#[test]
fn a_group_of_two_columns_is_kept_with_the_results() {
    let desk = desk();
    let grouped = |columns: &str| {
        fit(&desk, &format!("group-of-two-columns.csv --set fit.columns.group={columns}"))
    };
    assert_has(&grouped("patch").1, &["times repeat", "column `location` tells plots apart"]);
    let (residuals, warnings) = grouped("['location','patch']");
    assert_eq!(residuals.texts("group"), ["north 1", "south 1", "north 1", "south 1"]);
    assert!(!warnings.contains("times repeat"), "{warnings}");
    desk.run("report o");
}

#[test]
fn plant_maps() {
    let desk = desk();
    let check = |file: &str| format!("check yucca --set run.duration=0.1 --set plants.file={file}");
    for (file, phrases) in [
        ("waypoints.gpx", ["4 plants over 14.4 by 17.8 m", "label is column `name`"]),
        ("orchard.geojson", ["4 plants over 13.1 by 12.2 m", "65 aphids"]),
        ("surveys-under-t.csv", ["6 plants", r#"columns = { survey = "t" }"#]),
        ("surveys-under-t.csv --set plants.columns.survey=t", ["3 plants", "15 aphids"]),
        ("degrees-999.csv --set plants.skip_lines=[3]", ["3 plants", "13 aphids"]),
        ("map-thousands-points.csv --set plants.decimal=comma", ["3 plants", "14,974 aphids"]),
        ("merged-cells.xlsx --set plants.select.Plot=A", ["4 plants", "20 aphids"]),
    ] {
        let outcome = desk.try_run(&check(file));
        assert_has(&(outcome.stdout + &outcome.stderr), &phrases);
    }
    let coded = desk.fails(&check("degrees-999.csv"), 2, "may be a code for a missing place");
    assert_has(&coded, &["skip_lines = [3]"]);
    desk.fails(
        &check("map-thousands-points.csv"),
        2,
        "could be a decimal or a number of thousands",
    );
    desk.fails(&check("uncalculated.xlsx"), 2, "was never calculated");
}

#[test]
fn a_population_of_ones_own_may_be_the_sum_of_two_columns() {
    let desk = Desk::new();
    desk.write("map.csv", "x,y,males,females\n0,0,1,2\n1,1,3,4\n");
    let plants = "plants={file='map.csv',columns.wasps=['males','females']}";
    desk.run(&format!("twin parasitoid --set {plants} --set run.duration=0.1 --out o"));
    assert_eq!(desk.table("o/twin_sites").with("time", 0).numbers("wasps"), [3.0, 7.0]);
}

#[test]
fn weather() {
    let desk = desk();
    for (file, days, cumulative) in [
        ("silo-short.csv", 2, "18.200000"),
        ("aemet-value-with-hour.csv --columns date=Día", 3, "28.100000"),
        ("aemet-value-with-hour.csv", 3, "28.100000"),
        ("dates-under-any-title.csv", 2, "18.500000"),
        ("tenths-in-another-language.txt", 2, "18.500000"),
    ] {
        let table = desk.run(&format!("degree-days {file} --base 4"));
        assert!(
            table.lines().count() == 1 + days && table.trim_end().ends_with(cumulative),
            "{table}"
        );
    }
}

/// That run took one plant of the four under a merged cell, and its report must be of that plant.
#[test]
fn an_earlier_releases_folder_is_reported_with_its_map_as_it_was_read() {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/merged-cells"), "old");
    desk.run("report old");
    let report = desk.read("old/report.html");
    assert!(report.contains("1 plant") && !report.contains("4 plants"));
    assert_has(&desk.run("check old/scenario.toml"), &["4 plants"]);
}
