//! Quick fixes: the edits of `--fix`, one finding at a time or all at once.

use lsp_types::TextEdit;
use unitcheck_analysis::{Edit, Finding, TextRange, apply_edits};

use crate::diagnostics;
use crate::protocol::{CodeAction, InRange, WorkspaceEdit};
use crate::session::Session;

pub const QUICK_FIX: &str = "quickfix";
pub const FIX_ALL: &str = "source.fixAll.unitcheck";
const LONGEST_PREVIEW: usize = 60;

pub fn offer(session: &mut Session, params: InRange) -> Option<Vec<CodeAction>> {
    let uri = &params.text_document.uri;
    let report = session.report(uri)?;
    let mut fixable = diagnostics::shown(session, uri, &report)?;
    fixable.retain(|(finding, _)| !finding.fix.is_empty());
    let text = &session.document(uri)?.text;

    let is_wanted = |kind: &str| {
        params.context.only.as_ref().is_none_or(|kinds| {
            let mut kinds = kinds.iter().map(|wanted| wanted.as_str());
            kinds.any(|wanted| kind == wanted || kind.starts_with(&format!("{wanted}.")))
        })
    };
    let action = |kind: &'static str, title: String, edits: &[Edit]| {
        let edits = edits.iter();
        let edits = edits.map(|edit| TextEdit::new(text.range(edit.range), edit.text.clone()));
        CodeAction {
            title,
            kind,
            edit: WorkspaceEdit {
                changes: [(uri.clone(), edits.collect())].into(),
            },
            diagnostics: Vec::new(),
            is_preferred: None,
        }
    };

    let selection = text.offsets(params.range);
    let mut actions: Vec<_> = (fixable.iter())
        .filter(|(finding, _)| is_wanted(QUICK_FIX) && finding.range.intersect(selection).is_some())
        .map(|(finding, diagnostic)| CodeAction {
            diagnostics: vec![diagnostic.clone()],
            is_preferred: Some(finding.is_fixed(false)),
            ..action(QUICK_FIX, title(text.as_str(), finding), &finding.fix)
        })
        .collect();
    // The merged edits are those of every finding, so the settings must have hidden none.
    let with_fix = report.findings.iter().filter(|it| !it.fix.is_empty());
    if is_wanted(FIX_ALL) && !report.fixes.is_empty() && fixable.len() == with_fix.count() {
        let title = "Write all missing unit conversions".to_owned();
        actions.push(action(FIX_ALL, title, &report.fixes));
    }
    Some(actions)
}

fn title(text: &str, finding: &Finding) -> String {
    let ranges = finding.fix.iter().map(|edit| edit.range);
    let span = ranges.fold(finding.range, TextRange::cover);
    let within = |edit: &Edit| Edit {
        range: edit.range - span.start(),
        text: edit.text.clone(),
    };
    let edits: Vec<_> = finding.fix.iter().map(within).collect();
    let fixed = apply_edits(&text[span], &edits);
    let caveat = if finding.is_fixed(false) {
        ""
    } else {
        " (unsafe)"
    };
    if fixed.len() <= LONGEST_PREVIEW && !fixed.contains(['\n', '\r']) {
        format!("Convert{caveat}: {fixed}")
    } else {
        format!("Write the unit conversion{caveat}")
    }
}
