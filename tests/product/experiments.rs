//! Sweeps, resuming, shards and fitting.

use crate::harness::Desk;
use rand::{RngExt, SeedableRng};
use std::{fs, process::Stdio, time::Duration};

const SWEEP: &str = "run yucca --replicates 12 --set run.duration=8 --set sweep.run.scale=[1,2] --set sweep.aphids.growth=[0.5,0.7,0.9]";

#[test]
fn swept_values_are_columns_and_each_point_is_run_with_its_own() {
    let desk = Desk::new();
    desk.run(&format!("{SWEEP} --out sweep"));
    let runs = desk.table("sweep/runs").with("run", 50);
    let columns =
        ["point", "replicate", "run.scale", "aphids.growth"].map(|column| runs.numbers(column)[0]);
    assert_eq!(columns, [4.0, 2.0, 2.0, 0.7]);
    assert_eq!(desk.table("sweep/points").rows[4], ["4", "2", "0.7"]);
    desk.run("twin yucca --set run.duration=8 --set aphids.growth=0.7 --out single");
    assert_eq!(
        desk.table("sweep/twin_totals").with("point", 4).numbers("aphids"),
        desk.table("single/twin_totals").numbers("aphids")
    );
    desk.run("run sweep/scenario.toml --only 50 --out alone");
    assert_eq!(desk.table("alone/totals"), desk.table("sweep/totals").with("run", 50));
    assert_eq!(desk.table("alone/twin_totals"), desk.table("sweep/twin_totals").with("point", 4));
    assert_eq!(desk.table("sweep/comparison").rows.len(), 6 * 9 * 2);
}

#[test]
fn a_sweep_that_moves_the_plants_has_a_layout_for_each_point() {
    let desk = Desk::new();
    desk.run("run yucca --replicates 2 --set run.duration=1 --set plants={width=2,height=2} --set sweep.plants.count=[3,5] --out o");
    assert_eq!(desk.table("o/layout").numbers("point"), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0]);
    desk.fails(
        "check coffee --set sweep.nests.rule=['starvation','phorid']",
        2,
        "other tables or columns",
    );
}

#[test]
fn a_sweep_that_moves_the_plants_starts_its_runs_before_it_builds_their_layouts() {
    let desk = Desk::new();
    let sweep =
        "--set plants={count=3,width=2,height=2} --set sweep.run.seed={from=1,to=9999,count=9999}";
    let mut command =
        desk.command(&format!("run yucca --replicates 1 --set run.duration=0 {sweep} --out o"));
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while !desk.path("o/twin_totals").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(desk.path("o/twin_totals").exists() && !desk.path("o/layout").exists());
}

#[test]
fn six_million_runs_are_checked_without_being_listed() {
    let desk = Desk::new();
    let ranges = "--set sweep.aphids.growth={from=0.1,to=1,count=2000} --set sweep.ants.growth={from=0.1,to=1,count=1000}";
    let said = desk.run(&format!("check patch --replicates 3 {ranges}"));
    assert!(said.contains("6,000,000 runs") && said.contains(" GB"), "{said}");
}

#[test]
fn a_failed_point_is_named_and_replayed_and_the_others_are_kept() {
    let desk = Desk::new();
    let sweep = "--replicates 2 --set run.max_population=2e5 --set sweep.aphids.crowding=[5e-6,0]";
    let message = desk.fails(
        &format!("run patch {sweep} --out o"),
        1,
        "run 2 (point 1: aphids.crowding = 0.0) failed",
    );
    assert_eq!(desk.table("o/runs").numbers("run"), [0.0, 1.0]);
    let replay = message.lines().find_map(|line| line.strip_prefix("replay: coccinella ")).unwrap();
    desk.fails(replay, 1, "aphids passed `run.max_population`");
    assert!(desk.table("o/replay-2/totals").rows.len() > 10);
}

