//! Statements, but for assignments and those that branch.

use super::Walker;
use crate::declare::Annotations;
use crate::infer::meet::meet;
use crate::infer::meet::refusals::enforce;
use crate::infer::state::{PathStep, Place, Purpose, Slot, State};
use crate::judge::{Meeting, Mode, Obstacle};
use crate::program::SourceKind;
use crate::syntax::*;
use crate::value::{Loss, Sequence, Sourced, Value};

impl Walker<'_, '_> {
    pub fn block(&mut self, body: Span<Stmt>) {
        with_stack(|| {
            self.body.tree[body].iter().for_each(|statement| {
                let watch = self.watch();
                self.statement(statement);
                self.end_watch(watch, &Value::None, Loss::NotFollowed);
            })
        });
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement.kind {
            StmtKind::Expr(expr) => match self.body.tree[expr].kind {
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
                self.body.tree[parts]
                    .iter()
                    .for_each(|&part| self.evaluate_message(part));
                self.cursor.env.reachable = false;
            }
            StmtKind::Assert(test, message) => {
                self.evaluate(test);
                message
                    .into_iter()
                    .for_each(|message| self.evaluate_message(message));
                self.narrow(test, true);
            }
            StmtKind::Break => self.jump(true),
            StmtKind::Continue => self.jump(false),
            StmtKind::If(clauses) => self.if_statement(&self.body.tree[clauses]),
            StmtKind::Match(subject, cases) => {
                self.match_statement(subject, &self.body.tree[cases])
            }
            StmtKind::Loop(clauses) => {
                self.loop_statement(self.body.tree[clauses][0], self.body.tree[clauses][1])
            }
            StmtKind::Try(clauses) => self.try_statement(&self.body.tree[clauses]),
            StmtKind::With(items) => self.with_statement(&self.body.tree[items]),
            StmtKind::Function(id) => self.define_function(id),
            StmtKind::Class(id) => {
                let class = &self.body.tree[id];
                self.body.tree[class.decorators]
                    .iter()
                    .for_each(|&decorator| self.evaluate(decorator));
                self.define(class.symbol, Value::Class(self.body.module.at(id)));
            }
            // What an import binds is looked up when the name is read, so unused ones cost nothing.
            StmtKind::Import(first, end) => {
                let tree = self.body.tree;
                for symbol in (first.0..end.0).filter_map(|import| tree[ImportId(import)].symbol) {
                    if let Some(slot) = self
                        .body
                        .slot_of(symbol)
                        .filter(|&slot| self.cursor.env.get(slot).is_some())
                    {
                        self.cursor.env.set(slot, Slot::default());
                    }
                }
            }
        }
    }

    pub fn evaluate(&mut self, expr: ExprId) {
        self.infer(expr);
    }

    /// What goes into an exception is no result.
    fn evaluate_message(&mut self, expr: ExprId) {
        let was_muted = std::mem::replace(&mut self.losses.is_muted, true);
        self.evaluate(expr);
        self.losses.is_muted = was_muted;
    }

    /// What an annotation declares; mistakes in it are reported.
    pub fn annotation(&mut self, annotation: Option<ExprId>, value: Option<ExprId>) -> Value {
        if let Some(ExprKind::Name(_, Some(symbol))) =
            annotation.map(|one| self.body.tree[one].kind)
            && let Some(Value::Quantity(known)) = self.body.answers.annotation(symbol)
        {
            return known.clone().into();
        }
        self.read_annotations(|annotations| annotations.declaration(annotation, value))
    }

    pub fn read_annotations<T>(&mut self, read: impl FnOnce(&mut Annotations) -> T) -> T {
        let mut annotations = Annotations::new(self.body.resolver, self.body.module);
        let result = read(&mut annotations);
        self.log.remark(annotations.findings);
        result
    }

    fn define(&mut self, symbol: Option<SymbolId>, value: Value) {
        if let Some(slot) = symbol.and_then(|symbol| self.body.slot_of(symbol)) {
            self.cursor.env.set(
                slot,
                Slot {
                    held: value.into(),
                    ..Slot::default()
                },
            );
        }
    }

