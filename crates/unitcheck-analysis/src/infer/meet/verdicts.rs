//! Acts on a verdict: records the conversion, or makes the finding.

use ruff_text_size::TextRange;
use unitcheck_units::Conversion;

use crate::infer::state::{Action, Body, Owner, Place, State};
use crate::judge::policy::{self, Decision, Situation};
use crate::judge::{self, Meeting, Mode, Verdict, ratios};
use crate::messages::{
    self, Clash, assumed_unit, manual_conversion, missing_conversion, unconvertible_value,
};
use crate::value::{Certainty, Loss, Mark, Quantity};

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
    if state.body.implied {
        return super::implied::carry_out(state, verdict, encounter);
    }
    let mode = mode_at(state, encounter.meeting);
    let decision = encounter.decide(verdict, mode);
    if state.minds_losses() {
        note_losses(state, verdict, decision, encounter);
    }
    let is_silent = matches!(decision, Decision::Convert | Decision::Quiet);
    let judged = (!is_silent)
        .then(|| judge::as_judged(encounter.found, encounter.expected.unit, verdict))
        .flatten();
    let encounter = &Encounter {
        found: judged.as_ref().unwrap_or(encounter.found),
        ..*encounter
    };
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

/// The `impunity` package converts an argument only if the callee is under its decorator too.
fn mode_at(state: &State, meeting: Meeting) -> Mode {
    match meeting {
        Meeting::Argument { function, .. } if state.body.is_foreign => {
            let (resolver, module) = (
                state.body.resolver,
                state.body.resolver.module(function.module),
            );
            let is_theirs = resolver
                .modes(module)
                .is_foreign(&module.tree, module.tree[function.id].scope);
            if is_theirs {
                state.cursor.mode
            } else {
                Mode::Plain
            }
        }
        _ => state.cursor.mode,
    }
}

/// What passes here without a finding, and without proof.
fn note_losses(state: &mut State, verdict: &Verdict, decision: Decision, encounter: &Encounter) {
    let Encounter {
        found,
        expected,
        place,
        meeting,
        ..
    } = *encounter;
    match decision {
        _ if matches!(meeting, Meeting::Simplification { .. }) => {}
        Decision::Quiet | Decision::Abandon => {
            let side = if found.is_loose() { found } else { expected };
            let loss = match () {
                () if side.is_empirical() => Loss::Empirical,
                () if found.certainty.max(expected.certainty) == Certainty::Tentative => {
                    Loss::UnknownFactor
                }
                () => Loss::Unchecked,
            };
            state.lose(place.expr, side, loss);
        }
        Decision::Accept if found.is_empirical() && matches!(verdict, Verdict::Agree) => {
            state.lose(place.expr, found, Loss::Empirical)
        }
        Decision::Accept | Decision::Convert => {
            state.rely_on(place.expr, found);
            if encounter.operation.is_some() {
                state.rely_on(place.expr, expected);
            }
        }
        _ => {}
    }
}

fn bridge(state: &mut State, conversion: Conversion, decision: Decision, encounter: &Encounter) {
    let Encounter {
        found,
        place,
        meeting,
        ..
    } = *encounter;
    let owner = match decision {
        Decision::Convert | Decision::ConvertAndWarn(_) => Some(state.own_changes()),
        Decision::Report(_) | Decision::Suspect => Some(Owner::Fix(state.body.range(place.expr))),
        _ => None,
    };
    if let Some(owner) = owner {
        let is_requested = meeting == Meeting::Request;
        let action = Action::Convert {
            conversion,
            optional: found.optional,
            is_requested,
        };
        state.log.change(place.clone(), action, owner);
    }
    match decision {
        Decision::ConvertAndWarn(doubt) => {
            state.report(|body| assumed_unit::finding(&clash(body, encounter), doubt, conversion));
        }
        Decision::Report(doubt) => {
            state.report(|body| {
                missing_conversion::finding(&clash(body, encounter), conversion, doubt)
            });
        }
        Decision::Suspect => {
            state.report(|body| assumed_unit::suspicion(&clash(body, encounter), conversion))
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
