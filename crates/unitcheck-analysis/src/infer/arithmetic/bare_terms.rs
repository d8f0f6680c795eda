//! A sum or comparison in which one side has no unit of its own.

use ruff_python_ast::UnaryOp;
use unitcheck_units::{Exponent, known};

use crate::infer::meet::meet_quantity;
use crate::infer::meet::variables::pure_if_cancelled;
use crate::infer::meet::verdicts::{Encounter, carry_out, keep_as_written};
use crate::infer::state::{Place, State};
use crate::judge::sums::ambiguity_beside;
use crate::judge::{Fault, Meeting, Verdict, angles, ratios, temperatures};
use crate::syntax::{ExprId, ExprKind};
use crate::value::numbers::{scale_after_offset, tolerances, unit_after_factors};
use crate::value::{Bare, BareTerm, Certainty, Doubt, Footing, Loss, Quantity, Sourced, Value};

pub fn with_bare(
    state: &mut State,
    quantity: Quantity,
    place: &Place,
    bare: &Bare,
    meeting: Meeting,
    bare_first: bool,
) -> Value {
    if bare.certainty == Certainty::Tentative {
        return with_unknown(state, quantity, place, &Value::Unknown, meeting);
    }
    if let Some(ambiguity) = ambiguity_beside(&quantity, bare) {
        let (found, expected) = (&quantity, &Quantity::new(known("rad")));
        let verdict = Verdict::Fault(Fault::Ambiguous(ambiguity));
        carry_out(
            state,
            &verdict,
            &Encounter {
                found,
                place,
                expected,
                operation: None,
                meeting,
            },
        );
        return Value::Opaque;
    }
    if state.fixpoint.is_trial && ratios::is_concentration_beside(&quantity, bare) {
        keep_as_written(state, &quantity);
    }
    let is_one_plus =
        bare.value == Some(1.0) && matches!(meeting, Meeting::Sum | Meeting::Difference);
    let reports = state.log.reports();
    // Zero is the same in every unit, and a guard against it nearly so.
    let quantity = if !is_one_plus
        && bare
            .value
            .is_some_and(|number| number.abs() > tolerances::GUARD)
    {
        match at_its_scale(state, place, quantity) {
            Value::Quantity(quantity) => quantity,
            other => return other,
        }
    } else {
        quantity
    };
    let is_term = matches!(meeting, Meeting::Sum | Meeting::Difference);
    let is_checked = is_one_plus
        && (pure_if_cancelled(state, &quantity) || quantity.is_scaled_pure())
        || state.log.reports() > reports;
    if state.minds_losses() && !is_checked {
        let is_offset = is_term
            && temperatures::is_step_to_scale(&quantity, bare, meeting == Meeting::Difference);
        if bare.fits_others_like(quantity.unit) || is_offset {
            if !is_term {
                state.rely_on(place.expr, &quantity);
            }
        } else {
            state.lose(place.expr, &quantity, Loss::BareTerm);
        }
    }
    // A constant term beside a square shows a polynomial, whose coefficients have units of their own.
    let is_polynomial = is_term
        && matches!(quantity.unit.parts(), [(part, power)] if part.is_variable() && *power > Exponent::ONE)
        && bare
            .value
            .is_some_and(|number| number.abs() > tolerances::GUARD);
    let quantity = if is_polynomial && state.summary.unifier.is_some() {
        quantity.at_most(Certainty::Lenient)
    } else {
        quantity
    };
    if !is_term {
        return Quantity {
            optional: false,
            parameter: None,
            bare_term: quantity.bare_term_beside(bare, false),
            ..quantity
        }
        .into();
    }
    // `1 - share` is what is left of the whole, but the 1 of `volume + 1` may be one percent.
    let is_rest = meeting == Meeting::Difference && bare_first;
    let one = (is_one_plus && !is_rest).then_some(BareTerm::Pure);
    if is_one_plus {
        if let Some(share) = angles::as_share_of_turn(&quantity) {
            return share.into();
        }
        if quantity.is_scaled_pure() {
            let share = Quantity {
                optional: false,
                bare_term: quantity.small_term(),
                ..quantity
            };
            return meet_pure(state, place, &share).map_quantities(|pure| Quantity {
                bare_term: one.filter(|_| share.unit.parts().len() == 1),
                ..pure.clone()
            });
        }
    }
    let quantity = Quantity {
        bare_term: if is_one_plus && quantity.unit.is_variable() {
            one.or(quantity.bare_term)
        } else {
            quantity.bare_term_beside(bare, true)
        },
        ..quantity
    };
    // `-t + 273.15` is `273.15 - t`.
    let is_negated = meeting == Meeting::Sum
        && quantity.unit.same_as(known("K"))
        && matches!(
            state.body.tree[place.expr].kind,
            ExprKind::Unary(UnaryOp::USub, _)
        );
    if is_rest || is_negated {
        let quantity = scale_after_offset(&quantity).unwrap_or(quantity);
        let is_reading = quantity.unit.has_offset() && !quantity.is_empirical();
        let numbers = quantity.numbers_in_product();
        return if is_reading {
            quantity.as_difference()
        } else {
            Quantity {
                numbers,
                parameter: None,
                ..quantity
            }
        }
        .into();
    }
    temperatures::plus_bare(&quantity, bare, meeting == Meeting::Difference).into()
}

