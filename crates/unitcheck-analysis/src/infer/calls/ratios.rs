//! Functions that take only the ratios of some parameters, so that any one unit will do for those.

use unitcheck_units::{Exponent, Unit};

use crate::ids::{ClassId, FunctionId, In};
use crate::infer::meet::dimensions::variables;
use crate::infer::state::parameter_variable;
use crate::judge::Verdict;
use crate::judge::sums::align;
use crate::resolve::{Resolver, Signature};
use crate::value::Value;

/// Whether all that is known of these arguments is in one unit, which cancels in a ratio.
pub fn share_a_unit<'v>(arguments: impl Iterator<Item = &'v Value>) -> bool {
    let mut known = arguments.filter_map(|value| value.innermost().as_quantity());
    let Some(first) = known.next() else {
        return true;
    };
    let differs = |other| {
        matches!(
            align(first, other).verdict,
            Verdict::Differ { .. } | Verdict::Fault(_)
        )
    };
    !first.unit.has_offset() && !known.any(differs)
}

/// Whether `function` does the same when all the parameters that imply `unit` are given in another.
/// One that is left to a number is in `unit`, and so holds the others to it.
pub fn is_blind_to(
    resolver: &Resolver,
    function: In<FunctionId>,
    signature: &Signature,
    unit: Unit,
    is_left_to_number: impl Fn(usize) -> bool,
) -> bool {
    let clues = &resolver.function_clues(function).parameters;
    let has_it = |&index: &usize| clues[index].clue().is_some_and(|clue| clue.unit == unit);
    let scaled = Vec::from_iter((0..clues.len()).filter(has_it));
    if !signature.inferred || scaled.len() < 2 || unit.has_offset() {
        return false;
    }
    let own = Vec::from_iter(scaled.iter().map(|&index| parameter_variable(index)));
    let degree = |unit: Unit| {
        let parts = variables(unit).filter(|(variable, _)| own.contains(variable));
        parts.fold(Exponent::ZERO, |all, (_, power)| all + power)
    };
    let inferred = |index: usize| Some(signature.parameters[index].innermost().as_quantity()?.unit);

    let mut outcomes = [&signature.lost[..], &signature.pure_if_cancelled].concat();
    signature.returns.any_quantity(&mut |one| {
        outcomes.push(one.unit);
        false
    });
    // A body that leaves a parameter alone may be a stub.
    let is_used = |index: usize, unit: Unit| {
        let others = scaled.iter().filter(|&&other| other != index);
        let others = others.filter_map(|&other| inferred(other));
        (others.chain(outcomes.iter().copied())).any(|other| other.shares_part(unit))
    };
    let is_free = |&index: &usize| {
        inferred(index).is_some_and(|unit| degree(unit) == Exponent::ONE && is_used(index, unit))
    };
    let tree = resolver.tree(function.module);
    let keeps = |class: ClassId| tree[class].stores.iter().any(|it| it.method == function.id);
    scaled.iter().all(is_free)
        && !scaled.iter().any(|&index| is_left_to_number(index))
        && outcomes.iter().all(|&unit| degree(unit) == Exponent::ZERO)
        && !tree.class_of(function.id).is_some_and(keeps)
}
