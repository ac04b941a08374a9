//! Treatments, measures and sensitivity.

use crate::harness::{Desk, POISSON_PATCH, assert_close, poisson_mean};

fn desk_with(rest: &str) -> Desk {
    let desk = Desk::new();
    desk.write("s.toml", format!("{POISSON_PATCH}{rest}"));
    desk
}

#[test]
fn measures_are_what_the_totals_give() {
    let desk = desk_with(
        "[measures]
        last = 'final(aphids)'
        top = 'peak(aphids)'
        top_day = 'peak_time(aphids)'
        area = 'integral(aphids)'
        early = 'at(aphids, 3) / plants'
        crowded = 'first(aphids >= 16)'
        calm = 'peak(aphids) < 16'",
    );
    let said = desk.said("run s.toml --out o --replicates 40 --set run.sample_every=1");
    let (totals, runs) = (desk.table("o/totals"), desk.table("o/runs"));
    for run in 0..40 {
        let (aphids, row) = (totals.with("run", run).numbers("aphids"), runs.with("run", run));
        let top = aphids.iter().copied().fold(0.0, f64::max);
        let area = aphids.iter().sum::<f64>() - (aphids[0] + aphids[50]) / 2.0;
        let top_day = aphids.iter().position(|&count| count == top).unwrap() as f64;
        let ours = ["aphids_final", "last", "top", "top_day", "area", "early", "calm"]
            .map(|name| row.numbers(name)[0]);
        assert_eq!(
            ours,
            [aphids[50], aphids[50], top, top_day, area, aphids[3], f64::from(top < 16.0)]
        );
        let first = aphids.iter().position(|&count| count >= 16.0);
        assert_eq!(row.texts("crowded"), [first.map(|day| day.to_string()).unwrap_or_default()]);
    }
    let never = runs.with("crowded", "").rows.len();
    assert!(said.contains(&format!("`crowded` has no value in {never} of 40 runs")), "{said}");
    assert_close(
        desk.table("o/contrasts").with("measure", "last").numbers("twin")[0],
        poisson_mean(50.0),
        1e-6,
    );
}

/// Each seed is an ensemble of its own. The limits on chances are allowed to be a little wide, as counts are whole.
#[test]
fn limits_cover_the_truth_in_95_of_100_ensembles() {
    let desk = desk_with(
        "actions.thin = { days = [45], kill.aphids = 0.5 }
        treatments = { control = {}, thinned.actions = ['thin'] }
        measures = { left = 'final(aphids)', few = 'final(aphids) < 8' }
        sweep.'run.seed' = { from = 1, to = 1000, count = 1000 }",
    );
    desk.run("run s.toml --out o --replicates 50 --no-report --no-twin");
    let means =
        [poisson_mean(50.0), poisson_mean(50.0) - 0.5 * poisson_mean(45.0) * (-0.5f64).exp()];
    let chances = means.map(|mean| {
        (0..8)
            .map(|count| (1..=count).fold((-mean).exp(), |chance, k| chance * mean / f64::from(k)))
            .sum::<f64>()
    });
    let thinned = desk.table("o/contrasts").with("treatment", "thinned");
    for (measure, [control, truth], most) in [("left", means, 950.0), ("few", chances, 965.0)] {
        for (column, truth) in [("mean", truth), ("difference", truth - control)] {
            let [lows, highs] = ["low", "high"]
                .map(|end| thinned.with("measure", measure).numbers(&format!("{column}_{end}")));
            let covered = lows
                .iter()
                .zip(&highs)
                .filter(|(low, high)| (**low..=**high).contains(&truth))
                .count() as f64;
            println!("{measure} {column}: {covered} of {}", lows.len());
            let error = 3.0 * 47.5f64.sqrt();
            assert!(
                (950.0 - error..=most + error).contains(&covered),
                "{measure} {column}: {covered}"
            );
        }
    }
}

