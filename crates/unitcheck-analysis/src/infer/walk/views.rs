//! Other names for an array that is scaled in place. They may or may not see the change.

use super::Walker;
use crate::infer::state::Root;
use crate::syntax::*;
use crate::value::{Doubt, Sequence, Sourced, Value};

/// Functions and methods that give their array's own numbers again where they can.
const VIEWING: [&str; 11] = [
    "asarray",
    "asanyarray",
    "atleast_1d",
    "atleast_2d",
    "ravel",
    "reshape",
    "squeeze",
    "swapaxes",
    "to_numpy",
    "transpose",
    "view",
];
const VIEWS: [&str; 8] = ["T", "flat", "iloc", "loc", "real", "values", "at", "iat"];

impl Walker<'_, '_> {
    /// What the name `target` may be a view of, once it is given `held`.
    pub fn viewed(&self, target: ExprId, held: &Sourced) -> Option<Root> {
        let root = self.root(held.sites.first()?)?;
        if Some(root) == self.root(target) {
            self.root_behind(root)
        } else {
            Some(self.root_behind(root).unwrap_or(root))
        }
    }

    fn root_behind(&self, root: Root) -> Option<Root> {
        let Root::Name(symbol) = root else {
            return None;
        };
        self.cursor.env.get(self.body.slot_of(symbol)?)?.viewed
    }

    /// The name or attribute whose numbers `expr` may share.
    fn root(&self, mut expr: ExprId) -> Option<Root> {
        let tree = self.body.tree;
        loop {
            expr = match tree[expr].kind {
                ExprKind::Name(_, symbol) => return symbol.map(Root::Name),
                ExprKind::Attribute(owner, name) if VIEWS.contains(&tree[name].as_str()) => owner,
                ExprKind::Attribute(_, name) => return Some(Root::Attribute(name)),
                ExprKind::Subscript(inner, _) | ExprKind::If { then: inner, .. } => inner,
                ExprKind::Call(callee, arguments)
                    if tree
                        .last_name(callee)
                        .is_some_and(|name| VIEWING.contains(&name)) =>
                {
                    match tree[callee].kind {
                        ExprKind::Attribute(owner, _)
                            if !matches!(tree.last_name(owner), Some("np" | "numpy")) =>
                        {
                            owner
                        }
                        _ => tree.positional(arguments, 0)?,
                    }
                }
                _ => return None,
            };
        }
    }

    /// The slot of the list or array without a unit that the element `target` is in a row of.
    pub fn table_of(&self, target: ExprId) -> Option<u32> {
        let ExprKind::Subscript(row, _) = self.body.tree[target].kind else {
            return None;
        };
        let own = self.root(row)?;
        let is_own_row = matches!(self.body.tree[row].kind, ExprKind::Subscript(..)).then_some(own);
        let slot = self.slot_of_root(self.root_behind(own).or(is_own_row)?)?;
        let state = self
            .cursor
            .env
            .get(slot)
            .filter(|state| state.declared.is_none())?;
        let is_nested = state
            .held
            .value
            .as_sequence()
            .is_none_or(|rows| rows.element.as_sequence().is_some());
        (is_nested && matches!(state.held.value.innermost(), Value::Bare(_))).then_some(slot)
    }

    /// After `table[i][j] = item`, or the same through a name for the row, the table holds that unit.
    pub fn fill_table(&mut self, target: ExprId, item: &Value) {
        fn filled(rows: &Value, item: &Value) -> Value {
            match rows.as_sequence() {
                Some(list) => Sequence::of(list.kind, filled(&list.element, item)),
                None => Value::any_of([rows.clone(), item.clone()]),
            }
        }
        if let Some(slot) = self
            .table_of(target)
            .filter(|_| item.as_quantity().is_some())
            && let Some(mut state) = self.cursor.env.get(slot).cloned()
        {
            state.held = filled(&state.held.value, item).into();
            self.cursor.env.change(slot, state);
        }
    }

    /// Whether the step from `old` to `new` may have been a conversion.
    pub fn is_rescaled(&self, old: &Value, new: &Value) -> bool {
        match (old.innermost(), new.innermost()) {
            (Value::Quantity(old), Value::Quantity(new)) => {
                !old.unit.same_as(new.unit) || new.lasting_doubt() != old.lasting_doubt()
            }
            (old, new) => old.holds_unit() && !new.holds_unit(),
        }
    }

    /// `target` has been scaled in place.
    pub fn doubt_other_names(&mut self, target: ExprId) {
        let Some(own) = self.root(target) else { return };
        let root = self.root_behind(own).unwrap_or(own);
        let is_rebound = matches!(self.body.tree[target].kind, ExprKind::Name(..));
        if is_rebound && [own, root].into_iter().any(|one| self.holds_scalars(one)) {
            return;
        }
        let own_slot = self.slot_of_root(own);
        let object = own_slot
            .and_then(|slot| self.cursor.env.get(slot)?.object)
            .filter(|&object| !is_rebound || self.is_changed_in_place(target, object));
        let is_other = |walker: &Self, slot| {
            Some(slot) != own_slot
                && (object.is_none()
                    || walker
                        .cursor
                        .env
                        .get(slot)
                        .is_some_and(|state| state.object != object))
        };
        for slot in self
            .cursor
            .env
            .views_of(root)
            .into_iter()
            .chain(self.slot_of_root(root))
        {
            if is_other(self, slot) {
                self.doubt_slot(slot);
            }
        }
        if let Root::Attribute(name) = root
            && (root != own || own_slot.is_none())
            && !self.cursor.rescaled.contains(&name)
        {
            self.cursor.rescaled.push(name);
        }
    }

    /// `argument` goes to a function that scales its parameter in place.
    pub fn doubt_after_call(&mut self, argument: ExprId) {
        let is_name = matches!(self.body.tree[argument].kind, ExprKind::Name(..));
        if let Some(root) = self
            .root(argument)
            .filter(|&root| !is_name || !self.is_declared_scalar(root))
        {
            self.slot_of_root(root)
                .into_iter()
                .for_each(|slot| self.doubt_slot(slot));
            self.doubt_other_names(argument);
        }
    }

    fn doubt_slot(&mut self, slot: u32) {
        if let Some(mut state) = self.cursor.env.get(slot).cloned() {
            state.held.value = state.held.value.doubted(Doubt::ChangedInPlace);
            self.cursor.env.set(slot, state);
        }
    }

    fn slot_of_root(&self, root: Root) -> Option<u32> {
        match root {
            Root::Name(symbol) => self.body.slot_of(symbol),
            Root::Attribute(name) => self.summary.attribute_slots.get(&name).copied(),
        }
    }

    fn is_declared_scalar(&self, root: Root) -> bool {
        matches!(root, Root::Name(symbol) if self.annotations(symbol).any(|one| self.body.resolver.is_scalar(one)))
            && !self.is_container(root)
    }

    fn is_container(&self, root: Root) -> bool {
        let held = self
            .slot_of_root(root)
            .and_then(|slot| self.cursor.env.get(slot));
        held.is_some_and(|state| state.held.value.as_sequence().is_some())
    }

    /// Whether it is a number or a list of numbers, so that `name *= 2` makes a new one.
    fn holds_scalars(&self, root: Root) -> bool {
        self.is_declared_scalar(root)
            || self.is_container(root)
                && !matches!(root, Root::Name(symbol) if self.is_declared_array(symbol))
    }
}
