//! The text that goes around an expression to convert it, or parts of it.

use unitcheck_units::Conversion;

use super::factors::{self, Style};
use crate::infer::PathStep;

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Statement,
    Conditional,
    Boolean,
    Comparison,
    Bitwise,
    Sum,
    Product,
    Unary,
    Power,
    Literal,
    Atom,
}

/// The conversions of one value and of its parts.
#[derive(Default)]
pub struct Shape {
    conversion: Option<Conversion>,
    optional: bool,
    pub parts: Vec<(PathStep, Shape)>,
}

impl Shape {
    pub fn add(&mut self, path: &[PathStep], conversion: Conversion, optional: bool) {
        match path.split_first() {
            None => {
                self.conversion = Some(
                    self.conversion
                        .map_or(conversion, |first| factors::compose(first, conversion)),
                );
                self.optional |= optional;
            }
            Some((PathStep::Divisor, rest)) => self.add(rest, factors::invert(conversion), false),
            Some((&step, rest)) => {
                let index = self
                    .parts
                    .iter()
                    .position(|(known, _)| *known == step)
                    .unwrap_or_else(|| {
                        self.parts.push((step, Shape::default()));
                        self.parts.len() - 1
                    });
                self.parts[index].1.add(rest, conversion, optional);
            }
        }
    }
}

/// The text around an expression.
pub struct Wrapping {
    pub prefix: String,
    pub suffix: String,
    pub binding: Binding,
    /// The expression's text, while it is a bare name that can be repeated.
    pub name: Option<String>,
    pub is_async: bool,
}

impl Wrapping {
    pub fn new(binding: Binding, name: Option<String>) -> Self {
        Self {
            prefix: String::new(),
            suffix: String::new(),
            binding,
            name,
            is_async: false,
        }
    }

    pub fn around(&mut self, prefix: &str, suffix: &str, binding: Binding) {
        self.prefix.insert_str(0, prefix);
        self.suffix.push_str(suffix);
        (self.binding, self.name) = (binding, None);
    }

    pub fn need(&mut self, binding: Binding) {
        if self.binding < binding {
            self.around("(", ")", Binding::Atom);
        }
    }

    /// The text of `name`, converted by `shape`.
    fn of_name(name: &str, shape: Option<&Shape>, style: Style) -> String {
        let mut wrapping = Self::new(Binding::Atom, Some(name.into()));
        shape
            .into_iter()
            .for_each(|shape| wrapping.apply(shape, style));
        format!("{}{name}{}", wrapping.prefix, wrapping.suffix)
    }

    pub fn apply(&mut self, shape: &Shape, style: Style) {
        match (shape.conversion, self.name.clone()) {
            (Some(conversion), Some(name)) if shape.optional => {
                self.scale(conversion, style);
                self.around(
                    &format!("None if {name} is None else "),
                    "",
                    Binding::Conditional,
                );
            }
            (Some(conversion), None) if shape.optional => {
                let guarded = Shape {
                    conversion: Some(conversion),
                    optional: true,
                    parts: Vec::new(),
                };
                self.pass_to(
                    &format!("v: {}", Self::of_name("v", Some(&guarded), style)),
                    "",
                );
            }
            (Some(conversion), _) => self.scale(conversion, style),
            (None, _) => {}
        }
        let part = |step| {
            shape
                .parts
                .iter()
                .find(|(known, _)| *known == step)
                .map(|(_, part)| part)
        };
        let tuple = |items: Vec<String>| {
            if items.len() == 1 {
                format!("({},)", items[0])
            } else {
                format!("({})", items.join(", "))
            }
        };
        match shape.parts.first().map(|&(step, _)| step) {
            Some(PathStep::Each) => {
                self.need(Binding::Boolean);
                let keyword = if self.is_async { "async for" } else { "for" };
                self.around(
                    &format!(
                        "({} {keyword} v in ",
                        Self::of_name("v", part(PathStep::Each), style)
                    ),
                    ")",
                    Binding::Atom,
                );
            }
            Some(PathStep::Item(_, count)) => {
                let names: Vec<String> = (0..count).map(|index| format!("v{index}")).collect();
                let items = names
                    .iter()
                    .enumerate()
                    .map(|(i, name)| Self::of_name(name, part(PathStep::Item(i, count)), style));
                self.pass_to(
                    &format!("{}: {}", names.join(", "), tuple(items.collect())),
                    "*",
                );
            }
            Some(PathStep::Copy(_, count)) => {
                let items = (0..count)
                    .map(|index| Self::of_name("v", part(PathStep::Copy(index, count)), style));
                self.pass_to(&format!("v: {}", tuple(items.collect())), "");
            }
            Some(PathStep::Divisor) | None => {}
        }
    }

    /// A lambda evaluates the expression once, and adds no name to the function.
    fn pass_to(&mut self, lambda: &str, star: &str) {
        self.need(Binding::Conditional);
        self.around(&format!("(lambda {lambda})({star}"), ")", Binding::Atom);
    }

    fn scale(&mut self, conversion: Conversion, style: Style) {
        let written = factors::write(conversion, style);
        let steps = [
            (written.before, Binding::Sum),
            (written.scale, Binding::Product),
            (written.after, Binding::Sum),
        ];
        for (text, binding) in steps {
            if let Some(text) = text {
                self.need(binding);
                self.around("", &text, binding);
            }
        }
    }
}

/// The shapes of a call and its arguments, innermost first, with plain factors folded into one.
pub fn merged(shapes: Vec<Shape>) -> Vec<Shape> {
    let mut result = Vec::<Shape>::new();
    for shape in shapes.into_iter().rev() {
        match (result.last_mut(), shape.conversion) {
            (Some(inner), Some(conversion)) if inner.parts.is_empty() && shape.parts.is_empty() => {
                inner.add(&[], conversion, shape.optional)
            }
            (_, None) if shape.parts.is_empty() => {}
            _ => result.push(shape),
        }
    }
    result
}
