//! Acts on a verdict: records the conversion, or makes the finding.

use ruff_text_size::TextRange;
use unitcheck_units::Conversion;

use crate::infer::state::{Action, Body, Owner, Place, State};
use crate::judge::policy::{self, Decision, Situation};
use crate::judge::{Meeting, Mode, Verdict, ratios};
use crate::messages::{
    self, Clash, assumed_unit, manual_conversion, missing_conversion, unconvertible_value,
};
use crate::value::{Mark, Quantity};

/// A value that meets a unit, as a finding would tell of it.
pub struct Encounter<'a> {
    pub found: &'a Quantity,
    pub place: &'a Place,
    pub expected: &'a Quantity,
    /// The other operand, and the whole operation.
    pub operation: Option<(TextRange, TextRange)>,
    pub meeting: Meeting,
}

impl Encounter<'_> {
    pub fn decide(&self, verdict: &Verdict, mode: Mode) -> Decision {
        let mut situation = Situation::new(self.found, self.expected, mode, self.meeting);
        situation.obstacle = self.place.obstacle.or(situation.obstacle);
        policy::decide(verdict, &situation)
    }
}

/// Does what the policy decides, and gives that decision. Nothing else records a conversion.
pub fn carry_out(state: &mut State, verdict: &Verdict, encounter: &Encounter) -> Decision {
    let decision = encounter.decide(verdict, state.cursor.mode);
    match verdict {
        Verdict::Agree => {
            if state.fixpoint.is_trial
                && ratios::is_declared_as_written(encounter.found, encounter.expected)
            {
                keep_as_written(state, encounter.found);
            }
        }
        Verdict::ByHand(used, _) => {
            keep_as_written(state, encounter.found);
            keep_as_written(state, encounter.expected);
            if decision == Decision::AcceptAndWarn {
                state.report(|body| manual_conversion::finding(&clash(body, encounter), used));
            }
        }
        &Verdict::Differ { conversion, .. } => bridge(state, conversion, decision, encounter),
        Verdict::Fault(fault) if decision == Decision::Blame => {
            state.report(|body| messages::fault(&clash(body, encounter), fault));
        }
        Verdict::Fault(_) | Verdict::Undecided => {}
    }
    decision
}

fn bridge(state: &mut State, conversion: Conversion, decision: Decision, encounter: &Encounter) {
    let Encounter { found, place, .. } = *encounter;
    let owner = match decision {
        Decision::Convert | Decision::ConvertAndWarn(_) => Some(state.own_changes()),
        Decision::Report { fix: true, .. } => Some(Owner::Fix(state.body.range(place.expr))),
        _ => None,
    };
    if let Some(owner) = owner {
        let action = Action::Convert {
            conversion,
            optional: found.optional,
        };
        state.log.change(place.clone(), action, owner);
    }
    match decision {
        Decision::ConvertAndWarn(assumption) => {
            state.report(|body| {
                assumed_unit::finding(&clash(body, encounter), assumption, conversion)
            });
        }
        Decision::Report { assumption, .. } => {
            state.report(|body| {
                missing_conversion::finding(&clash(body, encounter), conversion, assumption)
            });
        }
        Decision::Refuse(obstacle) => {
            state.report(|body| {
                unconvertible_value::finding(&clash(body, encounter), obstacle, conversion)
            });
        }
        _ => {}
    }
}

/// Has the products that went into `value` on a trial walk stay as they are written.
pub fn keep_as_written(state: &mut State, value: &Quantity) {
    for mark in value.numbers.marks() {
        if let Mark::AsWritten(product) = mark {
            state.fixpoint.kept_as_written.insert(*product);
        }
    }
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
