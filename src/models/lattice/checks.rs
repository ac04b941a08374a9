//! What `verify` checks of the lattice.

use super::{Coffee, Keys, LADYBUGS, LARVAE, NESTS, SCALE_INSECTS};
use crate::{
    analysis::moments::Moments,
    engine::model::Side,
    ensemble::sampler::{histories, history},
    error::Result,
    scenario::{Scenario, family::Parameters},
    studies::verify::{
        INDEPENDENT, Verification, Verified,
        ladder::{Expectation, Ladder},
    },
};

impl Verified for Keys {
    const CHECKS: fn(&mut Verification) -> Result<()> = verify;
    const LADDER: fn(&Scenario) -> Result<Ladder> = ladder;
}

/// Where nests respond to insects, one different nest changes a run's later course, so the gap
/// need not fall steadily.
fn ladder(scenario: &Scenario) -> Result<Ladder> {
    let nests = scenario.build_as(Coffee::new)?.keys.nests;
    let expectation =
        if nests.food_relief > 0.0 { Expectation::Within(0.25) } else { Expectation::Falling };
    let entities = history(&scenario.first, Side::Twin, 0, |census| {
        census.totals.iter().skip(LADYBUGS).sum::<f64>()
    })?;
    let room = scenario.first.settings.run.max_entities as f64
        / (2.0 * entities.into_iter().fold(1.0, f64::max));
    Ladder::up_from(scenario, room, expectation)
}

fn twin_totals(name: &str, changes: &[&str]) -> Result<Vec<Vec<Vec<f64>>>> {
    histories(&Keys::built_in(name, changes)?.first, Side::Twin, |census| census.totals.clone())
}

fn verify(checks: &mut Verification) -> Result<()> {
    super::paper::results(checks)?;
    let twins = twin_totals("coffee", &["run.replicates=24"])?;
    for (population, name, published) in [
        (NESTS, "nests", 354.0),
        (SCALE_INSECTS, "scale insects", 2648.0),
        (LADYBUGS, "adults", 47.0),
        (LARVAE, "larvae", 99.0),
    ] {
        let means: Moments = twins
            .iter()
            .map(|run| run[101..].iter().map(|totals| totals[population]).sum::<f64>() / 100.0)
            .collect();
        checks.mean(INDEPENDENT, &format!("twin, steps 101–200: {name}"), published, means, 1.0);
        if population == NESTS {
            // An s.d. from n runs has a relative error of 1 / √2n.
            let tolerance = crate::studies::verify::Z * 18.0 / 24f64.sqrt();
            checks.value(
                INDEPENDENT,
                "twin, steps 101–200: s.d. of nests between runs",
                18.0,
                means.sd().unwrap_or(0.0),
                tolerance,
            );
        }
    }
    for (name, prey) in [
        ("coffee-no-ants", Some(2782.2)),
        ("coffee-ants-everywhere", Some(4050.0)),
        ("coffee-blind", None),
    ] {
        let end = &twin_totals(name, &["run.replicates=1"])?[0][200];
        checks.value(
            INDEPENDENT,
            &format!("{name}: ladybugs left"),
            0.0,
            end[LADYBUGS] + end[LARVAE],
            1e-3,
        );
        if let Some(prey) = prey {
            checks.value(
                INDEPENDENT,
                &format!("{name}: scale insects"),
                prey,
                end[SCALE_INSECTS],
                0.05,
            );
        }
    }
    let phorid =
        twin_totals("coffee-phorid", &["run={duration=1000,sample_every=1000,replicates=12}"])?;
    checks.mean(
        INDEPENDENT,
        "coffee-phorid: nests",
        600.0,
        phorid.iter().map(|run| run[1][NESTS]).collect(),
        100.0,
    );
    let fixed = [
        "nests={initial=0.1,mortality=0,food_relief=0,founding=0,budding=0}",
        "lattice={width=16,height=16}",
        "run.duration=10",
    ];
    // At lower scales a bias of order 1 / scale is larger than the noise, and falls faster.
    let ladder =
        Ladder::of_scales(&[(1600.0, 32), (6400.0, 32), (25_600.0, 24)], Expectation::RootOfScale);
    checks.climb_built_in("coffee", &fixed, &ladder).map(drop)
}
