use unitcheck_units::{Conversion, Unit};

use super::{Clash, operation, plain, shown};
use crate::judge::ratios::as_dose;
use crate::report::{Applicability, Finding, Rule};
use crate::value::bare_term::is_percent_or_degrees;
use crate::value::{Doubt, Number};

pub fn finding(clash: &Clash, doubt: Doubt, conversion: Conversion) -> Finding {
    let (from, to) = (plain(clash.found.unit), plain(clash.expected.unit));
    let message = format!(
        "converted from {from} to {to} ({}), which is right only if {}",
        operation(conversion),
        condition(doubt)
    );
    with_doubt(clash, Rule::AssumedUnit, message, Some(doubt)).with_help(way_out(clash, doubt))
}

/// In plain code, a product with an unknown factor whose other factors have the wanted dimension.
pub fn suspicion(clash: &Clash, conversion: Conversion) -> Finding {
    let message = format!(
        "{}, unless a factor of unknown unit converts it",
        clash.gap()
    );
    with_doubt(
        clash,
        Rule::AssumedUnit,
        message,
        Some(Doubt::UnknownFactor),
    )
    .with_help(format!(
        "if that factor is a pure number, declare it \"1\" and {}; if not, declare its unit",
        operation(conversion)
    ))
}

/// A finding on the value that needs a factor, with a label on the number that is in doubt.
pub(super) fn with_doubt(
    clash: &Clash,
    rule: Rule,
    message: String,
    doubt: Option<Doubt>,
) -> Finding {
    let numbers = match &doubt {
        Some(Doubt::Number(number)) => std::slice::from_ref(number),
        _ => &[],
    };
    Finding {
        range: clash.found_at,
        applicability: if doubt.is_some() {
            Applicability::Unsafe
        } else {
            Applicability::Safe
        },
        ..clash.finding_on(rule, message, numbers)
    }
}

/// What follows "only if".
pub(super) fn condition(doubt: Doubt) -> String {
    match doubt {
        Doubt::Number(number) => format!(
            "{} is a pure number and no part of a conversion",
            shown(number.written)
        ),
        Doubt::UnknownFactor => "a factor of unknown unit is a pure number".into(),
        Doubt::UnknownTerm => "the unknown value that was taken from it is a difference".into(),
        Doubt::UnknownItem => "the items of unknown unit are in the unit of the others".into(),
        Doubt::Turns => "a turn counts as 2 pi radians".into(),
        Doubt::Rounded(unit) if unit.has_variables() => "it was meant to be rounded first".into(),
        Doubt::Rounded(unit) => format!("it was meant to be rounded in {} first", plain(unit)),
        Doubt::Reassigned => {
            "the value that its name was last given is still in the declared unit".into()
        }
        Doubt::ChangedInPlace => {
            "scaling it in place, under another name, has left it in its unit".into()
        }
        Doubt::Table => "the bare table that it was worked out with is in this unit too".into(),
        Doubt::Branch => "it is in the unit that one branch of its function takes".into(),
        Doubt::MadePure => "all the branches and terms of the function have one unit".into(),
        Doubt::PureTerm(unit) if unit.is_one() => {
            "the bare number beside it is a pure number too".into()
        }
        Doubt::PureTerm(unit) | Doubt::SmallTerm(unit) => {
            format!("the bare number beside it is in {} too", plain(unit))
        }
        Doubt::Fitted => "the formula was not fitted to the number as it stands".into(),
    }
}

/// It is the angle that is pinned in `angle**2 / 16`.
fn without_power(unit: Unit) -> Unit {
    match unit.parts() {
        &[(part, _)] if is_percent_or_degrees(unit) => part,
        _ => unit,
    }
}

fn unscaled(unit: Unit) -> &'static str {
    if unit.dimension().is_none() {
        "1"
    } else {
        "rad"
    }
}

fn way_out(clash: &Clash, doubt: Doubt) -> String {
    let is_from_pure = clash.found.unit.is_one() && is_percent_or_degrees(clash.expected.unit);
    if let Doubt::Number(number) = doubt
        && let Some(dose) = as_dose(&number, [clash.found.unit, clash.expected.unit])
    {
        return format!(
            "if it is a dose, declare it: `NAME: Annotated[float, \"{dose}\"] = {}`; for a mere multiplier, declare it \"1\"",
            shown(number.written)
        );
    }
    match doubt {
        // No unit can be pinned in a ratio.
        Doubt::Number(Number { written, .. }) if is_from_pure => format!(
            "declare it: `NAME: Annotated[float, \"{}\"] = {}` if it is an amount, or with \"1\" if it is a multiplier",
            clash.expected.unit,
            shown(written)
        ),
        Doubt::Number(number) => {
            let operand = number.operand.map(|(unit, _)| unit).filter(|unit| !unit.has_variables() && !unit.is_one());
            let written = shown(number.written);
            let count = if number.written.fract() == 0.0 { ", or `int` for a count" } else { "" };
            format!(
                "declare it (`NAME: Annotated[float, \"1\"] = {written}`{count}, or the unit that it has), or pin the unit that the formula wants: `convert(value, to=\"{}\")`",
                without_power(operand.unwrap_or(clash.found.unit))
            )
        }
        Doubt::UnknownFactor => "declare the factor's unit (\"1\" for a pure number), or annotate it `int` if it is a count".into(),
        Doubt::UnknownTerm | Doubt::UnknownItem => "declare the unit of the unknown value".into(),
        Doubt::MadePure => "declare the unit of the function's parameter".into(),
        Doubt::PureTerm(unit) => format!(
            "declare that number: `NAME: Annotated[float, \"{}\"]`, or with \"{unit}\", whichever it is in",
            clash.expected.unit
        ),
        Doubt::SmallTerm(unit) => format!(
            "declare that number if it is in {0}; if it is pure, put `convert(name, to=\"{1}\")` in place of the name that is in {0}",
            plain(unit),
            unscaled(unit)
        ),
        Doubt::Fitted => format!(
            "ask for the conversion with `convert(value, to=\"{}\")`, or keep the number with `assume(value, \"1\")`",
            unscaled(clash.found.unit)
        ),
        Doubt::Turns => "for a length per turn declare `mm/turn` or the like; otherwise give the rate to a name declared `rad/s` first".into(),
        Doubt::Rounded(_) => format!("round after converting, or ask for this order: `convert(value, to=\"{}\")`", clash.expected.unit),
        Doubt::Reassigned | Doubt::ChangedInPlace | Doubt::Table | Doubt::Branch => {
            format!("say which unit it is in: `assume(value, \"{}\")`", clash.found.unit)
        }
    }
}
