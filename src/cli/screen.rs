//! Fits an answer on one screen: the main finding, every doubt of it, and then as much of a small
//! table and of the other findings as there is room for. Only doubts can overflow the screen.

use super::layout;
use crate::report::answer::{Answer, Listing};

/// Of a terminal.
const LINES: usize = 24;
/// Users' own names can make a headline of any length.
const LONGEST_HEADLINE: usize = 8;
/// A table keeps so many lines, however many sentences there are.
const SHORTEST_TABLE: usize = 8;
/// A title, the headings, one row and the mark of a cut.
const USEFUL_TABLE: usize = 4;

/// `more` says where the rest is, and is shown only if something is left out.
pub fn fit(heading: &str, answer: &Answer, more: &str, footer: &[String]) -> String {
    let lines_of = |text: &str| -> Vec<String> { text.lines().map(str::to_owned).collect() };
    let (mut lines, footer) = (lines_of(heading), lines_of(&footer.join("\n")));
    let mut sentences = answer.sentences.iter();
    if let Some(headline) = sentences.next() {
        lines.extend(cut(lines_of(&layout::wrap(headline, "", "")), LONGEST_HEADLINE, "…"));
    }
    let item = |note: &String| -> Vec<String> { lines_of(&layout::wrap(note, "- ", "  ")) };
    lines.extend(answer.doubts.iter().flat_map(item));
    let notes: Vec<Vec<String>> = sentences.map(item).collect();
    let tables: Vec<Vec<String>> =
        answer.listings.iter().filter(|one| one.rows.len() > 1).map(table).collect();
    let room = LINES.saturating_sub(lines.len() + footer.len() + 1);
    if length(&tables) + length(&notes) <= room {
        lines.extend(tables.into_iter().chain(notes).flatten());
    } else {
        let tables = answer.overview.as_ref().map_or(tables, |overview| vec![table(overview)]);
        lines.extend(abridge(tables, notes, room.saturating_sub(1)));
        lines.push(format!("… {more}"));
    }
    lines.push(String::new());
    lines.extend(footer);
    lines.join("\n")
}

/// The first table, and then the notes in their order, have first call on the room.
fn abridge(mut tables: Vec<Vec<String>>, mut notes: Vec<Vec<String>>, room: usize) -> Vec<String> {
    let least_table = tables.first().map_or(0, |first| first.len().min(SHORTEST_TABLE));
    while !notes.is_empty() && length(&notes) + least_table > room {
        notes.pop();
    }
    let room = room - length(&notes);
    while tables.len() > 1 && length(&tables) > room {
        tables.pop();
    }
    let mut lines = cut(tables.concat(), room, "  …");
    if lines.len() < least_table.min(USEFUL_TABLE) {
        lines.clear();
    }
    lines.extend(notes.concat());
    lines
}

fn table(listing: &Listing) -> Vec<String> {
    let text = format!("{}:\n{}", listing.title, layout::columns(&listing.rows));
    text.lines().map(str::to_owned).collect()
}

fn length(blocks: &[Vec<String>]) -> usize {
    blocks.iter().map(Vec::len).sum()
}

/// At most so many lines, the last of which is the `mark` if any are dropped.
fn cut(mut lines: Vec<String>, most: usize, mark: &str) -> Vec<String> {
    if lines.len() > most {
        lines.truncate(most);
        lines.last_mut().into_iter().for_each(|last| mark.clone_into(last));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::{collection::vec, prelude::*};

    proptest! {
        #![proptest_config(properties(200))]
        #[test]
        fn any_answer_fits_and_says_if_it_is_cut(words in vec(1..150usize, 1..8), rows in vec(1..30usize, 0..4)) {
            let sentences = words.iter().map(|&count| "word ".repeat(count) + "end").collect();
            let listing = |&count: &usize| Listing { title: "T".into(), rows: vec![vec!["row".into()]; count + 1] };
            let answer = Answer { sentences, listings: rows.iter().map(listing).collect(), ..Answer::default() };
            let text = fit("heading", &answer, "more", &["one".into(), "two".into()]);
            prop_assert!(text.lines().count() <= 24 && text.ends_with("one\ntwo"));
            let is_whole = text.matches("end").count() == words.len()
                && text.matches("row").count() == rows.iter().map(|count| count + 1).sum::<usize>();
            prop_assert_eq!(is_whole, !text.contains("… more"));
        }

        #[test]
        fn doubts_come_first_and_whole_and_alone_can_overflow(words in vec(1..90usize, 1..8), notes in 0..9usize, rows in 1..30usize) {
            let answer = Answer {
                sentences: [vec!["main".to_owned()], vec!["note ".repeat(30); notes]].concat(),
                doubts: words.iter().map(|&count| "doubt ".repeat(count)).collect(),
                listings: vec![Listing { title: "T".into(), rows: vec![vec!["row".into()]; rows + 1] }],
                ..Answer::default()
            };
            let text = fit("heading", &answer, "more", &["footer".into()]);
            prop_assert_eq!(text.matches("doubt").count(), words.iter().sum::<usize>());
            let first_other = ["row", "note"].iter().filter_map(|word| text.find(word)).min();
            prop_assert!(first_other.is_none() || first_other > text.rfind("doubt"));
            prop_assert!(first_other.is_none() || text.lines().count() <= 24);
            prop_assert_eq!(&answer.findings()[1..=words.len()], &answer.doubts[..]);
        }
    }
}
