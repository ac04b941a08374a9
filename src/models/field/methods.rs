//! The field in a paper's Methods, and the sources of its values.

use super::{
    Field, Keys,
    community::{keys::Walking, season::Period},
    keys::Aphids,
    kind::Group,
    own::{Own, names::Input},
};
use crate::{
    engine::model::Methods,
    formula::Written,
    scenario::described::{Biology, Described, Study},
    scenario::sources::{
        Origin::{Assumed, Borrowed, Published},
        Sources,
    },
    text::{counted, listed, rounded},
};
use std::sync::Arc;

const THESIS: &str = "the yucca thesis";

pub const SOURCES: Sources = Sources {
    defaults: &[
        (&["aphids", "ladybugs"], Published(THESIS)),
        (&["ladybugs.gut", "ladybugs.walking"], Borrowed("Kareiva & Odell 1987")),
        (
            &[
                "ants.initial",
                "ants.growth",
                "ants.crowding",
                "ants.aphid_benefit",
                "ants.aphid_half_saturation",
                "ants.tending.half_saturation",
                "larvae.cannibalism",
                "larvae.preference",
            ],
            Borrowed("Gabbriellini 2019"),
        ),
        (&["weather.base", "weather.activity"], Borrowed("Frazer & Gilbert 1976")),
        (
            &[
                "aphids.initial",
                "ladybugs.initial",
                "ladybugs.flight.counts_itself",
                "ladybugs.gut.plant_length",
                "ladybugs.walking.reach",
            ],
            Assumed,
        ),
    ],
    built_in: &[
        ("type-iii", &[(&["parameters.most", "parameters.half"], Published(THESIS))]),
        ("quality", &[(&["parameters"], Published(THESIS))]),
    ],
};

pub fn of(field: &Field) -> Methods {
    let keys = &field.keys;
    let [width, height] = field.planting.extent().map(rounded);
    let plants = match field.shape.sites {
        1 => "1 plant".to_owned(),
        sites => format!("{} over {width} by {height} m", counted(sites as u64, "plant")),
    };
    let starts = [(&field.planting.aphids, "aphids"), (&field.planting.ladybugs, "ladybugs")];
    let starts = starts.map(|(sizes, name)| (sizes.iter().sum::<f64>(), name)).into_iter();
    let starts: Vec<String> = starts
        .filter(|(total, _)| *total > 0.0)
        .map(|(total, name)| format!("{} {name}", rounded(total)))
        .collect();
    let starting = if starts.is_empty() { "" } else { ", starting with " };
    let mut model = vec![format!(
        "We used an individual-based model of a field of {plants}{starting}{}.",
        listed(&starts)
    )];
    model.extend(
        field.own_starts().map(|starts| {
            format!("We added populations of our own, starting with {starts} in all.")
        }),
    );
    let twin = match field.keys.ladybugs.gut.is_some() || keys.larval_gut().is_some() {
        true => {
            "a system of ordinary differential equations that takes each rate at the mean satiety of a group, and so is an approximation; it was solved by an adaptive Runge–Kutta method (Dormand & Prince 1980)"
        }
        false => Methods::ODE,
    };
    Methods { model, agents: Methods::BY_THINNING, twin }
}

/// Which populations anything could bring about.
struct Present {
    aphids: bool,
    ladybugs: bool,
    winged: bool,
    larvae: bool,
    ants: bool,
}

impl Present {
    fn new(field: &Field, added: &[&str]) -> Self {
        let keys = &field.keys;
        let comes = |group: Group| -> bool {
            let mut steps =
                field.own.iter().flat_map(|own| &own.processes).flat_map(|one| &one.steps);
            added.contains(&keys.population_of(group))
                || (0..field.shape.sites).any(|site| field.planting.start(group, site) > 0.0)
                || steps.any(|&(changed, by)| changed == group && by > 0)
        };
        let winged_come =
            keys.winged_aphids.is_some() && (comes(Group::Winged) || keys.aphids.immigration > 0.0);
        let aphids = comes(Group::Aphids) || keys.aphids.immigration > 0.0 || winged_come;
        let young_come = added.contains(&"eggs") || added.contains(&"larvae");
        // The built-in pull is that of ladybugs, so it draws none to a field that has none.
        let are_drawn = keys.ladybugs.attracted_immigration > 0.0 && keys.laws.pull.is_some();
        let ladybugs =
            comes(Group::Ladybugs) || keys.ladybugs.immigration > 0.0 || are_drawn || young_come;
        let bear_winged =
            aphids && keys.winged_aphids.as_ref().is_some_and(|keys| keys.max_share > 0.0);
        let has_workers = field.territories.nests.iter().any(|nest| nest.initial > 0.0);
        Self {
            aphids,
            ladybugs,
            winged: winged_come || bear_winged,
            larvae: young_come || (aphids && ladybugs && keys.eggs_per_aphid() > 0.0),
            ants: has_workers || added.contains(&"ants"),
        }
    }
}

