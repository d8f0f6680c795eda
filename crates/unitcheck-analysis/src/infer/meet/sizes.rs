//! Library constants such as `scipy.constants.atm`: a factor in a product, an amount elsewhere.

use ruff_python_ast::Operator;
use unitcheck_units::Unit;

use crate::declare::Target;
use crate::ids::In;
use crate::infer::state::State;
use crate::judge::{self, Verdict};
use crate::syntax::{ExprId, ExprKind, StmtKind};
use crate::value::numbers::by_known_factor;
use crate::value::{Bare, Number, Purport, Quantity, Value};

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

/// A product in which a physical constant is only the size of a unit, as `g` is in `kgf * g`.
/// None unless that alone gives it the dimension of `target`.
pub fn with_constant_as_size(
    state: &State,
    product: ExprId,
    value: &Quantity,
    target: &Quantity,
) -> Option<Quantity> {
    let wanted = target.unit.dimension();
    if value.unit.dimension() == wanted || target.unit.has_variables() {
        return None;
    }
    let as_size = |factor: ExprId, is_divisor: bool| {
        let (constant, number) = physical_constant(state, factor)?;
        let unit = if is_divisor {
            value.unit.times(constant)
        } else {
            value.unit.over(constant)
        };
        let rest = Quantity {
            unit: unit.filter(|unit| unit.dimension() == wanted)?,
            ..value.clone()
        };
        let scaled = rest.scaled(&number, is_divisor);
        let converts = match judge::judge(&scaled, target) {
            Verdict::ByHand(used, _) => used.iter().any(|one| one.at == number.literal),
            Verdict::Differ { .. } => by_known_factor(&scaled).is_some(),
            _ => false,
        };
        converts.then_some(scaled)
    };
    let mut pending = vec![(product, false)];
    while let Some((expr, is_divisor)) = pending.pop() {
        match state.body.tree[expr].kind {
            ExprKind::Binary(left, operator @ (Operator::Mult | Operator::Div), right) => {
                let is_flipped = operator == Operator::Div;
                pending.extend([(left, is_divisor), (right, is_divisor != is_flipped)]);
            }
            ExprKind::Name(..) | ExprKind::Attribute(..) if expr != product => {
                if let Some(scaled) = as_size(expr, is_divisor) {
                    return Some(scaled);
                }
            }
            _ => {}
        }
    }
    None
}

/// The unit and the number of a library's `name: "m/s^2" = literal`.
fn physical_constant(state: &State, name: ExprId) -> Option<(Unit, Bare)> {
    let resolver = state.body.resolver;
    let Target::Symbol(symbol) = resolver.definition(state.body.module.id, name) else {
        return None;
    };
    symbol.module.library_name()?;
    let literal = In {
        module: symbol.module,
        id: resolver.tree(symbol.module).only_value(symbol.id)?,
    };
    let number = Bare::constant(resolver.number(literal)?, Some(literal));
    Some((resolver.declared(symbol).as_quantity()?.unit, number))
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
