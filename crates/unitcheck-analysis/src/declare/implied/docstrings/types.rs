//! The types that a docstring gives, as it spells them.

use super::Docstring;

impl<'t> Docstring<'t> {
    /// Of a parameter or attribute.
    pub fn type_of(&self, name: &str) -> Option<&'t str> {
        let is_it = |one: &str| one.trim().trim_matches(['`', '*']) == name;
        self.named
            .iter()
            .filter(|entry| entry.names.split(',').any(is_it))
            .map(|entry| entry.kind.trim())
            .find(|kind| !kind.is_empty())
    }

    pub fn type_of_result(&self, index: usize) -> Option<&'t str> {
        Some(self.results.get(index)?.kind.trim()).filter(|kind| !kind.is_empty())
    }
}
