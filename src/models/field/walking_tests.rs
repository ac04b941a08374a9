use super::{Field, LADYBUGS, settings::SETTINGS};
use crate::{
    engine::{
        journal::{Event, Journal},
        model::Census,
    },
    habitat::plant_map::{Point, distance},
    scenario::Scenario,
    testing::*,
};
use proptest::prelude::*;
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

/// Nothing comes, goes or flies, and the aphids do not breed.
const CLOSED: [&str; 2] = [
    "aphids={immigration=0,growth=0,crowding=0}",
    "ladybugs={immigration=0,attracted_immigration=0,flight={take_off=0}}",
];

/// Plants with their aphids and ladybugs.
fn on_map(plants: &[(Point, f64, f64)], changes: &[&str]) -> Scenario {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = plants.iter().map(|([x, y], a, l)| format!("{x},{y},{a},{l}\n")).collect();
    let path = folder.path().join("plants.csv");
    std::fs::write(&path, format!("x (m),y (m),aphids,ladybugs\n{rows}")).unwrap();
    try_scenario(
        &format!("model='field'\nplants.file='{}'", path.display()),
        &[&CLOSED, changes].concat(),
    )
    .unwrap()
}

fn events(scenario: &Scenario) -> Vec<Event> {
    let events = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&events);
    let journal = Journal::new(Some(Box::new(move |event| sink.lock().unwrap().push(*event))));
    let mut run = scenario.first.model.agents(&streams(scenario, 0), journal).unwrap();
    run.advance(scenario.first.settings.run.duration).unwrap();
    events.lock().unwrap().clone()
}

#[test]
fn a_point_release_spreads_by_the_closed_form_on_a_line_and_on_a_grid() {
    let (speed, reversals, spacing) = (0.6, 1.5, 0.2);
    let walking =
        format!("ladybugs.walking={{speed={speed},turning=[{reversals},0,0,0],reach={spacing}}}");
    for rows in [0, 20] {
        let cells = (-rows..=rows).flat_map(|y| (-20..=20).map(move |x| [x, y]));
        let plant =
            |cell: [i32; 2]| (cell.map(|c| f64::from(c) * spacing), 0.0, f64::from(cell == [0, 0]));
        let plants: Vec<_> = cells.map(plant).collect();
        let squares = plants.iter().map(|(place, ..)| distance(*place, [0.0; 2]).powi(2));
        let exact = |time: f64| {
            let forgotten = (1.0 - (-2.0 * reversals * time).exp()) / (2.0 * reversals);
            speed * spacing * time + speed * speed / reversals * (time - forgotten)
        };
        let release = |run: &str| {
            on_map(&plants, &[&walking, "run={duration=1.5,sample_every=0.5,replicates=1}", run])
        };
        let twin = twin(&release("run.scale=1"));
        for (sample, census) in twin.iter().enumerate().skip(1) {
            let spread =
                squares.clone().zip(&census.sites[LADYBUGS]).map(|(square, share)| square * share);
            assert_close(spread.sum(), exact(sample as f64 / 2.0), 1e-6);
        }
        for engine in ["method='exact'", "method='direct'", "continuous=['aphids']"] {
            let scale = if engine.contains("method") { 20_000.0 } else { 600.0 };
            let run = runs(&release(&format!("run={{scale={scale},{engine}}}"))).remove(0);
            for (sample, census) in run.iter().enumerate().skip(1) {
                let counts =
                    census.sites[LADYBUGS].iter().map(|share| (share * scale).round() as usize);
                let each =
                    squares.clone().zip(counts).flat_map(|(square, count)| vec![square; count]);
                assert_mean(&each.collect::<Vec<f64>>(), exact(sample as f64 / 2.0));
            }
        }
    }
}

/// The shares of the ladybugs in each of ten equal stretches of a line.
fn tenths(census: &Census) -> Vec<f64> {
    let sizes = &census.sites[LADYBUGS];
    sizes
        .chunks(sizes.len() / 10)
        .map(|part| part.iter().sum::<f64>() / sizes.iter().sum::<f64>())
        .collect()
}

fn total_variation(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| (a - b).abs() / 2.0).sum()
}

