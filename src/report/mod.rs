//! From a folder's tables to its comparison, and to `report.html`.

pub mod chart;
mod ensemble;
mod page;
pub mod results;
mod svg;
mod sweep;

use crate::{
    analysis::{findings::Findings, outcomes, side_by_side, verdict},
    engine::model::Model,
    ensemble::plan::Plan,
    error::Result,
    output::{folder::Folder, staged::Staged},
    scenario::Scenario,
};
use chart::Figure;
use results::Results;

/// What a model adds to the account of its results.
pub trait Illustrated: Model {
    /// Why the agents would not reach the twin at any scale, as a sentence, if they would not.
    fn approximation(&self) -> Option<&'static str> {
        None
    }

    /// Keep each to some thousands of marks, whatever the scenario's size.
    fn figures(&self, results: &Results<'_>) -> Result<Vec<Figure>>;
}

/// Makes the tables of comparison and, if asked, the page. Gives the findings, the verdict first,
/// and the files, ready to publish.
pub fn make(
    folder: &Folder,
    scenario: &Scenario,
    with_page: bool,
) -> Result<(Vec<String>, Vec<Staged>)> {
    let plan = Plan::new(scenario, folder.manifest.only)?;
    let (compared, comparison) = side_by_side::compare(folder, scenario, plan)?;
    let (outcomes, outcomes_table) = outcomes::tabulate(folder, scenario, plan)?;
    let (mut findings, mut figures) = (vec!["No run finished.".to_owned()], Vec::new());
    if let (Some(number), Some(first)) = (compared.point, outcomes.first()) {
        let (point, digest) = (&*scenario.point(number)?, &compared.points[&number]);
        let leaped = folder.manifest.method == "leap";
        findings = vec![verdict::of_point(digest, point, leaped)];
        findings.extend(Findings { folder, point, number, digest, outcomes: first }.lines()?);
        if plan.points().count() > 1 {
            findings[0] = format!(
                "{}What follows is for point {number} ({}). {}",
                verdict::of_sweep(&compared, scenario.points()),
                scenario.sweep.describe(number),
                findings[0],
            );
            figures = sweep::figures(scenario, &compared, &outcomes);
        }
        if with_page {
            let results = Results { folder, point, number, series: &compared.series };
            figures.push(ensemble::figure(&results, digest)?);
            figures.extend(point.model.figures(&results)?);
        }
    }
    let mut files = vec![comparison, outcomes_table];
    if with_page {
        files.push(page::make(folder, scenario, &findings, &figures)?);
    }
    Ok((findings, files))
}