#[test]
fn the_summary_gives_the_paired_difference_and_says_when_the_twin_ranks_otherwise() {
    // The twin never falls below its mean of 10, so it never triggers the release that half of the runs do.
    let desk = desk_with(
        "actions.rescue = { when = 'time == 49 and aphids < 9.5', add.aphids = 100 }
        actions.steady = { days = [49], add.aphids = 10 }
        treatments = { control = {}, '<i>rescue'.actions = ['rescue'], steady.actions = ['steady'] }
        measures.left = 'final(aphids)'",
    );
    let said = desk.said("run s.toml --out o --replicates 200");
    assert!(said.contains("exact method `<i>rescue` raises the mean of `left` most"), "{said}");
    assert!(said.contains("otherwise on `left`: the runs put `<i>rescue` above `steady`, and the twin puts it below"), "{said}");
    let (runs, row) = (desk.table("o/runs"), desk.table("o/contrasts").with("treatment", "steady"));
    let [control, steady] =
        ["control", "steady"].map(|name| runs.with("treatment", name).numbers("left"));
    let differences: Vec<f64> =
        steady.iter().zip(control).map(|(ours, theirs)| ours - theirs).collect();
    let mean = differences.iter().sum::<f64>() / 200.0;
    let error =
        (differences.iter().map(|d| (d - mean).powi(2)).sum::<f64>() / 199.0 / 200.0).sqrt();
    assert_close(row.numbers("difference_high")[0], mean + 1.971957 * error, 1e-6);
    assert_close(row.numbers("twin_difference")[0], 10.0 * (-0.1f64).exp(), 1e-6);
    let page = desk.read("o/report.html");
    assert!(page.contains("&lt;i&gt;rescue") && !page.contains("<i>"));
    desk.run("report o");
    assert_eq!(desk.read("o/report.html"), page);
}

#[test]
fn a_treatments_own_map_is_kept_with_the_results() {
    let desk = Desk::new();
    desk.write("study/a/map.csv", "x,y,aphids\n0,0,5\n");
    desk.write("study/b/map.csv", "x,y,aphids\n0,0,7\n1,1,9\n");
    desk.write("study/s.toml", "model = 'field'\nplants.file = 'a/map.csv'\nrun = { duration = 1, replicates = 2 }\n[treatments]\nsparse = {}\ndense.set = [\"plants.file='b/map.csv'\"]");
    desk.run("run study/s.toml --out o");
    assert_eq!(desk.table("o/totals").with("time", 0).numbers("aphids"), [5.0, 5.0, 16.0, 16.0]);
    std::fs::remove_dir_all(desk.path("study")).unwrap();
    desk.run("run o/scenario.toml --out again");
    desk.assert_same_files("o/totals", "again/totals");
}

#[test]
fn a_study_grows_and_shards_to_the_files_of_one_command() {
    let treatments = "actions.a = { days = [40], kill.aphids = 0.5 }\ntreatments = { none = {}, some.actions = ['a'] }\n";
    for sweep in [
        "",
        "sweep = { method = 'sobol', points = 8, 'aphids.immigration' = { from = 1, to = 2 } }",
    ] {
        let desk = desk_with(&format!("{treatments}{sweep}"));
        desk.run("run s.toml --out whole --replicates 5");
        desk.run("twin s.toml --out grown --replicates 2");
        desk.run("run s.toml --out grown --replicates 2");
        desk.run("run s.toml --out grown --replicates 5");
        desk.assert_same_files("whole", "grown");
        (0..2).for_each(|shard| {
            drop(desk.run(&format!("run s.toml --out shared --replicates 5 --shard {shard}/2")))
        });
        desk.run("report shared");
        desk.assert_same_files("whole", "shared");
    }
}

