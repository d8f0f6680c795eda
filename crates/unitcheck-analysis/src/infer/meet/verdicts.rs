//! Acts on a verdict: records the conversion, or makes the finding.

use ruff_text_size::TextRange;

use crate::infer::state::{Action, Body, Owner, Place, State};
use crate::judge::{self, Fault, Meeting, Obstacle, Verdict, ratios};
use crate::messages::{self, Clash};
use crate::value::numbers::whole;
use crate::value::{Certainty, Quantity, Share};

/// A value that meets a unit, as a finding would tell of it.
pub struct Encounter<'a> {
    pub found: &'a Quantity,
    pub place: &'a Place,
    pub expected: &'a Quantity,
    /// The other operand, and the whole operation.
    pub operation: Option<(TextRange, TextRange)>,
    pub meeting: Meeting,
}

/// Makes the conversion or the finding. False if the value is not in the expected unit after it.
pub fn carry_out(state: &mut State, verdict: Verdict, encounter: &Encounter) -> bool {
    let Encounter {
        found,
        place,
        expected,
        meeting,
        ..
    } = *encounter;
    let is_tentative = found.certainty.max(expected.certainty) == Certainty::Tentative;
    match verdict {
        Verdict::Agree => {
            if state.fixpoint.is_trial && ratios::is_declared_as_written(found, expected) {
                keep_as_written(state, found);
            }
            true
        }
        Verdict::Undecided => false,
        Verdict::ByHand(used, factor) => {
            keep_as_written(state, found);
            keep_as_written(state, expected);
            if state.is_converting() && whole(factor).is_some_and(|whole| whole <= 1000.0) {
                state.report(|body| {
                    messages::manual_conversion::finding(&clash(body, encounter), &used)
                });
            }
            true
        }
        // What holds only on an assumption is not held against plain code.
        Verdict::Convert(..) | Verdict::Fault(_) if is_tentative && !state.is_converting() => false,
        Verdict::Convert(conversion, assumption) => {
            if let Some(obstacle) = place
                .obstacle
                .or(found.decimal.then_some(Obstacle::Decimal))
            {
                state.report(|body| {
                    messages::unconvertible_value::finding(
                        &clash(body, encounter),
                        obstacle,
                        conversion,
                    )
                });
                return false;
            }
            let action = Action::Convert {
                conversion,
                optional: found.optional,
            };
            if state.is_converting() {
                state.log.change(place.clone(), action, Owner::Decorator);
                if let Some(assumption) = assumption {
                    state.report(|body| {
                        messages::assumed_unit::finding(
                            &clash(body, encounter),
                            assumption,
                            conversion,
                        )
                    });
                }
            } else {
                // A fix would leave no word of what it assumed.
                if assumption.is_none() {
                    state.log.change(
                        place.clone(),
                        action,
                        Owner::Fix(state.body.range(place.expr)),
                    );
                }
                state.report(|body| {
                    messages::missing_conversion::finding(
                        &clash(body, encounter),
                        conversion,
                        assumption,
                    )
                });
            }
            true
        }
        Verdict::Fault(Fault::Ambiguous(judge::Doubt::Hertz | judge::Doubt::PureAndAngle))
            if matches!(meeting, Meeting::Argument { inferred: true, .. }) =>
        {
            false
        }
        Verdict::Fault(fault) => {
            state.report(|body| messages::fault(&clash(body, encounter), &fault));
            false
        }
    }
}

/// Has the products that went into `value` on a trial walk stay as they are written.
pub fn keep_as_written(state: &mut State, value: &Quantity) {
    let marks = value.numbers.shared_as(Share::Untidied);
    state
        .fixpoint
        .kept_as_written
        .extend(marks.iter().filter_map(|mark| Some(mark.at?.id)));
}

pub fn clash<'a, 'p: 'a>(body: &Body<'_, 'p>, encounter: &Encounter<'a>) -> Clash<'a> {
    let found_at = body.range(encounter.place.expr);
    Clash {
        modules: body.resolver.modules,
        module: body.module,
        found: encounter.found,
        found_at,
        expected: encounter.expected,
        expected_at: encounter.operation.map(|(other, _)| other),
        range: encounter.operation.map_or(found_at, |(_, whole)| whole),
        meeting: encounter.meeting,
    }
}
