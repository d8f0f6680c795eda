//! Electronvolts times a charge are joules, and back: that charge can only be the electron's.

use unitcheck_units::{Base, Exponent, Unit, known};

use crate::value::Quantity;

fn counts_electronvolts(unit: Unit) -> bool {
    unit.parts().iter().any(|&(part, power)| {
        let name = part.text();
        power > Exponent::ZERO
            && (name.ends_with("eV") || name.contains("electron") && name.contains("volt"))
    })
}

fn joules_per_electronvolt() -> Option<Unit> {
    known("J").over(known("eV"))
}

/// The unit of `energy * e`, in either order.
pub fn product(left: Unit, right: Unit) -> Option<Unit> {
    let converts = |energy, charge: Unit| {
        // Every product comes here, and the first test spares nearly all of them the look-up.
        charge.dimension().exponent(Base::Current) == Exponent::ONE
            && charge.same_as(known("C"))
            && counts_electronvolts(energy)
    };
    let (energy, _) = [(left, right), (right, left)]
        .into_iter()
        .find(|&(energy, charge)| converts(energy, charge))?;
    energy.times(joules_per_electronvolt()?)
}

/// `value` in the dimension of `other`, where only the charge of `joules / e` is in the way.
pub fn beside(value: &Quantity, other: &Quantity) -> Option<Quantity> {
    let wanted = other.unit.dimension();
    if value.unit.dimension() == wanted {
        return None;
    }
    let (charge, power) = value.unit.part_like(known("C"))?;
    // Multiplying leads away from electronvolts, and dividing to them.
    let is_right_way = if power > Exponent::ZERO {
        counts_electronvolts(value.unit)
    } else {
        counts_electronvolts(other.unit) && !counts_electronvolts(value.unit)
    };
    let factor = joules_per_electronvolt()?.over(charge)?;
    let unit = value
        .unit
        .times(factor.pow(power)?)
        .filter(|unit| is_right_way && unit.dimension() == wanted)?;
    Some(Quantity {
        unit,
        ..value.clone()
    })
}
