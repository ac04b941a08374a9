//! Ripley's K: the other points within r of a point, over their density. It is πr² at random.

use super::window::Window;
use crate::{analysis::moments::quantiles, error::Result, habitat::plant_map::PlantMap};
use rayon::prelude::*;
use std::f64::consts::PI;

/// No pair counts for more than this, as in spatstat.
const HEAVIEST: f64 = 100.0;

#[derive(Clone, Copy)]
pub enum Correction<'a> {
    /// For a torus of this area, which has no edge.
    None(f64),
    Isotropic(&'a Window),
    Translation(&'a Window),
}

/// K at each of the rising `radii`, for two points or more.
pub fn k_function(map: &PlantMap, radii: &[f64], correction: Correction<'_>) -> Vec<f64> {
    let (points, mut sums) = (map.points(), vec![0.0; radii.len()]);
    let rounding = map.rounding();
    let radii: Vec<f64> = radii.iter().map(|radius| radius + rounding).collect();
    let Some(&farthest) = radii.last() else { return sums };
    for (index, &point) in (0..).zip(points) {
        let clear = match correction {
            Correction::Isotropic(window) => window.distance_to_edge(point),
            _ => 0.0,
        };
        for (other, distance) in map.within(point, farthest).filter(|&(other, _)| other != index) {
            let share = match correction {
                Correction::Isotropic(window) if distance > clear => {
                    window.circle_share(point, distance)
                }
                Correction::Translation(window) => window
                    .overlap_share([0, 1].map(|axis| points[other as usize][axis] - point[axis])),
                _ => 1.0,
            };
            sums[radii.partition_point(|&radius| radius < distance)] +=
                1.0 / share.max(1.0 / HEAVIEST);
        }
    }
    let area = match correction {
        Correction::None(area) => area,
        Correction::Isotropic(window) | Correction::Translation(window) => window.area,
    };
    let (count, mut within) = (points.len() as f64, 0.0);
    for sum in &mut sums {
        within += *sum;
        *sum = within * area / (count * (count - 1.0));
    }
    sums
}

/// L(r) − r: above 0 where points cluster, and below where they keep apart.
pub fn excess(k: &[f64], radii: &[f64]) -> Vec<f64> {
    k.iter().zip(radii).map(|(k, radius)| (k / PI).sqrt() - radius).collect()
}

/// At each radius, the 2.5% and 97.5% points of L(r) − r among one or more random patterns.
pub fn envelope(
    patterns: u32,
    radii: &[f64],
    correction: Correction<'_>,
    random: impl Fn(u32) -> Result<PlantMap> + Sync,
) -> Result<Vec<[f64; 2]>> {
    let curves: Vec<Vec<f64>> = (0..patterns)
        .into_par_iter()
        .map(|pattern| Ok(excess(&k_function(&random(pattern)?, radii, correction), radii)))
        .collect::<Result<_>>()?;
    let limits = |radius: usize| -> [f64; 2] {
        quantiles(
            &mut curves.iter().map(|curve| curve[radius]).collect::<Vec<f64>>(),
            [0.025, 0.975],
        )
    };
    Ok((0..radii.len()).map(limits).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::Streams,
        habitat::lattice::Torus,
        testing::{assert_frequencies, assert_mean, stream},
    };

    fn plot() -> Window {
        Window::polygon(vec![
            [-3.0, 1.0],
            [0.0, 1.0],
            [0.0, 0.0],
            [5.0, 0.0],
            [5.0, 6.0],
            [-3.0, 6.0],
        ])
        .unwrap()
    }

    #[test]
    fn rounding_does_not_lose_pairs_that_are_a_radius_apart() {
        // Within one, two and three steps of a lattice's site there are 4, 12 and 28 others.
        for spacing in [0.1, 20.0 / 3.0] {
            let map = Torus::new(40, 30, spacing).map_of(0..1200).unwrap();
            let radii = [1.0, 2.0, 3.0].map(|steps| steps * spacing);
            assert_eq!(k_function(&map, &radii, Correction::None(1199.0)), [4.0, 12.0, 28.0]);
        }
    }

    #[test]
    fn both_corrections_are_unbiased_for_random_points_in_a_polygon() {
        let (window, mut stream) = (plot(), stream());
        for correction in [Correction::Isotropic(&window), Correction::Translation(&window)] {
            let mut k = || {
                k_function(
                    &PlantMap::new(window.scatter(40, &mut stream)).unwrap(),
                    &[2.0],
                    correction,
                )[0]
            };
            assert_mean(&(0..1000).map(|_| k()).collect::<Vec<f64>>(), 4.0 * PI);
        }
    }

    #[test]
    fn one_random_pattern_in_twenty_leaves_the_envelope() {
        let window = plot();
        let correction = Correction::Isotropic(&window);
        let random = |number: u32| {
            PlantMap::new(window.scatter(30, &mut Streams::shared(number.into()).named("test")))
        };
        let [low, high] = envelope(8000, &[1.5], correction, random).unwrap()[0];
        let mut counts = [0; 3];
        for number in 8000..9000 {
            let found =
                excess(&k_function(&random(number).unwrap(), &[1.5], correction), &[1.5])[0];
            counts[usize::from(found >= low) + usize::from(found > high)] += 1;
        }
        assert_frequencies(&counts, &[0.025, 0.95, 0.025]);
    }
}
