//! Tells a conversion written by hand from a multiplier, and a right one from a wrong one.

mod partial;

use crate::judge::doubts;
use unitcheck_units::{Base, Exponent, Unit, known};

use super::numbers::partial::{folded, half_done};
use super::{Ambiguity, Fault, Mistake, Verdict, ratios};
use crate::value::numbers::{
    by_known_factor, error, find, find_once, is_power_of, product, tolerances, well_known,
};
use crate::value::{HandStep, Number, Purport, Quantity, Share, Used};

/// The design's table of remembered numbers, for a target of the same dimension.
pub fn judge(value: &Quantity, target: Unit) -> Verdict {
    match by_table(value, target) {
        // The factor of a percentage is no multiplier, even where the two units are the same size.
        verdict @ (Verdict::Agree | Verdict::Differ { .. })
            if value.numbers.has_factors_or_marks() =>
        {
            match ratios::as_percentage(value, target).unwrap_or(verdict) {
                Verdict::Differ { .. } if ratios::is_cut(value) => {
                    Verdict::Fault(Fault::Ambiguous(Ambiguity::Cut))
                }
                verdict => verdict,
            }
        }
        verdict => verdict,
    }
}

fn by_table(value: &Quantity, target: Unit) -> Verdict {
    // The commonest case: `0.5 * x` where no factor is needed.
    if value.unit.same_as(target) && value.numbers.all().iter().all(|number| number.digits() < 4) {
        return Verdict::Agree;
    }
    let Some(conversion) = value.unit.difference().conversion_to(target.difference()) else {
        return Verdict::Undecided;
    };
    let (factor, numbers) = (conversion.factor, value.numbers.whole());
    let wrong = |mistake| Verdict::Fault(Fault::Wrong(mistake));
    if factor == 1.0 {
        return needless(value).map_or(Verdict::Agree, |step| wrong(Mistake::Needless(step)));
    }
    if !value.numbers.has_factors() {
        return doubts::differ(conversion, value);
    }

    if let Some(used) = find_once(value, factor) {
        return Verdict::ByHand(used, Some(factor));
    }
    if let Some(used) = in_other_base(value, &numbers, factor) {
        return wrong(Mistake::OtherBase(used, factor));
    }
    if let Some(used) = find(&numbers, 1.0 / factor) {
        // There, back and there again, as in `t // DAY * DAY // DAY`.
        let telling = telling(&numbers);
        let converts = |all: &Used| error(product(all), factor) <= tolerances::COMPUTED;
        if let Some(all) = [numbers, telling].into_iter().find(converts) {
            return Verdict::ByHand(all, Some(factor));
        }
        return wrong(Mistake::Inverted(used, factor));
    }
    if let Some(used) = find(&numbers, factor * factor).or_else(|| find(&numbers, factor)) {
        return wrong(Mistake::Repeated(used, Some(factor)));
    }
    let is_near = |number: &&Number| {
        error(number.value, factor) <= tolerances::MISTYPED && number.digits() >= 2
    };
    if let Some(&number) = numbers.iter().find(is_near) {
        return wrong(Mistake::Mistyped(number, factor));
    }
    // The 0.5 of `0.5 * m * v**2` can be none of what follows.
    let is_small = |number: &Number| {
        number.is_plain() && !number.is_pi() && (0.1..=10.0).contains(&number.value)
    };
    if value.numbers.all().iter().all(is_small) {
        return doubts::differ(conversion, value);
    }
    if let Some(number) = together(&numbers).filter(|number| is_near(&number)) {
        return wrong(Mistake::Mistyped(number, factor));
    }
    if let Some(third) = in_third_unit(value) {
        return match judge(&third, target) {
            Verdict::Agree => Verdict::ByHand(numbers, None),
            verdict => verdict,
        };
    }
    if let Some(step) = numbers
        .iter()
        .find_map(|number| half_done(number, value.unit))
    {
        return Verdict::Fault(Fault::Ambiguous(Ambiguity::HalfDone(step)));
    }
    if let Some(&number) = numbers
        .iter()
        .find(|number| is_misplaced(number, factor, target))
    {
        return wrong(Mistake::Mistyped(number, factor));
    }
    let is_large_ten =
        |number: &&Number| is_power_of(10.0, number.value) && number.value.log10().abs() > 2.5;
    if let Some(&number) = numbers
        .iter()
        .find(is_large_ten)
        .filter(|_| is_power_of(10.0, factor))
    {
        return wrong(Mistake::Mistyped(number, factor));
    }
    // `0.3048 ** 2` on a volume.
    let as_written = |number: &Number| {
        well_known(
            &[Number {
                value: number.written,
                ..*number
            }],
            value.unit,
            false,
        )
    };
    let is_power = |number: &&Number| {
        error(number.value.ln().abs(), number.written.ln().abs()) > tolerances::COMPUTED
    };
    if let Some((step, _)) = numbers.iter().filter(is_power).find_map(as_written) {
        return Verdict::Fault(Fault::Ambiguous(Ambiguity::HalfDone(step)));
    }
    if let Some(ambiguity) = numbers
        .iter()
        .find_map(|number| folded(number, factor, value.unit, target))
    {
        return Verdict::Fault(Fault::Ambiguous(ambiguity));
    }
    let on_one_branch = value.numbers.shared_as(Share::OneBranch);
    let in_doubt = find(&on_one_branch, factor)
        .or_else(|| find(&value.numbers.shared_as(Share::OneTerm), factor))
        .or_else(|| well_known(&on_one_branch, value.unit, false).map(|(step, _)| step.numbers));
    match in_doubt {
        Some(used) => Verdict::Fault(Fault::Ambiguous(Ambiguity::InPart(used[0]))),
        None => doubts::differ(conversion, value),
    }
}

