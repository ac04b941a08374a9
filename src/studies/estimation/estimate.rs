//! One key's estimate, and the words for what may be wrong with it.

use super::ranges::Unknown;
use crate::{
    analysis::matrix::{Cholesky, Matrix},
    engine::table::{Cell, Column, Kind, TableSpec},
    error::Result,
    output::{rows::Rows, staged::Staged},
    text::{listed, rounded},
};
use std::path::Path;

pub const ESTIMATES: &str = "estimates";
/// Two keys trade off if their correlation is beyond this, with the others free or held.
const TRADE_OFF: f64 = 0.8;
/// More are counted, and not named.
const MOST_NAMED: usize = 4;

/// A row of the table `estimates`.
#[derive(Clone, Default)]
pub struct Estimate {
    pub key: String,
    /// The best value, or the posterior's median.
    pub estimate: f64,
    /// 90% limits.
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// Whether the counts pin it down, if that is known.
    pub identified: Option<bool>,
    /// The end of its range that it sits on.
    pub bound: Option<f64>,
    /// Of a posterior.
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    pub r_hat: Option<f64>,
    pub effective_size: Option<f64>,
    pub tail_effective_size: Option<f64>,
    /// The 90% limits within each separate range of its posterior, if that has more than one.
    pub modes: Vec<[f64; 2]>,
}

impl Estimate {
    /// With enough digits to tell its limits apart.
    pub fn show(&self, number: f64) -> String {
        let width = self.high.zip(self.low).map_or(f64::INFINITY, |(high, low)| high - low);
        if !(1e-4..1e3).contains(&number.abs()) || width >= 0.05 * number.abs() || width == 0.0 {
            return rounded(number);
        }
        let most = 5.0 - number.abs().log10().floor();
        format!("{number:.0$}", (1.0 - width.log10().floor()).clamp(0.0, most) as usize)
    }

    pub fn limits(&self) -> Option<String> {
        Some(format!("{} to {}", self.show(self.low?), self.show(self.high?)))
    }

    /// As in "1.2 to 1.4, or 3.1 to 3.5".
    pub fn ranges(&self) -> String {
        let limits = |&[low, high]: &[f64; 2]| -> Option<String> {
            Self { low: Some(low), high: Some(high), ..Self::default() }.limits()
        };
        self.modes.iter().filter_map(limits).collect::<Vec<String>>().join(", or ")
    }

    fn clause(&self) -> String {
        match (self.identified, self.limits()) {
            _ if !self.modes.is_empty() => {
                format!("`{}` has {} separate ranges", self.key, self.modes.len())
            }
            (Some(false), _) => format!("`{}` is not identified", self.key),
            (_, Some(limits)) => {
                format!("`{}` is {} (90% limits {limits})", self.key, self.show(self.estimate))
            }
            _ => format!("`{}` is {}", self.key, self.show(self.estimate)),
        }
    }
}

/// The first sentence, after its opening words.
pub fn headline(keys: &[Estimate]) -> String {
    let mut clauses: Vec<String> = keys.iter().take(MOST_NAMED).map(Estimate::clause).collect();
    if keys.len() > MOST_NAMED {
        clauses.push(format!("the table has {} more", keys.len() - MOST_NAMED));
    }
    listed(&clauses)
}

/// Of keys that sit on a bound, or are not identified. `sign` says what showed that.
pub fn doubts(keys: &[Estimate], unknowns: &[Unknown], sign: &str) -> Vec<String> {
    let mut doubts = Vec::new();
    let loose = keys.iter().filter(|key| key.identified == Some(false) && key.modes.is_empty());
    let loose: Vec<String> = loose.map(|key| format!("`{}`", key.key)).collect();
    if !loose.is_empty() {
        doubts.push(format!(
            "Not identified: {}. {sign}, so a value printed here says little of the insects.",
            listed(&loose)
        ));
    }
    for (key, unknown) in keys.iter().zip(unknowns) {
        // A fit's limits are cut off at the ends of the range.
        let is_limit = |end: &f64| key.sd.is_none() && [key.low, key.high].contains(&Some(*end));
        let Some(bound) = key.bound.or(unknown.ends().into_iter().find(is_limit)) else { continue };
        let (end, beyond) =
            if bound == unknown.ends()[0] { ("lower", "below") } else { ("upper", "above") };
        let how = if key.bound.is_some() { "sits on" } else { "has limits that are cut off at" };
        doubts.push(format!(
            "`{}` {how} its {end} bound, {}. A value {beyond} that might do as well or better: widen the range if the biology allows.",
            key.key,
            rounded(bound)
        ));
    }
    doubts
}

