//! A number with a unit, and the algebra of such values that needs no decision.

use std::num::NonZeroU8;
use std::sync::Arc;

use ruff_text_size::TextSize;
use unitcheck_units::{Base, Exponent, Unit, known, real};

use super::{Bare, BareTerm, Doubt, Doubted, Numbers, Value, angles, coefficients, electronvolts};
use crate::ids::In;
use crate::syntax::ExprId;
use crate::value::Clue;

#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    pub unit: Unit,
    /// The bare numbers that it was multiplied by since it last met a declared unit.
    pub numbers: Numbers,
    /// The unit string that declared it.
    pub origin: Option<In<ExprId>>,
    pub doubt: Doubted,
    pub bare_term: Option<BareTerm>,
    /// Only the walk for implied units gives one.
    pub clue: Option<Arc<Clue>>,
    pub certainty: Certainty,
    pub role: Role,
    pub evidence: Evidence,
    /// It came out of a product, in which radians may have vanished.
    pub derived: bool,
    /// Two or more factors with a dimension went into it.
    pub compound: bool,
    pub footing: Footing,
    pub optional: bool,
    pub decimal: bool,
    /// It is an array, some of whose elements are numbers without a unit.
    pub is_padded: bool,
    /// A library gives it on one path, and on another it is not known.
    pub is_on_one_path: bool,
    /// It is the size of one unit in another, as a library gave it.
    pub is_size: bool,
    /// While a signature is inferred: it is this parameter, counted from 1, untouched.
    pub parameter: Option<NonZeroU8>,
}

/// Who says that a value has its unit. Of two, the greater holds for what is made from both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Only a library's signature.
    #[default]
    Library,
    /// A name, a docstring or the like, which never changes a number.
    Implied,
    /// The quantity that it was taken out of. Empirical formulas are written on such numbers.
    Magnitude,
    Declared,
}

/// Whether the number would be another if a declaration named another unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Footing {
    /// It would not: `convert` or `assume` has named its unit.
    Pinned,
    /// It would not: a library gives it in this unit.
    Fixed,
    Loose,
    /// It would, but on another path it is a bare or unknown number, which would not.
    Blended,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    Certain,
    /// Good for a factor, but never a mismatch: an `int` factor, or a name given a faulty value.
    Lenient,
    /// It holds only if an unknown factor has no unit.
    Tentative,
}

/// What a temperature or level is, beyond its unit. One that is not right yet knows where in the source
/// its operation ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Difference,
    /// A constant in kelvins that is 273.15.
    Freezing,
    /// A reading plus kelvins, at this sum. Halving it would be an average of the two.
    PlusKelvins(ExprId),
    /// A sum of this many readings (0 if not known), which only a mean makes right.
    Sum(TextSize, u16),
    /// A power of a reading, which only an empirical coefficient makes right.
    Power(TextSize),
    /// A reading times a weight, or a sum of those, which only a weighted mean makes right.
    Weighted(TextSize, Weighting),
    /// A reading with a bare number added, as in the divisor of an empirical formula.
    Shifted,
    /// A reading times a number whose value is not known.
    Empirical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weighting {
    pub is_summed: bool,
    /// The weight's own kelvins may have cancelled the degree.
    pub is_fahrenheit: bool,
}

impl Weighting {
    pub fn scale(self) -> Unit {
        known(if self.is_fahrenheit { "degF" } else { "degC" })
    }
}

impl Role {
    pub fn is_unfinished(self) -> bool {
        matches!(self, Self::Sum(..) | Self::Power(_) | Self::Weighted(..))
    }
}

impl Quantity {
    /// A unit that no user declared.
    pub fn new(unit: Unit) -> Self {
        Self {
            unit,
            numbers: Numbers::default(),
            origin: None,
            certainty: Certainty::Certain,
            role: Role::Plain,
            evidence: Evidence::Library,
            derived: false,
            compound: false,
            footing: Footing::Loose,
            doubt: None,
            bare_term: None,
            clue: None,
            optional: false,
            decimal: false,
            is_padded: false,
            is_on_one_path: false,
            is_size: false,
            parameter: None,
        }
    }

