use crate::{
    engine::{
        journal::{Event, Journal},
        model::Census,
    },
    ensemble::sampler::Sampler,
    models::field::{APHIDS, Field, LADYBUGS},
    scenario::Scenario,
    testing::*,
};
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

const TABLES: [&str; 6] = [
    "winged_aphids={half_saturation=200}",
    "ants={count=2,radius=0.9,initial=3,crowding=0.1,tending={half_saturation=2,growth=0.4}}",
    "larvae={eggs_per_aphid=0.1,egg_stage={days=0.7},larval_stage={days=1.5},preference=0.02}",
    "ladybugs.gut={}",
    "weather={min=8,max=34}",
    "senescence={day=1.2,vigour=0.4}",
];
/// Steady arrivals keep it clear of the threshold at which ladybugs either gather or vanish.
const SMALL: [&str; 4] = [
    "plants={count=5,width=1.5,height=1.5}",
    "aphids.initial=150",
    "ladybugs={initial=1,immigration=12}",
    "run={duration=3,sample_every=3}",
];
const ONE_PLANT: &str = "plants={count=1,width=0,height=0}";
/// Adults that neither come nor go.
const SETTLED: &str = "ladybugs={immigration=0,attracted_immigration=0,flight={take_off=0}}";

fn population(scenario: &Scenario, name: &str) -> usize {
    scenario.first.model.shape().position(name).unwrap()
}

/// The events of the first run, and its last census.
fn history(scenario: &Scenario) -> (Vec<Event>, Census) {
    let events = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&events);
    let journal =
        Journal::new(Some(Box::new(move |event: &Event| sink.lock().unwrap().push(*event))));
    let sampler = Sampler::agents(&scenario.first, &streams(scenario, 0), journal).unwrap();
    let end = samples(scenario, sampler).pop().unwrap();
    (std::mem::take(&mut events.lock().unwrap()), end)
}

fn assert_converges(tables: &[&str]) {
    let at = |scale: u32, replicates: u32| {
        scenario(
            "yucca",
            &[&SMALL[..], tables, &[&format!("run={{scale={scale},replicates={replicates}}}")]]
                .concat(),
        )
    };
    let twin = twin(&at(1, 1)).pop().unwrap();
    let error = |runs: &[Vec<Census>]| {
        let gap = |run: &Vec<Census>, p: usize| {
            run[1].sites[p].iter().zip(&twin.sites[p]).map(|(a, t)| (a - t).abs()).sum::<f64>()
                / twin.totals[p]
        };
        runs.iter().flat_map(|run| (0..twin.totals.len()).map(move |p| gap(run, p))).sum::<f64>()
            / runs.len() as f64
    };
    let (small, large) = (runs(&at(10, 24)), runs(&at(250, 24)));
    // Twenty-five times the scale should divide the error by 5.
    let ratio = error(&small) / error(&large);
    assert!((3.5..7.5).contains(&ratio), "{tables:?}: {ratio}");
    // The gut's closure is allowed the error that the manual states.
    let closure = if tables.contains(&TABLES[3]) { 0.01 / Z } else { 0.0 };
    for (population, &expected) in twin.totals.iter().enumerate() {
        assert_mean_within(&totals_at(&large, 1, population), expected, closure * expected);
    }
}

#[test]
#[ignore = "slow"]
fn agents_approach_the_twin_with_each_table_alone() {
    TABLES.iter().for_each(|table| assert_converges(&[table]));
}

#[test]
fn agents_approach_the_twin_with_every_table() {
    assert_converges(&TABLES);
}

#[test]
fn every_change_in_a_number_of_entities_has_its_event() {
    ["run.method=exact", "run.method=direct"].into_iter().for_each(assert_events_balance);
}

fn assert_events_balance(method: &str) {
    let scenario = scenario(
        "yucca",
        &[
            &SMALL[..],
            &TABLES,
            &[
                method,
                "run.duration=12",
                "senescence.vigour=1",
                "aphids.initial=500",
                "ants={count=6,initial=1,crowding=0.4}",
            ],
        ]
        .concat(),
    );
    let ((events, end), mut alive, mut seen) =
        (history(&scenario), BTreeMap::new(), BTreeMap::new());
    for Event { name, agent, from, .. } in events {
        let now = (agent.kind, agent.site.unwrap());
        let before = alive.insert(agent.id, now);
        *seen.entry((agent.kind, name)).or_insert(0) += 1;
        match name {
            "start" | "arrival" | "birth" => assert_eq!(before, None),
            "hatching" => assert_eq!(before, Some(("egg", now.1))),
            "eclosion" => assert_eq!(before, Some(("larva", now.1))),
            _ => assert_eq!(before, Some((agent.kind, from.unwrap_or(now.1)))),
        }
        if ["death", "cannibalism", "departure", "landing"].contains(&name) {
            alive.remove(&agent.id);
        }
    }
    assert_eq!(seen.len(), 16, "{seen:?}");
    for (kind, name) in [
        ("ladybug", "ladybugs"),
        ("winged_aphid", "winged_aphids"),
        ("egg", "eggs"),
        ("larva", "larvae"),
        ("nest", "nests"),
    ] {
        let counts: Vec<f64> = (0..5)
            .map(|site| alive.values().filter(|&&at| at == (kind, site)).count() as f64)
            .collect();
        assert_eq!(counts, end.sites[population(&scenario, name)], "{name}");
    }
}

