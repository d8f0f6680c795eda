//! Two values that must share a unit, either of which may have been converted by hand.

use unitcheck_units::{Base, Exponent, Unit, known};

use super::policy::is_founded;
use super::{Ambiguity, Fault, Mistake, Verdict, electronvolts, judge};
use crate::value::numbers::{find, unit_after_factors};
use crate::value::{Bare, Certainty, Number, Numbers, Quantity, Role, Share, Used, coefficients};

pub struct Alignment {
    pub verdict: Verdict,
    /// The verdict is on the left value meeting the right one's unit, which is never a conversion.
    pub on_left: bool,
    /// The operands as the verdict saw them.
    pub left: Quantity,
    pub right: Quantity,
    /// Their sum, if the verdict is carried out.
    pub result: Quantity,
}

/// What it takes to have `right` in the unit of `left`.
pub fn align(left: &Quantity, right: &Quantity) -> Alignment {
    let recast =
        electronvolts::beside(left, right).or_else(|| coefficients::restored(left, right.unit));
    let left = recast.as_ref().unwrap_or(left);
    let restored = coefficients::restored(right, left.unit);
    let right = restored.as_ref().unwrap_or(right);
    let (shared, left_rest, right_rest) = left.numbers.split(&right.numbers);
    let mut left = Quantity {
        numbers: left_rest,
        ..left.clone()
    };
    let mut right = Quantity {
        numbers: right_rest,
        ..right.clone()
    };
    if left.numbers.is_empty() && right.numbers.is_empty() {
        let result = left.merged(&right, shared);
        return Alignment {
            verdict: judge(&right, &left),
            on_left: false,
            left,
            right,
            result,
        };
    }
    if let (Some(a), Some(b)) = (unit_after_factors(&left), unit_after_factors(&right))
        && a.unit.same_as(b.unit)
    {
        (left, right) = (a, b);
    }

    // A fault that nobody would hear of must not decide which side is converted.
    let (evidence, certainty) = (
        left.evidence.max(right.evidence),
        left.certainty.max(right.certainty),
    );
    let founded = |verdict| match &verdict {
        Verdict::Fault(fault) if !is_founded(fault, evidence, certainty) => Verdict::Undecided,
        _ => verdict,
    };
    let (forward, backward) = (founded(judge(&right, &left)), founded(judge(&left, &right)));
    let is_same = left.unit.same_as(right.unit);
    let finish = |verdict: Verdict, on_left: bool, left: Quantity, right: Quantity| {
        let used = if let Verdict::ByHand(used, _) = &verdict {
            used.as_slice()
        } else {
            &[]
        };
        let (kept, other) = if on_left {
            (&right, &left)
        } else {
            (&left, &right)
        };
        let numbers =
            shared.with_unshared(&kept.numbers, &other.numbers.without(used), Share::OneTerm);
        let result = kept.merged(other, numbers);
        Alignment {
            verdict,
            on_left,
            left,
            right,
            result,
        }
    };
    match (&forward, &backward) {
        // Each side converts to the other's unit, and so they have changed places.
        (Verdict::ByHand(..), Verdict::ByHand(used, factor)) => {
            let fault = Fault::Wrong(Mistake::Repeated(used.clone(), *factor));
            return finish(Verdict::Fault(fault), true, left, right);
        }
        (Verdict::ByHand(..), _) => return finish(forward, false, left, right),
        (_, Verdict::ByHand(..)) => return finish(backward, true, left, right),
        _ => {}
    }
    if !is_same && let Some((used, factor)) = to_a_third_unit(&left, &right) {
        let mut aligned = finish(Verdict::ByHand(used, Some(factor)), false, left, right);
        aligned.result.numbers = shared.times(&aligned.left.numbers);
        return aligned;
    }
    if !is_same && let Some(third) = unit_after_factors(&left) {
        let is_inverted = matches!(forward, Verdict::Fault(Fault::Wrong(_)));
        return finish(
            if is_inverted {
                forward
            } else {
                judge(&right, &third)
            },
            false,
            third,
            right,
        );
    }
    let is_mistaken = |verdict: &Verdict| {
        matches!(
            verdict,
            Verdict::Fault(Fault::Wrong(_) | Fault::Ambiguous(_))
        )
    };
    if !matches!(forward, Verdict::Fault(_))
        && is_mistaken(&backward)
        && left.unit.dimension() == right.unit.dimension()
    {
        return finish(backward, true, left, right);
    }
    finish(forward, false, left, right)
}

