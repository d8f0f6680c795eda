//! Arithmetic on Celsius and Fahrenheit readings, and on levels.

use ruff_python_ast::Operator;
use ruff_text_size::{TextRange, TextSize};

use super::sums::{Pair, align};
use crate::infer::meet::verdicts::{Encounter, carry_out, clash};
use crate::infer::state::{Action, Operand, Shifted, State};
use crate::judge::{Ambiguity, Fault, Meeting, Verdict, temperatures};
use crate::messages;
use crate::messages::offset_unit_arithmetic::{self, Operation};
use crate::report::Rule;
use crate::syntax::{ExprId, ExprKind};
use crate::value::numbers::{scale_after_offset, tolerances};
use crate::value::{Bare, Certainty, Loss, Numbers, Quantity, Role, Value};

pub fn note_shift(state: &mut State, pair: &Pair, verdict: &Verdict) {
    if let (Verdict::Differ { conversion, .. }, Meeting::Sum | Meeting::Difference) =
        (verdict, pair.meeting)
        && conversion.factor == 1.0
    {
        let sign = if pair.meeting == Meeting::Sum {
            1.0
        } else {
            -1.0
        };
        state.log.shifted = Some(Shifted {
            whole: pair.range,
            operand: pair.right_place.expr,
            amount: sign * conversion.offset,
        });
    }
}

/// Takes a conversion back if the same sum goes on to make it, as `kelvins - celsius - 273.15` does.
pub fn is_shifted_by_hand(
    state: &mut State,
    left: &Operand,
    operator: Operator,
    right: &Operand,
) -> bool {
    let (Some(shifted), Some(number)) = (state.log.shifted, right.value.constant()) else {
        return false;
    };
    let amount = match operator {
        Operator::Add => number,
        Operator::Sub => -number,
        _ => return false,
    };
    let earlier = |&sum: &ExprId| match state.body.tree[sum].kind {
        ExprKind::Binary(first, Operator::Add | Operator::Sub, _) => Some(first),
        _ => None,
    };
    let mut sums = std::iter::successors(Some(left.place.expr), earlier);
    if (amount / shifted.amount - 1.0).abs() > tolerances::ROUNDED
        || !sums.any(|sum| state.body.range(sum) == shifted.whole)
    {
        return false;
    }
    state.log.shifted = None;
    let is_offset =
        |action| matches!(action, Action::Convert { conversion, .. } if conversion.offset != 0.0);
    state.log.take_back_changes(|change| {
        change.place.expr == shifted.operand && is_offset(change.action)
    });
    let operand = state.body.range(shifted.operand);
    state.log.take_back_findings(|finding| {
        finding.rule == Rule::MissingConversion && finding.range == operand
    });
    true
}

