//! What `verify` checks of the row.

use super::{Keys, LADYBUGS, Row};
use crate::{
    analysis::moments::Moments,
    engine::model::Side,
    ensemble::sampler::Sampler,
    error::Result,
    scenario::{Scenario, family::Parameters},
    studies::verify::{
        Case, INDEPENDENT, Verification, Verified, Z,
        ladder::{Expectation, Ladder, Rung, Slack},
        measure::Measure,
    },
};

impl Verified for Keys {
    const CHECKS: fn(&mut Verification) -> Result<()> = verify;
    const LADDER: fn(&Scenario) -> Result<Ladder> = ladder;
}

/// The speed, a half and a quarter of it, each with further changes for that share.
fn slowing(speed: f64, bound: f64, changes: impl Fn(f64) -> String) -> Ladder {
    let rungs = [1.0, 0.5, 0.25].map(|share| Rung {
        value: speed * share,
        runs: 16,
        changes: vec![changes(share)],
    });
    Ladder {
        key: "ladybugs.speed",
        rungs: rungs.into(),
        measure: Measure::Profile(LADYBUGS),
        expectation: Expectation::Within(bound),
        slack: Slack::Any,
    }
}

/// At a scale that gives some hundreds of ladybugs, so that noise is small beside the twin's error.
fn ladder(scenario: &Scenario) -> Result<Ladder> {
    let row = scenario.build_as(Row::new)?;
    let scale = (500.0 / row.ladybugs.iter().sum::<f64>()).clamp(1.0, 100.0).max(row.scale).ceil();
    Ok(slowing(row.keys.ladybugs.speed, 0.1, |_| format!("run.scale={scale}")))
}

/// With meals a gap stays at any speed: among sparse prey, ladybugs spread faster than the twin's.
pub fn meals(checks: &mut Verification) -> Result<()> {
    const DAYS: f64 = 40.0;
    for speed in [5.87, 0.587] {
        let keys = [
            "row={length=1000,cell=1000}",
            "aphids={background=10,peaks=[],frozen=true}",
            "ladybugs={immigration=0,emigration_slope=0,release={at=500,count=10000}}",
            &format!("ladybugs.speed={speed}"),
            &format!("run.duration={DAYS}"),
        ];
        let scenario = Keys::built_in("goldenrod", &keys)?;
        let twins = 2.0 * scenario.build_as(Row::new)?.response(10.0).diffusion * DAYS;
        let mut run = Sampler::start(&scenario.first, Side::Agents, 0)?;
        run.sample(DAYS)?;
        let places = run.individuals().into_iter().filter_map(|agent| agent.position);
        let spread: Moments = places.map(|x| (x - 500.0).powi(2) / twins).collect();
        let what = format!("meals, V = 10, speed {speed}: mean square spread over the twin's");
        checks.mean(INDEPENDENT, &what, 1.24, spread, 0.01);
    }
    Ok(())
}

fn verify(checks: &mut Verification) -> Result<()> {
    super::paper::results(checks)?;
    meals(checks)?;
    // With no ladybugs the twin is the limit of large scale.
    let changes = &["ladybugs={initial=0,immigration=0}"];
    checks.means(&Case { scenario: "goldenrod", changes, scale: 20.0, slack: Slack::None })?;
    let closed = [
        "aphids.frozen=true",
        "ladybugs={immigration=0,emigration_slope=0,gut={mode='smooth'}}",
        "run.scale=20",
    ];
    // Ladybugs take 1 / u² as long to settle.
    let ladder = slowing(5.87, 0.02, |share| {
        format!("run={{duration={},sample_every=0.5}}", 60.0 / (share * share))
    });
    let rungs = &checks.climb_built_in("goldenrod", &closed, &ladder)?.rungs;
    let ends =
        [(0.09, "the field speed", 0.005, &rungs[0]), (0.012, "a quarter of it", 0.002, &rungs[2])]
            .map(|(published, speed, rounding, rung)| {
                (published, speed, rung.error, rounding + Z * rung.standard_error)
            });
    for (published, speed, ours, tolerance) in ends {
        checks.value(
            INDEPENDENT,
            &format!("total variation from equation 49 at {speed}"),
            published,
            ours,
            tolerance,
        );
    }
    Ok(())
}
