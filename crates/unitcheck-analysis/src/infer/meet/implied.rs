//! Meetings in the walk for implied units.

use super::verdicts::{Encounter, clash};
use crate::declare::implied::{Reading, WORDS, names};
use crate::infer::state::State;
use crate::judge::implied::{Weight, is_declared, weigh};
use crate::judge::policy::Decision;
use crate::judge::{Fault, Meeting, Mistake, Verdict};
use crate::messages::implied_unit_mismatch::{self, UnitName};
use crate::value::{Clue, Quantity, Source};

pub const UNIT_NAME: UnitName = |unit| WORDS.name(unit);

pub fn carry_out(state: &mut State, verdict: &Verdict, encounter: &Encounter) -> Decision {
    let Encounter {
        found,
        expected,
        meeting,
        operation,
        ..
    } = *encounter;
    if is_declared(found, expected) {
        return match encounter.decide(verdict, state.cursor.mode) {
            decision if decision.is_met() => Decision::Accept,
            _ => Decision::Abandon,
        };
    }
    let weight = match (verdict, found.unit.conversion_to(expected.unit)) {
        (Verdict::Agree | Verdict::ByHand(..), _) => Weight::Agree,
        // `angle > 2 * pi` is how code finds out which unit it has been given.
        (Verdict::Fault(Fault::Ambiguous(_)), _)
            if meeting == Meeting::Comparison
                && expected.clue.is_none()
                && expected.origin.is_none() =>
        {
            Weight::Unsure
        }
        _ if gives_way(found, expected) || gives_way(expected, found) => Weight::Unsure,
        (Verdict::Fault(Fault::Wrong(Mistake::AlreadyConverted)), Some(conversion))
            if found.lasting_doubt().is_none() =>
        {
            Weight::Mismatch(conversion, Vec::new())
        }
        _ => {
            let weigh = |found: &Quantity, expected: &Quantity| {
                weigh(found, expected, meeting, operation.is_some())
            };
            let otherwise = match (with_other_b(found, expected), with_other_b(expected, found)) {
                (Some(found), _) => weigh(&found, expected),
                (_, Some(expected)) => weigh(found, &expected),
                _ => Weight::Unsure,
            };
            match otherwise {
                Weight::Agree => Weight::Unsure,
                _ => weigh(found, expected),
            }
        }
    };
    match weight {
        Weight::Agree => Decision::Accept,
        Weight::Mismatch(conversion, numbers) if !state.cursor.has_met_clues => {
            state.report(|body| {
                implied_unit_mismatch::finding(
                    &clash(body, encounter),
                    conversion,
                    &numbers,
                    UNIT_NAME,
                )
            });
            Decision::Blame
        }
        _ if matches!(meeting, Meeting::Simplification { .. }) => Decision::Quiet,
        _ => Decision::Abandon,
    }
}

/// Whether `value` has its unit from a suffix that may be a word, and `other` shows that it is one.
fn gives_way(value: &Quantity, other: &Quantity) -> bool {
    let own = value.clue.as_deref().filter(|clue| {
        clue.source == Source::Name && value.numbers.is_empty() && other.numbers.is_empty()
    });
    own.is_some_and(|own| match other.clue.as_deref() {
        // `size_mm` may be in megametres.
        None if own.unit.text().eq_ignore_ascii_case(other.unit.text()) => true,
        Some(clue) if clue.source == Source::Name => {
            names::is_minimum_of(&own.subject, &clue.subject)
        }
        Some(clue) if matches!(clue.source, Source::Contract | Source::Use) => false,
        None if other.origin.is_none_or(|at| at.module.is_library()) => false,
        _ => names::ends_in_homonym(&own.subject),
    })
}

/// `value` with bits for bytes or the reverse, if its name leaves that open and the name of `other` does not.
fn with_other_b(value: &Quantity, other: &Quantity) -> Option<Quantity> {
    let clue = value
        .clue
        .as_deref()
        .filter(|it| it.source == Source::Name && it.unit == value.unit)?;
    let Reading { unit, also } = names::with_other_b(&clue.subject, clue.unit)?;
    // Two names of one author mean the same by it.
    let is_rate = |side: &Quantity| {
        let name = side.clue.as_deref().filter(|it| it.source == Source::Name);
        name.is_some_and(|it| it.subject.to_lowercase().ends_with("bps"))
    };
    (!(is_rate(value) && is_rate(other))).then(|| {
        let value = Quantity {
            unit,
            ..value.clone()
        };
        value.with_clue(Clue {
            unit,
            also,
            ..clue.clone()
        })
    })
}
