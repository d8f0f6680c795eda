//! What the body of a function that declares no unit tells a solver.

use super::solution::Solution;
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Callable, Certainty, Quantity, Value, Vector};

impl Walker<'_, '_> {
    /// For each parameter of `lambda t, y: f(t, y, k)`, what the function that it is passed on to takes.
    pub fn forwarded(&mut self, function: FunctionId) -> Vec<Value> {
        let tree = self.body.tree;
        let parameters = &tree[function].parameters;
        let results = tree[tree[function].body]
            .iter()
            .filter_map(|one| match one.kind {
                StmtKind::Return(result) => result,
                StmtKind::Assign(_, value) => Some(value),
                _ => None,
            });
        let mut waiting: Vec<ExprId> = tree[function]
            .lambda_body
            .into_iter()
            .chain(results)
            .collect();
        let mut taken = vec![Value::Unknown; parameters.len()];
        let is_computed = |part: ExprId| {
            !matches!(
                tree[part].kind,
                ExprKind::Name(..) | ExprKind::Attribute(..)
            )
        };
        while let Some(expr) = waiting.pop() {
            tree.children(expr, |child| waiting.push(child));
            let ExprKind::Call(callee, arguments) = tree[expr].kind else {
                continue;
            };
            if tree.contains(callee, is_computed) {
                continue;
            }
            let callee = self.infer(callee);
            let declared = self.as_callable(&callee).map(|it| it.parameters);
            let passed = (0..).map_while(|index| tree.positional(arguments, index));
            for (argument, wanted) in passed.zip(declared.unwrap_or_default()) {
                let is_it = |one: &Parameter| {
                    tree.is_name_of(argument, one.symbol) && tree[one.symbol].bindings.len() == 1
                };
                let index = parameters.iter().position(is_it);
                if let Some(index) = index.filter(|&index| !taken[index].holds_unit()) {
                    taken[index] = wanted;
                }
            }
        }
        taken
    }

    /// What a named function of this module takes and gives, if it passes its parameters on to a declared one.
    pub(super) fn as_forwarder(&mut self, value: &Value) -> Option<Callable> {
        let &Value::Function(function, ref receiver) = value else {
            return None;
        };
        let resolver = self.body.resolver;
        if function.module != self.body.module.id || !resolver.is_called_directly(function) {
            return None;
        }
        let parameters = self
            .forwarded(function.id)
            .get(receiver.iter().len()..)?
            .to_vec();
        parameters.iter().find(|one| one.holds_unit())?;
        let returns = &resolver.summary(function, function.module).returns;
        Some(Callable {
            parameters,
            returns: if returns.has_variables() {
                Value::Unknown
            } else {
                returns.clone()
            },
        })
    }

    /// An event function without declarations takes the units that its body sets its parameters against.
    pub(super) fn as_compared(&self, value: Value, expected: &Value) -> Value {
        let (Value::Function(function, None), Value::Callable(expected)) = (&value, expected)
        else {
            return value;
        };
        let summary = self.body.resolver.summary(*function, self.body.module.id);
        if !summary.inferred {
            return value;
        }
        let taken = |(inferred, passed): (&Value, &Value)| {
            let Some(inferred) = inferred.as_quantity().filter(|it| !it.unit.has_variables())
            else {
                return Value::Unknown;
            };
            // Of a vector it may read any element.
            let is_like = |one: &Quantity| one.unit.dimension() == inferred.unit.dimension();
            if passed.any_quantity(&mut |one| one.unit.same_as(inferred.unit)) {
                return Value::Unknown;
            }
            passed.map(
                &mut |element| match element.as_quantity().is_some_and(is_like) {
                    true => inferred.clone().at_most(Certainty::Lenient).into(),
                    false => Value::Unknown,
                },
            )
        };
        let parameters = summary
            .parameters
            .iter()
            .zip(&expected.parameters)
            .map(taken);
        Value::callable(parameters.collect(), Value::Unknown)
    }

    /// In `lambda t, y: [y[1], ...]` element 1 is the rate of element 0, though it may start as a bare zero.
    pub(super) fn bind_rates(
        &self,
        solution: &mut Solution,
        pattern: &Callable,
        lambda: FunctionId,
    ) {
        let tree = self.body.tree;
        let Some(ExprKind::Display(_, rates)) =
            tree[lambda].lambda_body.map(|body| tree[body].kind)
        else {
            return;
        };
        for (variable, parameter) in pattern.parameters.iter().zip(&tree[lambda].parameters) {
            for (index, &rate) in (0..).zip(&tree[rates]) {
                if let ExprKind::Subscript(owner, key) = tree[rate].kind
                    && let ExprKind::Number(other) = tree[key].kind
                    && tree.is_name_of(owner, parameter.symbol)
                    && let Value::Vector(state) = solution.substitute(variable)
                    && let Value::Vector(needed) = solution.substitute(&pattern.returns)
                    && state.item(other as u64) == Some(&Value::Unknown)
                    && let Some(unit @ Value::Quantity(_)) = needed.item(index)
                {
                    let at = other as u64..other as u64 + 1;
                    solution.rebind(
                        variable,
                        &state.spliced(at, &Vector::all(unit.clone())).into(),
                    );
                }
            }
        }
    }
}
