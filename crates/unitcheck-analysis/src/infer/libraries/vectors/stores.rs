//! Stores into the elements of a vector, and arrays that become one by them.

use std::sync::Arc;

use ruff_python_ast::Operator;

use super::Selection;
use crate::infer::meet::meet;
use crate::infer::meet::vectors::blocked;
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::infer::walk::stores::{Destination, Store};
use crate::judge::{Meeting, Obstacle};
use crate::syntax::*;
use crate::value::{Layout, Loss, Numbers, Quantity, Sourced, Value, Vector};

/// `vector` with `new` at `selection`.
fn with_part(vector: &Vector, selection: &Selection, new: &Value) -> Option<Vector> {
    let part = match (selection, new.to_vector()) {
        (Selection::One(_), Some(row)) => Vector::all(row.uniform().unwrap_or(Value::Opaque)),
        (_, Some(part)) if part.length() != Some(1) => part,
        (_, part) => {
            Vector::all(part.map_or_else(|| new.innermost().clone(), |part| part.element()))
        }
    };
    let is_number = |element: &Value| {
        matches!(
            element,
            Value::Quantity(_) | Value::Bare(_) | Value::Unknown | Value::Opaque
        )
    };
    let part = part.map(|element| {
        if is_number(element) {
            element.clone()
        } else {
            Value::Opaque
        }
    });
    Some(vector.spliced(selection.range()?, &part))
}

