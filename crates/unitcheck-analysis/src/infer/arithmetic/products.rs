//! `*` and `/`, and the one constant that simplifies a product in converted code.

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;
use unitcheck_units::{Exponent, Unit};

use crate::infer::Walker;
use crate::infer::meet::{Encounter, Operand};
use crate::judge::{self, Meeting, Verdict};
use crate::messages::offset_unit_arithmetic::Operation;
use crate::syntax::ExprId;
use crate::value::angles::drop_angles;
use crate::value::numbers::scale_after_offset;
use crate::value::{Bare, Certainty, Number, Numbers, Quantity, Role, Sequence, Share, Value};

/// A value as written.
pub struct Term {
    pub value: Value,
    /// The unit that converted code gives a product which meets no declared one.
    pub simplified: Option<Unit>,
}

impl From<Value> for Term {
    fn from(value: Value) -> Self {
        Self {
            value,
            simplified: None,
        }
    }
}

impl Term {
    pub fn unit(&self) -> Option<Unit> {
        self.value
            .as_quantity()
            .map(|quantity| self.simplified.unwrap_or(quantity.unit))
    }
}

impl Walker<'_, '_> {
    pub fn product(
        &mut self,
        expr: ExprId,
        left: ExprId,
        operator: Operator,
        right: ExprId,
    ) -> Term {
        let (first, second) = (self.factor(left), self.factor(right));
        let divide = operator == Operator::Div;
        let simplified = if self.converted {
            simplified(&first, &second, divide)
        } else {
            None
        };
        let range = self.range(expr);
        let value = match (first.value, second.value) {
            (Value::Quantity(first), Value::Quantity(second)) => {
                self.times_quantity(range, first, second, divide)
            }
            (first, second) => {
                let at = |expr: ExprId, value| Operand {
                    value,
                    place: expr.into(),
                };
                self.operate(range, at(left, first), operator, at(right, second))
            }
        };
        Term { value, simplified }
    }

    pub fn factor(&mut self, expr: ExprId) -> Term {
        let term = self.term(expr);
        Term {
            value: self.number(term.value, self.range(expr)),
            ..term
        }
    }

    /// Gives a product that meets no declared unit its simplest one.
    #[inline]
    pub fn normalise(&mut self, expr: ExprId, term: Term) -> Value {
        match term.simplified {
            Some(_) => self.simplify(expr, term),
            None => term.value,
        }
    }

    fn simplify(&mut self, expr: ExprId, term: Term) -> Value {
        let (Value::Quantity(value), Some(simplified)) = (&term.value, term.simplified) else {
            return term.value;
        };
        let simplified = drop_angles(simplified);
        if value.unit.has_offset() || value.unit.has_variables() || value.unit.same_as(simplified) {
            return term.value;
        }
        // Whatever an unknown factor's unit is, this conversion holds.
        let found = Quantity {
            certainty: Certainty::Certain,
            ..value.clone()
        };
        let expected = found.relabel(simplified);
        let verdict = judge::judge(&found, &expected);
        if matches!(verdict, Verdict::Convert(..)) {
            if self.is_trial {
                let unique = 11.0 + f64::from(expr.0);
                let mark = Number {
                    value: unique,
                    written: 11.0,
                    at: Some(self.module.at(expr)),
                    operand: None,
                    share: Share::Untidied,
                };
                return Quantity {
                    numbers: value.numbers.times(&Numbers::of([mark])),
                    ..value.clone()
                }
                .into();
            }
            if self.kept_as_written.contains(&expr) {
                return term.value;
            }
            self.log.has_simplified = true;
        }
        let numbers = match &verdict {
            Verdict::ByHand(used, _) => value.numbers.without(used),
            Verdict::Convert(conversion, _)
                if value
                    .unit
                    .without_angle()
                    .conversion_to(simplified.without_angle())
                    .is_some_and(|c| c.factor == conversion.factor) =>
            {
                value.numbers.clone()
            }
            Verdict::Convert(..) => Default::default(),
            Verdict::Fault(_) if simplified.is_one() && value.certainty != Certainty::Tentative => {
                Default::default()
            }
            // The product is right as it stands, in the unit that it was written in.
            _ => return term.value,
        };
        let place = expr.into();
        let encounter = Encounter {
            found: &found,
            place: &place,
            expected: &expected,
            operation: None,
            meeting: Meeting::Product,
        };
        if !self.carry_out(verdict, &encounter) {
            return Value::Opaque;
        }
        Quantity {
            numbers,
            ..value.relabel(simplified)
        }
        .into()
    }

    /// Has the products that went into `value` on a trial walk stay as they are written.
    pub fn keep_as_written(&mut self, value: &Quantity) {
        let marks = value.numbers.shared_as(Share::Untidied);
        self.kept_as_written
            .extend(marks.iter().filter_map(|mark| Some(mark.at?.id)));
    }

    /// A product meets a declared unit as written, so that all its factors fold into one.
    pub fn meet_term(
        &mut self,
        expr: ExprId,
        term: Term,
        expected: &Value,
        meeting: Meeting,
    ) -> Value {
        let place = expr.into();
        match (&term.value, expected, term.simplified) {
            // `100 * rise / run` holds the percentage's factor but not that of the lengths.
            (Value::Quantity(value), Value::Quantity(target), Some(simplified))
                if simplified.is_one() && value.numbers.has_factors() =>
            {
                let simple = Quantity {
                    unit: simplified,
                    ..value.clone()
                };
                if let Verdict::ByHand(used, _) = judge::judge(&simple, target)
                    && !matches!(judge::judge(value, target), Verdict::ByHand(..))
                {
                    let rest = Quantity {
                        numbers: value.numbers.without(&used),
                        ..value.clone()
                    };
                    let ratio = self.meet_quantity(
                        &place,
                        &rest,
                        &rest.relabel(simplified),
                        Meeting::Product,
                    );
                    return self.meet(
                        &place,
                        if ratio
                            .as_quantity()
                            .is_some_and(|ratio| ratio.certainty == rest.certainty)
                        {
                            simple.into()
                        } else {
                            Value::Opaque
                        },
                        expected,
                        meeting,
                    );
                }
            }
            (_, Value::Quantity(_), _) => {}
            _ => {
                let value = self.normalise(expr, term);
                return self.meet(&place, value, expected, meeting);
            }
        }
        self.meet(&place, term.value, expected, meeting)
    }

