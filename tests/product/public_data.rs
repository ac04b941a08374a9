//! Tests on other people's files, which are not ours to ship. Set `COCCINELLA_PUBLIC_DATA` to
//! their folder, and run `cargo test public_data -- --ignored`.

use crate::harness::Desk;
use std::{fs, path::Path};

/// Copies a file to the desk under its own name, and gives its text.
fn fetch(desk: &Desk, relative: &str) -> String {
    let folder = std::env::var("COCCINELLA_PUBLIC_DATA").expect("set COCCINELLA_PUBLIC_DATA");
    let bytes = fs::read(Path::new(&folder).join(relative)).unwrap();
    desk.write(relative.rsplit('/').next().unwrap(), &bytes);
    String::from_utf8(bytes).unwrap()
}

fn rows(text: &str) -> Vec<Vec<&str>> {
    text.lines()
        .skip(1)
        .filter(|line| !line.is_empty())
        .map(|line| line.split(',').collect())
        .collect()
}

#[test]
#[ignore = "needs public data"]
fn the_patch_and_a_users_processes_pass_the_discrete_stochastic_test_suite() {
    for (case, [start, birth, death, immigration]) in [
        ("00001", [100.0, 0.1, 0.11, 0.0]),
        ("00020", [0.0, 0.0, 0.1, 1.0]),
        ("00023", [0.0, 0.0, 0.1, 1000.0]),
    ] {
        let aphids =
            format!("initial={start},growth={birth},mortality={death},immigration={immigration}");
        let patch = format!(
            "patch --set aphids={{crowding=0,{aphids}}} --set ants.initial=0 --set ladybugs.initial=0"
        );
        assert_passes(case, &patch, "aphids", 10_000);
        let field = format!(
            "yucca --set plants={{count=1,width=0,height=0}} --set aphids={{initial=0,immigration=0}} \
             --set ladybugs.immigration=0 --set populations.X={start} \
             --set processes=[{{rate='{immigration}+{birth}*X',change.X=1}},{{rate='{death}*X',change.X=-1}}]"
        );
        // Every event of a process is visited, and this case has 100,000 in a run.
        assert_passes(case, &field, "X", if case == "00023" { 2000 } else { 10_000 });
    }
}

fn assert_passes(case: &str, scenario: &str, population: &str, runs: u32) {
    let desk = Desk::new();
    desk.run(&format!(
            "run {scenario} --out o --no-report --set run={{duration=50,sample_every=1,replicates={runs}}} --set record.sites=false"
        ));
    let counts = desk.table("o/totals").numbers(population);
    let expected = fetch(&desk, &format!("dsmts/{case}-results.csv"));
    let mut misses = 0;
    for (time, row) in rows(&expected).iter().enumerate().skip(1) {
        let (n, mu, sigma) =
            (f64::from(runs), row[1].parse::<f64>().unwrap(), row[2].parse::<f64>().unwrap());
        let sample = counts.iter().skip(time).step_by(51);
        let mean = sample.clone().sum::<f64>() / n;
        let variance = sample.map(|count| (count - mean).powi(2)).sum::<f64>() / (n - 1.0);
        let (z, y) =
            (n.sqrt() * (mean - mu) / sigma, (n / 2.0).sqrt() * (variance / (sigma * sigma) - 1.0));
        misses += u32::from(z.abs() >= 3.0) + u32::from(y.abs() >= 5.0);
    }
    // The suite expects a correct simulator to miss an occasional time.
    println!("{case}: {misses} misses");
    assert!(misses <= 2, "{case}: {misses} misses");
}

#[test]
#[ignore = "needs public data"]
fn degree_days_match_uc_ipm_on_every_day() {
    let desk = Desk::new();
    fetch(&desk, "degree-days/espartoa-weather-2020.csv");
    let expected = fetch(&desk, "degree-days/ucipm_low50_high70_all.csv");
    // The double sine of the last day needs a minimum that the file lacks.
    for (method, column, days) in [("single-sine", 3, 366), ("double-sine", 6, 365)] {
        let ours = desk.run(&format!(
            "degree-days espartoa-weather-2020.csv --unit F --base 50 --cap 70 --method {method}"
        ));
        assert_eq!(rows(&ours).len(), 366);
        for (ours, theirs) in rows(&ours).iter().zip(rows(&expected)).take(days) {
            let gap = ours[1].parse::<f64>().unwrap() - theirs[column].parse::<f64>().unwrap();
            assert!(gap.abs() <= 0.01, "{method} {ours:?} {theirs:?}");
        }
    }
}

