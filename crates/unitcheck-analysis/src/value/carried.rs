//! Pint's and astropy's objects, which carry their unit at run time.
//!
//! They are no [`Quantity`], so nothing that writes a factor can get hold of one.

use unitcheck_units::{Base, Dialect, Dimension, Exponent, Unit};

use super::{Certainty, Evidence, Footing, Quantity, Role, Value};
use crate::ids::In;
use crate::syntax::ExprId;

/// The library of a quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Carrier {
    pub dialect: Dialect,
    /// The call of `UnitRegistry` that made its registry, where that is known.
    pub registry: Option<In<ExprId>>,
}

impl Carrier {
    pub const ASTROPY: Self = Self::of(Dialect::Astropy);
    pub const PINT: Self = Self::of(Dialect::Pint);

    pub const fn of(dialect: Dialect) -> Self {
        Self {
            dialect,
            registry: None,
        }
    }

    pub fn is_pint(self) -> bool {
        self.dialect != Dialect::Astropy
    }

    pub fn name(self) -> &'static str {
        if self.is_pint() { "Pint" } else { "astropy" }
    }

    /// The method that gives a quantity's magnitude in a chosen unit.
    pub fn magnitude_method(self) -> &'static str {
        if self.is_pint() { "m_as" } else { "to_value" }
    }

    /// The library of what is made from both, unless they are two.
    pub fn with(self, other: Self) -> Option<Self> {
        let registry = self.registry.filter(|_| self == other);
        (self.is_pint() == other.is_pint()).then_some(Self { registry, ..self })
    }
}

/// A Pint registry, or one of its classes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RegistryPart {
    Itself,
    Quantity,
    Unit,
}

/// A quantity or a unit object whose dimension is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Carried {
    pub carrier: Carrier,
    /// Unless it is fixed, any unit of the right dimension.
    pub unit: Unit,
    pub tracking: Tracking,
    pub sureness: Sureness,
    pub is_unit: bool,
    /// It is kelvins minus kelvins.
    pub is_difference: bool,
    /// It is one of some unit, so its magnitude may serve as a factor.
    pub is_size: bool,
    /// A written pi has gone into it.
    pub has_pi: bool,
    /// It is pure because it was divided by a unit, which is one way to take a magnitude.
    pub is_stripped: bool,
}

/// How much is known of a unit besides its dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tracking {
    Fixed,
    /// It is up to the caller. This has a variable for each declaration that went into it.
    Open(Unit),
    Untracked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sureness {
    Certain,
    /// It is what `to` gave for something unknown. That is a quantity if it has a magnitude.
    Converted,
    /// It holds only if something unknown is plain numbers.
    Tentative,
}

impl Tracking {
    pub fn times(self, other: Self, power: Exponent) -> Self {
        let variables = |side| match side {
            Self::Fixed => Some(Unit::one()),
            Self::Open(variables) => Some(variables),
            Self::Untracked => None,
        };
        let product = || variables(self)?.times(variables(other)?.pow(power)?);
        match (self, other) {
            (Self::Fixed, Self::Fixed) => Self::Fixed,
            // One declaration may stand for the fields of two objects, which need not cancel.
            _ => product()
                .filter(|all| all.has_variables())
                .map_or(Self::Untracked, Self::Open),
        }
    }
}

impl Carried {
    pub fn fixed(carrier: Carrier, unit: Unit) -> Self {
        Self {
            carrier,
            unit,
            tracking: Tracking::Fixed,
            sureness: Sureness::Certain,
            is_unit: false,
            is_difference: false,
            has_pi: false,
            is_size: false,
            is_stripped: false,
        }
    }

    pub fn unit_object(carrier: Carrier, unit: Unit) -> Self {
        Self {
            is_unit: true,
            is_size: true,
            ..Self::fixed(carrier, unit)
        }
    }

    /// What `declaration` says: any unit of this dimension.
    pub fn open(carrier: Carrier, unit: Unit, declaration: In<ExprId>) -> Self {
        let dimension = unit.dimension();
        let name = format!("'q{}_{}", declaration.module.index(), declaration.id.0);
        // Hardly anyone passes those in a second unit.
        let tracking = if dimension.is_none() || dimension.is(Base::Pixel) {
            Tracking::Untracked
        } else {
            Tracking::Open(Unit::variable(&name))
        };
        Self {
            tracking,
            ..Self::fixed(carrier, unit)
        }
    }

