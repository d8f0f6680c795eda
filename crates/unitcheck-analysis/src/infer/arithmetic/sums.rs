//! Operators whose operands must share a unit: `+ - % //` and comparisons.

use ruff_python_ast::{CmpOp, Operator};
use ruff_text_size::TextRange;

use super::bare_terms::{bare_sum, with_unknown};
use crate::infer::meet::{Encounter, Operand, inside};
use crate::infer::{Place, Walker};
use crate::judge::sums::{align, role, surer};
use crate::judge::{Meeting, Obstacle, Verdict, is_plainly_in};
use crate::syntax::{Collection, ExprId};
use crate::value::numbers::scale_after_offset;
use crate::value::{Bare, Certainty, Numbers, Quantity, Role, Sequence, Value};

/// Two quantities about to meet in an operation.
pub struct Pair<'a> {
    pub range: TextRange,
    pub left: Quantity,
    pub left_place: &'a Place,
    pub right: Quantity,
    pub right_place: &'a Place,
    pub meeting: Meeting,
}

impl Walker<'_, '_> {
    /// Any binary operator, on operands that have been evaluated.
    pub fn operate(
        &mut self,
        range: TextRange,
        left: Operand,
        operator: Operator,
        right: Operand,
    ) -> Value {
        if matches!(left.value, Value::Instance(_)) || matches!(right.value, Value::Instance(_)) {
            return self.overloaded(&left, operator, &right);
        }
        match operator {
            Operator::Add => self.combine(range, left, right, Meeting::Sum),
            Operator::Sub => self.combine(range, left, right, Meeting::Difference),
            Operator::Mod if matches!(left.value, Value::NotNumber(_)) => Value::NotNumber(None),
            Operator::Mod => self.combine(range, left, right, Meeting::Remainder),
            Operator::FloorDiv => self.floor_divide(range, left, right),
            Operator::Mult | Operator::MatMult => self.multiply(range, left, right, false),
            Operator::Div => self.multiply(range, left, right, true),
            Operator::Pow => self.power(range, left, right),
            _ => match (left.value, right.value) {
                (
                    Value::Bare(Bare {
                        value: Some(base), ..
                    }),
                    Value::Bare(Bare {
                        value: Some(bits), ..
                    }),
                ) if operator == Operator::LShift => {
                    Value::Bare(Bare::constant(base * bits.exp2(), None))
                }
                (Value::Bare(_), Value::Bare(_)) => Value::count(),
                _ => Value::Unknown,
            },
        }
    }

    fn floor_divide(&mut self, range: TextRange, left: Operand, right: Operand) -> Value {
        match (&left.value, &right.value) {
            (_, Value::Bare(_)) => match self.multiply(range, left, right, true) {
                Value::Bare(bare) => Value::Bare(Bare {
                    value: bare.value.map(f64::floor),
                    ..Bare::unvalued(bare.certainty.max(Certainty::Lenient))
                }),
                other => other,
            },
            (Value::Quantity(_) | Value::Join(_), Value::Quantity(_) | Value::Join(_)) => {
                match self.combine(range, left, right, Meeting::Remainder) {
                    Value::Quantity(both) => Quantity {
                        declared: both.declared,
                        ..Quantity::pure()
                    }
                    .at_most(both.certainty)
                    .into(),
                    other => other,
                }
            }
            (Value::Opaque, _) | (_, Value::Opaque) => Value::Opaque,
            _ => Value::Unknown,
        }
    }

