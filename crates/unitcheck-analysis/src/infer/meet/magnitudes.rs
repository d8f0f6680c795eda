//! Magnitudes whose unit is up to the caller, and what may not be done with them.

use ruff_text_size::TextRange;
use unitcheck_units::Exponent;

use crate::infer::state::State;
use crate::judge::Meeting;
use crate::messages::unconverted_magnitude::{self, Reliance};
use crate::value::{Carried, Certainty, OpenMagnitude, Quantity, Tracking, Value};

/// A smaller number is a guard against zero, which serves in any unit.
const SMALLEST_AMOUNT: f64 = 0.001;

pub fn warn(
    state: &mut State,
    magnitude: &OpenMagnitude,
    reliance: Reliance,
    at: TextRange,
) -> Value {
    state.report(|body| unconverted_magnitude::finding(body.module, magnitude, reliance, at));
    Value::Opaque
}

pub fn is_fixed(plain: &Quantity) -> bool {
    plain.certainty != Certainty::Tentative && !plain.unit.has_variables()
}

/// A sum, a comparison or the like, one side of which is `magnitude`.
pub fn beside(
    state: &mut State,
    range: TextRange,
    magnitude: &OpenMagnitude,
    other: &Value,
    meeting: Meeting,
) -> Value {
    let kept = Value::OpenMagnitude(Box::new(*magnitude));
    let reliance = match other {
        Value::OpenMagnitude(other) if other.scale.has_unit_of(magnitude.scale) => return kept,
        Value::OpenMagnitude(other) => return warn(state, other, Reliance::OtherOpen, range),
        Value::Quantity(plain) if is_fixed(plain) => Reliance::Unit(plain.unit),
        Value::Bare(bare) => match bare.value {
            Some(number)
                if number.abs() >= SMALLEST_AMOUNT
                    && !matches!(meeting, Meeting::Argument { .. }) =>
            {
                Reliance::Number(number)
            }
            _ if bare.has_unknown => return Value::Unknown,
            _ => return kept,
        },
        Value::Opaque => return Value::Opaque,
        _ => return Value::Unknown,
    };
    warn(state, magnitude, reliance, range)
}

/// `first` times `second` to a power, where one of them is an open magnitude.
pub fn product(first: &Value, second: &Value, power: Exponent) -> Value {
    let ((Value::OpenMagnitude(magnitude), _) | (_, Value::OpenMagnitude(magnitude))) =
        (first, second)
    else {
        return Value::Unknown;
    };
    let plain = |unit| Carried::fixed(magnitude.scale.carrier, unit);
    let scale = |factor: &Value| match factor {
        Value::OpenMagnitude(magnitude) => Some(magnitude.scale),
        // An unknown factor may be the size of the caller's unit.
        _ if !factor.is_plain_numbers() || factor.constant() == Some(0.0) => None,
        Value::Quantity(factor) => Some(plain(factor.unit)),
        _ => Some(plain(unitcheck_units::Unit::one())),
    };
    // These are numbers, whose product is the same whatever the zero of their scale.
    let product = || {
        let (first, second) = (scale(first)?, scale(second)?);
        let tracking = first.tracking.times(second.tracking, power);
        let scale = Carried {
            tracking,
            ..first.times(second, power)?
        };
        matches!(tracking, Tracking::Open(_)).then(|| {
            Box::new(OpenMagnitude {
                scale,
                ..**magnitude
            })
        })
    };
    product().map_or(Value::Unknown, Value::OpenMagnitude)
}

pub fn raised(magnitude: &Value, power: Exponent) -> Value {
    product(&Value::count(), magnitude, power)
}
