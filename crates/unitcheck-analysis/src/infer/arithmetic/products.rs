//! `*` and `/`.

use ruff_text_size::TextRange;
use unitcheck_units::Exponent;

use super::readings::{finish_reading, scale_reading};
use super::sums::as_array;
use super::{carried, vectors};
use crate::infer::arithmetic::reading_products::times_reading;
use crate::infer::meet::magnitudes;
use crate::infer::state::{Operand, State};
use crate::syntax::ExprId;
use crate::value::numbers::scale_after_offset;
use crate::value::{Bare, Certainty, Evidence, Fit, Quantity, Role, Sequence, Value};

pub fn multiply(
    state: &mut State,
    range: TextRange,
    left: Operand,
    right: Operand,
    divide: bool,
) -> Value {
    use Value as V;
    match (&left.value, &right.value) {
        (first, second) if first.is_carried() || second.is_carried() => {
            return carried::multiply(state, range, &left, &right, divide);
        }
        (V::Vector(_), _) | (_, V::Vector(_)) => {
            return vectors::multiply(state, range, &left, &right, divide);
        }
        (V::Sequence(list), V::Bare(_) | V::Unknown)
        | (V::Bare(_) | V::Unknown, V::Sequence(list)) => {
            let is_count = matches!(left.value, V::Bare(_)) || matches!(right.value, V::Bare(_));
            return if is_count && !divide {
                Sequence::of(list.kind, list.element.clone())
            } else {
                V::Unknown
            };
        }
        (V::NotNumber(_), _) | (_, V::NotNumber(_)) => return V::Unknown,
        _ => {}
    }
    let (left, right) = (as_array(state, left).value, as_array(state, right).value);
    times(state, range, left, right, divide)
}

/// The product or quotient of two numbers.
pub fn times(
    state: &mut State,
    range: TextRange,
    left: Value,
    right: Value,
    divide: bool,
) -> Value {
    use Value as V;
    let as_bare = |value: &Value| match value {
        V::Bare(bare) => bare.clone(),
        _ => Bare::unvalued(Certainty::Tentative),
    };
    let decimal = matches!(left, V::Decimal) || matches!(right, V::Decimal);
    match (left, right) {
        (first, second) if first.is_carried() || second.is_carried() => V::SelfConverting(None),
        (V::Opaque, _) | (_, V::Opaque) => V::Opaque,
        (first @ V::OpenMagnitude(_), second) | (first, second @ V::OpenMagnitude(_)) => {
            magnitudes::product(
                &first,
                &second,
                if divide {
                    -Exponent::ONE
                } else {
                    Exponent::ONE
                },
            )
        }
        (V::Quantity(left), V::Quantity(right)) => {
            times_quantity(state, range, left, right, divide)
        }
        (V::Quantity(quantity), other) => scale(
            state,
            range,
            Quantity {
                decimal: decimal || quantity.decimal,
                ..quantity
            },
            &as_bare(&other),
            divide,
        ),
        (other, V::Quantity(quantity)) => {
            let quantity = Quantity {
                decimal: decimal || quantity.decimal,
                ..quantity
            };
            let factor = if divide {
                inverse(state, quantity)
            } else {
                quantity.into()
            };
            match factor {
                V::Quantity(factor) => scale(state, range, factor, &as_bare(&other), false),
                other => other,
            }
        }
        _ if decimal => V::Decimal,
        (left @ V::Bare(_), right) | (left, right @ V::Bare(_)) => {
            V::Bare(as_bare(&left).times(&as_bare(&right), divide))
        }
        _ => V::Unknown,
    }
}

fn inverse(state: &mut State, quantity: Quantity) -> Value {
    let quantity = absolute(quantity);
    if quantity.unit.has_offset() || quantity.role.is_unfinished() {
        finish_reading(state, quantity.role);
        return Value::Opaque;
    }
    quantity.raised(-Exponent::ONE)
}

fn scale(
    state: &mut State,
    range: TextRange,
    quantity: Quantity,
    bare: &Bare,
    divide: bool,
) -> Value {
    if matches!(quantity.role, Role::Power(_)) {
        finish_reading(state, quantity.role);
        return Value::Opaque;
    }
    // `0 * q.value` is how an array of its shape is made.
    if quantity.evidence == Evidence::Magnitude && bare.value == Some(0.0) && !divide {
        return Value::Bare(Bare::fitting(Fit::Proportional));
    }
    if quantity.unit.has_offset() {
        return scale_reading(state, range, quantity, bare, divide);
    }
    let role = quantity.role;
    let scaled = quantity.scaled(bare, divide);
    if role.is_unfinished() {
        Quantity { role, ..scaled }
    } else {
        scaled
    }
    .into()
}

pub fn times_quantity(
    state: &mut State,
    range: TextRange,
    left: Quantity,
    right: Quantity,
    divide: bool,
) -> Value {
    // The code converts by a factor whose value is not followed.
    if left.is_size || right.is_size {
        return Value::Opaque;
    }
    let (left, right) = (absolute(left), absolute(right));
    let is_special = |side: &Quantity| side.unit.has_offset() || side.role.is_unfinished();
    match (is_special(&left), is_special(&right)) {
        (false, false) => left.times(&right, divide),
        _ => times_reading(state, range, left, right, divide),
    }
}

pub fn negate(state: &mut State, expr: ExprId, value: Value) -> Value {
    match value {
        Value::Bare(bare) => Value::Bare(Bare {
            value: bare.value.map(|value| -value),
            ..bare
        }),
        Value::Vector(vector) => vector
            .map(|element| negate(state, expr, element.clone()))
            .into(),
        Value::Quantity(reading) if reading.unit.has_offset() => scale_reading(
            state,
            state.body.range(expr),
            reading,
            &Bare::constant(-1.0, None),
            false,
        ),
        Value::Quantity(quantity) => Quantity {
            numbers: quantity.numbers_in_product(),
            optional: false,
            parameter: None,
            ..quantity
        }
        .into(),
        Value::Join(_)
        | Value::Opaque
        | Value::SelfConverting(_)
        | Value::Carried(_)
        | Value::OpenMagnitude(_)
        | Value::Decimal
        | Value::Instance(_) => value,
        _ => Value::Unknown,
    }
}

/// A reading that was converted by hand, on its new scale.
#[inline]
pub fn absolute(quantity: Quantity) -> Quantity {
    if quantity.unit.has_offset() {
        scale_after_offset(&quantity).unwrap_or(quantity)
    } else {
        quantity
    }
}
