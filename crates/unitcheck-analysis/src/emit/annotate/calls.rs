//! The parameter that an argument goes to, where the names alone show it.

use crate::declare::Target;
use crate::ids::{In, ModuleId};
use crate::resolve::{Member, Resolver};
use crate::syntax::*;

/// The function that a call in `module` runs, and the index of the parameter that takes the argument
/// at `position`.
pub fn receiver(
    resolver: &Resolver,
    module: ModuleId,
    callee: ExprId,
    arguments: Span<Argument>,
    position: usize,
) -> Option<(In<FunctionId>, usize)> {
    let (function, bound) = function(resolver, module, callee)?;
    let (tree, home) = (resolver.tree(module), resolver.tree(function.module));
    let mut parameters = home[function.id].parameters.iter();
    let index = match tree[arguments][position].passing {
        Passing::Keyword(keyword) => {
            parameters.position(|one| tree[keyword] == home.name_of(one.symbol))?
        }
        _ => {
            tree.positional(arguments, position)?;
            let count = parameters
                .take_while(|one| {
                    matches!(
                        one.kind,
                        ParameterKind::PositionalOnly | ParameterKind::Ordinary
                    )
                })
                .count();
            Some(position + bound).filter(|&index| index < count)?
        }
    };
    Some((function, index))
}

/// With the number of parameters that the call does not name.
fn function(
    resolver: &Resolver,
    module: ModuleId,
    callee: ExprId,
) -> Option<(In<FunctionId>, usize)> {
    let Target::Symbol(symbol) = resolver.definition(module, callee) else {
        return own_method(resolver, module, callee);
    };
    let home = resolver.module(symbol.module);
    let [Binding { kind, .. }] = home.tree[symbol.id].bindings[..] else {
        return None;
    };
    match kind {
        BindingKind::Function(id) if home.tree.class_of(id).is_none() => Some((home.at(id), 0)),
        BindingKind::Class(id) => Some((resolver.initialiser(home.at(id))?, 1)),
        _ => None,
    }
}

/// `self.method`
fn own_method(
    resolver: &Resolver,
    module: ModuleId,
    callee: ExprId,
) -> Option<(In<FunctionId>, usize)> {
    let tree = resolver.tree(module);
    let ExprKind::Attribute(owner, name) = tree[callee].kind else {
        return None;
    };
    let ExprKind::Name(_, Some(symbol)) = tree[owner].kind else {
        return None;
    };
    let ScopeKind::Function(caller) = tree[tree[symbol].scope].kind else {
        return None;
    };
    let id = tree
        .class_of(caller)
        .filter(|_| tree.name_of(symbol) == "self")?;
    let Member::Method(method) = resolver.stated_member(In { module, id }, &tree[name], 0)? else {
        return None;
    };
    let is_static = resolver
        .tree(method.module)
        .is_decorated(method.id, "staticmethod");
    Some((method, usize::from(!is_static)))
}
