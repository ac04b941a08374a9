//! Numbers as people type them.

/// What a whole file shows of its decimal mark, to settle cells such as `1,234`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    point: bool,
    comma: bool,
    /// The user has said which it is.
    is_given: bool,
}

#[derive(Debug, PartialEq)]
pub enum Unreadable {
    NotANumber,
    /// The mark could be a decimal one or could group thousands.
    Ambiguous,
}

pub fn is_missing(cell: &str) -> bool {
    const BLANKS: [&str; 14] = [
        "", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "missing", "m", "-", "--", "–", ".",
    ];
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

impl Marks {
    pub const POINT: Self = Self { point: true, comma: false, is_given: true };
    pub const COMMA: Self = Self { point: false, comma: true, is_given: true };

    pub fn is_given(self) -> bool {
        self.is_given
    }

    /// Whether some number in the file can only have a decimal point.
    pub fn has_a_point(self) -> bool {
        self.point
    }

    pub fn learn(&mut self, cell: &str) {
        if self.is_given {
            return;
        }
        let cell = cell.trim_start_matches(['-', '+', '−']);
        for (mark, seen) in [('.', &mut self.point), (',', &mut self.comma)] {
            if let Some((whole, fraction)) = cell.split_once(mark) {
                *seen |= digits(whole) && digits(fraction) && !is_grouped(cell, mark);
            }
        }
    }

    pub fn parse(self, cell: &str) -> Result<f64, Unreadable> {
        // Spreadsheets guard a value as ="1.5" or '1.5.
        let cell = cell.trim_start_matches(['=', '\'']).trim_matches('"');
        let (sign, body) = match cell.strip_prefix(['-', '−', '–']) {
            Some(body) => (-1.0, body),
            None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
        };
        let decimal = self.decimal_mark(body)?;
        let (whole, fraction) = body.split_once(decimal).unwrap_or((body, ""));
        let group = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']
            .into_iter()
            .find(|&mark| is_grouped(whole, mark));
        let whole = group.map_or_else(|| whole.to_owned(), |mark| whole.replace(mark, ""));
        let plain = if body.contains(decimal) { format!("{whole}.{fraction}") } else { whole };
        match plain.parse::<f64>() {
            // Adding 0 turns −0 into 0.
            Ok(value) if value.is_finite() && !plain.starts_with(['-', '+']) => {
                Ok(sign * value + 0.0)
            }
            _ => Err(Unreadable::NotANumber),
        }
    }

    fn decimal_mark(self, body: &str) -> Result<char, Unreadable> {
        let once = |mark: char| -> bool { body.matches(mark).count() == 1 };
        match (body.rfind('.'), body.rfind(',')) {
            (Some(_), None) if self.is_given && self.comma && is_grouped(body, '.') => Ok(','),
            (Some(point), Some(comma)) => Ok(if point > comma { '.' } else { ',' }),
            (None, Some(_)) if !is_grouped(body, ',') => Ok(','),
            (None, Some(_)) if !once(',') || (self.point && !self.comma) => Ok('.'),
            (None, Some(_)) if self.comma && !self.point => Ok(','),
            (None, Some(_)) => Err(Unreadable::Ambiguous),
            (Some(_), None) if is_grouped(body, '.') && self.comma && !self.point => {
                Err(Unreadable::Ambiguous)
            }
            _ => Ok('.'),
        }
    }
}

fn digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `mark` could be grouping the thousands of a whole number.
pub fn is_grouped(text: &str, mark: char) -> bool {
    text.split_once(mark).is_some_and(|(first, rest)| {
        digits(first)
            && first.len() <= 3
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && digits(group))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn beside(other: &str, cell: &str) -> Result<f64, Unreadable> {
        let mut marks = Marks::default();
        marks.learn(other);
        marks.parse(cell)
    }

    #[test]
    fn usual_spellings_are_read() {
        for (cell, value) in [
            ("4,14", 4.14),
            ("−3.5", -3.5),
            ("+.5", 0.5),
            ("1,5e3", 1500.0),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("12 345", 12345.0),
            ("0,125", 0.125),
            ("1.234", 1.234),
        ] {
            assert_eq!(beside("7", cell), Ok(value), "{cell}");
        }
    }

    #[test]
    fn the_rest_of_the_file_settles_a_doubtful_mark() {
        assert_eq!(beside("2,5", "1,234"), Ok(1.234));
        assert_eq!(beside("2.5", "1,234"), Ok(1234.0));
        assert_eq!(beside("7", "1,234"), Err(Unreadable::Ambiguous));
        assert_eq!(beside("2,5", "1.234"), Err(Unreadable::Ambiguous));
    }

    #[test]
    fn words_and_infinities_are_not_numbers() {
        for cell in ["inf", "1e999", "1 2", "1.2.3", "--1", "12 cm", ""] {
            assert_eq!(beside("7", cell), Err(Unreadable::NotANumber), "{cell}");
        }
    }
}
