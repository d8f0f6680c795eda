//! Operators on Pint's and astropy's quantities, as those libraries have them.

use ruff_text_size::TextRange;
use unitcheck_units::{Base, Exponent, Unit, real};

use super::powers::rational;
use crate::infer::meet::refusals::{
    refusal, refuse, refuse_reading, require, require_one_dimension, side, sides, wanted,
};
use crate::infer::state::{Operand, State};
use crate::judge::Meeting;
use crate::messages::refusals::Side;
use crate::value::{Carried, Carrier, Sureness, Value};

/// Some quantity of the library that either operand is of.
fn unknown(left: &Value, right: &Value) -> Value {
    let is_known = |value: &Value| value.carrier().is_some() || value.is_plain_numbers();
    let carrier = match (left.carrier(), right.carrier()) {
        (Some(first), Some(second)) => first.with(second),
        (first, second) => first.or(second),
    };
    Value::SelfConverting(carrier.filter(|_| is_known(left) && is_known(right)))
}

/// `+`, `-`, `%`, a comparison, or the arguments of a function that joins them.
pub fn combine(
    state: &mut State,
    range: TextRange,
    left: &Operand,
    right: &Operand,
    meeting: Meeting,
) -> Value {
    let lost = unknown(&left.value, &right.value);
    let is_unit = |operand: &Operand| operand.value.as_unit_object().is_some();
    if meeting == Meeting::Equality || is_unit(left) || is_unit(right) {
        return Value::SelfConverting(None);
    }
    if let Some((carrier, first, second)) = sides(state, left, right, meeting == Meeting::Remainder)
    {
        let mut refusal = refusal(carrier, first, second, range, meeting);
        if let Meeting::Argument { function, .. } = meeting {
            let tree = state.body.resolver.tree(function.module);
            refusal.callee = Some(&tree[tree[function.id].name]);
        }
        if !require_one_dimension(state, refusal) {
            return lost;
        }
        if let (Some(first), Some(second), Meeting::Sum) =
            (first.quantity, second.quantity, meeting)
            && let Some((what, unit)) = meaningless_sum(first, second)
        {
            refuse_reading(state, refusal, what, unit);
            return lost;
        }
    }
    let (known, other) = match (&left.value, &right.value) {
        (Value::Carried(first), Value::Carried(second)) => {
            return sum(*first, *second, meeting).map_or(lost, Value::Carried);
        }
        (Value::Carried(known), other) | (other, Value::Carried(known)) => (*known, other),
        _ => return lost,
    };
    match other {
        // `max(q, 0)` may be the zero.
        _ if meeting == Meeting::Comparison => Value::SelfConverting(None),
        _ if other.is_plain_numbers() || lost.carrier().is_some() => known.untracked().into(),
        // A time plus a quantity is no quantity.
        _ => known.untracked().at_most(Sureness::Tentative).into(),
    }
}

fn meaningless_sum(first: Carried, second: Carried) -> Option<(&'static str, Unit)> {
    let (reading, other) = if first.is_reading() {
        (first, second)
    } else {
        (second, first)
    };
    let is_absolute =
        other.is_fixed() && matches!(other.unit.parts(), [(part, _)] if !part.is_difference());
    let what = if other.is_reading() {
        "a sum of two readings"
    } else {
        "a reading plus an absolute temperature"
    };
    (reading.is_reading() && is_absolute).then_some((what, reading.unit))
}

fn sum(first: Carried, second: Carried, meeting: Meeting) -> Option<Carried> {
    let either = first.either(second)?;
    let is_temperature = first.dimension().is(Base::Temperature);
    let left = Carried {
        carrier: either.carrier,
        has_pi: either.has_pi,
        is_size: false,
        ..first
    };
    Some(match meeting {
        Meeting::Comparison => either,
        Meeting::Argument { .. } => either.untracked(),
        Meeting::Difference if first.is_reading() && second.is_reading() => Carried {
            unit: first.unit.difference(),
            ..left
        },
        // Pint gives up a unit that has a `delta_` in it for one that has none.
        _ if !first.has_unit_of(second)
            && first
                .unit
                .parts()
                .iter()
                .any(|(part, _)| part.is_difference()) =>
        {
            left.untracked()
        }
        _ if !is_temperature => left,
        _ if !first.has_unit_of(second) || first.may_be_reading() && first.carrier.is_pint() => {
            left.untracked()
        }
        Meeting::Difference => Carried {
            is_difference: first.is_difference == second.is_difference,
            ..left
        },
        _ => either,
    })
}

/// `//`, which counts how often one quantity goes into another.
pub fn floor_divide(state: &mut State, range: TextRange, left: &Operand, right: &Operand) -> Value {
    whole_parts(combine(state, range, left, right, Meeting::Remainder))
}

/// The quotient that goes with `remainder`.
pub fn whole_parts(remainder: Value) -> Value {
    match remainder {
        Value::Carried(both) => Carried::fixed(both.carrier, Unit::one())
            .at_most(both.sureness)
            .into(),
        other => other,
    }
}