    pub fn pure() -> Self {
        Self::new(Unit::one())
    }

    /// The same value known to be in `unit`, with no number remembered. A doubt stays.
    pub fn relabel(&self, unit: Unit) -> Self {
        Self {
            unit,
            numbers: Numbers::default(),
            origin: None,
            parameter: None,
            ..self.clone()
        }
    }

    pub fn at_most(mut self, certainty: Certainty) -> Self {
        self.certainty = self.certainty.max(certainty);
        self
    }

    pub fn is_declared(&self) -> bool {
        self.evidence == Evidence::Declared
    }

    /// Whether the code itself says what unit it is in, by a declaration or by a quantity.
    pub fn is_stated(&self) -> bool {
        self.evidence >= Evidence::Magnitude
    }

    /// Whether its number depends on the unit that somebody happened to declare.
    pub fn is_loose(&self) -> bool {
        match self.footing {
            Footing::Pinned | Footing::Fixed => false,
            Footing::Loose => {
                !self.unit.is_one() && (self.is_declared() || self.unit.has_variables())
            }
            Footing::Blended => true,
        }
    }

    /// The same value, where a number without a unit may stand in for it.
    pub fn blended(mut self) -> Self {
        if self.is_loose() {
            self.footing = Footing::Blended;
        }
        self
    }

    /// The footing of what is made from both.
    fn footing_with(&self, other: &Self) -> Footing {
        if self.is_loose() || other.is_loose() {
            self.footing.max(other.footing)
        } else {
            self.footing.min(other.footing)
        }
    }

    pub fn is_temperature(&self) -> bool {
        self.unit.dimension().is(Base::Temperature)
    }

    pub fn is_gain_or_level(&self) -> bool {
        self.unit.dimension().is(Base::Gain)
    }

    pub fn is_difference(&self) -> bool {
        self.role == Role::Difference
            || self.unit.is_difference()
            || self.is_gain_or_level() && !self.unit.has_offset()
    }

    /// A reading times or over a bare number, in no conversion that we know.
    pub fn is_empirical(&self) -> bool {
        self.unit.has_offset() && (self.numbers.has_factors() || self.role == Role::Empirical)
    }

    /// A pure number in `%` or the like.
    pub fn is_scaled_pure(&self) -> bool {
        self.unit.dimension().is_none() && !self.unit.is_one()
    }

    pub fn as_difference(&self) -> Self {
        let numbers = self.numbers.without_offset();
        let role = if self.is_temperature() || self.unit.has_variables() {
            Role::Difference
        } else {
            Role::Plain
        };
        Self {
            numbers,
            role,
            ..self.relabel(self.unit.difference())
        }
    }

    /// Times a bare number, or over it.
    pub fn scaled(&self, bare: &Bare, divide: bool) -> Self {
        let factors = bare.factors_of(self.unit, divide);
        let role = if self.role == Role::Difference {
            self.role
        } else {
            Role::Plain
        };
        let scaled = Self {
            numbers: self.numbers.times(&factors),
            // A factor without a value may be the `1j` of a phase.
            bare_term: (self.bare_term.filter(|_| bare.value.is_some())).or(self.small_term()),
            role,
            optional: false,
            parameter: None,
            ..self.clone()
        };
        let scaled = scaled
            .at_most(bare.certainty)
            .with_doubt(bare.doubt.clone());
        if self.footing == Footing::Pinned {
            coefficients::absorb(scaled, &factors)
        } else {
            scaled
        }
    }

    /// What a product remembers of it. A parameter with an offset may be a temperature on another scale.
    pub fn numbers_in_product(&self) -> Numbers {
        if self.numbers.offset().is_some() && self.unit.has_variables() {
            self.numbers.with_offset_as_mark()
        } else {
            self.numbers.without_offset()
        }
    }

