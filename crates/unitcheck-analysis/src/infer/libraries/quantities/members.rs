//! The attributes and methods of a quantity.

use unitcheck_units::System;

use crate::infer::calls::arguments::Given;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::resolve::Member;
use crate::syntax::*;
use crate::value::{Bare, Carried, Carrier, Sureness, Value};

/// What a conversion gives.
#[derive(Clone, Copy, PartialEq)]
enum Giving {
    Quantity,
    Magnitude,
    /// It changes its receiver.
    Nothing,
}

fn in_base_units(quantity: Carried, system: System) -> Carried {
    match quantity.carrier.dialect.base_units(quantity.unit, system) {
        // What is tentative may have any dimension, and so any base units.
        Some(unit) => Carried {
            is_difference: quantity.is_difference || quantity.unit.is_difference(),
            is_size: quantity.is_size,
            is_stripped: quantity.is_stripped,
            ..Carried::fixed(quantity.carrier, unit).at_most(quantity.sureness)
        },
        None => quantity.untracked(),
    }
}

impl<'p> Walker<'_, 'p> {
    #[inline(never)]
    pub fn quantity_attribute(&mut self, expr: ExprId, receiver: &Value, name: &str) -> Value {
        let is_pint = receiver.carrier().map(Carrier::is_pint);
        let is_magnitude = match name {
            "m" | "magnitude" => is_pint != Some(false),
            "value" => is_pint != Some(true),
            _ => false,
        };
        let Some(quantity) = receiver.as_carried() else {
            return if is_magnitude || ["m_as", "to_value"].contains(&name) {
                Value::Unknown
            } else {
                Value::SelfConverting(None)
            };
        };
        match (name, is_pint == Some(true)) {
            _ if is_magnitude => quantity.magnitude(expr),
            ("units" | "u", true) | ("unit", false) => Carried {
                is_unit: true,
                is_difference: false,
                ..quantity
            }
            .into(),
            _ if quantity.is_unit => Value::SelfConverting(None),
            ("si", false) => in_base_units(quantity, System::Si).into(),
            ("cgs", false) => match quantity
                .carrier
                .dialect
                .base_units(quantity.unit, System::Cgs)
            {
                Some(_) => in_base_units(quantity, System::Cgs).into(),
                None => Value::SelfConverting(Some(quantity.carrier)),
            },
            ("T" | "real" | "imag", _) => receiver.clone(),
            ("size" | "ndim", _) => Value::count(),
            ("dimensionless" | "unitless" | "dimensionality", _) => {
                self.forget_quantity(expr);
                Value::Unknown
            }
            ("shape" | "dtype" | "isscalar", _) => Value::Unknown,
            _ => Value::SelfConverting(None),
        }
    }

    /// A method of a quantity, or of something that is taken for one because it is given a unit.
    #[inline(never)]
    pub fn quantity_method(
        &mut self,
        expr: ExprId,
        receiver: &Operand,
        name: &str,
        arguments: &mut Vec<Given<'p>>,
    ) -> Option<Value> {
        self.note_unit_test(receiver, name, arguments);
        let giving = match name {
            "to" => Some(Giving::Quantity),
            "m_as" | "to_value" => Some(Giving::Magnitude),
            "ito" => Some(Giving::Nothing),
            _ => None,
        };
        if let Some(giving) = giving.filter(|_| !arguments.is_empty()) {
            return self.conversion(expr, receiver, giving, arguments);
        }
        if !receiver.value.is_carried() {
            return None;
        }
        let quantity = receiver
            .value
            .as_carried()
            .filter(|quantity| !quantity.is_unit && arguments.is_empty());
        let (is_in_place, method) = name
            .strip_prefix('i')
            .filter(|rest| rest.starts_with("to_"))
            .map_or((false, name), |rest| (true, rest));
        let result = match (method, quantity) {
            ("to_value", Some(quantity)) => quantity.magnitude(expr),
            ("to_value" | "m_as", None) => Value::Unknown,
            ("to_base_units" | "decompose", Some(quantity)) => {
                in_base_units(quantity, System::Si).into()
            }
            (
                "to_compact" | "to_root_units" | "to_reduced_units" | "to_preferred"
                | "to_unprefixed",
                _,
            ) => {
                self.take_all(arguments);
                receiver.value.untracked()
            }
            _ => match self.member(self.library_class("numpy", "ndarray")?, name, 0) {
                Some(Member::Method(method)) if receiver.value.as_unit_object().is_none() => {
                    arguments.insert(0, Given::ready(receiver.clone()));
                    self.call_function(expr, method, std::mem::take(arguments))
                }
                _ => {
                    self.take_all(arguments);
                    Value::SelfConverting(None)
                }
            },
        };
        Some(if is_in_place {
            self.change_in_place(receiver, result)
        } else {
            result
        })
    }

    fn conversion(
        &mut self,
        expr: ExprId,
        receiver: &Operand,
        giving: Giving,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let source = &receiver.value;
        if !source.is_carried()
            && !matches!(
                source,
                Value::Unknown | Value::Opaque | Value::Bare(_) | Value::Quantity(_)
            )
        {
            return None;
        }
        for argument in arguments.iter_mut() {
            argument.value = Some(self.take_operand(argument).value);
        }
        let is_unit = |argument: &&Given| {
            argument.spread.is_none()
                && argument
                    .keyword
                    .is_none_or(|name| ["unit", "units", "other"].contains(&name))
        };
        let unit = arguments
            .first()
            .filter(is_unit)
            .map(|first| self.take_operand(first));
        let given = unit.as_ref().and_then(|unit| unit.value.as_unit_object());
        let Some(carrier) = source.carrier().or(given.map(|unit| unit.carrier)) else {
            return source.is_carried().then(|| {
                self.finish_conversion(expr, receiver, giving, Value::SelfConverting(None))
            });
        };
        // Anything else is a context or an equivalency, or may be.
        let is_plain = arguments[1..]
            .iter()
            .all(|other| other.keyword == Some("copy"));
        let target = unit
            .filter(|_| is_plain)
            .and_then(|unit| Some((self.unit_named(carrier, &unit)?, unit.place.expr)));
        let result = target.map(|(target, at)| self.converted(expr, receiver, target, at));
        let sureness = match source {
            // A unit that is converted gives the factor.
            Value::Carried(unit) if unit.is_unit && !carrier.is_pint() => {
                let gap = result
                    .filter(|to| to.is_fixed() && unit.is_fixed())
                    .and_then(|to| unit.unit.conversion_to(to.unit));
                return Some(gap.map_or(Value::Unknown, |gap| {
                    Value::Bare(Bare::constant(gap.factor, None))
                }));
            }
            Value::Carried(quantity) if quantity.sureness == Sureness::Converted => {
                Sureness::Converted
            }
            Value::Carried(_) | Value::SelfConverting(Some(_)) => Sureness::Certain,
            _ => Sureness::Converted,
        };
        let unknown = Value::SelfConverting(source.carrier());
        Some(self.finish_conversion(
            expr,
            receiver,
            giving,
            result.map_or(unknown, |result| result.at_most(sureness).into()),
        ))
    }

    fn finish_conversion(
        &mut self,
        expr: ExprId,
        receiver: &Operand,
        giving: Giving,
        result: Value,
    ) -> Value {
        match giving {
            Giving::Quantity => result,
            Giving::Magnitude => result
                .as_carried()
                .map_or(Value::Unknown, |quantity| quantity.magnitude(expr)),
            Giving::Nothing => self.change_in_place(receiver, result),
        }
    }
}
