//! Animals that move between neighbouring cells, arrive and are lost: a tridiagonal system.

#[derive(Clone, Debug)]
pub struct Transport {
    /// Per head per day, in each cell.
    pub left: Vec<f64>,
    pub right: Vec<f64>,
    pub loss: Vec<f64>,
    /// Per day, in each cell.
    pub gain: Vec<f64>,
}

impl Transport {
    pub fn still(cells: usize) -> Self {
        let none = vec![0.0; cells];
        Self { left: none.clone(), right: none.clone(), loss: none.clone(), gain: none }
    }

    /// The amounts one implicit step after `amounts`. An infinite step gives the steady state.
    ///
    /// This is the Thomas algorithm, arranged without a subtraction: no amount can come out
    /// negative, and what moves is conserved to rounding.
    pub fn step(&self, amounts: &[f64], step: f64) -> Vec<f64> {
        let cells = amounts.len();
        let (mut pivots, mut result) = (vec![0.0; cells], vec![0.0; cells]);
        let (mut lost_share, mut carried) = (0.0, 0.0);
        for cell in 0..cells {
            let lost = 1.0 / step + self.loss[cell] + self.left[cell] * lost_share;
            pivots[cell] = lost + self.right[cell];
            result[cell] = amounts[cell] / step + self.gain[cell] + carried;
            (lost_share, carried) =
                (lost / pivots[cell], result[cell] * self.right[cell] / pivots[cell]);
        }
        let mut returned = 0.0;
        for cell in (0..cells).rev() {
            result[cell] = (result[cell] + returned) / pivots[cell];
            returned = result[cell] * self.left[cell];
        }
        result
    }

    /// The second stage of the modified Patankar scheme (Burchard et al. 2003): the mean of the
    /// flows at `before` and at `after`, as rates per head of `after`.
    pub fn blend(&self, before: &[f64], later: &Self, after: &[f64]) -> Self {
        let mean = |first: &[f64], second: &[f64]| -> Vec<f64> {
            let weight = |cell: usize| -> f64 {
                if after[cell] > 0.0 { before[cell] / after[cell] } else { 0.0 }
            };
            (0..before.len())
                .map(|cell| (first[cell] * weight(cell) + second[cell]) / 2.0)
                .collect()
        };
        Self {
            left: mean(&self.left, &later.left),
            right: mean(&self.right, &later.right),
            loss: mean(&self.loss, &later.loss),
            gain: self
                .gain
                .iter()
                .zip(&later.gain)
                .map(|(first, second)| (first + second) / 2.0)
                .collect(),
        }
    }
}
