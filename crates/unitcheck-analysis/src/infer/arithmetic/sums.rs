//! Operators whose operands must share a unit: `+ - % //` and comparisons.

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;

use super::bare_terms::{bare_sum, with_bare, with_unknown};
use super::powers::exponentiate;
use super::products::multiply;
use super::readings::{note_shift, with_reading};
use super::{carried, vectors};
use crate::infer::arithmetic::bare_terms::cut;
use crate::infer::arithmetic::reading_products::add_weighted;
use crate::infer::meet::joins::as_number;
use crate::infer::meet::magnitudes;
use crate::infer::meet::sizes::as_amount;
use crate::infer::meet::variables::unify;
use crate::infer::meet::verdicts::{Encounter, carry_out};
use crate::infer::state::{Operand, Place, State, inside};
use crate::judge::policy::Decision;
use crate::judge::sums::{role, surer};
use crate::judge::{self, Meeting, is_plainly_in};
use crate::syntax::Collection;
use crate::value::numbers::scale_after_offset;
use crate::value::{Bare, Certainty, Loss, Numbers, Quantity, Role, Sequence, Value};

/// Two quantities about to meet in an operation.
pub struct Pair<'a> {
    pub range: TextRange,
    pub left: Quantity,
    pub left_place: &'a Place,
    pub right: Quantity,
    pub right_place: &'a Place,
    pub meeting: Meeting,
}