#[test]
fn winged_aphids_wait_exponentially_and_land_by_distance() {
    let keys = ["winged_aphids={max_share=0}", "aphids={growth=0,immigration=200}", SETTLED];
    let (field, (events, _)) =
        (built("yucca", &keys, Field::new), history(&scenario("yucca", &keys)));
    let (mut arrived, mut waits, mut counts) = (BTreeMap::new(), Vec::new(), [0; 41]);
    for event in events {
        let came = *arrived.entry(event.agent.id).or_insert(event.time);
        if event.name != "arrival" && came < 20.0 {
            waits.push(event.time - came);
        }
        match (event.name, event.from, event.agent.site.unwrap()) {
            ("landing", Some(12), to) => counts[to as usize] += 1,
            ("departure", _, 12) => counts[40] += 1,
            _ => {}
        }
    }
    assert_moments(&waits, 0.5, 0.25);
    let points = field.planting.map.points();
    let weights =
        points.iter().map(|p| (-(p[0] - points[12][0]).hypot(p[1] - points[12][1])).exp());
    assert_frequencies(&counts, &weights.chain([5.0]).collect::<Vec<f64>>());
}

#[test]
fn crowded_colonies_bear_more_winged_young() {
    for (aphids, share) in [(300.0, 0.3 / 11.0), (3000.0, 0.15)] {
        let keys = format!("aphids={{initial={aphids},growth=1,crowding=0,immigration=0}}");
        let scenario = scenario(
            "yucca",
            &[
                ONE_PLANT,
                SETTLED,
                &keys,
                "winged_aphids.take_off=0",
                "run={duration=0.002,scale=500}",
            ],
        );
        let shares = runs(&scenario)
            .into_iter()
            .map(|run| run[1].totals[2] / (run[1].totals[2] + run[1].totals[0] - aphids));
        assert_mean(&shares.collect::<Vec<f64>>(), share);
    }
}

#[test]
fn a_nest_settles_where_births_balance_crowding() {
    // (r2 + α21) / d2 among many aphids, and r2 / d2 among none.
    for (aphids, workers) in
        [("aphids.initial=5000", 90.0), ("aphids={initial=0,immigration=0}", 30.0)]
    {
        let scenario = scenario(
            "yucca",
            &[ONE_PLANT, SETTLED, aphids, "ants={count=1,initial=50}", "run.duration=60"],
        );
        assert_close(twin(&scenario)[60].totals[population(&scenario, "ants")], workers, 1e-4);
        // Births at r y and deaths at d y² settle on a Poisson number with mean r / d, zero aside.
        assert_moments(
            &totals_at(&runs(&scenario), 60, population(&scenario, "ants")),
            workers,
            workers,
        );
    }
}

#[test]
fn eggs_follow_kills_and_stages_last_erlang_times() {
    let larvae = "larvae={eggs_per_aphid=0.25,max_rate=0,cannibalism=0,mortality={untended=0},egg_stage={days=0.4,steps=2},larval_stage={days=14,steps=7}}";
    // The adults are done long before the first new one emerges.
    let keys = [
        ONE_PLANT,
        SETTLED,
        larvae,
        "aphids={initial=20000,growth=0,crowding=0,immigration=0}",
        "ladybugs.initial=4000",
        "run.duration=150",
    ];
    let (mut since, mut lasted) = (BTreeMap::new(), BTreeMap::<_, Vec<f64>>::new());
    for event in history(&scenario("yucca", &keys)).0 {
        let before = since.insert(event.agent.id, event.time);
        lasted.entry(event.name).or_default().push(event.time - before.unwrap_or(0.0));
    }
    assert_frequencies(
        &[lasted["birth"].len() as u64, 20_000 - lasted["birth"].len() as u64],
        &[0.25, 0.75],
    );
    assert_moments(&lasted["hatching"], 0.4, 0.4 * 0.4 / 2.0);
    assert_moments(&lasted["eclosion"], 14.0, 14.0 * 14.0 / 7.0);
}

#[test]
fn larvae_eat_one_another_when_aphids_are_scarce() {
    let eaten = |growth: &str| {
        let keys = [
            ONE_PLANT,
            SETTLED,
            "larvae={eggs_per_aphid=0.3,max_rate=1}",
            "ladybugs.initial=3",
            "run.duration=15",
            growth,
        ];
        let events = history(&scenario("yucca", &keys)).0;
        let count = |name| events.iter().filter(|event| event.name == name).count() as f64;
        count("cannibalism") / count("hatching")
    };
    assert!(
        eaten("aphids={initial=300,growth=0,immigration=0}") > 5.0 * eaten("aphids.initial=8000")
    );
}

