//! One JSON array, with an object for each finding.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Diagnostic;

pub(super) fn write(diagnostics: &[Diagnostic], out: &mut dyn Write) -> io::Result<()> {
    write_value(&Streamed(diagnostics.iter().map(object)), out)
}

/// An array whose items are made as they are written, so that only one is in memory.
pub(crate) struct Streamed<I>(pub I);

impl<I: Iterator<Item = Value> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

pub(crate) fn write_value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// Only a place in a notebook has a `cell`.
pub(crate) fn with_cell(mut object: Value, cell: Option<usize>) -> Value {
    if let Some(cell) = cell {
        object["cell"] = cell.into();
    }
    object
}

fn object(
    Diagnostic {
        finding,
        severity,
        source,
        ..
    }: &Diagnostic,
) -> Value {
    let edits = finding.fix.iter().map(|edit| {
        let [start, end] = source.span(edit.range);
        let edit = json!({
            "line": start.line,
            "column": start.column,
            "end_line": end.line,
            "end_column": end.column,
            "content": edit.text,
        });
        with_cell(edit, start.cell)
    });
    let [start, end] = source.span(finding.range);
    let object = json!({
        "rule": finding.rule.name(),
        "severity": severity.name(),
        "message": finding.message,
        "path": source.name,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
        "help": finding.help,
        "fix": (!finding.fix.is_empty()).then(|| json!({"applicability": finding.applicability.name(), "edits": edits.collect::<Value>()})),
    });
    with_cell(object, start.cell)
}
