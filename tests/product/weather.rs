use crate::harness::Desk;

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
