//! The unit that text gives to a value which is formatted into it: `f"{elapsed:.1f} ms"`.

use ruff_python_ast::Operator;
use ruff_text_size::{TextRange, TextSize};

use super::docstrings::Stated;
use super::{Reading, WORDS, prose};
use crate::syntax::{Argument, ExprId, ExprKind, Span, Tree};

/// In bytes, of a unit and the words that could make it another.
const LONGEST: usize = 40;

/// What fills a field of a template.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Filler<'t> {
    Position(usize),
    Keyword(&'t str),
}

/// A field of a template, by the offsets of its two ends.
struct Field<'t> {
    filler: Filler<'t>,
    start: usize,
    end: usize,
}

/// The values that `expr` itself puts in front of a unit.
pub fn values(text: &str, tree: &Tree, expr: ExprId) -> Vec<(ExprId, Stated)> {
    let source = Source { text, tree };
    match tree[expr].kind {
        ExprKind::OtherText(fields) => source.in_fields(expr, &tree[fields]),
        ExprKind::Binary(template, Operator::Mod, values) => {
            source.by_percent(template, tree.items(&values))
        }
        ExprKind::Binary(left, Operator::Add, right) => {
            Vec::from_iter(source.made_text(left).zip(source.at_start(right)))
        }
        ExprKind::Call(callee, arguments) => source.in_call(callee, arguments),
        _ => Vec::new(),
    }
}

/// The units that follow the fields of a string literal, whichever way it is filled.
pub fn in_template(literal: &str) -> impl Iterator<Item = Reading> {
    let percents = literal.contains('%').then(|| percent_fields(literal));
    let braces = literal.contains('}').then(|| brace_fields(literal));
    let fields = [percents, braces].into_iter().flatten().flatten().flatten();
    fields.filter_map(|field| Some(leading(&literal[field.end..])?.0))
}

/// The same for the literal that comes after a value.
pub fn in_sequel(literal: &str) -> Option<Reading> {
    let content = literal.trim_start_matches(['"', '\'']);
    Some(
        leading(content)
            .filter(|_| content.len() < literal.len())?
            .0,
    )
}

/// The unit that source text begins with, and where its first word ends.
pub fn leading(rest: &str) -> Option<(Reading, usize)> {
    let words = rest.strip_prefix(' ').unwrap_or(rest);
    let is_end = |c: char| "\"'\\{}%\n\r|<(".contains(c);
    let mut characters = words.char_indices();
    let stop = characters.find(|&(at, c)| is_end(c) || at >= LONGEST);
    let (phrase, after) = words.split_at(stop.map_or(words.len(), |(at, _)| at));
    let first = phrase.split(' ').next()?;
    // `{x} m{suffix}` has only the start of its unit.
    let is_cut = first == phrase && after.starts_with(['{', '}', '%']);
    // In `{radians} degrees: {degrees}` the word leads to the next value.
    let is_heading = first.ends_with(':')
        || phrase[first.len()..].trim_start().starts_with([':', '='])
        || after.starts_with(['{', '%']) && is_caption(phrase);
    let reading = prose::after_amount(phrase).filter(|_| !is_cut && !is_heading)?;
    let first = first.trim_end_matches(['.', ',', ';', ')', ']', '!']);
    Some((reading, rest.len() - words.len() + first.len()))
}

fn is_caption(words: &str) -> bool {
    WORDS.lists("captions", words.trim())
}

/// Whether a value between these two texts is the last part of a time, as in `{hours}:{minutes} h`.
fn is_last_part(separator: &str, unit: &str) -> bool {
    let is_short = separator.trim().chars().count() <= 1;
    matches!(separator, ":" | ".") || is_short && WORDS.lists("clock_units", unit.trim())
}

struct Source<'t> {
    text: &'t str,
    tree: &'t Tree,
}

