//! `unitcheck rewrite`: code that runs without unitcheck.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use unitcheck_analysis::{FileId, Options, SourceKind};
use unitcheck_project::{Checked, Checks, Failure, absolute, cause, is_tool_folder, source_kind};

use crate::args::{Format, RewriteArgs};
use crate::context::Context;
use crate::outcome::CommandResult;
use crate::session::{Session, status_of};
use crate::terminal::{Stream, Terminal, counted};
use crate::write;

const REWRITE: Options = Options {
    rewrite: true,
    details: false,
    screen: false,
    force: None,
    strict: false,
    unsafe_fixes: false,
    is_decorating: false,
    implied: false,
};

struct Entry {
    from: PathBuf,
    to: PathBuf,
    kind: EntryKind,
}

enum EntryKind {
    Folder,
    Source(FileId),
    Other,
}

pub(super) fn rewrite(args: &RewriteArgs, context: Context, terminal: Terminal) -> CommandResult {
    let paths = std::slice::from_ref(&args.path);
    let session = Session::new(
        context,
        terminal,
        paths,
        &args.project,
        &Default::default(),
        &Default::default(),
    )?;
    let cannot = |reason: &str| format!("cannot rewrite `{}`: {reason}", args.path.display());
    let is_folder = args
        .path
        .metadata()
        .map_err(|error| cannot(&cause(&error)))?
        .is_dir();
    let input = absolute(&args.path);

    let (mut checks, written) = match &args.output {
        Some(output) => {
            let (checks, written) = mirror(&session, &input, &absolute(output), is_folder)?;
            (
                checks,
                Some(format!(
                    "Wrote {} to `{}`.",
                    counted(written, "file"),
                    output.display()
                )),
            )
        }
        None if is_folder => return Err(cannot("a folder needs `-o DIR` to be written into")),
        None => {
            let checks = session.check(&[session.file(&input)?], REWRITE);
            if let Some(checked) = checks
                .files
                .iter()
                .find(|checked| checked.rewritten.is_some())
            {
                let bytes =
                    rewritten_bytes(&session, checked).map_err(|error| cannot(&cause(&error)))?;
                terminal.print_bytes(&bytes)?;
            }
            (checks, None)
        }
    };
    // An excluded file is rewritten like any other, but not reported.
    checks.files.retain(|checked| {
        let path = session.workspace().path(checked.file);
        !is_folder
            || !session
                .workspace()
                .settings(&path)
                .is_ok_and(|settings| settings.excludes(&path, false))
    });
    session.report_findings(&checks, Format::Full, Stream::Err)?;
    let status = status_of(&checks, false).max(session.report_failures(&checks.failures));
    if let Some(summary) = written {
        terminal.note(&summary);
    }
    Ok(status)
}

/// Also gives the number of files written.
fn mirror(
    session: &Session,
    input: &Path,
    output: &Path,
    is_folder: bool,
) -> CommandResult<(Checks, usize)> {
    if output.exists() && !output.is_dir() {
        return Err(format!(
            "cannot write into `{}`: it is not a folder",
            session.name(output)
        ));
    }
    let mut failures = Vec::new();
    let entries = if is_folder {
        refuse_output_among_input(session, input, output)?;
        folder_entries(session, input, output, &mut failures)?
    } else {
        let to = output.join(input.file_name().unwrap_or_default());
        vec![source_entry(session, input.to_owned(), to)?]
    };
    refuse_collisions(session, &entries)?;
    fs::create_dir_all(output)
        .map_err(|error| format!("cannot make `{}`: {}", session.name(output), cause(&error)))?;

    let sources = entries.iter().filter_map(|entry| match entry.kind {
        EntryKind::Source(file) => Some(file),
        _ => None,
    });
    let mut checks = session.check(&sources.collect::<Vec<_>>(), REWRITE);
    let by_file: HashMap<_, _> = checks
        .files
        .iter()
        .map(|checked| (checked.file, checked))
        .collect();
    let mut written = 0;
    for entry in &entries {
        let result = match entry.kind {
            EntryKind::Folder => fs::create_dir_all(&entry.to),
            EntryKind::Other => write_entry(entry, None),
            EntryKind::Source(file) => match by_file.get(&file) {
                Some(checked) if checked.rewritten.is_some() => rewritten_bytes(session, checked)
                    .and_then(|bytes| write_entry(entry, Some(&bytes))),
                // It does not parse, and is copied so that Python says the same of it.
                Some(_) => write_entry(entry, None),
                None => continue,
            },
        };
        match result {
            Ok(()) => written += usize::from(!matches!(entry.kind, EntryKind::Folder)),
            Err(error) => failures.push(Failure::new(
                &entry.to,
                format!("was not written: {}", cause(&error)),
            )),
        }
    }
    checks.failures.extend(failures);
    Ok((checks, written))
}

