//! Joules over a charge are electronvolts, where they meet those.

use unitcheck_units::{Exponent, known};

use crate::value::Quantity;
use crate::value::electronvolts::{counts_electronvolts, joules_per_electronvolt};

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
