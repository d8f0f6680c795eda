//! Arguments whose parameter is not known, because `*values` or `**values` has no known length.

use super::arguments::{Formal, Given, Matched};
use crate::infer::meet::meet;
use crate::infer::walk::Walker;
use crate::judge::{Meeting, Obstacle};
use crate::syntax::{ParameterKind, Passing};
use crate::value::{Certainty, Loss, Value, same_units};

impl<'p> Walker<'_, 'p> {
    /// Matches each such argument to a parameter if all that it may fill share a unit. Otherwise
    /// nothing can be converted, and a gap to any of them is reported.
    #[cold]
    pub fn match_spreads(
        &mut self,
        formals: &[Formal],
        declared: &[Value],
        arguments: &mut [Given<'p>],
        matched: &mut Matched,
        meeting: Meeting,
    ) {
        for (index, candidates) in candidates(formals, arguments, matched) {
            let Some(&first) = candidates.first() else {
                continue;
            };
            let units = || candidates.iter().map(|&parameter| &declared[parameter]);
            if units().any(Value::has_variables) || !units().any(Value::holds_unit) {
                continue;
            }
            if units().all(|other| same_units(&declared[first], other)) {
                matched[index] = Some(first);
                continue;
            }
            let given = self.take_operand(&arguments[index]);
            let (place, reports) = (given.place.blocked(Obstacle::Starred), self.log.reports());
            for unit in units() {
                // It need not reach this parameter, so another dimension is no fault.
                let expected = unit.map_quantities(|one| one.clone().at_most(Certainty::Lenient));
                if self.log.reports() == reports {
                    meet(self, &place, given.value.clone(), &expected, meeting);
                }
            }
            if self.log.reports() == reports && !units().all(Value::holds_unit) {
                self.lose_all(place.expr, &given.value, Loss::Parameter);
            }
            (arguments[index].value, matched[index]) = (Some(Value::Unknown), None);
        }
    }
}

/// Each argument from the first spread on, and the parameters that it may fill.
fn candidates(
    formals: &[Formal],
    arguments: &[Given],
    matched: &Matched,
) -> Vec<(usize, Vec<usize>)> {
    use ParameterKind as K;
    let is_star = |argument: &Given| argument.spread == Some(Passing::Star);
    let is_named = |parameter: usize| {
        arguments
            .iter()
            .zip(matched)
            .any(|(argument, found)| argument.keyword.is_some() && *found == Some(parameter))
    };
    let positional: Vec<usize> = (0..arguments.len())
        .filter(|&index| arguments[index].is_positional() || is_star(&arguments[index]))
        .collect();
    let certain = positional
        .iter()
        .take_while(|&&index| !is_star(&arguments[index]))
        .count();
    let open: Vec<usize> = (certain..formals.len())
        .take_while(|&index| {
            matches!(formals[index].kind, K::PositionalOnly | K::Ordinary) && !is_named(index)
        })
        .collect();
    let variadic = formals.iter().position(|formal| formal.kind == K::Variadic);
    let has_dict = arguments
        .iter()
        .any(|argument| argument.spread == Some(Passing::DoubleStar));
    let required = open
        .iter()
        .filter(|&&index| formals[index].is_required && !has_dict)
        .count();

    let rest = &positional[certain..];
    let singles = |some: &[usize]| {
        some.iter()
            .filter(|&&index| !is_star(&arguments[index]))
            .count()
    };
    let mut all = Vec::new();
    for (position, &index) in rest.iter().enumerate() {
        let (before, after) = (&rest[..position], &rest[position + 1..]);
        let is_counted_from_end = !is_star(&arguments[index]) && singles(after) == after.len();
        let first = singles(before).max(if is_counted_from_end {
            required.saturating_sub(after.len() + 1)
        } else {
            0
        });
        let end = if variadic.is_some() {
            open.len()
        } else {
            open.len().saturating_sub(singles(after))
        };
        all.push((
            index,
            open.get(first..end)
                .unwrap_or_default()
                .iter()
                .copied()
                .chain(variadic)
                .collect(),
        ));
    }
    for index in
        (0..arguments.len()).filter(|&index| arguments[index].spread == Some(Passing::DoubleStar))
    {
        let is_free = |&parameter: &usize| match formals[parameter].kind {
            K::Ordinary => parameter >= certain && !is_named(parameter),
            K::KeywordOnly => !is_named(parameter),
            kind => kind == K::Keywords,
        };
        all.push((index, (0..formals.len()).filter(is_free).collect()));
    }
    all
}
