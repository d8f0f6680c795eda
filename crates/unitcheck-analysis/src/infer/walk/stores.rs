//! The places that a value can be stored in: names, attributes and elements.

use super::Walker;
use super::in_place::{Extent, Location};
use crate::infer::arithmetic::carried;
use crate::infer::libraries::vectors::Selection;
use crate::infer::state::{Operand, Slot};
use crate::program::SourceKind;
use crate::resolve::{Member, unless_shared};
use crate::syntax::*;
use crate::value::numbers::unit_after_factors;
use crate::value::{Certainty, Loss, Mapping, MappingKind, Quantity, Sequence, Sourced, Value};

/// A target whose own expressions have been evaluated.
pub struct Store<'p> {
    pub destination: Destination<'p>,
    /// What the value must meet.
    pub expected: Value,
    /// What the target holds, for an augmented assignment.
    pub current: Value,
}

pub enum Destination<'p> {
    /// A name, or an attribute of `self`.
    Slot(u32),
    /// An element of the container in this slot, perhaps under a known key.
    Element(u32, Option<&'p str>),
    /// Some or all of the numbers of an array, a column or a declared container.
    Within(Location<'p>, Extent),
    /// Several columns of a frame, perhaps with known names.
    Columns(Option<u32>, Option<Vec<&'p str>>),
    /// The names of the columns of the frame in this slot.
    Labels(u32),
    /// Some elements of the vector in this slot.
    Part(u32, Selection),
    /// Some of the numbers of the quantity that this names.
    Quantity(ExprId),
    /// Somewhere that this body does not follow.
    Elsewhere,
}

impl<'p> Store<'p> {
    pub fn elsewhere(expected: Value) -> Self {
        Self {
            destination: Destination::Elsewhere,
            current: expected.clone(),
            expected,
        }
    }

    /// A place that was not declared but has a unit, which it keeps if the dimension allows.
    pub fn inferred(held: Value) -> Self {
        let expected = match &held {
            Value::Quantity(quantity) => Quantity {
                numbers: quantity.numbers.without_offset(),
                ..quantity.relabel(quantity.unit)
            }
            .at_most(Certainty::Lenient)
            .blended()
            .into(),
            _ => Value::Unknown,
        };
        let remembers = held
            .as_quantity()
            .is_some_and(|quantity| unit_after_factors(quantity).is_some());
        Self {
            current: held,
            ..Self::elsewhere(if remembers { Value::Unknown } else { expected })
        }
    }
}

/// A parameter's declaration as what a later value must meet. A bare or pinned number that is stored
/// there takes whatever unit is declared.
pub fn as_redeclarable(declared: &Value) -> Value {
    declared.map_quantities(|one| one.clone().blended())
}

impl<'p> Walker<'_, 'p> {
    /// What a name is declared as at this point.
    pub fn declared_for(&self, target: ExprId) -> Value {
        let ExprKind::Name(name, Some(symbol)) = self.body.tree[target].kind else {
            return Value::Unknown;
        };
        let state = self
            .body
            .slot_of(symbol)
            .and_then(|slot| self.cursor.env.get(slot));
        if let Some(declared) = state.and_then(|state| state.declared.clone()) {
            return declared;
        }
        let is_local = matches!(
            self.body.tree[self.body.tree[symbol].scope].kind,
            ScopeKind::Function(_)
        );
        let declared = match self.body.tree[self.body.tree[symbol].scope].kind {
            _ if is_local
                && self.body.slot_of(symbol).is_some()
                && !self.body.tree[symbol].is_annotated =>
            {
                return Value::Unknown;
            }
            ScopeKind::Comprehension | ScopeKind::Lambda(_) => return Value::Unknown,
            ScopeKind::Class(class) => {
                match self.body.resolver.stated_member(
                    self.body.module.at(class),
                    &self.body.tree[name],
                    0,
                ) {
                    Some(Member::Declared(declared)) => declared,
                    _ => Value::Unknown,
                }
            }
            // A later cell may declare a name anew.
            _ if self.body.module.kind == SourceKind::Notebook
                && self.body.frame == MODULE_SCOPE =>
            {
                Value::Unknown
            }
            _ => self.body.resolver.declared(self.body.module.at(symbol)),
        };
        if matches!(declared, Value::Opaque) || declared.is_carried() {
            Value::Unknown
        } else {
            declared
        }
    }

    pub fn prepare(&mut self, target: ExprId) -> Store<'p> {
        let store = self.destination(target);
        // What an undeclared place held says nothing beside what its name implies.
        let is_inferred = store
            .expected
            .as_quantity()
            .is_some_and(|held| held.origin.is_none() || held.is_implied());
        if self.body.implied && is_inferred {
            Store {
                expected: Value::Unknown,
                ..store
            }
        } else {
            store
        }
    }

    fn destination(&mut self, target: ExprId) -> Store<'p> {
        match self.body.tree[target].kind {
            ExprKind::Name(_, Some(symbol)) => {
                let expected = self.declared_for(target);
                match self.body.slot_of(symbol) {
                    Some(slot) => self.slot_store(slot, expected),
                    None if expected.is_informative() => Store::elsewhere(expected),
                    None => Store::inferred(self.infer(target)),
                }
            }
            ExprKind::Attribute(owner, name) => self.attribute_store(target, owner, name),
            ExprKind::Subscript(owner, index) => self.element_store(target, owner, index),
            _ => Store::elsewhere(Value::Unknown),
        }
    }

    pub fn slot_of_name(&self, expr: ExprId) -> Option<u32> {
        match self.body.tree[expr].kind {
            ExprKind::Name(_, Some(symbol)) => self.body.slot_of(symbol),
            _ => None,
        }
    }

    pub fn slot_store(&self, slot: u32, expected: Value) -> Store<'p> {
        let current = self
            .cursor
            .env
            .get(slot)
            .map(|state| state.held.value.clone());
        Store {
            destination: Destination::Slot(slot),
            expected,
            current: current.unwrap_or_default(),
        }
    }

    fn element_store(&mut self, target: ExprId, owner: ExprId, index: ExprId) -> Store<'p> {
        let container = self.infer(owner);
        let key = self.key(&container, index);
        let current = self.subscript(target, container.clone(), index, &key);
        let (slot, name) = (self.container_slot(owner), self.key_name(index, &key));
        let is_filled = slot
            .and_then(|slot| self.cursor.env.get(slot))
            .is_some_and(|state| state.filled);
        let is_declared = slot
            .and_then(|slot| self.cursor.env.get(slot))
            .is_some_and(|state| state.declared.is_some());
        let follow = |expected| match slot {
            Some(slot) => Store {
                destination: Destination::Element(slot, name),
                expected,
                current: current.clone(),
            },
            None => Store::elsewhere(expected),
        };
        let location = self.location(target);
        // A field of a structured array is only a part of it.
        let extent = match (&container, name) {
            (Value::Quantity(_), None) => self.extent(owner, index),
            (Value::Sequence(_), None) if self.container_slot(owner).is_some() => {
                self.extent(owner, index)
            }
            (Value::Mapping(_), Some(_)) => Extent::Whole,
            _ => Extent::Part,
        };
        let within = |store| Self::within(store, location, extent);
        match &container {
            Value::Mapping(frame) if frame.kind != MappingKind::Dict => {
                self.frame_store(frame, (owner, index), &key, current)
            }
            Value::Vector(_) if slot.is_none() && location.is_some() => {
                within(Store::inferred(current))
            }
            Value::Vector(vector) => self.vector_store(vector, (owner, index), current),
            Value::Carried(_) => Store {
                destination: Destination::Quantity(owner),
                expected: Value::Unknown,
                current,
            },
            Value::Quantity(_) if is_declared && name.is_none() => within(Store {
                expected: as_redeclarable(&current),
                ..Store::elsewhere(current)
            }),
            Value::Quantity(_) if !is_filled => within(Store::inferred(current)),
            Value::Sequence(sequence) if sequence.declared && current.is_informative() => {
                within(Store::elsewhere(current))
            }
            Value::Mapping(mapping) if mapping.declared && current.is_informative() => {
                within(Store::elsewhere(current))
            }
            Value::Instance(class) => {
                let declared = match self.body.resolver.stated_member(*class, "__setitem__", 0) {
                    Some(Member::Method(method)) => {
                        self.body.resolver.signature(method).parameters.get(2)
                    }
                    _ => None,
                };
                let expected = declared.filter(|declared| !declared.has_variables());
                Store {
                    current,
                    ..Store::elsewhere(expected.cloned().unwrap_or_default())
                }
            }
            Value::Sequence(_) | Value::Mapping(_) if slot.is_none() => Store::inferred(current),
            _ => follow(Value::Unknown),
        }
    }

    /// The slot that holds the container `owner`.
    pub fn container_slot(&self, owner: ExprId) -> Option<u32> {
        match self.body.tree[owner].kind {
            ExprKind::Name(_, Some(symbol)) => self.body.slot_of(symbol),
            ExprKind::Attribute(frame, name)
                if ["loc", "iloc", "at", "iat"].contains(&self.body.tree[name].as_str()) =>
            {
                self.container_slot(frame)
            }
            ExprKind::Attribute(owner, name) if self.is_self(owner) => {
                self.summary.attribute_slots.get(&name).copied()
            }
            _ => None,
        }
    }

    pub fn store(&mut self, target: ExprId, store: Store<'_>, mut held: Sourced) {
        let is_declared = store.expected.is_informative();
        let range = self.body.range(target);
        self.log.note_binding(range, &held.value, !is_declared);
        if self.minds_losses() {
            self.note_stored(target, &store, &held);
        }
        if let (Destination::Elsewhere, Some(old)) =
            (&store.destination, store.current.as_carried())
            && (held.value.as_carried()).is_none_or(|new| new.dimension() != old.dimension())
        {
            self.forget_quantity(target);
        }
        match store.destination {
            Destination::Slot(slot) => {
                if let ExprKind::Name(_, Some(symbol)) = self.body.tree[target].kind {
                    held.value = unless_shared(held.value, &self.body.tree[symbol]);
                }
                held.sites.editable &= !is_declared;
                let viewed = self.viewed(target, &held);
                self.cursor.env.set(
                    slot,
                    Slot {
                        held,
                        declared: (is_declared && !store.expected.is_carried())
                            .then_some(store.expected),
                        viewed,
                        ..Slot::default()
                    },
                );
            }
            Destination::Element(slot, name) => {
                self.fill_table(target, &held.value);
                let parts = self.parts_after(slot, target, &held.value);
                self.add_element(slot, name, held);
                self.keep_parts(slot, parts);
            }
            Destination::Part(slot, ref selection) => {
                self.store_part(target, (slot, selection), &store, held)
            }
            Destination::Within(location, extent) => {
                self.change_within(location, extent, &held.value);
                if self.is_rescaled(&store.current, &held.value) {
                    self.doubt_other_names(target);
                }
            }
            Destination::Columns(slot, names) => {
                self.store_in_columns(target, (slot, names), &store.current, held)
            }
            Destination::Quantity(owner) => {
                let item = Operand {
                    place: held.sites.first().unwrap_or(target).into(),
                    value: held.value,
                };
                let array = Operand {
                    value: store.current,
                    place: owner.into(),
                };
                carried::store(self, &array, &item);
            }
            Destination::Labels(slot) => self.forget_columns(slot, |_| true),
            Destination::Elsewhere if !is_declared => self.fill_table(target, &held.value),
            Destination::Elsewhere => {}
        }
    }

    /// Gives up the unit of a value that is stored out of sight.
    fn note_stored(&mut self, target: ExprId, store: &Store, held: &Sourced) {
        let at = held.sites.first().unwrap_or(target);
        let is_attribute = matches!(self.body.tree[target].kind, ExprKind::Attribute(..));
        match store.destination {
            // Nothing fixes a unit variable of an attribute.
            Destination::Slot(_) if is_attribute && self.summary.unifier.is_some() => {
                self.lose_all(at, &held.value, Loss::Stored)
            }
            Destination::Element(slot, None)
                if self
                    .cursor
                    .env
                    .get(slot)
                    .is_none_or(|state| state.held.value == Value::Unknown) =>
            {
                self.lose_all(at, &held.value, Loss::Stored)
            }
            Destination::Elsewhere if store.expected.holds_unit() => {
                self.rely_on_all(at, &held.value)
            }
            Destination::Elsewhere if self.table_of(target).is_some() => {}
            Destination::Elsewhere => self.lose_all(at, &held.value, Loss::Stored),
            _ => {}
        }
    }

    /// Notes that the undeclared container in `slot` now holds `item` too.
    pub fn add_element(&mut self, slot: u32, name: Option<&str>, item: Sourced) {
        let Some(mut state) = self.cursor.env.get(slot).cloned() else {
            return;
        };
        let with_item =
            |element: &Value| Sourced::from(element.clone()).join_item(item.clone()).value;
        match (&state.held.value, name) {
            (Value::Sequence(list), _) => {
                state.held.value = Sequence::of(list.kind, with_item(&list.element))
            }
            (Value::Mapping(mapping), _) => {
                let mut mapping = Mapping::clone(mapping);
                match (name, mapping.kind) {
                    (Some(name), _) => mapping.set(name, item.value.clone()),
                    // Any entry may have been replaced.
                    (None, _) if item.value.holds_unit() || state.held.value.holds_carried() => {
                        mapping.entries.clear()
                    }
                    (None, _) => {}
                }
                if mapping.kind == MappingKind::Dict {
                    mapping.value = with_item(&mapping.value);
                }
                state.held.value = mapping.finish();
            }
            (Value::Unknown, Some(name)) if item.value.holds_unit() => {
                state.held.value = Mapping::frame("pandas", vec![(name.into(), item.value)], false);
            }
            (Value::Quantity(_) | Value::Join(_), None) if item.value == Value::Unknown => {
                state.held = Value::Opaque.into()
            }
            (Value::Bare(_) | Value::Quantity(_) | Value::Join(_), None) => {
                let value = item.value.innermost();
                let item = Sourced {
                    value: value.as_vector().map_or(value.clone(), |part| {
                        part.uniform().unwrap_or(Value::Opaque)
                    }),
                    ..item
                };
                (state.held, state.filled) = (state.held.join_item(item), true);
            }
            _ => return,
        }
        self.cursor.env.change(slot, state);
    }
}
