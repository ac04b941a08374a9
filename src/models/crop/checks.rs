//! What `verify` checks of the crop.

use super::{APHIDS, Crop, trial::Trial};
use crate::{
    analysis::moments::Moments,
    biology::degree_days::HalfDay,
    engine::model::Side,
    ensemble::sampler::history,
    error::Result,
    scenario::Scenario,
    verify::{
        Case, Verification,
        ladder::{Expectation, Ladder, Slack},
    },
};

const INDEPENDENT: &str = "independent solution";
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

pub fn ladder(scenario: &Scenario) -> Result<Ladder> {
    Ladder::up_from(
        scenario,
        2e5 / scenario.first.model.shape().sites as f64,
        Expectation::Within(0.25),
    )
}

pub fn verify(checks: &mut Verification) -> Result<()> {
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
    let alone = Scenario::built_in("alfalfa", &["ladybugs.initial=0", "aphids.field_fecundity=1"])?;
    let young: f64 = alone.build_as(Crop::new)?.life_table.fecundity.iter().take(90).sum();
    checks.value(INDEPENDENT, "young in an aphid's life", 73.0, young, 0.5);
    let alone = Scenario::built_in("alfalfa", &["ladybugs.initial=0"])?;
    let samples = history(&alone.first, Side::Twin, 0, |census| {
        [census.totals[APHIDS], census.extras[0].number()]
    })?;
    let growth = (samples[30][0] / samples[0][0]).powf(1.0 / samples[30][1]);
    checks.value(INDEPENDENT, "growth in a quip with no ladybugs", 1.07824056, growth, 1e-8);
    // With no hunting the twin is the exact mean.
    let changes = &["ladybugs.activity=0", "aphids.parasitism=0.01", "run.duration=12"];
    checks.means(&Case { scenario: "alfalfa", changes, scale: 2.0, slack: Slack::None })?;
    let mut widest: f64 = 0.0;
    for [aphids, formula, individuals] in TRIAL {
        let (trial, what) =
            (Trial::new(aphids, &[])?, format!("trial at {aphids} aphids per plant: eaten by"));
        let eaten: Moments = trial.eaten(6000)?.into_iter().collect();
        checks.value(
            INDEPENDENT,
            &format!("{what} the formula"),
            formula,
            trial.formula(),
            0.003 * formula,
        );
        checks.mean(INDEPENDENT, &format!("{what} individuals"), individuals, eaten, 0.01);
        widest = widest.max((eaten.mean().unwrap_or(0.0) / trial.formula() - 1.0).abs());
    }
    checks.finding("the fitted formula: widest relative gap in the trial (about 16%)", widest, 0.2);
    checks
        .climb_built_in(
            "alfalfa",
            &[],
            &Ladder::of_scales(&[(1.0, 16), (4.0, 8), (16.0, 6)], Expectation::Within(0.05)),
        )
        .map(drop)
}
