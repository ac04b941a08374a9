//! A twin keeps its relative accuracy at any size, whatever the sampling.

use crate::harness::{Desk, assert_close};

/// The twin's total at the end, with changes written as for `--set`.
fn end(scenario: &str, changes: &[&str], population: &str) -> f64 {
    let (desk, changes) = (Desk::new(), changes.join(" --set "));
    desk.run(&format!("twin {scenario} --set {changes} --set record.sites=false --out o"));
    *desk.table("o/twin_totals").numbers(population).last().unwrap()
}

/// The right values are SciPy's, for the same equations in the logarithms of x and z.
#[test]
fn the_patch_breaks_out_after_troughs_of_1e_minus_23_and_beyond_any_number() {
    let start = "aphids.initial=1 --set ladybugs.initial=1000";
    for every in [0.1, 1.0, 5.0, 135.0] {
        let run = format!("run={{duration=135,sample_every={every}}}");
        let aphids = end("patch", &[start, "ladybugs.preference=1.85", &run], "aphids");
        assert_close(aphids, 55_632.272, 1e-6);
    }
    // This trough is 1e-406.
    let deeper = [
        "aphids.initial=1",
        "ladybugs={initial=1e6,preference=1.9}",
        "run={duration=2000,sample_every=500}",
    ];
    assert_close(end("patch", &deeper, "aphids"), 51_831.316, 1e-5);
}

/// With the ladybugs' death k y z alone, z falls by 1 + φ k y in each step; h and x stay 0.
#[test]
fn the_patchs_map_falls_to_nothing_and_not_to_the_smallest_number() {
    let map = [
        "twin={scheme='nsfd',step=0.1,q=1e-12}",
        "aphids.initial=0",
        "ants.initial=30",
        "ladybugs={voracity=0,ant_interference=0.1}",
    ];
    let after = |days: &str| end("patch", &[&map[..], &[days]].concat(), "ladybugs");
    assert_close(after("run={duration=200,sample_every=50}"), 20.0 * 1.3f64.powi(-2000), 1e-9);
    assert_eq!(after("run={duration=400,sample_every=50}"), 0.0);
}

/// Ladybugs leave at 40.61 a day and kill at 65 / 238 of a small colony each, so ln A changes by
/// growth × time less 65 / 238 × their first number / 40.61.
#[test]
fn a_colony_on_a_plant_grows_back_from_any_depth() {
    for (ladybugs, days) in [(10_000.0, 60.0), (150_000.0, 1150.0)] {
        for every in [days / 100.0, days] {
            let changes = [
                "plants={count=2,width=1,height=1}",
                "aphids={initial=1e-9,immigration=0,crowding=0}",
                &format!("ladybugs={{initial={ladybugs},immigration=0,attracted_immigration=0}}"),
                "ladybugs.flight.attraction=0",
                &format!("run={{duration={days},sample_every={every}}}"),
            ];
            let (rise, fall): (f64, f64) = (0.8521 * days, 65.0 / 238.0 * ladybugs / 40.61);
            let (expected, tolerance) = (2e-9 * (rise - fall).exp(), 1e-9 * (rise + fall));
            assert_close(end("yucca", &changes, "aphids"), expected, tolerance);
        }
    }
}

#[test]
fn a_trickle_of_ladybugs_from_none_is_followed() {
    let changes = [
        "plants={count=1,width=0,height=0}",
        "aphids={initial=0,immigration=0}",
        "ladybugs={immigration=1e-40,attracted_immigration=3,flight={take_off=1,attraction=0}}",
        "run={duration=20,sample_every=20}",
    ];
    assert_close(end("yucca", &changes, "ladybugs"), 1e-40 * 40f64.exp_m1() / 2.0, 1e-6);
}

/// Ladybugs spread evenly leave at 0.0095 × 107 a day, and each kills at αγ = 0.149056 of thin prey.
#[test]
fn thin_prey_on_a_row_grows_back() {
    for (ladybugs, days, diffusion) in
        [(400.0, 150.0, 0.02), (400.0, 150.0, 0.0), (6000.0, 2300.0, 0.02)]
    {
        let changes = [
            "row.cell=2",
            &format!("aphids={{background=1e-9,peaks=[],growth=0.376,diffusion={diffusion}}}"),
            &format!(
                "ladybugs={{initial={ladybugs},immigration=0,emigration_slope=0.0095,emigration_threshold=107}}"
            ),
            &format!("run={{duration={days},sample_every={days}}}"),
        ];
        let change: f64 = 0.376 * days - 0.149056 * ladybugs / (0.0095 * 107.0);
        assert_close(end("goldenrod", &changes, "aphids"), 1e-8 * change.exp(), 1e-3);
    }
}

/// Each of 200 rains leaves a hundredth, and each quip of 12 degree-days is a day.
#[test]
fn the_crop_grows_back_from_beyond_any_number() {
    let rains = format!("disturbance=[{}]", vec!["{day=0,survival=0.01}"; 200].join(","));
    let changes = [
        "ladybugs.initial=0",
        "development.quip=12",
        "run={duration=12000,sample_every=12000}",
        &rains,
    ];
    let change = 12_000.0 * 1.07824056f64.ln() + 200.0 * 0.01f64.ln();
    assert_close(end("alfalfa", &changes, "aphids"), 3000.0 * change.exp(), 1e-4);
}

#[test]
fn the_lattice_grows_from_the_smallest_start() {
    let changes = [
        "lattice={width=4,height=4}",
        "scale_insects={initial=1e-280,growth={tended=2,untended=2}}",
        "ladybugs.initial=0",
        "larvae.initial=0",
        "run={duration=800,sample_every=800,replicates=1}",
    ];
    assert_close(end("coffee", &changes, "scale_insects"), 16e-280 * 2f64.powi(800), 1e-9);
}

/// The right value is that of a solver with an absolute tolerance, which suffices as no colony returns.
#[test]
fn colonies_that_are_eaten_fast_do_not_use_up_the_solver() {
    let changes = ["aphids.immigration=0", "ladybugs.feeding.half_saturation=0.1"];
    assert_close(end("yucca", &changes, "aphids"), 9_182.0, 1e-4);
}
