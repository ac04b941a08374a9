//! Ripley's K: the other points within r of a point, over their density. It is πr² at random.

use super::{
    isotropic::Horizon,
    pairs::{Rings, keep_between, visit_blocks},
    window::{Window, dot, minus},
};
use crate::{
    analysis::moments::quantiles,
    error::Result,
    habitat::plant_map::{PlantMap, Point},
};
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

fn weight(share: f64) -> f64 {
    1.0 / share.max(1.0 / HEAVIEST)
}

/// K at each of the rising `radii`, for two points or more.
pub fn k_function(map: &PlantMap, radii: &[f64], correction: Correction<'_>) -> Vec<f64> {
    let (within, area) = match correction {
        Correction::None(area) => (weigh_by_circle(map, radii, None), area),
        Correction::Isotropic(window) => (weigh_by_circle(map, radii, Some(window)), window.area),
        Correction::Translation(window) => (weigh_by_shift(map, radii, window), window.area),
    };
    let count = map.points().len() as f64;
    within.into_iter().map(|within| within * area / (count * (count - 1.0))).collect()
}

/// The ordered pairs within each radius, weighed by the share of their circle that is in the window:
/// first as 1, and then the few whose circles cross an edge by the rest.
fn weigh_by_circle(map: &PlantMap, radii: &[f64], window: Option<&Window>) -> Vec<f64> {
    let mut rings = Rings::new(radii, map.rounding());
    let (reach, mut squares, mut shares) = (rings.reach, Vec::new(), Vec::new());
    visit_blocks(map, reach, |block| {
        for (place, &point) in block.own().iter().enumerate() {
            block.squares_once(place, &mut squares);
            rings.add(&squares, |_| 2.0);
            if let Some(horizon) = window.and_then(|window| Horizon::new(window, point, reach)) {
                block.squares_to_all(point, &mut squares);
                keep_between(&mut squares, horizon.clear, reach * reach);
                horizon.shares(&squares, &mut shares);
                shares.iter_mut().for_each(|share| *share = weight(*share) - 1.0);
                rings.add(&squares, |place| shares[place]);
            }
        }
    });
    rings.cumulative().collect()
}

/// The same, by the share of the window that it covers when shifted from one point to the other.
fn weigh_by_shift(map: &PlantMap, radii: &[f64], window: &Window) -> Vec<f64> {
    // Fixed, so that the sum's rounding does not depend on the threads.
    const PARTS: usize = 32;
    let (points, rounding) = (map.points(), map.rounding());
    let weigh = |part: usize| -> Vec<f64> {
        let mut rings = Rings::new(radii, rounding);
        for (index, &point) in (0..).zip(points).skip(part).step_by(PARTS) {
            // A shift and its reverse cover the same.
            let earlier = map.around(point, rings.reach).into_iter().filter(|&other| other < index);
            let shifts: Vec<Point> =
                earlier.map(|other| minus(points[other as usize], point)).collect();
            let squares: Vec<f64> = shifts.iter().map(|&shift| dot(shift, shift)).collect();
            rings.add(&squares, |place| 2.0 * weight(window.overlap_share(shifts[place])));
        }
        rings.cumulative().collect()
    };
    let parts: Vec<Vec<f64>> = (0..PARTS).into_par_iter().map(weigh).collect();
    (0..radii.len()).map(|radius| parts.iter().map(|part| part[radius]).sum()).collect()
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
        testing::{assert_close, assert_frequencies, assert_mean, properties, stream},
    };
    use proptest::prelude::*;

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

    /// Each ordered pair's offset, by the shortest way round if there is a torus.
    fn offsets(points: &[Point], sides: [f64; 2]) -> Vec<(Point, Point)> {
        let pairs = (0..points.len()).flat_map(|a| (0..points.len()).map(move |b| (a, b)));
        let offset = |a: Point, b: Point| {
            [0, 1].map(|i| (b[i] - a[i]) - sides[i] * ((b[i] - a[i]) / sides[i]).round())
        };
        pairs
            .filter(|(a, b)| a != b)
            .map(|(a, b)| (points[a], offset(points[a], points[b])))
            .collect()
    }

    proptest! {
        #![proptest_config(properties(24))]
        #[test]
        fn k_on_a_torus_matches_brute_force_beyond_half_its_width_and_on_its_edge(
            // On a grid of quarters, so that points repeat, lie on the edges, and tie with the radii.
            cells in prop::collection::vec([0..=48, 0..=32], 2..300),
            quarters in prop::collection::btree_set(0..40, 1..12),
        ) {
            let points: Vec<Point> = cells.iter().map(|cell| cell.map(|at| f64::from(at) / 4.0)).collect();
            let radii: Vec<f64> = quarters.iter().map(|&at| f64::from(at) / 4.0).collect();
            let offsets = offsets(&points, [12.0, 8.0]);
            let map = PlantMap::on_torus(points, [12.0, 8.0]).unwrap();
            for (k, radius) in k_function(&map, &radii, Correction::None(96.0)).into_iter().zip(radii) {
                let within = offsets.iter().filter(|(_, by)| dot(*by, *by) <= radius * radius).count();
                assert_close(k, 96.0 * within as f64 / offsets.len() as f64, 1e-12);
            }
        }

        #[test]
        fn k_in_a_rectangle_matches_the_textbook_weights(
            points in prop::collection::vec([0.0..12.0, 0.0..8.0], 2..300),
            radius in 0.5..4.0,
        ) {
            let (mut circles, mut shifts, offsets) = (0.0, 0.0, offsets(&points, [1e9; 2]));
            for &([x, y], [dx, dy]) in offsets.iter().filter(|(_, by)| by[0].hypot(by[1]) <= radius) {
                // The circle meets two sides at most, whose arcs overlap if it holds their corner.
                let [a, b] = [x.min(12.0 - x), y.min(8.0 - y)].map(|side| (side / dx.hypot(dy)).min(1.0).acos());
                circles += 1.0 / (1.0 - (2.0 * (a + b) - (a + b - PI / 2.0).max(0.0)) / (2.0 * PI));
                shifts += 96.0 / ((12.0 - dx.abs()) * (8.0 - dy.abs()));
            }
            let (map, window) = (PlantMap::new(points).unwrap(), Window::rectangle([0.0; 2], [12.0, 8.0]).unwrap());
            for (correction, sum) in [(Correction::Isotropic(&window), circles), (Correction::Translation(&window), shifts)] {
                let k = k_function(&map, &[radius / 3.0, radius], correction)[1];
                assert_close(k, 96.0 * sum / offsets.len() as f64, 1e-9);
            }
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
