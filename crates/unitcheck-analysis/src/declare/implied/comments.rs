//! The comment that ends the line of a binding or parameter.

use ruff_text_size::{TextRange, TextSize};

use super::docstrings::Stated;
use super::prose;

/// The unit in the comment that follows the code at `range`, with nothing but a comma between them.
pub fn after(text: &str, range: TextRange) -> Option<Stated> {
    let rest = &text[range.end().to_usize()..];
    let comment = rest
        .trim_start_matches([' ', '\t', ','])
        .strip_prefix('#')?;
    let comment = comment.trim_start_matches([':', ' ']);
    let start = text.len() - comment.len();
    let comment = comment.split(['#', '\n', '\r']).next()?.trim_end();
    let reading = prose::of_comment(comment)?;

    // `t = raw / 1000  # raw is in ms` speaks of another value.
    let value = text[range].split_once('=').map_or("", |(_, value)| value);
    let is_operand =
        |word: &str| word.len() > 1 && word != "in" && prose::words(value).any(|name| name == word);
    let is_own = !comment.contains(' ') || !prose::words(comment).any(is_operand);
    is_own.then(|| {
        (
            reading,
            TextRange::at(TextSize::new(start as u32), TextSize::of(comment)),
        )
    })
}

/// Whether nothing but white space stands before `offset` on its line.
pub fn begins_line(text: &str, offset: TextSize) -> bool {
    let before = text[..offset.to_usize()].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}
