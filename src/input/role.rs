//! The parts that columns can play, and how a title shows that it plays one.

use super::{
    heading::{Heading, joined, words},
    unit::{Measure, Quantity},
};

/// How plainly a title names a role. Only titles that fit equally well compete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The user said so.
    Named,
    /// The file's format does.
    Given,
    Usual,
    /// It has a telling word among others, as `Sampling date` has.
    Worded,
    /// No title says so, but its values do, as dates can.
    Shown,
    /// It could as well be something else, as `count` could.
    Vague,
    /// It names some other quantity, as `Min Temp (soil)` does.
    Other,
}

/// What a heading says of its unit.
#[derive(Clone, Debug)]
pub enum Stated {
    Nothing,
    Known(Measure),
    Unknown(String),
}

#[derive(Clone)]
pub struct Role {
    /// What `columns` and `units` call it.
    pub name: &'static str,
    pub quantity: Quantity,
    /// How much it shows a line to be the header.
    pub weight: usize,
    /// Names with their words run together.
    pub usual: Vec<String>,
    pub vague: &'static [&'static str],
    /// Words that tell of it, if they stand with none but these others.
    pub telling: Vec<String>,
    pub others: &'static [&'static str],
    /// Words that tell of it, whatever they stand with.
    pub sure_words: &'static [&'static str],
    /// Words of other quantities.
    pub never: &'static [&'static str],
    /// Whether a column of dates plays it, where no title does.
    pub takes_any_dates: bool,
}

const COUNTING: &[&str] = &[
    "count",
    "counts",
    "counted",
    "number",
    "numbers",
    "num",
    "no",
    "n",
    "nb",
    "of",
    "total",
    "mean",
    "initial",
    "start",
    "abundance",
    "density",
    "observed",
];

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

impl Role {
    pub fn new(name: &'static str, quantity: Quantity, usual: &[&str]) -> Self {
        Self {
            name,
            quantity,
            weight: 0,
            usual: owned(usual),
            vague: &[],
            telling: Vec::new(),
            others: &[],
            sure_words: &[],
            never: &[],
            takes_any_dates: false,
        }
    }

    pub fn plain(name: &'static str, usual: &[&str]) -> Self {
        Self::new(name, Quantity::Plain, usual)
    }

    /// The number of a population, under any of its common names.
    pub fn of_population(name: &'static str, quantity: Quantity) -> Self {
        let synonyms: &[&str] = match name {
            "aphids" => &["greenfly"],
            "ladybugs" => &["ladybird", "ladybeetle", "coccinellid", "coccinellidae"],
            "larvae" => &["larva", "ladybuglarvae", "ladybirdlarvae"],
            "ants" | "workers" => &["ant", "worker"],
            "scale_insects" => &["scales"],
            "winged_aphids" => &["alate", "alatae"],
            "mummies" => &["mummy"],
            _ => &[],
        };
        let own = name.replace('_', "");
        let singulars = [own.trim_end_matches('s')].into_iter().chain(synonyms.iter().copied());
        let telling: Vec<String> =
            singulars.flat_map(|one| [one.to_owned(), format!("{one}s")]).collect();
        let usual = telling
            .iter()
            .flat_map(|name| [name.clone(), format!("{name}count"), format!("n{name}")]);
        Self { usual: usual.collect(), telling, others: COUNTING, ..Self::new(name, quantity, &[]) }
    }

    /// Counts are added up, and plots may be numbered within blocks.
    pub fn takes_a_list(&self) -> bool {
        self.quantity.is_of_animals() || self.name == "group"
    }

    pub fn weighing(self, weight: usize) -> Self {
        Self { weight, ..self }
    }

