//! What `fit` and `infer` say when the counts or the draws give them little to go on.

use crate::harness::{Desk, number_before};

/// A summary's words up to its first table: the main finding, and the doubts.
fn opening(said: &str) -> &str {
    let tables = ["The posterior:", "The best of", "… and more", "Tables in"];
    &said[..tables.iter().filter_map(|table| said.find(table)).min().expect(said)]
}

#[track_caller]
fn assert_opens_with(said: &str, parts: &[&str]) {
    for part in parts {
        assert!(opening(said).contains(part), "no `{part}` in the opening of: {said}");
    }
}

#[track_caller]
fn assert_no_doubt(said: &str) {
    assert!(!opening(said).contains(" - "), "{said}");
}

/// That a key's draws are those of an exponential distribution, by its 5%, 50% and 95% quantiles.
#[track_caller]
fn assert_exponential(desk: &Desk, key: &str, rate: f64) {
    let estimates = desk.table("o/estimates").with("key", key);
    let draws = estimates.numbers("effective_size")[0];
    for (column, level) in [("low", 0.05), ("estimate", 0.5), ("high", 0.95f64)] {
        let below = 1.0 - (-rate * estimates.numbers(column)[0]).exp();
        let error = (level * (1.0 - level) / draws).sqrt();
        assert!((below - level).abs() < 4.0 * error, "{column} of {key} is its {below} quantile");
    }
}

#[test]
fn counts_that_are_all_zero_give_the_posterior_of_no_arrival_in_every_generation() {
    let desk = Desk::with_faults();
    desk.run("infer zeros.toml --out o");
    // None arrives in four days with chance exp(−4 α).
    assert_exponential(&desk, "aphids.immigration", 4.0);
    let highs = desk.table("o/generations").numbers("aphids.immigration_high");
    assert!(highs.iter().all(|high| *high < 1.5), "{highs:?}");
}

#[test]
fn zeros_of_one_population_count_beside_another_that_tells_nothing() {
    let desk = Desk::with_faults();
    desk.write("zeros.csv", "day,aphids,ants\n1,0,0\n2,0,0\n3,0,0\n4,0,0\n");
    let keys = "{key='aphids.immigration',from=0,to=5},{key='ants.growth',from=0,to=1}";
    let said = desk.said(&format!("infer zeros.toml --set fit.keys=[{keys}] --out o"));
    assert_exponential(&desk, "aphids.immigration", 4.0);
    assert_opens_with(&said, &["Not identified: `ants.growth`."]);
}

