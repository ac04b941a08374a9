//! Takes a folder for one ensemble, without harming anything else in it.

use super::{
    failures::{Failure, Tally},
    listing,
    lock::{self, Lock},
    manifest::{self, CASES, Found, Manifest},
    ownership::{self, PUBLISHING},
    part, points,
    read::Cursor,
    receipt::Receipt,
    shelf,
    staged::{self, STAGING, Staged, WORK},
};
use crate::{
    engine::model::Side,
    error::{Error, Result},
    scenario::{Scenario, earlier::FIRST_WITH_THESE_RULES, family::Families},
    text::counted,
};
use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

pub const SCENARIO: &str = "scenario.toml";
pub const REPORT: &str = "report.html";

pub const BEST: &str = "best.toml";

/// How a command takes a folder.
#[derive(Clone, Copy, Default)]
pub struct Access {
    /// With other shards of the same ensemble.
    pub shared: bool,
    /// Removing any earlier results.
    pub force: bool,
    /// It will play the agents, and so can carry their runs into a larger ensemble.
    pub plays_agents: bool,
}

pub struct Folder {
    pub path: PathBuf,
    /// As it will be after [`Self::commit`].
    pub manifest: Manifest,
    /// The sides whose failures are in their receipts. Those of any other are in the manifest's file.
    pub receipted: Vec<Side>,
    pub failures: Tally,
    /// Files of tables that the release which wrote the folder did not have.
    pub adopted: Vec<String>,
    /// What the user should know of the files there.
    pub notices: Vec<String>,
    lock: Lock,
}

impl Folder {
    fn new(path: &Path, manifest: Manifest, lock: Lock) -> Self {
        let (receipted, failures, adopted, notices) = Default::default();
        Self { path: path.to_owned(), manifest, receipted, failures, adopted, notices, lock }
    }

    /// A folder that has been written before, and its scenario. Nothing in it changes.
    pub fn open(path: &Path, families: Families) -> Result<(Self, Scenario)> {
        let read = || -> Result<Manifest> {
            match Manifest::read(path)? {
                Found::Sound(manifest) => Ok(*manifest),
                Found::Damaged => {
                    Err(damaged(path).mend("repeat the `run` command, which mends one of ours"))
                }
                _ => Err(Error::input(format!("{} holds no results of a run", path.display()))
                    .mend("name a folder that `run`, `explain`, `fit` or `infer` wrote")),
            }
        };
        // It is read again under the lock, which is not to be taken in a stranger's folder.
        let lock = read().and_then(|_| Lock::visit(path))?;
        let manifest = read()?;
        let is_changed = |&(file, hash): &(&str, &str)| -> bool {
            !staged::hash_file(&path.join(file)).is_ok_and(|found| found == hash)
        };
        if let Some((file, _)) = ownership::sources(&manifest).find(is_changed) {
            return Err(Error::input(format!(
                "{} is missing, or has changed since the run",
                path.join(file).display()
            ))
            .mend(format!("repeat the `{}` command, which restores it", manifest.command())));
        }
        let scenario = scenario_as_run(path, &manifest, families)?;
        Ok((Self::new(path, manifest, lock), scenario))
    }

    pub fn claim(
        path: &Path,
        scenario: &Scenario,
        wanted: Manifest,
        access: Access,
    ) -> Result<Self> {
        let _turn = lock::wait_for_turn(path)?;
        let mut folder = Self::new(path, wanted, Lock::take(path, access.shared)?);
        match Manifest::read(path)? {
            Found::Nothing => folder.replace(None)?,
            Found::Damaged => folder.mend(scenario, access)?,
            Found::Sound(found) if access.force => folder.replace(Some(&found))?,
            Found::Sound(found) if found.is_fit && found.identity == folder.manifest.identity => {
                folder.go_on(*found, scenario)?
            }
            Found::Sound(found) if found.identity == folder.manifest.identity => {
                folder.resume(*found, scenario)?
            }
            // Its own tables are soon made again, and each of its ensembles grows by itself.
            Found::Sound(found) if folder.manifest.explains_as_fully_as(&found) == Some(true) => {
                folder.lock.hold(false)?;
                folder.start_over(Some(&found))?;
                folder.lock.hold(access.shared)?
            }
            Found::Sound(found) => folder.grow(&found, scenario, access)?,
        }
        if !access.shared {
            staged::remove_all_in(&path.join(STAGING))?;
        }
        // These follow the manifest, which is what marks them as ours.
        staged::write(path, SCENARIO, scenario.to_toml().as_bytes())?;
        for input in scenario.inputs.iter() {
            staged::write(path, &input.copy, &input.file.bytes)?;
        }
        Ok(folder)
    }

    fn resume(&mut self, found: Manifest, scenario: &Scenario) -> Result<()> {
        ownership::refuse_strays(&self.path, &found, scenario)?;
        let is_source =
            |file: &str| -> bool { ownership::sources(&found).any(|(source, _)| source == file) };
        self.notices.extend(ownership::set_edited_aside(&self.path, &found, is_source)?);
        self.manifest = found;
        Ok(())
    }

