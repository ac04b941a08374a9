use super::{Unit, Weather};
use crate::{error::Result, input::tests::given};

const CELSIUS: &str = "units = { min = 'C', max = 'C' }";

/// The unit; each day's minimum and maximum, and then the last minimum again; and the warnings.
fn read(text: &str, guide: &str) -> Result<(Unit, Vec<f64>, String)> {
    let (weather, mut log) = given(text, guide, |input, log| Weather::read(input, None, log))?;
    let extremes = weather.extremes(weather.first, weather.last, false, &mut log.notices)?;
    Ok((weather.unit, extremes, log.notices.join("\n")))
}

#[test]
fn the_shapes_of_weather_services_give_the_same_record() {
    for text in [
        "\u{feff}\"Station Name\",\"Date/Time\",\"Max Temp (°C)\",\"Max Temp Flag\",\"Min Temp (°C)\"\n\"A, B\",\"2001-06-01\",\"20.5\",\"\",\"9\"\n\"A, B\",\"2001-06-02\",\"22\",\"E\",\"11\"\n",
        "Latitude: 1  Longitude: 2\nAll years; all variables; some words\n\nyear,yday,tmax (deg c),tmin (deg c)\n2001.0,152.0,20.5,9.0\n2001.0,153.0,22.0,11.0\n",
        "-BEGIN HEADER-\r\nT2M_MIN   Lowest at 2 Meters (C) \r\nT2M_MAX   Highest at 2 Meters (C) \r\n-END HEADER-\r\nYEAR,MO,DY,T2M,T2M_MIN,T2M_MAX\r\n2001,6,1,1,9,20.5\r\n2001,6,2,1,11,22\r\n",
        "Datum;Tmin_C;Tmax_C\n2001-06-02;11;22\n2001-06-01;9;20,5\n",
        "date,TN (0.1 °C),TX (0.1 °C)\n20010601,90,205\n20010602,110,220\n",
        "[weather.met.weather]\nlatitude = -27.5 (DECIMAL DEGREES)\ntav = 19.5 (oC) ! annual mean\n\nyear day radn maxt mint rain\n() () (MJ/m^2) (oC) (oC) (mm)\n2001 152 20 20.5 9 0\n2001 153 20 22 11 0\n",
        "*WEATHER DATA : Field\n\n@ INSI      LAT     LONG  ELEV   TAV   AMP\n  ABCD   29.630  -82.370    10  20.9  13.0\n@  DATE  SRAD  TMAX  TMIN  RAIN\n2001152  10.0  20.5   9.0   0.0\n2001153  10.0  22.0  11.0   0.0\n",
        "date\tlow\thigh\n\t°C\t°C\n2001-06-01\t9\t20.5\n2001-06-02\t11\t22\n",
    ] {
        let expected = (Unit::C, vec![9.0, 20.5, 11.0, 22.0, 11.0], String::new());
        assert_eq!(read(text, "").unwrap(), expected, "{text}");
    }
}

#[test]
fn columns_can_be_named_by_hand() {
    let guide =
        "columns = { date = 'when', min = 'cold', max = 'Warm' }\nunits = { min = 'F', max = 'F' }";
    let (unit, extremes, _) =
        read("title\nwhen,warm,cold,tmin\n2001-06-01,70,50,1\n", guide).unwrap();
    assert_eq!((unit, extremes), (Unit::F, vec![50.0, 70.0, 50.0]));
}

/// A logger's rows, from noon on 31 May to noon on 3 June. It reads the day of June plus the hour.
fn logged(header: &str, row: impl Fn(u32, u32, u32, u32) -> String) -> String {
    let rows = (12..=84).map(|hours| {
        let (day, hour) = (hours / 24, hours % 24);
        row(if day == 0 { 5 } else { 6 }, if day == 0 { 31 } else { day }, hour, day + hour)
    });
    [header.to_owned()].into_iter().chain(rows).collect::<Vec<_>>().join("\n")
}

#[test]
fn loggers_are_reduced_to_the_extremes_of_their_whole_days() {
    let twelve = |hour: u32| {
        format!("{:02}:00:00 {}", (hour + 11) % 12 + 1, if hour < 12 { "AM" } else { "PM" })
    };
    for text in [
        logged(
            "\"Plot Title: north\"\n\"#\",\"Date Time, GMT-04:00\",\"Temp, °C (LGR S/N: 1234, SEN S/N: 1234)\"",
            |m, d, h, t| format!("7,{m:02}/{d:02}/2001 {},{t}", twelve(h)),
        ),
        logged("Mission in Progress?  true\n\nDate/Time,Unit,Value", |m, d, h, t| {
            format!("{d}/{m}/2001 {h}:01,C,{t}")
        }),
        logged("T2M  Temperature at 2 Meters (C)\nYEAR,MO,DY,HR,T2M", |m, d, h, t| {
            format!("2001,{m},{d},{h},{t}")
        }),
        logged("STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU", |m, d, h, t| {
            format!("7;2001{m:02}{d:02}{h:02};3;{t};80")
        }),
        logged("date,time,air temp (C),soil temp (C)", |m, d, h, t| {
            format!("2001-{m:02}-{d:02},{h}:30,{t},5")
        }),
    ] {
        let (_, extremes, notices) =
            read(&text, "").unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(extremes, [1.0, 24.0, 2.0, 25.0, 2.0], "{text}");
        assert!(
            notices.contains("every 60 minutes") && notices.contains("2 days with under 75%"),
            "{notices}"
        );
    }
}

