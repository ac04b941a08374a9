//! `run.continuous`

use crate::harness::Desk;

#[test]
fn with_every_population_continuous_a_run_is_the_twin() {
    let desk = Desk::new();
    for (scenario, names) in [
        ("yucca", "'aphids','ladybugs'"),
        ("patch", "'aphids','ants','ladybugs'"),
        ("coffee --set lattice={width=12,height=9}", "'scale_insects','ladybugs','larvae'"),
    ] {
        let run = format!("run={{duration=12,replicates=1,continuous=[{names}]}}");
        let said = desk.said(&format!("run {scenario} --set {run} --out o --force --no-report"));
        assert!(said.contains("Every population is continuous"), "{said}");
        let (runs, twin) = (desk.table("o/sites"), desk.table("o/twin_sites"));
        for name in names.replace('\'', "").split(',') {
            assert_eq!(runs.texts(name), twin.texts(name));
        }
    }
}

#[test]
fn a_mixed_run_says_what_it_is_and_records_only_its_individuals() {
    let desk = Desk::new();
    let keys = "run={duration=6,continuous=['larvae','aphids']} --set ladybugs.initial=2 --set larvae={eggs_per_aphid=0.2,egg_stage={days=1}}";
    let said = desk
        .said(&format!("run yucca --replicates 2 --set {keys} --set record.events=true --out o"));
    assert!(said.contains("by the hybrid method"), "{said}");
    assert!(
        said.contains("aphids and larvae are continuous, and ladybugs and eggs are individuals"),
        "{said}"
    );
    let events = desk.table("o/events");
    assert!(!events.with("event", "transfer").rows.is_empty());
    assert!(events.texts("kind").iter().all(|kind| ["ladybug", "egg"].contains(kind)));
}

#[test]
fn names_and_models_that_cannot_be_continuous_are_pointed_out() {
    let desk = Desk::new();
    desk.fails("check yucca --set run.continuous=['aphid']", 2, "did you mean \"aphids\"");
    desk.fails("check yucca --set run.continuous=['wasps']", 2, "has aphids and ladybugs");
    desk.fails("check goldenrod --set run.continuous=['aphids']", 2, "in the row model");
    desk.fails("check alfalfa --set run.continuous=['aphids']", 2, "in the crop model");
    desk.fails("check coffee --set run.continuous=['nests']", 0, "no effect on nests");
}
