//! Dimensions: rational exponents over base dimensions.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use num_traits::Zero;

use crate::Exponent;
use crate::intern::{Interned, Interner, memoised};
use crate::scale::add_product;
use crate::spell::spell_product;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Base {
    Length,
    Mass,
    Time,
    Current,
    Temperature,
    Substance,
    Luminosity,
    Angle,
    Information,
    Gain,
    Pixel,
    RefractiveIndex,
}

impl Base {
    const NAMES: [(Base, &str); 12] = [
        (Self::Length, "length"),
        (Self::Mass, "mass"),
        (Self::Time, "time"),
        (Self::Current, "current"),
        (Self::Temperature, "temperature"),
        (Self::Substance, "substance"),
        (Self::Luminosity, "luminosity"),
        (Self::Angle, "angle"),
        (Self::Information, "information"),
        (Self::Gain, "gain"),
        (Self::Pixel, "pixel"),
        (Self::RefractiveIndex, "refractive_index"),
    ];

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let found = Self::NAMES.iter().find(|(_, known)| *known == name);
        found.map(|(base, _)| *base)
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Axis {
    Base(Base),
    /// A dimension that a user opened, without its brackets.
    Own(Box<str>),
    /// A unit variable, as it is spelled.
    Variable(Box<str>),
}

impl Axis {
    fn name(&self) -> &str {
        match self {
            Self::Base(base) => Base::NAMES[*base as usize].1,
            Self::Own(name) | Self::Variable(name) => name,
        }
    }
}

type Powers = BTreeMap<Axis, Exponent>;

#[derive(PartialEq, Eq, Hash)]
struct Data {
    powers: Powers,
    /// The same for each [`Base`], to be read without a search.
    of_bases: [Exponent; Base::NAMES.len()],
    /// The base that it is, to the power 1.
    only: Option<Base>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dimension(Interned<Data>);

impl Dimension {
    fn new(powers: Powers) -> Self {
        static ALL: Interner<Data> = Interner::new();
        let exponent = |base| powers.get(&Axis::Base(base)).copied().unwrap_or_default();
        let mut bases = Base::NAMES.into_iter().map(|(base, _)| base);
        Self(ALL.intern(Data {
            of_bases: Base::NAMES.map(|(base, _)| exponent(base)),
            only: bases.find(|&base| powers.len() == 1 && exponent(base) == Exponent::ONE),
            powers,
        }))
    }

    /// The dimension of a pure number.
    pub fn none() -> Self {
        static NONE: LazyLock<Dimension> = LazyLock::new(|| Dimension::new(Powers::new()));
        *NONE
    }

    pub(crate) fn along(axis: Axis) -> Self {
        Self::new(Powers::from([(axis, Exponent::ONE)]))
    }

    pub fn is_none(self) -> bool {
        self.0.powers.is_empty()
    }

    /// Whether it has a base that is not in the table.
    pub fn has_own_base(self) -> bool {
        self.0
            .powers
            .keys()
            .any(|axis| matches!(axis, Axis::Own(_)))
    }

    pub fn exponent(self, base: Base) -> Exponent {
        self.0.of_bases[base as usize]
    }

    /// Whether this is exactly `base` to the power 1.
    pub fn is(self, base: Base) -> bool {
        self.0.only == Some(base)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        self.times_power(other, Exponent::ONE)
    }

    pub fn over(self, other: Self) -> Option<Self> {
        self.times_power(other, -Exponent::ONE)
    }

    pub fn pow(self, exponent: Exponent) -> Option<Self> {
        Self::none().times_power(self, exponent)
    }

    pub(crate) fn times_power(self, other: Self, exponent: Exponent) -> Option<Self> {
        memoised!(
            (self, other, exponent.into_raw()),
            (Dimension, Dimension, (i32, i32)) => Option<Dimension>,
            self.combine(other, exponent)
        )
    }

    fn combine(self, other: Self, exponent: Exponent) -> Option<Self> {
        let mut powers = self.0.powers.clone();
        for (axis, power) in other.0.powers.iter() {
            let before = powers.remove(axis).unwrap_or_default();
            let after = add_product(before, *power, exponent)?;
            if !after.is_zero() {
                powers.insert(axis.clone(), after);
            }
        }
        Some(Self::new(powers))
    }

    /// Such as "length^2/time^3".
    pub(crate) fn formula(self) -> String {
        spell_product(
            self.0
                .powers
                .iter()
                .map(|(axis, power)| (axis.name(), *power)),
        )
    }
}

impl fmt::Debug for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dimension({})", self.formula())
    }
}
