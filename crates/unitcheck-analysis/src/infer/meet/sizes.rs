//! Library constants such as `scipy.constants.atm`: a factor in a product, an amount elsewhere.

use unitcheck_units::Unit;

use crate::ids::In;
use crate::infer::state::State;
use crate::syntax::{ExprId, ExprKind, StmtKind};
use crate::value::{Number, Purport, Quantity, Value};

/// A bare number as the amount in SI units that it is, where `other` is in another unit of that kind.
pub fn as_amount(state: &State, value: &Value, other: &Quantity) -> Option<Quantity> {
    let Value::Bare(bare) = value else {
        return None;
    };
    let places = bare.numbers.all().iter().filter_map(|number| number.at);
    if bare.value.is_none() || !places.chain(bare.literal).any(|at| at.module.is_library()) {
        return None;
    }
    let factors = bare.factors();
    let with_unit = |number: &Number| Some((*number, unit_of_size(state, number.at?)?));
    let mut sizes = factors.all().iter().filter_map(with_unit);
    // Two of them, as in `atm / psi`, are a conversion.
    let (Some((size, unit)), None) = (sizes.next(), sizes.next()) else {
        return None;
    };
    let is_other_unit = unit.dimension() == other.unit.dimension() && !unit.same_as(other.unit);
    (is_other_unit && size.value == size.written).then(|| Quantity {
        // They say how many of the unit there are.
        numbers: factors.without(&[size]).map(|number| Number {
            purport: Purport::Count,
            ..number
        }),
        ..Quantity::new(unit)
    })
}

/// The unit in `name: Size["Pa"] = literal`.
fn unit_of_size(state: &State, literal: In<ExprId>) -> Option<Unit> {
    literal.module.library_name()?;
    let tree = state.body.resolver.tree(literal.module);
    let annotation = tree[tree.body]
        .iter()
        .find_map(|statement| match statement.kind {
            StmtKind::Declare {
                annotation, value, ..
            } if value == Some(literal.id) => Some(annotation),
            _ => None,
        })?;
    let ExprKind::Subscript(_, unit) = tree[annotation].kind else {
        return None;
    };
    Some(
        unitcheck_units::parse(tree.text(unit)?, &|_| None)
            .ok()?
            .unit,
    )
}
