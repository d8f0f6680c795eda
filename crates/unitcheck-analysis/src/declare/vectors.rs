//! `Annotated[np.ndarray, ("km",) * 3 + ("km/s",) * 3]`: a unit for each index.

use ruff_python_ast::Operator;

use super::{Annotations, Strictness, Target};
use crate::ids::In;
use crate::syntax::*;
use crate::value::{Sequence, Value, Vector};

/// No declaration takes more expressions than this, however its names refer to each other.
const MOST_STEPS: u32 = 4096;

impl Annotations<'_, '_> {
    /// `inner` with the units that `item` lists, if it is a constant list of units.
    pub(super) fn with_listed_units(&mut self, inner: &Value, item: ExprId) -> Option<Value> {
        let strings = self.strings(self.module.at(item), &mut 0)?;
        let literal = |element: &Value| match element {
            Value::NotNumber(literal) => *literal,
            _ => None,
        };
        let texts: Vec<&str> = strings
            .elements()
            .filter_map(literal)
            .filter_map(|at| self.lookup.tree(at.module).text(at.id))
            .collect();
        let is_unit = |text: &&str| {
            unitcheck_units::parse(text, &|name| self.lookup.defined_unit(self.module.id, name))
                .is_ok_and(|parsed| parsed.everyday || self.module.opted_in)
        };
        // The axes of an array are named in the same way.
        let is_axis = |text: &&str| {
            text.len() == 1 && (text.starts_with(char::is_uppercase) || !texts.iter().all(is_unit))
        };
        let is_misspelt = |text: &&str| {
            self.module.opted_in
                && unitcheck_units::parse(text, &|_| None)
                    .is_err_and(|error| error.has_everyday_part)
        };
        if !texts.iter().any(|text| is_unit(text) || is_misspelt(text))
            || !self.module.opted_in && texts.len() > 1 && texts.iter().all(is_axis)
        {
            return None;
        }
        let (reported, mut runs) = (self.findings.len(), Vec::new());
        let strictness = if self.module.opted_in {
            Strictness::Unit
        } else {
            Strictness::Metadata
        };
        for (indices, element) in strings.runs() {
            let Some(literal) = literal(element) else {
                runs.push((indices, Value::Opaque));
                continue;
            };
            let written = if literal.module == self.module.id {
                literal.id
            } else {
                item
            };
            let before = self.findings.len();
            let Some(unit) = self.unit(literal, written, strictness) else {
                self.findings.truncate(reported);
                return None;
            };
            self.findings[before..]
                .iter_mut()
                .for_each(|finding| finding.name_index(indices.start));
            runs.push((indices, unit));
        }
        let vector = Vector::from_runs(runs, strings.layout);
        Some(match inner {
            Value::Sequence(list) => {
                Sequence::with(list.kind, vector.element(), vector.items(), true)
            }
            _ => vector.into(),
        })
    }

    /// The string literals that a constant expression lists.
    fn strings(&self, at: In<ExprId>, steps: &mut u32) -> Option<Vector> {
        *steps += 1;
        let (tree, part) = (self.lookup.tree(at.module), |id| In { id, ..at });
        with_stack(|| match tree[at.id].kind {
            _ if *steps > MOST_STEPS => None,
            ExprKind::Display(Collection::Tuple | Collection::List, items) => {
                let mut all = Vector::default();
                for &item in &tree[items] {
                    match tree[item].kind {
                        ExprKind::Starred(inner) => all.extend(&self.strings(part(inner), steps)?),
                        _ => all.push(
                            Value::NotNumber(Some(self.lookup.constant_text(at.module, item)?)),
                            1,
                        ),
                    }
                }
                Some(all)
            }
            ExprKind::Binary(left, Operator::Add, right) => {
                let mut all = self.strings(part(left), steps)?;
                all.extend(&self.strings(part(right), steps)?);
                Some(all)
            }
            ExprKind::Binary(left, Operator::Mult, right) => {
                let (listed, count) = match self.strings(part(left), steps) {
                    Some(listed) => (listed, right),
                    None => (self.strings(part(right), steps)?, left),
                };
                let count = self
                    .lookup
                    .evaluate(part(count))
                    .constant()
                    .filter(|count| count.fract() == 0.0)?;
                Some(listed.repeated(count as u64))
            }
            ExprKind::Name(..) | ExprKind::Attribute(..) => {
                match self.lookup.definition(at.module, at.id) {
                    Target::Symbol(In { module, id }) => self.strings(
                        In {
                            module,
                            id: self.lookup.tree(module).only_value(id)?,
                        },
                        steps,
                    ),
                    _ => None,
                }
            }
            _ => None,
        })
    }
}