    pub fn untracked(self) -> Self {
        Self {
            tracking: Tracking::Untracked,
            is_difference: false,
            ..self
        }
    }

    /// The same, where it is no longer the caller who chose its unit.
    pub fn closed(self) -> Self {
        if self.is_fixed() {
            self
        } else {
            self.untracked()
        }
    }

    pub fn at_most(self, sureness: Sureness) -> Self {
        Self {
            sureness: self.sureness.max(sureness),
            ..self
        }
    }

    pub fn is_fixed(self) -> bool {
        self.tracking == Tracking::Fixed
    }

    pub fn is_certain(self) -> bool {
        self.sureness == Sureness::Certain
    }

    /// The dimension as its library sees it.
    pub fn dimension(self) -> Dimension {
        self.carrier.dialect.dimension_of(self.unit)
    }

    pub fn is_reading(self) -> bool {
        self.is_fixed() && self.unit.has_offset()
    }

    pub fn may_be_reading(self) -> bool {
        let is_temperature = self.carrier.is_pint() && self.dimension().is(Base::Temperature);
        self.is_reading() || is_temperature && !self.is_fixed()
    }

    /// Whether one is a reading and the other a difference, between which Pint does not convert.
    pub fn crosses_zero_to(self, other: Self) -> bool {
        let crosses = |reading: Self, step: Self| {
            reading.is_reading() && step.is_fixed() && step.unit.is_difference()
        };
        crosses(self, other) || crosses(other, self)
    }

    pub fn has_unit_of(self, other: Self) -> bool {
        self.tracking == other.tracking
            && self.tracking != Tracking::Untracked
            && self.unit.same_as(other.unit)
            && self.unit.is_difference() == other.unit.is_difference()
    }

    /// This times `other` to a power.
    pub fn times(self, other: Self, power: Exponent) -> Option<Self> {
        let tracking = if self.may_be_reading() || other.may_be_reading() {
            Tracking::Untracked
        } else {
            self.tracking.times(other.tracking, power)
        };
        let unit = self.unit.times(other.unit.pow(power)?)?;
        let has_dimension = |factor: Self| !factor.unit.dimension().is_none();
        Some(Self {
            carrier: self.carrier.with(other.carrier)?,
            unit,
            tracking,
            sureness: if self.is_certain() && other.is_certain() {
                Sureness::Certain
            } else {
                Sureness::Tentative
            },
            is_unit: self.is_unit && other.is_unit,
            is_size: self.is_size && other.is_size,
            // A gradient times a length, as for plain numbers.
            is_difference: unit.dimension().is(Base::Temperature)
                && [self, other]
                    .into_iter()
                    .all(|one| has_dimension(one) && !one.is_unit),
            has_pi: self.has_pi || other.has_pi,
            is_stripped: unit.dimension().is_none()
                && (self.is_stripped || other.is_unit && !self.is_unit && has_dimension(other)),
        })
    }

    pub fn raised(self, power: Exponent) -> Option<Self> {
        if power == Exponent::ONE {
            return Some(self);
        }
        Self::unit_object(self.carrier, Unit::one()).times(self, power)
    }

    /// What holds of either.
    pub fn either(self, other: Self) -> Option<Self> {
        let carrier = self.carrier.with(other.carrier)?;
        let both = Self {
            carrier,
            is_difference: self.is_difference && other.is_difference,
            has_pi: self.has_pi || other.has_pi,
            ..self.at_most(other.sureness)
        };
        let is_alike = self.dimension() == other.dimension() && self.is_unit == other.is_unit;
        is_alike.then(|| {
            if self.has_unit_of(other) {
                both
            } else {
                both.untracked()
            }
        })
    }

    /// The plain numbers that `taken_at` takes out of it.
    pub fn magnitude(self, taken_at: ExprId) -> Value {
        match self.tracking {
            // No declaration can name astropy's counts, or its degrees Celsius.
            _ if self.unit.dimension().has_own_base() => Value::Unknown,
            _ if self.is_stripped && self.unit.is_one() => Value::Unknown,
            Tracking::Fixed => self.as_plain().into(),
            Tracking::Open(_) if self.sureness != Sureness::Tentative => {
                Value::OpenMagnitude(Box::new(OpenMagnitude {
                    taken_at,
                    source: self,
                    scale: self,
                }))
            }
            _ => Value::Unknown,
        }
    }

