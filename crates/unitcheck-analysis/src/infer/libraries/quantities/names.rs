//! Names whose quantity is changed where it stands, or whose unit the code has tested.

use crate::infer::calls::arguments::Given;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Carried, Value};

const TESTS: [&str; 4] = ["check", "is_equivalent", "is_compatible_with", "is_unity"];
const TESTED: [&str; 7] = [
    "unit",
    "units",
    "u",
    "dimensionality",
    "dimensionless",
    "unitless",
    "physical_type",
];

impl<'p> Walker<'_, 'p> {
    /// `receiver` is `new` from here on. Gives what such a method returns.
    pub(super) fn change_in_place(&mut self, receiver: &Operand, new: Value) -> Value {
        self.note_augmented(&receiver.value, &new);
        match self
            .container_slot(receiver.place.expr)
            .filter(|&slot| self.cursor.env.get(slot).is_some())
        {
            Some(slot) => self.cursor.env.update(slot, new),
            None => self.forget_quantity(receiver.place.expr),
        }
        Value::None
    }

    /// After `target *= ...` and its like, which may have changed the object that held `old`.
    #[cold]
    pub fn note_augmented(&mut self, old: &Value, new: &Value) {
        let Some(old) = old.as_carried().filter(|old| !old.is_unit) else {
            return;
        };
        match new.as_carried() {
            Some(new) if new.has_unit_of(old) => {}
            new => self.forget_aliases(
                old,
                new.is_some_and(|new| new.dimension() == old.dimension()),
            ),
        }
    }

    /// Every name that could hold the same object as `old` may be in another unit now.
    pub(super) fn forget_aliases(&mut self, old: Carried, keeps_dimension: bool) {
        let forget = |held: Carried| {
            let may_be_it = !held.is_unit
                && held.dimension() == old.dimension()
                && (!held.is_fixed() || !old.is_fixed() || held.has_unit_of(old));
            match (may_be_it, keeps_dimension) {
                (false, _) => held.into(),
                (true, true) => held.untracked().into(),
                (true, false) => Value::SelfConverting(Some(held.carrier)),
            }
        };
        self.cursor
            .env
            .change_all(|value| value.map_carried(forget));
        self.cursor.changed.push(old);
    }

    /// What reading `expr`, which no slot of this body holds, gives.
    #[cold]
    pub fn as_read_here(&self, expr: ExprId, value: Value) -> Value {
        let (ExprKind::Name(name, _) | ExprKind::Attribute(_, name)) = self.body.tree[expr].kind
        else {
            return value;
        };
        let Some(quantity) = value.as_carried().filter(|quantity| !quantity.is_unit) else {
            return value;
        };
        if self.container_slot(expr).is_some_and(|slot| {
            self.cursor
                .env
                .get(slot)
                .is_some_and(|state| state.held.value == value)
        }) {
            return value;
        }
        let is_changed = self
            .cursor
            .changed
            .iter()
            .any(|old| old.has_unit_of(quantity));
        if is_changed || self.cursor.tested.contains(&name) {
            Value::SelfConverting(Some(quantity.carrier))
        } else if quantity.carrier.is_pint()
            && self.body.resolver.may_be_converted_in_place(
                self.body.module.id,
                quantity.carrier,
                &self.body.tree[name],
            )
        {
            quantity.untracked().into()
        } else {
            value
        }
    }

    pub(super) fn note_unit_test(&mut self, receiver: &Operand, method: &str, arguments: &[Given]) {
        if TESTS.contains(&method) {
            self.forget_quantity(receiver.place.expr);
            arguments
                .iter()
                .for_each(|argument| self.note_compared(argument.place.expr));
        }
    }

    /// `expr` is tested. If it is the unit of something, the code goes on by what it finds.
    #[cold]
    pub fn note_compared(&mut self, expr: ExprId) {
        let tree = self.body.tree;
        match tree[expr].kind {
            ExprKind::Attribute(_, name) if TESTED.contains(&tree[name].as_str()) => {
                self.forget_quantity(expr)
            }
            ExprKind::Call(callee, arguments)
                if matches!(
                    tree.last_name(callee),
                    Some("str" | "getattr" | "to_string")
                ) =>
            {
                let owner = if let ExprKind::Attribute(owner, _) = tree[callee].kind {
                    Some(owner)
                } else {
                    None
                };
                owner
                    .or(tree.positional(arguments, 0))
                    .into_iter()
                    .for_each(|inner| self.forget_quantity(inner));
            }
            _ => {}
        }
    }

    /// Nothing is known any more of the quantity that `expr` is, or is a part or the unit of.
    #[cold]
    pub fn forget_quantity(&mut self, mut expr: ExprId) {
        let tree = self.body.tree;
        let name = loop {
            match tree[expr].kind {
                ExprKind::Attribute(owner, name) if TESTED.contains(&tree[name].as_str()) => {
                    expr = owner
                }
                ExprKind::Subscript(owner, _) => expr = owner,
                ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => break name,
                _ => return,
            }
        };
        match self
            .container_slot(expr)
            .and_then(|slot| Some((slot, self.cursor.env.get(slot)?.held.value.clone())))
        {
            Some((slot, held)) => {
                let unknown = held.map_carried(|_| Value::SelfConverting(None));
                if unknown != held {
                    self.cursor.env.update(slot, unknown);
                }
            }
            None if !self.cursor.tested.contains(&name) => self.cursor.tested.push(name),
            None => {}
        }
    }
}
