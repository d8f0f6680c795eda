//! Reports what Pint or astropy would certainly raise at, unless the code is ready for that.

use ruff_python_ast::UnaryOp;
use ruff_text_size::TextRange;
use unitcheck_units::Unit;

use crate::declare::quantities::Demand;
use crate::infer::state::{Operand, State};
use crate::judge::Meeting;
use crate::messages::refusals::{Refusal, Side};
use crate::syntax::{ExprId, ExprKind};
use crate::value::{Carried, Carrier, Value};

/// A side of an operation, if enough is known of `value` to hold it against anyone.
pub fn side(state: &State, value: &Value, at: ExprId, carrier: Carrier) -> Option<Side> {
    let quantity = value
        .as_carried()
        .filter(|one| one.is_certain() && !one.is_unit);
    let is_number =
        || value.is_plain_numbers() && !value.holds_unit() && is_amount(state, value, at, carrier);
    (quantity.is_some() || is_number()).then(|| Side {
        quantity,
        at: Some(state.body.range(at)),
    })
}

/// Both sides of an operation, and their library. `is_exacting` says that Pint takes not even a zero there.
pub fn sides(
    state: &State,
    left: &Operand,
    right: &Operand,
    is_exacting: bool,
) -> Option<(Carrier, Side, Side)> {
    let carriers = [left, right].map(|operand| operand.value.carrier());
    let carrier = carriers[0]
        .or(carriers[1])?
        .with(carriers[1].or(carriers[0])?)?;
    let of = |Operand { value, place }: &Operand| {
        let is_zeros = matches!(value, Value::Bare(_))
            && state.body.tree.last_name(place.expr) == Some("zeros");
        let is_zero = is_exacting && carrier.is_pint() && (value.constant().is_some() || is_zeros);
        let number = Side {
            quantity: None,
            at: Some(state.body.range(place.expr)),
        };
        side(state, value, place.expr, carrier).or(is_zero.then_some(number))
    };
    Some((carrier, of(left)?, of(right)?))
}

/// Zero and NaN pass for any unit, and in astropy so does infinity. A number that is not known may be one of them.
fn is_amount(state: &State, value: &Value, at: ExprId, carrier: Carrier) -> bool {
    let tree = state.body.tree;
    let is_nonzero = |value: &Value| value.constant().is_some_and(|number| number != 0.0);
    if let Value::Sequence(list) = value {
        return list.items.iter().flatten().any(is_nonzero);
    }
    let mut at = tree.through_name(at);
    if let ExprKind::Unary(UnaryOp::USub, inner) = tree[at].kind {
        at = inner;
    }
    let is_written = |expr: &ExprId| {
        state
            .body
            .resolver
            .number(state.body.module.at(*expr))
            .is_some_and(|number| number != 0.0)
    };
    let argument = |index| match tree[at].kind {
        ExprKind::Call(_, arguments) => tree.positional(arguments, index),
        _ => None,
    };
    match (tree.last_name(at), tree[at].kind) {
        _ if value.constant().is_some() => is_nonzero(value),
        (_, ExprKind::Subscript(..)) => false,
        (Some("inf"), _) => carrier.is_pint(),
        (Some("float"), _) => {
            carrier.is_pint()
                && argument(0)
                    .and_then(|text| tree.text(text))
                    .is_some_and(|text| text.contains("inf"))
        }
        (Some("ones"), ExprKind::Call(..)) => true,
        (Some("linspace" | "geomspace"), _) => {
            (0..2).filter_map(argument).any(|end| is_written(&end))
        }
        (Some("array" | "asarray"), _) => {
            matches!(argument(0).map(|list| tree[list].kind), Some(ExprKind::Display(_, items)) if tree[items].iter().any(is_written))
        }
        _ => false,
    }
}

/// A side that stands nowhere in the operation.
pub fn wanted(quantity: Carried) -> Side {
    Side {
        quantity: Some(quantity),
        at: None,
    }
}

