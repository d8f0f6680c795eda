//! Tells a conversion written by hand from a multiplier, and a right one from a wrong one.

mod partial;

use unitcheck_units::{Exponent, Unit, known};

use super::numbers::partial::{folded, half_done};
use super::{Doubt, Fault, Mistake, Step, Used, Verdict, ratios, temperatures};
use crate::value::{Number, Quantity, Share};

/// Up to this many numbers every subset is tried; above it, those of up to three and all together.
const SEARCHED_WHOLE: usize = 10;

pub(super) fn error(value: f64, exact: f64) -> f64 {
    (value / exact - 1.0).abs()
}

/// The whole number that is `factor` or its inverse.
pub fn whole(factor: f64) -> Option<f64> {
    let large = factor.max(1.0 / factor);
    let is_whole = if large < 1e13 {
        (large - large.round()).abs() < 1e-4
    } else {
        is_power_of(10.0, large)
    };
    (is_whole && large > 1.5).then(|| large.round())
}

pub(super) fn is_power_of(base: f64, value: f64) -> bool {
    let power = value.log(base);
    power.round() != 0.0 && (power - power.round()).abs() < 1e-10
}

fn product(numbers: &[Number]) -> f64 {
    numbers.iter().map(|number| number.value).product()
}

/// The fewest of `numbers` that multiply to `factor`.
pub fn find(numbers: &[Number], factor: f64) -> Option<Used> {
    if numbers.is_empty() {
        return None;
    }
    let is_whole = whole(factor).is_some();
    let rounded = error(1.0, factor).min(0.005) / 2.0;
    subsets(numbers.len())
        .map(|mask| pick(numbers, mask))
        .filter(|some| {
            // The inverse of a whole number can only be written rounded.
            let is_fraction = some.iter().any(|number| number.written.fract() != 0.0);
            let allowed = if !is_whole {
                rounded
            } else if is_fraction {
                2e-6
            } else {
                1e-12
            };
            error(product(some), factor) <= allowed && allowed > 0.0
        })
        .min_by_key(Used::len)
}

fn pick(numbers: &[Number], mask: u64) -> Used {
    numbers
        .iter()
        .enumerate()
        .filter(|(index, _)| mask >> index & 1 == 1)
        .map(|(_, &one)| one)
        .collect()
}

fn subsets(count: usize) -> Box<dyn Iterator<Item = u64>> {
    if count <= SEARCHED_WHOLE {
        return Box::new(1..1_u64 << count);
    }
    let count = count.min(64);
    let few = (0..count)
        .flat_map(|a| (0..=a).flat_map(move |b| (0..=b).map(move |c| 1 << a | 1 << b | 1 << c)));
    Box::new(few.chain([u64::MAX]))
}

/// The numbers that are the conversion by `factor`, done once.
pub fn find_once(value: &Quantity, factor: f64) -> Option<Used> {
    let used = find(&value.numbers.whole(), factor)?;
    find(&value.numbers.without(&used).whole(), factor)
        .is_none()
        .then_some(used)
}

