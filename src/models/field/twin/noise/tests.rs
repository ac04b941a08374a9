use super::super::{
    super::{
        APHIDS, Field, LADYBUGS,
        kind::Change,
        settings::{OWN_LAWS, OWN_POPULATIONS, OWN_PROCESSES, SETTINGS},
    },
    Twin,
};
use crate::{
    engine::{noise::Noisy, ode::Equations, random::Draw},
    habitat::plant_map::distance,
    scenario::Override,
    studies::verify::{Case, Verification, ladder::Slack},
    testing::*,
};
use std::sync::Arc;

/// A twin with every optional table, any state of it, and any sensitivity.
fn anything(more: &[&str]) -> (Twin, Vec<f64>, Vec<f64>) {
    let field = Arc::new(built("yucca", &[SETTINGS[4].changes, more].concat(), Field::new));
    let (mut twin, mut stream) = (Twin::new(&field), stream());
    twin.hold_from(0.4);
    let size = twin.blocks.workers.end;
    let mut state: Vec<f64> = (0..size).map(|_| 1.0 + stream.uniform()).collect();
    state[twin.blocks.satiety.clone()].iter_mut().for_each(|sum| *sum /= 2.0);
    state[twin.blocks.aphids.clone()].iter_mut().for_each(|aphids| *aphids *= 80.0);
    (twin, state, (0..size).map(|_| stream.uniform() - 0.5).collect())
}

fn weighed(twin: &Twin, state: &[f64], sensitivity: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (mut slopes, mut variances) = (vec![0.0; state.len()], vec![0.0; twin.sources().len()]);
    twin.around(state).weigh(sensitivity, &mut slopes, &mut variances);
    (slopes, variances)
}

#[test]
fn the_derivatives_are_those_of_the_whole_twin_moved_one_variable_at_a_time() {
    let sparse = ["plants={count=9,width=300,height=300}", "ladybugs.flight.leave_weight=0"];
    let walking = [
        "plants={count=9,width=2,height=2}",
        "ladybugs.walking.reach=0.6",
        "larvae.walking.reach=0.9",
    ];
    let formulas = [&walking[..2], &[OWN_LAWS, OWN_POPULATIONS, OWN_PROCESSES]].concat();
    for more in
        [&formulas, &walking[..1], &sparse, &walking[..2], &[walking[0], walking[2]], &walking]
    {
        let (twin, state, sensitivity) = anything(more);
        let slopes = weighed(&twin, &state, &sensitivity).0;
        for (variable, ours) in slopes.into_iter().enumerate() {
            let [far_below, below, above, far_above] = [-2e-4, -1e-4, 1e-4, 2e-4].map(|step| {
                let (mut moved, mut sums) = (state.clone(), vec![0.0; state.len()]);
                moved[variable] += step;
                twin.derive(&moved, &mut sums);
                sums.iter().zip(&sensitivity).map(|(sum, weight)| sum * weight).sum::<f64>()
            });
            let plain = (8.0 * (above - below) - (far_above - far_below)) / 12e-4;
            assert!(
                (ours - plain).abs() < 1e-6 * (1.0 + plain.abs()),
                "{variable}: {ours} {plain}"
            );
        }
    }
}

