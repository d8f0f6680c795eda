//! A sum or comparison in which one side has no unit of its own.

use crate::infer::meet::meet_quantity;
use crate::infer::meet::variables::pure_if_cancelled;
use crate::infer::meet::verdicts::{Encounter, carry_out, keep_as_written};
use crate::infer::state::{Place, State};
use crate::judge::sums::doubt_beside;
use crate::judge::{Fault, Meeting, Verdict, angles, ratios, temperatures};
use crate::value::numbers::{scale_after_offset, tolerances};
use crate::value::{Bare, Certainty, Quantity, Sourced, Value};

pub fn with_bare(
    state: &mut State,
    quantity: Quantity,
    place: &Place,
    bare: &Bare,
    meeting: Meeting,
    bare_first: bool,
) -> Value {
    if bare.certainty == Certainty::Tentative {
        return with_unknown(quantity, &Value::Unknown, meeting);
    }
    if let Some(doubt) = doubt_beside(&quantity, bare) {
        let (found, expected) = (&quantity, &Quantity::new(unitcheck_units::known("rad")));
        let verdict = Verdict::Fault(Fault::Ambiguous(doubt));
        carry_out(
            state,
            &verdict,
            &Encounter {
                found,
                place,
                expected,
                operation: None,
                meeting,
            },
        );
        return Value::Opaque;
    }
    if state.fixpoint.is_trial && ratios::is_concentration_beside(&quantity, bare) {
        keep_as_written(state, &quantity);
    }
    let is_one_plus =
        bare.value == Some(1.0) && matches!(meeting, Meeting::Sum | Meeting::Difference);
    // Zero is the same in every unit, and a guard against it nearly so.
    let quantity = if !is_one_plus
        && bare
            .value
            .is_some_and(|number| number.abs() > tolerances::GUARD)
    {
        match at_its_scale(state, place, quantity) {
            Value::Quantity(quantity) => quantity,
            other => return other,
        }
    } else {
        quantity
    };
    if !matches!(meeting, Meeting::Sum | Meeting::Difference) {
        return Quantity {
            optional: false,
            parameter: None,
            ..quantity
        }
        .into();
    }
    if is_one_plus {
        if let Some(share) = angles::as_share_of_turn(&quantity) {
            return share.into();
        }
        pure_if_cancelled(state, &quantity);
        if quantity.is_scaled_pure() {
            return meet_pure(
                state,
                place,
                &Quantity {
                    optional: false,
                    ..quantity
                },
            );
        }
    }
    if meeting == Meeting::Difference && bare_first {
        let quantity = scale_after_offset(&quantity).unwrap_or(quantity);
        let is_reading = quantity.unit.has_offset() && !quantity.is_empirical();
        let numbers = quantity.numbers.without_offset();
        return if is_reading {
            quantity.as_difference()
        } else {
            Quantity {
                numbers,
                parameter: None,
                ..quantity
            }
        }
        .into();
    }
    temperatures::plus_bare(&quantity, bare, meeting == Meeting::Difference).into()
}

/// A value that is about to be cut to a whole number or to meet a bare one.
pub fn at_its_scale(state: &mut State, place: &Place, quantity: Quantity) -> Value {
    if !state.is_converting() && ratios::is_surely_pure(&quantity) {
        meet_pure(state, place, &quantity)
    } else {
        pin(state, quantity).into()
    }
}

/// A value after a step that depends on its scale.
pub fn pin(state: &State, quantity: Quantity) -> Quantity {
    // Converted code has left such a ratio as written for a conversion by hand.
    if state.is_converting() && quantity.unit.dimension().is_none() {
        quantity
    } else {
        ratios::pinned(quantity)
    }
}

pub fn meet_pure(state: &mut State, place: &Place, quantity: &Quantity) -> Value {
    match meet_quantity(state, place, quantity, &Quantity::pure(), Meeting::Pure) {
        Value::Quantity(pure) => Quantity {
            evidence: quantity.evidence,
            derived: quantity.derived,
            ..pure
        }
        .at_most(quantity.certainty)
        .into(),
        other => other,
    }
}

pub fn with_unknown(quantity: Quantity, other: &Value, meeting: Meeting) -> Value {
    if matches!(other, Value::Instance(_) | Value::Mapping(_)) {
        return Value::Unknown;
    }
    let quantity = Quantity {
        optional: false,
        parameter: None,
        ..quantity
    };
    // What is taken from a reading may be a reading or a difference.
    let is_in_doubt = meeting == Meeting::Difference && quantity.unit.has_offset();
    if is_in_doubt {
        quantity.at_most(Certainty::Tentative)
    } else {
        quantity
    }
    .into()
}

pub fn bare_sum(left: Bare, right: Bare, meeting: Meeting) -> Value {
    match (left.value, right.value, meeting) {
        (Some(a), Some(b), Meeting::Sum) => Value::Bare(Bare::constant(a + b, None)),
        (Some(a), Some(b), Meeting::Difference) => Value::Bare(Bare::constant(a - b, None)),
        (_, _, Meeting::Sum | Meeting::Difference | Meeting::Remainder) => Value::Bare(
            Bare::unvalued(left.certainty.max(right.certainty).max(Certainty::Lenient)),
        ),
        _ => {
            Sourced::from(Value::Bare(left))
                .join(Value::Bare(right).into())
                .value
        }
    }
}
