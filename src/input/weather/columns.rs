//! The roles of a weather file's columns.

use crate::input::{
    dates,
    heading::{Heading, joined},
    role::Role,
    unit::Quantity,
};

/// Each is a column's name with `{}` for the extreme.
const PATTERNS: &[&str] = &[
    "t{}",
    "{}temp",
    "{}temperature",
    "t2m{}",
    "temp{}",
    "temperature{}",
    "temperature2m{}",
    "{}airtemp",
    "{}airtemperature",
    "airtemp{}",
    "airtemperature{}",
    "daily{}temp",
    "daily{}temperature",
    "tas{}",
    "{}t",
];
const WORDS: [&[&str]; 2] = [&["min", "minimum", "low", "lo"], &["max", "maximum", "high", "hi"]];
const OTHER_WORDS: [&[&str]; 2] = [
    &["tmin", "lowest", "minima", "mínima", "minimale", "minimal"],
    &["tmax", "highest", "maxima", "máxima", "maximale", "maximal"],
];
const CODES: [&[&str]; 2] = [&["tnk", "tn", "tmn"], &["txk", "tx", "tmx"]];
const TEMPERATURE: &[&str] = &[
    "temp",
    "temperature",
    "temperatur",
    "lufttemperatur",
    "temperatura",
    "température",
    "tair",
    "airtemp",
    "airtc",
    "t2m",
    "tmp",
    "t",
    "ta",
];
/// These may stand beside the words for an extreme.
const OF_THE_AIR: &[&str] = &[
    "temp",
    "temperature",
    "temperatur",
    "lufttemperatur",
    "temperatura",
    "température",
    "tair",
    "airtemp",
    "airtc",
    "t2m",
    "tmp",
    "t",
    "ta",
    "air",
    "daily",
    "2m",
    "outside",
    "out",
    "dry",
    "bulb",
    "ambient",
    "screen",
    "observed",
    "hourly",
    "of",
    "the",
    "day",
];
/// And these beside the words for a temperature.
const OF_A_READING: &[&str] = &[
    "air", "2m", "outside", "out", "dry", "bulb", "ambient", "screen", "observed", "hourly",
    "mean", "avg", "average",
];
const OTHER_QUANTITIES: &[&str] = &[
    "soil",
    "grass",
    "ground",
    "surface",
    "water",
    "sea",
    "dew",
    "dewpoint",
    "wet",
    "humidity",
    "rh",
    "wind",
    "rain",
    "pressure",
    "radiation",
    "battery",
    "flag",
    "leaf",
    "canopy",
    "apparent",
];
const STATION: &[&str] = &[
    "station",
    "stationsid",
    "stationid",
    "climateid",
    "stnid",
    "stn",
    "stationname",
    "site",
    "location",
    "name",
];

fn extreme(name: &'static str, which: usize) -> Role {
    let spelt = PATTERNS
        .iter()
        .flat_map(|pattern| WORDS[which].iter().map(|word| pattern.replace("{}", word)));
    let mut role = Role::new(name, Quantity::Temperature, CODES[which]);
    role.usual.extend(spelt);
    (role.told_by(&[WORDS[which], OTHER_WORDS[which]].concat(), OF_THE_AIR))
        .or_vaguely(WORDS[which])
        .but_never(OTHER_QUANTITIES)
        .weighing(2)
}

pub fn roles() -> Vec<Role> {
    let reading =
        Role::new("temperature", Quantity::Temperature, &[TEMPERATURE, &["tttu"]].concat());
    let mut roles = vec![
        extreme("min", 0),
        extreme("max", 1),
        reading
            .told_by(TEMPERATURE, OF_A_READING)
            .or_vaguely(&["value", "celsius", "fahrenheit"])
            .but_never(OTHER_QUANTITIES)
            .weighing(1),
        Role::plain(
            "time",
            &["time", "hour", "hr", "hh", "hhmm", "timeofday", "uhrzeit", "stunde"],
        )
        .or_with_words(&["time", "timestamp", "datetime", "hour"]),
        Role::plain("minute", &["minute", "minutes", "mi", "mn"]),
        Role::plain("station", STATION),
    ];
    roles.extend(dates::roles());
    roles
}

pub fn station_rank(heading: &Heading) -> usize {
    STATION.iter().position(|name| *name == joined(&heading.words)).unwrap_or(STATION.len())
}
