//! One parsed module, and the answers worked out about it so far.

use std::num::NonZeroU32;
use std::sync::{Arc, OnceLock};

use ruff_text_size::TextRange;

use super::{FileId, SourceKind};
use crate::report::Finding;
use crate::resolve::Answers;
use crate::sipy;
use crate::syntax::{Syntax, Tree};
use crate::value::In;

/// The dotted name and the text of each signature file, sorted by name.
pub const LIBRARIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

/// The signature files come first, then the host's files. Leaving out zero makes each value smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(NonZeroU32);

impl ModuleId {
    fn at(index: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index))
    }

    pub fn library(name: &str) -> Option<Self> {
        LIBRARIES
            .binary_search_by_key(&name, |&(name, _)| name)
            .ok()
            .map(|index| Self::at(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    pub fn file(self) -> Option<FileId> {
        self.0
            .get()
            .checked_sub(LIBRARIES.len() as u32 + 1)
            .map(FileId)
    }

    pub fn library_name(self) -> Option<&'static str> {
        LIBRARIES.get(self.index()).map(|&(name, _)| name)
    }

    pub fn is_library(self) -> bool {
        self.file().is_none()
    }
}

impl From<FileId> for ModuleId {
    fn from(file: FileId) -> Self {
        Self::at(file.0 + LIBRARIES.len() as u32)
    }
}

pub struct Module {
    pub id: ModuleId,
    /// The Python that `tree` stands for.
    pub text: Arc<str>,
    pub kind: SourceKind,
    pub tree: Tree,
    pub error: Option<Finding>,
    pub comments: Vec<TextRange>,
    /// Every unit of the table counts here, not only the everyday ones.
    pub opted_in: bool,
    /// For a `.sipy` file, the map back to its own text.
    pub sipy: Option<sipy::Lowered>,
    /// The stub beside it, once that has been looked for.
    pub stub: OnceLock<Option<FileId>>,
    pub answers: Answers,
}

impl Module {
    pub fn new(id: ModuleId, text: Arc<str>, kind: SourceKind, syntax: Syntax) -> Self {
        let Syntax {
            tree,
            error,
            comments,
        } = syntax;
        let opted_in = id.is_library()
            || kind == SourceKind::Sipy
            || tree.imports.iter().any(|import| import.path.opts_in());
        Self {
            answers: Answers::new(&tree),
            id,
            text,
            kind,
            tree,
            error,
            comments,
            opted_in,
            sipy: None,
            stub: OnceLock::new(),
        }
    }

    pub fn at<T>(&self, id: T) -> In<T> {
        In {
            module: self.id,
            id,
        }
    }
}
