//! The results of Gabbriellini (2019), recomputed.

use super::{ANTS, APHIDS, Keys, LADYBUGS};
use crate::{
    engine::model::{Course, Side},
    ensemble::sampler::{Sampler, history},
    error::Result,
    scenario::family::Parameters,
    studies::verify::Verification,
};

const PAPER: &str = "Gabbriellini 2019";

pub fn results(checks: &mut Verification) -> Result<()> {
    checks.of_result("Figure 2", steady_states)?;
    checks.of_result("Figure 3", boom_and_bust)?;
    checks.of_result("Figure 4a", interference_and_aphids)?;
    checks.of_result("Figure 4b", interference_and_ladybugs)?;
    checks.of_result("Figure 4c", |checks| {
        let [aphids, ants] = rise_of_peaks("aphids.ant_benefit")?;
        let what = "aphid peak at α12 = 1 over that at 0 (a steep rise)";
        checks.in_words(PAPER, what, aphids, [3.0, 30.0]);
        checks.in_words(PAPER, "the same for ants (scarcely any)", ants, [0.95, 1.05]);
        Ok(())
    })?;
    checks.of_result("Figure 4d", |checks| {
        let [aphids, ants] = rise_of_peaks("ants.aphid_benefit")?;
        // The ants start at 60, and with plenty of aphids they settle at (r2 + α21) / d2, which is 130.
        checks.value("closed form", "ant peak at α21 = 1 over that at 0", 2.167, ants, 0.01);
        checks.in_words(PAPER, "the same for aphids (a small rise)", aphids, [1.0, 1.05]);
        Ok(())
    })
}

fn courses(changes: &[&str]) -> Result<Vec<Course>> {
    let scenario = Keys::built_in("patch", changes)?;
    let mut twin = Sampler::start(&scenario.first, Side::Twin, 0)?;
    (0..=20_000).try_for_each(|step| twin.sample(f64::from(step) / 1000.0).map(drop))?;
    Ok(twin.courses())
}

/// Of aphids and of ants, as a key goes from 0 to 1.
fn rise_of_peaks(key: &str) -> Result<[f64; 2]> {
    let (low, high) = (courses(&[&format!("{key}=0")])?, courses(&[&format!("{key}=1")])?);
    Ok([APHIDS, ANTS].map(|population| high[population].peak / low[population].peak))
}

fn boom_and_bust(checks: &mut Verification) -> Result<()> {
    let usual = courses(&[])?;
    checks.misprint(PAPER, "aphid peak", [8058.0, 80581.0], usual[APHIDS].peak, 1.0);
    checks.misprint(PAPER, "day of the aphid peak", [9.96, 9.91], usual[APHIDS].peak_time, 0.005);
    checks.value(PAPER, "ant peak", 90.0, usual[ANTS].peak, 0.01);
    let long = Keys::built_in("patch", &["run={duration=100,sample_every=100}"])?;
    checks.value(
        PAPER,
        "ants in the end",
        30.0,
        history(&long.first, Side::Twin, 0, |census| census.totals[ANTS])?[1],
        0.01,
    );
    Ok(())
}

fn interference_and_aphids(checks: &mut Verification) -> Result<()> {
    let [weak, strong] =
        ["1e-5", "1e-2"].map(|k| courses(&[&format!("ladybugs.ant_interference={k}")]));
    let rise = strong?[APHIDS].peak - weak?[APHIDS].peak;
    checks.roughly(
        PAPER,
        "rise of the peak from k = 1e-5 to 1e-2 (about 100)",
        100.0,
        rise,
        [50.0, 150.0],
    );
    Ok(())
}

fn interference_and_ladybugs(checks: &mut Verification) -> Result<()> {
    for (k, words, range) in
        [("1e-6", "almost all", [0.8, 1.0]), ("1e-2", "a rapid decline", [0.0, 0.01])]
    {
        let change = format!("ladybugs.ant_interference={k}");
        let scenario = Keys::built_in("patch", &[&change, "run={duration=15,sample_every=5}"])?;
        let ladybugs = history(&scenario.first, Side::Twin, 0, |census| census.totals[LADYBUGS])?;
        let what = format!("k = {k}: share of day 5's ladybugs left on day 15 ({words})");
        checks.in_words(PAPER, &what, ladybugs[3] / ladybugs[1], range);
    }
    Ok(())
}

fn steady_states(checks: &mut Verification) -> Result<()> {
    // What starts at 0 and has no inflow cannot leave it, so those ends of the paper's are no test.
    for ([x, y, z], [printed, h], ants) in [
        ([5, 0, 1], [0.599525, 0.599504], 0.0),
        ([100, 40, 40], [1.796894, 1.796097], 30.0),
        ([0, 40, 40], [0.0, 0.0], 30.0),
    ] {
        let start = [
            format!("aphids.initial={x}"),
            format!("ants.initial={y}"),
            format!("ladybugs.initial={z}"),
        ];
        let map = [
            "twin.scheme=nsfd",
            "ladybugs.ant_interference=5e-3",
            "run={duration=100,sample_every=100}",
        ];
        let scenario =
            Keys::built_in("patch", &[start.each_ref().map(String::as_str), map].concat())?;
        let end = history(&scenario.first, Side::Twin, 0, |census| {
            [census.extras[0].number(), census.totals[ANTS]]
        })?[1];
        let from = format!("the map from ({x}, {y}, {z})");
        if x > 0 {
            checks.misprint(PAPER, &format!("{from}: h"), [printed, h], end[0], 1e-6);
        }
        if y > 0 {
            checks.value(PAPER, &format!("{from}: ants"), ants, end[1], 1e-4);
        }
    }
    Ok(())
}
