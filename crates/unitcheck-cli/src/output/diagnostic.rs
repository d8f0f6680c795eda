//! A finding together with the files that it points into.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use unitcheck_analysis::{FileId, Finding, Severity, TextRange, TextSize};
use unitcheck_project::{Checked, Checks, Columns, Document, LineIndex, Place, Workspace};

pub(crate) struct Diagnostic<'c> {
    pub finding: &'c Finding,
    pub severity: Severity,
    pub source: Rc<SourceFile>,
    pub labels: Vec<(Rc<SourceFile>, TextRange, &'c str)>,
}

pub(crate) struct SourceFile {
    /// The path as it is shown.
    pub name: String,
    pub path: PathBuf,
    pub document: Document,
    /// Of the source as it was typed.
    pub lines: LineIndex,
    /// The line, from one, at which a file that has no text could not be read.
    pub unreadable_at: Option<usize>,
    file_lines: OnceCell<LineIndex>,
}

impl SourceFile {
    pub fn place(&self, offset: TextSize) -> Place {
        let place = self.document.place(&self.lines, offset);
        Place {
            line: self.unreadable_at.unwrap_or(place.line),
            ..place
        }
    }

    /// The start and the end, which never lies in a later cell.
    pub fn span(&self, range: TextRange) -> [Place; 2] {
        let (start, end) = (self.place(range.start()), self.place(range.end()));
        [start, if end.cell == start.cell { end } else { start }]
    }

    /// The same in the file itself, which for a notebook is its JSON.
    pub fn span_in_file(&self, range: TextRange) -> [Place; 2] {
        let lines = self
            .file_lines
            .get_or_init(|| LineIndex::new(self.document.file_text().clone()));
        let range = self.document.file_range(range);
        [range.start(), range.end()].map(|offset| {
            let position = lines.position(offset, Columns::Characters);
            Place {
                cell: None,
                line: self.unreadable_at.unwrap_or(position.line + 1),
                column: position.column + 1,
            }
        })
    }

    /// False if the file has changed under us.
    pub fn holds(&self, range: TextRange) -> bool {
        self.unreadable_at.is_none()
            && self
                .lines
                .text()
                .get(range.start().into()..range.end().into())
                .is_some()
    }
}

/// A path as it is shown: relative if it lies in the current folder, `here`.
pub(crate) fn shown_path(path: &Path, here: &Path) -> String {
    let shown = path.strip_prefix(here).unwrap_or(path);
    if shown.as_os_str().is_empty() {
        ".".into()
    } else {
        shown.to_string_lossy().into()
    }
}

/// Reads each file once, and only those that are shown.
pub(crate) struct Sources<'s> {
    workspace: &'s Workspace,
    /// The current folder.
    here: &'s Path,
    loaded: HashMap<FileId, Rc<SourceFile>>,
}

impl<'s> Sources<'s> {
    pub fn new(workspace: &'s Workspace, here: &'s Path) -> Self {
        Self {
            workspace,
            here,
            loaded: HashMap::new(),
        }
    }

    pub fn diagnostics<'c>(mut self, checks: &'c Checks) -> Vec<Diagnostic<'c>> {
        let reported = || {
            checks
                .files
                .iter()
                .filter(|checked| !checked.findings.is_empty())
        };
        // These come first, so that a label in one of them sees the text that was checked.
        let sources: Vec<_> = reported().map(|checked| self.checked(checked)).collect();
        let mut diagnostics = Vec::new();
        for (checked, source) in reported().zip(sources) {
            for (finding, severity) in &checked.findings {
                let labels = finding
                    .labels
                    .iter()
                    .map(|label| (self.load(label.file, None), label.range, &*label.text));
                let labels = labels
                    .filter(|(source, range, _)| source.holds(*range))
                    .collect();
                diagnostics.push(Diagnostic {
                    finding,
                    severity: *severity,
                    source: source.clone(),
                    labels,
                });
            }
        }
        diagnostics
    }

    pub fn checked(&mut self, checked: &Checked) -> Rc<SourceFile> {
        self.load(
            checked.file,
            Some(checked).filter(|checked| !checked.text.is_empty()),
        )
    }

    fn load(&mut self, file: FileId, checked: Option<&Checked>) -> Rc<SourceFile> {
        let (workspace, here) = (self.workspace, self.here);
        let load = || {
            let (document, unreadable_at) = match (workspace.document(file), checked) {
                (Ok(document), None) => (document, None),
                (Ok(document), Some(checked)) if document.source().text == checked.text => {
                    (document, None)
                }
                (_, Some(checked)) => (Document::from_text(checked.text.clone()), None),
                (Err(error), None) => (Document::from_text("".into()), Some(error.line)),
            };
            let path = workspace.path(file);
            Rc::new(SourceFile {
                name: shown_path(&path, here),
                path,
                lines: LineIndex::new(document.typed_text().clone()),
                document,
                unreadable_at,
                file_lines: OnceCell::new(),
            })
        };
        self.loaded.entry(file).or_insert_with(load).clone()
    }
}
