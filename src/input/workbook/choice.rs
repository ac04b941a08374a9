//! Finds the table among a workbook's sheets.

use super::{Workbook, layout::Layout};
use crate::{
    error::{Error, Result},
    input::{
        cells::Separator,
        grid::{Page, Score, without},
        guide::Input,
        header::{self, Header},
    },
    text::excerpt,
};

/// Those that are searched.
const MOST_SHEETS: usize = 50;

/// The sheet that was asked for, or else the one that has most of the columns wanted.
pub fn choose_sheet(input: Input<'_>, score: Score<'_>) -> Result<Page> {
    let mut book = Workbook::open(input.file)?;
    let sheets = book.sheets();
    let file = &input.file.name;
    let names: Vec<String> =
        sheets.iter().take(MOST_SHEETS).map(|(name, _)| format!("`{}`", excerpt(name))).collect();
    let choose = |sheet: &str| -> String {
        input.written.value("sheet", &toml::Value::from(sheet).to_string())
    };
    let candidates: Vec<&String> = match &input.guide.sheet {
        Some(wanted) => {
            let named = sheets
                .iter()
                .find(|(name, _)| name.trim().to_lowercase() == wanted.0.trim().to_lowercase());
            let numbered = wanted
                .0
                .parse::<usize>()
                .ok()
                .and_then(|number| sheets.get(number.checked_sub(1)?));
            let (name, _) = named.or(numbered).ok_or_else(|| {
                Error::input(format!("{file} has no sheet `{}`", excerpt(&wanted.0)))
                    .mend(format!("its sheets are {}", names.join(", ")))
            })?;
            vec![name]
        }
        None => sheets.iter().filter(|(_, is_visible)| *is_visible).map(|(name, _)| name).collect(),
    };
    let mut best = None::<(&String, String, Header)>;
    let mut rival = None;
    for &sheet in candidates.iter().take(MOST_SHEETS) {
        let text = without(book.text(sheet)?, &input.guide.skip_lines);
        let Some(header) = header::find(&text, &[Separator::Byte(b'\t')], score) else { continue };
        match best.as_ref().map(|(_, _, leader)| header.score.cmp(&leader.score)) {
            None | Some(std::cmp::Ordering::Greater) => {
                (best, rival) = (Some((sheet, text, header)), None)
            }
            Some(std::cmp::Ordering::Equal) => rival = rival.or(Some(sheet)),
            Some(std::cmp::Ordering::Less) => {}
        }
    }
    match (best, rival.or(candidates.get(MOST_SHEETS).copied())) {
        (Some((first, ..)), Some(second)) => Err(Error::input(format!(
            "{file}: sheets `{}` and `{}` could both be the table; its sheets are {}",
            excerpt(first),
            excerpt(second),
            names.join(", ")
        ))
        .mend(choose(first))),
        (Some((sheet, text, header)), None) => {
            let name = format!("{file}, sheet `{}`", excerpt(sheet));
            Ok(Page {
                name,
                text,
                header: Some(header),
                layout: Some(Layout::of(&mut book, sheet)?),
            })
        }
        (None, _) => {
            Ok(Page { name: file.clone(), text: String::new(), header: None, layout: None })
        }
    }
}
