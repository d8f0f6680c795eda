//! Follows imports, re-exports and dotted names to what they mean.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::declares::declares;
use super::paths::{external, files_of, module_at, submodule, top_level};
use crate::declare::quantities::named_object;
use crate::declare::{Target, is_generic_type};
use crate::ids::{In, ModuleId};
use crate::syntax::*;

/// The deepest chain of `a = b` that is followed.
const MOST_RENAMINGS: usize = 32;

impl<'p> Resolver<'p> {
    /// What a name or a dotted name means.
    pub fn target(&self, module: ModuleId, expr: ExprId) -> Target {
        let tree = self.tree(module);
        match tree[expr].kind {
            ExprKind::Name(_, Some(id)) => self.follow(In { module, id }),
            ExprKind::Name(name, None) => self.unbound(module, name),
            ExprKind::Attribute(owner, name) => {
                with_stack(|| self.inside(&self.definition(module, owner), &tree[name]))
            }
            _ => Target::Unresolved,
        }
    }

    /// Like [`Self::target`], and on through assignments such as `Num = np.ndarray`.
    pub fn definition(&self, module: ModuleId, expr: ExprId) -> Target {
        let mut target = self.target(module, expr);
        for _ in 0..MOST_RENAMINGS {
            let Target::Symbol(symbol) = target else {
                break;
            };
            let tree = self.tree(symbol.module);
            let [
                Binding {
                    kind: BindingKind::Assign(value),
                    ..
                },
            ] = tree[symbol.id].bindings[..]
            else {
                break;
            };
            target = match tree[value].kind {
                ExprKind::Name(..) => self.target(symbol.module, value),
                // Only `module.name`, since a longer chain could lead back here without end.
                ExprKind::Attribute(owner, name)
                    if matches!(tree[owner].kind, ExprKind::Name(..)) =>
                {
                    self.inside(&self.target(symbol.module, owner), &tree[name])
                }
                _ => break,
            };
        }
        target
    }

    /// A symbol, or what it was imported from.
    pub fn follow(&self, symbol: In<SymbolId>) -> Target {
        match self.tree(symbol.module)[symbol.id].bindings[..] {
            [
                Binding {
                    kind: BindingKind::Import(id),
                    ..
                },
            ] => {
                return self.import(In {
                    module: symbol.module,
                    id,
                });
            }
            [_] => return Target::Symbol(symbol),
            _ => {}
        }
        let mut external = None;
        for binding in self.live_bindings(symbol) {
            let BindingKind::Import(import) = binding.kind else {
                continue;
            };
            match self.import(In {
                module: symbol.module,
                id: import,
            }) {
                found @ (Target::Symbol(_) | Target::Module(_)) => return found,
                other => external = external.or(Some(other)),
            }
        }
        external.unwrap_or(Target::Symbol(symbol))
    }

    pub fn unbound(&self, module: ModuleId, name: NameId) -> Target {
        let tree = self.tree(module);
        let look = || {
            let starred = self.starred(module, &tree[name]);
            starred.unwrap_or_else(|| Target::Builtin(tree[name].clone()))
        };
        self.ask(&self.answers(module).unbound[name.0 as usize].target, look)
            .cloned()
            .unwrap_or(Target::Unresolved)
    }

    pub fn inside(&self, owner: &Target, name: &str) -> Target {
        match owner {
            Target::Module(module) => self.member(*module, name),
            Target::External(path) => external(path, name),
            Target::Symbol(symbol) => {
                let member = self.class_of(*symbol).and_then(|class| {
                    let tree = self.tree(class.module);
                    Some(In {
                        module: class.module,
                        id: tree.symbol_in(tree[class.id].scope, name)?,
                    })
                });
                member.map_or(Target::Unresolved, Target::Symbol)
            }
            Target::Builtin(_) | Target::Unresolved => Target::Unresolved,
        }
    }

    pub fn member(&self, module: ModuleId, name: &str) -> Target {
        if self.modules.lacks_name(module, name) {
            return submodule(self.modules, &Target::Module(module), name);
        }
        let own = |module| {
            let id = self.tree(module).symbol_in(MODULE_SCOPE, name)?;
            Some(self.follow(In { module, id })).filter(|found| *found != Target::Unresolved)
        };
        let found = self
            .speaking_stub(module)
            .and_then(own)
            .or_else(|| own(module));
        found
            .or_else(|| self.starred(module, name))
            .unwrap_or_else(|| submodule(self.modules, &Target::Module(module), name))
    }

