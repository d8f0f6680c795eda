//! How much of a module's arithmetic has known units, and which declarations would add most.

use ruff_python_ast::Operator;
use ruff_text_size::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::infer::Outcome;
use crate::program::Module;
use crate::report::{Coverage, Suggestion};
use crate::syntax::*;
use crate::value::{Certainty, Sureness, Value};

/// How many expressions are searched for the causes of one unknown operation.
const MOST_SEARCHED: usize = 200;

type Values<'l> = FxHashMap<ExprId, &'l Value>;

pub fn measure(module: &Module, outcome: &Outcome) -> Coverage {
    let tree = &module.tree;
    let mut values: Values = outcome
        .values
        .iter()
        .map(|(expr, value)| (*expr, value))
        .collect();
    let bound: FxHashMap<TextRange, &Value> = outcome
        .bindings
        .iter()
        .map(|(range, value, _)| (*range, value))
        .collect();
    let mut operations = Vec::new();
    for expr in &tree.exprs {
        if let ExprKind::Binary(left, operator, right) = expr.kind {
            operations.push((left, operator, right));
        }
    }
    for statement in &tree.stmts {
        if let StmtKind::Augment(target, operator, value) = statement.kind {
            values.extend(bound.get(&tree[target].range).map(|&held| (target, held)));
            operations.push((target, operator, value));
        }
    }

    let (mut coverage, mut causes) = (
        Coverage::default(),
        FxHashMap::<(String, TextRange), u32>::default(),
    );
    for (left, operator, right) in operations {
        let (Some(&first), Some(&second)) = (values.get(&left), values.get(&right)) else {
            continue;
        };
        let is_bitwise = matches!(
            operator,
            Operator::BitAnd
                | Operator::BitOr
                | Operator::BitXor
                | Operator::LShift
                | Operator::RShift
        );
        let is_other = |value: &Value| {
            matches!(
                value,
                Value::NotNumber(_)
                    | Value::Sequence(_)
                    | Value::Mapping(_)
                    | Value::Instance(_)
                    | Value::SelfConverting(_)
            )
        };
        if is_bitwise
            || [first, second].into_iter().any(is_other)
            || [first, second].iter().all(|one| {
                is_known(one) && !one.holds_unit() && one.as_carried().is_none_or(|one| one.is_unit)
            })
        {
            continue;
        }
        coverage.operations += 1;
        coverage.known += u32::from(is_known(first) && is_known(second));
        unknown_names(module, &values, [left, right])
            .into_iter()
            .for_each(|cause| *causes.entry(cause).or_default() += 1);
    }
    coverage.suggestions = causes
        .into_iter()
        .map(|((name, range), operations)| Suggestion {
            name,
            range,
            operations,
        })
        .collect();
    coverage.suggestions.sort_by(|a, b| {
        (b.operations, a.range.start(), &a.name).cmp(&(a.operations, b.range.start(), &b.name))
    });
    coverage
}

fn is_known(value: &Value) -> bool {
    match value {
        Value::Quantity(quantity) => quantity.certainty != Certainty::Tentative,
        Value::Bare(bare) => bare.certainty != Certainty::Tentative,
        Value::Carried(quantity) => quantity.sureness != Sureness::Tentative,
        other => matches!(other, Value::Join(_) | Value::Vector(_)),
    }
}

/// The undeclared names that the unknown operands come from, each where it could be declared.
fn unknown_names(
    module: &Module,
    values: &Values,
    operands: [ExprId; 2],
) -> FxHashSet<(String, TextRange)> {
    let tree = &module.tree;
    let is_unknown = |expr: &ExprId| {
        values.get(expr).is_some_and(|value| {
            !is_known(value) && !matches!(value, Value::NotNumber(_) | Value::None)
        })
    };
    let (mut found, mut waiting) = (FxHashSet::default(), Vec::from(operands));
    for _ in 0..MOST_SEARCHED {
        let Some(expr) = waiting.pop() else { break };
        match tree[expr].kind {
            _ if !is_unknown(&expr) => {}
            ExprKind::Name(name, Some(symbol)) => {
                let is_arithmetic = |&value: &ExprId| {
                    matches!(
                        tree[value].kind,
                        ExprKind::Binary(..) | ExprKind::Unary(..) | ExprKind::Name(..)
                    )
                };
                match (
                    tree.only_value(symbol).filter(is_arithmetic),
                    tree[symbol].bindings.first(),
                ) {
                    (Some(value), _) => waiting.push(value),
                    (None, Some(first)) => drop(found.insert((
                        tree[name].to_string(),
                        TextRange::at(first.at, TextSize::of(tree[name].as_str())),
                    ))),
                    (None, None) => {}
                }
            }
            ExprKind::Attribute(owner, name) => {
                let stores = tree
                    .classes
                    .iter()
                    .filter(|class| class.range.contains_range(tree[expr].range))
                    .flat_map(|class| &class.stores);
                let store = stores
                    .into_iter()
                    .find(|store| store.name == name)
                    .filter(|_| tree.last_name(owner) == Some("self"));
                found.extend(store.map(|store| (format!("self.{}", tree[name]), store.range)));
            }
            ExprKind::Subscript(owner, _) => waiting.push(owner),
            _ => tree.children(expr, |child| waiting.push(child)),
        }
    }
    found
}