impl<'t> Source<'t> {
    fn of(&self, expr: ExprId) -> &'t str {
        &self.text[self.tree[expr].range]
    }

    /// The text of a string literal without fields of its own, as it is written.
    fn literal(&self, expr: ExprId) -> Option<&'t str> {
        match self.tree[expr].kind {
            ExprKind::Text(..) => Some(self.of(expr)),
            ExprKind::OtherText(fields) if self.tree[fields].is_empty() => Some(self.of(expr)),
            _ => None,
        }
    }

    /// The unit after the field of `string` that lies between these offsets.
    fn after(&self, string: ExprId, start: usize, end: usize) -> Option<Stated> {
        let whole = self.of(string);
        let (reading, length) = leading(whole.get(end..)?)?;
        let is_part = since_field(whole.get(..start)?)
            .is_some_and(|separator| is_last_part(separator, &whole[end..end + length]));
        let is_minimum = whole[end..].trim_start().starts_with("min") && whole.contains("max");
        (!is_part && !is_minimum).then(|| (reading, self.place(string, start, end + length)))
    }

    fn place(&self, string: ExprId, start: usize, end: usize) -> TextRange {
        let offset = |at: usize| TextSize::new(at as u32);
        TextRange::new(offset(start), offset(end)) + self.tree[string].range.start()
    }

    fn in_fields(&self, string: ExprId, fields: &[ExprId]) -> Vec<(ExprId, Stated)> {
        let (whole, origin) = (self.of(string), self.tree[string].range.start());
        let stated = |&value: &ExprId| {
            let range = self.tree[value].range.checked_sub(origin)?.to_std_range();
            let start = whole.get(..range.start)?.rfind('{')?;
            let rest = whole.get(range.end..)?;
            let close = rest
                .find(['{', '}'])
                .filter(|&at| rest[at..].starts_with('}'))?;
            Some((value, self.after(string, start, range.end + close + 1)?))
        };
        fields.iter().filter_map(stated).collect()
    }

    fn by_percent(&self, template: ExprId, values: &[ExprId]) -> Vec<(ExprId, Stated)> {
        let fields = self.literal(template).and_then(percent_fields);
        let is_filled = |fields: &Vec<Field>| {
            fields.len() == values.len() && !values.iter().any(|&one| self.tree.is_starred(one))
        };
        let pairs = fields.filter(is_filled).into_iter().flatten().zip(values);
        pairs
            .filter_map(|(field, &value)| {
                Some((value, self.after(template, field.start, field.end)?))
            })
            .collect()
    }

    fn by_format(&self, template: ExprId, arguments: Span<Argument>) -> Vec<(ExprId, Stated)> {
        let fields = self.literal(template).and_then(brace_fields);
        let stated = |field: Field| {
            let value = match field.filler {
                Filler::Position(index) => self.tree.positional(arguments, index),
                Filler::Keyword(name) => self.tree.keyword(arguments, name),
            };
            Some((value?, self.after(template, field.start, field.end)?))
        };
        fields.into_iter().flatten().filter_map(stated).collect()
    }

    fn in_call(&self, callee: ExprId, arguments: Span<Argument>) -> Vec<(ExprId, Stated)> {
        let tree = self.tree;
        let positional = || Vec::from_iter((0..).map_while(|at| tree.positional(arguments, at)));
        match tree[callee].kind {
            ExprKind::Attribute(template, name) if tree[name] == "format" => {
                self.by_format(template, arguments)
            }
            ExprKind::Attribute(_, name) if WORDS.lists("loggers", &tree[name]) => {
                match &positional()[..] {
                    [template, values @ ..] => self.by_percent(*template, values),
                    [] => Vec::new(),
                }
            }
            ExprKind::Name(name, None) if tree[name] == "print" => {
                let given = positional();
                Vec::from_iter((0..given.len()).filter_map(|at| self.in_print(&given, at)))
            }
            _ => Vec::new(),
        }
    }

    /// The argument of `print` with this index, if the next one begins with a unit.
    fn in_print(&self, given: &[ExprId], index: usize) -> Option<(ExprId, Stated)> {
        let content = |at: usize| Some(self.literal(*given.get(at)?)?.trim_matches(['"', '\'']));
        let is_value = |at: usize| at < given.len() && content(at).is_none();
        let unit = content(index + 1)?;
        let is_part = index >= 2
            && is_value(index - 2)
            && content(index - 1).is_some_and(|separator| is_last_part(separator, unit));
        let is_heading = is_caption(unit) && is_value(index + 2);
        let stated = self.at_start(given[index + 1])?;
        (!is_part && !is_heading).then_some((given[index], stated))
    }

    fn at_start(&self, string: ExprId) -> Option<Stated> {
        Some((in_sequel(self.literal(string)?)?, self.tree[string].range))
    }

    /// The value at the end of `"took " + str(value)`.
    fn made_text(&self, expr: ExprId) -> Option<ExprId> {
        let tree = self.tree;
        let (before, last) = match tree[expr].kind {
            ExprKind::Binary(before, Operator::Add, last) => (self.of(before), last),
            _ => ("", expr),
        };
        let is_part = ["\":\"", "':'", "\".\"", "'.'"]
            .iter()
            .any(|mark| before.ends_with(mark));
        match tree[last].kind {
            ExprKind::Call(_, arguments) if tree.last_name(last) == Some("str") && !is_part => {
                tree.positional(arguments, 0)
            }
            _ => None,
        }
    }
}

