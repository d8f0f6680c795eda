//! The angles in a unit, and where physics drops them.

use unitcheck_units::{Base, Exponent, Unit, known};

/// Factors of an angle that can only be degrees themselves.
pub const IN_DEGREES: [f64; 4] = [90.0, 180.0, 270.0, 360.0];

pub fn angle(unit: Unit) -> Exponent {
    unit.dimension().exponent(Base::Angle)
}

pub fn is_pure_angle(unit: Unit) -> bool {
    angle(unit) != Exponent::ZERO && unit.without_angle().dimension().is_none()
}

pub fn has_turns(unit: Unit) -> bool {
    unit.with_turns_as_one().is_some()
}

/// Whether every angle in `unit` is measured in radians.
pub fn in_radians(unit: Unit) -> bool {
    !has_turns(unit)
        && unit
            .parts()
            .iter()
            .all(|&(part, _)| !is_pure_angle(part) || part.without_angle().is_one())
}

fn is_angle_times_length(unit: Unit) -> bool {
    angle(unit) > Exponent::ZERO && unit.dimension().exponent(Base::Length) > Exponent::ZERO
}

/// `rad/s * m` is `m/s`.
pub fn drop_radians(unit: Unit) -> Unit {
    if is_angle_times_length(unit) && in_radians(unit) {
        drop_angles(unit)
    } else {
        unit
    }
}

/// The unit of an angle times a length, once the angle is in radians and dropped.
pub fn drop_angles(unit: Unit) -> Unit {
    if !is_angle_times_length(unit) {
        return unit;
    }
    let without = unit
        .parts()
        .iter()
        .try_fold(Unit::one(), |product, &(part, power)| {
            let kept = if is_pure_angle(part) {
                Unit::one()
            } else if has_turns(part) {
                known("s").pow(part.dimension().exponent(Base::Time))?
            } else {
                part
            };
            product.times(kept.pow(power)?)
        });
    without.unwrap_or(unit)
}
