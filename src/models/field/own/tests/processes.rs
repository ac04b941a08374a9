use super::{
    super::super::{APHIDS, LADYBUGS},
    bare,
};
use crate::{habitat::plant_map::distance, testing::*};

const OWN: usize = 2;

/// The chances of each size at a `time`, from the master equation in small steps. Each reaction has
/// a hazard at each size, and a change.
fn master_equation(start: usize, reactions: &[(&dyn Fn(f64) -> f64, i32)], time: f64) -> Vec<f64> {
    const SIZES: usize = 400;
    const STEPS: usize = 4000;
    let slopes = |chances: &[f64]| {
        let mut slopes = vec![0.0; SIZES];
        for (size, chance) in chances.iter().enumerate() {
            for (hazard, by) in reactions {
                if let Some(next) =
                    size.checked_add_signed(*by as isize).filter(|&next| next < SIZES)
                {
                    slopes[size] -= chance * hazard(size as f64);
                    slopes[next] += chance * hazard(size as f64);
                }
            }
        }
        slopes
    };
    let along = |from: &[f64], slopes: Vec<f64>, step: f64| {
        from.iter().zip(slopes).map(|(p, slope)| p + step * slope).collect::<Vec<f64>>()
    };
    let (mut chances, step) = (vec![0.0; SIZES], time / STEPS as f64);
    chances[start] = 1.0;
    for _ in 0..STEPS {
        chances = along(&chances, slopes(&along(&chances, slopes(&chances), step / 2.0)), step);
    }
    chances
}

/// For 10,000 runs of each engine, with X as one's own population, as aphids and as ladybugs.
fn assert_follows(start: usize, processes: &str, chances: &[f64]) {
    let moment = |power: i32| {
        (0..).zip(chances).map(|(size, p)| f64::from(size).powi(power) * p).sum::<f64>()
    };
    for (name, population, key, method) in [
        ("X", OWN, "populations.X", "exact"),
        ("X", OWN, "populations.X", "direct"),
        ("aphids", APHIDS, "aphids.initial", "exact"),
        ("ladybugs", LADYBUGS, "ladybugs.initial", "exact"),
        ("ladybugs", LADYBUGS, "ladybugs.initial", "direct"),
    ] {
        let run = format!("run={{duration=20,sample_every=20,replicates=10000,method='{method}'}}");
        let scenario = bare(
            &format!("processes = [{}]", processes.replace('X', name)),
            &[&run, &format!("{key}={start}")],
        );
        let ends = totals_at(&runs(&scenario), 1, population);
        assert_moments(&ends, moment(1), moment(2) - moment(1).powi(2));
        assert_sizes(ends.into_iter(), chances);
    }
}

#[test]
fn birth_and_death_follow_kendalls_closed_form() {
    let processes = "{ rate = '0.1 * X', change.X = 1 }, { rate = '0.11 * X', change.X = -1 }";
    assert_follows(30, processes, &birth_and_death(30, [0.1, 0.11], 20.0, 300));
}

#[test]
fn immigration_singly_and_in_batches_follows_its_master_equation() {
    for batch in [1, 5] {
        let processes =
            format!("{{ rate = 1, change.X = {batch} }}, {{ rate = '0.2 * X', change.X = -1 }}");
        assert_follows(
            0,
            &processes,
            &master_equation(0, &[(&|_| 1.0, batch), (&|x| 0.2 * x, -1)], 20.0),
        );
    }
}

#[test]
fn a_harvest_waits_until_there_are_enough() {
    let processes = "{ rate = 2, change.X = 1 }, { rate = 1, change.X = -3 }";
    assert_follows(2, processes, &master_equation(2, &[(&|_| 2.0, 1), (&|_| 1.0, -3)], 20.0));
}

#[test]
fn dimerisation_follows_its_master_equation() {
    let rest = "populations = { P = 100, P2 = 0 }
        run = { duration = 20, sample_every = 20, replicates = 10000 }
        processes = [
            { rate = '0.001 * P * (P - 1) / 2', change = { P = -2, P2 = 1 } },
            { rate = '0.01 * P2', change = { P = 2, P2 = -1 } },
        ]";
    let chances = master_equation(
        100,
        &[(&|p| 0.0005 * p * (p - 1.0), -2), (&|p| 0.005 * (100.0 - p).max(0.0), 2)],
        20.0,
    );
    let moment = |power: i32| {
        (0..).zip(&chances).map(|(size, p)| f64::from(size).powi(power) * p).sum::<f64>()
    };
    for method in ["run.method=exact", "run.method=direct"] {
        let runs = runs(&bare(rest, &[method]));
        assert!(runs.iter().all(|run| run[1].totals[OWN] + 2.0 * run[1].totals[OWN + 1] == 100.0));
        assert_moments(&totals_at(&runs, 1, OWN), moment(1), moment(2) - moment(1).powi(2));
    }
}

#[test]
fn scale_multiplies_a_hazard_and_the_noise_has_the_closed_form() {
    let rest = "populations.X = 0
        run = { duration = 10, sample_every = 10, replicates = 4000, scale = 7 }
        processes = [{ rate = 1, change.X = 5 }, { rate = '0.2 * X', change.X = -1 }]";
    let (scenario, left) = (bare(rest, &[]), (-2f64).exp());
    let mean = 25.0 * (1.0 - left);
    let variance = (mean + 20.0 * (1.0 - left * left) / 0.4) / 7.0;
    assert_close(twin(&scenario)[1].totals[OWN], mean, 1e-8);
    assert_close(noise(&scenario).budgets[OWN][1].sd(), variance.sqrt(), 1e-5);
    assert_moments(&totals_at(&runs(&scenario), 1, OWN), mean, variance);
}

