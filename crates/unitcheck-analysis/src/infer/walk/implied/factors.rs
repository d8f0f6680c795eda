//! Constants that are named as a conversion.

use ruff_python_ast::Operator;

use crate::declare::implied::{comments, names};
use crate::infer::walk::Walker;
use crate::judge::implied::is_wrong_factor;
use crate::messages::implied_unit_mismatch;
use crate::syntax::*;
use crate::value::Value;
use crate::value::numbers::{error, tolerances};

impl Walker<'_, '_> {
    /// The value of a constant such as `FT_TO_M` against its name.
    pub(super) fn check_factor(&mut self, target: ExprId, value: &Value) {
        let (Some(number), Some(name)) = (value.constant(), self.body.tree.last_name(target))
        else {
            return;
        };
        let tree = self.body.tree;
        let is_subscript = matches!(tree[target].kind, ExprKind::Subscript(..));
        // In a class, `HOUR_TO_MINUTE = 6` is one of a numbered list.
        let is_choice = matches!(tree[self.body.frame].kind, ScopeKind::Class(_))
            && number.fract() == 0.0
            && number < 10.0;
        let Some((from, to)) = names::from_and_to(name)
            .or_else(|| names::per(name))
            .filter(|_| !is_subscript && !is_choice)
        else {
            return;
        };
        let pairs = from
            .units()
            .flat_map(|from| to.units().map(move |to| (from, to)));
        let is_right_in_reverse = || {
            let mut backs = pairs
                .clone()
                .filter_map(|(from, to)| to.conversion_to(from));
            backs.any(|back| error(number, back.factor) <= tolerances::ROUNDED)
        };
        // `MS_TO_S = 1000` is right for those who divide by it, and a local may convert rates.
        let may_be_reversed = || {
            let is_whole = number.fract() == 0.0 && names::from_and_to(name).is_some();
            names::is_reversible(name)
                || matches!(tree[self.body.frame].kind, ScopeKind::Function(_))
                    && !name.contains(char::is_uppercase)
                || is_operand(tree, name, &[Operator::Div, Operator::FloorDiv])
                || is_whole && !is_operand(tree, name, &[Operator::Mult])
        };
        let mut verdicts = (pairs.clone()).map(|(from, to)| is_wrong_factor(number, from, to));
        if let Some(Some(right)) = verdicts.next()
            && verdicts.all(|verdict| verdict.is_some())
            && !(is_right_in_reverse() && may_be_reversed())
            && !(error(number, right.factor) <= tolerances::VARIANT
                && comments::names_variant(&self.body.module.text, tree[target].range.end()))
        {
            self.report(|body| {
                implied_unit_mismatch::wrong_factor(
                    name,
                    number,
                    (from.unit, to.unit),
                    right,
                    body.range(target),
                )
            });
        }
    }
}

/// Whether the module multiplies or divides by `name`, with one of these `operators`.
fn is_operand(tree: &Tree, name: &str, operators: &[Operator]) -> bool {
    let has_it = |operator, right| {
        operators.contains(&operator)
            && tree.contains(right, |part| tree.last_name(part) == Some(name))
    };
    let in_expressions = tree.exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::Binary(left, Operator::Mult, _) if tree.last_name(left) == Some(name) => {
            Some((Operator::Mult, left))
        }
        ExprKind::Binary(_, operator, right) => Some((operator, right)),
        _ => None,
    });
    let in_statements = tree
        .stmts
        .iter()
        .filter_map(|statement| match statement.kind {
            StmtKind::Augment(_, operator, right) => Some((operator, right)),
            _ => None,
        });
    in_expressions
        .chain(in_statements)
        .any(|(operator, right)| has_it(operator, right))
}
