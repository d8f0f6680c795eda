//! Statements, but for assignments and those that branch.

use crate::declare::Annotations;
use crate::infer::state::env::State;
use crate::infer::{PathStep, Place, Purpose, Walker};
use crate::judge::{Meeting, Obstacle};
use crate::program::SourceKind;
use crate::syntax::*;
use crate::value::{Sourced, Value};

impl Walker<'_, '_> {
    pub fn block(&mut self, body: Span<Stmt>) {
        with_stack(|| {
            self.tree[body]
                .iter()
                .for_each(|statement| self.statement(statement))
        });
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement.kind {
            StmtKind::Expr(expr) => match self.tree[expr].kind {
                ExprKind::YieldFrom(iterable) => self.yield_from(iterable, false),
                _ => self.evaluate(expr),
            },
            StmtKind::Assign(targets, value) => self.assign_all(targets, value),
            StmtKind::Declare {
                target,
                annotation,
                value,
            } => self.declare(target, annotation, value),
            StmtKind::Augment(target, operator, value) => {
                self.augment(target, operator, value, statement.range)
            }
            StmtKind::Alias(value) => drop(self.annotation(Some(value), None)),
            StmtKind::Return(value) => self.return_statement(value),
            StmtKind::Raise(parts) => {
                self.tree[parts]
                    .iter()
                    .for_each(|&part| self.evaluate(part));
                self.env.reachable = false;
            }
            StmtKind::Assert(test, message) => {
                self.evaluate(test);
                message
                    .into_iter()
                    .for_each(|message| self.evaluate(message));
                self.narrow(test, true);
            }
            StmtKind::Break => self.jump(true),
            StmtKind::Continue => self.jump(false),
            StmtKind::If(clauses) => self.if_statement(&self.tree[clauses]),
            StmtKind::Match(subject, cases) => self.match_statement(subject, &self.tree[cases]),
            StmtKind::Loop(clauses) => {
                self.loop_statement(self.tree[clauses][0], self.tree[clauses][1])
            }
            StmtKind::Try(clauses) => self.try_statement(&self.tree[clauses]),
            StmtKind::With(items) => self.with_statement(&self.tree[items]),
            StmtKind::Function(id) => self.define_function(id),
            StmtKind::Class(id) => {
                let class = &self.tree[id];
                self.tree[class.decorators]
                    .iter()
                    .for_each(|&decorator| self.evaluate(decorator));
                self.define(class.symbol, Value::Class(self.module.at(id)));
            }
            // What an import binds is looked up when the name is read, so unused ones cost nothing.
            StmtKind::Import(first, end) => {
                for symbol in
                    (first.0..end.0).filter_map(|import| self.tree[ImportId(import)].symbol)
                {
                    if let Some(slot) = self
                        .slot_of(symbol)
                        .filter(|&slot| self.env.get(slot).is_some())
                    {
                        self.env.set(slot, State::default());
                    }
                }
            }
        }
    }

    pub fn evaluate(&mut self, expr: ExprId) {
        self.infer(expr);
    }

    /// What an annotation declares; mistakes in it are reported.
    pub fn annotation(&mut self, annotation: Option<ExprId>, value: Option<ExprId>) -> Value {
        if let Some(ExprKind::Name(_, Some(symbol))) = annotation.map(|one| self.tree[one].kind)
            && let Some(Value::Quantity(known)) = self.answers.annotation(symbol)
        {
            return known.clone().into();
        }
        self.read_annotations(|annotations| annotations.declaration(annotation, value))
    }

    pub fn read_annotations<T>(&mut self, read: impl FnOnce(&mut Annotations) -> T) -> T {
        let mut annotations = Annotations::new(self.resolver, self.module);
        let result = read(&mut annotations);
        if self.purpose != Purpose::Values {
            self.log.findings.append(&mut annotations.findings);
        }
        result
    }

    fn define(&mut self, symbol: Option<SymbolId>, value: Value) {
        if let Some(slot) = symbol.and_then(|symbol| self.slot_of(symbol)) {
            self.env.set(
                slot,
                State {
                    held: value.into(),
                    ..State::default()
                },
            );
        }
    }

    fn define_function(&mut self, id: FunctionId) {
        let function = &self.tree[id];
        let has_defaults = function
            .parameters
            .iter()
            .any(|parameter| parameter.default.is_some());
        if self.purpose != Purpose::Values {
            self.tree[function.decorators]
                .iter()
                .for_each(|&decorator| self.evaluate(decorator));
        }
        if has_defaults && self.purpose != Purpose::Values {
            // Defaults are plain code: the decorator replaces a function's code and nothing else.
            let was_converted =
                std::mem::replace(&mut self.converted, self.module.kind == SourceKind::Sipy);
            let signature = self.resolver.signature(self.module.at(id));
            for (parameter, declared) in function.parameters.iter().zip(&signature.parameters) {
                let declared = if declared.has_variables() {
                    &Value::Unknown
                } else {
                    declared
                };
                parameter
                    .default
                    .map(|default| self.check(default, declared, Meeting::Declaration));
            }
            self.converted = was_converted;
        }
        self.define(function.symbol, Value::Function(self.module.at(id), None));
    }

