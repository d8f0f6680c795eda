//! The runs of ASCII letters and digits in a text, found without a branch on each byte.

use std::ops::Range;

const BLOCK: usize = u64::BITS as usize;

pub struct AsciiWords<'t> {
    text: &'t [u8],
    /// Where the next block begins.
    next: usize,
    /// A bit for each place of the last block at which a word is yet to begin or end.
    edges: u64,
    /// Whether the last block ends inside a word.
    is_open: bool,
}

impl<'t> AsciiWords<'t> {
    pub fn of(text: &'t [u8]) -> Self {
        Self {
            text,
            next: 0,
            edges: 0,
            is_open: false,
        }
    }

    #[inline]
    fn edge(&mut self) -> Option<usize> {
        while self.edges == 0 {
            let letters = letters(self.text.get(self.next..)?);
            self.edges = letters ^ (letters << 1 | u64::from(self.is_open));
            (self.next, self.is_open) = (self.next + BLOCK, letters >> (BLOCK - 1) == 1);
        }
        let place = self.next - BLOCK + self.edges.trailing_zeros() as usize;
        self.edges &= self.edges - 1;
        Some(place)
    }
}

impl Iterator for AsciiWords<'_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        Some(self.edge()?..self.edge()?)
    }
}

/// A bit for each letter or digit among the first bytes.
fn letters(text: &[u8]) -> u64 {
    let mut block = [0; BLOCK];
    let length = text.len().min(BLOCK);
    block[..length].copy_from_slice(&text[..length]);
    let flags = block.map(|byte| u8::from(byte.is_ascii_alphanumeric()));
    // The product gathers the lowest bit of each byte in its top byte.
    let gathered =
        |&eight: &[u8; 8]| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    let eights = flags.as_chunks().0.iter().rev();
    eights.fold(0, |bits, eight| bits << 8 | gathered(eight))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::AsciiWords;

    proptest! {
        #[test]
        fn they_are_what_splitting_gives(text in "[ a-zA-Z0-9_é`{]{0,200}|a{62,66}|a{128}") {
            let found = AsciiWords::of(text.as_bytes()).map(|range| &text[range]);
            let split = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
            prop_assert_eq!(Vec::from_iter(found), Vec::from_iter(split));
        }
    }
}
