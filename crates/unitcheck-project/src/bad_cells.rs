//! Checks a notebook around the cells that are not Python. Jupyter runs nothing of such a cell.

use std::sync::Arc;

use unitcheck_analysis::{
    FileId, Finding, Host, Options, Program, Report, Rule, Source, SourceKind, TextRange, Turn,
};

use crate::notebook::blanked;
use crate::{Workspace, source_kind};

/// Given the report of a notebook that does not parse, gives one with an error for each bad cell
/// and the findings of the others. It has no fixes: a bad cell, once mended, may change them.
pub(crate) fn check_around(
    workspace: &Arc<Workspace>,
    file: FileId,
    whole: &Report,
    options: Options,
) -> Option<Report> {
    syntax_error(whole)?;
    if source_kind(&workspace.path(file)) != Some(SourceKind::Notebook) {
        return None;
    }
    let document = workspace.document(file).ok()?;
    let text = document.source().text;
    if text != whole.text {
        return None;
    }
    let check = |text: &str| {
        let host = WithText {
            workspace: workspace.clone(),
            file,
            text: text.into(),
        };
        Program::new(Arc::new(host)).check(
            file,
            Options {
                strict: options.strict,
                implied: options.implied,
                ..Options::default()
            },
        )
    };

    let mut findings = Vec::new();
    let mut good = text.to_string();
    for cell in document.cell_ranges() {
        if let Some(error) = syntax_error(&check(&text[cell])) {
            let range: TextRange = error.range + cell.start();
            findings.push(Finding {
                range,
                ..error.clone()
            });
            let blank: String = blanked(&text[cell]).collect();
            good.replace_range(cell.start().to_usize()..cell.end().to_usize(), &blank);
        }
    }
    if findings.is_empty() {
        return None;
    }
    findings.extend(check(&good).findings.into_iter().map(|finding| Finding {
        fix: Vec::new(),
        ..finding
    }));
    findings.sort_by_key(|finding| finding.range.start());
    Some(Report {
        text,
        findings,
        ..Report::default()
    })
}

fn syntax_error(report: &Report) -> Option<&Finding> {
    let mut findings = report.findings.iter();
    findings.find(|finding| finding.rule == Rule::SyntaxError)
}

/// The workspace with other code in one notebook.
struct WithText {
    workspace: Arc<Workspace>,
    file: FileId,
    text: Arc<str>,
}

impl Host for WithText {
    fn source(&self, file: FileId) -> Result<Source, String> {
        if file != self.file {
            return self.workspace.source(file);
        }
        Ok(Source {
            text: self.text.clone(),
            kind: SourceKind::Notebook,
        })
    }

    fn top_level(&self, file: FileId, name: &str) -> Option<FileId> {
        self.workspace.top_level(file, name)
    }

    fn submodule(&self, package: FileId, name: &str) -> Option<FileId> {
        self.workspace.submodule(package, name)
    }

    fn package(&self, file: FileId, level: u32) -> Option<FileId> {
        self.workspace.package(file, level)
    }

    fn stub(&self, file: FileId) -> Option<FileId> {
        self.workspace.stub(file)
    }

    fn installed_package(&self, file: FileId) -> Option<Arc<str>> {
        self.workspace.installed_package(file)
    }

    fn admit(&self, file: FileId, needed: &dyn Fn(usize) -> usize) -> Result<Turn<'_>, String> {
        self.workspace.admit(file, needed)
    }
}
