//! The 0.0146 of `0.0146 * convert(angle, to="deg")`, which is per degree.

use unitcheck_units::{Base, Exponent, Unit};

use super::{Number, Numbers, Purport, Quantity};

/// Whether `unit` is a power of an angle, or a percentage or the like.
fn can_pass_for_pure(unit: Unit) -> bool {
    unit.parts().len() == 1 && unit.without_angle().dimension().is_none() && !unit.has_variables()
}

/// A pinned angle or percentage that has just been multiplied by `factors`. If one of those is not
/// modest, the product is a pure number as it stands.
pub(super) fn absorb(scaled: Quantity, factors: &Numbers) -> Quantity {
    let coefficient = factors.all().iter().find(|number| number.raises_doubt());
    let Some(&number) = coefficient.filter(|_| can_pass_for_pure(scaled.unit)) else {
        return scaled;
    };
    let marked = Number {
        purport: Purport::Coefficient,
        operand: Some((scaled.unit, number.value)),
        ..number
    };
    Quantity {
        numbers: scaled
            .numbers
            .without(&[number])
            .times(&Numbers::of([marked])),
        ..scaled.relabel(Unit::one())
    }
}

/// `value` with its angle or percentage back, if `other` has one.
pub fn restored(value: &Quantity, other: Unit) -> Option<Quantity> {
    let &number = value
        .numbers
        .all()
        .iter()
        .find(|number| number.purport == Purport::Coefficient)?;
    let (absorbed, acting) = number.operand?;
    let power = Exponent::approximate_float((number.value.ln() / acting.ln()).round())?;
    let unit = value.unit.times(absorbed.pow(power)?)?;
    let is_wanted = if absorbed.dimension().is_none() {
        other
            .parts()
            .iter()
            .any(|(part, _)| part.dimension().is_none() && !part.is_one())
    } else {
        other.dimension().exponent(Base::Angle) != Exponent::ZERO
    };
    let plain = |one: Number| match one.purport {
        Purport::Coefficient => Number {
            purport: Purport::Unstated,
            ..one
        },
        _ => one,
    };
    (is_wanted && unit.dimension() == other.dimension()).then(|| Quantity {
        numbers: value.numbers.map(plain),
        ..value.relabel(unit)
    })
}
