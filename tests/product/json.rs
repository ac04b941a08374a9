//! `--json`, and a scenario on stdin.

use crate::harness::{Desk, POISSON_PATCH, assert_close, poisson_mean};
use serde_json::Value;
use std::fs::File;

fn json(desk: &Desk, arguments: &str, status: i32) -> Value {
    let mut command = desk.command(&format!("{arguments} --json"));
    let output = command.stdin(File::open(desk.path("s.toml")).unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{arguments}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn desk() -> Desk {
    let desk = Desk::new();
    let fit = "fit = { observed = 'c.csv', generations = 9, keys = [{ key = 'aphids.immigration', from = 0, to = 5 }] }";
    desk.write("s.toml", format!("{POISSON_PATCH}{fit}"));
    desk.write("c.csv", "time,aphids\n25,9\n50,10\n");
    desk
}

#[test]
fn each_command_prints_one_object_with_its_summary_and_its_small_tables() {
    let desk = desk();
    for (command, table, column) in [
        ("run s.toml --replicates 20", "outcomes", "failed"),
        ("explain s.toml --replicates 8 --set explain.scales=[2]", "scales", "gap"),
        ("fit s.toml", "estimates", "estimate"),
        ("infer s.toml", "estimates", "estimate"),
    ] {
        let said = json(&desk, &format!("{command} --out o --force"), 0);
        assert_eq!(said["summary"], desk.run(&format!("{command} --out o")).trim_end());
        assert!(said["error"].is_null() && said["findings"][0].is_string(), "{said}");
        assert_eq!(
            said["results"][table][0][column].as_f64().unwrap(),
            desk.table(&format!("o/{table}")).numbers(column)[0]
        );
        assert_eq!(json(&desk, "report o", 0)["results"], said["results"]);
    }
    let twin = json(&desk, "twin -", 0);
    assert_close(twin["end"]["aphids"].as_f64().unwrap(), poisson_mean(50.0), 1e-6);
    assert_eq!(json(&desk, "check s.toml", 0)["identity"], twin["identity"]);
    assert!(twin["report"].is_null() && desk.path("output/scenario/twin_totals").exists());
}

#[test]
fn a_failure_is_in_the_object_too() {
    let desk = desk();
    let said = json(&desk, "check - --set aphids.growht=1", 2);
    assert!(
        said["error"]["bad_input"] == true
            && said["error"]["message"].as_str().unwrap().contains("growth")
    );
    let said =
        json(&desk, "run s.toml --replicates 20 --set run={max_population=14,method='leap'}", 1);
    assert!(
        said["error"]["bad_input"] == false
            && said["results"]["outcomes"][0]["failed"].as_u64() > Some(0)
    );
    assert!(said["warnings"][0].as_str().unwrap().contains("retired"));
}
