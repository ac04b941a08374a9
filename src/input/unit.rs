//! Units as people write them, and how to convert them.

use super::{heading::joined, temperature};

/// What a column measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// In metres.
    Length,
    /// In °C or °F.
    Temperature,
    /// In days, or in a model's steps, which nothing converts to.
    Days,
    Steps,
    /// Animals on so many plants, or on so many metres, where either has a meaning. `is_whole` if that
    /// is a whole plot.
    Animals {
        plants: Option<f64>,
        metres: Option<f64>,
        is_whole: bool,
    },
    Date,
    /// The number of a site, counting from 0.
    Site,
    /// Names, and numbers that have no unit.
    Plain,
}

/// What a unit is, where a factor does not say it all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Form {
    #[default]
    Usual,
    Fahrenheit,
    /// Of longitude or latitude.
    Degrees,
    /// A spreadsheet's count of days, from 1900 or from 1904.
    Serial,
    Serial1904,
    /// yyddd
    YearAndDay,
    DayFirst,
    MonthFirst,
}

/// A cell is converted as cell × `times` / `over` − `less`.
#[derive(Clone, Debug)]
pub struct Measure {
    pub name: String,
    times: f64,
    over: f64,
    less: f64,
    pub form: Form,
}

const LENGTHS: [(&[&str], f64); 7] = [
    (&["m", "metre", "metres", "meter", "meters"], 1.0),
    (&["cm", "centimetre", "centimetres", "centimeter", "centimeters"], 0.01),
    (&["mm", "millimetre", "millimetres", "millimeter", "millimeters"], 0.001),
    (&["km", "kilometre", "kilometres", "kilometer", "kilometers"], 1000.0),
    (&["ft", "foot", "feet"], 0.3048),
    (&["inches", "inch", "in"], 0.0254),
    (&["yards", "yard", "yd"], 0.9144),
];
/// Each with the days in so many of it.
const TIMES: [(&[&str], [f64; 2]); 5] = [
    (&["days", "day", "d"], [1.0, 1.0]),
    (&["weeks", "week", "wk", "wks", "w"], [7.0, 1.0]),
    (&["hours", "hour", "h", "hr", "hrs"], [1.0, 24.0]),
    (&["minutes", "minute", "min", "mins"], [1.0, 1440.0]),
    (&["seconds", "second", "s", "sec"], [1.0, 86_400.0]),
];
const OTHER_TIMES: &[&str] = &[
    "month",
    "months",
    "year",
    "years",
    "yr",
    "degree",
    "deg",
    "dd",
    "gdd",
    "c",
    "f",
    "quip",
    "quips",
    "generation",
    "generations",
    "fortnight",
    "fortnights",
];
/// These show that a number is no plain count.
const NO_COUNTS: &[&str] = &[
    "per",
    "/",
    "%",
    "percent",
    "log",
    "log10",
    "log2",
    "ln",
    "sqrt",
    "mg",
    "g",
    "kg",
    "score",
    "index",
    "class",
    "m2",
    "m²",
    "cm2",
    "cm²",
    "m",
    "cm",
    "ha",
    "hundreds",
    "millions",
    "x10",
    "x100",
    "proportion",
];

fn among<T: Copy>(table: &[(&'static [&'static str], T)], word: &str) -> Option<(&'static str, T)> {
    table.iter().find(|(names, _)| names.contains(&word)).map(|&(names, size)| (names[0], size))
}

impl Measure {
    pub fn new(name: &str, times: f64, over: f64) -> Self {
        Self { name: name.to_owned(), times, over, less: 0.0, form: Form::Usual }
    }

    pub fn of_temperature(name: &str, form: Form, less: f64) -> Self {
        Self { less, ..Self::of_form(name, form) }
    }

    pub fn in_tenths(self) -> Self {
        Self { name: format!("0.1 {}", self.name), over: 10.0, ..self }
    }

    /// The reverse, for one that may not be in tenths at all.
    pub fn in_whole_degrees(self) -> Self {
        match self.name.strip_prefix("0.1 ") {
            Some(name) => Self { name: name.to_owned(), over: 1.0, ..self },
            None => self,
        }
    }

    fn of_form(name: &str, form: Form) -> Self {
        Self { form, ..Self::new(name, 1.0, 1.0) }
    }

    pub fn convert(&self, cell: f64) -> f64 {
        cell * self.times / self.over - self.less
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.form == other.form
            && [0.0, 1.0].iter().all(|&cell| self.convert(cell) == other.convert(cell))
    }

    /// Whether cells stand as they are.
    pub fn is_plain(&self) -> bool {
        self.is_like(&Self::new("", 1.0, 1.0))
    }
}

impl Quantity {
    pub const PER_PLANT: Self = Self::Animals { plants: Some(1.0), metres: None, is_whole: false };

    pub fn is_of_animals(self) -> bool {
        matches!(self, Self::Animals { .. })
    }

