//! The source that the `full` format shows around a range.

use std::ops::Range;

use annotate_snippets::Snippet;
use unitcheck_analysis::{TextRange, TextSize};

use super::diagnostic::SourceFile;
use crate::terminal::printable;

// In bytes. A generated line must not cost its length for each finding in it.
const MAX_EXCERPT: usize = 20_000;
const LONG_LINE: usize = 500;
/// What is shown of a long line on either side of a range.
const MARGIN: usize = 40;
const CUT: &str = "...";

pub(super) struct Excerpt<'s> {
    source: &'s SourceFile,
    shown: TextRange,
    /// What stands for the parts of a long line that are left out.
    before: &'static str,
    after: &'static str,
}

impl<'s> Excerpt<'s> {
    pub fn around(source: &'s SourceFile, range: TextRange) -> Option<Self> {
        if !source.holds(range) {
            return None;
        }
        let text = source.lines.text();
        let (first, last) = (line_at(source, range.start()), line_at(source, range.end()));
        let lines = first.cover(last);
        let (mut start, mut end) = (lines.start().to_usize(), lines.end().to_usize());
        if is_long(first) {
            let from = range.start().to_usize().saturating_sub(MARGIN);
            start = start.max(text.floor_char_boundary(from));
        }
        if is_long(last) {
            end = end.min(text.ceil_char_boundary(range.end().to_usize() + MARGIN));
        }
        let shown = TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32));
        (end - start <= MAX_EXCERPT).then_some(Self {
            source,
            shown,
            before: if shown.start() > lines.start() {
                CUT
            } else {
                ""
            },
            after: if shown.end() < lines.end() { CUT } else { "" },
        })
    }

    /// Whether the renderer can count the column from the excerpt.
    pub fn starts_a_line(&self) -> bool {
        self.before.is_empty()
    }

    /// It has a path only if it starts a line.
    pub fn snippet<T: Clone>(&self) -> Snippet<'s, T> {
        let text = displayable(&self.source.lines.text()[self.shown]);
        let place = self.source.place(self.shown.start());
        let snippet =
            Snippet::source([self.before, &text, self.after].concat()).line_start(place.line);
        if !self.starts_a_line() {
            return snippet;
        }
        snippet
            .path(printable(&self.source.name))
            .section(place.cell.map(|cell| format!("cell {cell}")))
    }

    /// Where a range of the source lies in the snippet.
    pub fn span(&self, range: TextRange) -> Range<usize> {
        let within = |at: TextSize| (at - self.shown.start()).min(self.shown.len()).to_usize();
        self.before.len() + within(range.start())..self.before.len() + within(range.end())
    }
}

/// Whether one excerpt of a modest size can show both offsets.
pub(super) fn can_share(source: &SourceFile, offsets: [TextSize; 2]) -> bool {
    let on_long_line = offsets.iter().any(|&at| is_long(line_at(source, at)));
    let reach = if on_long_line {
        2 * MARGIN
    } else {
        MAX_EXCERPT / 2
    };
    offsets[0].to_usize().abs_diff(offsets[1].to_usize()) <= reach
}

fn line_at(source: &SourceFile, offset: TextSize) -> TextRange {
    source.lines.line_range(source.lines.line_of(offset))
}

fn is_long(line: TextRange) -> bool {
    line.len().to_usize() > LONG_LINE
}

/// Keeps every offset. The renderer knows no CR as a line end, and lets C1 controls through.
fn displayable(text: &str) -> String {
    let shown = text.char_indices().map(|(at, character)| match character {
        '\r' if !text[at + 1..].starts_with('\n') => '\n',
        '\u{80}'..='\u{9f}' => '¿',
        other => other,
    });
    shown.collect()
}
