//! The last and closest look for the signs of a unit.

use ruff_python_ast::Operator;

use super::Resolver;
use crate::declare::Annotations;
use crate::declare::signs::{Sign, imports_library, may_be_generic};
use crate::program::Module;
use crate::syntax::*;
use crate::value::Value;

/// Whether a module that looked as if it might declare a unit does.
pub fn declares<'p>(resolver: &Resolver<'p>, module: &'p Module) -> bool {
    let (tree, mut annotations) = (&module.tree, Annotations::new(resolver, module));
    let in_signature = |id| {
        let signature = resolver.signature(module.at(FunctionId(id as u32)));
        let mut parts = signature.parameters.iter().chain([&signature.returns]);
        parts.any(Value::holds_unit)
    };
    let in_statement = |statement: &Stmt| match statement.kind {
        StmtKind::Declare {
            annotation, value, ..
        } => {
            let is_alias = matches!(sign(tree, annotation), Some(Sign::AliasAnnotation(_)));
            match value.filter(|_| is_alias) {
                Some(aliased) => annotations.read(aliased).holds_unit(),
                None => annotations
                    .declaration(Some(annotation), value)
                    .holds_unit(),
            }
        }
        StmtKind::Alias(value) => annotations.read(value).holds_unit(),
        StmtKind::Assign(_, value) => in_assignment(&mut annotations, tree, value),
        _ => false,
    };
    let in_expression = |(id, expr): (u32, &Expr)| match expr.kind {
        ExprKind::Subscript(..) if tree.last_name(ExprId(id)).is_some_and(may_be_generic) => {
            let class = resolver.class_named(module.at(ExprId(id)));
            class.is_some_and(|class| resolver.arguments_of(&class).iter().any(Value::holds_unit))
        }
        ExprKind::Named(_, value) => {
            in_assignment(&mut Annotations::new(resolver, module), tree, value)
        }
        _ => false,
    };
    module.opted_in
        || tree
            .imports
            .iter()
            .any(|import| imports_library(&import.path))
        || (0..tree.functions.len()).any(in_signature)
        || tree.stmts.iter().any(in_statement)
        || (0..).zip(&tree.exprs).any(in_expression)
}

fn in_assignment(annotations: &mut Annotations, tree: &Tree, value: ExprId) -> bool {
    match tree[value].kind {
        ExprKind::Call(callee, arguments) => {
            match (sign(tree, callee), tree.positional(arguments, 1)) {
                (Some(Sign::AliasCall(_)), Some(base)) => annotations.read(base).holds_unit(),
                (Some(Sign::RecordCall(_)), Some(fields)) => match tree[fields].kind {
                    ExprKind::Dict(items) => {
                        let mut types = tree[items].iter().skip(1).step_by(2);
                        types.any(|&field| annotations.read(field).holds_unit())
                    }
                    _ => false,
                },
                _ => annotations.declaration(None, Some(value)).holds_unit(),
            }
        }
        ExprKind::Subscript(..) => {
            tree.last_name(value).is_some_and(may_be_generic)
                && annotations.read(value).holds_unit()
        }
        ExprKind::Display(Collection::Tuple, items) => {
            let is_alias = |&item: &ExprId| {
                matches!(tree[item].kind, ExprKind::Subscript(..))
                    && in_assignment(annotations, tree, item)
            };
            tree[items].iter().any(is_alias)
        }
        ExprKind::Binary(left, Operator::BitOr, right) => [right, left]
            .into_iter()
            .any(|member| with_stack(|| in_assignment(annotations, tree, member))),
        _ => false,
    }
}

fn sign(tree: &Tree, expr: ExprId) -> Option<Sign> {
    Sign::named(tree.last_name(expr)?)
}