impl Described for Arc<Field> {
    fn biology(&self, study: &Study) -> Biology {
        let keys = &self.keys;
        let present = Present::new(self, &study.added);
        let mut said = Biology::default();
        let populations = [
            ("aphids", present.aphids),
            ("ladybugs", present.ladybugs),
            ("winged_aphids", present.winged),
            ("eggs", present.larvae),
            ("larvae", present.larvae),
            ("ants", present.ants),
        ];
        // A population of the user's may have the name of an optional table that is left out.
        for (name, is_there) in populations {
            said.has(name, is_there || keys.populations.names().any(|own| own == name));
        }
        said.say_if(
            present.aphids || present.ladybugs,
            &format!("The built-in equations were rebuilt from the prose of {THESIS}."),
        );
        if present.aphids {
            aphids(keys, &mut said);
        }
        if present.ladybugs {
            ladybugs(keys, &present, &mut said);
        }
        community(keys, &present, &mut said);
        season(self, study, &present, &mut said);
        said.sentences.extend(processes(keys));
        said
    }
}

/// A formula of the user's, after some `words`; or else the words for the `built_in` law.
fn law(own: Option<&Written>, words: &str, built_in: &str) -> String {
    own.map_or(built_in.to_owned(), |formula| format!("{words} `{}`", formula.0))
}

fn aphids(keys: &Keys, said: &mut Biology) {
    let Aphids { growth, crowding, immigration, .. } = keys.aphids;
    let usual = match crowding > 0.0 {
        true => "that fell with the logarithm of colony size",
        false => "that did not depend on colony size",
    };
    let rate = law(keys.laws.growth.as_ref(), "of", usual);
    said.say_if(
        keys.laws.growth.is_some() || growth + crowding > 0.0,
        &format!("On each plant, aphids grew at a per capita rate {rate}."),
    );
    said.say_if(immigration > 0.0, "Aphids arrived at a constant rate.");
}

fn ladybugs(keys: &Keys, present: &Present, said: &mut Biology) {
    let laws = &keys.laws;
    let ladybugs = &keys.ladybugs;
    let feeding = match ladybugs.gut {
        Some(_) => "killed aphids at a rate set by their prey and by a gut that each kill filled and digestion emptied (Kareiva & Odell 1987)".to_owned(),
        None if laws.feeding.is_none() && ladybugs.feeding.max_rate == 0.0 => "did not feed".to_owned(),
        None => law(laws.feeding.as_ref(), "killed aphids at a daily rate of", "fed by a Holling type II functional response (Holling 1959)"),
    };
    said.say_if(present.aphids, &format!("Adult ladybugs {feeding}."));
    let flight = &ladybugs.flight;
    let flies = flight.take_off > 0.0 || laws.take_off.is_some();
    let pull = law(laws.pull.as_ref(), "given by", "which rose with the ladybugs there");
    if flies && flight.attraction == 0.0 {
        let fate =
            if flight.leave_weight > 0.0 { "left the field" } else { "landed where they had been" };
        said.sentences
            .push(format!("No plant attracted ladybugs in flight, so all that took off {fate}."));
    } else if flies {
        let usual = if flight.retention > 0.0 && present.aphids {
            "that fell with colony size"
        } else {
            "that was constant"
        };
        said.sentences.push(format!(
            "Ladybugs took off at a daily rate {}, and {} by its distance and by its pull, {pull}; a ladybug in flight {} the pull of the plant that it had left.",
            law(laws.take_off.as_ref(), "of", usual),
            if flight.leave_weight > 0.0 { "either left the field or landed on a plant chosen" } else { "landed on a plant chosen" },
            if flight.counts_itself { "added to" } else { "did not add to" },
        ));
    }
    let by_pull = match flies && flight.attraction > 0.0 {
        true => "in proportion to each plant's pull".to_owned(),
        false => format!("in proportion to each plant's pull, {pull}"),
    };
    said.say_of(
        "Ladybugs arrived",
        &[
            (ladybugs.immigration > 0.0, "at a constant rate"),
            (ladybugs.attracted_immigration > 0.0, &by_pull),
        ],
    );
    said.sentences.extend(ladybugs.walking.as_ref().and_then(|keys| walking("Adults", keys)));
}

