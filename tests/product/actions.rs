//! Kills, additions and new rates, in every model and engine.

use crate::{
    harness::{Desk, POISSON_PATCH, assert_close, assert_moments, assert_same_mean, poisson_mean},
    repeatability::CASES,
};

/// The same process as [`POISSON_PATCH`], shared between two plants.
const POISSON_FIELD: &str = "model = 'field'
plants = { count = 2, width = 1, height = 1 }
aphids = { initial = 0, immigration = 0.5 }
laws.growth = -0.1
ladybugs.immigration = 0
record.sites = false
run = { duration = 50, sample_every = 25, replicates = 10000 }
";

#[test]
#[ignore = "slow"]
fn a_poisson_colony_that_is_thinned_or_reset_has_its_closed_form() {
    let treatments = "[actions]
        thin = { days = [25], kill.aphids = 0.7 }
        reset = { days = [25], kill.aphids = 1, add.aphids = 50 }
        close = { days = [25], set = ['aphids.immigration=0'] }
        [treatments]
        thinned.actions = ['thin']
        reset.actions = ['reset']
        closed.actions = ['close']";
    let (at_25, lasts) = (poisson_mean(25.0), (-2.5f64).exp());
    let thinned = at_25 * (0.3 * lasts + 1.0);
    // By treatment, the mean and variance on days 25 and 50. The second is SBML's stochastic case 00028.
    let expected = [
        [[0.3 * at_25; 2], [thinned; 2]],
        [[50.0, 0.0], [13.2834, 3.5981f64.powi(2)]],
        [[at_25; 2], [at_25 * lasts; 2]],
    ];
    for model in [POISSON_PATCH, POISSON_FIELD] {
        for method in ["exact", "direct"] {
            let desk = Desk::new();
            desk.write("s.toml", format!("{model}{treatments}"));
            desk.run(&format!("run s.toml --out o --no-report --set run.method={method}"));
            let (totals, twin) = (desk.table("o/totals"), desk.table("o/twin_totals"));
            for (point, days) in expected.iter().enumerate() {
                for (time, &[mean, variance]) in [25, 50].iter().zip(days) {
                    assert_moments(
                        &totals.with("point", point).with("time", time).numbers("aphids"),
                        mean,
                        variance,
                    );
                    assert_close(
                        twin.with("point", point).with("time", time).numbers("aphids")[0],
                        mean,
                        1e-5,
                    );
                }
            }
        }
    }
}

fn prey(scenario: &str) -> &'static str {
    if scenario.starts_with("coffee") { "scale_insects" } else { "aphids" }
}

/// The control shows what each run had just before the action.
#[test]
fn treatments_share_a_history_until_an_action_takes_its_share_and_adds_its_number() {
    for &(scenario, every) in CASES {
        println!("{scenario}");
        let (desk, prey, day) = (Desk::new(), prey(scenario), 2.0 * every);
        let scale = if scenario.starts_with("coffee") { 20.0 } else { 1.0 };
        desk.run(&format!(
            "run {scenario} --set run.sample_every={every} --replicates 6 --out o --set treatments={{none={{}},some.actions=['a']}} \
             --set actions.a={{days=[{day}],kill.{prey}=0.75,add.ladybugs=8}}"
        ));
        for table in ["totals", "twin_totals"] {
            let totals = desk.table(&format!("o/{table}"));
            let [control, treated] = [0, 1].map(|point| totals.with("point", point));
            for population in [prey, "ladybugs"] {
                let [theirs, ours] = [&control, &treated]
                    .map(|rows| rows.keep("time", |time| time.parse::<f64>().unwrap() < day));
                assert_eq!(ours.texts(population), theirs.texts(population));
            }
            let sum = |population: &str| {
                [&control, &treated]
                    .map(|rows| rows.with("time", day).numbers(population).iter().sum::<f64>())
            };
            let ([before, after], [fewer, more]) = (sum(prey), sum("ladybugs"));
            let runs = control.with("time", day).rows.len() as f64;
            let error = if table == "totals" {
                4.0 * (before * 0.1875 / scale).sqrt()
            } else {
                1e-9 * before
            };
            assert!(
                before > 0.0 && (after - 0.25 * before).abs() <= error,
                "{table}: {after} of {before}"
            );
            assert_close(more - fewer, 8.0 * runs, 1e-9);
            let taken = desk.table(&format!("o/{}", table.replace("totals", "actions")));
            assert_close(
                taken.numbers(&format!("{prey}_killed")).iter().sum(),
                before - after,
                1e-9,
            );
        }
    }
}

/// Rates that an action sets at once are as good as rates from the start, and later actions that change nothing do no harm.
#[test]
#[ignore = "slow"]
fn a_run_goes_on_from_an_action_as_it_would_from_the_start() {
    for &(scenario, every) in CASES {
        println!("{scenario}");
        let (desk, prey) = (Desk::new(), prey(scenario));
        let change = match scenario.split(' ').next().unwrap() {
            "coffee" => "scale_insects.growth.untended=1.1",
            "alfalfa-warm" => "aphids.mortality=0.1",
            "goldenrod" => "aphids.growth=1.5",
            _ => "aphids.immigration=40",
        };
        desk.run(&format!(
            "run {scenario} --replicates 24 --out o --no-report --set record.sites=false \
             --set actions.a={{days=[0,{}],set=['{change}']}} --set actions.b={{days=[{}],kill={{{prey}=0,ladybugs=0}}}} \
             --set treatments={{none={{}},start.set=['{change}'],acted.actions=['a','b']}}",
            1.3 * every,
            0.6 * every
        ));
        for column in [prey, "ladybugs"].map(|population| format!("{population}_final")) {
            let ends = |table: &str| {
                ["none", "start", "acted"]
                    .map(|name| desk.table(table).with("treatment", name).numbers(&column))
            };
            let [_, start, acted] = ends("o/runs");
            assert_same_mean(&acted, &start);
            let [none, start, acted] = ends("o/twin_runs");
            assert_close(acted[0], start[0], 1e-4);
            assert!(column == "ladybugs_final" || (none[0] / start[0] - 1.0).abs() > 0.01);
        }
    }
}

