//! Products, quotients and powers of units.

use num_traits::{Signed, Zero};

use crate::intern::memoised;
use crate::scale::add_product;
use crate::spell::spell_product;
use crate::unit::Part;
use crate::{Exponent, MAX_EXPONENT, MAX_LENGTH, MAX_ROOT, Unit};

/// Multiplies `parts` by `more^exponent`. Parts of equal meaning merge under the first spelling.
pub(crate) fn merge(parts: &mut Vec<Part>, more: &[Part], exponent: Exponent) -> Option<()> {
    for &(part, power) in more {
        let part = part.difference();
        let index = parts
            .iter()
            .position(|(earlier, _)| earlier.same_as(part))
            .unwrap_or_else(|| {
                parts.push((part, Exponent::ZERO));
                parts.len() - 1
            });
        let total = add_product(parts[index].1, power, exponent)?;
        if total.abs() > MAX_EXPONENT.into() || *total.denom() > MAX_ROOT {
            return None;
        }
        parts[index].1 = total;
    }
    parts.retain(|(_, power)| !power.is_zero());
    Some(())
}

/// The product of `parts`, spelled so that it parses back.
pub(crate) fn derived(parts: &[Part]) -> Option<Unit> {
    let text = spell_product(parts.iter().map(|(part, power)| (part.text(), *power)));
    if text.len() > MAX_LENGTH {
        return None;
    }
    let mut in_spelled_order = parts.to_vec();
    in_spelled_order.sort_by_key(|(_, power)| power.is_negative());
    Unit::product(&text, &in_spelled_order)
}

/// In all of these, readings and levels become their differences, and `None` is past the limits.
impl Unit {
    pub fn times(self, other: Self) -> Option<Self> {
        self.times_power(other, Exponent::ONE)
    }

    pub fn over(self, other: Self) -> Option<Self> {
        self.times_power(other, -Exponent::ONE)
    }

    pub fn pow(self, exponent: Exponent) -> Option<Self> {
        Self::one().times_power(self, exponent)
    }

    pub(crate) fn times_power(self, other: Self, exponent: Exponent) -> Option<Self> {
        memoised!(
            (self, other, exponent.into_raw()),
            (Unit, Unit, (i32, i32)) => Option<Unit>,
            self.difference().combine(other.difference(), exponent)
        )
    }

    fn combine(self, other: Self, exponent: Exponent) -> Option<Self> {
        if other.parts().is_empty() || exponent.is_zero() {
            return Some(self);
        }
        if self.parts().is_empty() && exponent == Exponent::ONE {
            return Some(other);
        }
        let mut parts = self.parts().to_vec();
        merge(&mut parts, other.parts(), exponent)?;
        derived(&parts)
    }
}