fn folder_entries(
    session: &Session,
    input: &Path,
    output: &Path,
    failures: &mut Vec<Failure>,
) -> CommandResult<Vec<Entry>> {
    let output_itself = real_path(output);
    let walk = WalkBuilder::new(input)
        .standard_filters(false)
        .follow_links(true)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(move |entry| {
            let path = entry.path();
            if path.is_dir() {
                !is_tool_folder(path) && real_path(path) != output_itself
            } else {
                path.is_file() && !path.ends_with(".git")
            }
        })
        .build();
    let mut entries = Vec::new();
    for found in walk {
        let from = match found {
            Ok(found) => found.into_path(),
            Err(error) => {
                failures.extend(Failure::of_walk(&error, input));
                continue;
            }
        };
        let to = output.join(from.strip_prefix(input).unwrap_or(&from));
        entries.push(match source_kind(&from) {
            _ if from.is_dir() => Entry {
                from,
                to,
                kind: EntryKind::Folder,
            },
            Some(_) => source_entry(session, from, to)?,
            None => Entry {
                from,
                to,
                kind: EntryKind::Other,
            },
        });
    }
    Ok(entries)
}

fn source_entry(session: &Session, from: PathBuf, mut to: PathBuf) -> CommandResult<Entry> {
    if source_kind(&from) == Some(SourceKind::Sipy) {
        to.set_extension("py");
    }
    let kind = EntryKind::Source(session.file(&from)?);
    Ok(Entry { from, to, kind })
}

/// Whatever a folder inside the input holds is input too: nothing tells earlier output from source.
fn refuse_output_among_input(session: &Session, input: &Path, output: &Path) -> CommandResult<()> {
    let (real_input, real_output) = (real_path(input), real_path(output));
    let name = session.name(output);
    if real_output == real_input {
        return Err(format!(
            "refusing to write over the input `{name}`; give `-o` another folder"
        ));
    }
    if real_output.starts_with(real_input)
        && fs::read_dir(output).is_ok_and(|mut entries| entries.next().is_some())
    {
        return Err(format!(
            "refusing to write over the input: `{name}` lies inside it and is not empty; remove that folder, or give `-o` another"
        ));
    }
    Ok(())
}

fn refuse_collisions(session: &Session, entries: &[Entry]) -> CommandResult<()> {
    let files = || {
        entries
            .iter()
            .filter(|entry| !matches!(entry.kind, EntryKind::Folder))
    };
    let inputs: BTreeSet<_> = files().map(|entry| real_path(&entry.from)).collect();
    let mut origins = HashMap::new();
    for entry in files() {
        if inputs.contains(&real_path(&entry.to)) {
            return Err(format!(
                "refusing to write over the input `{}`; give `-o` another folder",
                session.name(&entry.to)
            ));
        }
        if let Some(other) = origins.insert(&entry.to, &entry.from) {
            let [first, second, to] =
                [other, &entry.from, &entry.to].map(|path| session.name(path));
            return Err(format!(
                "`{first}` and `{second}` would both be written to `{to}`; rename one"
            ));
        }
    }
    Ok(())
}

/// With links resolved, as far as the path exists.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize()
        .unwrap_or_else(|_| match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => real_path(folder).join(name),
            _ => path.to_owned(),
        })
}

fn rewritten_bytes(session: &Session, checked: &Checked) -> io::Result<Vec<u8>> {
    let document = session
        .workspace()
        .document(checked.file)
        .map_err(io::Error::other)?;
    if document.source().text != checked.text {
        return Err(io::Error::other("its source has changed since it was read"));
    }
    let bytes = checked
        .rewritten
        .as_deref()
        .and_then(|text| document.with_source(text));
    bytes.ok_or_else(|| io::Error::other("its encoding cannot hold the rewritten code"))
}

/// Without `contents`, a copy.
fn write_entry(entry: &Entry, contents: Option<&[u8]>) -> io::Result<()> {
    let permissions = entry.from.metadata()?.permissions();
    match contents {
        Some(bytes) => write::create(&entry.to, bytes, permissions),
        None => write::create(&entry.to, File::open(&entry.from)?, permissions),
    }
}