    pub fn compare(&mut self, first: ExprId, rest: &[(CmpOp, ExprId)]) -> Value {
        let mut left = self.operand(first);
        for &(operator, expr) in rest {
            let mut right = self.operand(expr);
            let range = self.range(left.place.expr).cover(self.range(expr));
            let meeting = if matches!(operator, CmpOp::Eq | CmpOp::NotEq) {
                Meeting::Equality
            } else {
                Meeting::Comparison
            };
            match (operator, &left.value, &right.value) {
                (CmpOp::Is | CmpOp::IsNot, ..) => {}
                (_, Value::Instance(_), _) | (_, _, Value::Instance(_)) => {
                    let shared = |operand: &Operand| match rest.len() {
                        1 => operand.clone(),
                        _ => Operand {
                            place: operand.place.blocked(Obstacle::ComparisonChain),
                            ..operand.clone()
                        },
                    };
                    self.compare_objects(&shared(&left), operator, &shared(&right));
                }
                (CmpOp::In | CmpOp::NotIn, Value::Quantity(_), Value::Sequence(items)) => {
                    let each = Operand {
                        value: items.element.clone(),
                        place: inside(&right.place, items.kind),
                    };
                    self.combine(range, each, left, Meeting::Equality);
                }
                (CmpOp::In | CmpOp::NotIn, ..) | (_, Value::Sequence(_), Value::Sequence(_)) => {}
                _ => {
                    let is_number =
                        right.value.holds_unit() || matches!(right.value, Value::Bare(_));
                    let both = self.combine(range, left, right.clone(), meeting);
                    // The next comparison of a chain sees this operand as converted.
                    if is_number && both.as_quantity().is_some() {
                        right.value = both;
                    }
                }
            }
            left = right;
        }
        Value::count()
    }

    /// The numbers of a list that meets an array, which cannot be converted there.
    #[inline]
    pub fn as_array(&mut self, operand: Operand) -> Operand {
        if matches!(operand.value, Value::Quantity(_) | Value::Bare(_)) {
            return operand;
        }
        let at = self.range(operand.place.expr);
        match &operand.value {
            Value::Sequence(items) if items.kind != Collection::Awaitable => {
                let place = inside(&operand.place, items.kind);
                Operand {
                    value: self.number(operand.value.innermost().clone(), at),
                    place,
                }
            }
            _ => Operand {
                value: self.number(operand.value, at),
                ..operand
            },
        }
    }

    /// Brings two operands to one unit, and gives their sum or the like.
    pub fn combine(
        &mut self,
        range: TextRange,
        left: Operand,
        right: Operand,
        meeting: Meeting,
    ) -> Value {
        use Value as V;
        if let (V::Sequence(first), V::Sequence(second)) = (&left.value, &right.value) {
            return Sequence::of(
                first.kind,
                Value::any_of([first.element.clone(), second.element.clone()]),
            );
        }
        if matches!(left.value, V::NotNumber(_) | V::None)
            || matches!(right.value, V::NotNumber(_) | V::None)
        {
            return match (left.value, right.value) {
                (V::None, other) | (other, V::None)
                    if matches!(meeting, Meeting::Argument { .. }) =>
                {
                    other
                }
                (V::NotNumber(_), V::NotNumber(_)) => V::NotNumber(None),
                _ => V::Unknown,
            };
        }
        let is_list = |operand: &Operand| operand.value.as_sequence().is_some();
        if is_list(&left) && right.value.as_quantity().is_none()
            || is_list(&right) && left.value.as_quantity().is_none()
        {
            return V::Unknown;
        }
        let (mut left, mut right) = (self.as_array(left), self.as_array(right));
        if let (V::Quantity(quantity), bare @ V::Bare(_))
        | (bare @ V::Bare(_), V::Quantity(quantity)) = (&mut left.value, &mut right.value)
            && let Some(amount) = self.as_amount(bare, quantity)
        {
            *bare = amount.into();
        }
        match (left.value, right.value) {
            (V::SelfConverting, _) | (_, V::SelfConverting) => V::SelfConverting,
            (V::Opaque, _) | (_, V::Opaque) => V::Opaque,
            (V::Quantity(a), V::Quantity(b)) => {
                let keeps_none = matches!(meeting, Meeting::Equality | Meeting::Argument { .. });
                let [a, b] = [a, b].map(|side| Quantity {
                    optional: side.optional && keeps_none,
                    ..side
                });
                self.quantities(Pair {
                    range,
                    left: a,
                    left_place: &left.place,
                    right: b,
                    right_place: &right.place,
                    meeting,
                })
            }
            (V::Quantity(quantity), V::Bare(bare)) => {
                self.with_bare(quantity, &left.place, &bare, meeting, false)
            }
            (V::Bare(bare), V::Quantity(quantity)) => {
                self.with_bare(quantity, &right.place, &bare, meeting, true)
            }
            (V::Quantity(quantity), V::Decimal) | (V::Decimal, V::Quantity(quantity)) => Quantity {
                decimal: true,
                ..quantity
            }
            .into(),
            (V::Unknown, V::Quantity(reading))
                if meeting == Meeting::Difference
                    && reading.unit.has_offset()
                    && !reading.is_empirical() =>
            {
                scale_after_offset(&reading)
                    .unwrap_or(reading)
                    .as_difference()
                    .at_most(Certainty::Lenient)
                    .into()
            }
            (V::Quantity(quantity), other) | (other, V::Quantity(quantity)) => {
                with_unknown(quantity, &other, meeting)
            }
            (V::Bare(a), V::Bare(b)) => bare_sum(a, b, meeting),
            (V::Decimal, _) | (_, V::Decimal) => V::Decimal,
            _ => V::Unknown,
        }
    }

