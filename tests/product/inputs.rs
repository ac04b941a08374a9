//! Ordinary files that are easily misread. The right values were worked out apart from this program.

use crate::harness::{Desk, assert_close};

fn desk() -> Desk {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs"), ".");
    desk
}

/// All that it prints, once it has succeeded.
#[track_caller]
fn assert_says(desk: &Desk, arguments: &str, phrases: &[&str]) {
    let outcome = desk.try_run(arguments);
    let said = outcome.stdout + &outcome.stderr;
    assert!(
        outcome.status == Some(0) && phrases.iter().all(|phrase| said.contains(phrase)),
        "{arguments}\n{said}"
    );
}

#[test]
fn plant_maps() {
    let desk = desk();
    for (file, plants, aphids, also) in [
        ("total-row.csv", "6 plants over 6.7 by 3.6", "148", "line 8: skipped as a summary row"),
        ("row-index-x.csv", "6 plants over 58.5 by 58.5", "275", "ignored column: `X`"),
        (
            "missing-coordinate.csv --set plants.skip_lines=[4]",
            "5 plants over 6.4 by 3.9",
            "308",
            "left out as asked: line 4",
        ),
        ("unit-above-header.csv", "6 plants over 6.8 by 4.7", "357", "cm (from the header)"),
        ("unit-on-one-axis.csv", "6 plants over 7.6 by 5.6", "260", "only one axis has a unit"),
        (
            "repeated-surveys.csv",
            "3 plants over 0.9 by 2.7",
            "142",
            "3 places repeat, over 2 surveys",
        ),
        ("thousands-point.csv", "6 plants over 10 by 2", "11,481", "a number of thousands"),
        (
            "count-column-name.csv",
            "6 plants over 6.2 by 6.7",
            "319",
            "`count` is taken as the aphids",
        ),
        ("hash-labels.csv", "6 plants over 3.8 by 6.1", "274", "label is column `plant`"),
        (
            "spaces-in-headings.csv",
            "6 plants over 8.4 by 4.7",
            "150",
            "x is column `Grid 31N Easting`",
        ),
        ("coordinate-names.csv", "6 plants over 7.8 by 5", "319", "x is column `x_cm`"),
        ("r-row-names.txt", "6 plants over 5.2 by 6.1", "223", "ignored column: `row names`"),
    ] {
        let summary = format!("{plants} m, starting with {aphids} aphids");
        assert_says(&desk, &format!("check yucca --set plants.file={file}"), &[&summary, also]);
    }
    desk.fails("check yucca --set plants.file=missing-coordinate.csv", 2, "line 4: `x` is missing");
    desk.fails(
        "check yucca --set plants.file=degrees-as-xy.csv",
        2,
        "look like longitude and latitude",
    );
}

#[test]
fn weather() {
    let desk = desk();
    for (file, last, cumulative) in [
        ("month-heading.csv", 19, 44.983),
        ("wrong-extremes.csv --unit C", 19, 44.183),
        (
            "same-column-twice.csv --unit C --min-column Temp(min) --max-column Temp(max)",
            19,
            53.743,
        ),
        ("tenths-minus-99.csv", 19, 13.309),
        ("tenths-preamble.txt", 19, 42.031),
        ("tenths-unstated.csv --units min=0.1~C --units max=0.1~C", 19, 50.896),
        ("units-row-digit.met", 19, 43.756),
        ("year-and-day-packed.WTH", 19, 49.831),
        ("sub-daily.csv", 16, 23.8),
        ("stacked-header.csv", 19, 51.511),
        ("foreign-headings.csv", 19, 56.175),
        ("footer.csv", 19, 36.728),
        ("serial-dates.csv", 19, 54.2),
        ("fahrenheit-above-header.csv --base 39.2", 19, 6.481 * 1.8),
    ] {
        let base = if file.contains("--base") { "" } else { "--base 4" };
        let outcome = desk.try_run(&format!("degree-days {file} {base}"));
        let rows: Vec<Vec<&str>> =
            outcome.stdout.lines().skip(1).map(|line| line.split(',').collect()).collect();
        let days: Vec<String> = (14..=last).map(|day| format!("2019-06-{day}")).collect();
        assert_eq!(
            rows.iter().map(|row| row[0]).collect::<Vec<_>>(),
            days,
            "{file}: {}",
            outcome.stderr
        );
        assert_close(rows.last().unwrap()[2].parse().unwrap(), cumulative, 1e-4);
        assert!(!outcome.stderr.contains("interpolated"), "{file}");
    }
    desk.fails(
        "degree-days tenths-unstated.csv --base 4",
        2,
        "--units 'min=0.1 C' --units 'max=0.1 C'",
    );
    assert_says(
        &desk,
        "check alfalfa --set weather.file=fahrenheit-above-header.csv --set run.duration=5",
        &["°F (from line 1)", "gives 0 quips"],
    );
}

