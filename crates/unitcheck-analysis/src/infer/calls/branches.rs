//! Helpers whose parameter has a unit only by a branch that may not run.

use unitcheck_units::Unit;

use super::arguments::{Given, Matched};
use crate::infer::walk::Walker;
use crate::resolve::Signature;
use crate::syntax::ExprKind;
use crate::value::{Certainty, Doubt, Quantity, Value};

/// The unit of such a parameter, where its argument does not bear it out.
pub struct Unconfirmed {
    unit: Unit,
    /// The argument has another dimension, so that branch is not meant for it.
    is_denied: bool,
}

impl<'p> Walker<'_, 'p> {
    pub(super) fn unconfirmed(
        &mut self,
        signature: &Signature,
        arguments: &mut [Given<'p>],
        matched: &Matched,
    ) -> Vec<Unconfirmed> {
        let mut all = Vec::new();
        for (argument, index) in arguments.iter_mut().zip(matched) {
            let wanted = index.and_then(|index| signature.parameters[index].as_quantity());
            let Some(wanted) = wanted.filter(|wanted| !wanted.unit.has_variables()) else {
                continue;
            };
            // These are converted part by part, and must wait for that.
            let expr = argument.place.expr;
            if self.is_display(expr) || matches!(self.body.tree[expr].kind, ExprKind::If { .. }) {
                continue;
            }
            let given = argument.value.insert(self.take_operand(argument).value);
            let fits = given.any_quantity(&mut |one| {
                one.unit.has_variables() || one.unit.dimension() == wanted.unit.dimension()
            });
            all.extend((!fits).then(|| Unconfirmed {
                unit: wanted.unit,
                is_denied: given.holds_unit(),
            }));
        }
        all
    }
}

impl Unconfirmed {
    /// What is left of a result that may have its unit from this parameter.
    pub fn weaken(&self, result: Value) -> Value {
        let is_from_it = |one: &Quantity| one.unit.shares_part(self.unit);
        if self.is_denied {
            return result.map(
                &mut |part| match part.any_quantity(&mut |one| is_from_it(one)) {
                    true => Value::Opaque,
                    false => part.clone(),
                },
            );
        }
        result.map_quantities(|one| match is_from_it(one) {
            true => (one.clone().at_most(Certainty::Lenient)).doubted(Doubt::Branch),
            false => one.clone(),
        })
    }
}
