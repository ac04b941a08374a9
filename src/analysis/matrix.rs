//! The little linear algebra that estimates need.

/// By rows.
pub type Matrix = Vec<Vec<f64>>;

pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

pub fn difference(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a - b).collect()
}

pub fn diagonal(size: usize, value: f64) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| if i == j { value } else { 0.0 }).collect()).collect()
}

/// Adds weight × left rightᵀ.
pub fn add_product(matrix: &mut Matrix, weight: f64, left: &[f64], right: &[f64]) {
    for (row, left) in matrix.iter_mut().zip(left) {
        row.iter_mut().zip(right).for_each(|(cell, right)| *cell += weight * left * right);
    }
}

/// Of one row or more, each with a weight.
pub fn means(rows: &[impl AsRef<[f64]>], weights: &[f64]) -> Vec<f64> {
    let (mut sums, total) = (vec![vec![0.0; rows[0].as_ref().len()]], weights.iter().sum::<f64>());
    for (row, weight) in rows.iter().zip(weights) {
        add_product(&mut sums, weight / total, &[1.0], row.as_ref());
    }
    sums.remove(0)
}

pub fn covariance(rows: &[impl AsRef<[f64]>], weights: &[f64]) -> Matrix {
    let (means, total) = (means(rows, weights), weights.iter().sum::<f64>());
    let mut sums = diagonal(means.len(), 0.0);
    for (row, weight) in rows.iter().zip(weights) {
        let centred = difference(row.as_ref(), &means);
        add_product(&mut sums, weight / total, &centred, &centred);
    }
    sums
}

/// The lower triangle L of a covariance matrix L Lᵀ.
#[derive(Clone)]
pub struct Cholesky(Matrix);

impl Cholesky {
    /// A direction with no variance is given a very small one, so that there is always an answer.
    pub fn new(matrix: &Matrix) -> Self {
        let mut lower: Matrix = Vec::new();
        for (index, given) in matrix.iter().enumerate() {
            let mut row = Vec::with_capacity(index + 1);
            for (column, above) in lower.iter().enumerate() {
                row.push((given[column] - dot(&row, above)) / above[column]);
            }
            let least = (1e-14 * given[index]).max(1e-30);
            row.push((given[index] - dot(&row, &row)).max(least).sqrt());
            lower.push(row);
        }
        Self(lower)
    }

    /// Gives independent values of variance 1 the matrix's covariance.
    pub fn colour(&self, white: &[f64]) -> Vec<f64> {
        self.0.iter().map(|row| dot(row, white)).collect()
    }

    /// The reverse.
    pub fn whiten(&self, values: &[f64]) -> Vec<f64> {
        let mut white = Vec::with_capacity(values.len());
        for (index, (row, value)) in self.0.iter().zip(values).enumerate() {
            white.push((value - dot(row, &white)) / row[index]);
        }
        white
    }

    /// The x for which L Lᵀ x is `values`.
    pub fn solve(&self, values: &[f64]) -> Vec<f64> {
        let mut answer = self.whiten(values);
        for (index, row) in self.0.iter().enumerate().rev() {
            answer[index] /= row[index];
            (0..index).for_each(|column| answer[column] -= row[column] * answer[index]);
        }
        answer
    }

    pub fn inverse(&self) -> Matrix {
        diagonal(self.0.len(), 1.0).iter().map(|unit| self.solve(unit)).collect()
    }

    /// Of L.
    pub fn ln_determinant(&self) -> f64 {
        self.0.iter().enumerate().map(|(index, row)| row[index].ln()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(64))]
        #[test]
        fn solving_undoes_multiplying(
            rows in prop::collection::vec(prop::array::uniform4(-3.0..3.0), 1..9),
            x in prop::array::uniform4(-3.0..3.0),
        ) {
            let mut matrix = diagonal(4, 0.1);
            rows.iter().for_each(|row| add_product(&mut matrix, 1.0, row, row));
            let (factor, product) =
                (Cholesky::new(&matrix), matrix.iter().map(|row| dot(row, &x)).collect::<Vec<_>>());
            for back in [factor.solve(&product), factor.whiten(&factor.colour(&x))] {
                prop_assert!(difference(&back, &x).iter().all(|gap| gap.abs() < 1e-9));
            }
        }
    }
}
