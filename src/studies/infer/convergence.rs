//! Whether a sampler has done enough.

use super::{
    Inference,
    abc::{self, Abc},
    is_earlier, mcmc,
    posterior::Posterior,
};
use crate::{
    analysis::mixing::{FEWEST_DRAWS, MOST_R_HAT},
    error::Result,
    output::{folder::Folder, stages},
    studies::estimation::estimate::Estimate,
    text::{counted, listed, percent, rounded},
};

/// A last generation that leaves limits less than this share of their width has not settled.
const SETTLED: f64 = 0.75;
/// Nor has one that moves either limit by more than this share of the way between them.
const MOST_SHIFT: f64 = 1.0 / 3.0;
const EARLIER: &str = "An earlier release drew this posterior. Its sampler could give back the prior where many counts are 0: infer again before you rely on it.";

#[derive(Default)]
pub struct Convergence {
    /// A sentence on the work done.
    pub work: String,
    pub doubts: Vec<String>,
    pub warning: Option<String>,
}

impl Inference<'_> {
    pub(super) fn convergence(
        &self,
        folder: &Folder,
        posterior: &Posterior,
        estimates: &[Estimate],
    ) -> Result<Convergence> {
        match posterior.chains {
            Some(_) => of_chains(folder, posterior, estimates),
            None => self.of_generations(folder, posterior),
        }
    }

    fn of_generations(&self, folder: &Folder, posterior: &Posterior) -> Result<Convergence> {
        let spec = Abc::new(self).table_of_generations();
        let rows = folder.cursor(abc::GENERATIONS, &stages::names(&spec)).rest()?;
        let mend = raise("infer.generations", folder);
        let [simulations, failed] =
            [1, 2].map(|column| rows.iter().map(|row| row[column]).sum::<f64>());
        let effective = posterior.effective_size();
        let work = format!(
            "The posterior is of the {} nearest among {} simulated sets of counts, and is worth {}.",
            rounded(posterior.draws.len() as f64),
            rounded(simulations),
            counted(effective as u64, "independent draw"),
        );
        let mut doubts = Vec::new();
        if let [.., before, last] = &rows[..] {
            doubts.extend(self.of_unsettled(&before[abc::LIMITS..], &last[abc::LIMITS..], &mend));
        }
        if effective < FEWEST_DRAWS {
            doubts.push(format!(
                "The posterior is worth only {}, where {FEWEST_DRAWS} are wanted. With so few its limits are rough. {mend}",
                counted(effective as u64, "independent draw"),
            ));
        }
        doubts.extend(of_failures(failed, simulations));
        Ok(Convergence { work, doubts, warning: is_earlier(folder).then(|| EARLIER.to_owned()) })
    }

    /// From each key's limits in the last two generations.
    fn of_unsettled(&self, before: &[f64], last: &[f64], mend: &str) -> Vec<String> {
        let mut narrowing = Vec::new();
        let mut moving = Vec::new();
        for (index, key) in self.problem.ranges.keys.iter().enumerate() {
            let [before, last] =
                [before, last].map(|row| [0, 1].map(|end| key.place(row[2 * index + end])));
            let [was, is] = [before, last].map(|[low, high]| (high - low).abs());
            let shift = (last[0] - before[0]).abs().max((last[1] - before[1]).abs());
            // The limit of a whole number may fall on either of two neighbours, however long it goes on.
            let step = key.span.whole_numbers().map_or(0.0, |steps| 1.001 / steps as f64);
            if is + step < SETTLED * was {
                narrowing.push(format!("`{}`", key.name));
            } else if shift > MOST_SHIFT * was.max(is) + step {
                moving.push(format!("`{}`", key.name));
            }
        }
        let doubt = |keys: &[String], how: &str, so: &str| -> Option<String> {
            (!keys.is_empty()).then(|| {
                format!(
                    "The limits of {} were still {how} in the last generation, so {so}. {mend}",
                    listed(keys)
                )
            })
        };
        let moving = doubt(&moving, "moving", "do not rely on them");
        moving
            .into_iter()
            .chain(doubt(&narrowing, "narrowing", "the counts can say more"))
            .collect()
    }
}

/// How to get more draws.
fn raise(key: &str, folder: &Folder) -> String {
    match is_earlier(folder) {
        true => format!("Raise `{key}`, and start again with --force."),
        false => format!("Raise `{key}`, and the same command goes on."),
    }
}

fn has_mixed(one: &Estimate) -> bool {
    let is_enough = |size: Option<f64>| -> bool { size >= Some(FEWEST_DRAWS) };
    one.r_hat <= Some(MOST_R_HAT)
        && is_enough(one.effective_size)
        && is_enough(one.tail_effective_size)
}

fn of_chains(folder: &Folder, posterior: &Posterior, all: &[Estimate]) -> Result<Convergence> {
    let rows = folder.cursor(mcmc::CHAINS, &[mcmc::FAILED]).rest()?;
    let failed: f64 = rows.iter().map(|row| row[0]).sum();
    // Rounded away from good, so that "at most" and "at least" hold.
    let r_hat =
        (1000.0 * all.iter().filter_map(|one| one.r_hat).fold(1.0, f64::max)).ceil() / 1000.0;
    let least = |size: fn(&Estimate) -> Option<f64>| -> String {
        rounded(all.iter().filter_map(size).fold(f64::INFINITY, f64::min).floor())
    };
    let bulk = least(|one| one.effective_size);
    let tails = least(|one| one.tail_effective_size);
    let work = format!(
        "The {} Markov chains gave {}, worth at least {bulk} independent ones in the bulk and {tails} in the tails; R-hat is at most {r_hat:.3}.",
        posterior.chains.unwrap_or(0),
        counted(posterior.draws.len() as u64, "draw"),
    );
    let stuck: Vec<String> =
        all.iter().filter(|one| !has_mixed(one)).map(|one| format!("`{}`", one.key)).collect();
    let mut doubts = Vec::new();
    if !stuck.is_empty() {
        let mend = match all.iter().any(|one| !one.modes.is_empty()) {
            true => "Their shares of the draws do not say which range is likelier.".to_owned(),
            false => raise("infer.draws", folder),
        };
        doubts.push(format!(
            "The chains have not mixed for {}, so do not rely on these values or their limits. R-hat reaches {r_hat:.3}, and should not pass {MOST_R_HAT}; the draws are worth as few as {bulk} in the bulk and {tails} in the tails, and should be worth {FEWEST_DRAWS}. {mend}",
            listed(&stuck)
        ));
    }
    doubts.extend(of_failures(failed, rows.len() as f64));
    Ok(Convergence { work, doubts, warning: None })
}

fn of_failures(failed: f64, tried: f64) -> Option<String> {
    (failed > 0.0).then(|| {
        format!(
            "At {} of the values tried the model failed or passed a limit, and those count as impossible.",
            percent(failed / tried)
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_must_meet_each_of_the_papers_thresholds() {
        let mixed = |r_hat: f64, bulk: f64, tails: f64| {
            has_mixed(&Estimate {
                r_hat: Some(r_hat),
                effective_size: Some(bulk),
                tail_effective_size: Some(tails),
                ..Estimate::default()
            })
        };
        assert!(mixed(1.009, 401.0, 401.0));
        assert!(!mixed(1.011, 9e3, 9e3) && !mixed(1.0, 399.0, 9e3) && !mixed(1.0, 9e3, 399.0));
    }
}
