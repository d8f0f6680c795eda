//! The one constant that gives a product its simplest unit in converted code.

use std::sync::Arc;

use unitcheck_units::{Exponent, Unit};

use crate::ids::ExprId;
use crate::infer::meet::sizes::with_constant_as_size;
use crate::infer::meet::verdicts::{Encounter, carry_out};
use crate::infer::meet::{meet, meet_quantity};
use crate::infer::state::State;
use crate::judge::policy::Decision;
use crate::judge::{self, Meeting, Verdict};
use crate::value::angles::drop_angles;
use crate::value::{Doubt, Mark, Numbers, Quantity, Value};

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

/// Gives a product that meets no declared unit its simplest one.
#[inline]
pub fn normalise(state: &mut State, expr: ExprId, term: Term) -> Value {
    match term.simplified {
        Some(_) => simplify(state, expr, term),
        None => term.value,
    }
}

fn simplify(state: &mut State, expr: ExprId, term: Term) -> Value {
    let (Value::Quantity(value), Some(simplest)) = (&term.value, term.simplified) else {
        return term.value;
    };
    let simplest = drop_angles(simplest);
    if value.unit.has_offset() || value.unit.has_variables() || value.unit.same_as(simplest) {
        return term.value;
    }
    let (place, expected) = (expr.into(), value.relabel(simplest));
    let encounter = Encounter {
        found: value,
        place: &place,
        expected: &expected,
        operation: None,
        meeting: Meeting::Simplification {
            to_pure: simplest.is_one(),
        },
    };
    let verdict = judge::judge(value, &expected);
    if encounter.decide(&verdict, state.cursor.mode) == Decision::Quiet {
        return term.value;
    }
    let numbers = match &verdict {
        Verdict::Agree | Verdict::Undecided => return term.value,
        Verdict::ByHand(used, _) => value.numbers.without(used),
        Verdict::Differ { .. } if state.fixpoint.is_trial => {
            let numbers = value.numbers.with_mark(Mark::AsWritten(expr));
            return Quantity {
                numbers,
                ..value.clone()
            }
            .into();
        }
        Verdict::Differ { .. } if state.fixpoint.kept_as_written.contains(&expr) => {
            return term.value;
        }
        Verdict::Differ { conversion, .. } => {
            state.log.has_simplified = true;
            let whole = value
                .unit
                .without_angle()
                .conversion_to(simplest.without_angle());
            // A smaller factor means that some of the numbers have done the rest.
            let uses_none = whole.is_some_and(|whole| whole.factor == conversion.factor);
            if uses_none {
                value.numbers.clone()
            } else {
                Numbers::default()
            }
        }
        Verdict::Fault(_) => Numbers::default(),
    };
    if !carry_out(state, &verdict, &encounter).is_met() {
        return Value::Opaque;
    }
    let doubt = match verdict {
        Verdict::Differ { unexplained, .. } if numbers.is_empty() => {
            unexplained.filter(|doubt| *doubt != Doubt::Turns)
        }
        _ => None,
    };
    Quantity {
        numbers,
        ..expected
    }
    .with_doubt(doubt.map(Arc::new))
    .into()
}

/// A product meets a declared unit as written, so that all its factors fold into one.
pub fn meet_term(
    state: &mut State,
    expr: ExprId,
    term: Term,
    expected: &Value,
    meeting: Meeting,
) -> Value {
    let place = expr.into();
    if let (Value::Quantity(value), Value::Quantity(target)) = (&term.value, expected)
        && let Some(value) = with_constant_as_size(state, expr, value, target)
    {
        return meet_quantity(state, &place, &value, target, meeting);
    }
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
                let ratio = meet_quantity(
                    state,
                    &place,
                    &rest,
                    &rest.relabel(simplified),
                    Meeting::Product,
                );
                return meet(
                    state,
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
            let value = normalise(state, expr, term);
            return meet(state, &place, value, expected, meeting);
        }
    }
    meet(state, &place, term.value, expected, meeting)
}

/// A right operand of the left one's dimension takes its unit, and what cancels leaves a pure number.
pub fn simplest_unit(left: &Term, right: &Term, divide: bool) -> Option<Unit> {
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
