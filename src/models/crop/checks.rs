//! What `verify` checks of the crop.

use super::{APHIDS, Crop, Keys};
use crate::{
    biology::degree_days::HalfDay,
    engine::model::Side,
    ensemble::sampler::history,
    error::Result,
    scenario::{Scenario, family::Parameters},
    studies::verify::{
        Case, INDEPENDENT, Verification, Verified,
        ladder::{Expectation, Ladder, Slack},
    },
};

impl Verified for Keys {
    const CHECKS: fn(&mut Verification) -> Result<()> = verify;
    const LADDER: fn(&Scenario) -> Result<Ladder> = ladder;
}

fn ladder(scenario: &Scenario) -> Result<Ladder> {
    Ladder::up_from(
        scenario,
        2e5 / scenario.first.model.shape().sites as f64,
        Expectation::Within(0.25),
    )
}

fn verify(checks: &mut Verification) -> Result<()> {
    super::paper::results(checks)?;
    for (from, to, published) in [(0.0, 10.0, 1.06174), (-3.0, 18.0, 2.63986), (2.0, 5.0, 0.12712)]
    {
        let ours = HalfDay { from, to }.degree_days(4.0, None);
        checks.value(
            INDEPENDENT,
            &format!("degree-days in half a day from {from} to {to} °C"),
            published,
            ours,
            1e-5,
        );
    }
    let alone = Keys::built_in("alfalfa", &["ladybugs.initial=0", "aphids.field_fecundity=1"])?;
    let young: f64 = alone.build_as(Crop::new)?.life_table.fecundity.iter().take(90).sum();
    checks.value(INDEPENDENT, "young in an aphid's life", 73.0, young, 0.5);
    let alone = Keys::built_in("alfalfa", &["ladybugs.initial=0"])?;
    let samples = history(&alone.first, Side::Twin, 0, |census| {
        [census.totals[APHIDS], census.extras[0].number()]
    })?;
    let growth = (samples[30][0] / samples[0][0]).powf(1.0 / samples[30][1]);
    checks.value(INDEPENDENT, "growth in a quip with no ladybugs", 1.07824056, growth, 1e-8);
    // With no hunting the twin is the exact mean.
    let ladybugs = "ladybugs={activity=0,emigration=0.05,immigration=0.002}";
    let changes = &[ladybugs, "aphids.parasitism=0.01", "run.duration=12"];
    checks.means(&Case { scenario: "alfalfa", changes, scale: 2.0, slack: Slack::None })?;
    checks
        .climb_built_in(
            "alfalfa",
            &[],
            &Ladder::of_scales(&[(1.0, 16), (4.0, 8), (16.0, 6)], Expectation::Within(0.05)),
        )
        .map(drop)
}
