//! The counts in a figure, for `fit` and `infer` to add their models to.

use super::Problem;
use crate::{
    engine::model::Side,
    report::chart::{AGENTS, BLACK, Chart, Colour, Pen, TWIN, thinned},
};

/// In one chart.
pub const MOST_DOTS: usize = 1200;

/// Counts span many powers of ten, and include 0.
pub fn height(count: f64) -> f64 {
    (1.0 + count).log10()
}

impl Problem<'_> {
    pub fn colour(&self) -> Colour {
        if self.side == Side::Twin { TWIN } else { AGENTS }
    }

    pub fn time_axis(&self) -> String {
        format!("time ({})", self.scenario.first.model.shape().time_unit)
    }

    /// A chart for each population. `draw` is given the indices of its counts at each time, and
    /// adds the model beneath them.
    pub fn charts_of_counts(&self, draw: impl Fn(&mut Chart, &[&[usize]])) -> Vec<Chart> {
        let all = &self.counts.all;
        let chart = |indices: &Vec<usize>| -> Chart {
            let name = self.counts.names[all[indices[0]].population];
            let mut chart = Chart::new(name, &self.time_axis(), "log10 (1 + count)");
            draw(&mut chart, &self.counts.visits(indices));
            let dots = thinned(indices, MOST_DOTS).into_iter();
            let dots = dots.map(|index| [all[index].time, height(all[index].size)]);
            chart.add("counts", Pen::Dots(2), BLACK, dots);
            chart
        };
        self.counts.split_by(|count| count.population).iter().map(chart).collect()
    }
}
