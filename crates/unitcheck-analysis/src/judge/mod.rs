//! Says how a value stands to a unit that it meets, and what is to be done about it.
//!
//! Nothing here knows any syntax.

pub mod angles;
pub mod doubts;
pub mod electronvolts;
pub mod implied;
mod meeting;
pub mod numbers;

pub mod policy;
pub mod ratios;
pub mod sums;
pub mod temperatures;
#[cfg(test)]
mod tests;

use unitcheck_units::{Conversion, Unit};

use crate::value::numbers::scale_after_offset;
use crate::value::{Doubt, HandStep, Number, Quantity, Used, coefficients};

pub use meeting::{Meeting, Mode, Obstacle};

#[derive(Clone, Debug)]
pub enum Verdict {
    Agree,
    /// These remembered numbers are the conversion. It has no one factor if it shifts a scale or
    /// goes by way of a third unit.
    ByHand(Used, Option<f64>),
    /// The units differ by `conversion`, and the code has not made it. With nothing unexplained,
    /// that is certain.
    Differ {
        conversion: Conversion,
        unexplained: Option<Doubt>,
    },
    Fault(Fault),
    /// They do not agree, but too little is known to say so.
    Undecided,
}

#[derive(Clone, Debug)]
pub enum Fault {
    Incommensurable,
    /// Dimensions differ, unless one of these numbers has a unit.
    Hidden(Used),
    Wrong(Mistake),
    Ambiguous(Ambiguity),
}

#[derive(Clone, Debug)]
pub enum Mistake {
    Inverted(Used, f64),
    Repeated(Used, Option<f64>),
    Mistyped(Number, f64),
    /// 1024 for 1000, or the reverse.
    OtherBase(Used, f64),
    /// No factor is needed.
    Needless(HandStep),
    Offset(Number),
    /// The factor between two scales, without the offset.
    NoOffset(Number),
    /// `radians()` of radians.
    AlreadyConverted,
}

#[derive(Clone, Debug)]
pub enum Ambiguity {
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
    Cut,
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
    let restored = coefficients::restored(value, target.unit);
    let value = restored.as_ref().unwrap_or(value);
    match by_kind(value, target) {
        verdict @ Verdict::Differ {
            conversion,
            unexplained: None,
        } => {
            let in_numbers = || {
                let rest = angles::without_written_degrees(value)
                    .or_else(|| as_judged(value, target.unit, &verdict));
                let rest = rest.as_ref().unwrap_or(value);
                doubts::on_way_to_pure(rest, target.unit)
                    .or_else(|| doubts::on_way_from_pure(rest, target.unit))
            };
            let unexplained = value
                .numbers
                .has_factors()
                .then(in_numbers)
                .flatten()
                .or_else(|| doubts::of(target, conversion))
                .or_else(|| doubts::of_dose(value, target))
                .or_else(|| {
                    // Whoever divides by 100 counts in percent.
                    let rest = value
                        .bare_term
                        .and_then(|_| as_judged(value, target.unit, &verdict));
                    doubts::after_bare_term(rest.as_ref().unwrap_or(value), target)
                });
            Verdict::Differ {
                conversion,
                unexplained,
            }
        }
        verdict => verdict,
    }
}

/// `value` in the unit that `verdict` speaks of, which is a third one if its numbers lead there.
pub fn as_judged(value: &Quantity, target: Unit, verdict: &Verdict) -> Option<Quantity> {
    let (factor, offset) = match verdict {
        Verdict::Differ { conversion, .. } => (conversion.factor, Some(conversion.offset)),
        Verdict::Fault(Fault::Wrong(
            Mistake::Inverted(_, factor)
            | Mistake::Repeated(_, Some(factor))
            | Mistake::Mistyped(_, factor),
        )) => (*factor, None),
        _ => return None,
    };
    let fits = |unit: Unit| {
        let conversion = unit
            .conversion_to(target)
            .or_else(|| unit.without_angle().conversion_to(target.without_angle()));
        conversion.is_some_and(|it| {
            it.factor == factor && offset.is_none_or(|offset| it.offset == offset)
        })
    };
    let further =
        |value: &Quantity| scale_after_offset(value).or_else(|| numbers::in_third_unit(value));
    std::iter::successors(Some(value.clone()), further).find(|step| fits(step.unit))
}

fn by_kind(value: &Quantity, target: &Quantity) -> Verdict {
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

pub fn mismatch(value: &Quantity, target: &Quantity) -> Verdict {
    let suspects: Used = [value, target]
        .into_iter()
        .flat_map(numbers::suspects)
        .collect();
    Verdict::Fault(if suspects.is_empty() {
        Fault::Incommensurable
    } else {
        Fault::Hidden(suspects)
    })
}
