use super::{ANTS, APHIDS, LADYBUGS, Patch};
use crate::{
    engine::{journal::Journal, model::Course, random::Draw, table::Cell},
    ensemble::sampler::Sampler,
    scenario::Scenario,
    testing::*,
};
use proptest::prelude::*;

const ALONE: [&str; 3] = ["ants.initial=0", "ladybugs.initial=0", "aphids.crowding=0"];

fn courses(
    scenario: &Scenario,
    replicate: u64,
) -> (Vec<Course>, Vec<crate::engine::model::Census>) {
    let streams = streams(scenario, replicate);
    let mut sampler = Sampler::agents(&scenario.first, &streams, Journal::default()).unwrap();
    let times = scenario.first.settings.clock().times();
    let samples = times.map(|time| sampler.sample(time).unwrap().clone()).collect();
    (sampler.courses(), samples)
}

#[test]
fn the_twin_matches_an_independent_solution() {
    let twin = twin(&scenario("patch", &["run.sample_every=1"]));
    for row in reference("patch_twin.csv") {
        let census = &twin[row[0] as usize];
        let Cell::Float(h) = census.extras[0] else { panic!() };
        assert_close(h, row[1], 1e-6);
        for population in [APHIDS, ANTS, LADYBUGS].into_iter().filter(|p| row[2 + p] > 1e-3) {
            assert_close(census.totals[population], row[2 + population], 1e-6);
        }
    }
}

#[test]
fn the_map_ends_in_the_four_steady_states_that_check_names() {
    for ([x, y, z], h, ants, name) in [
        ([0, 0, 1], 0.0, 0.0, "Γ0"),
        ([5, 0, 1], 0.599504, 0.0, "Γ1"),
        ([100, 40, 40], 1.796097, 30.0, "Γ2"),
        ([0, 40, 40], 0.0, 30.0, "Γ3"),
    ] {
        let start = [("aphids", x), ("ants", y), ("ladybugs", z)]
            .map(|(key, n)| format!("{key}.initial={n}"));
        let map = [
            "twin.scheme=nsfd",
            "ladybugs.ant_interference=5e-3",
            "run={duration=100,sample_every=100}",
        ];
        let scenario = scenario("patch", &[start.each_ref().map(String::as_str), map].concat());
        let end = twin(&scenario).pop().unwrap();
        let Cell::Float(ours) = end.extras[0] else { panic!() };
        assert!((ours - h).abs() < 1e-6, "{ours}");
        assert!((end.totals[ANTS] - ants).abs() < 1e-4 && end.totals[APHIDS] < 1e-3, "{end:?}");
        assert!(scenario.first.model.describe()[1].contains(name));
    }
}

#[test]
fn birth_and_death_match_their_closed_form() {
    let rates = [
        "aphids={initial=100,growth=0.1,mortality=0.11}",
        "run={duration=50,sample_every=10,replicates=10000}",
    ];
    let runs = runs(&scenario("patch", &[&ALONE[..], &rates].concat()));
    for sample in 1..=5 {
        let change = (-0.1 * sample as f64).exp();
        assert_moments(
            &totals_at(&runs, sample, APHIDS),
            100.0 * change,
            2100.0 * change * (1.0 - change),
        );
    }
}

#[test]
fn immigration_and_death_give_a_poisson_number() {
    for (immigration, replicates) in [(1.0, 10_000), (1000.0, 2000)] {
        let aphids =
            format!("aphids={{initial=0,growth=0,mortality=0.1,immigration={immigration}}}");
        let run = format!("run={{duration=50,sample_every=10,replicates={replicates}}}");
        let runs = runs(&scenario("patch", &[&ALONE[..], &[&aphids, &run]].concat()));
        for sample in 1..=5 {
            let mean = 10.0 * immigration * (1.0 - (-(sample as f64)).exp());
            assert_moments(&totals_at(&runs, sample, APHIDS), mean, mean);
        }
    }
}

