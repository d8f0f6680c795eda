//! Attributes that a library gives to values which are not instances of one of its classes.

use std::sync::Arc;

use crate::ids::In;
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Sequence, Value};

impl Walker<'_, '_> {
    /// `result`, with the names that `@fields` gives its items.
    pub fn with_fields(&self, function: In<FunctionId>, mut result: Value) -> Value {
        if let Value::Sequence(tuple) = &mut result
            && self.is_marked(function, "fields")
        {
            Arc::make_mut(tuple).named_by = Some(function);
        }
        result
    }

    pub fn field_index(&self, tuple: &Sequence, name: &str) -> Option<usize> {
        let mut names = self.decorator_arguments(tuple.named_by?, "fields");
        names.position(|field| field == name)
    }

    /// `fit.slope` of a named tuple, or `stamps.dt.hour`.
    pub fn library_attribute(&mut self, expr: ExprId, receiver: &Value, name: &str) -> Value {
        let found = match receiver {
            Value::Sequence(tuple) => self
                .field_index(tuple, name)
                .and_then(|index| tuple.items.as_ref()?.get(index).cloned()),
            Value::Unknown => self.time_field(expr, name),
            _ => None,
        };
        found.unwrap_or_default()
    }

    /// Nothing tells a series of times from any other value, but for its accessor `dt`.
    fn time_field(&mut self, expr: ExprId, name: &str) -> Option<Value> {
        let tree = self.body.tree;
        let ExprKind::Attribute(owner, _) = tree[expr].kind else {
            return None;
        };
        // The `timestamp` of polars, and of libraries that copy it, is told its unit.
        let has_chosen_unit = || {
            !self.body.module.text[tree[expr].range.end().to_usize()..].starts_with("()")
                || tree.imports.iter().any(|one| one.path.module == "polars")
        };
        // A time step called `dt` may have a `value` too.
        if !matches!(tree[owner].kind, ExprKind::Attribute(_, accessor) if tree[accessor] == "dt")
            || name == "value"
            || name == "timestamp" && has_chosen_unit()
        {
            return None;
        }
        let class = ["Timestamp", "Timedelta"]
            .into_iter()
            .filter_map(|class| self.library_class("pandas", class))
            .find(|&class| self.member(class, name, 0).is_some())?;
        Some(self.attribute(expr, Value::Instance(class), name))
    }
}
