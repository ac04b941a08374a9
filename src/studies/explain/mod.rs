//! Explains the gap between the agents and their twin: which individuals cause it, where the noise
//! comes from, and from what scale the twin can be trusted.
//!
//! Each of its ensembles is an ordinary folder of results, and so resumes, grows and shards as any
//! does. Its own tables are made from those once all are complete.

mod cases;
mod cause;
mod evidence;
mod figures;
mod noise;
mod share;
mod tables;
mod tally;
mod trust;

use crate::{
    engine::model::Side,
    ensemble::{Job, Progress, completion, plan::Shard},
    error::{Error, Result},
    output::{
        folder::{Access, Folder},
        manifest::{CASES, Explained, Manifest},
        ownership,
    },
    report::{self, Illustrate, answer::Answer, page},
    scenario::{Scenario, family::Families},
    text::counted,
};
pub use cases::Case;
use evidence::{Ensemble, Evidence};
use std::path::Path;
use tables::Tables;

pub struct Explanation {
    /// With its `[explain]` written out.
    pub scenario: Scenario,
    pub notices: Vec<String>,
    cases: Vec<(Case, Scenario)>,
    shard: Option<Shard>,
}

/// Counts each run by what it costs, so that the time left is a fair guess.
struct Weighted<'a>(&'a dyn Progress, f64);

impl Progress for Weighted<'_> {
    fn advance(&self, runs: f64) {
        self.0.advance(runs * self.1);
    }

    fn skip(&self, runs: f64) {
        self.0.skip(runs * self.1);
    }
}

impl Explanation {
    pub fn new(scenario: &Scenario, shard: Option<Shard>) -> Result<Self> {
        let (scenario, notices) = cases::settle(scenario)?;
        let build =
            |case: Case| -> Result<(Case, Scenario)> { Ok((case, case.scenario(&scenario)?)) };
        let cases = Case::all(&scenario).into_iter().map(build).collect::<Result<_>>()?;
        Ok(Self { scenario, notices, cases, shard })
    }

    pub fn jobs(&self) -> Vec<Job<'_>> {
        let (sides, shard) = (&Side::BOTH, self.shard);
        let scenarios = self.cases.iter().map(|(_, scenario)| scenario);
        scenarios.map(|scenario| Job { scenario, sides, only: None, shard, force: false }).collect()
    }

    /// What its progress will add up to.
    pub fn size(&self) -> Result<u64> {
        let mut size = 0.0;
        for ((case, _), job) in self.cases.iter().zip(self.jobs()) {
            size += job.size()? as f64 * case.cost(&self.scenario);
        }
        Ok(size as u64)
    }

    pub fn claim(&self, path: &Path, force: bool) -> Result<Folder> {
        let (subject, runs) = (Manifest::subject(&self.cases[0].1), cases::runs(&self.scenario));
        let mut explained = Explained { subject, runs, cases: Default::default() };
        for ((case, scenario), job) in self.cases.iter().zip(self.jobs()) {
            explained.cases.insert(case.name(), job.plan()?.manifest(scenario).identity);
        }
        let manifest =
            Manifest::of_explanation(&self.scenario, tables::names(&self.scenario), explained);
        let access = Access { shared: self.shard.is_some(), force, plays_agents: true };
        Folder::claim(path, &self.scenario, manifest, access)
    }

    /// Plays every ensemble, or a shard of each. Gives how many runs had been played before.
    pub fn run(&self, folder: &mut Folder, progress: &dyn Progress) -> Result<u64> {
        let (jobs, mut claimed, mut reused) = (self.jobs(), Vec::new(), 0);
        // Any folder that must be refused is refused before the work starts.
        for ((case, _), job) in self.cases.iter().zip(&jobs) {
            claimed.push((case, job, job.claim(&folder.path.join(CASES).join(case.name()))?));
        }
        for (case, job, mut its_folder) in claimed {
            let finished = job.run(&mut its_folder, &Weighted(progress, case.cost(&self.scenario)));
            folder.notices.append(&mut its_folder.notices);
            reused += finished?.reused;
        }
        Ok(reused)
    }
}