/// Two keys whose estimates hang together.
pub struct TradeOff {
    pub keys: [usize; 2],
    pub correlation: f64,
    /// Whether that is with the other keys held fixed.
    is_partial: bool,
}

impl TradeOff {
    /// Every pair, the closest first.
    pub fn all(covariance: &Matrix) -> Vec<Self> {
        let precision = Cholesky::new(covariance).inverse();
        let scaled = |of: &Matrix, a: usize, b: usize| -> f64 {
            let correlation = of[a][b] / (of[a][a] * of[b][b]).sqrt();
            if correlation.is_finite() { correlation } else { 0.0 }
        };
        let mut pairs = Vec::new();
        for second in 0..covariance.len() {
            for first in 0..second {
                let (plain, partial) =
                    (scaled(covariance, first, second), -scaled(&precision, first, second));
                let is_partial = plain.abs() <= TRADE_OFF && partial.abs() > TRADE_OFF;
                let correlation = if is_partial { partial } else { plain };
                pairs.push(Self { keys: [first, second], correlation, is_partial });
            }
        }
        pairs.sort_by(|a, b| b.correlation.abs().total_cmp(&a.correlation.abs()));
        pairs
    }

    pub fn doubts(pairs: &[Self], keys: &[Estimate]) -> Vec<String> {
        let close: Vec<&Self> = pairs.iter().filter(|p| p.correlation.abs() > TRADE_OFF).collect();
        let mut doubts: Vec<String> =
            close.iter().take(MOST_NAMED).map(|pair| pair.describe(keys)).collect();
        if close.len() > MOST_NAMED {
            doubts.push(format!("So do {} more pairs of keys.", close.len() - MOST_NAMED));
        }
        doubts
    }

    fn describe(&self, keys: &[Estimate]) -> String {
        let [first, second] = self.keys.map(|index| &keys[index]);
        let is_loose = [first, second].iter().any(|key| key.identified == Some(false));
        format!(
            "`{}` and `{}` trade off against each other (correlation {:.2}{}): the counts fix a combination of them better than either.{}",
            first.key,
            second.key,
            self.correlation,
            if self.is_partial { " with the other keys held" } else { "" },
            if is_loose { " They are confounded: fix one from other evidence." } else { "" },
        )
    }
}

/// Ready to publish.
pub fn table(folder: &Path, estimates: &[Estimate]) -> Result<Staged> {
    let value = |name: &str| -> Column { Column::float(name, "as the key") };
    let mut columns = vec![Column::text("key")];
    columns.extend(["estimate", "low", "high"].map(value));
    columns.push(Column::new("identified", Kind::Bool));
    columns.extend(["bound", "mean", "sd"].map(value));
    columns.extend([Column::float("r_hat", "no unit"), Column::float("effective_size", "draws")]);
    columns.push(Column::float("tail_effective_size", "draws"));
    let spec = TableSpec { name: ESTIMATES, columns };
    let mut rows = Rows::create(folder, &spec)?;
    for one in estimates {
        let start: [Cell<'_>; 5] = [
            one.key.as_str().into(),
            one.estimate.into(),
            one.low.into(),
            one.high.into(),
            one.identified.into(),
        ];
        let rest =
            [one.bound, one.mean, one.sd, one.r_hat, one.effective_size, one.tail_effective_size];
        rows.push(start.into_iter().chain(rest.map(Cell::from)));
    }
    rows.stage()
}
