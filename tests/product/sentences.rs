//! Sentences that are true of what ran: of measures, chances, actions and the Methods.

use crate::{
    harness::{Desk, POISSON_PATCH, assert_close, number_before},
    methods::section,
};
use serde_json::Value;

/// One aphid that dies at a rate of 0.1, watched for 10 days.
const LONE_APHID: &str = "model = 'patch'
aphids = { initial = 1, growth = 0, crowding = 0, mortality = 0.1 }
ants.initial = 0
ladybugs.initial = 0
record.sites = false
run = { duration = 10, sample_every = 1, replicates = 400 }
";

/// Three plants, on which nothing happens.
const EMPTY_FIELD: &str = "model = 'field'
plants = { count = 3, width = 1, height = 1 }
aphids = { initial = 0, immigration = 0 }
ladybugs = { immigration = 0 }
run = { duration = 2, replicates = 2 }
";

fn desk_with(start: &str, rest: &str) -> Desk {
    let desk = Desk::new();
    desk.write("s.toml", format!("{start}{rest}"));
    desk
}

/// Every finding, however long the summary would be.
fn findings(desk: &Desk, command: &str) -> String {
    let said: Value =
        serde_json::from_str(&desk.run(&format!("{command} --json --force --out o"))).unwrap();
    let all = said["findings"].as_array().unwrap().iter().map(|one| one.as_str().unwrap());
    all.collect::<Vec<&str>>().join(" ")
}

fn methods(desk: &Desk, command: &str) -> String {
    desk.run(&format!("{command} --force --out o"));
    section(desk, "Methods")
}

#[track_caller]
fn assert_says(text: &str, said: &[&str], unsaid: &[&str]) {
    said.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
    unsaid.iter().for_each(|words| assert!(!text.contains(words), "`{words}` in {text}"));
}

#[test]
fn a_time_that_some_runs_never_reach_has_a_share_and_a_lower_bound() {
    let desk = desk_with(LONE_APHID, "measures.later = 'first(aphids == 0) + 5'");
    let said = findings(&desk, "run s.toml --no-report");
    // It is still there on day j with chance e^(−0.1 j), so the days that it is seen on add up so.
    let share = 1.0 - (-1.0f64).exp();
    let alive = |day: i32| (-0.1 * f64::from(day)).exp();
    let days: f64 = (0..10).map(alive).sum();
    let squares: f64 = (0..10).map(|day| f64::from(2 * day + 1) * alive(day)).sum();
    let error = ((squares - days * days) / 400.0).sqrt();
    let row = desk.table("o/contrasts");
    let ours = row.numbers("share_with_value")[0];
    assert!((ours - share).abs() < 4.0 * (share * (1.0 - share) / 400.0).sqrt());
    assert_eq!([row.texts("mean"), row.texts("mean_high")], [[""], [""]]);
    assert!((row.numbers("mean_low")[0] - (5.0 + days - 1.966 * error)).abs() < 4.0 * error);
    assert!((number_before(&said, " (lower limit") - 5.0 - days).abs() < 4.0 * error, "{said}");
    assert!((number_before(&said, "% (") - 100.0 * ours).abs() <= 0.5, "{said}");
    assert_says(&said, &["chance that `later` comes by the end", "`later` is at least"], &[]);
}

#[test]
fn a_sweep_gives_only_a_bound_where_runs_never_get_there() {
    let desk = Desk::with_faults();
    let said = findings(&desk, "run censored.toml --replicates 40 --set sweep.run.scale=[5,40]");
    assert_says(&said, &["comes by the end falls", "`T` rises with `run.scale`", "at least"], &[]);
    let times = desk.table("o/runs").with("run.scale", 40);
    let times = times.texts("T").into_iter().map(|time| time.parse().unwrap_or(1000.0));
    let (_, bound) = said.split_once("→ at least").unwrap();
    assert_close(number_before(bound, ")"), times.sum::<f64>() / 40.0, 0.005);
    assert_eq!(desk.table("o/contrasts").with("run.scale", 40).texts("mean"), [""]);
    assert_says(&section(&desk, "Methods"), &["lower bound on its mean"], &[]);
}

#[test]
fn a_treatment_under_which_it_never_comes_differs_from_one_under_which_it_always_does() {
    let desk = Desk::with_faults();
    let said = findings(&desk, "run never.toml --no-report");
    let differs = "`sprayed` lowers the chance that `outbreak` comes by the end: from 100% under `control` to 0%";
    assert_says(&said, &[differs, "to at least 10, a change of at least +"], &["no treatment"]);
    // With the control the one that is cut off, the bound is on the other side.
    let swapped =
        desk.read("never.toml").replace("control = {}, ", "").replace("] } }", "] }, bare = {} }");
    desk.write("swapped.toml", swapped);
    let said = findings(&desk, "run swapped.toml --no-report");
    assert_says(&said, &["`bare` lowers the mean", "a change of at most -"], &[]);
    let row = desk.table("o/contrasts").with("treatment", "bare");
    assert_eq!([row.texts("difference"), row.texts("difference_low")], [[""], [""]]);
    assert!(row.numbers("difference_high")[0] < 0.0);
}

