//! Ratios whose dimensions cancel and whose units do not, such as `W/kW`.
//!
//! Converted code makes them pure numbers at once. Plain code holds them as they are written.

use unitcheck_units::{Exponent, Unit, known};

use super::sums::is_mixed;
use super::{Verdict, numbers};
use crate::value::numbers::find;
use crate::value::{Bare, Certainty, Mark, Number, Quantity};

/// A ratio of two masses or volumes below this size, such as `mg/kg`, is a concentration.
const LARGEST_CONCENTRATION: f64 = 1e-4;

/// Whether arithmetic gave `value` such a unit, and no declaration.
fn is_unreduced(value: &Quantity) -> bool {
    value.unit.dimension().is_none() && value.origin.is_none() && is_mixed(value.unit)
}

fn to_pure(unit: Unit) -> Option<f64> {
    Some(unit.conversion_to(Unit::one())?.factor)
}

/// `100 * out / given` that meets `%` holds the percentage's factor, whatever the ratio needs.
pub fn as_percentage(value: &Quantity, target: Unit) -> Option<Verdict> {
    if !is_unreduced(value) || target.is_one() {
        return None;
    }
    let (size, scale) = (to_pure(value.unit)?, to_pure(target)?.recip());
    let used = find(&value.numbers.whole(), scale).filter(|used| used.len() == 1)?;
    let rest = Quantity {
        numbers: value.numbers.without(&used),
        ..value.clone()
    };
    Some(match numbers::judge(&rest, Unit::one()) {
        Verdict::ByHand(rest, _) => {
            Verdict::ByHand(used.into_iter().chain(rest).collect(), Some(scale * size))
        }
        verdict => verdict,
    })
}

/// The two units of a ratio such as `mg/kg`.
fn terms(unit: Unit) -> Option<(Unit, Unit)> {
    let &[(one, power), (other, opposite)] = unit.parts() else {
        return None;
    };
    (power == -opposite && unit.dimension().is_none()).then_some(if power > opposite {
        (one, other)
    } else {
        (other, one)
    })
}

/// Whether people count in this ratio, as they do in `mg/kg`, `ft/mi`, `min/h` and `Btu/h/W`.
fn is_customary(unit: Unit) -> bool {
    let is_rated = |above: Unit| {
        ["N", "Pa", "W"]
            .iter()
            .any(|load| known(load).dimension() == above.dimension())
    };
    terms(unit).is_some_and(|(above, _)| !is_rated(above))
        && to_pure(unit).is_some_and(|size| size < 1.0)
        || unit.part_like(known("Btu")).is_some()
}

/// Whether `value` is a ratio, and a number that is compared with it is meant for the pure number.
pub fn is_surely_pure(value: &Quantity) -> bool {
    let is_converted_to = |unit| matches!(numbers::judge(value, unit), Verdict::ByHand(..));
    is_unreduced(value)
        && value.certainty == Certainty::Certain
        && !is_customary(value.unit)
        && value.numbers.hiding().is_none()
        && ![Unit::one(), known("%")].into_iter().any(is_converted_to)
}

/// `dose / weight > 15`: so little in so much is never more than 1, so the number is in `mg/kg`.
pub fn is_concentration_beside(value: &Quantity, bare: &Bare) -> bool {
    bare.value.is_some_and(|number| number > 1.0)
        && terms(value.unit).is_some_and(|(above, _)| is_matter(above))
        && to_pure(value.unit).is_some_and(|size| size < LARGEST_CONCENTRATION)
        && value.numbers.whole().is_empty()
}

/// The unit of the mass or volume that `number` multiplies, as a dose would.
pub fn dosed(number: &Number) -> Option<Unit> {
    let (unit, _) = number
        .operand
        .filter(|&(_, acting)| acting == number.written)?;
    let is_as_written = matches!(unit.parts(), [(_, power)] if *power == Exponent::ONE);
    (is_as_written && is_matter(unit) && !number.is_pi()).then_some(unit)
}

/// The concentration that `number` may be, where these units meet: `mg/kg` for `10 * weight` that is wanted in `mg/h`.
pub fn as_dose(number: &Number, meeting: [Unit; 2]) -> Option<Unit> {
    let whole = dosed(number)?;
    let is_trace = |part: &Unit| {
        part.conversion_to(whole)
            .is_some_and(|it| it.factor < LARGEST_CONCENTRATION)
    };
    let mut parts = meeting
        .iter()
        .flat_map(|unit| unit.parts())
        .map(|&(part, _)| part);
    parts.find(is_trace)?.over(whole)
}

fn is_matter(unit: Unit) -> bool {
    ["kg", "L"]
        .iter()
        .any(|usual| known(usual).dimension() == unit.dimension())
}

/// Whether `target` is declared as the very ratio that `value` was written in.
pub fn is_declared_as_written(value: &Quantity, target: &Quantity) -> bool {
    let is_same = |(ours, theirs): ((Unit, Unit), (Unit, Unit))| {
        ours.0.same_as(theirs.0) && ours.1.same_as(theirs.1)
    };
    target.origin.is_some()
        && terms(value.unit)
            .zip(terms(target.unit))
            .is_some_and(is_same)
}

/// Marks a value in a unit that nobody wrote, so that no later factor is taken to mend it.
pub fn mark_cut(value: Quantity) -> Quantity {
    if value.origin.is_some() || !is_mixed(value.unit) {
        return value;
    }
    Quantity {
        numbers: value.numbers.with_mark(Mark::Cut),
        ..value
    }
}

pub fn is_cut(value: &Quantity) -> bool {
    value.numbers.marks().contains(&Mark::Cut) && is_mixed(value.unit)
}
