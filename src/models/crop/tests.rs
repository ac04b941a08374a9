use super::{APHIDS, Crop, LADYBUGS, MUMMIES, life_table::Stage, trial::Trial};
use crate::{
    engine::{model::Census, table::Cell},
    testing::*,
};

fn quips(census: &Census) -> i32 {
    let Cell::Int(quips) = census.extras[0] else { panic!() };
    quips as i32
}

#[test]
fn without_ladybugs_aphids_multiply_at_the_known_rate_in_each_quip() {
    let twin = twin(&scenario("alfalfa", &["ladybugs.initial=0"]));
    // 10 to 22 °C is 12 degree-days a day.
    assert_eq!(quips(&twin[30]), (30.0 * 12.0 / 6.56) as i32);
    for census in twin {
        assert_close(census.totals[APHIDS], 3000.0 * 1.07824056f64.powi(quips(&census)), 1e-6);
    }
}

#[test]
fn classes_last_as_long_as_in_the_paper() {
    let quips = |class| Stage::all().filter(|stage| stage.class() == class).count();
    assert_eq!([0, 1, 2, 3, 4, 5, 6].map(quips), [8, 8, 8, 6 + 7, 72, 71, 15]);
}

#[test]
fn a_quips_temperature_is_weighted_by_degree_days() {
    // A quip of one whole day: 16 + (6² / 2) / 12.
    let twin = twin(&scenario("alfalfa", &["development.quip=12"]));
    let Cell::Float(temperature) = twin[3].extras[1] else { panic!() };
    assert_close(temperature, 17.5, 1e-7);
    assert_eq!(quips(&twin[30]), 30);
}

#[test]
fn the_formula_and_the_hunters_match_the_papers_trial() {
    for row in reference("alfalfa_trial.csv") {
        let trial = Trial::new(row[0], &[]).unwrap();
        assert_close(trial.formula(), row[1], 0.003);
        // The reference does not state its size, so it is given the same error as our sample.
        let eaten = trial.eaten(4000).unwrap();
        assert_mean_within(&eaten, row[2], standard_error(&eaten));
    }
}

#[test]
fn without_hunting_the_agents_mean_is_the_life_table() {
    let scenario = scenario(
        "alfalfa",
        &[
            "run={replicates=200,sample_every=10}",
            "plants={rows=4,per_row=50}",
            "aphids={parasitism=0.02,winged_fraction=0.3}",
            "ladybugs={initial=0.1,activity=0}",
            "disturbance=[{day=12.5,survival=0.4}]",
        ],
    );
    let (runs, twin) = (runs(&scenario), twin(&scenario));
    let growth = built("alfalfa", &["aphids.parasitism=0.02"], Crop::new).life_table.growth;
    assert_close(twin[3].totals[APHIDS], 0.4 * 100.0 * growth.powi(54), 1e-9);
    assert_close(twin[3].totals[LADYBUGS], 20.0 * 0.98f64.powi(54), 1e-9);
    for population in [APHIDS, LADYBUGS, MUMMIES] {
        assert_mean(&totals_at(&runs, 3, population), twin[3].totals[population]);
    }
    for class in 2..8 {
        let size = |census: &Census| {
            if let Cell::Float(size) = census.extras[class] { size } else { panic!() }
        };
        assert_mean(&runs.iter().map(|run| size(&run[3])).collect::<Vec<f64>>(), size(&twin[3]));
    }
}

#[test]
fn scale_keeps_the_densities_and_shrinks_the_noise() {
    let keys = ["run={duration=0,replicates=400,scale=9}", "plants={rows=2,per_row=50}"];
    assert_moments(&totals_at(&runs(&scenario("alfalfa", &keys)), 0, APHIDS), 50.0, 50.0 / 9.0);
}

#[test]
fn the_same_ladybugs_fail_in_cool_weather_and_hold_the_aphids_down_in_warm() {
    for (name, change) in [("alfalfa-cool", 2.0..100.0), ("alfalfa-warm", 0.0..1.0)] {
        let scenario = scenario(name, &["run.replicates=4"]);
        for run in runs(&scenario).into_iter().chain([twin(&scenario)]) {
            let ratio = run[30].totals[APHIDS] / run[0].totals[APHIDS];
            assert!(change.contains(&ratio), "{name}: {ratio}");
        }
    }
}

#[test]
fn nothing_develops_below_the_base() {
    let run = &runs(&scenario("alfalfa", &["weather={min=-5,max=4}", "run.replicates=1"]))[0];
    assert_eq!(run[0], run[30]);
}

#[test]
fn ladybugs_eat_as_much_in_two_half_quips_as_in_one_whole() {
    for row in reference("alfalfa_trial.csv").iter().step_by(3) {
        let trial = Trial::new(row[0], &["development.quip=3.28", "ladybugs.mortality=0"]).unwrap();
        assert_close(trial.formula(), row[1], 0.003);
        let eaten = trial.eaten(2000).unwrap();
        assert_mean_within(&eaten, row[2], standard_error(&eaten));
    }
}

#[test]
fn a_parasitised_start_has_the_mummies_of_the_stable_distribution() {
    for initial in [0.5, 100.0] {
        let aphids = format!("aphids={{parasitism=0.05,initial={initial}}}");
        let keys =
            [&aphids, "ladybugs.initial=0", "plants.rows=1", "run={duration=12,sample_every=12}"];
        let scenario = scenario("alfalfa", &keys);
        let (twin, runs) = (twin(&scenario), runs(&scenario));
        // By day 12 every mummy of the start has gone, and their share is the life table's own.
        let share = |census: &Census| census.totals[MUMMIES] / census.totals[APHIDS];
        assert_close(share(&twin[0]), share(&twin[1]), 1e-9);
        assert_close(twin[0].totals[APHIDS], 300.0 * initial, 1e-12);
        for population in [APHIDS, MUMMIES] {
            assert_mean(&totals_at(&runs, 0, population), twin[0].totals[population]);
        }
    }
}
