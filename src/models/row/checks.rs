//! What `verify` checks of the row.

use super::{LADYBUGS, Row};
use crate::{
    error::Result,
    scenario::Scenario,
    verify::{
        Case, Verification, Z,
        ladder::{Expectation, Ladder, Rung, Slack},
        measure::Measure,
    },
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

    fn settled_satiety(&self, prey: f64) -> f64 {
        self.gut.balance(self.gut.intake(prey))
    }
}

/// The tables are printed to 0.1, from parameters that are themselves rounded.
pub fn tables(checks: &mut Verification) -> Result<()> {
    let row = Scenario::built_in("goldenrod", &[])?.build_as(Row::new)?;
    for [prey, days, kills] in STARVED {
        let what = format!("Table 1: kills at V = {prey}, after {days} days");
        checks.value(
            PAPER,
            &what,
            kills,
            row.kills_after_starving(prey, days),
            0.05 + 0.008 * kills,
        );
    }
    for [prey, reversals, satiety] in REVERSALS {
        let (what, ours) = (
            format!("Table 2: reversals at V = {prey}"),
            row.reversal.rate(row.settled_satiety(prey)),
        );
        if prey == REVERSALS[0][0] {
            checks.misprint(PAPER, &what, [4.7, reversals], ours, 0.01);
        } else {
            checks.value(PAPER, &what, reversals, ours, 0.05 + 0.002 * reversals);
        }
        checks.value(
            PAPER,
            &format!("Table 2: satiety at V = {prey}"),
            satiety,
            row.settled_satiety(prey),
            0.005,
        );
    }
    for [prey, kills] in KILLS {
        let ours = row.gut.kills(row.gut.intake(prey), row.settled_satiety(prey));
        checks.value(
            PAPER,
            &format!("Table 3: kills at V = {prey}"),
            kills,
            ours,
            0.05 + 0.002 * kills,
        );
    }
    Ok(())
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
pub fn ladder(scenario: &Scenario) -> Result<Ladder> {
    let row = scenario.build_as(Row::new)?;
    let scale = (500.0 / row.ladybugs.iter().sum::<f64>()).clamp(1.0, 100.0).max(row.scale).ceil();
    Ok(slowing(row.keys.ladybugs.speed, 0.1, |_| format!("run.scale={scale}")))
}

pub fn verify(checks: &mut Verification) -> Result<()> {
    tables(checks)?;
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
            "independent solution",
            &format!("total variation from equation 49 at {speed}"),
            published,
            ours,
            tolerance,
        );
    }
    Ok(())
}
