//! What the command line is given by its host.

use std::path::PathBuf;

use unitcheck_project::ProjectOptions;

/// What only the program that hosts the command line can know.
pub struct Context {
    /// `sys.path` of the interpreter that we run in, without the script's folder.
    pub interpreter_paths: Vec<PathBuf>,
    /// Runs the language server until its client is done.
    pub server: fn(ProjectOptions) -> Result<(), String>,
}
