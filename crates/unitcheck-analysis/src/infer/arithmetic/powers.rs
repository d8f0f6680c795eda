//! `**`, and the roots and powers of library functions.

use ruff_text_size::TextRange;
use unitcheck_units::{Exponent, Unit};

use super::bare_terms::meet_pure;
use super::products::absolute;
use super::readings::begin_unfinished;
use super::sums::as_array;
use super::{carried, vectors};
use crate::infer::meet::magnitudes;
use crate::infer::meet::variables::pure_if_cancelled;
use crate::infer::state::{Operand, Place, State};
use crate::messages::offset_unit_arithmetic::Operation;
use crate::value::numbers::tolerances;
use crate::value::{Bare, Certainty, Evidence, Loss, Purport, Quantity, Role, Value};

/// An exponent with a larger denominator is an empirical one.
const LARGEST_ROOT: i32 = 12;

pub fn exponentiate(
    state: &mut State,
    range: TextRange,
    base: Operand,
    exponent: Operand,
) -> Value {
    let (base, exponent) = (as_array(state, base), as_array(state, exponent));
    if base.value.is_carried() || exponent.value.is_carried() {
        return carried::exponentiate(state, range, &base, &exponent);
    }
    if vectors::has_vector(&base, &exponent) {
        return vectors::exponentiate(state, range, &base, &exponent);
    }
    let mut certainty = Certainty::Lenient;
    match &exponent.value {
        Value::Quantity(level) if level.is_gain_or_level() => {
            state.lose(exponent.place.expr, level, Loss::Power);
            return Value::Unknown;
        }
        Value::Quantity(power) => {
            if pure_if_cancelled(state, power) {
                state.account_for(exponent.place.expr);
            } else if !power.unit.has_variables() && !power.is_empirical() {
                meet_pure(state, &exponent.place, power);
            } else {
                state.lose(exponent.place.expr, power, Loss::Power);
            }
        }
        Value::Bare(_) => {}
        _ => certainty = Certainty::Tentative,
    }
    match (base.value, exponent.value.constant()) {
        (Value::Quantity(quantity), power) => raise(state, range, &base.place, quantity, power),
        (Value::Bare(bare), Some(power)) => Value::Bare(raised(&bare, power)),
        (Value::Bare(bare), None) if certainty == Certainty::Lenient => {
            Value::Bare(bare.forgotten())
        }
        (magnitude @ Value::OpenMagnitude(_), power) => {
            power.and_then(rational).map_or(Value::Unknown, |power| {
                magnitudes::raised(&magnitude, power)
            })
        }
        (kept @ (Value::Opaque | Value::Decimal), _) => kept,
        _ => Value::Unknown,
    }
}

pub fn raise(
    state: &mut State,
    range: TextRange,
    place: &Place,
    base: Quantity,
    power: Option<f64>,
) -> Value {
    let (mut base, exponent) = (absolute(base), power.and_then(rational));
    if base.unit.has_offset() && exponent != Some(Exponent::ONE) {
        let raised = exponent
            .filter(|_| !base.is_empirical() && base.role == Role::Plain)
            .map(|exponent| base.as_difference().raised(exponent));
        let Some(Value::Quantity(raised)) = raised else {
            state.lose(place.expr, &base, Loss::Power);
            return Value::Opaque;
        };
        let site = begin_unfinished(state, range, &base, Operation::Power);
        return Quantity {
            role: Role::Power(site),
            ..raised
        }
        .into();
    }
    // A magnitude is in the unit of its quantity, which does not cancel.
    let cancels = base.unit.parts().len() > 1 && base.evidence != Evidence::Magnitude;
    if base.is_scaled_pure() && (exponent.is_none() || cancels) {
        match meet_pure(state, place, &base) {
            Value::Quantity(pure) => base = pure,
            other => return other,
        }
    }
    match exponent {
        Some(exponent) => base.raised(exponent),
        None if base.unit.is_one() => Quantity {
            bare_term: None,
            ..base.relabel(Unit::one())
        }
        .with_doubt(base.numbers.doubt())
        .into(),
        None if base.unit.parts().len() > 1 && pure_if_cancelled(state, &base) => Value::count(),
        None => {
            state.lose(place.expr, &base, Loss::Power);
            Value::Unknown
        }
    }
}

pub fn raised(bare: &Bare, power: f64) -> Bare {
    let factors = bare.factors();
    match bare.value.map(|value| value.powf(power)) {
        // `10**3` is one number, where `0.3048**2` is a known factor twice.
        Some(value) if factors.hiding().is_none() => {
            // A root of a modest number, or a power of pi, is as modest.
            let is_modest = power.fract() != 0.0 || factors.has_pi();
            Bare {
                purport: if is_modest {
                    Purport::Mathematical
                } else {
                    bare.purport
                },
                ..Bare::constant(value, None)
            }
        }
        value => Bare {
            value: value.filter(|v| v.is_finite()),
            literal: None,
            numbers: factors.raised(power),
            ..bare.clone()
        },
    }
}

pub fn rational(value: f64) -> Option<Exponent> {
    (1..=LARGEST_ROOT).find_map(|denominator| {
        let numerator = value * f64::from(denominator);
        // Thirds can only be written rounded, as 0.333.
        let allowed = if denominator == 3 && numerator.round() % 3.0 != 0.0 {
            tolerances::WRITTEN_THIRD
        } else {
            tolerances::COMPUTED
        };
        let is_whole = (numerator - numerator.round()).abs() < allowed && numerator.abs() < 1e6;
        is_whole.then(|| Exponent::new(numerator.round() as i32, denominator))
    })
}