#[test]
fn the_variance_from_flights_is_the_sum_over_every_pair() {
    let (twin, state, worth) = anything(&["plants={count=9,width=2,height=2}"]);
    let (blocks, points) = (&twin.blocks, twin.field.planting.map.points());
    let ties = twin.ties(&state);
    let (survey, mut plain) = (twin.survey(&state, &ties), Vec::new());
    let ladybugs = &state[blocks.ladybugs.clone()];
    for kind in twin.field.kinds.iter().filter(|kind| kind.flight().is_some()) {
        let (mut take_offs, mut landing, mut leaving) = (Vec::new(), 0.0, 0.0);
        twin.hazards(kind, (&state, &survey), &mut take_offs);
        for (from, out) in take_offs.iter().enumerate() {
            let satiety = state[blocks.satiety.start + from] / ladybugs[from];
            let ladybug = |at: usize| {
                worth[blocks.ladybugs.start + at] + satiety * worth[blocks.satiety.start + at]
            };
            let flight = |to: usize| {
                let (metres, there) = (distance(points[from], points[to]), ladybugs[to]);
                match kind.flight() {
                    Some(Change::Flight) => {
                        (30.53 * there / (1.0 + 0.5 * there) * (-1.95 * metres).exp(), ladybug(to))
                    }
                    _ => ((-metres).exp(), worth[to]),
                }
            };
            let is_ladybug = kind.flight() == Some(Change::Flight);
            let lost = if is_ladybug { ladybug(from) } else { worth[blocks.winged.start + from] };
            let each = twin.period.pace * out / (2.0 + (0..9).map(|to| flight(to).0).sum::<f64>());
            for (weight, gained) in (0..9).map(flight) {
                landing += each * weight * (gained - lost).powi(2);
            }
            leaving += each * 2.0 * lost * lost;
        }
        plain.extend([landing, leaving]);
    }
    let (sources, variances) = (twin.sources(), weighed(&twin, &state, &worth).1);
    let names = ["ladybug flight", "ladybug departure", "winged flight", "winged departure"];
    assert_eq!(plain.len(), names.len());
    for (name, plain) in names.into_iter().zip(plain) {
        assert_close(variances[sources.iter().position(|&s| s == name).unwrap()], plain, 1e-6);
    }
}

#[test]
fn the_noise_matches_an_independent_solution() {
    assert_noise_matches_the_reference("yucca");
}

#[test]
fn linear_colonies_and_visitors_have_their_closed_form_variance() {
    let keys = [
        "plants={count=3,width=1,height=1}",
        "aphids={initial=7,growth=0.4,crowding=0,immigration=2}",
        "ladybugs={initial=5,immigration=3,attracted_immigration=0,feeding={max_rate=0}}",
        "ladybugs.flight={take_off=0.7,retention=0,attraction=0}",
        "run={duration=6,scale=4}",
    ];
    let noise = noise(&scenario("yucca", &keys));
    for day in 1..=6 {
        let colony = linear_variance(7.0, [0.4, 0.0, 2.0], day as f64);
        let visitors = linear_variance(5.0, [0.0, 0.7, 3.0], day as f64);
        assert_close(noise.budgets[APHIDS][day].sd().powi(2), 3.0 * colony / 4.0, 1e-5);
        assert_close(noise.budgets[LADYBUGS][day].sd().powi(2), 3.0 * visitors / 4.0, 1e-5);
    }
}

#[test]
#[ignore = "slow"]
fn runs_with_wings_ants_and_larvae_have_that_noise_unless_a_rate_is_off() {
    let case =
        Case { scenario: "yucca", changes: SETTINGS[2].changes, scale: 10.0, slack: Slack::None };
    for (slips, fails) in [(&[][..], false), (&["aphids.growth=2.2"], true)] {
        let perturbations = Override::all(slips).unwrap();
        let mut checks =
            Verification { perturbations, families: families(), ..Verification::default() };
        checks.noise("", &case, 1000).unwrap();
        assert!(checks.checks.len() >= 5);
        assert_eq!(checks.failures() > 0, fails, "{:#?}", checks.checks);
    }
}

#[test]
fn a_twin_that_comes_back_from_almost_nothing_gets_no_number() {
    let keys = [
        "plants={count=1,width=0,height=0}",
        "aphids={initial=1,immigration=0,growth=20,crowding=5}",
        "ladybugs={initial=1,immigration=0,attracted_immigration=0}",
        "ladybugs.feeding={max_rate=1.02e12,half_saturation=1e9}",
        "ladybugs.flight={take_off=0.8,retention=0,attraction=0}",
        "run.duration=80",
    ];
    let scenario = scenario("yucca", &keys);
    assert!(twin(&scenario)[80].totals[APHIDS] > 1.0);
    let error = scenario.first.model.noise(&[0.0, 80.0]).unwrap().err().unwrap();
    assert!(error.to_string().contains("beyond any number"), "{error}");
}
