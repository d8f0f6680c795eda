//! The stack that a text takes if nothing in it ever closes.
//!
//! It holds for any text, however the parser recovers from errors. Nothing here branches on a
//! byte, so that the compiler can count many at once.

use super::{STACK_PER_BLOCK, STACK_PER_BRACKET, STACK_PER_LINK};

/// Few enough for a count to fit in a byte.
const CHUNK: usize = 240;

pub(super) fn worst_case(text: &[u8]) -> usize {
    let (mut brackets, mut lines, mut links) = (0_usize, 0_usize, 0_usize);
    let mut start = 0;
    while start < text.len() {
        // With the two bytes after it, to see where a keyword ends.
        let mut padded = [b' '; CHUNK + 2];
        let chunk = text[start..].first_chunk().unwrap_or_else(|| {
            padded[..text.len() - start].copy_from_slice(&text[start..]);
            &padded
        });
        let counts = count(chunk);
        (brackets, lines, links) = (brackets + counts.0, lines + counts.1, links + counts.2);
        start += CHUNK;
    }
    brackets
        .saturating_mul(STACK_PER_LINK + STACK_PER_BRACKET)
        .saturating_add(lines.saturating_mul(STACK_PER_BLOCK))
        .saturating_add(links.saturating_mul(STACK_PER_LINK))
}

/// Opening brackets, line ends and links.
fn count(chunk: &[u8; CHUNK + 2]) -> (usize, usize, usize) {
    let (mut brackets, mut lines, mut links) = (0_u8, 0_u8, 0_u8);
    for at in 0..CHUNK {
        let (byte, second, third) = (chunk[at], chunk[at + 1], chunk[at + 2]);
        let is = |one: u8| byte == one;
        let is_pair = |pair: &[u8; 2]| is(pair[0]) & (second == pair[1]);
        brackets += u8::from(is(b'(') | is(b'[') | is(b'{'));
        lines += u8::from(is(b'\n') | is(b'\r'));
        let is_operator = is(b'+')
            | is(b'-')
            | is(b'*')
            | is(b'/')
            | is(b'%')
            | is(b'@')
            | is(b'&')
            | is(b'|')
            | is(b'^')
            | is(b'~')
            | is(b'<')
            | is(b'>')
            | is(b'.')
            | is(b':');
        // The last letters of each of the scanner's `LINK_KEYWORDS`.
        let may_be_keyword = is_pair(b"nd")
            | is_pair(b"nc")
            | is_pair(b"it")
            | is_pair(b"if")
            | is_pair(b"in")
            | is_pair(b"is")
            | is_pair(b"da")
            | is_pair(b"ot")
            | is_pair(b"or")
            | is_pair(b"ld");
        let word_goes_on = (third.wrapping_sub(b'a') < 26) | (third == b'_');
        links += u8::from(is_operator | may_be_keyword & !word_goes_on);
    }
    (brackets.into(), lines.into(), links.into())
}
