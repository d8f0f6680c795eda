//! `**`, and the roots and powers of library functions.

use super::products::{Term, absolute};
use crate::infer::meet::Operand;
use crate::infer::{Place, Walker};
use crate::messages::offset_unit_arithmetic::Operation;
use crate::syntax::ExprId;
use crate::value::numbers::tolerances;
use crate::value::{Bare, Certainty, Quantity, Role, Value};
use ruff_python_ast::Operator;
use ruff_text_size::TextRange;
use unitcheck_units::{Exponent, Unit};

/// An exponent with a larger denominator is an empirical one.
const LARGEST_ROOT: i32 = 12;

impl Walker<'_, '_> {
    pub fn power_term(&mut self, expr: ExprId, base: ExprId, exponent: ExprId) -> Term {
        let term = self.factor(base);
        let exponent = self.operand(exponent);
        let power = exponent.value.constant().and_then(rational);
        let is_ratio = term.unit().is_some_and(|unit| unit.dimension().is_none());
        let simplified = term
            .simplified
            .zip(power)
            .and_then(|(unit, power)| unit.pow(power))
            .filter(|_| !is_ratio);
        let base = Operand {
            value: term.value,
            place: base.into(),
        };
        Term {
            value: self.operate(self.range(expr), base, Operator::Pow, exponent),
            simplified,
        }
    }

    pub fn power(&mut self, range: TextRange, base: Operand, exponent: Operand) -> Value {
        let (base, exponent) = (self.as_array(base), self.as_array(exponent));
        let mut certainty = Certainty::Lenient;
        match &exponent.value {
            Value::Quantity(level) if level.is_gain_or_level() => return Value::Unknown,
            Value::Quantity(power) => {
                self.pure_if_cancelled(power);
                if !power.unit.has_variables() && !power.is_empirical() {
                    self.meet_pure(&exponent.place, power);
                }
            }
            Value::Bare(_) => {}
            _ => certainty = Certainty::Tentative,
        }
        match (base.value, exponent.value.constant()) {
            (Value::Quantity(quantity), power) => self.raise(range, &base.place, quantity, power),
            (Value::Bare(bare), Some(power)) => Value::Bare(raised(&bare, power)),
            (Value::Bare(bare), None) if certainty == Certainty::Lenient => {
                Value::Bare(Bare::unvalued(bare.certainty.max(certainty)))
            }
            (kept @ (Value::Opaque | Value::SelfConverting | Value::Decimal), _) => kept,
            _ => Value::Unknown,
        }
    }

    pub fn raise(
        &mut self,
        range: TextRange,
        place: &Place,
        base: Quantity,
        power: Option<f64>,
    ) -> Value {
        let (mut base, exponent) = (absolute(base), power.and_then(rational));
        if base.unit.has_offset() && exponent != Some(Exponent::ONE) {
            if base.is_empirical() || base.role != Role::Plain || exponent.is_none() {
                return Value::Opaque;
            }
            self.begin_unfinished(place.expr, range, &base, Operation::Power);
            return Quantity {
                role: Role::Power(place.expr),
                ..base.relabel(base.unit.difference())
            }
            .into();
        }
        if base.is_scaled_pure() && (exponent.is_none() || base.unit.parts().len() > 1) {
            match self.meet_pure(place, &base) {
                Value::Quantity(pure) => base = pure,
                other => return other,
            }
        }
        match exponent {
            Some(exponent) => base.raised(exponent),
            None if base.unit.is_one() => base.relabel(Unit::one()).into(),
            None if base.unit.parts().len() > 1 && self.pure_if_cancelled(&base) => Value::count(),
            None => Value::Unknown,
        }
    }
}

pub fn raised(bare: &Bare, power: f64) -> Bare {
    match bare.value.map(|value| value.powf(power)) {
        // `10**3` is one number, where `0.3048**2` is a known factor twice.
        Some(value) if bare.factors().hiding().is_none() => Bare::constant(value, None),
        value => Bare {
            value: value.filter(|v| v.is_finite()),
            literal: None,
            numbers: bare.factors().raised(power),
            ..*bare
        },
    }
}

fn rational(value: f64) -> Option<Exponent> {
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
