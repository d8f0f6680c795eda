//! The policy for implied units. They give a warning on strong evidence, and never a conversion.

use unitcheck_units::{Base, Conversion, Exponent, Unit, known};

use super::{Ambiguity, Fault, Meeting, Mistake, Verdict, as_judged, judge, ratios, sums};
use crate::value::numbers::{error, is_power_of, product, tolerances};
use crate::value::{Certainty, Doubt, Evidence, Number, Quantity, Source, Used};

pub enum Weight {
    Agree,
    /// The value needs this conversion, and these numbers are not it.
    Mismatch(Conversion, Vec<Number>),
    Unsure,
}

/// Whether the usual walk has all that this meeting rests on, and so has dealt with it.
pub fn is_declared(found: &Quantity, expected: &Quantity) -> bool {
    found.evidence.max(expected.evidence) >= Evidence::Magnitude
        && !found.is_implied()
        && !expected.is_implied()
}

/// How `found` stands to `expected`, which with `is_operand` may have numbers of its own.
pub fn weigh(found: &Quantity, expected: &Quantity, meeting: Meeting, is_operand: bool) -> Weight {
    if found.unit.dimension() != expected.unit.dimension() {
        return Weight::Unsure;
    }
    let is_conditional = matches!(meeting, Meeting::Argument { inferred: true, .. })
        && found.certainty.max(expected.certainty) != Certainty::Certain;
    let has_doubt = |side: &Quantity| {
        side.certainty == Certainty::Tentative
            || side
                .doubt
                .as_deref()
                .is_some_and(|doubt| !matches!(doubt, Doubt::Rounded(_)))
    };
    // `years * 365 * DAY + weeks * 7 * DAY` is a sum in a third unit, with a rounded year.
    let is_calendar_sum = is_operand
        && [found, expected]
            .iter()
            .all(|side| side.numbers.has_factors())
        && [found, expected].iter().any(|side| has_years(side.unit));
    // A helper that makes a `datetime64` seems to take or give nanoseconds.
    let is_from_date = [found, expected].iter().any(|side| {
        side.clue.is_none() && side.evidence == Evidence::Library && side.unit.same_as(known("ns"))
    });
    // Under a root stand coefficients and conversions that are too mixed to be told apart.
    let is_root = found.numbers.has_factors()
        && found
            .unit
            .parts()
            .iter()
            .any(|(_, power)| !power.is_integer());
    let is_weak = is_conditional
        || is_root
        || is_from_date
        || is_calendar_sum
        || has_doubt(found)
        || has_doubt(expected)
        || matches!(meeting, Meeting::Simplification { .. });
    let is_either_base = [found, expected].iter().any(|side| {
        let clue = side.clue.as_deref().filter(|clue| clue.also.is_some());
        // `bps` has two meanings too, but one base.
        is_over_bit_rate(side)
            || clue.is_some_and(|clue| {
                clue.unit.dimension().exponent(Base::Information) != Exponent::ZERO
                    && !clue.unit.same_as(known("bit/s"))
            })
    });

    let mut weight = Weight::Unsure;
    for found in meanings(found) {
        for expected in meanings(expected) {
            let verdict = if is_operand {
                let aligned = sums::align(&expected, &found);
                // Its numbers are wrong for the other's unit.
                if aligned.on_left && matches!(aligned.verdict, Verdict::Fault(_)) {
                    continue;
                }
                aligned.verdict
            } else {
                judge(&found, &expected)
            };
            match verdict {
                Verdict::Agree | Verdict::ByHand(..) => return Weight::Agree,
                Verdict::Fault(Fault::Wrong(Mistake::OtherBase(..))) if is_either_base => {
                    return Weight::Agree;
                }
                _ if is_weak || matches!(weight, Weight::Mismatch(..)) => {}
                _ => weight = mismatch(&found, &expected, &verdict).unwrap_or(Weight::Unsure),
            }
        }
    }
    match weight {
        // Of the two sizes in `used_mb / 1024 / total_gb`, only one is tried in both bases.
        Weight::Mismatch(conversion, numbers)
            if is_either_base && is_binary(product(&numbers), conversion.factor) =>
        {
            Weight::Unsure
        }
        weight => weight,
    }
}

/// Whether `value` is to 1024 what `factor` is to 1000.
fn is_binary(value: f64, factor: f64) -> bool {
    is_power_of(1024.0, value) && value.log(1024.0).round() == factor.log(1000.0).round()
}

fn is_over_bit_rate(value: &Quantity) -> bool {
    let is_named = value
        .clue
        .as_ref()
        .is_some_and(|it| it.source == Source::Name);
    let has_bits =
        |&(part, power): &(Unit, Exponent)| part.text().ends_with("bit") && power < Exponent::ZERO;
    is_named && value.unit.parts().iter().any(has_bits)
}