/// `hours * 3600 + minutes * 60`: the numbers of both sides together bridge the gap.
fn to_a_third_unit(left: &Quantity, right: &Quantity) -> Option<(Used, f64)> {
    let (ours, theirs) = (left.numbers.whole(), right.numbers.whole());
    let is_telling = |numbers: &Used| numbers.iter().any(|number| !number.is_plain());
    if !is_telling(&ours) || !is_telling(&theirs) {
        return None;
    }
    let factor = right.unit.conversion_to(left.unit)?.factor;
    let undone = ours.iter().map(|number| Number {
        value: 1.0 / number.value,
        ..*number
    });
    let both = Numbers::of(theirs.iter().copied().chain(undone));
    Some((find(both.all(), factor)?, factor))
}

/// The role of a sum or difference of two values on a scale without an offset.
pub fn role(left: &Quantity, right: &Quantity, subtract: bool) -> Role {
    if !left.is_temperature() && !left.unit.has_variables() {
        return Role::Plain;
    }
    match (left.is_difference(), right.is_difference()) {
        (true, true) => Role::Difference,
        (false, false) if subtract => Role::Difference,
        _ => Role::Plain,
    }
}

/// What is left of a sum whose terms could not be made to agree, where that is not a fault.
pub fn surer(left: &Quantity, right: &Quantity) -> Option<Quantity> {
    match left.certainty.cmp(&right.certainty) {
        std::cmp::Ordering::Less => Some(left.clone()),
        std::cmp::Ordering::Greater => Some(right.clone()),
        std::cmp::Ordering::Equal => None,
    }
    .map(|kept| {
        let doubt = left.lasting_doubt().or_else(|| right.lasting_doubt());
        Quantity {
            parameter: None,
            ..kept
        }
        .with_doubt(doubt)
        .at_most(Certainty::Lenient)
    })
}

/// Whether a unit holds a conversion left undone, as `km*s/m` does. Nobody writes a number in it.
pub fn is_mixed(unit: Unit) -> bool {
    let parts = unit.parts();
    let is_cancelled = parts.len() > 1 && unit.dimension().is_none() && !unit.is_one();
    let clashes = |(index, (part, _)): (usize, &(Unit, Exponent))| {
        parts[..index]
            .iter()
            .any(|(other, _)| other.dimension() == part.dimension() && !other.same_as(*part))
    };
    !unit.has_variables() && (is_cancelled || parts.iter().enumerate().any(clashes))
}

/// A time or a rate that is the size of no usual one, as `kWh/W` and `A/mAh` are.
fn is_odd_time(unit: Unit) -> bool {
    let is_odd = |time: Unit| {
        let second = known("s");
        time.dimension().is(Base::Time)
            && !time.same_as(second)
            && !second.peers().iter().any(|(usual, _)| usual.same_as(time))
    };
    unit.parts().len() > 1 && (is_odd(unit) || unit.pow(-Exponent::ONE).is_some_and(is_odd))
}

/// Why a bare number cannot simply take the unit of `value`, if it cannot.
pub fn ambiguity_beside(value: &Quantity, bare: &Bare) -> Option<Ambiguity> {
    let is_accidental = value.derived
        && !value.unit.dimension().is_none()
        && (is_mixed(value.unit) || is_odd_time(value.unit))
        && value.numbers.hiding().is_none();
    if is_accidental
        && value.certainty == Certainty::Certain
        && bare.value.is_some_and(|number| number != 0.0)
    {
        return Some(Ambiguity::AccidentalUnit);
    }
    if super::angles::is_degrees_beside_radians(value, bare) {
        return Some(Ambiguity::DegreesBesideRadians);
    }
    super::angles::is_pi_beside_degrees(value, bare).then_some(Ambiguity::Pi)
}
