//! What is kept of a module in place of its tree.

use std::hash::BuildHasher;

use ruff_text_size::TextSize;
use rustc_hash::FxBuildHasher;

use super::ImportPath;

/// All that matters of a module that declares no unit: units may still reach it by import.
#[derive(Default)]
pub struct Outline {
    pub imports: Vec<ImportPath>,
    /// Those inside functions.
    pub local_imports: Vec<ImportPath>,
}

/// What a large run keeps of a module's words, to tell where a unit could be implied.
#[derive(Default)]
pub struct Mentions {
    /// Where each statement with a clue begins, in order.
    pub clues: Vec<TextSize>,
    /// One of them may matter in any function.
    pub is_everywhere: bool,
    /// The names that are defined with a clue, by [`name_hash`].
    pub gives: Vec<u64>,
    /// The names that it imports or uses as attributes, in the same way. Sorted.
    pub uses: Vec<u64>,
}

impl Mentions {
    pub fn finish(mut self) -> Self {
        for names in [&mut self.gives, &mut self.uses] {
            names.sort_unstable();
            names.dedup();
            names.shrink_to_fit();
        }
        self
    }
}

pub fn name_hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}
