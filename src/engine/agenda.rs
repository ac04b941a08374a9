//! Who is due next. Each plant, nest, cell or walker has a slot, which holds the time of its next
//! event (Gibson & Bruck 2000).

use bevy_ecs::prelude::*;
use std::hint::select_unpredictable;

/// A tournament: the leaves are the slots, and each other node holds the earlier of the two below.
/// Node 1 is the root, and node n has nodes 2n and 2n + 1 below it.
#[derive(Resource)]
pub struct Agenda(Vec<Entry>);

#[derive(Clone, Copy)]
struct Entry {
    /// From 0 up, times are in the order of their bits, which compare faster.
    time: u64,
    slot: usize,
}

impl Agenda {
    /// Nothing is due yet.
    pub fn new(slots: usize) -> Self {
        Self(vec![Entry { time: f64::INFINITY.to_bits(), slot: 0 }; 2 * slots.next_power_of_two()])
    }

    /// The slot that is due first, and when.
    #[inline(always)]
    pub fn first(&self) -> (usize, f64) {
        (self.0[1].slot, f64::from_bits(self.0[1].time))
    }

    /// A slot beyond the last makes room for itself.
    #[inline(always)]
    pub fn set(&mut self, slot: usize, time: f64) {
        if slot >= self.0.len() / 2 {
            self.grow(slot);
        }
        let nodes = &mut self.0[..];
        let (mut node, mut earliest) =
            (nodes.len() / 2 + slot, Entry { time: time.to_bits(), slot });
        while node > 1 {
            let rival = nodes[node ^ 1];
            nodes[node] = earliest;
            // Which is earlier is a toss-up, so a branch would often be guessed wrongly.
            let loses = rival.time < earliest.time;
            earliest.time = select_unpredictable(loses, rival.time, earliest.time);
            earliest.slot = select_unpredictable(loses, rival.slot, earliest.slot);
            node /= 2;
        }
        nodes[1] = earliest;
    }

    #[cold]
    fn grow(&mut self, slot: usize) {
        let old = std::mem::replace(self, Self::new(slot + 1)).0;
        for (slot, entry) in old[old.len() / 2..].iter().enumerate() {
            self.set(slot, f64::from_bits(entry.time));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(128))]
        #[test]
        fn the_first_is_the_earliest(
            changes in prop::collection::vec((0..20usize, 0..6u8), 1..60),
        ) {
            let (mut agenda, mut times) = (Agenda::new(1), [f64::INFINITY; 20]);
            for (slot, time) in changes {
                times[slot] = f64::from(time) / 4.0;
                agenda.set(slot, times[slot]);
                let (first, earliest) = (agenda.first(), times.into_iter().fold(f64::MAX, f64::min));
                prop_assert_eq!((times[first.0], first.1), (earliest, earliest));
            }
        }
    }
}