    /// A plain number in its unit.
    pub fn as_plain(self) -> Quantity {
        let is_tentative = self.sureness == Sureness::Tentative;
        Quantity {
            evidence: Evidence::Magnitude,
            footing: Footing::Fixed,
            certainty: if is_tentative {
                Certainty::Tentative
            } else {
                Certainty::Certain
            },
            role: if self.is_difference {
                Role::Difference
            } else {
                Role::Plain
            },
            derived: self.unit.parts().len() > 1,
            is_size: self.is_size,
            ..Quantity::new(self.unit)
        }
    }
}

/// Plain numbers that were taken out of a quantity whose unit is up to the caller.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OpenMagnitude {
    pub taken_at: ExprId,
    pub source: Carried,
    /// The unit that they are in by now.
    pub scale: Carried,
}

impl From<Carried> for Value {
    fn from(carried: Carried) -> Self {
        Self::Carried(carried)
    }
}

impl Value {
    /// `carried`, or else some quantity of that library.
    pub fn carried_or_unknown(carried: Option<Carried>, carrier: Carrier) -> Self {
        carried.map_or(Self::SelfConverting(Some(carrier)), Self::Carried)
    }

    /// Whether it is, or may be, an object that converts itself.
    #[inline]
    pub fn is_carried(&self) -> bool {
        matches!(self, Self::Carried(_) | Self::SelfConverting(_))
    }

    /// Whether such an object, or a registry, is anywhere in it.
    pub fn holds_carried(&self) -> bool {
        match self {
            Self::Sequence(sequence) => sequence.parts().any(Self::holds_carried),
            Self::Mapping(mapping) => mapping.value_parts().any(Self::holds_carried),
            other => other.is_carried() || matches!(other, Self::Registry(..)),
        }
    }

    pub fn first_carrier(&self) -> Option<Carrier> {
        match self {
            Self::Sequence(sequence) => sequence.parts().find_map(Self::first_carrier),
            other => other.carrier(),
        }
    }

    pub fn carrier(&self) -> Option<Carrier> {
        match self {
            Self::Carried(carried) => Some(carried.carrier),
            Self::SelfConverting(carrier) => *carrier,
            _ => None,
        }
    }

    pub fn as_carried(&self) -> Option<Carried> {
        match self {
            Self::Carried(carried) => Some(*carried),
            _ => None,
        }
    }

    pub fn as_unit_object(&self) -> Option<Carried> {
        self.as_carried().filter(|carried| carried.is_unit)
    }

    pub fn map_carried(&self, change: impl Fn(Carried) -> Value) -> Value {
        self.map(&mut |part| part.as_carried().map_or_else(|| part.clone(), &change))
    }

    /// The same with no more than the dimension of each quantity.
    pub fn untracked(&self) -> Value {
        self.map_carried(|carried| carried.untracked().into())
    }

    /// The same, where each quantity in it may have been replaced by anything.
    pub fn without_quantities(&self) -> Value {
        self.map_carried(|_| Value::SelfConverting(None))
    }

    /// Either of two values, one of which converts itself.
    pub(super) fn either_carried(&self, other: &Self) -> Self {
        if let (Self::Carried(left), Self::Carried(right)) = (self, other)
            && let Some(both) = left.either(*right)
        {
            return both.into();
        }
        let carriers = self.carrier().zip(other.carrier());
        match (self, other) {
            (Self::None, kept) | (kept, Self::None) => kept.clone(),
            _ => Self::SelfConverting(carriers.and_then(|(left, right)| left.with(right))),
        }
    }

    /// Whether these are certainly plain numbers, and not a quantity that nobody declared.
    pub fn is_plain_numbers(&self) -> bool {
        match self.innermost() {
            Self::Bare(bare) => !bare.has_unknown,
            Self::Quantity(plain) => {
                plain.is_stated()
                    && plain.certainty != Certainty::Tentative
                    && !plain.unit.has_variables()
            }
            Self::Vector(vector) => vector.elements().all(Self::is_plain_numbers),
            other => matches!(other, Self::OpenMagnitude(_)),
        }
    }
}
