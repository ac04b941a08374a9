//! The results of Frazer & Gilbert (1976), recomputed.

use super::{APHIDS, Crop, Keys, trial::Trial};
use crate::{
    analysis::moments::Moments,
    engine::model::Side,
    ensemble::sampler::histories,
    error::Result,
    scenario::family::Parameters,
    studies::verify::{INDEPENDENT, Verification},
};

const PAPER: &str = "Frazer & Gilbert 1976";
/// The paper's trial: aphids per plant, and those eaten by the formula and by individuals.
const TRIAL: [[f64; 3]; 8] = [
    [0.02, 0.294, 0.29],
    [0.1, 1.237, 1.41],
    [0.5, 4.776, 5.51],
    [1.0, 8.053, 8.57],
    [2.0, 12.245, 11.79],
    [4.0, 15.775, 14.46],
    [10.0, 17.233, 16.77],
    [50.0, 17.273, 18.49],
];
const HUNTERS: u64 = 6000;

pub fn results(checks: &mut Verification) -> Result<()> {
    let crop = Keys::built_in("alfalfa-trial", &[])?.build_as(Crop::new)?;
    let kills = TRIAL.map(|[aphids, ..]| {
        Trial { crop: &crop, aphids }.kills(HUNTERS).into_iter().collect::<Moments>()
    });
    checks.of_result("Figure 5", |checks| {
        let mut widest: f64 = 0.0;
        for ([aphids, formula, individuals], eaten) in TRIAL.into_iter().zip(kills) {
            let ours = Trial { crop: &crop, aphids }.formula();
            let what = format!("trial at {aphids} aphids per plant: eaten by");
            checks.value(
                INDEPENDENT,
                &format!("{what} the formula"),
                formula,
                ours,
                0.003 * formula,
            );
            checks.mean(INDEPENDENT, &format!("{what} individuals"), individuals, eaten, 0.01);
            widest = widest.max((eaten.mean().unwrap_or(0.0) / ours - 1.0).abs());
        }
        checks.finding(
            "the fitted formula: widest relative gap in the trial (about 16%)",
            widest,
            0.2,
        );
        Ok(())
    })?;
    checks.of_result("No stability", |checks| {
        let risk = |row: usize| -> f64 { kills[row].mean().unwrap_or(f64::NAN) / TRIAL[row][0] };
        // The first density has too few kills to tell its risk from the second's.
        let steepest = (2..TRIAL.len()).map(|row| risk(row) / risk(row - 1)).fold(0.0, f64::max);
        let what = "an aphid's risk over that at the density below, at most (it always falls)";
        checks.in_words(PAPER, what, steepest, [0.0, 1.0]);
        Ok(())
    })?;
    checks.of_result("Mixed ages", mixed_ages)?;
    checks.of_result("Figure 1, curve B", random_search)?;
    checks.of_result("Temperature", temperature)?;
    checks.of_result("Numerical response", numerical_response)
}

/// The paper takes the formula to hold for any mixture of ages.
fn mixed_ages(checks: &mut Verification) -> Result<()> {
    let crop = Keys::built_in("alfalfa", &[])?.build_as(Crop::new)?;
    let trial = Trial { crop: &crop, aphids: 5.0 };
    let (formula, kills): (f64, Moments) =
        (trial.formula(), trial.kills(HUNTERS).into_iter().collect());
    let what = "stable ages, 5 aphids per plant: eaten by";
    checks.value(INDEPENDENT, &format!("{what} the formula"), 14.3, formula, 0.05);
    checks.mean(INDEPENDENT, &format!("{what} individuals"), 9.0, kills, 0.1);
    let ratio = formula / kills.mean().unwrap_or(f64::NAN);
    // 0.05 is four standard errors of both solutions, and their rounding.
    checks.miss(PAPER, "the formula over the individuals", [1.0, 1.59], ratio, 0.05);
    Ok(())
}

/// The aphids at the end over those at the start, in the twin or as the mean of four runs.
fn change_in_aphids(name: &str, changes: &[&str], side: Side) -> Result<f64> {
    let replicates = if side == Side::Twin { "run.replicates=1" } else { "run.replicates=4" };
    let scenario = Keys::built_in(name, &[changes, &[replicates]].concat())?;
    let runs = histories(&scenario.first, side, |census| census.totals[APHIDS])?;
    let changes: Moments = runs.iter().map(|run| run[run.len() - 1] / run[0]).collect();
    Ok(changes.mean().unwrap_or(f64::NAN))
}

/// Under one aphid of the 3,000.
const WIPED_OUT: [f64; 2] = [0.0, 1.0 / 3000.0];
const GROWN: [f64; 2] = [1.0, 100.0];

fn random_search(checks: &mut Verification) -> Result<()> {
    let random =
        change_in_aphids("alfalfa", &["twin.predation=random", "aphids.initial=0.2"], Side::Twin)?;
    checks.in_words(PAPER, "random search: change in sparse aphids (wiped out)", random, WIPED_OUT);
    for side in Side::BOTH {
        let change = change_in_aphids("alfalfa", &["aphids.initial=0.2"], side)?;
        let what = format!("{}, with limited time to search: the same (they survive)", side.name());
        checks.in_words(PAPER, &what, change, GROWN);
    }
    Ok(())
}

fn temperature(checks: &mut Verification) -> Result<()> {
    for (name, words, range) in
        [("alfalfa-cool", "rise", GROWN), ("alfalfa-warm", "fall", [0.0, 1.0])]
    {
        for side in Side::BOTH {
            let what = format!("{name}, {}: change in aphids (they {words})", side.name());
            checks.in_words(PAPER, &what, change_in_aphids(name, &[], side)?, range);
        }
    }
    Ok(())
}

fn numerical_response(checks: &mut Verification) -> Result<()> {
    for (changes, words, range) in [
        (&[][..], "with it (spared)", GROWN),
        (&["ladybugs={emigration=0,immigration=0}"], "without it (wiped out)", WIPED_OUT),
    ] {
        for side in Side::BOTH {
            let what = format!("{}: change in aphids {words}", side.name());
            checks.in_words(
                PAPER,
                &what,
                change_in_aphids("alfalfa-emigration", changes, side)?,
                range,
            );
        }
    }
    Ok(())
}
