use super::super::{APHIDS, Field, LADYBUGS, settings::SETTINGS};
use crate::{
    engine::{journal::Journal, model::Census},
    habitat::plant_map::distance,
    testing::*,
};

fn assert_matches(continuous: &str, their_runs: f64) {
    let run = format!("run={{replicates=80,continuous=['{continuous}']}}");
    let runs = runs(&scenario("yucca", &[&run]));
    for row in reference(&format!("yucca_continuous_{continuous}.csv")).iter().skip(2).step_by(2) {
        for (population, column) in [(APHIDS, 2), (LADYBUGS, 4)] {
            let ours = totals_at(&runs, row[0] as usize, population);
            assert_same_distribution(&ours, row[column], row[column + 1], their_runs);
        }
    }
}

#[test]
fn continuous_aphids_match_an_independent_simulation() {
    assert_matches("aphids", 1000.0);
}

#[test]
#[ignore = "slow"]
fn continuous_ladybugs_match_an_independent_simulation() {
    assert_matches("ladybugs", 300.0);
}

#[test]
fn with_nothing_whole_the_engine_solves_the_twin() {
    let keys = [
        "run={duration=12,continuous=['aphids','ladybugs','winged_aphids','eggs','larvae','ants']}",
    ];
    let scenario =
        scenario("community", &[&keys[..], &["senescence.day=7.3", "ladybugs.initial=1"]].concat());
    let (model, twin) = (&scenario.first.model, twin(&scenario));
    let mut run = model.agents(&streams(&scenario, 0), Journal::default()).unwrap();
    let mut census = Census::new(model.shape());
    run.advance(12.0).unwrap();
    run.census(&mut census);
    for (ours, theirs) in census.sites.concat().into_iter().zip(twin[12].sites.concat()) {
        assert_close(ours, theirs, 1e-5);
    }
    assert_eq!(run.events(), 0);
}

/// The aphids' counts are read a hundred times between one event and the next, and the ladybugs'
/// equations are solved through them by hand.
#[test]
fn continuous_ladybugs_follow_their_equation_through_every_aphid_event() {
    const STEP: f64 = 5e-6;
    let keys = [
        "plants={count=3,width=1,height=1}",
        "aphids.initial=300",
        "ladybugs={initial=2,flight={retention=0.004}}",
        "run={duration=1,sample_every=5e-6,replicates=1,continuous=['ladybugs']}",
    ];
    let run = runs(&scenario("yucca", &keys)).remove(0);
    let points = built("yucca", &keys, Field::new).planting.map.points().to_vec();
    let slopes = |ladybugs: [f64; 3], aphids: &[f64]| {
        let pull = ladybugs.map(|ladybugs| ladybugs / (1.0 + 0.5 * ladybugs));
        let mut slopes = pull.map(|pull| 0.5 + 10.0 * pull);
        for from in 0..3 {
            let out = 40.61 * ladybugs[from] / (1.0 + 0.004 * aphids[from]);
            let weights = [0, 1, 2]
                .map(|to| 30.53 * pull[to] * (-1.95 * distance(points[from], points[to])).exp());
            (0..3).for_each(|to| {
                slopes[to] += out * weights[to] / (8.16 + weights.iter().sum::<f64>())
            });
            slopes[from] -= out;
        }
        slopes
    };
    let mut ladybugs = [2.0; 3];
    for pair in run.windows(2) {
        let first = slopes(ladybugs, &pair[0].sites[APHIDS]);
        let last =
            slopes([0, 1, 2].map(|at| ladybugs[at] + STEP * first[at]), &pair[1].sites[APHIDS]);
        ladybugs = [0, 1, 2].map(|at| ladybugs[at] + STEP * (first[at] + last[at]) / 2.0);
        (0..3).for_each(|at| assert_close(pair[1].sites[LADYBUGS][at], ladybugs[at], 1e-5));
    }
    assert!(run[200_000].totals[APHIDS] < 800.0);
}

/// At large scale a population is the same whole or continuous, so every choice has the agents'
/// means. A change that is lost or made twice between the two sorts would show.
#[test]
#[ignore = "slow"]
fn any_population_can_be_continuous_or_alone_be_whole() {
    const NAMES: [&str; 6] = ["aphids", "ladybugs", "winged_aphids", "eggs", "larvae", "ants"];
    let ends = |continuous: Vec<&str>, replicates: u32| {
        let run = format!(
            "run={{scale=20,replicates={replicates},sample_every=9,continuous={continuous:?}}}"
        );
        runs(&scenario("yucca", &[SETTINGS[4].changes, &[&run]].concat()))
    };
    let agents = ends(Vec::new(), 200);
    for name in NAMES {
        let others: Vec<&str> = NAMES.into_iter().filter(|&other| other != name).collect();
        for (continuous, is_alone) in [(vec![name], true), (others, false)] {
            let mixed = ends(continuous.clone(), 16);
            for (population, other) in NAMES.into_iter().enumerate() {
                let [ours, theirs] = [&mixed, &agents].map(|runs| totals_at(runs, 1, population));
                let (mean, error) = (theirs.iter().sum::<f64>() / 200.0, standard_error(&theirs));
                // Continuous ladybugs have the closure for their gut, which is worth up to 2%.
                let closure = if continuous.contains(&"ladybugs") { 0.02 * mean / Z } else { 0.0 };
                println!("{continuous:?}: {other}");
                assert_mean_within(&ours, mean, error + closure);
                let is_whole =
                    ours.iter().all(|size| (size * 20.0 - (size * 20.0).round()).abs() < 1e-7);
                assert_eq!(is_whole, (other == name) != is_alone);
            }
        }
    }
}

#[test]
fn continuous_aphids_come_back_from_a_trough_as_the_twins_do() {
    let keys = [
        "plants={count=1,width=0,height=0}",
        "aphids={initial=1,immigration=0,growth=20,crowding=0}",
        "ladybugs={initial=1,immigration=0,attracted_immigration=0}",
        "ladybugs.feeding={max_rate=1.02e12,half_saturation=1e9}",
        "ladybugs.flight={take_off=0.8,retention=0,attraction=0}",
        "run={duration=500,continuous=['aphids'],max_population=10}",
    ];
    // They fall at 1,000 a day until the ladybug leaves, and then take 50 times as long to recover.
    let scenario = scenario("yucca", &keys);
    let mut deepest: f64 = 0.0;
    for replicate in 0..8 {
        let mut run = scenario
            .first
            .model
            .agents(&streams(&scenario, replicate), Journal::default())
            .unwrap();
        let mut time = 0.0;
        while run.events() == 0 {
            time += 1e-3;
            run.advance(time).unwrap();
        }
        if time < 4.0 {
            run.advance(51.0 * time - 0.06).unwrap();
            assert!(run.advance(51.0 * time + 0.3).is_err());
            deepest = deepest.max(time);
        }
    }
    assert!(deepest > 0.75, "no run fell below 1e-308");
}
