//! The patch with some populations continuous, as the hybrid engine plays it from the list of events.
//! The amounts are the twin's x, y, z and h, with 0 for a population of individuals.

use super::{
    APHIDS, Patch, deeds,
    events::{KINDS, State},
    plain::Plain,
    twin,
};
use crate::{
    engine::{
        deed::Deed,
        direct::Individuals,
        hybrid::{Jump, Mixture, Role, Start},
        journal::{Agent, Journal},
        lookout::Formulas,
        model::Census,
        random::{Stream, Streams},
        trough::Troughs,
    },
    error::Result,
};
use std::sync::Arc;

/// The place of h among the amounts, and of its rise after the kinds of event.
const H: usize = 3;
const AGEING: usize = KINDS.len();

pub struct Mixed {
    patch: Arc<Patch>,
    individuals: Plain,
    counts: [u32; 3],
    roles: Vec<Role>,
}

pub fn start(patch: &Arc<Patch>, streams: &Streams, journal: Journal) -> Result<Start<Mixed>> {
    let individuals = Plain::new(patch, streams, journal)?;
    let flowing = KINDS.iter().map(|kind| patch.is_continuous[kind.change.step().0]);
    let roles = flowing.chain([true]).map(|flows| Role { jumps: !flows, flows }).collect();
    let sizes = patch.keys.start().sizes.into_iter().zip(patch.is_continuous);
    Ok(Start {
        mixture: Mixed { patch: Arc::clone(patch), counts: individuals.counts, individuals, roles },
        amounts: sizes.map(|(size, flows)| if flows { size } else { 0.0 }).chain([0.0]).collect(),
        troughs: patch.troughs().only(|population| patch.is_continuous[population]),
    })
}

impl Mixed {
    #[inline]
    fn state(&self, amount: impl Fn(usize) -> f64) -> State {
        let size = |population: usize| -> f64 {
            match self.patch.is_continuous[population] {
                true => amount(population),
                false => f64::from(self.counts[population]) * self.patch.unit,
            }
        };
        State { sizes: [size(0), size(1), size(2)], cumulative_density: amount(H) }
    }
}

impl Formulas for Mixed {}

impl Mixture for Mixed {
    fn places(&self) -> usize {
        1
    }

    fn roles(&self) -> &[Role] {
        &self.roles
    }

    fn hold_from(&mut self, _: f64) -> f64 {
        f64::INFINITY
    }

    #[inline]
    fn rates(&self, _: usize, _: f64, amount: impl Fn(usize) -> f64, rates: &mut [f64]) {
        let (keys, state) = (&self.patch.keys, self.state(amount));
        for (kind, rate) in KINDS.iter().zip(&mut rates[..AGEING]) {
            *rate = kind.rate(keys, &state);
        }
        rates[AGEING] = keys.aphids.crowding * state.sizes[APHIDS];
    }

    fn sum_changes(&self, rates: &[f64], _: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0, 0.0, 0.0, rates[AGEING]];
        for (kind, rate) in KINDS.iter().zip(rates) {
            let (population, step) = kind.change.step();
            if self.patch.is_continuous[population] {
                sums[population] += rate * step;
            }
        }
        sums
    }

    fn least_changed(&self, _: usize, kind: usize, amounts: &[f64]) -> f64 {
        amounts[KINDS.get(kind).map_or(H, |kind| kind.change.step().0)]
    }

    fn happen(
        &mut self,
        jump: Jump,
        _: impl Fn(usize) -> f64,
        stream: &mut Stream,
    ) -> Result<Vec<usize>> {
        self.individuals.make(KINDS[jump.kind].change, jump.now, stream).map(|()| Vec::new())
    }

    fn recount(&mut self, _: usize, _: f64) {
        self.counts = self.individuals.counts;
    }

    fn check(&self, time: f64, amounts: &[f64]) -> Result<()> {
        self.patch.check(time, &twin::unpack(amounts))
    }

    fn act(
        &mut self,
        deed: Deed<'_>,
        (amounts, troughs): (&mut [f64], &mut Troughs),
        stream: &mut Stream,
    ) -> Result<()> {
        self.individuals.act(deed, stream)?;
        (self.patch, self.counts) = (Arc::clone(&self.individuals.patch), self.individuals.counts);
        let is_continuous = self.patch.is_continuous;
        match deed {
            Deed::Change { population, sites, change, .. } if is_continuous[population] => {
                deeds::take_the_mean((population, sites, change), amounts, troughs)
            }
            Deed::Change { .. } => {}
            Deed::Adopt { .. } => troughs.give_way_to(
                self.patch.troughs().only(|population| is_continuous[population]),
                amounts,
            ),
        }
        Ok(())
    }

    fn census(&mut self, amounts: &[f64], census: &mut Census) {
        let count = |population: usize| -> f64 {
            f64::from(self.counts[population]) + amounts[population] * self.patch.scale
        };
        twin::report(
            &State { sizes: [0, 1, 2].map(count), cumulative_density: amounts[H] },
            census,
        );
    }

    fn individuals(&mut self, now: f64) -> Vec<Agent> {
        self.individuals.individuals(now)
    }

    fn events(&self) -> u64 {
        self.individuals.events()
    }
}