#[test]
fn a_gut_gives_the_row_models_kill_rate() {
    // Kareiva & Odell's Table 3 has 42.4 kills a day among 500 aphids per metre.
    let keys = [
        ONE_PLANT,
        SETTLED,
        "aphids={initial=5e6,growth=0,crowding=0,immigration=0}",
        "ladybugs={initial=5,gut={plant_length=1e4}}",
    ];
    let scenario =
        scenario("yucca", &[&keys[..], &["run={duration=4,max_population=1e7}"]].concat());
    let rate = |run: &[Census]| (run[1].totals[APHIDS] - run[4].totals[APHIDS]) / 15.0;
    assert!((rate(&twin(&scenario)) - 42.4).abs() < 0.1);
    assert_mean_within(
        &runs(&scenario).iter().map(|run| rate(run)).collect::<Vec<f64>>(),
        42.4,
        0.424 / Z,
    );
}

#[test]
fn weather_runs_the_clock_and_warmth_speeds_the_ladybugs_twice() {
    let at = |weather: &str, days: u32| {
        twin(&scenario("yucca", &[weather, &format!("run.duration={days}")])).pop().unwrap().totals
    };
    // With every ladybug always active, 12 °C is half the pace of 20 °C.
    let (slow, usual) = (at("weather={min=12,max=12,activity=1}", 24), at("run.seed=1", 12));
    slow.iter().zip(usual).for_each(|(&slow, usual)| assert_close(slow, usual, 1e-6));
    for (temperature, times) in [(20, 1.0), (36, 4.0), (4, 0.0)] {
        let weather = format!("weather={{min={temperature},max={temperature}}}");
        let keys = [
            ONE_PLANT,
            SETTLED,
            &weather,
            "aphids={initial=5000,growth=0,crowding=0,immigration=0}",
            "ladybugs={initial=1,feeding={half_saturation=0}}",
            "run.duration=2",
        ];
        let scenario = scenario("yucca", &keys);
        assert_close(twin(&scenario)[2].totals[APHIDS], 5000.0 - 130.0 * times, 1e-9);
        assert_moments(
            &totals_at(&runs(&scenario), 2, APHIDS),
            5000.0 - 130.0 * times,
            130.0 * times,
        );
    }
}

#[test]
fn growth_slows_on_the_day_of_senescence() {
    let keys = [
        ONE_PLANT,
        SETTLED,
        "aphids={initial=5,growth=1,crowding=0,immigration=0}",
        "senescence={day=1.3,vigour=0.25}",
    ];
    let scenario = scenario("yucca", &[&keys[..], &["run={duration=3,replicates=2000}"]].concat());
    let gain = (1.3f64 + 0.25 * 1.7).exp();
    assert_close(twin(&scenario)[3].totals[APHIDS], 5.0 * gain, 1e-7);
    assert_moments(&totals_at(&runs(&scenario), 3, APHIDS), 5.0 * gain, 5.0 * gain * (gain - 1.0));
}

#[test]
fn tended_plants_hold_more_aphids_and_fewer_adults_and_shelter_larvae() {
    let keys = ["ants={}", "larvae={}", "run.replicates=4"];
    let (field, scenario) = (built("yucca", &keys, Field::new), scenario("yucca", &keys));
    let tended: Vec<bool> = (0..40).map(|plant| field.tending(plant, |_| 1.0) > 0.0).collect();
    for run in runs(&scenario).into_iter().chain([twin(&scenario)]) {
        let mean = |population: usize, ants: bool| {
            let plants: Vec<usize> = (0..40).filter(|&plant| tended[plant] == ants).collect();
            run[25..]
                .iter()
                .flat_map(|c| plants.iter().map(|&plant| c.sites[population][plant]))
                .sum::<f64>()
                / plants.len() as f64
        };
        assert!(mean(APHIDS, true) > 2.0 * mean(APHIDS, false));
        assert!(
            mean(LADYBUGS, true) < mean(LADYBUGS, false),
            "{} {}",
            mean(LADYBUGS, true),
            mean(LADYBUGS, false)
        );
    }
    // Few adults feed near nests, so it takes many to have larvae there.
    let busy = [&keys[..], &["ladybugs.immigration=20", "larvae.eggs_per_aphid=0.1"]].concat();
    let events = history(&crate::testing::scenario("yucca", &busy)).0;
    let deaths_per_larva = |ants: bool| {
        let count = |name| {
            events
                .iter()
                .filter(|e| e.name == name && tended[e.agent.site.unwrap() as usize] == ants)
                .count()
        };
        count("death") as f64 / count("hatching") as f64
    };
    assert!(deaths_per_larva(true) < 0.3 * deaths_per_larva(false));
}

#[test]
fn the_shipped_community_spells_out_the_defaults() {
    let tables = [
        "winged_aphids={}",
        "ants={}",
        "larvae={}",
        "ladybugs.gut={}",
        "weather={}",
        "senescence={}",
    ];
    let run = "run={duration=45,replicates=20}";
    assert_eq!(
        scenario("community", &[]).to_toml(),
        scenario("yucca", &[&tables[..], &[run]].concat()).to_toml()
    );
}