impl<'p> Walker<'_, 'p> {
    pub fn vector_store(
        &mut self,
        vector: &Vector,
        (owner, index): (ExprId, ExprId),
        current: Value,
    ) -> Store<'p> {
        let slot = self
            .container_slot(owner)
            .filter(|&slot| self.cursor.env.get(slot).is_some());
        let is_declared = slot
            .and_then(|slot| self.cursor.env.get(slot))
            .is_none_or(|state| state.declared.is_some());
        let expected = if is_declared {
            current.map_quantities(|one| Quantity {
                numbers: Numbers::default(),
                ..one.clone()
            })
        } else if vector.layout == Layout::Columns
            && current
                .as_vector()
                .is_some_and(|row| row.layout == Layout::First)
        {
            // One row of a table keeps the units of the others.
            current.map(&mut |element| Store::inferred(element.clone()).expected)
        } else {
            Value::Unknown
        };
        let (selection, _) = self.selection_of(vector, index);
        Store {
            destination: slot.map_or(Destination::Elsewhere, |slot| {
                Destination::Part(slot, selection)
            }),
            expected,
            current,
        }
    }

    pub fn store_part(
        &mut self,
        target: ExprId,
        (slot, selection): (u32, &Selection),
        store: &Store,
        held: Sourced,
    ) {
        let Some(Value::Vector(vector)) = self
            .cursor
            .env
            .get(slot)
            .map(|state| state.held.value.clone())
        else {
            return;
        };
        let place = Place::from(held.sites.first().unwrap_or(target));
        let given = Operand {
            place: blocked(
                &place,
                (!held.sites.editable).then_some(Obstacle::AugmentedResult),
            ),
            value: held.value,
        };
        let is_declared = store.expected.holds_unit();
        let new = if is_declared {
            given.value
        } else {
            self.put_beside(&store.current, given)
        };
        // What the other axis leaves out stays as it was.
        let is_partial = matches!(self.body.tree[target].kind, ExprKind::Subscript(_, index) if self.leaves_out_some(&vector, index));
        let new = if is_partial {
            Sourced::from(store.current.clone())
                .join_item(new.into())
                .value
        } else {
            new
        };
        let after = match with_part(&vector, selection, &new) {
            Some(after) => after.into(),
            None if is_declared
                || new
                    .innermost()
                    .as_quantity()
                    .zip(vector.element().as_quantity())
                    .is_some_and(|(new, old)| {
                        new.unit.same_as(old.unit) && new.numbers.is_empty()
                    }) =>
            {
                Value::Vector(vector)
            }
            None => {
                self.lose_all(place.expr, &new, Loss::Stored);
                let is_kept = !new.holds_unit()
                    || self
                        .cursor
                        .env
                        .get(slot)
                        .is_some_and(|state| state.declared.is_some());
                if is_kept {
                    Value::Vector(vector)
                } else {
                    Value::Opaque
                }
            }
        };
        self.cursor.env.update(slot, after);
        let [old, new] = [&store.current, &new]
            .map(|value| value.as_vector().map_or(value.clone(), Vector::element));
        if self.is_rescaled(&old, &new)
            && old
                .as_quantity()
                .zip(new.as_quantity())
                .is_none_or(|(old, new)| old.unit.dimension() == new.unit.dimension())
        {
            self.doubt_other_names(target);
        }
    }

    fn leaves_out_some(&self, vector: &Vector, index: ExprId) -> bool {
        let keys = self.body.tree.items(&index);
        let other = keys.get(usize::from(vector.layout != Layout::Columns));
        other.is_some_and(|&key| !self.is_whole_axis(key))
    }

    /// An element that nobody declared keeps its unit if the dimension allows, since it may be part of another array.
    fn put_beside(&mut self, current: &Value, given: Operand) -> Value {
        let one = |value: &Value| {
            value
                .as_vector()
                .map_or(Some(value.innermost().clone()), Vector::uniform)
        };
        match (one(current), one(&given.value)) {
            (Some(Value::Quantity(old)), Some(Value::Quantity(new)))
                if old.unit.dimension() == new.unit.dimension() && !old.unit.same_as(new.unit) =>
            {
                let expected = Store::inferred(old.into()).expected;
                meet(
                    self,
                    &given.place,
                    given.value,
                    &expected,
                    Meeting::Declaration,
                )
            }
            _ => given.value,
        }
    }

    /// Notes where in the array of bare numbers in `slot` `item` goes. Gives all that has been stored so far.
    pub fn parts_after(&mut self, slot: u32, target: ExprId, item: &Value) -> Option<Arc<Vector>> {
        let (state, ExprKind::Subscript(_, index)) =
            (self.cursor.env.get(slot)?, self.body.tree[target].kind)
        else {
            return None;
        };
        let (tree, keys) = (self.body.tree, self.body.tree.items(&index));
        let is_slice =
            |key: &ExprId| matches!(tree[*key].kind, ExprKind::Slice(_) | ExprKind::Ellipsis);
        let layout = match keys {
            [rows, _] if self.is_whole_axis(*rows) => Layout::Columns,
            [_, others @ ..] if others.iter().all(|&key| self.is_whole_axis(key)) => Layout::First,
            _ => return None,
        };
        let is_blank = matches!(state.held.value, Value::Bare(_));
        // A trajectory is filled row by row.
        if let Some(row) = item
            .as_vector()
            .filter(|row| is_blank && row.layout == Layout::First && !is_slice(&keys[0]))
        {
            return Some(Arc::new(row.clone().laid_out(Layout::Columns)));
        }
        let parts = match &state.parts {
            _ if is_blank && item.holds_unit() => {
                Vector::all(state.held.value.clone()).laid_out(layout)
            }
            parts => Vector::clone(parts.as_deref().filter(|parts| parts.layout == layout)?),
        };
        let (selection, _) = self.selection_of(&parts, index);
        with_part(&parts, &selection, item).map(Arc::new)
    }

    /// Once elements of two dimensions are in the array in `slot`, it is the vector of its `parts`.
    pub fn keep_parts(&mut self, slot: u32, parts: Option<Arc<Vector>>) {
        let Some(mut state) = self
            .cursor
            .env
            .get(slot)
            .filter(|state| state.parts.is_some() || parts.is_some())
            .cloned()
        else {
            return;
        };
        match parts {
            Some(parts) if state.held.value == Value::Opaque => {
                (state.held, state.filled, state.parts) = (Value::Vector(parts).into(), false, None)
            }
            parts => state.parts = parts,
        }
        self.cursor.env.change(slot, state);
    }

    /// JAX's `array.at[index].set(value)` and its like, which give the changed array.
    pub fn updated_array(&mut self, callee: ExprId, arguments: Span<Argument>) -> Option<Value> {
        let tree = self.body.tree;
        let ExprKind::Attribute(element, method) = tree[callee].kind else {
            return None;
        };
        let ExprKind::Subscript(indexer, index) = tree[element].kind else {
            return None;
        };
        let ExprKind::Attribute(owner, at) = tree[indexer].kind else {
            return None;
        };
        let value = tree.positional(arguments, 0).filter(|_| {
            tree[at] == "at"
                && ["set", "add", "subtract", "min", "max"].contains(&tree[method].as_str())
        })?;
        let array = self.infer(owner);
        let key = self.key(&array, index);
        tree[arguments][1..]
            .iter()
            .for_each(|option| self.evaluate(option.value));
        let (current, given) = (
            self.subscript(element, array.clone(), index, &key),
            self.operand(value),
        );
        let range = self.body.range(element).cover(self.body.range(value));
        let new = match tree[method].as_str() {
            "set" if array.as_quantity().is_some() => meet(
                self,
                &given.place,
                given.value,
                &Store::inferred(current).expected,
                Meeting::Declaration,
            ),
            "set" => self.put_beside(&current, given),
            _ => {
                let current = Operand {
                    value: current,
                    place: Place::from(element).blocked(Obstacle::AugmentedTarget),
                };
                self.operate(range, current, Operator::Add, given)
            }
        };
        let vector = match &array {
            Value::Vector(vector) => Vector::clone(vector),
            Value::Bare(_) => Vector::all(array.clone()),
            Value::Quantity(_) => return Some(array),
            _ => return Some(Value::Unknown),
        };
        let (selection, _) = self.selection_of(&vector, index);
        Some(
            with_part(&vector, &selection, &new)
                .map_or_else(|| Value::any_of([vector.element(), new]), Value::from),
        )
    }
}
