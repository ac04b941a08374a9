//! The tables of a scenario, and their columns.

use super::rows::{Rows, Sink};
use crate::{
    engine::{
        model::Side,
        table::{Cell, Column, Kind, TableSpec},
    },
    scenario::{Scenario, sweep::Design},
};
use rayon::prelude::*;
use std::ops::Range;

pub const COMPARISON: &str = "comparison";
pub const OUTCOMES: &str = "outcomes";
pub const FAILURES: &str = "failures";
pub const CONTRASTS: &str = "contrasts";
/// Made from the others once they are complete.
pub const DERIVED: [&str; 3] = [COMPARISON, OUTCOMES, FAILURES];

/// The tables that each run of one side adds rows to.
pub struct RunTables {
    /// Which of `run`, `point` and `replicate` start a row.
    pub identity: Range<usize>,
    /// Whether an individual's state ends with its `bearing`.
    pub has_bearings: bool,
    pub runs: Option<TableSpec>,
    pub totals: TableSpec,
    pub sites: Option<TableSpec>,
    pub agents: Option<TableSpec>,
    pub events: Option<TableSpec>,
    pub actions: Option<TableSpec>,
    /// The model's own.
    pub own: Vec<TableSpec>,
}

impl RunTables {
    pub fn new(scenario: &Scenario, side: Side) -> Self {
        let (shape, record) = (scenario.first.model.shape(), &scenario.first.settings.record);
        let agents = side == Side::Agents;
        let shown = if agents { 0..3 } else { 1..2 + usize::from(shape.random_twin) };
        let identity = ["run", "point", "replicate"].map(Column::int)[shown.clone()].to_vec();
        let time = [Column::float("time", shape.time_unit)];
        let populations: Vec<Column> =
            shape.populations.iter().map(|p| Column::float(p.name, p.unit)).collect();
        let outcomes: Vec<Column> = (shape.populations.iter())
            .flat_map(|population| {
                [
                    ("peak", population.unit),
                    ("peak_time", shape.time_unit),
                    ("extinction_time", shape.time_unit),
                ]
                .map(|(outcome, unit)| {
                    Column::float(&format!("{}_{outcome}", population.name), unit)
                })
            })
            .collect();
        let mut ends: Vec<Column> =
            shape.populations.iter().map(|p| Column::float(&final_of(p.name), p.unit)).collect();
        for measure in &scenario.first.measures.all {
            ends.push(Column::float(
                measure.name,
                if measure.is_a_condition { "1 if true, and 0 if not" } else { "as its formula" },
            ));
        }
        let individual =
            [Column::int("run"), time[0].clone(), Column::int("agent"), Column::text("kind")];
        let state = [
            Column::int("site"),
            Column::float("position", "m"),
            Column::new("heading", Kind::Int32),
            Column::float("satiety", "share of a full gut"),
            Column::text("sex"),
        ];
        let has_bearings = scenario.first.model.has_bearings();
        let bearing = [Column::float("bearing", "degrees clockwise from the y axis")];
        let state = [&state[..], if has_bearings { &bearing } else { &[] }].concat();
        let table = |name: &'static str, groups: &[&[Column]]| -> TableSpec {
            TableSpec { name, columns: groups.concat() }
        };
        Self {
            identity: shown,
            has_bearings,
            runs: match side {
                Side::Agents => Some(table(
                    "runs",
                    &[&identity, &swept(scenario), &[Column::int("events")], &outcomes, &ends],
                )),
                Side::Twin => scenario
                    .is_a_study()
                    .then(|| table("twin_runs", &[&identity, &swept(scenario), &ends])),
            },
            actions: scenario.has_actions.then(|| {
                let numbers = shape.populations.iter().flat_map(|p| {
                    ["killed", "added"]
                        .map(|verb| Column::float(&format!("{}_{verb}", p.name), p.unit))
                });
                let what = [Column::text("action"), Column::int("sites")]
                    .into_iter()
                    .chain(numbers)
                    .collect::<Vec<Column>>();
                table(if agents { "actions" } else { "twin_actions" }, &[&identity, &time, &what])
            }),
            totals: table(
                if agents { "totals" } else { "twin_totals" },
                &[&identity, &time, &populations, &shape.extras],
            ),
            sites: record.sites.then(|| {
                let name = if agents { "sites" } else { "twin_sites" };
                table(name, &[&identity, &time, &[Column::int("site")], &populations])
            }),
            agents: (agents && record.agents).then(|| table("agents", &[&individual, &state])),
            events: (agents && record.events).then(|| {
                let (event, from) = (Column::text("event"), Column::int("from_site"));
                table("events", &[&individual, &[event], &state, &[from]])
            }),
            own: (scenario.first.model.tables(side).iter())
                .map(|own| table(own.name, &[&identity, &own.columns]))
                .collect(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &TableSpec> {
        let optional = [&self.sites, &self.agents, &self.events, &self.actions];
        self.runs
            .iter()
            .chain([&self.totals])
            .chain(optional.into_iter().flatten())
            .chain(&self.own)
    }
}

/// The column of `runs` that has a population's last total.
pub fn final_of(population: &str) -> String {
    format!("{population}_final")
}

/// The treatment, if there are any, and each swept key.
pub fn swept(scenario: &Scenario) -> Vec<Column> {
    scenario.labels(0).iter().map(|label| Column::of_key(&label.key, &label.value)).collect()
}

pub fn sensitivity(side: Side) -> &'static str {
    if side == Side::Twin { "twin_sensitivity" } else { "sensitivity" }
}

/// Those that answer its question, which are made from the others.
fn of_study(scenario: &Scenario) -> Vec<&'static str> {
    let is_sobol = matches!(scenario.sweep.design, Design::Sobol(_));
    let mut names = Vec::from_iter(has_contrasts(scenario).then_some(CONTRASTS));
    names.extend([Side::Agents, Side::Twin].map(sensitivity).into_iter().filter(|_| is_sobol));
    names
}

