//! Keeps what `f"{a + b=}"` prints before the value, when an edit changes the expression.
//!
//! The label becomes text of the string: `f"a + b={a + b * 0.3048!r}"`.

use std::fmt::Write;

use ruff_python_ast::StringFlags;
use ruff_python_ast::str_prefix::AnyStringPrefix;
use ruff_python_ast::token::TokenKind;
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::program::Module;
use crate::report::Edit;
use crate::syntax::labels::{LabelledField, Surroundings, holding};
use crate::syntax::limits;

/// Adds to `edits`, which are in source order and stay so.
pub fn keep(module: &Module, edits: &mut Vec<Edit>) {
    let fields = &module.tree.labelled_fields;
    let mut changed: Vec<usize> = edits
        .iter()
        .flat_map(|edit| holding(fields, edit.range.start()))
        .collect();
    if changed.is_empty() {
        return;
    }
    changed.sort_unstable();
    changed.dedup();
    for index in changed {
        edits.extend(
            spell_out(&module.text, &fields[index])
                .into_iter()
                .flatten(),
        );
    }
    edits.sort_by_key(|edit| edit.range.start());
}

/// None for a field that the parser only recovered.
fn spell_out(text: &str, field: &LabelledField) -> Option<Vec<Edit>> {
    let end = field.label.end();
    let label = as_printed(text.get(field.label.to_std_range())?);
    let before = text.get(field.string.start.to_usize()..field.label.start().to_usize())?;
    let before = before.strip_suffix('{')?;
    let brace = field.label.start() - TextSize::of('{');
    let sign = equals_sign(text, TextRange::new(field.expression_end, end))?;
    let mut edits = vec![
        literal(&label, before, brace, field.string),
        Edit {
            range: sign,
            text: String::new(),
        },
    ];
    // With neither a conversion nor a format specifier, `=` asks for `repr`.
    if text[end.to_usize()..].starts_with('}') {
        edits.push(Edit {
            range: TextRange::empty(end),
            text: "!r".into(),
        });
    }
    Some(edits)
}

/// The `=` that follows an expression, with the spaces around it.
fn equals_sign(text: &str, after: TextRange) -> Option<TextRange> {
    let mut start = after.start();
    for line in text[after].split_inclusive(['\n', '\r']) {
        if let Some((left, right)) = line.split_once('=').filter(|(left, _)| !left.contains('#')) {
            let left = TextSize::of(left.trim_end_matches(' '));
            let right = TextSize::of(line) - TextSize::of(right.trim_start_matches(' '));
            return Some(TextRange::new(left, right) + start);
        }
        start += TextSize::of(line);
    }
    None
}

/// Python leaves out the comments, and reads each line end as `\n`.
fn as_printed(label: &str) -> String {
    let mut printed = format!("({label})");
    if label.contains('#') {
        let comments = limits::parse(&printed, |parsed| {
            let tokens = parsed.tokens().iter();
            let comments = tokens.filter(|token| token.kind() == TokenKind::Comment);
            comments.map(Ranged::range).collect::<Vec<_>>()
        });
        for comment in comments.unwrap_or_default().into_iter().rev() {
            printed.replace_range(comment.to_std_range(), "");
        }
    }
    let inner = &printed[1..];
    let inner = inner.strip_suffix(')').unwrap_or(inner);
    inner.replace("\r\n", "\n").replace('\r', "\n")
}

/// Makes the string say `label` between its text `before` and the `brace` of a field.
fn literal(label: &str, before: &str, brace: TextSize, string: Surroundings) -> Edit {
    let flags = string.flags;
    let quote = flags.quote_style().as_char();
    let is_template =
        matches!(flags.prefix(), AnyStringPrefix::Template(_)) && !string.in_specifier;
    let needs_escape = |c: char| c == quote || c == '\\' || c == '\n';
    if is_template && flags.is_raw_string() && label.contains(needs_escape) {
        return between_raw_parts(label, before, brace, string);
    }
    // Before Python 3.12, no field may hold a backslash.
    let has_escapes =
        is_template || !(flags.is_raw_string() || string.is_nested || string.in_specifier);
    let may_extend_escape =
        !flags.is_raw_string() && before.bytes().rev().take(3).any(|byte| byte == b'\\');
    let mut text = String::new();
    let backslashes = before.bytes().rev().take_while(|&byte| byte == b'\\');
    if may_extend_escape && backslashes.count() % 2 == 1 {
        text.push('\\');
    }
    for (index, c) in label.chars().enumerate() {
        let extends_escape = index == 0 && may_extend_escape && c.is_ascii_digit();
        let is_brace = c == '{' || c == '}';
        if !(needs_escape(c) || extends_escape || is_brace && string.in_specifier) {
            text.extend(std::iter::repeat_n(c, 1 + usize::from(is_brace)));
        } else if has_escapes {
            escape(c, &mut text);
        } else {
            // A field can give any character, in any kind of f-string.
            let _ = write!(text, "{{{}:c}}", u32::from(c));
        }
    }
    Edit {
        range: TextRange::empty(brace),
        text,
    }
}

fn escape(c: char, text: &mut String) {
    let _ = match c {
        '\n' => write!(text, "\\n"),
        '0'..='9' => write!(text, "\\x3{c}"),
        _ => write!(text, "\\{c}"),
    };
}

/// A raw t-string has no escapes and must gain no field, so it is cut in two around the label.
fn between_raw_parts(label: &str, before: &str, brace: TextSize, string: Surroundings) -> Edit {
    let quote = string.flags.quote_style().as_char();
    // The first part cannot end in these.
    let moved = &before[before.trim_end_matches([quote, '\\']).len()..];
    let quotes = string.flags.quote_str();
    let mut text = format!("{quotes} t{quote}");
    for c in moved.chars().chain(label.chars()) {
        match c {
            '{' | '}' => text.extend([c, c]),
            _ if c == quote || c == '\\' || c == '\n' => escape(c, &mut text),
            _ => text.push(c),
        }
    }
    let _ = write!(text, "{quote} rt{quotes}");
    Edit {
        range: TextRange::new(brace - TextSize::of(moved), brace),
        text,
    }
}
