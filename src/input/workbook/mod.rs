//! The sheets of an .xlsx workbook, as text with a tab between cells and a line for each row.

pub mod choice;
pub mod layout;
mod parts;

use super::file::{LARGEST_TABLE, UserFile};
use crate::error::{Error, Result};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::{
    fmt::Display,
    io::{self, Cursor, Read},
};

/// Of all that is packed in it. Its XML takes several times the room of the same table as text.
pub const LARGEST_UNPACKED: u64 = 256 << 20;
const MOST_PACKED_FILES: usize = 10_000;

pub fn is_workbook(file: &UserFile) -> bool {
    file.bytes.starts_with(b"PK\x03\x04")
}

pub struct Workbook<'a> {
    name: &'a str,
    bytes: &'a [u8],
    book: Xlsx<Cursor<&'a [u8]>>,
}

fn unreadable(name: &str, cause: impl Display) -> Error {
    Error::input(format!("{name} cannot be read as an .xlsx workbook: {cause}"))
        .mend("unpack it if it is an archive, or save it from the spreadsheet as .xlsx or CSV")
}

fn too_large(name: &str, what: &str, limit: u64) -> Error {
    Error::input(format!("{name} is over the limit of {} MB {what}", limit >> 20))
        .mend("save the rows and columns that you need in a workbook of their own")
}

/// The sizes that an archive states may be false, so it is unpacked to nowhere and measured.
fn check_unpacked_size(file: &UserFile) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(&file.bytes))
        .map_err(|cause| unreadable(&file.name, cause))?;
    if archive.len() > MOST_PACKED_FILES {
        return Err(unreadable(&file.name, format!("it holds over {MOST_PACKED_FILES} files")));
    }
    let mut room = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let packed = archive.by_index(index).map_err(|cause| unreadable(&file.name, cause))?;
        let size = io::copy(&mut packed.take(room + 1), &mut io::sink())
            .map_err(|cause| unreadable(&file.name, cause))?;
        room = room
            .checked_sub(size)
            .ok_or_else(|| too_large(&file.name, "when unpacked", LARGEST_UNPACKED))?;
    }
    Ok(())
}

impl<'a> Workbook<'a> {
    pub fn open(file: &'a UserFile) -> Result<Self> {
        check_unpacked_size(file)?;
        let book = Xlsx::new(Cursor::new(&file.bytes[..]))
            .map_err(|cause| unreadable(&file.name, cause))?;
        Ok(Self { name: &file.name, bytes: &file.bytes, book })
    }

    /// Each sheet of cells, and whether it can be seen.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let sheets =
            self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    /// Cells are streamed, as one far from the others would make a whole grid enormous.
    pub fn text(&mut self, sheet: &str) -> Result<String> {
        let name = self.name;
        let mut cells =
            self.book.worksheet_cells_reader(sheet).map_err(|cause| unreadable(name, cause))?;
        let (mut text, mut at) = (String::new(), (0, 0));
        while let Some(cell) = cells.next_cell().map_err(|cause| unreadable(name, cause))? {
            let (place, value) = (cell.get_position(), written(cell.get_value()));
            if value.is_empty() {
                continue;
            }
            if place < at || (place == at && !text.is_empty()) {
                return Err(unreadable(name, "its cells are out of order"));
            }
            let (lines, tabs) =
                if place.0 > at.0 { (place.0 - at.0, place.1) } else { (0, place.1 - at.1) };
            if (text.len() + value.len()) as u64 + u64::from(lines) + u64::from(tabs)
                > LARGEST_TABLE
            {
                return Err(too_large(name, "for a sheet as text", LARGEST_TABLE));
            }
            text.extend(
                std::iter::repeat_n('\n', lines as usize)
                    .chain(std::iter::repeat_n('\t', tabs as usize)),
            );
            text += &value;
            at = place;
        }
        Ok(text)
    }
}

fn written(value: &DataRef<'_>) -> String {
    let quoted = |text: &str| -> String {
        let text = text.replace(|c: char| c.is_control(), " ");
        if text.contains('"') { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    match value {
        DataRef::Int(whole) => whole.to_string(),
        // A fourth decimal keeps 1.234 from looking like a number of thousands.
        DataRef::Float(real)
            if real
                .to_string()
                .split_once('.')
                .is_some_and(|(_, decimals)| decimals.len() == 3) =>
        {
            format!("{real}0")
        }
        DataRef::Float(real) => real.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::DateTime(moment) if !(0.0..3e6).contains(&moment.as_f64()) => {
            moment.as_f64().to_string()
        }
        DataRef::DateTime(moment) if moment.is_duration() || moment.as_f64() < 1.0 => {
            let seconds = (moment.as_f64() * 86_400.0).round() as u64;
            format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        DataRef::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        // In quotes, so that it is not taken for a comment.
        DataRef::Error(error) => format!("\"{error}\""),
        DataRef::Empty => String::new(),
    }
}
