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
    // `Wm⁻²` is read only in a module that has opted in, but `W/m^2` everywhere.
    let respelled = (unit.parts().iter()).try_fold(Unit::one(), |product, &(part, power)| {
        product.times(part.pow(power)?)
    });
    let is_plain = |c: char| (c.is_ascii_graphic() || c == ' ') && !"\"'\\".contains(c);
    let is_read = |text: &String| {
        parse(text, &|_| None).is_ok_and(|parsed| {
            (parsed.everyday || module.opted_in)
                && parsed.ambiguity.is_none()
                && parsed.unit.same_as(unit)
        })
    };
    let mut spellings = [unit].into_iter().chain(respelled).map(in_ascii);
    let text = spellings.find(|text| text.chars().all(is_plain) && is_read(text))?;
    Some(format!("\"{text}\""))
}

fn in_ascii(unit: Unit) -> String {
    (ASCII.iter()).fold(unit.text().to_owned(), |text, (sign, letters)| {
        text.replace(sign, letters)
    })
}
