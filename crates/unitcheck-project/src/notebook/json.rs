//! JSON as Python writes it, and places inside its strings.

use std::borrow::Cow;

use unitcheck_analysis::{TextRange, TextSize};

/// Python writes these for floats, though JSON has no such words. Each has a stand-in of its length.
const NON_FINITE: [(&str, &str); 3] = [
    ("NaN", "[ ]"),
    ("Infinity", "[      ]"),
    ("-Infinity", "[       ]"),
];

/// `json` as strict JSON with the same offsets.
pub(super) fn strict(json: &str) -> Cow<'_, str> {
    let bytes = json.as_bytes();
    let mut strict = Cow::Borrowed(json);
    let mut at = 0;
    while let Some(rest) = bytes.get(at..).filter(|rest| !rest.is_empty()) {
        let mut words = NON_FINITE.iter();
        at += if rest[0] == b'"' {
            string_length(rest)
        } else if let Some((word, stand_in)) = words.find(|it| rest.starts_with(it.0.as_bytes())) {
            strict.to_mut().replace_range(at..at + word.len(), stand_in);
            word.len()
        } else {
            1
        };
    }
    strict
}

/// Of the string that `bytes` start with, quotes included.
fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(skipped) = bytes
        .get(at..)
        .and_then(|rest| memchr::memchr2(b'"', b'\\', rest))
    {
        if bytes[at + skipped] == b'"' {
            return at + skipped + 1;
        }
        at += skipped + 2;
    }
    bytes.len()
}

/// One JSON string of a cell's source.
pub(super) struct Piece {
    /// In the code.
    pub range: TextRange,
    /// An offset in the code and the same in the file: at the start, and after each escape.
    anchors: Vec<(TextSize, usize)>,
}

impl Piece {
    /// `text` lies at `start` in the code, and its opening quote at `quote` in `json`.
    pub(super) fn new(text: &str, start: TextSize, json: &str, quote: usize) -> Self {
        let (mut in_code, mut in_file) = (start, quote + 1);
        let mut anchors = vec![(in_code, in_file)];
        for character in text.chars() {
            let length = match json.as_bytes()[in_file..] {
                [b'\\', b'u', ..] => 6 * character.len_utf16(),
                [b'\\', ..] => 2,
                _ => character.len_utf8(),
            };
            in_code += TextSize::of(character);
            in_file += length;
            if length != character.len_utf8() {
                anchors.push((in_code, in_file));
            }
        }
        let range = TextRange::new(start, in_code);
        Self { range, anchors }
    }

    /// An offset outside the piece means its nearer end.
    pub(super) fn file_offset(&self, offset: TextSize) -> TextSize {
        let offset = offset.clamp(self.range.start(), self.range.end());
        let after = self.anchors.partition_point(|&(at, _)| at <= offset);
        let (in_code, in_file) = self.anchors[after - 1];
        TextSize::new(in_file as u32) + (offset - in_code)
    }
}