pub fn refusal(
    carrier: Carrier,
    expected: Side,
    found: Side,
    range: TextRange,
    meeting: Meeting,
) -> Refusal<'static> {
    Refusal {
        carrier,
        found,
        expected,
        range,
        meeting,
        callee: None,
        declared_at: None,
    }
}

fn is_unexpected(state: &State, refusal: &Refusal) -> bool {
    let (resolver, module) = (state.body.resolver, state.body.module);
    let has_number = refusal.found.quantity.is_none() || refusal.expected.quantity.is_none();
    let is_value_error = has_number || !refusal.carrier.is_pint();
    resolver
        .guards(module)
        .is_some_and(|guards| !guards.covers(refusal.range, is_value_error))
}

/// Reports that the two sides differ in dimension, if they do. False if they do.
pub fn require_one_dimension(state: &mut State, refusal: Refusal) -> bool {
    let dimension = |side: Side| {
        side.quantity
            .map_or(Unit::one().dimension(), Carried::dimension)
    };
    let agree = dimension(refusal.found) == dimension(refusal.expected);
    if !agree {
        refuse(state, refusal);
    }
    agree
}

pub fn refuse(state: &mut State, refusal: Refusal) {
    if is_unexpected(state, &refusal)
        && !state
            .body
            .resolver
            .may_bridge(state.body.module.id, refusal.carrier)
    {
        state.report(|body| refusal.of_dimensions((body.resolver.modules, body.module)));
    }
}

/// Reports `what`, which is arithmetic on a reading in `unit`.
pub fn refuse_reading(state: &mut State, refusal: Refusal, what: &str, unit: Unit) {
    if is_unexpected(state, &refusal) {
        state.report(|body| refusal.of_reading((body.resolver.modules, body.module), what, unit));
    }
}

/// Has a quantity be of the dimension of `unit`, for `callee` or an operator.
pub fn require(
    state: &mut State,
    value: &Value,
    at: ExprId,
    unit: Unit,
    callee: Option<&str>,
) -> bool {
    let Some((carrier, found)) = value
        .carrier()
        .and_then(|carrier| Some((carrier, side(state, value, at, carrier)?)))
    else {
        return true;
    };
    let refusal = refusal(
        carrier,
        wanted(Carried::fixed(carrier, unit)),
        found,
        state.body.range(at),
        Meeting::Pure,
    );
    require_one_dimension(state, Refusal { callee, ..refusal })
}

/// Holds an argument of `callee`, or else a result, against what a decorator demands.
pub fn enforce(state: &mut State, value: &Value, at: ExprId, demand: Demand, callee: Option<&str>) {
    let (range, carrier) = (state.body.range(at), demand.quantity.carrier);
    let is_number = value.is_plain_numbers()
        && (!value.holds_unit()
            || value
                .as_quantity()
                .is_some_and(|plain| !plain.is_declared()));
    let found = match value {
        Value::Carried(_) => side(state, value, at, carrier)
            .filter(|_| value.carrier().and_then(|own| own.with(carrier)).is_some()),
        _ => is_number.then_some(Side {
            quantity: None,
            at: Some(range),
        }),
    };
    let Some(found) = found else { return };
    let meeting = if callee.is_some() {
        Meeting::Declaration
    } else {
        Meeting::Result
    };
    let refusal = Refusal {
        callee,
        declared_at: Some(demand.at),
        ..refusal(carrier, wanted(demand.quantity), found, range, meeting)
    };
    // `wraps` converts, and so takes no number even for a pure one.
    let is_converted = demand.quantity.is_unit;
    let is_refused = match found.quantity {
        Some(quantity) => is_converted && quantity.crosses_zero_to(demand.quantity),
        None => is_converted || !carrier.is_pint() && !demand.quantity.unit.is_one(),
    };
    if is_refused {
        refuse(state, refusal);
    } else {
        require_one_dimension(state, refusal);
    }
}
