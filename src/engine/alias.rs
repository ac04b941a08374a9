//! A small alias table (Vose 1991), stored inline so that a draw touches little memory.

use super::random::Stream;
use rand::Rng;

pub const SLOTS: usize = 32;

#[derive(Clone, Copy, Default)]
struct Slot {
    outcome: u32,
    /// The chance of keeping that outcome, in units of 2^-32, rounded to a multiple of [`SLOTS`].
    /// The remainder is the slot whose outcome is taken otherwise.
    split: u32,
}

impl Slot {
    fn chance_and_alias(self) -> (u32, usize) {
        let alias = self.split % SLOTS as u32;
        (self.split - alias, alias as usize)
    }
}

/// Draws one of up to [`SLOTS`] outcomes in constant time.
#[derive(Clone, Default)]
pub struct AliasTable([Slot; SLOTS]);

impl AliasTable {
    /// Takes outcomes and their weights, of which at least one is positive.
    pub fn new(weighted: &[(u32, f64)]) -> Self {
        let total: f64 = weighted.iter().map(|&(_, weight)| weight).sum();
        let heaviest = weighted.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |w| w.0);
        let mut slots: [Slot; SLOTS] =
            std::array::from_fn(|slot| Slot { outcome: heaviest, split: slot as u32 });
        let mut shares = [0.0; SLOTS];
        for (slot, &(outcome, weight)) in weighted.iter().enumerate().filter(|(_, w)| w.1 > 0.0) {
            (slots[slot].outcome, shares[slot]) = (outcome, weight / total * SLOTS as f64);
        }
        let (mut light, mut heavy): (Vec<usize>, Vec<usize>) =
            (0..SLOTS).partition(|&slot| shares[slot] < 1.0);
        while let (Some(filled), Some(&giver)) = (light.pop(), heavy.last()) {
            let chance = (shares[filled] * 2f64.powi(32)).round() as u32;
            slots[filled].split = chance - chance % SLOTS as u32 + giver as u32;
            shares[giver] -= 1.0 - shares[filled];
            if shares[giver] < 1.0 {
                light.extend(heavy.pop());
            }
        }
        Self(slots)
    }

    #[inline(always)]
    pub fn draw(&self, stream: &mut Stream) -> u32 {
        let bits = stream.next_u64();
        let slot = (bits >> 32) as usize % SLOTS;
        let (chance, alias) = self.0[slot].chance_and_alias();
        self.0[std::hint::select_unpredictable((bits as u32) < chance, slot, alias)].outcome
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
            let slots = AliasTable::new(&weighted).0;
            for slot in slots {
                let (chance, alias) = slot.chance_and_alias();
                let kept = f64::from(chance) / 2f64.powi(32);
                chances[slot.outcome as usize] += kept / SLOTS as f64;
                chances[slots[alias].outcome as usize] += (1.0 - kept) / SLOTS as f64;
            }
            let total: f64 = weights.iter().sum();
            for (chance, weight) in chances.iter().zip(&weights) {
                prop_assert!((chance - weight / total).abs() < 1e-8);
            }
        }
    }
}