#[test]
fn two_lower_bounds_are_not_compared() {
    let time = "measures.gone = 'first(aphids == 0)'\n";
    let treated = "treatments = { slow = {}, fast.set = ['aphids.mortality=0.3'] }";
    let desk = desk_with(LONE_APHID, &format!("{time}{treated}"));
    let said = findings(&desk, "run s.toml --no-report");
    assert_says(&said, &["`fast` raises the chance", "cannot compare the mean"], &["lowers"]);
    let desk = desk_with(LONE_APHID, &format!("{time}sweep.'aphids.mortality' = [0.1, 0.3]"));
    let said = findings(&desk, "run s.toml --no-report");
    assert_says(&said, &["comes by the end rises"], &["The mean of `gone` falls"]);
}

#[test]
fn a_measure_that_is_no_number_in_some_runs_has_no_mean_and_no_bound() {
    let ratios =
        "[measures]\nratio = 'at(aphids, 1) / final(aphids)'\nodd = 'first(aphids / aphids > 1)'\n";
    let desk = desk_with(LONE_APHID, ratios);
    let said = findings(&desk, "run s.toml --no-report");
    assert_says(
        &said,
        &["chance that `ratio` has a value", "no estimate of the mean"],
        &["at least"],
    );
    let rows = desk.table("o/contrasts");
    assert_eq!([rows.texts("mean"), rows.texts("mean_low")], [["", ""], ["", ""]]);
    let sobol = "--set sweep={method='sobol',points=4,'aphids.mortality'={from=0.1,to=0.2}}";
    let said = findings(&desk, &format!("run s.toml --no-report --replicates 2 {sobol}"));
    let nulls = desk.table("o/runs").with("ratio", "").rows.len();
    assert_says(&said, &[&format!("`ratio`, as there is no value in {nulls} of 32 runs")], &[]);
}

#[test]
fn a_measure_that_asks_about_times_after_the_end_draws_a_warning() {
    let desk = desk_with(LONE_APHID, "");
    for (formula, is_warned) in [
        ("first(aphids==0)<=20", true),
        ("1/first(aphids==0)", true),
        ("first(aphids==0)<=10", false),
        ("first(aphids==0)>10", false),
        ("min(first(aphids==0),10)", false),
        ("first(aphids==0)", false),
    ] {
        let outcome = desk.try_run(&format!("check s.toml --set measures.m='{formula}'"));
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
        assert_eq!(outcome.stderr.contains("after the run ends"), is_warned, "{formula}");
    }
}

#[test]
fn a_trend_is_not_made_of_the_points_at_which_no_run_failed() {
    // Ladybugs do nothing here. But with many aphids as well the runs fail, so those left have few.
    let desk = desk_with(
        POISSON_PATCH,
        "measures.left = 'final(aphids)'
        sweep = { 'aphids.immigration' = [1, 20], 'run.max_population' = [100, 1e6] }",
    );
    let said = findings(&desk, "run s.toml --replicates 20 --no-report --allow-failures");
    assert_says(&said, &["cannot tell whether the swept keys move"], &["rises"]);
}

#[test]
fn no_limit_lies_outside_what_a_measure_can_be() {
    let desk = desk_with(
        LONE_APHID,
        "[measures]
        left = 'final(aphids)'
        share = 'final(aphids) / at(aphids, 0)'
        last = 'peak_time(time * (1 - aphids))'
        debt = '0 - final(aphids)'",
    );
    let set = "--set aphids.mortality=0.2 --set sweep.run.seed={from=1,to=30,count=30}";
    desk.run(&format!("run s.toml --replicates 8 {set} --no-report --out o"));
    let rows = desk.table("o/contrasts");
    let limits = |measure: &str, end: &str| rows.with("measure", measure).numbers(end);
    for measure in ["left", "share"] {
        assert!(limits(measure, "mean_low").iter().all(|&low| low >= 0.0));
    }
    assert!(limits("last", "mean_high").iter().all(|&high| high <= 10.0));
    assert!(limits("debt", "mean_high").iter().all(|&high| high <= 0.0));
    assert!(limits("debt", "mean_low").iter().any(|&low| low < 0.0));
}

