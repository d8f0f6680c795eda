//! Which functions are converted code.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Resolver;
use crate::declare::Target;
use crate::declare::signs::opts_in;
use crate::judge::Mode;
use crate::program::{Module, SourceKind};
use crate::syntax::*;

/// What `impunity` was told about the scope of each function or class that it is applied to.
#[derive(Clone, Default)]
pub struct Modes {
    stated: FxHashMap<ScopeId, bool>,
    /// Those whose decorator is the `impunity` package's.
    foreign: Vec<ScopeId>,
    everything: bool,
}

static PLAIN: Modes = Modes {
    stated: FxHashMap::with_hasher(FxBuildHasher),
    foreign: Vec::new(),
    everything: false,
};

impl Modes {
    /// Whether the body of a function, or the methods of a class, are converted.
    pub fn converts(&self, tree: &Tree, scope: ScopeId) -> bool {
        let mut outwards = std::iter::successors(Some(scope), |&scope| tree[scope].parent);
        outwards
            .find_map(|scope| self.stated.get(&scope).copied())
            .unwrap_or(self.everything)
    }

    /// The mode of the statements directly in `frame`.
    pub fn of_statements(&self, tree: &Tree, frame: ScopeId) -> Mode {
        let is_function = matches!(tree[frame].kind, ScopeKind::Function(_));
        if self.everything || is_function && self.converts(tree, frame) {
            Mode::Converting
        } else {
            Mode::Plain
        }
    }

    /// Whether the `impunity` package converts this body.
    pub fn is_foreign(&self, tree: &Tree, scope: ScopeId) -> bool {
        let mut outwards = std::iter::successors(Some(scope), |&scope| tree[scope].parent);
        !self.foreign.is_empty()
            && outwards
                .find(|scope| self.stated.contains_key(scope))
                .is_some_and(|scope| self.foreign.binary_search(&scope).is_ok())
    }

    /// Takes every decorator for ours.
    pub fn take_over(&mut self) {
        self.foreign.clear();
    }

    pub fn state(&mut self, scope: ScopeId, converted: bool) {
        self.stated.insert(scope, converted);
    }
}

impl<'p> Resolver<'p> {
    pub fn modes(&self, module: &'p Module) -> &'p Modes {
        let tree = &module.tree;
        let read = || {
            let mut modes = Modes {
                everything: module.kind == SourceKind::Sipy,
                ..Modes::default()
            };
            if !module.opted_in && tree.name_id("impunity").is_none() {
                return modes;
            }
            let functions = tree
                .functions
                .iter()
                .map(|one| (one.scope, one.decorators, false));
            let classes = tree
                .classes
                .iter()
                .map(|one| (one.scope, one.decorators, true));
            for (scope, decorators, is_class) in functions.chain(classes) {
                for &decorator in &tree[decorators] {
                    self.apply(module, decorator, scope, is_class, &mut modes);
                }
            }
            for (index, expr) in tree.exprs.iter().enumerate() {
                if let ExprKind::Call(callee, arguments) = expr.kind
                    && let Some(subject) = tree.positional(arguments, 0)
                    && let ExprKind::Name(_, Some(symbol)) = tree[subject].kind
                    && let Some(binding) = tree[symbol].bindings.first()
                {
                    let (scope, is_class) = match binding.kind {
                        BindingKind::Function(id) => (tree[id].scope, false),
                        BindingKind::Class(id) => (tree[id].scope, true),
                        _ => continue,
                    };
                    let has_options = matches!(tree[callee].kind, ExprKind::Call(..));
                    let call = if has_options {
                        callee
                    } else {
                        ExprId(index as u32)
                    };
                    self.apply(module, call, scope, is_class, &mut modes);
                }
            }
            modes
        };
        self.ask(&self.answers(module.id).modes, read)
            .unwrap_or(&PLAIN)
    }

    fn apply(
        &self,
        module: &Module,
        decorator: ExprId,
        scope: ScopeId,
        is_class: bool,
        modes: &mut Modes,
    ) {
        let tree = &module.tree;
        if !self.is_impunity(module, decorator) {
            return;
        }
        let is_set = |name: &str, to: &str| match tree[decorator].kind {
            ExprKind::Call(_, arguments) => tree
                .keyword(arguments, name)
                .is_some_and(|value| &module.text[tree[value].range] == to),
            _ => false,
        };
        let is_off = is_set("ignore", "True")
            || is_set("rewrite", "False")
            || is_class && is_set("ignore_methods", "True");
        let converted = !is_off || modes.stated.get(&scope) == Some(&true);
        modes.state(scope, converted);
        if self.is_from_impunity(module, decorator)
            && let Err(index) = modes.foreign.binary_search(&scope)
        {
            modes.foreign.insert(index, scope);
        }
    }

    /// Whether the dotted name or call `expr` is imported from the `impunity` package, and no other.
    fn is_from_impunity(&self, module: &Module, mut expr: ExprId) -> bool {
        let tree = &module.tree;
        while let ExprKind::Call(inner, _) | ExprKind::Attribute(inner, _) = tree[expr].kind {
            expr = inner;
        }
        let ExprKind::Name(_, Some(symbol)) = tree[expr].kind else {
            return false;
        };
        tree[symbol]
            .bindings
            .iter()
            .all(|binding| match binding.kind {
                BindingKind::Import(import) => {
                    let path = &tree[import].path;
                    path.level == 0 && path.module.split('.').next() == Some("impunity")
                }
                _ => false,
            })
    }

    /// Whether `expr` is `impunity` or a call of it.
    pub fn is_impunity(&self, module: &Module, expr: ExprId) -> bool {
        let tree = &module.tree;
        let callee = if let ExprKind::Call(callee, _) = tree[expr].kind {
            callee
        } else {
            expr
        };
        self.marker(module, callee)
            .is_some_and(|name| name == "impunity")
    }

    /// The function of ours that `expr` names. It reads no other module unless the name is ours.
    pub fn marker(&self, module: &Module, expr: ExprId) -> Option<&'static str> {
        const OURS: [&str; 5] = ["impunity", "define", "convert", "assume", "reveal_unit"];
        let tree = &module.tree;
        let is_renamed = |symbol: SymbolId| {
            tree[symbol]
                .bindings
                .iter()
                .any(|binding| match binding.kind {
                    BindingKind::Import(import) => opts_in(&tree[import].path),
                    BindingKind::Assign(value) => tree.last_name(value) == Some("impunity"),
                    _ => false,
                })
        };
        let may_be_ours = match tree[expr].kind {
            ExprKind::Name(_, Some(symbol)) if is_renamed(symbol) => true,
            ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => {
                OURS.contains(&tree[name].as_str())
            }
            _ => false,
        };
        let Target::External(path) = may_be_ours.then(|| self.definition(module.id, expr))? else {
            return None;
        };
        let name = path.strip_prefix("unitcheck.")?.rsplit('.').next()?;
        OURS.into_iter().find(|&ours| ours == name)
    }
}
