//! Finds the columns that advice may name. Users copy advice, so a column is proposed for a role only
//! where its title or its values speak for that.

use super::{
    date_text, header::is_number, number::is_missing, role::Role, table::Table, unit::Quantity,
};
use std::collections::{BTreeMap, BTreeSet};

/// Words in the title of a column that says how the work was done, and not where.
const OF_THE_WORK: &str = "observer observers initials by who recorder counter scout person operator \
    technician note notes comment comments remark remarks weather";
/// And of one that measures something else, or says something about a count.
const NOT_A_COUNT: &str = "se sem sd stdev var cv ci log log10 ln sqrt % percent proportion ratio rate \
    score index presence present tended damage size mass weight length height diameter id code \
    temp temperature tmin tmax rain rainfall humidity wind ele elevation altitude hdop vdop pdop sat";
/// Animals under these words are another population than the one that the title also names.
const OTHER_STAGES: &str =
    "egg eggs larva larvae pupa pupae mummy mummies dead eaten killed predators";
const SUMS: &str = "total totals all sum";

fn genera(population: &str) -> &'static str {
    match population {
        "aphids" => {
            "aphis myzus acyrthosiphon rhopalosiphum sitobion brevicoryne macrosiphum uroleucon"
        }
        "ladybugs" => "coccinella harmonia adalia hippodamia propylea coleomegilla cycloneda",
        "ants" | "workers" => "lasius formica myrmica azteca",
        _ => "",
    }
}

