//! The landings on every plant. A flight is an event for each pair of plants, but each weight is a
//! part that depends on distance times parts that depend on one plant alone. So these kinds supply
//! their own sums, and a test holds those to the sums over pairs.

use super::{Survey, Twin, add};
use crate::biology::attraction::pull;

impl Twin {
    /// Σ_j out_j w_ji / (g + Σ_k w_jk), and the satiety that those ladybugs bring.
    pub(super) fn sum_landings(&self, take_offs: &[f64], survey: &Survey<'_>, sums: &mut [f64]) {
        let (field, blocks) = (&*self.field, &self.blocks);
        let flight = &field.keys.ladybugs.flight;
        let near =
            |values: &[f64]| -> Vec<f64> { self.flight_sums.sum(&field.flight_paths, values) };
        let weights: Vec<f64> = survey
            .plants
            .iter()
            .map(|at| flight.attraction * pull(flight.attraction_saturation, at.ladybugs))
            .collect();
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        // The ladybugs that leave each plant, for each unit of the weight that they choose among.
        let mut shares = near(&weights);
        for (from, (share, &out)) in shares.iter_mut().zip(take_offs).enumerate() {
            let choices = flight.leave_weight + *share;
            if field.is_range_enough(choices, heaviest) {
                *share = out / choices;
                continue;
            }
            *share = 0.0;
            if out > 0.0 {
                let chances = field.landing_chances(from, |to| weights[to]);
                let brought = out * survey.satiety.get(from).unwrap_or(&0.0);
                add(&mut sums[blocks.ladybugs.clone()], &chances, std::iter::repeat(out));
                add(&mut sums[blocks.satiety.clone()], &chances, std::iter::repeat(brought));
            }
        }
        add(&mut sums[blocks.ladybugs.clone()], &weights, near(&shares));
        if !survey.satiety.is_empty() {
            shares.iter_mut().zip(&survey.satiety).for_each(|(share, mean)| *share *= mean);
            add(&mut sums[blocks.satiety.clone()], &weights, near(&shares));
        }
    }

    /// Σ_j out_j e^(−δ_W d_ji) / (g_W + Σ_k e^(−δ_W d_jk))
    pub(super) fn sum_blind_landings(&self, take_offs: &[f64], sums: &mut [f64]) {
        let (Some((tiles, choices)), Some(paths)) = (&self.wing_sums, &self.field.wing_paths)
        else {
            return;
        };
        let shares: Vec<f64> =
            take_offs.iter().zip(choices).map(|(out, choices)| out / choices).collect();
        let aphids = &mut sums[self.blocks.aphids.clone()];
        if self.every_wing_path.is_empty() {
            add(aphids, &tiles.sum(paths, &shares), std::iter::repeat(1.0));
        }
        for (weights, &share) in self.every_wing_path.iter().zip(&shares) {
            add(aphids, weights, std::iter::repeat(share));
        }
    }
}
