//! Finds the unit among the metadata of `Annotated` or of a field.

use super::signs::{Sign, UNIT_KEYS, takes_unit_keyword};
use super::{Annotations, Strictness, Target};
use crate::ids::In;
use crate::syntax::*;
use crate::value::{Mapping, MappingKind, Sequence, Value};
use ruff_python_ast::name::Name;
use smallvec::SmallVec;

/// How surely an item of metadata speaks of the unit. The surest that names one decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    String,
    /// Under one of the [`UNIT_KEYS`].
    Keyed,
    /// `""`, which may be no more than an empty remark.
    Empty,
}

struct Candidate {
    claim: Claim,
    literal: In<ExprId>,
    written: ExprId,
    strictness: Strictness,
}

impl Annotations<'_, '_> {
    pub(super) fn field_unit(&self, value: ExprId) -> Option<ExprId> {
        field_unit(&self.module.tree, value)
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
        let mut candidates: SmallVec<[_; 2]> = metadata
            .iter()
            .filter_map(|&item| self.candidate(item))
            .collect();
        candidates.sort_by_key(|candidate| candidate.claim);
        let is_frame = matches!(&inner, Value::Mapping(frame) if frame.kind != MappingKind::Dict)
            || written.is_some_and(|written| tree.last_name(written) == Some("DataFrame"));
        let columns = metadata.iter().find_map(|&item| {
            // Only a frame can have a column that is called `unit`.
            (is_frame || self.candidate(item).is_none()).then(|| self.columns(item, is_frame))?
        });
        if let Some(columns) = columns {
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
        let is_object =
            |item: &&ExprId| !matches!(tree[**item].kind, ExprKind::Text(..) | ExprKind::Dict(_));
        let is_scalar =
            written.is_some_and(|written| matches!(tree.last_name(written), Some("float" | "int")));
        if !is_scalar
            && candidates.is_empty()
            && !matches!(inner, Value::Mapping(_))
            // The units of `list[tuple[float, float]]` may be those of each pair.
            && inner.as_sequence().is_none_or(|rows| rows.element.as_sequence().is_none())
            && let Some(vector) = metadata
                .iter()
                .filter(is_object)
                .find_map(|&item| self.with_listed_units(&inner, item))
        {
            return vector;
        }
        if let Some(unit) = metadata
            .iter()
            .filter(is_object)
            .find_map(|&item| self.plain_unit(item))
        {
            let optional = written.is_some_and(|written| self.is_optional(written));
            return with_unit(&inner, &unit).or_none(optional);
        }
        let reported = self.findings.len();
        let mut faulty = None;
        for candidate in candidates {
            if candidate.claim != Claim::String && (inner.holds_unit() || faulty.is_some()) {
                break;
            }
            let before = self.findings.len();
            match self.unit(candidate.literal, candidate.written, candidate.strictness) {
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

    /// The string in an item of metadata that may be a unit.
    fn candidate(&self, item: ExprId) -> Option<Candidate> {
        let (here, tree) = (self.module.id, &self.module.tree);
        let (written, strictness) = match tree[item].kind {
            ExprKind::Call(callee, arguments) if tree.last_name(callee) == Some("Unit") => {
                let text = tree
                    .positional(arguments, 0)
                    .or(tree.keyword(arguments, "unit"));
                (text.unwrap_or(item), Strictness::Unit)
            }
            _ => (item, Strictness::Metadata),
        };
        let (claim, literal, written) = match self.lookup.constant_text(here, written) {
            Some(literal) => (Claim::String, literal, written),
            None => {
                let In { module, id } = self.value_of(item)?;
                let tree = self.lookup.tree(module);
                let text = keyed_unit(tree, id).or_else(|| field_unit(tree, id))?;
                let literal = self.lookup.constant_text(module, text)?;
                (
                    Claim::Keyed,
                    literal,
                    if id == item && module == here {
                        text
                    } else {
                        item
                    },
                )
            }
        };
        let is_empty = strictness != Strictness::Unit && self.is_blank(literal);
        Some(Candidate {
            claim: if is_empty { Claim::Empty } else { claim },
            literal,
            written,
            strictness,
        })
    }

    fn is_blank(&self, literal: In<ExprId>) -> bool {
        let text = self.lookup.tree(literal.module).text(literal.id);
        text.is_some_and(|text| text.trim().is_empty())
    }

    /// `item`, or what it is bound to if it is a name.
    fn value_of(&self, item: ExprId) -> Option<In<ExprId>> {
        match self.lookup.definition(self.module.id, item) {
            Target::Symbol(In { module, id }) => {
                let id = self.lookup.tree(module).only_value(id)?;
                Some(In { module, id })
            }
            _ => Some(self.module.at(item)),
        }
    }

    /// `{"alt": "ft"}`, or a name bound to it.
    fn columns(&mut self, item: ExprId, is_frame: bool) -> Option<Vec<(Name, Value)>> {
        let In { module, id: dict } = self.value_of(item)?;
        let tree = self.lookup.tree(module);
        let ExprKind::Dict(items) = tree[dict].kind else {
            return None;
        };
        let text = |expr| self.lookup.constant_text(module, expr);
        let pairs = tree[items]
            .chunks_exact(2)
            .filter_map(|p| Some((text(p[0])?, text(p[1])?, p[1])));
        let (mut columns, mut is_sure) = (Vec::new(), is_frame);
        for (name, unit, written) in pairs.collect::<Vec<_>>() {
            let name = self.lookup.tree(name.module).text(name.id)?;
            let blamed = if module == self.module.id {
                written
            } else {
                item
            };
            if let Some(declared) = self.unit(unit, blamed, Strictness::Metadata) {
                is_sure |= !self.is_blank(unit);
                columns.push((name.into(), declared));
            }
        }
        (is_sure && !columns.is_empty()).then_some(columns)
    }

    fn is_numeric(&self, declared: &Value) -> bool {
        match declared {
            Value::NotNumber(_)
            | Value::None
            | Value::Callable(_)
            | Value::SelfConverting(_)
            | Value::Carried(_) => false,
            Value::Instance(class) => self.lookup.is_numeric(*class),
            Value::Sequence(sequence) => sequence.parts().any(|part| self.is_numeric(part)),
            Value::Mapping(mapping) => self.is_numeric(&mapping.value),
            _ => true,
        }
    }
}

/// The unit in `field(metadata={"unit": ...})` and its like.
fn field_unit(tree: &Tree, call: ExprId) -> Option<ExprId> {
    let ExprKind::Call(callee, arguments) = tree[call].kind else {
        return None;
    };
    let callee = tree.last_name(callee)?;
    let in_metadata = || match Sign::named(callee)? {
        Sign::Field { keyword, .. } => keyed_unit(tree, tree.keyword(arguments, keyword)?),
        _ => None,
    };
    in_metadata().or_else(|| keyed_unit(tree, call).filter(|_| takes_unit_keyword(callee)))
}

/// What a dict holds, or a call is given, under one of the [`UNIT_KEYS`].
fn keyed_unit(tree: &Tree, holder: ExprId) -> Option<ExprId> {
    match tree[holder].kind {
        ExprKind::Dict(items) => {
            let is_unit = |key| tree.text(key).is_some_and(|key| UNIT_KEYS.contains(&key));
            let mut pairs = tree[items].chunks_exact(2);
            pairs.find(|pair| is_unit(pair[0])).map(|pair| pair[1])
        }
        ExprKind::Call(_, entries) => UNIT_KEYS.iter().find_map(|key| tree.keyword(entries, key)),
        _ => None,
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
        (Value::NotNumber(_) | Value::SelfConverting(_) | Value::Carried(_), _) => inner.clone(),
        (Value::Decimal, Value::Quantity(quantity)) => crate::value::Quantity {
            decimal: true,
            ..quantity.clone()
        }
        .into(),
        _ => unit.clone(),
    }
}
