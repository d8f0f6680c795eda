//! Vectors meet element by element, but can only be multiplied as a whole.

use ruff_text_size::TextRange;

use super::joins::as_number;
use super::meet;
use crate::infer::state::{Operand, Place, State, inside};
use crate::judge::{Meeting, Obstacle};
use crate::messages::vectors::wrong_length;
use crate::value::{Certainty, Layout, Loss, Quantity, Value, Vector};

/// An operand as a vector beside `other`. One number stands for each element.
pub fn spread(state: &mut State, operand: &Operand, other: &Vector) -> Option<(Vector, Place)> {
    let place = match operand.value.as_sequence() {
        Some(list) => inside(&operand.place, list.kind),
        None => operand.place.clone(),
    };
    if let Some(vector) = operand.value.to_vector() {
        return Some((vector, place));
    }
    let vector = match as_number(state, operand.value.innermost().clone(), place.expr) {
        // Which of its elements have that unit is not known.
        Value::Quantity(array) if array.is_padded && other.uniform().is_none() => {
            other.map(|element| {
                let is_like = element
                    .as_quantity()
                    .is_some_and(|one| one.unit.dimension() == array.unit.dimension());
                if is_like {
                    array.clone().into()
                } else {
                    Value::Unknown
                }
            })
        }
        element @ (Value::Quantity(_) | Value::Bare(_) | Value::Unknown | Value::Opaque) => {
            Vector::all(element)
        }
        _ => return None,
    };
    Some((vector.laid_out(other.layout), place))
}

/// False, with a finding, if both lengths are known and they differ.
pub fn have_one_length(
    state: &mut State,
    range: TextRange,
    found: Option<u64>,
    expected: Option<u64>,
) -> bool {
    let differing = found
        .zip(expected)
        .filter(|(found, expected)| found != expected);
    if let Some((found, expected)) = differing {
        state.report(|_| wrong_length(range, found, expected));
    }
    differing.is_none()
}

/// What decides the factor that takes `found` to `expected`.
fn gap(expected: &Value, found: &Value) -> Option<impl PartialEq + use<>> {
    let (expected, found) = (expected.as_quantity()?, found.as_quantity()?);
    let history = |side: &Quantity| {
        let offset = side.numbers.offset().map(|(offset, _)| offset);
        (
            side.numbers.product(),
            offset,
            side.lasting_doubt().is_some(),
            side.certainty == Certainty::Tentative,
            side.unit.has_offset(),
        )
    };
    let conversion = found.unit.conversion_to(expected.unit)?;
    Some((
        conversion.factor,
        conversion.offset,
        history(expected),
        history(found),
    ))
}

/// Has the elements of two vectors meet. `operate` is told of the obstacle, if one factor will not serve them all.
pub fn pairwise(
    state: &mut State,
    (expected, found): (&Vector, &Vector),
    mut operate: impl FnMut(&mut State, &Value, &Value, Option<Obstacle>) -> Value,
) -> Value {
    let pairs = expected.zip(found);
    let is_zero = |expected: &Value, found: &Value| matches!((expected, found), (Value::Quantity(unit), Value::Bare(bare)) if bare.fits_others_like(unit.unit));
    let mut gaps = pairs
        .iter()
        .filter(|(_, expected, found)| !is_zero(expected, found))
        .map(|(_, expected, found)| gap(expected, found));
    let first = gaps.next().flatten();
    let obstacle =
        (first.is_none() || gaps.any(|other| other != first)).then_some(Obstacle::Vector);
    let (mut runs, mut has_spoken) = (Vec::new(), false);
    for (indices, expected, found) in pairs {
        let (before, reports) = (state.log.position(), state.log.reports());
        let result = operate(state, expected, found, obstacle);
        if has_spoken {
            state.log.take_back_since(before);
        } else if obstacle.is_some() {
            state
                .log
                .amend_since(before, |finding| finding.name_index(indices.start));
            has_spoken = state.log.reports() > reports;
        } else {
            has_spoken = !is_zero(expected, found);
        }
        runs.push((indices, result));
    }
    Vector::from_runs(runs, expected.layout).into()
}

pub fn blocked(place: &Place, obstacle: Option<Obstacle>) -> Place {
    let mut place = place.clone();
    // To make an array of such a list would not help.
    let is_list = matches!(place.obstacle, Some(Obstacle::List | Obstacle::Tuple));
    place.obstacle = if is_list {
        obstacle.or(place.obstacle)
    } else {
        place.obstacle.or(obstacle)
    };
    place
}

/// Converts `given` to a declared vector.
pub fn meet_vector(
    state: &mut State,
    given: &Operand,
    expected: &Vector,
    meeting: Meeting,
) -> Value {
    let (at, declared) = (given.place.expr, Value::from(expected.clone()));
    if given.value.is_carried() {
        return given.value.clone();
    }
    let is_across = |vector: &Vector| vector.layout == Layout::Columns;
    let Some((found, place)) =
        spread(state, given, expected).filter(|(found, _)| is_across(found) == is_across(expected))
    else {
        state.lose_all(at, &given.value, Loss::NotFollowed);
        return declared;
    };
    state.account_for(at);
    if !have_one_length(
        state,
        state.body.range(at),
        found.length(),
        expected.length(),
    ) {
        return declared;
    }
    let held = meet_each(state, &place, &found, expected, meeting);
    if expected.length().is_some() {
        held
    } else {
        declared
    }
}

/// Converts a vector to one unit.
pub fn meet_unit(
    state: &mut State,
    place: &Place,
    vector: &Vector,
    expected: &Value,
    meeting: Meeting,
) -> Value {
    let expected = Vector::all(expected.clone()).laid_out(vector.layout);
    meet_each(state, place, vector, &expected, meeting)
}

fn meet_each(
    state: &mut State,
    place: &Place,
    found: &Vector,
    expected: &Vector,
    meeting: Meeting,
) -> Value {
    pairwise(
        state,
        (expected, found),
        |state, expected, found, obstacle| {
            meet(
                state,
                &blocked(place, obstacle),
                found.clone(),
                expected,
                meeting,
            )
        },
    )
}

/// A vector as a function that takes one unit sees it. Elements of different dimensions are no fault.
pub fn as_one(state: &mut State, operand: Operand, meeting: Meeting) -> Operand {
    let Some(vector) = operand.value.innermost().as_vector() else {
        return operand;
    };
    let value = match vector.element() {
        Value::Join(join) => {
            if !matches!(meeting, Meeting::Argument { inferred: true, .. }) {
                let first = &join.arms[0].quantity;
                meet_unit(
                    state,
                    &operand.place.blocked(Obstacle::Vector),
                    vector,
                    &first.relabel(first.unit).into(),
                    meeting,
                );
            }
            Value::Opaque
        }
        element => element,
    };
    let place = operand
        .value
        .as_sequence()
        .map_or(operand.place.clone(), |list| {
            inside(&operand.place, list.kind)
        });
    Operand { value, place }
}
