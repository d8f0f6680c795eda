//! Branches, loops, `try` and `match`.

use std::rc::Rc;

use ruff_python_ast::{CmpOp, UnaryOp};

use super::{WALKS_BEFORE_WIDENING, Walker};
use crate::declare::Target;
use crate::infer::state::{Changes, Cursor, Exits, PathStep, Place, Slot};
use crate::judge::{Meeting, Obstacle};
use crate::syntax::*;
use crate::value::{Certainty, Loss, Value};

impl Walker<'_, '_> {
    /// Walks one branch and goes back, giving what it assigned if it reaches its end.
    pub fn branch(&mut self, walk: impl FnOnce(&mut Self)) -> Option<Changes> {
        let (mark, reachable) = (self.cursor.env.enter(), self.cursor.env.reachable);
        self.cursor.env.reachable = true;
        walk(self);
        let path = self.cursor.env.leave(mark);
        self.cursor.env.reachable = reachable;
        path
    }

    fn merge(&mut self, paths: impl IntoIterator<Item = Changes>) {
        let was_reachable = self.cursor.env.reachable;
        self.cursor.env.merge(paths.into_iter().collect());
        self.cursor.env.reachable &= was_reachable;
    }

    pub fn if_statement(&mut self, clauses: &[Clause]) {
        let mut paths = Vec::new();
        let has_else = clauses.last().is_some_and(|clause| clause.test.is_none());
        // The first test is always evaluated, so it is in no branch.
        clauses[0]
            .test
            .into_iter()
            .for_each(|test| self.evaluate(test));
        let otherwise = self.branch(|walker| {
            let start = walker.cursor.env.checkpoint();
            for (index, clause) in clauses.iter().enumerate() {
                clause
                    .test
                    .filter(|_| index > 0)
                    .into_iter()
                    .for_each(|test| walker.evaluate(test));
                walker.branch(|walker| {
                    clause
                        .test
                        .into_iter()
                        .for_each(|test| walker.narrow(test, true));
                    walker.block(clause.body);
                    paths.extend(
                        walker
                            .cursor
                            .env
                            .reachable
                            .then(|| walker.cursor.env.changes(start)),
                    );
                    walker.cursor.env.reachable = false;
                });
                clause
                    .test
                    .into_iter()
                    .for_each(|test| walker.narrow(test, false));
            }
        });
        self.merge(paths.into_iter().chain(otherwise.filter(|_| !has_else)));
    }

    /// Notes the names that cannot be `None` where `test` is as true as `outcome`.
    pub fn narrow(&mut self, test: ExprId, outcome: bool) {
        let tree = self.body.tree;
        match tree[test].kind {
            ExprKind::Unary(UnaryOp::Not, inner) => with_stack(|| self.narrow(inner, !outcome)),
            ExprKind::And(parts) if outcome => {
                tree[parts].iter().for_each(|&one| self.narrow(one, true))
            }
            ExprKind::Or(parts) if !outcome => {
                tree[parts].iter().for_each(|&one| self.narrow(one, false))
            }
            ExprKind::Compare(name, rest) => {
                if let [(operator, other)] = tree[rest]
                    && matches!(tree[other].kind, ExprKind::None)
                    && operator == if outcome { CmpOp::IsNot } else { CmpOp::Is }
                {
                    self.narrow(name, true);
                }
            }
            ExprKind::Call(callee, arguments)
                if outcome && tree.last_name(callee) == Some("isinstance") =>
            {
                if let [
                    Argument { value: subject, .. },
                    Argument { value: class, .. },
                ] = tree[arguments]
                    && let ExprKind::Name(_, Some(symbol)) = tree[subject].kind
                    && let Some(slot) = self.body.slot_of(symbol)
                    && let Some(Value::Instance(_) | Value::Unknown) =
                        self.cursor.env.get(slot).map(|state| &state.held.value)
                    && let Target::Symbol(class) =
                        self.body.resolver.definition(self.body.module.id, class)
                    && let Some(class) = self
                        .body
                        .resolver
                        .class_of(class)
                        .filter(|class| !class.module.is_library())
                {
                    self.cursor.env.update(slot, Value::Instance(class));
                }
            }
            ExprKind::Named(name, _) => self.narrow(name, outcome),
            ExprKind::Name(_, Some(symbol)) if outcome => {
                if let Some(slot) = self.body.slot_of(symbol)
                    && let Some(Value::Quantity(held)) =
                        self.cursor.env.get(slot).map(|state| &state.held.value)
                    && held.optional
                {
                    let present = Value::from(held.clone()).or_none(false);
                    self.cursor.env.update(slot, present);
                }
            }
            _ => {}
        }
    }

