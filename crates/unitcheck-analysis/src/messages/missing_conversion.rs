use ruff_text_size::TextRange;
use unitcheck_units::Conversion;

use super::{Clash, assumed_unit, operation};
use crate::report::{Edit, Finding, Rule};
use crate::value::{Doubt, Evidence, Quantity};

pub fn finding(clash: &Clash, conversion: Conversion, doubt: Option<Doubt>) -> Finding {
    let help = match doubt {
        Some(doubt) => format!(
            "{}, if {}",
            operation(conversion),
            assumed_unit::condition(doubt)
        ),
        None if clash.found.evidence == Evidence::Magnitude
            && clash.found.origin.is_none()
            && !clash.found.compound =>
        {
            format!(
                "convert the quantity to `{}` before its magnitude is taken, or {}",
                clash.expected.unit,
                operation(conversion)
            )
        }
        None => format!("{}, or let `@impunity` convert it", operation(conversion)),
    };
    assumed_unit::with_doubt(clash, Rule::MissingConversion, clash.gap(), doubt).with_help(help)
}

/// `convert(x, to=...)` in plain code.
pub fn needs_source_unit(
    found: &Quantity,
    call: TextRange,
    value: TextRange,
    text: &str,
) -> Finding {
    let message =
        "outside `@impunity`, `convert` cannot know at run time what unit this value is in".into();
    let is_unbracketed = text[TextRange::new(value.end(), call.end())]
        .trim_start()
        .starts_with(',')
        && text[TextRange::new(call.start(), value.start())]
            .trim_end()
            .ends_with('(');
    let source = Edit {
        range: TextRange::empty(value.end()),
        text: format!(", \"{}\"", found.unit),
    };
    let can_fix = is_unbracketed && found.numbers.is_empty() && !found.unit.has_variables();
    let fix = can_fix.then_some(source).into_iter().collect();
    Finding {
        fix,
        ..Finding::new(Rule::MissingConversion, message, call)
    }
    .with_help(format!(
        "name it: `convert(value, \"{}\", to=...)`",
        found.unit
    ))
}
