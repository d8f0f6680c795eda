//! Kennedy's unification over abelian groups, by which a body constrains its parameters' units.

use unitcheck_units::{Exponent, Unit};

use crate::infer::Walker;
use crate::judge::Meeting;
use crate::value::{Certainty, Quantity};

#[derive(Default)]
pub struct Unifier {
    /// No solution mentions a solved variable.
    solved: Vec<(Unit, Unit)>,
    pub pure_if_cancelled: Vec<Unit>,
    /// A constraint came from code that may not run.
    pub conditional: bool,
    /// A constraint came from a user's declaration.
    pub declared: bool,
}

/// The variable of the parameter at `index`; the names sort as the parameters do.
pub fn parameter_variable(index: usize) -> Unit {
    Unit::variable(&format!("'p{index:03}"))
}

impl Unifier {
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
    fn equate(&mut self, left: Unit, right: Unit) -> Option<()> {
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

impl Walker<'_, '_> {
    /// While a signature is inferred, makes two units equal. None if they must stay unrelated.
    pub fn unify(
        &mut self,
        value: &Quantity,
        target: &Quantity,
        meeting: Meeting,
    ) -> Option<(Quantity, Quantity)> {
        let is_open = value.unit.has_variables() || target.unit.has_variables();
        let Some(unifier) = self.unifier.as_mut().filter(|_| is_open) else {
            return Some((value.clone(), target.clone()));
        };
        let (from, to) = (unifier.resolve(value.unit)?, unifier.resolve(target.unit)?);
        if !from.same_as(to) && (from.has_variables() || to.has_variables()) {
            let (_, only_value, only_target) = value.numbers.split(&target.numbers);
            // A constant may hold a unit or a conversion, and `2 * pi * x` may count turns.
            let hides = |numbers: &crate::value::Numbers| {
                numbers.hiding().is_some()
                    || numbers.offset().is_some()
                    || from.parts().len() == 1 && numbers.has_pi()
            };
            let is_arithmetic = matches!(meeting, Meeting::Sum | Meeting::Difference);
            if hides(&only_value)
                || hides(&only_target)
                || meeting == Meeting::Equality
                || is_arithmetic && (from.has_offset() || to.has_offset())
                || value.certainty.max(target.certainty) == Certainty::Tentative
            {
                return None;
            }
            unifier.equate(from, to)?;
            unifier.conditional |= self.env.depth > self.loops.len() as u32
                || value.certainty.max(target.certainty) != Certainty::Certain
                || meeting == Meeting::Join;
            unifier.declared |= value.declared || target.declared;
        }

        let resolved = |side: &Quantity| {
            Some(Quantity {
                unit: unifier.resolve(side.unit)?,
                declared: true,
                ..side.clone()
            })
        };
        let (value_now, target_now) = (resolved(value)?, resolved(target)?);
        if value_now.unit.same_as(target_now.unit) {
            return Some((
                Quantity {
                    declared: value.declared,
                    ..value_now
                },
                Quantity {
                    declared: target.declared,
                    ..target_now
                },
            ));
        }
        // The body contradicts itself. Both sides count as declared, so that this is not passed over.
        Some((value_now, target_now))
    }

    /// While a signature is inferred, notes that `quantity` is taken for a pure number if it can be.
    pub fn pure_if_cancelled(&mut self, quantity: &Quantity) -> bool {
        let is_open = quantity.unit.has_variables() && quantity.numbers.hiding().is_none();
        let Some(unifier) = self.unifier.as_mut().filter(|_| is_open) else {
            return false;
        };
        if !unifier.pure_if_cancelled.contains(&quantity.unit) {
            unifier.pure_if_cancelled.push(quantity.unit);
        }
        true
    }
}
