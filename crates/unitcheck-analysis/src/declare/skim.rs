//! The outline of an installed module from a glance at its text, without parsing all of it.

use memchr::{memchr_iter, memchr2_iter, memmem, memrchr};

use super::outline::{may_be_unit, outline_of_excerpt};
use super::signs::{SIGNS, Sign, may_be_generic, mentions_unit_key};
use crate::syntax::Outline;

/// None if the text shows any sign of a declared unit.
pub fn skim(text: &str) -> Option<Outline> {
    if SIGNS.iter().any(|&sign| shows(text, sign)) || has_unit_string(text) {
        return None;
    }
    let (mut imports, mut in_definition, mut is_open) = (String::new(), false, false);
    let mut start = 0;
    for end in memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        if in_definition && !is_open && line.starts_with(' ') {
            continue;
        }
        let code = line.trim_start();
        if code.len() == line.len() && code.starts_with(char::is_alphabetic) && !is_open {
            in_definition = ["def ", "async ", "class "]
                .iter()
                .any(|word| code.starts_with(word));
        }
        let is_import =
            || code.starts_with("import ") || code.starts_with("from ") && code.contains(" import");
        if is_open || !in_definition && is_import() {
            let code = code.split('#').next().unwrap_or_default().trim_end();
            is_open =
                code.ends_with('\\') || (is_open || code.contains('(')) && !code.contains(')');
            imports.push_str(code.trim_end_matches('\\'));
            imports.push(if is_open { ' ' } else { '\n' });
        }
    }
    // A line of prose that starts like an import may have swallowed real ones, and will not parse.
    outline_of_excerpt(&imports)
}

fn shows(text: &str, sign: Sign) -> bool {
    let mut places = memmem::find_iter(text.as_bytes(), sign.word());
    let rest = |start: usize| text[start + sign.word().len()..].trim_start();
    match sign {
        // The imports are read in any case.
        Sign::Library(_) => false,
        Sign::Package(_) | Sign::Metadata(_) => places.next().is_some(),
        Sign::AliasCall(_) | Sign::RecordCall(_) => {
            places.any(|start| rest(start).starts_with('('))
        }
        Sign::AliasAnnotation(_) => places.any(|start| {
            let value = rest(start).strip_prefix('=');
            value.is_some_and(|value| value.trim_start().starts_with(['"', '\'']))
        }),
        Sign::UnitKeyword(_) => {
            places.any(|start| rest(start).starts_with('(')) && mentions_unit_key(text)
        }
        Sign::Field { .. } => places.next().is_some() && mentions_unit_key(text),
    }
}

/// Whether a unit in quotes follows `name:`, `->`, `type X =`, or a bracket or comma on a line that may hold a type.
fn has_unit_string(text: &str) -> bool {
    memchr2_iter(b'"', b'\'', text.as_bytes()).any(|quote| {
        let spaces = text.as_bytes()[..quote]
            .iter()
            .rev()
            .take_while(|&&byte| byte == b' ');
        let before = &text[..quote - spaces.count()];
        let is_annotation = match before.as_bytes() {
            [.., last, b':'] => last.is_ascii_alphanumeric() || *last == b'_' || !last.is_ascii(),
            [.., b'-', b'>'] => true,
            [.., b'[' | b','] => {
                let line = &before[before.floor_char_boundary(before.len().saturating_sub(80))..];
                let opener = &line[..memrchr(b'[', line.as_bytes()).unwrap_or(0)];
                let name = opener
                    .rsplit(|c: char| !c.is_alphanumeric())
                    .next()
                    .unwrap_or_default();
                may_be_generic(name)
            }
            [.., b'='] => before
                .rsplit('\n')
                .next()
                .is_some_and(|line| line.trim_start().starts_with("type ")),
            _ => false,
        };
        is_annotation && {
            let rest = &text[quote + 1..];
            let end = rest
                .bytes()
                .take(80)
                .position(|byte| byte == text.as_bytes()[quote]);
            end.is_some_and(|end| may_be_unit(&rest[..end]))
        }
    })
}
