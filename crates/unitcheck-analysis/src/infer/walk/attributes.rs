//! Attributes of modules, classes and instances.

mod generics;

use std::sync::Arc;

use super::Walker;
use super::in_place::Extent;
use super::stores::{Destination, Store};
use crate::declare::Target;
use crate::ids::In;
use crate::infer::calls::arguments::Given;
use crate::infer::state::{Operand, Place};
use crate::judge::Obstacle;
use crate::resolve::{Attribute, Member};
use crate::syntax::*;
use crate::value::{Doubt, Layout, MappingKind, Value, Vector};

impl<'p> Walker<'_, 'p> {
    /// Whether `expr` is the first parameter of the method whose body this is.
    pub fn is_self(&self, expr: ExprId) -> bool {
        let (ExprKind::Name(_, Some(symbol)), Some(function)) =
            (self.body.tree[expr].kind, self.body.function())
        else {
            return false;
        };
        self.body.tree.class_of(function).is_some()
            && self.body.tree[function]
                .parameters
                .first()
                .is_some_and(|first| first.symbol == symbol)
    }

    pub fn attribute_of(&mut self, expr: ExprId, owner: ExprId, name: NameId) -> Value {
        let receiver = self.infer(owner);
        // The other fields of a result go nowhere.
        if receiver
            .as_sequence()
            .is_some_and(|it| it.named_by.is_some())
        {
            self.account_for(owner);
        }
        let value = self
            .assigned_here(owner, name)
            .or_else(|| self.generic_attribute(owner, &receiver, &self.body.tree[name]))
            .unwrap_or_else(|| self.attribute(expr, receiver, &self.body.tree[name]));
        if self.cursor.rescaled.contains(&name) {
            value.doubted(Doubt::ChangedInPlace)
        } else {
            value
        }
    }

    /// What this method has assigned to `self.name` so far.
    pub fn assigned_here(&mut self, owner: ExprId, name: NameId) -> Option<Value> {
        let &slot = self
            .summary
            .attribute_slots
            .get(&name)
            .filter(|_| self.is_self(owner))?;
        self.cursor.env.read(slot)
    }

    pub fn attribute(&mut self, expr: ExprId, receiver: Value, name: &str) -> Value {
        let resolver = self.body.resolver;
        match &receiver {
            Value::Module(module) => resolver.value_of(resolver.member(*module, name)),
            Value::External(path) => {
                resolver.value_of(resolver.inside(&Target::External(path.clone()), name))
            }
            Value::Instance(class) if name == "__class__" => Value::Class(*class),
            Value::Instance(class) | Value::Class(class) => {
                self.member_value(expr, &receiver, *class, name, 0)
            }
            Value::Super(class) => {
                self.member_value(expr, &Value::Instance(*class), *class, name, 1)
            }
            Value::Mapping(frame) if frame.kind != MappingKind::Dict => {
                self.frame_attribute(expr, frame, name)
            }
            Value::Vector(vector) if name == "T" => match vector.layout {
                Layout::Rows => Vector::clone(vector).laid_out(Layout::Columns).into(),
                Layout::Columns => Vector::clone(vector).laid_out(Layout::Rows).into(),
                Layout::First => vector.uniform().unwrap_or_default(),
            },
            Value::Quantity(_) | Value::Join(_) | Value::Bare(_) | Value::Vector(_) => match self
                .array_member(name)
            {
                Some(Member::Property { getter, .. }) => self.call_getter(expr, getter, receiver),
                Some(Member::Declared(declared) | Member::Shared(declared))
                    if !declared.has_variables() =>
                {
                    declared
                }
                _ => Value::Unknown,
            },
            Value::SelfConverting(_) | Value::Carried(_) => {
                self.quantity_attribute(expr, &receiver, name)
            }
            Value::OpenMagnitude(_) if ["T", "real", "imag"].contains(&name) => receiver,
            Value::Registry(carrier, part) => self.registry_attribute(*carrier, *part, name),
            Value::Function(ufunc, None) if ufunc.module.is_library() => {
                self.ufunc_method(expr, *ufunc, name)
            }

            _ => self.library_attribute(expr, &receiver, name),
        }
    }

    pub fn member(&self, class: In<ClassId>, name: &str, skip: usize) -> Option<Member> {
        let stated = self.body.resolver.stated_member(class, name, skip);
        let assigned = || match self
            .body
            .known_attributes
            .filter(|_| self.is_own_class(class) && skip == 0)
        {
            Some(known) => {
                let found = self
                    .body
                    .tree
                    .name_id(name)
                    .and_then(|name| known.get(&name))
                    .cloned();
                found.map(Member::Assigned).or_else(|| {
                    self.body
                        .resolver
                        .assigned_member(class, name, 1, self.body.module.id)
                })
            }
            None => self
                .body
                .resolver
                .assigned_member(class, name, skip, self.body.module.id),
        };
        stated.or_else(assigned)
    }

    pub fn is_own_class(&self, class: In<ClassId>) -> bool {
        class.module == self.body.module.id
            && self
                .body
                .function()
                .and_then(|f| self.body.tree.class_of(f))
                == Some(class.id)
    }

    fn member_value(
        &mut self,
        expr: ExprId,
        receiver: &Value,
        class: In<ClassId>,
        name: &str,
        skip: usize,
    ) -> Value {
        let on_instance = matches!(receiver, Value::Instance(_));
        match self.member(class, name, skip) {
            Some(Member::Method(method)) => {
                let tree = self.body.resolver.tree(method.module);
                let bound = match () {
                    () if tree.is_decorated(method.id, "classmethod") => Some(Value::Class(class)),
                    () if tree.is_decorated(method.id, "staticmethod") => None,
                    () => on_instance.then(|| receiver.clone()),
                };
                Value::Function(method, bound.map(Arc::new))
            }
            Some(Member::Property { getter, .. }) if on_instance => {
                self.call_getter(expr, getter, receiver.clone())
            }
            // Nothing fixes a unit variable of an attribute.
            Some(Member::Declared(value)) if value.has_variables() && !self.is_own_class(class) => {
                Value::Unknown
            }
            Some(Member::Declared(value))
                if value.holds_carried() && self.may_convert_field(class, name) =>
            {
                value.untracked()
            }
            Some(Member::Shared(value) | Member::Assigned(Attribute { value, .. }))
                if value.holds_carried() && self.is_scaled_outside(class, name) =>
            {
                value.without_quantities()
            }
            // Anyone may assign it a quantity in another unit.
            Some(Member::Shared(value)) if value.holds_carried() => value.untracked(),
            Some(Member::Declared(value) | Member::Shared(value)) => value,
            Some(Member::Assigned(attribute)) => attribute.value,
            Some(Member::Property { .. }) | None => Value::Unknown,
        }
    }

    pub fn call_getter(&mut self, expr: ExprId, getter: In<FunctionId>, receiver: Value) -> Value {
        let owner = if let ExprKind::Attribute(owner, _) = self.body.tree[expr].kind {
            owner
        } else {
            expr
        };
        self.call_function(
            expr,
            getter,
            vec![Given::ready(Operand {
                value: receiver,
                place: owner.into(),
            })],
        )
    }

    pub fn attribute_store(&mut self, target: ExprId, owner: ExprId, name: NameId) -> Store<'p> {
        let (receiver, text) = (self.infer(owner), self.body.tree[name].as_str());
        if let Some(declared) = self.generic_attribute(owner, &receiver, text) {
            return Store::elsewhere(declared);
        }
        let class = match &receiver {
            Value::Instance(class) | Value::Class(class) => *class,
            Value::Mapping(frame) if frame.kind != MappingKind::Dict => {
                return self.frame_attribute_store(frame, owner, text);
            }
            Value::Module(_) | Value::Mapping(_) => {
                let held = self.attribute(target, receiver, text);
                let is_declared = held
                    .as_quantity()
                    .is_some_and(|quantity| quantity.origin.is_some());
                return if is_declared {
                    Store::elsewhere(held)
                } else {
                    Store::inferred(held)
                };
            }
            Value::Quantity(_) | Value::Sequence(_) => {
                let current = self.attribute(target, receiver, text);
                return Self::within(
                    Store::inferred(current),
                    self.location(target),
                    Extent::Whole,
                );
            }
            _ => return Store::elsewhere(Value::Unknown),
        };
        let here = self
            .body
            .function()
            .map(|function| self.body.module.at(function));
        let current = match self.member(class, text, 0) {
            Some(Member::Declared(declared))
                if declared.has_variables() && !self.is_own_class(class) =>
            {
                return Store::elsewhere(Value::Unknown);
            }
            Some(Member::Declared(declared)) => return Store::elsewhere(declared),
            Some(Member::Property { getter, setter }) => {
                let declared = setter.and_then(|setter| {
                    self.body
                        .resolver
                        .signature(setter)
                        .parameters
                        .get(1)
                        .cloned()
                });
                let current = self.call_getter(target, getter, receiver);
                return match declared.filter(Value::is_informative) {
                    Some(declared) => Store {
                        current,
                        ..Store::elsewhere(declared)
                    },
                    None => Store::inferred(current),
                };
            }
            Some(Member::Assigned(attribute))
                if Some(attribute.method) != here
                    && attribute.value.holds_unit()
                    && self.body.known_attributes.is_none() =>
            {
                return Store::inferred(attribute.value);
            }
            Some(Member::Assigned(attribute)) => attribute.value,
            Some(Member::Shared(value)) => value,
            _ => Value::Unknown,
        };
        if !self.is_self(owner) {
            return Store::inferred(current);
        }
        let next =
            self.body.tree[self.body.frame].slots + self.summary.attribute_slots.len() as u32;
        let slot = *self.summary.attribute_slots.entry(name).or_insert(next);
        let current = self
            .cursor
            .env
            .get(slot)
            .map_or(current, |state| state.held.value.clone());
        Store {
            destination: Destination::Slot(slot),
            expected: Value::Unknown,
            current,
        }
    }

    /// Calls a method such as `__iter__`, if the value's class has it.
    pub fn special_method(
        &mut self,
        expr: ExprId,
        receiver: &Value,
        name: &str,
        argument: Option<Operand>,
    ) -> Option<Value> {
        let Value::Instance(class) = receiver else {
            return None;
        };
        let Member::Method(method) = self.body.resolver.stated_member(*class, name, 0)? else {
            return None;
        };
        let receiver = Operand {
            value: receiver.clone(),
            place: Place::from(expr).blocked(Obstacle::Object),
        };
        Some(
            self.call_function(
                expr,
                method,
                [receiver]
                    .into_iter()
                    .chain(argument)
                    .map(Given::ready)
                    .collect(),
            ),
        )
    }
}