    fn quantities(&mut self, mut pair: Pair) -> Value {
        let is_power = |side: &Quantity| matches!(side.role, Role::Power(_));
        if is_power(&pair.left) || is_power(&pair.right) {
            return Value::Opaque;
        }
        if self.unifier.is_some() {
            let Some((right, left)) = self.unify(&pair.right, &pair.left, pair.meeting) else {
                return Value::Opaque;
            };
            (pair.left, pair.right) = (left, right);
        }
        if let Some(result) = self.with_reading(&mut pair) {
            return result;
        }
        // `1 km // 100 m` is 10 exactly only if the larger unit goes to the smaller.
        let is_larger = || {
            pair.left
                .unit
                .conversion_to(pair.right.unit)
                .is_some_and(|c| c.factor > 1.0)
        };
        // Kelvins plus a difference are kelvins, whichever comes first.
        let is_shift = pair.meeting == Meeting::Sum
            && pair.left.unit.is_difference()
            && pair.right.is_temperature()
            && !pair.right.is_difference();
        self.additions += u32::from(
            pair.meeting == Meeting::Sum
                && pair.left.unit.is_variable()
                && !pair.left.is_difference()
                && !pair.right.is_difference(),
        );
        if pair.left_place.obstacle.is_none()
            && (is_shift || pair.meeting == Meeting::Remainder && is_larger())
        {
            pair = pair.swapped();
        }
        match self.align(&pair) {
            Value::Quantity(sum) if matches!(pair.meeting, Meeting::Sum | Meeting::Difference) => {
                Quantity {
                    role: role(&pair.left, &pair.right, pair.meeting == Meeting::Difference),
                    ..sum
                }
                .into()
            }
            other => other,
        }
    }

    /// Converts the right operand to the left one's unit, unless one of them was by hand.
    pub fn align(&mut self, pair: &Pair) -> Value {
        if is_plainly_in(&pair.right, &pair.left) && pair.left.numbers.is_empty() {
            return Quantity {
                parameter: None,
                ..pair.left.merged(&pair.right, Numbers::default())
            }
            .into();
        }
        let aligned = align(&pair.left, &pair.right);
        let (found, place, expected, other) = if aligned.on_left {
            (
                &aligned.left,
                pair.left_place,
                &aligned.right,
                pair.right_place,
            )
        } else {
            (
                &aligned.right,
                pair.right_place,
                &aligned.left,
                pair.left_place,
            )
        };
        let operation = Some((self.range(other.expr), pair.range));
        let encounter = Encounter {
            found,
            place,
            expected,
            operation,
            meeting: pair.meeting,
        };
        let is_quiet = matches!(aligned.verdict, Verdict::Undecided)
            || !self.converted && found.certainty.max(expected.certainty) == Certainty::Tentative;
        if self.carry_out(aligned.verdict.clone(), &encounter) {
            self.note_shift(pair, &aligned.verdict);
            return Quantity {
                parameter: None,
                ..aligned.result.clone()
            }
            .into();
        }
        match surer(&pair.left, &pair.right).filter(|_| is_quiet) {
            Some(kept) => kept.into(),
            None => Value::Opaque,
        }
    }
}

impl Pair<'_> {
    pub fn swapped(self) -> Self {
        Self {
            left: self.right,
            left_place: self.right_place,
            right: self.left,
            right_place: self.left_place,
            ..self
        }
    }
}