/// The few characters that follow the last field of `template`, if it ends so near one.
fn since_field(template: &str) -> Option<&str> {
    let starts = template.char_indices().rev().take(3).map(|(at, _)| at);
    let mut cuts = std::iter::once(template.len()).chain(starts);
    let ends_field = |before: &str| {
        let is_width = |c: char| c.is_ascii_digit() || c == '.';
        let width = before.strip_suffix(['d', 'i', 's', 'f']);
        before.ends_with('}')
            || width.is_some_and(|it| it.trim_end_matches(is_width).ends_with('%'))
    };
    Some(&template[cuts.find(|&at| ends_field(&template[..at]))?..])
}

/// None if a field takes its value by name, or its width from another value.
fn percent_fields(template: &str) -> Option<Vec<Field<'_>>> {
    let (mut fields, mut at) = (Vec::new(), 0);
    while let Some(found) = template[at..].find('%') {
        let start = at + found;
        let rest = template[start + 1..].trim_start_matches(|c| "0123456789.+-#".contains(c));
        let kind = rest
            .bytes()
            .next()
            .filter(|kind| b"%diueEfFgGsrxXc".contains(kind))?;
        at = template.len() - rest.len() + 1;
        if kind != b'%' {
            let (filler, end) = (Filler::Position(fields.len()), at);
            fields.push(Field { filler, start, end });
        }
    }
    Some(fields)
}

/// None if a field holds another.
fn brace_fields(template: &str) -> Option<Vec<Field<'_>>> {
    let (mut fields, mut at, mut unnamed) = (Vec::new(), 0, 0..);
    while let Some(found) = template[at..].find('{') {
        let start = at + found;
        if template[start..].starts_with("{{") {
            at = start + 2;
            continue;
        }
        let (inside, _) = template[start + 1..].split_once('}')?;
        if inside.contains('{') {
            return None;
        }
        at = start + inside.len() + 2;
        let filler = match inside.split([':', '!']).next()? {
            "" => Filler::Position(unnamed.next()?),
            name => name.parse().map_or(Filler::Keyword(name), Filler::Position),
        };
        let end = at;
        fields.push(Field { filler, start, end });
    }
    Some(fields)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_follows_a_field() {
        for (template, units) in [
            ("'took %.1f ms of %d s'", &["ms", "s"][..]),
            ("'100%% of %dkm.'", &["km"]),
            (
                "'{:.2f}° at {speed} km/h, {0} °C'",
                &["deg", "km/h", "degC"],
            ),
            ("'{} degrees Celsius'", &["degC"]),
            ("'{} second(s)'", &["s"]),
            ("'{{}} ms'", &[]),
            ("'%(delay)d ms'", &[]),
            ("'{:{}} ms'", &[]),
            ("'{} in {}'", &[]),
            ("'{} ms/step, {} seconds per item'", &[]),
            ("'{} m{} and {}ms.png'", &[]),
            ("'{}k of {}M and {} Mb'", &[]),
            ("'{}  ms %'", &[]),
        ] {
            let found = Vec::from_iter(in_template(template).map(|one| one.unit.to_string()));
            assert_eq!(found, units, "{template}");
        }
    }
}