pub fn has_contrasts(scenario: &Scenario) -> bool {
    scenario.is_a_study()
        && (!matches!(scenario.sweep.design, Design::Sobol(_)) || !scenario.treatments.is_empty())
}

/// A table that the scenario alone decides.
pub struct Fixed {
    pub spec: TableSpec,
    is_layout: bool,
}

pub fn fixed(scenario: &Scenario) -> impl Iterator<Item = Fixed> {
    let point = scenario.layout_varies.then(|| Column::int("point"));
    let columns = point
        .into_iter()
        .chain([Column::int("site"), Column::float("x", "m"), Column::float("y", "m")])
        .collect();
    let layout = Fixed { spec: TableSpec { name: "layout", columns }, is_layout: true };
    let columns = [vec![Column::int("point")], swept(scenario)].concat();
    let points = (!swept(scenario).is_empty())
        .then_some(Fixed { spec: TableSpec { name: "points", columns }, is_layout: false });
    [layout].into_iter().chain(points)
}

impl Fixed {
    /// `on_build` hears of each point that is built.
    pub fn fill(
        &self,
        scenario: &Scenario,
        points: Range<u64>,
        rows: &mut Rows<impl Sink>,
        on_build: impl Fn() + Sync,
    ) {
        if !self.is_layout {
            for point in points {
                let labels = scenario.labels(point);
                rows.push(
                    [point.into()]
                        .into_iter()
                        .chain(labels.iter().map(|label| Cell::from(&label.value))),
                );
            }
            return;
        }
        let layout = |number: u64| -> Vec<[f64; 2]> {
            // A point that cannot be built is reported with its runs.
            let layout = scenario.point(number).map(|point| point.model.layout());
            if scenario.layout_varies {
                on_build();
            }
            layout.unwrap_or_default()
        };
        let points = if scenario.layout_varies { points } else { 0..1 };
        let at_once = 4 * rayon::current_num_threads();
        for first in points.clone().step_by(at_once) {
            let some = first..points.end.min(first + at_once as u64);
            for (number, layout) in
                some.clone().zip(some.into_par_iter().map(layout).collect::<Vec<_>>())
            {
                let point = scenario.layout_varies.then_some(Cell::from(number));
                for (site, [x, y]) in layout.into_iter().enumerate() {
                    rows.push(point.into_iter().chain([site.into(), x.into(), y.into()]));
                }
            }
        }
    }
}

/// The tables that have a part for each of one side's.
pub fn of_side(scenario: &Scenario, side: Side) -> Vec<&'static str> {
    RunTables::new(scenario, side).all().map(|table| table.name).collect()
}

/// The name of every table that the scenario can write.
pub fn names(scenario: &Scenario) -> Vec<String> {
    [Side::Agents, Side::Twin]
        .into_iter()
        .flat_map(|side| of_side(scenario, side))
        .chain(fixed(scenario).map(|table| table.spec.name))
        .chain(DERIVED)
        .chain(of_study(scenario))
        .map(str::to_owned)
        .collect()
}
