//! Declarations such as `"[speed]"`, which state a dimension and leave the unit open.

use unitcheck_units::{Exponent, Unit};

use super::verdicts::{Encounter, carry_out};
use crate::infer::state::{Place, State};
use crate::judge::{self, Meeting};
use crate::value::{Quantity, Value};

/// Whether `target` has a variable such as `[speed]` that no parameter of this function fixes.
pub fn only_states_dimension(state: &State, target: &Quantity, meeting: Meeting) -> bool {
    let is_free = |variable| {
        state
            .body
            .signature
            .as_ref()
            .is_none_or(|signature| !signature.fixes(variable))
    };
    target.unit.has_variables()
        && matches!(meeting, Meeting::Declaration | Meeting::Result)
        && variables(target.unit)
            .any(|(variable, _)| variable.variable_bound().is_some() && is_free(variable))
}

/// The value, in its own unit, if it has the dimension of `target`.
pub fn meet_dimension(
    state: &mut State,
    place: &Place,
    value: &Quantity,
    target: &Quantity,
    meeting: Meeting,
) -> Value {
    let expanded = |unit: Unit| {
        unit.without_angle().parts().iter().try_fold(
            Unit::one().dimension(),
            |all, &(part, exponent)| {
                all.times(
                    part.variable_bound()
                        .unwrap_or(part.dimension())
                        .pow(exponent)?,
                )
            },
        )
    };
    let is_right = target.unit.variable_bound() == Some(value.unit.dimension())
        || expanded(value.unit) == expanded(target.unit);
    if is_right || state.summary.unifier.is_some() && value.unit.has_variables() {
        return value.clone().into();
    }
    let verdict = judge::mismatch(value, target);
    carry_out(
        state,
        &verdict,
        &Encounter {
            found: value,
            place,
            expected: target,
            operation: None,
            meeting,
        },
    );
    Value::Opaque
}

pub fn variables(unit: Unit) -> impl Iterator<Item = (Unit, Exponent)> + Clone {
    unit.parts()
        .iter()
        .copied()
        .filter(|(part, _)| part.is_variable())
}
