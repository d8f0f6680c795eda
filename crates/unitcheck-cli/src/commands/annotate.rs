//! `unitcheck annotate`.

use unitcheck_project::{Checks, Fixes};

use super::check::{print_diff, write_changes};
use crate::args::{AnnotateArgs, Format, LevelArgs};
use crate::context::Context;
use crate::outcome::CommandResult;
use crate::output::annotations;
use crate::progress::with_bar;
use crate::session::{Session, status_of};
use crate::terminal::{Stream, Terminal};

pub(super) fn annotate(args: &AnnotateArgs, context: Context, terminal: Terminal) -> CommandResult {
    if args.paths.iter().any(|path| path.as_os_str() == "-") {
        return Err("`annotate` cannot read standard input; name a file or a folder".into());
    }
    let (paths, levels) = (&args.paths, LevelArgs::default());
    let session = Session::new(
        context,
        terminal,
        paths,
        &args.project,
        &args.files,
        &levels,
    )?;
    let (files, found) = session.find(paths)?;
    let checker = &session.checker;
    let mut done = with_bar(&checker.progress, || {
        checker.annotate(&files, args.allow_findings)
    });
    // The places are those of the annotated text, which a failure to write takes away.
    let listed = (args.show_left).then(|| annotations::list(&session, &done.left));

    let fixes = Fixes {
        before: Checks {
            files: done.after.files.clone(),
            failures: Vec::new(),
        },
        after: done.after,
        changes: done.changes,
    };
    let (checks, changes) = match args.diff {
        true => print_diff(&session, fixes)?,
        false => write_changes(&session, &files, fixes, "annotated"),
    };
    done.written
        .retain(|one| changes.iter().any(|change| change.file == one.file));

    let stream = if args.diff { Stream::Err } else { Stream::Out };
    session.report_findings(&checks, Format::Full, stream)?;
    let failed = found.max(session.report_failures(&checks.failures));
    if !files.is_empty() {
        let summary = annotations::summary(&done.written, &done.left, &changes, &checks, args);
        for line in listed.into_iter().flatten().chain(summary) {
            terminal.note(&line);
        }
    }
    Ok(failed.max(status_of(&checks, false)))
}
