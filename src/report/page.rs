//! Fills the page's template. It escapes all text; only our own SVG goes in as it is.

use super::{
    answer::Answer,
    chart::{Chart, Figure, thinned},
    film::Film,
    methods, references,
    svg::{self, Margins},
};
use crate::{
    error::{Error, Result},
    output::{
        folder::{Folder, REPORT},
        staged::Staged,
    },
    scenario::Scenario,
    text::counted,
};
use minijinja::{Environment, HtmlEscape, Value, context, value::Serde};

/// For the frames of one figure. A page has few figures with more than one, and stays under 5 MB.
const MOST_BYTES: usize = 1_200_000;
const LONGEST_SCENARIO: usize = 50_000;

fn frames(figure: &Figure) -> Vec<Value> {
    let margins = Margins::around(figure.frames.iter().flat_map(|(_, charts)| charts));
    let draw = |charts: &[Chart]| -> String {
        charts.iter().map(|chart| svg::draw(chart, margins)).collect()
    };
    let drawn: Vec<(&str, String)> =
        figure.frames.iter().map(|(label, charts)| (label.as_str(), draw(charts))).collect();
    let largest = drawn.iter().map(|(_, svg)| svg.len()).max().unwrap_or(1);
    let kept = thinned(&drawn, (MOST_BYTES / largest).max(2));
    kept.into_iter()
        .map(|(label, svg)| context! { label, svg => Value::from_safe_string(svg) })
        .collect()
}

/// A sentence, with what stands between backticks set as code.
fn prose(text: &str) -> Value {
    let pieces: Vec<&str> = text.split('`').collect();
    let piece = |(index, piece): (usize, &&str)| -> String {
        match (index % 2, index + 1 == pieces.len()) {
            (0, _) => HtmlEscape(piece).to_string(),
            (_, true) => format!("`{}", HtmlEscape(piece)),
            _ => format!("<code>{}</code>", HtmlEscape(piece)),
        }
    };
    Value::from_safe_string(pieces.iter().enumerate().map(piece).collect())
}

/// The first of the `answers` that says anything leads. Any other is that of the runs against the twin.
pub fn make(folder: &Folder, scenario: &Scenario, answers: &[&Answer]) -> Result<Staged> {
    with_film(folder, scenario, answers, None)
}

pub(super) fn with_film(
    folder: &Folder,
    scenario: &Scenario,
    answers: &[&Answer],
    film: Option<&Film>,
) -> Result<Staged> {
    let figures = answers.iter().flat_map(|answer| &answer.figures);
    let methods = methods::paragraph(folder, scenario, &answers[0].methods)?;
    let parameters = scenario.parameters(&folder.manifest.name, folder.manifest.is_fit)?;
    let captions =
        figures.clone().filter(|figure| !figure.is_empty()).map(|figure| &figure.caption);
    let cited = captions.chain(parameters.iter().map(|one| &one.source)).chain([&methods]);
    let references = references::cited_in(&cited.cloned().collect::<Vec<String>>().join(" "));
    let answers: Vec<&&Answer> =
        answers.iter().filter(|answer| !answer.sentences.is_empty()).collect();
    let figures: Vec<Value> = (figures.filter(|figure| !figure.is_empty()))
        .map(|figure| context! { title => &figure.title, caption => &figure.caption, frames => frames(figure) })
        .collect();
    let (manifest, mut text) = (&folder.manifest, scenario.to_toml());
    if text.len() > LONGEST_SCENARIO {
        text = format!(
            "{}\n… scenario.toml has the rest",
            &text[..text.floor_char_boundary(LONGEST_SCENARIO)]
        );
    }
    // Files go by the names of their copies, so the page holds no path from outside its folder.
    let rename = |notice: &String| -> String {
        scenario
            .inputs
            .iter()
            .fold(notice.clone(), |text, input| text.replace(&input.file.name, &input.copy))
    };
    let notices: Vec<String> = scenario.notices.iter().map(rename).collect();
    let cases: Vec<&String> = manifest.explanation.iter().flat_map(|e| e.cases.keys()).collect();
    let values = context! {
        answers => Serde(&answers),
        cases => Serde(&cases),
        manifest => Serde(manifest),
        runs => counted(manifest.runs, "run"),
        failed => folder.failures.describe(),
        seed => scenario.first.settings.run.seed,
        command => manifest.command(),
        notices => Serde(&notices),
        figures,
        methods,
        played => methods::in_short(folder, scenario),
        has_treatments => !scenario.treatments.is_empty(),
        parameters => Serde(&parameters),
        references => Serde(&references),
        // Nothing in it may end its script.
        film => film.map(|film| Value::from_safe_string(film.to_json().replace('<', "\\u003c"))),
        film_script => Value::from_safe_string(include_str!("film/player.js").to_owned()),
        figure_script => Value::from_safe_string(include_str!("figures.js").to_owned()),
        scenario => text,
    };
    let mut templates = Environment::new();
    templates.add_filter("prose", prose);
    let page = (templates.render_named_str(REPORT, include_str!("page.html"), values))
        .map_err(|cause| Error::failure(format!("cannot fill in the report: {cause}")))?;
    Staged::holding(&folder.path, REPORT, page.as_bytes())
}
