use super::{APHIDS, LADYBUGS};
use crate::testing::*;

#[test]
fn the_twin_matches_an_independent_solution_on_every_plant() {
    let twin = twin(&scenario("yucca", &[]));
    let rows = reference("yucca_twin_sites.csv");
    for row in rows {
        let sites = &twin[row[0] as usize].sites;
        assert_close(sites[APHIDS][row[1] as usize], row[2], 1e-6);
        assert_close(sites[LADYBUGS][row[1] as usize], row[3], 1e-6);
    }
}

#[test]
fn a_thousand_runs_match_an_independent_simulation_on_every_day() {
    let runs = runs(&scenario("yucca", &["run.replicates=1000"]));
    for row in reference("yucca_totals.csv") {
        for (population, column) in [(APHIDS, 3), (LADYBUGS, 5)] {
            let ours = totals_at(&runs, row[0] as usize, population);
            assert_same_distribution(&ours, row[column], row[column + 1], 1000.0);
        }
    }
}

#[test]
fn one_plant_without_attraction_holds_a_poisson_number_of_ladybugs() {
    let scenario = scenario(
        "yucca",
        &[
            "plants={count=1,width=0,height=0}",
            "run={duration=1,replicates=4000}",
            "ladybugs={immigration=6,attracted_immigration=0}",
            "ladybugs.flight={take_off=2,retention=0,attraction=0}",
        ],
    );
    let mean = 3.0 * (1.0 - (-2.0f64).exp());
    assert_close(twin(&scenario)[1].totals[LADYBUGS], mean, 1e-7);
    assert_moments(&totals_at(&runs(&scenario), 1, LADYBUGS), mean, mean);
}

#[test]
fn a_colony_without_crowding_or_ladybugs_is_a_yule_process() {
    let scenario = scenario(
        "yucca",
        &[
            "plants={count=1,width=0,height=0}",
            "run={duration=3,replicates=4000}",
            "aphids={initial=5,growth=0.7,crowding=0,immigration=0}",
            "ladybugs.immigration=0",
        ],
    );
    let gain = 2.1f64.exp();
    assert_moments(&totals_at(&runs(&scenario), 3, APHIDS), 5.0 * gain, 5.0 * gain * (gain - 1.0));
}

#[test]
#[ignore = "slow"]
fn verify_has_the_power_to_catch_a_slip_of_three_percent() {
    use super::checks::{CROWDED, IMMIGRANTS, SPARSE, WITH_A_GUT};
    assert_slips_are_caught(&IMMIGRANTS, 0.03, &["ladybugs.immigration", "aphids.immigration"]);
    assert_slips_are_caught(&CROWDED, 0.03, &["ladybugs.flight.retention", "aphids.crowding"]);
    let rest = [
        "ladybugs.flight.attraction_saturation",
        "aphids.growth",
        "ladybugs.attracted_immigration",
        "ladybugs.feeding.max_rate",
        "ladybugs.feeding.half_saturation",
        "ladybugs.flight.take_off",
        "ladybugs.flight.distance_decay",
        "ladybugs.flight.attraction",
        "ladybugs.flight.attraction_decay",
        "ladybugs.flight.leave_weight",
    ];
    assert_slips_are_caught(&SPARSE, 0.03, &rest);
    assert_slips_are_caught(&WITH_A_GUT, 0.1, &["ladybugs.gut.capacity", "ladybugs.gut.fill_rate"]);
}

#[test]
fn the_thesis_results_are_as_the_manual_lists_them() {
    assert_reproduces("field", super::paper::results);
}

#[test]
#[ignore = "slow"]
fn the_fast_engine_plays_as_the_plain_one_does() {
    let slips = [
        "ladybugs.flight.take_off=22",
        "aphids.growth=6.1",
        "larvae.cannibalism=12",
        "ladybugs.gut.digestion=7",
        "winged_aphids.take_off=3.2",
    ];
    super::settings::SETTINGS
        .iter()
        .zip(slips)
        .for_each(|(setting, slip)| assert_engines_agree(setting, slip));
}

#[test]
fn the_plain_engine_matches_an_independent_simulation() {
    let runs = runs(&scenario("yucca", &["run={method='direct',replicates=60,duration=18}"]));
    for row in reference("yucca_totals.csv").iter().take(19).step_by(6) {
        for (population, column) in [(APHIDS, 3), (LADYBUGS, 5)] {
            let ours = totals_at(&runs, row[0] as usize, population);
            let error = row[column + 1] * (1.0 / 60.0 + 1e-3f64).sqrt();
            assert!((ours.iter().sum::<f64>() / 60.0 - row[column]).abs() <= Z * error, "{row:?}");
        }
    }
}
