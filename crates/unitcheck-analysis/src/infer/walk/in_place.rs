//! Arrays, columns and containers whose numbers are changed where they stand.

use super::Walker;
use super::stores::{Destination, Store};
use crate::ids::In;
use crate::infer::state::Object;
use crate::syntax::*;
use crate::value::{Doubt, Mapping, MappingKind, Numbers, Quantity, Sequence, Sourced, Value};

/// Attributes that give the same numbers again, not a copy.
const VIEWS: [&str; 6] = ["loc", "iloc", "at", "iat", "values", "flat"];

/// What a slot holds, or one column or entry of it.
#[derive(Clone, Copy, PartialEq)]
pub struct Location<'p> {
    pub slot: u32,
    pub column: Option<&'p str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    Part,
}

impl<'p> Walker<'_, 'p> {
    /// Where the numbers of `expr` live.
    pub fn location(&self, expr: ExprId) -> Option<Location<'p>> {
        let tree = self.body.tree;
        let (owner, name) = match tree[expr].kind {
            ExprKind::Attribute(owner, name) if !self.is_self(owner) => {
                let name = tree[name].as_str();
                (owner, Some(name).filter(|name| !VIEWS.contains(name)))
            }
            ExprKind::Subscript(owner, index) => {
                let last = tree.items(&index).last();
                (owner, last.and_then(|&key| tree.text(key)))
            }
            _ => {
                let slot = self.container_slot(expr)?;
                return Some(Location { slot, column: None });
            }
        };
        let outer = with_stack(|| self.location(owner))?;
        match (
            &self.cursor.env.get(outer.slot)?.held.value,
            outer.column,
            name,
        ) {
            (_, _, None) => Some(outer),
            // An array's numbers are its `data`, where a frame may have a column of that name.
            (Value::Quantity(_), _, Some("data")) | (_, Some(_), Some("data")) => Some(outer),
            (Value::Mapping(mapping), None, Some(name)) => Some(Location {
                column: Some(name).filter(|_| has_column(mapping, name)),
                ..outer
            }),
            (Value::Sequence(fields), None, Some(name)) => {
                self.field_index(fields, name).map(|_| Location {
                    column: Some(name),
                    ..outer
                })
            }
            _ => None,
        }
    }

    /// Notes that after `target = value` both hold one object, if `value` is another name for it.
    pub fn note_second_name(&mut self, target: ExprId, value: ExprId) {
        let source = match self.body.tree[value].kind {
            ExprKind::Call(callee, arguments)
                if self.body.tree[arguments].len() == 1
                    && matches!(
                        self.body.tree.last_name(callee),
                        Some("asarray" | "asanyarray" | "atleast_1d")
                    ) =>
            {
                self.body.tree[arguments][0].value
            }
            _ => value,
        };
        let Some(old) = self.container_slot(source) else {
            return;
        };
        let Some(new) = self.slot_of_name(target) else {
            return;
        };
        let (Some(second), Some(first)) = (self.cursor.env.get(new), self.cursor.env.get(old))
        else {
            return;
        };
        let is_same = match (&first.held.value, &second.held.value) {
            // A value that was converted is a copy.
            (Value::Quantity(first), Value::Quantity(second)) => first.unit.same_as(second.unit),
            (
                first
                @ (Value::Sequence(_) | Value::Mapping(_) | Value::Bare(_) | Value::Vector(_)),
                second,
            ) => first == second,
            _ => false,
        };
        if is_same {
            let object = first.object.unwrap_or(source.into());
            self.cursor.env.mark_object([old, new], object);
        }
    }

    /// The slot of `target` and the object in it, if other names hold that too.
    pub fn shared_object(&self, target: ExprId) -> Option<(u32, Object)> {
        let slot = self.slot_of_name(target)?;
        Some((slot, self.cursor.env.get(slot)?.object?))
    }

    /// Whether `name *= 2` changes an object where it stands, as it does not change a number.
    pub fn is_changed_in_place(&self, name: ExprId, object: Object) -> bool {
        [name, object.first_name()].into_iter().any(|name| matches!(self.body.tree[name].kind, ExprKind::Name(_, Some(symbol)) if self.is_declared_array(symbol)))
    }

    pub fn is_declared_array(&self, symbol: SymbolId) -> bool {
        self.annotations(symbol)
            .any(|one| self.body.resolver.is_array(one))
    }

    pub fn annotations(&self, symbol: SymbolId) -> impl Iterator<Item = In<ExprId>> {
        let annotation = move |binding: &Binding| match binding.kind {
            BindingKind::Declare { annotation, .. } => Some(annotation),
            BindingKind::Parameter(function) => {
                self.body.tree[function]
                    .parameters
                    .iter()
                    .find(|one| one.symbol == symbol)?
                    .annotation
            }
            _ => None,
        };
        self.body.tree[symbol]
            .bindings
            .iter()
            .filter_map(annotation)
            .map(|one| self.body.module.at(one))
    }

    /// Whether `owner[index]` leaves out no row.
    pub fn extent(&self, owner: ExprId, index: ExprId) -> Extent {
        let tree = self.body.tree;
        let is_all = |&key: &ExprId| match tree[key].kind {
            ExprKind::Slice(bounds) => tree[bounds].is_empty(),
            kind => matches!(kind, ExprKind::Ellipsis | ExprKind::Text(..)),
        };
        let is_of_part = matches!(tree[owner].kind, ExprKind::Subscript(_, key) if !is_all(&key));
        if tree.items(&index).iter().all(is_all) && !is_of_part {
            Extent::Whole
        } else {
            Extent::Part
        }
    }

    /// Follows `store` into the numbers at `location`, if that is known.
    pub fn within(
        mut store: Store<'p>,
        location: Option<Location<'p>>,
        extent: Extent,
    ) -> Store<'p> {
        let is_followed = matches!(
            store.current.innermost(),
            Value::Quantity(_) | Value::Vector(_)
        );
        if let Some(location) = location.filter(|_| is_followed) {
            store.destination = Destination::Within(location, extent);
        }
        if let Value::Quantity(expected) = &mut store.expected {
            expected.numbers = Numbers::default();
        }
        store
    }

    pub fn change_within(&mut self, location: Location, extent: Extent, new: &Value) {
        let Some(state) = self.cursor.env.get(location.slot) else {
            return;
        };
        let held = &state.held.value;
        let after = match (held, location.column) {
            (Value::Mapping(mapping), Some(name)) => {
                let mut after = Mapping::clone(mapping);
                after.set(name, changed(&mapping.get(Some(name)), new, extent));
                after.finish()
            }
            (Value::Mapping(dict), None) => {
                let mut after = Mapping::clone(dict);
                after.value = changed(&dict.value, new, Extent::Part);
                after.finish()
            }
            (Value::Sequence(fields), Some(name)) => {
                let Some((index, mut items)) =
                    self.field_index(fields, name).zip(fields.items.clone())
                else {
                    return;
                };
                items[index] = changed(&items[index], new, extent);
                match fields.named_by {
                    Some(function) => self.with_fields(function, Sequence::tuple(items, true)),
                    None => return,
                }
            }
            (Value::Sequence(list), _) => {
                let element = changed(&list.element, new, extent);
                if element == list.element {
                    return;
                }
                Sequence::with(list.kind, element, None, list.declared)
            }
            _ => changed(held, new, extent),
        };
        if after == *held {
            return;
        }
        let mut state = state.clone();
        // Converting what the name was first given would not convert what is stored now.
        state.held.sites.editable = false;
        state.held.value = after;
        self.cursor.env.change(location.slot, state);
    }
}

