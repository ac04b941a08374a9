//! One of the user's formulas, worked out on a plant.

use super::{super::laws::Plant, names::Input};
use crate::{
    engine::{stretch::Bounds, track::Track},
    error::{Error, Result},
    formula::{Behaviour, Formula},
    text::{excerpt, rounded},
};

/// A solver overshoots a limit by up to this share, as that of `r * (1 - aphids / K)`. A rate that
/// is negative only by so much counts as 0.
const ROUNDING: f64 = 1e-7;

pub struct Rate {
    /// Its place among [`Own::rates`](super::Own::rates).
    pub number: usize,
    /// What messages call it.
    pub title: String,
    pub formula: Formula<Input>,
    /// Whether it may be negative, as growth may.
    is_signed: bool,
    /// Whether it reads the aphids or the tending, which the fast engine knows only within a band.
    pub varies_in_a_band: bool,
    pub reads_others: bool,
}

impl Plant<'_> {
    #[inline(always)]
    fn read(&self, input: Input) -> f64 {
        match (input, &self.around) {
            (Input::Aphids, _) => self.aphids,
            (Input::Tending, _) => self.tending,
            (Input::Vigour, _) => self.period.vigour,
            (Input::Other(index), Some(around)) => around.others[index],
            (Input::Column(index), Some(around)) => around.own.columns[index][around.site],
            (_, None) => f64::NAN,
        }
    }
}

impl Rate {
    pub fn new(title: String, formula: Formula<Input>, is_signed: bool) -> Self {
        let varies_in_a_band =
            formula.variables().any(|input| matches!(input, Input::Aphids | Input::Tending));
        let reads_others = formula.variables().any(|input| matches!(input, Input::Other(_)));
        Self { number: 0, title, formula, is_signed, varies_in_a_band, reads_others }
    }

    /// Its title, and its text.
    pub fn quoted(&self) -> String {
        format!("{} (`{}`)", self.title, excerpt(&self.formula.text))
    }

    /// 0 where it has no fit value. A solver's trial steps may go there; if a run does, `check` stops it.
    #[inline(never)]
    pub fn at(&self, plant: &Plant<'_>) -> f64 {
        match plant.around.and_then(|around| around.supposed.get(self.number)) {
            Some(&value) => value,
            None => self.fit(self.formula.value(&|input| plant.read(input))),
        }
    }

    /// The same, were the plant to have so many ladybugs.
    pub fn with_ladybugs(&self, plant: &Plant<'_>, ladybugs: f64) -> f64 {
        self.fit(self.formula.value(&|input| {
            if input == Input::Other(0) { ladybugs } else { plant.read(input) }
        }))
    }

    #[inline(always)]
    fn fit(&self, value: f64) -> f64 {
        if value.is_finite() && (value > 0.0 || self.is_signed) { value } else { 0.0 }
    }

    /// For any state between two, unless it might have no fit value there, or pass `highest`.
    pub fn between(&self, [one, other]: [&Plant<'_>; 2], highest: f64) -> Option<Bounds> {
        let range = |input: Input| -> Bounds {
            let (one, other) = (one.read(input), other.read(input));
            if one < other {
                Bounds { least: one, most: other }
            } else {
                Bounds { least: other, most: one }
            }
        };
        let lowest = if self.is_signed { -highest } else { 0.0 };
        let bounds = if self.varies_in_a_band {
            self.formula.bounds(&range)?
        } else {
            let value = self.formula.value(&|input| one.read(input));
            Bounds { least: value, most: value }
        };
        (lowest <= bounds.least && bounds.most <= highest).then_some(bounds)
    }

    /// Over a step of a solver. One that may not be negative has a corner where it reaches 0.
    pub fn behaviour(&self, read: &impl Fn(Input) -> Track) -> Behaviour {
        let mut behaviour = self.formula.behaviour(read);
        if !self.is_signed {
            behaviour.unseen += behaviour.corner();
        }
        behaviour
    }

    /// Of its fit values along a track. If that has no bounds, the step is an instant, and samples will do.
    pub fn range(&self, track: Track) -> Bounds {
        let Bounds { least, most } = track.bounds;
        if (most - least).is_finite() {
            return Bounds { least: self.fit(least), most: self.fit(most) };
        }
        let fit = |samples: [f64; _]| Track::through(samples.map(|value| self.fit(value))).bounds;
        track.samples.map(fit).unwrap_or_default()
    }

    pub fn reads(&self, wanted: impl Fn(Input) -> bool) -> bool {
        self.formula.variables().any(wanted)
    }

    pub fn check(&self, plant: &Plant<'_>, highest: f64, time: f64) -> Result<()> {
        let value = self.formula.value(&|input| plant.read(input));
        let is_fit =
            value.abs() <= highest && (value >= 0.0 || self.is_signed || self.is_about_zero(plant));
        if is_fit { Ok(()) } else { Err(self.fault(plant, value, time)) }
    }

    fn is_about_zero(&self, plant: &Plant<'_>) -> bool {
        let nearby = |input: Input| -> Bounds {
            let (value, reach) = (plant.read(input), ROUNDING * plant.read(input).abs());
            Bounds { least: value - reach, most: value + reach }
        };
        self.formula.bounds(&nearby).is_some_and(|bounds| bounds.most >= 0.0)
    }

    #[cold]
    fn fault(&self, plant: &Plant<'_>, value: f64, time: f64) -> Error {
        let (problem, mend) = match value {
            _ if value.is_nan() => (
                "is not a number (NaN)".to_owned(),
                "look for 0 / 0, or the root or logarithm of a negative number; `if(condition, value, otherwise)` can set such a case apart",
            ),
            _ if value.is_infinite() => (
                "is infinite".to_owned(),
                "look for a division by 0, log(0), or a very large power; `if(condition, value, otherwise)` can set such a case apart",
            ),
            ..0.0 if !self.is_signed => (
                format!("is negative ({})", rounded(value)),
                "write `max(0, …)` around it, and give any loss a process of its own",
            ),
            _ => (
                format!("runs away, to {}", rounded(value)),
                "at that rate the run would never end; check its numbers, and that something limits what it reads",
            ),
        };
        let (site, shown) = (
            plant.around.map_or(0, |around| around.site),
            self.formula.show(&|input| plant.read(input)),
        );
        Error::failure(format!(
            "{} {problem} on plant {site} at time {}: {shown}",
            self.title,
            rounded(time)
        ))
        .mend(mend)
    }
}
