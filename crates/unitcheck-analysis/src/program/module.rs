//! One parsed module.

use std::sync::{Arc, OnceLock};

use ruff_text_size::TextRange;

use super::{Screen, SourceKind};
use crate::ids::{FileId, In, ModuleId};
use crate::report::Finding;
use crate::sipy;
use crate::syntax::{Syntax, Tree};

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
}

impl Module {
    pub fn new(
        id: ModuleId,
        text: Arc<str>,
        kind: SourceKind,
        syntax: Syntax,
        screen: &dyn Screen,
    ) -> Self {
        let Syntax {
            tree,
            error,
            comments,
        } = syntax;
        let opted_in = id.is_library()
            || kind == SourceKind::Sipy
            || tree
                .imports
                .iter()
                .any(|import| screen.opts_in(&import.path));
        Self {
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
