//! Where in a module a large run looks for implied units.

use ruff_text_size::{TextRange, TextSize};

use super::Resolver;
use super::screen::directly_imported;
use crate::ids::FileId;
use crate::program::Module;
use crate::syntax::*;

/// The places of a module that have a clue, or use a name that was defined with one.
pub struct Leads(Option<Vec<TextSize>>);

impl Leads {
    pub const EVERYWHERE: Self = Self(None);

    pub fn of(resolver: &Resolver, file: FileId, module: &Module) -> Self {
        let Some(own) = resolver
            .modules
            .mentions(file)
            .filter(|own| !own.is_everywhere)
        else {
            return Self::EVERYWHERE;
        };
        let (tree, used) = (&module.tree, used_names(resolver, file, own));
        let mut places = own.clues.clone();
        // What is imported under another name may be used anywhere.
        let is_renamed = |symbol: &Symbol| {
            symbol.bindings.iter().any(|binding| match binding.kind {
                BindingKind::Import(import) => {
                    tree[import].path.member.as_ref().is_some_and(|member| {
                        *member != tree[symbol.name]
                            && used.binary_search(&name_hash(member)).is_ok()
                    })
                }
                _ => false,
            })
        };
        if !used.is_empty() && tree.symbols.iter().any(is_renamed) {
            return Self::EVERYWHERE;
        }
        if !used.is_empty() {
            places.extend(tree.exprs.iter().filter_map(|expr| {
                match expr.kind {
                    ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => used
                        .binary_search(&name_hash(&tree[name]))
                        .is_ok()
                        .then_some(expr.range.start()),
                    _ => None,
                }
            }));
            places.sort_unstable();
        }
        Self(Some(places))
    }

    /// A nested function sees the clues of those around it.
    pub fn lead_into(&self, tree: &Tree, frame: ScopeId) -> bool {
        let Some(places) = &self.0 else { return true };
        let has_any = |range: TextRange| {
            let first = places.partition_point(|&place| place < range.start());
            places.get(first).is_some_and(|&place| place <= range.end())
        };
        let mut scopes = std::iter::successors(Some(frame), |&scope| tree[scope].parent);
        scopes.any(|scope| match tree[scope].kind {
            ScopeKind::Function(function) | ScopeKind::Lambda(function) => {
                has_any(tree[function].range)
            }
            ScopeKind::Class(class) => scope == frame && has_any(tree[class].range),
            _ => scope == frame && !places.is_empty(),
        })
    }
}

/// Whether [`Leads::of`] would find any, which needs no tree.
pub fn has_leads(resolver: &Resolver, file: FileId) -> bool {
    resolver
        .modules
        .mentions(file)
        .is_none_or(|own| !own.clues.is_empty() || !used_names(resolver, file, own).is_empty())
}

/// The names that `file` uses, of those that it or what it imports defines with a clue. Sorted.
fn used_names(resolver: &Resolver, file: FileId, own: &Mentions) -> Vec<u64> {
    let modules = resolver.modules;
    let is_own = |file: &FileId| modules.installed_package(*file).is_none();
    let imported = |file| {
        directly_imported(resolver, file)
            .to_vec()
            .into_iter()
            .filter(is_own)
    };
    let mut files: Vec<FileId> = imported(file).collect();
    // A package hands on what it imports.
    for index in 0..files.len() {
        if modules.host.package(files[index], 1) == Some(files[index]) {
            files.extend(imported(files[index]));
        }
    }
    files.sort_unstable_by_key(|file| file.0);
    files.dedup();
    let given = files
        .iter()
        .filter_map(|&file| modules.mentions(file))
        .flat_map(|it| &it.gives);
    let mut used: Vec<u64> = given
        .filter(|name| own.uses.binary_search(name).is_ok())
        .copied()
        .collect();
    used.extend(&own.gives);
    used.sort_unstable();
    used.dedup();
    used
}