fn walking(who: &str, keys: &Walking) -> Option<String> {
    let turns = match keys.turning[1..].iter().any(|&term| term != 0.0) {
        true => "a rate set by their satiety (area-restricted search; Kareiva & Odell 1987)",
        false => "a constant rate",
    };
    (keys.speed > 0.0).then(|| {
        format!("{who} walked to any neighbouring plants within reach, and turned at {turns}.")
    })
}

/// The optional tables that bring in a population.
fn community(keys: &Keys, present: &Present, said: &mut Biology) {
    if let Some(winged) = keys.winged_aphids.as_ref().filter(|_| present.winged) {
        said.say_of(
            "Winged aphids",
            &[
                (winged.max_share > 0.0, "were born in crowded colonies"),
                (winged.take_off > 0.0, "landed by distance alone"),
            ],
        );
    }
    if let Some(ants) = keys.ants.as_ref().filter(|_| present.ants) {
        let tending = &ants.tending;
        said.say_of(
            "Ants",
            &[
                (true, "lived in nests (Gabbriellini 2019)"),
                (
                    present.aphids && ants.workforce.aphid_benefit > 0.0,
                    "multiplied on the honeydew of the plants around them",
                ),
                (present.aphids && tending.growth > 0.0, "raised aphid growth"),
                (
                    present.ladybugs && tending.deterrence + tending.harassment > 0.0,
                    "hindered adult ladybugs",
                ),
            ],
        );
    }
    if let Some(larvae) = keys.larvae.as_ref().filter(|_| present.larvae) {
        let are_laid = present.aphids && larvae.eggs_per_aphid > 0.0;
        said.say_if(are_laid, "Adults laid eggs in proportion to their kills.");
        said.say_if(true, "Eggs and larvae had Erlang-distributed stage durations.");
        let has_gut = larvae.gut.is_some();
        said.say_of(
            "Larvae",
            &[
                (present.aphids && !has_gut && larvae.max_rate > 0.0, "ate aphids"),
                (present.aphids && has_gut, "ate aphids at a rate set by their gut"),
                (larvae.cannibalism > 0.0, "ate one another (Gabbriellini 2019)"),
                (larvae.most_starvation() > 0.0, "could starve"),
                (true, "never flew"),
            ],
        );
        said.sentences.extend(larvae.walking.as_ref().and_then(|keys| walking("Larvae", keys)));
    }
}

fn season(field: &Field, study: &Study, present: &Present, said: &mut Biology) {
    let keys = &field.keys;
    if keys.weather.is_some() {
        said.say_if(true, "All rates scaled with the degree-days of each half day.");
        said.say_if(
            present.ladybugs,
            "Adults' feeding and flight also scaled with the share of them active at its temperature (Frazer & Gilbert 1976).",
        );
    }
    let ages = |period: &Period| -> bool { period.vigour != 1.0 && period.start < study.duration };
    if field.periods.iter().any(ages) {
        let mut inputs =
            field.own.iter().flat_map(Own::rates).flat_map(|rate| rate.formula.variables());
        said.say_of(
            "From a set day the plants aged (senescence), which",
            &[
                (
                    present.aphids && keys.laws.growth.is_none() && keys.aphids.growth > 0.0,
                    "scaled the aphids' growth",
                ),
                (
                    inputs.any(|input| input == Input::Vigour),
                    "lowered the `vigour` that our formulas read",
                ),
            ],
        );
    }
}

fn processes(keys: &Keys) -> Option<String> {
    let mut processes = Vec::new();
    for (index, process) in keys.processes.iter().enumerate() {
        let changes = process
            .change
            .iter()
            .flat_map(|all| all.iter())
            .map(|(name, step)| format!("{name} {:+}", step.0));
        let moves = process.moves.iter().flat_map(|all| all.iter());
        let moves = moves.map(|(name, decay)| {
            format!(
                "one of the {name} moved to another plant, d m away, with weight exp(−{} d)",
                decay.0
            )
        });
        let (name, effects) = (
            process.name.clone().unwrap_or(format!("process {index}")),
            changes.chain(moves).collect::<Vec<String>>(),
        );
        processes.push(format!("{name}, at rate `{}` ({})", process.rate.0, effects.join(", ")));
    }
    let number = counted(processes.len() as u64, "further kind");
    (!processes.is_empty()).then(|| {
        format!(
            "We added {number} of event, with rates per plant per day: {}.",
            processes.join("; ")
        )
    })
}
