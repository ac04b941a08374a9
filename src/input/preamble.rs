//! Units that are stated in the lines above a header, or in comments.

use super::{
    heading::{Heading, words},
    unit::{Form, Measure, Quantity},
};

/// The most words that a unit takes, as in `tenths of a degree Celsius`.
const LONGEST: usize = 5;

/// What a line says of one column's unit.
pub enum Mention {
    /// It starts with the column's title.
    OfColumn(Measure),
    /// It speaks of that kind of quantity, or of units.
    OfKind(Measure),
    /// It has such a unit, but may be about something else.
    Passing(Measure),
}

fn topics(quantity: Quantity) -> &'static [&'static str] {
    match quantity {
        Quantity::Length => &[
            "x",
            "y",
            "coordinate",
            "coordinates",
            "coords",
            "position",
            "positions",
            "location",
            "locations",
            "distance",
            "distances",
            "lengths",
            "easting",
            "northing",
            "measurements",
        ],
        Quantity::Temperature => {
            &["temperature", "temperatures", "temp", "temps", "temperatur", "air"]
        }
        Quantity::Days | Quantity::Steps => &["time", "times"],
        Quantity::Animals { .. } => {
            &["count", "counts", "density", "densities", "numbers", "number"]
        }
        Quantity::Date => &["date", "dates"],
        Quantity::Site | Quantity::Plain => &[],
    }
}

/// A unit on its own. One after a number is part of a measurement, as in `base 50 °F` or `10 m plots`.
fn unit_in(line: &str, quantity: Quantity) -> Option<Measure> {
    // These signs announce a unit as the word `in` does.
    let all = words(
        &line.replace('℃', "°C").replace('℉', "°F").replace(['(', '[', '°', 'º', ':', '='], " in "),
    );
    let is_number = |word: &String| -> bool { word.starts_with(|c: char| c.is_ascii_digit()) };
    for start in 0..all.len() {
        let before: Vec<&String> = all[..start].iter().rev().take(3).collect();
        let is_marked =
            before.first().is_some_and(|word| ["in", "unit", "units"].contains(&word.as_str()));
        let follows_a_number = before
            .iter()
            .find(|word| !["in", "degrees", "degree", "deg"].contains(&word.as_str()))
            .is_some_and(|word| is_number(word));
        let is_a_reading = follows_a_number && !line.contains(['(', '[']) && !line.contains(" in ");
        for end in (start + 1..=all.len().min(start + LONGEST)).rev() {
            let phrase: Vec<String> =
                all[start..end].iter().filter(|word| *word != "in").cloned().collect();
            let speaks_for_itself = match quantity {
                Quantity::Temperature => phrase.concat().len() > 3,
                Quantity::Animals { .. } => all[start] == "per",
                _ => false,
            };
            let is_one_word =
                phrase.len() == 1 || !matches!(quantity, Quantity::Days | Quantity::Steps);
            if all[start] != "in"
                && (is_marked || speaks_for_itself)
                && is_one_word
                && !is_a_reading
                && let Some(measure) = quantity.parse(&phrase)
            {
                return Some(measure);
            }
        }
    }
    None
}

/// What a line says of the unit of one of the `headings`.
pub fn mention(
    line: &str,
    headings: &[Heading],
    column: usize,
    quantity: Quantity,
) -> Option<Mention> {
    let line = &line[..line.floor_char_boundary(1000)];
    let (measure, all) = (unit_in(line, quantity)?, words(line));
    let starts = |heading: &Heading| -> bool {
        !heading.words.is_empty() && all.starts_with(&heading.words)
    };
    let has = |wanted: &[&str]| -> bool { all.iter().any(|word| wanted.contains(&word.as_str())) };
    let longest =
        headings.iter().filter(|heading| starts(heading)).map(|heading| heading.words.len()).max();
    if starts(&headings[column]) && longest == Some(headings[column].words.len()) {
        Some(Mention::OfColumn(measure))
    } else if has(&[
        "soil",
        "water",
        "height",
        "heights",
        "rain",
        "precipitation",
        "depth",
        "diameter",
        "base",
        "threshold",
    ]) && !has(&["air", "x"])
    {
        None
    } else if has(topics(quantity))
        || (longest.is_none() && (has(&["unit", "units"]) || quantity == Quantity::Temperature))
    {
        // Degrees in a preamble are often those of the station or the plot's corner.
        Some(if measure.form == Form::Degrees {
            Mention::Passing(measure)
        } else {
            Mention::OfKind(measure)
        })
    } else {
        longest.is_none().then_some(Mention::Passing(measure))
    }
}
