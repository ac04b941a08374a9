//! Numbers and names as people read them.

use std::{
    collections::BTreeSet,
    sync::{Mutex, PoisonError},
};

/// A user's name for something, kept until the program ends, as the built-in names are. Each is kept once.
pub fn lasting(name: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    kept.get(name).copied().unwrap_or_else(|| {
        let copy = &*name.to_owned().leak();
        kept.insert(copy);
        copy
    })
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 run`, `2,000 runs`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `aphids, ants and ladybugs`.
pub fn listed<T: std::borrow::Borrow<str>>(names: &[T]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => {
            format!("{} and {}", first.join(", "), last.borrow())
        }
        _ => names.concat(),
    }
}

/// With a capital for its first letter.
pub fn capitalised(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// At least three significant digits, and every digit before the point.
pub fn rounded(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 {
        "0".to_owned()
    } else if !(1e-4..1e12).contains(&size) {
        format!("{value:.2e}")
    } else if size >= 99.95 {
        format!("{}{}", if value < 0.0 { "-" } else { "" }, grouped(size.round() as u64))
    } else {
        let decimals = (2.0 - size.log10().floor()) as usize;
        format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// A size on disk, to two significant digits.
pub fn bytes(size: f64) -> String {
    let power = ((size.log10() / 3.0) as usize).clamp(1, 4);
    let short: f64 = format!("{:.1e}", size / 1e3f64.powi(power as i32)).parse().unwrap_or(size);
    format!("{} {}", rounded(short), ["kB", "MB", "GB", "TB"][power - 1])
}

/// In whole seconds, minutes, hours, days or years.
pub fn duration(seconds: f64) -> String {
    let hours = seconds / 3600.0;
    match hours {
        _ if seconds < 90.0 => counted(seconds.round() as u64, "second"),
        _ if seconds < 3570.0 => counted((seconds / 60.0).round() as u64, "minute"),
        ..48.0 => counted(hours.round() as u64, "hour"),
        ..17_520.0 => counted((hours / 24.0).round() as u64, "day"),
        _ => counted((hours / 8766.0).round() as u64, "year"),
    }
}

/// A share as a percentage, with two significant digits or every whole one. Just under 100% those
/// are the digits of the rest, so that nothing reads as certain unless it is.
pub fn percent(share: f64) -> String {
    let size = 100.0 * share;
    let with_two_digits_of = |small: f64| -> String {
        let decimals = (1.0 - small.log10().floor()) as usize;
        format!("{}%", format!("{size:.decimals$}").trim_end_matches('0').trim_end_matches('.'))
    };
    match size {
        // Any nearer to either end is the rounding of a mean.
        ..1e-9 => "0%".to_owned(),
        ..1e-4 => format!("{size:.1e}%"),
        ..0.995 => with_two_digits_of(size),
        ..9.95 => format!("{size:.1}%"),
        99.0..99.999_999_999 => with_two_digits_of(100.0 - size),
        _ => format!("{}%", grouped(size.round() as u64)),
    }
}

/// A difference between shares, to a tenth of a point, or to two digits if it is under one.
pub fn percentage_points(difference: f64) -> String {
    let points = 100.0 * difference;
    let decimals = (1.0 - points.abs().log10().floor()).clamp(1.0, 9.0);
    let steps = 10f64.powf(decimals);
    rounded((points * steps).round() / steps)
}

/// The start of a user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let start: String = text.chars().take(LONGEST).collect();
    if start.len() < text.len() { start + "…" } else { start }
}

/// Text that a POSIX shell reads as one word.
pub fn shell_quoted(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Rising numbers as `1–3, 7`, up to ten stretches.
pub fn stretches(numbers: &[usize]) -> String {
    const MOST: usize = 10;
    let mut all = numbers.chunk_by(|a, b| a + 1 == *b).map(|stretch| match stretch {
        [first, .., last] => format!("{first}–{last}"),
        _ => stretch[0].to_string(),
    });
    let shown: Vec<String> = all.by_ref().take(MOST).collect();
    shown.join(", ") + if all.next().is_some() { ", …" } else { "" }
}

/// The candidate that `word` is most likely a slip for, if any is close.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = excerpt(word).to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// The mend for a name that is unknown: the nearest, in backticks, or else the `fallback`.
pub fn suggestion(word: &str, names: &[&str], fallback: impl FnOnce() -> String) -> String {
    nearest(word, names.iter().copied())
        .map_or_else(fallback, |near| format!("did you mean `{near}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_times_take_a_unit_that_suits_them() {
        assert_eq!(
            [3700.0, 9e4, 1e6, 1e9].map(duration),
            ["1 hour", "25 hours", "12 days", "32 years"]
        );
    }

    #[test]
    fn a_chance_keeps_two_digits_near_either_end() {
        let shown = [0.0, 2.3e-9, 3e-5, 0.00124, 0.05, 0.5, 0.9924, 0.99997, 1.0].map(percent);
        assert_eq!(
            shown,
            ["0%", "2.3e-7%", "0.003%", "0.12%", "5.0%", "50%", "99.24%", "99.997%", "100%"]
        );
        let shown = [0.0, -0.000_312, 0.004_56, 0.0123, -0.4567].map(percentage_points);
        assert_eq!(shown, ["0", "-0.031", "0.46", "1.2", "-45.7"]);
    }

    #[test]
    fn numbers_keep_three_digits_and_all_whole_ones() {
        let shown = [0.0, 0.012345, 10.0, 99.99, -136081.4, 1.79e-6].map(rounded);
        assert_eq!(shown, ["0", "0.0123", "10", "100", "-136,081", "1.79e-6"]);
    }
}
