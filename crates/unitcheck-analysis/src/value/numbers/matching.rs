//! Finds a conversion factor among remembered numbers.

use smallvec::SmallVec;

use super::tolerances;
use crate::value::{Number, Quantity};

/// With room for more, every verdict would be too large to move cheaply.
pub type Used = SmallVec<[Number; 2]>;

/// Up to this many numbers every subset is tried; above it, those of up to three and all together.
pub const SEARCHED_WHOLE: usize = 10;

pub fn error(value: f64, exact: f64) -> f64 {
    (value / exact - 1.0).abs()
}

/// The whole number that is `factor` or its inverse.
pub fn whole(factor: f64) -> Option<f64> {
    let large = factor.max(1.0 / factor);
    let is_whole = if large < tolerances::LARGEST_WHOLE_FACTOR {
        (large - large.round()).abs() < tolerances::WHOLE_FACTOR
    } else {
        is_power_of(10.0, large)
    };
    (is_whole && large > 1.5).then(|| large.round())
}

pub fn is_power_of(base: f64, value: f64) -> bool {
    let power = value.log(base);
    power.round() != 0.0 && (power - power.round()).abs() < tolerances::WHOLE_LOGARITHM
}

pub fn product(numbers: &[Number]) -> f64 {
    numbers.iter().map(|number| number.value).product()
}

/// The fewest of `numbers` that multiply to `factor`.
pub fn find(numbers: &[Number], factor: f64) -> Option<Used> {
    if numbers.is_empty() {
        return None;
    }
    let is_whole = whole(factor).is_some();
    let rounded = (error(1.0, factor) / 2.0).min(tolerances::ROUNDED);
    subsets(numbers.len())
        .map(|mask| pick(numbers, mask))
        .filter(|some| {
            // The inverse of a whole number can only be written rounded.
            let is_fraction = some.iter().any(|number| number.written.fract() != 0.0);
            let allowed = if !is_whole {
                rounded
            } else if is_fraction {
                tolerances::SIX_DIGITS
            } else {
                tolerances::IDENTICAL
            };
            error(product(some), factor) <= allowed && allowed > 0.0
        })
        .min_by_key(Used::len)
}

pub fn pick(numbers: &[Number], mask: u64) -> Used {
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

pub fn near(value: f64, among: &[f64], allowed: f64) -> bool {
    among
        .iter()
        .any(|exact| (value / exact - 1.0).abs() <= allowed)
}