#[test]
fn a_rare_outcome_and_its_opposite_keep_their_digits() {
    let desk = desk_with(
        LONE_APHID,
        "measures = { alive = 'final(aphids) > 0', dead = 'final(aphids) == 0' }",
    );
    let set = "--set aphids.mortality=0.75 --set run.sample_every=10";
    let said = desk.said(&format!("run s.toml {set} --replicates 10000 --no-report --out o"));
    let row = desk.table("o/contrasts").with("measure", "alive");
    let (_, line) = said.split_once("twin alive ").unwrap();
    let read: Vec<f64> =
        line.split([' ', '(', ')', '%']).filter_map(|word| word.parse().ok()).collect();
    for (place, column) in ["mean", "mean_low", "mean_high"].into_iter().enumerate() {
        assert_close(read[place], 100.0 * row.numbers(column)[0], 0.05);
    }
    assert_close(100.0 - read[4], read[0], 1e-6);
}

#[test]
fn runs_that_all_die_out_differ_from_a_twin_that_does_not() {
    let desk = Desk::with_faults();
    let said = findings(&desk, "run absorbed.toml --seed 2 --no-report");
    assert_eq!(desk.table("o/runs").numbers("predators_final"), [0.0; 30]);
    assert_says(&said, &["The runs differ from the twin"], &["No gap is beyond"]);
    // A twin of three individuals, which is the exact mean; and the same at each point of a sweep.
    let few = "run two-founders.toml --set aphids={initial=3,growth=20,mortality=20} --replicates 12 --no-report";
    let said = findings(&desk, few);
    assert_says(&said, &["of 12 runs have no aphids, where the twin has 3.", "cannot tell"], &[]);
    let said = findings(&desk, &format!("{few} --set sweep.run.seed=[1,2]"));
    assert_says(&said, &["At 2 other points the runs differ"], &[]);
    // A fraction of an aphid is not far from none.
    let said = findings(&desk, &format!("{few} --set aphids.mortality=20.1"));
    assert_says(&said, &[], &["On day 30"]);
}

#[test]
fn a_lag_names_the_level_that_it_is_measured_at() {
    let desk = Desk::new();
    let said = findings(&desk, "run yucca --replicates 20 --no-report");
    let twin = desk.table("o/twin_totals").numbers("ladybugs");
    let level = number_before(&said, " (a tenth of the twin's peak)");
    assert_close(level, twin.into_iter().fold(0.0, f64::max) / 10.0, 0.005);
}

#[test]
fn only_exact_runs_are_said_to_be_exact() {
    let desk = Desk::new();
    for (scenario, words) in [
        ("alfalfa", "in time steps"),
        ("coffee-phorid", "in time steps"),
        ("patch --set run.continuous=['aphids']", "by the hybrid method"),
    ] {
        let said = desk
            .said(&format!("run {scenario} --replicates 1 --set run.duration=1 --out o --force"));
        assert_says(&said, &[words], &["exact method"]);
        assert_says(&desk.read("o/report.html"), &[words], &["exact method", "<td>exact"]);
    }
    desk.write(
        "s.toml",
        "model = 'patch'
        run = { continuous = ['aphids'], duration = 1, replicates = 1 }
        sweep.'run.continuous.0' = ['aphids', 'ants']",
    );
    let said = ["aphids as continuous", "ants as continuous"];
    assert_says(&methods(&desk, "run s.toml"), &said, &["exactly"]);
}

#[test]
fn methods_describe_no_population_that_was_never_there() {
    let desk =
        desk_with(EMPTY_FIELD, "populations.N = 1\nprocesses = [{ rate = 'N', change.N = 1 }]");
    let short = "--replicates 1 --set run.duration=1";
    for (scenario, said, unsaid) in [
        ("s.toml", &["3 N"][..], &["adybug", "phid", "thesis"][..]),
        ("s.toml --set run.continuous=['N']", &["N as continuous"], &["adybug"]),
        ("s.toml --set aphids.initial=5 --set larvae={}", &["aphids grew"], &["adybug", "arvae"]),
        ("s.toml --set ladybugs.initial=1", &["took off"], &["aphids", "Holling"]),
        ("patch --set ladybugs.initial=0", &["Ants"], &["Ladybugs", "ate"]),
        ("goldenrod --set ladybugs={initial=0,immigration=0}", &["logistically"], &["walked"]),
        ("alfalfa --set ladybugs.initial=0", &["reproduced"], &["hunted"]),
        (
            "coffee --set lattice={width=9,height=9} --set pattern.radii=[10] --set ladybugs.initial=0 --set larvae.initial=0",
            &["logistically"],
            &["adybug"],
        ),
    ] {
        let text = methods(&desk, &format!("run {scenario} {short}"));
        assert_says(
            &text.replace("rate", "").replace("ated", "").replace("icate", ""),
            said,
            unsaid,
        );
    }
}

