//! A disk that fills up, at any moment, gives a clear message and leaves nothing broken.
#![cfg(target_os = "linux")]

use crate::harness::Desk;
use std::process::Command;

const RUN: &str = "run patch --replicates 2 --set run.duration=1 --threads 1";

fn desk() -> Desk {
    let desk = Desk::with_faults();
    let mut compile = Command::new("cc");
    compile
        .args(["-shared", "-fPIC", "-o", "disk.so", "failing_disk.c"])
        .current_dir(desk.path(""));
    assert!(compile.status().unwrap().success());
    desk
}

/// Whether the command failed, as it must do with a message that gives the cause and the mend.
fn fails_after(desk: &Desk, command: &str, (call, cause): (&str, &str), good_calls: u32) -> bool {
    let mut command = desk.command(command);
    command
        .env("LD_PRELOAD", desk.path("disk.so"))
        .env("FAILING", call)
        .env("GOOD_CALLS", good_calls.to_string());
    let output = command.output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    let is_clear =
        output.status.code() == Some(1) && said.contains(cause) && said.contains("free some space");
    assert!(output.status.success() || is_clear, "{call} {good_calls}: {said}");
    is_clear
}

const FAULTS: [(&str, &str); 2] = [("fsync", "quota"), ("write", "No space left")];

#[test]
fn a_run_that_meets_a_full_disk_says_so_and_resumes() {
    let desk = desk();
    desk.run(&format!("{RUN} --out whole"));
    for fault in FAULTS {
        let failing = (0..).step_by(2).take_while(|&good_calls| {
            let folder = format!("{}-{good_calls}", fault.0);
            let failed = fails_after(&desk, &format!("{RUN} --out {folder}"), fault, good_calls);
            let files = desk.files(&folder);
            for (path, bytes) in
                files.iter().filter(|(path, _)| path.extension().is_some_and(|e| e == "parquet"))
            {
                assert!(*bytes == desk.files("whole")[path], "{}", path.display());
            }
            desk.run(&format!("{RUN} --out {folder}"));
            desk.assert_same_files("whole", &folder);
            failed
        });
        // The ensemble has over twenty files.
        assert!(failing.count() > 10);
    }
}

/// Every sync and lock fails with `CODE`.
const BARE_SHARE: &str = "#include <errno.h>
int fsync(int file) { errno = CODE; return -1; }
int fdatasync(int file) { errno = CODE; return -1; }
int flock(int file, int how) { errno = CODE; return -1; }";

#[test]
fn a_share_that_can_neither_sync_nor_lock_takes_the_same_files() {
    let desk = Desk::new();
    desk.write("share.c", BARE_SHARE);
    desk.run(&format!("{RUN} --out whole"));
    // ENOTSUP, on macOS and on Linux.
    for code in [45, 95] {
        let mut compile = Command::new("cc");
        compile.args(["-shared", "-fPIC", &format!("-DCODE={code}"), "-o", "share.so", "share.c"]);
        assert!(compile.current_dir(desk.path("")).status().unwrap().success());
        for command in [format!("{RUN} --shard 0/1 --out {code}"), format!("report {code}")] {
            let output =
                desk.command(&command).env("LD_PRELOAD", desk.path("share.so")).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        }
        desk.assert_same_files("whole", &code.to_string());
    }
}

#[test]
fn a_report_that_meets_a_full_disk_changes_nothing() {
    let desk = desk();
    desk.run(&format!("{RUN} --shard 0/1 --out o"));
    let before = desk.files("o");
    for fault in FAULTS {
        // It writes three tables, the page and the manifest.
        for good_calls in 0..5 {
            assert!(fails_after(&desk, "report o", fault, good_calls));
            assert!(desk.files("o") == before, "{fault:?} {good_calls}");
        }
    }
}
