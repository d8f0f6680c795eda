//! Tables of vectors that are joined along the axis that has no units, as the legs of a simulation are.

use crate::ids::In;
use crate::infer::calls::arguments::{Given, match_arguments};
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Layout, Value};

impl<'p> Walker<'_, 'p> {
    /// The longer table that a function with `@joins` gives. Its parts may be evaluated in any case.
    pub(super) fn joined_tables(
        &mut self,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let count = self.count_of_parts(function);
        let (parts, options) = arguments.split_at_checked(count)?;
        let is_axis = |option: &Given| option.is_positional() || option.keyword == Some("axis");
        // The items of one comprehension have nothing else to be converted to.
        let is_alone = |part: &Given| {
            count == 1
                && matches!(
                    self.body.tree[part.place.expr].kind,
                    ExprKind::Comprehension(..)
                )
        };
        let is_ready =
            |part: &Given| part.is_positional() && (is_alone(part) || !self.has_lazy_items(part));
        if options.len() > 1 || !options.iter().all(is_axis) || !parts.iter().all(is_ready) {
            return None;
        }
        let layout = match self.joining_axis(function, arguments)? {
            0.0 => Layout::Columns,
            1.0 | -1.0 => Layout::Rows,
            _ => return None,
        };
        let (parts, options) = arguments.split_at_mut(count);
        for part in parts.iter_mut() {
            part.value = Some(self.take_operand(part).value);
        }
        let tables = match &*parts {
            [all] => {
                let all = all.value.as_ref()?.as_sequence()?;
                (all.items.clone()).unwrap_or_else(|| vec![all.element.clone()])
            }
            _ => Vec::from_iter(parts.iter().filter_map(|part| part.value.clone())),
        };
        let is_table = |part: &Value| part.as_vector().is_some_and(|it| it.layout == layout);
        if tables.is_empty() || !tables.iter().all(is_table) {
            return None;
        }
        self.take_all(options);
        Some(Value::any_of(tables))
    }

    /// How many of the first arguments hold what is joined.
    pub(super) fn count_of_parts(&self, function: In<FunctionId>) -> usize {
        let named = self.decorator_arguments(function, "concatenates");
        named.count().max(1)
    }

    /// Whether `argument` has a comprehension or starred items, which are converted as they are evaluated.
    pub(super) fn has_lazy_items(&self, argument: &Given) -> bool {
        let (tree, whole) = (self.body.tree, argument.place.expr);
        let is_lazy = |part: ExprId| {
            matches!(
                tree[part].kind,
                ExprKind::Comprehension(..) | ExprKind::Starred(_)
            )
        };
        self.is_display(whole) && tree.contains(whole, is_lazy)
    }

    /// The number in `@joins(1)`, or else the parameter `axis`.
    fn joining_axis(&self, function: In<FunctionId>, arguments: &[Given<'p>]) -> Option<f64> {
        let resolver = self.body.resolver;
        let module = resolver.module(function.module);
        let library = &module.tree;
        let marker = library.decorator(function.id, "joins")?;
        let (module, written) = match library[marker].kind {
            ExprKind::Call(_, fixed) => (module, library.positional(fixed, 0)?),
            _ => {
                let formals = self.formals(function);
                let matched = match_arguments(&formals, arguments);
                self.passed_or_default(function, &formals, &matched, arguments, "axis")?
            }
        };
        resolver.number(module.at(written))
    }
}
