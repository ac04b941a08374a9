//! The points of a Sobol sweep (Saltelli et al. 2010). Each **row** draws two sets of values, A and B,
//! from a scrambled Sobol sequence (Burley 2020). Its points are A; A again; B; and then, for each
//! key, A with that key from B. Every point has its own random streams, so the two A's differ by
//! chance alone.

pub const MOST_ROWS: u64 = 1 << 16;
/// The places of its points in a row. That of the first key's comes next.
pub const A: usize = 0;
pub const AGAIN: usize = 1;
pub const B: usize = 2;

pub fn points_in_a_row(keys: usize) -> usize {
    B + 1 + keys
}

/// For each key, how far through its range a point is, from 0 to 1.
pub fn shares(point: u64, keys: usize, seed: u64) -> Vec<f64> {
    let width = points_in_a_row(keys) as u64;
    let (row, place) = ((point / width) as u32, (point % width) as usize);
    let share = |key: usize| -> f64 {
        let dimension = 2 * key + usize::from(place == B || place == B + 1 + key);
        sobol_burley::sample(row, dimension as u32, (seed ^ seed >> 32) as u32).into()
    };
    (0..keys).map(share).collect()
}
