//! Weighted least squares of several responses on many predictors.

use super::matrix::{Cholesky, Matrix, add_product, covariance, difference, dot, means};

/// Added to each predictor's variance, as a share of it, so that some may repeat others.
const RIDGE: f64 = 1e-6;

pub struct MultipleRegression {
    centre: Vec<f64>,
    levels: Vec<f64>,
    /// A row for each response.
    slopes: Matrix,
}

impl MultipleRegression {
    pub fn new(predictors: &[&[f64]], responses: &[&[f64]], weights: &[f64]) -> Self {
        let (centre, levels) = (means(predictors, weights), means(responses, weights));
        let (mut variances, total_weight) =
            (covariance(predictors, weights), weights.iter().sum::<f64>());
        for (index, row) in variances.iter_mut().enumerate() {
            // One that is constant but for rounding must get no slope.
            row[index] += RIDGE * row[index] + 1e-14 * (1.0 + centre[index].powi(2));
        }
        let mut products = vec![vec![0.0; centre.len()]; levels.len()];
        for ((x, y), weight) in predictors.iter().zip(responses).zip(weights) {
            let (x, y) = (difference(x, &centre), difference(y, &levels));
            add_product(&mut products, weight / total_weight, &y, &x);
        }
        let spread = Cholesky::new(&variances);
        let slopes = products.iter().map(|row| spread.solve(row)).collect();
        Self { centre, levels, slopes }
    }

    pub fn predict(&self, predictors: &[f64]) -> Vec<f64> {
        let centred = difference(predictors, &self.centre);
        self.slopes
            .iter()
            .zip(&self.levels)
            .map(|(row, level)| level + dot(row, &centred))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::Draw,
        testing::{assert_close, stream},
    };

    #[test]
    fn it_finds_a_plane_past_idle_predictors() {
        let mut stream = stream();
        let mut row = |_| {
            let (a, b) = (stream.normal(), stream.normal());
            [a, b, 2.0 * a, 0.1, 3.0 + a - 2.0 * b]
        };
        let mut rows: Vec<[f64; 5]> = (0..30).map(&mut row).collect();
        // A row with no weight has no say.
        rows[0][4] = 100.0;
        let weights: Vec<f64> = (0..30).map(f64::from).collect();
        let (x, y): (Vec<_>, Vec<_>) = rows.iter().map(|row| row.split_at(4)).unzip();
        let plane = MultipleRegression::new(&x, &y, &weights);
        assert_close(plane.predict(&[1.0, -1.0, 2.0, 0.1])[0], 6.0, 1e-5);
    }
}
