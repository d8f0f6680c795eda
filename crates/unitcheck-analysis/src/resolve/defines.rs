//! Units of one's own: `define("smoot", "1.7018 m")`.

use std::cell::Cell;
use std::sync::Arc;

use ruff_python_ast::name::Name;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use unitcheck_units::Unit;

use super::Resolver;
use super::paths::files_of;
use crate::ids::{FileId, In, ModuleId};
use crate::messages::unknown_unit;
use crate::program::Module;
use crate::report::Finding;
use crate::syntax::{ExprId, ExprKind};

/// The calls that define each name, the nearest first. `[currency]` is a name too.
#[derive(Default)]
pub struct Definitions(FxHashMap<Name, Vec<In<ExprId>>>);

static NO_DEFINITIONS: Definitions = Definitions(FxHashMap::with_hasher(FxBuildHasher));

#[derive(Clone)]
pub struct Outcome(Result<Unit, Arc<str>>);

impl<'p> Resolver<'p> {
    fn define_calls(&self, module: &'p Module) -> impl Iterator<Item = ExprId> {
        module
            .tree
            .module_calls
            .iter()
            .copied()
            .filter(move |&call| match module.tree[call].kind {
                ExprKind::Call(callee, _) => self.marker(module, callee) == Some("define"),
                _ => false,
            })
    }

    fn name_and_definition(&self, call: In<ExprId>) -> Option<(&'p str, &'p str)> {
        let tree = self.tree(call.module);
        let ExprKind::Call(_, arguments) = tree[call.id].kind else {
            return None;
        };
        let text = |index, keyword| {
            let argument = tree
                .positional(arguments, index)
                .or(tree.keyword(arguments, keyword))?;
            let literal = self.constant_text(call.module, argument)?;
            self.tree(literal.module).text(literal.id)
        };
        Some((text(0, "name")?, text(1, "definition")?))
    }

    fn own_definitions(&self, module: ModuleId) -> &'p Definitions {
        let read = || {
            let mut all = Definitions::default();
            for id in self.define_calls(self.module(module)) {
                let call = In { module, id };
                let Some((name, definition)) = self.name_and_definition(call) else {
                    continue;
                };
                for name in [name]
                    .into_iter()
                    .chain(unitcheck_units::new_dimension(definition))
                {
                    all.0.entry(name.into()).or_default().push(call);
                }
            }
            all
        };
        self.ask(&self.answers(module).definitions, read)
            .unwrap_or(&NO_DEFINITIONS)
    }

    /// Those of the module, of its packages, and of what any of these import.
    fn visible_definitions(&self, module: ModuleId) -> &'p Definitions {
        let read = || {
            let host = &self.modules.host;
            let packages = |file| (1..64).map_while(move |level| host.package(file, level));
            let own: Vec<FileId> = module
                .file()
                .into_iter()
                .flat_map(|f| [f].into_iter().chain(packages(f)))
                .collect();
            let mut files = own.clone();
            let lacks_word = |file: FileId| self.modules.lacks_name(file.into(), "define");
            for &file in &own {
                let outline = lacks_word(file).then(|| self.modules.outline(file.into()));
                let paths = match outline.flatten() {
                    Some(it) => Vec::from_iter(it.imports.iter().chain(&it.local_imports)),
                    None => {
                        Vec::from_iter(self.tree(file.into()).imports.iter().map(|it| &it.path))
                    }
                };
                files.extend(files_of(self.modules, file, paths));
            }
            let (mut all, mut seen) = (Definitions::default(), FxHashSet::default());
            for file in files.into_iter().filter(|&file| seen.insert(file)) {
                // Looking at the text spares most imported modules from being parsed.
                let has_word = || host.source(file).is_ok_and(|s| s.text.contains("define"));
                if !lacks_word(file) && (own.contains(&file) || has_word()) {
                    for (name, calls) in &self.own_definitions(file.into()).0 {
                        all.0.entry(name.clone()).or_default().extend(calls);
                    }
                }
            }
            all
        };
        self.ask(&self.answers(module).visible_definitions, read)
            .unwrap_or(&NO_DEFINITIONS)
    }

    fn outcome(&self, call: In<ExprId>) -> Option<Outcome> {
        let work_out = || {
            let Some((name, definition)) = self.name_and_definition(call) else {
                return Outcome(Err(
                    "`define` is read without being run, so it needs two string literals".into(),
                ));
            };
            let (visible, cyclic) = (self.visible_definitions(call.module), Cell::new(false));
            let opener = unitcheck_units::new_dimension(definition)
                .and_then(|dimension| visible.0.get(dimension)?.first());
            if let Some((base, _)) = opener
                .and_then(|&first| self.name_and_definition(first))
                .filter(|&(base, _)| base != name)
            {
                return Outcome(Err(format!(
                    "`{base}` is the base unit of `{definition}` already; define `{name}` by it"
                )
                .into()));
            }
            let defined = |other: &str| {
                let &first = visible.0.get(other)?.first()?;
                let outcome = self.outcome(first);
                cyclic.set(cyclic.get() || outcome.is_none());
                outcome?.0.ok()
            };
            let lookup = |other: &str| {
                if other == name && !definition.contains(name) {
                    None
                } else {
                    defined(other)
                }
            };
            Outcome(
                unitcheck_units::define(name, definition, &lookup).map_err(|error| {
                    let circle = format!("the definition of `{name}` leads back to itself");
                    if cyclic.get() {
                        circle.into()
                    } else {
                        error.to_string().into()
                    }
                }),
            )
        };
        let module = self.module(call.module);
        let index = module.tree.module_calls.binary_search(&call.id).ok()?;
        self.ask(&self.answers(module.id).defined[index], work_out)
            .cloned()
    }

    /// The unit that `name` is defined as, unless two definitions that `module` imports disagree.
    pub fn defined_unit(&self, module: ModuleId, name: &str) -> Option<Unit> {
        module.file()?;
        let visible = self.visible_definitions(module);
        let calls = visible.0.get(name)?;
        let mut units = calls.iter().filter_map(|&call| self.outcome(call)?.0.ok());
        let first = units.next()?;
        (calls[0].module == module
            || name.starts_with('[')
            || units.all(|other| other.same_as(first)))
        .then_some(first)
    }

    pub fn is_defined(&self, module: ModuleId, name: &str) -> bool {
        module.file().is_some() && self.visible_definitions(module).0.contains_key(name)
    }

    pub fn definition_findings(&self, module: &'p Module) -> Vec<Finding> {
        let finding = |id: ExprId| {
            let (call, range) = (module.at(id), module.tree[id].range);
            let unit = match self.outcome(call)?.0 {
                Ok(unit) => unit,
                Err(cause) => return Some(unknown_unit::bad_definition(&cause, range)),
            };
            let (name, _) = self.name_and_definition(call)?;
            let visible = self.visible_definitions(module.id);
            let mut earlier = visible
                .0
                .get(name)?
                .iter()
                .filter(|other| other.module != module.id || other.id < id);
            let contradicts = |&&other: &&In<ExprId>| {
                self.outcome(other)
                    .is_some_and(|outcome| outcome.0.is_ok_and(|u| !u.same_as(unit)))
            };
            let other = *earlier.find(contradicts)?;
            let (_, definition) = self.name_and_definition(other)?;
            let mut finding = unknown_unit::bad_definition(
                &format!("`{name}` is already defined as `{definition}`"),
                range,
            );
            finding.labels.extend(crate::messages::label(
                self.modules,
                module.id,
                other,
                "defined here".into(),
            ));
            Some(finding)
        };
        self.define_calls(module).filter_map(finding).collect()
    }
}
