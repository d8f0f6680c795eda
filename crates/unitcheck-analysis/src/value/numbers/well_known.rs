//! The unit that a well-known factor or offset has put a value in.

use unitcheck_units::{PartPeer, Unit, known};

use super::matching::{SEARCHED_WHOLE, error, near, pick, product};
use super::tolerances;
use crate::value::{Number, Quantity, Role, Used};

const SCALES: [&str; 4] = ["K", "degC", "degF", "degR"];

/// A number that converts between two units.
#[derive(Clone, Debug)]
pub struct HandStep {
    pub numbers: Used,
    pub from: Unit,
    pub to: Unit,
}

/// The value in the unit that its remembered numbers have put it in, if they are a conversion.
pub fn unit_after_factors(value: &Quantity) -> Option<Quantity> {
    if value.numbers.is_empty() {
        return None;
    }
    scale_after_offset(value).or_else(|| by_known_factor(value))
}

pub fn by_known_factor(value: &Quantity) -> Option<Quantity> {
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
pub fn well_known(numbers: &[Number], unit: Unit, inward: bool) -> Option<(HandStep, Unit)> {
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
            tolerances::LAST_DIGIT_CUT * unit / number.written * power
        };
        let allowed = some
            .iter()
            .filter(|one| is_long(one))
            .map(last_digit)
            .reduce(f64::max)?
            .max(tolerances::SIX_DIGITS);
        let acting = if inward {
            1.0 / product(&some)
        } else {
            product(&some)
        };
        let (part, peer, result) = peer_by(unit, |factor| error(acting, factor) <= allowed)?;
        let (from, to) = if inward { (peer, part) } else { (part, peer) };
        Some((
            HandStep {
                numbers: some,
                from,
                to,
            },
            result,
        ))
    })
}

/// The unit or part that a factor which `fits` converts, what to, and the unit that results.
pub fn peer_by(unit: Unit, fits: impl Fn(f64) -> bool) -> Option<(Unit, Unit, Unit)> {
    if let Some(&(peer, _)) = unit.peers().iter().find(|&&(_, factor)| fits(factor)) {
        return Some((unit, peer, peer));
    }
    let mut steps = unit
        .peers_of_parts()
        .iter()
        .filter(|step| fits(step.factor));
    steps.find_map(
        |&PartPeer {
             part, peer, power, ..
         }| Some((part, peer, unit.times(peer.over(part)?.pow(power)?)?)),
    )
}

/// The value on the scale that its remembered offset and factors have put it on.
pub fn scale_after_offset(value: &Quantity) -> Option<Quantity> {
    let (offset, _) = value.numbers.offset().filter(|_| value.is_temperature())?;
    SCALES.into_iter().map(known).find_map(|scale| {
        let exact = value.unit.conversion_to(scale)?;
        let fits = near(offset, &[exact.offset], tolerances::ROUNDED)
            && near(
                value.numbers.product(),
                &[exact.factor],
                tolerances::ROUNDED,
            );
        fits.then(|| Quantity {
            role: Role::Plain,
            ..value.relabel(scale)
        })
    })
}
