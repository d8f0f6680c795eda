//! The messages that name a document. Those of `lsp-types` respell its address, and a client may
//! take the new spelling for another document.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{CodeActionKind, Position, Range, TextDocumentContentChangeEvent, TextEdit, Url};
use serde::{Deserialize, Serialize};

/// An address as the client spells it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct Uri(Arc<str>);

impl Uri {
    pub fn of_file(path: &Path) -> Option<Self> {
        Some(Self(Url::from_file_path(path).ok()?.as_str().into()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `None` unless it is a `file:` address on this machine.
    pub fn path(&self) -> Option<PathBuf> {
        let url = Url::parse(&self.0).ok()?;
        (url.scheme() == "file").then(|| url.to_file_path().ok())?
    }
}

/// A document or a workspace folder.
#[derive(Deserialize)]
pub struct Named {
    pub uri: Uri,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DidOpen {
    pub text_document: Opened,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    pub uri: Uri,
    pub language_id: String,
    pub version: i32,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DidChange {
    pub text_document: Versioned,
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
pub struct Versioned {
    pub uri: Uri,
    pub version: i32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DidClose {
    pub text_document: Named,
}

#[derive(Deserialize)]
pub struct DidChangeFolders {
    pub event: FolderChanges,
}

#[derive(Deserialize)]
pub struct FolderChanges {
    pub added: Vec<Named>,
    pub removed: Vec<Named>,
}

/// A request for hover or completion.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AtPosition {
    pub text_document: Named,
    pub position: Position,
}

/// A request for hints or code actions.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct InRange {
    pub text_document: Named,
    pub range: Range,
    #[serde(default)]
    pub context: ActionContext,
}

#[derive(Default, Deserialize)]
pub struct ActionContext {
    pub only: Option<Vec<CodeActionKind>>,
}

#[derive(Serialize)]
pub struct PublishDiagnostics {
    pub uri: Uri,
    pub diagnostics: Arc<[Diagnostic]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<i32>,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnostic {
    #[serde(flatten)]
    pub own: lsp_types::Diagnostic,
    pub related_information: Vec<Related>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Location {
    pub uri: Uri,
    pub range: Range,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CodeAction {
    pub title: String,
    pub kind: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub diagnostics: Vec<Diagnostic>,
    pub edit: WorkspaceEdit,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_preferred: Option<bool>,
}

#[derive(Serialize)]
pub struct WorkspaceEdit {
    pub changes: BTreeMap<Uri, Vec<TextEdit>>,
}
