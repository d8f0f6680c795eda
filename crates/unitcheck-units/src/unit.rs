//! What a unit is made of, and what can be read off it.

use std::fmt;
use std::sync::LazyLock;

use num_rational::Ratio;

use crate::dimension::Axis;
use crate::intern::{Cached, Interned, Interner};
use crate::scale::{Scale, add_product};
use crate::{Dimension, Exponent};

pub(crate) type Part = (Unit, Exponent);

/// What a unit stands for, however it is spelled: `x` of it are `(x + zero) * scale` base units.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Meaning {
    pub dimension: Dimension,
    pub scale: Scale,
    /// Present for a reading or a level.
    pub zero: Option<Ratio<i64>>,
}

impl Meaning {
    pub fn number(scale: Scale) -> Self {
        Self {
            dimension: Dimension::none(),
            scale,
            zero: None,
        }
    }

    pub fn base(axis: Axis) -> Self {
        Self {
            dimension: Dimension::along(axis),
            scale: Scale::default(),
            zero: None,
        }
    }
}

/// What the spelling of a unit says beyond its meaning.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Traits {
    /// The power of the turn in its definition.
    pub turns: Exponent,
    pub hertz: bool,
    pub variable: bool,
    pub delta: bool,
    /// The difference of two readings or levels.
    pub step: Option<Unit>,
    /// What a level is relative to.
    pub reference: Option<Unit>,
    /// The dimension that a variable is bound to.
    pub bound: Option<Dimension>,
}

#[derive(PartialEq, Eq, Hash)]
struct Data {
    text: Box<str>,
    meaning: Interned<Meaning>,
    traits: Traits,
    /// `None` for a named unit, which is its own only part.
    parts: Option<Box<[Part]>>,
    itself: Cached<[Part; 1]>,
}

static MEANINGS: Interner<Meaning> = Interner::new();
static UNITS: Interner<Data> = Interner::new();

/// A product of named parts. `==` compares spellings; [`Unit::same_as`] compares meanings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Unit(Interned<Data>);

impl Unit {
    pub fn one() -> Self {
        static ONE: LazyLock<Unit> =
            LazyLock::new(|| Unit::product("1", &[]).expect("the empty product is within limits"));
        *ONE
    }

    pub(crate) fn bound_variable(name: &str, bound: Option<Dimension>) -> Self {
        let traits = Traits {
            variable: true,
            bound,
            ..Traits::default()
        };
        Self::named(name, Meaning::base(Axis::Variable(name.into())), traits)
    }

    pub(crate) fn named(name: &str, meaning: Meaning, traits: Traits) -> Self {
        Self(UNITS.intern(Data {
            text: name.into(),
            meaning: MEANINGS.intern(meaning),
            traits,
            parts: None,
            itself: Cached::new(),
        }))
    }

    /// The product of `parts`, shown as `text`. Only a lone part may have an offset.
    pub(crate) fn product(text: &str, parts: &[Part]) -> Option<Self> {
        let (meaning, traits) = match lone(parts) {
            Some(part) if part.text() == text => return Some(part),
            Some(part) => (part.0.meaning, part.traits()),
            None => {
                let (meaning, traits) = multiply_out(parts)?;
                (MEANINGS.intern(meaning), traits)
            }
        };
        Some(Self(UNITS.intern(Data {
            text: text.into(),
            meaning,
            traits,
            parts: Some(parts.into()),
            itself: Cached::new(),
        })))
    }

    /// A named unit that is `factor` times this one; `None` if this one has an offset.
    pub(crate) fn scaled(self, name: &str, factor: &Scale) -> Option<Self> {
        if self.has_offset() && !factor.is_one() {
            return None;
        }
        let mut meaning = self.meaning().clone();
        meaning.scale = meaning.scale.times_power(factor, Exponent::ONE)?;
        Some(Self::named(name, meaning, self.traits()))
    }

    /// The spelling, as `Display` gives it.
    pub fn text(self) -> &'static str {
        &self.0.get().text
    }

    pub(crate) fn meaning(self) -> &'static Meaning {
        self.0.meaning.get()
    }

    pub(crate) fn traits(self) -> Traits {
        self.0.traits
    }

    pub fn dimension(self) -> Dimension {
        self.meaning().dimension
    }

    /// Whether dimension, scale and offset are the same.
    pub fn same_as(self, other: Self) -> bool {
        self.0.meaning == other.0.meaning
    }

    pub fn is_one(self) -> bool {
        self.dimension().is_none() && self.meaning().scale.is_one()
    }

    /// Whether this is a reading (`degC`) or a level (`dBm`).
    pub fn has_offset(self) -> bool {
        self.meaning().zero.is_some()
    }

    /// `mW` for `dBm`.
    pub fn level_reference(self) -> Option<Self> {
        self.0.traits.reference
    }

    /// `delta_degC` for `degC`, `dB` for `dBm`, and otherwise the unit itself.
    pub fn difference(self) -> Self {
        self.0.traits.step.unwrap_or(self)
    }

    /// Whether it is spelled as a difference, like `delta_degC`.
    pub fn is_difference(self) -> bool {
        self.0.traits.delta
    }

    /// The named units of which this is the product.
    pub fn parts(self) -> &'static [(Unit, Exponent)] {
        let data = self.0.get();
        data.parts
            .as_deref()
            .unwrap_or_else(|| data.itself.get_or_init(|| [(self, Exponent::ONE)]))
    }

    /// Whether some named unit is a part of both.
    pub fn shares_part(self, other: Self) -> bool {
        let mut parts = other.parts().iter();
        parts.any(|&(part, _)| self.part_like(part).is_some())
    }

    /// The part that means the same as `unit`, however it is spelled, with its exponent.
    pub fn part_like(self, unit: Self) -> Option<(Unit, Exponent)> {
        self.parts()
            .iter()
            .copied()
            .find(|(part, _)| part.same_as(unit))
    }

    /// Whether a part is the hertz, with any prefix.
    pub fn has_hertz(self) -> bool {
        self.0.traits.hertz
    }

    pub fn is_variable(self) -> bool {
        self.has_variables()
            && self
                .0
                .parts
                .as_deref()
                .is_none_or(|parts| lone(parts).is_some())
    }

    pub fn has_variables(self) -> bool {
        self.0.traits.variable
    }

    /// The dimension of length for the variable `[length]`.
    pub fn variable_bound(self) -> Option<Dimension> {
        self.0.traits.bound
    }
}

/// The only part, if it is to the power 1.
pub(crate) fn lone(parts: &[Part]) -> Option<Unit> {
    match *parts {
        [(part, power)] if power == Exponent::ONE => Some(part),
        _ => None,
    }
}

fn multiply_out(parts: &[Part]) -> Option<(Meaning, Traits)> {
    let mut meaning = Meaning::number(Scale::default());
    let mut traits = Traits::default();
    for &(part, exponent) in parts {
        meaning.dimension = meaning.dimension.times_power(part.dimension(), exponent)?;
        meaning.scale = meaning.scale.times_power(&part.meaning().scale, exponent)?;
        traits.turns = add_product(traits.turns, part.traits().turns, exponent)?;
        traits.hertz |= part.has_hertz();
        traits.variable |= part.has_variables();
    }
    Some((meaning, traits))
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Unit({self})")
    }
}
