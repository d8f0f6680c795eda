use unitcheck_units::{Base, Exponent, Unit};

use super::{Clash, describe, label};
use crate::judge::Meeting;
use crate::report::{Finding, Rule};

pub fn finding(clash: &Clash) -> Finding {
    let mut finding = clash.finding(Rule::IncommensurableUnits, message(clash));
    if let Some(origin) = clash.found.origin.filter(|_| clash.expected_at.is_none()) {
        let text = format!("`{}` comes from here", clash.found.unit);
        finding
            .labels
            .extend(label(clash.modules, clash.module.id, origin, text));
    }
    Finding {
        help: mistaken_symbol(clash).or_else(|| {
            way_out(
                clash.found.unit,
                clash.expected.unit,
                clash.expected_at.is_some(),
            )
        }),
        ..finding
    }
}

pub(super) fn message(clash: &Clash) -> String {
    let (found, expected) = (describe(clash.found), describe(clash.expected));
    sentence(
        &found,
        &expected,
        clash.meeting,
        clash.callee(),
        clash.expected_at.is_some(),
    )
}

/// `is_operand` says that the expected unit is that of another operand.
pub(super) fn sentence(
    found: &str,
    expected: &str,
    meeting: Meeting,
    callee: Option<&str>,
    is_operand: bool,
) -> String {
    // The comma closes "`m`, a length," in the middle of a sentence.
    let pause = |text: &str| if text.contains(", ") { "," } else { "" };
    let (first, second) = (
        format!("{expected}{}", pause(expected)),
        format!("{found}{}", pause(found)),
    );
    match (meeting, callee, is_operand) {
        (_, Some(callee), true) => {
            format!("`{callee}` needs these in one unit, but gets {first} and {found}")
        }
        (Meeting::Argument { inferred: true, .. }, Some(callee), _) => {
            format!("the body of `{callee}` needs {first} but this is {found}")
        }
        (_, Some(callee), false) => format!("`{callee}` takes {first} but this is {found}"),
        (Meeting::Sum, ..) => format!("cannot add {first} and {found}"),
        (Meeting::Difference, ..) => format!("cannot subtract {second} from {expected}"),
        (Meeting::Remainder, ..) => format!("cannot divide {first} into whole parts of {found}"),
        (Meeting::Comparison | Meeting::Equality, ..) => {
            format!("cannot compare {first} with {found}")
        }
        (Meeting::Join, ..) => {
            format!("this is {second} but on another path the value is {expected}")
        }
        (Meeting::Request, ..) => format!("cannot convert {second} to {expected}"),
        (Meeting::Result, ..) => format!("the result must be {first} but this is {found}"),
        _ => format!("expected {first} but this is {found}"),
    }
}

/// `C` and `F` written for degrees.
pub(super) fn mistaken_symbol(clash: &Clash) -> Option<String> {
    let missing = clash.expected.unit.over(clash.found.unit)?.dimension();
    let has = |symbol: &str| {
        [clash.found, clash.expected].iter().any(|side| {
            side.unit
                .parts()
                .iter()
                .any(|(part, _)| part.text() == symbol)
        })
    };
    match () {
        () if missing.exponent(Base::Temperature) == Exponent::ZERO => None,
        () if has("C") => Some(
            "`C` is the coulomb; for degrees Celsius write `degC`, or `K` inside a compound unit"
                .into(),
        ),
        () if has("F") => Some("`F` is the farad; for degrees Fahrenheit write `degF`".into()),
        () => None,
    }
}

pub(super) fn way_out(found: Unit, expected: Unit, is_operand: bool) -> Option<String> {
    if found.has_variables() || expected.has_variables() {
        return Some("inside its function, a unit variable stands for a unit that is not known and meets only itself".into());
    }
    let is_power = |power: Exponent| found.dimension().pow(power) == Some(expected.dimension());
    if !found.dimension().is_none() && is_power(Exponent::new(1, 2)) {
        return Some("take the square root?".into());
    }
    if !found.dimension().is_none() && is_power(-Exponent::ONE) {
        return Some("is the quotient upside down?".into());
    }
    let missing = expected.over(found)?;
    let is_misplaced = |(part, power): &&(Unit, Exponent)| {
        part.dimension().pow(power * -2) == Some(missing.dimension())
    };
    if let Some((part, power)) = found
        .parts()
        .iter()
        .find(is_misplaced)
        .filter(|_| found.parts().len() > 1)
    {
        let (right, wrong) = if *power > Exponent::ZERO {
            ("divide", "multiplying")
        } else {
            ("multiply", "dividing")
        };
        return Some(format!(
            "{right} by the value in `{part}` instead of {wrong}?"
        ));
    }
    let operand = match is_operand {
        true if found.parts().is_empty() => " the pure number".into(),
        true => format!(" the value in `{found}`"),
        false => String::new(),
    };
    let name = |unit: Option<Unit>| unit?.dimension().name();
    let is_inverse = |unit: Unit| {
        [Base::Length, Base::Time].iter().any(|&base| {
            unit.dimension()
                .pow(-Exponent::ONE)
                .is_some_and(|d| d.is(base))
        })
    };
    match (name(Some(missing)), name(missing.pow(-Exponent::ONE))) {
        (Some(factor), _) if !is_inverse(missing) => {
            Some(format!("multiply{operand} by {factor}?"))
        }
        (_, Some(divisor)) => Some(format!("divide{operand} by {divisor}?")),
        _ => Some(format!("a factor in `{missing}` would make them agree")),
    }
}
