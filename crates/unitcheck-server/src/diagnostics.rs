//! Findings as diagnostics, at the levels that the settings give them.

use std::collections::HashMap;
use std::sync::Arc;

use lsp_types::{DiagnosticSeverity, DiagnosticTag, NumberOrString};
use unitcheck_analysis::{Finding, Label, Report, Rule, Severity};

use crate::protocol::{Diagnostic, Location, PublishDiagnostics, Related, Uri};
use crate::session::Session;

/// What to tell the client of a document, unless it knows already.
pub fn update(session: &mut Session, uri: &Uri) -> Option<PublishDiagnostics> {
    let Some(report) = session.report(uri) else {
        // It was closed.
        return Some(PublishDiagnostics {
            uri: uri.clone(),
            diagnostics: Arc::default(),
            version: None,
        });
    };
    let shown = shown(session, uri, &report)?;
    let diagnostics: Arc<[_]> = shown.into_iter().map(|(_, shown)| shown).collect();
    let document = session.document_mut(uri)?;
    if document.published.as_ref() == Some(&diagnostics) {
        return None;
    }
    document.published = Some(diagnostics.clone());
    Some(PublishDiagnostics {
        uri: uri.clone(),
        diagnostics,
        version: Some(document.version),
    })
}

/// The findings that the settings let through.
pub fn shown<'r>(
    session: &mut Session,
    uri: &Uri,
    report: &'r Report,
) -> Option<Vec<(&'r Finding, Diagnostic)>> {
    let settings = session.settings(uri)?;
    let document = session.document(uri)?;
    if settings.excludes(&document.path, false) {
        return Some(Vec::new());
    }
    let mut texts = HashMap::new();
    let mut related = |label: &Label| {
        let located = texts.entry(label.file);
        let (uri, text) = located
            .or_insert_with(|| session.locate(label.file))
            .as_ref()?;
        Some(Related {
            location: Location {
                uri: uri.clone(),
                range: text.range(label.range),
            },
            message: label.text.clone(),
        })
    };
    let shown = report.findings.iter().filter_map(|finding| {
        let severity = match settings.level(finding.rule, &document.path)? {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
        };
        let own = lsp_types::Diagnostic {
            range: document.text.range(finding.range),
            severity: Some(severity),
            code: Some(NumberOrString::String(finding.rule.name().into())),
            source: Some("unitcheck".into()),
            message: match &finding.help {
                Some(help) => format!("{}\nhelp: {help}", finding.message),
                None => finding.message.clone(),
            },
            tags: (finding.rule == Rule::UnusedIgnore).then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        };
        let related_information = finding.labels.iter().filter_map(&mut related).collect();
        Some((
            finding,
            Diagnostic {
                own,
                related_information,
            },
        ))
    });
    Some(shown.collect())
}