/// The value in the unit that a well-known factor, or the 100 of a percentage, has put it in.
pub(super) fn in_third_unit(value: &Quantity) -> Option<Quantity> {
    by_known_factor(value).or_else(|| without_percent(value))
}

/// The numbers that could give `value` another dimension. A conversion of its own unit is the last
/// to be suspected, but 9.80665 and Avogadro's number are such conversions too.
pub(super) fn suspects(value: &Quantity) -> Used {
    let rest = std::iter::successors(Some(value.clone()), by_known_factor).last();
    let telling = |value: &Quantity| telling(value.numbers.all());
    let rest = rest.as_ref().map(telling).filter(|rest| !rest.is_empty());
    let mut suspects = rest.unwrap_or_else(|| telling(value));
    // A round number is more likely a change of prefix or a count, if there is any other.
    let is_round = |number: &Number| {
        number.purport == Purport::Count
            || half_done(number, value.unit).is_some()
            || is_power_of(10.0, number.written)
    };
    if !suspects.iter().all(is_round) {
        suspects.retain(|number| !is_round(number));
    }
    suspects
}

/// Numbers that would convert an amount of data if its prefixes were in the other base, and its
/// bytes perhaps bits.
fn in_other_base(value: &Quantity, numbers: &[Number], factor: f64) -> Option<Used> {
    const LARGEST_PREFIX: i32 = 6;
    if value.unit.dimension().exponent(Base::Information) == Exponent::ZERO {
        return None;
    }
    let has_prefix = |used: &Used| used.iter().any(|number| !number.is_modest());
    let powers = (1..=LARGEST_PREFIX).flat_map(|power| [power, -power]);
    let mut factors = powers
        .flat_map(|power| [1.0, 8.0, 0.125].map(|bits| factor * bits * 1.024_f64.powi(power)));
    factors.find_map(|other| {
        find(numbers, other)
            .filter(|used| has_prefix(used) && error(product(used), other) < tolerances::SIX_DIGITS)
    })
}

/// Those that are not plain.
fn telling(numbers: &[Number]) -> Used {
    numbers
        .iter()
        .filter(|it| !it.is_plain())
        .copied()
        .collect()
}

/// Several numbers that are not plain as one, such as `365 * 86400`.
fn together(numbers: &[Number]) -> Option<Number> {
    let telling = telling(numbers);
    let (value, [_, .., last]) = (product(&telling), &telling[..]) else {
        return None;
    };
    Some(Number {
        value,
        written: if last.value < 1.0 && last.written > 1.0 {
            1.0 / value
        } else {
            value
        },
        ..*last
    })
}

/// `rate / 100` as a factor of a product, in which it is a pure number.
fn without_percent(value: &Quantity) -> Option<Quantity> {
    let (percent, power) = value.unit.part_like(known("%"))?;
    let used = find(&value.numbers.whole(), 0.01_f64.powi(power.to_integer()))
        .filter(|used| used.len() == 1)?;
    let unit = value.unit.over(percent.pow(power)?)?;
    Some(Quantity {
        numbers: value.numbers.without(&used),
        ..value.relabel(unit)
    })
}

/// The factor with its point slipped, or that of another unit: `* 1609.34` on nautical miles.
fn is_misplaced(number: &Number, factor: f64, target: Unit) -> bool {
    let shift = (number.value / factor).log10();
    let has_slipped = number.digits() >= 4
        && !number.is_pi()
        && (shift - shift.round()).abs() < tolerances::FOUR_DIGITS
        && !is_power_of(10.0, factor);
    has_slipped || well_known(&[*number], target, true).is_some_and(|(step, _)| step.to == target)
}

/// A well-known factor to or from the value's unit, where none is needed.
pub fn needless(value: &Quantity) -> Option<HandStep> {
    // The roots of all well-known factors are too many: one would fit any coefficient.
    if value
        .unit
        .parts()
        .iter()
        .any(|(_, power)| !power.is_integer())
    {
        return None;
    }
    let numbers = value.numbers.whole();
    let is_undone = |number: &Number| {
        numbers
            .iter()
            .any(|other| error(number.value * other.value, 1.0) < tolerances::ROUNDED)
    };
    let mut acting: Used = numbers
        .iter()
        .filter(|number| !is_undone(number))
        .copied()
        .collect();
    if error(product(&numbers), 1.0) < tolerances::ROUNDED {
        acting.clear();
    }
    let found =
        well_known(&acting, value.unit, false).or_else(|| well_known(&acting, value.unit, true));
    found.map(|(step, _)| step)
}