#[test]
fn short_gaps_are_interpolated_with_their_dates() {
    let text = "STATIONS_ID;MESS_DATUM; TXK; TNK;eor\n7;20010601;20;8;eor\n7;20010602;-999;9;eor\n7;20010604;NA;;eor\n7;20010605;24;12;eor\n";
    let (_, extremes, notices) = read(text, "").unwrap();
    assert_eq!(extremes, [8.0, 20.0, 9.0, 21.0, 10.0, 22.0, 11.0, 23.0, 12.0, 24.0, 12.0]);
    assert!(
        notices.contains("plausible as °C")
            && notices.contains("2001-06-02, 2001-06-03, 2001-06-04")
    );
}

#[test]
fn a_long_gap_matters_only_inside_the_period() {
    let text = "date,tmin,tmax\n2001-06-01,1,2\n2001-06-06,1,2\n2001-06-07,3,4\n";
    let error = read(text, CELSIUS).unwrap_err().to_string();
    assert!(
        error.contains("after line 2: there is a gap of 4 days, from 2001-06-02 to 2001-06-05"),
        "{error}"
    );
    let (weather, _) = given(text, CELSIUS, |input, log| Weather::read(input, None, log)).unwrap();
    let day = "2001-06-06".parse().unwrap();
    assert_eq!(weather.extremes(day, day, true, &mut Vec::new()).unwrap(), [1.0, 2.0, 3.0]);
}

#[test]
fn doubtful_records_are_refused_for_the_true_reason() {
    for (text, guide, message) in [
        (
            "date,tmin,tmax\n2001-06-01,51,71",
            "",
            "line 2: `51` in column `tmin` is not plausible as °C",
        ),
        ("date,tmin,tmax\n2001-01-01,-12,31", "", "the daily range is not plausible"),
        ("date,tmin,tmax\n2001-06-01,90,205", CELSIUS, "is no air temperature in °C"),
        (
            "date,tmin (C),Min Temp (C),tmax (C)\n2001-06-01,5,6,9",
            "",
            "`tmin (C)` and `Min Temp (C)` could both be min",
        ),
        ("date,tmin (R),tmax (R)\n2001-06-01,5,9", "", "no known unit"),
        (
            "date,tmin,tmax\n2001-06-01,9,5",
            CELSIUS,
            "line 2: on 2001-06-01 the minimum, 9, is above",
        ),
        (
            "date,tmin,tmax\n2001-06-01,5,9\n20010601,5,9",
            CELSIUS,
            "line 3: 2001-06-01 is repeated from line 2",
        ),
        (
            "station,date,tmin,tmax\na,2001-06-01,5,9\nb,2001-06-01,5,9",
            CELSIUS,
            "line 3: `b` in column `station` is a second station",
        ),
        ("YEAR,DOY,T2M\n2001,1,5", "", "no column of daily minimum temperatures"),
    ] {
        let error = read(text, guide).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn hours_in_brackets_and_remarks_on_tenths_leave_the_same_extremes() {
    for text in [
        "date;tmin (C);tmax (C)\n2021-01-02;-1,5 (Varias);4,5 (15:00)\n2021-01-03;2 (6:10);6 [15:10]",
        "# Temperatur in Zehntelgrad\ndate,TN,TX\n2021-01-02,-15,45\n2021-01-03,20,60",
        "# TN (in 0.1 graden Celsius)\n# TX (in 0.1 graden Celsius)\ndate,TN,TX\n2021-01-02,-15,45\n2021-01-03,20,60",
        "# temperatures read to 0.1 degrees Celsius\ndate,TN,TX\n2021-01-02,-1.5,4.5\n2021-01-03,2,6",
    ] {
        let read =
            crate::input::tests::given(text, "", |input, log| Weather::read(input, None, log));
        let extremes: Vec<_> = read.unwrap().0.days.values().map(|day| day.extremes).collect();
        assert_eq!(extremes, [[Some(-1.5), Some(4.5)], [Some(2.0), Some(6.0)]], "{text}");
    }
    let numbered =
        "Logger 01 temp (degrees Celsius)\nLogger 01 temp in Celsius\ndate,TN,TX\n2021-01-02,5,15";
    let (weather, _) =
        crate::input::tests::given(numbered, "", |input, log| Weather::read(input, None, log))
            .unwrap();
    assert_eq!(weather.days[&weather.first].extremes, [Some(5.0), Some(15.0)]);
}