#[test]
fn the_engines_agree_after_actions() {
    let desk = Desk::new();
    let run = "run meadow --no-report --no-twin --replicates 300 --set record.sites=false --set run.duration=3 --set plants={count=6,width=1,height=1} \
        --set ladybugs.initial=1 --set larvae.egg_stage.days=0.5 --set actions.a={days=[1.2],kill={aphids=0.5,ladybugs=0.5,eggs=0.5},add={larvae=9,aphids=200},where='x<0.6'} \
        --set actions.b={days=[1.7],add={ladybugs=6,eggs=10},set=['aphids.growth=1.5']}";
    desk.run(&format!("{run} --out fast"));
    desk.run(&format!("{run} --out plain --set run.method=direct"));
    for column in
        ["aphids", "ladybugs", "eggs", "larvae"].map(|population| format!("{population}_final"))
    {
        assert_same_mean(
            &desk.table("fast/runs").numbers(&column),
            &desk.table("plain/runs").numbers(&column),
        );
    }
}

#[test]
fn a_trigger_fires_where_a_replay_of_the_totals_says() {
    let desk = Desk::new();
    desk.write("s.toml", format!("{POISSON_PATCH}[actions.spray]\nwhen = 'aphids > 7'\ncheck_every = 2\nwait = 6\nat_most = 3\nkill.aphids = 0.2"));
    desk.run("run s.toml --out o --replicates 60 --set run.sample_every=1");
    for (totals, actions, key, runs) in
        [("totals", "actions", "run", 60), ("twin_totals", "twin_actions", "point", 1)]
    {
        let (totals, actions) =
            (desk.table(&format!("o/{totals}")), desk.table(&format!("o/{actions}")));
        for run in 0..runs {
            let (taken, mut expected) = (actions.with(key, run), Vec::new());
            for (day, after) in
                totals.with(key, run).numbers("aphids").into_iter().enumerate().step_by(2)
            {
                let before =
                    after + taken.with("time", day).numbers("aphids_killed").iter().sum::<f64>();
                if before > 7.0
                    && expected.len() < 3
                    && expected.last().is_none_or(|last| day as f64 >= last + 6.0)
                {
                    expected.push(day as f64);
                }
            }
            assert_eq!(taken.numbers("time"), expected);
        }
        assert!(actions.rows.len() > 2 * runs);
    }
}

#[test]
fn where_chooses_sites_by_their_place_their_columns_and_their_populations() {
    let desk = Desk::new();
    desk.write("map.csv", "x,y,aphids,edge\n0,0,10,1\n1,0,20,1\n2,0,30,0\n5,0,40,1\n");
    desk.run("run yucca --out o --replicates 1 --set plants.file=map.csv --set run.duration=1 --set actions.a={days=[0],kill.aphids=1,where='x<3~and~edge==1~and~aphids>15'}");
    for table in ["o/sites", "o/twin_sites"] {
        assert_eq!(desk.table(table).with("time", 0).numbers("aphids"), [10.0, 0.0, 30.0, 40.0]);
    }
}

#[test]
fn an_action_that_cannot_work_is_refused_or_warned_of() {
    let desk = Desk::new();
    for (action, message) in [
        ("days=[1],kill.aphid=0.5", "did you mean `aphids`?"),
        ("days=[1],add.ants=5", "there are no `ants` to add"),
        ("days=[1],kill.aphids=1.5", "actions.a.kill.aphids"),
        ("days=[-1],kill.aphids=1", "actions.a.days"),
        ("days=[1]", "does nothing"),
        ("kill.aphids=1", "either `days` or `when`"),
        ("when='aphdis>1',kill.aphids=1", "did you mean `aphids`?"),
        ("when='aphids>1',check_every=1e-9,kill.aphids=1", "limit of 1,000,000 checks"),
        ("days=[1],set=['aphids.grwth=1']", "aphids.growth"),
        ("days=[1],set=['plants.count=3']", "holds for a whole run"),
        ("days=[1],set=['aphids.growth']", "which is no change"),
    ] {
        desk.fails(&format!("check yucca --set actions.a={{{action}}}"), 2, message);
    }
    for (rest, message) in [
        ("days=[31]}", "after the run ends"),
        ("days=[1],where='x>99'}", "holds on no site"),
        ("days=[1]} --set treatments.control={}", "no treatment names it"),
    ] {
        let said =
            desk.try_run(&format!("check yucca --set actions.a={{kill.aphids=1,{rest}")).stderr;
        assert!(said.contains("warning") && said.contains(message), "{said}");
    }
    let said = desk.said("run yucca --replicates 2 --set run.duration=2 --set actions.a={days=[1],add.ladybugs=5,where='aphids>1e6'}");
    assert!(said.contains("held on no site 2 times"), "{said}");
    desk.fails(
        "run yucca --replicates 1 --out big --set actions.a={days=[1],add.ladybugs=1e15}",
        1,
        "run.max_",
    );
}
