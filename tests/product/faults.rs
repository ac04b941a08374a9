//! Corners of the models where a wrong number would look right.

use crate::harness::{Desk, assert_close};

#[test]
fn no_ladybug_leaves_a_field_whose_leave_weight_is_zero() {
    let desk = Desk::with_faults();
    for metres in [50, 60, 400, 100_000] {
        desk.write("far.csv", format!("x,y\n0,0\n{metres},0\n"));
        desk.run("run far.toml --out o --force --no-report");
        assert_eq!(desk.table("o/totals").numbers("ladybugs"), [2.0; 400], "{metres} m");
    }
    desk.write("far.csv", "x,y\n0,0\n");
    for changes in ["", "--set ladybugs.flight.attraction=0"] {
        desk.run(&format!("run far.toml {changes} --out o --force --no-report"));
        assert_eq!(desk.table("o/totals").numbers("ladybugs"), [1.0; 400]);
        assert_close(desk.table("o/twin_totals").numbers("ladybugs")[1], 1.0, 1e-9);
    }
}

#[test]
fn far_plants_share_landings_by_their_weights() {
    let desk = Desk::with_faults();
    // The crowds never move, as each of them far outweighs the other.
    for near in [52.0, 500.0] {
        desk.write("far.csv", format!("x,y,ladybugs\n0,0,1\n{near},0,2\n{},0,2\n", -near - 0.5));
        desk.run("run far.toml --replicates 2000 --out o --force --no-report");
        let end = desk.table("o/sites").with("time", 1).with("site", 1).numbers("ladybugs");
        let (ours, chance) =
            (end.iter().sum::<f64>() / 2000.0 - 2.0, 1.0 / (1.0 + f64::exp(-0.975)));
        assert!((ours - chance).abs() < 4.0 * (chance * (1.0 - chance) / 2000.0).sqrt(), "{ours}");
    }
}

#[test]
fn in_the_twin_a_far_crowd_outweighs_a_near_nothing() {
    let desk = Desk::with_faults();
    desk.write("far.csv", "x,y,ladybugs\n0,0,1e-90\n60,0,1\n");
    desk.run("twin far.toml --out o");
    let left = desk.table("o/twin_sites").with("time", 1).numbers("ladybugs")[0];
    assert_close(left, 1e-90 * f64::exp(-40.61), 1e-6);
}

#[test]
fn in_the_twin_winged_aphids_reach_any_plant() {
    let desk = Desk::with_faults();
    let far = |metres: u32| {
        desk.write("far.csv", format!("x,y,aphids,ladybugs\n0,0,5,0\n{metres},0,0,0\n"));
        desk.run("twin far.toml --set winged_aphids={} --out o --force");
        desk.table("o/twin_sites").with("time", 1).numbers("aphids")[1]
    };
    // Far below one aphid a colony is linear in its founders.
    assert_close(far(80), far(12) * f64::exp(-68.0), 1e-4);
}

#[test]
fn a_scenario_that_asks_for_leaps_is_played_exactly_and_says_so() {
    let desk = Desk::with_faults();
    for (scenario, expected, its_error) in
        [("leap-gut", 2330.0, 10.0), ("leap-winged", 8951.8, 0.0)]
    {
        let outcome = desk.try_run(&format!(
            "run {scenario}.toml --set run.method=leap --replicates 600 --out {scenario}"
        ));
        assert!(outcome.stderr.contains("every run is exact"), "{}", outcome.stderr);
        assert!(outcome.stdout.contains("by the exact method"), "{}", outcome.stdout);
        let end = desk.table(&format!("{scenario}/comparison")).with("time", 3);
        let (mean, error) = (end.numbers("mean")[0], end.numbers("se")[0].hypot(its_error));
        assert!((mean - expected).abs() < 4.0 * error, "{mean} ± {error}");
    }
}

#[test]
fn a_changed_key_that_will_not_be_read_draws_a_warning() {
    let desk = Desk::new();
    desk.write("counts.csv", "day,ladybugs\n0,0.01\n");
    for (command, change) in [
        ("check goldenrod --set aphids.frozen=true", "aphids.growth=1"),
        ("check goldenrod --set aphids.frozen=true", "aphids.capacity=9"),
        ("check goldenrod --set aphids.frozen=true", "aphids.diffusion=1"),
        ("check alfalfa", "ladybugs.hunting.dislodge=0.1"),
        ("check alfalfa", "ladybugs.hunting.handling=10"),
        ("check alfalfa", "ladybugs.hunting.initial_hunger=0.1"),
        ("check alfalfa --set ladybugs.file=counts.csv", "ladybugs.mortality=0.1"),
        ("check community", "ladybugs.feeding.max_rate=9"),
        ("check patch", "run.tolerance=0.1"),
        ("twin yucca --force", "ladybugs.flight.counts_itself=true"),
        ("twin goldenrod --force", "ladybugs.gut.mode=smooth"),
        ("twin patch --force", "run.scale=9"),
    ] {
        let warning = format!("`{}` has no effect", change.split('=').next().unwrap());
        assert!(!desk.try_run(command).stderr.contains("has no effect"), "{command}");
        let said = desk.try_run(&format!("{command} --set {change}")).stderr;
        assert!(said.contains(&warning), "{command} {change}: {said}");
    }
    assert_eq!(
        desk.try_run("check yucca --scale 9 --set ladybugs.flight.counts_itself=true").stderr,
        ""
    );
}
