//! `unitcheck check`, with `--fix`, `--add-ignores`, `--diff` and standard input.

use std::io::{self, Read};
use std::path::Path;

use unitcheck_analysis::{FileId, Options};
use unitcheck_project::{Change, Checks, Failure, Fixes, absolute, cause};

use crate::args::{CheckArgs, Format};
use crate::context::Context;
use crate::outcome::{CommandResult, Status};
use crate::output::{diff, summary};
use crate::progress::with_bar;
use crate::session::{Session, status_of};
use crate::terminal::{Stream, Terminal};
use crate::write;

const MAX_STDIN_MIB: u64 = 256;

pub(super) fn check(args: &CheckArgs, context: Context, terminal: Terminal) -> CommandResult {
    let session = Session::new(
        context,
        terminal,
        &args.paths,
        &args.project,
        &args.files,
        &args.levels,
    )?;
    let stdin = read_stdin(args)?;
    let (files, found) = match &stdin {
        Some(bytes) => (
            stdin_file(&session, args, bytes)?.into_iter().collect(),
            Status::Clean,
        ),
        None => session.find(&args.paths)?,
    };

    let writes = args.fix || args.add_ignores;
    let (checks, changes) = if writes || args.diff {
        let fixes = with_bar(&session.checker.progress, || {
            if args.add_ignores {
                session.checker.add_ignores(&files)
            } else {
                session.checker.fix(&files, args.unsafe_fixes)
            }
        });
        match &stdin {
            _ if args.diff => print_diff(&session, fixes)?,
            Some(bytes) => {
                terminal
                    .print_bytes(fixes.changes.first().map_or(bytes, |change| &change.after))?;
                (fixes.after, fixes.changes)
            }
            None => write_changes(&session, &files, fixes, "fixed"),
        }
    } else {
        (session.check(&files, Options::default()), Vec::new())
    };

    if !args.diff {
        let stream = if writes && stdin.is_some() {
            Stream::Err
        } else {
            Stream::Out
        };
        session.report_findings(&checks, args.output_format, stream)?;
    }
    let done = found.max(session.report_failures(&checks.failures));
    if !args.quiet
        && !files.is_empty()
        && matches!(args.output_format, Format::Full | Format::Concise)
    {
        for line in summary::lines(&checks, &changes, args) {
            terminal.note(&line);
        }
    }
    Ok(if args.exit_zero {
        done
    } else {
        done.max(status_of(&checks, args.error_on_warning))
    })
}

fn read_stdin(args: &CheckArgs) -> CommandResult<Option<Vec<u8>>> {
    let dashes = args
        .paths
        .iter()
        .filter(|path| path.as_os_str() == "-")
        .count();
    if dashes == 0 && args.stdin_filename.is_none() {
        return Ok(None);
    }
    if args.paths.len() > dashes {
        return Err("standard input cannot be checked together with other paths".into());
    }
    let limit = MAX_STDIN_MIB << 20;
    let mut bytes = Vec::new();
    match io::stdin().take(limit + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 <= limit => Ok(Some(bytes)),
        Ok(_) => Err(format!(
            "standard input is larger than the limit of {MAX_STDIN_MIB} MiB"
        )),
        Err(error) => Err(format!("cannot read standard input: {}", cause(&error))),
    }
}

/// `None` if the file that it stands for is excluded.
fn stdin_file(session: &Session, args: &CheckArgs, bytes: &[u8]) -> CommandResult<Option<FileId>> {
    let path = absolute(args.stdin_filename.as_deref().unwrap_or(Path::new("-")));
    let file = session.file(&path)?;
    session.workspace().set_bytes(file, bytes);
    Ok((!session
        .discovery
        .skips_named(session.workspace(), &path, false))
    .then_some(file))
}

/// Gives the findings of the files as they stay.
pub(super) fn print_diff(session: &Session, fixes: Fixes) -> CommandResult<(Checks, Vec<Change>)> {
    let mut patch = Vec::new();
    for change in &fixes.changes {
        let mut path = session.workspace().path(change.file);
        // Git would patch the link, not the file that it leads to.
        if path
            .ancestors()
            .take_while(|path| *path != session.here)
            .any(Path::is_symlink)
        {
            path = path.canonicalize().unwrap_or(path);
        }
        let name = path.strip_prefix(&session.here).unwrap_or(&path);
        patch.extend(diff::patch(name, &change.before, &change.after));
    }
    session.terminal.print_bytes(&patch)?;
    Ok((
        Checks {
            failures: fixes.after.failures,
            ..fixes.before
        },
        fixes.changes,
    ))
}

/// Gives the findings that remain, and the changes that reached the disk.
pub(super) fn write_changes(
    session: &Session,
    files: &[FileId],
    fixes: Fixes,
    done: &str,
) -> (Checks, Vec<Change>) {
    let Fixes {
        mut after,
        mut changes,
        ..
    } = fixes;
    let mut failures = Vec::new();
    changes.retain(|change| {
        let path = session.workspace().path(change.file);
        let written = write::replace(&path, &change.before, &change.after);
        if let Err(error) = &written {
            failures.push(Failure::new(
                &path,
                format!("was not {done}: {}", cause(error)),
            ));
            session.workspace().clear_overlay(change.file);
        }
        written.is_ok()
    });
    if !failures.is_empty() {
        after.files = session.check(files, Options::default()).files;
        after.failures.extend(failures);
    }
    (after, changes)
}
