//! Workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

use unitcheck_analysis::Severity;

use super::repository::Repository;
use super::{Diagnostic, place_text};
use crate::terminal::printable;

pub(super) fn write(
    diagnostics: &[Diagnostic],
    repository: &Repository,
    out: &mut dyn Write,
) -> io::Result<()> {
    for Diagnostic {
        finding,
        severity,
        source,
        ..
    } in diagnostics
    {
        let command = match severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "notice",
        };
        let path = repository
            .relative(&source.path)
            .unwrap_or(Path::new(&source.name))
            .to_string_lossy()
            .replace(MAIN_SEPARATOR, "/");
        let [start, end] = source.span_in_file(finding.range);
        write!(
            out,
            "::{command} title=unitcheck ({}),file={},line={},endLine={}",
            finding.rule.name(),
            property(&path),
            start.line,
            end.line
        )?;
        // It refuses columns on an annotation of several lines.
        if start.line == end.line {
            write!(out, ",col={},endColumn={}", start.column, end.column)?;
        }
        // The log shows only the message, so that names the place again.
        let place = place_text(&source.name, source.place(finding.range.start()));
        let help = finding
            .help
            .as_deref()
            .map(|help| format!("\nhelp: {}", printable(help)));
        let message = format!(
            "{place}: {}{}",
            printable(&finding.message),
            help.unwrap_or_default()
        );
        writeln!(out, "::{}", data(&message))?;
    }
    Ok(())
}

fn data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn property(text: &str) -> String {
    printable(&data(text))
        .replace(':', "%3A")
        .replace(',', "%2C")
}