#[test]
fn a_population_that_the_model_misses_is_not_hidden_by_zeros() {
    let desk = Desk::with_faults();
    let said = desk.said("infer pooled.toml --out o");
    let rows = desk.table("o/predictive").with("population", "aphids");
    let [seen, low, high] = ["observed", "q05", "q95"].map(|name| rows.numbers(name));
    let within = (0..20).filter(|&row| (low[row]..=high[row]).contains(&seen[row])).count();
    assert_eq!(within, 8);
    let parts = ["Of the 20 counts of aphids, 40% lie", "Their total is 3,214", "may not suit"];
    assert_opens_with(&said, &parts);
    assert!(
        desk.read("o/report.html").contains(r#"<p class="warning">Of the 20 counts of aphids"#)
    );
    assert!(said.contains("Of the 20 counts of ladybugs, 100%"), "{said}");
}

const FIELD: &str = "model = 'field'
    aphids.immigration = 0
    ladybugs = { immigration = 0, attracted_immigration = 0 }
    parameters.a = 1
";

#[test]
fn plants_that_the_model_misses_are_not_hidden_by_empty_ones() {
    let desk = Desk::new();
    let colonies = [60, 140, 65, 135];
    let (mut plants, mut counts) = ("x,y,aphids\n".to_owned(), "time,site,aphids\n".to_owned());
    for site in 0..20 {
        plants += &format!("{site},0,{}\n", if site < 4 { 100 } else { 0 });
        counts += &format!("1,{site},{}\n", colonies.get(site).unwrap_or(&0));
    }
    desk.write("plants.csv", plants);
    desk.write("counts.csv", counts);
    desk.write("s.toml", format!("{FIELD}run.duration = 1
        plants.file = 'plants.csv'
        laws.growth = 'a'
        infer = {{ chains = 2, draws = 250 }}
        fit = {{ observed = 'counts.csv', observation = 'poisson', keys = [{{ key = 'parameters.a', from = -1, to = 1 }}] }}"));
    let parts = ["80% lie within", "Of the 4 counts whose bands reach above 0, only 0% lie"];
    assert_opens_with(&desk.said("infer s.toml"), &parts);
}

#[test]
fn a_model_that_is_far_too_high_is_doubted_though_its_bands_reach_down_to_the_counts() {
    let desk = Desk::with_faults();
    let rows = (0..60).map(|cage| format!("{cage},4,{}\n", [0, 0, 3, 0, 9, 1][cage % 6]));
    desk.write("zeros.csv", format!("cage,day,aphids\n{}", rows.collect::<String>()));
    let flags = "--set fit={using='twin',observation='negative-binomial',generations=10} --set fit.keys.0={key='aphids.immigration',from=50,to=60}";
    let said = desk.said(&format!("infer zeros.toml {flags} --set infer.draws=500"));
    assert_opens_with(&said, &["100% lie within", "Their total is 130", "far off", "may not suit"]);
    // Sixty cages have 4 α each, and α is 50 or more.
    assert!(number_before(&said[said.find("predicts").unwrap()..], " (90%") > 0.5 * 60.0 * 200.0);
    let said = desk.said(&format!("fit zeros.toml {flags}"));
    assert_opens_with(&said, &["is 130, and the model has 12,0", "may not suit"]);
}

/// A colony of 1,000 that grows at a² for a day, and is counted at 2,718. So a is −1 or 1.
fn two_modes() -> Desk {
    let desk = Desk::new();
    desk.write("one.csv", "time,aphids\n1,2718\n");
    desk.write("s.toml", format!("{FIELD}run.duration = 1
        plants = {{ count = 1, width = 1, height = 1 }}
        aphids.initial = 1000
        laws.growth = 'a^2'
        fit = {{ observed = 'one.csv', observation = 'poisson', generations = 30, keys = [{{ key = 'parameters.a', from = -1.5, to = 1.5 }}] }}"));
    desk
}

#[test]
fn two_modes_are_named_whichever_the_chains_or_the_search_find() {
    let desk = two_modes();
    let mut found = [false; 2];
    // Two chains start in one mode half the time, so these seeds miss a case one time in 2,000.
    for seed in 1..=12 {
        let flags = format!("--set infer={{chains=2,draws=250}} --seed {seed} --out o --force");
        let said = desk.said(&format!("infer s.toml {flags}"));
        let draws = desk.table("o/posterior").numbers("parameters.a");
        let has_both = draws[0] * draws[499] < 0.0;
        found[usize::from(has_both)] = true;
        let other = format!("fits about as well with `parameters.a` at {}", -draws[0].round());
        let both = ["has 2 separate ranges", "modes: -1.0", ", or 0.9", "have not mixed"];
        if has_both {
            assert_opens_with(&said, &both)
        } else {
            assert_opens_with(&said, &[&other])
        }
        assert!(!said.contains("Not identified"), "{said}");
        if found == [true; 2] {
            break;
        }
    }
    assert_eq!(found, [true; 2]);
    assert_opens_with(&desk.said("fit s.toml"), &["fits about as well with `parameters.a` at"]);
    for command in ["fit", "infer"] {
        assert_no_doubt(&desk.said(&format!("{command} s.toml --set fit.keys.0.from=0 --force")));
    }
}

#[test]
fn two_modes_are_found_by_simulation_beside_a_key_that_has_one() {
    let desk = two_modes();
    // Each plant's colony tells of one key: the first of |a|, and the second of b.
    desk.write("plants.csv", "x,y,aphids\n0,0,100\n1,0,100\n");
    desk.write("one.csv", "time,site,aphids\n1,0,272\n1,1,272\n");
    let scenario = desk.read("s.toml").replace("'a^2'", "'(1 - x) * a^2 + x * b'");
    let scenario = scenario.replace("count = 1, width = 1, height = 1", "file = 'plants.csv'");
    let scenario = scenario.replace("aphids.initial = 1000", "parameters.b = 1");
    desk.write(
        "s.toml",
        scenario.replace("}] }", "}, { key = 'parameters.b', from = 0, to = 2 }] }"),
    );
    let flags = "--set fit.using=agents --set infer={simulations=1000,generations=3} --out o";
    assert_opens_with(
        &desk.said(&format!("infer s.toml {flags}")),
        &["`parameters.a` has 2 separate"],
    );
    // At |a| = 0.5 the count is 128, with an s.d. of 13.
    let posterior = desk.table("o/posterior");
    let between = posterior.keep("parameters.a", |a| a.parse::<f64>().unwrap().abs() < 0.5);
    assert!(between.numbers("weight").iter().sum::<f64>() < 0.01);
}

#[test]
fn draws_that_are_worth_under_400_are_doubted_and_the_defaults_are_not() {
    let desk = Desk::with_faults();
    let twin = "infer zeros.toml --set fit={using='twin',observation='poisson'} --out o --force";
    let said = desk.said(&format!("{twin} --set infer={{chains=2,draws=190}}"));
    assert_opens_with(&said, &["have not mixed", "should be worth 400"]);
    // A posterior that is pressed against its bound is hard for a chain.
    let said = desk.said(twin);
    assert!(!said.contains("not mixed"), "{said}");
    // To the twin the counts are independent, with means α, 2 α, 3 α and 4 α.
    assert_exponential(&desk, "aphids.immigration", 10.0);
    assert!(desk.table("o/estimates").numbers("tail_effective_size")[0] > 400.0);
    let said = desk.said("infer zeros.toml --set infer={simulations=1500,generations=3}");
    assert_opens_with(&said, &["is worth only", "where 400 are wanted"]);
}

#[test]
fn counts_of_single_plants_are_not_taken_for_totals_in_silence() {
    let desk = Desk::with_faults();
    let said = desk.said("fit scouted.toml --set fit={population=6,generations=3}");
    assert_opens_with(&said, &["the model's 30 plants", "suit a single plant", "far below"]);
}

#[test]
fn single_plants_are_told_from_totals_however_their_rows_are_named() {
    let desk = Desk::new();
    desk.write("s.toml", format!("{FIELD}run.duration = 3
        plants = {{ count = 5, width = 1, height = 1 }}
        aphids.initial = 100
        laws.growth = 'a'
        infer = {{ chains = 2, draws = 10 }}
        fit = {{ observed = 'counts.csv', population = 6, generations = 6, keys = [{{ key = 'parameters.a', from = -1, to = 1 }}] }}"));
    // At a = 0.2 one plant has 122, 149 and 182.
    for (counts, command) in [
        ("time,aphids\n1,120\n2,152\n3,180\n", "fit"),
        ("time,aphids\n1,120\n2,152\n3,180\n", "infer"),
        ("time,plot,aphids\n1,A,120\n1,B,130\n3,A,180\n3,B,175\n", "fit"),
    ] {
        desk.write("counts.csv", counts);
        let said = desk.said(&format!("{command} s.toml --force"));
        assert_opens_with(&said, &["the model's 5 plants", "suit a single plant"]);
    }
    desk.write("counts.csv", "time,aphids\n1,600\n2,760\n3,900\n");
    let said = desk.said("fit s.toml --force");
    assert!(!said.contains("single plant") && said.contains("total of the model's 5"), "{said}");
    // Where no fit can tell, rows that nothing tells apart are still asked about.
    desk.write("counts.csv", "time,aphids\n1,600\n1,620\n");
    let said = desk.said("fit s.toml --force");
    assert_opens_with(&said, &["nothing in the file says that each row is a whole plot"]);
}

#[test]
fn a_long_summary_keeps_every_doubt_and_cuts_the_rest() {
    let desk = Desk::with_faults();
    let idle = ["ants.growth", "ants.crowding", "ladybugs.voracity", "aphids.mortality"];
    let idle: String = idle.iter().map(|key| format!(",{{key='{key}',from=0,to=0.1}}")).collect();
    let keys = format!("fit.keys=[{{key='aphids.growth',from=0,to=0.4}}{idle}]");
    let command = format!("fit pooled.toml --set {keys} --set fit={{population=6,generations=4}}");
    let said = desk.said(&command);
    assert_opens_with(&said, &["The loss was still falling", "Not identified", "Every count"]);
    assert!(said.contains("… and more"), "{said}");
}
