//! Scales with an offset: Celsius and Fahrenheit readings, and levels such as dBm.

use unitcheck_units::{Exponent, Unit, known};

use super::{Ambiguity, Fault, Mistake, Verdict, numbers};
use crate::judge::doubts;
use crate::value::numbers::{find, near, scale_after_offset, tolerances};
use crate::value::{Bare, Certainty, HandStep, Number, Quantity, Role, Share, Used};

/// Absolute zero and the freezing point, from the zero of another scale.
const ZEROS: [f64; 4] = [273.15, 459.67, 491.67, 255.372];
const FAHRENHEIT_ZEROS: [f64; 2] = [32.0, 17.778];

/// `value` plus a bare number, or minus it. Only a number that could be an offset is remembered.
pub fn plus_bare(value: &Quantity, bare: &Bare, subtract: bool) -> Quantity {
    let mut value = Quantity {
        parameter: None,
        optional: false,
        ..value.clone()
    };
    if !value.is_temperature() && !value.is_gain_or_level() && !value.unit.is_variable() {
        return value;
    }
    if value.unit.has_offset() {
        value = scale_after_offset(&value).unwrap_or(value);
    }
    if value.role == Role::Freezing || value.role == Role::Plain && value.unit.has_offset() {
        value.role = if value.unit.has_offset() {
            Role::Shifted
        } else {
            Role::Plain
        };
    }
    let Some(amount) = bare.value.filter(|_| !value.unit.is_difference()) else {
        return value;
    };
    let written = amount.abs();
    let number = Number {
        value: written,
        written,
        at: bare.literal,
        operand: None,
        share: Share::Whole,
        purport: bare.purport,
    };
    let is_offset = if value.is_gain_or_level() {
        written % 30.0 == 0.0
    } else {
        near(
            written,
            &ZEROS,
            if number.digits() >= 4 {
                tolerances::MISTYPED
            } else {
                tolerances::ROUNDED
            },
        ) || near(written, &FAHRENHEIT_ZEROS, tolerances::ROUNDED)
    };
    if is_offset {
        value.numbers = value
            .numbers
            .plus(if subtract { -amount } else { amount }, number);
    }
    value
}

/// Whether adding `bare`, or taking it away, is a step of a conversion between two scales.
pub fn is_step_to_scale(value: &Quantity, bare: &Bare, subtract: bool) -> bool {
    let after = plus_bare(value, bare, subtract);
    let is_begun = after.unit.same_as(known("degF")) && after.numbers.offset().is_some();
    after.numbers.offset() != value.numbers.offset()
        && (is_begun || scale_after_offset(&after).is_some())
}

/// Whether `number` is the distance between the zeros of two scales.
pub fn is_offset(number: f64) -> bool {
    near(number.abs(), &ZEROS, tolerances::ROUNDED)
        || near(number.abs(), &FAHRENHEIT_ZEROS, tolerances::ROUNDED)
}

/// `t - 20` as the difference that it is in a product. `t - 273.15` is a mistake instead.
pub fn as_excess(reading: &Quantity) -> Option<Quantity> {
    let is_from_zero = reading
        .numbers
        .offset()
        .is_some_and(|(_, number)| near(number.written, &ZEROS, tolerances::MISTYPED));
    (reading.role == Role::Shifted && reading.is_temperature() && !is_from_zero).then(|| {
        // With a coefficient it may be part of an empirical formula.
        reading.as_difference().at_most(if reading.is_empirical() {
            Certainty::Lenient
        } else {
            Certainty::Certain
        })
    })
}

/// Whether `coefficient` is declared per degree of the scale whose differences are in `degree`.
pub fn is_per_degree(coefficient: Unit, degree: Unit, divide: bool) -> bool {
    let is_own = |part: Unit| {
        part.is_difference()
            && degree
                .parts()
                .iter()
                .any(|(own, _)| own.is_difference() && own.same_as(part))
    };
    coefficient
        .parts()
        .iter()
        .any(|&(part, power)| is_own(part) && (power > Exponent::ZERO) == divide)
}

