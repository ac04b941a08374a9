//! A scenario's text, where it came from, and how to point at a line of it.

use super::{
    family::{BuiltIn, Families},
    tree,
};
use crate::{
    error::{Error, Result},
    input::file::UserFile,
    text::nearest,
};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::{
    io::Read,
    ops::Range,
    path::{Path, PathBuf},
};
use toml::{
    Table,
    de::{DeTable, DeValue},
};

const LARGEST_SCENARIO: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    /// What messages call it.
    pub label: String,
    pub text: String,
    /// What its paths are relative to; a built-in scenario carries its own files.
    pub folder: Option<PathBuf>,
    /// If it is the copy in an output folder: the version of the random streams that ran it.
    pub ran_with: Option<u32>,
    /// The models that it may name.
    pub families: Families,
}

impl Source {
    /// A file, or else the built-in scenario of that name.
    pub fn find(families: Families, path: &Path) -> Result<Self> {
        let name = path.to_string_lossy();
        if path.is_file() {
            return Self::read(families, path);
        }
        match Self::built_in(families, &name) {
            Ok(source) => Ok(source),
            Err(_) if path.is_dir() => Err(Error::input(format!("{name} is a folder"))
                .mend("name a scenario file; an output folder keeps its own as scenario.toml")),
            Err(_) if path.exists() => Self::read(families, path),
            Err(_) => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                Err(Error::input(format!("there is no file or built-in scenario `{name}`"))
                    .mend(suggest_built_in(families, &stem)))
            }
        }
    }

    fn read(families: Families, path: &Path) -> Result<Self> {
        let file = UserFile::read(path, LARGEST_SCENARIO)?;
        Self::of_file(families, file, path)
    }

    /// One that comes as text, and has paths that are relative to the current folder.
    pub fn piped(families: Families, text: impl Read) -> Result<Self> {
        let file = UserFile::read_from("<scenario>", Ok(text), LARGEST_SCENARIO)?;
        Self::of_file(families, file, Path::new("scenario"))
    }

    fn of_file(families: Families, file: UserFile, path: &Path) -> Result<Self> {
        Ok(Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            text: file.text()?,
            label: file.name,
            folder: Some(path.parent().unwrap_or(Path::new("")).to_owned()),
            ran_with: None,
            families,
        })
    }

    pub fn built_in(families: Families, name: &str) -> Result<Self> {
        let (label, text) =
            (format!("{name} (built in)"), built_in(families, name)?.text.to_owned());
        Ok(Self { name: name.to_owned(), label, text, folder: None, ran_with: None, families })
    }

    pub fn parse(&self) -> Result<Table> {
        self.text.parse().map_err(|cause: toml::de::Error| {
            let span = cause.span().unwrap_or_default();
            let line = self.text.lines().nth(self.line_of(span.start) - 1).unwrap_or_default();
            Error::input(format!("this is not valid TOML: {}", cause.message()))
                .at(self.show(span))
                .mend(syntax_mend(cause.message(), line))
        })
    }

    fn line_of(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// The line that sets `key`, or else that of the nearest table around it.
    pub fn show_key(&self, key: &str) -> String {
        let mut span = None;
        if let Ok(root) = DeTable::parse(&self.text) {
            let root = DeValue::Table(root.into_inner());
            let (mut value, mut rest) = (&root, key);
            // A quoted name may hold dots, as those in a sweep do.
            while let Some((name, place, inner)) =
                entries(value).into_iter().find(|(name, ..)| tree::is_within(rest, name))
            {
                (span, value, rest) =
                    (Some(place), inner, rest[name.len()..].trim_start_matches('.'));
            }
        }
        span.map_or_else(|| format!(" --> {}", self.label), |span| self.show(span))
    }

    fn show(&self, span: Range<usize>) -> String {
        let span =
            self.text.floor_char_boundary(span.start)..self.text.ceil_char_boundary(span.end);
        let snippet = Snippet::source(&self.text)
            .path(&self.label)
            .annotation(AnnotationKind::Primary.span(span));
        Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
    }
}

/// What a table or a list holds, each with its name and place.
fn entries<'a, 'i>(value: &'a DeValue<'i>) -> Vec<(String, Range<usize>, &'a DeValue<'i>)> {
    match value {
        DeValue::Table(table) => table
            .iter()
            .map(|(name, inner)| (name.get_ref().to_string(), name.span(), inner.get_ref()))
            .collect(),
        DeValue::Array(items) => items
            .iter()
            .enumerate()
            .map(|(index, inner)| (index.to_string(), inner.span(), inner.get_ref()))
            .collect(),
        _ => Vec::new(),
    }
}

pub fn built_ins(families: Families) -> impl Iterator<Item = &'static BuiltIn> {
    families.iter().flat_map(|family| family.scenarios)
}

pub fn built_in(families: Families, name: &str) -> Result<&'static BuiltIn> {
    built_ins(families).find(|built_in| built_in.name == name).ok_or_else(|| {
        Error::input(format!("there is no built-in scenario `{name}`"))
            .mend(suggest_built_in(families, name))
    })
}

fn suggest_built_in(families: Families, name: &str) -> String {
    match nearest(name, built_ins(families).map(|built_in| built_in.name)) {
        Some(near) => format!("did you mean the built-in `{near}`?"),
        None => "`coccinella list` shows the built-in scenarios".to_owned(),
    }
}

fn syntax_mend(message: &str, line: &str) -> &'static str {
    let code = line.split('#').next().unwrap_or_default();
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    if message.contains("duplicate") {
        "give each key and each [table] once"
    } else if code.contains(['“', '”', '‘', '’', '−', '–', '\u{a0}']) {
        "retype the line with plain quotes, spaces and minus signs"
    } else if value.contains('\\') {
        "write paths with forward slashes, or in single quotes"
    } else if value.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        "write numbers like 0.5, 1200 or 4e-4, with no unit, and dates like 1973-05-01"
    } else {
        "write each line as `key = value` or `[table]`, with text in quotes and `true` or `false` bare"
    }
}