#[test]
fn methods_describe_whatever_any_part_of_the_study_brings_in() {
    let desk = desk_with(EMPTY_FIELD, "");
    for (change, said) in [
        ("actions.a={days=[1],add.ladybugs=5}", "Ladybugs took off"),
        ("processes=[{rate='1',change.ladybugs=1}]", "Ladybugs took off"),
        (
            "sweep.ladybugs.immigration=[0,1]",
            "other values of ladybugs.immigration, ladybugs took off",
        ),
        ("treatments={a={},b.set=['ladybugs.initial=1']}", "Under b, ladybugs took off"),
        (
            "actions.a={days=[1],set=['ladybugs.immigration=1']}",
            "After the action a, ladybugs took off",
        ),
    ] {
        assert_says(&methods(&desk, &format!("run s.toml --set {change}")), &[said], &[]);
    }
    let late = methods(&desk, "run s.toml --set actions.a={days=[9],add.ladybugs=5}");
    assert_says(&late, &[], &["adybug"]);
}

#[test]
fn methods_have_senescence_when_and_only_when_it_acts() {
    let desk = desk_with(EMPTY_FIELD, "senescence = { day = 1, vigour = 0.5 }");
    for (changes, acts) in [
        ("", true),
        ("--set laws.growth=0.3*vigour", true),
        ("--set laws.growth=0.3", false),
        ("--set laws.growth=0.3 --set processes=[{rate='vigour',change.aphids=1}]", true),
        ("--set senescence.day=5", false),
    ] {
        let text = methods(&desk, &format!("run s.toml --set aphids.initial=5 {changes}"));
        assert_eq!(text.contains("plants aged"), acts, "{changes}: {text}");
    }
}

#[test]
fn actions_are_judged_and_described_as_they_were_taken() {
    let desk = Desk::with_faults();
    let warned = desk.try_run("run not-taken.toml --out o").stderr;
    assert_says(&warned, &["`actions.late.days` has day 50", "(under `wide`)"], &["no site"]);
    assert_eq!(desk.table("o/actions").numbers("sites"), [7.0; 10]);
    let said = ["edge, taken on day 1, killed", "late was never taken", "wide (edge, with"];
    assert_says(&section(&desk, "Methods"), &said, &["day 50", "added 100"]);
    let warned = desk.try_run("check not-taken.toml --set sweep.actions.edge.days.0=[1,9]").stderr;
    assert_says(&warned, &["has day 9", "(under `wide`, at some values of the sweep)"], &[]);

    desk.write("s.toml", EMPTY_FIELD);
    for (action, said) in [
        ("days=[1,7]", "taken on day 1, killed"),
        ("when='aphids>0'", "never taken, as aphids&gt;0 held at no check"),
        ("days=[1],where='aphids>0'", "found no site"),
    ] {
        let text =
            methods(&desk, &format!("run s.toml --set actions.a={{kill.aphids=1,{action}}}"));
        assert_says(&text, &[said], &[]);
    }
}

#[test]
fn an_action_may_read_a_column_that_only_its_own_treatments_map_has() {
    let desk = desk_with(
        "model = 'field'\nplants.file = 'plain.csv'\n",
        "actions.a = { days = [1], where = 'edge == 1', kill.aphids = 1 }
        treatments = { plain = {}, edged = { actions = ['a'], set = ['plants.file=edged.csv'] } }",
    );
    desk.write("plain.csv", "x,y\n0,0\n");
    desk.write("edged.csv", "x,y,edge\n0,0,1\n");
    desk.run("check s.toml");
    desk.fails("check s.toml --set treatments.plain.actions=['a']", 2, "`edge`");
}

#[test]
fn what_only_an_action_or_a_measure_uses_is_not_said_to_have_no_effect() {
    let desk = desk_with(EMPTY_FIELD, "populations.traps = 1\nparameters.k = 1\n");
    let warned = |change: &str| desk.try_run(&format!("check s.toml --set {change}")).stderr;
    for change in [
        "actions.a={days=[1],add.traps=3,where='k>0'}",
        "actions.a={days=[1],kill.traps=0.5,where='k>0'}",
        "actions.a={when='traps>k',add.aphids=3}",
        "actions.a={days=[1],where='traps>k',add.aphids=3}",
        "actions.a={days=[1],set=['laws.growth=k*traps']}",
        "measures.m=k*final(traps)",
    ] {
        assert_says(&warned(change), &[], &["no effect", "error"]);
    }
    assert_says(&warned("measures.m=final(aphids)"), &["`populations.traps` has no effect"], &[]);
    let aging = "laws.growth=k*traps --set senescence.day=1";
    assert_says(&warned(aging), &["`senescence` has no effect"], &[]);
    for reader in [
        "actions.a={days=[1],set=['laws.growth=vigour']}",
        "treatments={a={},b.set=['laws.growth=vigour']}",
    ] {
        assert_says(&warned(&format!("{aging} --set {reader}")), &[], &["no effect"]);
    }
}
