//! `unitcheck._core`. Its types are described in `python/unitcheck/_core.pyi`.

mod allocator;
mod conversion;
mod program;

use pyo3::pymodule;

#[pymodule]
mod _core {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;
    use unitcheck_cli::{Context, Outcome};

    #[pymodule_export]
    use crate::{conversion::conversion, program::Program};

    /// Gives the exit status, and for `unitcheck run` the script and its arguments.
    #[pyfunction]
    fn command(py: Python, args: Vec<OsString>, search_path: Vec<PathBuf>) -> (u8, Vec<OsString>) {
        let context = Context {
            interpreter_paths: search_path,
            server: unitcheck_server::serve,
        };
        let ends_soon = !args.iter().any(|word| word == "server");
        let run = || unitcheck_cli::run(args, context);
        match py.detach(|| {
            if ends_soon {
                crate::allocator::keeping_pages(run)
            } else {
                run()
            }
        }) {
            Outcome::Exit(status) => (status, Vec::new()),
            Outcome::Run { script, arguments } => (0, [vec![script.into()], arguments].concat()),
        }
    }
}
