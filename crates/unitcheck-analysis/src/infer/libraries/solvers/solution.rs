//! The variables of a solver's signature, and what they make of its other units.

use unitcheck_units::{Exponent, Unit};

use crate::value::{Quantity, Sequence, Value, Vector};

/// What each variable of a solver's signature stands for: a unit, or a vector of them.
pub struct Solution<'p> {
    pub bound: Vec<(Unit, Value)>,
    /// The variables of which a product takes differences.
    pub differences: Vec<&'p str>,
}

impl Solution<'_> {
    fn get(&self, variable: Unit) -> Option<&Value> {
        self.bound
            .iter()
            .find(|(known, _)| *known == variable)
            .map(|(_, value)| value)
    }

    /// Has `pattern`, if it is a variable that is still free, stand for `value`.
    pub fn bind(&mut self, pattern: &Value, value: &Value) {
        if let Some(variable) = self
            .free(pattern)
            .filter(|_| value.holds_unit() && !value.has_variables())
        {
            let value = value
                .to_vector()
                .map_or_else(|| value.innermost().clone(), Value::from);
            self.bound.push((variable, value.or_none(false)));
        }
    }

    /// Has the variable `pattern` stand for `value` from here on.
    pub fn rebind(&mut self, pattern: &Value, value: &Value) {
        let variable = pattern.as_quantity().map(|one| one.unit);
        self.bound.retain(|(known, _)| Some(*known) != variable);
        self.bind(pattern, value);
    }

    pub fn free(&self, pattern: &Value) -> Option<Unit> {
        let pattern = pattern.as_vector().map_or(pattern.clone(), Vector::element);
        Some(pattern.as_quantity()?.unit)
            .filter(|unit| unit.is_variable() && self.get(*unit).is_none())
    }

    pub fn substitute(&self, pattern: &Value) -> Value {
        match pattern {
            Value::Vector(shape) => match self.substitute(&shape.element()) {
                Value::Vector(vector) => Vector::clone(&vector).laid_out(shape.layout).into(),
                other => other,
            },
            Value::Sequence(list) => {
                let items = list
                    .items
                    .as_ref()
                    .map(|items| items.iter().map(|item| self.substitute(item)).collect());
                items.map_or_else(
                    || Sequence::of(list.kind, self.substitute(&list.element)),
                    |items| Sequence::tuple(items, true),
                )
            }
            Value::Callable(function) => Value::callable(
                function
                    .parameters
                    .iter()
                    .map(|one| self.substitute(one))
                    .collect(),
                self.substitute(&function.returns),
            ),
            Value::Quantity(declared) if declared.unit.is_variable() => {
                self.get(declared.unit).cloned().unwrap_or_default()
            }
            Value::Quantity(declared) if declared.unit.has_variables() => {
                let factors = declared
                    .unit
                    .parts()
                    .iter()
                    .map(|&(variable, power)| self.factor(variable, power));
                factors
                    .reduce(|all, next| product(&all, &next))
                    .unwrap_or_default()
            }
            other => other.clone(),
        }
    }

    fn factor(&self, variable: Unit, power: Exponent) -> Value {
        let takes_differences = self.differences.contains(&variable.text());
        self.get(variable).map_or(Value::Unknown, |value| {
            value.map(&mut |part| match part {
                Value::Quantity(one) if takes_differences => one.as_difference().raised(power),
                Value::Quantity(one) if !one.unit.has_offset() => one.raised(power),
                _ => Value::Opaque,
            })
        })
    }
}

fn product(left: &Value, right: &Value) -> Value {
    match (left, right) {
        (Value::Quantity(left), Value::Quantity(right)) => {
            // A declared angle stays one in its own rate.
            let unit = left.unit.times(right.unit);
            left.times(right, false).map_quantities(|one| Quantity {
                unit: unit.unwrap_or(one.unit),
                ..one.clone()
            })
        }
        (Value::Vector(vector), one @ Value::Quantity(_)) => {
            vector.map(|element| product(element, one)).into()
        }
        (one @ Value::Quantity(_), Value::Vector(vector)) => {
            vector.map(|element| product(one, element)).into()
        }
        _ => Value::Unknown,
    }
}