/// `*` and `/`.
pub fn multiply(
    state: &mut State,
    range: TextRange,
    left: &Operand,
    right: &Operand,
    divide: bool,
) -> Value {
    let lost = unknown(&left.value, &right.value);
    let Some(carrier) = left.value.carrier().or(right.value.carrier()) else {
        return lost;
    };
    if refuses_reading(state, range, (left, right), carrier, divide) {
        return lost;
    }
    let factor = |value: &Value| {
        let number = Carried::fixed(carrier, Unit::one());
        match value.innermost() {
            Value::Carried(factor) if value.is_carried() => Some(*factor),
            Value::Bare(bare) if value.is_plain_numbers() => Some(Carried {
                has_pi: bare.factors().has_pi(),
                is_size: bare.value == Some(1.0),
                ..number
            }),
            _ if value.is_plain_numbers() => Some(number),
            Value::Unknown
            | Value::Opaque
            | Value::Bare(_)
            | Value::Quantity(_)
            | Value::Join(_) => Some(number.at_most(Sureness::Tentative)),
            _ => None,
        }
    };
    let (Some(first), Some(second)) = (factor(&left.value), factor(&right.value)) else {
        return lost;
    };
    let power = if divide {
        -Exponent::ONE
    } else {
        Exponent::ONE
    };
    let Some(product) = first.times(second, power) else {
        return lost;
    };
    let scaled = match (left.value.as_carried(), right.value.as_carried()) {
        (Some(kept), None) => Some(kept),
        (None, Some(kept)) if !divide => Some(kept),
        _ => None,
    };
    match scaled {
        // Only a unit that is attached stays a reading.
        Some(kept) if !kept.may_be_reading() || kept.is_unit && !divide => Carried {
            is_unit: false,
            has_pi: product.has_pi,
            is_size: product.is_size,
            ..kept.at_most(product.sureness)
        }
        .into(),
        // What Pint makes of `degC` in a product of units depends on what is done with it.
        _ if [first, second]
            .iter()
            .any(|side| side.is_unit && side.is_reading()) =>
        {
            lost
        }
        _ => product.into(),
    }
}

/// Reports a reading times a literal or a quantity, in a registry that will not have it.
fn refuses_reading(
    state: &mut State,
    range: TextRange,
    (left, right): (&Operand, &Operand),
    carrier: Carrier,
    divide: bool,
) -> bool {
    let is_reading = |operand: &Operand| {
        operand
            .value
            .as_carried()
            .is_some_and(|one| one.is_reading() && one.is_certain())
    };
    let (reading, other) = if is_reading(left) {
        (left, right)
    } else {
        (right, left)
    };
    let Some(quantity) = reading.value.as_carried().filter(|_| is_reading(reading)) else {
        return false;
    };
    let other_side = match &other.value {
        // One times a unit is the one way to attach it.
        Value::Bare(bare) if quantity.is_unit && bare.value == Some(1.0) && !divide => None,
        Value::Bare(bare) if bare.value.is_some() => Some(None),
        Value::Carried(one) if one.is_certain() && !(one.is_unit && quantity.is_unit) => {
            Some(Some(*one))
        }
        _ => None,
    };
    let carriers = [
        Some(carrier),
        reading.value.carrier(),
        other.value.carrier(),
    ];
    let (resolver, module) = (state.body.resolver, state.body.module.id);
    let Some(other_side) = other_side.filter(|_| {
        !carriers
            .into_iter()
            .flatten()
            .any(|one| resolver.may_multiply_readings(module, one))
    }) else {
        return false;
    };
    let at = |quantity, operand: &Operand| Side {
        quantity,
        at: Some(state.body.range(operand.place.expr)),
    };
    let refusal = refusal(
        carrier,
        at(other_side, other),
        at(Some(quantity), reading),
        range,
        Meeting::Product,
    );
    refuse_reading(state, refusal, "a product with a reading", quantity.unit);
    true
}

pub fn exponentiate(
    state: &mut State,
    range: TextRange,
    base: &Operand,
    exponent: &Operand,
) -> Value {
    let lost = unknown(&base.value, &exponent.value);
    let is_number = base.value.carrier().is_some() || base.value.is_plain_numbers();
    if is_number
        && !require(
            state,
            &exponent.value,
            exponent.place.expr,
            Unit::one(),
            None,
        )
    {
        return lost;
    }
    let Some(quantity) = base.value.as_carried() else {
        return Value::SelfConverting(None);
    };
    let power = exponent.value.constant();
    if quantity.is_reading() && power.is_some_and(|power| power != 0.0 && power != 1.0) {
        let refuses = !state
            .body
            .resolver
            .may_multiply_readings(state.body.module.id, quantity.carrier);
        if let Some(found) =
            side(state, &base.value, base.place.expr, quantity.carrier).filter(|_| refuses)
        {
            let refusal = refusal(
                quantity.carrier,
                wanted(quantity),
                found,
                range,
                Meeting::Product,
            );
            refuse_reading(state, refusal, "a power of a reading", quantity.unit);
            return lost;
        }
    }
    // The libraries take 0.333 at its word, and not for a third.
    let exact = power
        .and_then(rational)
        .filter(|&exact| Some(real(exact)) == power);
    match exact {
        Some(power) => quantity.raised(power).map_or(lost, Value::Carried),
        None if quantity.unit.dimension().is_none() => quantity.untracked().into(),
        None => lost,
    }
}

/// `array[...] = item`
pub fn store(state: &mut State, array: &Operand, item: &Operand) {
    if let Some((carrier, expected, found)) = sides(state, array, item, true) {
        let range = state
            .body
            .range(array.place.expr)
            .cover(state.body.range(item.place.expr));
        let refusal = refusal(carrier, expected, found, range, Meeting::Request);
        let crosses = found
            .quantity
            .zip(expected.quantity)
            .is_some_and(|(from, to)| from.crosses_zero_to(to));
        if require_one_dimension(state, refusal) && crosses {
            refuse(state, refusal);
        }
    }
}
