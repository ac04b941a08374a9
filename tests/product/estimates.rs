//! `fit` and `infer`, on counts whose truth is known.

use crate::harness::{Desk, POISSON_PATCH, assert_close, poisson_mean};
use std::{fs, process::Stdio, thread, time::Duration};

const COUNTS: &str = "cage,time,aphids\nA,10,11\nB,10,14\nC,10,9\nD,10,16\nE,10,NA\nF,10,12\n";
const AGENTS: &str =
    "--set fit={using='agents',observation='exact'} --set infer={simulations=600,generations=3}";

/// Cages of immigration and death, with a range for the immigration.
fn cages(counts: &str) -> Desk {
    let desk = Desk::new();
    let fit = "fit = { observed = 'counts.csv', observation = 'poisson', population = 10, generations = 30, keys = [{ key = 'aphids.immigration', from = 0, to = 5 }] }";
    desk.write("s.toml", format!("{POISSON_PATCH}{fit}"));
    desk.write("counts.csv", counts);
    desk
}

fn estimate(desk: &Desk, folder: &str) -> [f64; 3] {
    let table = desk.table(&format!("{folder}/estimates"));
    ["low", "estimate", "high"].map(|column| table.texts(column)[0].parse().unwrap_or(f64::NAN))
}

#[test]
fn a_fit_of_cages_of_two_founders_is_unbiased_and_its_limits_allow_for_each_cages_luck() {
    let desk = Desk::with_faults();
    desk.run("fit cages.toml --out o");
    let [low, best, high] = estimate(&desk, "o");
    assert!(low < 0.5 && 0.5 < high, "{low} to {high}");
    // A cage's size has a CV of 1.4, so 200 give its mean to 10%, and a slope to day 10 or so to 0.01.
    assert!((best - 0.5).abs() < 0.01 && (0.02..0.05).contains(&(high - low)), "{low} to {high}");
    assert_eq!(desk.table("o/residuals").rows.len(), 3200);
    let said = desk.said("infer cages.toml --set infer={chains=2,draws=250} --out p");
    assert!(said.contains("the counts are not independent"), "{said}");
}

#[test]
fn a_poisson_fit_is_the_mean_count_with_its_textbook_limits() {
    let desk = cages(COUNTS);
    let said = desk.try_run("fit s.toml --out o");
    let rate = 5.0 * 10.0 * (1.0 - f64::exp(-1.0));
    let [low, best, high] = estimate(&desk, "o");
    assert_close(best, 62.0 / rate, 1e-4);
    assert_close(high - low, 2.0 * 1.645 * 62f64.sqrt() / rate, 2e-3);
    assert!(said.stdout.contains("is 1.96 (90% limits 1.55 to 2.37)"), "{}", said.stdout);
    assert!(!said.stderr.contains("far from"), "{}", said.stderr);
    let residuals = desk.table("o/residuals").with("group", "D");
    assert_close(residuals.numbers("residual")[0], (16.0 - 12.4) / 12.4f64.sqrt(), 1e-3);
}

#[test]
fn a_sound_inference_has_its_tables_and_raises_no_doubt() {
    let desk = cages(COUNTS);
    for flags in ["", "--set fit={using='agents',observation='exact'}"] {
        let said = desk.said(&format!("infer s.toml {flags} --out o --force"));
        for doubt in ["not identified", "bound", "trade off", "not mixed", "narrow", "few", "suit"]
        {
            assert!(!said.contains(doubt), "{said}");
        }
        assert_close(desk.table("o/posterior").numbers("weight").iter().sum(), 1.0, 1e-9);
        // The next count is negative binomial, with mean 12.6 and quantiles 7 and 19.
        let predictive = desk.table("o/predictive");
        assert_eq!(predictive.texts("group"), ["A", "B", "C", "D", "F"]);
        let [low, mean, high] = ["q05", "mean", "q95"].map(|name| predictive.numbers(name)[0]);
        assert!((mean - 12.6).abs() < 4.0 * (15.1f64 / 400.0).sqrt(), "{mean}");
        assert!((5.0..=9.0).contains(&low) && (17.0..=22.0).contains(&high), "{low} to {high}");
        let before = desk.files("o");
        assert_eq!(desk.said("report o"), said);
        assert!(before == desk.files("o"));
    }
}

#[test]
fn confounded_keys_are_named_by_each_method() {
    let desk = cages(COUNTS);
    let keys = "--set fit.keys=[{key='aphids.immigration',from=0.5,to=50,log=true},{key='aphids.mortality',from=0.1,to=3,log=true}]";
    for command in
        ["fit s.toml".to_owned(), "infer s.toml".to_owned(), format!("infer s.toml {AGENTS}")]
    {
        let said = desk.said(&format!("{command} {keys} --out o --force"));
        assert!(said.contains("`aphids.mortality` is not identified"), "{said}");
        assert!(said.contains("`aphids.immigration` and `aphids.mortality` trade off"), "{said}");
    }
    let idle =
        "--set fit.keys=[{key='aphids.immigration',from=0,to=5},{key='ants.growth',from=0,to=1}]";
    for command in ["fit", "infer"] {
        let said = desk.said(&format!("{command} s.toml {idle} --out o --force"));
        assert!(
            said.contains("Not identified: `ants.growth`.") && !said.contains("trade off"),
            "{said}"
        );
    }
}

