//! What a generic call gives, once its unit variables are solved.

use std::sync::Arc;

use unitcheck_units::{Exponent, Unit, real};

use super::Call;
use super::generics::Solution;
use crate::infer::arithmetic::powers::{self, raise};
use crate::infer::arithmetic::products::times;
use crate::infer::arithmetic::readings::begin_unfinished;
use crate::infer::meet::dimensions::variables;
use crate::infer::meet::joins::as_number;
use crate::infer::meet::magnitudes;
use crate::infer::walk::Walker;
use crate::judge::temperatures;
use crate::messages::offset_unit_arithmetic::Operation;
use crate::syntax::*;
use crate::value::bare_term::coarse_scales;
use crate::value::numbers::scale_after_offset;
use crate::value::{
    Arm, Bare, BareTerm, Certainty, Doubt, Footing, Quantity, Role, Sites, Sourced, Value,
};

impl<'p> Walker<'_, 'p> {
    pub fn instantiate(&mut self, call: &Call, solution: &Solution, result: &Value) -> Value {
        let passed = |quantity: &Quantity| {
            let found = solution.passed.iter().find(|&&(parameter, _)| {
                Some(parameter)
                    == quantity
                        .parameter
                        .map(|number| usize::from(number.get() - 1))
            })?;
            let is_untouched = solution
                .find(quantity.unit)
                .is_none_or(|index| solution.bounds[index].alone);
            (is_untouched || !found.1.value.holds_unit() || found.1.value.as_sequence().is_some())
                .then_some(&found.1)
        };
        match result {
            Value::Quantity(quantity) if quantity.unit.has_variables() => match passed(quantity) {
                Some(argument)
                    if call.signature.pure_if_cancelled.is_empty()
                        || argument.value.as_quantity().is_none() =>
                {
                    argument.value.clone()
                }
                _ => {
                    let value = self.substitute(call, solution, quantity);
                    if quantity.optional {
                        value.or_none(true)
                    } else {
                        value
                    }
                }
            },
            Value::Join(join) => {
                let arm = |arm: &Arm| {
                    let place = passed(&arm.quantity)
                        .map(|argument| &argument.place)
                        .filter(|place| place.is_whole_expression());
                    let value = self.instantiate(call, solution, &arm.quantity.clone().into());
                    Sourced {
                        value,
                        sites: place.map_or_else(Sites::default, |place| Sites::at(place.expr)),
                    }
                };
                join.arms
                    .iter()
                    .map(arm)
                    .reduce(Sourced::join_item)
                    .map_or(Value::Unknown, |all| all.value)
            }
            other => other.clone(),
        }
    }

    /// The value that `declared` stands for at this call.
    pub fn substitute(&mut self, call: &Call, solution: &Solution, declared: &Quantity) -> Value {
        if !declared.unit.has_variables() {
            return if declared.unit.parts().is_empty() {
                Value::Bare(Bare::constant(1.0, None))
            } else {
                declared.clone().into()
            };
        }
        let is_single = declared.unit.is_variable();
        let is_shifted = declared.numbers.shifts().next().is_some();
        let mut product: Option<Value> = None;
        for &(part, exponent) in declared.unit.parts() {
            let is_difference =
                declared.role == Role::Difference || self.takes_differences(call, declared, part);
            let mut value = match solution.find(part) {
                Some(index) => solution.bounds[index].operand.value.clone(),
                None if !part.is_variable() => Quantity {
                    evidence: declared.evidence,
                    ..Quantity::new(part)
                }
                .into(),
                None if self.is_omitted(call, part) && !is_single => continue,
                None if self.is_omitted(call, part) => Value::count(),
                None => Value::Unknown,
            };
            if !is_single || is_difference || !declared.numbers.is_empty() {
                value = as_number(self, value, call.expr);
            }
            match &mut value {
                Value::Quantity(quantity)
                    if is_shifted && quantity.is_temperature() && !is_difference =>
                {
                    value = after_shift(quantity, declared).map_or(Value::Opaque, Value::from)
                }
                Value::Quantity(quantity) if is_difference => {
                    *quantity = scale_after_offset(quantity)
                        .unwrap_or(quantity.clone())
                        .as_difference()
                }
                // A library's `dx=0.1` is a step in a unit that nobody wrote down.
                Value::Bare(bare)
                    if call.function.module.is_library() && declared.unit.parts().len() > 1 =>
                {
                    bare.certainty = bare.certainty.max(Certainty::Lenient);
                }
                _ => {}
            }
            let value = self.raised(call, value, exponent);
            product = Some(match product {
                Some(product) => self.quotient(call, product, value, false),
                None => value,
            });
        }
        let mut product = product.unwrap_or_else(Value::count);
        if let Value::Quantity(result) = &mut product
            && declared.bare_term != Some(BareTerm::Pure)
            && call.signature.pure_if_cancelled.contains(&declared.unit)
        {
            result.bare_term = None;
        }
        if is_shifted && !product.has_variables() {
            let rest = Quantity {
                numbers: declared.numbers.without_shifts(),
                ..declared.clone()
            };
            return self.finish_result(call, product, &rest);
        }
        self.finish_result(call, product, declared)
    }

    /// Whether `@difference` speaks of this part of a result: it names nothing, the part, or the whole.
    fn takes_differences(&self, call: &Call, declared: &Quantity, part: Unit) -> bool {
        let mut named = self
            .decorator_arguments(call.function, "difference")
            .peekable();
        self.is_marked(call.function, "difference")
            && (named.peek().is_none()
                || named.any(|name| name == part.text() || name == declared.unit.text()))
    }

    /// Gives a result what the body did to it besides units.
    fn finish_result(&mut self, call: &Call, value: Value, declared: &Quantity) -> Value {
        let range = self.body.range(call.expr);
        let mut value = value;
        if declared.numbers.has_factors_or_marks() || declared.certainty != Certainty::Certain {
            let factors = Bare {
                numbers: declared.numbers.without_offset(),
                value: Some(declared.numbers.product()),
                ..Bare::unvalued(declared.certainty)
            };
            let is_constant = value.constant().is_some();
            value = times(self, range, value, Value::Bare(factors), false);
            if let (Value::Bare(bare), true) = (&mut value, is_constant) {
                // The body may have added to it, which its signature does not tell.
                bare.value = None;
            }
        } else if call.signature.inferred
            && let Value::Bare(bare) = &mut value
        {
            *bare = Bare {
                value: None,
                numbers: bare.factors(),
                doubt: bare.doubt.clone(),
                ..Bare::unvalued(bare.certainty.max(Certainty::Lenient))
            };
        }
        if let Value::Bare(bare) = &mut value {
            bare.doubt = bare.doubt.take().or_else(|| declared.doubt.clone());
        }
        let Value::Quantity(quantity) = value else {
            return value;
        };
        let doubt = match declared.doubt.as_deref() {
            Some(Doubt::Rounded(_)) => Some(Arc::new(Doubt::Rounded(quantity.unit))),
            _ => declared.doubt.clone(),
        };
        let mut quantity = quantity.with_doubt(doubt);
        if declared.small_term().is_some()
            && quantity.bare_term != Some(BareTerm::Plain)
            && (quantity.unit.has_variables() || coarse_scales(quantity.unit).next().is_some())
        {
            quantity.bare_term = declared.bare_term;
        }
        if declared.footing == Footing::Blended && call.signature.inferred {
            quantity = quantity.blended();
        }
        (quantity.optional, quantity.parameter) = (false, None);
        if let Some((offset, number)) = declared
            .numbers
            .offset()
            .filter(|_| quantity.is_temperature() || quantity.unit.is_variable())
        {
            quantity.numbers = quantity.numbers.plus(offset, number);
        }
        if quantity.unit.has_offset()
            && !quantity.is_empirical()
            && self.is_marked(call.function, "adds")
        {
            quantity = scale_after_offset(&quantity).unwrap_or(quantity);
            if quantity.unit.has_offset() {
                quantity.role =
                    Role::Sum(begin_unfinished(self, range, &quantity, Operation::Sum), 0);
            }
        }
        // A library that multiplies its arguments and gives their product has summed it, as `dot` does.
        if let Role::Weighted(_, weighting) = &mut quantity.role {
            weighting.is_summed |= self.is_marked(call.function, "adds")
                || call.function.module.is_library() && declared.unit.parts().len() > 1;
        }
        quantity.into()
    }

    fn is_omitted(&self, call: &Call, variable: Unit) -> bool {
        let mentions = |value: &Value| {
            value.any_quantity(&mut |one| variables(one.unit).any(|(part, _)| part == variable))
        };
        !call.signature.inferred
            && call.signature.fixes(variable)
            && call
                .arguments
                .iter()
                .all(|argument| argument.spread.is_none())
            && !(0..call.arguments.len()).any(|index| {
                let is_none = matches!(
                    self.body.tree[call.arguments[index].place.expr].kind,
                    ExprKind::None
                );
                mentions(call.expected(index)) && !is_none
            })
    }

    /// An inferred signature does not tell whether its body took differences of readings first.
    fn hides_readings(&self, call: &Call, value: &Value) -> bool {
        call.signature.inferred
            && value
                .as_quantity()
                .is_some_and(|quantity| quantity.unit.has_offset())
    }

    pub fn quotient(&mut self, call: &Call, left: Value, right: Value, divide: bool) -> Value {
        if self.hides_readings(call, &left) || self.hides_readings(call, &right) {
            return Value::Opaque;
        }
        let range = self.body.range(call.expr);
        times(self, range, left, right, divide)
    }

    pub fn raised(&mut self, call: &Call, value: Value, exponent: Exponent) -> Value {
        let power = real(exponent);
        match value {
            _ if exponent == Exponent::ONE => value,
            _ if self.hides_readings(call, &value) => Value::Opaque,
            Value::Quantity(base) if base.unit.has_offset() => {
                let range = self.body.range(call.expr);
                raise(self, range, &call.expr.into(), base, Some(power))
            }
            Value::Quantity(base) => base.raised(exponent),
            Value::OpenMagnitude(_) => magnitudes::raised(&value, exponent),
            Value::Bare(bare) => Value::Bare(powers::raised(&bare, power)),
            other => other,
        }
    }
}

/// A temperature on the scale that the callee put it on before it multiplied, if that is known.
fn after_shift(given: &Quantity, result: &Quantity) -> Option<Quantity> {
    let mut shifts = result.numbers.shifts();
    let offset = shifts.next()??;
    let is_sure = shifts.next().is_none() && variables(result.unit).count() == 1;
    let shifted = temperatures::plus_bare(given, &Bare::constant(offset, None), false);
    scale_after_offset(&shifted).filter(|_| is_sure)
}
