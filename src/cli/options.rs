//! Arguments that several commands share.

use super::console::Console;
use crate::{
    error::Result,
    input::{
        day::DateOrder,
        guide::{DecimalMark, Guide, Label, Titles},
    },
    scenario::{Override, Scenario, source::Source},
};
use clap::Args;
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

#[derive(Args)]
pub struct ScenarioOptions {
    /// A scenario file, the name of a built-in scenario, or - to read one from stdin
    scenario: PathBuf,
    /// Change one key, as in aphids.growth=0.5; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    changes: Vec<Override>,
    /// The number of runs (run.replicates)
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    replicates: Option<String>,
    /// The random seed (run.seed)
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<String>,
    /// Individuals for each unit of the twin (run.scale)
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    scale: Option<String>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
}

impl ScenarioOptions {
    fn overrides(&self) -> Vec<Override> {
        let flags =
            [("replicates", &self.replicates), ("seed", &self.seed), ("scale", &self.scale)];
        let flagged = flags.into_iter().filter_map(|(flag, value)| {
            let value = value.as_ref()?;
            let given = format!("--{flag} {value}");
            Some(Override { given, ..Override::new(&format!("run.{flag}"), value) })
        });
        self.changes.iter().cloned().chain(flagged).collect()
    }

    pub fn load(&self, console: &Console<'_>) -> Result<Scenario> {
        self.load_to_check(console).inspect(|scenario| console.note_ignored(&scenario.accounts))
    }

    /// With its warnings, but no word of what `check` shows in full.
    pub fn load_to_check(&self, console: &Console<'_>) -> Result<Scenario> {
        let families = crate::models::families();
        let source = match (self.scenario.as_os_str() == "-", console.input) {
            (true, Some(text)) => Source::piped(families, text.as_bytes()),
            (true, None) => Source::piped(families, std::io::stdin()),
            (false, _) => Source::find(families, &self.scenario),
        };
        let scenario = Scenario::new(&source?, &self.overrides())?;
        console.warn(&scenario.notices);
        Ok(scenario)
    }
}

#[derive(Args)]
pub struct OutputOptions {
    /// The output folder [default: output/<scenario name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Threads to use [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Replace the results that the folder holds
    #[arg(long)]
    pub force: bool,
}

impl OutputOptions {
    pub fn folder(&self, scenario: &Scenario) -> PathBuf {
        self.folder_ending_in(scenario, "")
    }

    /// For a command whose default folder is beside that of `run`.
    pub fn folder_ending_in(&self, scenario: &Scenario, ending: &str) -> PathBuf {
        self.out.clone().unwrap_or_else(|| {
            let mut usual = default_folder(scenario).into_os_string();
            usual.push(ending);
            usual.into()
        })
    }
}

pub fn default_folder(scenario: &Scenario) -> PathBuf {
    Path::new("output").join(&scenario.name)
}

/// How to read a file, where it does not say so plainly.
#[derive(Args)]
pub struct GuideOptions {
    /// The title or number of the column that plays a role; may be repeated
    #[arg(long, value_name = "ROLE=TITLE", value_parser = pair)]
    columns: Vec<(String, Label)>,
    /// The unit of a role; may be repeated
    #[arg(long, value_name = "ROLE=UNIT", value_parser = pair)]
    units: Vec<(String, Label)>,
    /// The name or number of a workbook's sheet
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,
    /// Read only the rows that have this value; may be repeated
    #[arg(long, value_name = "TITLE=VALUE", value_parser = pair)]
    select: Vec<(String, Label)>,
    /// Lines to leave out, counting from 1
    #[arg(long, value_name = "LINE,...", value_delimiter = ',')]
    skip_lines: Vec<usize>,
    /// The decimal mark, where the numbers do not settle it
    #[arg(long, value_name = "MARK", ignore_case = true)]
    decimal: Option<DecimalMark>,
}

pub fn pair(text: &str) -> std::result::Result<(String, Label), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.trim().to_owned(), Label(value.to_owned())))
}

pub fn titles(pairs: &[(String, Label)]) -> BTreeMap<String, Titles> {
    pairs.iter().map(|(role, title)| (role.clone(), Titles::one(&title.0))).collect()
}

impl GuideOptions {
    pub fn guide(&self, date_order: Option<DateOrder>) -> Guide {
        let columns = titles(&self.columns);
        let [units, select] =
            [&self.units, &self.select].map(|pairs| pairs.iter().cloned().collect());
        let (sheet, skip_lines) = (self.sheet.clone().map(Label), self.skip_lines.clone());
        Guide { columns, units, sheet, select, skip_lines, decimal: self.decimal, date_order }
    }
}
