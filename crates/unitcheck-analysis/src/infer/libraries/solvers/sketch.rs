//! The units that a lambda's own body gives its parameters, where the caller's numbers have none.

use unitcheck_units::{Base, Exponent, Unit};

use super::solution::Solution;
use crate::infer::state::{Unifier, parameter_variable};
use crate::infer::walk::Walker;
use crate::judge::sums::is_mixed;
use crate::syntax::*;
use crate::value::{Callable, Certainty, Evidence, Quantity, Value, Vector};

/// No longer state is worked out.
const MOST_ELEMENTS: usize = 24;

impl Walker<'_, '_> {
    /// Binds the one parameter of `pattern` that is still free. It is given back if its units only
    /// serve to convert the lambda, and say nothing of the solver's result.
    pub(super) fn bind_by_body<'v>(
        &mut self,
        solution: &mut Solution,
        pattern: &'v Callable,
        (lambda, extras): (ExprId, &[Value]),
    ) -> Option<&'v Value> {
        let mut free = (pattern.parameters.iter()).filter(|one| solution.free(one).is_some());
        let (Some(open @ Value::Quantity(_)), None) = (free.next(), free.next()) else {
            return None;
        };
        let bound = pattern.parameters.iter().find(|&other| other != open);
        let time = match bound.map(|other| solution.substitute(other)) {
            Some(Value::Quantity(time)) => Some(time.unit),
            Some(_) => return None,
            None => None,
        };
        let count = time.map_or(Some(1), |_| self.count_of_rates(lambda))?;
        let variables = Vec::from_iter((0..count).map(parameter_variable));
        let parameter = |wanted: &Value| match wanted == open {
            true => as_state(variables.iter().map(|&one| Quantity::new(one))),
            false => solution.substitute(wanted),
        };
        let parameters = pattern.parameters.iter().map(parameter);
        let (result, mut unifier) =
            self.sketch_lambda(lambda, parameters.chain(extras.to_vec()).collect())?;
        if let Some(time) = time {
            let rates = result.to_vector().and_then(|all| all.items());
            let rates = Some(rates.unwrap_or(vec![result])).filter(|all| all.len() == count)?;
            integrate(&mut unifier, &variables, &rates, time);
        }
        let mut is_made_up = false;
        let mut units = Vec::new();
        for &variable in &variables {
            let unit = unifier.resolve(variable)?;
            let is_open = unit.has_variables() || unit.dimension().is_none();
            is_made_up |= is_open || is_mixed(unit) && time.is_some();
            units.push(without_variables(unit)?);
        }
        if unifier.evidence == Evidence::Library || is_made_up && time.is_none() {
            return None;
        }
        let element = |unit| Quantity {
            evidence: unifier.evidence,
            ..Quantity::new(unit).at_most(Certainty::Lenient)
        };
        solution.bind(open, &as_state(units.into_iter().map(element)));
        is_made_up.then_some(open)
    }

    /// How many rates a lambda lists. One stands for an array of them too.
    fn count_of_rates(&self, lambda: ExprId) -> Option<usize> {
        let tree = self.body.tree;
        let ExprKind::Lambda(function) = tree[lambda].kind else {
            return None;
        };
        let body = tree[function].lambda_body?;
        let listed = match tree[body].kind {
            ExprKind::Call(_, arguments) => tree.positional(arguments, 0).unwrap_or(body),
            _ => body,
        };
        let count = match tree[listed].kind {
            ExprKind::Display(_, items) => tree[items].len(),
            _ => 1,
        };
        Some(count).filter(|count| (1..=MOST_ELEMENTS).contains(count))
    }
}

fn as_state(elements: impl Iterator<Item = Quantity>) -> Value {
    match Vec::from_iter(elements.map(Value::from)) {
        mut all if all.len() == 1 => all.remove(0),
        all => Vector::of(all).into(),
    }
}

/// Makes each element its rate times a time: the one that the rate is per, or else the solver's.
fn integrate(unifier: &mut Unifier, elements: &[Unit], rates: &[Value], time: Unit) {
    let pairs = elements.iter().zip(rates).filter_map(|(&element, rate)| {
        let rate = rate.innermost().as_quantity()?;
        Some((element, rate))
    });
    let mut waiting = Vec::from_iter(pairs);
    while !waiting.is_empty() {
        // A rate that is known comes first, since it may be what another one is made of.
        let is_known = |(_, rate): &(Unit, &Quantity)| {
            (unifier.resolve(rate.unit)).is_some_and(|unit| !unit.has_variables())
        };
        let (element, rate) = waiting.remove(waiting.iter().position(is_known).unwrap_or(0));
        unifier.evidence = unifier.evidence.max(rate.evidence);
        let mut solve = || {
            let unit = unifier.resolve(rate.unit)?;
            let is_per = |&&(part, power): &&(Unit, _)| {
                part.dimension().is(Base::Time) && power < Exponent::ZERO
            };
            let own = unit.parts().iter().find(is_per).map(|&(part, _)| part);
            unifier.equate(unifier.resolve(element)?, unit.times(own.unwrap_or(time))?)
        };
        if rate.lasting_doubt().is_none() {
            solve();
        }
    }
}

/// `unit` where each variable is a pure number, and so is a ratio of like units.
fn without_variables(unit: Unit) -> Option<Unit> {
    let mut fixed = unit.parts().iter().filter(|(part, _)| !part.is_variable());
    let unit = match unit.has_variables() {
        true => fixed.try_fold(Unit::one(), |all, &(part, power)| {
            all.times(part.pow(power)?)
        })?,
        false => unit,
    };
    Some(if unit.dimension().is_none() {
        Unit::one()
    } else {
        unit
    })
}
