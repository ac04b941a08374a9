//! A small alias table (Vose 1991), stored inline so that a draw touches one cache line.

use super::random::Stream;
use rand::Rng;

pub const SLOTS: usize = 16;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The chance of `outcomes[0]`, in units of 2^-32.
    threshold: u32,
    outcomes: [u32; 2],
}

/// Draws one of up to [`SLOTS`] outcomes in constant time.
#[derive(Clone, Default)]
pub struct AliasTable([Slot; SLOTS]);

impl AliasTable {
    /// Takes outcomes and their weights, of which at least one is positive.
    pub fn new(weighted: &[(u32, f64)]) -> Self {
        let total: f64 = weighted.iter().map(|&(_, weight)| weight).sum();
        let heaviest = weighted.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |w| w.0);
        let mut shares = [(heaviest, 0.0); SLOTS];
        for (share, &(outcome, weight)) in shares.iter_mut().zip(weighted) {
            if weight > 0.0 {
                *share = (outcome, weight / total * SLOTS as f64);
            }
        }
        let mut slots = shares.map(|(outcome, _)| Slot { threshold: 0, outcomes: [outcome; 2] });
        let (mut light, mut heavy): (Vec<usize>, Vec<usize>) =
            (0..SLOTS).partition(|&slot| shares[slot].1 < 1.0);
        while let (Some(filled), Some(&giver)) = (light.pop(), heavy.last()) {
            slots[filled].threshold = (shares[filled].1 * 2f64.powi(32)).round() as u32;
            slots[filled].outcomes[1] = shares[giver].0;
            shares[giver].1 -= 1.0 - shares[filled].1;
            if shares[giver].1 < 1.0 {
                light.extend(heavy.pop());
            }
        }
        Self(slots)
    }

    #[inline(always)]
    pub fn draw(&self, stream: &mut Stream) -> u32 {
        let bits = stream.next_u64();
        let slot = &self.0[(bits >> 32) as usize % SLOTS];
        slot.outcomes[usize::from(bits as u32 >= slot.threshold)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(256))]
        #[test]
        fn slots_add_up_to_the_weights(
            mut weights in prop::collection::vec(prop_oneof![Just(0.0), 0.0..1.0], 0..SLOTS)
        ) {
            weights.push(0.1);
            let weighted: Vec<_> = (0..).zip(weights.iter().copied()).collect();
            let mut chances = vec![0.0; weights.len()];
            for slot in AliasTable::new(&weighted).0 {
                let first = f64::from(slot.threshold) / 2f64.powi(32);
                chances[slot.outcomes[0] as usize] += first / SLOTS as f64;
                chances[slot.outcomes[1] as usize] += (1.0 - first) / SLOTS as f64;
            }
            let total: f64 = weights.iter().sum();
            for (chance, weight) in chances.iter().zip(&weights) {
                prop_assert!((chance - weight / total).abs() < 1e-9);
            }
        }
    }
}
