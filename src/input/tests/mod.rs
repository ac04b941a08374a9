mod advice;
mod dates;
mod gps;
mod lists;
mod maps;
mod surveys;
mod tables;
mod thousands;
pub mod workbook;

use super::{
    account::Log,
    coordinates::Frame,
    file::UserFile,
    guide::{Guide, Input, Written},
    observed::{self, Observation, Study},
    points::{MapGuide, Places, Start, Wanted},
};
use crate::error::Result;

/// Has `reader` read some bytes, with a guide that is written as TOML.
pub fn given<T>(
    bytes: impl Into<Vec<u8>>,
    guide: &str,
    reader: impl FnOnce(Input<'_>, &mut Log) -> Result<T>,
) -> Result<(T, Log)> {
    let (file, guide, mut log) =
        (UserFile::new("t.csv", bytes), toml::from_str::<Guide>(guide).unwrap(), Log::default());
    reader(Input { file: &file, guide: &guide, written: Written::Table("t") }, &mut log)
        .map(|read| (read, log))
}

pub fn map(bytes: impl Into<Vec<u8>>, guide: &str) -> Result<(Places, Log)> {
    let spacing = toml::from_str::<MapGuide>(guide).unwrap().spacing;
    let starts = &[Start { animals: "aphids", key: "aphids.initial", usual: 25.0 }];
    given(bytes, guide, |input, log| {
        Places::read(
            input,
            &Wanted {
                spacing: spacing.as_deref(),
                frame: Frame::Own,
                starts,
                named: Default::default(),
            },
            log,
        )
    })
}

/// For a study of aphids and ladybugs over 30 days.
pub fn observe(
    bytes: impl Into<Vec<u8>>,
    guide: &str,
    sites: usize,
) -> Result<(Vec<Observation>, Log)> {
    let study = Study {
        populations: &["aphids", "ladybugs"],
        duration: 30.0,
        counts_steps: false,
        start: None,
        sites,
        sites_are_plants: true,
        labels: None,
    };
    given(bytes, guide, |input, log| Ok(observed::read(input, &study, log)?.observations))
}

/// The first line that an error's help says to write in the scenario.
fn suggested<T>(refusal: Result<T>) -> String {
    let said = format!("{:?}", refusal.err().unwrap()).replace("\\\"", "\"");
    said.split("write `")
        .nth(1)
        .unwrap_or_else(|| panic!("{said}"))
        .split('`')
        .next()
        .unwrap()
        .to_owned()
}

#[track_caller]
fn assert_refused<T>(read: Result<T>, message: &str) {
    let error = read.err().unwrap_or_else(|| panic!("read, though {message}")).to_string();
    assert!(error.contains(message), "{error}");
}
