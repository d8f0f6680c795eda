//! A dimension, spelled in base units.

use super::System;
use crate::intern::memoised;
use crate::{Base, Dimension, Unit, known};

/// Each base with its unit in the SI and in the CGS system, in the order in which they are spelled.
const MECHANICAL: [(Base, &str, &str); 5] = [
    (Base::Angle, "rad", "rad"),
    (Base::Mass, "kg", "g"),
    (Base::Length, "m", "cm"),
    (Base::Time, "s", "s"),
    (Base::Temperature, "K", "K"),
];

const OTHERS: [(Base, &str); 3] = [
    (Base::Current, "A"),
    (Base::Substance, "mol"),
    (Base::Luminosity, "cd"),
];

/// `None` if the dimension holds more than length, mass, time, temperature and angle.
pub(super) fn mechanical(dimension: Dimension, system: System) -> Option<Unit> {
    let bases = MECHANICAL.map(|(base, si, cgs)| match system {
        System::Si => (base, si),
        System::Cgs => (base, cgs),
    });
    memoised!(
        (dimension, system),
        (Dimension, System) => Option<Unit>,
        spelled_in(bases, dimension)
    )
}

/// `None` if the dimension holds more than the SI's bases and angle.
pub(super) fn si(dimension: Dimension) -> Option<Unit> {
    let mechanical = MECHANICAL.map(|(base, si, _)| (base, si));
    spelled_in(mechanical.into_iter().chain(OTHERS), dimension)
}

fn spelled_in(
    bases: impl IntoIterator<Item = (Base, &'static str)>,
    dimension: Dimension,
) -> Option<Unit> {
    bases
        .into_iter()
        .try_fold(Unit::one(), |product, (base, unit)| {
            product.times_power(known(unit), dimension.exponent(base))
        })
        .filter(|product| product.dimension() == dimension)
}