/// A sum or difference in which a reading takes part; None if the usual rule applies.
pub fn with_reading(state: &mut State, pair: &mut Pair) -> Option<Value> {
    for side in [&mut pair.left, &mut pair.right] {
        if let Some(converted) = scale_after_offset(side) {
            *side = converted;
        }
    }
    let (left, right) = (&pair.left, &pair.right);
    let readings = (left.unit.has_offset(), right.unit.has_offset());
    if readings == (false, false) {
        return None;
    }
    let is_sum = pair.meeting == Meeting::Sum;
    // On two scales, the usual rule finds the one that it cannot convert.
    if readings == (true, true)
        && !left.unit.same_as(right.unit)
        && (left.is_empirical() || right.is_empirical())
    {
        let right = Quantity {
            role: Role::Empirical,
            ..right.clone()
        };
        return Some(align(
            state,
            &Pair {
                left: left.relabel(left.unit),
                right,
                ..*pair
            },
        ));
    }
    if left.is_empirical() || right.is_empirical() {
        let result = empirical(left, right, is_sum);
        if result.as_quantity().is_none_or(Quantity::is_empirical) {
            let (side, place) = if left.is_empirical() {
                (left, pair.left_place)
            } else {
                (right, pair.right_place)
            };
            state.lose(place.expr, side, Loss::Empirical);
        }
        return Some(result);
    }
    if left.unit.dimension() != right.unit.dimension()
        || !is_sum && pair.meeting != Meeting::Difference
    {
        return None;
    }
    let freezing = Bare::constant(273.15, None);
    Some(match (readings, is_sum) {
        ((true, false), true) if right.role == Role::Freezing => {
            temperatures::plus_bare(left, &freezing, false).into()
        }
        ((false, true), true) if left.role == Role::Freezing => {
            temperatures::plus_bare(right, &freezing, false).into()
        }
        ((true, true), true) => add_readings(state, pair),
        ((_, true), false) => subtract_reading(state, pair),
        ((true, false), false)
            if !right.is_difference()
                && !right.numbers.has_factors()
                && right.certainty != Certainty::Tentative =>
        {
            let operation = Some((state.body.range(pair.left_place.expr), pair.range));
            let encounter = Encounter {
                found: right,
                place: pair.right_place,
                expected: left,
                operation,
                meeting: pair.meeting,
            };
            carry_out(
                state,
                &Verdict::Fault(Fault::Ambiguous(Ambiguity::KelvinsAndReading)),
                &encounter,
            );
            Value::Opaque
        }
        ((true, false), _) => shift(state, pair),
        _ => shift(
            state,
            &Pair {
                left: left.clone(),
                right: right.clone(),
                ..*pair
            }
            .swapped(),
        ),
    })
}

/// The reading on the left, moved by the difference on the right.
fn shift(state: &mut State, pair: &Pair) -> Value {
    let numbers = pair.right.numbers.without_offset();
    let by = Pair {
        left: pair.left.as_difference(),
        right: Quantity {
            numbers,
            ..pair.right.clone()
        },
        ..*pair
    };
    let Value::Quantity(moved) = align(state, &by) else {
        return Value::Opaque;
    };
    let is_kelvins = pair.meeting == Meeting::Sum
        && !pair.right.is_difference()
        && !pair.right.numbers.has_factors();
    let role = match pair.left.role {
        _ if is_kelvins => Role::PlusKelvins(pair.right_place.expr),
        Role::Shifted => Role::Plain,
        role => role,
    };
    // In `273.15 + rise + t` the offset belongs to the reading.
    let numbers = match pair.right.numbers.offset() {
        Some((offset, number)) => pair.left.numbers.plus(
            if pair.meeting == Meeting::Sum {
                offset
            } else {
                -offset
            },
            number,
        ),
        None => pair.left.numbers.clone(),
    };
    Quantity {
        role,
        numbers,
        parameter: None,
        footing: moved.footing,
        ..pair.left.clone()
    }
    .into()
}

fn add_readings(state: &mut State, pair: &Pair) -> Value {
    let Value::Quantity(sum) = align(state, pair) else {
        return Value::Opaque;
    };
    let site = pair.range.end();
    let count = |side: &Quantity| match side.role {
        // Met again, it is the running total of a loop.
        Role::Sum(first, count) => {
            if first == site {
                0
            } else {
                count
            }
        }
        _ => 1,
    };
    let (left, right) = (count(&pair.left), count(&pair.right));
    for side in [&pair.left, &pair.right] {
        finish_reading(state, side.role);
    }
    let count = if left == 0 || right == 0 {
        0
    } else {
        left.saturating_add(right)
    };
    begin_unfinished(state, pair.range, &sum, Operation::Sum);
    Quantity {
        role: Role::Sum(site, count),
        ..sum
    }
    .into()
}

fn subtract_reading(state: &mut State, pair: &Pair) -> Value {
    if pair.left.is_difference() && pair.left.certainty == Certainty::Certain {
        return refuse(
            state,
            pair.range,
            &pair.right,
            Operation::TakenFromDifference,
        );
    }
    match (align(state, pair), pair.left.role) {
        (Value::Quantity(reading), Role::Sum(_, 2)) => {
            finish_reading(state, pair.left.role);
            Quantity {
                role: Role::Plain,
                ..reading
            }
            .into()
        }
        (Value::Quantity(reading), _) => reading.as_difference().into(),
        (other, _) => other,
    }
}

