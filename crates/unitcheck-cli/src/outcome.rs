//! How a command ends.

use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    Exit(u8),
    /// This `.sipy` file has no errors, and is for Python to run.
    Run {
        script: PathBuf,
        arguments: Vec<OsString>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Clean,
    Errors,
    /// Some or all of the work could not be done.
    Failed,
}

impl From<Status> for Outcome {
    fn from(status: Status) -> Self {
        Self::Exit(status as u8)
    }
}

/// The error says why the command could not run.
pub(crate) type CommandResult<T = Status> = Result<T, String>;
