use super::{
    COUNT, Measure, Part,
    arms::{Arms, Value, difference},
    estimate::{Bound, Estimate, Mean, TAIL, is_lopsided},
    sensitivity::{Lack, indices},
};
use crate::{
    analysis::{
        interval::{Intervals, wilson},
        moments::{Moments, Spread},
    },
    engine::random::{Draw, Streams},
    scenario::sobol,
    testing::*,
    text::percent,
};
use proptest::prelude::*;
use std::f64::consts::PI;

fn design(
    rows: u64,
    keys: usize,
    replicates: usize,
    mut run: impl FnMut(&[f64]) -> f64,
) -> Vec<Moments> {
    let points =
        (0..rows * sobol::points_in_a_row(keys) as u64).map(|point| sobol::shares(point, keys, 1));
    points.map(|shares| (0..replicates).map(|_| run(&shares)).collect()).collect()
}

#[track_caller]
fn assert_holds(estimates: &[Estimate], truths: &[f64], widest: f64) {
    for (estimate, truth) in estimates.iter().zip(truths) {
        let [low, high] = estimate.limits.unwrap();
        assert!(low <= *truth && *truth <= high && high - low < widest, "{estimate:?} for {truth}");
    }
}

#[test]
fn the_indices_of_ishigamis_function_are_within_their_limits() {
    let points = design(4096, 3, 1, |shares| {
        let [x, y, z] = [0, 1, 2].map(|key| PI * (2.0 * shares[key] - 1.0));
        x.sin() + 7.0 * y.sin().powi(2) + 0.1 * z.powi(4) * x.sin()
    });
    let found = indices(&points, 3, 1).unwrap();
    assert_holds(&found.first, &[0.3139, 0.4424, 0.0], 0.1);
    assert_holds(&found.total, &[0.5576, 0.4424, 0.2437], 0.1);
    assert_eq!(found.chance.value, 0.0);
}

/// The mean is 4u + 2v, so the keys give variances of 16/12 and 4/12, and chance gives 3. Each set of
/// limits misses one time in twenty, so their coverage is what is tested.
#[test]
fn the_limits_of_a_poisson_counts_indices_cover_with_one_replicate_or_several() {
    for replicates in [1, 3] {
        let (mut stream, mut covered) = (Streams::shared(1).named("counts"), [0.0; 4]);
        for _ in 0..200 {
            let points = design(256, 3, replicates, |keys| {
                stream.poisson(4.0 * keys[0] + 2.0 * keys[1]) as f64
            });
            let found = indices(&points, 3, 1).unwrap();
            let truths = [
                (found.first[0], 4.0),
                (found.total[1], 1.0),
                (found.total[2], 0.0),
                (found.chance, 9.0),
            ];
            for (count, (estimate, fourteenths)) in covered.iter_mut().zip(truths) {
                let [low, high] = estimate.limits.unwrap();
                assert!(high - low < 0.8);
                *count += f64::from((low..=high).contains(&(fourteenths / 14.0)));
            }
        }
        assert!(covered.iter().all(|count| *count >= 190.0 - Z * 9.5f64.sqrt()), "{covered:?}");
    }
}

#[test]
fn a_measure_that_never_changes_has_no_indices() {
    assert_eq!(indices(&design(16, 2, 2, |_| 0.1), 2, 1).err(), Some(Lack::Constant));
    assert_eq!(indices(&design(16, 2, 1, |_| 0.0), 2, 1).err(), Some(Lack::Constant));
}

#[test]
fn pairs_that_never_differ_leave_the_difference_of_two_chances_open() {
    let same: Moments = [0.0; 48].into_iter().collect();
    let [low, high] = Estimate::of_difference(same, true, TAIL, &mut Intervals::default())
        .unwrap()
        .limits
        .unwrap();
    assert_close(high, 1.96 * 2f64.sqrt() / 50.0, 0.005);
    assert_eq!(low, -high);
}

#[test]
fn a_mean_that_rests_on_two_runs_in_a_hundred_is_lopsided() {
    for (one_in, expected) in [(50, true), (3, false)] {
        let mut values = Spread::default();
        (0..100).for_each(|run| values.add(f64::from(run % one_in == 0)));
        assert_eq!(is_lopsided(&values), expected);
    }
}

proptest! {
    #![proptest_config(properties(128))]
    #[test]
    fn the_limits_of_a_difference_of_chances_hold_it_and_are_possible(pairs in prop::collection::vec(-1..=1i32, 1..40)) {
        let pairs: Moments = pairs.into_iter().map(f64::from).collect();
        let found = Estimate::of_difference(pairs, true, TAIL, &mut Intervals::default()).unwrap();
        let [low, high] = found.limits.unwrap();
        prop_assert!([-1.0, low, found.value, high, 1.0].is_sorted() && low < high);
    }
}

#[test]
fn a_few_runs_that_tie_show_no_difference() {
    for (runs, is_clear) in [(2, false), (5, false), (6, true)] {
        let pairs: Moments = std::iter::repeat_n(1.0, runs).collect();
        let estimate =
            Estimate::of_difference(pairs, false, TAIL, &mut Intervals::default()).unwrap();
        assert_eq!(Mean { estimate, bound: None }.is_clear(), is_clear);
    }
}

proptest! {
    #![proptest_config(properties(256))]
    /// The truth is what the same runs would have given, had none been cut short.
    #[test]
    fn what_is_said_of_times_that_are_cut_off_holds_for_the_whole_times(
        times in prop::collection::vec([0..40u32, 0..40u32], 1..12),
        end in 1..45u32,
    ) {
        let measure =
            Measure { name: String::new(), is_a_chance: false, part: Part::Value, range: COUNT };
        let mut arms = Arms::new(1, 2);
        let mut intervals = Intervals::default();
        for pair in &times {
            arms.add(&pair.map(|time| {
                let cell = if time <= end { time.into() } else { f64::NAN };
                vec![Value::new(&measure, cell, Some(end.into()))]
            }));
        }
        let truths = [0, 1].map(|arm| {
            times.iter().map(|pair| f64::from(pair[arm])).sum::<f64>() / times.len() as f64
        });
        let holds = |mean: Mean, truth: f64| match mean.bound {
            None => (mean.estimate.value - truth).abs() < 1e-9,
            Some(Bound::Lower) => mean.estimate.value < truth && mean.high().is_none(),
            Some(Bound::Upper) => mean.estimate.value > truth && mean.low().is_none(),
        };
        for (arm, truth) in arms.0[0].iter().zip(truths) {
            let mean = arm.mean(&measure, &mut intervals).unwrap();
            prop_assert!(holds(mean, truth) && mean.low().is_none_or(|low| low >= 0.0));
        }
        let change = difference(&measure, &arms.0[0], 1, 0, TAIL, &mut intervals);
        prop_assert!(change.is_none_or(|change| holds(change, truths[1] - truths[0])));
    }

    #[test]
    fn a_chance_and_its_limits_read_as_three_numbers_however_rare_it_or_its_opposite_is(
        count in 1..50u64,
        runs in (3.0..9.0f64).prop_map(|power| 10f64.powf(power) as u64),
    ) {
        for count in [count, runs - count] {
            let share = count as f64 / runs as f64;
            let [low, high] = wilson(share, runs);
            let read = [low, share, high]
                .map(|share| percent(share).trim_end_matches('%').parse::<f64>().unwrap());
            prop_assert!(0.0 < read[0] && read.is_sorted() && read[0] < read[2] && read[2] < 100.0, "{read:?}");
        }
    }
}
