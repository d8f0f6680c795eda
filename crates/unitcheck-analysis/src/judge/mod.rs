//! Says how a value stands to a unit that it meets, and what is to be done about it.
//!
//! Nothing here knows any syntax.

pub mod angles;
pub mod electronvolts;
mod meeting;
pub mod numbers;

pub mod policy;
pub mod ratios;
pub mod sums;
pub mod temperatures;
#[cfg(test)]
mod tests;

use unitcheck_units::Conversion;

pub use meeting::{Meeting, Mode, Obstacle};
pub use policy::Assumption;

use crate::value::{HandStep, Number, Quantity, Used};

#[derive(Clone, Debug)]
pub enum Verdict {
    Agree,
    /// These remembered numbers are the conversion. It has no one factor if it shifts a scale or
    /// goes by way of a third unit.
    ByHand(Used, Option<f64>),
    /// The units differ by `conversion`, and the code has not made it.
    Differ {
        conversion: Conversion,
        unexplained: Unexplained,
    },
    Fault(Fault),
    /// They do not agree, but too little is known to say so.
    Undecided,
}

/// What a value holds that its gap to another unit does not account for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unexplained {
    Nothing,
    /// Remembered numbers that look like no conversion.
    Multipliers,
    /// Turns, where the other side counts no angle.
    Turns,
}

impl Verdict {
    fn differ(conversion: Conversion, value: &Quantity) -> Self {
        let unexplained = if value.numbers.has_factors() {
            Unexplained::Multipliers
        } else {
            Unexplained::Nothing
        };
        Self::Differ {
            conversion,
            unexplained,
        }
    }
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
    Repeated(Used, Option<f64>),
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
