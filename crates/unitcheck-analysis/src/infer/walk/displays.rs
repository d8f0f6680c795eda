//! Expressions that are built in place, and so can be converted part by part.

use super::Walker;
use crate::infer::arithmetic::simplify::meet_term;
use crate::infer::meet::{items_of, plainly_met};
use crate::infer::state::{Purpose, Slot};
use crate::judge::Meeting;
use crate::syntax::*;
use crate::value::{Certainty, Doubt, Mapping, MappingKind, Sequence, Sourced, Value};

impl Walker<'_, '_> {
    /// The value of an expression that meets `expected`, converted to it.
    pub fn check(&mut self, expr: ExprId, expected: &Value, meeting: Meeting) -> Value {
        if let (Value::Quantity(target), ExprKind::Name(_, Some(symbol))) =
            (expected, self.body.tree[expr].kind)
            && self.body.purpose != Purpose::Details
            && self.fixpoint.settled.is_empty()
            && !self.minds_losses()
            && self.cursor.seen.is_none()
            && let Some(Value::Quantity(value)) = self.held_by(symbol)
            && let Some(held) = plainly_met(value, target)
        {
            return held.into();
        }
        if !expected.is_informative() && !matches!(self.body.tree[expr].kind, ExprKind::Lambda(_)) {
            return match self.infer(expr) {
                Value::Unknown => expected.clone(),
                value => value.counted_as(expected),
            };
        }
        if let Value::Vector(vector) = expected
            && let Some(held) = self.check_vector(expr, vector, meeting)
        {
            return held;
        }
        if self.is_display(expr)
            || matches!(
                self.body.tree[expr].kind,
                ExprKind::If { .. } | ExprKind::Lambda(_)
            )
        {
            let value = with_stack(|| self.built(expr, expected, meeting));
            self.log.note(expr, &value);
            return value;
        }
        if let Some(frame) = self.check_frame(expr, expected, meeting) {
            return frame;
        }
        let term = if self.fixpoint.settled.contains_key(&expr) {
            self.infer(expr).into()
        } else {
            self.term(expr)
        };
        meet_term(self, expr, term, expected, meeting)
    }

    pub fn is_display(&self, expr: ExprId) -> bool {
        matches!(
            self.body.tree[expr].kind,
            ExprKind::Display(..) | ExprKind::Dict(_) | ExprKind::Comprehension(..)
        )
    }

    pub fn built(&mut self, expr: ExprId, expected: &Value, meeting: Meeting) -> Value {
        match self.body.tree[expr].kind {
            ExprKind::If {
                test,
                then,
                otherwise,
            } => {
                self.evaluate(test);
                let arms = [(then, true), (otherwise, false)].map(|(arm, outcome)| {
                    let mut value = Value::Unknown;
                    let path = self.branch(|walker| {
                        walker.narrow(test, outcome);
                        value = walker.check(arm, expected, meeting);
                    });
                    self.maybe(path);
                    Sourced::at(value, arm)
                });
                arms.into_iter()
                    .reduce(Sourced::join)
                    .map_or(Value::Unknown, |joined| joined.value)
            }
            ExprKind::Display(kind, items) => {
                self.display(kind, &self.body.tree[items], expected, meeting)
            }
            ExprKind::Dict(items) => self.dict(&self.body.tree[items], expected, meeting),
            ExprKind::Comprehension(kind, element, generators) => {
                self.comprehension(kind, element, generators, expected, meeting)
            }
            ExprKind::Lambda(function) => self.lambda(function, expected),
            _ => self.check(expr, expected, meeting),
        }
    }

    fn display(
        &mut self,
        kind: Collection,
        items: &[ExprId],
        expected: &Value,
        meeting: Meeting,
    ) -> Value {
        let has_star = items.iter().any(|&item| self.body.tree.is_starred(item));
        let declared_items =
            items_of(self, expected).filter(|declared| declared.len() == items.len() && !has_star);
        let each = element_of(expected);
        let mut values = Vec::with_capacity(items.len());
        let mut element: Option<Sourced> = None;
        for (index, &item) in items.iter().enumerate() {
            let expected = declared_items
                .as_ref()
                .map_or(&each, |declared| &declared[index]);
            let held = match self.body.tree[item].kind {
                ExprKind::Starred(inner) => self.check_each(inner, expected, meeting).into(),
                _ => Sourced::at(self.check(item, expected, meeting), item),
            };
            values.push(held.value.clone());
            element = Some(held.after_items(element));
        }
        let is_declared = each.is_informative() || declared_items.is_some();
        let has_unknown = values.contains(&Value::Unknown);
        let element = element
            .map(|all| {
                if has_unknown {
                    all.value.doubted(Doubt::UnknownItem)
                } else {
                    all.value
                }
            })
            .filter(|_| !each.is_informative() || declared_items.is_some());
        let is_ordered =
            kind != Collection::Set && !has_star && (!is_declared || kind == Collection::Tuple);
        Sequence::with(
            kind,
            element.unwrap_or(each),
            is_ordered.then_some(values),
            is_declared,
        )
    }