    fn with_statement(&mut self, items: &[Clause]) {
        let Some((last, managers)) = items.split_last() else {
            return;
        };
        managers.iter().for_each(|item| self.with_item(item));
        let swallows = |item: &Clause| {
            item.test.and_then(|test| self.tree.last_name(test)) == Some("suppress")
        };
        if managers.iter().any(swallows) {
            // It is a `try` with a handler that does nothing.
            let empty = Clause {
                body: Span::default(),
                ..*last
            };
            self.try_statement(&[*last, empty, empty, empty]);
        } else {
            self.block(last.body);
        }
    }

    fn with_item(&mut self, item: &Clause) {
        if let Some(manager) = item.test {
            let entered = match self.infer(manager) {
                Value::Sequence(generator) if generator.kind == Collection::Iterator => {
                    generator.element.clone()
                }
                instance @ Value::Instance(_) => self
                    .special_method(manager, &instance, "__enter__", None)
                    .unwrap_or_default(),
                _ => Value::Unknown,
            };
            if let Some(target) = item.target {
                self.bind(
                    target,
                    Place::from(manager).blocked(Obstacle::ContextManager),
                    entered,
                );
            }
        }
    }

    fn declared_result(&self) -> Value {
        self.signature
            .as_ref()
            .map_or(Value::Unknown, |signature| signature.returns.clone())
    }

    fn return_statement(&mut self, value: Option<ExprId>) {
        let is_generator = self
            .function()
            .is_some_and(|function| self.tree[function].is_generator);
        let expected = if is_generator {
            Value::Unknown
        } else {
            self.declared_result()
        };
        let value = value.map_or(Value::None, |value| {
            self.check(value, &expected, Meeting::Result)
        });
        self.leave(value.into());
    }

    /// Ends this path through the body with `value` as its result.
    pub fn leave(&mut self, value: Sourced) {
        if self.purpose == Purpose::Values && self.env.reachable {
            self.returned = Some(value.after(self.returned.take()));
            for (&name, &slot) in self
                .attribute_slots
                .iter()
                .filter(|_| self.known_attributes.is_some())
            {
                let Some(state) = self.env.get(slot) else {
                    continue;
                };
                let earlier = self.attributes_at_exit.remove(&name);
                self.attributes_at_exit
                    .insert(name, state.held.clone().after(earlier));
            }
        }
        self.env.reachable = false;
    }

    fn declared_item(&self) -> Value {
        match self.declared_result() {
            Value::Sequence(iterator) => iterator.element.clone(),
            unit @ Value::Quantity(_) => unit,
            _ => Value::Unknown,
        }
    }

    pub fn yield_value(&mut self, value: Option<ExprId>) {
        let expected = self.declared_item();
        let value = value.map_or(Value::None, |value| {
            self.check(value, &expected, Meeting::Result)
        });
        self.add_yielded(value);
    }

    pub fn yield_from(&mut self, iterable: ExprId, uses_result: bool) {
        let expected = self.declared_item();
        let value = if uses_result {
            // A converting generator in between would swallow the result.
            let generator = self.infer(iterable);
            let item = self.element(iterable, &generator);
            self.meet(
                &Place::from(iterable).blocked(Obstacle::GeneratorWithResult),
                item,
                &expected,
                Meeting::Result,
            )
        } else {
            self.check_each(iterable, &expected, Meeting::Result)
        };
        self.add_yielded(value);
    }

    /// Makes each item of `iterable` meet `expected`, and gives the item.
    pub fn check_each(&mut self, iterable: ExprId, expected: &Value, meeting: Meeting) -> Value {
        if self.is_display(iterable) {
            let all = crate::value::Sequence::of(Collection::Iterator, expected.clone());
            let value = self.check(iterable, &all, meeting);
            return self.element(iterable, &value);
        }
        let value = self.infer(iterable);
        let item = self.element(iterable, &value);
        let is_array = matches!(value, Value::Quantity(_));
        let place = if is_array {
            iterable.into()
        } else {
            Place::from(iterable).then(PathStep::Each)
        };
        self.meet(&place, item, expected, meeting)
    }

    fn add_yielded(&mut self, value: Value) {
        self.yielded = Some(Sourced::from(value).after_items(self.yielded.take()));
    }
}