/// None where no offset is involved.
pub fn judge(value: &Quantity, target: &Quantity) -> Option<Verdict> {
    let ambiguous = |ambiguity| Some(Verdict::Fault(Fault::Ambiguous(ambiguity)));
    if value.unit.dimension() != target.unit.dimension() {
        if is_logarithm_of(value, target) || is_logarithm_of(target, value) {
            // A library's pure number is an exponent here, which gives *unknown*.
            return if target.is_declared() {
                ambiguous(Ambiguity::Logarithmic)
            } else {
                Some(Verdict::Undecided)
            };
        }
        return (value.is_empirical() && scale_after_offset(value).is_none())
            .then_some(Verdict::Undecided);
    }
    if let Some(verdict) = value
        .numbers
        .offset()
        .and_then(|offset| with_offset(value, target, offset))
    {
        return Some(verdict);
    }
    if !value.unit.has_offset() && !target.unit.has_offset() {
        return None;
    }
    if value.unit.same_as(target.unit) {
        return Some(Verdict::Agree);
    }
    if let Some(excess) = as_excess(value).filter(|_| target.is_difference()) {
        return Some(numbers::judge(&excess, target.unit));
    }
    if value.is_empirical() {
        return ambiguous(Ambiguity::Empirical);
    }
    if value.is_difference() {
        return ambiguous(Ambiguity::DifferenceAsReading);
    }
    // The number that was taken from a level may have been a level itself.
    if target.is_difference() && value.is_gain_or_level() && value.role == Role::Shifted {
        return Some(numbers::judge(&value.as_difference(), target.unit));
    }
    if target.is_difference() {
        return ambiguous(Ambiguity::ReadingAsDifference);
    }
    let conversion = value.unit.conversion_to(target.unit)?;
    Some(match find(&value.numbers.whole(), conversion.factor) {
        Some(used) => Verdict::Fault(Fault::Wrong(Mistake::NoOffset(used[0]))),
        None => doubts::differ(conversion, value),
    })
}

fn is_logarithm_of(logarithm: &Quantity, linear: &Quantity) -> bool {
    let dimension = linear.unit.dimension();
    match logarithm.unit.level_reference() {
        Some(reference) => reference.dimension() == dimension,
        None => logarithm.is_gain_or_level() && dimension.is_none(),
    }
}

fn with_offset(
    value: &Quantity,
    target: &Quantity,
    (offset, number): (f64, Number),
) -> Option<Verdict> {
    let (used, is_same) = (Used::from_slice(&[number]), value.unit.same_as(target.unit));
    let wrong = |mistake| Some(Verdict::Fault(Fault::Wrong(mistake)));
    if value.is_gain_or_level() {
        let needed = value
            .unit
            .conversion_to(target.unit)
            .filter(|_| target.unit.has_offset())?
            .offset;
        return match offset / needed {
            1.0 => Some(Verdict::ByHand(used, None)),
            -1.0 | 2.0 => wrong(Mistake::Offset(number)),
            _ => None,
        };
    }
    if !value.is_temperature()
        || target.is_difference() && !value.unit.has_offset() && value.role != Role::Difference
    {
        return None;
    }
    let is_exact = number.digits() >= 4 && near(number.written, &ZEROS, tolerances::EXACT_OFFSET);
    match scale_after_offset(value) {
        Some(done) if done.unit.same_as(target.unit) => Some(Verdict::ByHand(used, None)),
        Some(_) if target.is_difference() && !value.unit.has_offset() => {
            wrong(Mistake::Offset(number))
        }
        Some(done) if !is_same => Some(super::judge(&done, target)),
        Some(done) if is_exact || value.numbers.has_factors() => {
            wrong(Mistake::Needless(HandStep {
                numbers: used,
                from: value.unit,
                to: done.unit,
            }))
        }
        _ if is_same => {
            wrong(Mistake::Offset(number)).filter(|_| is_exact && !value.numbers.has_factors())
        }
        _ => {
            let fahrenheit = [value, target]
                .iter()
                .any(|side| side.unit.same_as(known("degF")));
            let is_meant =
                fahrenheit || !near(number.written, &FAHRENHEIT_ZEROS, tolerances::ROUNDED);
            wrong(Mistake::Offset(number))
                .filter(|_| is_meant && (value.unit.has_offset() || target.unit.has_offset()))
        }
    }
}
