//! Two things in a workbook's own XML that the library which reads its cells does not tell.

use quick_xml::{
    Reader, XmlVersion,
    events::{BytesStart, Event},
};
use std::io::{BufReader, Cursor};
use zip::ZipArchive;

pub struct Parts<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// By its name without any prefix.
fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    let found =
        all.with_checks(false).flatten().find(|one| one.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn is_set(tag: &BytesStart<'_>, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}

impl<'a> Parts<'a> {
    pub fn open(bytes: &'a [u8]) -> zip::result::ZipResult<Self> {
        ZipArchive::new(Cursor::new(bytes)).map(Self)
    }

    /// Shows each tag of one `name`, in the packed file whose path has this `ending`. The cells have
    /// been read already, so the XML is sound.
    fn each_tag(&mut self, ending: &str, name: &str, mut see: impl FnMut(&BytesStart<'_>)) {
        let ending = format!("/{}", ending.trim_start_matches(['.', '/']).to_lowercase());
        for index in 0..self.0.len() {
            let Ok(packed) = self.0.by_index(index) else { continue };
            let path = String::from_utf8_lossy(packed.name_raw()).replace('\\', "/").to_lowercase();
            if !format!("/{path}").ends_with(&ending) {
                continue;
            }
            let mut reader = Reader::from_reader(BufReader::new(packed));
            reader.config_mut().check_end_names = false;
            let mut buffer = Vec::new();
            loop {
                buffer.clear();
                match reader.read_event_into(&mut buffer) {
                    Ok(Event::Start(tag) | Event::Empty(tag))
                        if tag.local_name().as_ref() == name =>
                    {
                        see(&tag)
                    }
                    Ok(Event::Eof) | Err(_) => return,
                    Ok(_) => {}
                }
            }
        }
    }

    /// A program that cannot work out formulas asks the spreadsheet to, when it opens the file.
    pub fn asks_to_be_calculated(&mut self) -> bool {
        let mut asks = false;
        self.each_tag("workbook.xml", "calcPr", |tag| asks |= is_set(tag, "fullCalcOnLoad"));
        asks
    }

    /// The rows of a sheet that are hidden, by hand or by a filter, counting from 1.
    pub fn hidden_rows(&mut self, sheet: &str) -> Vec<usize> {
        let mut id = None;
        self.each_tag("workbook.xml", "sheet", |tag| {
            if attribute(tag, "name").as_deref() == Some(sheet) {
                id = attribute(tag, "id");
            }
        });
        let mut path = None;
        self.each_tag("workbook.xml.rels", "Relationship", |tag| {
            if attribute(tag, "Id") == id {
                path = attribute(tag, "Target");
            }
        });
        let mut hidden = Vec::new();
        let mut row: usize = 0;
        self.each_tag(&path.unwrap_or_default(), "row", |tag| {
            let stated = attribute(tag, "r").and_then(|number| number.parse().ok());
            row = stated.unwrap_or(row.saturating_add(1));
            hidden.extend(is_set(tag, "hidden").then_some(row));
        });
        hidden.sort_unstable();
        hidden
    }
}
