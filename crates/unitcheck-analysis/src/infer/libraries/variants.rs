//! Chooses among the definitions of a library function by the options that a call passes.

use crate::ids::In;
use crate::infer::calls::arguments::{Formal, Given, Matched, match_arguments, passed_for};
use crate::infer::walk::Walker;
use crate::program::Module;
use crate::syntax::*;

impl<'p> Walker<'_, 'p> {
    /// The first definition of that name whose `@when` holds, or else the last.
    pub fn variant(&self, function: In<FunctionId>, arguments: &[Given<'p>]) -> In<FunctionId> {
        let module = self.body.resolver.module(function.module);
        let Some(symbol) = module.tree[function.id].symbol else {
            return function;
        };
        let bindings = module.tree[symbol].bindings.iter();
        let mut earlier = bindings.filter_map(|binding| match binding.kind {
            BindingKind::Function(id) => Some(module.at(id)),
            _ => None,
        });
        earlier
            .find(|&one| one == function || self.holds_for(one, arguments))
            .unwrap_or(function)
    }

    fn holds_for(&self, function: In<FunctionId>, arguments: &[Given<'p>]) -> bool {
        let module = self.body.resolver.module(function.module);
        let tree = &module.tree;
        let Some(ExprKind::Call(_, conditions)) =
            tree.decorator(function.id, "when").map(|it| tree[it].kind)
        else {
            return false;
        };
        let formals = self.formals(function);
        let matched = match_arguments(&formals, arguments);
        let option = |name: &str| {
            let (module, expr) =
                self.passed_or_default(function, &formals, &matched, arguments, name)?;
            literal(module, expr)
        };
        let holds = |condition: &Argument| match condition.passing {
            Passing::Keyword(name) => option(&tree[name]) == literal(module, condition.value),
            _ => false,
        };
        arguments.iter().all(|argument| argument.spread.is_none())
            && tree[conditions].iter().all(holds)
    }

    /// What the call passes for the parameter `name`, or else its default, and where that is written.
    pub(super) fn passed_or_default(
        &self,
        function: In<FunctionId>,
        formals: &[Formal],
        matched: &Matched,
        arguments: &[Given<'p>],
        name: &str,
    ) -> Option<(&'p Module, ExprId)> {
        if let Some(passed) = passed_for(formals, matched, name) {
            return Some((self.body.module, arguments[passed].place.expr));
        }
        let module = self.body.resolver.module(function.module);
        let index = formals.iter().position(|formal| formal.name == name)?;
        Some((module, module.tree[function.id].parameters[index].default?))
    }
}

#[derive(PartialEq)]
pub(super) enum Literal<'a> {
    None,
    /// `True` and `False` are 1 and 0.
    Number(f64),
    Text(&'a str),
}

pub(super) fn literal(module: &Module, expr: ExprId) -> Option<Literal<'_>> {
    let tree = &module.tree;
    match (tree[expr].kind, &module.text[tree[expr].range]) {
        (ExprKind::None, _) => Some(Literal::None),
        (ExprKind::Number(value), _) => Some(Literal::Number(value)),
        (ExprKind::OtherNumber, "True") => Some(Literal::Number(1.0)),
        (ExprKind::OtherNumber, "False") => Some(Literal::Number(0.0)),
        _ => tree.text(expr).map(Literal::Text),
    }
}
