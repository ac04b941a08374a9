use super::{Hints, Unit, Weather};
use crate::{error::Result, input::file::UserFile};

fn read(text: &str, hints: &Hints) -> Result<(Unit, Vec<f64>, String)> {
    let mut notices = Vec::new();
    let weather = Weather::read(&UserFile::new("w.csv", text), hints, &mut notices)?;
    let extremes = weather.extremes(weather.first, weather.last, false, &mut notices)?;
    Ok((weather.unit, extremes, notices.join("\n")))
}

fn in_unit(unit: Unit) -> Hints {
    Hints { unit: Some(unit), ..Hints::default() }
}

#[test]
fn the_shapes_of_weather_services_give_the_same_record() {
    for text in [
        "\u{feff}\"Station Name\",\"Date/Time\",\"Max Temp (°C)\",\"Max Temp Flag\",\"Min Temp (°C)\"\n\"A, B\",\"2001-06-01\",\"20.5\",\"\",\"9\"\n\"A, B\",\"2001-06-02\",\"22\",\"E\",\"11\"\n",
        "Latitude: 1  Longitude: 2\nAll years; all variables; some words\n\nyear,yday,tmax (deg c),tmin (deg c)\n2001.0,152.0,20.5,9.0\n2001.0,153.0,22.0,11.0\n",
        "-BEGIN HEADER-\r\nT2M_MIN   Lowest at 2 Meters (C) \r\nT2M_MAX   Highest at 2 Meters (C) \r\n-END HEADER-\r\nYEAR,MO,DY,T2M,T2M_MIN,T2M_MAX\r\n2001,6,1,1,9,20.5\r\n2001,6,2,1,11,22\r\n",
        "Datum;Tmin_C;Tmax_C\n2001-06-02;11;22\n2001-06-01;9;20,5\n",
        "date,TN (0.1 °C),TX (0.1 °C)\n20010601,90,205\n20010602,110,220\n",
        "date\tlow\thigh\n\t°C\t°C\n2001-06-01\t9\t20.5\n2001-06-02\t11\t22\n",
    ] {
        let expected = (Unit::C, vec![9.0, 20.5, 11.0, 22.0, 11.0], String::new());
        assert_eq!(read(text, &Hints::default()).unwrap(), expected, "{text}");
    }
}

#[test]
fn columns_can_be_named_by_hand() {
    let [date_column, min_column, max_column] =
        ["when", "cold", "Warm"].map(|name| Some(name.to_owned()));
    let hints = Hints { date_column, min_column, max_column, ..in_unit(Unit::F) };
    assert_eq!(
        read("title\nwhen,warm,cold,tmin\n2001-06-01,70,50,1\n", &hints).unwrap().1,
        [50.0, 70.0, 50.0]
    );
}

#[test]
fn short_gaps_are_interpolated_with_their_dates() {
    let text = "STATIONS_ID;MESS_DATUM; TXK; TNK;eor\n7;20010601;20;8;eor\n7;20010602;-999;9;eor\n7;20010604;NA;;eor\n7;20010605;24;12;eor\n";
    let (_, extremes, notices) = read(text, &Hints::default()).unwrap();
    assert_eq!(extremes, [8.0, 20.0, 9.0, 21.0, 10.0, 22.0, 11.0, 23.0, 12.0, 24.0, 12.0]);
    assert!(
        notices.contains("plausible as °C")
            && notices.contains("2001-06-02, 2001-06-03, 2001-06-04")
    );
}

#[test]
fn a_long_gap_matters_only_inside_the_period() {
    let text = "date,tmin,tmax\n2001-06-01,1,2\n2001-06-06,1,2\n2001-06-07,3,4\n";
    let error = read(text, &in_unit(Unit::C)).unwrap_err().to_string();
    assert!(
        error.contains("after line 2: there is a gap of 4 days, from 2001-06-02 to 2001-06-05"),
        "{error}"
    );
    let weather =
        Weather::read(&UserFile::new("w", text), &in_unit(Unit::C), &mut Vec::new()).unwrap();
    let day = "2001-06-06".parse().unwrap();
    assert_eq!(weather.extremes(day, day, true, &mut Vec::new()).unwrap(), [1.0, 2.0, 3.0]);
}

#[test]
fn doubtful_records_are_refused_for_the_true_reason() {
    let (none, celsius) = (Hints::default(), in_unit(Unit::C));
    for (text, hints, message) in [
        (
            "date,tmin,tmax\n2001-06-01,51,71",
            &none,
            "line 2: `51` in column `tmin` is not plausible as °C",
        ),
        ("date,tmin,tmax\n2001-01-01,-12,31", &none, "the daily range is not plausible"),
        ("date,tmin,tmax\n2001-06-01,90,205", &celsius, "is no air temperature in °C"),
        ("date,tmin (F),tmax (F)\n2001-06-01,5,9", &celsius, "the header says °F"),
        ("date,tmin (R),tmax (R)\n2001-06-01,5,9", &none, "no known unit"),
        (
            "date,tmin,tmax\n2001-06-01,9,5",
            &celsius,
            "line 2: on 2001-06-01 the minimum, 9, is above",
        ),
        (
            "date,tmin,tmax\n2001-06-01,5,9\n20010601,5,9",
            &celsius,
            "line 3: 2001-06-01 is repeated from line 2",
        ),
        (
            "station,date,tmin,tmax\na,2001-06-01,5,9\nb,2001-06-01,5,9",
            &celsius,
            "line 3: `b` in column `station` is a second station",
        ),
        ("YEAR,DOY,T2M\n2001,1,5", &none, "no column of daily minimum temperatures"),
    ] {
        let error = read(text, hints).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
