//! Meetings while a signature is inferred, which constrain its unit variables.

use std::sync::Arc;

use crate::infer::state::State;
use crate::judge::{Meeting, Verdict, judge, sums};
use crate::value::numbers::{error, peer_by, tolerances};
use crate::value::{Certainty, Doubt, Evidence, Number, Numbers, Quantity};

/// While a signature is inferred, makes two units equal. None if they must stay unrelated.
pub fn unify(
    state: &mut State,
    value: &Quantity,
    target: &Quantity,
    meeting: Meeting,
) -> Option<(Quantity, Quantity)> {
    let is_open = value.unit.has_variables() || target.unit.has_variables();
    let Some(unifier) = state.summary.unifier.as_mut().filter(|_| is_open) else {
        return Some((value.clone(), target.clone()));
    };
    let (from, to) = (unifier.resolve(value.unit)?, unifier.resolve(target.unit)?);
    let is_arithmetic = matches!(meeting, Meeting::Sum | Meeting::Difference);
    if !from.same_as(to) && (from.has_variables() || to.has_variables()) {
        let (_, only_value, only_target) = value.numbers.split(&target.numbers);
        // A constant may hold a unit or a conversion, and `2 * pi * x` may count turns.
        let hides = |numbers: &Numbers| {
            numbers.hiding().is_some()
                || numbers.offset().is_some()
                || from.parts().len() == 1 && numbers.has_pi()
        };
        let may_be_step =
            is_arithmetic && !(unifier.subtracts_readings && meeting == Meeting::Difference);
        if hides(&only_value)
            || hides(&only_target)
            || meeting == Meeting::Equality
            || may_be_step && (from.has_offset() || to.has_offset())
            || value.certainty.max(target.certainty) == Certainty::Tentative
        {
            return None;
        }
        // The coefficients of `3 * x**2 + 2 * x` have units that nobody wrote down.
        let has_coefficient = only_value.has_factors() || only_target.has_factors();
        let are_powers =
            matches!((from.parts(), to.parts()), ([(one, _)], [(other, _)]) if one == other);
        let is_polynomial = is_arithmetic && has_coefficient && are_powers;
        // An option may choose between `x` and `x**2`, whatever the unit of `x`.
        let is_choice = meeting == Meeting::Join || are_powers && !is_arithmetic;
        let is_passed_on = target.doubt.as_deref() == Some(&Doubt::MadePure);
        if is_polynomial || is_choice || is_passed_on {
            unifier.equate_in_doubt(from, to, Arc::new(Doubt::MadePure))?;
        } else {
            unifier.equate(from, to)?;
        }
        // The 8 of `urandom(bits // 8)` is modest, and yet a conversion.
        let is_step = |number: &&Number| {
            peer_by(to, |factor| {
                error(number.value, factor.recip()) < tolerances::COMPUTED
            })
            .is_some()
        };
        if let Some(&step) = only_value
            .all()
            .iter()
            .find(is_step)
            .filter(|_| !to.has_variables())
        {
            unifier.doubts.push((to, Arc::new(Doubt::Number(step))));
        } else if matches!(meeting, Meeting::Argument { inferred: true, .. })
            && let Some(doubt) = &target.doubt
            && matches!(**doubt, Doubt::Number(_))
        {
            unifier.doubts.push((to, doubt.clone()));
        }
        unifier.conditional |= state.cursor.env.depth > state.cursor.loops.len() as u32
            || value.certainty.max(target.certainty) != Certainty::Certain
            || value.is_on_one_path
            || target.is_on_one_path
            || meeting == Meeting::Join
            || is_polynomial;
        unifier.evidence = unifier.evidence.max(value.evidence).max(target.evidence);
    }

    let resolved = |side: &Quantity| {
        Some(Quantity {
            unit: unifier.resolve(side.unit)?,
            evidence: Evidence::Declared,
            ..side.clone()
        })
    };
    let (value_now, target_now) = (resolved(value)?, resolved(target)?);
    let fits = |verdict: Verdict| matches!(verdict, Verdict::Agree | Verdict::ByHand(..));
    if value_now.unit.same_as(target_now.unit)
        || fits(judge(&value_now, &target_now))
        || is_arithmetic && fits(sums::align(&target_now, &value_now).verdict)
    {
        return Some((
            Quantity {
                evidence: value.evidence,
                ..value_now
            },
            Quantity {
                evidence: target.evidence,
                ..target_now
            },
        ));
    }
    // The body contradicts itself. Both sides count as declared, so that this is not passed over.
    Some((value_now, target_now))
}

/// While a signature is inferred, notes that `quantity` is taken for a pure number if it can be.
pub fn pure_if_cancelled(state: &mut State, quantity: &Quantity) -> bool {
    let is_open = quantity.unit.has_variables() && quantity.numbers.hiding().is_none();
    let Some(unifier) = state.summary.unifier.as_mut().filter(|_| is_open) else {
        return false;
    };
    if !unifier.pure_if_cancelled.contains(&quantity.unit) {
        unifier.pure_if_cancelled.push(quantity.unit);
    }
    true
}