impl Table<'_> {
    /// Whether a column's title has one of some `words`, which are parted by spaces.
    fn says(&self, column: usize, words: &str) -> bool {
        let own = self.grid.headings[column].all_words();
        words.split_whitespace().any(|word| own.iter().any(|own| own == word))
    }

    pub(super) fn could_be_a_count(&self, column: usize) -> bool {
        let cells = self.grid.rows.iter().map(|row| row.cell(column));
        let mut known = cells.filter(|cell| !is_missing(cell)).peekable();
        known.peek().is_some() && known.all(is_number) && !self.says(column, NOT_A_COUNT)
    }

    /// Whether an unused column could count a population, and has no other role.
    fn is_spare(&self, column: usize, population: &str) -> bool {
        self.roles_of(column).all(|role| ["count", population].contains(&role.name))
            && self.could_be_a_count(column)
    }

    /// The spare columns whose titles name a population, or one of its species, with any slip of a letter.
    pub fn named_after(&self, population: &'static str) -> Vec<usize> {
        let names = Role::of_population(population, Quantity::Plain).telling;
        let is_named = |&column: &usize| -> bool {
            let words = self.grid.headings[column].all_words();
            let has = |name: &String| -> bool {
                let is_a_slip =
                    |word: &String| word.len() < 30 && strsim::osa_distance(word, name) == 1;
                words.contains(name)
                    || (name.len() > 4
                        && (words.concat().contains(name) || words.iter().any(is_a_slip)))
            };
            let is_its_stage = OTHER_STAGES.split(' ').any(|stage| population.ends_with(stage));
            (names.iter().any(has) || self.says(column, genera(population)))
                && (is_its_stage || !self.says(column, OTHER_STAGES))
        };
        self.unused()
            .into_iter()
            .filter(is_named)
            .filter(|&it| self.is_spare(it, population))
            .collect()
    }

    /// A column was `taken` for its title, but others may be further species or forms of the same animal.
    pub(super) fn point_out_more_of_its_kind(&mut self, role: &Role, taken: usize) {
        if !role.quantity.is_of_animals() || role.telling.is_empty() || self.says(taken, SUMS) {
            return;
        }
        let (totals, parts): (Vec<usize>, Vec<usize>) =
            self.named_after(role.name).into_iter().partition(|&column| self.says(column, SUMS));
        let is_their_sum = parts.len() > 1
            && self.grid.rows.iter().all(|row| {
                let count = |column: usize| self.marks.parse(row.cell(column)).unwrap_or(0.0);
                (count(taken) - parts.iter().map(|&part| count(part)).sum::<f64>()).abs() < 1e-6
            });
        if is_their_sum || (parts.is_empty() && totals.is_empty()) {
            return;
        }
        let mend = match totals.first() {
            Some(&total) => {
                format!("to read the total, {}", self.how_to_name(&[(role.name, total)]))
            }
            None => {
                let all = [&[taken], &parts[..]].concat();
                format!("to add them up, {}", self.how_to_list(role.name, &all))
            }
        };
        self.notice(format!(
            "only {} is read as the {name}, but {} may hold {name} too; {mend}",
            self.titles(&[taken]),
            self.titles(&[parts, totals].concat()),
            name = role.name
        ));
    }

    /// For a population that has no column: a clause on those named after it, with the mend.
    pub fn columns_meant_for(&self, population: &'static str) -> Option<String> {
        let mut meant = self.named_after(population);
        if let Some(&total) = meant.iter().find(|&&column| self.says(column, SUMS)) {
            meant = vec![total];
        }
        let mend = match meant.len() {
            0 => return None,
            1 => "if it holds",
            _ => "to add them up as",
        };
        Some(format!(
            "{}; {mend} the {population}, {}",
            self.are_not_read(&meant),
            self.how_to_list(population, &meant)
        ))
    }

    /// The same on any spare columns of numbers, where nothing says which it might be.
    pub fn columns_left_for(&self, population: &'static str) -> Option<String> {
        let mut spare = self.unused();
        spare.retain(|&column| self.is_spare(column, population));
        for role in self
            .roles
            .iter()
            .filter(|role| role.quantity.is_of_animals() && !role.telling.is_empty())
        {
            let of_another = self.named_after(role.name);
            spare.retain(|column| !of_another.contains(column));
        }
        spare.retain(|&column| !(self.grid.rows.len() > 2 && self.numbers_the_rows(column)));
        (!spare.is_empty()).then(|| {
            let mend = self.how_to_name_any(&[population]);
            format!("{}; if a column holds the {population}, {mend}", self.are_not_read(&spare))
        })
    }

    fn are_not_read(&self, columns: &[usize]) -> String {
        format!(
            "{} {} not read",
            self.titles(columns),
            if columns.len() > 1 { "are" } else { "is" }
        )
    }

    /// For rows that repeat a key, such as their time or their place: the one column with no role
    /// that tells them apart, and has few enough values to be naming plots, surveys or the like.
    /// Each key comes with the index of its row.
    pub fn telling_apart<K: Ord>(&self, keys: &[(usize, K)]) -> Option<usize> {
        let mut rows_with: BTreeMap<&K, usize> = BTreeMap::new();
        keys.iter().for_each(|(_, key)| *rows_with.entry(key).or_default() += 1);
        let repeats = keys.len() - rows_with.len();
        let most_alike = rows_with.values().copied().max()?;
        // Any measurement tells apart the rows of a single key.
        let is_seen_again = rows_with.values().filter(|&&rows| rows > 1).count() > 1;
        let is_a_name = |cell: &str| -> bool {
            let number = self.marks.parse(cell).ok().filter(|_| !date_text::is_date(cell));
            number.is_none_or(|number| is_seen_again && number.fract() == 0.0)
        };
        let explains = |&column: &usize| -> bool {
            let cell = |row: usize| self.grid.rows[row].cell(column);
            if keys.iter().any(|(row, _)| cell(*row).is_empty()) {
                return false;
            }
            let pairs: BTreeSet<(&K, &str)> =
                keys.iter().map(|(row, key)| (key, cell(*row))).collect();
            let values = self.distinct(column);
            4 * (keys.len() - pairs.len()) < repeats
                && 2 * values.len() <= 3 * most_alike
                && values.into_iter().all(is_a_name)
        };
        let is_free = |&column: &usize| -> bool {
            self.roles_of(column).next().is_none() && !self.says(column, OF_THE_WORK)
        };
        match self.unused().into_iter().filter(is_free).filter(explains).collect::<Vec<usize>>()[..]
        {
            [only] => Some(only),
            _ => None,
        }
    }
}
