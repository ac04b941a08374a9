//! The `contrasts` table: each measure at each point, and its paired difference from the control.

use super::{
    Measure, Part, Runs,
    arms::{Arm, Arms, Value, difference},
    estimate::{Estimate, Mean, TAIL},
    trends::Trends,
};
use crate::{
    analysis::interval::Intervals,
    engine::{
        model::Side,
        table::{Cell, Column, TableSpec},
    },
    ensemble::plan::Plan,
    error::Result,
    output::{
        folder::Folder,
        rows::Rows,
        staged::Staged,
        tables::{CONTRASTS, swept},
    },
    scenario::Scenario,
};

pub struct Contrasts {
    pub measures: Vec<Measure>,
    /// Over all the combinations of any sweep.
    pub pooled: Arms,
    pub trends: Trends,
    /// The first points with the lowest mean of the first measure, and with the highest.
    pub extremes: Option<[(u64, Estimate); 2]>,
}

impl Contrasts {
    fn see(&mut self, point: u64, mean: Estimate) {
        let [lowest, highest] = self.extremes.get_or_insert([(point, mean); 2]);
        if mean.value < lowest.1.value {
            *lowest = (point, mean);
        } else if mean.value > highest.1.value {
            *highest = (point, mean);
        }
    }
}

fn spec(scenario: &Scenario) -> TableSpec {
    let mut columns = vec![Column::int("point")];
    columns.extend(swept(scenario));
    columns.extend([Column::text("measure"), Column::int("runs")]);
    let numbers = [
        "mean",
        "mean_low",
        "mean_high",
        "twin",
        "difference",
        "difference_low",
        "difference_high",
        "twin_difference",
    ];
    columns.extend(numbers.map(|name| Column::float(name, "as the measure")));
    columns.push(Column::float("share_with_value", "share of runs"));
    TableSpec { name: CONTRASTS, columns }
}

/// Reads what one side's runs say of each measure.
struct Reader<'a> {
    runs: Runs,
    scenario: &'a Scenario,
    measures: &'a [Measure],
    /// The latest point to have a null, and the least that each measure could then be.
    if_never: Option<(u64, Vec<Option<f64>>)>,
}

impl Reader<'_> {
    /// Of the point's next run. Empty if there is none, as it failed.
    fn next(&mut self, point: u64) -> Result<Vec<Value>> {
        let cells = self.runs.next(point)?.unwrap_or_default();
        let is_new = self.if_never.as_ref().is_none_or(|(latest, _)| *latest != point);
        // To build a point is costly, so that waits for a null that needs it.
        let is_late =
            |(measure, cell): (&Measure, &f64)| measure.part == Part::Came && cell.is_nan();
        if is_new && self.measures.iter().zip(cells).any(is_late) {
            let built = self.scenario.point(point)?;
            let least = |measure: &Measure| -> Option<f64> {
                built.measures.all.iter().find(|one| one.name == measure.name)?.if_never
            };
            self.if_never = Some((point, self.measures.iter().map(least).collect()));
        }
        let value = |(index, &cell): (usize, &f64)| -> Value {
            let if_never = self.if_never.as_ref().and_then(|(_, all)| all[index]);
            Value::new(&self.measures[index], cell, if_never)
        };
        Ok(cells.iter().enumerate().map(value).collect())
    }
}

/// With the table, ready to publish.
pub fn tabulate(folder: &Folder, scenario: &Scenario, plan: Plan) -> Result<(Contrasts, Staged)> {
    let measures = super::measures(folder, scenario)?;
    let count = scenario.treatment_count();
    let spec = spec(scenario);
    let mut rows = Rows::create(&folder.path, &spec)?;
    let reader = |side: Side| -> Reader<'_> {
        let runs = Runs::new(folder, side, &measures);
        Reader { runs, scenario, measures: &measures, if_never: None }
    };
    // Each treatment has a reader of its own, so that runs meet in pairs and none need be held.
    let mut readers: Vec<Reader<'_>> = (0..count).map(|_| reader(Side::Agents)).collect();
    let mut twins = reader(Side::Twin);
    let mut intervals = Intervals::default();
    let empty = Arms::new(measures.len(), count as usize);
    let mut all = Contrasts {
        measures: measures.clone(),
        pooled: empty.clone(),
        trends: Trends::new(scenario, &measures),
        extremes: None,
    };
    for combination in 0..scenario.sweep.points() {
        let mut arms = empty.clone();
        let points = combination * count..(combination + 1) * count;
        for _ in 0..plan.runs_of_a_point(Side::Agents) {
            let runs = readers.iter_mut().zip(points.clone());
            let runs =
                runs.map(|(reader, point)| reader.next(point)).collect::<Result<Vec<_>>>()?;
            arms.add(&runs);
            all.pooled.add(&runs);
        }
        for (treatment, point) in points.enumerate() {
            for _ in 0..plan.runs_of_a_point(Side::Twin) {
                let twin = twins.next(point)?;
                arms.add_twin(treatment, &twin);
                all.pooled.add_twin(treatment, &twin);
            }
            if let Some(mean) = arms.0[0][treatment].mean(&measures[0], &mut intervals) {
                all.see(point, mean.estimate);
            }
            let labels = scenario.labels(point);
            let written = measures.iter().zip(&arms.0).filter(|(one, _)| one.part == Part::Value);
            for (measure, arms) in written {
                let start = [point.into()]
                    .into_iter()
                    .chain(labels.iter().map(|label| Cell::from(&label.value)));
                let what = [measure.name.as_str().into(), arms[treatment].with_a_value().into()];
                let numbers = numbers(measure, arms, treatment, &mut intervals);
                rows.push(start.chain(what).chain(numbers.into_iter().map(Cell::from)));
            }
        }
        all.trends.add(scenario, combination, &arms);
    }
    Ok((all, rows.stage()?))
}

fn numbers(
    measure: &Measure,
    arms: &[Arm],
    treatment: usize,
    intervals: &mut Intervals,
) -> Vec<Option<f64>> {
    let arm = &arms[treatment];
    let mean = Mean::cells(arm.mean(measure, intervals));
    let difference = Mean::cells(difference(measure, arms, treatment, 0, TAIL, intervals));
    let twin_difference = arm.twin().zip(arms[0].twin()).filter(|_| treatment > 0);
    let twin_difference = twin_difference.map(|(ours, control)| ours - control);
    let share = (arm.failed == 0).then(|| arm.with_a_value() as f64 / arm.finished() as f64);
    [&mean[..], &[arm.twin()], &difference, &[twin_difference, share]].concat()
}
