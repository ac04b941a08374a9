//! `coccinella new`

use super::{console::Console, summary::shell_word};
use crate::{
    error::{Error, Result},
    models,
    output::staged,
    scenario::source::built_in,
};
use clap::Args;
use std::{
    fs::{self, File},
    io::Write,
    path::PathBuf,
};

/// Write out a built-in scenario, with its data, to edit
#[derive(Args)]
#[command(after_help = "Example:
  coccinella new yucca --out my-study")]
pub struct New {
    /// A name from `coccinella list`
    name: String,
    /// The folder to write to [default: the current one]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl New {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let (built_in, folder) =
            (built_in(models::families(), &self.name)?, self.out.unwrap_or_default());
        let scenario = folder.join(format!("{}.toml", built_in.name));
        let mut files = vec![(scenario.clone(), built_in.text)];
        files.extend(built_in.files.iter().map(|&(name, text)| (folder.join(name), text)));
        let edited = |(path, text): &&(PathBuf, &str)| -> bool {
            path.exists() && fs::read(path).ok().as_deref() != Some(text.as_bytes())
        };
        if let Some((path, _)) = files.iter().find(edited) {
            return Err(Error::input(format!("{} is there already", path.display()))
                .mend("move it, or choose another folder with --out"));
        }
        fs::create_dir_all(&folder).map_err(|cause| Error::io("create", &folder, &cause))?;
        for (path, text) in &files {
            let file = File::create(path)
                .and_then(|mut file| file.write_all(text.as_bytes()).map(|()| file));
            staged::sync(&file.map_err(|cause| Error::io("write", path, &cause))?, path)?;
            console.print(&format!("wrote {}", path.display()))?;
        }
        console.print(&format!("Edit it, then: coccinella run {}", shell_word(&scenario)))
    }
}
