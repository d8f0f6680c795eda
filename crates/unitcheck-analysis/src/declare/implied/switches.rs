//! Options that choose a unit, such as `degrees=True`, `units="mm"` or `if self.metric:`.

use ruff_python_ast::{CmpOp, UnaryOp};
use ruff_text_size::TextRange;
use unitcheck_units::{Base, Dimension, Unit};

use super::names::{Parts, is_symbol};
use super::words::{Strength, WORDS};
use crate::syntax::*;

/// The units that an option leaves open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    All,
    Of(Dimension),
}

impl Switch {
    pub fn chooses(self, unit: Unit) -> bool {
        self == Self::All || self == Self::Of(unit.dimension())
    }

    /// `is_truth` says that the name holds no amount, as `degrees` alone may.
    fn named(name: &str, is_truth: bool) -> Option<Self> {
        let parts = Parts::of(name);
        let words = parts.words();
        // `rad_in` and `deg_out`
        let (last, stem) = match words[..] {
            [ref unit, "in" | "out"] if is_truth => (unit, &[][..]),
            _ => words.split_last()?,
        };
        if WORDS.lists("switches", last) {
            return Some(Self::All);
        }
        let is_flag = stem
            .iter()
            .any(|word| *word == "in" && stem.len() == 1 || WORDS.lists("flags", word));
        let unit = WORDS.unit(last).filter(|_| is_flag || is_truth)?;
        Some(Self::Of(unit.reading()?.unit.dimension()))
    }
}

/// Those among the parameters of `function`.
pub fn of_parameters(tree: &Tree, function: &Function) -> Vec<Switch> {
    let switch = |parameter: &Parameter| {
        let is_truth = parameter
            .default
            .is_some_and(|default| matches!(tree[default].kind, ExprKind::OtherNumber))
            || parameter.annotation.and_then(|one| tree.last_name(one)) == Some("bool");
        Switch::named(tree.name_of(parameter.symbol), is_truth)
    };
    function.parameters.iter().filter_map(switch).collect()
}

/// The branches of a body that such an option chooses between.
pub fn branches(tree: &Tree, body: Span<Stmt>, exprs: Span<Expr>) -> Vec<TextRange> {
    let mut found = Vec::new();
    in_statements(tree, body, &mut found);
    found.extend(tree[exprs].iter().filter_map(|expr| match expr.kind {
        ExprKind::If { test, .. } => is_switched(tree, test, true).then_some(expr.range),
        _ => None,
    }));
    found
}

fn in_statements(tree: &Tree, body: Span<Stmt>, found: &mut Vec<TextRange>) {
    for statement in &tree[body] {
        let (tests, clauses): (Vec<_>, _) = match statement.kind {
            StmtKind::If(all) => (tree[all].iter().filter_map(|one| one.test).collect(), all),
            StmtKind::Match(subject, all) => (vec![subject], all),
            StmtKind::Loop(all) | StmtKind::Try(all) | StmtKind::With(all) => (Vec::new(), all),
            _ => continue,
        };
        let has_other = tree[clauses].len() > 1;
        if tests
            .into_iter()
            .any(|test| is_switched(tree, test, has_other) || tells_by_size(tree, test, clauses))
        {
            found.push(statement.range);
            continue;
        }
        for clause in &tree[clauses] {
            with_stack(|| in_statements(tree, clause.body, found));
        }
    }
}

/// `if t.max() > 100: t -= 273.15` finds out which unit it has been given.
fn tells_by_size(tree: &Tree, test: ExprId, clauses: Span<Clause>) -> bool {
    let ExprKind::Compare(measured, bounds) = tree[test].kind else {
        return false;
    };
    let is_measured = |target: ExprId| match tree[target].kind {
        ExprKind::Name(_, Some(symbol)) => {
            tree.contains(measured, |it| tree.is_name_of(it, symbol))
        }
        _ => false,
    };
    let converts = |statement: &Stmt| match statement.kind {
        StmtKind::Augment(target, ..) => is_measured(target),
        StmtKind::Assign(targets, value) => {
            is_measured(tree[targets][0]) && tree.contains(value, is_measured)
        }
        _ => false,
    };
    let mut statements = tree[clauses].iter().flat_map(|clause| &tree[clause.body]);
    matches!(tree[bounds], [(_, bound)] if matches!(tree[bound].kind, ExprKind::Number(size) if size > 0.0))
        && statements.any(converts)
}

/// `has_other` says that there is a second branch.
fn is_switched(tree: &Tree, test: ExprId, has_other: bool) -> bool {
    let names_one = |part: ExprId| match tree[part].kind {
        ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => {
            Switch::named(&tree[name], false).is_some()
        }
        // `period == "hours"`
        ExprKind::Compare(_, others) => tree[others].iter().any(|&(operator, other)| {
            let word = tree
                .text(other)
                .and_then(|it| WORDS.unit_in_any_case(it.as_bytes()));
            operator == CmpOp::Eq && word.is_some_and(|word| word.strength > Strength::Short)
        }),
        _ => false,
    };
    is_angle_flag(tree, test, has_other) || tree.contains(test, names_one)
}

/// `if degrees:` chooses a unit, where `if seconds:` asks whether there are any. So may `if turn_degrees:`.
fn is_angle_flag(tree: &Tree, test: ExprId, has_other: bool) -> bool {
    with_stack(|| match tree[test].kind {
        ExprKind::Unary(UnaryOp::Not, inner) => is_angle_flag(tree, inner, has_other),
        ExprKind::And(parts) | ExprKind::Or(parts) => tree[parts]
            .iter()
            .any(|&part| is_angle_flag(tree, part, has_other)),
        ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => {
            matches!(Switch::named(&tree[name], true), Some(Switch::Of(it)) if it.is(Base::Angle))
                && (has_other || is_symbol(tree[name].trim_end_matches("_in")))
        }
        _ => false,
    })
}