#[test]
#[ignore = "needs public data"]
fn real_weather_files_read_unedited_or_are_refused_for_the_true_reason() {
    let desk = Desk::new();
    let command = |file: &str| {
        fetch(&desk, &format!("weather/{file}"));
        format!("degree-days {file} --base 4")
    };
    let noaa = command("noaa_cdo_death_valley_2021_simple.csv");
    desk.fails(&noaa, 2, "may be °F");
    desk.fails(&command("nasa_power_2013_2023_no_minmax.csv"), 2, "no column of daily minimum");
    for (command, days, first) in [
        (format!("{noaa} --unit F"), 365, "2021-01-01,57.000000"),
        (command("daymet_single_pixel_v3.csv"), 4018, "2000-01-01,5.9"),
        (command("dwd_produkt_klima_tag_20171010_20190412_01550.txt"), 550, "2017-10-10,6.150000"),
        (command("en_climate_daily_BC_1108395_2020_P1D.csv"), 366, "2020-01-01,3.800000"),
        (command("nasa_power_one_day.csv"), 1, "1983-01-01,0.000000"),
        (command("vancouver_yvr_1972_1975_subset.csv"), 1461, "1972-01-01,0.0"),
    ] {
        let printed = desk.run(&command);
        assert_eq!(rows(&printed).len(), days, "{command}");
        assert!(printed.lines().nth(1).unwrap().starts_with(first), "{command}");
    }
    desk.run("run alfalfa --replicates 2 --set weather={file='vancouver_yvr_1972_1975_subset.csv',start=1973-05-01}");
    assert_eq!(desk.table("output/alfalfa/totals").numbers("date")[30], 1216.0 + 30.0);
}

const AZTECA_PLOT: &str = "--polygon=-305,100,0,100,0,0,501,0,501,600,-305,600";

fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}

#[test]
#[ignore = "needs public data"]
fn ripleys_k_matches_spatstat() {
    let desk = Desk::new();
    let expected = fetch(&desk, "points/ripley_k.csv");
    for (name, window) in [("cells", "0,1,0,1"), ("redwood", "0,1,-1,0")] {
        fetch(&desk, &format!("points/spatstat_{name}.csv"));
        let rows: Vec<Vec<&str>> =
            rows(&expected).into_iter().filter(|row| row[0].contains(name)).collect();
        let radii: Vec<&str> = rows.iter().map(|row| row[1]).collect();
        let ours = json(&desk.run(&format!(
            "pattern spatstat_{name}.csv --window={window} --radii {}",
            radii.join(",")
        )));
        assert_eq!(rows.len(), 19);
        for (index, row) in rows.iter().enumerate() {
            for (key, column) in [("k", 5), ("k_translation", 4)] {
                let (ours, theirs) =
                    (ours[key][index].as_f64().unwrap(), row[column].parse::<f64>().unwrap());
                assert!((ours - theirs).abs() <= 1e-6 * theirs, "{name} {key} {row:?} {ours}");
            }
        }
    }
}

#[test]
#[ignore = "needs public data"]
fn the_azteca_census_is_clustered_and_can_start_a_run() {
    let desk = Desk::new();
    fetch(&desk, "points/azteca_nests_2004.csv");
    let found = json(
        &desk.run(&format!("pattern azteca_nests_2004.csv {AZTECA_PLOT} --radii 10,20,40,60")),
    );
    assert_eq!(found["points"], 282);
    for radius in 0..4 {
        assert!(
            found["l_minus_r"][radius].as_f64().unwrap()
                > found["envelope_high"][radius].as_f64().unwrap()
        );
    }
    desk.run("twin coffee --set nests.file=azteca_nests_2004.csv --set run.duration=1");
}

#[test]
#[ignore = "needs public data"]
fn the_azteca_trees_say_what_was_left_out() {
    let desk = Desk::new();
    fetch(&desk, "points/azteca_trees_2004_2016.csv");
    let outcome = desk.try_run(&format!("pattern azteca_trees_2004_2016.csv {AZTECA_PLOT}"));
    assert!(
        outcome.stderr.contains("left out 3 points") && outcome.stderr.contains("kept 27 points"),
        "{}",
        outcome.stderr
    );
    assert_eq!(json(&outcome.stdout)["points"], 12_695);
}

#[test]
#[ignore = "needs public data"]
fn a_posterior_that_misses_the_counts_of_a_field_experiment_says_so() {
    let desk = Desk::new();
    fetch(&desk, "counts/array_plants.csv");
    let counts = fetch(&desk, "counts/array_counts.csv");
    // The other rates are yucca's, which do not suit this field.
    desk.write(
        "array.toml",
        "model = 'field'
        run.duration = 40
        plants.file = 'array_plants.csv'
        infer = { simulations = 200, generations = 2 }
        fit = { using = 'agents', observed = 'array_counts.csv', keys = [{ key = 'aphids.growth', from = 0, to = 0.3 }] }",
    );
    let said = desk.said("infer array.toml");
    let aphids: f64 = rows(&counts).iter().map(|row| row[2].parse::<f64>().unwrap()).sum();
    assert_eq!(aphids, 46_471.0);
    for part in ["Their total is 46,471, and the model predicts", "may not suit", "worth only"] {
        assert!(said.contains(part), "{said}");
    }
}
