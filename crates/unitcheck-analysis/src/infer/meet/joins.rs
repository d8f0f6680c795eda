//! Settles a join once its value meets a unit or enters arithmetic.

use super::variables::unify;
use super::verdicts::{Encounter, carry_out, clash};
use crate::declare::quantities::is_library_path;
use crate::infer::state::{Place, State};
use crate::judge::policy::{self, Decision, Situation};
use crate::judge::sums::{self, is_mixed, surer};
use crate::judge::{Ambiguity, Fault, Meeting, Mode, Verdict};
use crate::messages;
use crate::syntax::ExprId;
use crate::value::{Arm, Evidence, Join, Loss, Quantity, Value};

/// Joins that feed each other may never agree on a unit. From this walk on, they are reported.
const WALKS_FOR_SETTLING: u32 = 22;

/// A value as arithmetic sees it.
#[inline]
pub fn as_number(state: &mut State, value: Value, at: ExprId) -> Value {
    match value {
        Value::Join(join) => settle(state, &join, at),
        Value::External(path) if is_library_path(&path) => Value::SelfConverting(None),
        other => other,
    }
}

/// Has each later arm converted to the earliest on the next walk, where it was assigned, so
/// that every use in between sees the new unit too.
pub fn settle(state: &mut State, join: &Join, at: ExprId) -> Value {
    // Paths that imply different units may be chosen by an option.
    if state.body.implied
        && join
            .arms
            .iter()
            .any(|arm| arm.quantity.is_implied() || !arm.quantity.is_declared())
    {
        return Value::Opaque;
    }
    // So may the unit that a magnitude is taken in.
    let evidence = join.arms.iter().map(|arm| arm.quantity.evidence).max();
    if !state.is_converting() && evidence == Some(Evidence::Magnitude) {
        return Value::Opaque;
    }
    // An arm that cannot be converted sets the unit for the others.
    let anchor = join
        .arms
        .iter()
        .position(|arm| !arm.sites.editable)
        .unwrap_or(0);
    let mut result = join.arms[anchor].quantity.clone();
    for (_, arm) in join
        .arms
        .iter()
        .enumerate()
        .filter(|&(index, _)| index != anchor)
    {
        match settle_arm(state, &result, join.arms[anchor].sites.first(), arm, at) {
            Some(both) => result = both,
            None => return Value::Opaque,
        }
    }
    Quantity {
        optional: join.optional,
        parameter: None,
        ..result
    }
    .into()
}

fn settle_arm(
    state: &mut State,
    earlier: &Quantity,
    earlier_at: Option<ExprId>,
    arm: &Arm,
    at: ExprId,
) -> Option<Quantity> {
    let Some((later, earlier)) = unify(state, &arm.quantity, earlier, Meeting::Join) else {
        [&arm.quantity, earlier]
            .into_iter()
            .for_each(|side| state.lose(at, side, Loss::Unchecked));
        return None;
    };
    let aligned = sums::align(&earlier, &later);
    // A unit that is made from the arm's own would run ahead of it with each conversion.
    let runs_ahead = |site| {
        state
            .fixpoint
            .settled
            .get(site)
            .is_some_and(|old| !old.unit.same_as(earlier.unit) && is_mixed(earlier.unit))
    };
    let can_convert = arm.sites.editable
        && state.fixpoint.walks < WALKS_FOR_SETTLING
        && !arm.sites.exprs().iter().any(runs_ahead);
    // Whether the code converts comes into it on the next walk, where the arm is assigned.
    let situation = Situation::new(
        &aligned.right,
        &aligned.left,
        Mode::Converting,
        Meeting::Join,
    );
    let verdict = match aligned.verdict {
        _ if policy::decide(&aligned.verdict, &situation) == Decision::Quiet => {
            state.lose(arm.sites.first().unwrap_or(at), &later, Loss::Unchecked);
            return surer(&earlier, &later);
        }
        Verdict::Differ { .. } if can_convert => {
            let target = aligned.left.relabel(aligned.left.unit);
            for &site in arm.sites.exprs() {
                state.fixpoint.has_settled |= state
                    .fixpoint
                    .settled
                    .insert(site, target.clone())
                    .is_none_or(|old| old.unit != target.unit);
            }
            state.log.eventful = true;
            return Some(aligned.result);
        }
        Verdict::Differ { .. } => Verdict::Fault(Fault::Ambiguous(Ambiguity::Branches)),

        Verdict::Agree => return Some(aligned.result),
        other => other,
    };

    let (found, expected) = if aligned.on_left {
        (&aligned.left, &aligned.right)
    } else {
        (&aligned.right, &aligned.left)
    };
    let (later_at, meeting) = (arm.sites.first(), Meeting::Join);
    let (found_at, expected_at) = if aligned.on_left {
        (earlier_at, later_at)
    } else {
        (later_at, earlier_at)
    };
    let place = Place::from(found_at.unwrap_or(ExprId(0)));
    let operation = expected_at
        .filter(|_| found_at.is_some())
        .map(|other| (state.body.range(other), state.body.range(place.expr)));
    let encounter = Encounter {
        found,
        place: &place,
        expected,
        operation,
        meeting,
    };
    match verdict {
        // The arm was assigned in another body, so the finding goes where it is used.
        Verdict::Fault(fault) if found_at.is_none() => {
            state.report(|body| {
                messages::fault(
                    &messages::Clash {
                        found_at: body.range(at),
                        range: body.range(at),
                        ..clash(body, &encounter)
                    },
                    &fault,
                )
            });
            None
        }
        _ if found_at.is_none() => Some(aligned.result.clone()),
        verdict => carry_out(state, &verdict, &encounter)
            .is_met()
            .then(|| aligned.result.clone()),
    }
}
