//! The one place that decides whether a number is changed, and whether anyone is told.

use super::{Doubt, Fault, Meeting, Mistake, Mode, Obstacle, Unexplained, Verdict};
use crate::value::numbers::whole;
use crate::value::{Certainty, Evidence, Quantity};

/// A whole factor up to this could as well be a multiplier.
const LARGEST_LIKELY_MULTIPLIER: f64 = 1000.0;

/// All that bears on a decision, besides the verdict.
#[derive(Clone, Copy, Debug)]
pub struct Situation {
    pub mode: Mode,
    pub meeting: Meeting,
    /// The better of the two sides'.
    pub evidence: Evidence,
    /// The lesser of the two sides'.
    pub certainty: Certainty,
    pub obstacle: Option<Obstacle>,
}

impl Situation {
    pub fn new(found: &Quantity, expected: &Quantity, mode: Mode, meeting: Meeting) -> Self {
        Self {
            mode,
            meeting,
            evidence: found.evidence.max(expected.evidence),
            certainty: found.certainty.max(expected.certainty),
            obstacle: found.decimal.then_some(Obstacle::Decimal),
        }
    }

    /// What is asked for is done in plain code too.
    fn converts(&self) -> bool {
        self.mode == Mode::Converting || self.meeting == Meeting::Request
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// The value is in the expected unit as it stands.
    Accept,
    /// So it is, if a number that could be a multiplier is the conversion.
    AcceptAndWarn,
    Convert,
    ConvertAndWarn(Assumption),
    /// The conversion is missing. Inference goes on as if it had been made.
    Report {
        assumption: Option<Assumption>,
        fix: bool,
    },
    /// A conversion is needed where none can be written.
    Refuse(Obstacle),
    /// The verdict's fault is reported.
    Blame,
    /// Nothing is said or changed, and the surer side is taken for the truth.
    Quiet,
    /// Nothing is said or changed, and neither side is followed further.
    Abandon,
}

impl Decision {
    /// Whether the value counts as being in the expected unit from here on.
    pub fn is_met(self) -> bool {
        !matches!(
            self,
            Self::Refuse(_) | Self::Blame | Self::Quiet | Self::Abandon
        )
    }
}

/// What a conversion takes for granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    UnknownIsPure,
    TurnIsTwoPi,
}

pub fn decide(verdict: &Verdict, situation: &Situation) -> Decision {
    match verdict {
        Verdict::Agree => Decision::Accept,
        Verdict::ByHand(_, factor) => {
            let is_small = factor
                .and_then(whole)
                .is_some_and(|whole| whole <= LARGEST_LIKELY_MULTIPLIER);
            if is_small && situation.converts() {
                Decision::AcceptAndWarn
            } else {
                Decision::Accept
            }
        }
        Verdict::Differ { unexplained, .. } => bridge(*unexplained, situation),
        Verdict::Fault(fault) => blame(fault, situation),
        Verdict::Undecided => Decision::Quiet,
    }
}

fn bridge(unexplained: Unexplained, situation: &Situation) -> Decision {
    // Whatever the unit of an unknown factor is, simplifying the rest of its product is right.
    let is_tentative = situation.certainty == Certainty::Tentative
        && !matches!(situation.meeting, Meeting::Simplification { .. });
    // What holds only if an unknown factor has no unit is not held against plain code.
    if situation.evidence == Evidence::Library || is_tentative && !situation.converts() {
        return Decision::Quiet;
    }
    let assumption = match unexplained {
        _ if is_tentative => Some(Assumption::UnknownIsPure),
        Unexplained::Nothing | Unexplained::Multipliers => None,
        Unexplained::Turns => Some(Assumption::TurnIsTwoPi),
    };
    match (situation.obstacle, situation.converts(), assumption) {
        (Some(obstacle), ..) => Decision::Refuse(obstacle),
        (None, true, None) => Decision::Convert,
        (None, true, Some(assumption)) => Decision::ConvertAndWarn(assumption),
        // A fix would leave no word of what it assumed.
        (None, false, assumption) => Decision::Report {
            assumption,
            fix: assumption.is_none(),
        },
    }
}

fn blame(fault: &Fault, situation: &Situation) -> Decision {
    let is_tentative = situation.certainty == Certainty::Tentative;
    let certainty = match situation.meeting {
        // The product is right as it stands, in the unit that it was written in.
        Meeting::Simplification { to_pure } if !to_pure || is_tentative => return Decision::Quiet,
        Meeting::Simplification { .. } => Certainty::Certain,
        _ => situation.certainty,
    };
    if !is_founded(fault, situation.evidence, certainty) || is_tentative && !situation.converts() {
        return Decision::Quiet;
    }
    // Nobody declared that the body counts turns, or that it counts radians.
    let is_inferred = matches!(situation.meeting, Meeting::Argument { inferred: true, .. });
    if is_inferred && matches!(fault, Fault::Ambiguous(Doubt::Hertz | Doubt::PureAndAngle)) {
        return Decision::Abandon;
    }
    Decision::Blame
}

/// Whether enough is known to hold a fault against anyone.
pub(super) fn is_founded(fault: &Fault, evidence: Evidence, certainty: Certainty) -> bool {
    let needed = match fault {
        Fault::Incommensurable | Fault::Hidden(_) => Certainty::Certain,
        Fault::Wrong(Mistake::Needless(_))
        | Fault::Ambiguous(Doubt::Hertz | Doubt::PureAndAngle | Doubt::Logarithmic) => {
            Certainty::Lenient
        }
        Fault::Wrong(_) | Fault::Ambiguous(_) => Certainty::Tentative,
    };
    evidence == Evidence::Declared && certainty <= needed
}

#[cfg(test)]
mod tests;