/// The design's table of remembered numbers, for a target of the same dimension.
pub fn judge(value: &Quantity, target: Unit) -> Verdict {
    match by_table(value, target) {
        // The factor of a percentage is no multiplier, even where the two units are the same size.
        verdict @ (Verdict::Agree | Verdict::Convert(..)) if value.numbers.has_factors() => {
            match ratios::as_percentage(value, target).unwrap_or(verdict) {
                Verdict::Convert(..) if ratios::is_pinned(value) => {
                    Verdict::Fault(Fault::Ambiguous(Doubt::Pinned))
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
        return Verdict::Pass;
    };
    let (factor, numbers) = (conversion.factor, value.numbers.whole());
    let wrong = |mistake| Verdict::Fault(Fault::Wrong(mistake));
    if factor == 1.0 {
        return needless(value).map_or(Verdict::Agree, |step| wrong(Mistake::Needless(step)));
    }
    if !value.numbers.has_factors() {
        return Verdict::Convert(conversion, None);
    }

    if let Some(used) = find_once(value, factor) {
        return Verdict::ByHand(used, factor);
    }
    if let Some(used) = find(&numbers, 1.0 / factor) {
        return wrong(Mistake::Inverted(used, factor));
    }
    if let Some(used) = find(&numbers, factor * factor).or_else(|| find(&numbers, factor)) {
        return wrong(Mistake::Repeated(used, factor));
    }
    let is_near = |number: &&Number| error(number.value, factor) <= 0.02 && number.digits() >= 2;
    if let Some(&number) = numbers.iter().find(is_near) {
        return wrong(Mistake::Mistyped(number, factor));
    }
    if let Some(number) = together(&numbers).filter(|number| is_near(&number)) {
        return wrong(Mistake::Mistyped(number, factor));
    }
    if let Some(third) = by_known_factor(value).or_else(|| without_percent(value)) {
        return match judge(&third, target) {
            Verdict::Agree => Verdict::ByHand(numbers, f64::NAN),
            verdict => verdict,
        };
    }
    if let Some(step) = numbers
        .iter()
        .find_map(|number| half_done(number, value.unit))
    {
        return Verdict::Fault(Fault::Ambiguous(Doubt::HalfDone(step)));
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
    let is_power =
        |number: &&Number| error(number.value.ln().abs(), number.written.ln().abs()) > 1e-9;
    if let Some((step, _)) = numbers.iter().filter(is_power).find_map(as_written) {
        return Verdict::Fault(Fault::Ambiguous(Doubt::HalfDone(step)));
    }
    if let Some(doubt) = numbers
        .iter()
        .find_map(|number| folded(number, factor, value.unit, target))
    {
        return Verdict::Fault(Fault::Ambiguous(doubt));
    }
    let on_one_branch = value.numbers.shared_as(Share::OneBranch);
    let in_doubt = find(&on_one_branch, factor)
        .or_else(|| find(&value.numbers.shared_as(Share::OneTerm), factor))
        .or_else(|| well_known(&on_one_branch, value.unit, false).map(|(step, _)| step.numbers));
    match in_doubt {
        Some(used) => Verdict::Fault(Fault::Ambiguous(Doubt::InPart(used[0]))),
        None => Verdict::Convert(conversion, None),
    }
}

/// Several numbers that are not plain as one, such as `365 * 86400`.
fn together(numbers: &[Number]) -> Option<Number> {
    let telling: Used = numbers
        .iter()
        .filter(|number| !number.is_plain())
        .copied()
        .collect();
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
        && (shift - shift.round()).abs() < 2e-4
        && !is_power_of(10.0, factor);
    has_slipped || well_known(&[*number], target, true).is_some_and(|(step, _)| step.to == target)
}

/// A well-known factor to or from the value's unit, where none is needed.
pub fn needless(value: &Quantity) -> Option<Step> {
    let numbers = value.numbers.whole();
    let is_undone = |number: &Number| {
        numbers
            .iter()
            .any(|other| error(number.value * other.value, 1.0) < 0.0025)
    };
    let mut acting: Used = numbers
        .iter()
        .filter(|number| !is_undone(number))
        .copied()
        .collect();
    if error(product(&numbers), 1.0) < 0.0025 {
        acting.clear();
    }
    let found =
        well_known(&acting, value.unit, false).or_else(|| well_known(&acting, value.unit, true));
    found.map(|(step, _)| step)
}

/// The value in the unit that its remembered numbers have put it in, if they are a conversion.
pub fn converted(value: &Quantity) -> Option<Quantity> {
    if value.numbers.is_empty() {
        return None;
    }
    temperatures::converted(value).or_else(|| by_known_factor(value))
}

fn by_known_factor(value: &Quantity) -> Option<Quantity> {
    if value.unit.has_offset() {
        return None;
    }
    let (step, unit) = well_known(&value.numbers.whole(), value.unit, false)?;
    Some(Quantity {
        numbers: value.numbers.without(&step.numbers),
        ..value.relabel(unit)
    })
}

/// Numbers of four or more digits that convert `unit`, or a part of it, to a well-known unit (or
/// with `inward`, from one), and the unit that this gives.
fn well_known(numbers: &[Number], unit: Unit, inward: bool) -> Option<(Step, Unit)> {
    let is_long = |number: &Number| number.digits() >= 4;
    if !numbers.iter().any(is_long) || unit.has_variables() {
        return None;
    }
    let count = numbers.len().min(SEARCHED_WHOLE);
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| 1_u64 << a | 1 << b));
    let singles = (0..numbers.len()).map(|index| 1_u64 << index);
    let masks = (count > 2)
        .then_some(u64::MAX)
        .into_iter()
        .chain(pairs)
        .chain(singles);
    masks.map(|mask| pick(numbers, mask)).find_map(|some| {
        // A plain number beside a long one is a multiplier, unless it is the pi of `pi / 180`.
        let is_part = |number: &Number| !number.is_plain() || is_long(number);
        if !some.iter().all(is_part) || some.iter().all(Number::is_plain) {
            return None;
        }
        let last_digit = |number: &Number| {
            let unit =
                10_f64.powi(number.written.log10().floor() as i32 + 1 - number.digits() as i32);
            let power = (number.value.ln() / number.written.ln()).abs();
            0.9 * unit / number.written * power
        };
        let allowed = some
            .iter()
            .filter(|one| is_long(one))
            .map(last_digit)
            .reduce(f64::max)?
            .max(2e-6);
        let acting = if inward {
            1.0 / product(&some)
        } else {
            product(&some)
        };
        let (part, peer, result) = peer_by(unit, |factor| error(acting, factor) <= allowed)?;
        let (from, to) = if inward { (peer, part) } else { (part, peer) };
        Some((
            Step {
                numbers: some,
                from,
                to,
            },
            result,
        ))
    })
}

/// The unit or part that a factor which `fits` converts, what to, and the unit that results.
pub(super) fn peer_by(unit: Unit, fits: impl Fn(f64) -> bool) -> Option<(Unit, Unit, Unit)> {
    if let Some(&(peer, _)) = unit.peers().iter().find(|&&(_, factor)| fits(factor)) {
        return Some((unit, peer, peer));
    }
    unit.parts().iter().find_map(|&(part, exponent)| {
        let once = Exponent::from(exponent.numer().signum());
        [exponent, once].into_iter().find_map(|power| {
            let real = f64::from(*power.numer()) / f64::from(*power.denom());
            let &(peer, _) = part
                .peers()
                .iter()
                .find(|&&(_, factor)| fits(factor.powf(real)))?;
            Some((part, peer, unit.times(peer.over(part)?.pow(power)?)?))
        })
    })
}
