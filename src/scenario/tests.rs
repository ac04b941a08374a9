use super::source::built_ins;
use crate::testing::{families, scenario, try_scenario};

fn refusal(text: &str, overrides: &[&str]) -> String {
    let error = try_scenario(text, overrides).err().expect("the scenario should be refused");
    assert!(error.is_bad_input(), "{error}");
    error.to_string()
}

#[test]
fn faults_show_the_line_and_the_mend() {
    for (lines, place, mend) in [
        ("[aphids]\ngrowht = 1", "test.toml:3:1", "did you mean `aphids.growth`?"),
        ("[ladybugs]\ntake_off = 1", "test.toml:3:1", "did you mean `ladybugs.flight.take_off`?"),
        ("[aphid]\ngrowth = 1", "test.toml:2:2", "did you mean `aphids`?"),
        ("[aphids]\ngrowth = \"1\"", "test.toml:3:1", "remove the quotes"),
        ("[aphids]\n\nimmigration = -1", "test.toml:4:1", "a number, 0 or more"),
        ("[aphids]\ngrowth = nan", "test.toml:3:1", "write a number"),
        ("[aphids]\ngrowth = inf", "test.toml:3:1", "write a number"),
        ("[aphids]\ngrowth = 0,5", "test.toml:3:", "like 0.5"),
        ("run = { replicates = 2.5 }", "test.toml:2:9", "a whole number from 1"),
        ("[plants]\nfile = \"absent.csv\"", "test.toml:3:1", "relative to the scenario file"),
        ("[plants]\nfile = \"a.csv\"\ncount = 4", "test.toml:4:1", "remove one of them"),
        ("[plants]\ncount = 4", "test.toml:2:2", "`width` and `height`"),
        ("format = 2", "test.toml:2:1", "upgrade coccinella"),
    ] {
        let message = refusal(&format!("model = \"field\"\n{lines}\n"), &[]);
        assert!(message.contains(place) && message.contains(mend), "{message}");
    }
}

#[test]
fn a_fault_in_an_override_points_at_the_override() {
    let message = refusal("model = \"field\"\naphids.growth = 1", &["aphids.growth=fast"]);
    assert!(message.contains("--> --set aphids.growth=fast"), "{message}");
}

#[test]
fn a_misspelt_model_is_suggested() {
    assert!(refusal("model = \"feild\"", &[]).contains("did you mean \"field\"?"));
}

#[test]
fn keys_left_out_come_from_the_models_own_scenario() {
    let bare = try_scenario("model = \"field\"", &[]).unwrap();
    assert_eq!(bare.to_toml(), scenario("yucca", &[]).to_toml());
}

#[test]
fn taking_one_alternative_drops_the_default_other() {
    let scattered = scenario("yucca", &["plants={count=7,width=2,height=3}"]);
    assert!(scattered.inputs.is_empty());
    assert_eq!(scattered.first.model.shape().sites, 7);
}

#[test]
fn every_built_in_scenario_loads_without_a_notice() {
    for built_in in built_ins(families()) {
        let scenario = scenario(built_in.name, &[]);
        assert_eq!(scenario.notices, [""; 0], "{}", built_in.name);
    }
}
