//! `.sipy` files: Python with unit literals (`3 dm/h`) and conversions (`km/h(v)`).
//!
//! They are lowered to Python with the same lines, in which a literal is `__unit__(3, "dm/h")` and
//! a conversion is `__convert__(v, to="km/h")`. A scanner finds the literals and blanks their
//! units; what is left parses as Python, and its tree says which calls are conversions.

mod lowered;
mod outline;
mod scanner;
mod shape;

use ruff_text_size::{TextRange, TextSize};
use unitcheck_units::{Parsed, known, parse};

use crate::report::{Applicability, Finding, Rule};
use crate::syntax::limits::MAX_FILE_SIZE;
use lowered::Replacement;
use outline::{Call, Outline, is_builtin};
use scanner::Literal;
use shape::{Context, Shape};

pub use lowered::Lowered;

/// How far before its bracket the unit of a conversion may start, in bytes.
const LONGEST_CONVERSION: u32 = 100;

pub fn lower(text: &str) -> Lowered {
    if text.len() > MAX_FILE_SIZE {
        return Lowered::new(text, Vec::new(), Vec::new());
    }
    let (literals, python) = scanner::scan(text);
    let outline = Outline::of(&python);
    let mut lowering = Lowering {
        text,
        outline: &outline,
        is_python: literals.is_empty(),
        replacements: Vec::new(),
        findings: Vec::new(),
    };
    for literal in &literals {
        lowering.literal(literal);
    }
    for call in &outline.calls {
        lowering.call(call);
    }
    Lowered::new(text, lowering.replacements, lowering.findings)
}

struct Lowering<'a> {
    text: &'a str,
    outline: &'a Outline<'a>,
    /// Whether the file has no literal, and so may have been written as plain Python.
    is_python: bool,
    replacements: Vec<Replacement>,
    findings: Vec<Finding>,
}

impl Lowering<'_> {
    fn unit(&self, range: TextRange) -> Option<Parsed> {
        // Only the spelling matters here, so any unit will do for one that the file defines.
        let defined = |name: &str| self.outline.defines(name).then(|| known("pixel"));
        parse(&self.text[range], &defined).ok()
    }

    fn literal(&mut self, literal: &Literal) {
        let number = self.outline.number(literal.number);
        if number.in_pattern {
            return;
        }
        let mut unit = literal.unit.range;
        let later_names = literal.unit.names.iter().skip(1);
        let mut bound =
            later_names.filter(|it| self.outline.binds(number.scope, &self.text[it.range]));
        if let Some(first) = bound.clone().next() {
            let no_unit = bound.find(|name| self.unit(name.range).is_none());
            let name = no_unit.unwrap_or(first);
            unit = no_unit.map_or(unit, |name| TextRange::new(unit.start(), name.operator));
            let reading = no_unit.map_or("part of the unit", |_| "the variable");
            let variable = &self.text[name.range];
            self.warn(
                literal.unit.range,
                format!("`{variable}` is a variable here, but is written like part of the unit; it is read as {reading}"),
                "put spaces around the operator to mean the variable; spell the unit another way to mean the unit".to_owned(),
            );
        }
        let start = TextRange::empty(number.sign.unwrap_or(literal.number.start()));
        let tail = TextRange::new(literal.number.end(), unit.end());
        self.replace(start, "__unit__(".to_owned(), start.cover(tail));
        self.replace(tail, format!(", \"{}\")", &self.text[unit]), unit);
    }

    fn call(&mut self, call: &Call) {
        let bracket = call.arguments.start();
        let reach = TextSize::new(bracket.to_u32().saturating_sub(LONGEST_CONVERSION));
        let mut shapes = (self.outline.names_between(reach, bracket))
            .filter_map(|start| Shape::at(self.text, start.to_usize(), Context::Conversion))
            .filter(|shape| shape.range.end() == bracket);
        let is_free = |name: &shape::Name| {
            let name = &self.text[name.range];
            !self.outline.binds(call.scope, name) && !is_builtin(name)
        };
        let is_conversion = |shape: &Shape| shape.names.iter().all(is_free) && self.is_unit(shape);
        if let Some(shape) = shapes.clone().find(is_conversion) {
            let comma = if call.has_trailing_comma { "" } else { "," };
            let target = format!("{comma} to=\"{}\"", &self.text[shape.range]);
            let end = TextRange::empty(call.arguments.end() - TextSize::new(1));
            self.replace(shape.range, "__convert__".to_owned(), shape.range);
            self.replace(end, target, shape.range);
        } else if !self.is_python
            && let Some(shape) = shapes.find(|it| is_free(&it.names[0]) && self.is_unit(it))
            && let Some(bound) = shape.names.iter().find(|name| !is_free(name))
        {
            let (unit, name) = (&self.text[shape.range], &self.text[bound.range]);
            self.warn(
                shape.range,
                format!("`{unit}(...)` is no conversion, since `{name}` is a Python name here"),
                format!("spell the unit `{name}` another way"),
            );
        }
    }

    /// Whether `shape` is a unit rather than names bound out of sight, by a star import or `exec`.
    fn is_unit(&self, shape: &Shape) -> bool {
        let Some(parsed) = self.unit(shape.range) else {
            return false;
        };
        let stars = &self.outline.star_imports;
        if stars.is_empty() {
            return parsed.everyday || !self.is_python;
        }
        // Of the everyday units, these modules export only `degrees` and `radians`.
        let are_known = stars
            .iter()
            .all(|module| ["math", "cmath", "numpy"].contains(module));
        let is_exported =
            |name: &shape::Name| ["degrees", "radians"].contains(&&self.text[name.range]);
        parsed.everyday
            && !shape.names.iter().any(is_exported)
            && (are_known || (shape.names.len() > 1 && !self.is_python))
    }

    fn replace(&mut self, range: TextRange, text: String, stands_for: TextRange) {
        self.replacements.push(Replacement {
            range,
            text,
            stands_for,
        });
    }

    fn warn(&mut self, range: TextRange, message: String, help: String) {
        self.findings.push(Finding {
            rule: Rule::AmbiguousUnit,
            message,
            range,
            labels: Vec::new(),
            help: Some(help),
            fix: Vec::new(),
            applicability: Applicability::Safe,
        });
    }
}

#[cfg(test)]
mod tests;
