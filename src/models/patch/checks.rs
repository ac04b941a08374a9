//! What `verify` checks of the patch.

use super::{ANTS, APHIDS};
use crate::{
    engine::model::{Course, Side},
    ensemble::sampler::{Sampler, history},
    error::Result,
    scenario::Scenario,
    verify::{
        Case, Verification,
        ladder::{Expectation, Ladder, Slack},
    },
};

const PAPER: &str = "Gabbriellini 2019";

/// The colony's whole boom, whose size hardly varies between runs.
pub const SEASON: Case<'static> =
    Case { scenario: "patch", changes: &["run.duration=15"], scale: 4.0, slack: Slack::None };
/// While the ladybugs and the ants' growth still matter.
const START: Case<'static> =
    Case { changes: &["run.duration=1.5", "ladybugs.initial=60"], scale: 1000.0, ..SEASON };

pub fn ladder(scenario: &Scenario) -> Result<Ladder> {
    let run = &scenario.first.settings.run;
    let ladybugs =
        history(&scenario.first, Side::Twin, 0, |census| census.totals[super::LADYBUGS])?[0];
    Ladder::up_from(
        scenario,
        run.max_entities as f64 / (2.0 * ladybugs + 1.0),
        Expectation::Falling,
    )
}

fn courses(changes: &[&str]) -> Result<Vec<Course>> {
    let scenario = Scenario::built_in("patch", changes)?;
    let mut twin = Sampler::start(&scenario.first, Side::Twin, 0)?;
    (0..=20_000).try_for_each(|step| twin.sample(f64::from(step) / 1000.0).map(drop))?;
    Ok(twin.courses())
}

pub fn paper(checks: &mut Verification) -> Result<()> {
    let usual = courses(&[])?;
    checks.misprint(PAPER, "aphid peak", [8058.0, 80581.0], usual[APHIDS].peak, 1.0);
    checks.misprint(PAPER, "day of the aphid peak", [9.96, 9.91], usual[APHIDS].peak_time, 0.005);
    checks.value(PAPER, "ant peak", 90.0, usual[ANTS].peak, 0.01);
    let long = Scenario::built_in("patch", &["run={duration=100,sample_every=100}"])?;
    checks.value(
        PAPER,
        "ants in the end",
        30.0,
        history(&long.first, Side::Twin, 0, |census| census.totals[ANTS])?[1],
        0.01,
    );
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
            Scenario::built_in("patch", &[start.each_ref().map(String::as_str), map].concat())?;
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

pub fn verify(checks: &mut Verification) -> Result<()> {
    paper(checks)?;
    let ladder = Ladder::of_scales(
        &[(1.0, 64), (4.0, 64), (16.0, 48), (64.0, 24)],
        Expectation::RootOfScale,
    );
    checks.climb_built_in("patch", &[], &ladder)?;
    [SEASON, START].iter().try_for_each(|case| checks.means(case))
}
