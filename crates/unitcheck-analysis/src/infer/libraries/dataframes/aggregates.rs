//! pandas methods that are applied to each column of a frame, or named for some.

use super::series::APPLIERS;
use crate::infer::calls::arguments::Given;
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::judge::Obstacle;
use crate::syntax::{Collection, ExprId, ExprKind};
use crate::value::{Mapping, Value};

impl<'p> Walker<'_, 'p> {
    /// `frame.diff()`
    pub fn each_column(&mut self, expr: ExprId, frame: &Mapping, method: &str) -> Value {
        let columns = frame
            .entries
            .iter()
            .map(|(name, _)| (name.as_str(), name.as_str(), method));
        self.with_methods(expr, frame, columns)
    }

    /// `frame.agg("sum")`, `frame.agg({"rain": "sum"})` and `frame.agg(total=("rain", "sum"))`
    pub fn aggregate(&mut self, expr: ExprId, frame: &Mapping, arguments: &[Given<'p>]) -> Value {
        let tree = self.body.tree;
        self.take_all(arguments);
        let named = |argument: &Given<'p>| match tree[argument.place.expr].kind {
            ExprKind::Display(Collection::Tuple, pair) => match tree[pair] {
                [column, method] => {
                    Some((argument.keyword?, tree.text(column)?, tree.text(method)?))
                }
                _ => None,
            },
            _ => None,
        };
        match arguments {
            [only] if only.is_positional() => match tree[only.place.expr].kind {
                ExprKind::Text(method, _) => self.each_column(expr, frame, &tree[method]),
                ExprKind::Dict(items) => {
                    let pairs = tree[items].chunks_exact(2);
                    let columns = pairs.filter_map(|pair| {
                        let column = tree.text(pair[0])?;
                        Some((column, column, tree.text(pair[1])?))
                    });
                    self.with_methods(expr, frame, columns)
                }
                _ => Value::Unknown,
            },
            _ => self.with_methods(expr, frame, arguments.iter().filter_map(named)),
        }
    }

    /// A frame of `columns`: each is a new name, the column that it comes from, and a method.
    fn with_methods<'a>(
        &mut self,
        expr: ExprId,
        frame: &Mapping,
        columns: impl Iterator<Item = (&'a str, &'a str, &'a str)>,
    ) -> Value {
        let mut result = frame.with_entries(Vec::new());
        for (name, column, method) in columns {
            let Some(value @ Value::Quantity(quantity)) = frame.entry(column) else {
                continue;
            };
            // A frame is summed whole, though nobody may use the sum of its temperatures.
            let adds_readings = quantity.unit.has_offset() && method.ends_with("sum");
            if !adds_readings && !APPLIERS.contains(&method) {
                let place = Place::from(expr).blocked(Obstacle::Column);
                let receiver = Operand {
                    value: value.clone(),
                    place,
                };
                result.set(name, self.array_method(expr, receiver, method, Vec::new()));
            }
        }
        result.finish()
    }
}
