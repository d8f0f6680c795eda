//! The functions and classes of a module, for the decorator.

use crate::ids::{NameId, ScopeId};
use crate::report::Definition;
use crate::resolve::Modes;
use crate::syntax::{ScopeKind, Tree};

pub fn list(tree: &Tree, modes: &Modes) -> Vec<Definition> {
    let functions = tree
        .functions
        .iter()
        .filter(|function| function.lambda_body.is_none())
        .map(|function| (function.name, function.range, function.scope));
    let all = functions.chain(
        tree.classes
            .iter()
            .map(|class| (class.name, class.range, class.scope)),
    );
    let define = |(name, range, scope): (NameId, _, ScopeId)| {
        let is_class = matches!(tree[scope].kind, ScopeKind::Class(_));
        Definition {
            name: tree[name].to_string(),
            range,
            is_class,
            converted: modes.converts(tree, scope),
        }
    };
    let mut definitions: Vec<Definition> = all.map(define).collect();
    definitions.sort_by_key(|definition| definition.range.start());
    definitions
}
