//! Calls of the project's own functions with quantities and magnitudes.

use crate::declare::quantities::Wrapper;
use crate::infer::calls::Call;
use crate::infer::meet::magnitudes::warn;
use crate::infer::meet::refusals::enforce;
use crate::infer::state::Purpose;
use crate::infer::walk::Walker;
use crate::infer::walk::summaries::converts_anything;
use crate::messages::refusals::would_be_scaled;
use crate::messages::unconverted_magnitude::Reliance;
use crate::syntax::*;
use crate::value::{Evidence, Value};

impl<'p> Walker<'_, 'p> {
    /// A call of a function that one of the libraries' decorators stands around.
    #[cold]
    pub fn call_wrapped(&mut self, call: &Call<'_, 'p>, wrapper: &Wrapper) -> Value {
        let tree = self.body.resolver.tree(call.function.module);
        let callee = tree[tree[call.function.id].name].as_str();
        for (index, argument) in call.arguments.iter().enumerate() {
            let demand = call.matched[index].and_then(|parameter| wrapper.demands[parameter]);
            let Some(demand) = demand.filter(|_| argument.spread.is_none()) else {
                self.pass(argument, call.expected(index), call.meeting());
                continue;
            };
            let value = match wrapper.takes_numbers {
                true => self.take(argument, call.expected(index), call.meeting()),
                false => self.take_operand(argument).value,
            };
            if value.is_carried() || !wrapper.takes_numbers {
                enforce(self, &value, argument.place.expr, demand, Some(callee));
            }
        }
        wrapper.gives.clone()
    }

    /// What a call gives, now that its arguments are known, in a body that has met a quantity.
    #[cold]
    pub fn given_quantities(&mut self, call: &Call<'_, 'p>, result: Value) -> Value {
        let values: Vec<_> = call
            .arguments
            .iter()
            .map(|argument| self.seen(argument))
            .collect();
        if call.function.module.is_library() {
            return self.library_result_on(call, &values).unwrap_or(result);
        }
        self.check_beside_magnitudes(call, &values);
        let declared = self.body.resolver.signature(call.function);
        let mut is_known = true;
        for (index, value) in values
            .iter()
            .enumerate()
            .filter(|(_, value)| value.holds_carried())
        {
            let Some(parameter) = call.matched[index] else {
                continue;
            };
            if let Some(old) = value.innermost().as_carried() {
                // astropy converts the result where it stands, and that may be this very argument.
                let converted = declared.wrapper.as_ref().and_then(|wrapper| wrapper.result);
                if self.may_change(call, parameter) {
                    self.forget_aliases(old, false);
                } else if converted
                    .is_some_and(|result| result.quantity.dimension() == old.dimension())
                {
                    self.forget_aliases(old, true);
                }
            }
            let expected = &declared.parameters[parameter];
            if let (Some(quantity), Some(plain)) = (
                value.as_carried().filter(|one| one.is_certain()),
                expected.as_quantity(),
            ) && declared.wrapper.is_none()
                && self.body.purpose != Purpose::Values
                && !self.body.implied
                && converts_anything(self.body.resolver, call.function)
            {
                let (range, tree) = (
                    self.body.range(call.arguments[index].place.expr),
                    self.body.resolver.tree(call.function.module),
                );
                self.log.remark([would_be_scaled(
                    range,
                    &tree[tree[call.function.id].name],
                    quantity.carrier,
                    plain.unit,
                )]);
            }
            // A function that says what it gives, and not what it takes, may well take magnitudes.
            is_known &= expected.holds_carried()
                || !expected.holds_unit()
                    && (declared.returns.holds_unit() || declared.returns.holds_carried());
        }
        if is_known || declared.wrapper.is_some() {
            return result;
        }
        result.map(&mut |part| match part {
            Value::Quantity(_)
            | Value::Join(_)
            | Value::Bare(_)
            | Value::Carried(_)
            | Value::Registry(..) => Value::SelfConverting(None),
            other => other.clone(),
        })
    }

    /// Whether the callee may give the very quantity that it is passed another unit.
    fn may_change(&self, call: &Call, parameter: usize) -> bool {
        let tree = self.body.resolver.tree(call.function.module);
        let function = &tree[call.function.id];
        let converts = |expr: &Expr| matches!(expr.kind, ExprKind::Attribute(_, name) if tree[name].starts_with("ito"));
        function.parameters[parameter].may_be_augmented || tree[function.exprs].iter().any(converts)
    }

    /// Two magnitudes that go to one function are likely to meet there.
    fn check_beside_magnitudes(&mut self, call: &Call, values: &[Value]) {
        let fixed = values
            .iter()
            .filter_map(Value::as_quantity)
            .filter(|plain| plain.evidence == Evidence::Magnitude);
        for value in values {
            if let Value::OpenMagnitude(open) = value
                && let Some(other) = fixed
                    .clone()
                    .find(|other| other.unit.dimension() == open.scale.unit.dimension())
            {
                let range = self.body.range(call.expr);
                warn(self, open, Reliance::Beside(other.unit), range);
            }
        }
    }
}
