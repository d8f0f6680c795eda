//! Methods of series, frames and polars expressions that no signature can express.

use super::columns::{as_frame, position};
use crate::declare::Target;
use crate::infer::calls::arguments::Given;
use crate::infer::libraries::dtypes::{Cast, cast_to};
use crate::infer::meet::joins::as_number;
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::judge::{Meeting, Obstacle};
use crate::syntax::*;
use crate::value::{Sequence, Sites, Sourced, Value};

/// Methods that hand their receiver, or its elements, to a function.
pub const APPLIERS: [&str; 9] = [
    "apply",
    "map",
    "applymap",
    "pipe",
    "transform",
    "agg",
    "aggregate",
    "map_elements",
    "map_batches",
];
/// Their own options, which the function does not get.
const OPTIONS: [&str; 7] = [
    "axis",
    "raw",
    "na_action",
    "result_type",
    "return_dtype",
    "skip_nulls",
    "include_groups",
];
const GROUPINGS: [&str; 5] = ["groupby", "rolling", "expanding", "resample", "ewm"];

impl<'p> Walker<'_, 'p> {
    /// The result of such a method of a value with a unit, if `name` is one.
    pub fn series_method(
        &mut self,
        expr: ExprId,
        receiver: &Operand,
        name: &str,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        if ["clip", "is_between"].contains(&name) && self.cursor.columns.is_some() {
            arguments
                .iter_mut()
                .for_each(|argument| self.read_column_name(argument));
        }
        // A parameter whose unit is being inferred may as well be a thread pool.
        let may_be_other = self.summary.unifier.is_some() && receiver.value.has_variables();
        if !APPLIERS.contains(&name) || !receiver.value.holds_unit() || may_be_other {
            return None;
        }
        if let [only] = arguments
            && let Some(method) = self.body.tree.text(only.place.expr)
            && !APPLIERS.contains(&method)
        {
            return Some(self.array_method(expr, receiver.clone(), method, Vec::new()));
        }
        if name != "pipe" && arguments.iter().skip(1).any(Given::is_positional) {
            return None;
        }
        let mut receiver = receiver.clone();
        if self.is_grouped(receiver.place.expr) {
            receiver.place = receiver.place.blocked(Obstacle::Group);
        }
        let result = self.apply_to(expr, receiver, arguments);
        Some(if name == "pipe" {
            result
        } else {
            as_column(result)
        })
    }

    /// Whether this is `astype(str)` or the like, after which there is no number to scale.
    pub fn casts_to_other_kind(&self, method: &str, arguments: &[Given]) -> bool {
        let is_other = |dtype| cast_to(self.body.tree, dtype).is_some_and(|it| it != Cast::Whole);
        ["astype", "cast"].contains(&method)
            && arguments
                .first()
                .is_some_and(|kind| match self.body.tree[kind.place.expr].kind {
                    ExprKind::Dict(items) => self.body.tree[items]
                        .chunks_exact(2)
                        .any(|pair| is_other(pair[1])),
                    _ => is_other(kind.place.expr),
                })
    }

    /// In polars, a string in place of an expression names a column.
    fn read_column_name(&mut self, argument: &mut Given<'p>) {
        let expr = argument.place.expr;
        if self.body.tree.text(expr).is_some() && argument.keyword != Some("closed") {
            let name = self.infer(expr);
            argument.value = Some(self.column(&name));
            argument.place = argument.place.blocked(Obstacle::ColumnName);
        }
    }

    fn is_grouped(&self, mut expr: ExprId) -> bool {
        while let ExprKind::Attribute(inner, _) | ExprKind::Subscript(inner, _) =
            self.body.tree[expr].kind
        {
            expr = inner;
        }
        matches!(self.body.tree[expr].kind, ExprKind::Call(..))
            && self
                .body
                .tree
                .last_name(expr)
                .is_some_and(|name| GROUPINGS.contains(&name))
    }

    /// Calls the first of `arguments` with `given` and the rest.
    pub fn apply_to(&mut self, expr: ExprId, given: Operand, arguments: &[Given<'p>]) -> Value {
        let is_followed = |first: &Given| {
            first.is_positional() && first.value.is_none() && position(arguments, "args").is_none()
        };
        let Some((function, rest)) = arguments
            .split_first()
            .filter(|(first, _)| is_followed(first))
        else {
            self.take_all(arguments);
            return Value::Unknown;
        };
        if matches!(
            self.body.tree[function.place.expr].kind,
            ExprKind::Lambda(_)
        ) {
            self.take_all(rest);
            return self.call_lambda(function.place.expr, vec![given.value]);
        }
        let (options, mut passed): (Vec<_>, Vec<_>) = rest
            .iter()
            .cloned()
            .partition(|one| one.keyword.is_some_and(|name| OPTIONS.contains(&name)));
        let function = self.infer(function.place.expr);
        self.take_all(&options);
        passed.insert(0, Given::ready(given));
        self.call_value(expr, function, passed)
    }

    /// What the lambda `expr` gives for this argument.
    pub fn call_lambda(&mut self, expr: ExprId, arguments: Vec<Value>) -> Value {
        let expected = Value::callable(arguments, Value::Unknown);
        match self.check(expr, &expected, Meeting::Declaration) {
            Value::Callable(function) => function.returns.clone(),
            _ => Value::Unknown,
        }
    }

    /// The key of `frame.loc[lambda rows: ...]`, if it has such a function.
    pub fn key_with_lambda(&mut self, container: &Value, index: ExprId) -> Option<Value> {
        let tree = self.body.tree;
        let is_lambda = |key: &ExprId| matches!(tree[*key].kind, ExprKind::Lambda(_));
        let is_table = as_frame(container).is_some() || container.as_quantity().is_some();
        if !is_table || !tree.items(&index).iter().any(is_lambda) {
            return None;
        }
        let key = |key: &ExprId| {
            if !is_lambda(key) {
                return self.infer(*key);
            }
            self.call_lambda(*key, vec![container.clone()]);
            Value::Unknown
        };
        let keys = tree.items(&index).iter().map(key).collect();
        Some(Sequence::tuple(keys, false))
    }

    /// `pl.when(...).then(...).otherwise(...)`, whose branches make one column.
    pub fn polars_branches(&mut self, expr: ExprId) -> Option<Value> {
        let tree = self.body.tree;
        let (mut steps, mut next) = (Vec::new(), expr);
        loop {
            let ExprKind::Call(callee, arguments) = tree[next].kind else {
                return None;
            };
            let name = tree
                .last_name(callee)
                .filter(|name| ["when", "then", "otherwise"].contains(name))?;
            steps.push((name, arguments));
            match tree[callee].kind {
                ExprKind::Attribute(inner, _) if matches!(tree[inner].kind, ExprKind::Call(..)) => {
                    next = inner
                }
                _ if matches!(self.body.resolver.definition(self.body.module.id, callee), Target::External(path) if path == "polars.when") =>
                {
                    break;
                }
                _ => return None,
            }
        }
        let mut branches = Vec::new();
        for (name, arguments) in steps.into_iter().rev() {
            for mut argument in self.arguments(arguments) {
                self.read_column_name(&mut argument);
                let Operand { value, place } = self.take_operand(&argument);
                let sites = sites_of(&place);
                branches.extend((name != "when").then_some(Sourced { value, sites }));
            }
        }
        let joined = branches.into_iter().reduce(Sourced::join_item);
        Some(as_column(joined.map_or(Value::Unknown, |all| {
            as_number(self, all.value, expr)
        })))
    }
}

fn sites_of(place: &Place) -> Sites {
    if place.is_whole_expression() {
        Sites::at(place.expr)
    } else {
        Sites::fixed(place.expr)
    }
}

/// A column of which each element is `value`.
pub fn as_column(value: Value) -> Value {
    match value {
        Value::Quantity(_) | Value::Join(_) | Value::Opaque => value.or_none(false),
        _ => Value::Unknown,
    }
}
