use super::{
    super::super::{APHIDS, Field, LADYBUGS, settings::SETTINGS, twin::Twin},
    bare,
};
use crate::{
    engine::{journal::Journal, model::Census, ode::Equations},
    formula::{Meaning, Parsed, Written},
    testing::*,
};
use std::sync::Arc;

const WRITTEN_OUT: &str = "laws={
    growth='vigour * 0.8521 - 0.2113 * log10(aphids + 1)',
    feeding='65 * aphids / (238 + aphids)',
    take_off='40.61 / (1 + 4.07e-4 * aphids)',
    pull='ladybugs / (1 + 0.5 * ladybugs)'}";

#[test]
fn the_built_in_laws_written_out_give_the_built_in_twin() {
    let tables = ["ants={}", "larvae={}", "winged_aphids={}", "weather={}", "senescence.day=12"];
    for more in [&[][..], &tables, &["plants={count=90,width=30,height=3}"]] {
        let usual = twin(&scenario("yucca", more));
        for (ours, theirs) in
            twin(&scenario("yucca", &[more, &[WRITTEN_OUT]].concat())).iter().zip(usual)
        {
            ours.sites
                .concat()
                .into_iter()
                .zip(theirs.sites.concat())
                .for_each(|(ours, theirs)| assert_close(ours, theirs, 1e-9));
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_built_in_laws_written_out_give_the_same_distributions() {
    let written = runs(&scenario("yucca", &[WRITTEN_OUT, "run.replicates=1000"]));
    let built_in = runs(&scenario("yucca", &["run.replicates=1000"]));
    for row in reference("yucca_totals.csv") {
        for (population, column) in [(APHIDS, 3), (LADYBUGS, 5)] {
            let ours = totals_at(&written, row[0] as usize, population);
            assert_same_samples(&ours, &totals_at(&built_in, row[0] as usize, population));
            // The reference has no fourth moment, which the error of a skewed count's variance needs.
            assert_mean_within(&ours, row[column], row[column + 1] / 1000f64.sqrt());
        }
    }
}

#[test]
fn the_fast_engine_plays_formulas_as_the_plain_one_does() {
    assert_engines_agree(&SETTINGS[7], "processes.0.rate='0.07 * aphids * wasps'");
    assert_engines_agree(&SETTINGS[8], "laws.growth='3.2 + x - log10(aphids)'");
}

#[test]
fn a_column_of_the_map_sets_each_plants_capacity() {
    let closed = [
        "ladybugs.immigration=0",
        "aphids.immigration=1e-9",
        "run={duration=300,sample_every=300}",
    ];
    let ends = twin(&scenario("quality", &closed)).remove(1).sites.remove(APHIDS);
    let map = include_str!("../../../../../scenarios/quality-plants.csv").lines().skip(1);
    for (ours, line) in ends.into_iter().zip(map) {
        let quality: f64 = line.rsplit(',').next().unwrap().parse().unwrap();
        assert_close(ours, 10f64.powf(quality * 0.8521 / 0.2113) - 1.0, 1e-6);
    }
}

/// One ladybug flies so often that it forgets where it began, over plants that are all equally near.
#[test]
fn a_pull_of_aphids_shares_out_a_ladybugs_time_by_them() {
    let rest = "laws = { pull = 'aphids', take_off = 30 }
        run = { duration = 1, replicates = 3000 }
        [[processes]]
        rate = 'if(x > 1, 3000, 1000)'
        change = { aphids = 1 }";
    let field = [
        "plants.count=5",
        "ladybugs={initial=0.2,flight={distance_decay=0,attraction_decay=0,leave_weight=0}}",
    ];
    for engine in [
        "run.method=exact",
        "run={method='direct',replicates=300}",
        "run={continuous=['aphids'],replicates=500}",
    ] {
        let scenario = bare(rest, &[&field[..], &[engine]].concat());
        let weights: Vec<f64> = scenario
            .first
            .model
            .layout()
            .iter()
            .map(|[x, _]| if *x > 1.0 { 3.0 } else { 1.0 })
            .collect();
        assert!(weights.contains(&1.0) && weights.contains(&3.0));
        let runs = runs(&scenario);
        let counts =
            (0..5).map(|site| runs.iter().map(|run| run[1].sites[LADYBUGS][site] as u64).sum());
        assert_frequencies(&counts.collect::<Vec<u64>>(), &weights);
    }
}

#[test]
fn with_nothing_whole_the_hybrid_engine_solves_the_twin() {
    let run = "run={scale=1,continuous=['aphids','ladybugs','winged_aphids','eggs','larvae','ants','wasps','mummies']}";
    let scenario = scenario("yucca", &[SETTINGS[8].changes, &[run]].concat());
    let model = &scenario.first.model;
    let (mut run, mut census) = (
        model.agents(&streams(&scenario, 0), Journal::default()).unwrap(),
        Census::new(model.shape()),
    );
    run.advance(0.9).unwrap();
    run.census(&mut census);
    for (ours, theirs) in census.sites.concat().into_iter().zip(twin(&scenario)[1].sites.concat()) {
        assert_close(ours, theirs, 1e-5);
    }
}

#[test]
fn each_population_may_be_continuous_and_large_ensembles_stay_with_the_twin() {
    let smooth = ["laws.feeding='aphids / 3'", "run={scale=40,duration=0.3,replicates=40}"];
    for continuous in ["", "'aphids'", "'ladybugs'", "'wasps'", "'aphids','mummies'"] {
        let run = format!("run.continuous=[{continuous}]");
        let scenario = scenario("yucca", &[SETTINGS[7].changes, &smooth, &[&run]].concat());
        let (runs, twin) = (runs(&scenario), twin(&scenario));
        for (population, sizes) in twin[1].sites.iter().enumerate() {
            for (site, &expected) in sizes.iter().enumerate() {
                assert_mean(
                    &runs.iter().map(|run| run[1].sites[population][site]).collect::<Vec<f64>>(),
                    expected,
                );
            }
        }
    }
}

/// On one plant a ladybug lands again or leaves, and nothing moves; so every term can be worked out.
#[test]
fn the_printed_equations_are_the_twins() {
    let changes = [
        "plants={count=1,width=0,height=0}",
        "ladybugs.flight.attraction=0",
        "processes.2.change={wasps=-3,ladybugs=2}",
    ];
    let field = Arc::new(built("parasitoid", &changes, Field::new));
    let (state, mut slopes) = ([310.0, 2.5, 4.0, 17.0], [0.0; 4]);
    Twin::new(&field).derive(&state, &mut slopes);
    let names = ["aphids", "ladybugs", "wasps", "mummies"];
    let mut known: Vec<(String, Meaning<()>)> = names
        .into_iter()
        .zip(state)
        .chain([("ladybug_landing", 0.0)])
        .map(|(name, value)| (name.to_owned(), Meaning::Constant(value)))
        .collect();
    let mut lines = field.equations().split_off(1);
    let parameters = lines.pop().unwrap();
    for line in parameters.split(", ").chain(lines.iter().rev().map(String::as_str)) {
        let mut parts: Vec<String> = line.trim().split(['[', ']']).map(str::to_owned).collect();
        parts.iter_mut().skip(1).step_by(2).for_each(|name| *name = name.replace(' ', "_"));
        let line = parts.concat();
        let (name, formula) = line.split_once(" = ").unwrap();
        let value = Parsed::new(name, &Written(formula.to_owned()))
            .unwrap()
            .compile(&known)
            .unwrap()
            .value(&|()| 0.0);
        assert!(known.iter().all(|(known, _)| known != name), "{name} has two meanings");
        known.push((name.to_owned(), Meaning::Constant(value)));
    }
    for (name, slope) in names.into_iter().zip(slopes) {
        let printed = known.iter().find(|(known, _)| *known == format!("d {name}/dt")).unwrap();
        assert!(
            matches!(printed.1, Meaning::Constant(value) if (value / slope - 1.0).abs() < 1e-12),
            "{name}"
        );
    }
}
