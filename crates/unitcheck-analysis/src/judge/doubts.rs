//! Whether a gap is certain, or a value holds something that the units do not explain.

use unitcheck_units::{Conversion, Exponent, Unit, known};

use super::Verdict;
use super::ratios::as_dose;
use crate::value::angles::{angle, in_radians};
use crate::value::bare_term::{coarse_scales, is_percent_or_degrees};
use crate::value::numbers::{error, peer_by, tolerances};
use crate::value::{BareTerm, Doubt, Number, Purport, Quantity, Share};

/// A larger multiplier of a ratio is as likely an amount in percent or degrees: `5 * done / total`.
const LARGEST_MULTIPLIER: f64 = 4.0;

/// The verdict on a value none of whose numbers is the conversion.
pub(super) fn differ(conversion: Conversion, value: &Quantity) -> Verdict {
    Verdict::Differ {
        conversion,
        unexplained: of(value, conversion),
    }
}

/// The doubt of one side of a gap.
pub(super) fn of(side: &Quantity, conversion: Conversion) -> Option<Doubt> {
    if side.numbers.is_empty() {
        return side.doubt.as_deref().copied();
    }
    let is_near = |value: f64| {
        [conversion.factor, conversion.inverse]
            .iter()
            .any(|&factor| error(value, factor) <= tolerances::ROUGH)
    };
    let is_step = |number: &Number| {
        peer_by(side.unit, |factor| {
            error(number.value, factor) < tolerances::COMPUTED
        })
        .is_some()
    };
    let numbers = unstated(side).filter(|number| !number.is_pi());
    // `* 3 / 10` is 0.3.
    let together = || {
        let whole = numbers
            .clone()
            .filter(|number| number.share == Share::Whole);
        is_near(whole.clone().map(|number| number.value).product()).then(|| whole.last())?
    };
    let suspect = numbers
        .clone()
        .find(|number| !number.is_modest() || is_near(number.value) || is_step(number));
    side.doubt
        .as_deref()
        .copied()
        .or_else(|| suspect.or_else(together).map(Doubt::Number))
}

/// Formulas are fitted to degrees and percentages with coefficients of any size, so fewer numbers
/// are modest where those become a pure number.
pub(super) fn on_way_to_pure(value: &Quantity, target: Unit) -> Option<Doubt> {
    let is_scaled = |unit: Unit| {
        unit.parts()
            .iter()
            .any(|(part, _)| part.dimension().is_none() && !part.is_one())
    };
    let loses_degrees = angle(value.unit) != Exponent::ZERO
        && angle(target) == Exponent::ZERO
        && !in_radians(value.unit);
    if !loses_degrees && (!is_scaled(value.unit) || is_scaled(target)) {
        return None;
    }
    let is_harmless = |number: &Number| {
        let acting = number.operand.map_or(number.value, |(_, acting)| acting);
        number.is_pi() || acting == 0.5 || acting.fract() == 0.0
    };
    unstated(value)
        .find(|number| !is_harmless(number))
        .map(Doubt::Number)
}

/// The same where a pure number becomes a percentage or degrees.
pub(super) fn on_way_from_pure(value: &Quantity, target: Unit) -> Option<Doubt> {
    let is_plain = value.unit.dimension().is_none() && !is_percent_or_degrees(value.unit);
    unstated(value)
        .filter(|_| is_plain && is_percent_or_degrees(target))
        .find(|number| number.value > LARGEST_MULTIPLIER && number.is_modest() && !number.is_pi())
        .map(Doubt::Number)
}

/// A modest number on either side that may be a dose.
pub(super) fn of_dose(value: &Quantity, target: &Quantity) -> Option<Doubt> {
    (unstated(value).chain(unstated(target)))
        .find(|number| as_dose(number, [value.unit, target.unit]).is_some())
        .map(Doubt::Number)
}

/// `90 + done / total` that is wanted in percent, `exp(angle - 15)`, and `power * min(load, 1)`.
pub(super) fn after_bare_term(value: &Quantity, target: &Quantity) -> Option<Doubt> {
    match value.bare_term? {
        BareTerm::Plain => None,
        BareTerm::Pure => {
            let is_plain = value.unit.is_one() || value.unit.same_as(known("rad"));
            (is_plain && is_percent_or_degrees(target.unit)).then_some(Doubt::PureTerm(value.unit))
        }
        BareTerm::Scaled => {
            let is_curve = target.unit.is_one() && !target.is_stated();
            (is_curve && is_percent_or_degrees(value.unit)).then_some(Doubt::Fitted)
        }
        BareTerm::Small => {
            let is_lost = |&(part, power): &(Unit, Exponent)| {
                if part.dimension().is_none() {
                    target.unit.part_like(part) != Some((part, power))
                } else {
                    angle(value.unit) != angle(target.unit)
                }
            };
            let (part, _) = coarse_scales(value.unit).find(is_lost)?;
            Some(Doubt::SmallTerm(part))
        }
    }
}

fn unstated(value: &Quantity) -> impl Iterator<Item = Number> + Clone {
    value
        .numbers
        .all()
        .iter()
        .copied()
        .filter(|number| number.purport == Purport::Unstated)
}
