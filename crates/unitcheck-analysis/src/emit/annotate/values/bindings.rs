//! Module constants and the fields of classes.

use ruff_text_size::TextRange;
use unitcheck_units::Base;

use super::{Finder, Site, has_type_comment, is_declared};
use crate::declare::Annotations;
use crate::declare::implied::names;
use crate::emit::annotate::numbers::{is_numeric_binding, is_other_literal, is_other_value};
use crate::emit::annotate::types::NewType;
use crate::emit::annotate::{Declaration, Reason, ValueKind};
use crate::judge::temperatures;
use crate::resolve::{Clues, Member};
use crate::syntax::*;
use crate::value::{Clue, Source, Value};

const CODE_WORDS: &[&str] = &["FLAG", "FORMAT", "KIND", "MODE", "TYPE", "UNIT", "UNITS"];

/// A statement that gives one name or attribute a type, a value or both.
#[derive(Clone, Copy)]
struct Assignment {
    range: TextRange,
    target: ExprId,
    annotation: Option<ExprId>,
    value: Option<ExprId>,
}

impl Assignment {
    fn all(tree: &Tree, body: Span<Stmt>) -> impl Iterator<Item = Self> {
        tree[body].iter().filter_map(|statement| {
            let (&[target], annotation, value) = tree.assignment(statement)? else {
                return None;
            };
            Some(Self {
                range: statement.range,
                target,
                annotation,
                value,
            })
        })
    }
}

impl Finder<'_, '_> {
    pub(super) fn constants(&mut self) {
        let (resolver, tree) = (self.resolver, self.tree);
        for assignment in Assignment::all(tree, tree.body) {
            let ExprKind::Name(name, Some(id)) = tree[assignment.target].kind else {
                continue;
            };
            let (symbol, range) = (self.module.at(id), tree[assignment.target].range);
            let first = tree[id].bindings.first();
            if first.is_none_or(|one| one.at != range.start())
                || is_declared(&resolver.declared(symbol))
            {
                continue;
            }
            let clues = resolver.symbol_clues(symbol);
            let value = resolver.symbol_value(symbol, true);
            let Some(unit) = self.unit_of_binding(&clues, &value) else {
                continue;
            };
            let declaration = match () {
                () if tree[id].bindings.len() > 1 || tree[id].shared => Err(Reason::Variable),
                () if resolver.in_stub(symbol).is_some() => Err(Reason::TypedElsewhere),
                () => self.binding(assignment, &value, None, unit),
            };
            let site = Site {
                kind: ValueKind::Constant,
                name: range,
                owner: assignment.range,
                owner_name: &tree[name],
            };
            self.add(site, &[clues], declaration);
        }
    }

    pub(super) fn fields(&mut self, class: ClassId) {
        let (resolver, tree) = (self.resolver, self.tree);

        for assignment in Assignment::all(tree, tree[class].body) {
            let ExprKind::Name(name, Some(id)) = tree[assignment.target].kind else {
                continue;
            };
            let symbol = self.module.at(id);
            let first = tree[id].bindings.first();
            let is_first = first.is_some_and(|one| one.at == tree[assignment.target].range.start());
            if is_first && !is_declared(&resolver.declared(symbol)) {
                let is_annotated = assignment.annotation.is_some();
                let obstacle = (self
                    .hazards
                    .introspection
                    .in_class(self.module.at(class), is_annotated))
                .or((tree[id].bindings.len() > 1).then_some(Reason::Variable));
                let value = resolver.symbol_value(symbol, true);
                self.field(class, name, assignment, &value, obstacle);
            }
        }
        let initialiser = tree[tree[class].body]
            .iter()
            .find_map(|one| match one.kind {
                StmtKind::Function(method) if tree[tree[method].name] == "__init__" => Some(method),
                _ => None,
            });
        if let Some(initialiser) = initialiser {
            self.attributes(class, initialiser);
        }
    }

    /// Those that only `__init__` introduces.
    fn attributes(&mut self, class: ClassId, initialiser: FunctionId) {
        let (resolver, tree, here) = (self.resolver, self.tree, self.module.at(class));
        for assignment in Assignment::all(tree, tree[initialiser].body) {
            let ExprKind::Attribute(_, name) = tree[assignment.target].kind else {
                continue;
            };
            let stores = tree[class].stores.iter().filter(|store| store.name == name);
            let first = stores.clone().find(|store| store.method == initialiser);
            let is_typed_elsewhere = (tree.stored.get(&(class, name)).into_iter().flatten())
                .any(|&annotation| Some(annotation) != assignment.annotation);
            let is_in_a_class_body = resolver.ancestors(here).iter().any(|ancestor| {
                let home = resolver.tree(ancestor.module);
                (home.symbol_in(home[ancestor.id].scope, &tree[name])).is_some()
            });
            let declared = Annotations::new(resolver, self.module)
                .declaration(assignment.annotation, assignment.value);
            if first.is_none_or(|first| first.range != tree[assignment.target].range)
                || is_typed_elsewhere
                || is_in_a_class_body
                || is_declared(&declared)
            {
                continue;
            }
            // It has the unit of a parameter by inference, and keeps that one's type too.
            let is_parameter = assignment.value.is_some_and(|value| {
                matches!(tree[value].kind, ExprKind::Name(_, Some(symbol))
                    if tree[symbol].scope == tree[initialiser].scope
                        && (!resolver.symbol_clues(self.module.at(symbol)).is_empty()
                            || resolver.declared(self.module.at(symbol)).holds_unit()))
            });
            if is_parameter {
                continue;
            }
            let value = match resolver.assigned_member(here, &tree[name], 0, here.module) {
                Some(Member::Assigned(attribute)) => attribute.value,
                _ => Value::Unknown,
            };
            self.field(class, name, assignment, &value, None);
        }
    }

