//! Vectors that are put together where they meet a declaration, and so are converted part by part.

use ruff_python_ast::Operator;

use crate::ids::In;
use crate::infer::meet::meet;
use crate::infer::meet::vectors::have_one_length;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::syntax::*;
use crate::value::{Layout, Loss, Value, Vector, same_units};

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

/// The one unit of those elements that have the dimension of `part`, and so are all that it can be.
fn unit_like(vector: &Vector, part: &Value) -> Option<Value> {
    let dimension = part.as_quantity()?.unit.dimension();
    let may_be_it = |element: &&Value| {
        (element.as_quantity()).is_none_or(|one| one.unit.dimension() == dimension)
    };
    let mut like = vector.elements().filter(may_be_it);
    let first = like.next().filter(|first| first.holds_unit())?;
    like.all(|other| same_units(first, other))
        .then(|| first.clone())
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
            ExprKind::Subscript(owner, index)
                if self
                    .body
                    .resolver
                    .definition(self.body.module.id, owner)
                    .path()
                    == Some("numpy.r_")
                    && !tree.items(&index).iter().any(|&part| {
                        matches!(tree[part].kind, ExprKind::Slice(_) | ExprKind::Text(..))
                    }) =>
            {
                let parts = tree.items(&index).iter();
                parts.flat_map(|&part| self.parts_of_array(part)).collect()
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
    pub(super) fn length_of(&self, value: &Value, expr: ExprId) -> Option<u64> {
        let (tree, resolver) = (self.body.tree, self.body.resolver);
        if let Some(vector) = value.to_vector() {
            return vector.length().filter(|_| vector.layout != Layout::Columns);
        }
        if let ExprKind::Name(_, Some(symbol)) = tree[expr].kind
            && self.annotations(symbol).any(|one| resolver.is_scalar(one))
            && value.as_sequence().is_none()
        {
            return Some(1);
        }
        let ExprKind::Call(callee, arguments) = tree[tree.through_name(expr)].kind else {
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
        let is_array = |part: &Part| {
            matches!(part, Part::Several(given, None) if matches!(self.body.tree[given.place.expr].kind,
                ExprKind::Name(_, Some(symbol)) if self.is_declared_array(symbol)))
        };
        // One part of unknown length can only be the rest, and as many numbers as are left are one each.
        let rest = expected
            .length()
            .and_then(|length| length.checked_sub(known));
        match &mut Vec::from_iter(lengths.iter_mut().filter(|length| length.is_none()))[..] {
            [only] => **only = rest,
            open if rest == Some(open.len() as u64) && !parts.iter().any(is_array) => {
                open.iter_mut().for_each(|one| **one = Some(1))
            }
            _ => {}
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
                    let like = || unit_like(expected, &given.value).filter(|_| fits);
                    let wanted = wanted
                        .map(Value::from)
                        .or_else(like)
                        .unwrap_or_else(anywhere);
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
}
