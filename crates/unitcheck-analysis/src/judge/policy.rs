//! The one place that decides whether a number is changed, and whether anyone is told.

use unitcheck_units::Exponent;

use super::{Ambiguity, Fault, Meeting, Mistake, Mode, Obstacle, Verdict};
use crate::value::angles::angle;
use crate::value::numbers::whole;
use crate::value::{Certainty, Doubt, Evidence, Quantity};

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
    /// The side with an unknown factor has two or more others with a dimension.
    pub is_compound: bool,
    pub obstacle: Option<Obstacle>,
    /// A side has a bare factor other than a small whole number, a half, a quarter or pi. Where an
    /// angle becomes a pure number any factor counts, since it may be the width of a bell curve.
    pub has_coefficient: bool,
}

impl Situation {
    pub fn new(found: &Quantity, expected: &Quantity, mode: Mode, meeting: Meeting) -> Self {
        Self {
            mode,
            meeting,
            evidence: found.evidence.max(expected.evidence),
            certainty: found.certainty.max(expected.certainty),
            is_compound: [found, expected]
                .iter()
                .all(|side| side.certainty != Certainty::Tentative || side.compound)
                && found.unit.dimension() == expected.unit.dimension(),
            obstacle: found.decimal.then_some(Obstacle::Decimal),
            has_coefficient: [found, expected]
                .iter()
                .any(|side| side.numbers.hiding().is_some())
                || found.numbers.has_factors()
                    && expected.unit.is_one()
                    && angle(found.unit) != Exponent::ZERO,
        }
    }

    /// What is asked for is done in plain code too.
    fn converts(&self) -> bool {
        self.mode == Mode::Converting || self.meeting == Meeting::Request
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decision {
    /// The value is in the expected unit as it stands.
    Accept,
    /// So it is, if a number that could be a multiplier is the conversion.
    AcceptAndWarn,
    Convert,
    ConvertAndWarn(Doubt),
    /// The conversion is missing, and with a doubt its fix is unsafe. Inference goes on as if it had
    /// been made.
    Report(Option<Doubt>),
    /// The same, unless an unknown factor makes it.
    Suspect,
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

/// A silent conversion needs a reason: declared units, and nothing that they leave unexplained.
fn bridge(unexplained: Option<Doubt>, situation: &Situation) -> Decision {
    // Beside magnitudes alone, a number that is not explained is an empirical coefficient.
    let is_empirical = situation.evidence == Evidence::Magnitude
        && (unexplained.is_some() || situation.has_coefficient)
        && !situation.converts();
    if situation.evidence < Evidence::Magnitude || is_empirical {
        return Decision::Quiet;
    }
    let is_tentative = situation.certainty == Certainty::Tentative;
    if is_tentative && !situation.converts() {
        // The unknown factor may be the conversion, unless the others have the dimension by themselves.
        let is_suspect = situation.is_compound && situation.obstacle.is_none();
        return if is_suspect {
            Decision::Suspect
        } else {
            Decision::Quiet
        };
    }
    let doubt = match unexplained {
        _ if situation.meeting == Meeting::Request => None,
        Some(Doubt::UnknownTerm) => unexplained,
        _ if is_tentative => Some(Doubt::UnknownFactor),
        _ => unexplained,
    };
    match (situation.obstacle, situation.converts(), doubt) {
        (Some(obstacle), ..) => Decision::Refuse(obstacle),
        (None, true, None) => Decision::Convert,
        (None, true, Some(doubt)) => Decision::ConvertAndWarn(doubt),
        (None, false, doubt) => Decision::Report(doubt),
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
    if situation.evidence < Evidence::Magnitude
        || !is_founded(fault, situation.evidence, certainty)
        || is_tentative && !situation.converts()
    {
        return Decision::Quiet;
    }
    // Nobody declared that the body counts turns, or that it counts radians.
    let is_inferred = matches!(situation.meeting, Meeting::Argument { inferred: true, .. });
    if is_inferred
        && matches!(
            fault,
            Fault::Ambiguous(Ambiguity::Hertz | Ambiguity::PureAndAngle)
        )
    {
        return Decision::Abandon;
    }
    Decision::Blame
}

/// Whether enough is known to hold a fault against anyone.
pub(super) fn is_founded(fault: &Fault, evidence: Evidence, certainty: Certainty) -> bool {
    let needed = match fault {
        Fault::Incommensurable | Fault::Hidden(_) => Certainty::Certain,
        Fault::Wrong(Mistake::Needless(_))
        | Fault::Ambiguous(Ambiguity::Hertz | Ambiguity::PureAndAngle | Ambiguity::Logarithmic) => {
            Certainty::Lenient
        }
        Fault::Wrong(_) | Fault::Ambiguous(_) => Certainty::Tentative,
    };
    let is_empirical = evidence == Evidence::Magnitude && !matches!(fault, Fault::Wrong(_));
    evidence > Evidence::Library && !is_empirical && certainty <= needed
}

#[cfg(test)]
mod tests;
