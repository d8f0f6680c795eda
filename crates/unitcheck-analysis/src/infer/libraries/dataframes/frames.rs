//! The columns of pandas and polars data frames.

use std::sync::Arc;

use super::columns::position;
use super::series::as_column;
use crate::declare::Target;
use crate::infer::calls::arguments::Given;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::resolve::Member;
use crate::syntax::*;
use crate::value::{Mapping, MappingKind, Sequence, Value};

/// Attributes through which rows are chosen.
const INDEXERS: [&str; 4] = ["loc", "iloc", "at", "iat"];

/// xarray takes the names of the axes before the numbers of a variable.
fn numbers_of(tree: &Tree, frame: &Mapping, column: ExprId) -> ExprId {
    match (tree[column].kind, tree.items(&column)) {
        (ExprKind::Display(Collection::Tuple, _), &[_, numbers] | &[_, numbers, _])
            if frame.kind == MappingKind::Frame("xarray") =>
        {
            numbers
        }
        _ => column,
    }
}

impl<'p> Walker<'_, 'p> {
    fn frame_member(&self, frame: &Mapping, name: &str) -> Option<Member> {
        let MappingKind::Frame(library) = frame.kind else {
            return None;
        };
        let class = self
            .library_class(library, "DataFrame")
            .or_else(|| self.library_class(library, "Dataset"));
        self.member(class?, name, 0)
    }

    pub fn frame_attribute(&mut self, expr: ExprId, frame: &Arc<Mapping>, name: &str) -> Value {
        let whole = Value::Mapping(frame.clone());
        match self.frame_member(frame, name) {
            _ if INDEXERS.contains(&name) => whole,
            Some(Member::Property { getter, .. }) => self.call_getter(expr, getter, whole),
            Some(Member::Method(_)) => Value::Unknown,
            _ => frame.entry(name).cloned().unwrap_or_default(),
        }
    }

    pub fn new_frame(&mut self, library: &'static str, arguments: &[Given<'p>]) -> Value {
        let values = self.take_all(arguments);
        let is_relabelled = arguments
            .iter()
            .any(|argument| matches!(argument.keyword, Some("columns" | "schema")));
        let columns = match values
            .first()
            .map(|data| data.as_sequence().map_or(data, |rows| &rows.element))
        {
            Some(Value::Mapping(data)) if !is_relabelled => data
                .entries
                .iter()
                .map(|(name, column)| (name.clone(), column.innermost().clone()))
                .collect(),
            _ => Vec::new(),
        };
        Mapping::frame(library, columns, false)
    }

    /// `DataFrame({...})` where it meets declared columns, which are converted one by one.
    pub fn check_frame(
        &mut self,
        expr: ExprId,
        expected: &Value,
        meeting: Meeting,
    ) -> Option<Value> {
        let (Value::Mapping(frame), ExprKind::Call(callee, arguments)) =
            (expected, self.body.tree[expr].kind)
        else {
            return None;
        };
        let data = self.body.tree.positional(arguments, 0)?;
        let ExprKind::Dict(items) = self.body.tree[data].kind else {
            return None;
        };
        let is_library = matches!(self.body.resolver.definition(self.body.module.id, callee), Target::Symbol(symbol) if symbol.module.is_library());
        if frame.kind == MappingKind::Dict
            || !is_library
            || !matches!(
                self.body.tree.last_name(callee),
                Some("DataFrame" | "Dataset")
            )
        {
            return None;
        }
        self.body.tree[arguments][1..]
            .iter()
            .for_each(|argument| self.evaluate(argument.value));
        Some(self.dict(&self.body.tree[items], expected, meeting))
    }

    pub fn frame_method(
        &mut self,
        expr: ExprId,
        frame: &Arc<Mapping>,
        name: &str,
        arguments: Vec<Given<'p>>,
    ) -> Value {
        let is_polars = frame.kind == MappingKind::Frame("polars");
        let outer = std::mem::replace(&mut self.cursor.columns, is_polars.then(|| frame.clone()));
        let is_in_place = ["update", "insert", "extend", "replace_column"].contains(&name)
            || ["inplace", "in_place"]
                .iter()
                .filter_map(|option| position(&arguments, option))
                .any(|index| {
                    &self.body.module.text[self.body.range(arguments[index].place.expr)] != "False"
                });
        let script = arguments
            .first()
            .and_then(|first| self.body.tree.text(first.place.expr));
        let result = self.call_on_frame(expr, frame, name, arguments);
        self.cursor.columns = outer;
        if let Some(slot) = self
            .container_slot(self.receiver_of(expr))
            .filter(|_| is_in_place)
        {
            match (&result, script) {
                (Value::Mapping(_), _) => self.cursor.env.update(slot, result.clone()),
                (_, Some(script)) if name == "eval" => {
                    self.forget_columns(slot, |column| is_assigned(script, column))
                }
                _ => self.forget_columns(slot, |_| true),
            }
        }
        result
    }

    fn receiver_of(&self, call: ExprId) -> ExprId {
        if let ExprKind::Call(callee, _) = self.body.tree[call].kind
            && let ExprKind::Attribute(owner, _) = self.body.tree[callee].kind
        {
            return owner;
        }
        call
    }

    /// Whether the call goes along each row, with `axis=1`.
    fn is_by_row(&self, arguments: &[Given]) -> bool {
        position(arguments, "axis").is_some_and(|index| {
            let axis = arguments[index].place.expr;
            matches!(self.body.tree[axis].kind, ExprKind::Number(1.0))
                || self.body.tree.text(axis) == Some("columns")
        })
    }

    fn call_on_frame(
        &mut self,
        expr: ExprId,
        frame: &Arc<Mapping>,
        name: &str,
        mut arguments: Vec<Given<'p>>,
    ) -> Value {
        let whole = Value::Mapping(frame.clone());
        let is_polars = self.cursor.columns.is_some();
        match name {
            "assign" | "with_columns" => {
                return self.with_columns(frame, Mapping::clone(frame), &arguments);
            }
            "update"
                if frame.kind == MappingKind::Frame("xarray")
                    && matches!(&arguments[..], [only] if matches!(self.body.tree[only.place.expr].kind, ExprKind::Dict(_))) =>
            {
                return self.with_columns(frame, Mapping::clone(frame), &arguments);
            }
            "select" | "agg" if is_polars => {
                return self.with_columns(frame, frame.with_entries(Vec::new()), &arguments);
            }
            "rename" => return self.rename(frame, &arguments),
            "merge" | "join" => return self.merge_frames(frame, name, &arguments),
            "pipe" | "apply" if name == "pipe" || self.is_by_row(&arguments) => {
                let place = self.receiver_of(expr).into();
                let result = self.apply_to(
                    expr,
                    Operand {
                        value: whole,
                        place,
                    },
                    &arguments,
                );
                return if name == "pipe" {
                    result
                } else {
                    as_column(result)
                };
            }
            "min" | "max" | "mean" | "median" | "sum" if self.is_by_row(&arguments) => {
                self.take_all(&arguments);
                return self.along_rows(frame, self.receiver_of(expr), name == "sum");
            }
            // These would carry numbers from one column into another.
            "quantile" | "cummax" | "cummin" | "shift" | "ffill" | "bfill" | "interpolate"
                if self.is_by_row(&arguments) => {}
            "shift" | "reindex" | "asfreq" if position(&arguments, "fill_value").is_some() => {
                return self.filled(frame, name, &arguments);
            }
            "sum" | "cumsum" | "diff" | "std" | "var"
                if !is_polars && position(&arguments, "axis").is_none() && arguments.len() < 2 =>
            {
                self.take_all(&arguments);
                return self.each_column(expr, frame, name);
            }
            "agg" | "aggregate" => return self.aggregate(expr, frame, &arguments),
            "fillna" | "fill_null" | "fill_nan" | "update" | "combine_first" | "vstack"
            | "extend" | "clip" | "where" | "mask" => return self.filled(frame, name, &arguments),
            "filter" if is_polars => {
                for argument in &arguments {
                    let column = argument.keyword.and_then(|name| frame.entry(name));
                    self.take(
                        argument,
                        column.unwrap_or(&Value::Unknown),
                        Meeting::Declaration,
                    );
                }
                return whole;
            }
            _ if self.casts_to_other_kind(name, &arguments) => return self.cast(frame, &arguments),
            "insert" | "replace" | "filter" | "group_by" | "get" | "get_column" | "pop"
            | "itertuples" | "iterrows" => {}
            _ => {
                if let Some(Member::Method(method)) = self.frame_member(frame, name) {
                    arguments.insert(
                        0,
                        Given::ready(Operand {
                            value: whole,
                            place: expr.into(),
                        }),
                    );
                    return self.call_function(expr, method, arguments);
                }
            }
        }
        let values = self.take_all(&arguments);
        let column = values
            .first()
            .and_then(|key| self.text_of(key))
            .and_then(|key| frame.entry(key));
        match name {
            "filter" | "group_by" => whole,
            "replace" if !values.iter().any(Value::holds_unit) => whole,
            "insert" => {
                let mut wider = Mapping::clone(frame);
                if let [_, name, column] = &values[..]
                    && let Some(name) = self.text_of(name)
                {
                    wider.set(name, as_column(column.innermost().clone()));
                }
                wider.finish()
            }
            "get" | "get_column" | "pop" => column.cloned().unwrap_or_default(),
            "itertuples" => Sequence::of(Collection::Iterator, whole),
            "iterrows" => Sequence::of(
                Collection::Iterator,
                Sequence::tuple(vec![Value::Unknown, whole], false),
            ),
            _ => Value::Unknown,
        }
    }

    /// The frame after a method that puts its arguments among the numbers.
    fn filled(&mut self, frame: &Arc<Mapping>, method: &str, arguments: &[Given<'p>]) -> Value {
        let mut result = Value::Mapping(frame.clone());
        for (index, argument) in arguments.iter().enumerate() {
            let is_filling = match argument.keyword {
                Some(name) => ["value", "fill_value", "other", "lower", "upper"].contains(&name),
                None if ["shift", "reindex", "asfreq"].contains(&method) => false,
                None => index > 0 || !["where", "mask"].contains(&method),
            };
            match result.clone() {
                Value::Mapping(so_far) if is_filling => result = self.take_into(&so_far, argument),
                _ => drop(self.take_operand(argument)),
            }
        }
        result
    }

    /// The frame after some or all of its columns have ceased to be numbers.
    fn cast(&mut self, frame: &Mapping, arguments: &[Given<'p>]) -> Value {
        let mut after = frame.clone();
        match self.take_all(arguments).first() {
            Some(Value::Mapping(kinds)) => after
                .entries
                .retain(|(name, _)| kinds.entry(name).is_none()),
            _ => after.entries.clear(),
        }
        after.finish()
    }

    /// `result` with a column for each argument. It is a new frame, so a column may change its unit.
    fn with_columns(
        &mut self,
        frame: &Arc<Mapping>,
        mut result: Mapping,
        arguments: &[Given<'p>],
    ) -> Value {
        let tree = self.body.tree;
        let mut is_followed = true;
        for argument in arguments {
            let listed: Vec<_> = match tree[argument.place.expr].kind {
                ExprKind::Display(_, items) if argument.is_positional() => {
                    tree[items].iter().map(|&item| (None, item)).collect()
                }
                ExprKind::Dict(items) if argument.is_positional() => {
                    let pairs = tree[items].chunks_exact(2);
                    pairs.map(|pair| (tree.text(pair[0]), pair[1])).collect()
                }
                _ => vec![(argument.keyword, argument.place.expr)],
            };
            for (keyword, expr) in listed {
                // A function among the arguments of `assign` sees the columns before it.
                let value = match (&argument.value, tree[expr].kind) {
                    (Some(_), _) => Value::Unknown,
                    (_, ExprKind::Lambda(_)) => {
                        self.call_lambda(expr, vec![result.clone().finish()])
                    }
                    _ => self.infer(numbers_of(tree, frame, expr)),
                };
                let named = self
                    .text_of(&value)
                    .filter(|_| self.cursor.columns.is_some());
                let value =
                    named.map_or_else(|| value.innermost().clone(), |name| frame.get(Some(name)));
                match keyword.or(named).or_else(|| self.output_name(expr)) {
                    Some(name) => result.set(name, value),
                    None => is_followed = false,
                }
            }
        }
        if !is_followed {
            result.entries.clear();
        }
        result.finish()
    }

    /// The numbers of `dataset[name] = (axes, numbers)`, or else `value`.
    pub fn without_axes(&self, target: ExprId, value: ExprId) -> ExprId {
        let tree = self.body.tree;
        if let ExprKind::Display(Collection::Tuple, _) = tree[value].kind
            && let ExprKind::Subscript(owner, _) = tree[target].kind
            && let Some(state) = (self.container_slot(owner)).and_then(|it| self.cursor.env.get(it))
            && let Value::Mapping(frame) = &state.held.value
        {
            return numbers_of(tree, frame, value);
        }
        value
    }

    /// The column that a polars expression gives: its alias, or else the first one that it reads.
    fn output_name(&self, mut expr: ExprId) -> Option<&'p str> {
        let tree = self.body.tree;
        loop {
            expr = match tree[expr].kind {
                ExprKind::Call(callee, arguments) => match tree.last_name(callee)? {
                    "alias" | "col" if tree[arguments].len() == 1 => {
                        return tree.text(tree.positional(arguments, 0)?);
                    }
                    "prefix" | "suffix" | "col" => return None,
                    _ => callee,
                },
                ExprKind::Attribute(inner, _)
                | ExprKind::Binary(inner, ..)
                | ExprKind::Compare(inner, _)
                | ExprKind::Unary(_, inner) => inner,
                _ => return None,
            };
        }
    }

    fn rename(&mut self, frame: &Arc<Mapping>, arguments: &[Given<'p>]) -> Value {
        let values = self.take_all(arguments);
        let is_polars = self.cursor.columns.is_some();
        let is_names = |argument: &Given| {
            argument.keyword == Some("columns") || is_polars && argument.is_positional()
        };
        let is_of_rows = |argument: &Given| matches!(argument.keyword, Some("index" | "inplace"));
        if arguments.iter().all(is_of_rows) {
            return Value::Mapping(frame.clone());
        }
        let Some(Value::Mapping(names)) = arguments
            .iter()
            .position(is_names)
            .map(|index| &values[index])
            .filter(|names| !matches!(names, Value::Mapping(names) if names.entries.is_empty()))
        else {
            return Value::Unknown;
        };
        let renamed = frame.entries.iter().filter_map(|(name, column)| {
            let new = names
                .entry(name)
                .map_or(Some(name.as_str()), |new| self.text_of(new))?;
            Some((new.into(), column.clone()))
        });
        frame.with_entries(renamed.collect()).finish()
    }

    /// `pl.col("alt")` among the arguments of a frame's method.
    pub fn column(&self, name: &Value) -> Value {
        let column = self
            .cursor
            .columns
            .as_ref()
            .zip(self.text_of(name))
            .and_then(|(frame, name)| frame.entry(name));
        column.cloned().unwrap_or_default()
    }
}

/// Whether a line of the script of `DataFrame.eval` assigns to `column`.
fn is_assigned(script: &str, column: &str) -> bool {
    script
        .lines()
        .filter_map(|line| line.split_once('='))
        .any(|(target, _)| target.trim().trim_matches('`') == column)
}
