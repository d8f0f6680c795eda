//! Methods of lists, sets and dicts.

use std::sync::Arc;

use crate::infer::calls::arguments::Given;
use crate::infer::walk::Walker;
use crate::infer::walk::stores::Store;
use crate::judge::Meeting;
use crate::syntax::{Collection, ExprId, ExprKind};
use crate::value::{Loss, Mapping, Sequence, Sites, Sourced, Value};

impl<'p> Walker<'_, 'p> {
    pub fn container_method(
        &mut self,
        owner: ExprId,
        container: &Value,
        name: &str,
        arguments: &[Given<'p>],
    ) -> Value {
        self.account_for(owner);
        let plain = arguments
            .iter()
            .all(|argument| argument.is_positional() && argument.value.is_none());
        match (container, name, arguments) {
            (Value::Sequence(_), "append" | "appendleft" | "add", [item]) if plain => {
                self.put(owner, container, None, item)
            }
            (Value::Sequence(generator), "send" | "asend", [item])
                if plain && generator.kind == Collection::Iterator =>
            {
                self.pass(
                    item,
                    generator.sent.as_deref().unwrap_or(&Value::Unknown),
                    Meeting::Declaration,
                );
                if name == "send" {
                    generator.element.clone()
                } else {
                    Sequence::of(Collection::Awaitable, generator.element.clone())
                }
            }
            (Value::Sequence(_), "insert", [index, item]) if plain => {
                self.take_operand(index);
                let put = self.put(owner, container, None, item);
                if let Some(list) = container
                    .as_sequence()
                    .filter(|list| list.declared && list.items.is_some())
                {
                    self.replace(
                        owner,
                        Sequence::with(list.kind, list.element.clone(), None, true),
                    );
                }
                put
            }
            (Value::Sequence(_), "extend" | "update", [items]) if plain => {
                self.extend(owner, container, items.place.expr);
                Value::None
            }
            (Value::Mapping(dict), "get" | "pop" | "setdefault", [key, default @ ..]) if plain => {
                let key = self.key(container, key.place.expr);
                let (name_of_key, held) = (self.text_of(&key), dict.get(self.text_of(&key)));
                match default {
                    [] => {
                        if name == "get" {
                            held.or_none(true)
                        } else {
                            held
                        }
                    }
                    [default] if name == "setdefault" => {
                        Value::any_of([held, self.put(owner, container, name_of_key, default)])
                    }
                    [default, ..] => {
                        Sourced::from(held)
                            .join(Sourced::at(
                                self.take_operand(default).value,
                                default.place.expr,
                            ))
                            .value
                    }
                }
            }
            (
                Value::Sequence(list),
                "remove" | "discard" | "index" | "count",
                [item, rest @ ..],
            ) if plain && list.element.as_quantity().is_some() => {
                let expected = Store::inferred(list.element.clone()).expected;
                self.take(item, &expected, Meeting::Declaration);
                self.take_all(rest);
                self.list_method(owner, list, name)
            }
            (Value::Mapping(dict), "update", _) if dict.declared => {
                let pair = Sequence::tuple(vec![dict.key.clone(), dict.value.clone()], true);
                for argument in arguments {
                    let expected = match self.body.tree[argument.place.expr].kind {
                        _ if !argument.is_positional() => dict.get(argument.keyword),
                        ExprKind::Display(kind, _) | ExprKind::Comprehension(kind, ..)
                            if kind != Collection::Dict =>
                        {
                            Sequence::of(kind, pair.clone())
                        }
                        _ => container.clone(),
                    };
                    self.take(argument, &expected, Meeting::Declaration);
                }
                Value::None
            }
            (Value::Mapping(dict), ..) => {
                let given = self.take_all(arguments);
                if name == "update" && given.iter().any(Value::holds_unit) && !dict.declared {
                    self.replace(
                        owner,
                        Mapping::dict(Value::Unknown, Value::Opaque, Vec::new(), false),
                    );
                }
                if name == "update" && container.holds_carried() {
                    self.replace(owner, container.without_quantities());
                }
                match name {
                    "keys" => Sequence::of(Collection::Iterator, dict.key.clone()),
                    "values" => Sequence::of(Collection::Iterator, dict.value.clone()),
                    "items" => Sequence::of(
                        Collection::Iterator,
                        Sequence::tuple(vec![dict.key.clone(), dict.value.clone()], false),
                    ),
                    "copy" => container.clone(),
                    _ => Value::Unknown,
                }
            }
            (Value::Sequence(list), ..) => {
                self.take_all(arguments);
                self.list_method(owner, list, name)
            }
            _ => Value::Unknown,
        }
    }

    fn list_method(&mut self, owner: ExprId, list: &Arc<Sequence>, name: &str) -> Value {
        if list.items.is_some() && !["copy", "index", "count"].contains(&name) {
            // It may have been reordered.
            self.replace(
                owner,
                Sequence::with(list.kind, list.element.clone(), None, list.declared),
            );
        }
        match name {
            "pop" | "popleft" => list.element.clone(),
            "copy" => Value::Sequence(list.clone()),
            "index" | "count" => Value::count(),
            _ => Value::Unknown,
        }
    }

    /// `owner |= other` on a dict or a set.
    pub fn update_with(&mut self, owner: ExprId, container: &Value, other: ExprId) {
        let other = Given {
            keyword: None,
            place: other.into(),
            value: None,
            spread: None,
        };
        self.container_method(owner, container, "update", &[other]);
    }

    fn replace(&mut self, owner: ExprId, value: Value) {
        if let Some(slot) = self.container_slot(owner) {
            self.cursor.env.update(slot, value);
        }
    }

    /// What a new item must meet, and the slot to follow it in if that is nothing.
    fn item_store(
        &self,
        owner: ExprId,
        container: &Value,
        key: Option<&str>,
    ) -> (Value, Option<u32>) {
        let (held, is_declared) = match container {
            Value::Sequence(list) => (list.element.clone(), list.declared),
            Value::Mapping(dict) => (dict.get(key), dict.declared),
            _ => (Value::Unknown, false),
        };
        match self
            .container_slot(owner)
            .filter(|&slot| self.cursor.env.get(slot).is_some())
        {
            _ if is_declared && held.is_informative() => (held, None),
            None => (Store::inferred(held).expected, None),
            slot => (Value::Unknown, slot),
        }
    }

    fn put(
        &mut self,
        owner: ExprId,
        container: &Value,
        key: Option<&str>,
        item: &Given<'p>,
    ) -> Value {
        let (expected, slot) = self.item_store(owner, container, key);
        let value = self.take(item, &expected, Meeting::Declaration);
        if let Some(slot) = slot {
            self.add_element(slot, key, Sourced::at(value.clone(), item.place.expr));
        } else if !expected.holds_unit() {
            self.lose_all(item.place.expr, &value, Loss::Stored);
        }
        self.account_for(item.place.expr);
        value
    }

    pub fn extend(&mut self, owner: ExprId, container: &Value, items: ExprId) {
        let (expected, slot) = self.item_store(owner, container, None);
        let value = self.check_each(items, &expected, Meeting::Declaration);
        if let Some(slot) = slot {
            self.add_element(
                slot,
                None,
                Sourced {
                    value,
                    sites: Sites::fixed(items),
                },
            );
        }
    }
}