/// `goldenrod`'s prey on a line of plants, with so few ladybugs that they leave it as it is.
fn line(plants: u32, ladybugs: f64) -> Scenario {
    let spacing = 10.0 / f64::from(plants);
    let plant = |plant: u32| {
        let x = (f64::from(plant) + 0.5) * spacing;
        let bell = |at: f64, height: f64| height * (-2.0 * (x - at).powi(2)).exp();
        (
            [x, 0.0],
            spacing * (10.0 + bell(3.0, 1500.0) + bell(7.5, 400.0)),
            1e-6 * ladybugs / f64::from(plants),
        )
    };
    let keys = format!("ladybugs={{walking={{reach={spacing}}},gut={{plant_length={spacing}}}}}");
    on_map(
        &(0..plants).map(plant).collect::<Vec<_>>(),
        &[&keys, "run={duration=2,sample_every=2,replicates=1,scale=1e6}"],
    )
}

#[test]
fn on_a_line_walkers_approach_the_rows_as_the_spacing_falls() {
    const WALKERS: f64 = 20_000.0;
    let keys = [
        "row.cell=0.025",
        "aphids.frozen=true",
        "ladybugs={immigration=0,emigration_slope=0}",
        "run={duration=2,sample_every=2,replicates=1,scale=2000}",
    ];
    let row = tenths(&runs(&scenario("goldenrod", &keys))[0][1]);
    let walkers = [10, 40, 200].map(|plants| tenths(&runs(&line(plants, WALKERS))[0][1]));
    let gaps = walkers.each_ref().map(|walkers| total_variation(walkers, &row));
    // What two samples of one distribution differ by: its mean, and its s.d.
    let variances = row.iter().map(|share| 2.0 * share * (1.0 - share) / WALKERS);
    let noise = 0.4 * variances.clone().map(f64::sqrt).sum::<f64>();
    let error = 0.3 * variances.sum::<f64>().sqrt();
    let closure = total_variation(&tenths(&twin(&line(40, WALKERS))[1]), &walkers[1]);
    println!(
        "gaps to the row {gaps:?}, noise {noise} ± {error}; the twin's gap on 40 plants {closure}"
    );
    assert!(gaps[0] > gaps[1] + Z * error && gaps[1] > gaps[2] + Z * error);
    // A step's own error is in proportion to the spacing.
    assert!(gaps[2] < gaps[1] / 5.0 + noise + Z * error);
    // The twin gathers its walkers on the prey too, as one satiety for a whole plant would not.
    assert!(closure < total_variation(&[0.1; 10], &walkers[1]) / 2.0);
}

#[test]
fn a_larva_with_nothing_to_eat_starves_at_its_rate() {
    // Each aphid is eaten within minutes and brings an egg, which hatches at rate 3 on a bare plant.
    let keys = [
        "ladybugs.feeding={max_rate=5000,half_saturation=0}",
        "larvae={eggs_per_aphid=1,egg_stage={days=0.333333333,steps=1},larval_stage={days=1e9,steps=1},cannibalism=0}",
        "larvae={starvation=0.7,mortality={untended=0},walking={turning=[1,0,0,0]}}",
        "run={duration=2,sample_every=2,replicates=600}",
    ];
    for method in ["run.method=exact", "run.method=direct"] {
        let plants = [([0.0; 2], 10.0, 1.0), ([0.5, 0.0], 0.0, 0.0)];
        let scenario = on_map(&plants, &[&keys[..], &[method]].concat());
        let larvae = scenario.first.model.shape().position("larvae").unwrap();
        let alive = 3.0 / (3.0 - 0.7) * ((-1.4f64).exp() - (-6f64).exp());
        assert_moments(
            &totals_at(&runs(&scenario), 1, larvae),
            10.0 * alive,
            10.0 * alive * (1.0 - alive),
        );
    }
}