    pub fn parse(self, words: &[String]) -> Option<Measure> {
        let words = if words.len() > 1 && words[0] == "in" { &words[1..] } else { words };
        let has =
            |wanted: &[&str]| -> bool { words.iter().any(|word| wanted.contains(&word.as_str())) };
        let name = joined(words);
        match self {
            Self::Length
                if ["deg", "degree", "degrees", "decimaldegrees", "dd"].contains(&&*name) =>
            {
                Some(Measure::of_form("degrees", Form::Degrees))
            }
            Self::Length => {
                among(&LENGTHS, &name).map(|(name, metres)| Measure::new(name, metres, 1.0))
            }
            Self::Temperature => temperature::unit(words),
            Self::Days | Self::Steps if has(OTHER_TIMES) => None,
            Self::Days => {
                let (name, [days, parts]) = words.iter().find_map(|word| {
                    among(&TIMES, word).filter(|_| word.len() > 1 || words.len() == 1)
                })?;
                Some(Measure::new(name, days, parts))
            }
            Self::Steps => has(&["step", "steps"]).then(|| Measure::new("steps", 1.0, 1.0)),
            Self::Animals { plants, metres, is_whole } => animals(words, plants, metres, is_whole),
            Self::Date => match name.as_str() {
                "serial" | "excel" => {
                    Some(Measure::of_form("spreadsheet serial dates", Form::Serial))
                }
                "serial1904" => Some(Measure::of_form("serial dates from 1904", Form::Serial1904)),
                "yyddd" | "yydoy" => Some(Measure::of_form("yyddd", Form::YearAndDay)),
                "ddmmyyyy" | "ddmmyy" | "dmy" => {
                    Some(Measure::of_form("day first", Form::DayFirst))
                }
                "mmddyyyy" | "mmddyy" | "mdy" => {
                    Some(Measure::of_form("month first", Form::MonthFirst))
                }
                _ => None,
            },
            Self::Site => match name.as_str() {
                "from0" => Some(Measure::new("counting from 0", 1.0, 1.0)),
                "from1" => Some(Measure { less: 1.0, ..Measure::new("counting from 1", 1.0, 1.0) }),
                _ => None,
            },
            Self::Plain => None,
        }
    }

    /// Whether words that are no known unit must be some other unit, and so cannot be a mere remark.
    pub fn takes_for_a_unit(self, words: &[String]) -> bool {
        let has =
            |wanted: &[&str]| -> bool { words.iter().any(|word| wanted.contains(&word.as_str())) };
        match self {
            Self::Length => {
                !has(&["x", "y", "utm", "local", "wgs84", "wgs", "n", "e", "east", "north"])
            }
            Self::Temperature => true,
            Self::Days => has(OTHER_TIMES) || has(&["step", "steps"]),
            Self::Steps => has(OTHER_TIMES) || Self::Days.parse(words).is_some(),
            Self::Animals { .. } => has(NO_COUNTS) || joined(words).ends_with("leaf1"),
            Self::Date | Self::Site | Self::Plain => false,
        }
    }

    /// Units that may be run into a name, as in `TminC`.
    pub fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Length => &["cm", "mm", "km", "ft", "m"],
            Self::Temperature => &["celsius", "fahrenheit", "degc", "degf", "c", "f"],
            Self::Animals { .. } => &["per plant", "per metre", "per meter", "per m"],
            _ => &[],
        }
    }

    /// The unit that values are converted to, and others that can be.
    pub fn examples(self) -> &'static [&'static str] {
        match self {
            Self::Length => &["m", "cm", "mm", "km", "ft", "inches", "degrees"],
            Self::Temperature => &["C", "F", "K", "0.1 C", "0.1 F"],
            Self::Days => &["days", "weeks", "hours", "minutes"],
            Self::Steps => &["steps"],
            Self::Animals { plants: Some(_), .. } => &["count", "per plant", "per 100 plants"],
            Self::Animals { metres: Some(_), .. } => &["per m", "per 10 cm", "count"],
            Self::Animals { .. } => &["count", "thousands"],
            Self::Date => &["serial", "serial 1904", "yyddd", "dmy", "mdy"],
            Self::Site => &["from 0", "from 1"],
            Self::Plain => &[],
        }
    }
}

/// Such as `per 100 plants`, `no./10 cm` or `m-1`.
fn animals(
    words: &[String],
    plants: Option<f64>,
    metres: Option<f64>,
    is_whole: bool,
) -> Option<Measure> {
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let (before, per) =
        match (words.iter().position(|word| ["per", "/"].contains(word)), &words[..]) {
            (Some(place), _) => (&words[..place], &words[place + 1..]),
            (None, ["count" | "counts" | "individuals"]) => {
                return Some(Measure::new("counts", 1.0, 1.0));
            }
            (None, ["thousands" | "x1000" | "1000s"] | ["x", "1000"]) => {
                return Some(Measure::new("thousands", 1000.0, 1.0));
            }
            (None, [before @ .., thing, "1"]) => (before, std::slice::from_ref(thing)),
            _ => return None,
        };
    let per =
        per.strip_suffix(&["row"]).map_or(per, |per| per.strip_suffix(&["of"]).unwrap_or(per));
    let (number, thing): (f64, &str) = match per {
        [thing] => match thing.find(|c: char| !c.is_ascii_digit()) {
            Some(digits @ 1..) => (thing[..digits].parse().ok()?, &thing[digits..]),
            _ => (1.0, thing),
        },
        [number, thing] => (number.parse().ok()?, thing),
        [whole, fraction, thing] if fraction.len() != 3 => {
            (format!("{whole}.{fraction}").parse().ok()?, thing)
        }
        _ => return None,
    };
    if before.iter().any(|word| NO_COUNTS.contains(word)) || !(number > 0.0 && number.is_finite()) {
        return None;
    }
    let name =
        format!("per {}{thing}", if number == 1.0 { String::new() } else { format!("{number} ") });
    match thing {
        "plant" | "plants" | "site" | "sites" | "nest" => {
            Some(Measure::new(&name, plants?, number))
        }
        "plot" | "cage" | "colony" | "patch" if number == 1.0 && is_whole => {
            Some(Measure::new(&name, 1.0, 1.0))
        }
        _ => Some(Measure::new(&name, metres?, number * among(&LENGTHS, thing)?.1)),
    }
}
