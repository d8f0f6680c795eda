//! Vectors that are put together from parts, and library functions that give one.

use ruff_python_ast::Operator;
use unitcheck_units::Exponent;

use crate::ids::In;
use crate::infer::arithmetic::powers::exponentiate;
use crate::infer::arithmetic::products::times;
use crate::infer::arithmetic::sums::as_array;
use crate::infer::calls::arguments::{Given, match_arguments};
use crate::infer::meet::meet;
use crate::infer::meet::vectors::{as_one, have_one_length};
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::judge::{Meeting, Obstacle};
use crate::syntax::*;
use crate::value::{Bare, Layout, Loss, Value, Vector};

/// No fit of a higher degree is followed.
const HIGHEST_DEGREE: f64 = 20.0;

/// One of the things that a vector is made of.
enum Part {
    /// One element, not evaluated yet.
    Element(ExprId),
    /// An array or a number, with its length if that is known.
    Several(Operand, Option<u64>),
}

/// Whether a function that declares a vector gives a list, as solvers allow. That cannot be multiplied.
pub fn returns_display(tree: &Tree, function: FunctionId) -> bool {
    let last = tree[tree[function].body]
        .last()
        .map(|statement| statement.kind);
    matches!(last, Some(StmtKind::Return(Some(result))) if matches!(tree[result].kind, ExprKind::Display(..)))
}

