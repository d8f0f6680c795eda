//! How a unit is written in an annotation.

use unitcheck_units::{Unit, parse};

use crate::program::Module;

/// So that a file in any encoding can hold them.
const ASCII: [(&str, &str); 9] = [
    ("°C", "degC"),
    ("°F", "degF"),
    ("°", "deg"),
    ("µ", "u"),
    ("μ", "u"),
    ("²", "^2"),
    ("³", "^3"),
    ("·", "*"),
    ("Ω", "ohm"),
];

/// The string that declares `unit` in `module`, with its quotes.
pub fn literal(module: &Module, unit: Unit) -> Option<String> {
    let text = (ASCII.iter()).fold(unit.text().to_owned(), |text, (sign, letters)| {
        text.replace(sign, letters)
    });
    let is_plain = |c: char| (c.is_ascii_graphic() || c == ' ') && !"\"'\\".contains(c);
    let parsed = parse(&text, &|_| None).ok()?;
    let is_read = parsed.everyday || module.opted_in;
    (text.chars().all(is_plain)
        && is_read
        && parsed.ambiguity.is_none()
        && parsed.unit.same_as(unit))
    .then(|| format!("\"{text}\""))
}
