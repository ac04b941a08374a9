//! What `verify` checks of the field.

use super::{APHIDS, Keys, LADYBUGS, settings::SETTINGS};
use crate::{
    analysis::moments::{Moments, quantiles},
    engine::model::{Census, Side},
    ensemble::sampler::{histories, history},
    error::Result,
    scenario::{Scenario, family::Parameters},
    studies::verify::{
        Case, INDEPENDENT, Verification, Verified, Z,
        engines::Setting,
        ladder::{Expectation, Ladder, Slack},
    },
};

/// The gut's closure misjudges the kill rate, which is in proportion to this key, by up to 1% or so.
const CLOSURE: Slack = Slack::Worth("ladybugs.gut.capacity", 1.02);

// Short runs at large scales with the default rates, each of which is strong in one of them.
pub const IMMIGRANTS: Case<'static> = Case {
    scenario: "yucca",
    changes: &[
        "plants={count=6,width=1.5,height=1.5}",
        "aphids.initial=0",
        "run={duration=0.5,sample_every=0.01}",
    ],
    scale: 20_000.0,
    slack: Slack::None,
};
pub const SPARSE: Case<'static> = Case {
    changes: &[
        "plants={count=24,width=3.5,height=3.5}",
        "aphids.initial=40",
        "ladybugs.initial=0.3",
        "run={duration=0.1,sample_every=0.002}",
    ],
    ..IMMIGRANTS
};
/// A colony at its capacity, which holds its ladybugs longest.
pub const CROWDED: Case<'static> = Case {
    changes: &[
        "plants={count=1,width=0,height=0}",
        "aphids.initial=10780",
        "ladybugs.initial=0.1",
        "run={duration=0.3,sample_every=0.006}",
    ],
    scale: 80_000.0,
    ..IMMIGRANTS
};
pub const WITH_A_GUT: Case<'static> = Case {
    changes: &[
        "plants={count=6,width=1.5,height=1.5}",
        "aphids.initial=200",
        "ladybugs={initial=3,gut={}}",
        "run={duration=0.5,sample_every=0.01}",
    ],
    scale: 300.0,
    slack: CLOSURE,
    ..IMMIGRANTS
};

impl Verified for Keys {
    const CHECKS: fn(&mut Verification) -> Result<()> = verify;
    const LADDER: fn(&Scenario) -> Result<Ladder> = ladder;
}

fn ladder(scenario: &Scenario) -> Result<Ladder> {
    // The user's own populations come last, and are not entities.
    let own =
        scenario.value("populations").and_then(|own| own.as_table()).map_or(0, |own| own.len());
    let twin = history(&scenario.first, Side::Twin, 0, |census| {
        census.totals[LADYBUGS..census.totals.len() - own].iter().sum::<f64>()
    })?;
    let room = scenario.first.settings.run.max_entities as f64
        / (4.0 * twin.into_iter().fold(1.0, f64::max));
    if scenario.first.model.approximation().is_some() {
        // Turning and starving depend on satiety too, and no one key stands for their error.
        let is_kills_alone =
            ["ladybugs.walking", "larvae.gut"].iter().all(|table| scenario.value(table).is_none());
        Ok(Ladder {
            slack: if is_kills_alone { CLOSURE } else { Slack::Any },
            ..Ladder::up_from(scenario, room, Expectation::Within(0.25))?
        })
    } else {
        Ladder::up_from(scenario, room, Expectation::Falling)
    }
}

fn verify(checks: &mut Verification) -> Result<()> {
    let yucca = Keys::built_in("yucca", &["run.replicates=400"])?;
    let twin = history(&yucca.first, Side::Twin, 0, Census::clone)?;
    super::paper::results(checks)?;
    let day_of_forty = |run: &[Census]| -> f64 {
        run.iter().take_while(|c| c.totals[LADYBUGS] < 40.0).count() as f64
    };
    let infested = |run: &[Census]| -> f64 {
        run[30].sites[APHIDS].iter().filter(|&&a| a > 500.0).count() as f64 / 40.0
    };
    checks.value(INDEPENDENT, "twin: first day with 40 ladybugs", 11.0, day_of_forty(&twin), 0.0);
    checks.value(
        INDEPENDENT,
        "twin: share of plants over 500 aphids, day 30",
        0.275,
        infested(&twin),
        1e-9,
    );
    checks.value(INDEPENDENT, "twin: aphids on day 30", 16231.4891, twin[30].totals[APHIDS], 0.02);
    let runs = histories(&yucca.first, Side::Agents, Census::clone)?;
    let days = quantiles(
        &mut runs.iter().map(|run| day_of_forty(run)).collect::<Vec<f64>>(),
        [0.05, 0.5, 0.95],
    );
    for ((level, published), ours) in
        [("5%", 16.0), ("median", 18.0), ("95%", 21.0)].into_iter().zip(days)
    {
        checks.value(
            INDEPENDENT,
            &format!("agents: first day with 40 ladybugs, {level}"),
            published,
            ours,
            1.0,
        );
    }
    checks.mean(
        INDEPENDENT,
        "agents: share of plants over 500 aphids, day 30",
        0.93,
        runs.iter().map(|run| infested(run)).collect(),
        0.01,
    );
    checks.mean(
        INDEPENDENT,
        "agents: aphids on day 30",
        136081.485,
        runs.iter().map(|run| run[30].totals[APHIDS]).collect(),
        0.0,
    );
    let large = histories(
        &Keys::built_in("yucca", &["run={scale=100,replicates=8}"])?.first,
        Side::Agents,
        |c| c.totals[APHIDS],
    )?;
    let worst = |run: &Vec<f64>| -> f64 {
        run.iter().zip(&twin).map(|(a, t)| (a / t.totals[APHIDS] - 1.0).abs()).fold(0.0, f64::max)
    };
    let widest: Moments = large.iter().map(worst).collect();
    let (mean, reach) = (widest.mean().unwrap_or(f64::NAN), Z * widest.error().unwrap_or(0.0));
    let what = "scale 100: a run's widest gap in aphids (up to 13%)";
    checks.roughly(INDEPENDENT, what, 0.13, mean, [0.0, 0.13 + reach]);
    // This takes in the ladybugs' arrival. Which colonies then escape them is so sensitive that
    // the later error falls as the root of scale only beyond what is quick to run.
    let ladder =
        Ladder::of_scales(&[(25.0, 32), (100.0, 24), (400.0, 16)], Expectation::RootOfScale);
    checks.climb_built_in("yucca", &["run.duration=14"], &ladder)?;
    [IMMIGRANTS, SPARSE, CROWDED, WITH_A_GUT].iter().try_for_each(|case| checks.means(case))?;
    SETTINGS.iter().try_for_each(|setting| checks.engines(setting))?;
    noise(checks)?;
    walking(checks)?;
    community(checks)
}

