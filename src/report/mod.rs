//! From a folder's tables to its comparison, and to `report.html`.

pub mod answer;
pub mod chart;
mod ensemble;
mod film;
pub mod methods;
pub mod page;
mod references;
pub mod results;
mod svg;
mod sweep;

use crate::{
    analysis::{
        findings::Findings,
        outcomes,
        side_by_side::{self, Compared, PointDigest},
        study::taken,
        verdict,
    },
    engine::model::Model,
    ensemble::plan::Plan,
    error::Result,
    output::{folder::Folder, staged::Staged},
    scenario::{Scenario, sweep::Design},
};
use answer::{Answer, against_twin};
use chart::Figure;
use film::Film;
pub use film::Stage;
use results::Results;

/// Folders from before this version of the random streams may hold wrong numbers.
const MENDED_STREAMS: u32 = 3;
const BEFORE_MENDS: &str = "These tables are from an earlier release. Its twin could be wrong after a population fell very \
    low, its leaps could be biased, and its ladybugs could leave a sparse field. Run the scenario again before you rely on them.";
const OTHER_SITES: &str = "This release reads other sites from the scenario's input than the run had, so the run may have \
    misread it, and the model's own figures are left out. Try `coccinella check` on the scenario.";
const NO_FILM: &str = "The first run cannot be watched, as it does not play again here as its tables have it. Run the scenario again.";

/// What a model adds to the account of its results.
pub trait Illustrated {
    /// What a reader of its findings must know of the model, a paragraph for each point.
    fn caveats(&self, _digest: &PointDigest) -> Vec<String> {
        Vec::new()
    }

    fn stage(&self) -> Stage {
        Stage::PLANTS
    }

    /// Keep each to some thousands of marks, whatever the scenario's size.
    fn figures(&self, results: &Results<'_>) -> Result<Vec<Figure>>;
}

/// Shows a model of one kind as that, which scenarios know nothing of.
pub type Illustrate = fn(&dyn Model) -> Option<&dyn Illustrated>;

pub struct Made {
    /// To the scenario's own question, if it asks one.
    pub answer: Answer,
    /// Of the first point that has runs.
    pub against_twin: Answer,
    pub compared: Compared,
    /// Ready to publish.
    pub files: Vec<Staged>,
}

/// Makes the tables of comparison and, if asked, the page.
pub fn make(
    folder: &Folder,
    scenario: &Scenario,
    illustrate: Illustrate,
    with_page: bool,
) -> Result<Made> {
    let plan = Plan::new(scenario, folder.manifest.only)?;
    let (compared, comparison) = side_by_side::compare(folder, scenario, plan)?;
    let (outcomes, outcomes_table) = outcomes::tabulate(folder, scenario, plan)?;
    let (mut answer, mut files) = answer::make(folder, scenario, plan, with_page)?;
    let mut against_twin =
        Answer { sentences: vec!["No run finished.".to_owned()], ..Answer::default() };
    let (mut cautions, mut film) = (Vec::new(), None);
    cautions
        .extend((folder.manifest.stream_version < MENDED_STREAMS).then(|| BEFORE_MENDS.to_owned()));
    if let (Some(number), Some(first)) = (compared.point, outcomes.first()) {
        let (point, digest) = (&*scenario.point(number)?, &compared.points[&number]);
        let findings = Findings::new(folder, (number, point), digest, first)?;
        against_twin =
            against_twin::answer(&findings, digest, point, folder.manifest.method == "leap");
        let model = illustrate(&*point.model);
        against_twin.sentences.extend(model.into_iter().flat_map(|model| model.caveats(digest)));
        if plan.points().count() > 1 {
            against_twin.sentences[0] = format!(
                "{}At point {number} ({}): {}",
                verdict::of_sweep(&compared, scenario.points()),
                scenario.describe(number),
                against_twin.sentences[0],
            );
            for sentence in &mut against_twin.sentences[1..] {
                *sentence = format!("At that point: {sentence}");
            }
            let is_sobol = matches!(scenario.sweep.design, Design::Sobol(_));
            if !is_sobol && scenario.treatments.is_empty() {
                answer.figures.extend(sweep::figures(scenario, &compared, &outcomes));
            }
        }
        let has_its_sites = has_its_sites(folder, scenario, number)?;
        cautions.extend((!has_its_sites).then(|| OTHER_SITES.to_owned()));
        if with_page {
            let results = Results { folder, scenario, point, number, series: &compared.series };
            against_twin.figures.push(ensemble::figure(&results, digest)?);
            if let Some(model) = model.filter(|_| has_its_sites) {
                against_twin.figures.extend(model.figures(&results)?);
                if point.settings.record.events && point.settings.run.duration > 0.0 {
                    film = Film::shoot(&results, model.stage())?;
                    against_twin.sentences.extend(film.is_none().then(|| NO_FILM.to_owned()));
                }
            }
            for figure in against_twin.figures.iter_mut().filter(|_| scenario.points() > 1) {
                figure.caption +=
                    &format!(" This is point {number} ({}).", scenario.describe(number));
            }
        }
    }
    let first = if answer.sentences.is_empty() { &mut against_twin } else { &mut answer };
    first.doubts.splice(0..0, cautions);
    first.doubts.extend(taken::in_vain(folder, scenario)?);
    first.sentences.extend(taken::lines(folder, scenario, plan)?);
    files.extend([comparison, outcomes_table]);
    if with_page {
        files.push(page::with_film(folder, scenario, &[&answer, &against_twin], film.as_ref())?);
    }
    Ok(Made { answer, against_twin, compared, files })
}

/// Whether a point has as many sites now as when it was run.
fn has_its_sites(folder: &Folder, scenario: &Scenario, point: u64) -> Result<bool> {
    if scenario.inputs.is_empty() || scenario.layout_varies {
        return Ok(true);
    }
    let (mut layout, mut sites) = (folder.cursor("layout", &["site"]), 0);
    while layout.next_if(|_| true)?.is_some() {
        sites += 1;
    }
    Ok(sites == 0 || sites == scenario.point(point)?.model.layout().len())
}
