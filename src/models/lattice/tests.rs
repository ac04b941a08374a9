use super::{LADYBUGS, LARVAE, NESTS, SCALE_INSECTS};
use crate::{
    engine::{model::Census, table::Cell},
    testing::*,
};

const FIXED_NESTS: &str = "nests={initial=0.1,mortality=0,food_relief=0,founding=0,budding=0}";

fn late_mean(run: &[Census], population: usize) -> f64 {
    run[101..].iter().map(|census| census.totals[population]).sum::<f64>() / 100.0
}

#[test]
fn the_twin_matches_an_independent_solution_over_its_second_hundred_steps() {
    let twins = twins(&scenario("coffee", &["run.replicates=16"]));
    for (population, expected) in
        [(NESTS, 354.0), (SCALE_INSECTS, 2648.0), (LADYBUGS, 47.0), (LARVAE, 99.0)]
    {
        let means: Vec<f64> = twins.iter().map(|run| late_mean(run, population)).collect();
        // The reference is a mean of a few runs too, so it is given the same error as ours.
        assert_mean_within(&means, expected, standard_error(&means));
    }
}

#[test]
fn ladybugs_die_out_with_no_nests_with_nests_everywhere_and_when_blind() {
    // Without ladybugs, N settles at 1 − 1/r.
    for (name, prey) in [
        ("coffee-no-ants", Some(2782.2)),
        ("coffee-ants-everywhere", Some(4050.0)),
        ("coffee-blind", None),
    ] {
        let end = twin(&scenario(name, &[])).pop().unwrap().totals;
        assert!(end[LADYBUGS] + end[LARVAE] < 1e-3, "{name}: {end:?}");
        prey.inspect(|&prey| assert_close(end[SCALE_INSECTS], prey, 2e-5));
    }
}

#[test]
fn individuals_give_the_outcomes_that_the_manual_claims() {
    let end = |name: &str| runs(&scenario(name, &["run.replicates=1"]))[0].pop().unwrap();
    let (usual, blind) = (end("coffee"), end("coffee-blind"));
    assert!(usual.totals[LADYBUGS] > 0.0 && usual.totals[LARVAE] > 0.0, "{:?}", usual.totals);
    for census in [&blind, &end("coffee-no-ants"), &end("coffee-ants-everywhere")] {
        assert_eq!(census.totals[LADYBUGS..], [0.0; 2]);
    }
    // Random nests have a clumping of 1, with an s.d. of about 0.15. They cluster without ladybugs too.
    for census in [usual, blind] {
        assert!(
            matches!(census.extras[0], Cell::Float(clumping) if clumping > 2.0),
            "{:?}",
            census.extras
        );
    }
}

#[test]
fn phorid_nests_wander_around_six_hundred_alike_in_agents_and_twin() {
    let scenario =
        scenario("coffee-phorid", &["run={duration=1000,sample_every=1000,replicates=12}"]);
    let runs = runs(&scenario);
    assert_eq!(runs, twins(&scenario));
    // The figure is given to the nearest hundred.
    assert_mean_within(&totals_at(&runs, 1, NESTS), 600.0, 50.0 / Z);
}

#[test]
fn with_fixed_nests_agents_approach_the_twin_as_scale_grows() {
    let error = |scale: u32| {
        let run = format!("run={{duration=3,sample_every=3,replicates=4,scale={scale}}}");
        // Among scattered nests ladybugs dwindle, so the run ends while each site still holds some.
        let gentle =
            ["ladybugs.initial=0.004", "larvae.initial=0.009", "lattice={width=20,height=20}"];
        let scenario = scenario("coffee", &[&gentle[..], &[FIXED_NESTS, &run]].concat());
        let pairs = runs(&scenario).into_iter().zip(twins(&scenario));
        let gaps = pairs.flat_map(|(agents, twin)| {
            [SCALE_INSECTS, LADYBUGS, LARVAE].map(|p| {
                let sites = agents[1].sites[p].iter().zip(&twin[1].sites[p]);
                sites.map(|(a, t)| (a - t).abs()).sum::<f64>() / twin[1].totals[p]
            })
        });
        gaps.sum::<f64>() / 12.0
    };
    let errors = [1000, 10_000, 100_000].map(error);
    // Ten times the scale should divide the error by √10.
    assert!(errors.windows(2).all(|pair| (2.2..4.5).contains(&(pair[0] / pair[1]))), "{errors:?}");
}

