use ruff_text_size::TextRange;

use super::{describe, implied_unit_mismatch, refusals, vectors};
use crate::report::{Finding, Rule};
use crate::syntax::Collection;
use crate::value::numbers::unit_after_factors;
use crate::value::{Certainty, Quantity, Value};

const BARE: &str = "a bare number";
const UNKNOWN: &str = "unknown";

pub fn is_without_unit(message: &str) -> bool {
    [BARE, UNKNOWN].contains(&message)
}

pub fn finding(value: &Value, range: TextRange) -> Finding {
    let message = description(value).unwrap_or_else(|| match value {
        Value::Bare(bare) if bare.certainty != Certainty::Tentative => BARE.into(),
        _ => UNKNOWN.into(),
    });
    Finding::new(Rule::RevealedUnit, message, range)
}

/// What a value is, if it holds a unit.
pub fn description(value: &Value) -> Option<String> {
    match value {
        Value::Quantity(quantity) => {
            let doubt = if quantity.certainty == Certainty::Tentative {
                ", if a factor of unknown unit is a pure number"
            } else {
                ""
            };
            let source = quantity.clue.as_deref().filter(|_| quantity.is_implied());
            let implied = source.map(|clue| {
                format!(
                    ", implied by the {} of `{}`",
                    implied_unit_mismatch::noun(clue.source),
                    clue.subject
                )
            });
            Some(format!(
                "{}{doubt}{}",
                describe(&as_meant(quantity)),
                implied.unwrap_or_default()
            ))
        }
        Value::Carried(quantity) => Some(refusals::description(*quantity)),
        Value::OpenMagnitude(_) => Some("a magnitude, in the unit that the caller chose".into()),
        _ => notation(value).map(|text| format!("`{text}`")),
    }
}

fn as_meant(quantity: &Quantity) -> Quantity {
    unit_after_factors(quantity).unwrap_or_else(|| quantity.clone())
}

/// `ft`, `list[ft]` or `{alt: ft}`, if the value holds a unit.
pub fn notation(value: &Value) -> Option<String> {
    let part = |value: &Value| notation(value).unwrap_or_else(|| "?".into());
    let list = |parts: Vec<String>| parts.join(", ");
    Some(match value {
        Value::Carried(quantity) => refusals::notation(*quantity),
        _ if !value.holds_unit() && value.first_carrier().is_none() => return None,
        Value::Quantity(quantity) => as_meant(quantity).unit.to_string(),
        Value::Vector(vector) => vectors::notation(vector),
        Value::Join(join) => join
            .arms
            .iter()
            .map(|arm| as_meant(&arm.quantity).unit.to_string())
            .collect::<Vec<_>>()
            .join(" | "),
        Value::Sequence(sequence) => match (sequence.kind, &sequence.items) {
            (Collection::Tuple, Some(items)) => {
                format!("tuple[{}]", list(items.iter().map(part).collect()))
            }
            (Collection::Tuple, None) => format!("tuple[{}, ...]", part(&sequence.element)),
            (Collection::Iterator, _) => format!("Iterator[{}]", part(&sequence.element)),
            (Collection::Awaitable, _) => format!("Awaitable[{}]", part(&sequence.element)),
            (Collection::Set, _) => format!("set[{}]", part(&sequence.element)),
            _ => format!("list[{}]", part(&sequence.element)),
        },
        Value::Mapping(mapping) if mapping.entries.is_empty() => {
            format!("dict[{}, {}]", part(&mapping.key), part(&mapping.value))
        }
        Value::Mapping(mapping) => {
            let entries = mapping
                .entries
                .iter()
                .filter_map(|(name, value)| Some(format!("{name}: {}", notation(value)?)));
            format!("{{{}}}", list(entries.collect()))
        }
        Value::Callable(callable) => format!(
            "({}) -> {}",
            list(callable.parameters.iter().map(part).collect()),
            part(&callable.returns)
        ),
        _ => return None,
    })
}
