//! The types that a docstring gives, as it spells them.

use super::Docstring;

impl<'t> Docstring<'t> {
    /// Of a parameter or attribute.
    pub fn type_of(&self, name: &str) -> Option<&'t str> {
        self.entries_of(name)
            .map(|entry| entry.kind.trim())
            .find(|kind| !kind.is_empty())
    }

    pub fn type_of_result(&self, index: usize) -> Option<&'t str> {
        Some(self.results.get(index)?.kind.trim()).filter(|kind| !kind.is_empty())
    }
}
