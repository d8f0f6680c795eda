//! Ratios whose dimensions cancel and whose units do not, such as `W/kW`.
//!
//! Converted code makes them pure numbers at once. Plain code holds them as they are written.

use unitcheck_units::{Unit, known};

use super::sums::is_mixed;
use super::{Verdict, by_hand};
use crate::value::{Certainty, Number, Numbers, Quantity, Share};

/// Whether arithmetic gave `value` such a unit, and no declaration.
pub fn is_unreduced(value: &Quantity) -> bool {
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
    let (conversion, numbers) = (
        value.unit.conversion_to(Unit::one())?,
        value.numbers.whole(),
    );
    let scale = to_pure(target)?.recip();
    let used = by_hand::find(&numbers, scale).filter(|used| used.len() == 1)?;
    let rest = Quantity {
        numbers: value.numbers.without(&used),
        ..value.clone()
    };
    Some(match by_hand::judge(&rest, Unit::one()) {
        Verdict::ByHand(rest, _) => Verdict::ByHand(
            used.into_iter().chain(rest).collect(),
            scale * conversion.factor,
        ),
        verdict => verdict,
    })
}

/// Whether a number that is compared with this ratio can only be meant for the pure number.
pub fn is_surely_pure(ratio: &Quantity) -> bool {
    // People do count in `mg/kg`, `ft/mi` and `min/h`.
    let is_customary =
        ratio.unit.parts().len() == 2 && to_pure(ratio.unit).is_some_and(|size| size < 1.0);
    let may_be_converted = ratio.numbers.hiding().is_some()
        || [Unit::one(), known("%")]
            .into_iter()
            .any(|unit| matches!(by_hand::judge(ratio, unit), Verdict::ByHand(..)));
    ratio.certainty == Certainty::Certain && !is_customary && !may_be_converted
}

/// The ratio after a step that depends on its scale, so that no later factor can make it pure.
pub fn pinned(ratio: Quantity) -> Quantity {
    let mark = Number {
        value: 11.0,
        written: 11.0,
        at: None,
        operand: None,
        share: Share::Pinned,
    };
    if is_pinned(&ratio) {
        return ratio;
    }
    Quantity {
        numbers: ratio.numbers.times(&Numbers::of([mark])),
        ..ratio
    }
}

pub fn is_pinned(value: &Quantity) -> bool {
    value
        .numbers
        .all()
        .iter()
        .any(|number| number.share == Share::Pinned)
        && is_mixed(value.unit)
}
