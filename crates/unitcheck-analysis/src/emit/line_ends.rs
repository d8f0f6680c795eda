//! The places where a comment can stand without changing the code.

use ruff_python_ast::token::TokenKind as K;
use ruff_text_size::{Ranged, TextLen, TextRange, TextSize};

use crate::sipy;
use crate::syntax::limits;

/// The end of a line that neither a backslash nor a string joins to the next.
#[derive(Clone, Copy)]
pub struct LineEnd {
    /// The line break, which is empty at the end of the text.
    pub range: TextRange,
    pub comment: Option<TextRange>,
}

/// Of Python or `.sipy` text, in order. None if it does not parse.
pub fn line_ends(text: &str) -> Option<Vec<LineEnd>> {
    of_python(text).or_else(|| {
        let lowered = sipy::lower(text);
        let in_original = |end: LineEnd| LineEnd {
            range: match end.range.is_empty() {
                true => TextRange::empty(text.text_len()),
                false => lowered.to_original(end.range),
            },
            comment: end.comment.map(|comment| lowered.to_original(comment)),
        };
        Some(
            of_python(&lowered.text)?
                .into_iter()
                .map(in_original)
                .collect(),
        )
    })
}

fn of_python(text: &str) -> Option<Vec<LineEnd>> {
    let ends = limits::parse(text, |parsed| {
        let (mut ends, mut open_strings, mut comment) = (Vec::new(), 0_usize, None);
        for token in parsed.tokens() {
            let before = comment.take();
            match token.kind() {
                K::FStringStart | K::TStringStart => open_strings += 1,
                K::FStringEnd | K::TStringEnd => open_strings = open_strings.saturating_sub(1),
                K::Comment => comment = Some(token.range()),
                K::Newline | K::NonLogicalNewline if open_strings == 0 => ends.push(LineEnd {
                    range: token.range(),
                    comment: before,
                }),
                _ => {}
            }
        }
        parsed.errors().is_empty().then_some(ends)
    });
    ends.ok()?
}

/// Where the lines begin that are joined to the one that holds `offset`.
pub fn joined_start(ends: &[LineEnd], offset: TextSize) -> TextSize {
    let earlier = &ends[..ends.partition_point(|end| end.range.start() < offset)];
    earlier
        .last()
        .map_or(TextSize::new(0), |end| end.range.end())
}
