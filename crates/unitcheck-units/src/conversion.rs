//! The numbers that turn a value in one unit into a value in another.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::intern::memoised;
use crate::scale::real;
use crate::{Exponent, Unit, quantity};

/// Each number is worked out exactly and rounded once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    pub factor: f64,
    /// `to = from * factor + offset`
    pub offset: f64,
    /// `1 / factor`
    pub inverse: f64,
    /// `to = (from + offset_before) * factor`
    pub offset_before: f64,
    pub pi_power: i32,
    /// `factor = without_pi * pi^pi_power`
    pub without_pi: f64,
}

/// `factor` turns `power` of a unit's `part` into `peer`.
#[derive(Clone, Copy, Debug)]
pub struct PartPeer {
    pub part: Unit,
    pub peer: Unit,
    pub power: Exponent,
    pub factor: f64,
}

impl Unit {
    /// `None` if the dimensions differ, or if the factor is too large or small for a float.
    pub fn conversion_to(self, target: Self) -> Option<Conversion> {
        if self.dimension() != target.dimension() {
            return None;
        }
        memoised!((self, target), (Unit, Unit) => Option<Conversion>, convert(self, target))
    }

    /// The other well-known units that people convert this one to and from by hand, the
    /// commonest first, each with the factor from this unit to it. A unit with an offset has none.
    pub fn peers(self) -> &'static [(Unit, f64)] {
        memoised!(self, Unit => &'static [(Unit, f64)], &*find_peers(self).leak())
    }

    /// The same for each part of this unit, once to the part's power and once singly.
    pub fn peers_of_parts(self) -> &'static [PartPeer] {
        memoised!(self, Unit => &'static [PartPeer], &*find_part_peers(self).leak())
    }
}

fn convert(source: Unit, target: Unit) -> Option<Conversion> {
    let scale = source.meaning().scale.clone();
    let scale = scale.times_power(&target.meaning().scale, -Exponent::ONE)?;
    let exact = scale.value()?;
    let round = |value: &BigRational| value.to_f64().filter(|value| value.is_normal());
    let factor = round(&exact)?;
    let (rest, pi_power) = scale.split_pi();
    let (without_pi, pi_power) = match rest.value().as_ref().and_then(round) {
        Some(rest) => (rest, pi_power),
        None => (factor, 0),
    };
    let (offset, offset_before) = if source.has_offset() || target.has_offset() {
        let offset = zero(source) * &exact - zero(target);
        (offset.to_f64()?, (offset / &exact).to_f64()?)
    } else {
        (0.0, 0.0)
    };
    Some(Conversion {
        factor,
        offset,
        inverse: round(&exact.recip())?,
        offset_before,
        pi_power,
        without_pi,
    })
}

fn zero(unit: Unit) -> BigRational {
    let (numerator, denominator) = unit.meaning().zero.unwrap_or_default().into_raw();
    BigRational::new_raw(numerator.into(), denominator.into())
}

fn find_peers(unit: Unit) -> Vec<(Unit, f64)> {
    let Some(quantity) = quantity::of(unit.dimension()).filter(|_| !unit.has_offset()) else {
        return Vec::new();
    };
    quantity
        .units()
        .filter_map(|peer| Some((peer, unit.conversion_to(peer)?.factor)))
        .filter(|(_, factor)| *factor != 1.0)
        .collect()
}

fn find_part_peers(unit: Unit) -> Vec<PartPeer> {
    let mut all = Vec::new();
    for &(part, exponent) in unit.parts() {
        let once = Some(Exponent::from(exponent.numer().signum())).filter(|&once| once != exponent);
        for power in [exponent].into_iter().chain(once) {
            all.extend(part.peers().iter().map(|&(peer, factor)| PartPeer {
                part,
                peer,
                power,
                factor: factor.powf(real(power)),
            }));
        }
    }
    all
}
