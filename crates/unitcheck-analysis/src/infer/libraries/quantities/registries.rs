//! Registries, and the calls that make units and quantities.

use unitcheck_units::Unit;

use crate::infer::calls::arguments::Given;
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Carried, Carrier, RegistryPart, Value};

impl<'p> Walker<'_, 'p> {
    pub fn registry_attribute(&self, carrier: Carrier, part: RegistryPart, name: &str) -> Value {
        match (part, name) {
            (RegistryPart::Itself, "Quantity") => Value::Registry(carrier, RegistryPart::Quantity),
            (RegistryPart::Itself, "Unit" | "parse_units") => {
                Value::Registry(carrier, RegistryPart::Unit)
            }
            (RegistryPart::Itself, "parse_expression") => Value::Registry(carrier, part),
            (RegistryPart::Itself, _) => self
                .read_unit(carrier, name, |name| carrier.dialect.attribute(name))
                .map_or(Value::SelfConverting(None), Value::Carried),
            _ => Value::SelfConverting(None),
        }
    }

    /// A call of any other function of the libraries.
    pub fn call_in_library(&mut self, expr: ExprId, path: &str, arguments: &[Given<'p>]) -> Value {
        self.take_all(arguments);
        let registry = match path {
            "pint.UnitRegistry" | "pint.registry.UnitRegistry" => Some(self.body.module.at(expr)),
            "pint.get_application_registry" => None,
            _ => return Value::SelfConverting(None),
        };
        Value::Registry(
            Carrier {
                registry,
                ..Carrier::PINT
            },
            RegistryPart::Itself,
        )
    }

    #[inline(never)]
    pub fn call_registry(
        &mut self,
        expr: ExprId,
        carrier: Carrier,
        part: RegistryPart,
        arguments: &[Given<'p>],
    ) -> Value {
        let operands: Vec<_> = arguments
            .iter()
            .map(|argument| self.take_operand(argument))
            .collect();
        if arguments.iter().any(|argument| argument.spread.is_some()) {
            return Value::SelfConverting(None);
        }
        let find = |position: usize, names: &[&str]| {
            let is_it = |(index, argument): &(usize, &Given)| {
                argument
                    .keyword
                    .map_or(*index == position, |name| names.contains(&name))
            };
            arguments
                .iter()
                .enumerate()
                .find(is_it)
                .map(|(index, _)| &operands[index])
        };
        let unit = find(1, &["unit", "units"]).filter(|unit| unit.value != Value::None);
        match (part, find(0, &["value"]), unit) {
            (RegistryPart::Quantity, Some(value), Some(unit)) => {
                match self.unit_named(carrier, unit) {
                    Some(target) => self
                        .attach(expr, value.clone(), target, unit.place.expr)
                        .into(),
                    None => Value::SelfConverting(Some(carrier)),
                }
            }
            (RegistryPart::Quantity, Some(value), None) => {
                Value::carried_or_unknown(self.quantity_of(carrier, &value.value), carrier)
            }
            (RegistryPart::Unit, Some(unit), _) if operands.len() == 1 => {
                let unit = self.unit_named(carrier, unit);
                unit.map_or(Value::SelfConverting(None), |unit| {
                    Carried {
                        is_unit: true,
                        ..unit
                    }
                    .into()
                })
            }
            (RegistryPart::Itself, Some(text), _) if operands.len() == 1 => self
                .spelled(carrier, &text.value)
                .map_or(Value::SelfConverting(None), Value::Carried),
            _ => Value::SelfConverting(None),
        }
    }

    /// What `Quantity(value)` is.
    fn quantity_of(&self, carrier: Carrier, value: &Value) -> Option<Carried> {
        let quantity = match value {
            Value::Carried(quantity) => *quantity,
            Value::NotNumber(_) => self.spelled(carrier, value)?,
            Value::Bare(_) if value.is_plain_numbers() => Carried::fixed(carrier, Unit::one()),
            Value::Sequence(_) if !carrier.is_pint() => value.innermost().as_carried()?,
            _ => return None,
        };
        Some(Carried {
            is_unit: false,
            ..quantity
        })
    }

    /// `"3 km"`; or `"km"`, which Pint's users multiply by as by a unit.
    fn spelled(&self, carrier: Carrier, text: &Value) -> Option<Carried> {
        let text = self.text_of(text)?;
        let (number, unit) = carrier.dialect.quantity(text)?;
        let read = self.read_unit(carrier, text, |_| Some(unit))?;
        Some(Carried {
            is_unit: number.is_none(),
            is_size: number.is_none_or(|number| number == 1.0),
            has_pi: text.contains("pi"),
            ..read
        })
    }
}
