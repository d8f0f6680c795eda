//! What a value remembers of a bare number beside it, where percent, degrees and pure numbers could be confused.

use std::ops::RangeInclusive;

use unitcheck_units::{Base, Exponent, Unit, known};

use super::angles::{IN_DEGREES, in_radians};
use super::numbers::{error, tolerances};
use super::{Bare, Footing, Purport, Quantity};

/// These are as likely a share of the whole as a number of percent: `min(load, 1)`, `0.25 + share`.
const SHARES: RangeInclusive<f64> = 0.01..=3.0;

/// How the number was read. Of two in one sum or join, the greater is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BareTerm {
    /// In the value's percent or degrees, as a limit or a whole that can be in nothing else.
    Plain,
    /// In the value's percent or degrees, as a term that may belong to a fitted curve.
    Scaled,
    /// As a pure number, or in the radians that a library gives.
    Pure,
    /// In the value's percent or degrees, though it may be meant as a pure number.
    Small,
}

/// Whether `unit` is `%`, `deg` or the like, or a power of one.
pub fn is_percent_or_degrees(unit: Unit) -> bool {
    matches!(unit.parts(), [(part, _)] if is_scale(*part))
}

fn is_scale(part: Unit) -> bool {
    !part.is_variable()
        && (part.dimension().is_none() && !part.is_one()
            || part.dimension().is(Base::Angle) && !in_radians(part))
}

/// Nobody takes an amount in `ppm` for a share.
fn is_coarse_scale(part: Unit) -> bool {
    is_scale(part)
        && part
            .conversion_to(Unit::one())
            .is_none_or(|to_pure| to_pure.factor >= *SHARES.start())
}

/// The parts of `unit` in which a [`BareTerm::Small`] can have been read.
pub fn coarse_scales(unit: Unit) -> impl Iterator<Item = (Unit, Exponent)> {
    let parts = unit.parts().iter().copied();
    parts.filter(|&(part, _)| is_coarse_scale(part))
}

impl Quantity {
    /// What it remembers once `bare` is a term of its sum, or else its limit or its stand-in.
    pub fn bare_term_beside(&self, bare: &Bare, is_term: bool) -> Option<BareTerm> {
        let Some(number) = bare
            .value
            .map(f64::abs)
            .filter(|&it| it > tolerances::GUARD)
        else {
            return self.bare_term;
        };
        // Nobody wrote the radians of `atan2(y, x) + 2.5`.
        if self.unit.is_one() || self.footing == Footing::Fixed && self.unit.same_as(known("rad")) {
            let most = if is_term { 1.0 } else { *SHARES.end() };
            let is_unexplained = bare.purport == Purport::Unstated && !bare.factors().has_pi();
            let pure = (number > most && is_unexplained).then_some(BareTerm::Pure);
            return pure.or(self.bare_term);
        }
        let &[(part, power)] = self.unit.parts() else {
            return self.bare_term;
        };
        if !part.is_variable() && !is_scale(part) {
            return self.bare_term;
        }
        // A larger number shows that the author counts in this unit: `clip(humidity, 1, 100)`.
        let is_shown = matches!(self.bare_term, Some(BareTerm::Plain | BareTerm::Scaled));
        let may_be_pure = match () {
            () if !part.dimension().is(Base::Angle) => SHARES.contains(&number),
            // Nobody wrote the `deg^2` of `1 - angle**2 / 2`.
            () if power != Exponent::ONE => self.origin.is_none(),
            () => is_term && number == 1.0,
        };
        if may_be_pure && !is_shown && (part.is_variable() || is_coarse_scale(part)) {
            return Some(BareTerm::Small);
        }
        let is_whole = || match self.unit.conversion_to(Unit::one()) {
            Some(to_pure) => error(number, to_pure.inverse) < tolerances::COMPUTED,
            None => IN_DEGREES.contains(&number),
        };
        if is_term && !part.is_variable() && !is_whole() {
            Some(BareTerm::Scaled)
        } else if number > *SHARES.end() {
            let kept = self.bare_term.filter(|&term| term != BareTerm::Small);
            kept.or(Some(BareTerm::Plain))
        } else {
            self.bare_term
        }
    }

    /// What outlasts a product, in which the other factor's declared unit settles all else.
    pub fn small_term(&self) -> Option<BareTerm> {
        self.bare_term.filter(|&term| term == BareTerm::Small)
    }
}
