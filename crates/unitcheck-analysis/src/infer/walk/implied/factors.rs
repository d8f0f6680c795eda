//! Constants that are named as a conversion.

use ruff_python_ast::Operator;

use crate::declare::implied::names;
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
        let mut verdicts = (pairs.clone()).map(|(from, to)| is_wrong_factor(number, from, to));
        if let Some(Some(right)) = verdicts.next()
            && verdicts.all(|verdict| verdict.is_some())
            && !(is_right_in_reverse() && (names::is_reversible(name) || is_divisor(tree, name)))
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

/// `MS_TO_S = 1000` is right for those who divide by it.
fn is_divisor(tree: &Tree, name: &str) -> bool {
    let divides = |operator, divisor| {
        matches!(operator, Operator::Div | Operator::FloorDiv)
            && tree.contains(divisor, |part| tree.last_name(part) == Some(name))
    };
    let in_expression = |expr: &Expr| matches!(expr.kind, ExprKind::Binary(_, operator, right) if divides(operator, right));
    let in_statement = |statement: &Stmt| matches!(statement.kind, StmtKind::Augment(_, operator, right) if divides(operator, right));
    tree.exprs.iter().any(in_expression) || tree.stmts.iter().any(in_statement)
}