    pub fn multiply(
        &mut self,
        range: TextRange,
        left: Operand,
        right: Operand,
        divide: bool,
    ) -> Value {
        use Value as V;
        match (&left.value, &right.value) {
            (V::Sequence(list), V::Bare(_) | V::Unknown)
            | (V::Bare(_) | V::Unknown, V::Sequence(list)) => {
                let is_count =
                    matches!(left.value, V::Bare(_)) || matches!(right.value, V::Bare(_));
                return if is_count && !divide {
                    Sequence::of(list.kind, list.element.clone())
                } else {
                    V::Unknown
                };
            }
            (V::NotNumber(_), _) | (_, V::NotNumber(_)) => return V::Unknown,
            _ => {}
        }
        let (left, right) = (self.as_array(left).value, self.as_array(right).value);
        self.times(range, left, right, divide)
    }

    /// The product or quotient of two numbers.
    pub fn times(&mut self, range: TextRange, left: Value, right: Value, divide: bool) -> Value {
        use Value as V;
        let as_bare = |value: &Value| match value {
            V::Bare(bare) => bare.clone(),
            _ => Bare::unvalued(Certainty::Tentative),
        };
        let decimal = matches!(left, V::Decimal) || matches!(right, V::Decimal);
        match (left, right) {
            (V::SelfConverting, _) | (_, V::SelfConverting) => V::SelfConverting,
            (V::Opaque, _) | (_, V::Opaque) => V::Opaque,
            (V::Quantity(left), V::Quantity(right)) => {
                self.times_quantity(range, left, right, divide)
            }
            (V::Quantity(quantity), other) => self.scale(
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
                    self.inverse(quantity)
                } else {
                    quantity.into()
                };
                match factor {
                    V::Quantity(factor) => self.scale(range, factor, &as_bare(&other), false),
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

    fn inverse(&mut self, quantity: Quantity) -> Value {
        let quantity = absolute(quantity);
        if quantity.unit.has_offset() || quantity.role.is_unfinished() {
            self.finish(quantity.role);
            return Value::Opaque;
        }
        quantity.raised(-Exponent::ONE)
    }

    fn scale(&mut self, range: TextRange, quantity: Quantity, bare: &Bare, divide: bool) -> Value {
        if matches!(quantity.role, Role::Power(_)) {
            self.finish(quantity.role);
            return Value::Opaque;
        }
        if quantity.unit.has_offset() {
            return self.scale_reading(range, quantity, bare, divide);
        }
        quantity.scaled(bare, divide).into()
    }

    fn times_quantity(
        &mut self,
        range: TextRange,
        left: Quantity,
        right: Quantity,
        divide: bool,
    ) -> Value {
        let (left, right) = (absolute(left), absolute(right));
        let (reading, other, is_divisor) = match (left.unit.has_offset(), right.unit.has_offset()) {
            _ if matches!(left.role, Role::Power(_)) || matches!(right.role, Role::Power(_)) => {
                return Value::Opaque;
            }
            (false, false) => return left.times(&right, divide),
            (true, _) => (left, right, false),
            (false, true) => (right, left, divide),
        };
        let is_formula = other.unit.has_offset()
            && [&reading, &other]
                .iter()
                .any(|side| side.role == Role::Shifted);
        if reading.is_empirical() || other.is_empirical() || is_formula {
            return Value::Opaque;
        }
        if other.unit.dimension().is_none() && !is_divisor {
            return self.scale_reading(range, reading, &Bare::unvalued(other.certainty), divide);
        }
        self.refuse(range, &reading, Operation::Product(other.unit))
    }

    pub fn negate(&mut self, expr: ExprId, value: Value) -> Value {
        match value {
            Value::Bare(bare) => Value::Bare(Bare {
                value: bare.value.map(|value| -value),
                ..bare
            }),
            Value::Quantity(reading) if reading.unit.has_offset() => self.scale_reading(
                self.range(expr),
                reading,
                &Bare::constant(-1.0, None),
                false,
            ),
            Value::Quantity(quantity) => Quantity {
                numbers: quantity.numbers.without_offset(),
                optional: false,
                parameter: None,
                ..quantity
            }
            .into(),
            Value::Join(_)
            | Value::Opaque
            | Value::SelfConverting
            | Value::Decimal
            | Value::Instance(_) => value,
            _ => Value::Unknown,
        }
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

/// A right operand of the left one's dimension takes its unit, and what cancels leaves a pure number.
fn simplified(left: &Term, right: &Term, divide: bool) -> Option<Unit> {
    let (Some(first), Some(second)) = (left.unit(), right.unit()) else {
        return left.simplified.or_else(|| {
            right.simplified?.pow(if divide {
                -Exponent::ONE
            } else {
                Exponent::ONE
            })
        });
    };
    let second = if second.dimension() == first.dimension() {
        first
    } else {
        second
    };
    let unit = if divide {
        first.over(second)
    } else {
        first.times(second)
    }?;
    Some(if unit.dimension().is_none() {
        Unit::one()
    } else {
        unit
    })
}
