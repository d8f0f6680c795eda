//! Kennedy's unification over abelian groups, by which a body constrains its parameters' units.

use std::sync::Arc;

use unitcheck_units::{Exponent, Unit};

use crate::value::{Doubt, Doubted, Evidence};

#[derive(Clone, Default)]
pub struct Unifier {
    /// No solution mentions a solved variable.
    solved: Vec<(Unit, Unit)>,
    pub pure_if_cancelled: Vec<Unit>,
    /// A constraint came from code that may not run.
    pub conditional: bool,
    /// What a reading is subtracted from, or the reverse, is a reading too, as the state of a solver is.
    pub subtracts_readings: bool,
    /// Each reason to doubt a parameter's unit, with that unit or the parameter's variable.
    pub doubts: Vec<(Unit, Arc<Doubt>)>,
    /// The best evidence behind any constraint.
    pub evidence: Evidence,
}

/// The variable of the parameter at `index`; the names sort as the parameters do.
pub fn parameter_variable(index: usize) -> Unit {
    Unit::variable(&format!("'p{index:03}"))
}

impl Unifier {
    pub fn for_solver() -> Self {
        Self {
            subtracts_readings: true,
            ..Self::default()
        }
    }

    /// Why the parameter with `variable`, which has come out in `unit`, may be meant in another.
    pub fn doubt_on(&self, variable: Unit, unit: Unit) -> Doubted {
        let mut doubts = self.doubts.iter();
        let found = doubts.rfind(|(goal, _)| *goal == variable || goal.shares_part(unit));
        found.map(|(_, doubt)| doubt.clone())
    }

    /// Equates two units, and puts `doubt` on each variable that only this makes a pure number.
    pub fn equate_in_doubt(&mut self, left: Unit, right: Unit, doubt: Arc<Doubt>) -> Option<()> {
        let before: Vec<_> = self.pure_variables().collect();
        self.equate(left, right)?;
        let new = self.pure_variables().filter(|one| !before.contains(one));
        let doubts: Vec<_> = new.map(|variable| (variable, doubt.clone())).collect();
        self.doubts.extend(doubts);
        Some(())
    }

    fn pure_variables(&self) -> impl Iterator<Item = Unit> {
        let pure = self.solved.iter().filter(|(_, unit)| unit.is_one());
        pure.map(|&(variable, _)| variable)
    }

    pub fn resolve(&self, unit: Unit) -> Option<Unit> {
        let solution = |part: Unit| {
            self.solved
                .iter()
                .find(|(variable, _)| *variable == part)
                .map(|&(_, unit)| unit)
        };
        if let Some(whole) = solution(unit) {
            return Some(whole);
        }
        if unit
            .parts()
            .iter()
            .all(|&(part, _)| solution(part).is_none())
        {
            return Some(unit);
        }
        unit.parts()
            .iter()
            .try_fold(Unit::one(), |all, &(part, exponent)| {
                all.times(solution(part).unwrap_or(part).pow(exponent)?)
            })
    }

    /// Solves for the variable of the latest parameter, so that the first one fixes the others.
    pub fn equate(&mut self, left: Unit, right: Unit) -> Option<()> {
        let quotient = left.over(right)?;
        let variables = quotient
            .parts()
            .iter()
            .filter(|(part, _)| part.is_variable());
        let is_simple =
            |exponent: &Exponent| *exponent == Exponent::ONE || *exponent == -Exponent::ONE;
        let Some(&(variable, exponent)) =
            variables.max_by_key(|(part, exponent)| (is_simple(exponent), part.to_string()))
        else {
            return Some(());
        };
        let solution = match () {
            // Kept whole, it keeps its spelling and its offset.
            () if variable == left && !right.has_variables() => right,
            () if variable == right && !left.has_variables() => left,
            () => quotient
                .over(variable.pow(exponent)?)?
                .pow(-exponent.recip())?,
        };
        let earlier = std::mem::replace(&mut self.solved, vec![(variable, solution)]);
        let updated: Option<Vec<_>> = earlier
            .into_iter()
            .map(|(one, unit)| Some((one, self.resolve(unit)?)))
            .collect();
        self.solved.extend(updated?);
        Some(())
    }
}