/// With no waste a gut is linear, so the closure is exact: satiety settles at S0 = θ / (λ + θ).
#[test]
fn larvae_with_a_linear_gut_eat_at_its_closed_form_rate() {
    let keys = [
        "ladybugs={feeding={max_rate=1e4,half_saturation=0},flight={take_off=1e4,retention=0,attraction=0}}",
        "larvae={eggs_per_aphid=1,egg_stage={days=0.02,steps=1},larval_stage={days=1e9,steps=2},cannibalism=0}",
        "larvae={starvation=0,mortality={untended=0},gut={capacity=50,fill_rate=1e3,saturation=1e-3,digestion=3,waste=0}}",
        "run={duration=3,replicates=60,scale=20}",
    ];
    let scenario = on_map(&[([0.0; 2], 1e4, 1.0)], &keys);
    let larvae = scenario.first.model.shape().position("larvae").unwrap();
    let eaten =
        |run: &Vec<Census>| (run[1].totals[0] - run[3].totals[0]) / (2.0 * run[3].totals[larvae]);
    // θ is at its highest, γν = 1, and the kill rate is αθ (1 − S0).
    let exact = 50.0 * (1.0 - 1.0 / (3.0 + 1.0));
    assert_close(eaten(&twin(&scenario)), exact, 1e-5);
    assert_mean(&runs(&scenario).iter().map(eaten).collect::<Vec<f64>>(), exact);
}

#[test]
fn the_two_engines_agree_on_walking_alone() {
    assert_engines_agree(&SETTINGS[5], "ladybugs.walking.speed=4");
}

#[test]
fn the_two_engines_agree_on_walking_with_everything_on() {
    assert_engines_agree(&SETTINGS[6], "larvae.starvation=4.5");
}

/// Satiety then changes no hazard but through its mean, so the closure is exact at any heading.
const LINEAR_GUTS: [&str; 2] = [
    "ladybugs={gut={waste=0,capacity=40},walking={turning=[2,0,0,0]}}",
    "larvae={starvation=0,gut={waste=0,capacity=40},walking={turning=[1,0,0,0]}}",
];

#[test]
#[ignore = "slow"]
fn walkers_whole_or_continuous_reach_the_twin_where_its_closure_is_exact() {
    for (continuous, scale) in [
        ("", 100),
        ("'ladybugs','larvae'", 20),
        ("'aphids','ladybugs','eggs'", 10),
        ("'aphids','larvae'", 10),
    ] {
        let run = format!(
            "run={{duration=0.8,sample_every=0.8,replicates=32,scale={scale},continuous=[{continuous}]}}"
        );
        let slow = ["ladybugs.gut.fill_rate=0.02", "larvae.gut.fill_rate=0.01", &run];
        let scenario = scenario("yucca", &[SETTINGS[6].changes, &LINEAR_GUTS, &slow].concat());
        let (runs, twin) = (runs(&scenario), twin(&scenario).remove(1));
        for (population, sizes) in twin.sites.iter().enumerate().take(5) {
            for (site, &size) in sizes.iter().enumerate() {
                let ours: Vec<f64> =
                    runs.iter().map(|run| run[1].sites[population][site]).collect();
                println!("{continuous}: population {population}, site {site}");
                // A mean is biased by about one individual.
                assert_mean_within(&ours, size, 1.0 / (f64::from(scale) * Z));
            }
        }
    }
}

#[test]
fn with_nothing_whole_walkers_follow_the_twin() {
    let all = "run={sample_every=9,continuous=['aphids','ladybugs','winged_aphids','eggs','larvae','ants']}";
    let scenario = scenario("yucca", &[SETTINGS[6].changes, &[all, "run.scale=1"]].concat());
    let (model, twin) = (&scenario.first.model, twin(&scenario));
    let (mut run, mut census) = (
        model.agents(&streams(&scenario, 0), Journal::default()).unwrap(),
        Census::new(model.shape()),
    );
    run.advance(1.2).unwrap();
    run.census(&mut census);
    for (ours, theirs) in census.sites.concat().into_iter().zip(twin[1].sites.concat()) {
        assert_close(ours, theirs, 1e-5);
    }
}

#[test]
fn the_noise_of_walkers_that_may_leave_is_binomial() {
    // Ladybugs leave only from the plant with no aphids, so the noise is all from where they walk and when they go.
    let keys = [
        "ladybugs={flight={take_off=3,retention=1,attraction=0},gut={fill_rate=0}}",
        "ladybugs.walking={speed=1,turning=[1,0,0,0],reach=0.7}",
        "run.duration=3",
    ];
    // They start on a plant with one neighbour, so their first heading is no matter of chance.
    let places = [[-0.6, 0.0], [0.0, 0.0], [0.5, 0.0], [0.5, 0.4], [1.1, 0.1]];
    let plants = places
        .map(|[x, y]| ([x, y], if x < 1.0 { 1e5 } else { 0.0 }, if x < 0.0 { 50.0 } else { 0.0 }));
    let scenario = on_map(&plants, &keys);
    let (noise, twin) = (noise(&scenario), twin(&scenario));
    for (day, census) in twin.iter().enumerate().skip(1) {
        let left = census.totals[LADYBUGS];
        assert_close(noise.budgets[LADYBUGS][day].sd().powi(2), left * (1.0 - left / 50.0), 1e-4);
    }
}

