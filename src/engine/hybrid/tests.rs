//! Predators come and go at constant rates, and eat a logistic prey. Between jumps the prey has a
//! closed form, so each run can be replayed exactly.

use super::*;
use crate::testing::{assert_close, assert_mean, assert_moments};

const GROWTH: f64 = 3.0;
const ATTACK: f64 = 0.2;
const ROLES: [Role; 4] = [
    Role { jumps: true, flows: false },
    Role { jumps: true, flows: false },
    Role { jumps: false, flows: true },
    Role { jumps: true, flows: false },
];

/// Its kinds are arrival, departure, the prey's net growth, and a sighting of prey.
#[derive(Default)]
struct Pond {
    turnover: f64,
    predators: f64,
    counted: f64,
    sightings: f64,
    history: Vec<(f64, f64)>,
}

impl Formulas for Pond {}

impl Mixture for Pond {
    fn act(&mut self, _: Deed<'_>, _: (&mut [f64], &mut Troughs), _: &mut Stream) -> Result<()> {
        unreachable!()
    }

    fn places(&self) -> usize {
        1
    }

    fn roles(&self) -> &[Role] {
        &ROLES
    }

    fn hold_from(&mut self, _: f64) -> f64 {
        f64::INFINITY
    }

    fn rates(&self, _: usize, _: f64, amount: impl Fn(usize) -> f64, rates: &mut [f64]) {
        let (prey, predators) = (amount(0), self.counted);
        let net = prey * (GROWTH - ATTACK * predators - prey);
        rates.copy_from_slice(&[5.0 * self.turnover, predators * self.turnover, net, 4.0 * prey]);
    }

    fn sum_changes(&self, rates: &[f64], _: &[f64]) -> Vec<f64> {
        vec![rates[2]]
    }

    fn least_changed(&self, _: usize, _: usize, amounts: &[f64]) -> f64 {
        amounts[0]
    }

    fn happen(
        &mut self,
        jump: Jump,
        _: impl Fn(usize) -> f64,
        _: &mut Stream,
    ) -> Result<Vec<usize>> {
        self.predators += [1.0, -1.0, 0.0, 0.0][jump.kind];
        self.sightings += f64::from(jump.kind == 3);
        self.history.push((jump.now, self.predators));
        Ok(Vec::new())
    }

    fn recount(&mut self, _: usize, _: f64) {
        self.counted = self.predators;
    }

    fn check(&self, _: f64, _: &[f64]) -> Result<()> {
        Ok(())
    }

    fn census(&mut self, amounts: &[f64], census: &mut Census) {
        census.totals = amounts.to_vec();
    }

    fn individuals(&mut self, _: f64) -> Vec<Agent> {
        Vec::new()
    }

    fn events(&self) -> u64 {
        0
    }
}

const FIRST_PREY: f64 = 0.01;
const END: f64 = 4.0;

/// The pond at the end, and its prey.
fn play(turnover: f64, replicate: u64) -> (Pond, f64) {
    let mixture = Pond { turnover, ..Pond::default() };
    let start = Start { mixture, amounts: vec![FIRST_PREY], troughs: Troughs::default() };
    let (streams, limits) =
        (Streams { seed: 1, point: 0, replicate }, Limits::new(1e6, 9, 1.0, END));
    let mut run = Hybrid::new(start, &streams, limits, 1.0);
    let mut census = Census { sites: Vec::new(), totals: Vec::new(), extras: Vec::new() };
    run.advance(END).unwrap();
    run.census(&mut census);
    (run.mixture, census.totals[0])
}

/// The prey at the end, and its integral over time.
fn replay(history: &[(f64, f64)]) -> (f64, f64) {
    let (mut time, mut predators, mut prey, mut integral) = (0.0, 0.0, FIRST_PREY, 0.0);
    for &(next, after) in history.iter().chain(&[(END, 0.0)]) {
        let rate = GROWTH - ATTACK * predators + 1e-13;
        let crowding = 1.0 + prey * (rate * (next - time)).exp_m1() / rate;
        prey *= (rate * (next - time)).exp() / crowding;
        (time, predators, integral) = (next, after, integral + crowding.ln());
    }
    (prey, integral)
}

#[test]
fn amounts_follow_their_closed_form_through_rare_jumps_and_frequent_ones() {
    for turnover in [0.0, 0.1, 3.0, 100.0, 3000.0] {
        for replicate in 0..10 {
            let (pond, prey) = play(turnover, replicate);
            assert_close(prey, replay(&pond.history).0, 1e-5);
        }
    }
}

#[test]
fn jumps_come_at_a_hazard_that_changes_between_them() {
    let ponds: Vec<Pond> = (0..5000).map(|replicate| play(1.0, replicate).0).collect();
    // Whatever the prey did, the sightings are Poisson around 4 times its integral.
    let surprise = |pond: &Pond| {
        let expected = 4.0 * replay(&pond.history).1;
        (pond.sightings - expected) / expected.sqrt()
    };
    assert_moments(&ponds.iter().map(surprise).collect::<Vec<_>>(), 0.0, 1.0);
    let predators: Vec<f64> = ponds.iter().map(|pond| pond.predators).collect();
    assert_mean(&predators, 5.0 * (1.0 - (-END).exp()));
}
