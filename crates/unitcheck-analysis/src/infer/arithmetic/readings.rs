//! Arithmetic on Celsius and Fahrenheit readings, and on levels.

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;

use super::sums::Pair;
use crate::infer::meet::{Encounter, Operand};
use crate::infer::{Action, Purpose, Walker};
use crate::judge::{Doubt, Fault, Meeting, Verdict, temperatures};
use crate::messages;
use crate::messages::offset_unit_arithmetic::{self, Operation};
use crate::report::Rule;
use crate::syntax::{ExprId, ExprKind};
use crate::value::numbers::{scale_after_offset, tolerances};
use crate::value::{Bare, Certainty, Numbers, Quantity, Role, Value};

/// A sum or difference whose right operand was converted by an offset alone.
#[derive(Clone, Copy)]
pub struct Shifted {
    whole: TextRange,
    operand: ExprId,
    /// What that adds to the whole.
    amount: f64,
}

impl Walker<'_, '_> {
    pub fn note_shift(&mut self, pair: &Pair, verdict: &Verdict) {
        if let (Verdict::Convert(conversion, _), Meeting::Sum | Meeting::Difference) =
            (verdict, pair.meeting)
            && conversion.factor == 1.0
        {
            let sign = if pair.meeting == Meeting::Sum {
                1.0
            } else {
                -1.0
            };
            self.log.shifted = Some(Shifted {
                whole: pair.range,
                operand: pair.right_place.expr,
                amount: sign * conversion.offset,
            });
        }
    }

    /// Takes a conversion back if the same sum goes on to make it, as `kelvins - celsius - 273.15` does.
    pub fn is_shifted_by_hand(
        &mut self,
        left: &Operand,
        operator: Operator,
        right: &Operand,
    ) -> bool {
        let (Some(shifted), Some(number)) = (self.log.shifted, right.value.constant()) else {
            return false;
        };
        let amount = match operator {
            Operator::Add => number,
            Operator::Sub => -number,
            _ => return false,
        };
        let earlier = |&sum: &ExprId| match self.tree[sum].kind {
            ExprKind::Binary(first, Operator::Add | Operator::Sub, _) => Some(first),
            _ => None,
        };
        let mut sums = std::iter::successors(Some(left.place.expr), earlier);
        if (amount / shifted.amount - 1.0).abs() > tolerances::ROUNDED
            || !sums.any(|sum| self.range(sum) == shifted.whole)
        {
            return false;
        }
        self.log.shifted = None;
        self.log.changes.retain(|change| change.place.expr != shifted.operand || !matches!(change.action, Action::Convert { conversion, .. } if conversion.offset != 0.0));
        let operand = self.range(shifted.operand);
        self.log
            .findings
            .retain(|finding| finding.rule != Rule::MissingConversion || finding.range != operand);
        true
    }

    /// A sum or difference in which a reading takes part; None if the usual rule applies.
    pub fn with_reading(&mut self, pair: &mut Pair) -> Option<Value> {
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
            return Some(self.align(&Pair {
                left: left.relabel(left.unit),
                right,
                ..*pair
            }));
        }
        if left.is_empirical() || right.is_empirical() {
            return Some(empirical(left, right, is_sum));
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
            ((true, true), true) => self.add_readings(pair),
            ((_, true), false) => self.subtract_reading(pair),
            ((true, false), false)
                if !right.is_difference()
                    && !right.numbers.has_factors()
                    && right.certainty != Certainty::Tentative =>
            {
                let operation = Some((self.range(pair.left_place.expr), pair.range));
                let encounter = Encounter {
                    found: right,
                    place: pair.right_place,
                    expected: left,
                    operation,
                    meeting: pair.meeting,
                };
                self.carry_out(
                    Verdict::Fault(Fault::Ambiguous(Doubt::KelvinsAndReading)),
                    &encounter,
                );
                Value::Opaque
            }
            ((true, false), _) => self.shift(pair),
            _ => self.shift(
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
    fn shift(&mut self, pair: &Pair) -> Value {
        let numbers = pair.right.numbers.without_offset();
        let by = Pair {
            left: pair.left.as_difference(),
            right: Quantity {
                numbers,
                ..pair.right.clone()
            },
            ..*pair
        };
        if self.align(&by).as_quantity().is_none() {
            return Value::Opaque;
        }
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
            ..pair.left.clone()
        }
        .into()
    }

    fn add_readings(&mut self, pair: &Pair) -> Value {
        let Value::Quantity(sum) = self.align(pair) else {
            return Value::Opaque;
        };
        let site = pair.right_place.expr;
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
            self.finish(side.role);
        }
        let count = if left == 0 || right == 0 {
            0
        } else {
            left.saturating_add(right)
        };
        self.begin_unfinished(site, pair.range, &sum, Operation::Sum);
        Quantity {
            role: Role::Sum(site, count),
            ..sum
        }
        .into()
    }

    fn subtract_reading(&mut self, pair: &Pair) -> Value {
        if pair.left.is_difference() && pair.left.certainty == Certainty::Certain {
            return self.refuse(pair.range, &pair.right, Operation::TakenFromDifference);
        }
        match (self.align(pair), pair.left.role) {
            (Value::Quantity(reading), Role::Sum(_, 2)) => {
                self.finish(pair.left.role);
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
    pub fn refuse(&mut self, range: TextRange, reading: &Quantity, operation: Operation) -> Value {
        if reading.declared
            && reading.certainty == Certainty::Certain
            && !reading.role.is_unfinished()
        {
            self.report(|w| {
                offset_unit_arithmetic::finding(
                    w.resolver.modules,
                    w.module.id,
                    range,
                    reading,
                    operation,
                )
            });
        }
        Value::Opaque
    }

    /// Like [`Self::refuse`], unless later arithmetic calls [`Self::finish`] for it.
    pub fn begin_unfinished(
        &mut self,
        site: ExprId,
        range: TextRange,
        reading: &Quantity,
        operation: Operation,
    ) {
        if self.purpose != Purpose::Values
            && reading.declared
            && reading.certainty == Certainty::Certain
        {
            let finding = offset_unit_arithmetic::finding(
                self.resolver.modules,
                self.module.id,
                range,
                reading,
                operation,
            );
            self.log.unfinished.push((site, finding));
        }
    }

    pub fn finish(&mut self, role: Role) {
        if let Role::Sum(site, _) | Role::Power(site) = role {
            self.log.unfinished.retain(|&(begun, _)| begun != site);
        }
    }

    /// A reading times or over a number: a mean, a step of a conversion, or an empirical formula.
    pub fn scale_reading(
        &mut self,
        range: TextRange,
        reading: Quantity,
        bare: &Bare,
        divide: bool,
    ) -> Value {
        let divisor = bare
            .value
            .map(|value| if divide { value } else { 1.0 / value });
        self.finish(reading.role);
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
                self.log
                    .changes
                    .retain(|change| change.place.expr != kelvins);
                let (place, found) = (kelvins.into(), Quantity::new(unitcheck_units::known("K")));
                let encounter = Encounter {
                    found: &found,
                    place: &place,
                    expected: &reading,
                    operation: None,
                    meeting: Meeting::Sum,
                };
                self.report(|w| {
                    messages::fault(
                        &messages::Clash {
                            range,
                            ..w.clash(&encounter)
                        },
                        &Fault::Ambiguous(Doubt::KelvinsAndReading),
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
            } else {
                scaled.role
            },
            ..scaled
        }
        .into()
    }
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
