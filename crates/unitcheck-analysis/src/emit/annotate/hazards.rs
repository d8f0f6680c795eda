//! Where in a run a declaration could change what the program does.

use ruff_text_size::TextRange;

use super::Reason;
use super::converted::{self, Reading};
use super::imports::Exports;
use super::introspection::Introspection;
use crate::ids::{FileId, In};
use crate::program::Module;
use crate::resolve::Resolver;

#[derive(Debug)]
pub struct Hazards {
    converted: Reading,
    pub(super) introspection: Introspection,
    pub(super) exports: Exports,
}

impl Hazards {
    pub(crate) fn new(resolver: &Resolver, files: &[FileId]) -> Self {
        let modules: Vec<&Module> = files
            .iter()
            .map(|&file| resolver.module(file.into()))
            .collect();
        Self {
            converted: converted::reading(resolver, &modules),
            introspection: Introspection::new(resolver, &modules),
            exports: Exports::new(resolver, &modules),
        }
    }

    /// What forbids a declaration on the value whose name stands at `place`.
    pub(super) fn at(&self, place: In<TextRange>, is_in_class_body: bool) -> Option<Reason> {
        match () {
            () if self.converted.code.cover(place) => Some(Reason::Converted),
            () if self.converted.read.cover(place) => Some(Reason::ReadByConverted),
            () if self.introspection.reads(place, is_in_class_body) => Some(Reason::ReadAtRunTime),
            () => None,
        }
    }
}
