//! The one error type: what went wrong, whose fault it is, and the mend.

use std::{fmt, io, path::Path};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a scenario could not be read or run. It prints as a message for the user.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    bad_input: bool,
    message: String,
    /// The scenario key at fault, until the scenario has turned it into a place.
    key: Option<String>,
    place: Option<String>,
    mend: Option<String>,
    overrun: Option<Overrun>,
}

/// The limit that a run passed.
#[derive(Debug, Clone)]
pub(crate) enum Overrun {
    Population(String),
    Events,
    /// Of the solver.
    Steps,
}

impl Error {
    fn new(bad_input: bool, message: String) -> Self {
        Self(Box::new(Details {
            bad_input,
            message,
            key: None,
            place: None,
            mend: None,
            overrun: None,
        }))
    }

    /// Something that the user wrote is wrong.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(true, message.into())
    }

    /// A scenario key is wrong; `problem` continues a sentence that starts with the key.
    pub(crate) fn key(key: &str, problem: impl fmt::Display) -> Self {
        Self::input(format!("`{key}` {problem}")).at_key(key)
    }

    /// The input was good, and the work failed all the same.
    pub(crate) fn failure(message: impl Into<String>) -> Self {
        Self::new(false, message.into())
    }

    pub(crate) fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        let error = Self::failure(format!("cannot {verb} {}: {cause}", path.display()));
        match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                error.mend("free some space and repeat the command; finished parts are kept")
            }
            io::ErrorKind::PermissionDenied
            | io::ErrorKind::ReadOnlyFilesystem
            | io::ErrorKind::NotADirectory => error.mend("choose another folder with --out"),
            _ => error,
        }
    }

    pub(crate) fn mend(mut self, mend: impl Into<String>) -> Self {
        self.0.mend = Some(mend.into());
        self
    }

    pub(crate) fn passing(mut self, limit: Overrun) -> Self {
        self.0.overrun = Some(limit);
        self
    }

    pub(crate) fn overrun(&self) -> Option<&Overrun> {
        self.0.overrun.as_ref()
    }

    pub(crate) fn at_key(mut self, key: &str) -> Self {
        self.0.key = Some(key.to_owned());
        self
    }

    /// Shows where the fault is, in lines printed under the message.
    pub(crate) fn at(mut self, place: String) -> Self {
        self.0.key = None;
        self.0.place = Some(place);
        self
    }

    /// Without its place or its mend.
    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn faulty_key(&self) -> Option<&str> {
        self.0.key.as_deref()
    }

    /// Whether the fault lies in the scenario or its files, and not in the run or the machine.
    pub fn is_bad_input(&self) -> bool {
        self.0.bad_input
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        if let Some(place) = &self.0.place {
            write!(f, "\n{place}")?;
        }
        if let Some(mend) = &self.0.mend {
            write!(f, "\nhelp: {mend}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
