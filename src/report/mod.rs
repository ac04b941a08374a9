//! From a folder's tables to its comparison, and to `report.html`.

pub mod chart;
mod ensemble;
mod page;
pub mod results;
mod svg;
mod sweep;

use crate::{
    analysis::{
        comparison::{self, End},
        findings::Findings,
        outcomes,
    },
    engine::model::Model,
    error::Result,
    output::folder::Folder,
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

/// Writes the tables of comparison and, if asked, the page. Gives the findings.
pub fn write(folder: &Folder, scenario: &Scenario, with_page: bool) -> Result<Vec<String>> {
    let compared = comparison::write(&folder.path, scenario)?;
    let outcomes = outcomes::write(&folder.path, scenario)?;
    let (mut findings, mut figures) = (vec!["No run finished.".to_owned()], Vec::new());
    if let (Some(number), Some(first)) = (compared.point, outcomes.first()) {
        let (point, series, ends) =
            (&*scenario.point(number)?, &compared.series, &compared.ends[&number]);
        findings = Findings { folder: &folder.path, point, number, series, ends, outcomes: first }
            .lines()?;
        if compared.ends.len() > 1 {
            let parting = compared.ends.values().filter(|ends| ends.iter().any(End::parts)).count();
            let among =
                if (compared.ends.len() as u64) < scenario.points() { " looked at" } else { "" };
            findings[0] = format!(
                "At {parting} of {} points{among}, the agents differ from the twin by more than sampling error; noise alone does that at up to about one point in twenty. What follows is for point {number} ({}). {}",
                compared.ends.len(),
                scenario.sweep.describe(number),
                findings[0],
            );
            figures = sweep::figures(scenario, &compared, &outcomes);
        }
        if with_page {
            let results = Results { folder: &folder.path, point, number, series };
            figures.push(ensemble::figure(&results)?);
            figures.extend(point.model.figures(&results)?);
        }
    }
    if with_page {
        page::write(folder, scenario, &findings, &figures)?;
    }
    Ok(findings)
}
