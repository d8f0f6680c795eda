//! SARIF 2.1.0, for code scanning.

use std::io::{self, Write};
use std::path::{Component, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde::Serialize;
use serde_json::{Value, json};
use unitcheck_analysis::{Rule, Severity, TextRange};

use super::Diagnostic;
use super::diagnostic::SourceFile;
use super::json::{Streamed, write_value};
use super::repository::Repository;
use crate::rule_pages;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT: &str = "%SRCROOT%";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

#[derive(Serialize)]
struct Log<R> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [Run<R>; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run<R> {
    tool: Value,
    original_uri_base_ids: Value,
    column_kind: &'static str,
    results: R,
}

pub(super) fn write(
    diagnostics: &[Diagnostic],
    repository: &Repository,
    out: &mut dyn Write,
) -> io::Result<()> {
    let root = format!("{}/", uri(&repository.root).trim_end_matches('/'));
    let run = Run {
        tool: json!({"driver": {
            "name": "unitcheck",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": Rule::ALL.iter().copied().map(rule).collect::<Value>(),
        }}),
        original_uri_base_ids: json!({ROOT: {"uri": root}}),
        column_kind: "unicodeCodePoints",
        results: Streamed(diagnostics.iter().map(|it| result(it, repository))),
    };
    let log = Log {
        schema: SCHEMA,
        version: "2.1.0",
        runs: [run],
    };
    write_value(&log, out)
}

fn rule(rule: Rule) -> Value {
    let (summary, page) = (rule_pages::summary(rule), rule_pages::page(rule));
    json!({
        "id": rule.name(),
        "shortDescription": {"text": summary},
        "fullDescription": {"text": summary},
        "help": {"text": page, "markdown": page},
        "defaultConfiguration": {"level": level(rule.severity())},
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    }
}

fn result(
    Diagnostic {
        finding,
        severity,
        source,
        labels,
    }: &Diagnostic,
    repository: &Repository,
) -> Value {
    let location = |source: &SourceFile, range| json!({"artifactLocation": artifact(source, repository), "region": region(source, range)});
    let related = labels.iter().enumerate().map(|(id, (source, range, text))| {
        json!({"id": id, "physicalLocation": location(source, *range), "message": message(text)})
    });
    let help = finding
        .help
        .as_deref()
        .map(|help| format!("\nhelp: {help}"))
        .unwrap_or_default();
    let mut result = json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": Rule::ALL.iter().position(|&rule| rule == finding.rule),
        "level": level(*severity),
        "message": message(&format!("{}{help}", finding.message)),
        "locations": [{"physicalLocation": location(source, finding.range)}],
        "relatedLocations": related.collect::<Value>(),
    });
    if !finding.fix.is_empty() {
        let replacements = finding.fix.iter().map(|edit| {
            json!({"deletedRegion": region(source, edit.range), "insertedContent": {"text": source.document.file_edit(edit).text}})
        });
        result["fixes"] = json!([{
            "description": message(finding.help.as_deref().unwrap_or(&finding.message)),
            "properties": {"applicability": finding.applicability.name()},
            "artifactChanges": [{"artifactLocation": artifact(source, repository), "replacements": replacements.collect::<Value>()}],
        }]);
    }
    result
}

/// Even in plain text, SARIF reads `[text](target)` as a link.
fn message(text: &str) -> Value {
    if text.contains("](") {
        json!({"text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")})
    } else {
        json!({"text": text})
    }
}

fn region(source: &SourceFile, range: TextRange) -> Value {
    let [start, end] = source.span_in_file(range);
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

fn artifact(source: &SourceFile, repository: &Repository) -> Value {
    match repository.relative(&source.path) {
        Some(relative) => json!({"uri": uri(relative), "uriBaseId": ROOT}),
        None => json!({"uri": uri(&source.path)}),
    }
}

fn uri(path: &Path) -> String {
    let segments = path.components().filter_map(|component| match component {
        Component::RootDir => None,
        Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().replace('\\', "/")),
        _ => Some(percent_encode(component.as_os_str().as_encoded_bytes(), ESCAPED).to_string()),
    });
    let scheme = if path.is_absolute() { "file:///" } else { "" };
    format!("{scheme}{}", segments.collect::<Vec<_>>().join("/"))
}
