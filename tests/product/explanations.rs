//! `coccinella explain`, on cases whose truth is known.

use crate::harness::{Desk, assert_close};
use std::{process::Stdio, time::Duration};

/// Aphids are eaten at 6 a day each for as long as one ladybug lives, and ants kill it at 2 a day.
/// At scale Ω the mean share left is (2 / (2 + 6 / Ω))^Ω: a quarter at 1, and e^−3 in the twin.
/// All is linear in the aphids, so their being whole changes no mean.
const ONE_LADYBUG: &str = r#"
model = "patch"
aphids = { initial = 200, growth = 0, ant_benefit = 0, crowding = 0 }
ants = { initial = 50, growth = 0, crowding = 0, aphid_benefit = 0 }
ladybugs = { initial = 1, voracity = 6e6, preference = 1e6, half_saturation = 1e12, ant_interference = 0.04 }
run = { duration = 8, sample_every = 0.5, replicates = 3000 }
explain = { runs = 2000, scales = [10, 300] }
"#;

/// A birth, death and immigration process, whose twin is its mean and whose noise is exactly linear.
const LINEAR: &str = r#"
model = "patch"
aphids = { initial = 400, growth = 0.5, mortality = 0.2, immigration = 3, ant_benefit = 0, crowding = 0 }
ants.initial = 0
ladybugs.initial = 0
run = { duration = 4, sample_every = 1, replicates = 60 }
explain = { runs = 12, scales = [4] }
"#;

const SMALL: &str = "explain yucca --replicates 6 --set run.duration=4 --set ladybugs.initial=1 --set explain.scales=[2]";

#[track_caller]
fn assert_says(said: &str, sentences: &[&str]) {
    sentences.iter().for_each(|sentence| assert!(said.contains(sentence), "{sentence}\n{said}"));
}

#[test]
fn a_gap_with_a_closed_form_is_put_down_to_the_right_population_and_scale() {
    let desk = Desk::new();
    desk.write("one.toml", ONE_LADYBUG);
    let said = desk.said("explain one.toml");
    assert_says(
        &said,
        &["Whole ladybugs cause nearly all the gap, and whole ", " none.", "from about scale 300."],
    );
    assert_says(&said, &["ladybug death by ants", "that approximation fails"]);
    let ends =
        desk.table("output/one-explained/attribution").with("time", 8).with("population", "aphids");
    assert_eq!(ends.rows.len(), 8);
    for (row, individuals) in ends.texts("individuals").into_iter().enumerate() {
        let is_whole = individuals.contains("ladybugs");
        let cell = |name: &str| ends.texts(name)[row].parse::<f64>().unwrap_or(0.0);
        let expected = 200.0 * if is_whole { 0.25 } else { (-3f64).exp() };
        assert!(
            (cell("mean") - expected).abs() <= 4.0 * cell("se") + 1e-3 * expected,
            "{individuals}"
        );
        let reach = cell("share_high") - cell("share_low");
        assert!((cell("share") - f64::from(is_whole)).abs() <= reach + 1e-3, "{individuals}");
    }
}

#[test]
fn a_linear_process_has_no_gap_and_its_noise_is_the_closed_form() {
    let desk = Desk::new();
    desk.write("linear.toml", LINEAR);
    let said = desk.said("explain linear.toml --scale 2 --out o");
    assert_says(
        &said,
        &["no gap to explain", "show no failure", "at the scenario's own scale", "aphid birth (7"],
    );
    let gain = 1.2f64.exp();
    let variance =
        400.0 * 0.7 / 0.3 * gain * (gain - 1.0) + 3.0 * (gain - 1.0) * (0.5 * gain - 0.2) / 0.09;
    let noise = desk.table("o/noise").with("time", 4).with("population", "aphids");
    assert_close(noise.numbers("sd")[0], (variance / 2.0).sqrt(), 1e-5);
    let budget = desk.table("o/noise_budget");
    assert_close(budget.with("population", "aphids").numbers("share").iter().sum(), 1.0, 1e-12);
    assert!(budget.with("population", "ants").texts("share").iter().all(|share| share.is_empty()));
}

#[test]
fn the_error_of_a_coarse_map_is_not_blamed_on_individuals() {
    let desk = Desk::new();
    desk.write("linear.toml", LINEAR);
    let said = desk
        .said("explain linear.toml --set twin={scheme='nsfd',step=1} --set explain.scales=[4,16]");
    assert_says(&said, &["That is the twin's own error", "is not good to 10%"]);
    assert!(!said.contains("Whole aphids"), "{said}");
    let top = desk.table("output/linear-explained/attribution").with("case", "scale-16");
    let end = top.with("time", 4).with("population", "aphids");
    let reach = end.numbers("share_high")[0] - end.numbers("share_low")[0];
    assert!((end.numbers("share")[0] - 1.0).abs() < reach && reach < 0.2);
}