    /// Keeps the stages of a fit or an inference, of which there may now be more.
    fn go_on(&mut self, found: Manifest, scenario: &Scenario) -> Result<()> {
        let Manifest { parts, scenario_sha256, tables, .. } = self.manifest.clone();
        if part::found(&self.path, &tables[0]).last().is_some_and(|&last| last >= parts) {
            let problem = format!("{} holds the same work, taken further", self.path.display());
            return Err(Error::input(problem).mend(
                "ask for as much as before, choose another folder with --out, or replace it with --force",
            ));
        }
        let is_further = found.scenario_sha256 != scenario_sha256;
        self.resume(found, scenario)?;
        if is_further {
            self.remove_conclusions()?;
        }
        // Without its old copy, no kill can leave a scenario that seems to have been edited.
        staged::remove(&self.path.join(SCENARIO))?;
        self.manifest =
            Manifest { parts, scenario_sha256, complete: false, ..self.manifest.clone() };
        self.manifest.write_unfinished(&self.path)
    }

    /// So that no kill can leave what was made of fewer stages beside what is made of more.
    fn remove_conclusions(&mut self) -> Result<()> {
        self.manifest.write_unfinished(&self.path)?;
        let is_made = |file: &str| -> bool { self.manifest.sha256.contains_key(file) };
        let notices = ownership::set_edited_aside(&self.path, &self.manifest, is_made)?;
        self.notices.extend(notices);
        let made = std::mem::take(&mut self.manifest.sha256).into_keys();
        let paths = made.filter(|file| ownership::is_inside(file)).map(|file| self.path.join(file));
        paths.filter(|path| path.is_file()).try_for_each(|path| staged::remove(&path))
    }

    fn replace(&mut self, found: Option<&Manifest>) -> Result<()> {
        ownership::refuse_strangers(&self.path, found, &self.manifest)?;
        shelf::clear(&self.path)?;
        if found.is_some_and(|found| found.explanation.is_some()) {
            self.remove_cases()?;
        }
        self.start_over(found)
    }

    /// Removes the ensembles of an explanation, but nothing of the user's among them.
    fn remove_cases(&mut self) -> Result<()> {
        let cases = self.path.join(CASES);
        for case in staged::names_in(&cases).map(|name| cases.join(name)) {
            let Found::Sound(found) = Manifest::read(&case)? else { continue };
            let lock = Lock::take(&case, false)?;
            self.notices.extend(remove_results(&case, &found)?);
            drop(lock);
            fs::remove_dir_all(case.join(WORK))
                .map_err(|cause| Error::io("remove", &case, &cause))?;
            staged::remove(&case.join(manifest::FILE))?;
            let _ = fs::remove_dir(&case);
        }
        let _ = fs::remove_dir(&cases);
        Ok(())
    }

    fn start_over(&mut self, found: Option<&Manifest>) -> Result<()> {
        if let Some(found) = found {
            self.notices.extend(remove_results(&self.path, found)?);
        }
        self.manifest.write_unfinished(&self.path)
    }

    /// Makes room for another number of replicates of the same scenario, and keeps its runs for reuse.
    fn grow(&mut self, found: &Manifest, scenario: &Scenario, access: Access) -> Result<()> {
        let is_alike = self.manifest.differs_in_replicates_alone(found, scenario);
        let hides_runs = !access.plays_agents && self.path.join("totals").exists();
        let is_smaller = found.runs > self.manifest.runs;
        if !is_alike
            || hides_runs
            || (is_smaller && !shelf::can_go_back(&self.path, found, self.manifest.runs))
        {
            return Err(self.occupied(found, is_alike));
        }
        self.notices.extend(is_smaller.then(|| {
            let [before, now] = [found, &self.manifest]
                .map(|manifest| counted(manifest.runs / manifest.points.max(1), "replicate"));
            format!(
                "{} was growing to {before}, and did not finish; only {now} will be kept",
                self.path.display()
            )
        }));
        ownership::refuse_strays(&self.path, found, scenario)?;
        // No shard of the smaller ensemble may still be at work.
        self.lock.hold(false)?;
        self.notices.extend(shelf::put_away(&self.path, found)?);
        self.start_over(Some(found))?;
        self.lock.hold(access.shared)
    }

    /// Takes a folder whose manifest cannot be read. Its receipts say whose the parts are.
    fn mend(&mut self, scenario: &Scenario, access: Access) -> Result<()> {
        let is_ours = |side: Side| -> bool {
            Receipt::read(&self.path, side, 0)
                .is_some_and(|receipt| receipt.identity == self.manifest.identity)
        };
        if !access.force && !Side::BOTH.into_iter().any(is_ours) {
            return Err(damaged(&self.path)
                .mend("choose another folder with --out, or replace the results with --force"));
        }
        let Some(found) = ownership::recover(&self.path, &self.manifest, &mut self.notices)? else {
            return Err(damaged(&self.path).mend("move it, or choose another folder with --out"));
        };
        if access.force {
            return self.replace(Some(&found));
        }
        self.resume(self.manifest.clone(), scenario)?;
        self.manifest.write_unfinished(&self.path)
    }

