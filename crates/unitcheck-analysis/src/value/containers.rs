//! Lists, tuples, dicts and data frames.

use std::sync::Arc;

use ruff_python_ast::name::Name;

use super::Value;
use crate::ids::In;
use crate::syntax::{Collection, FunctionId};

/// The most values that a container describes one by one.
pub(super) const LARGEST: u32 = 2000;
/// Each level of nesting counts as this many, which bounds the depth as well.
const LEVEL: u32 = 50;

#[derive(Clone, Debug, PartialEq)]
pub struct Sequence {
    pub kind: Collection,
    /// What any one item is.
    pub element: Value,
    /// Each item, where the length is known.
    pub items: Option<Vec<Value>>,
    /// What a generator takes through `send`.
    pub sent: Option<Box<Value>>,
    /// The library function whose `@fields` name the items.
    pub named_by: Option<In<FunctionId>>,
    pub declared: bool,
    pub(super) size: u32,
}

impl Sequence {
    pub fn of(kind: Collection, element: Value) -> Value {
        Self::with(kind, element, None, false)
    }

    pub fn with(
        kind: Collection,
        element: Value,
        items: Option<Vec<Value>>,
        declared: bool,
    ) -> Value {
        let base = element.size() + LEVEL;
        let whole = items
            .iter()
            .flatten()
            .fold(base, |sum, item| sum.saturating_add(item.size()));
        let (items, size) = if whole > LARGEST {
            (None, base)
        } else {
            (items, whole)
        };
        if size > LARGEST {
            return Value::Opaque;
        }
        Value::Sequence(Arc::new(Self {
            kind,
            element,
            items,
            sent: None,
            named_by: None,
            declared,
            size,
        }))
    }

    /// `generator`, which takes `sent` through `send`.
    pub fn sent(mut generator: Value, sent: Value) -> Value {
        if let (Value::Sequence(sequence), true) = (&mut generator, sent.holds_unit()) {
            let sequence = Arc::make_mut(sequence);
            sequence.size += sent.size();
            sequence.sent = Some(Box::new(sent));
        }
        generator
    }

    /// A tuple whose items cannot be edited where they stand.
    pub fn tuple(items: Vec<Value>, declared: bool) -> Value {
        Self::with(
            Collection::Tuple,
            Value::any_of(items.iter().cloned()),
            Some(items),
            declared,
        )
    }

    pub fn parts(&self) -> impl Iterator<Item = &Value> {
        self.items
            .iter()
            .flatten()
            .chain([&self.element])
            .chain(self.sent.as_deref())
    }

    pub fn item(&self, index: Option<f64>) -> Value {
        let item = self.items.as_ref().zip(index).and_then(|(items, index)| {
            let index = if index < 0.0 {
                index + items.len() as f64
            } else {
                index
            };
            items.get(index as usize)
        });
        item.unwrap_or(&self.element).clone()
    }

    pub(super) fn map(&self, change: &mut dyn FnMut(&Value) -> Value) -> Value {
        let items = self
            .items
            .as_ref()
            .map(|items| items.iter().map(&mut *change).collect());
        let mut changed = Self::with(self.kind, change(&self.element), items, self.declared);
        if let (Value::Sequence(tuple), Some(_)) = (&mut changed, self.named_by) {
            Arc::make_mut(tuple).named_by = self.named_by;
        }
        match &self.sent {
            Some(sent) => Self::sent(changed, change(sent)),
            None => changed,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    pub kind: MappingKind,
    pub key: Value,
    /// What any one value is.
    pub value: Value,
    /// The columns, or the values under keys that are known strings.
    pub entries: Vec<(Name, Value)>,
    pub declared: bool,
    pub(super) size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MappingKind {
    Dict,
    /// A data frame of this library, or one of its rows.
    Frame(&'static str),
}

impl Mapping {
    pub fn dict(key: Value, value: Value, entries: Vec<(Name, Value)>, declared: bool) -> Value {
        Self {
            kind: MappingKind::Dict,
            key,
            value,
            entries,
            declared,
            size: 0,
        }
        .finish()
    }

    pub fn frame(library: &'static str, entries: Vec<(Name, Value)>, declared: bool) -> Value {
        let (key, value) = (Value::Unknown, Value::Unknown);
        Self {
            kind: MappingKind::Frame(library),
            key,
            value,
            entries,
            declared,
            size: 0,
        }
        .finish()
    }

    pub fn finish(mut self) -> Value {
        let base = self.key.size() + self.value.size() + LEVEL;
        self.size = self
            .entries
            .iter()
            .fold(base, |sum, (_, one)| sum.saturating_add(one.size()));
        if self.size > LARGEST {
            (self.entries, self.size) = (Vec::new(), base);
        }
        if self.size > LARGEST {
            Value::Opaque
        } else {
            Value::Mapping(Arc::new(self))
        }
    }

    pub fn with_entries(&self, entries: Vec<(Name, Value)>) -> Self {
        Self {
            key: self.key.clone(),
            value: self.value.clone(),
            entries,
            ..*self
        }
    }

    pub fn entry(&self, name: &str) -> Option<&Value> {
        self.entries
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value)
    }

    /// The value under a key, which may not be known.
    pub fn get(&self, name: Option<&str>) -> Value {
        match name.map(|name| self.entry(name)) {
            Some(Some(value)) => value.clone(),
            // A string key that a record does not list tells nothing.
            Some(None) if !self.entries.is_empty() => Value::Unknown,
            _ => self.value.clone(),
        }
    }

    pub fn set(&mut self, name: &str, value: Value) {
        match self.entries.iter_mut().find(|(key, _)| key == name) {
            Some(entry) => entry.1 = value,
            None => self.entries.push((Name::new(name), value)),
        }
    }

    pub fn value_parts(&self) -> impl Iterator<Item = &Value> {
        self.entries
            .iter()
            .map(|(_, value)| value)
            .chain([&self.value])
    }

    pub fn parts(&self) -> impl Iterator<Item = &Value> {
        self.value_parts().chain([&self.key])
    }

    pub(super) fn map(&self, change: &mut dyn FnMut(&Value) -> Value) -> Value {
        let entries = self
            .entries
            .iter()
            .map(|(key, value)| (key.clone(), change(value)))
            .collect();
        Self {
            key: change(&self.key),
            value: change(&self.value),
            entries,
            ..*self
        }
        .finish()
    }
}
