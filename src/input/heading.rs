//! A column's title, as words.

/// Words in lower case. A `/` or a `%` is a word, as it tells of a unit.
pub fn words(text: &str) -> Vec<String> {
    let text = text.replace('℃', " C").replace('℉', " F").replace('/', " / ").replace('%', " % ");
    // Besides the degree sign, this drops the letters that stand in for it or come of misreading it.
    let is_part = |c: char| -> bool {
        (c.is_alphanumeric() && !matches!(c, 'º' | 'Â' | 'ø')) || matches!(c, '/' | '%')
    };
    text.split(|c: char| !is_part(c))
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Words run together, so that `Min Temp`, `min_temp` and `MinTemp` are one name.
pub fn joined(words: &[String]) -> String {
    words.iter().filter(|word| *word != "/").map(String::as_str).collect()
}

pub fn squeeze(text: &str) -> String {
    joined(&words(text))
}

#[derive(Clone, Debug, Default)]
pub struct Heading {
    pub title: String,
    /// The words outside brackets.
    pub words: Vec<String>,
    /// What is in each pair of brackets, and under the title in a row of units.
    pub notes: Vec<String>,
    /// The title over this and its neighbours, in a header of two rows.
    pub above: Option<Box<Heading>>,
    /// Whether the file's format gives it this meaning, as to a point's own longitude.
    pub is_given: bool,
    /// The lines on which its column, in a workbook, has the value of a merged cell from higher up.
    pub merged: Vec<usize>,
    /// And those on which it has a formula that was never calculated.
    pub uncalculated: Vec<usize>,
}

impl Heading {
    pub fn new(title: &str) -> Self {
        let (mut outside, mut notes, mut depth) = (String::new(), Vec::<String>::new(), 0);
        for character in title.chars() {
            match character {
                '(' | '[' if depth == 0 => {
                    notes.push(String::new());
                    outside.push(' ');
                    depth = 1;
                }
                '(' | '[' => depth += 1,
                ')' | ']' if depth > 0 => depth -= 1,
                _ => notes.last_mut().filter(|_| depth > 0).unwrap_or(&mut outside).push(character),
            }
        }
        notes.retain(|note| !words(note).is_empty());
        Self { title: title.to_owned(), words: words(&outside), notes, ..Self::default() }
    }

    /// With any title above it.
    pub fn full_title(&self) -> String {
        self.above
            .as_ref()
            .map_or_else(|| self.title.clone(), |above| format!("{} {}", above.title, self.title))
    }

    /// Every word of it, and of the title above it.
    pub fn all_words(&self) -> Vec<String> {
        let notes = self.notes.iter().flat_map(|note| words(note));
        let above = self.above.iter().flat_map(|above| above.all_words());
        above.chain(self.words.iter().cloned()).chain(notes).collect()
    }

    /// How well it answers to a title that the user gave; 0 is best.
    pub fn answers_to(&self, title: &str) -> Option<usize> {
        let (title, name) = (title.trim(), squeeze(title));
        let matches = [
            self.title == title,
            !name.is_empty()
                && [&self.title, &self.full_title()].iter().any(|own| squeeze(own) == name),
            !name.is_empty() && joined(&self.words) == joined(&Self::new(title).words),
        ];
        matches.iter().position(|&matches| matches)
    }
}
