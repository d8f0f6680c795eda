//! Library functions that keep the units of a vector where they are.

use ruff_python_ast::Operator;

use crate::ids::In;
use crate::infer::arithmetic::sums::combine;
use crate::infer::calls::arguments::{Given, match_arguments, passed_for};
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::syntax::*;
use crate::value::{Layout, Quantity, Sequence, Value, Vector};

const MOST_PARTS: f64 = 64.0;

impl<'p> Walker<'_, 'p> {
    /// A table of vectors that is transposed, or reduced along the axis that has no units.
    pub(super) fn along_axis(
        &mut self,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
        is_reduced: bool,
    ) -> Option<Value> {
        if arguments.len() != 1 + usize::from(is_reduced) {
            return None;
        }
        let formals = self.formals(function);
        let axis = passed_for(&formals, &match_arguments(&formals, arguments), "axis");
        let is_plain = axis.is_some() == is_reduced && arguments[0].is_positional();
        if !is_plain || self.is_display(arguments[0].place.expr) {
            return None;
        }
        let table = self.take_operand(&arguments[0]).value;
        let table = Vector::clone(arguments[0].value.insert(table).as_vector()?);
        let number = |axis: usize| {
            let written = self.body.module.at(arguments[axis].place.expr);
            self.body.resolver.number(written)
        };
        let layout = match (table.layout, axis.map(number)) {
            (Layout::Rows, None) => Layout::Columns,
            (Layout::Columns, None) => Layout::Rows,
            (Layout::Rows, Some(Some(1.0 | -1.0)))
            | (Layout::First, Some(Some(1.0)))
            | (Layout::Columns, Some(Some(0.0))) => Layout::First,
            _ => return None,
        };
        self.account_for(arguments[0].place.expr);
        Some(table.laid_out(layout).into())
    }

    /// A vector that is cut into a constant number of parts.
    pub(super) fn equal_parts(&mut self, arguments: &mut [Given<'p>]) -> Option<Value> {
        let [whole, count] = arguments else {
            return None;
        };
        let written = self.body.module.at(count.place.expr);
        let count = self.body.resolver.number(written)?;
        if !whole.is_positional()
            || !self.names_vector(whole)
            || !(1.0..=MOST_PARTS).contains(&count)
        {
            return None;
        }
        let given = whole.value.insert(self.take_operand(whole).value);
        let (vector, count) = (given.as_vector()?, count as u64);
        let is_cut =
            |length: &u64| length.is_multiple_of(count) && vector.layout != Layout::Columns;
        let size = vector.length().filter(is_cut)? / count;
        let part = |index: u64| vector.slice(index * size..(index + 1) * size, 1).into();
        let parts = Sequence::tuple((0..count).map(part).collect(), false);
        self.account_for(whole.place.expr);
        Some(parts)
    }

    /// The parameters that `@pairs` names meet element by element, if a vector goes into one of them.
    pub(super) fn paired(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        arguments.iter().find(|one| self.names_vector(one))?;
        let formals = self.formals(function);
        let matched = match_arguments(&formals, arguments);
        let passed = |name: &str| passed_for(&formals, &matched, name);
        let paired: Vec<usize> = self
            .decorator_arguments(function, "pairs")
            .filter_map(passed)
            .collect();
        let lead = *paired
            .iter()
            .find(|&&index| self.names_vector(&arguments[index]))?;
        if passed("out").is_some() || arguments.iter().any(|one| one.spread.is_some()) {
            return None;
        }
        let mut all = self.take_operand(&arguments[lead]);
        arguments[lead]
            .value
            .insert(all.value.clone())
            .as_vector()?;
        let meeting = Meeting::Argument {
            function,
            inferred: false,
        };
        let others = arguments.iter().enumerate().filter(|&(at, _)| at != lead);
        let (pairs, options): (Vec<_>, Vec<_>) = others.partition(|(at, _)| paired.contains(at));
        for (_, argument) in pairs {
            let other = match argument.value {
                None => self.term_beside(&all.value, Operator::Add, argument.place.expr),
                Some(_) => self.take_operand(argument),
            };
            if other.value != Value::None {
                let (range, place) = (self.body.range(expr), all.place.clone());
                let value = combine(self, range, all, other, meeting);
                all = Operand { value, place };
            }
        }
        let signature = self.body.resolver.signature(function);
        let solved = |declared: &Value| match declared.has_variables() {
            true => all.value.clone(),
            false => declared.clone(),
        };
        let steps = self.passed_as_steps(function, &matched);
        for (index, argument) in options {
            let expected = matched[index].map_or(Value::Unknown, |formal| {
                solved(&signature.parameters[formal])
            });
            let expected = match steps.contains(&index) {
                true => expected.map_quantities(Quantity::as_difference),
                false => expected,
            };
            self.pass(argument, &expected, meeting);
        }
        Some(solved(&signature.returns))
    }

    /// A glance at an argument, which leaves it to be evaluated.
    fn names_vector(&self, argument: &Given) -> bool {
        let is_vector = |value: Option<&Value>| value.is_some_and(|it| it.as_vector().is_some());
        let tree = self.body.tree;
        let holds_one = |part: ExprId| matches!(tree[part].kind, ExprKind::Name(_, Some(symbol)) if is_vector(self.held_by(symbol)));
        match &argument.value {
            Some(value) => is_vector(Some(value)),
            None => {
                !self.is_display(argument.place.expr)
                    && tree.contains(argument.place.expr, holds_one)
            }
        }
    }
}
