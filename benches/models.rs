//! Every model and twin on one thread, as a whole process with its Parquet files.

use std::process::{Command, Stdio};

/// Enough runs that starting the process does not count.
const ENSEMBLES: &[&str] = &[
    "yucca --replicates 20",
    "patch --replicates 20",
    "goldenrod --replicates 20",
    "alfalfa --replicates 1",
    "coffee --replicates 1",
];

fn coccinella(arguments: &str) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let status = Command::new(env!("CARGO_BIN_EXE_coccinella"))
        .args(arguments.split(' '))
        .args(["--threads", "1", "--out"])
        .arg(folder.path())
        .stdout(Stdio::null())
        .status();
    assert!(status.is_ok_and(|status| status.success()), "{arguments}");
}

#[divan::bench(args = ENSEMBLES, sample_count = 5)]
fn agents(ensemble: &str) {
    coccinella(&format!("run {ensemble} --no-twin"));
}

#[divan::bench(args = ENSEMBLES, sample_count = 5)]
fn twin(ensemble: &str) {
    coccinella(&format!("twin {ensemble}"));
}

fn main() {
    divan::main();
}
