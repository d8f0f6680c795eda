//! Stretches of source text in any module.

use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;

use crate::ids::{In, ModuleId};

#[derive(Debug, Default)]
pub struct Places(FxHashMap<ModuleId, Vec<TextRange>>);

impl Places {
    /// False if it was covered already.
    pub fn add(&mut self, place: In<TextRange>) -> bool {
        let is_new = !self.cover(place);
        if is_new {
            self.0.entry(place.module).or_default().push(place.id);
        }
        is_new
    }

    pub fn cover(&self, place: In<TextRange>) -> bool {
        let mut ranges = self.0.get(&place.module).into_iter().flatten();
        ranges.any(|range| range.contains_range(place.id))
    }
}
