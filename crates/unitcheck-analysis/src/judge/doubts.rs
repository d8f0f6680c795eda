//! Whether a gap is certain, or a value holds something that the units do not explain.

use unitcheck_units::{Conversion, Exponent, Unit};

use super::Verdict;
use crate::value::angles::{angle, in_radians};
use crate::value::numbers::{error, peer_by, tolerances};
use crate::value::{Doubt, Number, Purport, Quantity, Share};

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

fn unstated(value: &Quantity) -> impl Iterator<Item = Number> + Clone {
    value
        .numbers
        .all()
        .iter()
        .copied()
        .filter(|number| number.purport == Purport::Unstated)
}
