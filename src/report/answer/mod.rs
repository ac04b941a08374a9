//! The answer to a study's own question, with which the summary and the report begin.

pub mod against_twin;
mod courses;
mod ranking;
mod sensitivity;
mod treatments;
mod trends;

use super::chart::{AGENTS, BLACK, Chart, Colour, Figure, GREY, ORANGE, OTHER, RIVAL, SKY, TWIN};
use crate::{
    analysis::study::{self, Measure, contrasts, estimate::Estimate},
    engine::model::Side,
    ensemble::plan::Plan,
    error::Result,
    output::{folder::Folder, staged::Staged, tables::has_contrasts},
    scenario::{Scenario, sweep::Design},
    text::{percent, percentage_points, rounded},
};
use serde::Serialize;

/// Folders from before this version of the random streams have no measures in `runs`.
const FIRST_WITH_MEASURES: u32 = 5;
/// For the first treatments, which are as many as lines in one chart can be told apart.
const COLOURS: [Colour; 8] = [BLACK, AGENTS, TWIN, OTHER, RIVAL, ORANGE, SKY, GREY];
/// For each kind of figure, which keeps the page within its size.
const MOST_CHARTS: usize = 60;

#[derive(Default, Serialize)]
pub struct Answer {
    /// The main one comes first, and the rest by how much they matter, as a summary may have no
    /// room for the last. There are none if the scenario asks no question of its own.
    pub sentences: Vec<String>,
    /// Whatever undermines the main sentence or the listings, the gravest first. They follow the
    /// main sentence at once, and no summary leaves one out.
    pub doubts: Vec<String>,
    /// Reasons to distrust the whole of it. They go to stderr, before the summary.
    pub warnings: Vec<String>,
    pub listings: Vec<Listing>,
    /// What a summary shows in place of the listings, if it has no room for them all.
    #[serde(skip)]
    pub overview: Option<Listing>,
    /// Sentences that a summary leaves to the report.
    pub details: Vec<String>,
    /// What a study adds to the report's Methods.
    pub methods: Vec<String>,
    #[serde(skip)]
    pub figures: Vec<Figure>,
}

impl Answer {
    /// All that it says in words.
    pub fn findings(&self) -> Vec<String> {
        let (main, rest) = self.sentences.split_at(self.sentences.len().min(1));
        [main, &self.doubts, rest, &self.details].concat()
    }
}

/// A small table for people to read.
#[derive(Serialize)]
pub struct Listing {
    pub title: String,
    /// The headings come first.
    pub rows: Vec<Vec<String>>,
}

impl Listing {
    pub fn new(title: String, headings: &[&str]) -> Self {
        Self { title, rows: vec![headings.iter().map(|&heading| heading.to_owned()).collect()] }
    }
}

/// With the study's tables, ready to publish.
pub fn make(
    folder: &Folder,
    scenario: &Scenario,
    plan: Plan,
    with_page: bool,
) -> Result<(Answer, Vec<Staged>)> {
    let (mut answer, mut files) = (Answer::default(), Vec::new());
    if folder.manifest.stream_version < FIRST_WITH_MEASURES || folder.manifest.only.is_some() {
        return Ok((answer, files));
    }
    let is_sobol = matches!(scenario.sweep.design, Design::Sobol(_));
    if has_contrasts(scenario) {
        let (contrasts, table) = contrasts::tabulate(folder, scenario, plan)?;
        files.push(table);
        if !scenario.treatments.is_empty() || scenario.sweep.axes.is_empty() {
            treatments::add(&mut answer, scenario, &contrasts);
        }
        if !is_sobol && !scenario.sweep.axes.is_empty() {
            trends::add(&mut answer, scenario, &contrasts);
        }
        answer.doubts.extend(treatments::caveats(scenario, &contrasts));
    }
    if is_sobol {
        let (ours, our_table) = study::sensitivity::tabulate(folder, scenario, Side::Agents)?;
        let (twins, twins_table) = study::sensitivity::tabulate(folder, scenario, Side::Twin)?;
        files.extend([our_table, twins_table]);
        sensitivity::add(&mut answer, scenario, &ours, &twins);
    }
    if with_page && scenario.treatments.len() > 1 {
        answer.figures.push(courses::figure(folder, scenario)?);
    }
    Ok((answer, files))
}

/// The same for a folder that has the twin alone.
pub fn of_twin(folder: &Folder, scenario: &Scenario) -> Result<(Answer, Vec<Staged>)> {
    let mut answer = Answer::default();
    if !matches!(scenario.sweep.design, Design::Sobol(_)) {
        return Ok((answer, Vec::new()));
    }
    let (twins, table) = study::sensitivity::tabulate(folder, scenario, Side::Twin)?;
    sensitivity::add(&mut answer, scenario, &twins, &[]);
    Ok((answer, vec![table]))
}

impl Measure {
    /// As a sentence names it.
    fn subject(&self) -> String {
        format!("the {} of `{}`", if self.is_a_chance { "chance" } else { "mean" }, self.name)
    }

    fn show(&self, value: f64) -> String {
        if self.is_a_chance { percent(value) } else { rounded(value) }
    }

    /// A difference between chances is in percentage points.
    fn show_change(&self, change: f64) -> String {
        let size = if self.is_a_chance { percentage_points(change) } else { rounded(change) };
        if size.starts_with('-') || size == "0" { size } else { format!("+{size}") }
    }
}

/// `12 (10 to 14)`, or a dash for none.
fn with_limits(estimate: Option<Estimate>, show: impl Fn(f64) -> String) -> String {
    match estimate {
        Some(Estimate { value, limits: Some([low, high]) }) => {
            format!("{} ({} to {})", show(value), show(low), show(high))
        }
        Some(Estimate { value, limits: None }) => show(value),
        None => "–".to_owned(),
    }
}

/// It says so if there are more charts than it has room for.
fn figure(title: &str, caption: &str, mut charts: Vec<Chart>) -> Figure {
    let mut caption = caption.to_owned();
    if charts.len() > MOST_CHARTS {
        caption += &format!(
            " These are the first {MOST_CHARTS} of {} charts; the tables have the rest.",
            charts.len()
        );
        charts.truncate(MOST_CHARTS);
    }
    Figure::of_changes(title, &caption, charts, 0.0)
}