#[test]
fn a_poisson_colonys_indices_are_those_of_quadrature() {
    let desk = desk_with(
        "[sweep]
        method = 'sobol'
        points = 4096
        'ants.growth' = { from = 0, to = 1 }
        'aphids.mortality' = { from = 0.1, to = 0.2 }
        'aphids.immigration' = { from = 0.5, to = 2 }",
    );
    let said = desk.said("run s.toml --out o --replicates 1");
    // The mean is immigration times a function of mortality, and a Poisson count's variance is its mean.
    let power = |power: i32| {
        (0..1000)
            .map(|step| 0.1 + 1e-4 * (f64::from(step) + 0.5))
            .map(|m| ((1.0 - (-50.0 * m).exp()) / m).powi(power))
            .sum::<f64>()
            / 1000.0
    };
    let (mean, spread, its_mean, its_spread) =
        (1.25, 1.5 * 1.5 / 12.0, power(1), power(2) - power(1).powi(2));
    let ([immigration, mortality], both) =
        ([spread * its_mean * its_mean, its_spread * mean * mean], spread * its_spread);
    for (table, chance) in [("o/sensitivity", mean * its_mean), ("o/twin_sensitivity", 0.0)] {
        let (rows, variance) = (
            desk.table(table).with("measure", "aphids_final"),
            immigration + mortality + both + chance,
        );
        for (key, column, truth) in [
            ("aphids.immigration", "first", immigration),
            ("aphids.immigration", "total", immigration + both),
            ("aphids.mortality", "first", mortality),
            ("aphids.mortality", "total", mortality + both),
            ("ants.growth", "total", 0.0),
            ("chance", "total", chance),
        ] {
            let [ours, low, high] = ["", "_low", "_high"]
                .map(|end| rows.with("key", key).numbers(&format!("{column}{end}"))[0]);
            println!("{table} {key} {column}: {ours} ({low} to {high}) for {}", truth / variance);
            // The limits are 3.92 standard errors apart, and twelve indices are tested.
            assert!(
                (ours - truth / variance).abs() <= (high - low) * 3.0 / 3.92 + 1e-9
                    && high - low < 0.12,
                "{key} {column}"
            );
        }
    }
    assert!(
        said.contains("variance, are `aphids.immigration` (") && said.contains("Chance causes"),
        "{said}"
    );
}

#[test]
fn a_sweep_says_how_each_measure_moves_with_every_key() {
    let idle = ["growth", "crowding", "aphid_benefit", "aphid_half_saturation"]
        .map(|key| format!("'ants.{key}' = [0.1, 0.2]\n"));
    let desk = desk_with(&format!(
        "measures = {{ left = 'final(aphids)', off = 'abs(final(aphids) - 75)' }}
        [sweep]\n{}'ladybugs.voracity' = [1, 2]\n'aphids.mortality' = [0.1, 0.12]\n'aphids.immigration' = [16, 1, 8]",
        idle.concat()
    ));
    let said = desk.said("run s.toml --out o --replicates 4");
    assert!(
        said.contains("`left` falls with `aphids.mortality` (")
            && said.contains("and rises with `aphids.immigration` ("),
        "{said}"
    );
    let page = desk.read("o/report.html");
    assert!(page.contains("aphids.immigration = 1 → 8 → 16</td><td>falls, then rises"));
    assert!(
        page.contains("Outcomes against aphids.immigration") && page.contains("no clear change")
    );
}

#[test]
fn faulty_treatments_and_measures_are_refused() {
    let desk = Desk::new();
    let many: Vec<String> = (0..101).map(|index| format!("t{index}={{}}")).collect();
    for (change, message) in [
        ("treatments.t.actions=['relese']", "did you mean \"release\"?"),
        ("treatments.t.set=['run.duration=3']", "which all treatments share"),
        ("treatments.t.set=['aphids.growht=3']", "aphids.growth"),
        ("treatments.t.set=['plants.file=none.csv']", "none.csv"),
        ("treatments.t.set=['larvae={}']", "other tables or columns"),
        (&format!("treatments={{{}}}", many.join(",")), "100"),
        ("measures.m=aphids", "write `final(aphids)`"),
        ("measures.m=at(aphids,2.5)", "no sample"),
        ("measures.m=intergal(aphids)", "did you mean `integral`?"),
        ("measures.events=final(aphids)", "another column"),
    ] {
        desk.fails(&format!("check release --set {change}"), 2, message);
    }
}
