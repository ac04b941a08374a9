use super::{APHIDS, LADYBUGS, Row, checks, steady_state};
use crate::{
    engine::journal::{Agent, Journal},
    ensemble::sampler::Sampler,
    scenario::Scenario,
    testing::*,
};
use proptest::prelude::*;

const CLOSED: &str = "ladybugs={immigration=0,emigration_slope=0}";
const FROZEN: &str = "aphids.frozen=true";

fn by_metre(cells: &[f64]) -> Vec<f64> {
    cells.chunks(cells.len() / 10).map(|metre| metre.iter().sum()).collect()
}

/// The individuals at each sample of the first run.
fn individuals(scenario: &Scenario) -> Vec<Vec<Agent>> {
    let mut sampler =
        Sampler::agents(&scenario.first, &streams(scenario, 0), Journal::default()).unwrap();
    let look = |time| {
        sampler.sample(time).unwrap();
        sampler.individuals()
    };
    scenario.first.settings.clock().times().map(look).collect()
}

#[test]
fn the_papers_results_are_as_the_manual_lists_them() {
    assert_reproduces("row", super::paper::results);
}

#[test]
#[ignore = "slow"]
fn with_meals_ladybugs_outspread_the_twin_at_any_speed() {
    let mut verification = crate::studies::verify::Verification::default();
    checks::meals(&mut verification).unwrap();
    let checks = &verification.checks;
    assert_eq!((checks.len(), verification.failures()), (2, 0), "{checks:#?}");
}

#[test]
fn taxis_over_diffusion_is_the_slope_of_equation_49s_exponent() {
    let row = built("goldenrod", &[], Row::new);
    let exponent = |prey: f64| row.potential.at(row.response(prey).satiety);
    for prey in [5.0, 50.0, 500.0] {
        let (at, slope) = (row.response(prey), exponent(1.02 * prey) - exponent(0.98 * prey));
        assert_close(at.taxis / at.diffusion, slope / (0.04 * prey), 2e-3);
    }
}

#[test]
fn starved_ladybugs_fill_up_from_their_starting_satiety() {
    let keys = [FROZEN, CLOSED, "aphids={background=460,peaks=[]}", "ladybugs.gut.mode=smooth"];
    let scenario = scenario("goldenrod", &[&keys[..], &["ladybugs.initial_satiety=0.1"]].concat());
    assert!(scenario.notices[0].contains("changes the agents alone"));
    let intake = 0.018632 * 460.0 / (1.0 + 460.0 / 711.2);
    let (samples, settled) = (individuals(&scenario), intake / (2.3384 + intake));
    for (sample, time) in [(0, 0.0), (2, 0.2)] {
        let expected = settled + (0.1 - settled) * f64::exp(-(2.3384 + intake) * time);
        assert_eq!(samples[sample].len(), 10);
        samples[sample].iter().for_each(|a| assert_close(a.satiety.unwrap(), expected, 1e-9));
    }
}

#[test]
fn cells_that_hold_under_an_aphid_draw_a_warning_where_that_matters() {
    let warns = |keys: &[&str]| {
        scenario("goldenrod", keys).notices.iter().any(|text| text.contains("under one aphid"))
    };
    let short = "row.cell=0.005";
    assert!(warns(&[short]) && warns(&["aphids.background=2"]) && warns(&["run.scale=0.2"]));
    for harmless in
        [FROZEN, "run.scale=20", "aphids.background=500", "ladybugs={initial=0,immigration=0}"]
    {
        assert!(!warns(&[short, harmless]), "{harmless}");
    }
    assert!(!warns(&["aphids.background=0"]));
}

#[test]
fn the_twin_matches_an_independent_solution() {
    for (cell, tolerance) in [("row.cell=0.1", 0.01), ("row.cell=0.02", 0.001)] {
        let twin = twin(&scenario("goldenrod", &["run.sample_every=1", cell]));
        for row in reference("goldenrod_twin.csv") {
            for population in [APHIDS, LADYBUGS] {
                let ours = by_metre(&twin[row[0] as usize].sites[population])[row[1] as usize];
                assert_close(ours, row[2 + population], tolerance);
            }
        }
    }
}

