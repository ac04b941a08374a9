//! Least-squares polynomials up to the cubic, fitted to a stream of points.

const TERMS: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Regression {
    /// The first point. Sums are taken about it, to keep their precision.
    origin: Option<[f64; 2]>,
    powers: [f64; 2 * TERMS - 1],
    products: [f64; TERMS],
    squares: f64,
}

#[derive(Clone, Debug)]
pub struct Polynomial {
    /// From the constant up.
    pub coefficients: Vec<f64>,
    /// `None` if y does not vary.
    pub r_squared: Option<f64>,
}

impl Polynomial {
    pub fn at(&self, x: f64) -> f64 {
        self.coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
    }

    pub fn derivative(&self) -> Self {
        let terms = (1..).zip(self.coefficients.iter().skip(1));
        let coefficients = terms.map(|(power, term)| f64::from(power) * term).collect();
        Self { coefficients, r_squared: None }
    }

    /// Where it changes sign between two values, in order.
    pub fn crossings(&self, low: f64, high: f64) -> Vec<f64> {
        if self.coefficients.len() < 2 {
            return Vec::new();
        }
        // Between two turning points it can cross only once.
        let ends = [&[low][..], &self.derivative().crossings(low, high), &[high]].concat();
        let is_positive = |x: f64| -> bool { self.at(x) > 0.0 };
        let mut crossings = Vec::new();
        for pair in ends.windows(2).filter(|pair| is_positive(pair[0]) != is_positive(pair[1])) {
            let (mut before, mut after) = (pair[0], pair[1]);
            for _ in 0..60 {
                let middle = (before + after) / 2.0;
                if is_positive(middle) == is_positive(pair[0]) {
                    before = middle;
                } else {
                    after = middle;
                }
            }
            crossings.push(after);
        }
        crossings
    }
}

impl Regression {
    pub fn add(&mut self, x: f64, y: f64) {
        let [x0, y0] = *self.origin.get_or_insert([x, y]);
        let (x, y, mut power) = (x - x0, y - y0, 1.0);
        for index in 0..self.powers.len() {
            self.powers[index] += power;
            if index < TERMS {
                self.products[index] += power * y;
            }
            power *= x;
        }
        self.squares += y * y;
    }

    /// `None` if there are too few distinct x to settle it.
    pub fn fit(&self, degree: usize) -> Option<Polynomial> {
        let ([x0, y0], terms) = (self.origin?, degree + 1);
        let mut rows: Vec<Vec<f64>> = (0..terms)
            .map(|row| [&self.powers[row..row + terms], &[self.products[row]]].concat())
            .collect();
        // The normal equations are positive definite, so elimination needs no pivoting.
        for pivot in 0..terms {
            let lead = rows[pivot].clone();
            if lead[pivot] <= 1e-10 * self.powers[2 * pivot] {
                return None;
            }
            for (index, row) in rows.iter_mut().enumerate() {
                let factor = if index == pivot { 0.0 } else { row[pivot] / lead[pivot] };
                row.iter_mut().zip(&lead).for_each(|(value, lead)| *value -= factor * lead);
            }
        }
        let mut coefficients: Vec<f64> =
            (0..terms).map(|row| rows[row][terms] / rows[row][row]).collect();
        let explained: f64 =
            coefficients.iter().zip(self.products).map(|(c, product)| c * product).sum();
        let level = self.products[0].powi(2) / self.powers[0];
        let r_squared = (self.squares > level)
            .then(|| ((explained - level) / (self.squares - level)).clamp(0.0, 1.0));
        // Move the origin back, by Horner's shift.
        for first in 0..degree {
            (first..degree)
                .rev()
                .for_each(|term| coefficients[term] -= x0 * coefficients[term + 1]);
        }
        coefficients[0] += y0;
        Some(Polynomial { coefficients, r_squared })
    }

    pub fn slope(&self) -> Option<f64> {
        self.fit(1).map(|line| line.coefficients[1])
    }
}

impl FromIterator<[f64; 2]> for Regression {
    fn from_iter<I: IntoIterator<Item = [f64; 2]>>(points: I) -> Self {
        let mut regression = Self::default();
        points.into_iter().for_each(|[x, y]| regression.add(x, y));
        regression
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_cubic_is_recovered() {
        let points =
            (2..9).map(f64::from).map(|x| [x, 4.0 - 3.0 * x + 2.0 * x * x - 0.5 * x * x * x]);
        let cubic = points.collect::<Regression>().fit(3).unwrap();
        cubic
            .coefficients
            .iter()
            .zip([4.0, -3.0, 2.0, -0.5])
            .for_each(|(&c, known)| assert_close(c, known, 1e-8));
    }

    #[test]
    fn a_line_has_the_textbook_r_squared_and_one_x_has_none() {
        let line = [[1.0, 1.0], [2.0, 3.0], [3.0, 2.0]]
            .into_iter()
            .collect::<Regression>()
            .fit(1)
            .unwrap();
        assert_eq!((line.coefficients, line.r_squared), (vec![1.0, 0.5], Some(0.25)));
        assert_eq!([[1.0, 1.0], [1.0, 3.0]].into_iter().collect::<Regression>().slope(), None);
    }
}
