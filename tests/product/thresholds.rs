//! Rates with jumps, kinks and narrow humps, and populations that are used up.

use crate::harness::{Desk, assert_close, assert_moments};

const WHOLE_INDIVIDUALS: &str = "an effect of whole individuals";
const QUIET: &str = "model = 'field'
plants = { count = 1, width = 1, height = 1 }
ladybugs = { immigration = 0, attracted_immigration = 0 }
aphids = { initial = 0, immigration = 3, growth = 0, crowding = 0 }
run = { duration = 10, replicates = 100 }
";

fn last(desk: &Desk, table: &str, column: &str) -> f64 {
    desk.table(table).numbers(column).pop().unwrap()
}

/// The window's 100 aphids pass at the speed of the built-in growth law, with its immigrants.
#[test]
fn a_population_at_rest_gains_all_that_a_window_gives_it_at_any_sampling() {
    let desk = Desk::with_faults();
    for sampling in ["15", "1", "0.5"] {
        desk.run(&format!(
            "twin threshold.toml --set run.sample_every={sampling} --out {sampling}"
        ));
        assert_close(last(&desk, &format!("{sampling}/twin_totals"), "w"), 6.346, 1e-4);
    }
}

#[test]
fn the_twin_and_continuous_aphids_go_through_a_narrow_hump() {
    let desk = Desk::with_faults();
    let gain = 10.0 * std::f64::consts::PI.sqrt();
    let said = desk
        .said("run hump.toml --set run.sample_every=20 --set run.continuous=['aphids'] --out hump");
    assert_close(last(&desk, "hump/twin_totals", "w"), 1.0 + gain, 1e-6);
    assert_moments(&desk.table("hump/totals").with("time", 20).numbers("w"), 1.0 + gain, gain);
    assert!(!said.contains(WHOLE_INDIVIDUALS), "{said}");
}

#[test]
fn there_is_no_noise_approximation_across_a_jump_and_the_summary_says_why() {
    let desk = Desk::with_faults();
    let explain = "explain noise-at-a-jump.toml --replicates 20 --set explain.runs=0";
    let said = desk.said(&format!("{explain} --out across"));
    assert!(said.contains("at time 13.3") && said.contains("jumps on plant 0"), "{said}");
    assert!(desk.table("across/noise").rows.is_empty());
    // Short of the threshold the aphids are a Poisson number.
    desk.run(&format!("{explain} --set run.duration=10 --out short"));
    let sd = desk.table("short/noise").with("population", "aphids").numbers("sd");
    assert_close(sd[sd.len() - 1], 30f64.sqrt(), 1e-4);
}

#[test]
fn a_threshold_holds_at_a_scale_whose_reciprocal_is_rounded_down() {
    let desk = Desk::with_faults();
    desk.run("run scale-49.toml --replicates 200 --out z");
    assert_moments(&desk.table("z/totals").with("time", 1).numbers("z"), 10.0, 10.0 / 49.0);
}

#[test]
fn whole_individuals_are_not_blamed_where_the_twin_is_no_limit() {
    let desk = Desk::with_faults();
    let said = desk.said("run competing.toml --out competing");
    assert!(said.contains("The twin is not the limit of the agents"), "{said}");
    assert!(!said.contains(WHOLE_INDIVIDUALS), "{said}");
    // Births and deaths leave the twin at 5, where `aphids > 5` is false; half of the runs are above.
    desk.write(
        "balanced.toml",
        format!(
            "{QUIET}populations.w = 0
            processes = [{{ rate = '3', change = {{ aphids = -1 }} }}, {{ rate = 'aphids > 5', change = {{ w = 1 }} }}]"
        ),
    );
    let said = desk.said("run balanced.toml --set aphids.initial=5 --scale 100 --out balanced");
    assert!(said.contains("stays at a threshold"), "{said}");
    assert!(!said.contains(WHOLE_INDIVIDUALS), "{said}");
    // On day 5 the twin has 15 aphids to the last digit.
    desk.write(
        "tipped.toml",
        format!(
            "{QUIET}actions.spray = {{ when = 'aphids >= 15', check_every = 5, kill.aphids = 1 }}"
        ),
    );
    let said = desk.said("run tipped.toml --scale 100 --out tipped");
    assert!(said.contains("very threshold") && !said.contains(WHOLE_INDIVIDUALS), "{said}");
}

#[test]
fn whole_individuals_are_blamed_where_the_twin_goes_straight_through_a_jump() {
    let desk = Desk::new();
    desk.write(
        "late.toml",
        format!("{QUIET}populations.w = 0\nprocesses = [{{ rate = '50 * (aphids > 28)', change = {{ w = 1 }} }}]"),
    );
    let said = desk.said("run late.toml --replicates 400 --out late");
    assert!(said.contains(WHOLE_INDIVIDUALS), "{said}");
}

#[test]
fn a_jump_that_holds_a_population_at_its_threshold_is_refused_by_name() {
    let desk = Desk::new();
    desk.write(
        "held.toml",
        format!("{QUIET}processes = [{{ name = 'cull', rate = '500 * (aphids > 10)', change = {{ aphids = -1 }} }}]"),
    );
    for command in ["twin held.toml", "run held.toml --set run.continuous=['aphids'] --force"] {
        let said = desk.fails(command, 1, "pushes a population back across its own threshold");
        assert!(said.contains("`cull`") && said.contains("past time 3.33"), "{said}");
    }
}

/// Each of 10 eggs takes 10 steps to hatch, and was put there by one event.
#[test]
fn every_engine_counts_each_step_of_development() {
    let desk = Desk::with_faults();
    for method in ["exact", "direct"] {
        desk.run(&format!("run events.toml --set run.method='{method}' --out {method}"));
        assert_eq!(desk.table(&format!("{method}/runs")).numbers("events"), [110.0; 3]);
    }
}