#[test]
fn a_lone_aphid_dies_of_its_own_rising_hazard_at_a_rayleigh_time() {
    for method in ["run.method=exact", "run.method=direct"] {
        let keys =
            ["aphids={initial=1,growth=0,crowding=2}", "run={duration=6,sample_every=6}", method];
        let scenario = scenario("patch", &[ALONE, keys].concat());
        let times: Vec<f64> = (0..10_000)
            .map(|run| courses(&scenario, run).0[APHIDS].extinction_time.unwrap())
            .collect();
        let pi = std::f64::consts::PI;
        assert_moments(&times, pi.sqrt() / 2.0, 1.0 - pi / 4.0);
    }
}

/// Gillespie's direct method, solving for each wait under the rising hazard.
fn direct(stream: &mut crate::engine::random::Stream, a: f64, until: f64) -> [f64; 3] {
    let (mut time, mut h, mut n) = (0.0, 0.0, [8.0, 3.0, 6.0]);
    loop {
        let [x, y, z]: [f64; 3] = n;
        let hunting = if z > 0.0 { z / (x + z) } else { 0.0 };
        let hazards = |h: f64| {
            [
                x * (0.3 + 0.6 * y / (0.3 + y)),
                x * (h + hunting),
                y * (0.3 + 0.6 * x / (0.3 + x)),
                0.01 * y * y,
                0.0,
                z * (hunting + 5e-4 * y),
            ]
        };
        let (total, rise, work) = (hazards(h).iter().sum::<f64>(), a * x * x, stream.exponential());
        let wait = 2.0 * work / (total + (total * total + 2.0 * rise * work).sqrt());
        time += wait;
        if time > until {
            return n;
        }
        h += a * x * wait;
        let mark = stream.uniform() * hazards(h).iter().sum::<f64>();
        let event = crate::engine::random::pick(hazards(h).into_iter().enumerate(), mark).unwrap();
        n[event / 2] += if event % 2 == 0 { 1.0 } else { -1.0 };
    }
}

#[test]
fn runs_match_a_plain_direct_method() {
    let start = ["aphids={initial=8,crowding=1e-3}", "ants.initial=3", "ladybugs.initial=6"];
    let runs = runs(&scenario(
        "patch",
        &[&start[..], &["run={duration=9,sample_every=9,replicates=10000}"]].concat(),
    ));
    let mut stream = stream();
    let plain: Vec<[f64; 3]> = (0..10_000).map(|_| direct(&mut stream, 1e-3, 9.0)).collect();
    for population in [APHIDS, ANTS, LADYBUGS] {
        let theirs: Vec<f64> = plain.iter().map(|end| end[population]).collect();
        assert_same_samples(&totals_at(&runs, 1, population), &theirs);
    }
}

#[test]
fn exact_peaks_and_extinctions_agree_with_dense_samples() {
    let scenario = scenario("founders", &["run.sample_every=0.01"]);
    for run in 0..20 {
        let (courses, samples) = courses(&scenario, run);
        for (population, course) in courses.iter().enumerate() {
            let sizes: Vec<f64> = samples.iter().map(|census| census.totals[population]).collect();
            let highest = sizes.iter().copied().fold(0.0, f64::max);
            assert!((highest..=1.01 * highest + 2.0).contains(&course.peak));
            let first_empty = sizes.iter().position(|&size| size == 0.0);
            assert_eq!(
                course.extinction_time.map(|time| (time * 100.0).ceil() as usize),
                first_empty
            );
        }
    }
}

#[test]
fn founders_often_fail_where_the_twin_blooms() {
    let scenario = scenario("founders", &[]);
    assert!(twin(&scenario).iter().any(|census| census.totals[APHIDS] > 50_000.0));
    let failed = (0..200).filter(|&run| courses(&scenario, run).0[APHIDS].peak < 100.0).count();
    assert!((30..170).contains(&failed), "{failed}");
}

#[test]
fn an_empty_patch_stays_empty() {
    let scenario = scenario("patch", &["aphids.initial=0", "ants.initial=0", "ladybugs.initial=0"]);
    assert_eq!(twin(&scenario)[300].totals, [0.0; 3]);
    assert!(courses(&scenario, 0).0.iter().all(|course| course.extinction_time == Some(0.0)));
}

