//! Takes the arguments of a generic call apart, into numbers and the units that they must have.

use super::Call;
use super::arguments::Given;
use crate::infer::meet::joins::as_number;
use crate::infer::meet::meet;
use crate::infer::meet::vectors::as_one;
use crate::infer::state::{Operand, inside};
use crate::infer::walk::Walker;
use crate::judge::Obstacle;
use crate::syntax::*;
use crate::value::{Evidence, Quantity, Value};

impl<'p> Walker<'_, 'p> {
    /// Lists the numbers of an argument with the units that they must have.
    pub fn demand(
        &mut self,
        call: &Call<'_, 'p>,
        argument: &Given<'p>,
        expected: &Value,
        demands: &mut Vec<(Option<usize>, Quantity, Operand)>,
    ) -> Option<Operand> {
        let each = expected
            .as_sequence()
            .filter(|list| list.items.is_none())
            .map_or(expected, |list| &list.element);
        let is_flat = !call.signature.inferred
            && each.as_quantity().is_some()
            && !self.is_marked(call.function, "gathers");
        // `@concatenates` has had a display evaluated, whose items can still be converted one by one.
        let is_editable =
            argument.place.is_whole_expression() && self.is_marked(call.function, "concatenates");
        let evaluated = |value: &Value| value.as_sequence().filter(|_| is_editable)?.items.clone();
        let part = |expr: ExprId| Given {
            place: expr.into(),
            ..argument.clone()
        };
        match self.body.tree[argument.place.expr].kind {
            ExprKind::Display(_, items)
                if is_flat
                    && !self.body.tree[items].is_empty()
                    && argument.value.as_ref().is_none_or(|value| {
                        evaluated(value).is_some_and(|all| all.len() == self.body.tree[items].len())
                    }) =>
            {
                let first = demands.len();
                for (index, &item) in self.body.tree[items].iter().enumerate() {
                    let value = argument
                        .value
                        .as_ref()
                        .and_then(evaluated)
                        .map(|all| all[index].clone());
                    with_stack(|| {
                        self.demand(
                            call,
                            &Given {
                                value,
                                ..part(item)
                            },
                            each,
                            demands,
                        )
                    });
                }
                // A row of magnitudes is compared with another element by element, each in its own unit.
                let row = &mut demands[first..];
                let is_test =
                    matches!(call.signature.returns, Value::Bare(_)) && call.arguments.len() > 1;
                if is_test
                    && row
                        .iter()
                        .all(|(.., given)| given.value.evidence() < Evidence::Declared)
                    && matches!(
                        Value::any_of(row.iter().map(|(.., given)| given.value.clone())),
                        Value::Join(_)
                    )
                {
                    row.iter_mut()
                        .for_each(|(.., given)| given.value = Value::Opaque);
                }
                None
            }
            ExprKind::Comprehension(kind, element, generators)
                if is_flat && argument.value.is_none() && kind != Collection::Dict =>
            {
                self.enter_generators(generators);
                self.demand(call, &part(element), each, demands);
                None
            }
            _ => {
                let mut operand = self.take_operand(argument);
                if self.body.tree.is_starred(operand.place.expr) {
                    operand.place = operand.place.blocked(Obstacle::Starred);
                }
                self.demand_of(call, operand.clone(), expected, demands);
                Some(operand)
            }
        }
    }

    fn demand_of(
        &mut self,
        call: &Call,
        given: Operand,
        expected: &Value,
        demands: &mut Vec<(Option<usize>, Quantity, Operand)>,
    ) {
        let part = |value: Value, kind| Operand {
            value,
            place: inside(&given.place, kind),
        };
        match (expected, &given.value) {
            (Value::Sequence(wanted), Value::Sequence(list)) => match &wanted.items {
                Some(items) => {
                    for (index, item) in items.iter().enumerate() {
                        self.demand_of(
                            call,
                            part(list.item(Some(index as f64)), list.kind),
                            item,
                            demands,
                        );
                    }
                }
                None => self.demand_of(
                    call,
                    part(list.element.clone(), list.kind),
                    &wanted.element,
                    demands,
                ),
            },
            (Value::Vector(wanted), _) => {
                let place = given.place.blocked(Obstacle::Vector);
                for (_, wanted, value) in wanted.zip(&given.value.to_vector().unwrap_or_default()) {
                    self.demand_of(
                        call,
                        Operand {
                            value: value.clone(),
                            place: place.clone(),
                        },
                        wanted,
                        demands,
                    );
                }
            }
            (Value::Quantity(_), _) if given.value.innermost().as_vector().is_some() => {
                let one = as_one(self, given, call.meeting());
                self.demand_of(call, one, expected, demands);
            }
            (Value::Sequence(wanted), _) => self.demand_of(call, given, &wanted.element, demands),
            (Value::Mapping(wanted), Value::Mapping(dict)) => {
                self.demand_of(
                    call,
                    part(dict.value.clone(), Collection::Dict),
                    &wanted.value,
                    demands,
                );
            }
            (Value::Callable(wanted), Value::Function(function, receiver)) => {
                let signature = self.body.resolver.signature(*function);
                let taken = signature.parameters.iter().skip(receiver.iter().len());
                let pairs = wanted
                    .parameters
                    .iter()
                    .zip(taken)
                    .chain([(&wanted.returns, &signature.returns)]);
                let pairs: Vec<_> = pairs.filter(|(wanted, _)| wanted.has_variables()).collect();
                if !signature.generic
                    && pairs
                        .iter()
                        .all(|(_, declared)| declared.as_quantity().is_some())
                {
                    for (wanted, declared) in pairs {
                        let place = given.place.blocked(Obstacle::Function);
                        self.demand_of(
                            call,
                            Operand {
                                value: declared.clone(),
                                place,
                            },
                            wanted,
                            demands,
                        );
                    }
                }
            }
            (Value::Quantity(unit), Value::Sequence(list)) => {
                let mut value = given.value.innermost().clone();
                if call.signature.inferred && matches!(value, Value::Join(_)) {
                    value = Value::Opaque;
                } else if !self.is_marked(call.function, "gathers") {
                    value = as_number(self, value, given.place.expr);
                }
                demands.push((None, unit.clone(), part(value, list.kind)));
            }
            (Value::Quantity(unit), _) if unit.unit.has_variables() => {
                demands.push((None, unit.clone(), given))
            }
            _ if !expected.has_variables() => drop(meet(
                self,
                &given.place,
                given.value,
                expected,
                call.meeting(),
            )),
            _ => {}
        }
    }
}
