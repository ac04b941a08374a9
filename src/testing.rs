//! What the unit tests share: scenarios, reference tables and statistical assertions.

use crate::{
    engine::{
        model::{Census, Side},
        noise::Noise,
        random::{Stream, Streams},
    },
    ensemble::sampler::{Sampler, histories, history},
    error::Result,
    scenario::{
        Override, Scenario,
        family::{Context, Parameters},
        source::Source,
    },
    studies::verify::{Case, Verdict, Verification, engines::Setting},
};
use proptest::test_runner::{Config, RngSeed};
use statrs::distribution::{ChiSquared, ContinuousCDF};
use std::path::Path;

pub use crate::{models::families, studies::verify::Z};

pub fn properties(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn stream() -> Stream {
    Streams::shared(1).named("test")
}

pub fn scenario(name: &str, overrides: &[&str]) -> Scenario {
    Scenario::built_in(families(), name, overrides).unwrap_or_else(|error| panic!("{error}"))
}

pub fn try_scenario(text: &str, overrides: &[&str]) -> Result<Scenario> {
    let (name, label) = ("test".to_owned(), "test.toml".to_owned());
    let source = Source {
        name,
        label,
        text: text.to_owned(),
        folder: Some("".into()),
        ran_with: None,
        families: families(),
    };
    Scenario::new(&source, &Override::all(overrides)?)
}

/// A model as its own type, for tests of its parts.
pub fn built<P: Parameters, M>(
    name: &str,
    overrides: &[&str],
    new: fn(P, &mut Context<'_>) -> Result<M>,
) -> M {
    scenario(name, overrides).build_as(new).unwrap()
}

pub fn streams(scenario: &Scenario, replicate: u64) -> Streams {
    Streams { seed: scenario.first.settings.run.seed, point: 0, replicate }
}

pub fn samples(scenario: &Scenario, mut sampler: Sampler) -> Vec<Census> {
    let times = scenario.first.settings.clock().times();
    times.map(|time| sampler.sample(time).unwrap().clone()).collect()
}

pub fn twin(scenario: &Scenario) -> Vec<Census> {
    history(&scenario.first, Side::Twin, 0, Census::clone).unwrap()
}

pub fn twins(scenario: &Scenario) -> Vec<Vec<Census>> {
    histories(&scenario.first, Side::Twin, Census::clone).unwrap()
}

/// Every sample of every replicate.
pub fn runs(scenario: &Scenario) -> Vec<Vec<Census>> {
    histories(&scenario.first, Side::Agents, Census::clone).unwrap()
}

pub fn totals_at(runs: &[Vec<Census>], sample: usize, population: usize) -> Vec<f64> {
    runs.iter().map(|run| run[sample].totals[population]).collect()
}

/// The rows of a table in `tests/reference`.
pub fn reference(name: &str) -> Vec<Vec<f64>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference").join(name);
    let text = std::fs::read_to_string(path).unwrap();
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = text.lines().skip(1).map(numbers).collect();
    assert!(!rows.is_empty());
    rows
}

#[track_caller]
pub fn assert_close(ours: f64, expected: f64, relative: f64) {
    assert!((ours - expected).abs() <= relative * expected.abs(), "{ours} is not {expected}");
}

/// The mean, the variance, and the variance of one squared deviation.
fn moments(sample: &[f64]) -> (f64, f64, f64) {
    let n = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / n;
    let central = |power| sample.iter().map(|x| (x - mean).powi(power)).sum::<f64>();
    let variance = central(2) / (n - 1.0);
    (mean, variance, (central(4) / n - (central(2) / n).powi(2)).max(0.0))
}

#[track_caller]
pub fn assert_mean(sample: &[f64], expected: f64) {
    assert_mean_within(sample, expected, 0.0);
}

pub fn standard_error(sample: &[f64]) -> f64 {
    (moments(sample).1 / sample.len() as f64).sqrt()
}

/// For an expected value that has a standard error of its own.
#[track_caller]
pub fn assert_mean_within(sample: &[f64], expected: f64, its_error: f64) {
    let (mean, error) = (moments(sample).0, standard_error(sample).hypot(its_error));
    assert!((mean - expected).abs() <= Z * error, "mean {mean} ± {error} is not {expected}");
}

#[track_caller]
pub fn assert_moments(sample: &[f64], mean: f64, variance: f64) {
    assert_same_distribution(sample, mean, variance.sqrt(), f64::INFINITY);
}

#[track_caller]
pub fn assert_same_samples(ours: &[f64], theirs: &[f64]) {
    // Each sample brings its own error. In skewed counts, one with a low variance would understate both.
    let ((m1, v1, s1), (m2, v2, s2)) = (moments(ours), moments(theirs));
    let error =
        |first: f64, second: f64| (first / ours.len() as f64 + second / theirs.len() as f64).sqrt();
    assert!((m1 - m2).abs() <= Z * error(v1, v2), "mean {m1} is not {m2} ± {}", error(v1, v2));
    assert!((v1 - v2).abs() <= Z * error(s1, s2), "variance {v1} is not {v2} ± {}", error(s1, s2));
}

/// Compares with the mean and s.d. of another sample, of size `theirs`.
#[track_caller]
pub fn assert_same_distribution(sample: &[f64], mean: f64, sd: f64, theirs: f64) {
    let (our_mean, variance, spread) = moments(sample);
    let both = 1.0 / sample.len() as f64 + 1.0 / theirs;
    let error = (variance * both).sqrt();
    assert!((our_mean - mean).abs() <= Z * error, "mean {our_mean} ± {error} is not {mean}");
    let error = (spread * both).sqrt();
    assert!((variance - sd * sd).abs() <= Z * error, "variance {variance} ± {error} is not {sd}²");
}

/// Pearson's chi-square test at the level 1e-4, with rare outcomes pooled.
#[track_caller]
pub fn assert_frequencies(counts: &[u64], weights: &[f64]) {
    let per_weight = counts.iter().sum::<u64>() as f64 / weights.iter().sum::<f64>();
    let (mut cells, mut rare) = (Vec::new(), (0.0, 0.0));
    for (&count, &weight) in counts.iter().zip(weights) {
        assert!(weight > 0.0 || count == 0, "an impossible outcome came {count} times");
        match (count as f64, weight * per_weight) {
            (seen, expected) if expected < 10.0 => rare = (rare.0 + seen, rare.1 + expected),
            cell => cells.push(cell),
        }
    }
    cells[0] = (cells[0].0 + rare.0, cells[0].1 + rare.1);
    let statistic: f64 =
        cells.iter().map(|(seen, expected)| (seen - expected).powi(2) / expected).sum();
    let p = ChiSquared::new(cells.len() as f64 - 1.0).unwrap().sf(statistic);
    assert!(p > 1e-4, "chi-square {statistic} on {} cells: p = {p}", cells.len());
}

/// The chance of each size below `sizes` in a linear birth and death process (Kendall 1948).
pub fn birth_and_death(start: u32, [birth, death]: [f64; 2], time: f64, sizes: usize) -> Vec<f64> {
    let gain = ((birth - death) * time).exp();
    let [gone, ratio] = [death, birth].map(|rate| rate * (gain - 1.0) / (birth * gain - death));
    let mut chances = vec![0.0; sizes];
    chances[0] = 1.0;
    // Each founder's family has died out, or else has a geometric size.
    for _ in 0..start {
        let mut tail = 0.0;
        for chance in &mut chances {
            (*chance, tail) =
                (gone * *chance + (1.0 - gone) * (1.0 - ratio) * tail, ratio * tail + *chance);
        }
    }
    chances
}

/// The variance of a linear birth, death and immigration process (Bailey 1964).
pub fn linear_variance(start: f64, [birth, death, immigration]: [f64; 3], time: f64) -> f64 {
    let (net, gain) = (birth - death, ((birth - death) * time).exp());
    start * (birth + death) / net * gain * (gain - 1.0)
        + immigration * (gain - 1.0) * (birth * gain - death) / (net * net)
}

/// At every sample.
pub fn noise(scenario: &Scenario) -> Noise {
    let times: Vec<f64> = scenario.first.settings.clock().times().collect();
    scenario.first.model.noise(&times).unwrap().unwrap()
}

/// Each s.d. and each share, however small, to a part in a thousand.
pub fn assert_noise_matches_the_reference(name: &str) {
    let scenario = scenario(name, &["run={duration=15,sample_every=1}"]);
    let (noise, mut rows) = (noise(&scenario), 0);
    for line in include_str!("../tests/reference/noise.csv").lines() {
        let cells: Vec<&str> = line.split(',').collect();
        let [_, population, day, sd, event, share] = cells[..] else { panic!("{line}") };
        if cells[0] == name {
            let population = scenario.first.model.shape().position(population).unwrap();
            let budget = &noise.budgets[population][day.parse::<usize>().unwrap()];
            assert_close(budget.sd(), sd.parse().unwrap(), 1e-3);
            // The reference counts arrivals as births, and has one kind of ladybug death.
            let shares = noise.sources.iter().zip(budget.shares().unwrap());
            let ours = shares
                .filter(|(s, _)| s.replace("aphid arrival", "aphid birth").starts_with(event));
            println!("{line}");
            assert_close(ours.map(|(_, share)| share).sum(), share.parse().unwrap(), 1e-3);
            rows += 1;
        }
    }
    assert!(rows >= 18);
}

/// Whole numbers have these chances.
#[track_caller]
pub fn assert_sizes(sizes: impl Iterator<Item = f64>, chances: &[f64]) {
    let mut counts = vec![0; chances.len()];
    sizes.for_each(|size| counts[(size as usize).min(chances.len() - 1)] += 1);
    assert_frequencies(&counts, chances);
}

/// With a quarter of the runs that `verify` makes, the engines agree; and with a `slip` in the fast
/// one alone, they do not.
pub fn assert_engines_agree(setting: &Setting, slip: &str) {
    let failures = |slips: &[&str]| {
        let perturbations = Override::all(slips).unwrap();
        let mut checks =
            Verification { perturbations, families: families(), ..Verification::default() };
        checks.engines(&Setting { runs: setting.runs / 4, ..*setting }).unwrap();
        assert!(checks.checks.len() >= 6);
        checks.checks.into_iter().filter(|check| check.verdict == Verdict::Fail).collect::<Vec<_>>()
    };
    let failed = failures(&[]);
    assert!(failed.is_empty(), "{failed:#?}");
    assert!(!failures(&[slip]).is_empty(), "{} misses {slip}", setting.name);
}

/// Runs a model's checks of its paper, and holds the table of results on its page to them: each
/// row that claims a result has a check, and each check has a row.
pub fn assert_reproduces(model: &str, paper: fn(&mut Verification) -> Result<()>) {
    let mut verification = Verification::default();
    paper(&mut verification).unwrap();
    let checks = &verification.checks;
    let failed: Vec<_> = checks.iter().filter(|check| check.verdict == Verdict::Fail).collect();
    assert!(failed.is_empty(), "{failed:#?}");
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/models/{model}.md"));
    let page = std::fs::read_to_string(page).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Result |")).skip(2);
    let rows: Vec<Vec<&str>> =
        rows.map_while(|line| Some(line.strip_prefix("| ")?.split(" | ").collect())).collect();
    for row in &rows {
        let verdicts = checks.iter().filter(|check| check.result == Some(row[0]));
        let verdicts: Vec<Verdict> = verdicts.map(|check| check.verdict).collect();
        if row[2].starts_with("Reproduced") {
            assert!(!verdicts.is_empty() && !verdicts.contains(&Verdict::Miss), "{row:?}");
        } else {
            assert!(row[2].starts_with("Not reproduced"), "{row:?}");
        }
    }
    for result in checks.iter().filter_map(|check| check.result) {
        assert!(rows.iter().any(|row| row[0] == result), "{model}.md has no row for {result}");
    }
}

/// Changes the first key by a share, for the agents alone, and has the case's test of means catch
/// that. List first the key whose slip is hardest to catch. `COCCINELLA_POWER_SEEDS` tries every
/// key, with the change up for odd seeds and down for even ones.
pub fn assert_slips_are_caught(case: &Case<'_>, share: f64, keys: &[&str]) {
    let (seeds, keys): (u64, _) = match std::env::var("COCCINELLA_POWER_SEEDS") {
        Ok(seeds) => (seeds.parse().unwrap(), keys),
        Err(_) => (1, &keys[..1]),
    };
    // The worst signed mean, as a multiple of what is allowed.
    let excess = |seed: u64, perturbations: Vec<Override>| {
        let (seed, mut checks) = (
            format!("run.seed={seed}"),
            Verification { perturbations, families: families(), ..Verification::default() },
        );
        checks.means(&Case { changes: &[case.changes, &[&seed]].concat(), ..*case }).unwrap();
        let bias = checks.ladders[0].bias.as_ref().unwrap();
        assert_eq!(bias.fails(), checks.failures() == 1);
        bias.gap.abs() / bias.allowed
    };
    assert!((1..=seeds).all(|seed| excess(seed, Vec::new()) < 1.0), "it fails with no slip");
    for key in keys {
        let usual = scenario(case.scenario, case.changes).value(key).unwrap().as_float().unwrap();
        let wrong = |seed: u64| usual * if seed % 2 == 1 { 1.0 + share } else { 1.0 - share };
        let excesses =
            (1..=seeds).map(|seed| excess(seed, vec![Override::of(key, wrong(seed).into())]));
        let least = excesses.fold(f64::MAX, f64::min);
        println!(
            "{key} off by {share}: at least {least:.1} times what is allowed, in {seeds} seeds"
        );
        assert!(least > 1.0);
    }
}