fn has_column(mapping: &Mapping, name: &str) -> bool {
    mapping.kind != MappingKind::Dict || mapping.entry(name).is_some()
}

/// What holds of some numbers once all or some of them have been replaced by `new`.
fn changed(old: &Value, new: &Value, extent: Extent) -> Value {
    let (old, new) = match (old, new.innermost()) {
        (Value::Quantity(old), Value::Quantity(new)) => (old, new),
        (Value::Sequence(rows), _) => {
            let element = changed(&rows.element, new, Extent::Part);
            return if element == rows.element {
                old.clone()
            } else {
                Sequence::with(rows.kind, element, None, rows.declared)
            };
        }
        (Value::Vector(_), Value::Vector(_)) if extent == Extent::Whole => return new.clone(),
        // Which of its elements are scaled is not followed.
        (Value::Vector(_), new) if new.any_quantity(&mut |one| !one.numbers.is_empty()) => {
            return old.doubted(Doubt::ChangedInPlace);
        }
        (Value::Quantity(_), Value::Opaque | Value::Join(_)) => return Value::Opaque,
        _ => return old.clone(),
    };
    let old = &Quantity {
        footing: old.footing.max(new.footing),
        ..old.clone()
    }
    .with_doubt(new.doubt.clone());
    let scaled = Quantity {
        numbers: new.numbers.clone(),
        ..old.clone()
    };
    match (old.unit.same_as(new.unit), extent) {
        (true, Extent::Whole) => scaled.into(),
        (true, Extent::Part) if new.numbers.is_empty() => old.clone().into(),
        (true, Extent::Part) => {
            let both = Sourced::from(Value::from(old.clone())).join(Value::from(scaled).into());
            Some(both.value)
                .filter(|both| both.as_quantity().is_some())
                .unwrap_or(Value::Opaque)
        }
        (false, Extent::Whole) => Quantity {
            certainty: old.certainty,
            ..new.clone()
        }
        .into(),
        (false, Extent::Part) => Value::Opaque,
    }
}
