//! Where a winged aphid lands: on plant i, which may be its own, with weight exp(−δ_W d). It is
//! lost with weight g_W.

use super::{Field, community::keys::WingedAphids};
use crate::{
    engine::random::{Draw, Stream, pick},
    error::Result,
    habitat::{distances::Distances, kernel::Kernel, plant_map::distance},
};
use std::sync::Arc;

/// The share of all weight that plants out of range may add up to.
const NEGLIGIBLE: f64 = 1e-7;

/// In a field of up to this many plants, the twin can afford the weight of every pair.
const MOST_PAIRED: usize = 2000;

pub fn paths(keys: &WingedAphids, distances: &Distances) -> Result<Arc<Kernel>> {
    distances.kernel(
        keys.distance_decay,
        NEGLIGIBLE * (1.0 + keys.loss_weight),
        "winged_aphids.distance_decay",
    )
}

impl Field {
    /// The plant that it lands on, or `None` if it is lost. This weighs every plant in range.
    pub fn weigh_and_land_blind(&self, from: usize, stream: &mut Stream) -> Option<usize> {
        let (keys, paths) = self.keys.winged_aphids.as_ref().zip(self.wing_paths.as_ref())?;
        let mut choices = vec![(None, keys.loss_weight), (Some(from), 1.0)];
        choices.extend(paths.others(from).map(|(to, near)| (Some(to), near)));
        let total: f64 = choices.iter().map(|(_, weight)| weight).sum();
        pick(choices.into_iter(), stream.uniform() * total).flatten()
    }

    /// With no immigrants, the least landing on an empty plant founds a colony in the twin.
    fn needs_every_wing_path(&self) -> bool {
        self.keys.aphids.immigration == 0.0
            && self.wing_paths.as_ref().is_some_and(|paths| paths.left_out > 0.0)
    }

    /// For the twin: the weight from each plant to every plant, or none if those in range will do.
    pub fn every_wing_path(&self) -> Vec<Vec<f64>> {
        let points = self.planting.map.points();
        match &self.wing_paths {
            Some(paths) if self.needs_every_wing_path() && points.len() <= MOST_PAIRED => {
                let weight = |from, to| -> f64 { paths.weight(distance(from, to)) };
                points
                    .iter()
                    .map(|&from| points.iter().map(|&to| weight(from, to)).collect())
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn notice_of_wing_range(&self) -> Option<String> {
        let is_cut = self.needs_every_wing_path() && self.shape.sites > MOST_PAIRED;
        (is_cut && self.planting.aphids.contains(&0.0)).then(|| {
            format!("on over {MOST_PAIRED} plants the twin leaves out the farthest {NEGLIGIBLE:e} of winged flights, so it founds no colony that only they would reach")
        })
    }
}
