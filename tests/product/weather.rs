use crate::harness::{Desk, assert_close};

const WEATHER: &str =
    "date,tmin (F),tmax (F)\n1973-05-01,50,68\n1973-05-02,59,77\n1973-05-03,41,59\n";

#[test]
fn degree_days_are_in_the_files_unit() {
    let desk = Desk::new();
    desk.write("w.csv", WEATHER);
    assert_eq!(
        desk.run("degree-days w.csv --base 40 --to 1973-05-02"),
        "date,degree_days,cumulative\n1973-05-01,19.000000,19.000000\n1973-05-02,28.000000,47.000000\n"
    );
    assert!(
        desk.run("degree-days w.csv --base 40 --method double-sine").contains("05-01,21.250000")
    );
    assert!(desk.run("degree-days w.csv --base -4 --cap 41").contains("05-03,45.000000"));
    desk.fails(
        "degree-days w.csv --base 40 --from 1973-04-30",
        2,
        "runs from 1973-05-01 to 1973-05-03",
    );
    desk.fails("degree-days w.csv --base nan", 2, "no air temperature");
}

#[test]
fn a_crop_follows_dated_counts_under_a_weather_file() {
    let desk = Desk::new();
    desk.write("w.csv", WEATHER);
    desk.write("counts.csv", "date,ladybugs\n1973-05-01,0.05\n1973-05-02,0.01\n1973-05-04,0.01\n");
    desk.write(
        "s.toml",
        "model = 'crop'\nrun = { duration = 3, replicates = 1 }\nweather.file = 'w.csv'\nladybugs = { file = 'counts.csv', undercount = 4 }",
    );
    desk.run("run s.toml --out o");
    for table in ["o/totals", "o/twin_totals"] {
        let totals = desk.table(table);
        assert_eq!(totals.numbers("date"), [1216.0, 1217.0, 1218.0, 1219.0]);
        // 12.25, 13.5 and 6 degree-days in °C.
        assert_eq!(totals.numbers("quips"), [0.0, 1.0, 3.0, 4.0]);
        let ladybugs = totals.numbers("ladybugs");
        assert_eq!([ladybugs[0].round(), ladybugs[3].round()], [1200.0, 240.0]);
    }
    desk.fails("check s.toml --set run.duration=4", 2, "but 1973-05-01 to 1973-05-04 is needed");
}

#[test]
fn counted_ladybugs_follow_their_file_at_every_sample_and_hunt_in_their_first_quip() {
    let desk = Desk::new();
    desk.write("counts.csv", "day,ladybugs\n-1,0\n0,0\n1,0.1\n2,0.02\n3,0.06\n");
    let run = "run alfalfa --replicates 2 --set ladybugs.file=counts.csv --set record.events=true --set run.duration=3";
    desk.run(&format!("{run} --set run.sample_every=0.5 --out often"));
    for table in ["often/totals", "often/twin_totals"] {
        let ladybugs = desk.table(table).numbers("ladybugs").into_iter().take(7).map(f64::round);
        assert_eq!(ladybugs.collect::<Vec<_>>(), [0.0, 300.0, 600.0, 360.0, 120.0, 240.0, 360.0]);
    }
    // The first quip ends on day 0.52, and without ladybugs it multiplies the aphids by 1.078.
    assert!(desk.table("often/twin_totals").with("time", 1).numbers("aphids")[0] < 3200.0);
    assert!(desk.table("often/events").with("event", "kill").numbers("time")[0] < 0.6);
    desk.run(&format!("{run} --set run.sample_every=3 --out seldom"));
    desk.assert_same_files("often/events", "seldom/events");
}

#[test]
fn a_unit_alone_leaves_the_default_weather_as_warm_as_it_was() {
    let desk = Desk::new();
    desk.write("bare.toml", "model = 'crop'");
    for scenario in ["alfalfa", "bare.toml", "community --set run.duration=3"] {
        let aphids = |unit: &str| {
            desk.run(&format!("twin {scenario} {unit} --out o --force"));
            *desk.table("o/twin_totals").numbers("aphids").last().unwrap()
        };
        assert_close(aphids("--set weather.unit=f"), aphids(""), 1e-9);
    }
    desk.write("own.toml", "model = 'crop'\nweather = { unit = 'F', max = 80 }");
    desk.run("twin own.toml --out own");
    assert!(desk.read("own/scenario.toml").contains("min = 50.0\nmax = 80.0"));
    let said = desk.try_run("check alfalfa --set weather.unit=F --set development.base=39").stderr;
    assert!(said.contains("39 °C"), "{said}");
}
