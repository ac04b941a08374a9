//! Tests on other people's files, which are not ours to ship. Set `COCCINELLA_PUBLIC_DATA` to
//! their folder, and run `cargo test -- --ignored`.

use crate::harness::Desk;
use std::{fs, path::Path};

/// Copies a file to the desk under its own name, and gives its text.
fn fetch(desk: &Desk, relative: &str) -> String {
    let folder = std::env::var("COCCINELLA_PUBLIC_DATA").expect("set COCCINELLA_PUBLIC_DATA");
    let bytes = fs::read(Path::new(&folder).join(relative)).unwrap();
    desk.write(relative.rsplit('/').next().unwrap(), &bytes);
    String::from_utf8(bytes).unwrap()
}

fn rows(text: &str) -> Vec<Vec<&str>> {
    text.lines()
        .skip(1)
        .filter(|line| !line.is_empty())
        .map(|line| line.split(',').collect())
        .collect()
}

#[test]
#[ignore = "needs public data"]
fn the_patch_passes_the_discrete_stochastic_test_suite() {
    for (case, aphids) in [
        ("00001", "initial=100,growth=0.1,mortality=0.11"),
        ("00020", "initial=0,growth=0,mortality=0.1,immigration=1"),
        ("00023", "initial=0,growth=0,mortality=0.1,immigration=1000"),
    ] {
        let desk = Desk::new();
        desk.run(&format!(
            "run patch --out o --set aphids={{crowding=0,{aphids}}} --set ants.initial=0 --set ladybugs.initial=0 \
             --set run={{duration=50,sample_every=1,replicates=10000}} --set record.sites=false"
        ));
        let counts = desk.table("o/totals").numbers("aphids");
        let expected = fetch(&desk, &format!("dsmts/{case}-results.csv"));
        let mut misses = 0;
        for (time, row) in rows(&expected).iter().enumerate().skip(1) {
            let (n, mu, sigma) =
                (10_000f64, row[1].parse::<f64>().unwrap(), row[2].parse::<f64>().unwrap());
            let sample = counts.iter().skip(time).step_by(51);
            let mean = sample.clone().sum::<f64>() / n;
            let variance = sample.map(|count| (count - mean).powi(2)).sum::<f64>() / (n - 1.0);
            let (z, y) = (
                n.sqrt() * (mean - mu) / sigma,
                (n / 2.0).sqrt() * (variance / (sigma * sigma) - 1.0),
            );
            misses += u32::from(z.abs() >= 3.0) + u32::from(y.abs() >= 5.0);
        }
        // The suite expects a correct simulator to miss an occasional time.
        println!("{case}: {misses} misses");
        assert!(misses <= 2, "{case}: {misses} misses");
    }
}
