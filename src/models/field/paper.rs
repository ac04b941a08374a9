//! The results of the yucca thesis, recomputed with the twin on both plant maps.

use super::{APHIDS, Field, Keys, LADYBUGS};
use crate::{
    analysis::{regression::Regression, signatures::Signature},
    biology::attraction::stay,
    engine::model::{Census, Side},
    ensemble::sampler::history,
    error::Result,
    scenario::family::Parameters,
    studies::verify::{INDEPENDENT, Verification},
};

const THESIS: &str = "yucca thesis";

/// The twin on one map.
struct Solved {
    /// Days 0 to 40.
    days: Vec<Census>,
    /// Of days 15 to 30.
    signatures: Vec<Signature>,
    /// Of aphids and of ladybugs, by day.
    skewness: Vec<[f64; 2]>,
    dip_p_on_day_25: f64,
}

impl Solved {
    fn new(name: &str) -> Result<Self> {
        let field = Keys::built_in(name, &[])?.build_as(Field::new)?;
        let longer = Keys::built_in(name, &["run.duration=40"])?;
        let days = history(&longer.first, Side::Twin, 0, Census::clone)?;
        let mut watcher = field.signatures(Side::Twin);
        let (mut signatures, mut skewness, mut dip_p) = (Vec::new(), Vec::new(), None);
        for (day, census) in days.iter().enumerate() {
            let sizes = [&census.sites[APHIDS][..], &census.sites[LADYBUGS]];
            skewness.push(watcher.see(day as f64, sizes, |_| {}).map(|s| s.2.unwrap_or(f64::NAN)));
            match day {
                25 => [_, dip_p] = watcher.dip_test(field.null_dips()),
                30 => signatures = watcher.finish(field.null_dips()),
                _ => {}
            }
        }
        Ok(Self { days, signatures, skewness, dip_p_on_day_25: dip_p.unwrap_or(f64::NAN) })
    }

    fn all(&self, name: &str) -> impl Iterator<Item = f64> {
        self.signatures.iter().filter(move |found| found.0 == name).filter_map(|found| found.2)
    }

    fn value(&self, name: &str) -> f64 {
        self.all(name).next().unwrap_or(f64::NAN)
    }

    /// The most on any plant over the fewest, on day 30.
    fn range(&self, population: usize) -> f64 {
        let sizes = self.days[30].sites[population].iter().copied();
        sizes.clone().fold(0.0, f64::max) / sizes.fold(f64::MAX, f64::min)
    }

    /// The slope of a population's skewness, from a day to day 40.
    fn skewness_trend(&self, population: usize, from: usize) -> f64 {
        let points = (from..=40).map(|day| [day as f64, self.skewness[day][population]]);
        points.collect::<Regression>().slope().unwrap_or(f64::NAN)
    }

    fn days_with_aphids_more_skewed(&self) -> f64 {
        self.skewness[25..].iter().filter(|[aphids, ladybugs]| aphids > ladybugs).count() as f64
    }

    /// The ten plants with the most aphids.
    fn top_ten(&self, day: usize) -> Vec<usize> {
        let aphids = &self.days[day].sites[APHIDS];
        let mut plants: Vec<usize> = (0..aphids.len()).collect();
        plants.sort_by(|&a, &b| aphids[b].total_cmp(&aphids[a]));
        plants[..10].to_vec()
    }
}

pub fn results(checks: &mut Verification) -> Result<()> {
    checks.of_result("Stays", stays)?;
    let (random, chosen) = (Solved::new("yucca")?, Solved::new("yucca-thesis")?);
    on_the_random_map(checks, &random)?;
    density_dependence(checks, &chosen)?;
    among_plants(checks, &chosen)
}

fn stays(checks: &mut Verification) -> Result<()> {
    let flight = Keys::built_in("yucca", &[])?.build_as(Field::new)?.keys.ladybugs.flight;
    for (aphids, minutes) in [(0.0, 17.0), (2500.0, 34.0), (16_000.0, 133.0)] {
        let ours = 12.0 * 60.0 / flight.take_off * stay(flight.retention, aphids);
        let what = format!("minutes on a plant with {aphids} aphids");
        checks.value(THESIS, &what, minutes, ours, 0.06 * minutes);
    }
    Ok(())
}