#[test]
fn the_steady_state_of_a_closed_row_is_equation_49() {
    let steady = steady_state::solve(&built("goldenrod", &[CLOSED, FROZEN], Row::new)).unwrap();
    for (ours, row) in by_metre(&steady).iter().zip(reference("goldenrod_frozen.csv")) {
        assert_close(ours / 10.0, row[1], 0.005);
    }
}

#[test]
fn the_twin_settles_on_the_steady_state_whether_open_or_closed() {
    for keys in [&[FROZEN, CLOSED][..], &[FROZEN]] {
        let steady = steady_state::solve(&built("goldenrod", keys, Row::new)).unwrap();
        let end = twin(&scenario(
            "goldenrod",
            &[keys, &["run={duration=400,sample_every=400}"]].concat(),
        ));
        end[1].sites[LADYBUGS]
            .iter()
            .zip(steady)
            .for_each(|(&end, steady)| assert_close(end, steady, 1e-4));
    }
    let even = built("goldenrod", &[FROZEN, "aphids.peaks=[]"], Row::new);
    assert_close(steady_state::solve(&even).unwrap()[7], 0.1 * 0.5 / (0.0095 * 97.0), 1e-10);
}

/// The reference does not state its own error. Metres 2 and 3 mirror each other, and differ as
/// they would in this many independent positions or more.
const REFERENCE_SIZE: f64 = 100_000.0;

fn assert_long_run_shares(column: usize, keys: &[&str], settled: usize) {
    let scenario = scenario("goldenrod", &[&[CLOSED, FROZEN, "run.replicates=40"], keys].concat());
    let shares: Vec<Vec<f64>> = (runs(&scenario).iter())
        .map(|run| {
            let late = &run[settled..];
            let sum = |cell: usize| {
                late.iter().map(|c| c.sites[LADYBUGS][cell] / c.totals[LADYBUGS]).sum::<f64>()
            };
            by_metre(&(0..100).map(|cell| sum(cell) / late.len() as f64).collect::<Vec<f64>>())
        })
        .collect();
    for (metre, row) in reference("goldenrod_frozen.csv").iter().enumerate() {
        let ours: Vec<f64> = shares.iter().map(|run| run[metre]).collect();
        assert_mean_within(
            &ours,
            row[column],
            (row[column] * (1.0 - row[column]) / REFERENCE_SIZE).sqrt(),
        );
    }
}

#[test]
fn agents_over_frozen_prey_match_an_independent_simulation() {
    let run = "run={duration=200,sample_every=0.5,scale=3}";
    assert_long_run_shares(2, &[run, "ladybugs.gut.mode=smooth"], 60);
    assert_long_run_shares(3, &[run], 60);
}

#[test]
fn slow_agents_over_frozen_prey_match_an_independent_simulation() {
    let keys =
        ["run={duration=1200,sample_every=2}", "ladybugs.speed=1.4675", "ladybugs.gut.mode=smooth"];
    assert_long_run_shares(4, &keys, 200);
}

#[test]
fn a_point_release_spreads_as_a_telegraph_process() {
    let keys = [
        "row.length=40",
        "aphids={background=50,peaks=[]}",
        "ladybugs.gut.mode=smooth",
        FROZEN,
        CLOSED,
    ];
    let scenario =
        scenario("goldenrod", &[&keys[..], &["ladybugs.release={at=20,count=20000}"]].concat());
    let samples = individuals(&scenario);
    // The paper's text gives R at 50 aphids per metre.
    let (u, r) = (5.87, 6.19);
    for (sample, t) in [(1, 0.1), (5, 0.5), (20, 2.0)] {
        let squares: Vec<f64> =
            samples[sample].iter().map(|a| (a.position.unwrap() - 20.0).powi(2)).collect();
        assert_mean(&squares, u * u / r * (t - (1.0 - f64::exp(-2.0 * r * t)) / (2.0 * r)));
    }
}

