//! The open documents, and what the analysis last said of each.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use lsp_types::{Position, Range};
use unitcheck_analysis::{
    FileId, Host, Options, Program, Report, Source, SourceKind, TextRange, TextSize,
};
use unitcheck_project::{Columns, LineIndex, ProjectOptions, Settings, Workspace, source_kind};

use crate::protocol::{Diagnostic, DidChange, DidChangeFolders, DidClose, DidOpen, Uri};

/// A text, with positions counted as the client counts them.
#[derive(Clone)]
pub struct Text {
    lines: LineIndex,
    columns: Columns,
}

impl Text {
    fn new(text: Arc<str>, columns: Columns) -> Self {
        let lines = LineIndex::new(text);
        Self { lines, columns }
    }

    pub fn as_str(&self) -> &str {
        self.lines.text()
    }

    pub fn position(&self, offset: TextSize) -> Position {
        let position = self.lines.position(offset, self.columns);
        Position::new(position.line as u32, position.column as u32)
    }

    pub fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    pub fn offset(&self, position: Position) -> TextSize {
        let (line, column) = (position.line as usize, position.character as usize);
        let position = unitcheck_project::Position { line, column };
        self.lines.offset(position, self.columns)
    }

    pub fn offsets(&self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }
}

pub struct Document {
    pub path: PathBuf,
    pub version: i32,
    pub text: Text,
    /// What the client shows for this version.
    pub published: Option<Arc<[Diagnostic]>>,
    kind: SourceKind,
    report: Option<Rc<Report>>,
}

pub struct Session {
    options: ProjectOptions,
    columns: Columns,
    workspace: Arc<Workspace>,
    /// Shared by all checks until something changes.
    program: Option<Program>,
    documents: BTreeMap<Uri, Document>,
    /// Whose diagnostics may be out of date, the latest edited first.
    stale: VecDeque<Uri>,
    unsaved_count: usize,
    complaints: Vec<String>,
    complained_of: BTreeSet<String>,
}

impl Session {
    pub fn new(options: ProjectOptions, columns: Columns) -> Self {
        Self {
            workspace: Arc::new(Workspace::for_project(options.clone())),
            options,
            columns,
            program: None,
            documents: BTreeMap::new(),
            stale: VecDeque::new(),
            unsaved_count: 0,
            complaints: Vec::new(),
            complained_of: BTreeSet::new(),
        }
    }

    pub fn open(&mut self, params: DidOpen) {
        let item = params.text_document;
        // Neovim's unnamed buffer is `file://`, which reads as the root folder.
        let on_disk = item.uri.path().filter(|path| !path.is_dir());
        let kind = match (
            on_disk.as_deref().and_then(source_kind),
            item.language_id.as_str(),
        ) {
            // This is a notebook's JSON, not its cells.
            (Some(SourceKind::Notebook), _) => return,
            (Some(kind), _) => kind,
            (None, "sipy") => SourceKind::Sipy,
            (None, "python") => SourceKind::Python,
            (None, _) => return,
        };
        // Two addresses of one file each have a text of their own.
        let is_taken = |path: &Path| {
            let mut open = self.documents.iter();
            open.any(|(uri, document)| *uri != item.uri && document.path == path)
        };
        let path = match on_disk {
            Some(path) if is_taken(&path) => self.unsaved_path(path.parent()),
            Some(path) => path,
            None => self.unsaved_path(None),
        };
        let document = Document {
            path,
            version: item.version,
            text: Text::new(item.text.into(), self.columns),
            published: None,
            kind,
            report: None,
        };
        overlay(&self.workspace, &document);
        self.documents.insert(item.uri.clone(), document);
        self.edited(item.uri);
    }

    /// A place in the project for a document that has none, under a name that nothing imports.
    fn unsaved_path(&mut self, folder: Option<&Path>) -> PathBuf {
        self.unsaved_count += 1;
        let folder = folder.or(self.options.folders.first().map(PathBuf::as_path));
        folder
            .unwrap_or(Path::new(""))
            .join(format!("untitled-{}", self.unsaved_count))
    }