#[test]
fn a_value_on_its_bound_is_named_by_each_method() {
    for command in
        ["fit s.toml".to_owned(), "infer s.toml".to_owned(), format!("infer s.toml {AGENTS}")]
    {
        let said = cages(COUNTS).said(&format!("{command} --set fit.keys.0.to=1"));
        assert!(said.contains("sits on its upper bound, 1."), "{said}");
        let said = cages("cage,time,aphids\nA,10,0\nB,10,0\n").said(&command);
        assert!(
            said.contains("Every count of aphids is 0") && said.contains("lower bound, 0."),
            "{said}"
        );
    }
}

#[test]
fn work_that_has_not_settled_says_so() {
    let desk = cages(COUNTS);
    let said = desk.said("infer s.toml --set infer.draws=20 --out o");
    assert!(said.contains("The chains have not mixed for `aphids.immigration`"), "{said}");
    assert!(!desk.said("infer s.toml --set infer.draws=2000 --out o").contains("not mixed"));
    // Two values far apart suit these counts alike, and a chain stays with the one that it finds.
    desk.write("two.toml", "model = 'field'
        run.duration = 1
        plants = { count = 1, width = 1, height = 1 }
        aphids = { initial = 1000, immigration = 0 }
        ladybugs = { immigration = 0, attracted_immigration = 0 }
        parameters.a = 1
        laws.growth = 'a^2'
        infer = { chains = 12, draws = 500 }
        fit = { observed = 'one.csv', observation = 'poisson', keys = [{ key = 'parameters.a', from = -2, to = 2 }] }");
    desk.write("one.csv", "time,aphids\n1,2718\n");
    assert!(desk.said("infer two.toml").contains("have not mixed for `parameters.a`"));
    let said = desk.said(&format!(
        "infer s.toml {AGENTS} --set infer={{simulations=200,generations=2}} --out p"
    ));
    assert!(said.contains("Raise `infer.generations`"), "{said}");
}

#[test]
fn counts_that_the_model_cannot_have_given_are_pointed_out() {
    let said = cages("cage,time,aphids\nA,10,1\nB,10,40\nC,10,2\nD,10,31\n").said("infer s.toml");
    assert!(
        said.contains("times the variance of Poisson counts") && said.contains("That is few"),
        "{said}"
    );
    let said = cages("time,aphids,ants\n5,8,0\n10,12.5,3\n").said("fit s.toml");
    assert!(
        said.contains("the first of ants at time 10") && said.contains("not whole numbers"),
        "{said}"
    );
}

#[test]
fn bad_counts_and_keys_are_refused_before_any_folder_is_made() {
    for (counts, flags, message) in [
        ("time,aphids\n10,-3\n", "", "is negative"),
        ("time,aphids\n10,NA\n20,\n", "", "counts.csv"),
        ("time,aphids\n10,3\n60,4\n", "", "is outside the run"),
        (COUNTS, "--set fit.observation=exact", "is for agents"),
        (COUNTS, "--set fit.observation=normal", "negative-binomial"),
        (COUNTS, "--set fit.order=[['aphids.immigration','aphids.growth']]", "no room"),
    ] {
        for command in ["fit", "infer"] {
            let desk = cages(counts);
            desk.fails(&format!("{command} s.toml {flags} --out o"), 2, message);
            assert!(!desk.path("o").exists());
        }
    }
    let desk = cages(COUNTS);
    desk.fails("infer coffee-fit", 2, "needs counts");
    desk.fails("infer s.toml --set fit.keys.0.from=5", 2, "the same `from` and `to`");
    for command in
        ["fit s.toml".to_owned(), "infer s.toml".to_owned(), format!("infer s.toml {AGENTS}")]
    {
        let flags = "--set aphids.initial=5 --set run.max_population=1 --force";
        desk.fails(&format!("{command} {flags}"), 1, "run.max_population");
    }
}

#[test]
fn a_twin_that_is_far_from_its_agents_draws_a_warning() {
    let desk = Desk::new();
    let cheap = "--set fit={using='twin',population=4,generations=1} --set fit.keys=[{key='ladybugs.flight.take_off',from=40,to=41}]";
    for command in ["fit", "infer --set infer={chains=2,draws=10}"] {
        let said = desk.try_run(&format!("{command} census {cheap}"));
        assert!(said.stderr.contains("warning: At these values the twin is far from its agents"));
        assert!(
            said.stdout.contains("By the twin, which is far from its agents"),
            "{}",
            said.stdout
        );
    }
}

#[test]
fn results_are_the_same_on_any_threads_after_a_kill_and_when_taken_further() {
    for (command, stages, less) in [
        (
            "fit s.toml --set fit={using='agents',generations=60}".to_owned(),
            "trace",
            "fit.generations=7",
        ),
        ("infer s.toml --set infer.draws=3000".to_owned(), "chains", "infer.draws=300"),
        (
            format!("infer s.toml {AGENTS} --set infer.generations=8"),
            "simulations",
            "infer.generations=2",
        ),
    ] {
        let desk = cages(COUNTS);
        desk.run(&format!("{command} --threads 2 --out whole"));
        let mut child = desk
            .command(&format!("{command} --threads 1 --out killed"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        while !desk.path(&format!("killed/{stages}/part-000001.parquet")).exists() {
            thread::sleep(Duration::from_millis(1));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(
            desk.try_run(&format!("{command} --threads 1 --out killed")).stderr.contains("kept ")
        );
        desk.assert_same_files("whole", "killed");
        desk.run(&format!("{command} --set {less} --out grown"));
        assert!(desk.try_run(&format!("{command} --out grown")).stderr.contains("kept "));
        desk.assert_same_files("whole", "grown");
        desk.fails(&format!("{command} --set {less} --out grown"), 2, "taken further");
        desk.fails("run s.toml --out grown", 2, "another command");
        fs::remove_dir_all(desk.path("grown/.coccinella")).unwrap();
        desk.run("report grown");
    }
}

#[test]
fn a_noisy_search_finds_values_that_hold_on_fresh_runs() {
    // One run's count is Poisson, so a mean of 100 misses this range one time in twenty. A mean of 75
    // meets it one time in three, which a search on one stream could take for success.
    let desk = Desk::new();
    desk.write("s.toml", format!("{POISSON_PATCH}fit = {{ using = 'agents', population = 16, generations = 30, keys = [{{ key = 'aphids.immigration', from = 0, to = 40 }}], targets = [{{ column = 'aphids', at_least = 80, at_most = 120 }}] }}"));
    for seed in 1..=5 {
        let said = desk.said(&format!("fit s.toml --seed {seed} --out o --force"));
        assert!(said.contains("meet 1 of 1 target on fresh runs"), "{said}");
        let mean = estimate(&desk, "o")[1] * 10.0 * (1.0 - f64::exp(-5.0));
        assert!((88.0..112.0).contains(&mean), "{mean}");
    }
}

#[test]
fn a_fit_of_agents_to_small_counts_does_not_favour_few_insects() {
    // The mean count is 1, which α = 2 gives. Its own standard error is 0.26.
    let rows = (1..=60).map(|visit| format!("{},{}\n", 3 * visit, [0, 1, 2, 1, 0, 2][visit % 6]));
    let desk = cages(&format!("time,aphids\n{}", rows.collect::<String>()));
    desk.run(
        "fit s.toml --set fit.using=agents --set aphids.mortality=2 --set run.duration=180 --out o",
    );
    assert!((estimate(&desk, "o")[1] - 2.0).abs() < 0.26, "{:?}", estimate(&desk, "o"));
}

#[test]
fn a_fit_gives_no_limits_where_its_curve_is_no_guide() {
    for (counts, flags) in [
        ("time,aphids\n5,0\n10,0\n", ""),
        (COUNTS, "--set fit.keys.0.to=1"),
        (COUNTS, "--set fit.order=[['aphids.immigration','ants.growth']] --set ants.growth=1.5"),
        ("time,aphids\n1,4\n10,9\n", "--set fit.shortcuts=['run.duration=2']"),
    ] {
        let said = cages(counts).said(&format!("fit s.toml {flags}"));
        assert!(said.contains("This fit has no limits") && !said.contains("90%"), "{said}");
    }
    cages(COUNTS).fails(
        "fit s.toml --set fit.shortcuts=['run.duration=2']",
        2,
        "before the first count",
    );
    cages(COUNTS).fails("infer s.toml --set fit.keys.0.key=run.duration", 2, "say nothing of");
}

#[test]
fn a_target_is_the_mean_of_the_samples_whenever_the_counts_were_made() {
    let desk = cages("time,aphids\n0.1,0\n0.2,0\n0.3,1\n");
    desk.run("fit s.toml --set fit.targets=[{column='aphids',from=0,at_least=1}] --out o");
    let trace = desk.table("o/trace");
    let mean = (poisson_mean(25.0) + poisson_mean(50.0)) / 3.0;
    assert_close(trace.numbers("target_0")[0], mean * trace.numbers("aphids.immigration")[0], 1e-6);
}

#[test]
fn work_that_is_taken_further_and_killed_leaves_no_stale_conclusion() {
    let desk = cages(COUNTS);
    desk.run("infer s.toml --set infer.draws=10 --out o");
    let mut child = desk.command("infer s.toml --set infer.draws=100000 --out o").spawn().unwrap();
    while !desk.path("o/chains/part-000004.parquet").exists() {
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(!desk.path("o/report.html").exists() && desk.files("o/estimates").is_empty());
    desk.fails("report o", 1, "has not ended");
}
