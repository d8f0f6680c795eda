//! Names that are given their own conversion, after which they no longer tell the unit.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;

use crate::declare::implied::names;
use crate::ids::In;
use crate::infer::walk::Walker;
use crate::judge::temperatures;
use crate::program::Module;
use crate::syntax::*;

/// A factor in this range adjusts a value, and leaves it in its unit.
const GAINS: RangeInclusive<f64> = 0.1..=10.0;

/// How a statement gives a target its own value, changed.
#[derive(Clone, Copy)]
enum Change {
    By(Operator, ExprId),
    To(ExprId),
}

/// Whether `expr` has a part that is written as `target` is.
fn mentions(module: &Module, expr: ExprId, target: ExprId) -> bool {
    let text = |expr: ExprId| &module.text[module.tree[expr].range];
    module
        .tree
        .contains(expr, |part| text(part) == text(target))
}

impl Walker<'_, '_> {
    /// From the first statement that gives `target` its own value scaled, to the end of the last.
    pub(super) fn rebuilt(&mut self, target: ExprId) -> Option<TextRange> {
        let text = &self.body.module.text[self.body.range(target)];
        self.all_rebuilt().get(text).copied()
    }

    /// Whether the body has `name.data *= 0.3048` or the like.
    pub(super) fn has_rebuilt_part(&mut self, name: &str) -> bool {
        let prefix: Box<str> = format!("{name}.").into();
        let next = self.all_rebuilt().range(prefix.clone()..).next();
        next.is_some_and(|(target, _)| target.starts_with(&*prefix))
    }

    /// Whether a method other than this one converts the attribute in place, so that its unit depends on
    /// the order of the calls. The constructor counts only against what `is_described` as its argument.
    pub(super) fn is_converted_elsewhere(
        &mut self,
        class: In<ClassId>,
        name: NameId,
        is_described: bool,
    ) -> bool {
        let key = (class, name, is_described);
        if let Some(&known) = self.fixpoint.converted_elsewhere.get(&key) {
            return known;
        }
        let own = self.body.function().map(|own| self.body.module.at(own));
        let name = &self.body.tree[name];
        let mut is_converted = false;
        for class in self.body.resolver.ancestors(class) {
            let module = self.body.resolver.module(class.module);
            let tree = &module.tree;
            let stores = tree[class.id].stores.iter();
            let stores = stores.filter(|store| tree[store.name] == *name);
            let mut methods = Vec::from_iter(stores.map(|store| store.method));
            methods.dedup();
            methods.retain(|&method| {
                Some(module.at(method)) != own && (is_described || !tree.is_constructor(method))
            });
            for method in methods {
                self.each_rebuilding(module, tree[method].body, &mut |target, change, _| {
                    is_converted |= matches!(tree[target].kind, ExprKind::Attribute(_, it) if tree[it] == *name)
                        && self.is_conversion(module, target, change);
                });
            }
        }
        self.fixpoint.converted_elsewhere.insert(key, is_converted);
        is_converted
    }

    /// Whether the old value of `target` goes through `radians` or the like, an offset, or a factor that
    /// is too large or too small for a gain. A limit, a step or `% 360` leaves it in its unit.
    fn is_conversion(&self, module: &Module, target: ExprId, change: Change) -> bool {
        let tree = &module.tree;
        let has_target = |expr: ExprId| mentions(module, expr, target);
        let converts = |operator: Operator, amount: ExprId| match operator {
            Operator::Mult | Operator::Div | Operator::FloorDiv => {
                self.is_beyond_gain(module, amount)
            }
            Operator::Add | Operator::Sub => self.is_shift(module, amount),
            _ => false,
        };
        match change {
            Change::By(operator, amount) => converts(operator, amount),
            Change::To(value) => tree.contains(value, |part| match tree[part].kind {
                ExprKind::Binary(left, operator, right) => [(left, right), (right, left)]
                    .iter()
                    .any(|&(own, amount)| converts(operator, amount) && has_target(own)),
                ExprKind::Call(..) => {
                    tree.last_name(part).and_then(names::converted_by).is_some() && has_target(part)
                }
                _ => false,
            }),
        }
    }