    fn define_function(&mut self, id: FunctionId) {
        let function = &self.body.tree[id];
        if !self.summary.first_readers.is_empty() {
            self.begin_histories(id);
        }
        if self.cursor.seen.is_some() && self.body.function().is_some() {
            self.note_lent(id);
        }
        let has_defaults = function
            .parameters
            .iter()
            .any(|parameter| parameter.default.is_some());
        if self.body.purpose != Purpose::Values {
            self.body.tree[function.decorators]
                .iter()
                .for_each(|&decorator| self.evaluate(decorator));
        }
        if has_defaults && self.body.purpose != Purpose::Values {
            // Defaults are plain code: the decorator replaces a function's code and nothing else.
            let is_sipy = self.body.module.kind == SourceKind::Sipy;
            let mode = std::mem::replace(
                &mut self.cursor.mode,
                if is_sipy {
                    Mode::Converting
                } else {
                    Mode::Plain
                },
            );
            let signature = self.body.resolver.signature(self.body.module.at(id));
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
            self.cursor.mode = mode;
        }
        self.define(
            function.symbol,
            Value::Function(self.body.module.at(id), None),
        );
    }

    /// A nested function sees what its names hold when it is defined, and all that they get later.
    fn begin_histories(&mut self, function: FunctionId) {
        for slot in self.body.slots_read_by(function).collect::<Vec<_>>() {
            let is_first = self.summary.first_readers.get(&slot) == Some(&function);
            self.cursor.env.note_in_history(slot, is_first);
        }
    }

    fn with_statement(&mut self, items: &[Clause]) {
        let Some((last, managers)) = items.split_last() else {
            return;
        };
        managers.iter().for_each(|item| self.with_item(item));
        let swallows = |item: &Clause| {
            item.test.and_then(|test| self.body.tree.last_name(test)) == Some("suppress")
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
        self.body
            .signature
            .as_ref()
            .map_or(Value::Unknown, |signature| signature.returns.clone())
    }

    fn return_statement(&mut self, value: Option<ExprId>) {
        let is_generator = self
            .body
            .function()
            .is_some_and(|function| self.body.tree[function].is_generator);
        let expected = if is_generator {
            Value::Unknown
        } else {
            self.declared_result()
        };
        let value = value.map_or(Value::None, |value| self.give(value, &expected));
        self.leave(value.into());
    }

    /// A value that is returned or yielded.
    fn give(&mut self, expr: ExprId, expected: &Value) -> Value {
        let value = self.check(expr, expected, Meeting::Result);
        self.account_for(expr);
        if let Some(demand) = self
            .body
            .signature
            .and_then(|signature| signature.wrapper.as_ref()?.result)
        {
            let returned = self.seen_at(expr);
            enforce(self, &returned, expr, demand, None);
        }
        if !expected.holds_unit() {
            self.rely_on_all(expr, &value);
            if self.body.implied {
                self.implied_return(expr, &value);
            }
        }
        value
    }

    /// Ends this path through the body with `value` as its result.
    pub fn leave(&mut self, value: Sourced) {
        let State {
            body,
            cursor,
            summary,
            ..
        } = &mut self.0;
        if body.purpose == Purpose::Values && cursor.env.reachable {
            summary.returned = Some(value.after(summary.returned.take()));
            let slots = summary.attribute_slots.iter();
            for (&name, &slot) in slots.filter(|_| body.known_attributes.is_some()) {
                let Some(state) = cursor.env.get(slot) else {
                    continue;
                };
                let earlier = summary.attributes_at_exit.remove(&name);
                summary
                    .attributes_at_exit
                    .insert(name, state.held.clone().after(earlier));
            }
        }
        cursor.env.reachable = false;
    }

    fn declared_item(&self) -> Value {
        match self.declared_result() {
            Value::Sequence(iterator) => iterator.element.clone(),
            unit @ Value::Quantity(_) => unit,
            _ => Value::Unknown,
        }
    }

    /// Gives what is sent back.
    pub fn yield_value(&mut self, value: Option<ExprId>) -> Value {
        let expected = self.declared_item();
        let value = value.map_or(Value::None, |value| self.give(value, &expected));
        self.add_yielded(value);
        let generator = self.declared_result();
        generator
            .as_sequence()
            .and_then(|generator| generator.sent.as_deref().cloned())
            .unwrap_or_default()
    }

    pub fn yield_from(&mut self, iterable: ExprId, uses_result: bool) {
        let expected = self.declared_item();
        let value = if uses_result {
            // A converting generator in between would swallow the result.
            let generator = self.infer(iterable);
            let item = self.element(iterable, &generator);
            meet(
                self,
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
            let all = Sequence::of(Collection::Iterator, expected.clone());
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
        meet(self, &place, item, expected, meeting)
    }

    fn add_yielded(&mut self, value: Value) {
        self.summary.yielded = Some(Sourced::from(value).after_items(self.summary.yielded.take()));
    }
}
