use ruff_text_size::TextRange;
use unitcheck_units::Unit;

use crate::report::{Finding, Rule};
use crate::value::Loss;

pub fn finding(range: TextRange, unit: Option<Unit>, loss: Loss) -> Finding {
    let Some(unit) = unit else {
        let message = "the unit of this value could not be followed to here".into();
        return Finding::new(Rule::UnverifiedUnit, message, range).with_help(
            "give the value to a declared name where it is made, or say its unit with `assume`",
        );
    };
    let subject = match () {
        () if unit.parts().is_empty() => "a value that went into this".into(),
        () => format!("this value in `{unit}`"),
    };
    let (event, declare) = words(loss);
    let pin = match () {
        () if unit.has_variables() || unit.parts().is_empty() => None,
        () if matches!(
            loss,
            Loss::Joined | Loss::Padded | Loss::UnknownFactor | Loss::Unchecked
        ) =>
        {
            None
        }
        () => Some(format!(
            "pin the unit that is meant: `convert(value, to=\"{unit}\")`"
        )),
    };
    let help: Vec<&str> = declare.into_iter().chain(pin.as_deref()).collect();
    let message = format!("{subject} {event}, so the result may depend on its unit");
    Finding {
        help: (!help.is_empty()).then(|| help.join(", or ")),
        ..Finding::new(Rule::UnverifiedUnit, message, range)
    }
}

/// What happens to the value, and the way out that needs no pin.
fn words(loss: Loss) -> (&'static str, Option<&'static str>) {
    let (event, way_out) = match loss {
        Loss::UnknownFunction => (
            "goes into a function whose units are not known",
            "declare them, in a stub if need be",
        ),
        Loss::Parameter => (
            "goes to a parameter that declares no unit and loses it",
            "declare that parameter's unit",
        ),
        Loss::Logarithm => (
            "goes into a logarithm",
            "divide it by a declared reference first",
        ),
        Loss::Rounding => ("is rounded", "divide it by a declared step first"),
        Loss::Power => (
            "is in a power that leaves no known unit",
            "divide it by a declared reference first",
        ),
        Loss::BareTerm => ("meets a bare number", "give that number a name and a unit"),
        Loss::UnknownTerm => ("meets a value of unknown unit", "declare that value's unit"),
        Loss::Joined => (
            "is joined with a bare or unknown number",
            "give that number a name and a unit",
        ),
        Loss::Padded => (
            "is from a container that may also hold bare or unknown numbers",
            "declare the container where it is made, even if it is empty there",
        ),
        Loss::UnknownFactor => (
            "has a factor of unknown unit",
            "declare that factor's unit (\"1\" for a pure number), or annotate it `int` if it is a count",
        ),
        Loss::Unchecked => (
            "does not fit the unit that it meets, unless a factor without one makes up for that",
            "declare the unit of each factor",
        ),
        Loss::Stored => (
            "is stored where no unit is declared",
            "declare the unit of that place",
        ),
        Loss::Empirical => {
            return (
                "is a reading, and is used as if its scale began at zero",
                None,
            );
        }
        Loss::Key => return ("is looked up among values without a unit", None),
        Loss::NotFollowed => return ("goes into an operation that is not followed", None),
    };
    (event, Some(way_out))
}
