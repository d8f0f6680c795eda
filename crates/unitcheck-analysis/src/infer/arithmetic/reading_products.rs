//! Products of a quantity and a reading, most of which have no meaning.

use ruff_text_size::TextRange;
use unitcheck_units::known;

use super::readings::{begin_unfinished, finish_reading, refuse, scale_reading};
use super::sums::{Pair, align};
use crate::infer::state::State;
use crate::judge::{Meeting, temperatures};
use crate::messages::offset_unit_arithmetic::Operation;
use crate::value::{Bare, Quantity, Role, Value, Weighting};

/// A product in which a factor is a reading, or is made of one and is not right yet.
pub fn times_reading(
    state: &mut State,
    range: TextRange,
    left: Quantity,
    right: Quantity,
    divide: bool,
) -> Value {
    let is_of_reading = |side: &Quantity| side.unit.has_offset() || side.role.is_unfinished();
    let is_on_left = is_of_reading(&left);
    let (reading, other) = if is_on_left {
        (left, right)
    } else {
        (right, left)
    };
    let is_divisor = divide && !is_on_left;
    let product = |factor: &Quantity| {
        if is_on_left {
            factor.times(&other, divide)
        } else {
            other.times(factor, divide)
        }
    };
    let is_pure = other.unit.dimension().is_none();
    let degree = match reading.role {
        Role::Weighted(_, weighting) => weighting.scale(),
        _ => reading.unit,
    }
    .difference();
    let is_per_degree = !is_divisor
        && !is_of_reading(&other)
        && temperatures::is_per_degree(other.unit, degree, divide);

    match reading.role {
        Role::Power(_) | Role::Weighted(..) if is_per_degree => {
            finish_reading(state, reading.role);
            return product(&reading);
        }
        Role::Weighted(..) if !is_divisor && !is_of_reading(&other) => {
            return reweighted(state, reading.role, product(&reading), divide);
        }
        Role::Power(_) | Role::Weighted(..) => return Value::Opaque,
        _ if matches!(other.role, Role::Power(_) | Role::Weighted(..)) => return Value::Opaque,
        _ => {}
    }
    if let Some(excess) =
        temperatures::as_excess(&reading).filter(|_| !is_pure && !is_of_reading(&other))
    {
        return product(&excess);
    }
    let is_formula = other.unit.has_offset()
        && [&reading, &other]
            .iter()
            .any(|side| side.role == Role::Shifted);
    if reading.is_empirical() || other.is_empirical() || is_formula {
        return Value::Opaque;
    }
    if is_pure && !is_divisor {
        return scale_reading(
            state,
            range,
            reading,
            &Bare::unvalued(other.certainty),
            divide,
        );
    }
    let is_plain =
        reading.role == Role::Plain && reading.is_temperature() && reading.numbers.is_empty();
    let operation = Operation::Product(other.unit);
    match () {
        () if is_plain && is_per_degree => product(&reading.as_difference()),
        () if is_plain && !divide && !is_of_reading(&other) => {
            let weighting = Weighting {
                is_summed: false,
                is_fahrenheit: reading.unit.same_as(known("degF")),
            };
            let site = begin_unfinished(state, range, &reading, operation);
            with_role(
                product(&reading.as_difference()),
                Role::Weighted(site, weighting),
            )
        }
        () => refuse(state, range, &reading, operation),
    }
}

/// A weighted reading after one more factor. Over the weights, a sum of them is their mean.
fn reweighted(state: &mut State, role: Role, product: Value, divide: bool) -> Value {
    match (&product, role) {
        (Value::Quantity(mean), Role::Weighted(_, weighting))
            if divide
                && weighting.is_summed
                && !mean.numbers.has_factors()
                && mean.unit.same_as(weighting.scale().difference()) =>
        {
            finish_reading(state, role);
            Quantity {
                role: Role::Plain,
                derived: false,
                ..mean.relabel(weighting.scale())
            }
            .into()
        }
        _ => with_role(product, role),
    }
}

/// A sum in which a weighted reading takes part.
pub fn add_weighted(state: &mut State, pair: &Pair) -> Value {
    let (Role::Weighted(site, first), Role::Weighted(other, second), Meeting::Sum) =
        (pair.left.role, pair.right.role, pair.meeting)
    else {
        return Value::Opaque;
    };
    if first.is_fahrenheit != second.is_fahrenheit
        || pair.left.unit.dimension() != pair.right.unit.dimension()
    {
        return Value::Opaque;
    }
    state.log.hold_together(site, other);
    with_role(
        align(state, pair),
        Role::Weighted(
            other,
            Weighting {
                is_summed: true,
                ..first
            },
        ),
    )
}

fn with_role(value: Value, role: Role) -> Value {
    match value {
        Value::Quantity(quantity) => Quantity { role, ..quantity }.into(),
        other => other,
    }
}
