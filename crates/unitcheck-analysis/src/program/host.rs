//! What the analysis asks of the world around it.

use std::sync::{Arc, MutexGuard};

use crate::ids::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceKind {
    Python,
    Stub,
    /// Cells joined in order. Top-level `await` is fine, and the latest definition of a name wins.
    Notebook,
    Sipy,
}

/// Decoded text without a byte-order mark, with its line ends as saved.
#[derive(Clone, Debug)]
pub struct Source {
    pub text: Arc<str>,
    pub kind: SourceKind,
}

/// Keeps other files from being parsed, where they would count on the same memory.
pub type Turn<'h> = Option<MutexGuard<'h, ()>>;

pub trait Host: Send + Sync {
    /// The text of a module, or why it cannot be had. A namespace package has empty text.
    ///
    /// It may be asked for more than once.
    fn source(&self, file: FileId) -> Result<Source, String>;

    /// The module that `file` means by a top-level `name`, which holds no dot.
    ///
    /// The standard library is never resolved.
    fn top_level(&self, file: FileId, name: &str) -> Option<FileId>;

    /// The module `name` inside `package`.
    fn submodule(&self, package: FileId, name: &str) -> Option<FileId>;

    /// The package that `level` leading dots mean in `file`.
    fn package(&self, file: FileId, level: u32) -> Option<FileId>;

    /// The `.pyi` file beside a module. A module that is only a stub is resolved to that stub.
    fn stub(&self, file: FileId) -> Option<FileId>;

    /// The top-level package of a module that lies in `site-packages`.
    fn installed_package(&self, file: FileId) -> Option<Arc<str>>;

    /// Lets `file` be parsed while the answer is held, or says why there is not the memory for it.
    ///
    /// `needed` is given the bytes that are free, and gives those that the file takes.
    fn admit(&self, _file: FileId, _needed: &dyn Fn(usize) -> usize) -> Result<Turn<'_>, String> {
        Ok(None)
    }
}
