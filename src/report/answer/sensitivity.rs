//! The keys in the order of their Sobol indices, and chance's share.

use super::{Answer, Listing, figure, with_limits};
use crate::{
    analysis::study::{
        estimate::Estimate,
        sensitivity::{CHANCE, Indices, Lack, Sensitivity},
    },
    report::chart::{AGENTS, Chart, Mark, OTHER, Pen, TWIN},
    scenario::Scenario,
    text::{counted, grouped, listed},
};

/// A key is named in the headline only if its total index is surely above this.
const SLIGHT: f64 = 0.01;
/// Limits further apart than this leave the order of the keys in doubt.
const WIDE: f64 = 0.3;

/// An estimate can come out below 0 or above 1, which no share is. The tables keep it as it came.
fn share(index: f64) -> String {
    format!("{}%", (100.0 * index.clamp(0.0, 1.0)).round() + 0.0)
}

/// The `twins` are in the same order as `ours`, if there are any.
pub fn add(answer: &mut Answer, scenario: &Scenario, ours: &[Sensitivity], twins: &[Sensitivity]) {
    let (written, mut charts, mut headlines, mut lacks) =
        (&scenario.first.measures.all, Vec::new(), Vec::new(), Vec::new());
    for (place, one) in ours.iter().enumerate() {
        // The tables have each population's end too.
        if !written.is_empty() && !written.iter().any(|measure| measure.name == one.measure.name) {
            continue;
        }
        let under = scenario
            .treatments
            .get(one.treatment)
            .map(|one| format!(" under `{}`", one.name))
            .unwrap_or_default();
        let subject = format!("`{}`{under}", one.measure.name);
        let indices = match &one.indices {
            Ok(indices) => indices,
            Err(lack) => {
                lacks.push((*lack, subject));
                continue;
            }
        };
        let twin = twins.get(place).and_then(|twin| twin.indices.as_ref().ok());
        let mut order: Vec<usize> = (0..indices.total.len()).collect();
        order.sort_by(|&a, &b| indices.total[b].value.total_cmp(&indices.total[a].value));
        headlines.push(headline(scenario, &subject, indices, &order));
        let keys = order.iter().map(|&key| {
            (
                scenario.sweep.axes[key].key.as_str(),
                [
                    Some(indices.total[key]),
                    Some(indices.first[key]),
                    twin.map(|twin| twin.total[key]),
                ],
            )
        });
        let rows: Vec<(&str, [Option<Estimate>; 3])> = keys
            .chain([(CHANCE, [Some(indices.chance), None, twin.map(|twin| twin.chance)])])
            .collect();
        let headings = &["key", "in all (total)", "alone (first)", "the twin's total"]
            [..if twins.is_empty() { 3 } else { 4 }];
        let mut listing =
            Listing::new(format!("Shares of the variance of {subject}, with 95% limits"), headings);
        let cells = |(key, shares): &(&str, [Option<Estimate>; 3])| -> Vec<String> {
            [(*key).to_owned()]
                .into_iter()
                .chain(shares.map(|one| with_limits(one, share)))
                .take(headings.len())
                .collect()
        };
        listing.rows.extend(rows.iter().map(cells));
        answer.listings.push(listing);
        charts.extend(draw(&subject.replace('`', ""), &rows));
    }
    answer.sentences.extend(headlines.into_iter().take(1));
    let mut kinds: Vec<Lack> = Vec::new();
    lacks.iter().for_each(|(lack, _)| kinds.extend((!kinds.contains(lack)).then_some(*lack)));
    kinds.sort_by_key(|&kind| kind == Lack::Constant);
    for kind in kinds {
        let why = match kind {
            Lack::Failures => "some runs failed".to_owned(),
            Lack::Nulls { count, of } => format!(
                "there is no value in {} of {}, and the rest are no fair sample",
                grouped(count),
                counted(of, "run")
            ),
            Lack::Constant => "there is no variance to share out".to_owned(),
        };
        let subjects: Vec<&str> =
            lacks.iter().filter(|lack| lack.0 == kind).map(|lack| lack.1.as_str()).collect();
        answer.sentences.push(format!("There are no indices for {}, as {why}.", listed(&subjects)));
    }
    let caption = "A key's total index is the share of the variance among single runs that it causes, alone and with other keys; its first-order index is the share that it causes alone. Bars are 95% limits.";
    answer
        .figures
        .extend((!charts.is_empty()).then(|| figure("What decides each measure", caption, charts)));
}

fn headline(scenario: &Scenario, subject: &str, indices: &Indices, order: &[usize]) -> String {
    let sure =
        order.iter().filter(|&&key| indices.total[key].limits.is_some_and(|[low, _]| low > SLIGHT));
    let keys: Vec<String> = sure
        .map(|&key| {
            format!("`{}` ({})", scenario.sweep.axes[key].key, share(indices.total[key].value))
        })
        .collect();
    let mut sentences = vec![if keys.is_empty() {
        format!("No key is sure to cause over {} of the variance of {subject}.", share(SLIGHT))
    } else {
        format!(
            "The keys that decide {subject}, each with its share of the variance, are {}.",
            listed(&keys)
        )
    }];
    if indices.chance.value != 0.0 {
        sentences.push(format!("Chance causes {}.", with_limits(Some(indices.chance), share)));
    }
    if indices.total.iter().any(|total| total.limits.is_none_or(|[low, high]| high - low > WIDE)) {
        sentences.push(
            "These shares are rough, and their order unsure: raise `sweep.points`.".to_owned(),
        );
    }
    sentences.join(" ")
}

fn draw(title: &str, rows: &[(&str, [Option<Estimate>; 3])]) -> Vec<Chart> {
    let row = |(key, [total, first, twin]): &(&str, [Option<Estimate>; 3])| -> (String, Vec<Option<Mark>>) {
        let bare = |estimate: &Option<Estimate>| -> Option<Mark> { estimate.map(|one| Mark { value: one.value, limits: None }) };
        ((*key).to_owned(), vec![total.map(|one| Mark { value: one.value, limits: one.limits }), bare(first), bare(twin)])
    };
    let kinds = [
        ("total", Pen::Dots(4), AGENTS),
        ("first-order", Pen::Shapes(9), OTHER),
        ("twin's total", Pen::Rings(6), TWIN),
    ];
    Chart::of_rows(
        title,
        "share of the variance",
        &kinds,
        &rows.iter().map(row).collect::<Vec<_>>(),
    )
}
