//! Each measure under each treatment.

use super::{
    Answer, Listing, figure,
    ranking::{self, Ranking},
    with_limits,
};
use crate::{
    analysis::{
        interval::Intervals,
        study::{
            Measure, Part,
            arms::{Arm, difference},
            contrasts::Contrasts,
            estimate::{Bound, Estimate, Mean, TAIL, is_lopsided},
        },
    },
    report::chart::{AGENTS, Chart, Colour, Mark, OTHER, Pen, TWIN},
    scenario::Scenario,
    text::{capitalised, counted, grouped, listed},
};

/// How a lower bound is drawn, where a mean would be.
pub const BOUND: (&str, Pen) = ("lower bound", Pen::Shapes(9));

impl Measure {
    /// As a sentence names it, whichever part of a column it is.
    pub(super) fn topic(&self) -> String {
        match self.part {
            Part::Value => self.subject(),
            Part::Came => format!("the chance that `{}` comes by the end", self.name),
            Part::IsANumber => format!("the chance that `{}` has a value", self.name),
        }
    }

    /// As a table or a chart names it.
    pub(super) fn label(&self) -> String {
        match self.part {
            Part::Value => self.name.clone(),
            Part::Came => format!("{} by the end", self.name),
            Part::IsANumber => format!("{} has a value", self.name),
        }
    }
}

/// With whichever limits hold for it, or a dash for none.
fn in_full(mean: Option<Mean>, show: impl Fn(f64) -> String) -> String {
    let Some(mean) = mean else { return with_limits(None, show) };
    let value = mean.in_short(&show);
    match (mean.estimate.limits, mean.bound) {
        (None, _) => value,
        // Limits of no width would read as certainty, though an outcome that no run had could move it.
        (Some([low, high]), _) if low == high => format!("{value} (all alike)"),
        (Some([low, _]), Some(Bound::Lower)) => format!("{value} (lower limit {})", show(low)),
        (Some([_, high]), Some(Bound::Upper)) => format!("{value} (upper limit {})", show(high)),
        (Some(_), None) => with_limits(Some(mean.estimate), show),
    }
}

/// One measure under each treatment.
struct Measured<'a> {
    measure: &'a Measure,
    arms: &'a [Arm],
    means: Vec<Option<Mean>>,
    /// From the control.
    changes: Vec<Option<Mean>>,
}

pub fn add(answer: &mut Answer, scenario: &Scenario, contrasts: &Contrasts) {
    let (mut intervals, mut all, mut ranked) = (Intervals::default(), Vec::new(), Vec::new());
    for (measure, arms) in contrasts.measures.iter().zip(&contrasts.pooled.0) {
        let means = arms.iter().map(|arm| arm.mean(measure, &mut intervals)).collect();
        let changes = (0..arms.len())
            .map(|index| difference(measure, arms, index, 0, TAIL, &mut intervals))
            .collect();
        all.push(Measured { measure, arms, means, changes });
        ranked.push((measure, &arms[..], Ranking::new(measure, arms, &mut intervals)));
    }
    // A first measure that has nulls comes in two parts, and one that shows a difference leads.
    let mut parts = if all[0].measure.part == Part::Value { vec![0] } else { vec![0, 1] };
    parts.sort_by_key(|&part| all[part].most_changed(&ranked[part].2).is_none());
    let over = if scenario.sweep.axes.is_empty() { "" } else { "averaged over the whole sweep, " };
    let headline = |&part: &usize| -> String {
        capitalised(&format!("{over}{}", all[part].headline(scenario, &ranked[part].2)))
    };
    answer.sentences.push(parts.iter().map(headline).collect::<Vec<String>>().join(" "));
    answer.sentences.extend(ranking::of_twin(scenario, &ranked));
    answer.methods.extend(methods(scenario, contrasts));
    if scenario.treatments.len() < 2 {
        let mut listing =
            Listing::new("Measures, with 95% limits".to_owned(), &["measure", "runs", "twin"]);
        listing
            .rows
            .extend(all.iter().map(|one| [vec![one.measure.label()], one.cells(0)].concat()));
        answer.listings.push(listing);
        return;
    }
    answer.listings.extend(all.iter().map(|one| one.listing(scenario)));
    answer.overview = (all.len() > 1).then(|| overview(scenario, &all));
    let caption = "Dots are the means of the runs, and bars their 95% limits. Treatments share their random numbers, so two can differ surely though their bars overlap.";
    answer.figures.push(figure(
        "Measures under each treatment",
        caption,
        all.iter().flat_map(|one| one.charts(scenario)).collect(),
    ));
}