/// A value that is about to be cut to a whole number or to meet a bare one.
pub fn at_its_scale(state: &mut State, place: &Place, quantity: Quantity) -> Value {
    if !state.is_converting() && ratios::is_surely_pure(&quantity) {
        meet_pure(state, place, &quantity)
    } else {
        after_cut(state, quantity).into()
    }
}

/// A value after a step that depends on its scale.
pub fn after_cut(state: &State, quantity: Quantity) -> Quantity {
    // Converted code has left such a ratio as written for a conversion by hand.
    if state.is_converting() && quantity.unit.dimension().is_none() {
        quantity
    } else {
        ratios::mark_cut(quantity)
    }
}

pub fn meet_pure(state: &mut State, place: &Place, quantity: &Quantity) -> Value {
    match meet_quantity(state, place, quantity, &Quantity::pure(), Meeting::Pure) {
        Value::Quantity(pure) => Quantity {
            evidence: quantity.evidence,
            derived: quantity.derived,
            footing: quantity.footing.min(Footing::Loose),
            ..pure
        }
        .at_most(quantity.certainty)
        .into(),
        other => other,
    }
}

pub fn with_unknown(
    state: &mut State,
    quantity: Quantity,
    place: &Place,
    other: &Value,
    meeting: Meeting,
) -> Value {
    state.lose(place.expr, &quantity, Loss::UnknownTerm);
    if matches!(other, Value::Instance(_) | Value::Mapping(_)) {
        return Value::Unknown;
    }
    let quantity = Quantity {
        optional: false,
        parameter: None,
        ..quantity
    };
    // What is taken from a reading may be a reading or a difference.
    let is_in_doubt = meeting == Meeting::Difference && quantity.unit.has_offset();
    if is_in_doubt {
        quantity
            .at_most(Certainty::Tentative)
            .doubted(Doubt::UnknownTerm)
    } else {
        quantity
    }
    .into()
}

pub fn bare_sum(left: Bare, right: Bare, meeting: Meeting) -> Value {
    match (left.value, right.value, meeting) {
        (Some(a), Some(b), Meeting::Sum) => Value::Bare(Bare::constant(a + b, None)),
        (Some(a), Some(b), Meeting::Difference) => Value::Bare(Bare::constant(a - b, None)),
        (_, _, Meeting::Sum | Meeting::Difference | Meeting::Remainder) => {
            // A whole number that is added to a count leaves a count.
            let doubt = |side: &Bare| {
                side.lasting_doubt()
                    .filter(|_| side.value.is_none_or(|value| value.fract() != 0.0))
            };
            Value::Bare(Bare {
                doubt: doubt(&left).or_else(|| doubt(&right)),
                has_unknown: left.has_unknown || right.has_unknown,
                ..Bare::unvalued(left.certainty.max(right.certainty)).at_least_lenient()
            })
        }
        _ => {
            Sourced::from(Value::Bare(left))
                .join(Value::Bare(right).into())
                .value
        }
    }
}

/// A value that is rounded, to whole numbers unless it `keeps_decimals`.
pub fn rounded(
    state: &mut State,
    place: &Place,
    quantity: Quantity,
    keeps_decimals: bool,
) -> Value {
    let reports = state.log.reports();
    let value = match () {
        () if !keeps_decimals => at_its_scale(state, place, quantity),
        // Decimals are kept for show, in whatever unit the readers know.
        () if quantity.unit.dimension().is_none() => after_cut(state, quantity).into(),
        () => quantity.into(),
    };
    match value {
        Value::Quantity(quantity) if !quantity.unit.is_one() => {
            if state.log.reports() == reports {
                state.lose(place.expr, &quantity, Loss::Rounding);
            }
            let unit =
                unit_after_factors(&quantity).map_or(quantity.unit, |converted| converted.unit);
            quantity.doubted(Doubt::Rounded(unit)).into()
        }
        other => {
            state.lose_all(place.expr, &other, Loss::Rounding);
            other
        }
    }
}

/// Any value that is cut to whole numbers where it stands.
pub fn cut(state: &mut State, at: ExprId, value: &Value) -> Value {
    state.lose_all(at, value, Loss::Rounding);
    value.map_quantities(|one| {
        if one.unit.is_one() {
            one.clone()
        } else {
            one.clone().doubted(Doubt::Rounded(one.unit))
        }
    })
}