    pub fn dict(&mut self, items: &[ExprId], expected: &Value, meeting: Meeting) -> Value {
        let declared = match expected {
            Value::Mapping(mapping) => Some(mapping.clone()),
            _ => None,
        };
        let (mut keys, mut values, mut entries) = (Vec::new(), None::<Sourced>, Vec::new());
        for pair in items.chunks_exact(2) {
            if matches!(self.body.tree[pair[0]].kind, ExprKind::Ellipsis) {
                let spread = self.check(pair[1], expected, meeting);
                // It may have any key.
                for (_, entry) in entries
                    .iter_mut()
                    .filter(|(_, entry): &&mut (_, Value)| entry.holds_carried())
                {
                    *entry = entry.without_quantities();
                }
                values = values.map(|all| Sourced {
                    value: all.value.without_quantities(),
                    ..all
                });
                let Value::Mapping(other) = spread else {
                    continue;
                };
                entries.retain(|(name, _): &(ruff_python_ast::name::Name, _)| {
                    other.entry(name).is_none()
                });
                entries.extend(other.entries.iter().cloned());
                values = Some(Sourced::from(other.value.clone()).after_items(values));
                continue;
            }
            let key = self.check(
                pair[0],
                declared.as_ref().map_or(&Value::Unknown, |dict| &dict.key),
                meeting,
            );
            let name = self.text_of(&key);
            let expected = declared
                .as_ref()
                .map_or_else(|| element_of(expected), |dict| dict.get(name));
            let mut value = self.check(pair[1], &expected, meeting);
            if self.body.implied
                && !expected.holds_unit()
                && value.holds_unit()
                && let Some(clue) = self.body.resolver.keyed(self.body.module, pair[0])
            {
                value = self.meet_clue(&pair[1].into(), value, &clue, Meeting::Declaration);
            }
            entries.extend(name.map(|name| (name.into(), value.clone())));
            values = Some(Sourced::at(value, pair[1]).after_items(values));
            keys.push(key);
        }
        if declared.is_some_and(|dict| {
            dict.kind != MappingKind::Dict || dict.value_parts().any(Value::is_informative)
        }) {
            return expected.clone();
        }
        Mapping::dict(
            Value::any_of(keys),
            values.map_or(Value::Unknown, |all| all.value),
            entries,
            false,
        )
    }

    fn comprehension(
        &mut self,
        kind: Collection,
        element: ExprId,
        generators: Span<Generator>,
        expected: &Value,
        meeting: Meeting,
    ) -> Value {
        self.enter_generators(generators);
        let is_declared = expected.is_informative();
        if kind != Collection::Dict {
            return Sequence::with(
                kind,
                self.check(element, &element_of(expected), meeting),
                None,
                is_declared,
            );
        }
        let pair = match expected {
            Value::Mapping(dict) => vec![dict.key.clone(), dict.value.clone()],
            other => vec![Value::Unknown, element_of(other)],
        };
        let pair = self.built(element, &Sequence::tuple(pair, true), meeting);
        let part = |index| {
            pair.as_sequence()
                .map_or(Value::Unknown, |pair| pair.item(Some(index)))
        };
        Mapping::dict(part(0.0), part(1.0), Vec::new(), is_declared)
    }

    pub fn enter_generators(&mut self, generators: Span<Generator>) {
        for generator in &self.body.tree[generators] {
            let (place, item) = self.items_for(generator.target, generator.iterable);
            self.bind(generator.target, place, item);
            for &condition in &self.body.tree[generator.conditions] {
                self.evaluate(condition);
                self.narrow(condition, true);
            }
        }
    }

    fn lambda(&mut self, id: FunctionId, expected: &Value) -> Value {
        let function = &self.body.tree[id];
        let (parameters, returns) = match expected {
            Value::Callable(callable) => (callable.parameters.as_slice(), &callable.returns),
            _ => (&[][..], &Value::Unknown),
        };
        for (index, parameter) in function.parameters.iter().enumerate() {
            let default = parameter.default.map(|default| self.infer(default));
            let value = parameters
                .get(index)
                .cloned()
                .or(default.filter(Value::holds_unit));
            let state = Slot {
                held: value.unwrap_or_default().into(),
                ..Slot::default()
            };
            let slot = self.body.tree[parameter.symbol].slot;
            self.cursor.env.set(slot, state);
        }
        // A lambda cannot declare the units of its constants, so no dimension is held against it.
        let returns = returns.map(&mut |part| match part {
            Value::Quantity(quantity) => quantity.clone().at_most(Certainty::Lenient).into(),
            other => other.clone(),
        });
        let Some(body) = function.lambda_body else {
            return Value::Unknown;
        };
        let result = self.check(body, &returns, Meeting::Result);
        self.account_for(body);
        Value::callable(
            Vec::new(),
            if function.is_generator {
                Value::Unknown
            } else {
                result
            },
        )
    }
}

/// What each item of a display must be to meet `expected`; a plain unit stands for an array.
fn element_of(expected: &Value) -> Value {
    match expected {
        Value::Sequence(sequence)
            if sequence.items.is_none() || sequence.element.as_quantity().is_some() =>
        {
            sequence.element.clone()
        }
        Value::Quantity(_) => expected.clone(),
        _ => Value::Unknown,
    }
}