/// Any binary operator on numbers, or on containers of them.
pub fn binary(
    state: &mut State,
    range: TextRange,
    left: Operand,
    operator: Operator,
    right: Operand,
) -> Value {
    match operator {
        Operator::Add => combine(state, range, left, right, Meeting::Sum),
        Operator::Sub => combine(state, range, left, right, Meeting::Difference),
        Operator::Mod if matches!(left.value, Value::NotNumber(_)) => Value::NotNumber(None),
        Operator::Mod => combine(state, range, left, right, Meeting::Remainder),
        Operator::FloorDiv => floor_divide(state, range, left, right),
        Operator::MatMult if vectors::has_vector(&left, &right) => {
            vectors::dot(state, range, left, right)
        }
        Operator::Mult | Operator::MatMult => multiply(state, range, left, right, false),
        Operator::Div => multiply(state, range, left, right, true),
        Operator::Pow => exponentiate(state, range, left, right),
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

fn floor_divide(state: &mut State, range: TextRange, left: Operand, right: Operand) -> Value {
    match (&left.value, &right.value) {
        (first, second) if first.is_carried() || second.is_carried() => {
            carried::floor_divide(state, range, &left, &right)
        }
        (_, Value::Bare(_)) => match multiply(state, range, left.clone(), right, true) {
            Value::Bare(bare) => Value::Bare(Bare {
                value: bare.value.map(f64::floor),
                doubt: bare.lasting_doubt().filter(|_| bare.value.is_none()),
                ..bare.forgotten()
            }),
            other => cut(state, left.place.expr, &other),
        },
        (Value::Quantity(_) | Value::Join(_), Value::Quantity(_) | Value::Join(_)) => {
            match combine(state, range, left, right, Meeting::Remainder) {
                Value::Quantity(both) => Quantity {
                    evidence: both.evidence,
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

/// The numbers of a list that meets an array, which cannot be converted there.
#[inline]
pub fn as_array(state: &mut State, operand: Operand) -> Operand {
    if matches!(operand.value, Value::Quantity(_) | Value::Bare(_)) {
        return operand;
    }
    let at = operand.place.expr;
    match &operand.value {
        Value::Sequence(items) if items.kind != Collection::Awaitable => {
            let place = inside(&operand.place, items.kind);
            Operand {
                value: as_number(state, operand.value.innermost().clone(), at),
                place,
            }
        }
        _ => Operand {
            value: as_number(state, operand.value, at),
            ..operand
        },
    }
}

/// Brings two operands to one unit, and gives their sum or the like.
pub fn combine(
    state: &mut State,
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
            (V::None, other) | (other, V::None) if matches!(meeting, Meeting::Argument { .. }) => {
                other
            }
            (V::NotNumber(_), V::NotNumber(_)) => V::NotNumber(None),
            _ => V::Unknown,
        };
    }
    if left.value.is_carried() || right.value.is_carried() {
        return carried::combine(state, range, &left, &right, meeting);
    }
    if vectors::has_vector(&left, &right) {
        return vectors::combine(state, range, &left, &right, meeting);
    }
    let is_list = |operand: &Operand| operand.value.as_sequence().is_some();
    if is_list(&left) && right.value.as_quantity().is_none()
        || is_list(&right) && left.value.as_quantity().is_none()
    {
        return V::Unknown;
    }
    let (mut left, mut right) = (as_array(state, left), as_array(state, right));
    if let (V::Quantity(quantity), bare @ V::Bare(_)) | (bare @ V::Bare(_), V::Quantity(quantity)) =
        (&mut left.value, &mut right.value)
        && let Some(amount) = as_amount(state, bare, quantity)
    {
        *bare = amount.into();
    }
    match (left.value, right.value) {
        (first, second) if first.is_carried() || second.is_carried() => V::SelfConverting(None),
        (V::OpenMagnitude(magnitude), other) | (other, V::OpenMagnitude(magnitude)) => {
            magnitudes::beside(state, range, &magnitude, &other, meeting)
        }
        (V::Opaque, _) => {
            state.lose_track(left.place.expr);
            V::Opaque
        }
        (_, V::Opaque) => {
            state.lose_track(right.place.expr);
            V::Opaque
        }
        (V::Quantity(a), V::Quantity(b)) => {
            let keeps_none = matches!(meeting, Meeting::Equality | Meeting::Argument { .. });
            let [a, b] = [a, b].map(|side| Quantity {
                optional: side.optional && keeps_none,
                ..side
            });
            quantities(
                state,
                Pair {
                    range,
                    left: a,
                    left_place: &left.place,
                    right: b,
                    right_place: &right.place,
                    meeting,
                },
            )
        }
        (V::Quantity(quantity), V::Bare(bare)) => {
            with_bare(state, quantity, &left.place, &bare, meeting, false)
        }
        (V::Bare(bare), V::Quantity(quantity)) => {
            with_bare(state, quantity, &right.place, &bare, meeting, true)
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
            state.lose(right.place.expr, &reading, Loss::UnknownTerm);
            scale_after_offset(&reading)
                .unwrap_or(reading)
                .as_difference()
                .at_most(Certainty::Lenient)
                .into()
        }
        (V::Quantity(quantity), other) => {
            with_unknown(state, quantity, &left.place, &other, meeting)
        }
        (other, V::Quantity(quantity)) => {
            with_unknown(state, quantity, &right.place, &other, meeting)
        }
        (V::Bare(a), V::Bare(b)) => bare_sum(a, b, meeting),
        (V::Decimal, _) | (_, V::Decimal) => V::Decimal,
        _ => V::Unknown,
    }
}

fn quantities(state: &mut State, mut pair: Pair) -> Value {
    let is_power = |side: &Quantity| matches!(side.role, Role::Power(_));
    if is_power(&pair.left) || is_power(&pair.right) {
        return Value::Opaque;
    }
    if [&pair.left, &pair.right]
        .iter()
        .any(|side| matches!(side.role, Role::Weighted(..)))
    {
        return add_weighted(state, &pair);
    }
    if state.summary.unifier.is_some() {
        let Some((right, left)) = unify(state, &pair.right, &pair.left, pair.meeting) else {
            state.lose(pair.left_place.expr, &pair.left, Loss::Unchecked);
            state.lose(pair.right_place.expr, &pair.right, Loss::Unchecked);
            return Value::Opaque;
        };
        (pair.left, pair.right) = (left, right);
    }
    if let Some(result) = with_reading(state, &mut pair) {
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
    state.summary.additions += u32::from(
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
    match align(state, &pair) {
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
pub fn align(state: &mut State, pair: &Pair) -> Value {
    if is_plainly_in(&pair.right, &pair.left) && pair.left.numbers.is_empty() {
        state.rely_on(pair.left_place.expr, &pair.left);
        state.rely_on(pair.right_place.expr, &pair.right);
        return Quantity {
            parameter: None,
            ..pair.left.merged(&pair.right, Numbers::default())
        }
        .into();
    }
    let aligned = judge::sums::align(&pair.left, &pair.right);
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
    let operation = Some((state.body.range(other.expr), pair.range));
    let encounter = Encounter {
        found,
        place,
        expected,
        operation,
        meeting: pair.meeting,
    };
    let decision = carry_out(state, &aligned.verdict, &encounter);
    if decision.is_met() {
        note_shift(state, pair, &aligned.verdict);
        return Quantity {
            parameter: None,
            ..aligned.result.clone()
        }
        .into();
    }
    match surer(&pair.left, &pair.right).filter(|_| decision == Decision::Quiet) {
        Some(kept) => kept.into(),
        None => Value::Opaque,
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