fn on_the_random_map(checks: &mut Verification, twin: &Solved) -> Result<()> {
    checks.of_result("Figure 5", |checks| {
        let scarce = twin.days.iter().take_while(|day| day.totals[LADYBUGS] < 10.0).count();
        let what = "twin: first day with 10 ladybugs (they rush in about day 10)";
        checks.roughly(THESIS, what, 10.0, scarce as f64, [8.0, 12.0]);
        let what = "twin: most / fewest ladybugs on day 30 (about threefold)";
        checks.roughly(THESIS, what, 3.0, twin.range(LADYBUGS), [2.5, 3.5]);
        let what = "twin: most / fewest aphids on day 30 (hundreds, on its map)";
        checks.in_words(THESIS, what, twin.range(APHIDS), [100.0, 10_000.0]);
        Ok(())
    })?;
    checks.of_result("Figure 7", |checks| {
        let what = "twin: p of the dip test on day 25 (two modes)";
        checks.in_words(THESIS, what, twin.dip_p_on_day_25, [0.0, 0.05]);
        Ok(())
    })?;
    checks.of_result("Figure 11", |checks| {
        // Its R² is no check: that is near 1 even with the ladybugs shuffled among the plants.
        let what = "twin: slope of log(L/A) on log A";
        checks.value(INDEPENDENT, what, -1.0753, twin.value("undermatching_slope"), 1e-4);
        Ok(())
    })?;
    checks.of_result("On any map", |checks| {
        let what = "twin: low attractor (about four aphids)";
        checks.miss(THESIS, what, [4.0, 2.128], twin.value("attractor"), 1e-3);
        let attractors = twin.all("attractor").chain(twin.all("extrapolated_attractor")).count();
        checks.miss(THESIS, "twin: attractors", [2.0, 1.0], attractors as f64, 0.0);
        let sign = twin.value("aggregation_slope").signum();
        checks.miss(THESIS, "twin: sign of the slope of log L on log A", [1.0, -1.0], sign, 0.0);
        let what = "twin: days from 25 to 40 with aphids more skewed than ladybugs";
        checks.miss(THESIS, what, [16.0, 9.0], twin.days_with_aphids_more_skewed(), 0.0);
        Ok(())
    })
}

fn density_dependence(checks: &mut Verification, twin: &Solved) -> Result<()> {
    checks.of_result("Figure 9.2", |checks| {
        for (signature, what, published, solved, digit, share) in [
            ("linear_r2", "R² of the linear fit", 0.161, 0.160, 0.001, 0.03),
            ("quadratic_r2", "R² of the quadratic fit", 0.629, 0.641, 0.001, 0.03),
            ("cubic_r2", "R² of the cubic fit", 0.776, 0.774, 0.001, 0.03),
            ("attractor", "low attractor (roughly)", 4.0, 5.1, 0.1, 0.33),
            ("extrapolated_attractor", "high attractor (roughly)", 5000.0, 5800.0, 10.0, 0.33),
        ] {
            let (what, ours) = (format!("yucca-thesis: {what}"), twin.value(signature));
            let range = [1.0 - share, 1.0 + share].map(|factor| factor * published);
            checks.roughly(THESIS, &what, published, ours, range);
            checks.value(INDEPENDENT, &what, solved, ours, digit / 2.0);
        }
        Ok(())
    })?;
    checks.of_result("Repellor", |checks| {
        checks.miss(
            THESIS,
            "yucca-thesis: repellor",
            [1200.0, 2360.0],
            twin.value("repellor"),
            5.0,
        );
        Ok(())
    })
}

fn among_plants(checks: &mut Verification, twin: &Solved) -> Result<()> {
    checks.of_result("Figure 3", |checks| {
        let later = twin.top_ten(16);
        let overtaken = twin.top_ten(0).iter().filter(|plant| !later.contains(plant)).count();
        let what = "yucca-thesis: of the 10 largest colonies, those overtaken by day 16 (most)";
        checks.in_words(THESIS, what, overtaken as f64, [6.0, 10.0]);
        Ok(())
    })?;
    checks.of_result("Figure 13.1", |checks| {
        let what = "yucca-thesis: slope of log L on log A";
        checks.value(INDEPENDENT, what, 0.037, twin.value("aggregation_slope"), 0.0005);
        let (what, ours) = ("yucca-thesis: its R²", twin.value("aggregation_r2"));
        checks.roughly(THESIS, what, 0.31, ours, [0.25, 0.37]);
        checks.value(INDEPENDENT, what, 0.27, ours, 0.005);
        Ok(())
    })?;
    checks.of_result("Figures 15 and 19", |checks| {
        let what = "yucca-thesis: sign of the trend in aphids' skewness, days 15–40";
        checks.value(THESIS, what, 1.0, twin.skewness_trend(APHIDS, 15).signum(), 0.0);
        let what = "yucca-thesis: days from 25 to 40 with aphids more skewed than ladybugs";
        checks.value(THESIS, what, 16.0, twin.days_with_aphids_more_skewed(), 0.0);
        Ok(())
    })?;
    checks.of_result("Ladybugs' spread", |checks| {
        let what = "yucca-thesis: most / fewest ladybugs on day 30";
        checks.miss(THESIS, what, [3.0, 1.97], twin.range(LADYBUGS), 0.005);
        Ok(())
    })
}