/// Reports arithmetic that has no meaning on `reading`.
pub fn refuse(
    state: &mut State,
    range: TextRange,
    reading: &Quantity,
    operation: Operation,
) -> Value {
    if reading.is_declared()
        && reading.certainty == Certainty::Certain
        && !reading.role.is_unfinished()
    {
        state.report(|body| {
            offset_unit_arithmetic::finding(
                body.resolver.modules,
                body.module.id,
                range,
                reading,
                operation,
            )
        });
    }
    Value::Opaque
}

/// Like [`refuse`], unless later arithmetic calls [`finish_reading`] for the place that this gives.
pub fn begin_unfinished(
    state: &mut State,
    range: TextRange,
    reading: &Quantity,
    operation: Operation,
) -> TextSize {
    if reading.is_declared() && reading.certainty == Certainty::Certain {
        let (modules, module) = (state.body.resolver.modules, state.body.module.id);
        state.log.hold(range.end(), || {
            offset_unit_arithmetic::finding(modules, module, range, reading, operation)
        });
    }
    range.end()
}

pub fn finish_reading(state: &mut State, role: Role) {
    if let Role::Sum(site, _) | Role::Power(site) | Role::Weighted(site, _) = role {
        state.log.withdraw(site);
    }
}

/// A reading times or over a number: a mean, a step of a conversion, or an empirical formula.
pub fn scale_reading(
    state: &mut State,
    range: TextRange,
    reading: Quantity,
    bare: &Bare,
    divide: bool,
) -> Value {
    let divisor = bare
        .value
        .map(|value| if divide { value } else { 1.0 / value });
    finish_reading(state, reading.role);
    match reading.role {
        Role::Sum(_, count)
            if divisor.map_or(divide, |by| {
                count == 0 && by > 1.0 || (by - f64::from(count)).abs() < tolerances::COMPUTED
            }) =>
        {
            return Quantity {
                role: Role::Plain,
                ..reading
            }
            .into();
        }
        Role::PlusKelvins(kelvins) if divisor == Some(2.0) => {
            state
                .log
                .take_back_changes(|change| change.place.expr == kelvins);
            let (place, found) = (kelvins.into(), Quantity::new(unitcheck_units::known("K")));
            let encounter = Encounter {
                found: &found,
                place: &place,
                expected: &reading,
                operation: None,
                meeting: Meeting::Sum,
            };
            state.report(|body| {
                messages::fault(
                    &messages::Clash {
                        range,
                        ..clash(body, &encounter)
                    },
                    &Fault::Ambiguous(Ambiguity::KelvinsAndReading),
                )
            });
            return Value::Opaque;
        }
        _ => {}
    }
    let reading = scale_after_offset(&reading).unwrap_or(reading);
    let scaled = reading.scaled(bare, divide);
    let is_empirical = scaled.unit.has_offset()
        && (bare.value.is_none_or(|by| by < 0.0) || reading.role == Role::Empirical);
    Quantity {
        role: if is_empirical {
            Role::Empirical
        } else if reading.role == Role::Shifted {
            Role::Shifted
        } else {
            scaled.role
        },
        ..scaled
    }
    .into()
}

/// Arithmetic on an empirical value gives no finding, and no conversion.
fn empirical(left: &Quantity, right: &Quantity, is_sum: bool) -> Value {
    let weight = |side: &Quantity| side.numbers.product();
    let is_weighted =
        |side: &Quantity| side.role != Role::Empirical && side.numbers.offset().is_none();
    let is_mean = is_sum
        && left.unit.same_as(right.unit)
        && is_weighted(left)
        && is_weighted(right)
        && (weight(left) + weight(right) - 1.0).abs() < tolerances::COMPUTED;
    if is_mean {
        return left.merged(right, Numbers::default()).into();
    }
    let kept = if left.is_empirical() { left } else { right };
    if left.unit.dimension() != right.unit.dimension() {
        return Value::Opaque;
    }
    Quantity {
        role: Role::Empirical,
        ..kept.relabel(kept.unit)
    }
    .into()
}
