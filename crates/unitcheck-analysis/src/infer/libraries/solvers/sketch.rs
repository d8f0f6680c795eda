//! The units that a lambda's own body gives its parameters, where the caller's numbers have none.

use unitcheck_units::{Base, Exponent, Unit};

use super::Solving;
use crate::infer::state::{Unifier, parameter_variable};
use crate::infer::walk::Walker;
use crate::syntax::*;
use crate::value::{Callable, Certainty, Evidence, Quantity, Value, Vector};

/// No longer state is worked out.
const MOST_ELEMENTS: usize = 24;

impl Walker<'_, '_> {
    /// Binds the one parameter of `pattern` that is still free. It is given back if its units only
    /// serve to convert the lambda, and say nothing of the solver's result.
    pub(super) fn bind_by_body<'v>(
        &mut self,
        call: &mut Solving,
        pattern: &'v Callable,
        (lambda, extras): (ExprId, &[Value]),
    ) -> Option<&'v Value> {
        let solution = &call.solution;
        let mut free = (pattern.parameters.iter()).filter(|one| solution.free(one).is_some());
        let (Some(open @ Value::Quantity(_)), None) = (free.next(), free.next()) else {
            return None;
        };
        let bound = pattern.parameters.iter().find(|&other| other != open);
        let time = match bound.map(|other| solution.substitute(other)) {
            Some(Value::Quantity(time)) if time.lasting_doubt().is_none() => Some(time.unit),
            Some(_) => return None,
            None => None,
        };
        let is_at_rest = self.starts_at_zero(call, open);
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
            integrate(&mut unifier, &variables, &rates, time, is_at_rest);
        }
        let solved = variables.iter().map(|&variable| unifier.resolve(variable));
        let solved = solved.collect::<Option<Vec<_>>>()?;
        let is_made_up = solved
            .iter()
            .any(|unit| unit.has_variables() || unit.dimension().is_none());
        // Kelvins that were only multiplied may as well be on any other scale.
        let lacks_zero = |unit: &Unit| unit.dimension().is(Base::Temperature) && !unit.has_offset();
        let says_nothing = match time {
            Some(_) => unifier.evidence == Evidence::Library,
            None => is_made_up || solved.iter().any(lacks_zero),
        };
        let units = solved
            .into_iter()
            .map(|unit| simplest(unit, !is_at_rest && time.is_some()));
        let units = units
            .collect::<Option<Vec<_>>>()
            .filter(|_| !says_nothing)?;
        let element = |unit| Quantity {
            evidence: unifier.evidence,
            ..Quantity::new(unit).at_most(Certainty::Lenient)
        };
        call.solution
            .bind(open, &as_state(units.into_iter().map(element)));
        is_made_up.then_some(open)
    }

    /// Whether the first argument for `state` is written as nothing but zeros.
    fn starts_at_zero(&self, call: &Solving, state: &Value) -> bool {
        let (tree, variable) = (self.body.tree, call.solution.free(state));
        let is_start = |&index: &usize| call.solution.free(call.pattern(index)) == variable;
        let is_other = |part: ExprId| {
            !matches!(
                tree[part].kind,
                ExprKind::Number(0.0) | ExprKind::Display(..)
            )
        };
        let start = (0..call.arguments.len()).find(is_start);
        start.is_some_and(|start| !tree.contains(call.arguments[start].place.expr, is_other))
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

/// Makes each element its rate times a time. A start of 5 beside `km/h` is in kilometres, whatever the
/// solver's `time`. Zeros fit any unit, so then the rates stay as they are written.
fn integrate(
    unifier: &mut Unifier,
    elements: &[Unit],
    rates: &[Value],
    time: Unit,
    is_at_rest: bool,
) {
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
            unifier.equate(
                unifier.resolve(element)?,
                unit.times(own.filter(|_| !is_at_rest).unwrap_or(time))?,
            )
        };
        if rate.lasting_doubt().is_none() {
            solve();
        }
    }
}

/// `unit` where each variable is a pure number. With `cancels`, so is a ratio such as `m/cm`.
fn simplest(unit: Unit, cancels: bool) -> Option<Unit> {
    if unit.parts().len() == 1 && !unit.has_variables() {
        return Some(unit);
    }
    let fixed = || unit.parts().iter().filter(|(part, _)| !part.is_variable());
    fixed().try_fold(Unit::one(), |all, &(part, power)| {
        let like = fixed().find(|(first, _)| cancels && first.dimension() == part.dimension());
        all.times(like.map_or(part, |&(first, _)| first).pow(power)?)
    })
}
