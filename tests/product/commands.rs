use crate::harness::Desk;
use std::collections::BTreeMap;

#[test]
fn a_new_scenario_runs_from_another_folder_like_the_built_in_one() {
    let desk = Desk::new();
    desk.run("new yucca --out my~étude");
    assert!(desk.run("check my~étude/yucca.toml").contains("40 plants"));
    assert!(!desk.path("output").exists());
    let said = desk.run("run my~étude/yucca.toml --replicates 2 --out own");
    assert!(said.contains("16,231") && said.contains("Tables in own"), "{said}");
    desk.run("run yucca --replicates 2");
    desk.assert_same_files("own", "output/yucca");
}

#[test]
fn new_keeps_an_edited_file() {
    let desk = Desk::new();
    desk.write("yucca-plants.csv", "mine");
    desk.fails("new yucca", 2, "yucca-plants.csv is there already");
    assert_eq!(desk.files("").len(), 1);
}

#[test]
fn nothing_is_written_for_bad_input() {
    let desk = Desk::new();
    desk.write("bad.toml", "model = \"field\"\n[plants]\nfile = \"map.csv\"\n");
    desk.fails("run bad.toml", 2, "bad.toml:3:1");
    desk.write("map.csv", "x,y,aphids\n1,2,3\n1,2,-4\n");
    desk.fails("run bad.toml", 2, "map.csv, line 3: `-4` in column `aphids` is negative");
    desk.fails("run yuca", 2, "did you mean the built-in `yucca`?");
    desk.fails("run yucca --scale -1", 2, "--> --scale -1");
    desk.fails("run yucca --only 100", 2, "from 0 to 99");
    assert!(!desk.path("output").exists());
}

#[test]
fn the_twin_alone_and_then_the_agents_share_a_folder() {
    let desk = Desk::new();
    desk.run("twin yucca --set run.duration=2 --out apart");
    assert!(desk.path("apart/twin_sites").exists() && !desk.path("apart/totals").exists());
    desk.run("run yucca --set run.duration=2 --out apart");
    desk.run("run yucca --set run.duration=2 --out together");
    desk.assert_same_files("apart", "together");
}

#[test]
fn replaying_the_events_gives_the_agents_and_the_sites() {
    let desk = Desk::new();
    desk.run("run yucca --only 3 --set run.duration=20 --set ladybugs.initial=1 --set record={agents=true,events=true} --out o");
    let events = desk.table("o/events");
    let mut places = BTreeMap::new();
    let [agent, event, site, from] =
        ["agent", "event", "site", "from_site"].map(|c| events.texts(c));
    for row in 0..events.rows.len() {
        match event[row] {
            "start" | "arrival" => assert_eq!(places.insert(agent[row], site[row]), None),
            "flight" => assert_eq!(places.insert(agent[row], site[row]), Some(from[row])),
            _ => {
                assert_eq!((event[row], places.remove(agent[row])), ("departure", Some(site[row])))
            }
        }
    }
    let agents = desk.table("o/agents").with("time", 20);
    assert!(places.len() > 10);
    assert_eq!(places, agents.texts("agent").into_iter().zip(agents.texts("site")).collect());
    for (site, ladybugs) in
        desk.table("o/sites").with("time", 20).numbers("ladybugs").iter().enumerate()
    {
        assert_eq!(agents.with("site", site).rows.len() as f64, *ladybugs);
    }
}

#[test]
fn a_runaway_run_is_named_and_the_others_are_kept_whole() {
    let desk = Desk::new();
    let message = desk.fails(
        "run yucca --replicates 70 --no-twin --set run.duration=3 --set run.max_population=230 --out it's",
        1,
        "aphids passed `run.max_population`",
    );
    assert!(
        message.contains(r"replay: coccinella run 'it'\''s/scenario.toml' --only "),
        "{message}"
    );
    let manifest: serde_json::Value =
        serde_json::from_str(&desk.read("it's/manifest.json")).unwrap();
    let (failed, kept) =
        (manifest["failures"].as_array().unwrap().len(), desk.table("it's/runs").rows.len());
    assert!(failed > 0 && kept > 0 && failed + kept == 70, "{failed} {kept}");
    assert_eq!(desk.table("it's/totals").rows.len(), 4 * kept);
}

#[test]
fn frozen_prey_from_a_file_gives_a_steady_state_table() {
    let desk = Desk::new();
    desk.write("counts.csv", "x;aphids\n0;0\n10;100,0\n");
    desk.run("twin goldenrod --set aphids.file=counts.csv --set aphids.frozen=true --out o");
    let steady = desk.table("o/steady_state");
    assert!((steady.numbers("aphids").iter().sum::<f64>() - 500.0).abs() < 1e-9);
    assert!(steady.numbers("ladybugs").is_sorted() && steady.rows.len() == 100);
}

#[test]
fn walkers_have_bearings_steps_and_turns_and_the_report_draws_their_paths() {
    let desk = Desk::new();
    let recorded = "--replicates 1 --set run.duration=2 --set record={agents=true,events=true}";
    desk.run(&format!("run search {recorded} --set ladybugs.flight.take_off=0 --out walk"));
    for table in ["walk/agents", "walk/events"] {
        let bearings = desk.table(table).numbers("bearing");
        assert!(
            bearings.len() > 60 && bearings.iter().all(|b| [0.0, 90.0, 180.0, 270.0].contains(b))
        );
    }
    let events = desk.table("walk/events");
    assert!(["step", "turn"].iter().all(|name| events.with("event", name).rows.len() > 100));
    assert!(desk.read("walk/report.html").contains("Paths of single walkers"));
    desk.run(&format!("run yucca {recorded} --out fly"));
    assert!(!desk.table("fly/events").names.contains(&"bearing".to_owned()));
}
