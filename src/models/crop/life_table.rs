//! The ages, classes and rates of pea aphids.

use super::keys::{Ages, Aphids};
use crate::error::{Error, Result};

/// A row of the paper's Table 2.
pub struct Class {
    pub name: &'static str,
    /// AWT, in mg.
    pub weight: f64,
    /// FACTE: the relative chance of being caught.
    pub capture: f64,
    /// FACTL: the relative chance of dropping off the plant.
    pub dropping: f64,
}

const fn class(name: &'static str, weight: f64, capture: f64, dropping: f64) -> Class {
    Class { name, weight, capture, dropping }
}

pub const CLASSES: [Class; 7] = [
    class("instar_1", 0.17, 1.68, 0.64),
    class("instar_2", 0.33, 1.28, 0.68),
    class("instar_3", 0.91, 0.75, 1.05),
    class("instar_4", 1.88, 0.52, 1.13),
    class("wingless_adults", 3.82, 0.46, 1.29),
    class("winged_adults", 2.15, 0.36, 1.97),
    class("mummies", 1.88, 0.57, 0.0),
];
pub const MUMMY: usize = 6;

const AGES: u8 = 90;
const MUMMY_AGES: u8 = 15;

/// A form and an age in quips: first the wingless by age, then the winged, then the mummies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stage(pub u8);

impl Stage {
    pub const COUNT: usize = 2 * AGES as usize + MUMMY_AGES as usize;
    pub const NEWBORN: Self = Self(0);
    pub const NEWBORN_WINGED: Self = Self(AGES);
    pub const NEW_MUMMY: Self = Self(2 * AGES);

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::COUNT as u8).map(Self)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn age(self) -> u8 {
        self.0 % AGES
    }

    pub fn is_mummy(self) -> bool {
        self.0 >= 2 * AGES
    }

    /// An index into [`CLASSES`]. The fourth instar of a winged aphid lasts a quip longer.
    #[inline]
    pub fn class(self) -> usize {
        match (self.0 / AGES, self.age()) {
            (2, _) => MUMMY,
            (_, age @ 0..12) => usize::from(age / 4),
            (0, 12..18) | (1, 12..19) => 3,
            (form, _) => 4 + usize::from(form),
        }
    }

    pub fn can_be_parasitised(self) -> bool {
        !self.is_mummy() && (4..=17).contains(&self.age())
    }

    /// The stage a quip later, unless it has reached the end of its span.
    pub fn older(self) -> Option<Self> {
        (self.age() + 1 < if self.is_mummy() { MUMMY_AGES } else { AGES })
            .then_some(Self(self.0 + 1))
    }
}

/// The stages that there are, with their shares, and the sum of the shares up to each.
pub struct Mixture {
    pub stages: Vec<(Stage, f64)>,
    pub sums: Vec<f64>,
}

pub struct LifeTable {
    /// Births in a quip, by stage.
    pub fecundity: Vec<f64>,
    /// What the population multiplies by in a quip, with no ladybugs.
    pub growth: f64,
    /// How many of each stage there are at the start, for each living aphid.
    pub shares: Vec<f64>,
}

