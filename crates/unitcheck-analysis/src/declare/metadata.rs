//! Finds the unit among the metadata of `Annotated` or of a field.

use super::signs::{Sign, UNIT_KEYS};
use super::{Annotations, Strictness, Target};
use crate::ids::In;
use crate::syntax::*;
use crate::value::{Mapping, MappingKind, Sequence, Value};
use ruff_python_ast::name::Name;

impl Annotations<'_, '_> {
    pub(super) fn field_unit(&self, value: ExprId) -> Option<ExprId> {
        let tree = &self.module.tree;
        let ExprKind::Call(callee, arguments) = tree[value].kind else {
            return None;
        };
        let Sign::Field { keyword, .. } = Sign::named(tree.last_name(callee)?)? else {
            return None;
        };
        let items = match tree[tree.keyword(arguments, keyword)?].kind {
            ExprKind::Dict(items) => items,
            ExprKind::Call(callee, entries) if tree.last_name(callee) == Some("dict") => {
                return UNIT_KEYS.iter().find_map(|key| tree.keyword(entries, key));
            }
            _ => return None,
        };
        let mut pairs = tree[items].chunks_exact(2);
        pairs
            .find(|pair| {
                tree.text(pair[0])
                    .is_some_and(|key| UNIT_KEYS.contains(&key))
            })
            .map(|pair| pair[1])
    }

    pub(super) fn is_optional(&self, expr: ExprId) -> bool {
        let tree = &self.module.tree;
        with_stack(|| match tree[expr].kind {
            ExprKind::None => true,
            ExprKind::Text(_, Some(quoted)) => self.is_optional(quoted),
            ExprKind::Binary(left, _, right) => self.is_optional(right) || self.is_optional(left),
            ExprKind::Subscript(base, index) => match tree.last_name(base) {
                Some("Union") => tree.items(&index).iter().any(|&one| self.is_optional(one)),
                name => name == Some("Optional"),
            },
            _ => false,
        })
    }

    /// `inner` with the first unit among `metadata`. `written` is the annotation that gave `inner`.
    pub(super) fn with_metadata(
        &mut self,
        inner: Value,
        written: Option<ExprId>,
        metadata: &[ExprId],
    ) -> Value {
        let tree = &self.module.tree;
        if let Some(columns) = metadata.iter().find_map(|&item| self.columns(item)) {
            return match inner {
                Value::Mapping(frame) => frame.with_entries(columns).finish(),
                Value::Unknown => Mapping::frame("pandas", columns, true),
                other => other,
            };
        }
        let is_flag = written.is_some_and(|written| tree.last_name(written) == Some("bool"));
        if is_flag || !self.is_numeric(&inner) {
            return inner;
        }
        let reported = self.findings.len();
        let mut faulty = None;
        for &item in metadata {
            let (text, strictness) = match tree[item].kind {
                ExprKind::Call(callee, arguments) if tree.last_name(callee) == Some("Unit") => {
                    let text = tree
                        .positional(arguments, 0)
                        .or(tree.keyword(arguments, "unit"));
                    (text.unwrap_or(item), Strictness::Unit)
                }
                _ => (item, Strictness::Metadata),
            };
            let Some(literal) = self.lookup.constant_text(self.module.id, text) else {
                continue;
            };
            let before = self.findings.len();
            match self.unit(literal, text, strictness) {
                Some(unit @ Value::Quantity(_)) => {
                    // The strings before it were remarks, not mistakes.
                    self.findings.drain(reported..before);
                    let optional = written.is_some_and(|written| self.is_optional(written));
                    return with_unit(&inner, &unit).or_none(optional);
                }
                other => faulty = faulty.or(other),
            }
        }
        faulty.filter(|_| !inner.holds_unit()).unwrap_or(inner)
    }

    /// `{"alt": "ft"}`, or a name bound to it.
    fn columns(&mut self, item: ExprId) -> Option<Vec<(Name, Value)>> {
        let (module, dict) = match self.lookup.definition(self.module.id, item) {
            Target::Symbol(In { module, id }) => (module, self.lookup.tree(module).only_value(id)?),
            _ => (self.module.id, item),
        };
        let tree = self.lookup.tree(module);
        let ExprKind::Dict(items) = tree[dict].kind else {
            return None;
        };
        let text = |expr| self.lookup.constant_text(module, expr);
        let pairs = tree[items]
            .chunks_exact(2)
            .filter_map(|p| Some((text(p[0])?, text(p[1])?, p[1])));
        let mut columns = Vec::new();
        for (name, unit, written) in pairs.collect::<Vec<_>>() {
            let name = self.lookup.tree(name.module).text(name.id)?;
            let blamed = if module == self.module.id {
                written
            } else {
                item
            };
            columns.extend(
                self.unit(unit, blamed, Strictness::Metadata)
                    .map(|u| (name.into(), u)),
            );
        }
        (!columns.is_empty()).then_some(columns)
    }

    fn is_numeric(&self, declared: &Value) -> bool {
        match declared {
            Value::NotNumber(_) | Value::None | Value::Callable(_) | Value::SelfConverting => false,
            Value::Instance(class) => self.lookup.is_numeric(*class),
            Value::Sequence(sequence) => sequence.parts().any(|part| self.is_numeric(part)),
            Value::Mapping(mapping) => self.is_numeric(&mapping.value),
            _ => true,
        }
    }
}

/// A declared type whose numbers are all in `unit`.
pub fn with_unit(inner: &Value, unit: &Value) -> Value {
    match (inner, unit) {
        (Value::Sequence(sequence), _) => {
            let each =
                |items: &Vec<Value>| items.iter().map(|item| with_unit(item, unit)).collect();
            let items = sequence.items.as_ref().map(each);
            Sequence::with(
                sequence.kind,
                with_unit(&sequence.element, unit),
                items,
                true,
            )
        }
        (Value::Mapping(mapping), _) if mapping.kind == MappingKind::Dict => Mapping::dict(
            mapping.key.clone(),
            with_unit(&mapping.value, unit),
            Vec::new(),
            true,
        ),
        (Value::NotNumber(_) | Value::SelfConverting, _) => inner.clone(),
        (Value::Decimal, Value::Quantity(quantity)) => crate::value::Quantity {
            decimal: true,
            ..quantity.clone()
        }
        .into(),
        _ => unit.clone(),
    }
}
