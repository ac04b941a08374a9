//! The results of Kareiva & Odell (1987), recomputed.

use super::{Keys, LADYBUGS, Row, steady_state};
use crate::{
    engine::model::Side,
    ensemble::sampler::histories,
    error::Result,
    scenario::family::Parameters,
    studies::verify::{INDEPENDENT, Verification},
};

const PAPER: &str = "Kareiva & Odell 1987";

/// Table 1: aphids per metre, days starved, and kills per day in the next half hour.
const STARVED: [[f64; 3]; 20] = [
    [40.0, 5.0, 5.6],
    [60.0, 0.25, 8.2],
    [115.0, 0.5, 14.7],
    [130.0, 1.0, 16.3],
    [460.0, 0.5, 41.3],
    [465.0, 1.0, 41.8],
    [650.0, 5.0, 50.5],
    [2600.0, 1.0, 82.7],
    [3350.0, 5.0, 87.0],
    [3350.0, 2.0, 87.0],
    [4350.0, 1.0, 90.5],
    [4530.0, 1.0, 91.0],
    [5600.0, 5.0, 93.5],
    [5650.0, 0.5, 93.0],
    [8630.0, 0.25, 95.9],
    [44200.0, 0.0, 97.0],
    [44200.0, 0.25, 102.1],
    [48400.0, 2.0, 103.8],
    [48400.0, 5.0, 103.8],
    [65600.0, 1.0, 104.0],
];

/// Table 2: aphids per metre, reversals per day, and satiety. The first rate is misprinted as 4.7;
/// the paper's text gives 3.19.
const REVERSALS: [[f64; 3]; 12] = [
    [5.0, 3.19, 0.04],
    [15.0, 4.8, 0.10],
    [25.0, 5.5, 0.16],
    [80.0, 7.5, 0.36],
    [100.0, 8.9, 0.41],
    [165.0, 14.7, 0.52],
    [420.0, 34.7, 0.68],
    [500.0, 38.9, 0.70],
    [1140.0, 56.3, 0.78],
    [5000.0, 72.0, 0.832],
    [25000.0, 76.5, 0.846],
    [32710.0, 76.9, 0.847],
];

/// Table 3: aphids per metre, and kills per day at a settled satiety.
const KILLS: [[f64; 2]; 5] =
    [[25.0, 3.6], [100.0, 12.9], [500.0, 42.4], [5000.0, 87.0], [25000.0, 96.0]];

impl Row {
    /// Equation 61, by the midpoint rule.
    fn kills_after_starving(&self, prey: f64, days: f64) -> f64 {
        let gut = &self.gut;
        let starved = gut.after(gut.balance(gut.fill_rate * gut.saturation), 0.0, days);
        let times = (0..100).map(|step| (f64::from(step) + 0.5) / 100.0 / 48.0);
        let intake = gut.intake(prey);
        times.map(|time| gut.kills(intake, gut.after(starved, intake, time))).sum::<f64>() / 100.0
    }
}

/// The tables are printed to 0.1, from parameters that are themselves rounded.
pub fn results(checks: &mut Verification) -> Result<()> {
    let row = Keys::built_in("goldenrod", &[])?.build_as(Row::new)?;
    checks.of_result("Table 1", |checks| {
        for [prey, days, kills] in STARVED {
            let what = format!("Table 1: kills at V = {prey}, after {days} days");
            let ours = row.kills_after_starving(prey, days);
            checks.value(PAPER, &what, kills, ours, 0.05 + 0.008 * kills);
        }
        Ok(())
    })?;
    checks.of_result("Table 2, Figure 3", |checks| {
        for [prey, reversals, satiety] in REVERSALS {
            let (what, ours) = (format!("Table 2: reversals at V = {prey}"), row.response(prey));
            if prey == REVERSALS[0][0] {
                checks.misprint(PAPER, &what, [4.7, reversals], ours.reversals, 0.01);
            } else {
                checks.value(PAPER, &what, reversals, ours.reversals, 0.05 + 0.002 * reversals);
            }
            let what = format!("Table 2: satiety at V = {prey}");
            checks.value(PAPER, &what, satiety, ours.satiety, 0.005);
        }
        Ok(())
    })?;
    checks.of_result("Table 3, Figure 4", |checks| {
        for [prey, kills] in KILLS {
            let what = format!("Table 3: kills at V = {prey}");
            checks.value(PAPER, &what, kills, row.response(prey).kills, 0.05 + 0.002 * kills);
        }
        // The text gives R as 3.19 and 6.19 at these densities, and D_P is u² / 2R.
        for (prey, diffusion) in [(5.0, 5.40), (50.0, 2.78)] {
            let what = format!("D_P at V = {prey}");
            checks.value("equation 41", &what, diffusion, row.response(prey).diffusion, 0.01);
        }
        Ok(())
    })?;
    checks.of_result("Figures 5 and 6", gathering)?;
    checks.of_result("Figure 7", steady_states)
}

/// The ladybugs within half a metre of the peak at 3 m, over the row's mean per metre.
fn crowding(cells: &[f64]) -> f64 {
    10.0 * cells[25..35].iter().sum::<f64>() / cells.iter().sum::<f64>()
}

fn gathering(checks: &mut Verification) -> Result<()> {
    for name in ["goldenrod", "goldenrod-july"] {
        for (side, runs) in [(Side::Twin, 1), (Side::Agents, 100)] {
            let keys = format!("run={{sample_every=2,replicates={runs}}}");
            let scenario = Keys::built_in(name, &[&keys])?;
            let runs = histories(&scenario.first, side, |census| census.sites[LADYBUGS].clone())?;
            let sum = |cell: usize| -> f64 { runs.iter().map(|run| run[1][cell]).sum() };
            let cells: Vec<f64> = (0..runs[0][1].len()).map(sum).collect();
            let what = format!(
                "{name}, {}: ladybugs on a prey peak over their mean, day 2 (they gather)",
                side.name()
            );
            checks.in_words(PAPER, &what, crowding(&cells), [1.5, 10.0]);
            if (name, side) == ("goldenrod", Side::Twin) {
                let what = "goldenrod, twin: ladybugs from 2 to 4 m on day 2";
                checks.value(INDEPENDENT, what, 6.308, cells[20..40].iter().sum(), 0.013);
            }
        }
    }
    Ok(())
}

fn steady_states(checks: &mut Verification) -> Result<()> {
    let shares = |changes: &[&str]| -> Result<Vec<f64>> {
        let keys = [changes, &["aphids.frozen=true"]].concat();
        let row = Keys::built_in("goldenrod", &keys)?.build_as(Row::new)?;
        let cells = steady_state::solve(&row).unwrap_or_default();
        Ok(cells.iter().map(|ladybugs| ladybugs / cells.iter().sum::<f64>()).collect())
    };
    let (open, closed) = (shares(&[])?, shares(&["ladybugs={immigration=0,emigration_slope=0}"])?);
    let apart =
        open.iter().zip(&closed).map(|(open, closed)| (open - closed).abs()).sum::<f64>() / 2.0;
    let what = "total variation between equation 49 and Appendix B (they are similar)";
    checks.in_words(PAPER, what, apart, [0.0, 0.15]);
    let what = "equation 49: ladybugs on a prey peak over their mean (they gather)";
    checks.in_words(PAPER, what, crowding(&closed), [1.5, 10.0]);
    Ok(())
}
