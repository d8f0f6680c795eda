//! Operators on vectors, element by element.

use ruff_text_size::TextRange;

use super::{powers, products, sums};
use crate::infer::meet::vectors::{as_one, blocked, have_one_length, pairwise, spread};
use crate::infer::state::{Operand, State};
use crate::judge::{Meeting, Obstacle};
use crate::syntax::{Collection, ExprId, ExprKind};
use crate::value::{Bare, Fit, Layout, Value, Vector};

#[inline]
pub fn has_vector(left: &Operand, right: &Operand) -> bool {
    matches!(left.value, Value::Vector(_)) || matches!(right.value, Value::Vector(_))
}

/// Whether `expr` is written as a table, along whose rows NumPy would lay a vector.
fn has_more_axes(state: &State, expr: ExprId) -> bool {
    let tree = state.body.tree;
    let expr = tree.through_name(expr);
    let is_pair = |part: ExprId| matches!(tree[part].kind, ExprKind::Display(Collection::Tuple, items) if tree[items].len() > 1);
    let is_new_axis = |&key: &ExprId| {
        matches!(tree[key].kind, ExprKind::None) || tree.last_name(key) == Some("newaxis")
    };
    tree.contains(expr, |part| match (tree[part].kind, tree.last_name(part)) {
        (ExprKind::Subscript(_, keys), _) => tree.items(&keys).iter().any(is_new_axis),
        (ExprKind::Call(_, shape), Some("zeros" | "ones" | "empty" | "full")) => {
            tree.positional(shape, 0).is_some_and(is_pair)
        }
        (
            ExprKind::Call(..),
            Some("reshape" | "outer" | "eye" | "tile" | "expand_dims" | "atleast_2d"),
        ) => true,
        _ => false,
    })
}

/// Both operands as vectors of one layout, as NumPy broadcasts them.
fn broadcast(
    state: &mut State,
    range: TextRange,
    left: &Operand,
    right: &Operand,
) -> Option<[(Vector, Operand); 2]> {
    let known = left.value.as_vector().or(right.value.as_vector())?;
    if known.layout == Layout::First
        && [left, right]
            .iter()
            .any(|one| one.value.as_vector().is_none() && has_more_axes(state, one.place.expr))
    {
        return None;
    }
    let mut side = |operand: &Operand| {
        let (vector, place) = spread(state, operand, known)?;
        Some((
            vector,
            Operand {
                value: Value::Unknown,
                place,
            },
        ))
    };
    let [(mut first, left), (mut second, right)] = [side(left)?, side(right)?];
    let layout = match (first.layout, second.layout) {
        (one, other) if one == other => one,
        (Layout::Columns, Layout::First) | (Layout::First, Layout::Columns) => Layout::Columns,
        _ => return None,
    };
    if first.length() != second.length() {
        for vector in [&mut first, &mut second]
            .into_iter()
            .filter(|vector| vector.length() == Some(1))
        {
            *vector = Vector::all(vector.element());
        }
    }
    have_one_length(state, range, second.length(), first.length())
        .then(|| [(first.laid_out(layout), left), (second, right)])
}

#[cold]
pub fn combine(
    state: &mut State,
    range: TextRange,
    left: &Operand,
    right: &Operand,
    meeting: Meeting,
) -> Value {
    let Some([(first, left), (second, right)]) = broadcast(state, range, left, right) else {
        return Value::Opaque;
    };
    pairwise(
        state,
        (&first, &second),
        |state, first, second, obstacle| {
            let at = |value: &Value, operand: &Operand| Operand {
                value: value.clone(),
                place: blocked(&operand.place, obstacle),
            };
            sums::combine(state, range, at(first, &left), at(second, &right), meeting)
        },
    )
}

#[cold]
pub fn multiply(
    state: &mut State,
    range: TextRange,
    left: &Operand,
    right: &Operand,
    divide: bool,
) -> Value {
    // `0 * y` is how zeros of its shape are made.
    if !divide
        && [left, right]
            .iter()
            .any(|factor| factor.value.constant() == Some(0.0))
    {
        return Value::Bare(Bare::fitting(Fit::Proportional));
    }
    let Some([(first, _), (second, _)]) = broadcast(state, range, left, right) else {
        return Value::Opaque;
    };
    let pairs = first.zip(&second).into_iter();
    let runs = pairs.map(|(indices, first, second)| {
        (
            indices,
            products::times(state, range, first.clone(), second.clone(), divide),
        )
    });
    Vector::from_runs(Vec::from_iter(runs), first.layout).into()
}

/// `left @ right`. Gains and a state each have several dimensions, and their products one.
#[cold]
pub fn dot(state: &mut State, range: TextRange, left: Operand, right: Operand) -> Value {
    let mixed_length = |side: &Operand| {
        let vector = side
            .value
            .as_vector()
            .filter(|it| it.layout == Layout::First)?;
        vector
            .length()
            .filter(|_| vector.element() == Value::Opaque)
    };
    if mixed_length(&left).is_some() && mixed_length(&left) == mixed_length(&right) {
        let value = multiply(state, range, &left, &right, false);
        return as_one(state, Operand { value, ..right }, Meeting::Sum).value;
    }
    let [left, right] = [left, right].map(|operand| as_one(state, operand, Meeting::Sum));
    products::multiply(state, range, left, right, false)
}

#[cold]
pub fn exponentiate(
    state: &mut State,
    range: TextRange,
    base: &Operand,
    exponent: &Operand,
) -> Value {
    let (Some(vector), None) = (base.value.as_vector(), exponent.value.as_vector()) else {
        return Value::Opaque;
    };
    let place = base.place.blocked(Obstacle::Vector);
    let raised = |element: &Value| {
        let exponent = Operand {
            place: exponent.place.blocked(Obstacle::Shared),
            ..exponent.clone()
        };
        powers::exponentiate(
            state,
            range,
            Operand {
                value: element.clone(),
                place: place.clone(),
            },
            exponent,
        )
    };
    vector.map(raised).into()
}
