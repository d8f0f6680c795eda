//! The functions of NumPy and `math` on quantities.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unitcheck_units::{Exponent, Unit, known};

use crate::infer::arithmetic::carried::{combine, exponentiate};
use crate::infer::calls::Call;
use crate::infer::calls::arguments::Given;
use crate::infer::meet::dimensions::variables;
use crate::infer::meet::refusals::require;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::syntax::*;
use crate::value::{Carried, Carrier, Sureness, Value};

/// The behaviour of each function, and the library that it is limited to.
static FUNCTIONS: LazyLock<FxHashMap<&str, (&str, &str)>> = LazyLock::new(|| {
    let lines = include_str!("functions.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    let rows = lines.filter_map(|line| {
        let mut columns = line.split(';').map(str::trim);
        let behaviour = (columns.next()?, columns.next()?);
        Some(
            columns
                .next()?
                .split(' ')
                .map(move |name| (name, behaviour)),
        )
    });
    rows.flatten().collect()
});

impl<'p> Walker<'_, 'p> {
    /// What a function with a signature file gives, if one of `values` is a quantity.
    pub(super) fn library_result_on(
        &mut self,
        call: &Call<'_, 'p>,
        values: &[Value],
    ) -> Option<Value> {
        let first = values.iter().position(Value::holds_carried)?;
        let tree = self.body.resolver.tree(call.function.module);
        let (library, name) = (
            call.function.module.library_name()?,
            tree[tree[call.function.id].name].as_str(),
        );
        let at = |(argument, value): (&Given, &Value)| Operand {
            value: value.clone(),
            place: argument.place.clone(),
        };
        let operands: Vec<_> = call.arguments.iter().zip(values).map(at).collect();
        let is_test = matches!(call.signature.returns, Value::Bare(_)) && !name.ends_with("_like");
        let unknown = if is_test {
            Value::count()
        } else {
            Value::SelfConverting(None)
        };
        if call
            .arguments
            .iter()
            .any(|argument| argument.spread.is_some() || argument.keyword == Some("out"))
        {
            return Some(unknown);
        }
        let result = match (library, name) {
            ("math" | "cmath", _) | ("builtins", "float" | "complex") => {
                self.as_floats(&operands, name);
                // `float(u.km / u.m)` is a conversion factor.
                let is_size = values[first].as_carried().is_some_and(|one| one.is_size);
                Some(if is_size {
                    Value::Opaque
                } else {
                    Value::count()
                })
            }
            ("builtins", "sum") => self.sum_of_quantities(call, &operands),
            ("builtins", "pow") if operands.len() == 2 => {
                let range = self.body.range(call.expr);
                Some(exponentiate(self, range, &operands[0], &operands[1]))
            }
            ("builtins" | "numpy" | "numpy.linalg", _) => {
                let carrier = values[first].first_carrier();
                carrier.and_then(|carrier| self.numpy_result(call, name, carrier, &operands))
            }
            _ => None,
        };
        Some(result.filter(|_| !is_test).unwrap_or(unknown))
    }

    /// `callee` makes a float of each operand, which only a pure number has.
    pub fn as_floats(&mut self, operands: &[Operand], callee: &str) {
        operands.iter().all(|operand| {
            require(
                self,
                &operand.value,
                operand.place.expr,
                Unit::one(),
                Some(callee),
            )
        });
    }

    fn sum_of_quantities(&mut self, call: &Call, operands: &[Operand]) -> Option<Value> {
        let (all, start) = operands.split_first()?;
        let terms = start.iter().cloned().chain(self.items_of_argument(all));
        let total = self.fold(call, terms.collect(), Meeting::Sum)?;
        // It starts from a bare zero.
        Some(total.untracked())
    }

    /// Each quantity of a list, where it stands if that is in a display.
    fn items_of_argument(&self, operand: &Operand) -> Vec<Operand> {
        let (tree, Some(list)) = (
            self.body.tree,
            operand
                .value
                .as_sequence()
                .filter(|_| operand.value.holds_carried()),
        ) else {
            return vec![operand.clone()];
        };
        let Some(items) = &list.items else {
            return vec![Operand {
                value: operand.value.innermost().clone(),
                ..operand.clone()
            }];
        };
        let place = |index: usize| match tree[operand.place.expr].kind {
            ExprKind::Display(_, written) if tree[written].len() == items.len() => {
                tree[written][index].into()
            }
            _ => operand.place.clone(),
        };
        let each = items.iter().enumerate().map(|(index, item)| Operand {
            value: item.clone(),
            place: place(index),
        });
        each.flat_map(|item| self.items_of_argument(&item))
            .collect()
    }

    fn fold(&mut self, call: &Call, operands: Vec<Operand>, meeting: Meeting) -> Option<Value> {
        let range = self.body.range(call.expr);
        let joined = operands.into_iter().reduce(|left, right| {
            let value = match left.value.is_carried() || right.value.is_carried() {
                true => combine(self, range, &left, &right, meeting),
                false => right.value.clone(),
            };
            Operand {
                value,
                place: if left.value.is_carried() {
                    left.place
                } else {
                    right.place
                },
            }
        });
        joined.map(|all| all.value)
    }

    fn numpy_result(
        &mut self,
        call: &Call<'_, 'p>,
        name: &str,
        carrier: Carrier,
        operands: &[Operand],
    ) -> Option<Value> {
        let &(behaviour, only) = FUNCTIONS.get(name)?;
        let first = operands
            .first()
            .filter(|_| only.is_empty() || only == carrier.name())?;
        let pure = |unit: Unit| Some(Carried::fixed(carrier, unit).into());
        let operator = self.decorator_arguments(call.function, "operator").next();
        match (behaviour, operands) {
            ("pure" | "to-angle" | "of-angle", _) => {
                let wanted = if behaviour == "of-angle" {
                    known("rad")
                } else {
                    Unit::one()
                };
                let numbers = if name.starts_with("logaddexp") {
                    operands
                } else {
                    &operands[..1]
                };
                let mut quantities = numbers.iter().filter(|operand| operand.value.is_carried());
                quantities
                    .all(|operand| {
                        require(self, &operand.value, operand.place.expr, wanted, Some(name))
                    })
                    .then_some(())?;
                // The logarithm of a magnitude in the astronomers' sense is not a pure number.
                first.value.as_carried()?;
                match (behaviour, call.signature.returns.as_quantity()) {
                    ("to-angle", _) => pure(known("rad")),
                    ("of-angle", Some(result)) => pure(result.unit),
                    _ => pure(Unit::one()),
                }
            }
            ("combines", [left, right])
                if name == "dot"
                    && carrier.is_pint()
                    && [left, right].iter().all(|one| one.value.is_carried())
                    || [left, right].iter().all(|one| {
                        one.value
                            .as_carried()
                            .is_none_or(|one| !one.may_be_reading())
                    }) =>
            {
                let operator = crate::infer::libraries::operator(operator?)?;
                Some(self.operate(
                    self.body.range(call.expr),
                    left.clone(),
                    operator,
                    right.clone(),
                ))
            }
            ("combines", [base, power]) if operator == Some("**") => {
                let range = self.body.range(call.expr);
                Some(exponentiate(self, range, base, power))
            }
            ("joins", [_, _]) if operator.is_some() => {
                self.fold(call, operands.to_vec(), call.meeting())
            }
            ("follows" | "joins", _) => {
                self.by_signature(call, carrier, operands, behaviour == "joins")
            }
            _ => None,
        }
    }

    fn by_signature(
        &mut self,
        call: &Call<'_, 'p>,
        carrier: Carrier,
        operands: &[Operand],
        joins: bool,
    ) -> Option<Value> {
        let is_passed = |name| self.is_passed(call.function, &call.matched, name);
        if self.has_unknown_option(call.function, &call.matched)
            || ["ord", "left", "right"].into_iter().any(is_passed)
        {
            return None;
        }
        // For each variable, its power in the parameters and what they are given.
        let mut bound: Vec<(Unit, Exponent, Vec<Operand>)> = Vec::new();
        for (index, operand) in operands
            .iter()
            .enumerate()
            .filter(|(_, operand)| operand.value != Value::None)
        {
            let is_tolerance = call.arguments[index].keyword == Some("atol")
                || self.is_passed(call.function, &[call.matched[index]], "atol");
            match call
                .expected(index)
                .as_quantity()
                .map(|wanted| wanted.unit.parts())
            {
                Some(&[(variable, power)]) if variable.is_variable() && !is_tolerance => {
                    let items = if joins {
                        self.items_of_argument(operand)
                    } else {
                        vec![operand.clone()]
                    };
                    match bound.iter_mut().find(|(known, ..)| *known == variable) {
                        Some((.., earlier)) => earlier.extend(items),
                        None => bound.push((variable, power, items)),
                    }
                }
                // Weights, a condition or the like, of which the libraries make what they will.
                _ if operand.value.holds_carried() && !joins => return None,
                _ => {}
            }
        }
        let mut solved = Vec::new();
        for (variable, power, given) in bound {
            let is_alone = given.len() == 1;
            let value = if joins || is_alone {
                self.fold(call, given, call.meeting())
            } else {
                None
            };
            solved.push((variable, power, value.unwrap_or_default()));
        }
        let returns = call.signature.returns.as_quantity()?.unit;
        let is_difference = self.is_marked(call.function, "difference");
        let factor = |(variable, power): (Unit, Exponent)| {
            let Some((_, taken, value)) = solved.iter().find(|(known, ..)| *known == variable)
            else {
                return Some(Carried::fixed(carrier, Unit::one()));
            };
            let quantity = value.as_carried().filter(|quantity| !quantity.is_unit)?;
            // What the libraries make of a reading here differs between their releases.
            let is_kept = !quantity.may_be_reading()
                || !is_difference && !self.is_marked(call.function, "adds");
            let quantity = if is_kept && !joins {
                quantity
            } else {
                quantity.untracked()
            };
            Carried {
                is_difference: quantity.is_difference || is_difference && quantity.is_fixed(),
                ..quantity
            }
            .raised(power / taken)
        };
        if !returns.has_variables() {
            let is_sure = solved
                .iter()
                .all(|(.., value)| value.as_carried().is_some_and(Carried::is_certain));
            return Some(
                Carried::fixed(carrier, returns)
                    .at_most(if is_sure {
                        Sureness::Certain
                    } else {
                        Sureness::Tentative
                    })
                    .into(),
            );
        }
        let mut factors = variables(returns).map(factor);
        let first = factors.next()??;
        factors
            .try_fold(first, |all, next| all.times(next?, Exponent::ONE))
            .map(Value::Carried)
    }
}