#[test]
fn an_ensemble_killed_at_random_moments_resumes_to_the_same_files() {
    let desk = Desk::new();
    desk.run(&format!("{SWEEP} --out whole"));
    let (mut stream, mut kills) = (rand_pcg::Pcg64Mcg::seed_from_u64(1), 0);
    loop {
        let mut child = desk
            .command(&format!("{SWEEP} --out killed"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        // The wait grows, so that even a slow machine gets to the end.
        std::thread::sleep(Duration::from_micros(stream.random_range(0..5000 * (kills + 1))));
        child.kill().unwrap();
        if child.wait().unwrap().success() {
            break;
        }
        kills += 1;
        for table in
            ["totals", "sites"].into_iter().filter(|table| desk.path("killed").join(table).exists())
        {
            assert_eq!(desk.table(&format!("killed/{table}")).rows.len() % 9, 0);
        }
    }
    assert!(kills > 0);
    desk.assert_same_files("whole", "killed");
}

#[test]
fn three_shards_at_once_give_the_files_of_one_command() {
    let desk = Desk::new();
    desk.run(&format!("{SWEEP} --out whole"));
    let shard = |index: u32| {
        desk.command(&format!("{SWEEP} --out shared --shard {index}/3"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    assert!([shard(2), shard(0)].iter_mut().all(|child| child.wait().unwrap().success()));
    desk.fails("report shared", 1, "from shards 1 of 3");
    assert!(shard(1).wait().unwrap().success());
    desk.run("report shared");
    desk.assert_same_files("whole", "shared");
    desk.fails(&format!("{SWEEP} --shard 3/3"), 2, "I from 0");
}

#[test]
fn a_folder_in_use_is_refused() {
    let desk = Desk::new();
    desk.run("twin patch --out o");
    let lock = fs::File::open(desk.path("o/.coccinella/lock")).unwrap();
    lock.lock().unwrap();
    for command in [
        "run patch --out o",
        "run patch --out o --force",
        "run patch --out o --shard 0/2",
        "report o",
    ] {
        desk.fails(command, 1, "another coccinella is writing");
    }
}

const FIT: &str = "model = 'patch'
run = { duration = 14, sample_every = 1 }
[fit]
observed = 'counts.csv'
population = 20
generations = 60
keys = [
  { key = 'aphids.growth', from = 0, to = 1 },
  { key = 'aphids.crowding', from = 1e-6, to = 1e-2, log = true },
  { key = 'ants.crowding', from = 1e-3, to = 1, log = true },
]";

/// Writes counts from known values, and gives the fitted ones over those.
fn recover(desk: &Desk, table: &str, flags: &str) -> Vec<f64> {
    desk.run("run patch --replicates 1 --set run={duration=14,sample_every=1} --set aphids={growth=0.45,crowding=2e-4} --set ants.crowding=0.02 --out truth");
    let truth = desk.table(&format!("truth/{table}"));
    let rows = (0..15).map(|row| {
        ["time", "aphids", "ants"].map(|column| truth.texts(column)[row]).join(",") + "\n"
    });
    desk.write("counts.csv", "time,aphids,ants\n".to_owned() + &rows.collect::<String>());
    desk.write("fit.toml", FIT);
    desk.run(&format!("fit fit.toml --out fit {flags}"));
    let best: toml::Table = desk.read("fit/best.toml").parse().unwrap();
    [("aphids", "growth", 0.45), ("aphids", "crowding", 2e-4), ("ants", "crowding", 0.02)]
        .map(|(table, key, known)| best[table][key].as_float().unwrap() / known)
        .into()
}

#[test]
fn a_fit_recovers_known_values_and_resumes_to_the_same_files() {
    let desk = Desk::new();
    let ratios = recover(&desk, "twin_totals", "");
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-3), "{ratios:?}");
    desk.run("run fit/best.toml --replicates 1");
    desk.run("fit fit.toml --out resumed --threads 1");
    (30..60).for_each(|generation| {
        fs::remove_file(desk.path(&format!("resumed/trace/part-{generation:06}.parquet"))).unwrap()
    });
    assert!(desk.try_run("fit fit.toml --out resumed").stderr.contains("kept 30 generations"));
    desk.assert_same_files("fit", "resumed");
}

#[test]
fn a_fit_of_the_agents_comes_near_the_values_behind_one_noisy_run() {
    let ratios =
        recover(&Desk::new(), "totals", "--seed 2 --set fit={using='agents',generations=15}");
    // One run starts from 60 aphids and holds about 45 ants, so its own noise is some 15%.
    assert!(ratios.iter().all(|ratio| (0.7..1.4).contains(ratio)), "{ratios:?}");
}

#[test]
fn a_fit_meets_targets_in_variants_within_its_order() {
    let desk = Desk::new();
    desk.write(
        "fit.toml",
        "model = 'patch'
        run = { duration = 100, sample_every = 100 }
        [fit]
        generations = 25
        keys = [{ key = 'ants.growth', from = 0.1, to = 2 }, { key = 'ants.crowding', from = 0.001, to = 2, log = true }]
        order = [['aphids.growth', 'ants.growth']]
        variants = [{ name = 'fed', set = ['aphids = { immigration = 1e4, crowding = 0, growth = 0, ant_benefit = 0, mortality = 1 }'] }]
        targets = [
          { column = 'ants', at_least = 49.5, at_most = 50.5 },
          { variant = 'fed', column = 'ants', relative = true, at_least = 1.99, at_most = 2.01 },
        ]",
    );
    let said = desk.run("fit fit.toml --out o");
    assert_eq!(said.matches(" met").count(), 2, "{said}");
    // r2 / d2 = 50, and (r2 + 0.6) / r2 = 2.
    let best: toml::Table = desk.read("o/best.toml").parse().unwrap();
    assert!((best["ants"]["growth"].as_float().unwrap() - 0.6).abs() < 0.01);
    assert!(desk.table("o/trace").numbers("ants.growth").iter().all(|&growth| growth >= 0.3));
    desk.fails("check fit.toml --set fit.targets.0.column=ant", 2, "did you mean \"ants\"?");
}

/// glibc picks its logarithm and exponential by the processor, and can be told to pass some over.
#[test]
fn parts_from_an_unlike_processor_are_kept_as_they_are() {
    let desk = Desk::new();
    let run =
        "run yucca --replicates 1 --set run.duration=9 --set sweep.aphids.growth=[0.8,0.9] --out o";
    let mut unlike = desk.command(&format!("{run} --shard 1/2"));
    unlike.env("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4");
    assert!(unlike.output().unwrap().status.success());
    let theirs = desk.files("o/twin_sites");
    for command in [&format!("{run} --shard 0/2"), "report o", run] {
        let outcome = desk.try_run(command);
        assert!(
            outcome.status == Some(0) && !outcome.stderr.contains("warning"),
            "{}",
            outcome.stderr
        );
    }
    let all = desk.files("o/twin_sites");
    assert!(theirs.len() == 1 && theirs.iter().all(|(part, bytes)| all[part] == *bytes));
}
