//! Whatever `check` accepts can be run: it gives sound tables, or a message.

use super::{
    Override, Scenario, schema,
    source::{Source, built_ins},
};
use crate::{
    library::tables_of,
    testing::{families, properties},
};
use arrow::{array::AsArray, datatypes::Float64Type};
use proptest::{prelude::*, sample::Index};

/// Makes each model small enough to run hundreds of times.
fn shrunk(model: &str) -> &'static [&'static str] {
    match model {
        "lattice" => &["run.duration=6", "lattice={width=9,height=7}"],
        "row" => &["run.duration=0.05"],
        "crop" => &["run.duration=2", "plants.rows=2"],
        _ => &["run.duration=2"],
    }
}

/// Edge values, or the key's own times a factor.
fn change() -> impl Strategy<Value = (Index, f64, bool)> {
    let edge = prop::sample::select(vec![0.0, 1e-300, 1.0, 2.0, 1e300]).prop_map(|x| (x, false));
    let value = prop_oneof![edge, (0.0..3.0).prop_map(|factor| (factor, true))];
    (any::<Index>(), value).prop_map(|(key, (value, relative))| (key, value, relative))
}

proptest! {
    #![proptest_config(properties(150))]
    #[test]
    #[ignore = "slow"]
    fn an_accepted_scenario_runs_without_a_panic_or_a_negative_count(
        which: Index, changes in prop::collection::vec(change(), 1..4),
    ) {
        let all: Vec<_> = built_ins(families()).collect();
        let source = Source::built_in(families(), which.get(&all).name).unwrap();
        let usual = Scenario::new(&source, &[]).unwrap();
        let mut overrides = Override::all(shrunk(usual.family.name)).unwrap();
        overrides.extend(Override::all(&["run.replicates=1", "record={agents=true,events=true}"]).unwrap());
        let numbers: Vec<(String, f64, bool)> = (schema::keys(&usual.recipe.schema).into_iter())
            .filter(|(key, _)| !["run.duration", "run.replicates"].contains(&key.as_str()))
            .filter_map(|(key, _)| {
                let value = usual.value(&key)?;
                Some((key, value.as_float().or(value.as_integer().map(|n| n as f64))?, value.is_integer()))
            })
            .collect();
        for (key, value, relative) in changes {
            let (key, own, whole) = key.get(&numbers);
            let value = if relative { own * value } else { value };
            overrides.push(Override::of(key, if *whole { value.round() } else { value }.into()));
        }
        let scenario = Scenario::new(&source, &overrides);
        prop_assume!(scenario.is_ok());
        let scenario = scenario.unwrap();
        match tables_of(&scenario) {
            Err(error) => prop_assert!(error.to_string().contains("help: "), "{error}"),
            Ok(tables) => {
                for batch in ["totals", "twin_totals", "sites", "twin_sites"].iter().filter_map(|name| tables.get(name)).flatten() {
                    for population in &scenario.first.model.shape().populations {
                        let sizes = batch[population.name].as_primitive::<Float64Type>();
                        let given: Vec<&String> = overrides.iter().map(|o| &o.given).collect();
                        prop_assert!(sizes.values().iter().all(|&size| size >= 0.0), "{} {} {given:?}", source.name, population.name);
                    }
                }
            }
        }
    }
}