proptest! {
    #![proptest_config(properties(64))]
    #[test]
    fn a_step_bounds_every_hazard_within_its_bands(
        counts in prop::array::uniform3(prop_oneof![0..5u32, 0..5000u32]),
        places in prop::array::uniform4(0.0..=1.0),
        lived in 0.0..2000.0,
    ) {
        let patch = built("patch", &["ladybugs.half_saturation=2", "aphids.crowding=1e-3"], Patch::new);
        let rooms = [0, 1, 2, 3].map(|change| counts[change / 2] / (3 + change as u32));
        let bounds = patch.bounds(counts, lived, rooms, 0.1);
        let mut inside = counts;
        for population in [APHIDS, ANTS] {
            let [up, down] = [rooms[2 * population], rooms[2 * population + 1]];
            inside[population] += (f64::from(up + down) * places[population]) as u32;
            inside[population] -= down;
        }
        let later = lived + f64::from(counts[APHIDS] + rooms[0]) * 0.1 * places[3];
        for (hazard, bounds) in patch.hazards(inside, later).into_iter().zip(bounds) {
            prop_assert!(bounds.least <= hazard * (1.0 + 1e-12) && hazard <= bounds.most * (1.0 + 1e-12));
        }
    }
}

#[test]
fn verify_has_the_power_to_catch_a_slip_of_one_percent() {
    assert_slips_are_caught(&super::checks::SEASON, 0.01, &["aphids.growth", "aphids.ant_benefit"]);
}

#[test]
fn verify_shows_the_papers_figure_as_the_papers() {
    let mut checks = crate::studies::verify::Verification::default();
    super::paper::results(&mut checks).unwrap();
    let rise = checks.checks.iter().find(|check| check.quantity.contains("about 100")).unwrap();
    assert_eq!((rise.published, checks.failures()), (Some(100.0), 0));
    assert_reproduces("patch", super::paper::results);
}

#[test]
fn the_fast_engine_plays_as_the_plain_one_does() {
    let slips = ["aphids.crowding=0.012", "aphids.crowding=5.2e-4", "ants.aphid_benefit=2.05"];
    super::checks::SETTINGS
        .iter()
        .zip(slips)
        .for_each(|(setting, slip)| assert_engines_agree(setting, slip));
}

/// Each run's course of aphids, and their number at the end.
fn ends(keys: &[&str], runs: u64) -> Vec<(Course, f64)> {
    use rayon::prelude::*;
    let scenario = scenario("patch", &[&ALONE[..], keys].concat());
    let end = |run: u64| {
        let (courses, samples) = courses(&scenario, run);
        (courses[APHIDS], samples[samples.len() - 1].totals[APHIDS])
    };
    (0..runs).into_par_iter().map(end).collect()
}

#[test]
fn a_colony_that_crosses_many_bands_has_the_closed_form_of_birth_and_death() {
    for (start, birth, death, days) in [(3, 1.0, 0.5, 9.0), (150, 0.5, 1.0, 9.0)] {
        let aphids = format!("aphids={{initial={start},growth={birth},mortality={death}}}");
        let runs =
            ends(&[&aphids, &format!("run={{duration={days},sample_every={days}}}")], 100_000);
        let chances = birth_and_death(start, [birth, death], days, 6000);
        assert!(chances[0] > 0.1);
        assert_sizes(runs.iter().map(|run| run.1), &chances);
        // By each day, as many have died out as the closed form says.
        let gone_by = |day: u32| birth_and_death(start, [birth, death], day.into(), 1)[0];
        let mut by_day: Vec<f64> = (1..=9).map(|day| gone_by(day) - gone_by(day - 1)).collect();
        by_day.push(1.0 - chances[0]);
        assert_sizes(runs.iter().map(|run| run.0.extinction_time.map_or(9.0, f64::floor)), &by_day);
    }
}

