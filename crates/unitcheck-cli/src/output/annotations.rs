//! What `annotate` wrote, what it left, and what the check then finds.

use std::collections::BTreeMap;

use unitcheck_analysis::{Reason, ValueKind};
use unitcheck_project::{Change, Checks, Left, LineIndex, Written};

use super::place_text;
use super::summary::severity_counts;
use crate::args::AnnotateArgs;
use crate::session::Session;
use crate::terminal::counted;

const KINDS: [(ValueKind, &str); 4] = [
    (ValueKind::Parameter, "parameter"),
    (ValueKind::Result, "result"),
    (ValueKind::Field, "field"),
    (ValueKind::Constant, "constant"),
];

pub(crate) fn summary(
    written: &[Written],
    left: &[Left],
    changes: &[Change],
    checks: &Checks,
    args: &AnnotateArgs,
) -> Vec<String> {
    let mut lines = vec![wrote(written, changes.len(), args.diff)];
    let mut reasons = BTreeMap::<Reason, usize>::new();
    for one in left {
        *reasons.entry(one.reason).or_default() += 1;
    }
    if let Some(most) = reasons.values().max() {
        let hint = if args.show_left {
            ""
        } else {
            " (`--show-left` lists them)"
        };
        let verb = if args.diff { "Would leave" } else { "Left" };
        let values = counted(left.len(), "value");
        lines.push(format!("{verb} {values} with an implied unit{hint}:"));
        let width = most.to_string().len() + 2;
        let line = |(&reason, count)| format!("{count:width$}  {}", explanation(reason));
        lines.extend(reasons.iter().map(line));
    }
    let counts = severity_counts(checks);
    lines.push(format!(
        "The check {} {} in {}.",
        if args.diff {
            "would then find"
        } else {
            "now finds"
        },
        if counts.is_empty() {
            "no unit faults".into()
        } else {
            counts.join(" and ")
        },
        counted(checks.files.len(), "file")
    ));
    lines
}

fn wrote(written: &[Written], files: usize, is_diff: bool) -> String {
    if written.is_empty() {
        return "Found no unit to declare.".into();
    }
    let kinds = KINDS.iter().filter_map(|&(kind, noun)| {
        let count = written.iter().filter(|one| one.kind == kind).count();
        (count > 0).then(|| counted(count, noun))
    });
    let inferred = match written.iter().filter(|one| one.is_inferred).count() {
        0 => String::new(),
        count => format!("; {count} by inference"),
    };
    format!(
        "{} {} in {}: {}{inferred}.",
        if is_diff { "Would declare" } else { "Declared" },
        counted(written.len(), "unit"),
        counted(files, "file"),
        kinds.collect::<Vec<_>>().join(", ")
    )
}

/// A line for each value, in the order of files and places.
pub(crate) fn list(session: &Session, left: &[Left]) -> Vec<String> {
    let mut lines = Vec::new();
    for in_file in left.chunk_by(|first, second| first.file == second.file) {
        let file = in_file[0].file;
        let Ok(document) = session.workspace().document(file) else {
            continue;
        };
        let path = session.name(&session.workspace().path(file));
        let index = LineIndex::new(document.typed_text().clone());
        lines.extend(in_file.iter().map(|one| {
            let place = place_text(&path, document.place(&index, one.range.start()));
            let subject = if one.kind == ValueKind::Result {
                "the result of "
            } else {
                ""
            };
            let finding =
                (one.finding.as_ref()).map_or_else(String::new, |text| format!(": {text}"));
            format!(
                "{place}: {subject}`{}` {}{finding}",
                one.name,
                clause(one.reason)
            )
        }));
    }
    lines
}

/// Follows a count.
fn explanation(reason: Reason) -> &'static str {
    words(reason).0
}

/// Follows a name.
fn clause(reason: Reason) -> &'static str {
    words(reason).1
}

fn words(reason: Reason) -> (&'static str, &'static str) {
    match reason {
        Reason::Converted => ("in converted code", "is in converted code"),
        Reason::ReadByConverted => ("read by converted code", "is read by converted code"),
        Reason::ReadAtRunTime => (
            "whose annotation may be read at run time",
            "may have its annotation read at run time",
        ),
        Reason::NewField => ("that could become a new field", "could become a new field"),
        Reason::Disagreement => ("whose sources disagree", "has sources that disagree"),
        Reason::TwoMeanings => (
            "whose unit has two meanings",
            "has a unit with two meanings",
        ),
        Reason::NotNumber => (
            "not known to be a plain number",
            "is not known to be a plain number",
        ),
        Reason::Variable => ("assigned more than once", "is assigned more than once"),
        Reason::RareUnit => (
            "whose unit is too rare to be read",
            "has a unit that is too rare to be read",
        ),
        Reason::TypedElsewhere => (
            "typed by a stub, an overload or a comment",
            "is typed by a stub, an overload or a comment",
        ),
        Reason::NoPlace => ("with no place for a unit", "has no place for a unit"),
        Reason::NewFinding => (
            "that would lead to a new finding (`--allow-findings` declares them)",
            "would lead to a new finding",
        ),
    }
}
