//! What is worked out from the distances on a map. It is most of a field's memory, so the points,
//! treatments and actions of a scenario share all that they have in common.

use super::{
    circles::Circles,
    footpaths::Footpaths,
    kernel::{Kernel, Reach},
    moves::{self, Moves},
    plant_map::{PlantMap, Point},
    shared::Shared,
};
use crate::error::Result;
use std::sync::Arc;

/// The maps that one scenario has in use. Its clones are the same one.
#[derive(Clone, Default)]
pub struct Maps(Arc<Shared<Distances>>);

impl Maps {
    pub fn of(&self, points: Vec<Point>) -> Result<Arc<Distances>> {
        if let Some(same) = self.0.find(|one| one.map.points() == points) {
            return Ok(same);
        }
        Ok(self.0.add(Distances {
            map: Arc::new(PlantMap::new(points)?),
            kernels: Shared::default(),
            moves: Shared::default(),
            footpaths: Shared::default(),
            circles: Shared::default(),
        }))
    }
}

/// What it gives depends on what is asked alone, never on who asked before, so runs still repeat.
pub struct Distances {
    pub map: Arc<PlantMap>,
    kernels: Shared<Kernel>,
    moves: Shared<Moves>,
    footpaths: Shared<Footpaths>,
    circles: Shared<Circles>,
}

impl Distances {
    /// As for [`Kernel::new`].
    pub fn kernel(&self, decay: f64, negligible: f64, decay_key: &str) -> Result<Arc<Kernel>> {
        let negligible = rounded_down(negligible);
        let reach = Reach::new(&self.map, decay, negligible);
        match self.kernels.find(|kernel| kernel.decay == decay && kernel.reach() == reach) {
            Some(same) => Ok(same),
            None => Ok(self.kernels.add(Kernel::new(&self.map, decay, negligible, decay_key)?)),
        }
    }

    /// For a map of two plants or more. If too many pairs are in range, it blames `decay_key`.
    pub fn moves(&self, decay: f64, decay_key: &str) -> Result<Arc<Moves>> {
        match self.moves.find(|moves| moves.kernel.decay == decay) {
            Some(same) => Ok(same),
            None => {
                Ok(self.moves.add(Moves::new(self.kernel(decay, moves::LEFT_OUT, decay_key)?)))
            }
        }
    }

    /// `key` is the one that gives the `reach`.
    pub fn footpaths(&self, reach: f64, key: &str) -> Result<Arc<Footpaths>> {
        match self.footpaths.find(|paths| paths.reach == reach) {
            Some(same) => Ok(same),
            None => Ok(self.footpaths.add(Footpaths::new(&self.map, reach, key)?)),
        }
    }

    /// `key` is the one that gives the `radius`.
    pub fn circles(&self, centres: Vec<Point>, radius: f64, key: &str) -> Result<Arc<Circles>> {
        match self.circles.find(|circles| circles.radius == radius && circles.centres == centres) {
            Some(same) => Ok(same),
            None => Ok(self.circles.add(Circles::new(&self.map, centres, radius, key)?)),
        }
    }
}

/// To a power of 4. What is negligible moves with rates such as attraction, and each value would
/// otherwise have a kernel of its own.
fn rounded_down(weight: f64) -> f64 {
    let mut power = 1.0;
    while power > weight {
        power /= 4.0;
    }
    power
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        habitat::plant_map::scatter,
        testing::{properties, stream},
    };
    use proptest::{collection::vec, prelude::*};

    proptest! {
        #![proptest_config(properties(64))]
        #[test]
        fn a_kernel_leaves_out_no_more_than_was_asked_whoever_asked_before(
            asked in vec((prop::sample::select(vec![0.0, 0.5, 4.0]), -12.0..0.5f64), 1..8), side in 1.0..30.0,
        ) {
            let points = scatter(20, [side; 2], &mut stream());
            let distances = Maps::default().of(points.clone()).unwrap();
            let mut held = Vec::new();
            for (decay, power) in asked {
                let negligible = 10f64.powf(power);
                let shared = distances.kernel(decay, negligible, "").unwrap();
                let alone = Maps::default().of(points.clone()).unwrap().kernel(decay, negligible, "").unwrap();
                prop_assert!(shared.reach() == alone.reach() && shared.decay == decay);
                prop_assert!(shared.left_out <= negligible);
                prop_assert!(shared.left_out > 0.0 || (0..20).all(|plant| shared.others(plant).count() == 19));
                held.push(shared);
            }
        }
    }

    #[test]
    fn the_same_is_made_once_and_is_let_go_with_its_last_holder() {
        let maps = Maps::default();
        let points = scatter(50, [5.0; 2], &mut stream());
        let distances = maps.of(points.clone()).unwrap();
        assert!(Arc::ptr_eq(&distances, &maps.of(points.clone()).unwrap()));
        assert!(!Arc::ptr_eq(&distances, &maps.of(points[1..].to_vec()).unwrap()));
        let moves = distances.moves(1.0, "").unwrap();
        // Both reach every plant.
        assert!(Arc::ptr_eq(&moves.kernel, &distances.kernel(1.0, 1e-5, "").unwrap()));
        let tiles = moves.kernel.tiles();
        assert!(Arc::ptr_eq(&tiles, &moves.kernel.tiles()));
        assert_eq!([Arc::strong_count(&tiles), Arc::strong_count(&moves.kernel)], [1, 1]);
    }
}
