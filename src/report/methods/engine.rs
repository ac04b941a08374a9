//! How the runs were played.

use super::led_by;
use crate::{
    output::folder::Folder,
    scenario::{Point, Scenario, continuous},
    text::listed,
};

/// To follow "100 runs,".
pub fn in_short(folder: &Folder, scenario: &Scenario) -> String {
    let method = &folder.manifest.method;
    match scenario.family.is_stepped {
        true if method == "hybrid" => "in time steps, partly continuous".to_owned(),
        true => "in time steps".to_owned(),
        false if scenario.first.is_all_continuous() => {
            "with every population continuous".to_owned()
        }
        false => format!("by the {method} method"),
    }
}

/// For the `base` point, and any that a sweep plays otherwise. They name no population that is `absent`.
pub fn sentences(
    folder: &Folder,
    scenario: &Scenario,
    base: &Point,
    absent: &[&str],
) -> Vec<String> {
    let mut sentences = vec![of_point(folder, scenario, base, absent)];
    let ends = scenario.ends_of_the_sweep().into_iter().filter(|_| folder.manifest.only.is_none());
    for end in ends.filter(|end| end.key.starts_with(continuous::KEY)) {
        let opening = format!("With `{}={}`", end.key, end.value);
        let point = scenario.derive(&[end]).ok();
        sentences.extend(
            point.map(|point| led_by(&opening, &of_point(folder, scenario, &point, absent))),
        );
    }
    let scale = base.settings.run.scale;
    sentences.extend((scale != 1.0 && !base.populations_that_are(false).is_empty()).then(|| {
        format!("One unit of the equations stood for {scale} individuals, and we report counts of insects divided by that.")
    }));
    sentences
}

fn of_point(folder: &Folder, scenario: &Scenario, point: &Point, absent: &[&str]) -> String {
    let sentence = match &*folder.manifest.method {
        _ if point.is_all_continuous() => {
            "Every insect population was continuous, so each run was the twin."
        }
        _ if !point.populations_that_are(true).is_empty() => {
            return hybrid(scenario, point, absent);
        }
        "leap" => {
            "Events occurred at random, and large colonies were advanced approximately, by tau-leaping."
        }
        method if method == "direct" || point.model.is_direct() => {
            "Events occurred at random in continuous time, and were simulated exactly by the direct method (Gillespie 1977)."
        }
        _ => point.model.methods().agents,
    };
    sentence.to_owned()
}

fn hybrid(scenario: &Scenario, point: &Point, absent: &[&str]) -> String {
    let [whole, continuous] = [false, true].map(|which| {
        let mut names = point.populations_that_are(which);
        names.retain(|name| !absent.contains(name));
        if names.is_empty() { "no population".to_owned() } else { listed(&names) }
    });
    let how = match scenario.family.is_stepped {
        true => "by taking the mean of each draw",
        false => "in a piecewise deterministic process (Davis 1984)",
    };
    format!("We treated {whole} as individuals, and {continuous} as continuous, {how}.")
}
