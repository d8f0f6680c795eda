//! Chooses among `@overload`s by the number, names and units of the arguments.

use super::arguments::{Given, Matched, match_arguments};
use crate::ids::In;
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Loss, Value, same_units};

/// How well an argument suits a parameter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suitability {
    Wrong,
    Convertible,
    Right,
}

impl<'p> Walker<'_, 'p> {
    pub fn call_overloaded(
        &mut self,
        expr: ExprId,
        overloads: Vec<In<FunctionId>>,
        mut arguments: Vec<Given<'p>>,
    ) -> Value {
        let with_match = |function| Some((function, self.takes(function, &arguments)?));
        let mut fitting: Vec<_> = overloads.into_iter().filter_map(with_match).collect();
        if !self.agree_on_arguments(&fitting) {
            for argument in &mut arguments {
                argument.value = Some(self.take_operand(argument).value);
            }
        }
        let suitability = |(function, matched): &(In<FunctionId>, Matched)| {
            let pairs = arguments.iter().zip(matched);
            let each = pairs.filter_map(|(argument, index)| {
                Some(self.suitability(argument, *function, (*index)?))
            });
            each.min().unwrap_or(Suitability::Right)
        };
        let best = fitting.iter().map(suitability).max();
        fitting.retain(|one| Some(suitability(one)) == best);

        let resolver = self.body.resolver;
        match fitting
            .first()
            .filter(|_| self.agree_on_arguments(&fitting))
        {
            Some(&(first, _)) => {
                let result = self.call_chosen(expr, first, arguments);
                let agrees = |(other, _): &(_, _)| {
                    same_units(
                        &resolver.signature(first).returns,
                        &resolver.signature(*other).returns,
                    )
                };
                if fitting[1..].iter().all(agrees) {
                    result
                } else {
                    Value::Unknown
                }
            }
            None => {
                for argument in &arguments {
                    let given = self.take_operand(argument);
                    self.lose_all(given.place.expr, &given.value, Loss::UnknownFunction);
                }
                Value::Unknown
            }
        }
    }

    /// Where each argument goes, if `function` can be called with them.
    fn takes(&self, function: In<FunctionId>, arguments: &[Given<'p>]) -> Option<Matched> {
        let formals = self.formals(function);
        let matched = match_arguments(&formals, arguments);
        let is_filled =
            |index: usize| !formals[index].is_required || matched.contains(&Some(index));
        let is_open = arguments.iter().any(|argument| argument.spread.is_some());
        (is_open || matched.iter().all(Option::is_some) && (0..formals.len()).all(is_filled))
            .then_some(matched)
    }

    fn agree_on_arguments(&self, fitting: &[(In<FunctionId>, Matched)]) -> bool {
        let declared = |(function, matched): &(In<FunctionId>, Matched), argument: usize| {
            matched[argument].map_or(&Value::Unknown, |index| {
                &self.body.resolver.signature(*function).parameters[index]
            })
        };
        fitting.windows(2).all(|pair| {
            let mut sides = (0..pair[0].1.len())
                .map(|argument| (declared(&pair[0], argument), declared(&pair[1], argument)));
            sides.all(|(one, other)| {
                !one.holds_unit() && !other.holds_unit() || same_units(one, other)
            })
        })
    }

    fn suitability(
        &self,
        argument: &Given<'p>,
        function: In<FunctionId>,
        index: usize,
    ) -> Suitability {
        let tree = self.body.resolver.tree(function.module);
        let declared = &self.body.resolver.signature(function).parameters[index];
        // `unit: Literal["ft"]`
        if let Some(text) = self.body.tree.text(argument.place.expr)
            && let Some(annotation) = tree[function.id].parameters[index].annotation
            && let ExprKind::Subscript(form, choices) = tree[annotation].kind
            && tree.last_name(form) == Some("Literal")
        {
            let is_listed = tree
                .items(&choices)
                .iter()
                .any(|&choice| tree.text(choice) == Some(text));
            return if is_listed {
                Suitability::Right
            } else {
                Suitability::Wrong
            };
        }
        match (
            argument.value.as_ref().map(Value::innermost),
            declared.innermost(),
        ) {
            (Some(Value::Quantity(given)), Value::Quantity(wanted))
                if !wanted.unit.has_variables() =>
            {
                match () {
                    () if given.unit.same_as(wanted.unit) => Suitability::Right,
                    () if given.unit.dimension() == wanted.unit.dimension() => {
                        Suitability::Convertible
                    }
                    () => Suitability::Wrong,
                }
            }
            (Some(Value::Quantity(_) | Value::Bare(_)), Value::NotNumber(_) | Value::None)
            | (Some(Value::NotNumber(_)), Value::Quantity(_)) => Suitability::Wrong,
            _ => Suitability::Right,
        }
    }
}