#[test]
fn each_table_works_alone_and_brings_what_it_needs() {
    for (table, brings) in [
        ("ladybugs.walking={}", "ladybugs.gut.capacity"),
        ("larvae.gut={}", "larvae.starvation"),
        ("larvae.walking={}", "larvae.gut.capacity"),
        ("larvae.starvation=1", "larvae.eggs_per_aphid"),
    ] {
        let scenario =
            scenario("yucca", &[table, "ladybugs.initial=2", "run={duration=3,replicates=1}"]);
        assert!(scenario.value(brings).is_some() && !scenario.first.model.is_direct());
        assert_eq!(
            scenario.notices.len(),
            usize::from(table.contains("starvation")),
            "{:?}",
            scenario.notices
        );
        assert!(runs(&scenario)[0][3].totals[0] > 0.0 && twin(&scenario)[3].totals[0] > 0.0);
    }
    for (change, message) in
        [("turning=[1,-9,0,0]", "from -8 to 1 a day"), ("reach=1e6", "1,000 neighbours")]
    {
        let walking = format!("ladybugs.walking.{change}");
        let error = Scenario::built_in(
            families(),
            "yucca",
            &[&walking, "plants={count=1100,width=30,height=30}"],
        );
        assert!(error.err().unwrap().to_string().contains(message));
    }
}

proptest! {
    #![proptest_config(properties(40))]
    /// Few places, so that plants are often alone, in line or at one point.
    #[test]
    fn walkers_step_within_reach_as_they_head_and_a_closed_field_keeps_them(
        cells in prop::collection::vec(([0..4u8, 0..3u8], 0..200u8, 0..3u8), 1..9),
        reach in prop_oneof![Just(0.0), Just(0.3), 0.0..1.0],
        take_off in prop_oneof![Just(0.0), Just(5.0)],
        method in prop_oneof![Just("exact"), Just("direct")],
    ) {
        let plants: Vec<_> = cells.iter().map(|&(cell, a, l)| (cell.map(|c| 0.3 * f64::from(c)), a.into(), l.into())).collect();
        let keys = [
            &format!("ladybugs={{walking={{reach={reach},speed=1}},gut={{fill_rate=1}},flight={{take_off={take_off},leave_weight=0}}}}"),
            &format!("larvae={{eggs_per_aphid=0.3,egg_stage={{days=0.1}},larval_stage={{days=1e9}},walking={{reach={reach}}}}}"),
            &format!("run={{duration=1,replicates=1,method='{method}'}}"),
        ];
        let scenario = on_map(&plants, &keys.map(String::as_str));
        let points = scenario.build_as(Field::new).unwrap().planting.map.points().to_vec();
        let mut latest: BTreeMap<u64, Event> = BTreeMap::new();
        for event in events(&scenario) {
            let before = latest.insert(event.agent.id.0, event).map(|event| event.agent);
            prop_assert_eq!(event.agent.satiety.is_some(), event.agent.kind != "egg");
            prop_assert!(event.agent.satiety.is_none_or(|satiety| (0.0..=1.0).contains(&satiety)));
            if event.name == "step" {
                let [from, to] = [event.from, event.agent.site].map(|site| points[site.unwrap() as usize]);
                prop_assert!(event.from != event.agent.site && distance(from, to) <= reach + 1e-12);
                prop_assert_eq!(before.unwrap().site, event.from);
                let (east, north) = before.unwrap().bearing.map_or((0.0, 0.0), |bearing| bearing.to_radians().sin_cos());
                let metres = distance(from, to);
                prop_assert!(distance([from[0] + metres * east, from[1] + metres * north], to) < 1e-9);
            }
        }
        let released: f64 = plants.iter().map(|plant| plant.2).sum();
        prop_assert_eq!(runs(&scenario)[0][1].totals[LADYBUGS], released);
        prop_assert!((twin(&scenario)[1].totals[LADYBUGS] - released).abs() < 1e-6);
    }
}
