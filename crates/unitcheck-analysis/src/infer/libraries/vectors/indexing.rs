//! What an index takes out of a vector.

use std::ops::Range;

use crate::infer::walk::Walker;
use crate::messages::vectors::no_such_index;
use crate::syntax::*;
use crate::value::{Layout, OPEN, Value, Vector};

/// The elements that an index reaches along the axis with the units.
#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    One(u64),
    /// With its step, which is negative for `[::-1]`.
    Slice(Range<u64>, i64),
    /// Any of them.
    Unknown,
}

impl Walker<'_, '_> {
    /// What `index` selects of `vector`, and the layout of what is left.
    pub fn selection_of(&mut self, vector: &Vector, index: ExprId) -> (Selection, Layout) {
        let tree = self.body.tree;
        let keys = tree.items(&index);
        let is_slice = |key: &ExprId| matches!(tree[*key].kind, ExprKind::Slice(_));
        let (own, other) = match (vector.layout, keys) {
            (Layout::Columns, [rows]) => (None, Some(rows)),
            (Layout::Columns, [rows, own]) => (Some(own), Some(rows)),
            (Layout::Columns, _) | (_, []) => return (Selection::Unknown, vector.layout),
            (_, [own, rest @ ..]) => (Some(own), rest.first()),
        };

        let layout = match other.filter(|key| !is_slice(key) && !self.is_whole_axis(**key)) {
            None => vector.layout,
            // One row is a vector. Several, by a list, are not told from it.
            Some(&key) if vector.layout != Layout::Columns || self.is_one_index(key) => {
                Layout::First
            }
            Some(&key) if is_mask(tree, key) => vector.layout,
            Some(_) if own.is_none_or(is_slice) => return (Selection::Unknown, vector.layout),
            Some(_) => vector.layout,
        };
        let selection = match own {
            Some(key)
                if keys.len() > 1
                    && vector.layout == Layout::First
                    && matches!(tree[*key].kind, ExprKind::Ellipsis) =>
            {
                None
            }
            Some(key) if !self.is_whole_axis(*key) => self.selected(*key, vector.length()),
            _ => Some(Selection::Slice(0..OPEN, 1)),
        };
        (selection.unwrap_or(Selection::Unknown), layout)
    }

    /// `:` or `...`
    pub(super) fn is_whole_axis(&self, key: ExprId) -> bool {
        let tree = self.body.tree;
        matches!(tree[key].kind, ExprKind::Slice(bounds) if tree[bounds].is_empty())
            || matches!(tree[key].kind, ExprKind::Ellipsis)
    }

    fn selected(&mut self, key: ExprId, length: Option<u64>) -> Option<Selection> {
        let tree = self.body.tree;
        let from_start = |index: i64| match u64::try_from(index) {
            Ok(index) => Some(index),
            Err(_) => Some(length?.saturating_sub(index.unsigned_abs())),
        };
        let ExprKind::Slice(bounds) = tree[key].kind else {
            let index = self.constant_index(key)?;
            let is_inside = length.is_none_or(|length| {
                (-i128::from(length)..i128::from(length)).contains(&index.into())
            });
            if let Some(length) = length.filter(|_| !is_inside) {
                self.report(|body| no_such_index(body.range(key), index, length));
            }
            return from_start(index).filter(|_| is_inside).map(Selection::One);
        };
        // The tree lists only the bounds that are written; the colons before each tell which it is.
        let (mut written, mut after, mut position) = ([None; 3], tree[key].range.start(), 0);
        for &bound in &tree[bounds] {
            let gap =
                &self.body.module.text[after.to_usize()..tree[bound].range.start().to_usize()];
            position += gap
                .lines()
                .map(|line| {
                    line.split('#')
                        .next()
                        .unwrap_or_default()
                        .matches(':')
                        .count()
                })
                .sum::<usize>();
            after = tree[bound].range.end();
            if !matches!(tree[bound].kind, ExprKind::None) {
                *written.get_mut(position)? = Some(self.constant_index(bound)?);
            }
        }
        match written {
            [None, None, Some(-1)] => Some(Selection::Slice(0..OPEN, -1)),
            [start, end, step] => {
                let range =
                    start.map_or(Some(0), from_start)?..end.map_or(Some(OPEN), from_start)?;
                Some(Selection::Slice(
                    range,
                    step.or(Some(1)).filter(|&step| step > 0)?,
                ))
            }
        }
    }

    /// The value of `key`, which has been evaluated before, if it is made of constants.
    fn constant_index(&mut self, key: ExprId) -> Option<i64> {
        let number = self.plain_key(key)?.constant()?;
        (number.fract() == 0.0).then_some(number as i64)
    }

    fn is_one_index(&mut self, key: ExprId) -> bool {
        let tree = self.body.tree;
        let is_counter = |symbol: SymbolId| {
            let mut bindings = tree[symbol].bindings.iter();
            bindings.all(|one| one.kind == BindingKind::Other)
                || self
                    .annotations(symbol)
                    .any(|one| self.body.resolver.is_scalar(one))
        };
        let may_be_several = tree.contains(key, |part| match tree[part].kind {
            ExprKind::Name(_, symbol) => !symbol.is_some_and(is_counter),
            other => matches!(other, ExprKind::Attribute(..)),
        });
        self.constant_index(key).is_some()
            || !may_be_several && matches!(self.plain_key(key), Some(Value::Bare(_)))
    }

    /// Only what has no effect is evaluated a second time.
    fn plain_key(&mut self, key: ExprId) -> Option<Value> {
        let tree = self.body.tree;
        let is_other = |part: ExprId| {
            !matches!(
                tree[part].kind,
                ExprKind::Number(_)
                    | ExprKind::Name(..)
                    | ExprKind::Attribute(..)
                    | ExprKind::Unary(..)
                    | ExprKind::Binary(..)
            )
        };
        (!tree.contains(key, is_other)).then(|| self.infer(key))
    }

    pub fn vector_item(&mut self, vector: &Vector, index: ExprId) -> Value {
        let (selection, layout) = self.selection_of(vector, index);
        selection.of(vector, layout)
    }
}

/// `y[:, 0] > 0`, or a name for it.
fn is_mask(tree: &Tree, key: ExprId) -> bool {
    matches!(tree[tree.through_name(key)].kind, ExprKind::Compare(..))
}

impl Selection {
    pub fn of(&self, vector: &Vector, layout: Layout) -> Value {
        let part = match self {
            Self::One(index) => return vector.item(*index).cloned().unwrap_or_default(),
            Self::Slice(_, ..0) => vector.reversed(),
            Self::Slice(range, step) => Some(vector.slice(range.clone(), step.unsigned_abs())),
            Self::Unknown => None,
        };
        part.map_or_else(
            || vector.uniform().unwrap_or_default(),
            |part| part.laid_out(layout).into(),
        )
    }

    pub fn range(&self) -> Option<Range<u64>> {
        match self {
            Self::One(index) => Some(*index..index.saturating_add(1)),
            Self::Slice(range, 1) => Some(range.clone()),
            _ => None,
        }
    }
}