#[test]
#[ignore = "slow"]
fn peaks_are_those_of_the_gamblers_ruin() {
    // From n, a colony with deaths r times its births reaches m with chance (rⁿ − 1) / (rᵐ − 1).
    let runs = ends(
        &["aphids={initial=100,growth=1,mortality=1.1}", "run={duration=200,sample_every=200}"],
        100_000,
    );
    let reaches = |peak: i32| ((1.1f64.powi(100) - 1.0) / (1.1f64.powi(peak) - 1.0)).min(1.0);
    let chances: Vec<f64> = (100..400).map(|peak| reaches(peak) - reaches(peak + 1)).collect();
    assert_sizes(runs.iter().map(|run| run.0.peak - 100.0), &chances);
}

#[test]
fn both_engines_reach_their_peaks_at_the_same_times() {
    let times = |method: &str| -> Vec<f64> {
        let keys = [
            "aphids={initial=100,growth=1,crowding=0.002}",
            "run={duration=4,sample_every=4}",
            method,
        ];
        ends(&keys, 3000).iter().map(|run| run.0.peak_time).collect()
    };
    assert_same_samples(&times("run.method=exact"), &times("run.method=direct"));
}

#[test]
fn continuous_aphids_are_eaten_for_as_long_as_a_whole_ladybug_lives() {
    // Far below b each aphid's risk is ν p z / b = 1, and 50 ants kill the ladybug at rate 2.
    let keys = [
        "aphids={initial=1e-6,growth=0,ant_benefit=0,crowding=0}",
        "ants={initial=50,growth=0,crowding=0,aphid_benefit=0}",
        "ladybugs={initial=1,voracity=1,preference=1e6,half_saturation=1e6,ant_interference=0.04}",
        "run={duration=20,sample_every=20,replicates=4000,continuous=['aphids']}",
    ];
    let left: Vec<f64> = totals_at(&runs(&scenario("patch", &keys)), 1, APHIDS);
    // The share left is e^−T, for an exponential T.
    assert_moments(&left.iter().map(|left| left * 1e6).collect::<Vec<_>>(), 2.0 / 3.0, 1.0 / 18.0);
}

#[test]
fn whole_aphids_are_born_at_a_rate_that_follows_continuous_ants() {
    // Ants grow as e^t, so an aphid's birth rate is e^t / (1 + e^t), and its family is geometric.
    let keys = [
        "aphids={initial=1,growth=0,ant_benefit=1,ant_half_saturation=1,crowding=0}",
        "ants={initial=1,growth=1,crowding=0,aphid_benefit=0}",
        "ladybugs.initial=0",
        "run={duration=2,sample_every=2,replicates=20000,continuous=['ants']}",
    ];
    let runs = runs(&scenario("patch", &keys));
    assert_close(runs[0][1].totals[ANTS], 2f64.exp(), 1e-6);
    let births = ((1.0 + 2f64.exp()) / 2.0).ln();
    assert_sizes(
        totals_at(&runs, 1, APHIDS).into_iter(),
        &birth_and_death(1, [births, 0.0], 1.0, 80),
    );
}

#[test]
fn the_noise_matches_an_independent_solution() {
    assert_noise_matches_the_reference("patch");
}

/// There are never any ants, though one would multiply beyond any number.
#[test]
fn the_noise_of_birth_death_and_immigration_is_its_closed_form() {
    for (birth, death) in [(0.5, 0.2), (0.3, 2.0)] {
        let keys = [
            &format!(
                "aphids={{initial=6,growth={birth},mortality={death},immigration=3,crowding=0}}"
            ),
            "ants={initial=0,growth=90}",
            "ladybugs.initial=0",
            "run={duration=12,sample_every=0.5,scale=2.5}",
        ];
        let noise = noise(&scenario("patch", &keys));
        for (sample, budget) in noise.budgets[APHIDS].iter().enumerate() {
            let variance = linear_variance(6.0, [birth, death, 3.0], sample as f64 / 2.0);
            assert_close(budget.sd().powi(2), variance / 2.5, 1e-5);
        }
        assert!(noise.budgets[ANTS].iter().all(|budget| budget.shares().is_none()));
    }
}
