use super::{APHIDS, Crop, LADYBUGS, MUMMIES, life_table::Stage, trial::Trial};
use crate::{
    engine::{
        journal::Journal,
        model::{Census, Model},
        random::Streams,
        table::Cell,
    },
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
fn the_papers_results_are_as_the_manual_lists_them() {
    assert_reproduces("crop", super::paper::results);
}

const LONE_HUNTER: [&str; 2] = ["plants={rows=32,per_row=32}", "ladybugs.initial=0.0009765625"];

#[test]
fn the_papers_trial_can_be_run_from_a_scenario() {
    for row in reference("alfalfa_trial.csv").iter().step_by(3) {
        let keys = ["run.replicates=2000", &format!("aphids.initial={}", row[0])];
        let scenario = scenario("alfalfa-trial", &[LONE_HUNTER, keys].concat());
        let eaten = |run: &Vec<Census>| run[0].totals[APHIDS] - run[1].totals[APHIDS];
        // The reference is the limit of few hunters; one in 1,024 plants eats 0.8% fewer at most.
        assert_close(eaten(&twin(&scenario)), row[1], 0.012);
        // The reference does not state its size, so it is given the same error as our sample.
        let kills: Vec<f64> = runs(&scenario).iter().map(eaten).collect();
        assert_mean_within(&kills, row[2], standard_error(&kills));
    }
}

#[test]
fn ladybugs_eat_as_much_in_two_half_quips_as_in_one_whole() {
    for row in reference("alfalfa_trial.csv").iter().step_by(3) {
        let keys = ["development.quip=3.28", &format!("aphids.initial={}", row[0])];
        let mut crop = built("alfalfa-trial", &[LONE_HUNTER, keys].concat(), Crop::new);
        // The youngest second instars are still that in the second quip.
        crop.life_table.shares = Stage::all().map(|stage| f64::from(stage == Stage(4))).collect();
        assert_close(2.0 * Trial { crop: &crop, aphids: row[0] }.formula(), row[1], 0.003);
        let crop = std::sync::Arc::new(crop);
        let kills = (0..2000).map(|replicate| {
            let streams = Streams { seed: 1, point: 0, replicate };
            let mut run = crop.agents(&streams, Journal::default()).unwrap();
            let mut census = Census::new(&crop.shape);
            let mut left_on = |day: f64| {
                run.advance(day).unwrap();
                run.census(&mut census);
                census.sites[APHIDS].iter().sum::<f64>()
            };
            left_on(0.0) - left_on(1.0)
        });
        let kills: Vec<f64> = kills.collect();
        assert_mean_within(&kills, row[2], standard_error(&kills));
    }
}

#[test]
fn among_plenty_a_hunter_eats_its_fill_and_then_as_fast_as_it_digests() {
    // With first instars and a large gut, meals are small, so satiety S nearly follows
    // dS/dt = c (1 − S) − k S, with c the gutfuls that a starving ladybug catches in a second.
    for (gut, hours) in [(20.0, 15.0), (20.0, 5.0), (40.0, 30.0)] {
        let keys = [
            &format!("ladybugs.gut={{male={gut},female={gut},digestion_hours={hours}}}"),
            "ladybugs.hunting={capture=0.019,handling=0,dislodge=0}",
            "aphids.initial_ages={instar_1=1,instar_2=0}",
        ];
        let crop = built("alfalfa-trial", &keys, Crop::new);
        let (c, k) = (30.0 * 0.019 * 1.68 * 0.17 / gut / 51.3, -0.12f64.ln() / (hours * 3600.0));
        let (settled, t) = (c / (c + k), 40_000.0);
        let hunger =
            (1.0 - settled) * t + (settled - 0.12) * (1.0 - (-(c + k) * t).exp()) / (c + k);
        let kills = Trial { crop: &crop, aphids: 30.0 }.kills(200);
        // A visit takes in under 1% of a gut, which is the order of that equation's own error.
        let expected = c * hunger * gut / 0.17;
        assert_mean_within(&kills, expected, 0.01 * expected / Z);
        let fill = 5.7 * gut * (0.88 + k * t) / (2.5 * (0.88 + 1.570_565));
        assert_close(Trial { crop: &crop, aphids: 1e4 }.formula(), fill / 0.17, 1e-6);
    }
}

#[test]
fn random_search_is_the_zero_term_of_a_poisson_distribution() {
    let keys = ["twin.predation=random", "aphids.initial=0.5"];
    let trial = twin(&scenario("alfalfa-trial", &keys));
    assert_close(trial[1].totals[APHIDS], 3000.0 * f64::exp(-5.7 / 0.33 / 60.0 / 0.5), 1e-12);
    for empty in ["aphids.initial=0", "ladybugs.initial=0"] {
        let end = twin(&scenario("alfalfa", &[keys[0], empty])).pop().unwrap();
        assert!(end.totals.iter().all(|total| total.is_finite()));
    }
}

#[test]
fn given_ages_start_both_sides_with_those_classes() {
    let ages = "aphids.initial_ages={instar_1=10,instar_4=20,winged_adults=10,mummies=4}";
    for more in ["aphids.winged_fraction=0.4", "aphids.mortality=1"] {
        let scenario = scenario("alfalfa", &[ages, more, "run={duration=0,replicates=50}"]);
        let (twin, runs) = (twin(&scenario), runs(&scenario));
        for (class, expected) in [750.0, 0.0, 0.0, 1500.0, 0.0, 750.0].into_iter().enumerate() {
            let size = |run: &Vec<Census>| run[0].extras[2 + class].number();
            assert_close(size(&twin), expected, 1e-12);
            assert_mean(&runs.iter().map(size).collect::<Vec<f64>>(), expected);
        }
        assert_mean(&totals_at(&runs, 0, MUMMIES), 300.0);
    }
    let none = try_scenario("model = 'crop'", &["aphids.initial_ages.mummies=1"]);
    assert!(none.err().unwrap().to_string().contains("has no living aphids"));
}

#[test]
fn with_no_prey_ladybugs_leave_as_their_hunger_returns_and_arrivals_are_poisson() {
    let keys = [
        "aphids.initial=0",
        "plants={rows=2,per_row=50}",
        "weather={min=10.56,max=10.56}",
        "ladybugs={initial=1,mortality=0.1,emigration=0.3,immigration=0.2,activity=0}",
        "ladybugs.hunting.initial_hunger=0.2",
        "run={duration=4,replicates=2000}",
    ];
    let scenario = scenario("alfalfa", &keys);
    let stays = |quips: i32| -> f64 {
        let hunger = |quip: i32| 1.0 - 0.8 * 0.12f64.powf(f64::from(quip) * 40_000.0 / 54_000.0);
        (1..=quips).map(|quip| 0.9 * (1.0 - 0.3 * hunger(quip))).product()
    };
    let (first, arrivals) = (100.0 * stays(4), 20.0 * (0..4).map(stays).sum::<f64>());
    assert_close(twin(&scenario)[4].totals[LADYBUGS], first + arrivals, 1e-5);
    let variance = first * (1.0 - stays(4)) + arrivals;
    assert_moments(&totals_at(&runs(&scenario), 4, LADYBUGS), first + arrivals, variance);
}

#[test]
fn fed_ladybugs_stay_and_the_twin_says_nearly_how_many() {
    let left = |aphids: f64| {
        let keys = [
            &format!("aphids.initial={aphids}"),
            "ladybugs={initial=0.03,immigration=0}",
            "run={duration=4,replicates=24}",
        ];
        let scenario = scenario("alfalfa-emigration", &keys);
        (twin(&scenario)[4].totals[LADYBUGS], totals_at(&runs(&scenario), 4, LADYBUGS))
    };
    let (hungry, fed) = (left(0.0), left(20.0));
    assert_mean(&hungry.1, hungry.0);
    assert!(fed.0 > 1.5 * hungry.0, "{fed:?} {hungry:?}");
    // The manual allows the twin's hunger an error of 10% here.
    assert_mean_within(&fed.1, fed.0, 0.1 * fed.0 / Z);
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
