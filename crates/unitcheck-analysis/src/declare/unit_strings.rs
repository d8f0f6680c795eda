//! Decides whether a string is a unit, a mistake in one, or something else.

use std::cell::Cell;

use unitcheck_units::{ParseError, parse};

use super::Annotations;
use crate::ids::In;
use crate::messages::{ambiguous_unit, unknown_unit};
use crate::syntax::ExprId;
use crate::value::{Evidence, Quantity, Value};

/// How sure it is that a string is meant as a unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strictness {
    /// A whole annotation, which may be a forward reference.
    Bare,
    /// Metadata, which may be meant for another tool.
    Metadata,
    /// An argument that can only be a unit.
    Unit,
}

impl Annotations<'_, '_> {
    /// The unit that the string `literal` declares. Findings are placed at `written`.
    pub fn unit(
        &mut self,
        literal: In<ExprId>,
        written: ExprId,
        strictness: Strictness,
    ) -> Option<Value> {
        let text = self.lookup.tree(literal.module).text(literal.id)?;
        if strictness == Strictness::Bare && text.trim().is_empty()
            || strictness != Strictness::Unit && reads_as_prose(text)
        {
            return None;
        }
        if is_per_unit(text) && !self.lookup.is_defined(self.module.id, "pu") {
            return None;
        }
        let (module, range) = (self.module, self.module.tree[written].range);
        let opted_in = module.opted_in || strictness == Strictness::Unit;
        if !opted_in && is_shape(text) {
            return None;
        }
        let is_contested = Cell::new(false);
        let defined = |name: &str| {
            let unit = self.lookup.defined_unit(module.id, name);
            if unit.is_none() && self.lookup.is_defined(module.id, name) {
                is_contested.set(true);
            }
            unit
        };
        match parse(text, &defined) {
            // The table's meaning of a rare name is not the one that was wanted.
            Ok(parsed) if is_contested.get() && !parsed.everyday => {
                let cause = format!("the definitions of a name in `{text}` are faulty or disagree");
                self.findings
                    .push(unknown_unit::bad_definition(&cause, range));
                Some(Value::Unusable(literal))
            }
            Ok(parsed) if !opted_in && !parsed.everyday && !text.trim().is_empty() => {
                Some(Value::Unusable(literal))
            }
            Ok(parsed) => {
                self.findings.extend(
                    parsed
                        .ambiguity
                        .map(|why| ambiguous_unit::finding(why, range)),
                );
                let origin = Some(literal);
                let evidence = if module.id.is_library() {
                    Evidence::Library
                } else {
                    Evidence::Declared
                };
                Some(
                    Quantity {
                        origin,
                        evidence,
                        ..Quantity::new(parsed.unit)
                    }
                    .into(),
                )
            }
            Err(error) if is_mistake(text, &error, strictness, opted_in) => {
                self.findings
                    .push(unknown_unit::finding(text, &error, range));
                Some(Value::Unusable(literal))
            }
            Err(_) => None,
        }
    }
}

/// `pu` is a share of a base that the code chooses, and no picodalton.
fn is_per_unit(text: &str) -> bool {
    text.contains("pu")
        && text
            .split(|c: char| !c.is_alphabetic())
            .any(|word| word == "pu")
        || text.contains("p.u.")
}

/// `"H W"` or `"N C H W"`, as the axes of an array are named.
fn is_shape(text: &str) -> bool {
    let is_axis = |word: &str| matches!(word.as_bytes(), [b'A'..=b'Z']);
    text.contains(' ') && text.split(' ').all(is_axis)
}

/// Words that are units too (`a`, `in`, `at`) make some sentences parse as products.
fn reads_as_prose(text: &str) -> bool {
    if !text.contains(' ') {
        return false;
    }
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_filler = |word: &&str| ["a", "A", "an", "at", "as", "in", "are"].contains(word);
    let is_long = |word: &&str| word.len() > 3 && word.chars().all(char::is_alphabetic);
    let is_operator = |word: &&str| *word == "per" || word.contains(['*', '/', '^', '-']);
    match words.split_last() {
        Some((_, before)) => {
            before.iter().any(is_filler)
                && words.iter().any(is_long)
                && !words.iter().any(is_operator)
        }
        None => false,
    }
}

fn is_mistake(text: &str, error: &ParseError, strictness: Strictness, opted_in: bool) -> bool {
    if strictness == Strictness::Unit {
        return true;
    }
    let words: Vec<&str> = text.split_whitespace().collect();
    let side_by_side = |pair: &[&str]| {
        pair[0].ends_with(|c: char| c.is_alphanumeric() || ",.:;".contains(c))
            && pair[1].starts_with(|c: char| c.is_alphanumeric() || c == '(')
            && !pair.contains(&"per")
    };
    let has_exponent =
        |word: &&str| word.contains('-') && word.ends_with(|c: char| c.is_ascii_digit());
    if words.windows(2).any(side_by_side) && !words.iter().any(has_exponent) {
        return false;
    }
    let is_near = || error.unknown.is_none() || !error.suggestions().is_empty();
    // `in/out` and `min/max` are near only to rare units.
    let is_near_everyday = || {
        let is_everyday =
            |name: &String| parse(name, &|_| None).is_ok_and(|parsed| parsed.everyday);
        error.unknown.as_ref().is_none_or(|word| {
            error.suggestions().iter().any(|name| {
                is_everyday(name) && strsim::osa_distance(name, word) <= 1 + word.len() / 6
            })
        })
    };
    if error.has_everyday_part && (opted_in || is_near_everyday()) {
        return true;
    }
    let is_word = text
        .chars()
        .all(|c| c.is_alphanumeric() || "_°/*^()[]'-".contains(c));
    let may_be_class = text.starts_with(char::is_uppercase) && text.len() > 4;
    match strictness {
        Strictness::Bare => {
            opted_in && is_word && !may_be_class && error.unknown.is_some() && is_near()
        }
        _ => opted_in && is_word,
    }
}