#[test]
fn yucca_and_founders_get_their_known_explanations() {
    let desk = Desk::new();
    let said = desk.said("explain yucca --set explain={runs=12,scales=[3]}");
    assert_says(
        &said,
        &[
            "Whole ladybugs cause nearly all the gap, and whole aphids none.",
            "ladybug arrival (44%) and ladybug departure (44%), as most of it does from day 10 to day 30.",
            "On day 8 it comes from aphid birth",
            "At scale 1 that approximation fails, for aphids first on day 10.",
            "is not good to 10% even at the largest scale tried",
        ],
    );
    let said = desk.said("explain founders --set explain.runs=0");
    assert_says(&said, &["At scale 1 that approximation fails", "Raise `explain.runs`"]);
}

#[test]
fn the_other_models_are_explained_as_far_as_they_can_be() {
    let desk = Desk::new();
    for (scenario, sentence, cases) in [
        ("goldenrod --set explain.scales=[10,30]", "is itself an approximation", 3),
        ("alfalfa --set run.duration=3 --set explain.scales=[2]", "is itself an approximation", 3),
        ("coffee --set lattice={width=16,height=12} --set run.duration=20", "the twin", 8),
    ] {
        assert_says(&desk.said(&format!("explain {scenario} --out o --force")), &[sentence]);
        let table = desk.table("o/attribution");
        let mut names = table.texts("case");
        names.dedup();
        assert_eq!(names.len(), cases, "{scenario}");
        assert!(!desk.path("o/noise").exists());
    }
}

#[test]
fn shards_threads_kills_and_growth_all_give_the_files_of_one_command() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL} --out whole"));
    let start = |flags: &str| {
        desk.command(&format!("{SMALL} {flags}"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    let shard = |index: u32| start(&format!("--out shared --shard {index}/3 --threads 1"));
    assert!([shard(2), shard(0)].iter_mut().all(|child| child.wait().unwrap().success()));
    assert!(desk.fails("report shared", 1, "from shards 1 of 3").contains("repeat the `explain`"));
    assert!(shard(1).wait().unwrap().success());
    desk.run("report shared");
    desk.assert_same_files("whole", "shared");
    for tries in 1.. {
        let mut child = start("--out killed");
        std::thread::sleep(Duration::from_millis(30 * tries));
        child.kill().unwrap();
        if child.wait().unwrap().success() {
            assert!(tries > 1);
            break;
        }
    }
    desk.assert_same_files("whole", "killed");
    let fewer = format!("{} --out grown", SMALL.replace("--replicates 6", "--replicates 4"));
    desk.run(&fewer);
    desk.fails(&format!("{SMALL} --out grown"), 0, "kept 16 runs");
    desk.fails(&fewer, 2, "with more runs");
    desk.assert_same_files("whole", "grown");
}

#[test]
fn other_results_are_refused_and_force_removes_only_ours() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL} --out o"));
    desk.write("o/cases/agents/notes.txt", "mine");
    let before = desk.files("o");
    desk.fails(&format!("{SMALL} --seed 2 --out o"), 2, "another scenario");
    desk.fails("run patch --replicates 2 --out o", 2, "another command");
    assert!(desk.files("o") == before);
    desk.run("run patch --replicates 2 --out o --force");
    assert_eq!(desk.files("o/cases").into_values().collect::<Vec<_>>(), [b"mine"]);
    assert!(!desk.path("o/attribution").exists());
    desk.fails(&format!("{SMALL} --out o"), 2, "another command");
}

#[test]
fn each_point_of_a_sweep_is_explained_unless_its_runs_fail() {
    let desk = Desk::new();
    desk.write("linear.toml", LINEAR);
    let sweep = "explain linear.toml --set sweep.aphids.growth=[9,0.5,0.3] --set run.max_population=9000 --out o";
    desk.fails(sweep, 1, "failed");
    let said = desk.said(&format!("{sweep} --allow-failures"));
    assert_says(&said, &["is for point 1 (aphids.growth = 0.5)", "leave out 1 point"]);
    for (point, growth) in [(1, 0.3f64), (2, 0.1)] {
        let rows = desk.table("o/attribution").with("point", point).with("time", 4);
        let mean = rows.with("population", "aphids").with("case", "whole-ants").numbers("mean")[0];
        assert_close(mean, (400.0 + 3.0 / growth) * (4.0 * growth).exp() - 3.0 / growth, 1e-5);
    }
}

#[test]
fn what_cannot_be_explained_gets_a_clear_answer() {
    let desk = Desk::new();
    desk.write("linear.toml", LINEAR);
    desk.fails("explain yucca --set run.continuous=['aphids']", 2, "must choose those itself");
    desk.fails("explain yucca --set sweep.run.scale=[1,2]", 2, "must vary the scale itself");
    desk.fails("explain yucca --set explain.scales=[-1]", 2, "explain.scales");
    assert!(!desk.path("output").exists());
    let explain = |flags: &str| format!("explain linear.toml --force {flags}");
    desk.fails(&explain("--scale 8"), 0, "are left out");
    desk.fails(
        &explain("--set run={duration=0.5,sample_every=1e-4} --set explain.runs=0"),
        0,
        "raised to 0.0003",
    );
    assert_says(
        &desk.said(&explain("--replicates 1 --set explain.runs=1")),
        &["One run cannot tell"],
    );
    assert_says(&desk.said(&explain("--set run.duration=0")), &["no gap to explain"]);
    assert_says(&desk.said(&explain("--set aphids={initial=0,immigration=0}")), &["no noise"]);
}
