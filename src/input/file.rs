//! A user's file, from bytes to text.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::{fs::File, io::Read, path::Path};

pub const LARGEST_TABLE: u64 = 64 << 20;

#[derive(Clone, Debug)]
pub struct UserFile {
    /// What messages call it.
    pub name: String,
    pub bytes: Vec<u8>,
    /// If it is the copy in an output folder: the version of the random streams that ran with it.
    /// It must then be read as it was, so a doubt about it is a warning and no longer an error.
    pub ran_with: Option<u32>,
}

/// Rules that changed what a file means, each with the first version of the streams that always had it.
#[derive(Clone, Copy)]
pub enum Rule {
    /// Later surveys of a map, points between thousands, and titles such as `Min Temp (soil)`.
    Roles = 4,
    /// Merged cells, and what a column's values show of its role or its unit.
    Values = 7,
}

impl UserFile {
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into(), ran_with: None }
    }

    pub fn is_read_by(&self, rule: Rule) -> bool {
        self.ran_with.is_none_or(|version| version >= rule as u32)
    }

    pub fn read(path: &Path, largest: u64) -> Result<Self> {
        Self::read_from(&path.display().to_string(), File::open(path), largest)
    }

    pub fn read_from(name: &str, opened: std::io::Result<impl Read>, largest: u64) -> Result<Self> {
        let mut bytes = Vec::new();
        opened
            .and_then(|file| file.take(largest + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
        if bytes.len() as u64 > largest {
            return Err(Error::input(format!("{name} is over the limit of {} MB", largest >> 20))
                .mend("check that it is the right file, or cut it down to the rows you need"));
        }
        Ok(Self::new(name, bytes))
    }

    /// The text, with every line ending as `\n`.
    pub fn text(&self) -> Result<String> {
        let text = decode(&self.bytes);
        let packed = [&b"PK\x03\x04"[..], b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1"];
        // DOS and some loggers pad the end of a file.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
        if text.contains('\0') || packed.iter().any(|magic| self.bytes.starts_with(magic)) {
            return Err(Error::input(format!("{} is not a text file", self.name))
                .mend("unpack it, or save it from the spreadsheet as .xlsx or CSV"));
        }
        Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
    }
}

/// Text that is neither marked nor valid UTF-8 is read as Windows-1252. Digits and column names
/// are the same in every such code page, so a wrong guess changes no number.
fn decode(bytes: &[u8]) -> String {
    if let Some(body) = bytes.strip_prefix(b"\xff\xfe\0\0") {
        return utf32(body, u32::from_le_bytes);
    }
    if let Some(body) = bytes.strip_prefix(b"\0\0\xfe\xff") {
        return utf32(body, u32::from_be_bytes);
    }
    let start = &bytes[..bytes.len().min(200)];
    let mostly_zero = |offset: usize| -> bool {
        start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4
    };
    let encoding = match (Encoding::for_bom(bytes), mostly_zero(0), mostly_zero(1)) {
        (Some((marked, _)), ..) => marked,
        (None, false, true) => UTF_16LE,
        (None, true, false) => UTF_16BE,
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => return text.to_owned(),
            Err(_) => WINDOWS_1252,
        },
    };
    encoding.decode(bytes).0.into_owned()
}

fn utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> String {
    let characters = bytes.as_chunks().0.iter().map(|&chunk| char::from_u32(word(chunk)));
    characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_encodings_give_the_same_text() {
        let text = "T (°C)\r\n1\r2\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [&b"\xff\xfe"[..], &little].concat(),
            little,
            big,
            b"T (\xb0C)\n1\n2\n\x1a".to_vec(),
        ] {
            assert_eq!(UserFile::new("f", bytes).text().unwrap(), "T (°C)\n1\n2\n");
        }
    }

    #[test]
    fn a_packed_file_is_no_text() {
        let error = UserFile::new("map.xls", *b"\xd0\xcf\x11\xe0abc").text().unwrap_err();
        assert!(error.to_string().contains("or CSV"));
    }
}
