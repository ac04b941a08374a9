//! Every model and twin on one thread, as a whole process with its Parquet files; and `pattern`.

use rand::RngExt;
use std::process::{Command, Stdio};

/// Enough runs that starting the process does not count.
const ENSEMBLES: &[&str] = &[
    "yucca --replicates 20",
    "patch --replicates 20",
    "goldenrod --replicates 20",
    "alfalfa --replicates 1",
    "coffee --replicates 1",
];

/// Runs a command in a new folder, which holds `points.csv`.
fn coccinella(arguments: &str, points: &str) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("points.csv"), points).expect("a file");
    let status = Command::new(env!("CARGO_BIN_EXE_coccinella"))
        .args(arguments.split(' '))
        .current_dir(folder.path())
        .stdout(Stdio::null())
        .status();
    assert!(status.is_ok_and(|status| status.success()), "{arguments}");
}

#[divan::bench(args = ENSEMBLES, sample_count = 9)]
fn agents(ensemble: &str) {
    coccinella(&format!("run {ensemble} --threads 1 --no-twin"), "");
}

#[divan::bench(args = ENSEMBLES, sample_count = 9)]
fn twin(ensemble: &str) {
    coccinella(&format!("twin {ensemble} --threads 1"), "");
}

/// As many trees as a 45 ha farm has, in a plot of six corners, on every thread.
#[divan::bench(args = [0, 200], sample_count = 3)]
fn pattern(envelopes: u32) {
    let mut stream = rand_pcg::Pcg64Mcg::new(1);
    let places =
        std::iter::repeat_with(|| [800.0, 600.0].map(|side| side * stream.random::<f64>()));
    let trees = places.filter(|&[x, y]| x > 300.0 || y > 100.0).take(12_698);
    let rows: String = trees.map(|[x, y]| format!("{x:.3},{y:.3}\n")).collect();
    let plot = "0,100,300,100,300,0,800,0,800,600,0,600";
    coccinella(
        &format!("pattern points.csv --polygon={plot} --envelopes {envelopes}"),
        &format!("x,y\n{rows}"),
    );
}

fn main() {
    divan::main();
}