    fn field(
        &mut self,
        class: ClassId,
        name: NameId,
        assignment: Assignment,
        value: &Value,
        obstacle: Option<Reason>,
    ) {
        let (resolver, tree, here) = (self.resolver, self.tree, self.module.at(class));
        let (name, range) = (tree[name].as_str(), tree[assignment.target].range);
        if matches!(resolver.stated_member(here, name, 1), Some(Member::Declared(inherited)) if is_declared(&inherited))
        {
            return;
        }
        let clues = resolver
            .attribute_clue(here, name)
            .cloned()
            .unwrap_or_else(|| {
                resolver.binding_clues(
                    self.module,
                    name,
                    range,
                    assignment.annotation,
                    assignment.value,
                )
            });
        // `Any` would cost an attribute the type that checkers infer, for a unit that is inferred too.
        let is_attribute = matches!(tree[assignment.target].kind, ExprKind::Attribute(..));
        let is_needless = is_attribute && clues.is_empty() && assignment.annotation.is_none();
        let Some(unit) = self.unit_of_binding(&clues, value).filter(|_| !is_needless) else {
            return;
        };
        let documented = self.docstring(tree[class].docstring).type_of(name);
        let declaration = match obstacle {
            Some(reason) => Err(reason),
            None if resolver.class_in_stub(here).is_some() => Err(Reason::TypedElsewhere),
            None => self.binding(assignment, value, documented, unit),
        };
        let site = Site {
            kind: ValueKind::Field,
            name: range,
            owner: assignment.range,
            owner_name: name,
        };
        self.add(site, &[clues], declaration);
    }

    fn unit_of_binding(&self, clues: &Clues, value: &Value) -> Option<Result<String, Reason>> {
        let constant = clues.clue().zip(value.constant());
        let is_bare = constant.is_some_and(|(clue, number)| is_bare_constant(clue, number));
        self.unit(clues, value).filter(|_| !is_bare)
    }

    fn binding(
        &self,
        assignment: Assignment,
        known: &Value,
        documented: Option<&str>,
        unit: Result<String, Reason>,
    ) -> Result<Declaration, Reason> {
        let (tree, text, writer) = (self.tree, &*self.module.text, &self.writer);
        let (target, mut out) = (tree[assignment.target].range, Declaration::default());
        let typed = assignment.annotation;
        if let Some(annotation) = typed.filter(|&one| !writer.is_bare_qualifier(one)) {
            if (assignment.value).is_some_and(|value| is_other_literal(tree, value)) {
                return Err(Reason::NotNumber);
            }
            writer.wrap(&mut out, annotation, &unit?)?;
            return Ok(out);
        }
        let value = assignment.value.ok_or(Reason::NoPlace)?;
        let mut new = NewType::documented(documented).holding(tree, text, value);
        let is_documented_number =
            new.builtin.is_some() && !is_other_literal(tree, value) && !is_other_value(known);
        if !is_documented_number && !is_numeric_binding(tree, value, known) {
            return Err(Reason::NotNumber);
        }
        let mut lines = text[assignment.range.end().to_usize()..].split(['\n', '\r']);
        if lines.next().is_some_and(has_type_comment) {
            return Err(Reason::TypedElsewhere);
        }
        let unit = unit?;
        match typed {
            Some(qualifier) => {
                // A type checker has taken the type of the literal so far.
                if matches!(tree[value].kind, ExprKind::Number(_)) {
                    let is_float = text[tree[value].range].contains(['.', 'e', 'E']);
                    new.builtin = Some(if is_float { "float" } else { "int" });
                }
                let end = tree[qualifier].range.end();
                out.text(end, "[");
                writer.write(&mut out, end, new, Some(&unit));
                out.text(end, "]");
            }
            None if target.start() != assignment.range.start() => return Err(Reason::NoPlace),
            None => {
                out.text(target.end(), ": ");
                writer.write(&mut out, target.end(), new, Some(&unit));
            }
        }
        Ok(out)
    }
}

/// Whether a constant is the size, the zero or the code of its unit, and no amount in it.
fn is_bare_constant(clue: &Clue, number: f64) -> bool {
    let is_factor = |&(_, factor): &(_, f64)| (number / factor - 1.0).abs() < 1e-6;
    let is_round = (number * 1e3).fract() == 0.0;
    let mut words = clue.subject.split('_');
    // `SECONDS = 3` and `UNIT_KM = 2`
    let is_code = clue.source == Source::Name
        && (!clue.subject.contains(char::is_lowercase) && words.clone().count() == 1
            || words.any(|word| CODE_WORDS.contains(&word)));
    clue.unit.dimension().is(Base::Temperature) && temperatures::is_offset(number)
        || names::is_size(&clue.subject, clue.unit, number)
        || !is_round && clue.unit.difference().peers().iter().any(is_factor)
        || is_code
}
