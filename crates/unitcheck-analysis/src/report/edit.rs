//! Changes to source text.

use ruff_text_size::TextRange;

/// Replaces `range` with `text`; an empty range inserts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

/// Applies edits that are in source order and do not overlap, as all lists of a report are.
pub fn apply_edits<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        result.push_str(&text[done..edit.range.start().to_usize()]);
        result.push_str(&edit.text);
        done = edit.range.end().to_usize();
    }
    result.push_str(&text[done..]);
    result
}