/// Each moves on its own, so their shares follow the chain of single moves, which is solved here by pairs.
#[test]
fn moves_spread_a_population_by_distance_even_from_lonely_plants() {
    for (name, population, key) in [
        ("X", OWN, "populations.X"),
        ("aphids", APHIDS, "aphids.initial"),
        ("ladybugs", LADYBUGS, "ladybugs.initial"),
    ] {
        for decay in [1.0, 14.0] {
            let rest = format!(
                "run = {{ duration = 1, replicates = 100 }}\nprocesses = [{{ rate = '(1 + x) * {name}', move.{name} = {decay} }}]"
            );
            let keys = ["plants.count=7", &format!("{key}=60")];
            let scenario = bare(&rest, &keys);
            let (points, mut sizes) = (scenario.first.model.layout(), [60.0; 7]);
            for _ in 0..20_000 {
                let before = sizes;
                for from in 0..7 {
                    let weight = |to: usize| {
                        f64::from(to != from) * (-decay * distance(points[from], points[to])).exp()
                    };
                    let (out, all) = (
                        5e-5 * (1.0 + points[from][0]) * before[from],
                        (0..7).map(weight).sum::<f64>(),
                    );
                    sizes[from] -= out;
                    (0..7).for_each(|to| sizes[to] += out * weight(to) / all);
                }
            }
            let (twin, engines) = (
                twin(&scenario),
                [runs(&scenario), runs(&bare(&rest, &[keys[0], keys[1], "run.method=direct"]))],
            );
            assert_close(twin[1].totals[population], 420.0, 1e-9);
            for (site, expected) in sizes.into_iter().enumerate() {
                assert_close(twin[1].sites[population][site], expected, 5e-4);
                for runs in &engines {
                    assert_mean(
                        &runs
                            .iter()
                            .map(|run| run[1].sites[population][site])
                            .collect::<Vec<f64>>(),
                        expected,
                    );
                }
            }
        }
    }
}

/// There are 4 at first, 3 come in a day and 5 are wanted. So from day 2 each is taken as it comes.
#[test]
fn a_twin_takes_no_more_than_there_is() {
    for (name, population, more) in [
        ("X", OWN + 1, "populations.X=4"),
        ("aphids", APHIDS, "aphids.initial=4"),
        ("ladybugs", LADYBUGS, "ladybugs.initial=4"),
        ("ladybugs", LADYBUGS, "ladybugs={initial=4,walking.reach=3}"),
    ] {
        let rest = format!("populations.taken = 0
            run = {{ duration = 6, scale = 500, replicates = 30 }}
            processes = [{{ rate = 3, change.{name} = 1 }}, {{ rate = 5, change = {{ {name} = -1, taken = 1 }} }}]");
        let scenario = bare(&rest, &["plants.count=3", more]);
        // Walkers run out on some plants a little before others.
        for (day, census) in (0..).zip(twin(&scenario)).filter(|(day, _)| *day != 2) {
            let (day, totals) = (f64::from(day), census.totals);
            assert!(
                (totals[population] - 3.0 * (4.0 - 2.0 * day).max(0.0)).abs() < 1e-7,
                "{name} {day} {totals:?}"
            );
            assert_close(totals[OWN], 3.0 * (5.0 * day).min(4.0 + 3.0 * day), 1e-7);
        }
        assert!(
            scenario
                .first
                .model
                .noise(&[6.0])
                .unwrap()
                .err()
                .unwrap()
                .message()
                .contains("uses up")
        );
        if !more.contains("walking") {
            assert_mean(&totals_at(&runs(&scenario), 6, OWN), 66.0);
        }
    }
}

#[test]
fn ladybugs_that_feed_at_a_constant_rate_stop_when_the_aphids_are_gone() {
    let keys = [
        "aphids={initial=10,immigration=1}",
        "ladybugs.initial=2",
        "run={duration=4,replicates=200}",
    ];
    let scenario = bare("laws.feeding = 3", &keys);
    let twin: Vec<f64> = twin(&scenario).iter().map(|census| census.totals[APHIDS]).collect();
    assert!(
        twin.iter()
            .zip([10.0, 5.0, 0.0, 0.0, 0.0])
            .all(|(ours, exact)| (ours - exact).abs() < 1e-7),
        "{twin:?}"
    );
    let chances = master_equation(10, &[(&|_| 1.0, 1), (&|_| 6.0, -1)], 2.0);
    for method in ["run={method='exact',replicates=5000}", "run={method='direct',replicates=5000}"]
    {
        let runs = runs(&bare("laws.feeding = 3", &[&keys[..], &[method]].concat()));
        assert_sizes(totals_at(&runs, 2, APHIDS).into_iter(), &chances);
    }
}

/// No band can bound these, as each reads a colony where it would have no value.
#[test]
fn a_formula_that_cannot_be_bounded_is_still_exact() {
    let processes = "{ rate = 'if(X == 7, 0.5, 2 * (X - 7) / (X - 7))', change.X = 1 }, { rate = '0.2 * X', change.X = -1 }";
    assert_follows(
        3,
        processes,
        &master_equation(
            3,
            &[(&|x| if x == 7.0 { 0.5 } else { 2.0 }, 1), (&|x| 0.2 * x, -1)],
            20.0,
        ),
    );
}
