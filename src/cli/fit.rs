//! `coccinella fit`

use super::{
    console::{self, Bar},
    options::{OutputOptions, ScenarioOptions},
};
use crate::{
    ensemble,
    error::Result,
    output::folder::BEST,
    scenario::fit::Using,
    studies::fit::{Search, Winner, objective::Score},
    text::{counted, rounded},
};
use clap::Args;

/// Search for values that meet the targets in a scenario's [fit] table
#[derive(Args)]
#[command(after_help = "Example:
  coccinella fit coffee-fit --set fit.generations=20

Repeat a command that was interrupted, and it goes on from where it stopped.")]
pub struct Fit {
    #[command(flatten)]
    scenario: ScenarioOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Fit {
    pub fn execute(self) -> Result<()> {
        let scenario = self.scenario.load()?;
        let (search, folder) = (Search::new(&scenario)?, self.output.folder(&scenario));
        console::warn(&search.objective.log.notices);
        console::note_ignored(&search.objective.log.accounts);
        if search.fit.using == Using::Twin {
            console::warn(&scenario.twin_notices);
        }
        let Winner { values, searched, checked, reused, notices } =
            ensemble::on_threads(self.output.threads, || {
                search.run(
                    &folder,
                    self.output.force,
                    &Bar::new(search.fit.generations, "fitting".to_owned()),
                )
            })?;
        console::warn(&notices);
        if reused > 0 {
            console::tell(&format!(
                "kept {} from an earlier command",
                counted(reused, "generation")
            ));
        }
        let row = |what: String, wanted: String, number: &dyn Fn(&Score) -> f64| -> Vec<String> {
            let [searched, checked] = [&searched, &checked]
                .map(number)
                .map(|n| if n.is_nan() { "none".to_owned() } else { rounded(n) });
            vec![what, wanted, searched, checked]
        };
        let mut rows =
            vec![["", "wanted", "in the search", "checked afresh"].map(str::to_owned).to_vec()];
        for (index, target) in search.fit.targets.iter().enumerate() {
            let verdict =
                if target.miss(checked.outcomes[index]) == 0.0 { "met" } else { "MISSED" };
            rows.push(
                [
                    row(target.describe(), target.wanted(), &|score| score.outcomes[index]),
                    vec![verdict.to_owned()],
                ]
                .concat(),
            );
        }
        rows.extend(checked.misfit.map(|_| {
            row("r.m.s. gap in log(1 + count)".to_owned(), "0".to_owned(), &|s| {
                s.misfit.unwrap_or(f64::NAN)
            })
        }));
        rows.push(row("loss".to_owned(), "0".to_owned(), &|score| score.loss));
        let values: Vec<Vec<String>> =
            values.iter().map(|value| vec![value.key.clone(), value.value.to_string()]).collect();
        console::print(&format!(
            "The best of {}:\n{}\n\n{}\n\nScenario: {}\nEvery trial: {}",
            counted(search.fit.generations * search.fit.population as u64, "trial"),
            console::columns(&values),
            console::columns(&rows),
            folder.join(BEST).display(),
            folder.join("trace").display(),
        ))
    }
}