    pub fn jump(&mut self, is_break: bool) {
        let Cursor { loops, env, .. } = &mut self.cursor;
        if let Some(exits) = loops.last_mut().filter(|_| env.reachable) {
            let path = env.changes(exits.mark);
            if is_break {
                &mut exits.breaks
            } else {
                &mut exits.continues
            }
            .push(path);
        }
        self.cursor.env.reachable = false;
    }

    pub fn loop_statement(&mut self, body: Clause, otherwise: Clause) {
        let Some(head) = body.test else { return };
        let item = body
            .target
            .map(|target| (target, self.items_for(target, head)));
        if let Some(back) = self.fixpoint.back_edges.get(&head) {
            self.merge([Changes::new(), back.clone()]);
        }

        let (reachable, reports) = (self.cursor.env.reachable, self.log.reports());
        if item.is_none() {
            self.evaluate(head);
        }
        let mark = self.cursor.env.enter();
        self.cursor.loops.push(Exits {
            mark,
            breaks: Vec::new(),
            continues: Vec::new(),
        });
        match item {
            Some((target, (place, item))) => self.bind(target, place, item),
            None => self.narrow(head, true),
        }
        self.block(body.body);
        let end = self.cursor.env.leave(mark);
        self.cursor.env.reachable = reachable;
        let Some(Exits {
            breaks,
            mut continues,
            ..
        }) = self.cursor.loops.pop()
        else {
            return;
        };
        continues.extend(end);
        let mut back = self.cursor.env.joined(continues);
        self.remember_back_edge(head, &mut back, self.log.reports() > reports);

        let is_endless =
            body.target.is_none() && &self.body.module.text[self.body.range(head)] == "True";
        let finished = self.branch(|walker| {
            walker.merge([Changes::new(), back]);
            walker.block(otherwise.body);
        });
        self.merge(finished.filter(|_| !is_endless).into_iter().chain(breaks));
    }

    /// What `for target in iterable` binds, and where a conversion of it goes.
    pub fn items_for(&mut self, target: ExprId, iterable: ExprId) -> (Place, Value) {
        let declared = self.declared_for(target);
        if declared.holds_unit() {
            let item = self.check_each(iterable, &declared, Meeting::Declaration);
            return (iterable.into(), item);
        }
        let value = self.infer(iterable);
        (
            Place::from(iterable).then(PathStep::Each),
            self.element(iterable, &value),
        )
    }

    fn remember_back_edge(&mut self, head: ExprId, back: &mut Changes, has_reported: bool) {
        let previous = self.fixpoint.back_edges.remove(&head).unwrap_or_default();
        let (mut remembered, mut has_lost_unit) = (Changes::new(), false);
        for (slot, state) in back {
            let before = self.cursor.env.get(*slot);
            // `volume *= side` has another dimension each time round, and is no fault.
            let grows = before.is_some_and(|before| grows(&before.held.value, &state.held.value));
            let earlier = previous
                .binary_search_by_key(slot, |&(known, _)| known)
                .ok()
                .map(|index| &previous[index]);
            let is_given_up = self.fixpoint.walks >= WALKS_BEFORE_WIDENING
                && (self.is_changed_by(*slot, state)
                    || earlier.is_some_and(|(_, state)| matches!(state.held.value, Value::Opaque)));
            let is_widened = state.declared.is_none() && (grows || is_given_up);
            let is_faulty = state.held.value.has_opaque_part()
                || state.held.value.any_quantity(&mut |one| {
                    one.certainty == Certainty::Lenient && state.declared.is_some()
                });
            if is_widened {
                // A container that grows without end, such as a linked list, is no fault.
                let is_declared = |Slot { held, .. }: &Slot| {
                    matches!(held.value, Value::Quantity(_) | Value::Join(_))
                        && held.value.any_quantity(&mut |one| one.is_declared())
                };
                has_lost_unit |= !grows && (is_declared(state) || before.is_some_and(is_declared));
                Rc::make_mut(state).held = Value::Opaque.into();
            } else if has_reported && is_faulty {
                // Carried round, a faulty value would silence the finding that it came from.
                remembered.extend(earlier.cloned());
                continue;
            }
            self.fixpoint.unstable |= self.is_changed_by(*slot, state);
            remembered.push((*slot, state.clone()));
        }
        self.fixpoint.back_edges.insert(head, remembered);
        if has_lost_unit && self.is_converting() {
            self.fixpoint.given_up.get_or_insert(head);
        }
    }

    /// The value of a fault that has been mended, as by settling a join, would go round for ever.
    pub fn forget_faulty_back_edges(&mut self) {
        for back in self.fixpoint.back_edges.values_mut() {
            back.retain(|(_, state)| !state.held.value.has_opaque_part());
        }
    }

    /// Whether the next round of a loop would find more in `slot` than this one did.
    fn is_changed_by(&self, slot: u32, state: &Slot) -> bool {
        match self.cursor.env.get(slot) {
            Some(before) => before.joined_value(state).value != before.held.value,
            None => self.cursor.env.read_early.contains(&slot),
        }
    }