#[test]
fn aphids_alone_breed_and_spread_as_in_the_twin() {
    let keys = [
        "ladybugs={initial=0,immigration=0}",
        "aphids={capacity=1e12,diffusion=0.1}",
        "run.sample_every=2",
    ];
    let scenario = scenario("goldenrod", &keys);
    let (runs, twin) = (runs(&scenario), twin(&scenario));
    assert_close(twin[1].totals[APHIDS], twin[0].totals[APHIDS] * 0.376f64.exp(), 1e-4);
    for (metre, expected) in by_metre(&twin[1].sites[APHIDS]).into_iter().enumerate() {
        assert_mean(
            &runs.iter().map(|run| by_metre(&run[1].sites[APHIDS])[metre]).collect::<Vec<f64>>(),
            expected,
        );
    }
}

#[test]
fn a_smooth_gut_follows_prey_that_changes_under_it() {
    // So many aphids that they grow as the logistic does, and one ladybug that cannot dent them.
    let scenario = scenario(
        "goldenrod",
        &[
            CLOSED,
            "row={length=1,cell=1}",
            "aphids={background=20,peaks=[],growth=2,capacity=500}",
            "ladybugs={initial=1e-4,gut={mode='smooth'}}",
            "run={scale=10000,sample_every=2}",
        ],
    );
    let intake = |v: f64| 0.018632 * v / (1.0 + v / 711.2);
    let mut satiety = intake(20.0) / (2.3384 + intake(20.0));
    for step in 0..200_000 {
        let prey = 500.0 / (1.0 + 24.0 * (-2e-5 * f64::from(step)).exp());
        satiety += 1e-5 * (intake(prey) * (1.0 - satiety) - 2.3384 * satiety);
    }
    // The colony's own noise is 1 / √200,000.
    assert_close(individuals(&scenario)[1][0].satiety.unwrap(), satiety, Z / 200_000f64.sqrt());
}

#[test]
fn arrivals_and_departures_on_a_bare_row_give_a_poisson_number() {
    let keys = [
        "aphids={background=0,peaks=[]}",
        "ladybugs={initial=0,immigration=6}",
        "run={sample_every=2,replicates=1000}",
    ];
    let leaving: f64 = 0.0095 * 107.0;
    let mean = 60.0 / leaving * (1.0 - (-2.0 * leaving).exp());
    assert_moments(&totals_at(&runs(&scenario("goldenrod", &keys)), 1, LADYBUGS), mean, mean);
}

#[test]
fn an_empty_row_stays_empty() {
    let scenario =
        scenario("goldenrod", &["aphids={background=0,peaks=[]}", "ladybugs.initial=0", CLOSED]);
    assert_eq!(twin(&scenario)[20].totals, [0.0; 2]);
    assert_eq!(runs(&scenario)[0][20].totals, [0.0; 2]);
}

proptest! {
    #![proptest_config(properties(32))]
    #[test]
    fn ladybugs_stay_on_a_closed_row_with_satiety_from_0_to_1(
        cells in 1..40u32,
        release in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        speed in 0.1..50.0,
        (capacity, waste) in (0.3..10.0, prop_oneof![Just(1.0), 0.0..1.0]),
        mode in prop_oneof![Just("meals"), Just("smooth")],
    ) {
        let length = f64::from(cells) / 4.0;
        let keys = [
            format!("row={{length={length},cell=0.25}}"),
            format!("ladybugs={{speed={speed},release={{at={},count=9}}}}", release * length),
            format!("ladybugs.gut={{mode='{mode}',capacity={capacity},waste={waste}}}"),
            CLOSED.to_owned(),
        ];
        let scenario = scenario("goldenrod", &keys.each_ref().map(String::as_str));
        for sample in individuals(&scenario) {
            prop_assert_eq!(sample.len(), 9);
            for agent in sample {
                prop_assert!((0.0..=1.0).contains(&agent.satiety.unwrap()));
                prop_assert!((0.0..=length).contains(&agent.position.unwrap()));
                prop_assert!((agent.position.unwrap() * 4.0 - f64::from(agent.site.unwrap()) - 0.5).abs() < 0.500001);
            }
        }
        for census in twin(&scenario) {
            prop_assert!((census.totals[LADYBUGS] - 9.0).abs() < 1e-9);
            prop_assert!(census.sites.concat().iter().all(|&amount| amount >= 0.0));
        }
    }
}