/// For each population, the widest gap in its mean, over the twin's peak.
fn closure_error(scenario: &Scenario) -> Result<Vec<f64>> {
    let totals = |census: &Census| -> Vec<f64> { census.totals.clone() };
    let (runs, twin) = (
        histories(&scenario.first, Side::Agents, totals)?,
        history(&scenario.first, Side::Twin, 0, totals)?,
    );
    let widest = |population: usize| -> f64 {
        let peak = twin.iter().map(|totals| totals[population]).fold(0.0, f64::max);
        let gap = |sample: usize| -> f64 {
            let ours: Moments = runs.iter().map(|run| run[sample][population]).collect();
            (ours.mean().unwrap_or(0.0) - twin[sample][population]) / peak
        };
        (0..twin.len()).map(gap).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN)
    };
    Ok((0..twin[0].len()).map(widest).collect())
}

fn walking(checks: &mut Verification) -> Result<()> {
    let small = [
        "plants={count=15,width=2.5,height=2}",
        "aphids.initial=300",
        "ladybugs={initial=3,immigration=12}",
        "ants.count=1",
        "larvae.egg_stage.days=2",
        "senescence.day=6",
        "run={duration=10,scale=50,replicates=16}",
    ];
    let meadow = Keys::built_in("meadow", &small)?;
    for (population, gap) in
        meadow.first.model.shape().populations.iter().zip(closure_error(&meadow)?)
    {
        if population.scaled {
            let what = format!(
                "the walkers' closure: widest gap in {} over the twin's peak",
                population.name
            );
            checks.finding(&what, gap, 0.1);
        }
    }
    Ok(())
}

fn noise(checks: &mut Verification) -> Result<()> {
    // At a tenth of this scale ladybugs gather early in a few runs, which spreads them far more.
    let yucca = Case { changes: &["run={duration=8,sample_every=8}"], scale: 1000.0, ..IMMIGRANTS };
    checks.noise("day 8", &yucca, 200)?;
    let Setting { name, changes, .. } = SETTINGS[2];
    checks.noise(name, &Case { changes, scale: 20.0, ..IMMIGRANTS }, 2000)?;
    let changes = &[SETTINGS[7].changes, &["laws.feeding='aphids / 3'"]].concat();
    checks.noise("formulas", &Case { changes, scale: 20.0, ..IMMIGRANTS }, 1000)
}

/// Many ladybugs from the start keep these clear of the threshold at which they gather or vanish.
fn community(checks: &mut Verification) -> Result<()> {
    let start = [
        "plants={count=10,width=3,height=3}",
        "aphids.initial=300",
        "ladybugs={initial=3,immigration=12}",
        "run.duration=10",
    ];
    let gut = Keys::built_in(
        "yucca",
        &[&start[..], &["ladybugs.gut={}", "run={scale=100,replicates=24}"]].concat(),
    )?;
    let aphids = |census: &Census| -> f64 { census.totals[APHIDS] };
    let (runs, twin) =
        (histories(&gut.first, Side::Agents, aphids)?, history(&gut.first, Side::Twin, 0, aphids)?);
    let gap = |sample: usize| -> f64 {
        runs.iter().map(|run| run[sample]).collect::<Moments>().mean().unwrap_or(0.0) / twin[sample]
            - 1.0
    };
    let widest = (0..twin.len()).map(gap).max_by(|a, b| a.abs().total_cmp(&b.abs()));
    checks.finding(
        "the gut's closure: widest relative gap in aphids over 10 days",
        widest.unwrap_or(f64::NAN),
        0.05,
    );
    let all_else = [
        &start[..],
        &[
            "winged_aphids={}",
            "ants.count=1",
            "larvae.egg_stage.days=2",
            "weather={}",
            "senescence.day=6",
        ],
    ]
    .concat();
    checks
        .climb_built_in(
            "yucca",
            &all_else,
            &Ladder::of_scales(&[(4.0, 24), (16.0, 24), (64.0, 24)], Expectation::RootOfScale),
        )
        .map(drop)
}