    /// The product or quotient of two values, neither of which is a reading.
    pub fn times(&self, other: &Self, divide: bool) -> Value {
        let unit = if divide {
            self.unit.over(other.unit)
        } else {
            electronvolts::product(self.unit, other.unit).or_else(|| self.unit.times(other.unit))
        };
        let Some(unit) = unit.map(angles::drop_radians) else {
            return Value::Opaque;
        };
        let (left, right) = (self.unit.dimension(), other.unit.dimension());
        let derived = if left.is_none() || right.is_none() {
            self.derived || other.derived || divide && !right.is_none()
        } else {
            // Of pure numbers, only a ratio of lengths may stand for radians.
            !unit.dimension().is_none() || left.exponent(Base::Length) != Exponent::ZERO
        };
        let factors = other
            .numbers_in_product()
            .raised(if divide { -1.0 } else { 1.0 });
        Self {
            numbers: self.numbers_in_product().times(&factors),
            certainty: self.certainty.max(other.certainty),
            evidence: self.evidence.max(other.evidence),
            decimal: self.decimal || other.decimal,
            is_padded: self.is_padded || other.is_padded,
            is_on_one_path: self.is_on_one_path || other.is_on_one_path,
            derived,
            compound: self.compound || other.compound || !left.is_none() && !right.is_none(),
            footing: self.footing_with(other),
            clue: Clue::weaker(&self.clue, &other.clue),
            doubt: self.doubt.clone().or_else(|| other.doubt.clone()),
            bare_term: self.small_term().or(other.small_term()),
            ..Self::new(unit)
        }
        .into_product()
    }

    pub fn raised(&self, exponent: Exponent) -> Value {
        if exponent == Exponent::ONE {
            return self.clone().into();
        }
        let Some(unit) = self
            .unit
            .pow(exponent)
            .filter(|_| !self.role.is_unfinished())
        else {
            return Value::Opaque;
        };
        let power = real(exponent);
        Self {
            numbers: self.numbers_in_product().raised(power),
            derived: self.derived || !unit.dimension().is_none(),
            compound: self.compound || power.abs() >= 2.0,
            // `(1 + rate) ** 12` leaves no doubt about its 1.
            bare_term: self.bare_term.filter(|&term| term != BareTerm::Pure),
            optional: false,
            ..self.relabel(unit)
        }
        .into_product()
    }

    fn into_product(self) -> Value {
        let role = if self.is_temperature() {
            Role::Difference
        } else {
            Role::Plain
        };
        Self { role, ..self }.into()
    }

    /// What holds of a sum or join of two values that are both in this one's unit.
    pub fn merged(&self, other: &Self, numbers: Numbers) -> Self {
        let role = match (self.role, other.role) {
            (left, right) if left == right => left,
            (left, _) if left.is_unfinished() => left,
            (_, right) if right.is_unfinished() => right,
            (Role::Empirical, _) | (_, Role::Empirical) => Role::Empirical,
            _ => Role::Plain,
        };
        Self {
            unit: self.unit,
            numbers,
            origin: self
                .origin
                .or(other.origin.filter(|_| other.unit == self.unit)),
            certainty: self.certainty.min(other.certainty),
            role,
            evidence: self.evidence.max(other.evidence),
            derived: self.derived && other.derived,
            compound: self.compound && other.compound,
            footing: self.footing.max(other.footing),
            clue: Clue::weaker(&self.clue, &other.clue),
            doubt: self
                .doubt
                .clone()
                .or_else(|| other.doubt.clone())
                .or_else(|| {
                    // The surer side vouches for the unit of an unknown factor, but not for its size.
                    let is_lifted = (self.certainty == Certainty::Tentative)
                        != (other.certainty == Certainty::Tentative);
                    is_lifted.then(|| Arc::new(Doubt::UnknownFactor))
                }),
            bare_term: self.bare_term.max(other.bare_term),
            optional: self.optional || other.optional,
            is_size: false,
            decimal: self.decimal || other.decimal,
            is_padded: self.is_padded || other.is_padded,
            is_on_one_path: self.is_on_one_path || other.is_on_one_path,
            parameter: self.parameter.filter(|_| self.parameter == other.parameter),
        }
    }
}