#[test]
fn one_step_from_an_even_start_has_the_moments_worked_out_by_hand() {
    let keys = ["lattice={width=5,height=4}", "run={duration=1,replicates=4000}"];
    let runs = runs(&scenario("coffee-no-ants", &keys));
    let (f, each) = (0.3 / (1.0 + 6.41 * 0.3), 20.0 * 0.05);
    let (adult, larvae) = (13.08 * 0.58 * f * 0.912, each * 218.1 * 1.088 * f * 0.0229);
    assert_moments(
        &totals_at(&runs, 1, LADYBUGS),
        each * adult,
        each * adult * (1.0 - adult) / 200.0,
    );
    assert_moments(&totals_at(&runs, 1, LARVAE), larvae, larvae / 200.0);
}

#[test]
fn an_empty_lattice_stays_empty() {
    let keys = [
        "run={duration=3,replicates=1}",
        "scale_insects.initial=0",
        "ladybugs.initial=0",
        "larvae.initial=0",
    ];
    let scenario = scenario("coffee-no-ants", &keys);
    assert_eq!([&runs(&scenario)[0][3].totals[..], &twin(&scenario)[3].totals], [[0.0; 4]; 2]);
}

#[test]
fn the_papers_results_are_as_the_manual_lists_them() {
    assert_reproduces("lattice", super::paper::results);
}

#[test]
fn each_case_of_figure_4_is_coffee_clusters_with_the_papers_change() {
    for (case, changes) in [
        ("no-ants", &["nests={mortality=0.85,food_relief=0}"][..]),
        ("ants-everywhere", &["nests={mortality=0.2,food_relief=0.3}"]),
        ("blind", &["ladybugs.dispersal={moving=1,local=0}"]),
        ("no-ladybugs", &["ladybugs.initial=0", "larvae.initial=0"]),
    ] {
        let shipped = scenario(&format!("coffee-clusters-{case}"), &[]);
        assert_eq!(shipped.to_toml(), scenario("coffee-clusters", changes).to_toml());
    }
}

#[test]
fn the_figures_rival_is_a_run_of_the_phorid_rule() {
    let keys = ["run={duration=30,replicates=2}", "lattice={width=40,height=30}"];
    let (phorid, coffee) =
        (scenario("coffee-phorid", &keys), built("coffee-clusters", &keys, super::Coffee::new));
    let end = runs(&phorid)[1].pop().unwrap();
    let ran = coffee.pattern_of(|site| end.sites[NESTS][site] > 0.0).unwrap();
    let drawn = coffee.phorid_pattern(&streams(&phorid, 1)).unwrap();
    assert!(ran.clusters.len() > 1);
    assert_eq!((drawn.clusters, drawn.ripley), (ran.clusters, ran.ripley));
}

#[test]
fn a_continuous_population_takes_means_in_place_of_draws() {
    let (f, each) = (0.3 / (1.0 + 6.41 * 0.3), 20.0 * 0.05);
    let (adult, larvae) = (13.08 * 0.58 * f * 0.912, each * 218.1 * 1.088 * f * 0.0229);
    let after_a_step = |continuous: &str, population: usize| {
        let run = format!("run={{duration=1,replicates=2000,continuous=[{continuous}]}}");
        totals_at(
            &runs(&scenario("coffee-no-ants", &["lattice={width=5,height=4}", &run])),
            1,
            population,
        )
    };
    after_a_step("'ladybugs'", LADYBUGS)
        .iter()
        .for_each(|&ours| assert_close(ours, each * adult, 1e-12));
    after_a_step("'larvae'", LARVAE).iter().for_each(|&ours| assert_close(ours, larvae, 1e-12));
    assert_moments(&after_a_step("'ladybugs'", LARVAE), larvae, larvae / 200.0);
    assert_moments(&after_a_step("'larvae'", LADYBUGS), each * adult, each * adult / 200.0);
    let binomial = each * adult * (1.0 - adult) / 200.0;
    assert_moments(&after_a_step("'scale_insects'", LADYBUGS), each * adult, binomial);
}

#[test]
fn the_steps_of_a_run_with_nothing_whole_are_the_twins() {
    let run = "run={duration=40,continuous=['scale_insects','ladybugs','larvae']}";
    let scenario = scenario("coffee", &["lattice={width=30,height=20}", run]);
    let (model, twin) = (&scenario.first.model, twin(&scenario));
    let mut run = model.agents(&streams(&scenario, 0), Default::default()).unwrap();
    let mut census = Census::new(model.shape());
    run.advance(40.0).unwrap();
    run.census(&mut census);
    for population in [SCALE_INSECTS, LADYBUGS, LARVAE] {
        assert_close(
            census.sites[population].iter().sum::<f64>() / 200.0,
            twin[40].totals[population],
            1e-9,
        );
    }
}
