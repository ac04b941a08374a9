//! One cell as a date, or as a time of day.

use super::day::Day;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

pub fn month_named(word: &str) -> Option<i32> {
    let word = word.trim_end_matches('.').to_lowercase();
    (1..)
        .zip(MONTHS)
        .find(|(_, name)| word.len() >= 3 && name.starts_with(&word))
        .map(|(month, _)| month)
}

/// The POSIX rule.
pub fn with_century(year: i32) -> i32 {
    year + if year >= 69 { 1900 } else { 2000 }
}

/// What a cell means if the day comes first, and if the month does.
#[derive(PartialEq)]
pub struct Readings {
    pub dates: [Option<Day>; 2],
    pub lacks_century: bool,
    pub lacks_year: bool,
}

/// Runs of digits and runs of letters, without those that say nothing of the date.
fn parts(cell: &str) -> Vec<String> {
    let characters: Vec<char> = cell.to_lowercase().chars().collect();
    let runs = characters.chunk_by(|a, b| {
        a.is_ascii_digit() == b.is_ascii_digit() && a.is_alphabetic() == b.is_alphabetic()
    });
    let is_idle = |part: &str| -> bool {
        ["t", "z", "st", "nd", "rd", "th", "of"].contains(&part)
            || (part.len() >= 3 && WEEKDAYS.iter().any(|day| day.starts_with(part)))
    };
    runs.filter(|run| run[0].is_alphanumeric())
        .map(String::from_iter)
        .filter(|part| !is_idle(part))
        .collect()
}

/// A cell's date, and its time of day if it has one with a colon.
fn split_time(cell: &str) -> (&str, Option<&str>) {
    // A spreadsheet guards a value as ="1973-05-01", and a data frame adds a fraction to 19730501.
    let Some(colon) = cell.find(':') else {
        return (cell.strip_suffix(".0").unwrap_or(cell), None);
    };
    let date = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    (date, Some(&cell[date.len()..]))
}

/// `in_year` gives the day for a month and a day with no year, if there can be one.
pub fn readings(cell: &str, in_year: &dyn Fn(i32, i32) -> Option<Day>) -> Option<Readings> {
    let parts = parts(split_time(cell).0);
    let words: Vec<&str> = parts.iter().map(String::as_str).collect();
    let number = |word: &str| -> Option<i32> { word.parse().ok() };
    let month = |word: &str| -> Option<i32> { number(word).or_else(|| month_named(word)) };
    let either =
        |first: &str, second: &str, on: &dyn Fn(i32, i32) -> Option<Day>| -> [Option<Day>; 2] {
            match [(second, first), (first, second)].map(|(m, d)| on(month(m)?, number(d)?)) {
                [one, other] if number(first).and(number(second)).is_none() => [one.or(other); 2],
                both => both,
            }
        };
    let (dates, lacks_century) = match words[..] {
        // Hours, minutes and seconds may follow.
        [packed, ..]
            if words.len() <= 2
                && matches!(packed.len(), 8 | 10 | 12 | 14)
                && packed.is_ascii() =>
        {
            let packed = number(&packed[..8])?;
            ([Day::of(packed / 10_000, packed / 100 % 100, packed % 100); 2], false)
        }
        [packed] if packed.len() == 7 => {
            ([Day::of_year(number(packed)? / 1000, number(packed)? % 1000); 2], false)
        }
        [y, m, d] if y.len() == 4 && number(y).is_some() => {
            ([Day::of(number(y)?, month(m)?, number(d)?); 2], false)
        }
        [first, second, y] if matches!(y.len(), 2 | 4) => {
            let year = if y.len() == 2 { with_century(number(y)?) } else { number(y)? };
            (either(first, second, &|month, day| Day::of(year, month, day)), y.len() == 2)
        }
        [first, second] => (either(first, second, in_year), false),
        _ => return None,
    };
    let lacks_year = words.len() == 2 && words[0].len() < 8;
    (dates != [None; 2]).then_some(Readings { dates, lacks_century, lacks_year })
}

/// With a year.
pub fn is_date(cell: &str) -> bool {
    cell.len() < 60 && readings(cell, &|_, _| None).is_some()
}

/// Whether it could hardly be anything else, such as the code of a station or a plot.
pub fn is_plainly_a_date(cell: &str) -> bool {
    let is_long_enough = cell.len() >= 8 || cell.contains('/');
    let found = (is_long_enough && cell.len() < 60).then(|| readings(cell, &|_, _| None)).flatten();
    found.is_some_and(|found| {
        found.dates.iter().flatten().any(|day| (1850..2150).contains(&day.year()))
    })
}

/// The seconds since midnight, if a date has a time with it or the cell is a time alone.
pub fn time_of_day(cell: &str) -> Option<f64> {
    let seconds = |clock: &[f64]| -> Option<f64> {
        let is_sound = clock.first().is_some_and(|&hour| hour <= 24.0)
            && clock[1..].iter().all(|&part| part <= 60.0);
        is_sound
            .then(|| clock.iter().zip([3600.0, 60.0, 1.0]).map(|(part, size)| part * size).sum())
    };
    let (date, Some(time)) = split_time(cell) else {
        let digits = parts(split_time(cell).0).concat();
        let packed = digits.get(8..).filter(|rest| {
            matches!(rest.len(), 2 | 4 | 6) && digits.bytes().all(|byte| byte.is_ascii_digit())
        })?;
        return seconds(
            &packed
                .as_bytes()
                .chunks(2)
                .map(|pair| f64::from((pair[0] - b'0') * 10 + pair[1] - b'0'))
                .collect::<Vec<f64>>(),
        );
    };
    let clock = time.split(|c: char| !(c.is_ascii_digit() || c == ':')).next()?;
    let mut clock: Vec<f64> =
        clock.split(':').take(3).map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let letters: String =
        cell[date.len()..].to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    if letters.starts_with("am") || letters.starts_with("pm") {
        clock[0] = clock[0] % 12.0 + if letters.starts_with("pm") { 12.0 } else { 0.0 };
    }
    seconds(&clock)
}