    fn occupied(&self, found: &Manifest, is_alike: bool) -> Error {
        let what = if is_alike {
            format!("this scenario with {}", counted(found.runs / found.points.max(1), "replicate"))
        } else if self.manifest.explains_as_fully_as(found).is_some() {
            "an explanation of this scenario with more runs".to_owned()
        } else if found.command() != self.manifest.command() {
            "the results of another command".to_owned()
        } else if found.stream_version != self.manifest.stream_version {
            "results from a release with other random streams".to_owned()
        } else if found.only != self.manifest.only {
            "another selection of runs".to_owned()
        } else {
            "the results of another scenario, or of this one with other values".to_owned()
        };
        Error::input(format!("{} holds {what}", self.path.display()))
            .mend("choose another folder with --out, or replace them with --force")
    }

    /// Columns of a table. It has no rows unless it is this ensemble's, and whole.
    pub fn cursor(&self, table: &str, columns: &[&str]) -> Cursor {
        let is_whole = self.manifest.twin_complete || !table.starts_with("twin_");
        if is_whole && self.manifest.tables.iter().any(|ours| ours == table) {
            Cursor::new(&self.path, table, columns)
        } else {
            Cursor::empty(columns)
        }
    }

    /// Those of the sides that are complete, in order.
    pub fn for_each_failure(&self, visit: &mut dyn FnMut(Failure)) -> Result<()> {
        for side in Side::BOTH.into_iter().filter(|&side| self.manifest.is_complete(side)) {
            if !self.receipted.contains(&side) {
                listing::read_failures(&self.path, &mut |failure| {
                    if failure.side == side {
                        visit(failure);
                    }
                })?;
                continue;
            }
            for part in 0..self.manifest.part_count(side) {
                let receipt = Receipt::read(&self.path, side, part).ok_or_else(|| {
                    Error::failure(format!("a receipt in {} has gone", self.path.display()))
                        .mend("repeat the `run` command")
                })?;
                receipt.failures.into_iter().for_each(&mut *visit);
            }
        }
        Ok(())
    }

    /// Publishes single files, and then the manifest. Nothing is moved until all are on the disk.
    pub fn commit(&mut self, files: Vec<Staged>) -> Result<()> {
        let files: Vec<Staged> = files.into_iter().map(Staged::sync).collect::<Result<_>>()?;
        let before = self.manifest.clone();
        self.manifest.sha256.extend(files.iter().map(|file| (file.relative.clone(), file.hash())));
        let manifest = self.manifest.stage(&self.path, &|visit| self.for_each_failure(visit))?;
        let is_replaced = |name: &str| -> bool { files.iter().any(|file| file.relative == name) };
        self.notices.extend(ownership::set_edited_aside(&self.path, &before, is_replaced)?);
        for file in files.iter().filter(|file| {
            [REPORT, BEST].contains(&file.relative.as_str())
                || self.adopted.contains(&file.relative)
        }) {
            self.notices.extend(ownership::set_unknown_aside(
                &self.path,
                &before,
                &file.relative,
                Some(&file.hash()),
            )?);
        }
        staged::write(
            &self.path,
            PUBLISHING,
            files.iter().map(Staged::hash).collect::<String>().as_bytes(),
        )?;
        files.into_iter().try_for_each(|file| file.publish().map(drop))?;
        // A file's name is kept by its folder, which must be on the disk before the manifest is.
        for table in self
            .manifest
            .tables
            .iter()
            .map(|table| self.path.join(table))
            .chain([self.path.clone()])
        {
            File::open(&table).into_iter().try_for_each(|folder| staged::sync(&folder, &table))?;
        }
        manifest.publish()?;
        staged::remove(&self.path.join(PUBLISHING))?;
        shelf::clear_if_copied(&self.path, &self.manifest)
    }
}

fn scenario_as_run(path: &Path, manifest: &Manifest, families: Families) -> Result<Scenario> {
    // An explanation's points are those of its first ensemble.
    let ensemble = match manifest.explanation {
        Some(_) => path.join(CASES).join("agents"),
        None => path.to_owned(),
    };
    let earlier =
        (manifest.stream_version < FIRST_WITH_THESE_RULES).then(|| points::open(&ensemble));
    Scenario::reopen(families, &path.join(SCENARIO), manifest.stream_version, earlier)
}

/// Gives a warning for each file that is kept, as the user may have changed it.
fn remove_results(path: &Path, found: &Manifest) -> Result<Vec<String>> {
    let mut notices = ownership::set_edited_aside(path, found, |_| true)?;
    for file in ownership::results(found) {
        notices.extend(ownership::set_unknown_aside(path, found, file, None)?);
    }
    ownership::clear(path, found).map(|()| notices)
}

fn damaged(path: &Path) -> Error {
    Error::input(format!(
        "{} is damaged, or is not coccinella's",
        path.join(manifest::FILE).display()
    ))
}