#[test]
fn counts_for_a_fit() {
    let desk = desk();
    let twelve = "12 observations with totals, at times 0, 4, 8, 12, 16, 20\n";
    for (file, phrases) in [
        ("observed-ymd.csv", [twelve, "days from its first date"]),
        ("observed-dates.csv", [twelve, "days from its first date"]),
        ("observed-column-name.csv", [twelve, "ladybugs is column `ladybirds`"]),
        ("observed-long.csv", [twelve, "species is column"]),
        ("observed-time-unit.csv", ["at times 0, 7, 14, 21, 28\n", "weeks"]),
    ] {
        assert_says(&desk, &format!("check fit.toml --set fit.observed={file}"), &phrases);
        desk.run(&format!("fit fit.toml --set fit.observed={file} --out o --force"));
    }
    desk.fails("fit fit.toml --set fit.observed=observed-per-plant.csv", 2, "by `site`");
}

#[test]
fn counts_of_ladybugs_and_prey_along_a_row() {
    let desk = desk();
    let ladybugs = |file: &str, day: u32| {
        desk.run(&format!(
            "twin alfalfa --set weather.start=2000-05-01 --set ladybugs.file={file} --out o --force"
        ));
        desk.table("o/twin_totals").with("time", day).numbers("ladybugs")[0] / 6000.0
    };
    for (file, per_plant) in [
        ("ladybugs-per-n.csv", 0.05),
        ("ladybugs-by-plot.csv", 0.055),
        ("ladybugs-date-heading.csv", 0.05),
    ] {
        assert_close(ladybugs(file, 30), per_plant, 1e-9);
    }
    for (day, per_plant) in [(0, 0.0), (1, 0.05), (2, 0.0)] {
        assert_close(ladybugs("ladybugs-hours.csv", day), per_plant, 1e-9);
    }
    let rows: Vec<String> = desk
        .read("ladybugs-month-day.csv")
        .lines()
        .skip(1)
        .map(|row| row.rsplit(',').next().unwrap().to_owned())
        .collect();
    for (day, count) in [0, 9, 18, 27].into_iter().zip(rows) {
        assert_close(ladybugs("ladybugs-month-day.csv", day), count.parse().unwrap(), 1e-9);
    }
    desk.run("twin goldenrod --set aphids.file=density-unit.csv --set run.duration=0.1 --out row");
    assert_close(desk.table("row/twin_totals").numbers("aphids")[0], 1000.0, 1e-9);
}

/// With no enemies or crowding, each plant's aphids grow as n e^(0.85 t).
#[test]
fn counts_on_single_plants_are_fitted_to_those_plants() {
    let desk = Desk::new();
    desk.write("map.csv", "tag,x,y,aphids\nA,0,0,5\nB,3,0,40\nC,0,3,300\n");
    let counts = (1..=4).flat_map(|day| {
        [("B", 40.0), ("A", 5.0)]
            .map(|(tag, start)| format!("{day},{tag},{}\n", start * (0.85 * f64::from(day)).exp()))
    });
    desk.write("counts.csv", format!("day,plant,aphids\n{}", counts.collect::<String>()));
    desk.write(
        "fit.toml",
        r#"format = 1
model = "field"
run.duration = 4
plants.file = "map.csv"
aphids = { crowding = 0, immigration = 0 }
ladybugs = { immigration = 0, attracted_immigration = 0 }
fit = { observed = "counts.csv", keys = [{ key = "aphids.growth", from = 0, to = 2 }] }
"#,
    );
    desk.run("fit fit.toml --out o");
    let best: toml::Table = desk.read("o/best.toml").parse().unwrap();
    assert_close(best["aphids"]["growth"].as_float().unwrap(), 0.85, 1e-3);
}

#[test]
fn what_the_scenario_says_of_a_file_is_kept_with_its_results() {
    let desk = Desk::new();
    desk.write("map.csv", "Beet;Reihe;Nr;Läuse\n1;1;1;5\n1;2;3;7\n2;1;1;9\n");
    let guide =
        "plants={file='map.csv',spacing=[0.5,2],select={Beet=1},columns={column='Nr',aphids=4}}";
    desk.run(&format!("run yucca --replicates 2 --set run.duration=1 --set {guide} --out o"));
    let layout = desk.table("o/layout");
    assert_eq!([layout.numbers("x"), layout.numbers("y")], [[0.5, 1.5], [2.0, 4.0]]);
    assert_eq!(desk.table("o/twin_totals").numbers("aphids")[0], 12.0);
    desk.run("run o/scenario.toml --out again");
    desk.assert_same_files("o/sites", "again/sites");
}

#[test]
fn nests_in_degrees_share_the_frame_of_the_plants() {
    let desk = Desk::new();
    desk.write("map.csv", "lon,lat\n10,45\n10.001,45\n");
    desk.write("nests.csv", "lat,lon\n45,10.001\n");
    assert_says(
        &desk,
        "check yucca --set plants.file=map.csv --set ants.file=nests.csv",
        &["2 plants over 78.8", "nests.csv: 1 row"],
    );
}

#[test]
fn a_report_reads_a_folders_map_as_its_run_did() {
    let desk = desk();
    for file in ["repeated-surveys.csv", "thousands-point.csv"] {
        desk.run(&format!(
            "run yucca --replicates 2 --set run.duration=1 --set plants.file={file} --out o --force"
        ));
        let first = desk.read("o/report.html");
        let outcome = desk.try_run("report o");
        assert!(!outcome.stderr.contains("may have misread"), "{}", outcome.stderr);
        assert!(first == desk.read("o/report.html"), "{file}");
    }
}
