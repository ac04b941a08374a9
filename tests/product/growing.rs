//! More replicates in the same folder reuse its runs, and end with a fresh command's files.

use crate::harness::Desk;
use rand::{RngExt, SeedableRng};
use std::{process::Stdio, time::Duration};

const SWEEP: &str = "run yucca --set run.duration=2 --set sweep.aphids.growth=[0.5,0.7,0.9]";

#[test]
fn every_kind_of_table_comes_out_as_from_a_fresh_command() {
    let detail = "--set record={agents=true,events=true} --allow-failures";
    for (run, points, few, many) in [
        ("run patch --set run.duration=2", 1, 63, 64),
        (SWEEP, 3, 30, 70),
        ("run yucca --set run={duration=3,max_population=230}", 1, 20, 70),
        ("run alfalfa-warm --set run.duration=2 --set plants={rows=2,per_row=50}", 1, 2, 5),
        ("run goldenrod --set run.duration=0.1 --set aphids.frozen=true", 1, 2, 5),
        (
            "run coffee --set run={duration=3,scale=5} --set lattice={width=8,height=8} --set pattern={radii=[10],envelopes=2} --set sweep.run.seed=[1,2]",
            2,
            33,
            40,
        ),
    ] {
        let desk = Desk::new();
        desk.run(&format!("{run} {detail} --replicates {many} --out fresh"));
        desk.run(&format!("{run} {detail} --replicates {few} --out grown"));
        let said = desk.try_run(&format!("{run} {detail} --replicates {many} --out grown")).stderr;
        assert!(said.contains(&format!("kept {} runs", few * points)), "{run}: {said}");
        desk.assert_same_files("fresh", "grown");
    }
}

#[test]
fn fewer_replicates_or_the_twin_alone_leave_the_runs_where_they_are() {
    let desk = Desk::new();
    desk.run(&format!("{SWEEP} --replicates 4 --out o"));
    let before = desk.files("o");
    desk.fails(&format!("{SWEEP} --replicates 3 --out o"), 2, "this scenario with 4 replicates");
    desk.fails(
        &format!("{SWEEP} --replicates 5 --out o").replace("run yucca", "twin yucca"),
        2,
        "4 replicates",
    );
    desk.fails(&format!("{SWEEP} --replicates 5 --seed 2 --out o"), 2, "another scenario");
    assert!(desk.files("o") == before);
}

#[test]
fn shards_reuse_runs_and_play_again_those_that_are_damaged() {
    let desk = Desk::new();
    desk.run(&format!("{SWEEP} --replicates 9 --out fresh"));
    desk.run(&format!("{SWEEP} --replicates 4 --out grown"));
    desk.write("grown/sites/part-000005.parquet", "mine");
    let shard = |index: u32| {
        let mut command =
            desk.command(&format!("{SWEEP} --replicates 9 --out grown --shard {index}/2"));
        command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
    };
    let said = [shard(0), shard(1)]
        .map(|child| String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap());
    assert!(said.concat().contains("part-000005.parquet has changed"), "{said:?}");
    let kept = |said: &String| said.split("kept ").nth(1).unwrap()[..1].parse::<u32>().unwrap();
    assert_eq!(said.iter().map(kept).sum::<u32>(), 11);
    desk.run("report grown");
    desk.assert_same_files("fresh", "grown");
}

#[test]
fn growth_that_is_killed_at_random_moments_loses_no_run() {
    let desk = Desk::new();
    desk.run(&format!("{SWEEP} --replicates 30 --out fresh"));
    desk.run(&format!("{SWEEP} --replicates 20 --out grown"));
    let mut stream = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    for replicates in 21..30 {
        let mut command = desk.command(&format!("{SWEEP} --replicates {replicates} --out grown"));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_micros(stream.random_range(0..120_000)));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let said = desk.try_run(&format!("{SWEEP} --replicates 30 --out grown")).stderr;
    let kept: u32 = said.split("kept ").nth(1).unwrap()[..2].parse().unwrap();
    assert!(kept >= 60, "{said}");
    desk.assert_same_files("fresh", "grown");
}

#[test]
fn growth_that_was_given_up_can_go_back_to_any_size_that_holds_the_finished_runs() {
    let (desk, run) = (Desk::new(), "run patch --set run.duration=2");
    desk.run(&format!("{run} --replicates 50 --out fresh"));
    desk.run(&format!("{run} --replicates 40 --out o"));
    desk.run(&format!("{run} --replicates 40000 --out o --shard 7/1000"));
    desk.fails(&format!("{run} --replicates 39 --out o"), 2, "replicates");
    let said = desk.try_run(&format!("{run} --replicates 50 --out o")).stderr;
    assert!(said.contains("kept 40 runs") && said.contains("did not finish"), "{said}");
    desk.assert_same_files("fresh", "o");
    desk.run(&format!("{run} --replicates 60 --out o --shard 0/1"));
    desk.fails(&format!("{run} --replicates 50 --out o"), 2, "60 replicates");
}

#[test]
fn a_page_that_is_not_known_to_be_ours_is_kept() {
    let (desk, run) = (Desk::new(), "run patch --set run.duration=2 --replicates");
    for (out, replicates) in [("same", 4), ("more", 5)] {
        desk.run(&format!("{run} 4 --no-report --out {out}"));
        desk.write(&format!("{out}/report.html"), "mine");
        desk.run(&format!("{run} {replicates} --out {out}"));
        assert_eq!(desk.read(&format!("{out}/edited/1/report.html")), "mine");
    }
}

#[test]
fn a_table_of_another_ensemble_is_pointed_out() {
    let (desk, run) = (Desk::new(), "run patch --set run.duration=2 --replicates 2");
    desk.run(&format!("{run} --set record.events=true --out o"));
    desk.run(&format!("{run} --out other"));
    desk.copy("other", "o");
    assert!(desk.try_run("report o").stderr.contains("events is no table of this ensemble"));
}
