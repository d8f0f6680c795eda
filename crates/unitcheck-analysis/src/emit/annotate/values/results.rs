//! The results of functions.

use super::{Finder, is_declared};
use crate::emit::annotate::numbers::{is_other_description, is_other_literal, is_other_value};
use crate::emit::annotate::types::{NewType, end_of_parameters};
use crate::emit::annotate::{Declaration, Reason, ValueKind};
use crate::resolve::Clues;
use crate::syntax::*;
use crate::value::{Sequence, Value};

/// The string for the unit of the result, or of each item of a tuple that has one.
type Units = Vec<Option<String>>;

impl Finder<'_, '_> {
    pub(super) fn result(&mut self, function: FunctionId) {
        let (resolver, tree, here) = (self.resolver, self.tree, self.module.at(function));
        let definition = &tree[function];
        if definition.is_generator || is_declared(&resolver.signature(here).returns) {
            return;
        }
        let clues = &resolver.function_clues(here).results;
        let inferred = &resolver.summary(here, here.module).returns;
        let is_tuple = |tuple: &&Sequence| tuple.kind == Collection::Tuple;
        let items =
            (inferred.as_sequence().filter(is_tuple)).and_then(|tuple| tuple.items.as_ref());
        let units: Vec<_> = match items {
            Some(items) if clues.iter().all(Clues::is_empty) => (items.iter())
                .map(|item| self.unit(&Clues::default(), item))
                .collect(),
            _ if clues.len() == 1 => vec![self.unit(&clues[0], inferred)],
            _ => (clues.iter())
                .map(|clues| self.unit(clues, &Value::Unknown))
                .collect(),
        };
        let returned = returned(tree, definition.body);
        // `wait_seconds()` gives nothing, and only a docstring can speak for an abstract method.
        let gives_nothing = returned.iter().all(Option::is_none)
            && definition.returns.is_none()
            && clues.iter().all(|clues| clues.stated.is_none());
        if gives_nothing || units.iter().all(Option::is_none) {
            return;
        }
        let is_one = units.len() == 1;
        let units: Result<Units, Reason> = units.into_iter().map(Option::transpose).collect();
        let declaration = match units {
            _ if is_one && (items.is_some() || is_other_value(inferred)) => Err(Reason::NotNumber),
            _ if self.is_typed_elsewhere(function) => Err(Reason::TypedElsewhere),
            Ok(units) => match definition.returns {
                Some(annotation) => self.in_result(annotation, &units),
                None => self.new_result(function, &returned, &units),
            },
            Err(reason) => Err(reason),
        };
        let site = self.site_in(function, ValueKind::Result, tree.name_range(function));
        self.add(site, clues, declaration);
    }

    fn in_result(&self, annotation: ExprId, units: &Units) -> Result<Declaration, Reason> {
        let tree = self.tree;
        let is_tuple = matches!(tree.last_name(annotation), Some("tuple" | "Tuple"));
        let types = match &tree[annotation].kind {
            _ if units.len() == 1 => std::slice::from_ref(&annotation),
            ExprKind::Subscript(_, index) if is_tuple => tree.items(index),
            _ => &[],
        };
        let is_open = |&item: &ExprId| matches!(tree[item].kind, ExprKind::Ellipsis);
        if types.len() != units.len() || types.iter().any(is_open) {
            return Err(Reason::NoPlace);
        }
        let mut out = Declaration::default();
        for (&item, unit) in types.iter().zip(units) {
            if let Some(unit) = unit {
                self.writer.wrap(&mut out, item, unit)?;
            }
        }
        Ok(out)
    }

    fn new_result(
        &self,
        function: FunctionId,
        returned: &[Option<ExprId>],
        units: &Units,
    ) -> Result<Declaration, Reason> {
        let (tree, count) = (self.tree, units.len());
        let docstring = self.docstring(tree[function].docstring);
        let is_documented = self
            .resolver
            .function_clues(self.module.at(function))
            .results
            .len()
            == count;
        let documented =
            (0..count).map(|index| docstring.type_of_result(index).filter(|_| is_documented));
        let mut with_units = documented.clone().zip(units);
        if with_units.any(|(kind, unit)| unit.is_some() && kind.is_some_and(is_other_description)) {
            return Err(Reason::NotNumber);
        }
        let mut types: Vec<NewType> = documented.map(NewType::documented).collect();
        for expr in returned {
            let items = match expr {
                None if count == 1 => {
                    types[0].optional = true;
                    continue;
                }
                Some(expr) => tree.items(expr),
                None => &[],
            };
            // Several documented results may as well be the keys of a dict, or be optional.
            if items.len() != count || items.iter().any(|&item| tree.is_starred(item)) {
                return Err(Reason::NoPlace);
            }
            for ((new, &item), unit) in types.iter_mut().zip(items).zip(units) {
                if unit.is_some() && is_other_literal(tree, item) {
                    return Err(Reason::NotNumber);
                }
                *new = new.holding(tree, &self.module.text, item);
            }
        }
        let is_tuple = count > 1;
        if is_tuple && (returned.is_empty() || !self.writer.is_builtin("tuple")) {
            return Err(Reason::NoPlace);
        }
        let at = end_of_parameters(self.module, function).ok_or(Reason::NoPlace)?;
        let mut out = Declaration::default();
        out.text(at, if is_tuple { " -> tuple[" } else { " -> " });
        for (index, (new, unit)) in types.into_iter().zip(units).enumerate() {
            if index > 0 {
                out.text(at, ", ");
            }
            self.writer.write(&mut out, at, new, unit.as_deref());
        }
        if is_tuple {
            out.text(at, "]");
        }
        Ok(out)
    }
}

/// What each `return` of a body gives.
fn returned(tree: &Tree, body: Span<Stmt>) -> Vec<Option<ExprId>> {
    let (mut waiting, mut found) = (vec![body], Vec::new());
    while let Some(block) = waiting.pop() {
        for statement in &tree[block] {
            match statement.kind {
                StmtKind::Return(value) => found.push(value),
                StmtKind::If(clauses)
                | StmtKind::Match(_, clauses)
                | StmtKind::Loop(clauses)
                | StmtKind::Try(clauses)
                | StmtKind::With(clauses) => {
                    waiting.extend(tree[clauses].iter().map(|clause| clause.body));
                }
                _ => {}
            }
        }
    }
    found
}
