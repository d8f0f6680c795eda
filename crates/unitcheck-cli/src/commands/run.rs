//! `unitcheck run`: the check that comes before Python runs a `.sipy` file.

use std::path::PathBuf;

use unitcheck_analysis::{Options, SourceKind};
use unitcheck_project::{Checks, cause, source_kind};

use crate::args::{Format, RunArgs};
use crate::context::Context;
use crate::outcome::{CommandResult, Outcome, Status};
use crate::session::{Session, status_of};
use crate::terminal::{Stream, Terminal};

pub(super) fn run(args: RunArgs, context: Context, terminal: Terminal) -> CommandResult<Outcome> {
    let mut words = args.words.into_iter();
    let script = PathBuf::from(words.next().unwrap_or_default());
    let cannot_run = |reason: &str| format!("cannot run `{}`: {reason}", script.display());
    let metadata = script
        .metadata()
        .map_err(|error| cannot_run(&cause(&error)))?;
    if metadata.is_dir() || source_kind(&script) != Some(SourceKind::Sipy) {
        return Err(cannot_run("it is not a .sipy file"));
    }

    let session = Session::new(
        context,
        terminal,
        &[],
        &Default::default(),
        &Default::default(),
        &Default::default(),
    )?;
    let mut seen = vec![session.file(&script)?];
    let mut checks = Checks::default();
    // A fault in a `.sipy` file that it imports would spoil its numbers just the same.
    let mut done = 0;
    while done < seen.len() {
        let more = session.check(&seen[done..], Options::default());
        checks.files.extend(more.files);
        checks.failures.extend(more.failures);
        done = seen.len();
        for path in session.workspace().paths_read() {
            if source_kind(&path) == Some(SourceKind::Sipy) {
                let file = session.file(&path)?;
                if !seen.contains(&file) {
                    seen.push(file);
                }
            }
        }
    }

    session.report_findings(&checks, Format::Full, Stream::Err)?;
    match status_of(&checks, false).max(session.report_failures(&checks.failures)) {
        Status::Clean => Ok(Outcome::Run {
            script,
            arguments: words.collect(),
        }),
        status => {
            terminal.error(&format!(
                "`{}` was not run, because of the findings above",
                script.display()
            ));
            Ok(status.into())
        }
    }
}