/// The value in each unit that its words may mean.
fn meanings(value: &Quantity) -> Vec<Quantity> {
    let other = value
        .clue
        .as_ref()
        .and_then(|clue| clue.also?.over(clue.unit));
    let is_alone = value
        .clue
        .as_ref()
        .is_some_and(|clue| clue.unit == value.unit);
    let powers = if is_alone { &[1][..] } else { &[1, -1] };
    let others = powers
        .iter()
        .filter_map(|&power| value.unit.times(other?.pow(Exponent::from(power))?));
    // The `b` of a rate may be a byte, and a size over that rate no longer tells which it was.
    let over_bytes = is_over_bit_rate(value)
        .then(|| value.unit.times(known("bit/B")))
        .flatten();
    [value.unit]
        .into_iter()
        .chain(others)
        .chain(over_bytes)
        .map(|unit| Quantity {
            unit,
            doubt: None,
            ..value.clone()
        })
        .collect()
}

fn mismatch(found: &Quantity, expected: &Quantity, verdict: &Verdict) -> Option<Weight> {
    let explained = match verdict {
        Verdict::Differ { .. } => {
            let rest = as_judged(found, expected.unit, verdict)?;
            found
                .numbers
                .all()
                .iter()
                .filter(|number| !rest.numbers.all().contains(number))
                .copied()
                .collect()
        }
        Verdict::Fault(Fault::Wrong(mistake)) => match mistake {
            Mistake::Inverted(used, _)
            | Mistake::Repeated(used, _)
            | Mistake::OtherBase(used, _) => used.clone(),
            // People count 360 or 252 days in a year.
            Mistake::Mistyped(..) if [found, expected].iter().any(|side| has_years(side.unit)) => {
                return None;
            }
            Mistake::Mistyped(number, factor) if is_rounded(number, *factor) => return None,
            Mistake::Mistyped(number, _) | Mistake::Offset(number) | Mistake::NoOffset(number) => {
                Used::from_slice(&[*number])
            }
            Mistake::Needless(step) => step.numbers.clone(),
            Mistake::AlreadyConverted => Used::new(),
        },
        Verdict::Fault(Fault::Ambiguous(Ambiguity::HalfDone(step))) => step.numbers.clone(),
        _ => return None,
    };
    let is_explained = |number: &Number| explained.iter().any(|one| one.written == number.written);
    let conversion = found.unit.conversion_to(expected.unit)?;
    // A modest number near the factor is that factor, roughly: `0.3 * feet`, `1.6 * miles`.
    let is_rough = |number: &Number| error(number.value, conversion.factor) <= tolerances::ROUGH;
    let is_harmless = |number: &Number| {
        number.is_modest()
            && !is_rough(number)
            && !number.is_pi()
            && !may_be_rate(number, found.unit, conversion.factor)
    };
    let are_all_known = found
        .numbers
        .all()
        .iter()
        .all(|number| is_explained(number) || is_harmless(number))
        && expected.numbers.all().iter().all(is_harmless);
    are_all_known.then_some(Weight::Mismatch(conversion, explained.to_vec()))
}

/// Whether `number` may be so much of one unit for each of the other: the 8 hours of a working day, or a
/// dose of 10 mg for each kilogram.
fn may_be_rate(number: &Number, from: Unit, factor: f64) -> bool {
    let is_most_of = |part: f64, whole: f64| part >= 5.0 && (whole / 4.0..whole).contains(&part);
    let is_dose = ratios::dosed(number).is_some() && factor >= 1000.0;
    is_dose
        || from.dimension().is(Base::Time)
            && (is_most_of(number.value, factor)
                || is_most_of(number.value.recip(), factor.recip()))
}

/// As in `km / 1.6` and `inches * 0.0833`.
fn is_rounded(number: &Number, factor: f64) -> bool {
    let allowed = match number.digits() {
        ..=2 => tolerances::ROUGH,
        _ if number.written.fract() != 0.0 => tolerances::ROUNDED,
        _ => 0.0,
    };
    error(number.value, factor) <= allowed
}

fn has_years(unit: Unit) -> bool {
    unit.parts()
        .iter()
        .any(|(part, _)| part.same_as(known("year")))
}

/// Whether `value` is meant as the factor between two units and is not: it is another factor of
/// theirs, or nearly this one. Any other number, such as 8 hours in a day, may be meant as it is.
pub fn is_wrong_factor(value: f64, from: Unit, to: Unit) -> Option<Conversion> {
    let right = from
        .conversion_to(to)
        .filter(|right| right.offset == 0.0 && value > 0.0 && !has_years(from) && !has_years(to))?;
    let digits = format!("{value:e}")
        .split('e')
        .next()?
        .replace('.', "")
        .len() as i32;
    let last_digit = 10_f64.powi(value.log10().floor() as i32 + 1 - digits.max(2));
    let is_right = error(value, right.factor) <= tolerances::ROUNDED
        || (value - right.factor).abs() <= last_digit * tolerances::LAST_DIGIT_ROUNDED
        || digits > 2 && (right.factor - value).abs() <= last_digit * tolerances::LAST_DIGIT_CUT;
    let shift = (value / right.factor).log10();
    let is_another = |unit: Unit| {
        unit.peers().iter().any(|&(_, factor)| {
            error(value, factor).min(error(value, factor.recip())) <= tolerances::ROUNDED
        })
    };
    let is_meant = error(value, right.factor) <= tolerances::MISTYPED
        || digits > 2 && error(value, right.factor) <= tolerances::ROUGH
        || (shift - shift.round()).abs() < tolerances::FOUR_DIGITS
        || is_another(from)
        || is_another(to);
    (!is_right && is_meant).then_some(right)
}
