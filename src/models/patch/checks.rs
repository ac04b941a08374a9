//! What `verify` checks of the patch.

use super::Keys;
use crate::{
    engine::model::Side,
    ensemble::sampler::history,
    error::Result,
    scenario::Scenario,
    studies::verify::{
        Case, Verification, Verified,
        engines::Setting,
        ladder::{Expectation, Ladder, Slack},
    },
};

/// The colony's whole boom, whose size hardly varies between runs.
pub const SEASON: Case<'static> =
    Case { scenario: "patch", changes: &["run.duration=15"], scale: 4.0, slack: Slack::None };
/// While the ladybugs and the ants' growth still matter.
const START: Case<'static> =
    Case { changes: &["run.duration=1.5", "ladybugs.initial=60"], scale: 1000.0, ..SEASON };

pub const SETTINGS: [Setting; 3] = [
    Setting {
        name: "a few founders",
        scenario: "patch",
        changes: &[
            "aphids={initial=8,crowding=0.01,immigration=0.5}",
            "ants.initial=3",
            "ladybugs.initial=6",
            "run.duration=6",
        ],
        runs: 20_000,
    },
    Setting {
        name: "boom and bust",
        scenario: "patch",
        changes: &[
            "aphids={initial=200,crowding=5e-4}",
            "ladybugs.ant_interference=0.002",
            "run.duration=9",
        ],
        runs: 4000,
    },
    Setting {
        name: "crowds of each",
        scenario: "patch",
        changes: &[
            "aphids={initial=1500,crowding=2e-4,ant_benefit=2,ant_half_saturation=800,mortality=0.4}",
            "ants={initial=400,crowding=0.001,aphid_benefit=2,aphid_half_saturation=2000}",
            "ladybugs={initial=600,half_saturation=500,preference=2,ant_interference=5e-4}",
            "run.duration=1.5",
        ],
        runs: 4000,
    },
];

impl Verified for Keys {
    const CHECKS: fn(&mut Verification) -> Result<()> = verify;
    const LADDER: fn(&Scenario) -> Result<Ladder> = ladder;
}

fn ladder(scenario: &Scenario) -> Result<Ladder> {
    let run = &scenario.first.settings.run;
    let ladybugs =
        history(&scenario.first, Side::Twin, 0, |census| census.totals[super::LADYBUGS])?[0];
    Ladder::up_from(
        scenario,
        run.max_entities as f64 / (2.0 * ladybugs + 1.0),
        Expectation::Falling,
    )
}

fn verify(checks: &mut Verification) -> Result<()> {
    super::paper::results(checks)?;
    let ladder = Ladder::of_scales(
        &[(1.0, 64), (4.0, 64), (16.0, 48), (64.0, 24)],
        Expectation::RootOfScale,
    );
    checks.climb_built_in("patch", &[], &ladder)?;
    SETTINGS.iter().try_for_each(|setting| checks.engines(setting))?;
    // At the peak on day 10 a run's timing has no first-order effect, so its second-order one shows.
    checks.noise("day 8", &Case { changes: &["run.duration=8"], scale: 16.0, ..SEASON }, 2000)?;
    checks.noise("day 1.5", &Case { scale: 100.0, ..START }, 2000)?;
    checks.inference()?;
    [SEASON, START].iter().try_for_each(|case| checks.means(case))
}
