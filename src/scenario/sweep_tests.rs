use crate::testing::{properties, try_scenario};
use proptest::prelude::*;

fn values(sweep: &str, overrides: &[&str]) -> Vec<Vec<f64>> {
    let scenario = try_scenario(&format!("model = 'patch'\n[sweep]\n{sweep}"), overrides).unwrap();
    let again = try_scenario(&scenario.to_toml(), &[]).unwrap();
    assert_eq!(again.to_toml(), scenario.to_toml());
    (0..scenario.points())
        .map(|point| again.sweep.values(point).iter().map(|v| v.as_float().unwrap()).collect())
        .collect()
}

#[test]
fn lists_and_ranges_are_crossed_with_the_last_key_fastest() {
    let sweep =
        "run.scale = [1, 2]\n'aphids.growth' = { from = 0.01, to = 1, count = 3, log = true }";
    assert_eq!(
        values(sweep, &[]),
        [[1.0, 0.01], [1.0, 0.1], [1.0, 1.0], [2.0, 0.01], [2.0, 0.1], [2.0, 1.0]]
    );
    assert_eq!(
        values(sweep, &["run.scale=5", "sweep.aphids.growth={from=0,to=0.3,count=4}"]),
        [[0.0], [0.1], [0.2], [0.3]]
    );
}

#[test]
fn a_latin_hypercube_has_one_point_in_each_stratum_of_each_key() {
    let sweep = "method = 'latin-hypercube'\npoints = 50\naphids.growth = { from = 0, to = 50 }\nants.growth = { from = 0, to = 50 }";
    let [first, second] = [0, 1].map(|axis| {
        values(sweep, &[]).iter().map(|point| point[axis] as u32).collect::<Vec<u32>>()
    });
    assert_ne!(first, second);
    for mut strata in [first, second] {
        strata.sort_unstable();
        assert!(strata.into_iter().eq(0..50));
    }
}

#[test]
fn large_seeds_stay_apart_and_survive_the_saved_scenario() {
    for low in [1_000_000_000_000_000, i64::MAX - 3] {
        let sweep = format!("sweep.run.seed={{from={low},to={},count=4}}", low + 3);
        let scenario = try_scenario("model = 'patch'", &[&sweep]).unwrap();
        let again = try_scenario(&scenario.to_toml(), &[]).unwrap();
        let seeds = (0..4).map(|point| again.point(point).unwrap().settings.run.seed as i64);
        assert!(seeds.eq(low..=low + 3) && scenario.notices.is_empty());
    }
}

#[test]
fn repeated_points_draw_a_warning() {
    for (sweep, warning) in [
        ("aphids.growth = [0.1, 0.2, 0.1]", "the value 0.1 more than once"),
        ("aphids.growth = { from = 1, to = 1, count = 2 }", "the value 1.0 more than once"),
        ("run.seed = { from = 1, to = 3, count = 4 }", "the value 2 more than once"),
        (
            "run.seed = { from = 1, to = 9999, count = 50, log = true }",
            "the value 1 more than once",
        ),
        ("run.seed = { from = 1, to = 99999, count = 100000 }", "only 99,999 whole numbers"),
        ("method = 'latin-hypercube'\npoints = 5\nrun.seed = [1, 2]", "more than once"),
    ] {
        let notices =
            try_scenario(&format!("model = 'patch'\n[sweep]\n{sweep}"), &[]).unwrap().notices;
        assert!(notices.len() == 1 && notices[0].contains(warning), "{sweep}: {notices:?}");
    }
}

#[test]
fn a_list_that_ends_where_it_began_is_seen_to_move_the_plants() {
    let changes = ["plants={width=2,height=2}", "sweep.plants.count=[3,5,3]"];
    assert!(try_scenario("model = 'field'", &changes).unwrap().layout_varies);
}

#[test]
fn faults_show_the_line_and_the_mend() {
    for (line, message) in [
        ("'aphids.growht' = [1]", "did you mean `aphids.growth`?"),
        ("aphids.growth = [1, -1]", "a number, 0 or more"),
        ("aphids.growth = { from = 0, to = 1, count = 3, log = true }", "above 0"),
        ("aphids.growth = { from = 0, to = 1 }", "add `count`"),
        ("aphids.growth = 1", "write a list"),
        ("run.replicates = [1, 2]", "cannot be varied"),
        ("points = 4", "give both"),
    ] {
        let error = try_scenario(&format!("model = 'patch'\n[sweep]\n{line}"), &[])
            .err()
            .unwrap()
            .to_string();
        assert!(error.contains("test.toml:3:") && error.contains(message), "{error}");
    }
}

proptest! {
    #![proptest_config(properties(40))]
    #[test]
    fn the_saved_scenario_has_the_same_points(
        method in prop::sample::select(vec!["full", "latin-hypercube", "sobol"]),
        seed in prop::sample::select(vec!["7", "7.0", "1e3"]),
        keys in Just(vec!["run.seed", "aphids.growth", "run.max_entities"]).prop_shuffle(),
        are_lists: [bool; 3],
    ) {
        let (points, count) = if method == "full" { ("", ", count = 3") } else { ("points = 4", "") };
        let mut text = format!("model = 'patch'\nrun.seed = {seed}\n[sweep]\nmethod = '{method}'\n{points}\n");
        for (key, is_a_list) in keys.iter().zip(are_lists) {
            let values = if is_a_list { "[2, 5e1]".to_owned() } else { format!("{{ from = 1e2, to = 2{count} }}") };
            text += &format!("'{key}' = {values}\n");
        }
        let scenario = try_scenario(&text, &[]).unwrap();
        let again = try_scenario(&scenario.to_toml(), &[]).unwrap();
        prop_assert_eq!(again.to_toml(), scenario.to_toml());
        for point in 0..scenario.points() {
            prop_assert_eq!(again.describe(point), scenario.describe(point));
        }
    }
}