    pub fn try_statement(&mut self, clauses: &[Clause]) {
        let [body, otherwise, finally, handlers @ ..] = clauses else {
            return;
        };
        let mut attempted = Changes::new();
        let completed = self.branch(|walker| {
            let start = walker.cursor.env.checkpoint();
            walker.block(body.body);
            attempted = walker.cursor.env.everything_since(start);
            walker.block(otherwise.body);
        });
        let mut paths: Vec<Changes> = completed.into_iter().collect();
        for handler in handlers {
            paths.extend(self.branch(|walker| {
                walker.merge([Changes::new(), attempted.clone()]);
                handler
                    .test
                    .into_iter()
                    .for_each(|kind| walker.evaluate(kind));
                handler
                    .target
                    .into_iter()
                    .for_each(|name| walker.bind(name, name.into(), Value::Unknown));
                walker.block(handler.body);
            }));
        }
        let (was_reachable, goes_on) = (self.cursor.env.reachable, !paths.is_empty());
        self.merge(if goes_on {
            paths
        } else {
            vec![Changes::new(), attempted]
        });
        self.cursor.env.reachable = was_reachable;
        self.block(finally.body);
        self.cursor.env.reachable &= goes_on;
    }

    pub fn match_statement(&mut self, subject: ExprId, cases: &[Clause]) {
        let value = self.infer(subject);
        if value.is_carried() {
            self.note_compared(subject);
            self.forget_quantity(subject);
        }
        if let Value::Quantity(number) = &value {
            self.lose(subject, number, Loss::Key);
        }
        let mut paths = Vec::new();
        let mut is_exhaustive = false;
        for case in cases {
            let Some(pattern) = case.target else { continue };
            is_exhaustive |= case.test.is_none()
                && matches!(self.body.tree[pattern].kind, ExprKind::And(parts) if self.body.tree[parts].len() == 1);
            paths.extend(self.branch(|walker| {
                walker.bind_pattern(pattern, value.clone());
                case.test
                    .into_iter()
                    .for_each(|guard| walker.evaluate(guard));
                walker.block(case.body);
            }));
        }
        self.merge(paths.into_iter().chain((!is_exhaustive).then(Changes::new)));
    }

    fn bind_pattern(&mut self, pattern: ExprId, value: Value) {
        let tree = self.body.tree;
        with_stack(|| match tree[pattern].kind {
            ExprKind::Name(..) => self.bind(
                pattern,
                Place::from(pattern).blocked(Obstacle::Pattern),
                value,
            ),
            ExprKind::And(parts) | ExprKind::Or(parts) => {
                tree[parts]
                    .iter()
                    .for_each(|&part| self.bind_pattern(part, value.clone()));
            }
            ExprKind::Starred(rest) => self.bind_pattern(rest, value),
            ExprKind::Display(_, parts) => {
                let items = self.unpack(pattern, &value, &tree[parts]);
                tree[parts]
                    .iter()
                    .zip(items)
                    .for_each(|(&part, item)| self.bind_pattern(part, item));
            }
            ExprKind::Dict(items) => {
                for pair in tree[items].chunks_exact(2) {
                    let entry = match (&value, tree.text(pair[0])) {
                        (Value::Mapping(mapping), key @ Some(_)) => mapping.get(key),
                        _ => Value::Unknown,
                    };
                    self.bind_pattern(pair[1], entry);
                }
            }
            ExprKind::Call(class, arguments) => self.bind_class_pattern(class, arguments, &value),
            _ => {}
        });
    }

    fn bind_class_pattern(&mut self, class: ExprId, arguments: Span<Argument>, subject: &Value) {
        let class = self.infer(class);
        for (index, argument) in self.body.tree[arguments].iter().enumerate() {
            let part = match (&class, argument.passing) {
                (Value::Class(class), Passing::Keyword(name)) => self.attribute(
                    argument.value,
                    Value::Instance(*class),
                    &self.body.tree[name],
                ),
                (Value::Class(class), _) => self
                    .body
                    .resolver
                    .fields(*class)
                    .get(index)
                    .map_or(Value::Unknown, |field| field.declared.clone()),
                // `case float(x)` binds the subject itself.
                (_, Passing::Positional) if subject.as_quantity().is_some() => subject.clone(),
                _ => Value::Unknown,
            };
            self.bind_pattern(argument.value, part);
        }
    }
}

/// Whether a round of a loop, or one path through it, has made a product of another dimension.
fn grows(old: &Value, new: &Value) -> bool {
    let (Value::Quantity(old), Value::Quantity(_) | Value::Join(_)) = (old, new) else {
        return false;
    };
    new.any_quantity(&mut |new| new.derived && old.unit.dimension() != new.unit.dimension())
}