    /// The stub of a module, unless it declares no unit and so could only hide the module's own.
    pub fn speaking_stub(&self, module: ModuleId) -> Option<ModuleId> {
        let (modules, own) = (self.modules, self.module(module));
        let stub = (*own.stub.get_or_init(|| modules.host.stub(module.file()?)))?;
        let Some(outline) = modules.outline(stub.into()) else {
            return Some(stub.into());
        };
        // Its units may all be aliases from other modules. Most installed stubs are not worth parsing.
        let may_have_aliases = || {
            modules.installed_package(stub).is_none()
                || files_of(self.modules, stub, &outline.imports)
                    .into_iter()
                    .any(|file| modules.outline(file.into()).is_none())
        };
        let speaks = || may_have_aliases() && declares(self, self.module(stub.into()));
        self.ask(&self.answers(own.id).stub_speaks, speaks)?
            .then_some(stub.into())
    }

    /// What `from ... import *` brings into `module` under `name`; the last import wins.
    fn starred(&self, module: ModuleId, name: &str) -> Option<Target> {
        let stars = |module: ModuleId| {
            let imports = self
                .tree(module)
                .imports
                .iter()
                .filter(|import| import.symbol.is_none());
            imports.map(move |import| (module, &import.path))
        };
        let mut waiting: Vec<_> = stars(module).collect();
        let mut seen = FxHashSet::default();
        while let Some((importer, path)) = waiting.pop() {
            match module_at(self.modules, importer, path, &mut |_| {}) {
                Target::Module(source)
                    if !self.modules.lacks_name(source, name) && seen.insert(source) =>
                {
                    let source = self.speaking_stub(source).unwrap_or(source);
                    let tree = self.tree(source);
                    let is_public = match (&tree.exported, tree.name_id(name)) {
                        (Some(all), id) => id.is_some_and(|id| all.contains(&id)),
                        (None, _) => !name.starts_with('_'),
                    };
                    match tree.symbol_in(MODULE_SCOPE, name) {
                        Some(id) if is_public => {
                            return Some(self.follow(In { module: source, id }));
                        }
                        None if is_public => waiting.extend(stars(source)),
                        _ => {}
                    }
                }
                Target::External(path) if is_known_member(&path, name) => {
                    return Some(external(&path, name));
                }
                _ => {}
            }
        }
        None
    }

    pub fn import(&self, import: In<ImportId>) -> Target {
        let In { module, id } = import;
        let answers = &self.answers(module).imports;
        let look = || {
            let Import {
                path,
                renamed,
                symbol,
                first_from_module,
                ..
            } = &self.tree(module)[id];
            if path.member.is_none() && !renamed {
                return top_level(
                    self.modules,
                    module,
                    path.module.split('.').next().unwrap_or_default(),
                );
            }
            let source = answers[first_from_module.0 as usize]
                .source
                .get_or_init(|| Box::new(module_at(self.modules, module, path, &mut |_| {})));
            match &path.member {
                // `from . import part` in a package's own `__init__`.
                Some(name)
                    if *source == Target::Module(module)
                        && *symbol == self.tree(module).symbol_in(MODULE_SCOPE, name) =>
                {
                    submodule(self.modules, source, name)
                }
                Some(name) => self.inside(source, name),
                None => source.clone(),
            }
        };
        self.ask(&answers[id.0 as usize].target, look)
            .cloned()
            .unwrap_or(Target::Unresolved)
    }
}

fn is_known_member(package: &str, name: &str) -> bool {
    match package {
        "typing" => is_generic_type(name) || matches!(name, "NewType" | "TypeVar" | "TypedDict"),
        "unitcheck" => matches!(
            name,
            "impunity" | "convert" | "assume" | "define" | "reveal_unit"
        ),
        "astropy.units" => {
            named_object(&format!("{package}.{name}")).is_some() || name == "quantity_input"
        }
        "dataclasses" => matches!(name, "dataclass" | "field" | "replace"),
        _ => false,
    }
}