/// The first two measures side by side, which is as wide as a terminal.
fn overview(scenario: &Scenario, all: &[Measured<'_>]) -> Listing {
    let shown = &all[..all.len().min(2)];
    let labels: Vec<String> = shown.iter().map(|one| one.measure.label()).collect();
    let mut headings = vec!["treatment"];
    headings.extend(labels.iter().flat_map(|label| [label.as_str(), "twin"]));
    let mut listing = Listing::new("Means of the runs, with 95% limits".to_owned(), &headings);
    for (index, treatment) in scenario.treatments.iter().enumerate() {
        let cells = shown.iter().flat_map(|one| one.cells(index));
        listing.rows.push([treatment.name.to_owned()].into_iter().chain(cells).collect());
    }
    listing
}

impl Measured<'_> {
    /// The treatment whose change from the control is largest, among those that are sure.
    fn most_changed(&self, ranking: &Ranking) -> Option<(usize, Mean)> {
        let changes = self.changes.iter().enumerate();
        let changes = changes.filter_map(|(index, change)| Some((index, (*change)?)));
        let clear = changes.filter(|(index, _)| ranking.tells_apart(*index, 0));
        clear.max_by(|a, b| a.1.estimate.value.abs().total_cmp(&b.1.estimate.value.abs()))
    }

    fn headline(&self, scenario: &Scenario, ranking: &Ranking) -> String {
        let measure = self.measure;
        let topic = self.measure.topic();
        let show = |value: f64| -> String { measure.show(value) };
        let name = |index: usize| -> String { format!("`{}`", scenario.treatments[index].name) };
        if scenario.treatments.len() < 2 {
            let Some(mean) = self.means[0] else {
                return format!("there is no estimate of {topic}.");
            };
            let twin = self.arms[0].twin().map(|twin| format!("; the twin gives {}", show(twin)));
            return format!(
                "{topic} is {}{}.",
                in_full(Some(mean), show),
                twin.unwrap_or_default()
            );
        }
        let mean_of = |index: usize| -> String {
            self.means[index].map(|mean| mean.in_short(show)).unwrap_or_default()
        };
        let Some((most, change)) = self.most_changed(ranking) else {
            let partial = (0..self.arms.len()).filter(|&index| !self.arms[index].is_whole());
            return match &partial.map(name).collect::<Vec<String>>()[..] {
                [] => format!(
                    "these runs tell no treatment from {} in {topic}, which is {} under it.",
                    name(0),
                    mean_of(0)
                ),
                names => format!(
                    "these runs cannot compare {topic}, as it is not known under {}.",
                    listed(names)
                ),
            };
        };
        let rivals: Vec<String> = (1..self.arms.len())
            .filter(|&other| other != most && !ranking.tells_apart(other, most))
            .map(name)
            .collect();
        format!(
            "{} {} {topic}{}: from {} under {} to {}, a change of {}{}.{}",
            name(most),
            if change.estimate.value > 0.0 { "raises" } else { "lowers" },
            if self.arms.len() > 2 { " most" } else { "" },
            mean_of(0),
            name(0),
            mean_of(most),
            in_full(Some(change), |value| measure.show_change(value)),
            if measure.is_a_chance { " percentage points" } else { "" },
            if rivals.is_empty() {
                String::new()
            } else {
                format!(" These runs cannot tell it from {}.", listed(&rivals))
            },
        )
    }

    fn cells(&self, treatment: usize) -> Vec<String> {
        let show = |value: f64| -> String { self.measure.show(value) };
        vec![
            in_full(self.means[treatment], show),
            self.arms[treatment].twin().map_or("–".to_owned(), show),
        ]
    }

    fn listing(&self, scenario: &Scenario) -> Listing {
        let title = format!("{}, with 95% limits", capitalised(&self.measure.topic()));
        let change = if self.measure.is_a_chance {
            "paired difference, in percentage points"
        } else {
            "paired difference"
        };
        let mut listing = Listing::new(title, &["treatment", "runs", "twin", change]);
        for (index, treatment) in scenario.treatments.iter().enumerate() {
            let change = in_full(self.changes[index], |value| self.measure.show_change(value));
            listing
                .rows
                .push([vec![treatment.name.to_owned()], self.cells(index), vec![change]].concat());
        }
        listing
    }

    fn charts(&self, scenario: &Scenario) -> Vec<Chart> {
        let rows = scenario.treatments.iter().zip(self.arms).zip(&self.means);
        let rows = rows.map(|((one, arm), mean)| (one.name.to_owned(), marks(*mean, arm.twin())));
        let across = if self.measure.is_a_chance { "chance" } else { "mean" };
        Chart::of_rows(&self.measure.label(), across, &KINDS, &rows.collect::<Vec<_>>())
    }
}

