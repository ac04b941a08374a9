//! Whether counts that were matched with the total of all sites may be of single ones.
//!
//! A file with no column of sites cannot say. Matched with a total, the counts of single plants give
//! a sure and wrong estimate: a colony that grows seems to shrink to them.

use super::{Problem, Purpose, residuals::sum_at};
use crate::{
    input::observed::Rows,
    scenario::fit::Scatter,
    text::{counted, rounded},
};

const STARTS: usize = 2;
/// So much less deviance makes the counts twenty times as likely.
const CLEARLY_BETTER: f64 = 6.0;

impl Problem<'_> {
    fn site(&self) -> &'static str {
        if self.scenario.first.model.sites_are_plants() { "plant" } else { "site" }
    }

    fn all_sites(&self) -> String {
        format!("the total of the model's {}", counted(self.counts.sites as u64, self.site()))
    }

    /// A sentence that says so, if they were.
    pub fn matched_with_totals(&self) -> Option<String> {
        (self.counts.rows != Rows::Known)
            .then(|| format!("Each count was matched with {}.", self.all_sites()))
    }

    /// For an estimate at some `places`, which took so many trials or draws.
    pub fn doubt_of_totals(&self, places: &[f64], work: u64) -> Option<String> {
        let site = self.site();
        let all = self.all_sites();
        let sign = match self.counts.rows {
            Rows::Known => return None,
            _ if self.suit_one_site(places, work) => format!(
                "but the counts suit a single {site} far better.{}",
                self.lowest_visit(places).unwrap_or_default()
            ),
            Rows::RepeatedTotals => "and nothing in the file says that each row is a whole plot. If it is, name the plots in a column `plot`.".to_owned(),
            Rows::Totals => return None,
        };
        Some(format!(
            "Each count was matched with {all}, {sign} If the rows are single {site}s, these values are wrong: name the {site}s in a column `site`."
        ))
    }

    /// One run's number for each count.
    fn sizes(&self, places: &[f64]) -> Option<Vec<f64>> {
        let point = self.scenario.derive(&self.ranges.values(places)).ok()?;
        self.counts.play_all((&point, self.side), &self.streams(Purpose::Doubt, 1, 0)).ok()
    }

    /// Whether the mean of the sites can come clearly nearer to the counts than their total can.
    fn suit_one_site(&self, places: &[f64], work: u64) -> bool {
        // Sites differ, and so do runs, whatever the counting adds.
        let clumped = Problem { scatter: Scatter::NegativeBinomial, ..self.clone() };
        let deviance = |places: &[f64], sites: f64| -> Option<f64> {
            let means: Vec<f64> = self.sizes(places)?.iter().map(|size| size / sites).collect();
            Some(clumped.least_deviance(&means).0)
        };
        let least = |sites: f64| -> f64 {
            let found = self.low_points(STARTS, work, |places| deviance(places, sites));
            found.first().map_or(f64::INFINITY, |lowest| lowest.loss)
        };
        let bar = least(self.counts.sites as f64) + CLEARLY_BETTER;
        deviance(places, 1.0).is_none_or(|ours| ours > bar) && least(1.0) > bar
    }

    /// A sentence on the visit whose counts are furthest below the model, if any is under half of it.
    fn lowest_visit(&self, places: &[f64]) -> Option<String> {
        let counts = &self.counts;
        let sizes = self.sizes(places)?;
        let share = |visit: &[usize]| (1.0 + counts.total(visit)) / (1.0 + sum_at(&sizes, visit));
        let visits = counts.split_by(|count| (count.population, count.time.to_bits()));
        let visit = visits.iter().min_by(|a, b| share(a).total_cmp(&share(b)))?;
        let [seen, model] = [counts.total(visit), sum_at(&sizes, visit)]
            .map(|total| rounded(total / visit.len() as f64));
        let first = &counts.all[visit[0]];
        (share(visit) < 0.5).then(|| {
            format!(
                " At time {} those of {} average {seen}, far below its total of {model}{}.",
                rounded(first.time),
                counts.names[first.population],
                if self.is_random() { " in one run" } else { "" },
            )
        })
    }
}