pub struct Conclusion {
    pub answer: Answer,
    pub ensembles: Vec<Ensemble>,
}

/// Makes and publishes the tables and reports of a folder whose ensembles have all been played.
pub fn conclude(
    folder: &mut Folder,
    scenario: &Scenario,
    (families, illustrate): (Families, Illustrate),
) -> Result<Conclusion> {
    let notices = ownership::refuse_strays(&folder.path, &folder.manifest, scenario)?;
    folder.notices.extend(notices);
    let mut ensembles = Vec::new();
    for case in Case::all(scenario) {
        ensembles.push(complete(folder, case, families, illustrate)?);
    }
    let mut cursors: Vec<_> = ensembles.iter().map(Ensemble::cursors).collect();
    let (mut tables, mut first, mut left_out) = (Tables::create(&folder.path, scenario)?, None, 0);
    for number in 0..scenario.points() {
        let Some(evidence) = Evidence::gather(scenario, number, &ensembles, &mut cursors)? else {
            left_out += 1;
            continue;
        };
        tables.add(&evidence);
        first.get_or_insert(evidence);
    }
    let unexplained =
        "There is no explanation, as a run or the twin failed. Those left are not a fair sample.";
    let mut answer = first.as_ref().map_or_else(
        || Answer { sentences: vec![unexplained.to_owned()], ..Answer::default() },
        answer,
    );
    if let Some(first) = first.as_ref().filter(|_| scenario.points() > 1) {
        let (number, values) = (first.number, scenario.describe(first.number));
        answer.sentences[0] =
            format!("What follows is for point {number} ({values}). {}", answer.sentences[0]);
        if left_out == 0 {
            let all = counted(scenario.points(), "point");
            answer.sentences.insert(1, format!("The tables have all {all}."));
        } else {
            let some = counted(left_out, "point");
            answer
                .doubts
                .push(format!("The tables leave out {some}, where a run or the twin failed."));
        }
    }
    answer.methods = cases::methods(
        scenario,
        first.as_ref().is_some_and(|first| matches!(first.noise, Some(Ok(_)))),
    );
    let mut files = tables.finish()?;
    files.push(page::make(folder, scenario, &[&answer])?);
    Side::BOTH.into_iter().for_each(|side| folder.manifest.set_complete(side, true));
    folder.commit(files)?;
    completion::tidy(folder)?;
    Ok(Conclusion { answer, ensembles })
}

fn answer(evidence: &Evidence<'_>) -> Answer {
    let mut answer = cause::answer(evidence);
    answer.sentences.extend(trust::findings(evidence));
    answer.sentences.extend(noise::findings(evidence));
    answer.figures = figures::all(evidence);
    answer
}

/// Checks that one ensemble is whole, and gives it its own comparison and report.
fn complete(
    of: &mut Folder,
    case: Case,
    families: Families,
    illustrate: Illustrate,
) -> Result<Ensemble> {
    const MEND: &str =
        "repeat the `explain` command, for each shard that has not ended or once without --shard";
    let path = of.path.join(CASES).join(case.name());
    let expected = of.manifest.explanation.as_ref().and_then(|e| e.cases.get(&case.name()));
    let lacking =
        |what: &str| -> Error { Error::failure(format!("{} {what}", path.display())).mend(MEND) };
    if !path.is_dir() {
        return Err(lacking("is missing"));
    }
    let (mut folder, scenario) = Folder::open(&path, families).map_err(|error| error.mend(MEND))?;
    if Some(&folder.manifest.identity) != expected {
        return Err(lacking("holds another ensemble than this explanation's")
            .mend("repeat the `explain` command with --force"));
    }
    let failures = completion::require_whole(&mut folder, &scenario).map_err(|e| e.mend(MEND))?;
    if !folder.manifest.twin_complete {
        return Err(lacking("lacks its twin"));
    }
    let mut made = report::make(&folder, &scenario, illustrate, true)?;
    made.files.push(failures);
    folder.commit(made.files)?;
    completion::tidy(&folder)?;
    of.notices.append(&mut folder.notices);
    Ok(Ensemble { case, folder, scenario, digests: made.compared.points })
}
