//! What a posterior says, and whether it can be trusted.

use super::{
    Inference, figures, modes,
    posterior::{POSTERIOR, Posterior},
    predictive::Predictive,
    sampler::Sampler,
};
use crate::{
    analysis::{matrix::covariance, mixing::normal_scores},
    ensemble::Progress,
    error::Result,
    output::folder::Folder,
    report::answer::{Answer, Listing},
    studies::estimation::{
        self,
        estimate::{self, Estimate, TradeOff},
        residuals::Residuals,
    },
};

/// A key is not identified if its limits are further apart than this share of its prior's.
const LOOSE: f64 = 0.7;
const SIGN_OF_LOOSE: &str = "The limits of such a key span most of the range that you gave";
/// It sits on a bound if a limit is nearer to that than this share of the way between its limits. The
/// density at the bound is then over about half of its peak.
const EDGE: f64 = 0.07;

impl Inference<'_> {
    /// Publishes the report, with its tables.
    pub fn conclude(&self, folder: &mut Folder, progress: &dyn Progress) -> Result<Answer> {
        estimation::require_finished(folder, POSTERIOR)?;
        let (problem, keys) = (&self.problem, self.keys());
        let (posterior, prior) = (Posterior::read(self, folder)?, self.prior()?);
        let (estimates, pairs) = (self.estimates(&posterior, &prior), self.trade_offs(&posterior));
        let medians: Vec<f64> = estimates.iter().map(|one| one.estimate).collect();
        let predictive = Predictive::new(self, &posterior)?;
        let typical = self.typical(&posterior, &medians);
        let gap = problem.twin_gap(&problem.ranges.set_to(&typical), progress);
        let by = estimation::by_whom(problem.side, gap.as_ref().is_some_and(|gap| gap.is_far));
        let mut answer = Answer::default();
        let convergence = self.convergence(folder, &posterior, &estimates)?;
        answer.sentences.push(format!("{by} {}.", estimate::headline(&estimates[..keys])));
        answer.warnings.extend(convergence.warning);
        answer.warnings.extend(gap.map(|gap| gap.warning));
        let places = problem.ranges.places(&typical);
        answer.doubts.extend(problem.doubt_of_totals(&places, self.size()));
        answer.doubts.extend(estimates.iter().filter_map(modes::doubt));
        answer.doubts.extend(problem.rival(&estimates[..keys], &places, self.size()));
        predictive.judge(&problem.counts, &mut answer);
        answer.doubts.extend(convergence.doubts);
        if !problem.is_random() {
            answer.doubts.extend(self.of_residuals(&typical)?);
        }
        answer.doubts.extend(problem.counts.doubts());
        answer.doubts.extend(estimate::doubts(&estimates[..keys], &self.unknowns, SIGN_OF_LOOSE));
        answer.doubts.extend(TradeOff::doubts(&pairs, &estimates));
        answer.sentences.extend(problem.matched_with_totals());
        answer.sentences.push(convergence.work);
        answer.listings.push(listing(&estimates));
        answer.methods = problem.methods(problem.scatter);
        answer.methods.push(Sampler::new(self).methods(folder));
        answer.figures = figures::all(self, [&posterior, &prior], &predictive, &pairs);
        let files =
            vec![estimate::table(&folder.path, &estimates)?, predictive.table(self, &folder.path)?];
        estimation::publish(folder, problem.scenario, &answer, files)?;
        Ok(answer)
    }

    pub(super) fn estimates(&self, posterior: &Posterior, prior: &Posterior) -> Vec<Estimate> {
        let mut estimates = Vec::new();
        for (index, unknown) in self.unknowns.iter().enumerate() {
            let [low, median, high] = posterior.quantiles(index, [0.05, 0.5, 0.95]);
            let apart = |[a, b]: [f64; 2]| -> f64 { (unknown.place(a) - unknown.place(b)).abs() };
            let width = apart([low, high]);
            let is_key = index < self.keys();
            let modes = if is_key { modes::of(posterior, index, unknown) } else { Vec::new() };
            let is_narrow = width <= LOOSE * apart(prior.quantiles(index, [0.05, 0.95]));
            let identified = is_narrow && modes.is_empty();
            let ends = unknown.ends().into_iter().zip([low, high]);
            let bound = ends
                .filter(|&(end, limit)| apart([end, limit]) <= EDGE * width)
                .map(|(end, _)| end)
                .next();
            let mixing = posterior.mixing(index);
            let [mean, sd] = posterior.moments(index).map(Some);
            estimates.push(Estimate {
                key: unknown.name.clone(),
                estimate: median,
                low: Some(low),
                high: Some(high),
                identified: Some(identified),
                bound: bound.filter(|_| identified),
                mean,
                sd,
                r_hat: mixing.map(|mixing| mixing.r_hat),
                effective_size: Some(
                    mixing.map_or(posterior.effective_size(), |one| one.effective),
                ),
                tail_effective_size: mixing.map(|mixing| mixing.effective_in_tails),
                modes,
            });
        }
        estimates
    }

    /// By ranks, so that a bent ridge shows as well as a straight one.
    fn trade_offs(&self, posterior: &Posterior) -> Vec<TradeOff> {
        let even = Posterior::evenly(posterior.resampled(4000), None);
        let columns: Vec<Vec<f64>> =
            (0..self.keys()).map(|key| normal_scores(&even.column(key))).collect();
        let row = |draw: usize| -> Vec<f64> { columns.iter().map(|column| column[draw]).collect() };
        let rows: Vec<Vec<f64>> = (0..even.draws.len()).map(row).collect();
        TradeOff::all(&covariance(&rows, &even.weights))
    }

    /// The draw nearest to the `medians`, which may themselves lie off a ridge.
    fn typical(&self, posterior: &Posterior, medians: &[f64]) -> Vec<f64> {
        let spreads: Vec<f64> =
            (0..medians.len()).map(|index| posterior.moments(index)[1]).collect();
        let distance = |draw: &Vec<f64>| -> f64 {
            (0..draw.len()).map(|i| ((draw[i] - medians[i]) / spreads[i].max(1e-300)).powi(2)).sum()
        };
        let nearest = posterior.draws.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.cloned().unwrap_or_else(|| medians.to_vec())
    }

    fn of_residuals(&self, values: &[f64]) -> Result<Vec<String>> {
        let problem = &self.problem;
        let means = problem.twin_means(&problem.ranges.set_to(values))?;
        let residuals = Residuals::new(problem, means, &values[self.keys()..]);
        Ok(residuals.impossible(problem).into_iter().chain(residuals.doubts(problem)).collect())
    }
}

fn listing(estimates: &[Estimate]) -> Listing {
    let mut listing = Listing::new("The posterior".to_owned(), &["key", "median", "90% limits"]);
    let row = |one: &Estimate| {
        if !one.modes.is_empty() {
            return vec![one.key.clone(), "–".to_owned(), one.ranges()];
        }
        let doubt = if one.identified == Some(false) { ", not identified" } else { "" };
        vec![one.key.clone(), one.show(one.estimate), one.limits().unwrap_or_default() + doubt]
    };
    listing.rows.extend(estimates.iter().map(row));
    listing
}
