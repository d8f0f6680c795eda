//! Library functions that make one function of another, as JAX's do.

use crate::ids::In;
use crate::infer::arithmetic::products::times;
use crate::infer::calls::Call;
use crate::infer::calls::arguments::{Given, match_arguments, passed_for};
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Callable, Layout, Quantity, Sequence, Value, Vector};

impl<'p> Walker<'_, 'p> {
    /// None unless `function` is marked `@differentiates` or `@batches`.
    pub fn transformed_function(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &[Given<'p>],
    ) -> Option<Value> {
        let is_batch = self.is_marked(function, "batches");
        if !is_batch && !self.is_marked(function, "differentiates") {
            return None;
        }
        let formals = self.formals(function);
        let matched = match_arguments(&formals, arguments);
        let values = Vec::from_iter(arguments.iter().map(|one| self.take_function(one)));
        let passed = |name: &str| Some(&values[passed_for(&formals, &matched, name)?]);
        let is_plain = arguments.iter().all(|one| one.spread.is_none())
            && !self.has_unknown_option(function, &matched);
        let Some(handed) = passed(formals[0].name) else {
            return Some(Value::Unknown);
        };
        let declared = self.as_callable(handed);
        let has_vector = declared.as_ref().is_some_and(|one| {
            one.parameters.iter().chain([&one.returns]).any(|part| {
                part.innermost().as_vector().is_some()
                    || part
                        .as_sequence()
                        .is_some_and(|list| list.parts().any(|item| item.as_vector().is_some()))
            })
        });
        Some(match declared.filter(|_| is_plain) {
            _ if is_batch && !has_vector => handed.clone(),
            None => Value::Unknown,
            Some(declared) if is_batch => Value::callable(
                declared.parameters.iter().map(batched).collect(),
                batched(&declared.returns),
            ),
            Some(declared) => {
                let chosen = self
                    .decorator_arguments(function, "differentiates")
                    .next()
                    .and_then(passed);
                let slope = self.slope(expr, &declared, chosen);
                let with_value = self
                    .body
                    .resolver
                    .signature(function)
                    .returns
                    .as_sequence()
                    .is_some();
                let returns = if with_value {
                    Sequence::tuple(vec![declared.returns, slope], false)
                } else {
                    slope
                };
                Value::callable(declared.parameters, returns)
            }
        })
    }

    /// The value of an argument. A lambda takes what the functions take that it passes its parameters on to.
    fn take_function(&mut self, argument: &Given<'p>) -> Value {
        let at = argument.place.expr;
        if let (ExprKind::Lambda(lambda), None) = (self.body.tree[at].kind, &argument.value)
            && let taken = self.forwarded(lambda)
            && taken.iter().any(Value::holds_unit)
        {
            return Value::callable(taken.clone(), self.call_lambda(at, taken));
        }
        self.take_all(std::slice::from_ref(argument)).remove(0)
    }

    /// What a function gives whose body gives `result`, under decorators such as `@jax.grad`.
    pub fn as_transformed(&mut self, call: &Call<'_, 'p>, result: Value) -> Value {
        let tree = self.body.resolver.tree(call.function.module);
        let decorators = tree[tree[call.function.id].decorators].iter().rev();
        decorators.fold(result, |result, &decorator| {
            match tree.last_name(decorator) {
                Some("grad") if !matches!(tree[decorator].kind, ExprKind::Call(..)) => {
                    let declared = Callable {
                        parameters: call.signature.parameters.clone(),
                        returns: result,
                    };
                    match call.signature.generic {
                        true => Value::Unknown,
                        false => self.slope(call.expr, &declared, None),
                    }
                }
                Some("grad" | "value_and_grad" | "jacfwd" | "jacrev" | "hessian") => Value::Unknown,
                Some("vmap") if result.as_vector().is_some() => Value::Unknown,
                _ => result,
            }
        })
    }

    /// The result over the `chosen` parameter, which is the first unless one is.
    fn slope(&mut self, expr: ExprId, declared: &Callable, chosen: Option<&Value>) -> Value {
        if let Some(several) = chosen.and_then(Value::as_sequence) {
            let each = |items: &Vec<Value>| {
                Sequence::tuple(
                    items
                        .iter()
                        .map(|one| self.slope(expr, declared, Some(one)))
                        .collect(),
                    false,
                )
            };
            return several.items.as_ref().map_or(Value::Unknown, each);
        }
        let index = chosen
            .map_or(Some(0.0), Value::constant)
            .filter(|&index| index >= 0.0);
        let (Some(run), Some(rise)) = (
            index.and_then(|index| declared.parameters.get(index as usize)),
            declared.returns.as_quantity(),
        ) else {
            return Value::Unknown;
        };
        let range = self.body.range(expr);
        run.map(&mut |part| match part {
            Value::Quantity(run) => times(
                self,
                range,
                rise.as_difference().into(),
                Quantity::as_difference(run).into(),
                true,
            ),
            _ => Value::Unknown,
        })
    }
}

/// One more axis stands before that of a vector's units.
fn batched(value: &Value) -> Value {
    match value {
        Value::Vector(vector) if vector.layout == Layout::First => {
            Vector::clone(vector).laid_out(Layout::Columns).into()
        }
        Value::Vector(_) | Value::Sequence(_) => Value::Unknown,
        other => other.clone(),
    }
}
