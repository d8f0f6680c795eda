//! What a class says of its attributes.

use rustc_hash::FxHashMap;

use super::{Clues, clue};
use crate::declare::implied::docstrings::Docstring;
use crate::declare::implied::prose;
use crate::ids::In;
use crate::resolve::Resolver;
use crate::syntax::*;
use crate::value::Source;

impl<'p> Resolver<'p> {
    /// What a class or its ancestors state of an attribute.
    pub fn attribute_clue(&self, class: In<ClassId>, name: &str) -> Option<&'p Clues> {
        self.ancestors(class)
            .iter()
            .filter(|ancestor| !ancestor.module.is_library())
            .find_map(|&ancestor| {
                let name = self.tree(ancestor.module).name_id(name)?;
                self.of_class(ancestor)
                    .clues
                    .get_or_init(|| Box::new(self.read_class(ancestor)))
                    .get(&name)
            })
    }

    fn read_class(&self, class: In<ClassId>) -> FxHashMap<NameId, Clues> {
        let module = self.module(class.module);
        let (tree, definition) = (&module.tree, &module.tree[class.id]);
        let docstring = Docstring::at(&module.text, definition.docstring);
        let mut all = FxHashMap::<NameId, Clues>::default();
        let constructor = tree[definition.body]
            .iter()
            .find_map(|statement| match statement.kind {
                StmtKind::Function(method) if tree[tree[method].name] == "__init__" => {
                    Some(&tree[method])
                }
                _ => None,
            });
        let converts =
            |value: ExprId| matches!(tree[value].kind, ExprKind::Call(..) | ExprKind::Binary(..));
        let mut read = |statement: &Stmt, in_class: bool| {
            let Some((&[target, ..], annotation, value)) = tree.assignment(statement) else {
                return;
            };
            let name = match tree[target].kind {
                ExprKind::Name(name, _) if in_class => name,
                ExprKind::Attribute(owner, name) if tree.last_name(owner) == Some("self") => name,
                _ => return,
            };
            let mut clues =
                self.binding_clues(module, &tree[name], tree[target].range, annotation, value);
            // `self.timeout = timeout` is what the parameter is, and any other value may be its conversion.
            let parameter = value.and_then(|value| match tree[value].kind {
                ExprKind::Name(_, Some(symbol)) if !in_class => {
                    Some(self.symbol_clues(module.at(symbol)))
                }
                _ => None,
            });
            let is_own_name =
                |part: ExprId| matches!(tree[part].kind, ExprKind::Name(found, _) if found == name);
            // The docstring may then speak of the parameter alone.
            let is_passed = constructor
                .is_some_and(|it| (it.parameters.iter()).any(|one| tree[one.symbol].name == name));
            let is_converted = !in_class
                && parameter.is_none()
                && value.is_some_and(|value| {
                    tree.contains(value, is_own_name) || is_passed && converts(value)
                });
            let documented = docstring.of(&tree[name]).filter(|_| !is_converted);
            if let Some(found) = documented.filter(|_| {
                clues
                    .stated
                    .as_ref()
                    .is_none_or(|stated| stated.source != Source::Type)
            }) {
                clues.stated = Some(clue(module, Source::Docstring, &tree[name], found));
            }
            if clues.is_empty() {
                clues.stated = parameter.and_then(|clues| clues.clue().cloned());
            }
            if clues.stated.is_some() {
                all.entry(name).or_insert(clues);
            }
        };
        for statement in &tree[definition.body] {
            read(statement, true);
            if let StmtKind::Function(method) = statement.kind
                && tree[tree[method].name] == "__init__"
            {
                tree[tree[method].body]
                    .iter()
                    .for_each(|statement| read(statement, false));
            }
        }
        // A subclass or a loop may be what sets it.
        for name in docstring
            .units(false)
            .flat_map(|(names, _)| prose::words(names))
        {
            let is_unset = |id: &NameId| {
                !tree.stored.contains_key(&(class.id, *id))
                    && tree.symbol_in(definition.scope, name).is_none()
            };
            if let Some((id, found)) = tree.name_id(name).filter(is_unset).zip(docstring.of(name)) {
                let stated = Some(clue(module, Source::Docstring, name, found));
                all.entry(id).or_insert(Clues {
                    stated,
                    named: None,
                });
            }
        }
        all
    }
}