/// In the order of [`marks`].
pub const KINDS: [(&str, Pen, Colour); 3] =
    [("runs", Pen::Dots(4), AGENTS), (BOUND.0, BOUND.1, OTHER), ("twin", Pen::Rings(5), TWIN)];

/// For one row of a chart.
pub fn marks(mean: Option<Mean>, twin: Option<f64>) -> Vec<Option<Mark>> {
    let bare = |value: f64| -> Mark { Mark { value, limits: None } };
    let [whole, bound] = [None, Some(Bound::Lower)]
        .map(|kind| mean.filter(|mean| mean.bound == kind).map(|mean| mean.estimate));
    vec![
        whole.map(|Estimate { value, limits }| Mark { value, limits }),
        bound.map(|bound| bare(bound.value)),
        twin.map(bare),
    ]
}

/// What the Methods must say of measures that are null in some runs, if any is.
pub fn methods(scenario: &Scenario, contrasts: &Contrasts) -> Vec<String> {
    let has = |part: Part| -> bool { contrasts.measures.iter().any(|one| one.part == part) };
    let has_nulls = has(Part::Came) || has(Part::IsANumber);
    let all = [
        (
            has_nulls,
            "Where a measure had no value in some runs, we give the share that had one, and no mean of those alone.",
        ),
        (
            has_nulls && scenario.treatments.len() > 1,
            "Differences between those shares have the limits of Bonett & Price (2012).",
        ),
        (
            has(Part::Came),
            "For a time that had not come by the end, we give the lower bound on its mean that counts it as coming then.",
        ),
    ];
    all.into_iter().filter(|(is_so, _)| *is_so).map(|(_, words)| words.to_owned()).collect()
}

/// What would make a reader take the means for more than they are.
pub fn caveats(scenario: &Scenario, contrasts: &Contrasts) -> Vec<String> {
    let mut sentences = Vec::new();
    let mut lopsided = Vec::new();
    let failed: u64 = contrasts.pooled.0[0].iter().map(|arm| arm.failed).sum();
    if failed > 0 {
        sentences.push(format!(
            "{} failed. Those left at the same points are no fair sample, so they give no mean.",
            counted(failed, "run")
        ));
    }
    for (measure, arms) in contrasts.measures.iter().zip(&contrasts.pooled.0) {
        sentences.extend(of_nulls(measure, arms));
        let mut spreads =
            arms.iter().flat_map(|arm| arm.differences.first().into_iter().chain([&arm.values]));
        let has_limits = arms.iter().any(Arm::is_fair) && scenario.sweep.axes.is_empty();
        if !measure.is_a_chance && has_limits && spreads.any(is_lopsided) {
            lopsided.push(format!("`{}`", measure.name));
        }
    }
    if !lopsided.is_empty() {
        sentences.push(format!("A few runs lie far from the rest in {}, so limits there may be too narrow; run more replicates.", listed(&lopsided)));
    }
    sentences
}

fn of_nulls(measure: &Measure, arms: &[Arm]) -> Option<String> {
    let finished: u64 = arms.iter().map(Arm::finished).sum();
    let nulls = finished - arms.iter().map(Arm::with_a_value).sum::<u64>();
    let why = if arms.iter().all(|arm| arm.unknown == 0) {
        "as it had not come by the end. Where that is so, only a lower bound on its mean is known, which counts it as coming then; raise `run.duration` for the mean"
    } else {
        "as with 0 / 0 or a `first` that never comes. Where that is so it has no mean, since the other runs are no fair sample; `if(…)` can give it a value in every run"
    };
    (nulls > 0).then(|| {
        let runs = counted(finished, "run");
        format!("`{}` has no value in {} of {runs}, {why}.", measure.name, grouped(nulls))
    })
}