    pub fn told_by(self, telling: &[&str], others: &'static [&'static str]) -> Self {
        Self { telling: owned(telling), others, ..self }
    }

    pub fn or_with_words(self, sure_words: &'static [&'static str]) -> Self {
        Self { sure_words, ..self }
    }

    pub fn or_vaguely(self, vague: &'static [&'static str]) -> Self {
        Self { vague, ..self }
    }

    pub fn or_any_dates(self) -> Self {
        Self { takes_any_dates: true, ..self }
    }

    pub fn but_never(self, never: &'static [&'static str]) -> Self {
        Self { never, ..self }
    }

    /// For a name with no unit in it.
    pub fn fit_of(&self, name: &[String]) -> Option<Fit> {
        let whole = joined(name);
        let rest: Vec<String> =
            name.iter().filter(|word| !self.others.contains(&word.as_str())).cloned().collect();
        let is_told = self.telling.contains(&joined(&rest))
            || name.iter().any(|word| self.sure_words.contains(&word.as_str()));
        let fits = [
            (self.usual.contains(&whole), Fit::Usual),
            (self.vague.contains(&whole.as_str()), Fit::Vague),
            (is_told, Fit::Worded),
        ];
        fits.into_iter().find(|(fits, _)| *fits).map(|(_, fit)| fit)
    }

    /// For words that may end in a unit.
    fn read(&self, title: &[String]) -> Option<(Fit, Stated)> {
        let split = (1..=title.len()).filter_map(|length| {
            let (name, ending) = title.split_at(length);
            let unit = match (ending.first().map(String::as_str), self.quantity.parse(ending)) {
                (None, _) => Stated::Nothing,
                (_, Some(measure)) => Stated::Known(measure),
                (Some("per" | "/"), None) if self.quantity.takes_for_a_unit(ending) => {
                    Stated::Unknown(ending.join(" "))
                }
                _ => return None,
            };
            Some((self.fit_of(name)?, unit))
        });
        let whole = joined(title);
        let run_together = self.quantity.endings().iter().filter_map(|ending| {
            let name = whole.strip_suffix(&ending.replace(' ', ""))?.to_owned();
            Some((self.fit_of(&[name])?, Stated::Known(self.quantity.parse(&words(ending))?)))
        });
        split.chain(run_together).min_by_key(|(fit, _)| *fit)
    }

    /// What the `notes` of a heading say of the unit.
    fn noted(&self, notes: &[String]) -> Stated {
        let known = notes.iter().find_map(|note| self.quantity.parse(&words(note)));
        let unknown = notes.iter().find(|note| self.quantity.takes_for_a_unit(&words(note)));
        known
            .map(Stated::Known)
            .or(unknown.cloned().map(Stated::Unknown))
            .unwrap_or(Stated::Nothing)
    }

    /// Whether a heading plays this role, and in which unit.
    pub fn claim(&self, heading: &Heading) -> Option<(Fit, Stated)> {
        // What is in brackets may be part of the name, as in `Temp (min)`.
        let (units, remarks): (Vec<String>, Vec<String>) = heading
            .notes
            .iter()
            .cloned()
            .partition(|note| self.quantity.parse(&words(note)).is_some());
        let with_remarks = [heading.words.clone(), words(&remarks.join(" "))].concat();
        let above = heading
            .above
            .as_ref()
            .map(|above| [above.words.clone(), heading.words.clone()].concat());
        let spellings = [
            (Some(heading.words.clone()), &heading.notes),
            (Some(with_remarks), &units),
            (above, &heading.notes),
        ];
        let readings =
            spellings.into_iter().filter_map(|(title, notes)| Some((self.read(&title?)?, notes)));
        let ((fit, in_name), notes) = readings.min_by_key(|((fit, _), _)| *fit)?;
        let is_other = heading.all_words().iter().any(|word| self.never.contains(&word.as_str()));
        let fit = if heading.is_given { Fit::Given } else { fit };
        Some((if is_other { Fit::Other } else { fit }, self.first_unit(heading, in_name, notes)))
    }

    /// For a column that the user has named, whatever its title.
    pub fn unit_of(&self, heading: &Heading) -> Stated {
        self.claim(heading).map(|(_, unit)| unit).unwrap_or_else(|| {
            let ending = (1..heading.words.len())
                .find_map(|length| self.quantity.parse(&heading.words[length..]));
            self.first_unit(heading, ending.map_or(Stated::Nothing, Stated::Known), &heading.notes)
        })
    }

    fn first_unit(&self, heading: &Heading, in_name: Stated, notes: &[String]) -> Stated {
        match (self.noted(notes), in_name) {
            (Stated::Known(measure), _) | (_, Stated::Known(measure)) => Stated::Known(measure),
            (Stated::Unknown(unit), _) | (_, Stated::Unknown(unit)) => Stated::Unknown(unit),
            // A column of times may be named for its unit. A title above may be any remark.
            _ => {
                let own =
                    self.quantity.parse(&heading.words).filter(|_| self.quantity == Quantity::Days);
                let above = heading.above.as_ref().and_then(|above| match self.unit_of(above) {
                    Stated::Known(measure) => Some(measure),
                    _ => None,
                });
                own.or(above).map_or(Stated::Nothing, Stated::Known)
            }
        }
    }
}
