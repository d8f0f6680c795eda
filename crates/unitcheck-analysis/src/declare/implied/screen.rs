//! A glance at text, to tell whether anything in it could imply a unit.

use super::words::{Strength, WORDS};

/// No unit word is longer.
const LONGEST: usize = 14;
/// What gives an angle or a time by its contract. One end of a finding is always such a call or a word.
const SOURCES: [&str; 15] = [
    "arctan2",
    "atan2",
    "arctan",
    "atan",
    "arcsin",
    "asin",
    "arccos",
    "acos",
    "rad2deg",
    "deg2rad",
    "monotonic",
    "counter",
    "sleep",
    "getsize",
    "singleshot",
];

pub fn has_clue(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut start = 0;
    while start < bytes.len() {
        if !bytes[start].is_ascii_alphabetic() {
            start += 1;
            continue;
        }
        let goes_on = |pair: &[u8]| {
            pair[1].is_ascii_lowercase()
                || pair[1].is_ascii_digit()
                || pair[1].is_ascii_uppercase() && pair[0].is_ascii_uppercase()
        };
        let end = start
            + 1
            + bytes[start..]
                .windows(2)
                .take_while(|pair| goes_on(pair))
                .count();
        if end - start <= LONGEST && is_clue(text, start, end) {
            return true;
        }
        start = end;
    }
    text.contains('°')
}

fn is_clue(text: &str, start: usize, end: usize) -> bool {
    let mut buffer = [0; LONGEST];
    let word = &mut buffer[..end - start];
    word.copy_from_slice(&text.as_bytes()[start..end]);
    word.make_ascii_lowercase();
    let word = str::from_utf8(word).unwrap_or_default();
    let (before, after) = (text.as_bytes()[..start].last(), text.as_bytes().get(end));
    match WORDS.unit(word) {
        Some(found) if found.strength > Strength::Short => true,
        Some(_) if before.is_some_and(|byte| *byte == b'_' || byte.is_ascii_lowercase()) => {
            let is_part = |c: char| c.is_alphanumeric() || c == '_';
            let first = text[..start].trim_end_matches(is_part).len();
            !after.is_some_and(|byte| byte.is_ascii_alphanumeric())
                && super::names::of_value(&text[first..end], &|_| false).is_some()
        }
        Some(_) => {
            before == Some(&b'[') && after != Some(&b',') && text[..start - 1].ends_with(' ')
                || text[..start].ends_with("# ")
                    && matches!(after, Some(b'\n' | b'\r' | b'/') | None)
        }
        None => after == Some(&b'(') && SOURCES.contains(&word),
    }
}
