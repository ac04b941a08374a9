//! What the table `actions` says of the actions that were taken.

use crate::{
    engine::model::Side,
    ensemble::plan::Plan,
    error::Result,
    output::{folder::Folder, part, read},
    scenario::Scenario,
    text::{counted, listed, rounded},
};
use arrow::{
    array::{AsArray, RecordBatch},
    datatypes::{Float64Type, Int64Type},
};
use std::collections::BTreeMap;

/// What one action came to in the runs of one treatment.
#[derive(Clone, Copy, Default)]
pub struct Record {
    pub latest: f64,
    pub found_a_site: bool,
}

/// By action and then by treatment, for those that were ever taken.
pub type Records = BTreeMap<String, BTreeMap<usize, Record>>;

/// From `actions` or `twin_actions`. None if the folder has no such table, as after a fit.
pub fn records(folder: &Folder, scenario: &Scenario, table: &str) -> Result<Option<Records>> {
    let parts = part::found(&folder.path, table);
    if parts.is_empty() || !folder.manifest.tables.iter().any(|ours| ours == table) {
        return Ok(None);
    }
    let mut records = Records::new();
    for path in parts.into_iter().map(|number| folder.path.join(part::path(table, number))) {
        for batch in read::open(&path)?.build().map_err(|cause| read::damaged(&path, cause))? {
            let batch = batch.map_err(|cause| read::damaged(&path, cause))?;
            add_rows(&mut records, &batch, scenario)
                .ok_or_else(|| read::damaged(&path, "it lacks a column"))?;
        }
    }
    Ok(Some(records))
}

fn add_rows(records: &mut Records, batch: &RecordBatch, scenario: &Scenario) -> Option<()> {
    let names = batch.column_by_name("action")?.as_string_opt::<i32>()?;
    let points = batch.column_by_name("point")?.as_primitive_opt::<Int64Type>()?;
    let sites = batch.column_by_name("sites")?.as_primitive_opt::<Int64Type>()?;
    let times = batch.column_by_name("time")?.as_primitive_opt::<Float64Type>()?;
    for row in 0..batch.num_rows() {
        let (_, treatment) = scenario.place_of(points.value(row) as u64);
        let action = records.entry(names.value(row).to_owned()).or_default();
        let record = action.entry(treatment).or_default();
        record.latest = record.latest.max(times.value(row));
        record.found_a_site |= sites.value(row) > 0;
    }
    Some(())
}

/// For each treatment, the actions taken; and, among all of them, those that found no site.
fn count(folder: &Folder, scenario: &Scenario, table: &str) -> Result<(Vec<u64>, u64)> {
    let (mut rows, mut taken, mut in_vain) = (
        folder.cursor(table, &["point", "sites"]),
        vec![0; scenario.treatment_count() as usize],
        0,
    );
    while let Some(row) = rows.next_if(|_| true)? {
        taken[scenario.place_of(row[0] as u64).1] += 1;
        in_vain += u64::from(row[1] == 0.0);
    }
    Ok((taken, in_vain))
}

pub fn lines(folder: &Folder, scenario: &Scenario, plan: Plan) -> Result<Vec<String>> {
    let (written, mut lines) = (&scenario.first.settings.actions, Vec::new());
    let (ours, _) = count(folder, scenario, "actions")?;
    let (twins, _) = count(folder, scenario, "twin_actions")?;
    if written.iter().any(|(_, action)| action.when.is_some())
        && folder.failures.describe().is_none()
        && folder.manifest.only.is_none()
    {
        let mean = |taken: u64, side: Side| -> String {
            rounded(taken as f64 * scenario.treatment_count() as f64 / plan.count(side) as f64)
        };
        let of_treatment = |index: usize| -> String {
            let under = scenario
                .treatments
                .get(index)
                .map(|one| format!(" under `{}`", one.name))
                .unwrap_or_default();
            let twin = if folder.path.join("twin_totals").is_dir() {
                format!(" (the twin {})", mean(twins[index], Side::Twin))
            } else {
                String::new()
            };
            format!("{}{twin}{under}", mean(ours[index], Side::Agents))
        };
        let acts = |&index: &usize| -> bool {
            scenario
                .first
                .settings
                .treatments
                .get(index)
                .is_none_or(|(_, one)| !one.actions.is_empty())
        };
        let means: Vec<String> = (0..ours.len()).filter(acts).map(of_treatment).collect();
        lines.extend(
            (!means.is_empty())
                .then(|| format!("The mean number of actions in a run is {}.", listed(&means))),
        );
    }
    Ok(lines)
}

/// A doubt of any effect that is put down to the actions.
pub fn in_vain(folder: &Folder, scenario: &Scenario) -> Result<Option<String>> {
    let (_, in_vain) = count(folder, scenario, "actions")?;
    let times = counted(in_vain, "time");
    Ok((in_vain > 0).then(|| {
        format!("An action's `where` held on no site {times}, when it killed and added nothing: see `sites` in the table `actions`.")
    }))
}
