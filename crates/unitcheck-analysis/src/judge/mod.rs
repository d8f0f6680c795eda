//! Decides what happens where a value meets a unit. Nothing here knows any syntax.

pub mod angles;
pub mod electronvolts;
mod meeting;
pub mod numbers;

pub mod ratios;
pub mod sums;
pub mod temperatures;

use unitcheck_units::Conversion;

pub use meeting::{Meeting, Mode, Obstacle};

use crate::value::{Certainty, HandStep, Number, Quantity, Used};

#[derive(Clone, Debug)]
pub enum Verdict {
    Agree,
    /// These remembered numbers are the conversion, whose factor this is.
    ByHand(Used, f64),
    Convert(Conversion, Option<Assumption>),
    Fault(Fault),
    /// They do not agree, but too little is known to say so.
    Undecided,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    UnknownIsPure,
    TurnIsTwoPi,
}

#[derive(Clone, Debug)]
pub enum Fault {
    Incommensurable,
    Hidden(Number),
    Wrong(Mistake),
    Ambiguous(Doubt),
}

#[derive(Clone, Debug)]
pub enum Mistake {
    Inverted(Used, f64),
    Repeated(Used, f64),
    Mistyped(Number, f64),
    /// No factor is needed.
    Needless(HandStep),
    Offset(Number),
    /// The factor between two scales, without the offset.
    NoOffset(Number),
    /// `radians()` of radians.
    AlreadyConverted,
}

#[derive(Clone, Debug)]
pub enum Doubt {
    HalfDone(HandStep),
    /// The conversion is made on one branch, or in one term of a sum.
    InPart(Number),
    DifferenceAsReading,
    ReadingAsDifference,
    KelvinsAndReading,
    Empirical,
    Hertz,
    PureAndAngle,
    /// A written pi says radians, where the unit says degrees or turns.
    Pi,
    Logarithmic,
    /// A bare number beside a product in a unit such as `K*m/km`.
    AccidentalUnit,
    /// A product was rounded, or met a bare number, in a unit such as `min/h` or `km*s/m`.
    Pinned,
    /// A number that is the factor times this plain one.
    Folded(Number, f64),
    /// A number that looks like degrees, beside radians.
    DegreesBesideRadians,
    /// A join that has no place for a conversion.
    Branches,
}

/// The commonest meeting, at which there is nothing to judge.
#[inline]
pub fn is_plainly_in(value: &Quantity, target: &Quantity) -> bool {
    value.numbers.is_empty() && value.unit.same_as(target.unit)
}

/// What it takes to have `value` in the unit of `target`.
pub fn judge(value: &Quantity, target: &Quantity) -> Verdict {
    if is_plainly_in(value, target) {
        return Verdict::Agree;
    }
    temper(strictly(value, target), value, target)
}

fn strictly(value: &Quantity, target: &Quantity) -> Verdict {
    if let Some(verdict) = temperatures::judge(value, target) {
        return verdict;
    }
    if value.unit.dimension() == target.unit.dimension() {
        return angles::unless_pi(numbers::judge(value, target.unit), value, target);
    }
    if let Some(converted) = electronvolts::beside(value, target) {
        return numbers::judge(&converted, target.unit);
    }
    angles::judge(value, target).unwrap_or_else(|| mismatch(value, target))
}

fn mismatch(value: &Quantity, target: &Quantity) -> Verdict {
    let hiding = value.numbers.hiding().or_else(|| target.numbers.hiding());
    Verdict::Fault(hiding.map_or(Fault::Incommensurable, Fault::Hidden))
}

/// Holds a verdict to what is known: what is in doubt is not reported.
pub fn temper(verdict: Verdict, value: &Quantity, target: &Quantity) -> Verdict {
    let certainty = value.certainty.max(target.certainty);
    match verdict {
        Verdict::Agree | Verdict::ByHand(..) => verdict,
        _ if !value.declared && !target.declared => Verdict::Undecided,
        Verdict::Fault(Fault::Incommensurable | Fault::Hidden(_))
            if certainty != Certainty::Certain =>
        {
            Verdict::Undecided
        }
        Verdict::Fault(
            Fault::Wrong(Mistake::Needless(_))
            | Fault::Ambiguous(Doubt::Hertz | Doubt::PureAndAngle | Doubt::Logarithmic),
        ) if certainty == Certainty::Tentative => Verdict::Undecided,
        Verdict::Convert(conversion, _) if certainty == Certainty::Tentative => {
            Verdict::Convert(conversion, Some(Assumption::UnknownIsPure))
        }
        other => other,
    }
}
