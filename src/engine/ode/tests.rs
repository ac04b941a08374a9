use super::*;

/// Of the first variable. Any others stay as they are.
struct Law(fn(f64) -> f64);

impl Formulas for Law {}

impl Equations for Law {
    fn derive(&self, state: &[f64], change: &mut [f64]) {
        change.fill(0.0);
        change[0] = self.0(state[0]);
    }

    fn check(&mut self, _: f64, _: &[f64]) -> Result<()> {
        Ok(())
    }

    fn census(&self, _: &[f64], _: &mut Census) {}

    fn act(&mut self, _: Deed<'_>, _: &mut [f64], _: &mut Troughs) -> Result<()> {
        unreachable!()
    }
}

#[test]
fn logistic_growth_matches_its_closed_form() {
    let mut solution = Solution::new(Law(|n| n * (1.0 - n)), vec![1e-3], Troughs::default(), 15.0);
    for time in (1..=15).map(f64::from) {
        solution.advance(time).unwrap();
        let exact = 1.0 / (1.0 + 999.0 * (-time).exp());
        assert!((solution.state[0] / exact - 1.0).abs() < 1e-7);
    }
}

#[test]
fn a_population_that_is_eaten_to_nothing_stays_there() {
    let eaten = Law(|n| if n > 0.0 { -1.0 } else { 0.0 });
    let mut solution = Solution::new(eaten, vec![1.0], Troughs::default(), 50.0);
    solution.advance(50.0).unwrap();
    assert_eq!(solution.state, [0.0]);
}

#[test]
fn a_steep_fall_through_a_trough_takes_few_steps() {
    let mut troughs = Troughs::default();
    troughs.watch([0]);
    let mut solution = Solution::new(Law(|n| -100.0 * n), vec![1.0], troughs, 80.0);
    let mut steps = 0;
    solution.state_at(40.0, &mut |_, _| steps += 1).unwrap();
    solution.equations = Law(|n| 100.0 * n);
    solution.state_at(80.0, &mut |_, _| steps += 1).unwrap();
    assert!((solution.state[0] - 1.0).abs() < 1e-6, "{}", solution.state[0]);
    assert!(steps < 5000);
}

#[test]
fn a_blow_up_is_an_error() {
    let mut solution = Solution::new(Law(|n| n * n), vec![1.0], Troughs::default(), 50.0);
    let error = solution.advance(2.0).unwrap_err();
    assert!(error.to_string().contains("past time 1"), "{error}");
}

#[test]
fn a_variable_is_as_exact_among_many_quiet_ones_as_alone() {
    let [alone, among_many] = [1, 1000].map(|size| {
        let mut solution = Solution::new(Law(|n| n), vec![1.0; size], Troughs::default(), 10.0);
        solution.state_at(10.0, &mut |_, _| {}).unwrap()[0]
    });
    assert_eq!(alone, among_many);
    assert!((alone / 10f64.exp() - 1.0).abs() < 1e-8);
}
