//! Finds the values of a module that have a unit and no declaration.

mod bindings;
mod parameters;
mod results;

use ruff_text_size::TextRange;
use unitcheck_units::Unit;

use super::imports::Imports;
use super::types::Writer;
use super::{Declaration, Hazards, Proposal, Proposals, Reason, ValueKind, spelling};
use crate::declare::implied::docstrings::Docstring;
use crate::ids::FileId;
use crate::program::{Module, SourceKind};
use crate::resolve::{Clues, Resolver};
use crate::syntax::*;
use crate::value::{Certainty, Footing, Role, Value};

/// Nothing that is written in one of the `unsteady` ranges is sure to last, so no import goes there.
pub fn propose(
    resolver: &Resolver,
    file: FileId,
    hazards: &Hazards,
    unsteady: &[TextRange],
) -> Proposals {
    let module = resolver.module(file.into());
    // A stub that declares one unit hides all those of its module.
    if module.error.is_some() || matches!(module.kind, SourceKind::Stub | SourceKind::Sipy) {
        return Proposals::default();
    }
    let tree = &module.tree;
    let mut finder = Finder {
        resolver,
        module,
        tree,
        hazards,
        writer: Writer::new(resolver, module),
        imports: Imports::new(resolver, module, &hazards.exports, unsteady),
        values: Vec::new(),
    };
    for function in (0..tree.functions.len() as u32).map(FunctionId) {
        if tree[function].lambda_body.is_none() && !tree.is_decorated(function, "overload") {
            finder.parameters(function);
            finder.result(function);
        }
    }
    finder.constants();
    for class in (0..tree.classes.len() as u32).map(ClassId) {
        finder.fields(class);
    }
    finder.values.sort_by_key(|value| value.range.start());
    Proposals {
        text: module.text.clone(),
        values: finder.values,
        imports: finder.imports,
    }
}

struct Finder<'r, 'p> {
    resolver: &'r Resolver<'p>,
    module: &'p Module,
    tree: &'p Tree,
    hazards: &'r Hazards,
    writer: Writer<'r, 'p>,
    imports: Imports,
    values: Vec<Proposal>,
}

struct Site<'p> {
    kind: ValueKind,
    name: TextRange,
    owner: TextRange,
    owner_name: &'p str,
}

impl<'p> Finder<'_, 'p> {
    /// Records a value. One of which nothing is said counts only if it can be declared.
    fn add(&mut self, site: Site, clues: &[Clues], declaration: Result<Declaration, Reason>) {
        // Python keeps no annotation of `self.name`.
        let is_in_class_body =
            site.kind == ValueKind::Field && !self.module.text[site.name].contains('.');
        let hazard = self.hazards.at(self.module.at(site.name), is_in_class_body);
        let declaration = match (hazard, declaration) {
            (_, Err(reason @ (Reason::NotNumber | Reason::NewField))) | (Some(reason), _) => {
                Err(reason)
            }
            (_, Ok(_)) if !self.imports.reach(site.owner.start()) => Err(Reason::NoPlace),
            (None, declaration) => declaration,
        };
        let clues: Vec<_> = (clues.iter())
            .flat_map(|clues| clues.stated.iter().chain(&clues.named))
            .filter_map(|clue| Some((clue.at.module.file()?, clue.at.id)))
            .collect();
        if !clues.is_empty() || declaration.is_ok() {
            self.values.push(Proposal {
                kind: site.kind,
                name: self.module.text[site.name].to_owned(),
                range: site.name,
                owner: site.owner,
                owner_name: site.owner_name.to_owned(),
                clues,
                declaration,
            });
        }
    }

    fn site_in(&self, function: FunctionId, kind: ValueKind, name: TextRange) -> Site<'p> {
        let tree = self.tree;
        let own = tree[function].name;
        let class = tree.class_of(function).filter(|_| tree[own] == "__init__");
        Site {
            kind,
            name,
            owner: tree[function].range,
            owner_name: &tree[class.map_or(own, |class| tree[class].name)],
        }
    }

    /// The string for the unit that `clues` imply, or if they are empty for that of `inferred`.
    fn unit(&self, clues: &Clues, inferred: &Value) -> Option<Result<String, Reason>> {
        let spell = |unit| spelling::literal(self.module, unit).ok_or(Reason::RareUnit);
        if clues.is_empty() {
            return certain_unit(inferred).map(spell);
        }
        let Some(clue) = clues.clue() else {
            return Some(Err(Reason::Disagreement));
        };
        let mut all = clues.stated.iter().chain(&clues.named);
        let dimension = clue.unit.dimension();
        if all.clone().any(|other| other.unit.dimension() != dimension) {
            return Some(Err(Reason::Disagreement));
        }
        // The `C` of a documented `A/C` is seldom a coulomb.
        let has_degree = |unit: Unit| {
            unit.parts()
                .iter()
                .any(|(part, _)| ["C", "F"].contains(&part.text()))
        };
        let plain = all.find(|one| one.also.is_none() && !has_degree(one.unit));
        Some(plain.map_or(Err(Reason::TwoMeanings), |clue| spell(clue.unit)))
    }

    fn docstring(&self, range: TextRange) -> Docstring<'p> {
        Docstring::at(&self.module.text, range)
    }

    /// Whether a stub, an overload or a type comment gives `function` its signature.
    fn is_typed_elsewhere(&self, function: FunctionId) -> bool {
        let (tree, definition) = (self.tree, &self.tree[function]);
        let signature = self.resolver.signature(self.module.at(function));
        let symbol = definition.symbol.map(|symbol| self.module.at(symbol));
        let has_overloads = symbol.is_some_and(|symbol| {
            tree[symbol.id].bindings.iter().any(|binding| {
                matches!(binding.kind, BindingKind::Function(id) if tree.is_decorated(id, "overload"))
            })
        });
        let body = tree[definition.body].first().map(|first| first.range);
        let end = body.map_or(definition.range.end(), TextRange::start);
        has_overloads && (signature.declares_units() || !signature.overloads.is_empty())
            || symbol.is_some_and(|symbol| self.resolver.in_stub(symbol).is_some())
            || has_type_comment(&self.module.text[TextRange::new(definition.range.start(), end)])
    }
}

fn has_type_comment(text: &str) -> bool {
    let mut comments = text.split("# type:").skip(1);
    comments.any(|comment| !comment.trim_start().starts_with("ignore"))
}

/// Whether an annotation has spoken of the unit, be it to no avail.
fn is_declared(value: &Value) -> bool {
    value.holds_unit() || matches!(value.innermost(), Value::Opaque | Value::Unusable(_))
}

/// The unit that follows from declarations for `value`, if nothing casts doubt on it.
fn certain_unit(value: &Value) -> Option<Unit> {
    let quantity = value.as_quantity()?;
    let numbers = &quantity.numbers;
    // Halving and doubling convert nothing.
    let is_bare = numbers.marks().is_empty()
        && numbers.offset().is_none()
        && (numbers.all().iter()).all(|number| [0.5, 1.0, 2.0].contains(&number.written.abs()));
    let is_certain = quantity.is_declared()
        && quantity.certainty == Certainty::Certain
        && quantity.lasting_doubt().is_none()
        && quantity.footing != Footing::Blended
        && quantity.role == Role::Plain;
    let unit = quantity.unit;
    (is_bare && is_certain && !unit.has_variables() && !unit.dimension().is_none()).then_some(unit)
}