impl<'p> Walker<'_, 'p> {
    /// What is added to `left`. If that is a vector, a term that is put together in place is converted to it.
    pub fn term_beside(&mut self, left: &Value, operator: Operator, term: ExprId) -> Operand {
        let is_plain = |vector: &&Vector| {
            !left.any_quantity(&mut |one| one.unit.has_offset() || !one.numbers.is_empty())
                && vector.length().is_some()
        };
        let vector = left
            .as_vector()
            .filter(|_| matches!(operator, Operator::Add | Operator::Sub))
            .filter(is_plain);
        match vector.and_then(|vector| self.check_vector(term, vector, Meeting::Declaration)) {
            Some(value) => Operand {
                value,
                place: term.into(),
            },
            None => self.operand(term),
        }
    }

    /// Converts `expr` to `expected` part by part, if it is put together in place.
    pub fn check_vector(
        &mut self,
        expr: ExprId,
        expected: &Vector,
        meeting: Meeting,
    ) -> Option<Value> {
        let tree = self.body.tree;
        let parts = match tree[expr].kind {
            _ if expected.layout == Layout::Columns => return None,
            ExprKind::Display(Collection::List | Collection::Tuple, items) => {
                self.parts_of_display(&tree[items])
            }
            ExprKind::Comprehension(..) => {
                let each = expected.uniform().unwrap_or_default();
                let list = self.check(expr, &each, meeting);
                return Some(meet(
                    self,
                    &expr.into(),
                    list,
                    &expected.clone().into(),
                    meeting,
                ));
            }
            ExprKind::Call(callee, arguments) => {
                let resolver = self.body.resolver;
                let Value::Function(function, None) =
                    resolver.value_of(resolver.definition(self.body.module.id, callee))
                else {
                    return None;
                };
                let Some(listed) = self.listed_parts(function, arguments) else {
                    let length = self
                        .length_of(&Value::Unknown, expr)
                        .filter(|&length| length != 1 && function.module.is_library());
                    let range = self.body.range(expr);
                    have_one_length(self, range, length, expected.length());
                    return None;
                };
                tree[arguments]
                    .iter()
                    .filter(|one| one.passing != Passing::Positional)
                    .for_each(|option| self.evaluate(option.value));
                match self.is_marked(function, "concatenates") {
                    true => listed
                        .into_iter()
                        .flat_map(|part| self.parts_of_array(part))
                        .collect(),
                    false => self.parts_of_display(&listed),
                }
            }
            _ => return None,
        };
        self.meet_parts(expr, parts, expected, meeting);
        let held = Value::from(expected.clone());
        self.log.note(expr, &held);
        Some(held)
    }

    /// What a call stacks or concatenates along the first axis, if it is written out.
    fn listed_parts(
        &self,
        function: In<FunctionId>,
        arguments: Span<Argument>,
    ) -> Option<Vec<ExprId>> {
        let tree = self.body.tree;
        let is_harmless = |argument: &Argument| match argument.passing {
            Passing::Keyword(name) if tree[name] == "dtype" => tree
                .last_name(argument.value)
                .is_some_and(|name| name.starts_with("float") || name == "double"),
            Passing::Keyword(name) => {
                tree[name] == "axis" && matches!(tree[argument.value].kind, ExprKind::Number(0.0))
            }
            other => other == Passing::Positional,
        };
        let is_builder =
            self.is_marked(function, "stacks") || self.is_marked(function, "concatenates");
        let first = tree
            .positional(arguments, 0)
            .filter(|_| is_builder && tree[arguments].iter().all(is_harmless))?;
        let count = self.decorator_arguments(function, "concatenates").count();
        match tree[first].kind {
            _ if tree.positional(arguments, count.max(1)).is_some() => None,
            _ if count > 0 => (0..count)
                .map(|index| tree.positional(arguments, index))
                .collect(),
            ExprKind::Display(Collection::List | Collection::Tuple, items) => {
                let is_plain = self.is_marked(function, "stacks")
                    || !tree[items].iter().any(|&item| tree.is_starred(item));
                is_plain.then(|| tree[items].to_vec())
            }
            _ => None,
        }
    }

    fn parts_of_display(&mut self, items: &[ExprId]) -> Vec<Part> {
        let part = |&item: &ExprId| match self.body.tree[item].kind {
            ExprKind::Starred(inner) => {
                let operand = self.operand(inner);
                let length = self.length_of(&operand.value, inner);
                Part::Several(operand, length)
            }
            _ => Part::Element(item),
        };
        items.iter().map(part).collect()
    }

    fn parts_of_array(&mut self, array: ExprId) -> Vec<Part> {
        match self.body.tree[array].kind {
            ExprKind::Display(Collection::List | Collection::Tuple, items) => {
                self.parts_of_display(&self.body.tree[items])
            }
            _ => {
                let operand = self.operand(array);
                let length = self.length_of(&operand.value, array);
                vec![Part::Several(operand, length)]
            }
        }
    }

    /// How many elements `value`, which `expr` gave, adds to an array.
    fn length_of(&self, value: &Value, mut expr: ExprId) -> Option<u64> {
        let (tree, resolver) = (self.body.tree, self.body.resolver);
        if let Some(vector) = value.to_vector() {
            return vector.length().filter(|_| vector.layout != Layout::Columns);
        }
        if let ExprKind::Name(_, Some(symbol)) = tree[expr].kind {
            if self.annotations(symbol).any(|one| resolver.is_scalar(one))
                && value.as_sequence().is_none()
            {
                return Some(1);
            }
            expr = tree.only_value(symbol).unwrap_or(expr);
        }
        let ExprKind::Call(callee, arguments) = tree[expr].kind else {
            return value.constant().map(|_| 1);
        };
        let first = tree.positional(arguments, 0)?;
        match (tree.last_name(callee)?, tree[first].kind) {
            ("zeros" | "ones" | "empty" | "full", _) => resolver
                .number(self.body.module.at(first))
                .map(|length| length as u64),
            ("array" | "asarray", ExprKind::Display(_, items))
                if !tree[items].iter().any(|&item| tree.is_starred(item)) =>
            {
                Some(tree[items].len() as u64)
            }
            _ => None,
        }
    }

    fn meet_parts(&mut self, whole: ExprId, parts: Vec<Part>, expected: &Vector, meeting: Meeting) {
        let mut lengths: Vec<_> = parts
            .iter()
            .map(|part| match part {
                Part::Element(_) => Some(1),
                Part::Several(_, length) => *length,
            })
            .collect();
        let known = lengths
            .iter()
            .flatten()
            .fold(0, |sum: u64, &length| sum.saturating_add(length));
        // One part of unknown length can only be the rest.
        if let [only] =
            &mut Vec::from_iter(lengths.iter_mut().filter(|length| length.is_none()))[..]
        {
            **only = expected
                .length()
                .and_then(|length| length.checked_sub(known));
        }
        let total = lengths
            .iter()
            .try_fold(0, |sum: u64, &length| sum.checked_add(length?));
        let range = self.body.range(whole);
        let fits = have_one_length(self, range, total, expected.length());
        let mut start = Some(0_u64).filter(|_| fits);
        for (part, length) in parts.into_iter().zip(lengths) {
            let indices = start
                .zip(length)
                .map(|(start, length)| start..start.saturating_add(length));
            let wanted = indices.clone().map(|indices| expected.slice(indices, 1));
            let (before, anywhere) = (self.log.position(), || {
                expected.uniform().filter(|_| fits).unwrap_or_default()
            });
            let (at, value, is_met) = match (part, wanted) {
                (Part::Element(at), wanted) => {
                    let wanted = wanted.map_or_else(anywhere, |wanted| wanted.element());
                    let value = self.check(at, &wanted, meeting);
                    let own = self.body.range(at);
                    self.log.amend_since(before, |finding| {
                        start
                            .filter(|_| finding.range == own)
                            .into_iter()
                            .for_each(|index| finding.name_index(index));
                    });
                    (at, value, wanted.holds_unit())
                }
                (Part::Several(given, _), wanted) => {
                    let wanted = wanted.map_or_else(anywhere, Value::from);
                    (
                        given.place.expr,
                        meet(self, &given.place, given.value, &wanted, meeting),
                        wanted.holds_unit(),
                    )
                }
            };
            if !is_met && fits {
                self.lose_all(at, &value, Loss::NotFollowed);
            }
            start = indices.map(|indices| indices.end);
        }
    }

    /// The vector that a library function gives, if it gives one. Its arguments may be evaluated in any case.
    pub fn vector_result(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let is_marked = |decorator| self.is_marked(function, decorator);
        let (stacks, keeps, concatenates) = (
            is_marked("stacks"),
            is_marked("elementwise"),
            is_marked("concatenates"),
        );
        if is_marked("polynomial") {
            return self.coefficients(expr, function, arguments);
        }
        let first = arguments
            .first()
            .filter(|first| first.is_positional() && (stacks || keeps || concatenates))?;
        let has_other = |argument: &Given| {
            argument.spread.is_some() || matches!(argument.keyword, Some("out" | "axis"))
        };
        if arguments.iter().any(has_other) || self.cast_of(function, arguments).is_some() {
            return None;
        }
        let (tree, at) = (self.body.tree, first.place.expr);
        // What is converted item by item must wait for that.
        let count = self
            .decorator_arguments(function, "concatenates")
            .count()
            .max(1);
        let must_wait = |argument: &Given| {
            tree.contains(argument.place.expr, |part| {
                matches!(
                    tree[part].kind,
                    ExprKind::Comprehension(..) | ExprKind::Starred(_)
                )
            })
        };
        if !stacks
            && arguments
                .iter()
                .take(count)
                .any(|argument| self.is_display(argument.place.expr) && must_wait(argument))
            || concatenates && arguments.len() != count
        {
            return None;
        }
        for argument in arguments.iter_mut().take(count) {
            argument.value = Some(self.take_operand(argument).value);
        }
        let given = arguments[0].value.clone()?;
        let result = match &given {
            _ if concatenates => self.concatenated(&arguments[..count])?,
            Value::Vector(vector) if keeps => self.each_element(expr, function, vector)?,
            Value::Sequence(rows) if stacks => match &rows.element {
                Value::Vector(row) if row.layout == Layout::First => {
                    Vector::clone(row).laid_out(Layout::Columns).into()
                }
                Value::Opaque => given
                    .to_vector()
                    .or_else(|| self.starred_vector(at))?
                    .into(),
                _ => return None,
            },
            _ => return None,
        };
        self.take_all(&arguments[count..]);
        Some(result)
    }

    /// `[*position, *velocity]`, if all its items are names.
    fn starred_vector(&mut self, display: ExprId) -> Option<Vector> {
        let tree = self.body.tree;
        let ExprKind::Display(_, items) = tree[display].kind else {
            return None;
        };
        let mut all = Vector::default();
        for &item in &tree[items] {
            match tree[item].kind {
                ExprKind::Starred(inner) if matches!(tree[inner].kind, ExprKind::Name(..)) => all
                    .extend(
                        &self
                            .infer(inner)
                            .to_vector()
                            .filter(|part| part.length().is_some())?,
                    ),
                ExprKind::Name(..) | ExprKind::Number(_) => all.push(self.infer(item), 1),
                _ => return None,
            }
        }
        Some(all)
    }

    /// The parts one after another, if one of them is a vector.
    fn concatenated(&mut self, arguments: &[Given<'p>]) -> Option<Value> {
        let tree = self.body.tree;
        let parts: Vec<(Value, ExprId)> = match (arguments, tree[arguments[0].place.expr].kind) {
            ([only], ExprKind::Display(_, items)) => only
                .value
                .as_ref()?
                .as_sequence()?
                .items
                .clone()?
                .into_iter()
                .zip(tree[items].iter().copied())
                .collect(),
            ([_], _) => return None,
            _ => arguments
                .iter()
                .map(|argument| Some((argument.value.clone()?, argument.place.expr)))
                .collect::<Option<_>>()?,
        };
        let vectors = Vec::from_iter(parts.iter().filter_map(|(part, _)| part.as_vector()));
        if vectors.is_empty() || vectors.iter().any(|vector| vector.layout != Layout::First) {
            return (!vectors.is_empty()).then_some(Value::Opaque);
        }
        let mut all = Vector::default();
        for (index, (part, at)) in parts.iter().enumerate() {
            let vector = part
                .to_vector()
                .unwrap_or_else(|| Vector::all(part.innermost().clone()));
            match self.length_of(part, *at) {
                Some(length) => all.extend(&vector.slice(0..length, 1)),
                None if index + 1 == parts.len() => all.extend(&vector),
                None => {
                    let any = Value::any_of(parts.iter().map(|(part, _)| {
                        part.as_vector()
                            .map_or(part.innermost().clone(), Vector::element)
                    }));
                    return (any == Value::Opaque).then_some(any);
                }
            }
        }
        Some(all.into())
    }

    /// A function of one variable, applied to each element.
    fn each_element(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        vector: &Vector,
    ) -> Option<Value> {
        let signature = self.body.resolver.signature(function);
        let power = |declared: &Value| Some(declared.as_quantity()?.unit.parts().first()?.1);
        let power = power(&signature.returns)? / power(signature.parameters.first()?)?;
        if power == Exponent::ONE {
            return Some(vector.clone().into());
        }
        let at = |value| Operand {
            value,
            place: Place::from(expr).blocked(Obstacle::Vector),
        };
        let (range, power) = (
            self.body.range(expr),
            f64::from(*power.numer()) / f64::from(*power.denom()),
        );
        Some(exponentiate(
            self,
            range,
            at(vector.clone().into()),
            at(Value::Bare(Bare::constant(power, None))),
        ))
    }

    /// The coefficients of a fit of the second argument to the first, the highest power first.
    fn coefficients(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &[Given<'p>],
    ) -> Option<Value> {
        let (formals, meeting) = (
            self.formals(function),
            Meeting::Argument {
                function,
                inferred: false,
            },
        );
        let matched = match_arguments(&formals, arguments);
        let operands: Vec<_> = arguments
            .iter()
            .map(|argument| self.take_operand(argument))
            .collect();
        let passed = |name: &str| {
            Some(
                &operands[matched
                    .iter()
                    .position(|index| index.is_some_and(|index| formals[index].name == name))?],
            )
        };
        let degree = self
            .decorator_arguments(function, "polynomial")
            .next()
            .and_then(passed)
            .and_then(|degree| degree.value.constant());
        let is_plain = self
            .decorator_arguments(function, "unknown_with")
            .all(|name| passed(name).is_none());
        let (Some(x), Some(y), Some(degree @ 0.0..=HIGHEST_DEGREE), true) = (
            passed(formals[0].name),
            passed(formals[1].name),
            degree,
            is_plain,
        ) else {
            return Some(Value::Unknown);
        };
        let [x, y] = [x, y].map(|operand| {
            let one = as_one(self, operand.clone(), meeting);
            as_array(self, one).value
        });
        let (step, range) = (
            x.as_quantity()
                .map_or(Value::Opaque, |x| x.as_difference().into()),
            self.body.range(expr),
        );
        let mut all = vec![y];
        for _ in 0..degree as usize {
            let rise = all[0].map_quantities(|y| y.as_difference());
            all.insert(
                0,
                if rise.holds_unit() {
                    times(self, range, rise, step.clone(), true)
                } else {
                    Value::Unknown
                },
            );
        }
        Some(Vector::of(all).into())
    }
}
