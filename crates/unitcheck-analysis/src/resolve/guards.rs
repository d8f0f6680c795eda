//! The places of a module where a library's exception is expected, or where it may not come.

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;

use super::Resolver;
use crate::declare::Target;
use crate::program::Module;
use crate::syntax::*;

const EXPECTING: [&str; 7] = [
    "raises",
    "assertRaises",
    "assertRaisesRegex",
    "assert_raises",
    "assert_raises_regex",
    "suppress",
    "xfail",
];
const BRIDGING: [&str; 4] = [
    "context",
    "with_context",
    "add_enabled_equivalencies",
    "set_enabled_equivalencies",
];

#[derive(Default)]
pub struct Guards {
    silent: Vec<TextRange>,
    /// Only a `ValueError` is caught in these.
    for_values: Vec<TextRange>,
    /// The calls that enable something for no longer than their `with`.
    managers: Vec<ExprId>,
    /// The attributes of other objects than `self` that are given a product of themselves.
    scaled: Vec<NameId>,
}

impl Guards {
    pub(super) fn new(resolver: &Resolver, module: &Module) -> Self {
        let (tree, mut guards, mut bridged) = (&module.tree, Self::default(), Vec::new());
        let is_one_of = |expr, names: &[&str]| {
            tree.last_name(expr)
                .is_some_and(|name| names.contains(&name))
        };
        for statement in &tree.stmts {
            match statement.kind {
                StmtKind::With(items) => {
                    for manager in tree[items].iter().filter_map(|item| item.test) {
                        if is_one_of(manager, &BRIDGING) {
                            bridged.push(statement.range);
                            guards
                                .managers
                                .extend((!lends(tree, statement.range)).then_some(manager));
                        } else if is_one_of(manager, &EXPECTING) {
                            guards.silent.push(statement.range);
                        }
                    }
                }
                StmtKind::Try(clauses) => guards.add_try(resolver, module, &tree[clauses]),
                _ => guards.scaled.extend(scaled_attribute(tree, statement)),
            }
        }
        for function in &tree.functions {
            let has = |names: &[&str]| {
                tree[function.decorators]
                    .iter()
                    .any(|&one| is_one_of(one, names))
            };
            let bridges = |&one: &ExprId| matches!(tree[one].kind, ExprKind::Call(_, options) if tree.keyword(options, "equivalencies").is_some());
            bridged.extend(
                (has(&BRIDGING) || tree[function.decorators].iter().any(bridges))
                    .then_some(function.range),
            );
            guards
                .silent
                .extend(has(&EXPECTING).then_some(function.range));
        }
        let expects = |expr: &&Expr| matches!(expr.kind, ExprKind::Call(callee, _) if is_one_of(callee, &EXPECTING));
        guards
            .silent
            .extend(tree.exprs.iter().filter(expects).map(|call| call.range));
        guards.silent.extend(with_callees(tree, bridged));
        guards
    }

    fn add_try(&mut self, resolver: &Resolver, module: &Module, clauses: &[Clause]) {
        let (tree, [body, _, _, handlers @ ..]) = (&module.tree, clauses) else {
            return;
        };
        let cover = |clause: &Clause| {
            let ranges = tree[clause.body].iter().map(|one| one.range);
            ranges.reduce(TextRange::cover)
        };
        let Some(range) = cover(body) else {
            return;
        };
        for handler in handlers {
            let Some(kinds) = &handler.test else {
                return self.silent.push(range);
            };
            for &kind in tree.items(kinds) {
                match resolver.definition(module.id, kind) {
                    Target::Builtin(name) if name == "ValueError" => self.for_values.push(range),
                    Target::Builtin(name)
                        if !["TypeError", "Exception", "BaseException"]
                            .contains(&name.as_str()) => {}
                    _ => self.silent.push(range),
                }
                // It runs only where the units are not what they seem.
                let name = tree.last_name(kind).unwrap_or_default();
                if name.starts_with("Unit") || name == "DimensionalityError" {
                    self.silent.extend(cover(handler));
                }
            }
        }
    }

    pub fn scales_attribute(&self, name: NameId) -> bool {
        self.scaled.contains(&name)
    }

    pub(super) fn ends_with_block(&self, call: ExprId) -> bool {
        self.managers.contains(&call)
    }

    /// Whether nothing is to be said of an exception at `range`.
    pub fn covers(&self, range: TextRange, is_value_error: bool) -> bool {
        let for_values = self.for_values.iter().filter(|_| is_value_error);
        self.silent
            .iter()
            .chain(for_values)
            .any(|guarded| guarded.contains_range(range))
    }
}

fn scaled_attribute(tree: &Tree, statement: &Stmt) -> Option<NameId> {
    let (target, operator, value) = match statement.kind {
        StmtKind::Augment(target, operator, _) => (target, operator, target),
        StmtKind::Assign(targets, value) => match tree[value].kind {
            ExprKind::Binary(_, operator, _) => (tree[targets][0], operator, value),
            _ => return None,
        },
        _ => return None,
    };
    let ExprKind::Attribute(owner, name) = tree[target].kind else {
        return None;
    };
    let is_itself =
        |part: ExprId| matches!(tree[part].kind, ExprKind::Attribute(_, read) if read == name);
    (matches!(operator, Operator::Mult | Operator::Div | Operator::Pow)
        && tree.last_name(owner) != Some("self")
        && tree.contains(value, is_itself))
    .then_some(name)
}

/// Whether other code runs inside this `with`: it yields, as a fixture does, or calls what it was handed.
fn lends(tree: &Tree, range: TextRange) -> bool {
    let is_handed = |callee: ExprId| matches!(tree[callee].kind, ExprKind::Name(_, Some(symbol)) if matches!(tree[symbol].bindings[..], [Binding { kind: BindingKind::Parameter(_), .. }]));
    tree.exprs
        .iter()
        .filter(|expr| range.contains_range(expr.range))
        .any(|expr| match expr.kind {
            ExprKind::Call(callee, _) => is_handed(callee),
            other => matches!(other, ExprKind::Yield(_)),
        })
}

/// `ranges`, and the functions and classes that are named in them, and so on.
fn with_callees(tree: &Tree, mut ranges: Vec<TextRange>) -> Vec<TextRange> {
    let functions = tree.functions.iter().map(|one| (one.name, one.range));
    let mut left: Vec<_> = functions
        .chain(tree.classes.iter().map(|one| (one.name, one.range)))
        .collect();
    let mut searched = 0;
    while searched < ranges.len() {
        let latest = &ranges[std::mem::replace(&mut searched, ranges.len())..];
        let named: rustc_hash::FxHashSet<NameId> = (tree.exprs.iter())
            .filter_map(|expr| match expr.kind {
                ExprKind::Name(name, _) | ExprKind::Attribute(_, name) => latest
                    .iter()
                    .any(|range| range.contains_range(expr.range))
                    .then_some(name),
                _ => None,
            })
            .collect();
        ranges.extend(
            left.extract_if(.., |(name, _)| named.contains(name))
                .map(|(_, range)| range),
        );
    }
    ranges
}