    pub fn change(&mut self, params: DidChange) {
        let Some(document) = self.documents.get_mut(&params.text_document.uri) else {
            return;
        };
        for change in params.content_changes {
            let text = match change.range.map(|range| document.text.offsets(range)) {
                Some(range) => {
                    let old = document.text.as_str();
                    let (before, after) =
                        (&old[..range.start().into()], &old[range.end().into()..]);
                    [before, &change.text, after].concat()
                }
                None => change.text,
            };
            document.text = Text::new(text.into(), self.columns);
        }
        document.version = params.text_document.version;
        document.published = None;
        overlay(&self.workspace, document);
        self.edited(params.text_document.uri);
    }

    pub fn close(&mut self, params: DidClose) {
        if let Some(document) = self.documents.remove(&params.text_document.uri) {
            let file = self.workspace.file(&document.path);
            self.workspace.clear_overlay(file);
            self.edited(params.text_document.uri);
        }
    }

    pub fn change_folders(&mut self, params: DidChangeFolders) {
        let folders = &mut self.options.folders;
        for removed in params.event.removed {
            folders.retain(|folder| removed.uri.path().as_ref() != Some(folder));
        }
        let added = params.event.added.iter();
        folders.extend(added.filter_map(|folder| folder.uri.path()));
        self.workspace = Arc::new(Workspace::for_project(self.options.clone()));
        for document in self.documents.values() {
            overlay(&self.workspace, document);
        }
        self.invalidate();
    }

    fn edited(&mut self, uri: Uri) {
        self.stale.retain(|stale| *stale != uri);
        self.stale.push_front(uri);
        self.invalidate();
    }

    /// Any document may import what has changed. Checking them all is cheaper than finding out.
    pub fn invalidate(&mut self) {
        self.program = None;
        for (uri, document) in &mut self.documents {
            document.report = None;
            if !self.stale.contains(uri) {
                self.stale.push_back(uri.clone());
            }
        }
    }

    pub fn next_stale(&mut self) -> Option<Uri> {
        self.stale.pop_front()
    }

    pub fn open_count(&self) -> usize {
        self.documents.len()
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(uri)
    }

    pub fn document_mut(&mut self, uri: &Uri) -> Option<&mut Document> {
        self.documents.get_mut(uri)
    }

    pub fn report(&mut self, uri: &Uri) -> Option<Rc<Report>> {
        let document = self.documents.get_mut(uri)?;
        if document.report.is_none() {
            // Taken out, so that a panic leaves no half-built program behind.
            let program = self.program.take().unwrap_or_else(|| {
                if self.workspace.changed() {
                    self.workspace.refresh();
                }
                Program::new(self.workspace.clone())
            });
            let options = Options {
                details: true,
                implied: true,
                strict: self
                    .workspace
                    .settings(&document.path)
                    .is_ok_and(|settings| settings.is_strict(&document.path)),
                ..Options::default()
            };
            let report = program.check(self.workspace.file(&document.path), options);
            document.report = Some(Rc::new(report));
            self.program = Some(program);
        }
        document.report.clone()
    }

    /// Faulty settings give way to the defaults, and the user is told once.
    pub fn settings(&mut self, uri: &Uri) -> Option<Arc<Settings>> {
        let settings = self.workspace.settings(&self.documents.get(uri)?.path);
        Some(settings.unwrap_or_else(|error| {
            if self.complained_of.insert(error.to_string()) {
                self.complaints.push(error.to_string());
            }
            Arc::default()
        }))
    }

    pub fn take_complaints(&mut self) -> Vec<String> {
        std::mem::take(&mut self.complaints)
    }

    /// The address and text of any module, open or not.
    pub fn locate(&self, file: FileId) -> Option<(Uri, Text)> {
        let is_it = |document: &Document| self.workspace.file(&document.path) == file;
        if let Some((uri, open)) = self.documents.iter().find(|(_, open)| is_it(open)) {
            return Some((uri.clone(), open.text.clone()));
        }
        let uri = Uri::of_file(&self.workspace.path(file))?;
        let source = self.workspace.source(file).ok()?;
        Some((uri, Text::new(source.text, self.columns)))
    }
}

fn overlay(workspace: &Workspace, document: &Document) {
    let source = Source {
        text: document.text.lines.text().clone(),
        kind: document.kind,
    };
    workspace.set_source(workspace.file(&document.path), source);
}
