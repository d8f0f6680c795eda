//! Names that are given their own conversion, after which they no longer tell the unit.

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;

use crate::infer::walk::Walker;
use crate::judge::temperatures;
use crate::syntax::*;

impl Walker<'_, '_> {
    /// From the first statement that gives `target` its own value scaled, to the end of the last.
    pub(super) fn rebuilt(&mut self, target: ExprId) -> Option<TextRange> {
        let text = &self.body.module.text[self.body.range(target)];
        self.all_rebuilt().get(text).copied()
    }

    /// Whether the body has `name.data *= 0.3048` or the like.
    pub(super) fn has_rebuilt_part(&mut self, name: &str) -> bool {
        let mut parts = self
            .all_rebuilt()
            .keys()
            .filter_map(|target| target.strip_prefix(name));
        parts.any(|part| part.starts_with('.'))
    }

    fn all_rebuilt(&mut self) -> &FxHashMap<Box<str>, TextRange> {
        let all = self.fixpoint.rebuilt.take().unwrap_or_else(|| {
            let mut all = FxHashMap::default();
            self.find_rebuilt(self.body.statements(), &mut all);
            all
        });
        self.fixpoint.rebuilt.insert(all)
    }

    fn find_rebuilt(&self, body: Span<Stmt>, all: &mut FxHashMap<Box<str>, TextRange>) {
        let tree = self.body.tree;
        let text = |expr: ExprId| &self.body.module.text[tree[expr].range];
        let is_rebuilt = |target: ExprId, value: ExprId| {
            matches!(
                tree[value].kind,
                ExprKind::Binary(..) | ExprKind::Call(..) | ExprKind::Attribute(..)
            ) && tree.contains(value, |part| text(part) == text(target))
        };
        let keeps_unit = |value: ExprId| match tree[value].kind {
            ExprKind::Binary(_, operator, _) => matches!(operator, Operator::Add | Operator::Sub),
            _ => matches!(tree.last_name(value), Some("min" | "max")),
        };
        let note = |all: &mut FxHashMap<Box<str>, TextRange>, target: ExprId, own: TextRange| {
            for name in [text(target).into()]
                .into_iter()
                .chain(self.columns_of(target))
            {
                all.entry(name)
                    .and_modify(|places| *places = places.cover(own))
                    .or_insert(own);
            }
        };
        for statement in &tree[body] {
            let end = TextRange::empty(statement.range.end());
            let target = match statement.kind {
                StmtKind::Augment(target, operator, _)
                    if !matches!(operator, Operator::Add | Operator::Sub)
                        || self.is_shift(statement) =>
                {
                    target
                }
                StmtKind::Assign(targets, values) => {
                    for (&target, &value) in tree
                        .items(&tree[targets][0])
                        .iter()
                        .zip(tree.items(&values))
                    {
                        if is_rebuilt(target, value) {
                            // What is converted to the unit of its name was in another before.
                            note(
                                all,
                                target,
                                if keeps_unit(value) {
                                    end
                                } else {
                                    statement.range
                                },
                            );
                        }
                    }
                    continue;
                }
                StmtKind::If(clauses)
                | StmtKind::Match(_, clauses)
                | StmtKind::Loop(clauses)
                | StmtKind::Try(clauses)
                | StmtKind::With(clauses) => {
                    tree[clauses]
                        .iter()
                        .for_each(|clause| with_stack(|| self.find_rebuilt(clause.body, all)));
                    continue;
                }
                _ => continue,
            };
            note(all, target, end);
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
    fn is_shift(&self, statement: &Stmt) -> bool {
        matches!(statement.kind, StmtKind::Augment(_, _, amount) if self.body.resolver.number(self.body.module.at(amount)).is_some_and(temperatures::is_offset))
    }
}
