//! A row of plants, cut into equal cells.

#[derive(Clone, Copy, Debug)]
pub struct Cells {
    pub length: f64,
    pub count: usize,
}

impl Cells {
    pub fn width(&self) -> f64 {
        self.length / self.count as f64
    }

    /// Where a cell begins; edge `count` is the row's end.
    #[inline]
    pub fn edge(&self, index: usize) -> f64 {
        self.length * (index as f64 / self.count as f64)
    }

    pub fn containing(&self, position: f64) -> usize {
        ((position / self.length * self.count as f64) as usize).min(self.count - 1)
    }

    /// The amount in each cell, given the amount up to any position.
    pub fn amounts(&self, up_to: impl Fn(f64) -> f64) -> Vec<f64> {
        let between = |cell: usize| -> f64 { up_to(self.edge(cell + 1)) - up_to(self.edge(cell)) };
        (0..self.count).map(|cell| between(cell).max(0.0)).collect()
    }
}