    /// `1000`, `pi / 180`, or a constant that is named as a conversion.
    fn is_beyond_gain(&self, module: &Module, factor: ExprId) -> bool {
        let tree = &module.tree;
        match (
            self.body.resolver.number(module.at(factor)),
            &tree[factor].kind,
        ) {
            (Some(number), _) => number != 0.0 && !GAINS.contains(&number.abs()),
            (None, &ExprKind::Binary(left, Operator::Mult | Operator::Div, right)) => {
                with_stack(|| {
                    [left, right]
                        .iter()
                        .any(|&it| self.is_beyond_gain(module, it))
                })
            }
            _ => tree
                .last_name(factor)
                .and_then(names::from_and_to)
                .is_some(),
        }
    }

    fn all_rebuilt(&mut self) -> &BTreeMap<Box<str>, TextRange> {
        let all = self.fixpoint.rebuilt.take().unwrap_or_else(|| {
            let mut all = BTreeMap::new();
            self.each_rebuilding(
                self.body.module,
                self.body.statements(),
                &mut |target, _, own| {
                    let text = self.body.module.text[self.body.range(target)].into();
                    for name in [text].into_iter().chain(self.columns_of(target)) {
                        all.entry(name)
                            .and_modify(|places: &mut TextRange| *places = places.cover(own))
                            .or_insert(own);
                    }
                },
            );
            all
        });
        self.fixpoint.rebuilt.insert(all)
    }

    /// Visits each target that is given its own value changed, with what changes it and from where on.
    fn each_rebuilding(
        &self,
        module: &Module,
        body: Span<Stmt>,
        visit: &mut dyn FnMut(ExprId, Change, TextRange),
    ) {
        let tree = &module.tree;
        let is_rebuilt = |target: ExprId, value: ExprId| {
            matches!(
                tree[value].kind,
                ExprKind::Binary(..)
                    | ExprKind::Call(..)
                    | ExprKind::Attribute(..)
                    | ExprKind::Comprehension(..)
            ) && mentions(module, value, target)
        };
        let keeps_unit = |value: ExprId| match tree[value].kind {
            ExprKind::Binary(_, operator, _) => matches!(operator, Operator::Add | Operator::Sub),
            _ => matches!(tree.last_name(value), Some("min" | "max")),
        };
        for statement in &tree[body] {
            let end = TextRange::empty(statement.range.end());
            match statement.kind {
                StmtKind::Augment(target, operator, amount)
                    if !matches!(operator, Operator::Add | Operator::Sub)
                        || self.is_shift(module, amount) =>
                {
                    visit(target, Change::By(operator, amount), end);
                }
                StmtKind::Assign(targets, values) => {
                    let pairs = tree
                        .items(&tree[targets][0])
                        .iter()
                        .zip(tree.items(&values));
                    for (&target, &value) in pairs.filter(|&(&to, &from)| is_rebuilt(to, from)) {
                        // What is converted to the unit of its name was in another before.
                        let place = if keeps_unit(value) {
                            end
                        } else {
                            statement.range
                        };
                        visit(target, Change::To(value), place);
                    }
                }
                StmtKind::If(clauses)
                | StmtKind::Match(_, clauses)
                | StmtKind::Loop(clauses)
                | StmtKind::Try(clauses)
                | StmtKind::With(clauses) => {
                    for clause in &tree[clauses] {
                        with_stack(|| self.each_rebuilding(module, clause.body, visit));
                    }
                }
                _ => {}
            }
        }
    }

    /// `d["a"]` and `d["b"]` for `d[["a", "b"]]`.
    fn columns_of(&self, target: ExprId) -> Vec<Box<str>> {
        let tree = self.body.tree;
        let text = |expr: ExprId| &self.body.module.text[tree[expr].range];
        if let ExprKind::Subscript(frame, key) = tree[target].kind
            && let ExprKind::Display(Collection::List, names) = tree[key].kind
        {
            let column = |&name: &ExprId| format!("{}[{}]", text(frame), text(name)).into();
            return tree[names].iter().map(column).collect();
        }
        Vec::new()
    }

    /// `t += 273.15`
    fn is_shift(&self, module: &Module, amount: ExprId) -> bool {
        let number = self.body.resolver.number(module.at(amount));
        number.is_some_and(temperatures::is_offset)
    }
}