impl LifeTable {
    pub fn new(keys: &Aphids) -> Result<Self> {
        let schedule = &keys.fecundity;
        let sound = |&[age, births]: &[f64; 2]| -> bool {
            (0.0..=90.0).contains(&age) && (0.0..=1e3).contains(&births)
        };
        if !schedule.iter().all(sound) || !schedule.is_sorted_by(|a, b| a[0] < b[0]) {
            return Err(Error::key("aphids.fecundity", "is not a schedule of births by age").mend(
                "give [age, births] pairs, with rising ages from 0 to 90 and births from 0 to 1000",
            ));
        }
        let births = |stage: Stage| -> f64 {
            let age = f64::from(stage.age());
            let covered = schedule
                .first()
                .zip(schedule.last())
                .is_some_and(|(a, b)| (a[0]..=b[0]).contains(&age));
            if covered && !stage.is_mummy() {
                keys.field_fecundity * interpolate(schedule, age)
            } else {
                0.0
            }
        };
        let fecundity: Vec<f64> = Stage::all().map(births).collect();
        // The chance of reaching each age, and of living through it.
        let mut reaching = vec![1.0];
        for stage in Stage::all().take(AGES.into()) {
            let parasitism = if stage.can_be_parasitised() { keys.parasitism } else { 0.0 };
            reaching.push(reaching[stage.index()] * (1.0 - keys.mortality) * (1.0 - parasitism));
        }
        let growth = euler_lotka(&reaching[1..], &fecundity);
        // Aphids that cannot breed have no stable distribution; they start as a steady stream.
        let discount = if growth > 0.0 { growth } else { 1.0 };
        let living = |stage: Stage| -> f64 {
            let form = [1.0 - keys.winged_fraction, keys.winged_fraction, 0.0]
                [usize::from(stage.0 / AGES)];
            form * reaching[usize::from(stage.age())] * discount.powi(-i32::from(stage.age()))
        };
        let total: f64 = Stage::all().map(living).sum();
        let hosts: f64 = Stage::all().filter(|stage| stage.can_be_parasitised()).map(living).sum();
        let parasitised = hosts * (1.0 - keys.mortality) * keys.parasitism;
        let share = |stage: Stage| -> f64 {
            let mummies = parasitised * discount.powi(-1 - i32::from(stage.age()));
            (if stage.is_mummy() { mummies } else { living(stage) }) / total
        };
        let shares = match &keys.initial_ages {
            None => Stage::all().map(share).collect(),
            Some(ages) => given_shares(ages, keys.winged_fraction, |stage| {
                let alive = if stage.is_mummy() { 1.0 } else { reaching[usize::from(stage.age())] };
                alive * discount.powi(-i32::from(stage.age()))
            })?,
        };
        Ok(Self { fecundity, growth, shares })
    }

    pub fn mixture_at_start(&self) -> Mixture {
        let stages: Vec<(Stage, f64)> = Stage::all()
            .zip(self.shares.iter().copied())
            .filter(|&(_, share)| share > 0.0)
            .collect();
        let mut sum = 0.0;
        let sums = stages.iter().map(|(_, share)| {
            sum += share;
            sum
        });
        Mixture { sums: sums.collect(), stages }
    }
}

/// Each stage's share, given each class's. Within a class, ages are in their `stable` proportions.
fn given_shares(ages: &Ages, winged: f64, stable: impl Fn(Stage) -> f64) -> Result<Vec<f64>> {
    let Ages { instar_1, instar_2, instar_3, instar_4, wingless_adults, winged_adults, mummies } =
        *ages;
    let given = [instar_1, instar_2, instar_3, instar_4, wingless_adults, winged_adults, mummies]
        .map(|number| number.unwrap_or(0.0));
    let living: f64 = given[..MUMMY].iter().sum();
    if living == 0.0 {
        return Err(Error::key("aphids.initial_ages", "has no living aphids")
            .mend("give the number of some class, as in `{ instar_2 = 1 }`"));
    }
    let weight = |stage: Stage| -> f64 {
        let is_juvenile = stage.class() < 4;
        let form =
            if is_juvenile { [1.0 - winged, winged][usize::from(stage.0 / AGES)] } else { 1.0 };
        // Where the life table lets none reach a class, its ages are even.
        form * stable(stage).max(1e-200)
    };
    let mut sums = [0.0; CLASSES.len()];
    Stage::all().for_each(|stage| sums[stage.class()] += weight(stage));
    let share = |stage: Stage| -> f64 {
        given[stage.class()] / living * (weight(stage) / sums[stage.class()])
    };
    Ok(Stage::all().map(share).collect())
}

/// The λ at which Σ surviving × fecundity × λ^−(age + 1) is 1, or 0 if there is next to no breeding.
fn euler_lotka(surviving: &[f64], fecundity: &[f64]) -> f64 {
    let replacement = |growth: f64| -> f64 {
        (1..)
            .zip(surviving.iter().zip(fecundity))
            .map(|(age, (alive, births))| alive * births * growth.powi(-age))
            .sum()
    };
    let (mut low, mut high) = (0.01, 1e7);
    if replacement(low) < 1.0 {
        return 0.0;
    }
    for _ in 0..100 {
        let middle = f64::sqrt(low * high);
        *(if replacement(middle) > 1.0 { &mut low } else { &mut high }) = middle;
    }
    low
}

/// Joins points, in order of x, by straight lines, and stays level beyond them.
pub fn interpolate(points: &[[f64; 2]], x: f64) -> f64 {
    let next = points.partition_point(|point| point[0] <= x);
    match (points[next.saturating_sub(1)], points.get(next).filter(|_| next > 0)) {
        ([x0, y0], Some([x1, y1])) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        ([_, level], None) => level,
    }
}
