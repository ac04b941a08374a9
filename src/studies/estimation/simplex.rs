//! A quick walk downhill, to the nearest low point of a loss, by the simplex of Nelder and Mead.

use crate::analysis::matrix::means;

/// The first step, as a share of each key's range.
const STEP: f64 = 0.1;

#[derive(Clone)]
pub struct Scored {
    pub places: Vec<f64>,
    pub loss: f64,
}

/// With about so many `trials`. The `loss` is infinite where the places are not allowed.
pub fn descend(start: &[f64], trials: usize, loss: impl Fn(&[f64]) -> f64) -> Scored {
    let tried = std::cell::Cell::new(0);
    let score = |places: Vec<f64>| -> Scored {
        tried.set(tried.get() + 1);
        Scored { loss: loss(&places), places }
    };
    let mut corners = vec![score(start.to_vec())];
    for key in 0..start.len() {
        let mut places = start.to_vec();
        places[key] += STEP.copysign(0.5 - start[key]);
        corners.push(score(places));
    }
    loop {
        corners.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        if tried.get() >= trials {
            return corners.swap_remove(0);
        }
        let others = &corners[..start.len()];
        let worst = &corners[start.len()];
        let places: Vec<&[f64]> = others.iter().map(|corner| &corner.places[..]).collect();
        let middle = means(&places, &vec![1.0; places.len()]);
        let step = |share: f64| -> Scored { score(between(&middle, &worst.places, share)) };
        let mirrored = step(-1.0);
        let next = if mirrored.loss < others[0].loss {
            Some(step(-2.0)).filter(|further| further.loss < mirrored.loss).or(Some(mirrored))
        } else if mirrored.loss < others[start.len() - 1].loss {
            Some(mirrored)
        } else {
            Some(step(0.5)).filter(|nearer| nearer.loss < worst.loss)
        };
        match next {
            Some(next) => corners[start.len()] = next,
            None => {
                for index in 1..corners.len() {
                    corners[index] =
                        score(between(&corners[0].places, &corners[index].places, 0.5));
                }
            }
        }
    }
}

/// A `share` of the way from one point to another.
fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::{array::uniform2, prelude::*};

    proptest! {
        #![proptest_config(properties(100))]
        #[test]
        fn it_finds_the_bottom_of_a_slanting_valley(start in uniform2(0.0..1.0), bottom in uniform2(0.0..1.0f64)) {
            let loss = |at: &[f64]| -> f64 {
                let [x, y] = [0, 1].map(|key| at[key] - bottom[key]);
                100.0 * (x - y).powi(2) + (x + y).powi(2)
            };
            prop_assert!(descend(&start, 150, loss).loss < 1e-6);
        }
    }
}
