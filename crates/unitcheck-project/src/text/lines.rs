//! Byte offsets as lines and columns. A line ends at LF, CRLF or CR, as it does for Python.

use std::sync::{Arc, OnceLock};

use unitcheck_analysis::{TextRange, TextSize};

/// No column is counted over more bytes than this, however long its line.
const BLOCK: usize = 128;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Columns {
    Bytes,
    Characters,
    Utf16,
}

impl Columns {
    fn width(self, character: char) -> usize {
        match self {
            Self::Bytes => character.len_utf8(),
            Self::Characters => 1,
            Self::Utf16 => character.len_utf16(),
        }
    }

    /// In a stretch of UTF-8. A character counts at its first byte.
    fn count(self, bytes: &[u8]) -> usize {
        let width = |byte: &u8| match (self, byte) {
            (Self::Bytes, _) => 1,
            (_, 0x80..0xc0) => 0,
            (Self::Utf16, 0xf0..) => 2,
            _ => 1,
        };
        bytes.iter().map(width).sum()
    }
}

/// A line and a column, both from zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
pub struct LineIndex {
    text: Arc<str>,
    starts: Vec<usize>,
    ascii: bool,
    /// For each kind of [`Columns`], how many lie before each block of the text.
    before_blocks: [OnceLock<Arc<[usize]>>; 3],
}

impl LineIndex {
    pub fn new(text: Arc<str>) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
        let starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        let ascii = text.is_ascii();
        Self {
            text,
            starts,
            ascii,
            before_blocks: Default::default(),
        }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// Counts the empty line after a final line end.
    pub fn line_count(&self) -> usize {
        self.starts.len()
    }

    pub fn line_of(&self, offset: TextSize) -> usize {
        self.starts
            .partition_point(|&start| start <= offset.to_usize())
            - 1
    }

    /// A line without its line end. Past the last line, the empty range at the end of the text.
    pub fn line_range(&self, line: usize) -> TextRange {
        let start_of = |line: usize| self.starts.get(line).copied().unwrap_or(self.text.len());
        let start = start_of(line);
        let whole = &self.text[start..start_of(line.saturating_add(1))];
        let length = whole.trim_end_matches(['\n', '\r']).len();
        TextRange::at(TextSize::new(start as u32), TextSize::new(length as u32))
    }

    pub fn line(&self, line: usize) -> &str {
        &self.text[self.line_range(line)]
    }

    /// An offset past the end means the end.
    pub fn position(&self, offset: TextSize, columns: Columns) -> Position {
        let line = self.line_of(offset);
        let (start, end) = (
            self.starts[line],
            self.text.floor_char_boundary(offset.into()),
        );
        let column = if self.ascii {
            end - start
        } else if end - start <= BLOCK {
            columns.count(&self.text.as_bytes()[start..end])
        } else {
            self.columns_before(end, columns) - self.columns_before(start, columns)
        };
        Position { line, column }
    }

    /// From the start of the text.
    fn columns_before(&self, offset: usize, columns: Columns) -> usize {
        let bytes = self.text.as_bytes();
        let before_blocks = self.before_blocks[columns as usize].get_or_init(|| {
            let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
                *total += columns.count(block);
                Some(*total)
            });
            [0].into_iter().chain(totals).collect()
        });
        let block = offset / BLOCK;
        before_blocks[block] + columns.count(&bytes[block * BLOCK..offset])
    }

    /// A column past the end of its line means that end; a line past the last, the end of the text.
    pub fn offset(&self, position: Position, columns: Columns) -> TextSize {
        let range = self.line_range(position.line);
        let mut column = 0;
        for (at, character) in self.text[range].char_indices() {
            column += columns.width(character);
            if column > position.column {
                return range.start() + TextSize::new(at as u32);
            }
        }
        range.end()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pythons_line_ends_count() {
        let index = LineIndex::new("a\r\nb\rc\x0c\u{2028}\u{85}d\n".into());
        let lines: Vec<_> = (0..index.line_count()).map(|n| index.line(n)).collect();
        assert_eq!(lines, ["a", "b", "c\x0c\u{2028}\u{85}d", ""]);
    }

    #[test]
    fn columns_go_both_ways() {
        let index = LineIndex::new("x\né😀y\n".into());
        let y = TextSize::new(8);
        for (columns, column) in [
            (Columns::Bytes, 6),
            (Columns::Characters, 2),
            (Columns::Utf16, 3),
        ] {
            let position = Position { line: 1, column };
            assert_eq!(index.position(y, columns), position);
            assert_eq!(index.offset(position, columns), y);
        }
    }

    #[test]
    fn columns_of_long_lines_are_counted_across_blocks() {
        let line = "aé€😀b".repeat(BLOCK);
        let index = LineIndex::new(format!("é\n{line}").into());
        for columns in [Columns::Bytes, Columns::Characters, Columns::Utf16] {
            let mut expected = Position { line: 1, column: 0 };
            for (at, character) in line.char_indices().chain([(line.len(), ' ')]) {
                let offset = TextSize::new(3 + at as u32);
                assert_eq!(index.position(offset, columns), expected);
                expected.column += columns.width(character);
            }
        }
    }

    #[test]
    fn places_outside_the_text_are_clamped() {
        let index = LineIndex::new("é\r\nb".into());
        let offset = |line, column| index.offset(Position { line, column }, Columns::Utf16);
        assert_eq!((offset(0, 9), offset(7, 0)), (2.into(), 5.into()));
        let position = |at: u32| index.position(at.into(), Columns::Characters);
        assert_eq!(position(1), Position { line: 0, column: 0 });
        assert_eq!(position(99), Position { line: 1, column: 1 });
    }
}
